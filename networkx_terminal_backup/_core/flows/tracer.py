"""Follow flows from their terminals, a simple path at a time."""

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
    """Path i leaves ``sender[i]`` with ``amount[i]``, on the arcs ``steps[start[i]:start[i + 1]]``.

    Wide paths come first. In a corridor whose amounts all differ, any others would be about as
    many as its edges. The arcs' ``amount`` is used up.
    """

    def __init__(self, tail: Ints, head: Ints, amount: Floats, size: int, clock: Clock) -> None:
        self._tail, self._head, self._left = int_view(tail), int_view(head), float_view(amount)
        # Lists by tail of the arcs that the search may take, and each node's place on its path.
        self._first_out, self._next_out = ints(size, NONE), ints(len(tail), NONE)
        self._depth, self._clock = ints(size, NONE), clock
        self._excess = floats(size, 0.0)  # What is still to end at each node.
        self.sender, self.amount = IntList(), FloatList()
        self.start, self.steps = IntList(), IntList()
        self.start.append(0)

    def follow(self, sender: int, source: int, first: int, last: int) -> None:
        """Use up the flow on the arcs ``first:last``. O(arcs log amount + steps of the paths)."""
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
                self._clock.tick(self.steps.size - self.start.last())
                self.sender.append(sender)
                self.start.append(self.steps.size)
            for a in range(first, last):
                self._first_out[self._tail[a]] = NONE
        for a in range(first, last):
            self._excess[self._tail[a]] = self._excess[self._head[a]] = 0.0

    def _take_path(self, v: int, width: float) -> bool:
        """Depth first, for more than ``width``. An arc that has led nowhere stays off its list."""
        steps, begin = self.steps, self.steps.size
        while True:
            a = self._wide_arc(v, width)
            if self._depth[v] != NONE:  # Edges of cost 0 can leave a cycle in a cheapest flow.
                self._take(self._depth[v], INFINITY)
                while self._depth[v] != NONE:
                    self._depth[self._tail[steps.pop()]] = NONE
            elif self._excess[v] > width + TOLERANCE:
                break
            elif a != NONE:
                self._depth[v] = steps.size
                steps.append(a)
                v = self._head[a]
            elif steps.size == begin:
                return False
            else:
                v = self._tail[steps.pop()]
                self._depth[v], self._first_out[v] = NONE, self._next_out[self._first_out[v]]
        amount = self._take(begin, self._excess[v])
        self._excess[v] -= amount
        self.amount.append(amount)
        for i in range(begin, steps.size):
            self._depth[self._tail[steps.item[i]]] = NONE
        return True

    def _wide_arc(self, v: int, width: float) -> int:
        while self._first_out[v] != NONE and self._left[self._first_out[v]] <= width + TOLERANCE:
            self._first_out[v] = self._next_out[self._first_out[v]]
        return self._first_out[v]

    def _take(self, first: int, amount: float) -> float:
        """Take as much of ``amount`` as will go off the arcs from ``steps[first]`` on."""
        for i in range(first, self.steps.size):
            amount = min(amount, self._left[self.steps.item[i]])
        for i in range(first, self.steps.size):
            self._left[self.steps.item[i]] -= amount
        return amount
