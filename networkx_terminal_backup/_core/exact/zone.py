"""The part of the graph in which the duals of limits may move.

Along a corridor, thousands of limits have the same pieces, and the solver would try them one
round at a time. But an odd cycle is nearly always settled at a few *seeds*: the terminals, the
bottlenecks and the cycle itself. So a corridor's limits far from those are *frozen*: they keep the
relaxation's duals and are not enforced.
That is a Lagrangian relaxation, whose bound is as valid as any.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import NONE, Bools, Floats, Ints, is_fractional, members
from ..instance import Instance, components
from .parameters import Parameters
from .pieces.duals import Duals


class Zone:
    """All nodes but those of corridors that are far from every seed.

    ``load``, ``duals`` and ``owner`` are the relaxation's. ``is_frozen`` marks the places of
    `Limits` that lie outside.
    """

    is_frozen: Bools

    def __init__(
        self, instance: Instance, load: Floats, duals: Duals, owner: Ints, tuning: Parameters
    ) -> None:
        self._instance, self._radius, self._growth = instance, 0, tuning.radius_growth
        priced = np.append(instance.tail, np.arange(instance.node_count))[duals.limits.place]
        limits = np.bincount(owner[priced][owner[priced] != NONE], minlength=len(duals.terminal))
        degree = np.diff(instance.adjacency.start)[instance.terminals]
        least = tuning.limits_per_path * np.clip(instance.requirement, 1, degree)
        is_minority = 2 * limits[limits > least].sum() < limits.sum()
        is_corridor = limits > least * (tuning.minority_factor if is_minority else 1)
        self._hops = np.where(np.append(is_corridor, False)[owner], np.inf, 0.0)
        self._border = np.zeros(0, np.int64)
        if is_corridor.any():
            bottlenecks = priced[duals.limit > tuning.bottleneck * np.median(duals.limit)]
            self._hops[_seeds(instance, load, owner, tuning.short_cycle)] = 0
            self._hops[instance.terminals] = self._hops[bottlenecks] = 0
            self._border = (self._hops == 0).nonzero()[0]
        self.widen()

    def widen(self) -> None:
        start, head, _ = self._instance.adjacency
        radius = max(1, self._growth * self._radius)
        while self._radius < radius:
            self._radius += 1
            reached = head[members(start, self._border)[0]]
            self._border = np.unique(reached[self._hops[reached] == np.inf])
            self._hops[self._border] = self._radius
        self.is_frozen = ~np.append(self._edges_within(radius), self._hops <= radius)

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
