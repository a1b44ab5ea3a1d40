"""The kernel of `decompose`: flow decomposition (Ford and Fulkerson 1962), wide paths first.

The width is halved from phase to phase. In a corridor whose amounts all differ, arbitrary paths
would be about as many as its edges. A flow takes O(arcs log amount), plus the size of its paths.
"""

from __future__ import annotations

from ..base.arrays import (
    INFINITY,
    NONE,
    TOLERANCE,
    Floats,
    Ints,
    float_view,
    floats,
    int_view,
    ints,
)
from ..base.containers import Clock, FloatList, IntList


class Tracer:
    """Path i leaves ``sender[i]`` with ``amount[i]``, along ``arcs[start[i]:start[i + 1]]``.

    The array of amounts that the tracer is given is used up.
    """

    def __init__(self, tail: Ints, head: Ints, amount: Floats, size: int, clock: Clock) -> None:
        self._tail = int_view(tail)
        self._head = int_view(head)
        self._left = float_view(amount)
        # Lists by tail of the arcs that the search may take, and each node's place on its path.
        self._first_out = ints(size, NONE)
        self._next_out = ints(len(tail), NONE)
        self._depth = ints(size, NONE)
        self._clock = clock
        self._excess = floats(size, 0.0)  # What is still to end at each node.
        self.sender = IntList()
        self.amount = FloatList()
        self.start = IntList()
        self.arcs = IntList()
        self.start.append(0)

    def follow(self, sender: int, source: int, first: int, last: int) -> None:
        """Cut the flow on the arcs ``first:last``, which leaves the node ``source``, into paths."""
        width = 0.0
        for a in range(first, last):
            self._excess[self._tail[a]] -= self._left[a]
            self._excess[self._head[a]] += self._left[a]
            width = max(width, self._left[a])
        while width > 0:
            width = width / 2 if width > 2 else 0.0
            for a in range(first, last):
                self._next_out[a] = self._first_out[self._tail[a]]
                self._first_out[self._tail[a]] = a
            while self._take_path(source, width):
                self._clock.tick(self.arcs.size - self.start.last())
                self.sender.append(sender)
                self.start.append(self.arcs.size)
            for a in range(first, last):
                self._first_out[self._tail[a]] = NONE
        for a in range(first, last):
            self._excess[self._tail[a]] = self._excess[self._head[a]] = 0.0

    def _take_path(self, v: int, width: float) -> bool:
        """Find a path from ``v`` with more than ``width`` depth first, and tell if there is one.

        Cycles are cancelled on the way. An arc that has led nowhere stays off its node's list.
        """
        arcs = self.arcs
        begin = self.arcs.size
        while True:
            a = self._wide_arc(v, width)
            if self._depth[v] != NONE:  # Edges of cost 0 can leave a cycle in a cheapest flow.
                self._take(self._depth[v], INFINITY)
                while self._depth[v] != NONE:
                    self._depth[self._tail[arcs.pop()]] = NONE
            elif self._excess[v] > width + TOLERANCE:
                break
            elif a != NONE:
                self._depth[v] = arcs.size
                arcs.append(a)
                v = self._head[a]
            elif arcs.size == begin:
                return False
            else:
                v = self._tail[arcs.pop()]
                self._depth[v] = NONE
                self._first_out[v] = self._next_out[self._first_out[v]]
        amount = self._take(begin, self._excess[v])
        self._excess[v] -= amount
        self.amount.append(amount)
        for i in range(begin, arcs.size):
            self._depth[self._tail[arcs.item[i]]] = NONE
        return True

    def _wide_arc(self, v: int, width: float) -> int:
        """Return an arc from ``v`` with more than ``width`` left, or NONE."""
        while self._first_out[v] != NONE and self._left[self._first_out[v]] <= width + TOLERANCE:
            self._first_out[v] = self._next_out[self._first_out[v]]
        return self._first_out[v]

    def _take(self, first: int, amount: float) -> float:
        """Take as much of ``amount`` as will go off the arcs from ``arcs[first]`` on."""
        for i in range(first, self.arcs.size):
            amount = min(amount, self._left[self.arcs.item[i]])
        for i in range(first, self.arcs.size):
            self._left[self.arcs.item[i]] -= amount
        return amount
