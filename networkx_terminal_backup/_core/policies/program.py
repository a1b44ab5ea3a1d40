"""The cut relaxation: a column for each edge, and rows that are found as they are violated."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..base.arrays import NONE, TOLERANCE, Floats, Ints, group_of, scrambled
from ..flows.maximum import MaxFlow
from ..solver.linear import LinearProgram
from ..solver.model import Entries, Model
from .effort import Budget
from .gauge import Gauge
from .moats import NO_MOATS, Moats
from .separator import Separator, carries_all
from .task import Task

DEPTH = 8
CREEP = 1e-3
MOST_ARC_COLUMNS = 20_000


class Point(NamedTuple):
    """An optimum of the rows so far. ``x`` and ``reduced`` are per edge.

    No network within the bounds costs less than ``bound``, plus ``reduced`` for each copy that
    it has above the lower bound, or, where that is negative, below the upper one.
    """

    x: Floats
    bound: float
    reduced: Floats


class Program:
    """Each oriented group adds a column for each arc, and the two of an edge fit within it.

    Those rows come first. The others are the ``cuts``.
    """

    def __init__(self, task: Task, budget: Budget, *, oriented: bool = True) -> None:
        self.task, self._budget, instance = task, budget, task.instance
        m, arcs = instance.edge_count, task.demands.arcs
        self._groups = task.groups[: max(MOST_ARC_COLUMNS // (2 * m + 1), 1) if oriented else 0]
        pairs = m * len(self._groups)
        self._first_column = np.zeros(len(instance.terminals), np.int64)
        self._capacity, cost = np.ones(m + 2 * pairs + 1), arcs.per_arc(instance.cost, 0.0)
        self._flows = []
        for i, group in enumerate(self._groups):
            self._first_column[group.name] = m + 2 * m * i
            columns = self._columns(np.full(len(cost), group.name), np.arange(len(cost)))
            self._flows.append((group, MaxFlow(task.graph, self._capacity, columns, cost)))
        columns = self._columns(np.full(len(cost), NONE), np.arange(len(cost)))
        self._own = MaxFlow(task.graph, self._capacity, columns, cost)

        rows = np.arange(pairs)
        links = Entries.join(
            Entries.of(rows, rows % max(m, 1)),
            Entries.of(rows.repeat(2), m + np.arange(2 * pairs), -1.0),
        )
        upper = np.append(instance.capacity, np.ones(2 * pairs))
        cost = np.append(instance.cost, np.zeros(2 * pairs))
        self._links, self.cuts = pairs, NO_MOATS
        self._lp = LinearProgram(
            Model(cost, upper, np.zeros(pairs), np.full(pairs, np.inf), links), task.control
        )
        self._values, self._duals = np.zeros(len(cost)), np.zeros(pairs)
        self._idle = np.zeros(0, np.int64)
        self.restrict(np.zeros(m), instance.capacity)

    def restrict(self, lower: Floats, upper: Floats) -> None:
        """The upper bounds must be a feasible network."""
        self._lp.bounds = np.array([lower, upper])

    def solve(self) -> Point:
        model, before, m = self._lp.model, self._lp.pivots, self.task.instance.edge_count
        if len(model.low):
            self._values, duals = self._lp.solve()
        else:
            self._values, duals = self._lp.bounds[0], np.zeros(0)
        self._budget.solved(model, self._lp.pivots - before)
        self._duals = self.task.scale.on_grid(duals.clip(min=0))
        self._idle = np.where(self._duals[self._links :] > 0, 0, self._idle + 1)
        reduced, (lower, upper) = model.reduced_costs(self._duals), self._lp.bounds
        at = np.append(np.where(reduced[:m] > 0, lower, upper), reduced[m:] < 0)
        terms = np.append(self._duals * model.low, reduced * at)
        # On the grid, reduced costs are exact. This covers the rounding of products and of their sum.
        bound = math.fsum(terms[terms != 0].tolist()) - 2.0**-50 * np.abs(terms).sum()
        return Point(self._values[:m], bound, reduced[:m])

    def cut(self) -> bool:
        """Add cuts that the last point violates, if there are any."""
        return self._separate(CREEP) or self._separate(0.0)

    def admits(self, upper: Floats) -> bool:
        """Whether these copies are a feasible network."""
        self._capacity[: len(upper)], before = upper, self.task.steps
        is_feasible = carries_all(self._own, self.task.order)
        self._budget.stepped(self.task.steps - before)
        return is_feasible

    def converge(self, suffices: Callable[[float], bool] = lambda _: False) -> Point:
        """Solve and cut until no cut is violated, or the bound ``suffices``."""
        while not suffices((point := self.solve()).bound) and self.cut():
            self._budget.check()
        return point

    def moats(self) -> Moats:
        """The last duals."""
        duals = self._duals[self._links :]
        return self.cuts.only(duals.nonzero()[0], duals[duals > 0])

    def _separate(self, creep: float) -> bool:
        task, before = self.task, self.task.steps
        separator = Separator(task.graph, self._values, DEPTH)
        self._capacity[:-1] = self._values + creep
        for group, flow in self._flows:
            task.graph.join(group.name, group.members)
            separator.separate(flow, group.members)
        task.graph.group = NONE
        if not separator.gauge.terminal.size:
            separator.separate(self._own, task.order)
        self._budget.stepped(task.steps - before)
        return self._add(separator.gauge)

    def _add(self, gauge: Gauge) -> bool:
        if not gauge.terminal.size:
            return False
        self._purge()
        found, start = Moats.of(gauge), gauge.arc_start.array()
        row, low = group_of(start), gauge.amount.array() - np.diff(gauge.loss_start.array())
        column = self._columns(found.group[row], gauge.arc.array())
        order = low.argsort()[::-1]
        signature = np.add.reduceat(scrambled(column), start[:-1])
        chosen = np.sort(order[np.unique(signature[order], return_index=True)[1]])
        name = np.full(len(low), NONE)
        name[chosen] = np.arange(len(chosen))
        entries = Entries.of(name[row], column).only(name[row] != NONE)
        self._lp.add_rows(low[chosen], np.full(len(chosen), np.inf), entries)
        self.cuts = self.cuts.joined(found.only(chosen))
        self._idle = np.append(self._idle, np.zeros(len(chosen), np.int64))
        return True

    def _purge(self) -> None:
        """Drop the cuts that have long been slack, once they are most."""
        stale = self._idle > IDLE
        if stale.sum() < max(len(stale) / 2, 50):
            return
        stale &= (self._lp.model.activity(self._values) > self._lp.model.low + TOLERANCE)[
            self._links :
        ]
        self._idle[self._idle > IDLE] = 0
        self._lp.drop_rows(self._links + stale.nonzero()[0])
        self.cuts, self._idle = self.cuts.only((~stale).nonzero()[0]), self._idle[~stale]
        self._duals = self._duals[np.append(np.ones(self._links, bool), ~stale)[: len(self._duals)]]

    def _columns(self, group: Ints, arc: Ints) -> Ints:
        """Where these arcs have their capacities for these groups."""
        edge = self.task.demands.arcs.edge[arc]
        oriented = self._first_column[group] + 2 * edge + self.task.direction[arc]
        column = np.where(group == NONE, edge, oriented)
        return np.where(edge < self.task.instance.edge_count, column, len(self._capacity) - 1)


IDLE = 3
