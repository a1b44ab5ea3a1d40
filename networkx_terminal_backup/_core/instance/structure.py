"""Kernels on the bare structure of a graph: its components and its chains. Both take O(n + m)."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, Ints, int_view, ints
from ..base.containers import IntList


def components(one: Ints, other: Ints, size: int) -> Ints:
    """Return the least node of each node's component, in the graph with these edges."""
    tail, head, parent = int_view(one), int_view(other), int_view(np.arange(size))
    # Union-find in which no node points to a higher one.
    for e in range(len(tail)):
        u, v = tail[e], head[e]
        while parent[u] != parent[v]:
            if parent[u] < parent[v]:
                u, v = v, u
            above = parent[u]
            parent[u] = parent[v]
            u = above
    for v in range(len(parent)):
        parent[v] = parent[parent[v]]
    return np.asarray(parent, np.int64)


class Chains:
    """Chains are the maximal paths through nodes of degree 2 that are not ``kept``.

    Dead ends are pruned first.

    Chain i is ``edges[start[i]:start[i + 1]]``. It enters each of them at the node in
    ``origins``, and ends at ``heads[i]``. A chain that returns to its first node is left out.
    """

    def __init__(self, tail: Ints, head: Ints, usable: Bools, kept: Bools) -> None:
        self._tail, self._head = int_view(tail), int_view(head)
        self._usable, self._kept = int_view(usable), int_view(kept)
        # The XOR of a node's usable edges is its only edge, or yields one of two from the other.
        self._degree, self._mixed = ints(len(kept), 0), ints(len(kept), 0)
        self.start, self.edges = IntList(), IntList()
        self.origins, self.heads = IntList(), IntList()
        self.start.append(0)
        self._find()

    def _find(self) -> None:
        for e in range(len(self._tail)):
            if self._usable[e]:
                self._count(e, 1)
        for v in range(len(self._kept)):
            self._prune(v)
        for e in range(len(self._tail)):
            if self._usable[e] and self._is_end(self._tail[e]):
                self._follow(e, self._tail[e])
            elif self._usable[e] and self._is_end(self._head[e]):
                self._follow(e, self._head[e])

    def _count(self, e: int, change: int) -> None:
        self._degree[self._tail[e]] += change
        self._degree[self._head[e]] += change
        self._mixed[self._tail[e]] ^= e
        self._mixed[self._head[e]] ^= e

    def _prune(self, v: int) -> None:
        while self._degree[v] == 1 and not self._kept[v]:
            e = self._mixed[v]
            self._usable[e] = 0
            self._count(e, -1)
            v = self._tail[e] + self._head[e] - v

    def _is_end(self, v: int) -> bool:
        return self._degree[v] != 2 or self._kept[v] != 0

    def _follow(self, e: int, origin: int) -> None:
        v = origin
        while True:
            self._usable[e] = 0
            self.edges.append(e)
            self.origins.append(v)
            v = self._tail[e] + self._head[e] - v
            if self._is_end(v):
                break
            e ^= self._mixed[v]
        if v == origin:
            self.edges.size = self.origins.size = self.start.last()
        else:
            self.start.append(self.edges.size)
            self.heads.append(v)
