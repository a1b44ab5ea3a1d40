"""The cut relaxation: a column for each edge, and rows that are found as they are violated."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, TOLERANCE, Floats, Ints, group_of, scrambled
from ...flows.maximum import MaxFlow
from ...solver.linear import LinearProgram
from ...solver.model import Entries, Model, OutOfPivots
from ..duals.moats import NO_MOATS, Moats
from ..duals.rows import MoatRows
from ..effort import Budget, OutOfWork, Task, Tuning
from .separator import Separator, carries_all


class Point(NamedTuple):
    """An optimum of the rows so far. ``x`` and ``reduced`` are per edge.

    No network within the bounds costs less than ``bound``, plus ``reduced`` for each copy that
    it has above the lower bound, or, where that is negative, below the upper one.
    """

    x: Floats
    bound: float
    reduced: Floats


class Program:
    """Each oriented group adds a column for each arc, and a *link*: a row that fits the two arcs
    of an edge within it. The links come first, and the other rows are the cuts.
    """

    def __init__(self, task: Task, budget: Budget, *, oriented: bool) -> None:
        self.task, self.budget, instance = task, budget, task.instance
        self.is_oriented, m = oriented or not task.demands.groups, instance.edge_count
        groups = (
            task.demands.groups[: max(Tuning.most_arc_columns // (2 * m), 1)] if oriented else []
        )
        self._links = links = m * len(groups)
        self._first_column = np.zeros(len(instance.terminals), np.int64)
        self._first_column[groups] = m + 2 * m * np.arange(len(groups))
        # The flows' capacities: one for each column, and 1 for the arcs that are no edges.
        self._capacity = np.ones(m + 2 * links + 1)
        self._flows = [(group, self._flow(group)) for group in groups]
        self._own_flow = self._flow(NONE)

        rows, arcs = np.arange(links), m + np.arange(2 * links)
        entries = Entries.join(Entries.of(rows, rows % m), Entries.of(rows.repeat(2), arcs, -1.0))
        cost = np.append(instance.cost, np.zeros(2 * links))
        # No arc needs more than 1, so an upper bound of 2 takes no dual.
        upper = np.append(instance.capacity, np.full(2 * links, 2.0))
        model = Model(cost, upper, np.zeros(links), np.full(links, np.inf), entries)
        self._lp, self._cuts, self._idle = LinearProgram(model, task.control), NO_MOATS, rows[:0]
        self._values, self._duals = np.zeros(len(cost)), np.zeros(links)
        self._priced = self._cuts  # Those that the duals belong to.
        self.restrict(np.zeros(m), instance.capacity)

    def restrict(self, lower: Floats, upper: Floats) -> None:
        """Bound the edges. The upper bounds must be a feasible network."""
        self._lp.bounds = np.array([lower, upper])

    def admits(self, copies: Floats) -> bool:
        """Whether these are a feasible network."""
        self._capacity[: len(copies)] = copies
        with self.budget.counting(self.task):
            return carries_all(self._own_flow, self.task.order)

    def converge(self, suffices: Callable[[float], bool] = lambda _: False) -> Point:
        """Solve and cut until no cut is violated, or the bound ``suffices``."""
        while not suffices((point := self.solve()).bound):
            if not (self._separate(Tuning.creep) or self._separate(0.0)):
                break
        return point

    def solve(self) -> Point:
        """The bound is recomputed from the duals, so it does not trust the solver."""
        self._optimize()
        model, m = self._lp.model, self.task.instance.edge_count
        reduced, (lower, upper) = model.reduced_costs(self._duals), self._lp.bounds
        at = np.append(np.where(reduced[:m] > 0, lower, upper), reduced[m:] < 0)
        terms = np.append(self._duals * model.low, reduced * at)
        # On the grid the reduced costs are exact. The margin covers the rounding of the products.
        bound = math.fsum(terms[terms != 0].tolist()) - 2.0**-50 * np.abs(terms).sum()
        return Point(self._values[:m].clip(lower, upper), float(bound), reduced[:m])

    def moats(self) -> Moats:
        """The duals of the last solve."""
        duals = self._duals[self._links :]
        return self._priced.only(duals.nonzero()[0], duals[duals > 0])

    def _optimize(self) -> None:
        lp, before = self._lp, self._lp.pivots
        self.budget.check()
        if not len(self._idle):
            self._values[: lp.bounds.shape[1]] = lp.bounds[0]
            return
        try:
            self._values, duals = lp.solve(self.budget.pivots_left(lp.model))
        except OutOfPivots:
            raise OutOfWork from None
        finally:
            self.budget.solved(lp.model, max(lp.pivots - before, 0))
        self._duals, self._priced = self.task.scale.on_grid(duals.clip(min=0)), self._cuts
        self._idle = np.where(self._duals[self._links :] > 0, 0, self._idle + 1)

    def _separate(self, creep: float) -> bool:
        """The groups' cuts imply their members' own, so they go first."""
        task = self.task
        separator = Separator(task.graph, self._values, Tuning.depth, self.budget.steps_left())
        self._capacity[:-1] = self._values + creep
        with self.budget.counting(task, 300):
            for group, flow in self._flows:
                separator.separate(flow, task.demands.of_group(group).terminal, group)
            separator.separate(self._own_flow, self._others(separator.gauge), NONE)
        self.budget.check()  # If the steps ran out, to find no cut proves nothing.
        if separator.gauge.terminal.size:
            self._drop_idle_cuts()
            self._add_cuts(separator.gauge)
        return separator.gauge.terminal.size > 0

    def _others(self, gauge: MoatRows) -> Ints:
        order = self.task.order
        return order[~np.isin(order, gauge.terminal.array())] if gauge.terminal.size else order

    def _add_cuts(self, gauge: MoatRows) -> None:
        """Of those with the same columns, only the strongest."""
        cuts, start = Moats.of(gauge), gauge.arc_start.array()
        row, low = group_of(start), gauge.amount.array() - np.diff(gauge.loss_start.array())
        column, order = self._columns(cuts.group[row], gauge.arc.array()), (-low).argsort()
        signature = np.add.reduceat(scrambled(column), start[:-1])
        chosen = np.sort(order[np.unique(signature[order], return_index=True)[1]])
        name = np.full(len(low), NONE)
        name[chosen] = np.arange(len(chosen))
        entries = Entries.of(name[row], column).only(name[row] != NONE)
        self._lp.add_rows(low[chosen], np.full(len(chosen), np.inf), entries)
        self._cuts = self._cuts.joined(cuts.only(chosen))
        self._idle = np.append(self._idle, np.zeros(len(chosen), np.int64))

    def _drop_idle_cuts(self) -> None:
        """Once they are most. One that is needed again is found again."""
        model, stale = self._lp.model, self._idle > Tuning.idle_solves
        if stale.sum() > max(len(stale) / 2, 50):
            self._idle[stale] = 0
            stale &= (model.activity(self._values) > model.low + TOLERANCE)[self._links :]
            self._lp.drop_rows(self._links + stale.nonzero()[0])
            self._cuts, self._idle = self._cuts.only((~stale).nonzero()[0]), self._idle[~stale]

    def _flow(self, group: int) -> MaxFlow:
        arcs = np.arange(len(self.task.direction))
        columns = self._columns(np.full(len(arcs), group), arcs)
        return MaxFlow(self.task.graph, self._capacity, columns, np.zeros(len(arcs)))

    def _columns(self, group: Ints, arc: Ints) -> Ints:
        """Where these arcs have their capacities for these groups."""
        edge = self.task.arcs.edge[arc]
        oriented = self._first_column[group] + 2 * edge + self.task.direction[arc]
        column = np.where(group == NONE, edge, oriented)
        return np.where(edge < self.task.instance.edge_count, column, len(self._capacity) - 1)
