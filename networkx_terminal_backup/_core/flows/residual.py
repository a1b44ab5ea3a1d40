"""The residual graph of one demand at a time, on which all flow algorithms here work.

An undirected edge is two arcs, and a node of capacity 1 is split in two (Ford and Fulkerson 1962).
A *move* is an arc of the residual graph: the number of an arc a that is taken forwards, or its
complement ``~a`` if it is taken backwards, against its flow.

All work arrays are cleaned through lists of what was touched, so the time for one demand depends on
its surroundings and not on the size of the graph.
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

UNLISTED = -2  # This marks an arc that is in no list of entering arcs.


class Digraph(NamedTuple):
    """The digraph has both directions of each edge as arcs, grouped by tail, cheapest first.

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
        n = instance.node_count
        m = instance.edge_count
        if not instance.node_disjoint:
            return Digraph(start, head, edge, m, 0)
        nodes = np.arange(n)
        start = np.append(nodes, start + n)
        head = np.append(nodes + n, head)
        return Digraph(start, head, np.append(np.full(n, m), edge), m, n)

    def per_arc(self, per_edge: Floats, otherwise: float) -> Floats:
        """Give each arc the value of its edge, or ``otherwise`` if it is no edge."""
        return np.append(per_edge, otherwise)[self.edge]


class Residual:
    """The graph holds the flow of the present *demand*: ``amount`` from ``source`` to the sinks.

    So far ``sent`` has arrived. Here a terminal has one demand, of its entry in ``amounts``, and
    the sinks are the other terminals. A subclass may give it several, with other sinks and with
    ``dead`` edges, by overriding `begin`, `advance`, `intake` and `absorb`.
    """

    def __init__(self, arcs: Digraph, terminals: Ints, amounts: Floats, clock: Clock) -> None:
        nodes = len(arcs.start) - 1
        size = len(arcs.head)
        self.start = int_view(arcs.start)
        self.tail = int_view(group_of(arcs.start))
        self.head = int_view(arcs.head)
        self.edge = int_view(arcs.edge)
        self.edge_count = arcs.edge_count
        self.exit = arcs.exit
        self.clock = clock
        self.terminals = int_view(terminals)
        self.amounts = float_view(amounts)
        # NONE at the nodes that are never a sink, so that `intake` need not be asked.
        index = np.full(nodes, NONE)
        index[terminals] = np.arange(len(terminals))
        self.role = int_view(index)
        self.flow = floats(size, 0.0)
        self.dead = ints(arcs.edge_count + 1, 0)
        self.weight = floats(arcs.edge_count + 1, 1.0)  # What a copy of each edge carries.
        # The arcs that have carried flow, and each node's linked list of those that enter it.
        self.used = IntList()
        self.first_in = ints(nodes, NONE)
        self.next_in = ints(size, UNLISTED)
        self._carrier = ints(arcs.edge_count + 1, 0)  # The arc of each edge that was last used.
        self.via = ints(nodes, 0)  # The move by which a search came to each node.
        self.terminal = NONE
        self.source = NONE
        self.amount = 0.0
        self.sent = 0.0

    def begin(self, terminal: int) -> None:
        """Drop the flow, and turn to a terminal's first demand."""
        self.clear()
        self.terminal = terminal
        self.amount = self.amounts[terminal]
        self.source = self.exit + self.terminals[terminal]

    def advance(self) -> bool:
        """Turn to the terminal's next demand that may be unmet. Return False if there is none."""
        return False

    def intake(self, node: int) -> float:
        """Return what a node with a ``role`` can still absorb as a sink.

        At 0 the flow may pass the node, and below 0 it may not enter.
        """
        return INFINITY if self.role[node] != self.terminal else -1.0

    def absorb(self, node: int, amount: float) -> None:
        """Record that an amount has arrived at a sink."""
        self.sent += amount

    def is_met(self) -> bool:
        return self.sent >= self.amount - TOLERANCE

    def onward(self, node: int) -> int:
        """Return the arc by which a node with a ``role`` leads on towards its sink, or NONE.

        A search takes it at once, and so finds a sink next to a hub without scanning the hub.
        """
        arc = self.start[node]
        is_inner = arc < self.start[node + 1] and self.edge[arc] == self.edge_count
        return arc if is_inner else NONE

    def origin(self, move: int) -> int:
        """Return the node from which a move starts."""
        return self.tail[move] if move >= 0 else self.head[~move]

    def augment(self, sink: int, amount: float) -> None:
        """Send ``amount`` along the moves in ``via`` that lead to ``sink``."""
        node = sink
        while node != self.source:
            self.push(self.via[node], amount)
            node = self.origin(self.via[node])
        self.absorb(sink, amount)

    def push(self, move: int, amount: float) -> None:
        """Send an amount along one move."""
        if move < 0:
            self.flow[~move] -= amount
            return
        e = self.edge[move]
        other = self._carrier[e]
        is_same_edge = e < self.edge_count and self.edge[other] == e
        if is_same_edge and self.tail[other] == self.head[move]:
            # No edge carries flow both ways.
            cancelled = min(amount, self.flow[other])
            self.flow[other] -= cancelled
            amount -= cancelled
        if amount > 0:
            if self.next_in[move] == UNLISTED:
                self.next_in[move] = self.first_in[self.head[move]]
                self.first_in[self.head[move]] = move
                self.used.append(move)
            self.flow[move] += amount
            self._carrier[e] = move

    def carries(self, arc: int) -> bool:
        """Tell whether an arc is an edge with flow."""
        return self.flow[arc] > TOLERANCE and self.edge[arc] < self.edge_count

    def clear(self) -> None:
        """Remove the flow, in time that is linear in its arcs."""
        while self.used.size:
            a = self.used.pop()
            self.flow[a] = 0.0
            self.next_in[a] = UNLISTED
            self.first_in[self.head[a]] = NONE
        self.sent = 0.0
