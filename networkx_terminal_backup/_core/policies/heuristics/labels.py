"""Add cheap routes to a flow, each within the terminal's limit on length.

This is the label-setting algorithm for the resource-constrained shortest path problem (Desrochers
and Soumis, 1988). A *label* is a path from the terminal, with its price and its length. Labels are
extended in order of price, so one counts only if it is shorter than the last at its node. It must
be shorter by a share of the limit, which bounds the labels of a node by the inverse of that share,
and makes the search a heuristic. The distances to the hosts prune the labels that cannot arrive.

The routes that the flow already has stay as they are, since rerouting could lengthen them.
"""

from __future__ import annotations

from ...base.arrays import INFINITY, NONE, floats
from ...base.containers import Clock, FloatHeap, FloatList, IntList
from .flow import Flow
from .route_list import RouteList


class LabelSetting:
    """A search for routes of a ``flow``. A label must be shorter by ``resolution`` of the limit."""

    def __init__(self, flow: Flow, resolution: float, clock: Clock) -> None:
        self._flow = flow
        self._demand = flow.demand
        self._resolution = resolution
        self._clock = clock
        self._shortest = floats(flow.demand.node_count, INFINITY)
        self._reached = IntList()
        self._heap = FloatHeap()
        self._route = RouteList()
        # These have an item for each label. Its arc is the last of its path.
        self._parent = IntList()
        self._arc = IntList()
        self._price = FloatList()
        self._length = FloatList()

    def complete(self, budget: float, per_length: float) -> bool:
        """Meet the demand by further routes, unless that would cost over ``budget``.

        Each route is a cheapest one for its price plus ``per_length`` times its length.
        """
        flow = self._flow
        self._per_length = per_length
        while flow.sent < self._demand.amount:
            self._budget = budget
            label = self._search()
            if label == NONE:
                return False
            budget -= self._price.item[label] * self._send(label)
            if budget < 0:
                return False
        return True

    def _search(self) -> int:
        """Return the first label that reaches the super-sink, or NONE."""
        demand = self._demand
        while self._reached.size:
            self._shortest[self._reached.pop()] = INFINITY
        self._heap.size = 0
        self._parent.size = 0
        self._arc.size = 0
        self._price.size = 0
        self._length.size = 0
        # A terminal with little slack needs a finer resolution to find its few routes.
        slack = demand.limit - demand.to_host[demand.row + demand.source]
        self._margin = self._resolution * min(demand.limit, 10 * slack)
        self._add_label(NONE, NONE, 0.0, 0.0, 0.0)
        while self._heap.size:
            label = self._heap.pop()
            arc = self._arc.item[label]
            if arc >= 2 * demand.edge_count:
                return label
            node = demand.source if arc == NONE else demand.head[arc]
            if self._length.item[label] < self._shortest[node] - self._margin:
                self._extend(label, node)
        return NONE

    def _extend(self, label: int, node: int) -> None:
        flow = self._flow
        demand = self._demand
        price = self._price.item[label]
        length = self._length.item[label]
        labels_before = self._arc.size
        if self._shortest[node] == INFINITY:
            self._reached.append(node)
        self._shortest[node] = length
        if demand.is_site[node]:
            to_sink = 2 * (demand.edge_count + node)
            self._add_label(label, to_sink, price + flow.end_price(node), length, 0.0)
        if flow.passing[node] > 0 and flow.is_blocked(node):
            return
        for i in range(demand.start[node], demand.start[node + 1]):
            arc = demand.arc[i]
            head = demand.head[arc]
            longer = length + demand.length[arc >> 1]
            rest = demand.to_host[demand.row + head]
            if longer < self._shortest[head] - self._margin and longer + rest <= demand.limit:
                self._add_label(label, arc, price + flow.arc_price(arc), longer, rest)
        degree = demand.start[node + 1] - demand.start[node]
        self._clock.tick(degree + 8 * (self._arc.size - labels_before))

    def _add_label(self, parent: int, arc: int, price: float, length: float, rest: float) -> None:
        if price <= self._budget and price < INFINITY:
            self._heap.add(price + self._per_length * (length + rest), self._arc.size)
            self._parent.append(parent)
            self._arc.append(arc)
            self._price.append(price)
            self._length.append(length)

    def _send(self, label: int) -> float:
        """Send as much along the path of a label as keeps its price, and return that amount."""
        flow = self._flow
        demand = self._demand
        arcs = self._route.arc
        self._route.truncate(0)
        while label:
            arcs.append(self._arc.item[label])
            label = self._parent.item[label]
        for i in range(arcs.size >> 1):
            arc = arcs.item[i]
            arcs.item[i] = arcs.item[arcs.size - 1 - i]
            arcs.item[arcs.size - 1 - i] = arc
        sink = (arcs.last() >> 1) - demand.edge_count
        amount = min(demand.amount - flow.sent, flow.end_room(sink))
        for i in range(arcs.size - 1):
            amount = min(amount, flow.arc_room(arcs.item[i]))
            if demand.passes_one(demand.head[arcs.item[i] ^ 1]):
                amount = 1.0
        self._route.close(demand.terminal, amount)
        flow.add_route(self._route, 0, amount)
        return amount
