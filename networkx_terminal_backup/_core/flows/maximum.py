"""Maximum flow by the fewest hops: Dinic's algorithm, with capacity scaling for large demands."""

from __future__ import annotations

from ..base.arrays import INFINITY, NONE, TOLERANCE, Floats, Ints, float_view, int_view, ints
from ..base.containers import IntList
from .residual import Residual

# A demand above this gets wide paths first, which bounds their number where capacities differ.
LARGEST_UNSCALED = 32.0
# A search is followed by a blocking flow if more than this many paths like its own are missing.
FEW_PATHS = 3.0


class MaxFlow:
    """Arc a has the capacity ``capacity[index[a]]``. Those beyond ``ceiling`` are left out.

    After a demand that is not met, ``reached`` has the nodes within its nearest minimum cut, and
    ``blocked`` the least ``cost`` of an arc that only the ceiling kept out.
    """

    def __init__(self, graph: Residual, capacity: Floats, index: Ints, cost: Floats) -> None:
        nodes = len(graph.role)
        self.graph, self.capacity, self.index = graph, float_view(capacity), int_view(index)
        self.cost, self.ceiling, self.blocked = float_view(cost), INFINITY, INFINITY
        self.reached, self.level = IntList(), ints(nodes, NONE)
        self._next_arc, self._next_back = ints(nodes, 0), ints(nodes, 0)

    def send(self) -> bool:
        """Add to the flow until the demand is met, if it can be. O(m) for each search."""
        graph = self.graph
        width = self._widest() if graph.amount - graph.sent > LARGEST_UNSCALED else TOLERANCE
        while not graph.is_met():
            sink = self._search(width)
            if sink != NONE:
                amount = self._augment(sink)
                if graph.amount - graph.sent > FEW_PATHS * amount:
                    self._block(width)
            elif width > TOLERANCE:
                width = width / 2 if width > 2 else TOLERANCE
            else:
                return False
        return True

    def room(self, step: int) -> float:
        if step < 0:
            return self.graph.flow[~step]
        e = self.graph.edge[step]
        if self.graph.dead[e]:
            return 0.0
        return self.capacity[self.index[step]] * self.graph.weight[e] - self.graph.flow[step]

    def _widest(self) -> float:
        graph, widest = self.graph, TOLERANCE
        for a in range(graph.start[graph.source], graph.start[graph.source + 1]):
            widest = max(widest, min(self.room(a), graph.amount, 2.0**62))
        return widest

    def _search(self, width: float) -> int:
        """Breadth first along the steps of at least ``width``, to the first sink."""
        graph = self.graph
        while self.reached.size:
            self.level[self.reached.pop()] = NONE
        self._reach(graph.source, 0)
        self.blocked, done = INFINITY, 0
        while done < self.reached.size:
            p = self.reached.item[done]
            done += 1
            a = graph.first_in[p]
            while a != NONE:
                sink = self._enter(~a, graph.tail[a], self.level[p], width)
                if sink != NONE:
                    return self._found(sink, done)
                a = graph.next_in[a]
            for a in range(graph.start[p], graph.start[p + 1]):
                sink = self._enter(a, graph.head[a], self.level[p], width)
                if sink != NONE:
                    return self._found(sink, done)
        return self._found(NONE, done)

    def _found(self, sink: int, done: int) -> int:
        self.graph.clock.tick(done + self.reached.size)
        return sink

    def _enter(self, step: int, q: int, level: int, width: float) -> int:
        """Take a step to a new node. Returns the sink that it leads to, or NONE."""
        while self.level[q] == NONE and self._is_open(step, width):
            self.graph.via[q], level = step, level + 1
            if self.graph.role[q] == NONE:
                self._reach(q, level)
                break
            intake = self.graph.intake(q)
            if not 0 <= intake <= TOLERANCE:
                return q if intake > 0 else NONE
            self._reach(q, level)
            step = self.graph.onward(q)
            if step != NONE:
                q = self.graph.head[step]
        return NONE

    def _is_open(self, step: int, width: float) -> bool:
        if self.room(step) < width:
            return False
        if self.ceiling < INFINITY and step >= 0 and self.cost[step] > self.ceiling:
            self.blocked = min(self.blocked, self.cost[step])
            return False
        return True

    def _reach(self, node: int, level: int) -> None:
        self.level[node] = level
        self.reached.append(node)

    def _augment(self, sink: int) -> float:
        graph, node = self.graph, sink
        amount = min(graph.amount - graph.sent, graph.intake(sink))
        while node != graph.source:
            amount = min(amount, self.room(graph.via[node]))
            node = graph.origin(graph.via[node])
        graph.augment(sink, amount)
        return amount

    def _block(self, width: float) -> None:
        """Depth first from level to level. A step that has led nowhere is not tried again."""
        graph = self.graph
        for i in range(self.reached.size):
            p = self.reached.item[i]
            self._next_arc[p], self._next_back[p] = graph.start[p], graph.first_in[p]
        p = graph.source
        while not graph.is_met():
            graph.clock.tick(1)
            if self._next_back[p] != NONE:
                step, q = ~self._next_back[p], graph.tail[self._next_back[p]]
            elif self._next_arc[p] < graph.start[p + 1]:
                step, q = self._next_arc[p], graph.head[self._next_arc[p]]
            elif p == graph.source:
                return
            else:
                p = graph.origin(graph.via[p])
                self._pass_over(p)
                continue
            is_sink = graph.role[q] != NONE and graph.intake(q) > TOLERANCE
            if (is_sink or self.level[q] == self.level[p] + 1) and self._is_open(step, width):
                graph.via[q] = step
                if is_sink:
                    self._augment(q)
                p = graph.source if is_sink else q
            else:
                self._pass_over(p)

    def _pass_over(self, p: int) -> None:
        if self._next_back[p] != NONE:
            self._next_back[p] = self.graph.next_in[self._next_back[p]]
        else:
            self._next_arc[p] += 1
