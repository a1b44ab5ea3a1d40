"""Successive shortest augmenting paths, and the two kernels that are built on them.

All work arrays are cleaned through lists of what was touched, so the time for one
terminal depends on its surroundings and not on the size of the graph.
"""

from __future__ import annotations

import math
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from ..instance import NONE, TOLERANCE, Floats, Ints
from ..jit import by_reference, filled, float_list, helper, int_list, keep_alive, kernel

UNLISTED = -2
GAVE_UP = -2
# A demand above this is met by capacity scaling: wide paths first. That bounds the number of
# paths where capacities differ, and gives up on the flow being a cheapest one.
LARGEST_UNSCALED = 32
# Each retry of a search that grew too large charges this many times more for a hop.
CHARGE_GROWTH = 8.0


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


class Sent(NamedTuple):
    """Flow i has the given ``value``, on ``size[i]`` of the arcs that follow those before it."""

    value: Floats
    is_cheapest: Ints
    size: Ints
    arc: Ints
    amount: Floats


class _Work(NamedTuple):
    """`_clear` brings the flow, the potentials and their lists back to how they began."""

    flow: Floats
    distance: Floats
    potential: Floats  # Never positive.
    via: Ints  # The arc that reached a node, or its complement if it was taken backwards.
    first_in: Ints  # With next_in, each node's linked list of the arcs in ``used``.
    next_in: Ints
    used: list[int]  # The arcs that have carried flow.
    lowered: list[int]  # The nodes whose potential is not 0.
    reached: list[int]  # The nodes of the last search.
    settled: Ints  # One cell: the nodes settled so far.


@helper
def _new_work(graph: Digraph) -> _Work:
    nodes, arcs = len(graph.sink), len(graph.head)
    return _Work(
        filled(arcs, 0.0),
        filled(nodes, math.inf),
        filled(nodes, 0.0),
        filled(nodes, 0),
        filled(nodes, NONE),
        filled(arcs, UNLISTED),
        int_list(),
        int_list(),
        int_list(),
        filled(1, 0),
    )


@helper
def _shortest_path(
    graph: Digraph, work: _Work, terminal: int, width: float, charge: float, effort: int
) -> tuple[int, float]:
    """Dijkstra's algorithm on the residual arcs of at least ``width``, with ``charge`` per hop.

    Returns the sink that it reached, NONE, or GAVE_UP after settling ``effort`` nodes; and how
    far it came. On success the potentials keep the reduced costs from going negative.
    """
    distance, potential, flow = work.distance, work.potential, work.flow
    source = graph.source[terminal]
    best, target, settled, here = math.inf, NONE, 0, 0.0
    distance[source] = 0.0
    reached, heap = work.reached, [(0.0, source)]
    reached.clear()
    reached.append(source)
    while len(heap) > 0 and heap[0][0] < best:
        here, p = heappop(heap)
        if here > distance[p]:
            continue
        settled += 1
        if settled > effort:
            target = GAVE_UP
            break
        base, a = here + potential[p], work.first_in[p]
        while a != NONE:
            q = graph.tail[a]
            there = max(here, base - charge - graph.cost[a] - potential[q])
            if flow[a] >= width and there < distance[q]:
                reached.append(q)
                distance[q], work.via[q] = there, ~a
                heappush(heap, (there, q))
            a = work.next_in[a]
        for a in range(graph.start[p], graph.start[p + 1]):
            # Potentials are never positive, so no later arc can beat the best path.
            if base + charge + graph.cost[a] >= best:
                break
            q = graph.head[a]
            there = max(here, base + charge + graph.cost[a] - potential[q])
            if there < distance[q] and graph.capacity[graph.edge[a]] - flow[a] >= width:
                if graph.sink[q] == NONE:
                    reached.append(q)
                    distance[q], work.via[q] = there, a
                    heappush(heap, (there, q))
                elif graph.sink[q] != terminal:
                    best, target, work.via[q] = there, q, a
    work.settled[0] += settled
    for p in reached:
        if target >= 0 and distance[p] < best:
            if potential[p] == 0.0:
                work.lowered.append(p)
            potential[p] += distance[p] - best
        distance[p] = math.inf
    return target, here


@helper
def _augment(graph: Digraph, work: _Work, source: int, target: int, amount: float) -> float:
    """Send up to ``amount`` along the path that was just found, and return how much."""
    p = target
    while p != source:
        a = work.via[p]
        room = graph.capacity[graph.edge[a]] - work.flow[a] if a >= 0 else work.flow[~a]
        amount, p = min(amount, room), graph.tail[a] if a >= 0 else graph.head[~a]
    p = target
    while p != source:
        a = work.via[p]
        if a < 0:
            work.flow[~a] -= amount
            p = graph.head[~a]
        else:
            if work.next_in[a] == UNLISTED:
                work.next_in[a], work.first_in[p] = work.first_in[p], a
                work.used.append(a)
            work.flow[a] += amount
            p = graph.tail[a]
    return amount


