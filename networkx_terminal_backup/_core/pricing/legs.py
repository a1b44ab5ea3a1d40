"""Label setting: each terminal's cheapest legs under given duals.

A leg is a walk from a terminal. Its *value* is its reduced cost as if it were a piece with
one end, and its *odd cuts* are those in which its count is odd. Since halving and rounding up
gains a half for each odd count, and two odd counts make an even one::

    reduced cost of a piece  =  the values of its legs
                                +  z(C) for each cut C that is odd in two or three of them

A value starts at minus the duals of the terminal and of its cuts, and never falls along the
leg: a tooth of an odd cut costs z and makes the cut even, and any other tooth makes its cut
odd for free. So Dijkstra's order applies, except that a node keeps every leg that no other
dominates.

Only legs of negative value are *extended*. That is enough:

- Follow a path of negative reduced cost from one end to the first node from which its leg is
  not extended. The rest of the path has a negative value, so the other end's leg gets there.
- This moves the centre, which is harmless unless meeting there is cheaper than passing. So a
  leg is also extended while it is below the *horizon*, where it could still meet such a leg.
- Once no path is negative, no two legs of a star are. A negative star then has only negative
  legs.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from ..instance import NONE, Floats, Ints
from ..jit import by_reference, empty_list_like, filled, float_list, helper, int_list, kernel
from .graph import NO_CUT, PricedGraph


class Legs(NamedTuple):
    """One entry for each leg; its last step takes ``edge`` from the leg ``parent``.

    ``value`` and the odd cuts are those of ending at ``node``. The cuts are a set in ``sets``,
    which holds each set's size and then its members in order. ``onward`` is the value after
    passing the node, if the leg could be extended and was not, and otherwise infinite.
    """

    terminal: Ints
    node: Ints
    parent: Ints
    edge: Ints
    odd: Ints
    discounted: Ints  # 1 where meeting is cheaper than passing.
    value: Floats
    onward: Floats
    sets: Ints

    def joined(self, other: Legs) -> Legs:
        parent = np.where(other.parent == NONE, NONE, other.parent + len(self.node))
        other = other._replace(parent=parent, odd=other.odd + len(self.sets))
        return Legs._make(map(np.concatenate, zip(self, other, strict=True)))


class _Label(NamedTuple):
    """A leg as it arrives. ``rival`` is the label that came to the same node before it."""

    value: float
    odd: int
    node: int
    parent: int
    edge: int
    rival: int


class _Found(NamedTuple):
    """`Legs` while they grow."""

    terminal: list[int]
    node: list[int]
    parent: list[int]
    edge: list[int]
    odd: list[int]
    discounted: list[int]
    value: list[float]
    onward: list[float]
    sets: list[int]


@kernel
def grow_legs(
    graph: PricedGraph, terminals: Ints, horizon: Floats, allowance: Ints, work: int
) -> tuple[tuple[Ints | Floats, ...], int]:
    """The `Legs` of ``terminals``, and how many of these were dealt with within ``work``.

    A leg is extended while its value is below the ``horizon`` of its node, but no
    terminal scans more arcs than its ``allowance``.
    """
    found = _Found(
        int_list(),
        int_list(),
        int_list(),
        int_list(),
        int_list(),
        int_list(),
        float_list(),
        float_list(),
        int_list(),
    )
    newest = filled(len(horizon), NONE)
    done = 0
    while done < len(terminals) and len(found.node) + len(found.sets) < work:
        t = terminals[done]
        _grow(by_reference(graph), by_reference(found), t, horizon, newest, allowance[t])
        done += 1
    legs = (
        np.array(found.terminal, np.int64),
        np.array(found.node, np.int64),
        np.array(found.parent, np.int64),
        np.array(found.edge, np.int64),
        np.array(found.odd, np.int64),
        np.array(found.discounted, np.int64),
        np.array(found.value, np.float64),
        np.array(found.onward, np.float64),
        np.array(found.sets, np.int64),
    )
    return legs, done


@helper
def _grow(
    graph: PricedGraph,
    found: _Found,
    t: int,
    horizon: Floats,
    newest: Ints,
    allowance: int,
) -> None:
    """Append the legs of one terminal. ``newest`` is each node's last label, or NONE."""
    root, sets, edges = graph.terminals[t], found.sets, len(graph.length)
    value, odd = _at_home(graph, sets, t)
    labels = empty_list_like(_Label(0.0, 0, 0, 0, 0, 0))
    labels.append(_Label(value, odd, root, NONE, NONE, NONE))
    newest[root] = 0
    heap = [(value, 0)]
    while len(heap) > 0:
        _, index = heappop(heap)
        label = labels[index]
        u = label.node
        if _is_dominated(graph.cut_dual, sets, labels, newest[u], index, label.value, label.odd):
            continue
        meeting, meeting_odd = _use(graph, sets, edges + u, t, label.value, label.odd)
        onward, odd = _use(graph, sets, edges + u, NONE, label.value, label.odd)
        degree = graph.start[u + 1] - graph.start[u]
        may_extend = graph.terminal_index[u] == NONE and onward < horizon[u]
        extended = u == root or (may_extend and allowance >= degree)
        leg = len(found.node)
        found.terminal.append(t)
        found.node.append(u)
        found.parent.append(label.parent)
        found.edge.append(label.edge)
        found.odd.append(meeting_odd)
        found.discounted.append(int(_has_foreign_port(graph, edges + u, t)))
        found.value.append(meeting)
        found.onward.append(np.inf if extended or graph.terminal_index[u] != NONE else onward)
        if not extended:
            continue

        allowance -= degree
        for a in range(graph.start[u], graph.start[u + 1]):
            v, e = graph.neighbour[a], graph.incident[a]
            if v != root and e != label.edge:
                there, odd_there = _use(graph, sets, e, NONE, onward + graph.length[e], odd)
                rival = newest[v]
                if not _is_dominated(graph.cut_dual, sets, labels, rival, NONE, there, odd_there):
                    newest[v] = len(labels)
                    heappush(heap, (there, len(labels)))
                    labels.append(_Label(there, odd_there, v, leg, e, rival))
    for label in labels:
        newest[label.node] = NONE


