"""The residual graph of one demand at a time.

All work arrays are cleaned through lists of what was touched, so the time for one demand
depends on its surroundings and not on the size of the graph.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import (
    INFINITY,
    NONE,
    TOLERANCE,
    Floats,
    Ints,
    float_view,
    floats,
    group_of,
    int_view,
    ints,
)
from ..base.containers import Clock, IntList
from ..instance import Instance

UNLISTED = -2


class Digraph(NamedTuple):
    """Both directions of each edge as arcs, grouped by tail, cheapest first.

    With node connectivity flow enters v at v, and leaves it from ``exit + v``; otherwise ``exit``
    is 0. An arc that is no edge has the capacity 1, and the edge number ``edge_count``.
    """

    start: Ints
    head: Ints
    edge: Ints
    edge_count: int
    exit: int

    @staticmethod
    def of(instance: Instance) -> Digraph:
        start, head, edge = instance.adjacency
        n, m = instance.node_count, instance.edge_count
        if not instance.node_disjoint:
            return Digraph(start, head, edge, m, 0)
        nodes = np.arange(n)
        start, head = np.append(nodes, start + n), np.append(nodes + n, head)
        return Digraph(start, head, np.append(np.full(n, m), edge), m, n)

    def per_arc(self, per_edge: Floats, otherwise: float) -> Floats:
        return np.append(per_edge, otherwise)[self.edge]


class Residual:
    """The flow of the present *demand*: ``amount`` is to go from ``source`` to the sinks.

    Here a terminal has one demand, whose sinks are the other terminals. A subclass may give it
    several, with other sinks and with ``dead`` edges. A *step* is an arc, or the complement of
    one that is taken backwards.
    """

    def __init__(self, arcs: Digraph, terminals: Ints, amounts: Floats, clock: Clock) -> None:
        nodes, size = len(arcs.start) - 1, len(arcs.head)
        self.start, self.tail = int_view(arcs.start), int_view(group_of(arcs.start))
        self.head, self.edge = int_view(arcs.head), int_view(arcs.edge)
        self.edge_count, self.exit, self.clock = arcs.edge_count, arcs.exit, clock
        self.terminals, self.amounts = int_view(terminals), float_view(amounts)
        # NONE at the nodes that are never a sink, so that `intake` need not be asked.
        index = np.full(nodes, NONE)
        index[terminals] = np.arange(len(terminals))
        self.role = int_view(index)
        self.flow, self.dead = floats(size, 0.0), ints(arcs.edge_count + 1, 0)
        self.weight = floats(arcs.edge_count + 1, 1.0)  # What a copy of each edge carries.
        # The arcs that have carried flow, and each node's linked list of those that enter it.
        self.used, self.first_in, self.next_in = IntList(), ints(nodes, NONE), ints(size, UNLISTED)
        self._carrier = ints(arcs.edge_count + 1, 0)  # The arc of each edge that was last used.
        self.via = ints(nodes, 0)  # The step by which a search came to each node.
        self.terminal, self.source, self.amount, self.sent = NONE, NONE, 0.0, 0.0

    def begin(self, terminal: int) -> None:
        """Turn to a terminal's first demand."""
        self.clear()
        self.terminal, self.amount = terminal, self.amounts[terminal]
        self.source = self.exit + self.terminals[terminal]

    def advance(self) -> bool:
        """Turn to the next demand that the flow so far does not vouch for, if there is one."""
        return False

    def intake(self, node: int) -> float:
        """What a node with a role can still absorb. It is closed to the flow if this is < 0."""
        return INFINITY if self.role[node] != self.terminal else -1.0

    def absorb(self, node: int, amount: float) -> None:
        self.sent += amount

    def is_met(self) -> bool:
        return self.sent >= self.amount - TOLERANCE

    def onward(self, node: int) -> int:
        """The arc by which a node with a role leads on towards its sink, or NONE.

        A search takes it at once, and so finds a sink next to a hub without scanning the hub.
        """
        arc = self.start[node]
        is_inner = arc < self.start[node + 1] and self.edge[arc] == self.edge_count
        return arc if is_inner else NONE

    def origin(self, step: int) -> int:
        return self.tail[step] if step >= 0 else self.head[~step]

    def augment(self, sink: int, amount: float) -> None:
        """Send ``amount`` along the steps that lead to ``sink``."""
        node = sink
        while node != self.source:
            self.push(self.via[node], amount)
            node = self.origin(self.via[node])
        self.absorb(sink, amount)

    def push(self, step: int, amount: float) -> None:
        if step < 0:
            self.flow[~step] -= amount
            return
        e = self.edge[step]
        other = self._carrier[e]
        if self.edge[other] == e < self.edge_count and self.tail[other] == self.head[step]:
            # No edge carries flow both ways.
            cancelled = min(amount, self.flow[other])
            self.flow[other] -= cancelled
            amount -= cancelled
        if amount > 0:
            if self.next_in[step] == UNLISTED:
                self.next_in[step] = self.first_in[self.head[step]]
                self.first_in[self.head[step]] = step
                self.used.append(step)
            self.flow[step] += amount
            self._carrier[e] = step

    def carries(self, arc: int) -> bool:
        """Whether an arc is an edge with flow."""
        return self.flow[arc] > TOLERANCE and self.edge[arc] < self.edge_count

    def clear(self) -> None:
        while self.used.size:
            a = self.used.pop()
            self.flow[a], self.next_in[a], self.first_in[self.head[a]] = 0.0, UNLISTED, NONE
        self.sent = 0.0
