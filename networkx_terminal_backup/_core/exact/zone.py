"""The part of the graph in which the duals of limits may move.

Along a corridor, thousands of limits have the same pieces, and the solver would try them one
round at a time. But an odd cycle is nearly always settled at a few places: see `_seeds`. So a
corridor's limits far from those are *frozen*: they keep the relaxation's duals and are not
enforced. That is a Lagrangian relaxation, whose bound is as valid as any.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import NONE, Bools, Floats, Ints, is_fractional, members
from ..instance import Instance, components
from .pieces.duals import Duals

# A moat is a corridor if it has more limits with a dual than this for each path. With fewer,
# freezing them costs more rounds than it saves. Where corridors hold a minority of those limits,
# they must be longer by a factor, as making a network of a frozen optimum takes the whole graph.
LIMITS_PER_PATH = 5
MINORITY_FACTOR = 6
# Each seed saves a widening where it matters, and costs rounds where it does not. A bottleneck
# has this many times the median dual, and a short odd cycle has fewer edges than this.
BOTTLENECK = 10
SHORT_CYCLE = 60
# In hops. A smaller zone takes fewer rounds in a corridor, and has to be widened more often.
FIRST_RADIUS = 1
RADIUS_GROWTH = 3


class Zone:
    """All nodes but those of corridors that are far from every seed.

    ``load``, ``duals`` and ``owner`` are the relaxation's. ``is_frozen`` marks the places of
    `Limits` that lie outside.
    """

    is_frozen: Bools

    def __init__(self, instance: Instance, load: Floats, duals: Duals, owner: Ints) -> None:
        self._instance, self._radius = instance, 0
        priced = np.append(instance.tail, np.arange(instance.node_count))[duals.limits.place]
        limits = np.bincount(owner[priced][owner[priced] != NONE], minlength=len(duals.terminal))
        degree = np.diff(instance.adjacency.start)[instance.terminals]
        least = LIMITS_PER_PATH * np.clip(instance.requirement, 1, degree)
        is_minority = 2 * limits[limits > least].sum() < limits.sum()
        is_corridor = limits > least * (MINORITY_FACTOR if is_minority else 1)
        self._hops = np.where(np.append(is_corridor, False)[owner], np.inf, 0.0)
        self._border = np.zeros(0, np.int64)
        if is_corridor.any():
            bottlenecks = priced[duals.limit > BOTTLENECK * np.median(duals.limit)]
            self._hops[_seeds(instance, load, owner, bottlenecks)] = 0
            self._border = (self._hops == 0).nonzero()[0]
        self.widen()

    def widen(self) -> None:
        start, head, _ = self._instance.adjacency
        radius = max(FIRST_RADIUS, RADIUS_GROWTH * self._radius)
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


def _seeds(instance: Instance, load: Floats, owner: Ints, bottlenecks: Ints) -> Ints:
    """Terminals, bottlenecks, short odd cycles, and where a long one passes from moat to moat."""
    halves = is_fractional(load)
    tail, head = instance.tail[halves], instance.head[halves]
    cycle = components(tail, head, instance.node_count)[tail]
    chosen = (np.bincount(cycle)[cycle] < SHORT_CYCLE) | (owner[tail] != owner[head])
    return np.concatenate([instance.terminals, bottlenecks, tail[chosen], head[chosen]])
