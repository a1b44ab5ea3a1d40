"""The cheapest route within a length limit: a resource-constrained shortest path.

The method is label setting on (price, length), as in Hansen's algorithm for bicriterion paths
(1980). Labels leave the heap by rising price, so one is dominated unless it is shorter than all
that its node has had. A label that cannot reach a host within the limit is not made. The problem
is NP-hard: the time is O(L log L) for L labels, and without a limit this is Dijkstra's algorithm.
"""

from __future__ import annotations

from ...base.arrays import INFINITY, NONE, Floats, float_view, floats, group_of, int_view
from ...base.containers import Clock, FloatHeap, FloatList, IntList
from ...base.control import Unprovable
from ...instance import Instance

# A label takes about 50 bytes.
MOST_LABELS = 10**7


class LabelSetting:
    """This searches one graph, whose edges have a ``length``. Arc 2e leaves the tail of edge e.

    After a search that succeeds, ``route`` has the arcs from ``host`` back to the source.
    """

    def __init__(self, instance: Instance, length: Floats, clock: Clock) -> None:
        start, head, edge = instance.adjacency
        self._start = int_view(start)
        self._head = int_view(head)
        self._arc = int_view(2 * edge + (group_of(start) != instance.tail[edge]))
        self._arc_length = float_view(length[edge])
        self._shortest = floats(instance.node_count, INFINITY)
        self._heap = FloatHeap()
        # Each label has a node, a length, and the label and the arc that it came by.
        self._node = IntList()
        self._length = FloatList()
        self._parent = IntList()
        self._via = IntList()
        self.clock = clock
        self.route = IntList()
        self.host = NONE

    def cheapest(
        self, source: int, arc_price: Floats, end_price: Floats, slack: Floats, cutoff: float
    ) -> float:
        """Return the least price of a route that fits, or ``cutoff`` if that is less.

        A route pays for its arcs and for the node at which it ends. Prices are not negative, and
        an infinite one forbids. A route fits if it reaches each node v within ``slack[v]``, which
        is infinite everywhere or nowhere. ``host`` is NONE if none is cheaper than ``cutoff``.
        """
        most = float_view(slack)
        is_limited = most[source] < INFINITY
        price = float_view(arc_price)
        at_end = float_view(end_price)
        heap = self._heap
        self._clear()
        self._add_label(source, 0.0, 0.0, NONE, NONE)
        best = cutoff
        winner = NONE
        while heap.size and heap.least() < best:
            paid = heap.least()
            label = heap.pop()
            v = self._node.item[label]
            length = self._length.item[label]
            if length >= self._shortest[v]:
                continue
            self._shortest[v] = length
            if paid + at_end[v] < best:
                best = paid + at_end[v]
                winner = label
            self.clock.tick(1 + self._start[v + 1] - self._start[v])
            for i in range(self._start[v], self._start[v + 1]):
                w = self._head[i]
                arc = self._arc[i]
                longer = length + self._arc_length[i] if is_limited else 0.0
                fits = longer < self._shortest[w] and longer <= most[w]
                if fits and paid + price[arc] < best:
                    self._add_label(w, paid + price[arc], longer, label, arc)
        self._trace(winner)
        return best

    def _clear(self) -> None:
        while self._node.size:
            self._shortest[self._node.pop()] = INFINITY
        self._heap.size = 0
        self._length.size = 0
        self._parent.size = 0
        self._via.size = 0

    def _add_label(self, node: int, price: float, length: float, parent: int, via: int) -> None:
        if self._node.size >= MOST_LABELS:
            raise Unprovable.too_many(MOST_LABELS, "partial routes")
        self._heap.add(price, self._node.size)
        self._node.append(node)
        self._length.append(length)
        self._parent.append(parent)
        self._via.append(via)

    def _trace(self, label: int) -> None:
        self.route.size = 0
        self.host = NONE if label == NONE else self._node.item[label]
        while label > 0:
            self.route.append(self._via.item[label])
            label = self._parent.item[label]
