"""The demands of a policy: each terminal's routes to its hosts, and a route for each failure.

Two things keep the flows few and short.

- A failure is a demand only if none of the terminal's flows so far survives it.
- Terminals with the same hosts are *kin*. A cut that holds two of them need only be checked for
  one. So a terminal may end its flow at a *peer*: one of its kin that is earlier by rank and
  needs no less. All demands are met in this way exactly if they are all met at hosts.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import INFINITY, NONE, TOLERANCE, Floats, Ints, floats, int_view, ints
from ..base.containers import Clock, IntList
from ..instance import Instance, Policy
from .residual import Digraph, Residual


class PolicyResidual(Residual):
    """The present demand is that of ``terminal``, under ``failure`` unless that is NONE.

    While there is a ``group``, each demand is one route to the hosts of the terminal that names
    it, and its members are kin. ``excused`` has the failures that a terminal need not survive.
    """

    def __init__(
        self,
        instance: Instance,
        policy: Policy,
        arcs: Digraph,
        gated: Ints,
        amounts: Floats,
        rank: Ints,
        clock: Clock,
    ) -> None:
        super().__init__(arcs, instance.terminals, amounts, clock)
        n, size = instance.node_count, len(arcs.start) - 1
        self.node_count, self.first_gate = n, n + arcs.exit
        self._first_region = self.first_gate + len(gated)
        # The host or terminal that a node of the digraph stands for, or else its region.
        site = np.concatenate([np.arange(self.first_gate) % n, gated])
        self._site = int_view(np.append(site, np.arange(size - self._first_region)))
        self.role = int_view(np.append(instance.is_site[site], np.ones(size - len(site))) - 1)
        self.region, self.host_set = int_view(policy.region), int_view(policy.host_set)
        self._host_start, self._host = int_view(policy.hosts.start), int_view(policy.hosts.item)
        self._position, self._rank = int_view(instance.terminal_index), int_view(rank)
        self._kin, self._member = int_view(policy.kin(instance.terminals)), ints(len(rank), NONE)
        self._distinct, self.is_limited = policy.distinct, False
        self._taken, self._sinks = floats(int(policy.region.max(initial=0)) + 1, 0.0), IntList()
        self.group, self.failure, self._model = NONE, NONE, NONE

        failures, risks = policy.failures, policy.failures.inverted(instance.edge_count)
        self._failure_start, self._failure_edge = int_view(failures.start), int_view(failures.item)
        self._risk_start, self._risk = int_view(risks.start), int_view(risks.item)
        self._loss, self._hit, self._suspects = floats(failures.size, 0.0), IntList(), IntList()
        self.excused: dict[int, set[int]] = {}
        for f, t in zip(policy.excused.owner.tolist(), policy.excused.item.tolist(), strict=True):
            self.excused.setdefault(t, set()).add(f)

    def join(self, group: int, members: Ints) -> None:
        """From now on the demands are those of a group, or with NONE the terminals' own."""
        self.group, np.asarray(self._member)[members] = group, group

    def begin(self, terminal: int) -> None:
        self.fail(NONE)
        self.terminal, self.source = terminal, self.exit + self.terminals[terminal]
        self._model = terminal if self.group == NONE else self.group
        self.amount = self.amounts[terminal] if self.group == NONE else 1.0
        self.is_limited, self._suspects.size = self._distinct and self.amount > 1, 0

    def advance(self) -> bool:
        if self.group != NONE or not len(self._loss):
            return False
        self._weigh_losses()
        suspects, kept = self._hit if self.failure == NONE else self._suspects, 0
        for i in range(suspects.size):
            f = suspects.item[i]
            if self.sent - self._loss[f] < 1 - TOLERANCE and not self._is_excused(self.terminal, f):
                self._suspects.size = kept
                self._suspects.append(f)
                kept += 1
        self._suspects.size = kept
        while self._hit.size:
            self._loss[self._hit.pop()] = 0.0
        if kept:
            self.fail(self._suspects.pop())
        return kept > 0

    def fail(self, failure: int) -> None:
        """Drop the flow, and ask for one route without the edges of ``failure``."""
        self.clear()
        self._kill(self.failure, 0)
        self._kill(failure, 1)
        self.failure, self.amount, self.is_limited = failure, 1.0, False

    def _kill(self, failure: int, dead: int) -> None:
        if failure != NONE:
            for i in range(self._failure_start[failure], self._failure_start[failure + 1]):
                self.dead[self._failure_edge[i]] = dead
            self.clock.tick(self._failure_start[failure + 1] - self._failure_start[failure])

    def turn_to(self, terminal: int, failure: int, group: int) -> None:
        self.group = group
        self.begin(terminal)
        if failure != NONE:
            self.fail(failure)

    def is_host(self, v: int) -> bool:
        """For the present demand. O(log hosts)."""
        if self.region[v] == self.region[self.terminals[self._model]]:
            return False
        low = self._host_start[self.host_set[self._model]]
        high = self._host_start[self.host_set[self._model] + 1]
        while high - low > 1:
            middle = (low + high) >> 1
            if self._host[middle] <= v:
                low = middle
            else:
                high = middle
        return low < high and self._host[low] == v

    def intake(self, node: int) -> float:
        v = self._site[node]
        if node >= self._first_region:
            return max(1 - self._taken[v], 0.0)
        if node >= self.first_gate:
            return 0.0 if self.is_host(v) else -1.0
        if v == self.terminals[self.terminal]:
            return -1.0
        # With node connectivity, what ends at a peer or a limited host has passed through it.
        if node >= self.exit and self._is_peer(self._position[v]):
            return INFINITY
        if not self.is_limited:
            return INFINITY if self.is_host(v) else 0.0
        if node >= self.exit and self.first_gate == self._first_region and self.is_host(v):
            return max(1 - self._taken[self.region[v]], 0.0)
        return 0.0

    def absorb(self, node: int, amount: float) -> None:
        self.sent += amount
        v = self._site[node]
        if node < self._first_region and self._is_peer(self._position[v]):
            self._sinks.append(~self._position[v])
        else:
            self._sinks.append(v if node >= self._first_region else self.region[v])
            self._taken[self._sinks.last()] += amount

    def clear(self) -> None:
        Residual.clear(self)
        while self._sinks.size:
            self._taken[max(self._sinks.pop(), 0)] = 0.0

    def _is_peer(self, s: int) -> bool:
        t = self.terminal
        if s == NONE or self._rank[s] >= self._rank[t]:
            return False
        if self.group != NONE:
            return self._member[s] == self.group
        is_served = self._kin[s] == self._kin[t] and self.amounts[s] >= self.amount
        return is_served and (self.failure == NONE or not self._is_excused(s, self.failure))

    def _is_excused(self, terminal: int, failure: int) -> bool:
        return terminal in self.excused and failure in self.excused[terminal]

    def _weigh_losses(self) -> None:
        """List in ``_hit`` the failures that touch the flow, with the most that each can take."""
        for i in range(self.used.size):
            a = self.used.item[i]
            if self.carries(a):
                for j in range(self._risk_start[self.edge[a]], self._risk_start[self.edge[a] + 1]):
                    self._lose(self._risk[j], self.flow[a])
        for i in range(self._sinks.size):
            for failure in self.excused.get(~self._sinks.item[i], ()):
                self._lose(failure, self.sent)
        self.clock.tick(self.used.size + self._hit.size)

    def _lose(self, failure: int, amount: float) -> None:
        if self._loss[failure] == 0:
            self._hit.append(failure)
        self._loss[failure] += amount


def with_gates(arcs: Digraph, instance: Instance, policy: Policy) -> tuple[Digraph, Ints]:
    """Where hosts share a region's one route, each leads to a gate, and that to the region.

    A gate is closed to the terminals whose host it is not. Also returns the gates' hosts.
    """
    hosts = np.unique(policy.hosts.item)
    region = policy.region[hosts]
    if not policy.distinct or len(np.unique(region)) == len(hosts):
        return arcs, hosts[:0]
    gates, size = np.arange(len(hosts)), len(arcs.start) - 1
    # An arc to a gate is free, so it comes first among those of its host.
    place = arcs.start[arcs.exit + hosts]
    head = np.append(np.insert(arcs.head, place, size + gates), size + len(hosts) + region)
    edge = np.append(np.insert(arcs.edge, place, arcs.edge_count), gates * 0 + arcs.edge_count)
    start = arcs.start + (arcs.exit + hosts).searchsorted(np.arange(size + 1))
    start = np.concatenate(
        [start, len(arcs.head) + len(hosts) + gates + 1, np.full(region.max() + 1, len(head))]
    )
    return arcs._replace(start=start, head=head, edge=edge), hosts
