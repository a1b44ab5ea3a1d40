"""The cheapest route that fits a limit: a resource-constrained shortest path, by label setting.

A route's cost is its length plus the prices of its resources. Labels are settled in the order of
their cost plus the potential, and one is kept only if it is shorter than all that were settled at
its node (Desrochers and Soumis 1988). The problem is NP-hard, and the number of labels is at most
that of the different sums of prices, for each arc.
"""

from __future__ import annotations

from ..base.arrays import INFINITY, NONE, Floats, float_view, floats
from ..base.containers import FloatHeap, FloatList, IntList
from .digraph import Path
from .scope import Scope


class LabelSearch:
    """A label is a path from the source: its last arc, the label before, its length and price.

    After a search, no route costs less than ``bound``.
    """

    def __init__(self, scope: Scope, most_labels: int) -> None:
        self._scope, self._most_labels = scope, most_labels
        self._arc, self._parent = IntList(), IntList()
        self._length, self._price = FloatList(), FloatList()
        self._shortest, self._settled = floats(scope.sink + 1, INFINITY), IntList()
        self._heap, self.bound = FloatHeap(), 0.0
        self._prices = floats(0, 0.0)

    def cheapest(self, prices: Floats, ceiling: float) -> Path | None:
        """Return the cheapest route, unless it costs ``ceiling`` or more or labels run out."""
        scope, heap = self._scope, self._heap
        while self._settled.size:
            self._shortest[self._settled.pop()] = INFINITY
        heap.size = self._arc.size = self._parent.size = self._length.size = self._price.size = 0
        self._prices = float_view(prices)
        self._add(NONE, NONE, scope.source, 0.0, 0.0)
        while heap.size and heap.least() < ceiling:
            self.bound = heap.least()
            if self._arc.size > self._most_labels:
                return None
            label = heap.pop()
            node = scope.source if label == 0 else scope.head[self._arc.item[label]]
            if node == scope.sink:
                return self._path(label)
            if self._length.item[label] < self._shortest[node]:
                self._settle(label, node)
        self.bound = ceiling
        return None

    def _settle(self, label: int, node: int) -> None:
        scope = self._scope
        if self._shortest[node] == INFINITY:
            self._settled.append(node)
        self._shortest[node] = self._length.item[label]
        for arc in range(scope.start[node], scope.start[node + 1]):
            length = self._length.item[label] + scope.length[arc]
            if length < self._shortest[scope.head[arc]] and scope.room(arc) > 0:
                price = self._price.item[label] + self._prices[scope.resource[arc]]
                self._add(arc, label, scope.head[arc], length, price)
            if scope.ends_all_routes(arc):
                break
        scope.clock.tick(1 + scope.start[node + 1] - scope.start[node])

    def _add(self, arc: int, parent: int, node: int, length: float, price: float) -> None:
        estimate = length + self._scope.potential[node]
        if estimate <= self._scope.limit:
            self._heap.add(price + estimate, self._arc.size)
            self._arc.append(arc)
            self._parent.append(parent)
            self._length.append(length)
            self._price.append(price)

    def _path(self, label: int) -> Path:
        backwards, steps = IntList(), IntList()
        while label != 0:
            backwards.append(self._arc.item[label])
            label = self._parent.item[label]
        while backwards.size:
            steps.append(backwards.pop())
        return self._scope.path(steps, 1.0)
