"""Find paths of negative reduced cost.

Each terminal starts a search at minus its reward, and claims free nodes while its label
is negative: its *moat*. Where two moats touch with a negative sum there is an improving
path. If they touch nowhere, only a path through a tolled node can improve, and those
nodes are examined one by one. Moats are kept between rounds, and only those whose
prices moved are grown again.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from ..arrays import members
from ..instance import Bools, Floats, Instance, Ints
from ..jit import filled, helper, kernel
from .pieces import Pieces
from .prices import PricedGraph, Prices

# Ten times the solvers' dual tolerance, so that a column in the model is not found again.
EPSILON = 1e-6
# A price that moved less than this has only picked up rounding errors.
NOISE = 1e-9
# A moat stops growing once it has this many improving paths. Otherwise one with a huge
# reward would claim the whole graph and hide everybody else's.
PATHS_PER_TERMINAL = 4
# At a node with this many edges, callers that found each other leave its owner alone.
HUB_DEGREE = 10


class _Moats(NamedTuple):
    """Per node. A terminal's own node heads the linked list of its moat."""

    owner: Ints
    label: Floats  # On leaving the node, its toll paid.
    parent: Ints
    parent_edge: Ints
    next_claimed: Ints


class _Found(NamedTuple):
    ends: list[int]
    centre: list[int]
    start: list[int]
    edge: list[int]
    node: list[int]


