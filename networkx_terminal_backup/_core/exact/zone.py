"""The part of the graph in which the duals of limits may move.

Along a corridor, thousands of limits have the same pieces, and the solver would try them one
round at a time. But an odd cycle is nearly always settled near a terminal, or where moats meet.
So the limits elsewhere are *frozen*: they keep the relaxation's duals and are not enforced. That
is a Lagrangian relaxation, whose bound is as valid as any.
"""

from __future__ import annotations

import numpy as np

from ..arrays import is_fractional, members
from ..instance import NONE, Bools, Floats, Instance, Ints
from ..pieces.limits import Limits

# A moat is a corridor if it has more limits with a dual than this for each path. With fewer,
# freezing them costs more rounds than it saves.
LIMITS_PER_PATH = 5
# In hops. A smaller zone takes fewer rounds in a corridor, and has to be widened more often.
FIRST_RADIUS = 3
RADIUS_GROWTH = 2


class Zone:
    """All nodes but those in corridors that are far from a terminal and from a moat's border.

    ``load``, ``owner`` and the ``priced`` limits are the relaxation's. ``is_frozen`` marks the
    places of `Limits` that lie outside.
    """

    is_frozen: Bools

    def __init__(self, instance: Instance, load: Floats, owner: Ints, priced: Limits) -> None:
        self._instance, self._radius = instance, 0
        moat = np.append(owner[instance.tail], owner)[priced.place]
        limits = np.bincount(moat[moat != NONE], minlength=len(instance.terminals))
        degree = np.diff(instance.adjacency.start)[instance.terminals]
        is_corridor = limits > LIMITS_PER_PATH * np.clip(instance.requirement, 1, degree)
        self._hops = np.where(np.append(is_corridor, False)[owner], np.inf, 0.0)
        halves = is_fractional(load) & (owner[instance.tail] != owner[instance.head])
        for nodes in (instance.terminals, instance.tail[halves], instance.head[halves]):
            self._hops[nodes] = 0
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
