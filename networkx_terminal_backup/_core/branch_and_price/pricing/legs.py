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

from typing import NamedTuple

import numpy as np

from ...base.arrays import INFINITY, NONE, Floats, Ints, float_view, floats, int_view, ints
from ...base.containers import Clock, FloatHeap, FloatList, IntList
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


class Labels:
    """The legs of one terminal as they arrive. A ``rival`` came to the same node just before."""

    def __init__(self, nodes: int, sets: IntList) -> None:
        self.value, self.odd, self.node = FloatList(), IntList(), IntList()
        self.parent, self.edge, self.heap = IntList(), IntList(), FloatHeap()
        self._rival, self._newest = IntList(), ints(nodes, NONE)
        self._sets, self.cut_dual = sets, floats(0, 0.0)

    def add(self, value: float, odd: int, node: int, parent: int, edge: int) -> None:
        if not self.is_dominated(value, odd, node, NONE):
            self.heap.add(value, self.node.size)
            self._rival.append(self._newest[node])
            self._newest[node] = self.node.size
            self.value.append(value)
            self.odd.append(odd)
            self.node.append(node)
            self.parent.append(parent)
            self.edge.append(edge)

    def is_dominated(self, value: float, odd: int, node: int, older: int) -> bool:
        """Whether a rival newer than ``older`` is no worse, even if it pays for its extra cuts."""
        rival = self._newest[node]
        while rival > older:
            worst = self.value.item[rival]
            if worst <= value and worst + self._extra(self.odd.item[rival], odd) <= value:
                return True
            rival = self._rival.item[rival]
        return False

    def _extra(self, one: int, other: int) -> float:
        """The duals of the cuts that are in one set and not in the other."""
        sets, total, j = self._sets, 0.0, other + 1
        end = j + sets.item[other]
        for i in range(one + 1, one + 1 + (sets.item[one] if one != other else 0)):
            while j < end and sets.item[j] < sets.item[i]:
                j += 1
            if j == end or sets.item[j] != sets.item[i]:
                total += self.cut_dual[sets.item[i]]
        return total

    def clear(self) -> None:
        while self.node.size:
            self._newest[self.node.pop()] = NONE
        self.value.size = self.odd.size = self.parent.size = self.edge.size = self._rival.size = 0


