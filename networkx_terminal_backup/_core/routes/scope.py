"""What one terminal's routes may use of the digraph, for the searches that follow."""

from __future__ import annotations

import numpy as np

from ..base.arrays import INFINITY, NONE, Floats, Ints, float_view, floats, int_view, ints
from ..base.containers import Clock, IntList
from .digraph import Path, RouteDigraph


class Scope:
    """The arrays of a `RouteDigraph` as kernels read them, and the room that each arc has left.

    `begin` undoes all that was closed or taken, in time that does not depend on the graph's size.
    """

    def __init__(self, digraph: RouteDigraph, clock: Clock) -> None:
        self.start, self.resource = int_view(digraph.start), int_view(digraph.resource)
        self.tail, self.head = int_view(digraph.tail), int_view(digraph.head)
        self.length, self.potential = float_view(digraph.length), float_view(digraph.potential)
        self.sink, self.clock = digraph.sink, clock
        self._capacity, self._first_host = float_view(digraph.capacity), digraph.first_host
        self._taken, self._taken_resources = floats(len(digraph.capacity), 0.0), IntList()
        # An arc is closed if its entry equals the number of calls of `begin`.
        self._closed, self._calls = ints(len(digraph.head), NONE), 0

        policy, terminals = digraph.policy, digraph.instance.terminals
        self._sources = int_view(digraph.exit + terminals)
        self._host_set, self._set_start = int_view(policy.host_set), int_view(policy.hosts.start)
        self._set_host = int_view(digraph.hosts.searchsorted(policy.hosts.item))
        self._own_region = int_view(policy.region[terminals])
        self._host_region = int_view(policy.region[digraph.hosts])
        self._quota = floats(len(digraph.hosts), INFINITY)
        self.terminal, self.source, self.limit = NONE, NONE, 0.0

    def begin(self, terminal: int, limit: float, quota: Floats) -> None:
        """Turn to routes of at most ``limit``, of which ``quota[i]`` may end at host i."""
        while self._taken_resources.size:
            self._taken[self._taken_resources.pop()] = 0.0
        self._calls += 1
        self.terminal, self.source = terminal, self._sources[terminal]
        self.limit, self._quota = limit, float_view(quota)

    def close(self, arcs: Ints) -> None:
        closed = int_view(arcs)
        for i in range(len(closed)):
            self._closed[closed[i]] = self._calls

    def take(self, arcs: Ints, amount: float) -> float:
        """Reserve as much of ``amount`` along a path as there is room for, and return that."""
        steps = int_view(arcs)
        for i in range(len(steps)):
            amount = min(amount, self.room(steps[i]))
        for i in range(len(steps)):
            self._taken_resources.append(self.resource[steps[i]])
            self._taken[self.resource[steps[i]]] += amount
        return amount

    def room(self, arc: int) -> float:
        if self._closed[arc] == self._calls:
            return 0.0
        resource, host = self.resource[arc], self.host_of(arc)
        if host == NONE:
            return self._capacity[resource] - self._taken[resource]
        return self._quota[host] - self._taken[resource] if self._is_allowed(host) else 0.0

    def host_of(self, arc: int) -> int:
        """Return the host whose end arc this is, or NONE."""
        host = self.resource[arc] - self._first_host
        return host if 0 <= host < len(self._quota) else NONE

    def ends_all_routes(self, arc: int) -> bool:
        """Tell whether an arc leads to the sink from a host that no route has a reason to pass."""
        host = self.host_of(arc)
        if host == NONE or self.head[arc] != self.sink:
            return False
        return self._quota[host] == INFINITY and self._is_allowed(host)

    def _is_allowed(self, host: int) -> bool:
        """Tell whether the policy lets the terminal use a host, by binary search."""
        if self._host_region[host] == self._own_region[self.terminal]:
            return False
        low = self._set_start[self._host_set[self.terminal]]
        high = self._set_start[self._host_set[self.terminal] + 1]
        while high - low > 1:
            middle = (low + high) >> 1
            if self._set_host[middle] <= host:
                low = middle
            else:
                high = middle
        return low < high and self._set_host[low] == host

    def path(self, steps: IntList, amount: float) -> Path:
        """Make a path of the arcs from the source to the sink."""
        length, host = 0.0, NONE
        for i in range(steps.size):
            length += self.length[steps.item[i]]
            host = max(host, self.host_of(steps.item[i]))
        arcs = np.array(steps.item[: steps.size], np.int64)
        return Path(self.terminal, amount, host, length, arcs)
