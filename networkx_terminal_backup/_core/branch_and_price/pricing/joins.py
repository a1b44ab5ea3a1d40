"""The kernel of `meetings`: try the labels at each node in pairs and triples."""

from __future__ import annotations

from ...base.arrays import INFINITY, NONE, Ints, float_view, int_view
from ...base.containers import Clock, FloatList, IntList
from .graph import PricedGraph
from .label_setting import Labels


class Joiner:
    """The joiner keeps the cheapest meeting below ``floor`` for each set of terminals.

    ``order`` lists the labels by node, and then by rising value. Meeting i has the reduced cost
    ``cost[i]`` and three entries in ``labels``, of which the last is NONE for a path.
    """

    def __init__(
        self,
        graph: PricedGraph,
        labels: Labels,
        order: Ints,
        floor: float,
        width: int,
        clock: Clock,
    ) -> None:
        self._terminal = int_view(labels.terminal)
        self._odd = int_view(labels.odd)
        self._value = float_view(labels.value)
        self._sets = int_view(labels.sets)
        self._cut_dual = float_view(graph.cut_dual)
        self._order = int_view(order)
        self._terminal_at = int_view(graph.terminal_index[labels.node[order]])
        self._floor = floor
        self._width = width
        self._clock = clock
        self._slot: dict[tuple[int, int, int], int] = {}
        self.labels = IntList()
        self.cost = FloatList()
        self.tried = 0

    def join(self, first: Ints, most: int) -> None:
        """Try each label ``order[k]`` with ``order[first[k]:k]``, in O(width**2) tries.

        The search stops once it holds more than ``most`` meetings.
        """
        begin = int_view(first)
        for k in range(len(begin)):
            if self.cost.size <= most:
                before = self.tried
                self._join(begin[k], k)
                self._clock.tick(1 + self.tried - before)

    def _join(self, first: int, k: int) -> None:
        """Try the label ``order[k]`` with those of its node from ``order[first]`` on."""
        c = self._order[k]
        terminal_here = self._terminal_at[k]
        last = self._last_partner(first, k)
        # Of more than ``width``, an even spread that differs from label to label. If all at
        # a hub took the best few, only those few could be served in a round.
        stride = max((last - first + self._width - 1) // self._width, 1)
        first += (c * 7919 + k) % stride
        j = first
        while j < last:
            b = self._order[j]
            s = self._terminal[self._order[j]]
            t = self._terminal[c]
            self.tried += 1
            # At a terminal's own node, only a path that ends there may meet.
            if s != t and terminal_here in (NONE, s, t):
                path = (
                    self._value[b] + self._value[c] + self._shared_duals(self._odd[b], self._odd[c])
                )
                self._keep(b, c, NONE, path)
                if terminal_here == NONE and self._value[c] < self._floor:
                    self._add_third(b, c, path, first, j, stride)
            j += stride

    def _add_third(self, b: int, c: int, path: float, i: int, last: int, stride: int) -> None:
        """Try to make a star of the path of ``b`` and ``c``, with the labels ``order[i:last]``."""
        while i < last and path + self._value[self._order[i]] < self._floor:
            a = self._order[i]
            self.tried += 1
            if self._terminal[a] != self._terminal[b] and self._terminal[a] != self._terminal[c]:
                cuts = self._third_duals(self._odd[a], self._odd[b], self._odd[c])
                self._keep(a, b, c, path + self._value[a] + cuts)
            i += stride

    def _last_partner(self, low: int, k: int) -> int:
        """Bisect for the end of the labels before ``order[k]`` that add up with it to a gain."""
        high = k
        while low < high:
            middle = (low + high) >> 1
            if self._value[self._order[middle]] + self._value[self._order[k]] < self._floor:
                low = middle + 1
            else:
                high = middle
        return low

    def _shared_duals(self, one: int, other: int) -> float:
        """Add up the duals of the cuts that are in both sets."""
        total = 0.0
        j = other + 1
        end = other + 1 + self._sets[other]
        for i in range(one + 1, one + 1 + self._sets[one]):
            j = self._seek(self._sets[i], j, end)
            if j < end and self._sets[j] == self._sets[i]:
                total += self._cut_dual[self._sets[i]]
        return total

    def _third_duals(self, new: int, one: int, other: int) -> float:
        """Add up the duals of the cuts in ``new`` that are in exactly one of the two others."""
        total = 0.0
        j = one + 1
        k = other + 1
        j_end = j + self._sets[one]
        k_end = k + self._sets[other]
        for i in range(new + 1, new + 1 + self._sets[new]):
            cut = self._sets[i]
            j = self._seek(cut, j, j_end)
            k = self._seek(cut, k, k_end)
            if (j < j_end and self._sets[j] == cut) != (k < k_end and self._sets[k] == cut):
                total += self._cut_dual[cut]
        return total

    def _seek(self, cut: int, place: int, end: int) -> int:
        """Advance a position in a sorted set to the first member that is not below ``cut``."""
        while place < end and self._sets[place] < cut:
            place += 1
        return place

    def _keep(self, a: int, b: int, c: int, cost: float) -> None:
        """Record a meeting if it is a gain, and the cheapest so far for its terminals."""
        if cost >= self._floor:
            return
        x = self._terminal[a]
        y = self._terminal[b]
        z = self._terminal[c] if c != NONE else NONE
        low = min(x, y, z)
        high = max(x, y, z)
        middle = x + y + z - low - high
        at = self._slot.setdefault((low, middle, high), self.cost.size)
        if at == self.cost.size:
            self.cost.append(INFINITY)
            for _ in range(3):
                self.labels.append(NONE)
        if cost < self.cost.item[at]:
            self.cost.item[at] = cost
            self.labels.item[3 * at] = a
            self.labels.item[3 * at + 1] = b
            self.labels.item[3 * at + 2] = c


def trace_back(labels: Labels, chosen: Ints) -> tuple[Ints, Ints]:
    """Return the number of hops of each chosen label's leg, and the label of each hop.

    A leg's hops are listed from its last to its first. NONE has no hops.
    """
    parent = int_view(labels.parent)
    last = int_view(chosen)
    lengths = IntList()
    hops = IntList()
    for i in range(len(last)):
        label = last[i]
        before = hops.size
        while label != NONE and parent[label] != NONE:
            hops.append(label)
            label = parent[label]
        lengths.append(hops.size - before)
    return lengths.array(), hops.array()
