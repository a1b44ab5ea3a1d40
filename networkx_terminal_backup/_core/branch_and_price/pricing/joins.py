"""Try the legs at a node in pairs and triples, and follow the chosen ones home."""

from __future__ import annotations

from ...base.arrays import INFINITY, NONE, Ints, float_view, int_view
from ...base.containers import Clock, FloatList, IntList
from .graph import PricedGraph
from .legs import Legs


class Joiner:
    """Keeps the cheapest meeting below ``floor`` of each set of ends: its ``legs`` and ``cost``.

    ``order`` has the legs by node, and then by rising value.
    """

    def __init__(
        self, graph: PricedGraph, legs: Legs, order: Ints, floor: float, width: int, clock: Clock
    ) -> None:
        self._terminal, self._odd = int_view(legs.terminal), int_view(legs.odd)
        self._value, self._sets = float_view(legs.value), int_view(legs.sets)
        self._cut_dual, self._order = float_view(graph.cut_dual), int_view(order)
        self._host = int_view(graph.terminal_index[legs.node[order]])
        self._floor, self._width, self._clock = floor, width, clock
        self._slot: dict[tuple[int, int, int], int] = {}
        self.legs, self.cost, self.tried = IntList(), FloatList(), 0

    def join(self, first: Ints, most: int) -> None:
        """Try each leg ``order[k]`` with ``order[first[k]:k]``, until over ``most`` are kept.

        O(width**2) tries for each.
        """
        begin = int_view(first)
        for k in range(len(begin)):
            if self.cost.size <= most:
                before = self.tried
                self._join(begin[k], k)
                self._clock.tick(1 + self.tried - before)

    def _join(self, first: int, k: int) -> None:
        c, host, last = self._order[k], self._host[k], self._last_partner(first, k)
        # Of more than ``width``, an even spread that differs from leg to leg. If all who come to
        # a hub took the best few, only those few could be served in a round.
        stride = max((last - first + self._width - 1) // self._width, 1)
        j = first = first + (c * 7919 + k) % stride
        while j < last:
            b, s, t = self._order[j], self._terminal[self._order[j]], self._terminal[c]
            self.tried += 1
            if s != t and host in (NONE, s, t):
                path = self._value[b] + self._value[c] + self._shared(self._odd[b], self._odd[c])
                self._keep(b, c, NONE, path)
                if host == NONE and self._value[c] < self._floor:
                    self._add_third(b, c, path, first, j, stride)
            j += stride

    def _add_third(self, b: int, c: int, path: float, i: int, last: int, stride: int) -> None:
        while i < last and path + self._value[self._order[i]] < self._floor:
            a = self._order[i]
            self.tried += 1
            if self._terminal[a] != self._terminal[b] and self._terminal[a] != self._terminal[c]:
                cuts = self._third(self._odd[a], self._odd[b], self._odd[c])
                self._keep(a, b, c, path + self._value[a] + cuts)
            i += stride

    def _last_partner(self, low: int, k: int) -> int:
        """The end of the positions before k whose legs add up with its own to below the floor."""
        high = k
        while low < high:
            middle = (low + high) >> 1
            if self._value[self._order[middle]] + self._value[self._order[k]] < self._floor:
                low = middle + 1
            else:
                high = middle
        return low

    def _shared(self, one: int, other: int) -> float:
        """The duals of the cuts in both sets."""
        total, j, end = 0.0, other + 1, other + 1 + self._sets[other]
        for i in range(one + 1, one + 1 + self._sets[one]):
            j = self._seek(self._sets[i], j, end)
            if j < end and self._sets[j] == self._sets[i]:
                total += self._cut_dual[self._sets[i]]
        return total

    def _third(self, new: int, one: int, other: int) -> float:
        """The duals of the cuts in the ``new`` set that are in exactly one of the two others."""
        total, j, k = 0.0, one + 1, other + 1
        j_end, k_end = j + self._sets[one], k + self._sets[other]
        for i in range(new + 1, new + 1 + self._sets[new]):
            cut = self._sets[i]
            j, k = self._seek(cut, j, j_end), self._seek(cut, k, k_end)
            if (j < j_end and self._sets[j] == cut) != (k < k_end and self._sets[k] == cut):
                total += self._cut_dual[cut]
        return total

    def _seek(self, cut: int, place: int, end: int) -> int:
        while place < end and self._sets[place] < cut:
            place += 1
        return place

    def _keep(self, a: int, b: int, c: int, cost: float) -> None:
        if cost >= self._floor:
            return
        x, y, z = self._terminal[a], self._terminal[b], self._terminal[c] if c != NONE else NONE
        low, high = min(x, y, z), max(x, y, z)
        at = self._slot.setdefault((low, x + y + z - low - high, high), self.cost.size)
        if at == self.cost.size:
            self.cost.append(INFINITY)
            for _ in range(3):
                self.legs.append(NONE)
        if cost < self.cost.item[at]:
            self.cost.item[at] = cost
            self.legs.item[3 * at], self.legs.item[3 * at + 1], self.legs.item[3 * at + 2] = a, b, c


def walk_home(legs: Legs, chosen: Ints) -> tuple[Ints, Ints]:
    """Each chosen leg's number of steps, and the leg that ends with each of those steps."""
    parent, last, lengths, steps = int_view(legs.parent), int_view(chosen), IntList(), IntList()
    for i in range(len(last)):
        leg, before = last[i], steps.size
        while leg != NONE and parent[leg] != NONE:
            steps.append(leg)
            leg = parent[leg]
        lengths.append(steps.size - before)
    return lengths.array(), steps.array()
