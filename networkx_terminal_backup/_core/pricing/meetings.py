"""Join the legs that end at one node into paths and stars."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import starts
from ..control import Control, Unprovable
from ..instance import NONE, Bools, Floats, Instance, Ints
from ..jit import float_list, helper, int_list, kernel
from ..pieces.pieces import Pieces
from .graph import PricedGraph
from .legs import Legs

# Meetings to try between two looks at the clock, and to hold at once, at about 150 bytes each.
TRIES_PER_SLICE = 1_000_000
MOST_MEETINGS = 5_000_000


class Meetings(NamedTuple):
    """Meetings that include the cheapest of each pair and triple of terminals.

    A row of ``legs`` has three entries, the last NONE for a pair. ``cut_short`` marks the
    terminals that may have a negative meeting beyond the width.
    """

    legs: Ints
    reduced_cost: Floats
    cut_short: Bools
    tried: int


def find_meetings(
    graph: PricedGraph, legs: Legs, floor: float, width: int, control: Control
) -> Meetings:
    """The meetings below ``floor``. Each leg is tried with at most ``width`` at its node."""
    nodes = len(graph.passing)
    least = np.full(nodes, np.inf)
    np.minimum.at(least, legs.node, legs.value)
    hopeful = legs.value + least[legs.node] < floor
    hopeful &= np.bincount(legs.node[hopeful], minlength=nodes)[legs.node] > 1
    order = hopeful.nonzero()[0]
    order = order[np.lexsort((legs.value[order], legs.node[order]))]
    first = legs.node[order].searchsorted(legs.node[order])

    beyond = (np.arange(len(order)) > first + width).nonzero()[0]
    beyond = beyond[legs.value[order[first[beyond] + width]] + legs.value[order[beyond]] < floor]
    cut_short = np.bincount(legs.terminal[order[beyond]], minlength=len(graph.terminals)) > 0

    found, costs, done, tried = [np.zeros(0, np.int64)], [np.zeros(0)], 0, 0
    while done < len(order):
        control.check_time()
        more, cost, done, tries = _meet(graph, legs, order, first, done, floor, width)
        found, costs, tried = [*found, more], [*costs, cost], tried + tries
        if sum(map(len, costs)) > MOST_MEETINGS:
            raise Unprovable.too_many(MOST_MEETINGS, "paths and stars")
    return Meetings(np.concatenate(found).reshape(-1, 3), np.concatenate(costs), cut_short, tried)


class _Best(NamedTuple):
    """The cheapest meeting so far of each set of ends, at the position ``slot[ends]``."""

    slot: dict[tuple[int, int, int], int]
    legs: list[int]
    cost: list[float]


@kernel
def _meet(
    graph: PricedGraph, legs: Legs, order: Ints, first: Ints, k: int, floor: float, width: int
) -> tuple[Ints, Floats, int, int]:
    """Try the legs from ``order[k]`` on, each with those before it at its node.

    Those are ``order[first[k]:k]``, by rising value. Returns the meetings and their reduced
    costs, the next k, and the number of tries.
    """
    best = _Best({(NONE, NONE, NONE): NONE}, int_list(), float_list())
    value, terminal, odd, tried = legs.value, legs.terminal, legs.odd, 0
    while k < len(order) and tried < TRIES_PER_SLICE:
        c = order[k]
        host = graph.terminal_index[legs.node[c]]
        partners = _partners(value, order, first[k], k, floor, width)
        for j in partners:
            b = order[j]
            tried += 1
            if terminal[b] == terminal[c] or host not in (NONE, terminal[b], terminal[c]):
                continue
            path = value[b] + value[c] + _shared(graph.cut_dual, legs.sets, odd[b], odd[c])
            if path < floor:
                _keep(best, terminal, b, c, NONE, path)
            for i in partners:
                a = order[i]
                if i == j or host != NONE or value[c] >= floor or path + value[a] >= floor:
                    break
                tried += 1
                if terminal[a] != terminal[b] and terminal[a] != terminal[c]:
                    star = (
                        path + value[a] + _third(graph.cut_dual, legs.sets, odd[a], odd[b], odd[c])
                    )
                    if star < floor:
                        _keep(best, terminal, a, b, c, star)
        k += 1
    return np.array(best.legs, np.int64), np.array(best.cost, np.float64), k, tried


@helper
def _partners(value: Floats, order: Ints, first: int, k: int, floor: float, width: int) -> range:
    """The positions before k whose legs add up with its own to less than ``floor``.

    Of more than ``width``, an even spread that differs from leg to leg. If all who come to a
    hub took the best few, only those few could be served in a round.
    """
    low, high = first, k
    while low < high:
        middle = (low + high) // 2
        if value[order[middle]] + value[order[k]] < floor:
            low = middle + 1
        else:
            high = middle
    stride = max((low - first + width - 1) // width, 1)
    return range(first + (order[k] * 7919 + k) % stride, low, stride)


@helper
def _shared(cut_dual: Floats, sets: Ints, one: int, other: int) -> float:
    """The duals of the cuts in both sets."""
    total, j, end = 0.0, other + 1, other + 1 + sets[other]
    for i in range(one + 1, one + 1 + sets[one]):
        while j < end and sets[j] < sets[i]:
            j += 1
        if j < end and sets[j] == sets[i]:
            total += cut_dual[sets[i]]
    return total


@helper
def _third(cut_dual: Floats, sets: Ints, new: int, one: int, other: int) -> float:
    """The duals of the cuts in the ``new`` set that are in exactly one of the two others."""
    total, j, k = 0.0, one + 1, other + 1
    for i in range(new + 1, new + 1 + sets[new]):
        while j <= one + sets[one] and sets[j] < sets[i]:
            j += 1
        while k <= other + sets[other] and sets[k] < sets[i]:
            k += 1
        in_one = j <= one + sets[one] and sets[j] == sets[i]
        in_other = k <= other + sets[other] and sets[k] == sets[i]
        if in_one != in_other:
            total += cut_dual[sets[i]]
    return total


@helper
def _keep(best: _Best, terminal: Ints, a: int, b: int, c: int, cost: float) -> None:
    x, y, z = terminal[a], terminal[b], terminal[c] if c != NONE else NONE
    low, high = min(x, y, z), max(x, y, z)
    ends = (low, x + y + z - low - high, high)
    if ends not in best.slot:
        best.slot[ends] = len(best.cost)
        best.cost.append(np.inf)
        best.legs.extend((a, b, c))
    at = best.slot[ends]
    if cost < best.cost[at]:
        best.cost[at], best.legs[3 * at], best.legs[3 * at + 1], best.legs[3 * at + 2] = (
            cost,
            a,
            b,
            c,
        )


def ends_of(legs: Legs, meetings: Ints) -> Ints:
    return np.where(meetings != NONE, legs.terminal[meetings], NONE)


def trace(instance: Instance, graph: PricedGraph, legs: Legs, meetings: Ints) -> Pieces:
    """The pieces whose legs end at these meetings."""
    node = legs.node[meetings[:, 0]]
    inner = (instance.terminal_index[node] < 0) & instance.node_disjoint
    # Where a path pays the same either way, it passes the node and keeps its centre for later.
    place = node + instance.edge_count
    fixed = (meetings[:, 2] != NONE) | (graph.mark_start[place + 1] > graph.mark_start[place])
    lengths, edge, passed = _walk_home(legs, meetings.ravel())
    start = starts(lengths)[::3]
    passed[start[:-1][inner & ~fixed]] = node[inner & ~fixed]
    return Pieces(ends_of(legs, meetings), np.where(inner & fixed, node, NONE), start, edge, passed)


@kernel
def _walk_home(legs: Legs, chosen: Ints) -> tuple[Ints, Ints, Ints]:
    """For each chosen leg its number of steps, and for each step its edge and the node passed."""
    lengths, edges, nodes = int_list(), int_list(), int_list()
    for last in chosen:
        leg, before = last, len(edges)
        while leg != NONE and legs.parent[leg] != NONE:
            edges.append(legs.edge[leg])
            nodes.append(NONE if leg == last else legs.node[leg])
            leg = legs.parent[leg]
        lengths.append(len(edges) - before)
    return np.array(lengths, np.int64), np.array(edges, np.int64), np.array(nodes, np.int64)
