"""The loop that sends the first demand of every terminal, each as if it were alone."""

from __future__ import annotations

from ..base.arrays import INFINITY, NONE, ints
from ..base.containers import FloatList, IntList
from .maximum import MaxFlow
from .min_cost import MinCostFlow


class EachFlow:
    """The constructor sends maximum flows, or cheapest ones if ``min_cost`` is given.

    Flow i has ``value[i]``, and the next ``size[i]`` entries of ``arc`` and ``amount``. For
    cheapest flows, ``is_cheapest[i]`` is 0 if the search gave up. For maximum flows, ``side`` has
    the number of each terminal that falls short, at the nodes within its nearest minimum cut.
    """

    def __init__(self, max_flow: MaxFlow, min_cost: MinCostFlow | None) -> None:
        self.value = FloatList()
        self.is_cheapest = IntList()
        self.size = IntList()
        self.arc = IntList()
        self.amount = FloatList()
        self.side = ints(len(max_flow.level), NONE)
        for terminal in range(len(max_flow.graph.terminals)):
            max_flow.graph.begin(terminal)
            if min_cost is None:
                self._send_most(max_flow)
            else:
                self._send_cheaply(min_cost)
            self._record(max_flow)

    def _send_most(self, max_flow: MaxFlow) -> None:
        if not max_flow.send():
            for i in range(max_flow.reached.size):
                self.side[max_flow.reached.item[i]] = max_flow.graph.terminal

    def _send_cheaply(self, min_cost: MinCostFlow) -> None:
        is_cheapest = min_cost.send(INFINITY, INFINITY)
        if not is_cheapest:
            min_cost.finish()
        self.is_cheapest.append(1 if is_cheapest else 0)

    def _record(self, max_flow: MaxFlow) -> None:
        graph = max_flow.graph
        before = self.arc.size
        for i in range(graph.used.size):
            if graph.carries(graph.used.item[i]):
                self.arc.append(graph.used.item[i])
                self.amount.append(graph.flow[graph.used.item[i]])
        self.value.append(graph.sent)
        self.size.append(self.arc.size - before)
