"""Minimum-cost flow by successive shortest paths, with the duals that prove it."""

from __future__ import annotations

from ..base.arrays import HUB_DEGREE, INFINITY, NONE, TOLERANCE, Floats, float_view, floats
from ..base.containers import FloatHeap, IntList
from .maximum import MaxFlow

# Paths that one demand may take by cost. Each is a search, where `MaxFlow` sends many in one.
MOST_PATHS = 32
# Where the cheapest flow is given up, dearer arcs are let in by this factor at a time.
CEILING_GROWTH = 4.0


class MinCostFlow:
    """An edge carries its ``free`` amount at no charge, and more at its arcs' cost.

    The dual is a ``potential`` for each node: 0 at the sinks, and positive only at those in
    ``raised``. No residual step falls by more than it costs. ``paid`` is the cost of the flow.

    With ``is_sorted``, each node's arcs come cheapest first, and a search skips those at a hub
    that are too dear. The flow is then a cheapest one only if none of these is free.
    """

    def __init__(self, max_flow: MaxFlow, free: Floats, effort: int, is_sorted: bool) -> None:
        nodes = len(max_flow.level)
        self.graph, self.max_flow, self.cost = max_flow.graph, max_flow, max_flow.cost
        self.free, self.effort, self._is_sorted = float_view(free), effort, is_sorted
        self.potential, self.raised, self.paid, self._left = floats(nodes, 0.0), IntList(), 0.0, 0
        self._distance, self._reached, self._heap = floats(nodes, INFINITY), IntList(), FloatHeap()
        self._best, self._sink, self._needed = 0.0, NONE, 0.0

    def send(self, highest: float, budget: float) -> bool:
        """Add cheapest paths to a flow of cost 0. O(m log m) for each.

        It stops where the next path would cost over ``highest`` for a unit, or the flow over
        ``budget``. Returns False if it gave up before, after `MOST_PATHS` or ``effort`` nodes.
        """
        graph = self.graph
        while self.raised.size:
            self.potential[self.raised.pop()] = 0.0
        self.paid, self._left, paths = 0.0, self.effort, 0
        while not graph.is_met():
            if paths == MOST_PATHS:
                return False
            self._search(min(highest, budget - self.paid) - self.potential[graph.source])
            if self._sink == NONE:
                return self._left >= 0
            self.paid += self._augment() * self.potential[graph.source]
            paths += 1
        return True

    def finish(self) -> bool:
        """Meet the rest of the demand by the fewest hops, on arcs that are not needlessly dear.

        The ceiling on their cost rises only when some demand gains by it. So no arc is used that
        costs over `CEILING_GROWTH` times one which is needed.
        """
        graph, max_flow = self.graph, self.max_flow
        max_flow.ceiling = self._needed
        while True:
            before = graph.sent
            is_met = max_flow.send()
            if graph.sent > before:
                self._needed = max_flow.ceiling
            if is_met or max_flow.blocked == INFINITY:
                max_flow.ceiling = INFINITY
                return is_met
            max_flow.ceiling = CEILING_GROWTH * max_flow.blocked

    def _search(self, limit: float) -> None:
        """Dijkstra's algorithm on reduced costs, to a sink nearer than ``limit``.

        Afterwards the source is higher by that distance, or else by ``limit`` if that is finite.
        """
        graph, heap = self.graph, self._heap
        self._best, self._sink, heap.size = limit, NONE, 0
        self._label(graph.source, 0.0)
        while heap.size and heap.least() < self._best and self._left >= 0:
            here = heap.least()
            p = heap.pop()
            if here == self._distance[p]:
                self._left -= 1
                self._scan(p, here)
        if self._left < 0:
            self._best, self._sink = INFINITY, NONE
        steps = self._reached.size
        while self._reached.size:
            p = self._reached.pop()
            if self._distance[p] < self._best < INFINITY:
                if self.potential[p] == 0:
                    self.raised.append(p)
                self.potential[p] += self._best - self._distance[p]
            self._distance[p] = INFINITY
        graph.clock.tick(3 * steps)

    def _scan(self, p: int, here: float) -> None:
        graph, base = self.graph, here - self.potential[p]
        a = graph.first_in[p]
        while a != NONE:
            if graph.flow[a] > TOLERANCE:
                self._relax(~a, graph.tail[a], here, base + self._price(~a))
            a = graph.next_in[a]
        for a in range(graph.start[p], graph.start[p + 1]):
            # Heights are never negative, so no later arc can beat the best path.
            at_hub = self._is_sorted and a - graph.start[p] > HUB_DEGREE
            if here >= self._best or (at_hub and base + self.cost[a] >= self._best):
                break
            if here < self._distance[graph.head[a]] and self.max_flow.room(a) > TOLERANCE:
                self._relax(a, graph.head[a], here, base + self._price(a))

    def _relax(self, step: int, q: int, here: float, there: float) -> None:
        there = max(here, there + self.potential[q])
        if there < self._distance[q] and there < self._best:
            intake = 0.0 if self.graph.role[q] == NONE else self.graph.intake(q)
            self.graph.via[q] = step
            if intake > TOLERANCE:
                self._best, self._sink = there, q
            elif intake >= 0:
                self._label(q, there)
                arc = NONE if self.graph.role[q] == NONE else self.graph.onward(q)
                if arc != NONE and self.max_flow.room(arc) > TOLERANCE:
                    self._relax(arc, self.graph.head[arc], there, there - self.potential[q])

    def _label(self, node: int, distance: float) -> None:
        if self._distance[node] == INFINITY:
            self._reached.append(node)
        self._distance[node] = distance
        self._heap.add(distance, node)

    def _unpaid(self, arc: int) -> float:
        """How much more an arc carries for free; negative once it is paid for."""
        return self.free[self.graph.edge[arc]] - self.graph.flow[arc]

    def _price(self, step: int) -> float:
        arc = step if step >= 0 else ~step
        cost = self.cost[arc] / self.graph.weight[self.graph.edge[arc]]
        if step >= 0:
            return 0.0 if self._unpaid(arc) > TOLERANCE else cost
        return -cost if self._unpaid(arc) < -TOLERANCE else 0.0

    def _augment(self) -> float:
        """Send as much along the path as keeps its price."""
        graph, node = self.graph, self._sink
        amount = min(graph.amount - graph.sent, graph.intake(node))
        while node != graph.source:
            step = graph.via[node]
            kink = self._unpaid(step) if step >= 0 else -self._unpaid(~step)
            amount = min(amount, self.max_flow.room(step), kink if kink > TOLERANCE else INFINITY)
            node = graph.origin(step)
        graph.augment(self._sink, amount)
        return amount
