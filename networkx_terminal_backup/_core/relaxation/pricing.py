"""Find paths of negative reduced cost with one search from all terminals at once.

Each terminal starts at minus its reward and claims nodes until its label reaches 0.
Where the claims of two terminals touch with a negative sum, there is such a path, and
if they touch nowhere there is none.
"""

from __future__ import annotations

import math
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from ..instance import Floats, Instance, Ints
from ..jit import filled, helper, kernel
from .pieces import Pieces
from .prices import Prices

# Ten times the solvers' dual tolerance, so that a column in the model is not found again.
EPSILON = 1e-6
# A terminal stops growing once it has this many partners. Otherwise one with a huge
# reward would claim the whole graph and hide everybody else's paths.
PARTNERS = 4


class _Graph(NamedTuple):
    start: Ints
    head: Ints
    edge: Ints
    terminal_index: Ints
    length: Floats
    passing: Floats
    toll_start: Ints
    toll_terminal: Ints
    toll_meeting: Floats


class _Claims(NamedTuple):
    owner: Ints
    label: Floats  # On leaving the node, its toll paid.
    parent: Ints
    parent_edge: Ints


class _Found(NamedTuple):
    ends: list[int]
    centre: list[int]
    start: list[int]
    edge: list[int]
    node: list[int]


def improving_paths(instance: Instance, prices: Prices) -> tuple[Pieces, float]:
    """A few improving paths for each terminal, and the lowest reduced cost seen.

    If there are none, no path at all has a reduced cost below that value.
    """
    graph = _Graph(*instance.adjacency, instance.terminal_index, *prices.tolls(instance))
    ends, centre, start, edge, node, lowest = _search(
        graph, instance.terminals, prices.reward, PARTNERS
    )
    return Pieces(ends.reshape(-1, 3), centre, start, edge, node), lowest


@kernel
def _search(
    graph: _Graph, terminals: Ints, reward: Floats, partners: int
) -> tuple[Ints, Ints, Ints, Ints, Ints, float]:
    start, head, edge, terminal_index, length, passing = graph[:6]
    size = len(terminal_index)
    claims = _Claims(filled(size, -1), filled(size, math.inf), filled(size, 0), filled(size, -1))
    owner, label, parent, parent_edge = claims
    offered_by = filled(size, -1)
    # Each terminal's best contact with each partner: the node on its side, and the arc.
    count = filled(len(terminals), 0)
    partner = filled(len(terminals) * partners, -1)
    gain = filled(len(partner), 0.0)
    contact = filled(len(partner), -1)
    contact_arc = filled(len(partner), -1)
    lowest = 0.0

    heap = [(0.0, 0, 0, 0)][:0]
    for t in range(len(terminals)):
        owner[terminals[t]], label[terminals[t]] = t, -reward[t]
        heappush(heap, (-reward[t], terminals[t], -1, -1))
    while len(heap) > 0:
        here, u, before, taken = heappop(heap)
        if before >= 0:
            if owner[u] >= 0 or count[owner[before]] == partners:
                continue
            owner[u], label[u], parent[u], parent_edge[u] = owner[before], here, before, taken
        s = owner[u]
        for a in range(start[u], start[u + 1]):
            v = head[a]
            there = here + length[edge[a]]
            t = owner[v]
            if t < 0:
                leaving = there + passing[v]
                if there < 0.0 and (leaving < label[v] or count[offered_by[v]] == partners):
                    label[v], offered_by[v] = leaving, s
                    heappush(heap, (leaving, v, u, edge[a]))
            elif t != s:
                there += label[v]
                lowest = min(lowest, there)
                if there < -EPSILON:
                    for one, other in ((s, t), (t, s)):
                        slot = one * partners
                        for i in range(one * partners, one * partners + partners):
                            if partner[i] == other:
                                slot = i
                                break
                            if gain[i] > gain[slot]:
                                slot = i
                        if there < gain[slot]:
                            count[one] += partner[slot] < 0
                            partner[slot], gain[slot] = other, there
                            contact[slot], contact_arc[slot] = u, a

    found = _Found([0][:0], [0][:0], [0], [0][:0], [0][:0])
    for slot in range(len(partner)):
        if partner[slot] >= 0:
            a = contact_arc[slot]
            _close(claims, found, contact[slot], edge[a], head[a], -1)
    if len(graph.toll_terminal) > 0:
        lowest = min(lowest, _meet_at_tolls(graph, claims, found))
    return (
        np.array(found.ends, np.int64),
        np.array(found.centre, np.int64),
        np.array(found.start, np.int64),
        np.array(found.edge, np.int64),
        np.array(found.node, np.int64),
        lowest,
    )


@helper
def _close(claims: _Claims, found: _Found, u: int, e: int, v: int, centre: int) -> None:
    """Finish a path with edge ``e`` and the ways back from ``u`` and ``v``."""
    found.edge.append(e)
    found.node.append(-1)
    for end in (u, v):
        found.ends.append(claims.owner[end])
        at = end
        while claims.parent_edge[at] >= 0:
            found.edge.append(claims.parent_edge[at])
            found.node.append(at)
            at = claims.parent[at]
    found.ends.append(-1)
    found.centre.append(centre)
    found.start.append(len(found.edge))


@helper
def _meeting_toll(graph: _Graph, v: int, terminal: int) -> float:
    toll = 0.0
    for i in range(graph.toll_start[v], graph.toll_start[v + 1]):
        if graph.toll_terminal[i] == terminal:
            toll = graph.toll_meeting[i]
    return toll


@helper
def _meet_at_tolls(graph: _Graph, claims: _Claims, found: _Found) -> float:
    """Add the paths that save a third terminal's toll by meeting at its node."""
    start, head, edge, terminal_index, length, passing = graph[:6]
    owner, label = claims.owner, claims.label
    visited_from = filled(len(owner), -1)
    lowest = 0.0
    for centre in range(len(owner)):
        if passing[centre] == 0.0:
            continue
        # If any two terminals gain by meeting here, the one with the lowest label does.
        best, first = 0.0, -1
        for a in range(start[centre], start[centre + 1]):
            s = owner[head[a]]
            if s >= 0:
                here = label[head[a]] + length[edge[a]] + _meeting_toll(graph, centre, s)
                if here < best:
                    best, first = here, a
        if first < 0:
            continue
        s = owner[head[first]]
        if _meeting_toll(graph, centre, s) == passing[centre]:
            continue
        trail = [(centre, -1, -1)]  # Node, the edge to it, and the entry before.
        heap = [(best, 0)]
        while len(heap) > 0:
            here, entry = heappop(heap)
            u = trail[entry][0]
            if visited_from[u] == centre:
                continue
            visited_from[u] = centre
            for a in range(start[u], start[u + 1]):
                v, there = head[a], here + length[edge[a]]
                rest = passing[v]
                if owner[v] >= 0:
                    # A lower label than this for any but the owner would be a plain path.
                    rest = max(rest, passing[v] - label[v])
                if owner[v] >= 0 and owner[v] != s and v != centre:
                    total = there + label[v] + _meeting_toll(graph, centre, owner[v])
                    lowest = min(lowest, total)
                    if total < -EPSILON:
                        found.edge.append(edge[a])
                        found.node.append(-1)
                        while entry > 0:
                            u, taken, entry = trail[entry]
                            found.edge.append(taken)
                            found.node.append(u)
                        _close(claims, found, head[first], edge[first], v, centre)
                        heap.clear()
                        break
                if there + rest < 0.0 and terminal_index[v] < 0:
                    trail.append((v, edge[a], entry))
                    heappush(heap, (there + passing[v], len(trail) - 1))
    return lowest
