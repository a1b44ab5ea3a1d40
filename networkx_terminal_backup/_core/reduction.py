"""Prune dead ends and contract chains, which leaves every minimal solution intact."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import members, ranks
from .instance import TOLERANCE, Bools, Floats, Instance, Ints
from .jit import filled, kernel


@dataclass(frozen=True)
class Reduction:
    """A smaller instance, each of whose edges stands for a chain of the original's.

    Chain i, from its tail to its head, is ``edges[start[i]:start[i + 1]]``. It enters
    each of them at the node in ``origins``. Node i is the original's ``nodes[i]``.
    """

    original: Instance
    instance: Instance
    start: Ints
    edges: Ints
    origins: Ints
    nodes: Ints

    def expand(self, values: Floats) -> Floats:
        """Give each original edge the value of its chain, or 0."""
        used = values.nonzero()[0]
        positions, lengths = members(self.start, used)
        result = np.zeros(self.original.edge_count)
        result[self.edges[positions]] = values[used].repeat(lengths)
        return result

    def narrowest(self, chains: Ints) -> Ints:
        """For each of these chains, an edge whose capacity is the chain's."""
        positions, lengths = members(self.start, chains)
        edges, chain = self.edges[positions], np.arange(len(chains)).repeat(lengths)
        narrowest: Ints = edges[ranks(chain, self.original.capacity[edges]) == 0]
        return narrowest

    def smallest(self, values: Floats) -> Floats:
        """Each chain's smallest value."""
        return np.minimum.reduceat(values[self.edges], self.start[:-1])


def reduce(instance: Instance) -> Reduction:
    """Drop what no path between terminals can use, and merge what is used together."""
    usable = (instance.capacity > TOLERANCE) & (instance.tail != instance.head)
    start, edges, origins, head = _chains(
        instance.tail, instance.head, usable, instance.terminal_index
    )
    tail = origins[start[:-1]]
    kept = instance.terminal_index >= 0
    kept[tail] = kept[head] = True
    label = kept.cumsum() - 1
    smaller = Instance(
        node_count=int(kept.sum()),
        tail=label[tail],
        head=label[head],
        cost=np.add.reduceat(instance.cost[edges], start[:-1]),
        capacity=np.minimum.reduceat(instance.capacity[edges], start[:-1]),
        terminals=label[instance.terminals],
        requirement=instance.requirement,
        node_disjoint=instance.node_disjoint,
    )
    return Reduction(instance, smaller, start, edges, origins, kept.nonzero()[0])


@kernel
def _chains(tail: Ints, head: Ints, usable: Bools, terminal: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """Prune, and list the chains: their starts, edges and origins, and their last nodes.

    ``usable`` is cleared as edges are pruned or taken into a chain.
    """
    # The XOR of a node's usable edges is its only edge, or yields one of two from the other.
    degree = filled(len(terminal), 0)
    mixed = filled(len(terminal), 0)
    for e in range(len(tail)):
        if usable[e]:
            for v in (tail[e], head[e]):
                degree[v] += 1
                mixed[v] ^= e

    for leaf in range(len(terminal)):
        v = leaf
        while degree[v] == 1 and terminal[v] < 0:
            e = mixed[v]
            usable[e] = False
            degree[v] = 0
            v = tail[e] + head[e] - v
            degree[v] -= 1
            mixed[v] ^= e

    start = [0]
    edges = []
    origins = []
    heads = []
    for first in range(len(tail)):
        for origin in (tail[first], head[first]):
            if usable[first] and (degree[origin] != 2 or terminal[origin] >= 0):
                e, v = first, origin
                while True:
                    usable[e] = False
                    edges.append(e)
                    origins.append(v)
                    v = tail[e] + head[e] - v
                    if degree[v] != 2 or terminal[v] >= 0:
                        break
                    e ^= mixed[v]
                if v == origin:
                    while len(edges) > start[-1]:
                        edges.pop()
                        origins.pop()
                else:
                    start.append(len(edges))
                    heads.append(v)
    return (
        np.array(start, np.int64),
        np.array(edges, np.int64),
        np.array(origins, np.int64),
        np.array(heads, np.int64),
    )
