"""Find the cuts that a point of the relaxation violates."""

from __future__ import annotations

from ...base.arrays import NONE, Floats, Ints, float_view, floats, int_view
from ...base.containers import IntList
from ...flows.maximum import MaxFlow
from ...flows.policy import PolicyResidual
from ..duals.rows import MoatRows

# Well above a solver's tolerance, so that no row is found twice.
VIOLATION = 1e-5


class Separator:
    """The ``gauge`` collects the cuts that ``point`` violates.

    The arcs of each are then opened, which brings out the next cut behind it, up to ``depth``
    for a demand. So one round gets far along a corridor. No terminal is begun after ``steps``.
    """

    def __init__(self, graph: PolicyResidual, point: Floats, depth: int, steps: float) -> None:
        self._last_step = graph.clock.steps + steps
        self.graph, self.gauge, self._point = graph, MoatRows(graph), float_view(point)
        self._height, self._depth, self._opened = floats(len(graph.role), 0.0), depth, IntList()

    def separate(self, flow: MaxFlow, terminals: Ints, group: int) -> None:
        """``flow`` has the point as its capacities, or a little more. O(m) for each path."""
        graph, order = self.graph, int_view(terminals)
        for i in range(len(order)):
            if graph.clock.steps > self._last_step:
                return
            graph.turn_to(order[i], NONE, group)
            while self._nest(flow) and graph.advance():
                pass
            while self._opened.size:
                flow.capacity[self._opened.pop()] -= graph.amounts[order[i]]

    def _nest(self, flow: MaxFlow) -> bool:
        for _ in range(self._depth):
            if flow.send():
                return True
            self._cut(flow)
        return False

    def _cut(self, flow: MaxFlow) -> None:
        graph, gauge, reached = self.graph, self.gauge, flow.reached
        first, first_loss = gauge.arc.size, gauge.loss.size
        for i in range(reached.size):
            self._height[reached.item[i]] = 1.0
        gauge.record(reached, self._height)
        for i in range(reached.size):
            self._height[reached.item[i]] = 0.0
        missing = graph.amount - (gauge.loss.size - first_loss)
        for i in range(first, gauge.arc.size):
            column = flow.index[gauge.arc.item[i]]
            missing -= self._point[column]
            flow.capacity[column] += graph.amounts[graph.terminal]
            self._opened.append(column)
        if missing <= VIOLATION:
            gauge.discard_last()


def carries_all(flow: MaxFlow, terminals: Ints) -> bool:
    """Whether the flow's capacities meet every demand of these terminals."""
    order = int_view(terminals)
    for i in range(len(order)):
        flow.graph.begin(order[i])
        while flow.send() and flow.graph.advance():
            pass
        if not flow.graph.is_met():
            return False
    return True
