"""Round a minimal extreme point to within 4/3 (Fukunaga 2016, Section 4), in O(m log m).

A maximal chain of a terminal's tight bisets grows through its territory one node at a time, in the
order of its flow. Each link of the chain that changes the crossing half-integral edges is a *ring*.
Every ring has two such edges and every such edge two rings, so they form cycles, and each cycle is
rounded on its own. A *run* is a stretch of a cycle whose rings belong to one terminal.

Unlike the paper, we choose only among the assignments that `cheapest_assignment` calls admissible.
The manual proves that the factor is the same.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, totals
from ..base.control import AlgorithmError
from .extreme_point import ExtremePoint


class Cycle(NamedTuple):
    """On a cycle, ``edges[i]`` leads into a ring of ``terminals[i]``, and the next edge out.

    ``flips[i]`` is true when the two must be rounded in opposite directions to keep the ring's
    bisets tight.
    """

    edges: list[int]
    terminals: list[int]
    flips: list[bool]

    def runs(self) -> list[int]:
        """List the positions at which a run begins."""
        return [i for i, t in enumerate(self.terminals) if t != self.terminals[i - 1]]


def round_point(point: ExtremePoint, cycles: list[Cycle]) -> Floats:
    """Round each cycle, and return the copies of each edge of the point's instance."""
    support = point.support.instance
    copies = np.floor(support.capacity)
    for cycle in cycles:
        copies[cheapest_assignment(cycle, support.cost[cycle.edges].tolist())] += 1
    return point.support.expand(copies)


def find_cycles(point: ExtremePoint) -> list[Cycle]:
    """Return the cycles of half-integral edges, each beginning where a run begins."""
    support = point.support.instance
    half = (support.capacity % 1 > 0).nonzero()[0]
    if not len(half):
        return []
    ring, terminal, outward = _rings(point, half)
    order = ring.argsort(kind="stable")
    one = order[0::2]
    other = order[1::2]
    paired = (ring[one] == ring[other]).all() and (ring[other[:-1]] != ring[one[1:]]).all()
    if not paired or (terminal < 0).any():
        raise AlgorithmError("The solver's vertex is not an extreme point.")
    mate = np.empty_like(order)
    mate[one] = other
    mate[other] = one
    flips = outward == outward[mate]
    return list(_walk(half.tolist(), mate.tolist(), terminal.tolist(), flips.tolist()))


def _rings(point: ExtremePoint, half: Ints) -> tuple[Ints, Ints, Ints]:
    """Describe the ends 2i and 2i + 1 of each half-integral edge i.

    Return each end's ring, that ring's terminal, and whether the flow leaves the node there.
    """
    support = point.support.instance
    (owner, flows, _) = point.territories
    node = np.column_stack([support.tail[half], support.head[half]]).ravel()
    leaves = np.zeros(2 * support.edge_count, np.int64)
    leaves[2 * flows.edge + (flows.tail != support.tail[flows.edge])] = 1
    outward = leaves.reshape(-1, 2)[half].ravel()
    terminal = owner[node]
    side = np.zeros(len(node), np.int64)
    if support.node_disjoint:
        # A node that carries a whole unit is a neighbour of one biset before it is inside
        # the next, which makes two rings. A centre is a neighbour of the largest bisets.
        through = totals(flows.tail, flows.amount, support.node_count)
        side = outward * (through[node] == 1)
        terminal = np.where(terminal < 0, terminal[np.arange(len(node)) ^ 1], terminal)
    return (node * len(support.terminals) + terminal) * 2 + side, terminal, outward


def _walk(
    edges: list[int], mate: list[int], terminal: list[int], flips: list[bool]
) -> Iterator[Cycle]:
    """Follow the cycles, given the ``mate`` that shares a ring with each end of an edge."""
    visited = [False] * len(edges)
    # Begin only on edges between two terminals. Any others that remain form a cycle
    # within one territory, which an extreme point does not have.
    for first in range(0, len(mate), 2):
        if visited[first // 2] or terminal[first] == terminal[first + 1]:
            continue
        cycle = Cycle([], [], [])
        end = first
        while not visited[end // 2]:
            visited[end // 2] = True
            cycle.edges.append(edges[end // 2])
            cycle.terminals.append(terminal[end])
            cycle.flips.append(flips[end])
            end = mate[end] ^ 1
        if len(cycle.runs()) % 2 == 0:
            raise AlgorithmError("The solver's vertex has an even cycle.")
        yield cycle
    if not all(visited):
        raise AlgorithmError("The solver's vertex has a cycle of one terminal.")


def cheapest_assignment(cycle: Cycle, costs: list[float]) -> list[int]:
    """Return the edges to round up in the cheapest admissible assignment, in linear time.

    An assignment rounds up all edges of one run, and follows the flips round the rest. It is
    admissible when the two neighbouring runs belong to different terminals: otherwise that terminal
    loses half a path on each side and can fall short.
    """
    # Signs that obey every flip but the last, and the running cost of the edges of each sign.
    sign = list(accumulate(cycle.flips, lambda up, flip: up != flip, initial=True))
    before = {}
    for up in (True, False):
        of_this_sign = (c * (s == up) for c, s in zip(costs, sign, strict=False))
        before[up] = list(accumulate(of_this_sign, initial=0))

    def cost(run: tuple[int, int]) -> float:
        first, last = run
        inside = sum(each[last] - each[first] for each in before.values())
        ahead = before[sign[first]][first]
        sums = before[sign[last]]
        return ahead + inside + sums[-1] - sums[last]

    size = len(costs)
    begins = cycle.runs()
    admissible = [
        (first, last)
        for first, last in zip(begins, [*begins[1:], size], strict=True)
        if cycle.terminals[first - 1] != cycle.terminals[last % size]
    ]
    first, last = min(admissible, key=cost)
    return [
        edge
        for i, edge in enumerate(cycle.edges)
        if first <= i < last or sign[i] == sign[first if i < first else last]
    ]
