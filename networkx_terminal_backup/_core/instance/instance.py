"""A terminal backup problem as arrays: all that the algorithms see of a graph."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..base.arrays import NONE, Bools, Floats, Ints
from ..base.lazy import lazy
from .policy import Policy

# Flows are doubles compared at TOLERANCE, which must stay far above their rounding error.
MAX_REQUIREMENT = 10**7
# Beyond this ratio, adding the smallest cost to the largest changes nothing in a double.
MAX_COST_RATIO = 1e15


class Adjacency(NamedTuple):
    """An adjacency lists both directions of every edge, grouped by tail, cheapest first."""

    start: Ints
    head: Ints
    edge: Ints


class Route(NamedTuple):
    """A route is a simple path and the amount that it carries."""

    nodes: list[int]
    edges: list[int]
    amount: float


@dataclass(frozen=True, eq=False)
class Instance:
    """An instance is an undirected multigraph on the nodes ``0 .. node_count - 1``, with demands.

    ``tail``, ``head``, ``cost`` and ``capacity`` have one entry per edge. Costs are
    finite and not negative; capacities are not negative and may be infinite.
    Self-loops and edges of capacity 0 are allowed and never used. ``terminals`` are
    distinct, and ``requirement`` has one entry for each of them. Without a ``policy``, routes
    end at the other terminals. ``length`` is finite and not negative for each edge, if given.
    """

    node_count: int
    tail: Ints
    head: Ints
    cost: Floats
    capacity: Floats
    terminals: Ints
    requirement: Ints
    node_disjoint: bool
    policy: Policy | None = None
    length: Floats | None = None

    @property
    def edge_count(self) -> int:
        return len(self.tail)

    @lazy
    def terminal_index(self) -> Ints:
        """Give each node's position in ``terminals``, or NONE."""
        index = np.full(self.node_count, NONE)
        index[self.terminals] = np.arange(len(self.terminals))
        return index

    @lazy
    def is_scarce(self) -> Bools:
        """Mark the edges whose capacity matters. No minimal network fills another beyond it."""
        return self.capacity < int(self.requirement.max(initial=0))

    @lazy
    def is_site(self) -> Bools:
        """Mark the nodes at which a route can begin or end: the terminals and the hosts."""
        is_site = self.terminal_index >= 0
        if self.policy is not None:
            is_site[self.policy.hosts.item] = True
        return is_site

    @lazy
    def joins_sites(self) -> Bools:
        return self.is_site[self.tail] & self.is_site[self.head]

    @lazy
    def adjacency(self) -> Adjacency:
        by_cost = np.argsort(self.cost, kind="stable")
        ends = np.column_stack([self.tail[by_cost], self.head[by_cost]]).ravel()
        # Unique keys make the fast unstable sort a stable one.
        arcs = np.sort(ends * len(ends) + np.arange(len(ends))) % max(len(ends), 1)
        start = np.zeros(self.node_count + 1, np.int64)
        np.cumsum(np.bincount(ends, minlength=self.node_count), out=start[1:])
        return Adjacency(start, ends[arcs ^ 1], by_cost[arcs >> 1])

    @lazy
    def crossroads(self) -> Floats:
        """Give the degree of each node at which two paths can cross, and 0 for the others."""
        degree = np.diff(self.adjacency.start)
        return np.where(degree > 3, degree, 0.0)

    def tightened(self) -> Instance:
        """Return the instance with each edge capped at what a minimal network can use."""
        most = int(self.requirement.max(initial=0))
        capacity = np.minimum(self.capacity, most)
        # With one path per terminal, the two connectivities are the same.
        node_disjoint = self.node_disjoint and most > 1
        if node_disjoint:
            capacity = np.where(self.joins_sites, capacity, np.minimum(capacity, 1))
        return replace(self, capacity=capacity, node_disjoint=node_disjoint)

    def with_capacity(self, capacity: Floats) -> Instance:
        return replace(self, capacity=capacity)

    def part(self, edges: Ints) -> Instance:
        """Return the instance of only these edges, in this order, with their ends and the sites."""
        kept = self.is_site.copy()
        kept[self.tail[edges]] = True
        kept[self.head[edges]] = True
        label = kept.cumsum() - 1
        name = np.full(self.edge_count, NONE)
        name[edges] = np.arange(len(edges))
        return replace(
            self,
            node_count=int(kept.sum()),
            tail=label[self.tail[edges]],
            head=label[self.head[edges]],
            cost=self.cost[edges],
            capacity=self.capacity[edges],
            terminals=label[self.terminals],
            policy=self.policy and self.policy.renamed(kept.nonzero()[0], name),
            length=None if self.length is None else self.length[edges],
        )