class LegFinder:
    """`Legs` while they grow. One is extended while its value is below its node's ``horizon``."""

    def __init__(self, nodes: int, clock: Clock) -> None:
        self.terminal, self._node, self._parent = IntList(), IntList(), IntList()
        self._edge, self._odd, self._discounted = IntList(), IntList(), IntList()
        self._value, self._onward, self.sets = FloatList(), FloatList(), IntList()
        self._labels, self._clock = Labels(nodes, self.sets), clock

    def begin(self, graph: PricedGraph, horizon: Floats) -> None:
        """Forget all legs. The lists keep their memory, which is dear to get."""
        self._start, self._neighbour = int_view(graph.start), int_view(graph.neighbour)
        self._incident, self._home = int_view(graph.incident), int_view(graph.terminals)
        self._terminal_index = int_view(graph.terminal_index)
        self._length, self._passing = float_view(graph.length), float_view(graph.passing)
        self._terminal_dual = float_view(graph.terminal_dual)
        self._cut_dual, self._mark_dual = float_view(graph.cut_dual), float_view(graph.mark_dual)
        self._mark_start, self._mark_cut = int_view(graph.mark_start), int_view(graph.mark_cut)
        self._mark_terminal = int_view(graph.mark_terminal)
        self._horizon, self._labels.cut_dual = float_view(horizon), self._cut_dual
        self.terminal.size = self._node.size = self._parent.size = self._edge.size = 0
        self._odd.size = self._discounted.size = self._value.size = self._onward.size = 0
        self.sets.size = 0

    def legs(self) -> Legs:
        """Views, which hold until the next `begin`."""
        parts: list[object] = [self.terminal.item, self._node.item, self._parent.item]
        parts += [self._edge.item, self._odd.item, self._discounted.item]
        parts += [self._value.item, self._onward.item]
        views = [np.asarray(part)[: self.terminal.size] for part in parts]
        return Legs._make([*views, np.asarray(self.sets.item)])

    def grow(self, t: int, allowance: int) -> None:
        """Add one terminal's legs, within ``allowance`` arcs. O(arcs (log arcs + rivals))."""
        labels = self._labels
        self._set_out(t)
        while labels.heap.size:
            label = labels.heap.pop()
            u, value, odd = (
                labels.node.item[label],
                labels.value.item[label],
                labels.odd.item[label],
            )
            if labels.is_dominated(value, odd, u, label):
                continue
            self._record(t, label)
            value, odd = self._use(len(self._length) + u, NONE, value, odd)
            degree, is_inner = self._start[u + 1] - self._start[u], self._terminal_index[u] == NONE
            if u == self._home[t] or (
                is_inner and value < self._horizon[u] and allowance >= degree
            ):
                allowance -= degree
                self._extend(t, label, value, odd)
                value = INFINITY
            self._onward.append(value if is_inner else INFINITY)
        labels.clear()

    def _set_out(self, t: int) -> None:
        """The leg without edges."""
        place = len(self._length) + len(self._passing) + t
        value, odd = -self._terminal_dual[t], self.sets.size
        self.sets.append(self._mark_start[place + 1] - self._mark_start[place])
        for i in range(self._mark_start[place], self._mark_start[place + 1]):
            self.sets.append(self._mark_cut[i])
            value -= self._cut_dual[self._mark_cut[i]]
        self._labels.add(value, odd, self._home[t], NONE, NONE)

    def _record(self, t: int, label: int) -> None:
        labels, discounted = self._labels, 0
        place = len(self._length) + labels.node.item[label]
        value, odd = self._use(place, t, labels.value.item[label], labels.odd.item[label])
        for i in range(self._mark_start[place], self._mark_start[place + 1]):
            if self._mark_terminal[i] != t:
                discounted = 1
                break
        self.terminal.append(t)
        self._node.append(labels.node.item[label])
        self._parent.append(labels.parent.item[label])
        self._edge.append(labels.edge.item[label])
        self._odd.append(odd)
        self._discounted.append(discounted)
        self._value.append(value)

    def _extend(self, t: int, label: int, value: float, odd: int) -> None:
        u, leg = self._labels.node.item[label], self.terminal.size - 1
        self._clock.tick(2 * (self._start[u + 1] - self._start[u]))
        for a in range(self._start[u], self._start[u + 1]):
            v, e = self._neighbour[a], self._incident[a]
            if v != self._home[t] and e != self._labels.edge.item[label]:
                there, odd_there = self._use(e, NONE, value + self._length[e], odd)
                self._labels.add(there, odd_there, v, leg, e)

    def _use(self, place: int, t: int, value: float, odd: int) -> tuple[float, int]:
        """A leg after it has used the ports and teeth at a place: those of ``t``, or all."""
        for i in range(self._mark_start[place], self._mark_start[place + 1]):
            if t == NONE or self._mark_terminal[i] == t:
                cut = self._mark_cut[i]
                value += self._mark_dual[i]
                if cut != NO_CUT:
                    before = self.sets.item[odd]
                    odd = self._toggled(odd, cut)
                    if self.sets.item[odd] < before:
                        value += self._cut_dual[cut]
        return value, odd

    def _toggled(self, old: int, cut: int) -> int:
        """A new set: ``old`` without ``cut`` if it was a member, and with it if not."""
        sets, is_placed = self.sets, False
        new = sets.size
        sets.append(0)
        for i in range(old + 1, old + 1 + sets.item[old]):
            member = sets.item[i]
            if not is_placed and member > cut:
                sets.append(cut)
            is_placed = is_placed or member >= cut
            if member != cut:
                sets.append(member)
        if not is_placed:
            sets.append(cut)
        sets.item[new] = sets.size - new - 1
        return new

    def arrivals(self, nodes: Ints, values: Floats, floor: float) -> Floats:
        """The least value with which a walk from one of ``nodes`` gets to each node.

        A walk starts with the given value, ignores cuts, and goes on while it is below ``floor``.
        Started from the discounted legs, this is minus the horizon.
        """
        arrival, heap = floats(len(self._passing), INFINITY), FloatHeap()
        origin, first = int_view(nodes), float_view(values)
        for i in range(len(origin)):
            heap.add(first[i], ~origin[i])
        while heap.size:
            value = heap.least()
            u = heap.pop()
            if u < 0:
                u = ~u
            elif value > arrival[u] or self._terminal_index[u] != NONE:
                continue
            else:
                value += self._passing[u]
            for a in range(self._start[u], self._start[u + 1] if value < floor else 0):
                v, there = self._neighbour[a], value + self._length[self._incident[a]]
                if there < arrival[v]:
                    arrival[v] = there
                    heap.add(there, v)
        return np.asarray(arrival, np.float64)
