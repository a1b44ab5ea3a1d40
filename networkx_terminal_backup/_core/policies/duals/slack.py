"""What the moats have left of the edges' costs, and moats that take from it."""

from __future__ import annotations

from ...base.arrays import INFINITY, NONE, Floats, Ints, float_view, int_view, ints
from ...base.containers import IntList
from ...flows.min_cost import MinCostFlow
from .gauge import Gauge


class Slack:
    """``left`` is per arc. A drop takes from both arcs of its edge, but a group's drop from the
    ``twin`` only at `level`. ``is_used`` marks the edges of the routes that held a moat down.
    """

    def __init__(self, gauge: Gauge, left: Floats, twin: Ints) -> None:
        self.gauge, self.left, self._twin = gauge, float_view(left), int_view(twin)
        self.is_used, self._oriented = ints(gauge.graph.edge_count + 1, 0), IntList()

    def take(self, raised: IntList, height: memoryview[float]) -> None:
        """Add a moat of the present demand."""
        if not raised.size:
            return
        gauge, first = self.gauge, self.gauge.arc.size
        gauge.record(raised, height)
        for i in range(first, gauge.arc.size):
            a = gauge.arc.item[i]
            self.left[a] = max(self.left[a] - gauge.drop.item[i], 0.0)
            if gauge.graph.group == NONE:
                self.left[self._twin[a]] = self.left[a]
            else:
                self._oriented.append(a)
        gauge.forget_drops()

    def level(self) -> None:
        """End a group's turn."""
        while self._oriented.size:
            a = self._oriented.pop()
            self.left[a] = self.left[self._twin[a]] = min(self.left[a], self.left[self._twin[a]])

    def raise_all(self, flow: MinCostFlow, terminals: Ints, rise: float, last_step: int) -> Ints:
        """Raise each of their demands by up to ``rise``. Returns those that may rise further.

        ``flow`` has ``left`` as its costs, so its dual is the best moat that fits.
        """
        graph, order, rising = self.gauge.graph, int_view(terminals), IntList()
        for i in range(len(order)):
            if graph.clock.steps > last_step:
                break
            graph.begin(order[i])
            self._raise(flow, rise)
            while graph.is_met() and graph.advance():
                self._raise(flow, rise)
            if not graph.is_met() and flow.raised.size:
                rising.append(order[i])
        return rising.array()

    def _raise(self, flow: MinCostFlow, rise: float) -> None:
        # What needs no slack is sent many paths at a time.
        flow.max_flow.ceiling = 0.0
        flow.max_flow.send()
        flow.max_flow.ceiling = INFINITY
        flow.send(rise, INFINITY)
        for i in range(flow.graph.used.size):
            self.is_used[flow.graph.edge[flow.graph.used.item[i]]] = 1
        self.take(flow.raised, flow.potential)
