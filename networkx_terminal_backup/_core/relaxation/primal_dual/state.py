"""The relaxation as legs and moats, and the invariants of the primal-dual method.

**The primal.** Each terminal s sends flow outwards. Its *legs* end where they meet legs of
other terminals. With x(e) the flow on edge e, and a(s, v) what s brings to the node v::

    minimise    sum of c(e) x(e)                                  cost, flow
    subject to  x(edges at s)  >= r(s)       for each terminal s
                x(edges at v)  >= 2 a(s, v)  for each other node v and each s
                x(e) <= u(e)                                      capacity
                a(s, v) <= 1                 with node connectivity

The second row says that what s brings can leave again. The last one is the *port* of s at v.

**The dual** (Hirai 2015; Hirai and Ikeda 2020) puts each node on a star that has a ray for
each terminal: on the ray ``owner[v]``, at the height p(v) = ``potential[v]``. The nodes on
the ray of s are its *moat*, and those at the origin are *free*. With D(e) the distance on
the star between the ends of e, the dual is::

    maximise    sum of r(s) p(s)  -  sum of u(e) max(0, D(e) - c(e))

and the reduced cost of an edge is c(e) - D(e). With node connectivity, the edge that fills a
port is its *feeder*. The feeder's excess D - c is then the dual of the port, and the other
edges into that port may exceed their cost by as much.

**The invariants** are complementary slackness, but for the nodes that still have a ``need``:

- An edge with flow has D >= c, and one below its capacity has D <= c. Costs are positive, so
  flow runs down a ray or across the origin, and its direction need not be stored.
- At a node with an owner, outflow minus the owner's inflow is the requirement less ``need``.
- At a free node no terminal brings more than half of the flow.
- The edges with a half-integral flow form disjoint odd cycles. No search enters one.

Everything is an integer: flows count halves, and costs are even.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import NONE, Ints, int_view, ints
from ...instance import Instance
from .units import FULL_UNIT


class State:
    """The state is the graph, with a flow and potentials that obey the invariants.

    The edges at v are ``incident[start[v]:start[v + 1]]``. During a search, the potential of v is
    ``potential[v] + rate[v] * now``, which `potential_now` returns.
    """

    def __init__(self, instance: Instance, cost: Ints) -> None:
        nodes = instance.node_count
        edges = instance.edge_count
        self.start, self.neighbour, self.incident = map(int_view, instance.adjacency)
        self.tail = int_view(instance.tail)
        self.head = int_view(instance.head)
        self.cost = int_view(cost)
        self.capacity = ints(edges, 0)
        self.terminal_index = int_view(instance.terminal_index)
        self.has_ports = instance.node_disjoint
        # NONE exactly at the free nodes: potential 0, no need, in no tree or cycle.
        self.owner = int_view(np.array(instance.terminal_index))
        self.potential = ints(nodes, 0)
        self.rate = ints(nodes, 0)
        self.now = 0
        self.flow = ints(edges, 0)
        self.need = ints(nodes, 0)
        self.load = ints(nodes, 0)  # The flow on all edges at a node.
        # A free node can absorb at least this much of a change in any one leg.
        self.margin = ints(nodes, 0)
        self.cycle_edge = ints(nodes, NONE)  # The edge by which an odd cycle leaves a node.
        self.cycle_node = ints(edges, 0)  # The node to which an edge of an odd cycle leads,
        self.cycle_next = ints(edges, 0)  # and the edge after that.
        self.shares_port = ints(edges, 0)  # 1 if it and its neighbour on the cycle fill one port.
        self.contested = ints(edges, 0)  # 0 only if no rival of a feeder exceeds its cost.
        # Candidates for the feeder of each port, by `_port`. A real feeder is never missing.
        self._feeders: dict[int, int] = {}
        self._brought = ints(len(instance.terminals), 0)  # All 0 between uses.

    def potential_now(self, v: int) -> int:
        return self.potential[v] + self.rate[v] * self.now

    def other_end(self, e: int, v: int) -> int:
        return self.tail[e] + self.head[e] - v

    def has_need(self, v: int) -> bool:
        """Tell whether a node is out of balance. Only a terminal at 0 may have a surplus."""
        is_content = self.terminal_index[v] != NONE and self.potential_now(v) == 0
        return self.need[v] > 0 or (self.need[v] < 0 and not is_content)

    def flows_in(self, e: int, v: int) -> bool:
        """Tell whether the flow on edge ``e`` is a leg that enters ``v``."""
        u = self.other_end(e, v)
        is_downhill = self.owner[u] == self.owner[v] and self.potential_now(u) > self.potential_now(
            v
        )
        return is_downhill or self.owner[v] == NONE

    def add_flow(self, e: int, amount: int) -> None:
        self.flow[e] += amount
        self.load[self.tail[e]] += amount
        self.load[self.head[e]] += amount
        self.margin[self.tail[e]] -= abs(amount)
        self.margin[self.head[e]] -= abs(amount)

    def largest_sender(self, v: int, ignored: int) -> tuple[int, int, int]:
        """Find the terminal, other than ``ignored``, that brings most to a node at 0.

        Return it, and the slacks of the rows ``x(edges at v) >= 2 a(s, v)`` for it and for
        ``ignored``.
        """
        leader = NONE
        most = 0
        own = 0
        last = self.start[v + 1] if self.load[v] else self.start[v]
        for a in range(self.start[v], last):
            amount = self.flow[self.incident[a]]
            sender = self.owner[self.neighbour[a]]
            if amount > 0 and sender == ignored:
                own += amount
            elif amount > 0 and sender != NONE:
                self._brought[sender] += amount
                if self._brought[sender] > most:
                    leader = sender
                    most = self._brought[sender]
        for a in range(self.start[v], last):
            if self.owner[self.neighbour[a]] != NONE:
                self._brought[self.owner[self.neighbour[a]]] = 0
        return leader, self.load[v] - 2 * most, self.load[v] - 2 * own

    def release(self, v: int) -> None:
        """Free a node that has left a tree or a cycle, if nothing else keeps it in its moat."""
        in_use = self.potential[v] > 0 or self.need[v] > 0 or self.cycle_edge[v] != NONE
        if in_use or self.owner[v] == NONE or self.terminal_index[v] != NONE:
            return
        self.set_free(v)
        if self.need[v] < 0:
            # The old owner brought less than half, so another terminal may bring more.
            leader, slack, _ = self.largest_sender(v, NONE)
            self.need[v] = max(-slack, 0)
            if slack < 0:
                self.owner[v] = leader

    def set_free(self, v: int) -> None:
        """Free a node whose potential has fallen to 0. All its edges with flow now enter it."""
        self.owner[v] = NONE
        if self.has_ports and self.load[v] > 0:
            for a in range(self.start[v], self.start[v + 1]):
                if self.flow[self.incident[a]] > 0:
                    self._feeders[self._port(self.owner[self.neighbour[a]], v)] = self.incident[a]

    def list_feeder(self, e: int) -> None:
        """Record an edge with flow as a possible feeder of the port that it leads into."""
        if self.has_ports and self.flow[e] > 0:
            u = self.tail[e]
            v = self.head[e]
            if self.terminal_index[u] == NONE and self.flows_in(e, u):
                self._feeders[self._port(self.owner[v], u)] = e
            if self.terminal_index[v] == NONE and self.flows_in(e, v):
                self._feeders[self._port(self.owner[u], v)] = e

    def feeder_of(self, terminal: int, v: int) -> int:
        """Return the edge that fills the port of ``terminal`` at ``v``, or NONE."""
        e = self._feeders.get(self._port(terminal, v), NONE)
        if e == NONE:
            return NONE
        u = self.other_end(e, v)
        is_full = self.flow[e] == FULL_UNIT or self.shares_port[e] == 1
        is_above = self.owner[u] == terminal and self.potential_now(u) > self.potential_now(v)
        return e if is_full and is_above else NONE

    def _port(self, terminal: int, v: int) -> int:
        return terminal * len(self.owner) + v
