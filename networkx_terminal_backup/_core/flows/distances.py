"""Distances from a set of nodes, by Dijkstra's algorithm (1959) in O(m log m)."""

from __future__ import annotations

import numpy as np

from ..base.arrays import INFINITY, Floats, Ints, float_view, floats, int_view
from ..base.containers import FloatHeap


def distances(start: Ints, head: Ints, length: Floats, sources: Ints) -> Floats:
    """Return each node's distance from the nearest source, which is infinite if there is no path.

    The arcs that leave node v are ``start[v]:start[v + 1]``. No length may be negative.
    """
    first_arc = int_view(start)
    arc_head = int_view(head)
    arc_length = float_view(length)
    source = int_view(sources)
    distance = floats(len(start) - 1, INFINITY)
    heap = FloatHeap()
    for i in range(len(source)):
        distance[source[i]] = 0.0
        heap.add(0.0, source[i])
    while heap.size:
        here = heap.least()
        v = heap.pop()
        if here > distance[v]:
            continue
        for a in range(first_arc[v], first_arc[v + 1]):
            there = here + arc_length[a]
            if there < distance[arc_head[a]]:
                distance[arc_head[a]] = there
                heap.add(there, arc_head[a])
    return np.asarray(distance)