@helper
def _send(
    graph: Digraph, work: _Work, terminal: int, demand: float, effort: int
) -> tuple[float, bool]:
    """Send as much of ``demand`` as will go. Returns the value, and whether it is a cheapest flow.

    Where access links are dear and the core is cheap, a search by cost would cover the core.
    One that outgrows ``effort`` starts again with a charge on every hop.
    """
    source, widest = graph.source[terminal], 0.0
    for a in range(
        graph.start[source], graph.start[source + 1] if demand > LARGEST_UNSCALED else 0
    ):
        widest = max(widest, min(graph.capacity[graph.edge[a]], demand, 2.0**62))
    value, charge, width = 0.0, 0.0, max(widest, TOLERANCE)
    while value < demand - TOLERANCE:
        target, came = _shortest_path(graph, work, terminal, width, charge, effort)
        if target >= 0:
            value += _augment(graph, work, source, target, demand - value)
        elif target == GAVE_UP:
            charge, effort = max(CHARGE_GROWTH * charge, came, 2.0**-60), 2 * effort
        elif width > TOLERANCE:
            width = width / 2 if width > 2 else TOLERANCE
        else:
            break
    return value, charge == 0 and widest <= 1


@helper
def _clear(graph: Digraph, work: _Work) -> None:
    for a in work.used:
        work.flow[a], work.next_in[a], work.first_in[graph.head[a]] = 0.0, UNLISTED, NONE
    for p in work.lowered:
        work.potential[p] = 0.0
    work.used.clear()
    work.lowered.clear()


@kernel
def send_each(
    graph: Digraph, demand: Floats, side: Ints, first: int, effort: int, most: int
) -> tuple[Floats, Ints, Ints, Ints, Floats]:
    """`Sent` for the terminals from ``first`` on, until ``most`` nodes are settled.

    A terminal that falls short writes its number into ``side``, at the nodes within its nearest
    minimum cut.
    """
    work = _new_work(graph)
    graph_, work_ = by_reference(graph), by_reference(work)
    values, cheapest, sizes, arcs, amounts = (
        float_list(),
        int_list(),
        int_list(),
        int_list(),
        float_list(),
    )
    for terminal in range(first, len(demand)):
        value, is_cheapest = _send(graph_, work_, terminal, demand[terminal], effort)
        if value < demand[terminal] - TOLERANCE:
            for p in work.reached:
                side[p] = terminal
        before = len(arcs)
        for a in work.used:
            if work.flow[a] > TOLERANCE:
                arcs.append(a)
                amounts.append(work.flow[a])
        _clear(graph_, work_)
        values.append(value)
        cheapest.append(int(is_cheapest))
        sizes.append(len(arcs) - before)
        if work.settled[0] > most:
            break
    keep_alive(work)
    return (
        np.array(values, np.float64),
        np.array(cheapest, np.int64),
        np.array(sizes, np.int64),
        np.array(arcs, np.int64),
        np.array(amounts, np.float64),
    )


@kernel
def lower_each(graph: Digraph, demand: Floats, edges: Ints, most: int) -> None:
    """Lower the capacity of each of ``edges`` in turn as far as the demands allow.

    Stops early once ``most`` nodes are settled.
    """
    work = _new_work(graph)
    graph_, work_ = by_reference(graph), by_reference(work)
    capacity, effort = graph.capacity, len(graph.head) + len(graph.sink)
    # Per edge, a linked list of (terminal, version of its flow, next entry). The flow of each
    # terminal's present version fits the capacities, so only an edge's users can miss it.
    first_user = filled(len(capacity), NONE)
    users = [(0, 0, 0)]
    version = filled(len(demand), 0)
    outdated = list(range(len(demand)))
    for e in edges:
        for terminal in outdated:
            version[terminal] += 1
            _send(graph_, work_, terminal, demand[terminal], effort)
            for a in work.used:
                if work.flow[a] > TOLERANCE:
                    users.append((terminal, version[terminal], first_user[graph.edge[a]]))
                    first_user[graph.edge[a]] = len(users) - 1
            _clear(graph_, work_)
        outdated.clear()
        if work.settled[0] > most:
            break
        # Every cut through e grows with it one for one, so e needs the largest deficit.
        before, needed = capacity[e], 0.0
        capacity[e] = 0.0
        entry = first_user[e]
        while entry != NONE and needed < before - TOLERANCE:
            terminal, seen, entry = users[entry]
            if seen == version[terminal]:
                outdated.append(terminal)
                value, _ = _send(graph_, work_, terminal, demand[terminal], effort)
                _clear(graph_, work_)
                needed = max(needed, demand[terminal] - value)
        if needed >= before - TOLERANCE:
            capacity[e] = before
            outdated.clear()
        elif needed > TOLERANCE:
            capacity[e] = needed
    keep_alive(work)
