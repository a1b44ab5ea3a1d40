"""The reduced costs: what the moats so far have left of each arc's cost.

A moat's row is charged to both arcs of an edge. A group's routes use an edge in one direction, so
its rows are charged to one arc only, and when the group's turn ends both arcs keep the lesser rest.
"""

from __future__ import annotations

from typing import Any

from ...base.arrays import NONE, Floats, Ints, float_view, int_view
from ...base.containers import IntList
from .rows import MoatRows


class ReducedCosts:
    """``rows`` collects the moats that were charged, and ``cost`` falls in place to ``floor``.

    A floor of 0 suits an ascent, in which the dual of a capacity pays for the rest.
    """

    def __init__(self, rows: MoatRows, cost: Floats, twin: Ints, floor: float) -> None:
        self.rows, self.cost, self._twin = rows, float_view(cost), int_view(twin)
        self._floor = floor
        self._group, self._one_sided = NONE, IntList()

    def turn_to(self, terminal: int, failure: int, group: int) -> None:
        """Turn the residual graph to a demand, and the costs to what that demand may use."""
        self.rows.graph.turn_to(terminal, failure, group)
        if group != self._group:
            self._group = group
            while self._one_sided.size:
                a = self._one_sided.pop()
                least = min(self.cost[a], self.cost[self._twin[a]])
                self.cost[a] = self.cost[self._twin[a]] = least

    def charge(self, nodes: IntList, potential: memoryview[float]) -> None:
        """Add a moat of the present demand, given on these nodes of the residual graph."""
        if nodes.size:
            self.rows.record(nodes, potential)
            self.charge_last()

    def charge_all(self, moats: Any) -> None:
        """Add `moats.Moats`. Those of a group should be adjacent, or they are charged more."""
        terminal, failure = int_view(moats.terminal), int_view(moats.failure)
        group, start, node = int_view(moats.group), int_view(moats.start), int_view(moats.node)
        entry, exit = float_view(moats.entry), float_view(moats.exit)
        for i in range(len(terminal)):
            self.turn_to(terminal[i], failure[i], group[i])
            for j in range(start[i], start[i + 1]):
                self.rows.put(node[j], entry[j], exit[j])
            self.rows.close()
            self.charge_last()

    def charge_last(self) -> None:
        """Charge the row that was closed last."""
        rows = self.rows
        for i in range(rows.arc_start.item[rows.arc_start.size - 2], rows.arc.size):
            self.lower(rows.arc.item[i], rows.coefficient.item[i])
        rows.discard_coefficients()

    def lower(self, arc: int, amount: float) -> None:
        """Charge an arc for the present demand."""
        if self._group != NONE and self.cost[arc] == self.cost[self._twin[arc]]:
            self._one_sided.append(arc)
        self.cost[arc] = max(self.cost[arc] - amount, self._floor)
        if self._group == NONE:
            self.cost[self._twin[arc]] = self.cost[arc]
