"""Raise one demand's moat at a time, within the edges' slack."""

from __future__ import annotations

from typing import Any

from ..base.arrays import INFINITY, NONE, Floats, Ints, float_view, int_view, ints
from ..base.containers import IntList
from ..flows.cheapest import CheapFlow
from ..flows.policy import PolicyResidual
from .gauge import Gauge


class Lifter:
    """``slack`` is what no moat has taken of each arc's cost. It is the cost of ``flow``.

    The best moat within it is the dual of a cheapest flow. A drop takes from both arcs of its
    edge, but within a group from the twin only at `level`. ``is_used`` marks the flows' edges.
    """

    def __init__(self, graph: PolicyResidual, flow: CheapFlow, twin: Ints) -> None:
        self.graph, self._flow, self.slack, self._twin = graph, flow, flow.cost, int_view(twin)
        self.gauge, self._oriented = Gauge(graph), IntList()
        self.is_used = ints(graph.edge_count + 1, 0)

    def lift_all(self, terminals: Ints, rise: float, last_step: int) -> Ints:
        """Raise each of their demands by up to ``rise``. Returns those that may rise further."""
        graph, order, rising = self.graph, int_view(terminals), IntList()
        for i in range(len(order)):
            if graph.clock.steps > last_step:
                break
            graph.begin(order[i])
            self._lift(rise)
            while graph.is_met() and graph.advance():
                self._lift(rise)
            if not graph.is_met():
                rising.append(order[i])
        return rising.array()

    def replay(self, moats: Any, rises: Floats, last_step: int) -> None:
        """Raise the demand of each of these `moats.Moats` in turn."""
        terminal, failure = int_view(moats.terminal), int_view(moats.failure)
        group, rise = int_view(moats.group), float_view(rises)
        for i in range(len(terminal)):
            if self.graph.clock.steps <= last_step:
                self.graph.turn_to(terminal[i], failure[i], group[i])
                self._lift(rise[i])

    def _lift(self, rise: float) -> None:
        graph, gauge, flow = self.graph, self.gauge, self._flow
        # What needs no slack is sent many paths at a time.
        flow.whole.ceiling = 0.0
        flow.whole.send()
        flow.whole.ceiling = INFINITY
        flow.send(rise, INFINITY)
        for i in range(graph.used.size):
            self.is_used[graph.edge[graph.used.item[i]]] = 1
        if not flow.raised.size:
            return
        first = gauge.arc.size
        gauge.record(flow.raised, flow.height)
        for i in range(first, gauge.arc.size):
            a = gauge.arc.item[i]
            self.slack[a] = max(self.slack[a] - gauge.drop.item[i], 0.0)
            if graph.group == NONE:
                self.slack[self._twin[a]] = self.slack[a]
            else:
                self._oriented.append(a)
        gauge.forget_drops()

    def level(self) -> None:
        """End a group's turn."""
        while self._oriented.size:
            a = self._oriented.pop()
            least = min(self.slack[a], self.slack[self._twin[a]])
            self.slack[a] = self.slack[self._twin[a]] = least
