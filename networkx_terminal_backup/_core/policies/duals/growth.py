"""Moats that all grow at one pace, each from its own start time, and the gradient of their value.

A *cluster* is a set of sites whose moats have met. Its cut gains its largest amount for each unit
of time, until it meets a site with another sink set, and is *dead* from then on (Goemans and
Williamson, 1995). Dead clusters go on growing without gain. So each node is reached at a time that
one run of Dijkstra's algorithm finds, and the clusters merge as in Kruskal's (Mehlhorn, 1988).
It takes O(m log m).
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import INFINITY, NONE, Floats, Ints, float_view, floats, int_view, ints
from ...base.containers import Clock, FloatHeap, IntList
from ...instance import Instance


class Growth:
    """Each node has an ``amount`` and a ``sink_set``. The amount is 0 but at the terminals that
    grow, and the set is NONE but at the sites.

    After `run`, a node was reached at the time ``arrival`` by the moat of the site ``owner``.
    A terminal led its cluster until the time ``end``, and then its ``heir`` did unless it died.
    The value's derivatives are ``by_start`` for each terminal, and ``by_length`` for each edge.
    """

    def __init__(self, instance: Instance, amount: Floats, sink_set: Ints, clock: Clock) -> None:
        start, head, edge = instance.adjacency
        self._start, self._head, self._edge = int_view(start), int_view(head), int_view(edge)
        self._ends = int_view(instance.tail + instance.head)
        self._tail = int_view(instance.tail)
        self._amount, self._sink_set, self._clock = float_view(amount), int_view(sink_set), clock
        self._terminals = int_view(amount.nonzero()[0])
        n = instance.node_count
        self.arrival, self.owner = floats(n, INFINITY), ints(n, NONE)
        self.end, self.heir = floats(n, 0.0), ints(n, NONE)
        self.by_start, self.by_length = floats(n, 0.0), floats(instance.edge_count, 0.0)
        self._via, self._settled, self._heap = ints(n, NONE), IntList(), FloatHeap()
        # The clusters are disjoint sets, whose roots are their leaders and hold their gains.
        self._parent, self._size, self._gain = ints(n, NONE), ints(n, 0), floats(n, 0.0)
        self._alive, self._value = 0, 0.0

    def run(self, start_time: Floats, edge_length: Floats) -> float:
        """Grow until all clusters are dead, and return the sum of their gains.

        A terminal starts when another's moat reaches it, if that is before its time.
        """
        time, length = float_view(start_time), float_view(edge_length)
        heap, n = self._heap, len(self.owner)
        np.asarray(self.arrival).fill(INFINITY)
        np.asarray(self.owner).fill(NONE)
        np.asarray(self._via).fill(NONE)
        np.asarray(self.by_start).fill(0.0)
        np.asarray(self.by_length).fill(0.0)
        self._alive, self._value = len(self._terminals), 0.0
        heap.size = self._settled.size = 0
        for i in range(len(self._terminals)):
            self.arrival[self._terminals[i]] = time[i]
            heap.add(time[i], self._terminals[i])
        # An item of the heap is a node that is reached, or n plus an edge on which moats meet.
        while self._alive and heap.size:
            now = heap.least()
            item = heap.pop()
            if item >= n:
                self._meet(item - n, now)
            elif self.owner[item] == NONE:
                self._settle(item, length)
        self._differentiate()
        return self._value

    def _settle(self, v: int, length: memoryview[float]) -> None:
        now = self.arrival[v]
        self._settled.append(v)
        if self._sink_set[v] == NONE:
            self.owner[v] = self.owner[self._ends[self._via[v]] - v]
        else:
            self.owner[v] = self._parent[v] = v
            self._size[v], self._gain[v] = 1, self._amount[v]
            self.end[v], self.heir[v] = now, NONE
            self._value -= self._amount[v] * now
            self.by_start[v] = -self._amount[v]
        cluster = self._find(self.owner[v])
        for a in range(self._start[v], self._start[v + 1]):
            w, e = self._head[a], self._edge[a]
            if self.owner[w] != NONE:
                if self._find(self.owner[w]) != cluster:
                    self._heap.add((now + length[e] + self.arrival[w]) / 2, len(self.owner) + e)
            elif now + length[e] < self.arrival[w]:
                self.arrival[w], self._via[w] = now + length[e], e
                self._heap.add(self.arrival[w], w)
        self._clock.tick(3 + self._start[v + 1] - self._start[v])

    def _find(self, v: int) -> int:
        while self._parent[v] != v:
            self._parent[v] = self._parent[self._parent[v]]
            v = self._parent[v]
        return v

    def _meet(self, e: int, now: float) -> None:
        u = self._tail[e]
        v = self._ends[e] - u
        leader, other = self._find(self.owner[u]), self._find(self.owner[v])
        if leader == other:
            return
        if self._outranks(other, leader):
            leader, other = other, leader
        self._parent[other] = leader
        self._size[leader] += self._size[other]
        survives = self._gain[other] > 0 and self._sink_set[leader] == self._sink_set[other]
        lost = self._stop(other, now, leader if survives else NONE)
        if not survives:
            lost += self._stop(leader, now, NONE)
        # The time of a meeting is half the sum of the edge's length and its ends' arrivals.
        self._value += lost * now
        self.by_length[e] += lost / 2
        self.by_start[u] += lost / 2
        self.by_start[v] += lost / 2

    def _outranks(self, one: int, other: int) -> bool:
        """The larger of two equal clusters leads, so that a node is in few terminals' moats."""
        if self._gain[one] != self._gain[other]:
            return self._gain[one] > self._gain[other]
        return self._size[one] > self._size[other]

    def _stop(self, leader: int, now: float, heir: int) -> float:
        """End a leader's gain, and return what it was."""
        gain = self._gain[leader]
        if gain > 0:
            self._gain[leader], self.end[leader], self.heir[leader] = 0.0, now, heir
            self._alive -= 1
        return gain

    def _differentiate(self) -> None:
        """Pass the derivative by each arrival back along the path on which the moat came.

        A terminal that was reached before its time can start earlier itself, but not later.
        """
        while self._settled.size:
            v = self._settled.pop()
            if self._via[v] != NONE and self.by_start[v] > 0:
                self.by_length[self._via[v]] += self.by_start[v]
                self.by_start[self._ends[self._via[v]] - v] += self.by_start[v]
                self.by_start[v] = 0.0
