"""Each terminal's shortest-path tree under the LP's prices, a little beyond its moat."""

from __future__ import annotations

import math
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from ..arrays import group_of, matches, totals
from ..control import TooLarge
from ..instance import Floats, Instance, Ints
from ..jit import filled, kernel
from ..relaxation.prices import Prices, Tolls


class Balls(NamedTuple):
    """One *label* for each terminal and each node that it reached, grouped by terminal.

    ``arrival`` is the length of the leg from ``terminal`` to ``node`` less the terminal's
    reward, and ``meeting`` adds the toll for ending there. The leg's last step takes
    ``edge`` from the label ``parent``; both are -1 at the terminal itself. The search
    went on from the ``inner`` labels, and not from the others.
    """

    terminal: Ints
    node: Ints
    arrival: Floats
    meeting: Floats
    parent: Ints
    edge: Ints
    inner: Ints


class Extent(NamedTuple):
    """How far the balls grow.

    A terminal goes on from labels up to its ``reach``, while it has fewer than ``base``
    labels plus ``growth`` for each node of its moat. `TooLarge` is raised at ``most``
    labels in all.
    """

    reach: Floats
    base: float = math.inf
    growth: float = 0.0
    most: float = math.inf


def grow_balls(instance: Instance, prices: Prices, tolls: Tolls, extent: Extent) -> Balls:
    terminal, node, arrival, parent, edge, inner = _grow(
        *instance.adjacency,
        instance.terminal_index,
        tolls.length,
        tolls.passing,
        instance.terminals,
        prices.reward,
        *extent,
    )
    if len(node) > extent.most:
        raise TooLarge.of(extent.most, "labels")
    meeting = arrival
    if instance.node_disjoint:
        label, row = matches(node, group_of(tolls.start), instance.node_count)
        own = tolls.terminal[row] == terminal[label]
        meeting = arrival + totals(label[own], tolls.meeting[row[own]], len(node))
    return Balls(terminal, node, arrival, meeting, parent, edge, inner)


@kernel
def _grow(  # noqa: PLR0913, PLR0917
    start: Ints,
    head: Ints,
    edge: Ints,
    terminal_index: Ints,
    length: Floats,
    passing: Floats,
    roots: Ints,
    reward: Floats,
    reach: Floats,
    base: float,
    growth: float,
    most: float,
) -> tuple[Ints, Ints, Floats, Ints, Ints, Ints]:
    label_of = filled(len(terminal_index), -1)
    labels = [(0, 0, 0.0, 0, 0)][:0]  # Terminal, node, arrival, parent, edge.
    expanded = []
    for root in roots:
        t, first = terminal_index[root], len(labels)
        allowed = first + base
        label_of[root] = first
        labels.append((t, root, -reward[t], -1, -1))
        heap = [(-reward[t], first)]
        while len(heap) > 0 and len(labels) < allowed and len(labels) <= most:
            here, label = heappop(heap)
            u = labels[label][1]
            if here > labels[label][2] + passing[u]:
                continue
            expanded.append(label)
            if here < 0.0:
                allowed += growth
            for a in range(start[u], start[u + 1]):
                v, there = head[a], here + length[edge[a]]
                if label_of[v] < first:
                    if len(labels) >= allowed:
                        break
                    label_of[v] = len(labels)
                    labels.append((t, v, there, label, edge[a]))
                elif there < labels[label_of[v]][2]:
                    labels[label_of[v]] = (t, v, there, label, edge[a])
                else:
                    continue
                if terminal_index[v] < 0 and there + passing[v] <= reach[t]:
                    heappush(heap, (there + passing[v], label_of[v]))

    count = len(labels)
    whole = np.zeros((5, count), np.int64)
    arrival = np.zeros(count, np.float64)
    for i in range(count):
        whole[0, i], whole[1, i], arrival[i], whole[2, i], whole[3, i] = labels[i]
    for i in expanded:
        whole[4, i] = 1
    return whole[0], whole[1], arrival, whole[2], whole[3], whole[4]