class Pricer:
    """Prices one instance round after round."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        size = instance.node_count
        owner = instance.terminal_index.copy()
        self._moats = _Moats(owner, np.zeros(size), *np.full((3, size), -1))
        self._length, self._passing = instance.cost.copy(), np.zeros(size)
        # The lowest reduced cost that each terminal saw when it last grew.
        self._lowest = np.full(len(instance.terminals), -np.inf)

    def improving_paths(self, prices: Prices) -> tuple[Pieces, float]:
        """A few improving paths for each terminal, and the lowest reduced cost seen.

        If there are none, no path at all has a reduced cost below that value.
        """
        instance, moats = self._instance, self._moats
        graph = prices.graph(instance)
        stale = self._stale(graph, prices.reward).nonzero()[0]
        moats.label[instance.terminals[stale]] = -prices.reward[stale]
        # Small moats go first, so that large ones flow round them.
        stale = stale[prices.reward[stale].argsort(kind="stable")]
        ends, centre, start, edge, node, lowest = _price(
            graph, moats, instance.terminals[stale], self._lowest, PATHS_PER_TERMINAL
        )
        paths = Pieces(ends.reshape(-1, 3), centre, start, edge, node)
        return paths, min(lowest, self._lowest.min())

    def _stale(self, graph: PricedGraph, reward: Floats) -> Bools:
        instance, owner = self._instance, self._moats.owner
        edges = (np.abs(graph.length - self._length) > NOISE).nonzero()[0]
        nodes = (np.abs(graph.passing - self._passing) > NOISE).nonzero()[0]
        self._length[edges], self._passing[nodes] = graph.length[edges], graph.passing[nodes]
        beside = graph.head[members(graph.start, nodes)[0]]
        touched = owner[np.concatenate([instance.tail[edges], instance.head[edges], beside])]
        stale: Bools = np.abs(self._moats.label[instance.terminals] + reward) > NOISE
        stale[touched[touched >= 0]] = True
        return stale | (self._lowest < -EPSILON)


@kernel
def _price(
    graph: PricedGraph, moats: _Moats, roots: Ints, lowest: Floats, most: int
) -> tuple[Ints, Ints, Ints, Ints, Ints, float]:
    start, head, edge, _, length, passing = graph[:6]
    owner, label, parent, parent_edge, next_claimed = moats
    for root in roots:
        v, next_claimed[root] = next_claimed[root], -1
        while v >= 0:
            owner[v], v = -1, next_claimed[v]

    found = _Found([0][:0], [0][:0], [0], [0][:0], [0][:0])
    offered_by = filled(len(owner), -1)
    last_call = filled(len(owner), -1)
    calls = [(0, 0, 0)][:0]  # The caller's node, its arc, and the call before.
    for root in roots:
        s = owner[root]
        lowest[s] = 0.0
        contacts = [(0, 0.0, 0, 0)][:0]  # The best of each partner: cost, own node, arc.
        heap = [(label[root], root)]
        while len(heap) > 0 and len(contacts) < most:
            here, u = heappop(heap)
            if u != root:
                if owner[u] >= 0:
                    continue
                owner[u], next_claimed[u], next_claimed[root] = s, next_claimed[root], u
            for a in range(start[u], start[u + 1]):
                v, there = head[a], here + length[edge[a]]
                t = owner[v]
                if t < 0:
                    there += passing[v]
                    if there < 0.0 and (offered_by[v] != s or there < label[v]):
                        offered_by[v], label[v], parent[v], parent_edge[v] = s, there, u, edge[a]
                        heappush(heap, (there, v))
                elif t != s:
                    there += label[v]
                    lowest[s] = min(lowest[s], there)
                    if there < -EPSILON:
                        i = 0
                        while i < len(contacts) and contacts[i][0] != t:
                            i += 1
                        if i == len(contacts) and i < most:
                            contacts.append((t, there, u, a))
                        elif i < len(contacts) and there < contacts[i][1]:
                            contacts[i] = (t, there, u, a)

        for _, _, u, a in contacts:
            v = head[a]
            # All who call at a hub would find only its owner, so join them in threes
            # instead. A triangle, unlike a chain, leaves their rewards no room to swing.
            paired, call = 0, last_call[v]
            while call >= 0 and parent_edge[v] >= 0:
                w, b, call = calls[call]
                through = length[edge[a]] + passing[v] + length[edge[b]]
                if label[u] + through + label[w] < -EPSILON:
                    found.edge.append(edge[b])
                    found.node.append(v)
                    _close(moats, found, u, edge[a], w, -1)
                    paired += 1
            if paired == 0 or start[v + 1] - start[v] < HUB_DEGREE:
                _close(moats, found, u, edge[a], v, -1)
            calls.append((u, a, last_call[v] if paired == 1 else -1))
            last_call[v] = len(calls) - 1 if paired < 2 else -1

    at_tolls = _meet_at_tolls(graph, moats, found) if len(graph.toll_terminal) > 0 else 0.0
    return (
        np.array(found.ends, np.int64),
        np.array(found.centre, np.int64),
        np.array(found.start, np.int64),
        np.array(found.edge, np.int64),
        np.array(found.node, np.int64),
        at_tolls,
    )


@helper
def _close(moats: _Moats, found: _Found, u: int, e: int, v: int, centre: int) -> None:
    """Finish a path with edge ``e`` and the ways home from ``u`` and ``v``."""
    found.edge.append(e)
    found.node.append(-1)
    for end in (u, v):
        found.ends.append(moats.owner[end])
        at = end
        while moats.parent_edge[at] >= 0:
            found.edge.append(moats.parent_edge[at])
            found.node.append(at)
            at = moats.parent[at]
    found.ends.append(-1)
    found.centre.append(centre)
    found.start.append(len(found.edge))


@helper
def _meeting_toll(graph: PricedGraph, v: int, terminal: int) -> float:
    toll = 0.0
    for i in range(graph.toll_start[v], graph.toll_start[v + 1]):
        if graph.toll_terminal[i] == terminal:
            toll = graph.toll_meeting[i]
    return toll


@helper
def _pair_callers(
    graph: PricedGraph, moats: _Moats, found: _Found, centre: int
) -> tuple[float, int]:
    """Join the moats next to a centre, many at a time; return the lowest label and its arc."""
    head, edge, owner = graph.head, graph.edge, moats.owner
    callers = [(0.0, 0)][:0]
    for a in range(graph.start[centre], graph.start[centre + 1]):
        s = owner[head[a]]
        if s >= 0:
            arrival = moats.label[head[a]] + graph.length[edge[a]]
            heappush(callers, (arrival + _meeting_toll(graph, centre, s), a))
    ranked = [heappop(callers) for _ in range(len(callers))]
    for i in range(1, len(ranked)):
        here, a = ranked[i]
        # The next two lower labels, or failing those the highest one that still gains.
        paired = 0
        for j in range(i - 1, -1, -1):
            there, b = ranked[j]
            if paired == 2 or here + ranked[0][0] >= -EPSILON:
                break
            if here + there < -EPSILON and owner[head[a]] != owner[head[b]]:
                found.edge.append(edge[b])
                found.node.append(-1)
                _close(moats, found, head[a], edge[a], head[b], centre)
                paired += 1
    return ranked[0] if len(ranked) > 0 else (0.0, -1)


@helper
def _meet_at_tolls(graph: PricedGraph, moats: _Moats, found: _Found) -> float:
    """Add improving paths whose centre is a tolled node, and return the lowest cost seen."""
    start, head, edge, terminal_index, length, passing = graph[:6]
    owner, label = moats.owner, moats.label
    visited_from = filled(len(owner), -1)
    lowest = 0.0
    for centre in range(len(owner)):
        if passing[centre] == 0.0:
            continue
        # If any two terminals gain by meeting here, the one with the lowest label does.
        best, first = _pair_callers(graph, moats, found, centre)
        if best >= 0.0:
            continue
        s = owner[head[first]]
        if owner[centre] == s and _meeting_toll(graph, centre, s) == passing[centre]:
            continue  # Meeting costs s as much as passing, which its moat has tried.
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
                        _close(moats, found, head[first], edge[first], v, centre)
                        heap.clear()
                        break
                # Within a moat, any other terminal with a lower label would have touched it.
                rest = passing[v] - label[v] if owner[v] >= 0 else 0.0
                if there + rest < 0.0 and terminal_index[v] < 0:
                    trail.append((v, edge[a], entry))
                    heappush(heap, (there + passing[v], len(trail) - 1))
    return lowest
