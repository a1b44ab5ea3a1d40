"""The first demand of every terminal, each sent as if it had the graph to itself."""

from __future__ import annotations

from ..base.arrays import INFINITY, NONE, ints
from ..base.containers import FloatList, IntList
from .maximum import MaxFlow
from .min_cost import MinCostFlow


class EachFlow:
    """Flow i has the given ``value``, on ``size[i]`` of the arcs that follow those before it.

    ``side`` has the number of each terminal that falls short, within its nearest minimum cut.
    """

    def __init__(self, whole: MaxFlow, cheap: MinCostFlow | None) -> None:
        self.value, self.is_cheapest, self.size = FloatList(), IntList(), IntList()
        self.arc, self.amount, self.side = IntList(), FloatList(), ints(len(whole.level), NONE)
        for terminal in range(len(whole.graph.terminals)):
            whole.graph.begin(terminal)
            if cheap is None:
                self._send_most(whole)
            else:
                self._send_cheaply(cheap)
            self._record(whole)

    def _send_most(self, whole: MaxFlow) -> None:
        if not whole.send():
            for i in range(whole.reached.size):
                self.side[whole.reached.item[i]] = whole.graph.terminal

    def _send_cheaply(self, cheap: MinCostFlow) -> None:
        is_cheapest = cheap.send(INFINITY, INFINITY)
        if not is_cheapest:
            cheap.finish()
        self.is_cheapest.append(1 if is_cheapest else 0)

    def _record(self, whole: MaxFlow) -> None:
        graph, before = whole.graph, self.arc.size
        for i in range(graph.used.size):
            if graph.carries(graph.used.item[i]):
                self.arc.append(graph.used.item[i])
                self.amount.append(graph.flow[graph.used.item[i]])
        self.value.append(graph.sent)
        self.size.append(self.arc.size - before)
