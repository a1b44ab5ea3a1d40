"""The part of the graph in which the duals of limits may move.

Along a corridor, thousands of limits have the same pieces, and the solver would try them one
round at a time. But an odd cycle is nearly always settled at a few *seeds*: the terminals, the
bottlenecks and the cycle itself. So a corridor's limits far from those are *frozen*: they are no
rows, and a piece pays the relaxation's duals for them. That is a Lagrangian relaxation, whose
bound is as valid as any.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import NONE, Bools, Floats, Ints, is_fractional, members, totals
from ..bounds.scale import RESOLUTION, Scale
from ..columns.capacity_rows import CapacityRows
from ..columns.paths_and_stars import Columns
from ..instance import Instance, components
from ..relaxation.primal_dual.solve import Optimum
from ..solver.model import NO_ENTRIES
from .parameters import Parameters


class Zone:
    """All nodes but those of corridors that are far from every seed.

    ``is_frozen`` marks the places outside. ``limits`` are those of them that have a ``dual``.
    """

    is_frozen: Bools

    def __init__(
        self,
        scale: Scale,
        instance: Instance,
        optimum: Optimum,
        load: Floats,
        parameters: Parameters,
    ) -> None:
        duals, owner = optimum.duals, optimum.owner
        self.limits, self.dual = duals.capacity_rows, scale.on_grid(duals.capacity)
        self._instance, self._radius, self._growth = instance, 0, parameters.radius_growth
        priced = np.append(instance.tail, np.arange(instance.node_count))[duals.capacity_rows.place]
        limits = np.bincount(owner[priced][owner[priced] != NONE], minlength=len(duals.terminal))
        degree = np.diff(instance.adjacency.start)[instance.terminals]
        least = parameters.limits_per_path * np.clip(instance.requirement, 1, degree)
        is_minority = 2 * limits[limits > least].sum() < limits.sum()
        is_corridor = limits > least * (parameters.minority_factor if is_minority else 1)
        self._hops = np.where(np.append(is_corridor, False)[owner], np.inf, 0.0)
        self._border = np.zeros(0, np.int64)
        if is_corridor.any():
            bottlenecks = priced[duals.capacity > parameters.bottleneck * np.median(duals.capacity)]
            self._hops[_seeds(instance, load, owner, parameters.short_cycle)] = 0
            self._hops[instance.terminals] = self._hops[bottlenecks] = 0
            self._border = (self._hops == 0).nonzero()[0]
        self.widen()

    def widen(self) -> tuple[CapacityRows, Floats]:
        """Returns the limits that have thawed, and their duals. O(m log m)."""
        start, head, _ = self._instance.adjacency
        radius = max(1, self._growth * self._radius)
        while self._radius < radius:
            self._radius += 1
            reached = head[members(start, self._border)[0]]
            self._border = np.unique(reached[self._hops[reached] == np.inf])
            self._hops[self._border] = self._radius
        self.is_frozen = ~np.append(self._edges_within(radius), self._hops <= radius)
        limits, dual, stays = self.limits, self.dual, self.is_frozen[self.limits.place]
        self.limits, self.dual = limits.only(stays), dual[stays]
        return limits.only(~stays), dual[~stays]

    def surcharge(self, pieces: Columns) -> Floats:
        row, piece, _ = (
            self.limits.entries(pieces, self._instance) if self.limits.size else NO_ENTRIES
        )
        return totals(piece, self.dual[row], len(pieces))

    def rebate(self) -> float:
        """What the surcharges come to if the frozen limits are full."""
        return float(self.dual @ self.limits.capacity(self._instance))

    def has_slack(self, pieces: Columns, amount: Floats) -> bool:
        """If no frozen limit is broken: whether one is not full though it has a dual."""
        return self.rebate() * (1 - RESOLUTION) > float(self.surcharge(pieces) @ amount)

    def interior(self) -> Bools:
        """Mark the edges that are too far from the border to be swayed by the ties beyond it."""
        return self._edges_within(self._radius // 2)

    def _edges_within(self, hops: int) -> Bools:
        near = self._hops <= hops
        within: Bools = near[self._instance.tail] | near[self._instance.head]
        return within


def _seeds(instance: Instance, load: Floats, owner: Ints, short: int) -> Ints:
    """The nodes of ``short`` odd cycles, and those where a long one passes from moat to moat."""
    halves = is_fractional(load)
    tail, head = instance.tail[halves], instance.head[halves]
    cycle = components(tail, head, instance.node_count)[tail]
    chosen = (np.bincount(cycle)[cycle] < short) | (owner[tail] != owner[head])
    return np.append(tail[chosen], head[chosen])
