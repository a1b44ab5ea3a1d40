"""A network that is changed an edge at a time, and kept feasible by flows."""

from __future__ import annotations

import numpy as np

from ..base.arrays import INFINITY, NONE, Floats, Ints, float_view, int_view, ints
from ..base.containers import FloatList, IntList
from .maximum import MaxFlow
from .min_cost import MinCostFlow

# An exchange must save this share of what it gives up, which no rounding error can.
SMALLEST_GAIN = 1e-9


class Design:
    """The ``copies`` of each edge: the capacities of ``built``, and what is free in ``market``.

    Each terminal is listed as a *user* of the edges that its flows last took. Those flows fit the
    copies, so only an edge's users can miss it. Changes since `commit` can be undone.
    """

    def __init__(self, built: MaxFlow, market: MinCostFlow, cost: Floats) -> None:
        self.graph = built.graph
        self._built = built
        self._market = market
        self.copies = built.capacity
        self.cost = float_view(cost)
        self.spent = 0.0
        # Per edge, a linked list of entries. One is stale if its terminal has a newer version.
        self._first_entry = ints(len(cost), NONE)
        self._next_entry = IntList()
        self._user = IntList()
        self._entry_version = IntList()
        self._version = ints(len(self.graph.terminals), NONE)
        self._versions = 0
        self._suspects = IntList()
        self.changed = IntList()
        self._old_copies = FloatList()
        self._served = IntList()
        self._old_version = IntList()

    def network(self) -> Floats:
        return np.array(self.copies, np.float64)[: len(self.cost)]

    def complete(self, terminals: Ints) -> None:
        """Buy each terminal in turn the cheapest edges that it lacks."""
        self._first_entry = ints(len(self.cost), NONE)
        self._next_entry.size = self._user.size = self._entry_version.size = 0
        order = int_view(terminals)
        for i in range(len(order)):
            self.serve(order[i], INFINITY)
            self.commit()

    def prune(self, edges: Ints, most_steps: int) -> None:
        """Lower each of ``edges`` in turn as far as the demands allow. `complete` comes first."""
        order = int_view(edges)
        last_step = self.graph.clock.steps + most_steps
        for i in range(len(order)):
            if self.copies[order[i]] and self.graph.clock.steps <= last_step:
                self.lower(order[i])
                self.commit()

    def exchange(self, edges: Ints) -> bool:
        """Give up a copy of each of ``edges``, if their users can be served for less."""
        order = int_view(edges)
        users = set()
        for i in range(len(order)):
            if self.copies[order[i]]:
                self.set_copies(order[i], self.copies[order[i]] - 1)
                self._find_users(order[i])
                for j in range(self._suspects.size):
                    users.add(self._suspects.item[j])
        budget = self.spent * SMALLEST_GAIN
        for terminal in sorted(users):
            if not self.serve(terminal, budget):
                self.undo()
                return False
        self.commit()
        return budget < 0

    def undo(self) -> None:
        while self.changed.size:
            e = self.changed.pop()
            self.copies[e] = self._old_copies.item[self.changed.size]
        while self._served.size:
            self._version[self._served.pop()] = self._old_version.pop()
        self.commit()

    def lower(self, e: int) -> None:
        """Every cut through an edge grows with it one for one: it needs the largest deficit."""
        graph = self.graph
        before = self.copies[e]
        needed = 0.0
        self.set_copies(e, 0.0)
        self._find_users(e)
        for i in range(self._suspects.size):
            self._begin(self._suspects.item[i])
            while needed < before:
                if not self._built.send():
                    needed += graph.amount - graph.sent
                    self.set_copies(e, needed)
                    self._built.send()
                self._list_user()
                if not graph.advance():
                    break
            if needed >= before:
                # Its other demands were not sent again, so its old entries must stand.
                self._version[self._served.pop()] = self._old_version.pop()
                break

    def serve(self, terminal: int, budget: float) -> bool:
        """Buy what a terminal lacks, unless ``spent`` would then reach ``budget``."""
        graph = self.graph
        self._begin(terminal)
        while True:
            if not self._built.send():
                gave_up = not self._market.send(INFINITY, budget - self.spent)
                if gave_up and budget == INFINITY:
                    self._market.finish()
                if not graph.is_met():
                    return False
            self._list_user()
            if not graph.advance():
                return self.spent < budget

    def set_copies(self, e: int, copies: float) -> None:
        self.changed.append(e)
        self._old_copies.append(self.copies[e])
        self.spent += (copies - self.copies[e]) * self.cost[e]
        self.copies[e] = copies

    def commit(self) -> None:
        self.changed.size = self._old_copies.size = self._served.size = self._old_version.size = 0
        self.spent = 0.0

    def _begin(self, terminal: int) -> None:
        self.graph.begin(terminal)
        self._served.append(terminal)
        self._old_version.append(self._version[terminal])
        self._version[terminal] = self._versions
        self._versions += 1

    def _list_user(self) -> None:
        """List the terminal at the edges of its flow, and buy what that flow needs."""
        graph = self.graph
        for i in range(graph.used.size):
            a = graph.used.item[i]
            if graph.carries(a):
                e = graph.edge[a]
                if graph.flow[a] > self.copies[e]:
                    self.set_copies(e, graph.flow[a])
                self._next_entry.append(self._first_entry[e])
                self._first_entry[e] = self._user.size
                self._user.append(graph.terminal)
                self._entry_version.append(self._version[graph.terminal])

    def _find_users(self, e: int) -> None:
        self._suspects.size = 0
        entry = self._first_entry[e]
        last = NONE
        while entry != NONE:
            terminal = self._user.item[entry]
            if self._entry_version.item[entry] == self._version[terminal] and terminal != last:
                self._suspects.append(terminal)
                last = terminal
            entry = self._next_entry.item[entry]
