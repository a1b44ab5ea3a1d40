"""The part of the graph in which the duals of limits may move.

Along a corridor, thousands of limits have the same pieces, and the solver would try them one
round at a time. But an odd cycle is nearly always settled close to itself and to the terminals.
So the limits elsewhere are *frozen*: they keep the relaxation's duals and are not enforced. That
is a Lagrangian relaxation, whose bound is as valid as any.
"""

from __future__ import annotations

import numpy as np

from ..arrays import components, is_fractional, members
from ..instance import TOLERANCE, Bools, Floats, Instance, Ints

# In hops. A smaller zone takes fewer rounds in a corridor, and has to be widened more often.
FIRST_RADIUS = 8
RADIUS_GROWTH = 2


class Zone:
    """The nodes near a terminal, or near where an odd cycle of ``load`` leaves a moat."""

    def __init__(self, instance: Instance, load: Floats, owner: Ints) -> None:
        self._instance, self._load = instance, load
        halves = is_fractional(load) & (owner[instance.tail] != owner[instance.head])
        self._inside = np.zeros(instance.node_count, bool)
        for nodes in (instance.terminals, instance.tail[halves], instance.head[halves]):
            self._inside[nodes] = True
        self._border, self._radius = self._inside.nonzero()[0], 0
        self.widen()

    def widen(self) -> None:
        start, head, _ = self._instance.adjacency
        radius = max(FIRST_RADIUS, RADIUS_GROWTH * self._radius)
        while self._radius < radius and len(self._border):
            reached = head[members(start, self._border)[0]]
            self._border = np.unique(reached[~self._inside[reached]])
            self._inside[self._border] = True
            self._radius += 1
        tail, head = self._instance.tail, self._instance.head
        # By the places of `Limits`.
        self.is_frozen: Bools = ~np.append(self._inside[tail] | self._inside[head], self._inside)

    def undo(self, load: Floats, places: Ints) -> Floats:
        """Take back each connected change to the relaxation's load that touches these places."""
        if not len(places):
            return load
        tail, head, nodes = self._instance.tail, self._instance.head, self._instance.node_count
        changed = (np.abs(load - self._load) > TOLERANCE).nonzero()[0]
        component = components(tail[changed], head[changed], nodes)
        touched = np.zeros(nodes, bool)
        touched[component[np.append(tail, np.arange(nodes))[places]]] = True
        return np.where(touched[component[tail]], self._load, load)
