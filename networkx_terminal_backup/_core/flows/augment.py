"""Successive shortest augmenting paths, and the two kernels that are built on them.

All work arrays are cleaned through lists of what was touched, so the time for one
terminal depends on its surroundings and not on the size of the graph.
"""

from __future__ import annotations

import math
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from ..instance import TOLERANCE, Floats, Ints
from ..jit import filled, helper, kernel

GAVE_UP = -1.0


class Digraph(NamedTuple):
    """Arcs grouped by tail, cheapest first. ``capacity`` is per edge, ``cost`` per arc.

    Terminal i sends from ``source[i]`` and receives at the node where ``sink`` is i.
    """

    start: Ints
    tail: Ints
    head: Ints
    edge: Ints
    cost: Floats
    capacity: Floats
    source: Ints
    sink: Ints


class _Work(NamedTuple):
    flow: Floats
    distance: Floats
    potential: Floats
    via: Ints  # The arc that reached a node, or its complement if it was taken backwards.
    first_in: Ints  # With next_in, each node's linked list of arcs that have carried flow.
    next_in: Ints
    steps: Ints  # One cell: the nodes settled so far.


@helper
def _new_work(graph: Digraph) -> _Work:
    nodes, arcs = len(graph.sink), len(graph.head)
    return _Work(
        filled(arcs, 0.0),
        filled(nodes, math.inf),
        filled(nodes, 0.0),
        filled(nodes, 0),
        filled(nodes, -1),
        filled(arcs, -2),
        filled(1, 0),
    )


@helper
def _send(
    graph: Digraph, work: _Work, terminal: int, demand: float, effort: int
) -> tuple[float, list[tuple[int, float]]]:
    """A cheapest flow of up to ``demand``: its value, and its arcs with their amounts.

    The value is GAVE_UP if one search would settle more than ``effort`` nodes.
    """
    start, tail, head, edge, cost, capacity, sources, sink = graph
    flow, distance, potential, via, first_in, next_in, steps = work
    source = sources[terminal]
    value = 0.0
    used = []
    lowered = []
    while value < demand - TOLERANCE:
        best, target, settled = math.inf, -1, 0
        distance[source] = 0.0
        reached = [source]
        heap = [(0.0, source)]
        while len(heap) > 0 and settled <= effort:
            here, p = heappop(heap)
            if here >= best:
                break
            if here > distance[p]:
                continue
            settled += 1
            base = here + potential[p]
            a = first_in[p]
            while a >= 0:
                q = tail[a]
                there = max(here, base - cost[a] - potential[q])
                if flow[a] > TOLERANCE and there < distance[q]:
                    reached.append(q)
                    distance[q], via[q] = there, ~a
                    heappush(heap, (there, q))
                a = next_in[a]
            for a in range(start[p], start[p + 1]):
                # Potentials are never positive, so no later arc can beat the best path.
                if base + cost[a] >= best:
                    break
                q = head[a]
                there = max(here, base + cost[a] - potential[q])
                if there < distance[q] and capacity[edge[a]] - flow[a] > TOLERANCE:
                    if sink[q] < 0:
                        reached.append(q)
                        distance[q], via[q] = there, a
                        heappush(heap, (there, q))
                    elif sink[q] != terminal:
                        best, target, via[q] = there, q, a
        steps[0] += settled
        for p in reached:
            if target >= 0 and distance[p] < best:
                if potential[p] == 0.0:
                    lowered.append(p)
                potential[p] += distance[p] - best
            distance[p] = math.inf
        if settled > effort:
            value = GAVE_UP
            break
        if target < 0:
            break

        amount, p = demand - value, target
        while p != source:
            a = via[p]
            amount = min(amount, capacity[edge[a]] - flow[a] if a >= 0 else flow[~a])
            p = tail[a] if a >= 0 else head[~a]
        value += amount
        p = target
        while p != source:
            a = via[p]
            if a < 0:
                flow[~a] -= amount
                p = head[~a]
            else:
                if next_in[a] == -2:
                    next_in[a], first_in[p] = first_in[p], a
                    used.append(a)
                flow[a] += amount
                p = tail[a]

    arcs = []
    for a in used:
        if flow[a] > TOLERANCE and value != GAVE_UP:
            arcs.append((a, flow[a]))
        flow[a], next_in[a], first_in[head[a]] = 0.0, -2, -1
    for p in lowered:
        potential[p] = 0.0
    return value, arcs


@kernel
def send_each(graph: Digraph, demand: Floats, effort: int) -> tuple[Floats, Ints, Ints, Floats]:
    """Each terminal's own flow: the values, then start, arc and amount as ragged data."""
    work = _new_work(graph)
    values = []
    start = [0]
    arcs = []
    amounts = []
    for terminal in range(len(demand)):
        value, carried = _send(graph, work, terminal, demand[terminal], effort)
        values.append(value)
        for a, amount in carried:
            arcs.append(a)
            amounts.append(amount)
        start.append(len(arcs))
    return (
        np.array(values, np.float64),
        np.array(start, np.int64),
        np.array(arcs, np.int64),
        np.array(amounts, np.float64),
    )


@kernel
def lower_each(graph: Digraph, demand: Floats, edges: Ints, effort: int) -> None:
    """Lower the capacity of each of ``edges`` in turn as far as the demands allow.

    Stops early once its searches have settled ``effort`` nodes in all.
    """
    capacity = graph.capacity
    work = _new_work(graph)
    unlimited = len(graph.head) + len(graph.sink)
    # Per edge, a linked list of (terminal, version of its flow, next entry).
    first_user = filled(len(capacity), -1)
    users = [(0, 0, 0)]
    version = filled(len(demand), 0)
    outdated = list(range(len(demand)))
    for e in edges:
        for terminal in outdated:
            version[terminal] += 1
            for a, _ in _send(graph, work, terminal, demand[terminal], unlimited)[1]:
                users.append((terminal, version[terminal], first_user[graph.edge[a]]))
                first_user[graph.edge[a]] = len(users) - 1
        outdated.clear()
        if work.steps[0] > effort:
            break
        # Every cut through e grows with it one for one, so e needs the largest deficit.
        before, needed = capacity[e], 0.0
        capacity[e] = 0.0
        entry = first_user[e]
        while entry >= 0 and needed < before - TOLERANCE:
            terminal, seen, entry = users[entry]
            if seen == version[terminal]:
                outdated.append(terminal)
                value = _send(graph, work, terminal, demand[terminal], unlimited)[0]
                needed = max(needed, demand[terminal] - value)
        if needed >= before - TOLERANCE:
            capacity[e] = before
            outdated.clear()
        elif needed > TOLERANCE:
            capacity[e] = needed
