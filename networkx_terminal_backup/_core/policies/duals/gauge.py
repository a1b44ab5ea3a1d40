"""Collect moats, and measure what each proves and what it asks of the edges."""

from __future__ import annotations

from typing import Any

from ...base.arrays import NONE, float_view, floats, int_view
from ...base.containers import FloatList, IntList
from ...flows.policy import PolicyResidual


class Gauge:
    """The first lists are those of `moats.Moats`. The others are the measurements.

    Moat i falls by ``drop`` along each ``arc`` in ``arc_start[i]:arc_start[i + 1]``. It proves
    ``amount[i] * top[i]``, less the ``loss`` in ``loss_start[i]:loss_start[i + 1]`` at nodes that
    let only one route pass or end.
    """

    def __init__(self, graph: PolicyResidual) -> None:
        self.graph, size = graph, graph.node_count
        self.terminal, self.failure, self.group = IntList(), IntList(), IntList()
        self.start, self.node = IntList(), IntList()
        self.entry, self.exit = FloatList(), FloatList()
        self.arc_start, self.arc, self.drop = IntList(), IntList(), FloatList()
        self.amount, self.top = FloatList(), FloatList()
        self.loss_start, self.loss = IntList(), FloatList()
        for start in self.start, self.arc_start, self.loss_start:
            start.append(0)
        self._entry, self._exit = floats(size, 0.0), floats(size, 0.0)
        self._highest = floats(max(graph.region, default=0) + 1, 0.0)  # Of each region's hosts.

    def record(self, raised: IntList, height: memoryview[float]) -> None:
        """Add a moat of the present demand, given on the nodes of the residual graph."""
        split = self.graph.exit
        self._open()
        for i in range(raised.size):
            p = raised.item[i]
            if p < self.graph.node_count:
                self._add(p, max(height[p], height[p + split]), height[p + split])
            elif p < self.graph.first_gate and height[p - split] == 0:
                self._add(p - split, height[p], height[p])
        self._close()

    def load(self, moats: Any) -> None:
        """Add `moats.Moats`."""
        terminal, failure = int_view(moats.terminal), int_view(moats.failure)
        group, start, node = int_view(moats.group), int_view(moats.start), int_view(moats.node)
        entry, exit = float_view(moats.entry), float_view(moats.exit)
        for i in range(len(terminal)):
            self.graph.turn_to(terminal[i], failure[i], group[i])
            self._open()
            for j in range(start[i], start[i + 1]):
                self._add(node[j], entry[j], exit[j])
            self._close()
        self.graph.group = NONE

    def forget_last(self) -> None:
        size = self.terminal.size - 1
        self.terminal.size = self.failure.size = self.group.size = size
        self.amount.size = self.top.size = size
        self.start.size = self.arc_start.size = self.loss_start.size = size + 1
        self.node.size = self.entry.size = self.exit.size = self.start.last()
        self.arc.size = self.drop.size = self.arc_start.last()
        self.loss.size = self.loss_start.last()

    def forget_drops(self) -> None:
        """Those of the last moat, to save memory."""
        self.arc_start.pop()
        self.arc.size = self.drop.size = self.arc_start.last()
        self.arc_start.append(self.arc.size)

    def _open(self) -> None:
        self.terminal.append(self.graph.terminal)
        self.failure.append(self.graph.failure)
        self.group.append(self.graph.group)

    def _add(self, v: int, entry: float, exit: float) -> None:
        self.node.append(v)
        self.entry.append(entry)
        self.exit.append(exit)
        self._entry[v], self._exit[v] = entry, exit

    def _close(self) -> None:
        graph, first = self.graph, self.start.last()
        for i in range(first, self.node.size):
            self._measure(self.node.item[i])
        self.amount.append(graph.amount)
        self.top.append(self._exit[graph.terminals[graph.terminal]])
        for i in range(first, self.node.size):
            v = self.node.item[i]
            if self._highest[graph.region[v]]:
                self.loss.append(self._highest[graph.region[v]])
            self._entry[v] = self._exit[v] = self._highest[graph.region[v]] = 0.0
        self.start.append(self.node.size)
        self.arc_start.append(self.arc.size)
        self.loss_start.append(self.loss.size)
        graph.clock.tick(3 * (self.node.size - first))

    def _measure(self, v: int) -> None:
        graph, height = self.graph, self._exit[v]
        if self._entry[v] > height:
            self.loss.append(self._entry[v] - height)
        if graph.role[v] != NONE and graph.is_host(v):
            # Where hosts are not limited, none is ever raised.
            self._highest[graph.region[v]] = max(self._highest[graph.region[v]], height)
        for a in range(graph.start[graph.exit + v], graph.start[graph.exit + v + 1]):
            e = graph.edge[a]
            if e < graph.edge_count and not graph.dead[e] and height > self._entry[graph.head[a]]:
                self.arc.append(a)
                self.drop.append(height - self._entry[graph.head[a]])
