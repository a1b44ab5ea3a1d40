"""The master program on its own, on a triangle whose sides cost 10, 11 and 12."""

import math

import numpy as np
import pytest
from cases import rounded_problem
from oracles import Case

from networkx_terminal_backup._core import Control
from networkx_terminal_backup._core.base.work import Budget
from networkx_terminal_backup._core.branch_and_price.lagrangian import DualisedRows
from networkx_terminal_backup._core.branch_and_price.master import Master, Range
from networkx_terminal_backup._core.branch_and_price.parameters import Parameters
from networkx_terminal_backup._core.columns.capacity_rows import NO_CAPACITY_ROWS
from networkx_terminal_backup._core.columns.odd_sets import OddSets
from networkx_terminal_backup._core.columns.paths_and_stars import Columns

TRIANGLE = Case([(0, 1, 10, None), (1, 2, 11, None), (2, 0, 12, None)], dict.fromkeys(range(3), 1))
ALL_THREE = OddSets(1, np.arange(3), np.zeros(3, int), NO_CAPACITY_ROWS, NO_CAPACITY_ROWS.place)


class Triangle:
    """A master that knows the three sides, with values in the case's own costs."""

    def __init__(self, trust=100, solver="highs"):
        stages = rounded_problem(TRIANGLE)
        instance, optimum, self.unit = stages._instance, stages._optimum, stages.best.scale.unit
        self.edge = {round(cost * self.unit): e for e, cost in enumerate(instance.cost)}
        self.sides = Columns.of_edges(np.arange(3), instance)
        dualised = DualisedRows(stages.best.scale, instance, optimum, optimum.load, Parameters())
        self.master = Master(
            stages.best, optimum.duals, dualised, trust / self.unit, Budget(), Control(solver)
        )
        self.master.add_columns(self.sides)

    def optimum(self):
        """The objective, which the duals must match, and the copies of each side."""
        master = self.master
        assert master.solve()
        value = master.duals().value(master.instance) + master.range_duals()[1]
        assert value == pytest.approx(master.objective)
        load = [master.load()[self.edge[cost]] for cost in (10, 11, 12)]
        return round(master.objective * self.unit, 6), load


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_an_odd_set_makes_the_halves_whole(solver):
    triangle = Triangle(solver=solver)
    assert triangle.optimum() == (16.5, [0.5, 0.5, 0.5])
    assert triangle.master.add_cuts(ALL_THREE)
    assert triangle.optimum() == (21, [1, 1, 0])


def test_nothing_is_added_twice():
    triangle = Triangle()
    assert triangle.master.add_cuts(ALL_THREE)
    assert not triangle.master.add_cuts(ALL_THREE)
    assert len(triangle.master.add_columns(triangle.sides)) == 0


def test_ranges_replace_each_other():
    triangle = Triangle()
    triangle.master.restrict([Range(triangle.edge[10], 0, 0)])
    assert triangle.optimum() == (23, [0, 1, 1])
    triangle.master.restrict([Range(triangle.edge[12], 1, math.inf)])
    assert triangle.optimum() == (22, [1, 0, 1])
    triangle.master.restrict([])
    assert triangle.optimum() == (16.5, [0.5, 0.5, 0.5])


def test_a_dual_rises_only_as_far_as_it_is_trusted():
    triangle = Triangle(trust=1)
    master, nobody = triangle.master, np.zeros(3, bool)
    master.add_cuts(ALL_THREE)
    assert triangle.optimum()[0] == 17
    assert master.terminals_on_artificials().all()
    assert not master.widen_trust(~nobody, 4)
    assert master.widen_trust(nobody, 4)
    assert triangle.optimum()[0] == 18.5
    assert master.widen_trust(nobody, 4)
    assert triangle.optimum()[0] == 21
    assert not master.widen_trust(nobody, 4)
