"""The kernel of `territories`: the largest tight set round each terminal.

A set is tight exactly if the residual graph of the terminal's maximum flow does not lead out of it
(Picard and Queyranne 1980). We start from the nodes on the flow, and drop those from which it does.
"""

from __future__ import annotations

from ..base.arrays import NONE, Floats, float_view, int_view, ints
from ..base.containers import IntList
from ..flows.single import Flows
from ..instance import Adjacency


class Claims:
    """``owner`` has each node's terminal, or NONE. The first terminal to claim a node keeps it."""

    def __init__(self, adjacency: Adjacency, capacity: Floats, flows: Flows) -> None:
        self._start, self._neighbour, self._incident = map(int_view, adjacency)
        self._tail = int_view(flows.tail)
        self._edge = int_view(flows.edge)
        self._amount = float_view(flows.amount)
        self._capacity = float_view(capacity)
        self._filled_from = ints(len(capacity), NONE)  # By the present terminal's flow.
        self._claimed = IntList()
        self._lost = IntList()
        self.owner = ints(len(adjacency.start) - 1, NONE)

    def claim(self, t: int, home: int, first: int, last: int) -> None:
        """Claim the set of terminal ``t`` at node ``home``, whose flow is on the arcs given.

        These are the arcs ``first:last``. The time is linear in the edges at their nodes.
        """
        self._claimed.size = 0
        for a in range(first, last):
            if self.owner[self._tail[a]] == NONE:
                self.owner[self._tail[a]] = t
                self._claimed.append(self._tail[a])
            if self._amount[a] == self._capacity[self._edge[a]]:
                self._filled_from[self._edge[a]] = self._tail[a]
        for i in range(self._claimed.size):
            if self.owner[self._claimed.item[i]] == t and self._leaks(self._claimed.item[i], t):
                self._give_up(self._claimed.item[i], t)
        for a in range(first, last):
            self._filled_from[self._edge[a]] = NONE
        if self.owner[home] != t:
            while self._claimed.size:
                self.owner[self._claimed.pop()] = NONE

    def _leaks(self, v: int, t: int) -> bool:
        """Tell whether a residual arc leads from ``v`` out of the set of terminal ``t``."""
        for i in range(self._start[v], self._start[v + 1]):
            if self.owner[self._neighbour[i]] != t and self._filled_from[self._incident[i]] != v:
                return True
        return False

    def _give_up(self, v: int, t: int) -> None:
        """Drop a node, and all from which the residual graph leads to it."""
        self.owner[v] = NONE
        self._lost.append(v)
        while self._lost.size:
            v = self._lost.pop()
            for i in range(self._start[v], self._start[v + 1]):
                u = self._neighbour[i]
                if self.owner[u] == t and self._filled_from[self._incident[i]] != u:
                    self.owner[u] = NONE
                    self._lost.append(u)
