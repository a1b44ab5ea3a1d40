"""Where a backup may be kept, and what it must survive, as arrays."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..base.arrays import NONE, Floats, Ints, group_of, starts

# A route fits if it is no longer than its limit times this factor.
LENGTH_TOLERANCE = 1 + 1e-9


class Sets(NamedTuple):
    """Set i is ``item[start[i]:start[i + 1]]``, rising and without repeats."""

    start: Ints
    item: Ints

    @staticmethod
    def of(owner: Ints, item: Ints, count: int) -> Sets:
        """Build ``count`` sets from pairs of a set and an item, in any order."""
        width = int(item.max(initial=0)) + 1
        owner, item = np.divmod(np.unique(owner * width + item), width)
        return Sets(starts(np.bincount(owner, minlength=count)), item)

    @property
    def size(self) -> int:
        return len(self.start) - 1

    @property
    def owner(self) -> Ints:
        return group_of(self.start)

    def at(self, i: int) -> Ints:
        return self.item[self.start[i] : self.start[i + 1]]

    def renamed(self, name: Ints) -> Sets:
        """Return the sets with item i called ``name[i]``, or dropped if that is NONE."""
        item = name[self.item]
        return Sets.of(self.owner[item != NONE], item[item != NONE], self.size)

    def inverted(self, items: int) -> Sets:
        """Return, for each of so many items, the sets that hold it."""
        return Sets.of(self.item, self.owner, items)


@dataclass(frozen=True, eq=False)
class Policy:
    """Terminal i's routes end at the nodes ``hosts.at(host_set[i])`` outside its own ``region``.

    ``region`` has a number from 0 up for each node. Without regions each node has its own, so
    no terminal is its own host. With ``distinct``, one route of a terminal ends in a region.

    Failure f takes the edges ``failures.at(f)``, among them all those of its dead nodes. Each
    terminal with a requirement keeps one route, unless its position is in ``excused.at(f)``: it is
    dead itself, or no network can save it.

    The last three fields are the *route rules*, each None if it restricts nothing. No route of
    terminal i is longer than ``max_length[i]``. At most ``host_capacity[v]`` routes of all
    terminals end at node v, those under a failure aside. ``host_cost[v]`` is paid once if any
    route ends at v. A limit or a capacity may be infinite.
    """

    hosts: Sets
    host_set: Ints
    region: Ints
    distinct: bool
    failures: Sets
    excused: Sets
    max_length: Floats | None = None
    host_capacity: Floats | None = None
    host_cost: Floats | None = None

    @staticmethod
    def default(terminals: Ints, node_count: int) -> Policy:
        """Return the policy that forbids nothing: each terminal's hosts are the other terminals."""
        zeros = np.zeros(len(terminals), np.int64)
        nothing = Sets.of(zeros[:0], zeros[:0], 0)
        hosts = Sets.of(zeros, terminals, 1)
        return Policy(hosts, zeros, np.arange(node_count), False, nothing, nothing)

    @property
    def has_route_rules(self) -> bool:
        """Tell whether the policy has a rule that cuts alone cannot express."""
        rules = self.max_length, self.host_capacity, self.host_cost
        return any(rule is not None for rule in rules)

    def sink_sets(self, terminals: Ints) -> Ints:
        """Return a number for each terminal's *sink set*, the hosts at which its routes may end.

        The numbers run from 0 up, and equal numbers mean equal sets.
        """
        width = int(self.region.max(initial=0)) + 2
        own = self.host_set * width + self.region[terminals] + 1
        matters = np.isin(own, self.hosts.owner * width + self.region[self.hosts.item] + 1)
        return np.unique(np.where(matters, own, self.host_set * width), return_inverse=True)[1]

    def renamed(self, nodes: Ints, edges: Ints) -> Policy:
        """Return the policy on the rising ``nodes``, where edge e is called ``edges[e]``.

        The nodes must include every host.
        """
        return replace(
            self,
            hosts=self.hosts._replace(item=nodes.searchsorted(self.hosts.item)),
            region=np.unique(self.region[nodes], return_inverse=True)[1],
            failures=self.failures.renamed(edges),
            host_capacity=None if self.host_capacity is None else self.host_capacity[nodes],
            host_cost=None if self.host_cost is None else self.host_cost[nodes],
        )
