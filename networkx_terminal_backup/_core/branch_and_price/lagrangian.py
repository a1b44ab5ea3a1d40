"""Lagrangian relaxation (Geoffrion 1974) of the capacity rows along corridors.

Along a corridor, thousands of capacity rows have the same columns, and the solver would try them
one round at a time. But an odd cycle is nearly always resolved near a few *seeds*: the terminals,
the bottlenecks and the cycle itself. So a corridor's rows far from those are *dualised*: they
leave the master, and a column pays the relaxation's duals for them. The bound is as valid as any.

The *zone* is the part of the graph whose rows are not dualised. It grows from the seeds by
breadth-first search, in O(m log m) altogether, whenever it has not sufficed.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import NONE, Bools, Floats, Ints, is_fractional, members, totals
from ..bounds.scale import RESOLUTION, Scale
from ..columns.capacity_rows import CapacityRows
from ..columns.paths_and_stars import Columns
from ..instance import Instance, components
from ..relaxation.primal_dual.solve import Optimum
from .parameters import Parameters


class DualisedRows:
    """``is_outside`` marks the places outside the zone, and ``rows`` has those with a ``dual``."""

    is_outside: Bools

    def __init__(
        self,
        scale: Scale,
        instance: Instance,
        optimum: Optimum,
        load: Floats,
        parameters: Parameters,
    ) -> None:
        self.rows = optimum.duals.capacity_rows
        self.dual = scale.on_grid(optimum.duals.capacity)
        self._instance = instance
        self._radius = 0
        self._growth = parameters.radius_growth

        row_node = np.append(instance.tail, np.arange(instance.node_count))[self.rows.place]
        is_corridor = _corridors(instance, optimum.owner[row_node], parameters)
        in_corridor = np.append(is_corridor, False)[optimum.owner]
        # Each node's distance from the seeds. Nodes in no corridor are in the zone from the start.
        self._hops = np.where(in_corridor, np.inf, 0.0)
        self._border = np.zeros(0, np.int64)
        if is_corridor.any():
            is_bottleneck = self.dual > parameters.bottleneck * np.median(self.dual)
            self._hops[row_node[is_bottleneck]] = 0
            self._hops[instance.terminals] = 0
            self._hops[_cycle_seeds(instance, load, optimum.owner, parameters.short_cycle)] = 0
            self._border = (self._hops == 0).nonzero()[0]
        self.widen_zone()

    def widen_zone(self) -> tuple[CapacityRows, Floats]:
        """Multiply the zone's radius. Return the rows that have entered it, and their duals."""
        start, head, _ = self._instance.adjacency
        radius = max(1, self._growth * self._radius)
        while self._radius < radius:
            self._radius += 1
            arcs, _ = members(start, self._border)
            reached = head[arcs]
            self._border = np.unique(reached[self._hops[reached] == np.inf])
            self._hops[self._border] = self._radius
        self.is_outside = ~np.append(self._edges_within(radius), self._hops <= radius)
        stays = self.is_outside[self.rows.place]
        entered = self.rows.only(~stays), self.dual[~stays]
        self.rows = self.rows.only(stays)
        self.dual = self.dual[stays]
        return entered

    def penalty(self, columns: Columns) -> Floats:
        """Return what each column pays for its uses of the dualised rows."""
        if not self.rows.size:
            return np.zeros(len(columns))
        row, column, _ = self.rows.entries(columns, self._instance)
        return totals(column, self.dual[row], len(columns))

    def constant(self) -> float:
        """Return what the penalties add up to if every dualised row is tight."""
        return float(self.dual @ self.rows.capacity(self._instance))

    def has_slack(self, columns: Columns, amount: Floats) -> bool:
        """Tell whether a row with a dual has slack, given that no dualised row is violated."""
        return self.constant() * (1 - RESOLUTION) > float(self.penalty(columns) @ amount)

    def zone_interior(self) -> Bools:
        """Mark the edges too deep in the zone to be swayed by the ties outside it."""
        return self._edges_within(self._radius // 2)

    def _edges_within(self, hops: int) -> Bools:
        is_near = self._hops <= hops
        within: Bools = is_near[self._instance.tail] | is_near[self._instance.head]
        return within


def _corridors(instance: Instance, row_owner: Ints, parameters: Parameters) -> Bools:
    """Mark the terminals whose moats hold many rows with a dual for each of their paths."""
    rows = np.bincount(row_owner[row_owner != NONE], minlength=len(instance.terminals))
    degree = np.diff(instance.adjacency.start)[instance.terminals]
    threshold = parameters.rows_per_path * np.clip(instance.requirement, 1, degree)
    is_minority = 2 * rows[rows > threshold].sum() < rows.sum()
    if is_minority:
        threshold = threshold * parameters.minority_factor
    return np.asarray(rows > threshold)


def _cycle_seeds(instance: Instance, load: Floats, owner: Ints, short: int) -> Ints:
    """List the nodes of ``short`` odd cycles, and those where a long one changes its moat."""
    halves = is_fractional(load)
    tail = instance.tail[halves]
    head = instance.head[halves]
    cycle = components(tail, head, instance.node_count)[tail]
    is_seed = (np.bincount(cycle)[cycle] < short) | (owner[tail] != owner[head])
    return np.append(tail[is_seed], head[is_seed])
