"""The kernel of `repair`: sequential construction and reverse delete.

To serve a terminal takes a minimum-cost flow for each demand that it lacks. To lower an edge takes
a maximum flow for each demand of each terminal that uses the edge.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import INFINITY, NONE, Floats, Ints, int_view, ints
from ..base.containers import IntList
from .maximum import MaxFlow
from .min_cost import MinCostFlow


class Design:
    """A design is a network under construction, with so many ``copies`` of each edge.

    The maximum flow ``built`` tests a demand on it. The minimum-cost flow ``market``, in which
    those copies are free, buys what is missing. Each terminal is listed as a *user* of the edges
    that its flows last took. Those flows fit the copies, so only an edge's users can miss it.
    """

    def __init__(self, built: MaxFlow, market: MinCostFlow, edge_count: int) -> None:
        self.graph = built.graph
        self._built = built
        self._market = market
        self.copies = built.capacity
        self._edge_count = edge_count
        # Per edge, a linked list of entries. One is stale if its terminal has a newer version.
        self._first_entry = ints(edge_count, NONE)
        self._next_entry = IntList()
        self._user = IntList()
        self._entry_version = IntList()
        self._version = ints(len(self.graph.terminals), NONE)
        self._versions = 0
        self._users = IntList()

    def network(self) -> Floats:
        """Return the copies of each edge in a new array."""
        return np.array(self.copies, np.float64)[: self._edge_count]

    def complete(self, terminals: Ints) -> None:
        """Buy each terminal in turn the cheapest edges that it lacks."""
        self._first_entry = ints(self._edge_count, NONE)
        self._next_entry.size = self._user.size = self._entry_version.size = 0
        order = int_view(terminals)
        for i in range(len(order)):
            self.serve(order[i])

    def prune(self, edges: Ints, most_steps: int) -> None:
        """Lower each of ``edges`` in turn as far as the demands allow. `complete` comes first."""
        order = int_view(edges)
        last_step = self.graph.clock.steps + most_steps
        for i in range(len(order)):
            if self.copies[order[i]] and self.graph.clock.steps <= last_step:
                self.lower(order[i])

    def lower(self, e: int) -> None:
        """Lower the copies of an edge to what its users need.

        Every cut through the edge grows with it one for one, so it needs the largest deficit that
        any demand has without it.
        """
        graph = self.graph
        before = self.copies[e]
        needed = 0.0
        self.copies[e] = 0.0
        self._find_users(e)
        for i in range(self._users.size):
            terminal = self._users.item[i]
            old_version = self._version[terminal]
            self._begin(terminal)
            while needed < before:
                if not self._built.send():
                    needed += graph.amount - graph.sent
                    self.copies[e] = needed
                    self._built.send()
                self._list_user()
                if not graph.advance():
                    break
            if needed >= before:
                # Its other demands were not sent again, so its old entries must stand.
                self._version[terminal] = old_version
                break

    def serve(self, terminal: int) -> None:
        """Buy a terminal what it lacks, as far as the market has it."""
        graph = self.graph
        self._begin(terminal)
        while True:
            if not self._built.send():
                if not self._market.send(INFINITY, INFINITY):
                    self._market.finish()
                if not graph.is_met():
                    return
            self._list_user()
            if not graph.advance():
                return

    def _begin(self, terminal: int) -> None:
        """Turn to a terminal's first demand, and make its old entries as a user stale."""
        self.graph.begin(terminal)
        self._version[terminal] = self._versions
        self._versions += 1

    def _list_user(self) -> None:
        """List the terminal at the edges of its flow, and buy what that flow needs."""
        graph = self.graph
        for i in range(graph.used.size):
            a = graph.used.item[i]
            if graph.carries(a):
                e = graph.edge[a]
                self.copies[e] = max(self.copies[e], graph.flow[a])
                self._next_entry.append(self._first_entry[e])
                self._first_entry[e] = self._user.size
                self._user.append(graph.terminal)
                self._entry_version.append(self._version[graph.terminal])

    def _find_users(self, e: int) -> None:
        """List in ``_users`` the terminals whose last flows take an edge."""
        self._users.size = 0
        entry = self._first_entry[e]
        last = NONE
        while entry != NONE:
            terminal = self._user.item[entry]
            if self._entry_version.item[entry] == self._version[terminal] and terminal != last:
                self._users.append(terminal)
                last = terminal
            entry = self._next_entry.item[entry]
