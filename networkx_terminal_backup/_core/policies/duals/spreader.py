"""Turn cuts around sets of sites into moats of the whole graph."""

from __future__ import annotations

from typing import Any

from ...base.arrays import INFINITY, NONE, float_view, floats, int_view, ints
from ...base.containers import FloatHeap, IntList
from ...flows.policy import PolicyResidual
from .slack import Slack


class Spreader:
    """Each moat falls from its sites as steeply as the slack allows. O(m log m) for each.

    If it meets another site before it has its width, it ends there, and the route counts as used.
    """

    def __init__(self, graph: PolicyResidual, slack: Slack) -> None:
        self.graph, self._slack, size = graph, slack, graph.first_gate
        self._distance, self._height = floats(size, INFINITY), floats(size, 0.0)
        self._closed_for, self._heap = ints(size, NONE), FloatHeap()
        self._reached, self._raised = IntList(), IntList()

    def spread(self, cuts: Any, first: int, most: int) -> int:
        """Those from ``first`` on, until the gauge has ``most`` heights. Returns the next cut.

        These `moats.Moats` have their width at their sites, and where only the entry is high.
        """
        terminal, failure = int_view(cuts.terminal), int_view(cuts.failure)
        group, start, node = int_view(cuts.group), int_view(cuts.start), int_view(cuts.node)
        entry, exit, graph = float_view(cuts.entry), float_view(cuts.exit), self.graph
        for i in range(first, len(terminal)):
            if self._slack.gauge.node.size >= most:
                return i
            if group[i] != graph.group:
                self._slack.level()
            graph.turn_to(terminal[i], failure[i], group[i])
            for j in range(start[i], start[i + 1]):
                if exit[j] == 0:
                    self._closed_for[node[j]] = i
                else:
                    self._label(node[j], 0.0, NONE)
            self._raise(self._search(i, entry[start[i]]))
        graph.group = NONE
        return len(terminal)

    def _search(self, cut: int, width: float) -> float:
        graph, heap = self.graph, self._heap
        while heap.size and heap.least() < width:
            here = heap.least()
            p = heap.pop()
            if here > self._distance[p] or self._closed_for[p] == cut:
                continue
            if p < graph.node_count and graph.role[p] != NONE and graph.via[p] != NONE:
                while graph.via[p] != NONE:
                    self._slack.is_used[graph.edge[graph.via[p]]] = 1
                    p = graph.tail[graph.via[p]]
                return here
            for a in range(graph.start[p], graph.start[p + 1]):
                q, there = graph.head[a], here + self._slack.left[a]
                if q < graph.first_gate and there < width and not graph.dead[graph.edge[a]]:
                    self._label(q, there, a)
        return width

    def _label(self, p: int, distance: float, arc: int) -> None:
        if distance < self._distance[p]:
            if self._distance[p] == INFINITY:
                self._reached.append(p)
            self._distance[p], self.graph.via[p] = distance, arc
            self._heap.add(distance, p)

    def _raise(self, width: float) -> None:
        self.graph.clock.tick(3 * self._reached.size)
        while self._reached.size:
            p = self._reached.pop()
            if self._distance[p] < width:
                self._height[p] = width - self._distance[p]
                self._raised.append(p)
            self._distance[p] = INFINITY
        self._slack.take(self._raised, self._height)
        while self._raised.size:
            self._height[self._raised.pop()] = 0.0
        self._heap.size = 0