@helper
def _at_home(graph: PricedGraph, sets: list[int], t: int) -> tuple[float, int]:
    """The value and the odd cuts of the leg without edges."""
    place = len(graph.length) + len(graph.passing) + t
    value, odd = -graph.terminal_dual[t], len(sets)
    sets.append(graph.mark_start[place + 1] - graph.mark_start[place])
    for i in range(graph.mark_start[place], graph.mark_start[place + 1]):
        sets.append(graph.mark_cut[i])
        value -= graph.cut_dual[graph.mark_cut[i]]
    return value, odd


@helper
def _use(
    graph: PricedGraph, sets: list[int], place: int, owner: int, value: float, odd: int
) -> tuple[float, int]:
    """A leg after it has used the ports and teeth at a place: those of ``owner``, or all."""
    for i in range(graph.mark_start[place], graph.mark_start[place + 1]):
        if owner == NONE or graph.mark_owner[i] == owner:
            cut = graph.mark_cut[i]
            value += graph.mark_dual[i]
            if cut != NO_CUT:
                before, odd = sets[odd], _toggled(sets, odd, cut)
                if sets[odd] < before:
                    value += graph.cut_dual[cut]
    return value, odd


@helper
def _has_foreign_port(graph: PricedGraph, place: int, t: int) -> bool:
    for i in range(graph.mark_start[place], graph.mark_start[place + 1]):
        if graph.mark_owner[i] != t:
            return True
    return False


@helper
def _toggled(sets: list[int], old: int, cut: int) -> int:
    """A new set: ``old`` without ``cut`` if it was a member, and with it if not."""
    new, placed = len(sets), False
    sets.append(0)
    for i in range(old + 1, old + 1 + sets[old]):
        if not placed and sets[i] > cut:
            sets.append(cut)
        placed = placed or sets[i] >= cut
        if sets[i] != cut:
            sets.append(sets[i])
    if not placed:
        sets.append(cut)
    sets[new] = len(sets) - new - 1
    return new


@helper
def _is_dominated(
    cut_dual: Floats,
    sets: list[int],
    labels: list[_Label],
    rival: int,
    older: int,
    value: float,
    odd: int,
) -> bool:
    """Whether a rival newer than ``older`` is no worse, even if it pays for its extra cuts."""
    while rival > older:
        label = labels[rival]
        worst, j, rival = label.value, odd + 1, label.rival
        if label.odd != odd and worst <= value:
            for i in range(label.odd + 1, label.odd + 1 + sets[label.odd]):
                while j <= odd + sets[odd] and sets[j] < sets[i]:
                    j += 1
                if j > odd + sets[odd] or sets[j] != sets[i]:
                    worst += cut_dual[sets[i]]
        if worst <= value:
            return True
    return False


@kernel
def arrivals(graph: PricedGraph, nodes: Ints, values: Floats, floor: float) -> Floats:
    """The least value with which a walk from one of ``nodes`` gets to each node.

    A walk starts with the given value, ignores cuts, and goes on while it is below ``floor``.
    Started from the discounted legs, this is minus the horizon.
    """
    arrival = np.full(len(graph.passing), np.inf)
    heap = empty_list_like((0.0, 0, 0))
    for i in range(len(nodes)):
        heappush(heap, (values[i], nodes[i], 1))
    while len(heap) > 0:
        value, u, is_start = heappop(heap)
        if not is_start:
            if value > arrival[u] or graph.terminal_index[u] >= 0:
                continue
            value += graph.passing[u]
        if value < floor:
            for a in range(graph.start[u], graph.start[u + 1]):
                v, there = graph.neighbour[a], value + graph.length[graph.incident[a]]
                if there < arrival[v]:
                    arrival[v] = there
                    heappush(heap, (there, v, 0))
    return arrival
