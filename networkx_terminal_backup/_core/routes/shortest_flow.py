"""One terminal's flow of least total length, by successive shortest paths (Suurballe 1974).

If k routes fit the limit L, the shortest flow of value k is at most k L long. So the flow stops
growing where its mean length would pass L, and its value is an upper bound on the routes that fit.
Each path takes one A* search, O(m log m) at worst, which touches only the nodes that it labels.
"""

from __future__ import annotations

import math

from ..base.arrays import HUB_DEGREE, INFINITY, NONE, float_view, floats, int_view, ints
from ..base.containers import FloatHeap, IntList
from .digraph import Path, RouteDigraph
from .scope import Scope

UNLISTED = -2


class ShortestFlow:
    """A flow within a `Scope`. A *step* is an arc, or the complement of one taken backwards.

    The searches run on reduced lengths. A node's potential is the digraph's plus its ``_rise``,
    which keeps the reduced length of every residual step at 0 or above.
    """

    def __init__(self, digraph: RouteDigraph, scope: Scope) -> None:
        nodes, arcs = digraph.sink + 1, len(digraph.head)
        self._scope, self._opposite = scope, int_view(digraph.opposite)
        self._reduced = float_view(digraph.reduced_length)
        # The arcs that have carried flow, also as linked lists by head and by tail.
        self._flow, self._used = floats(arcs, 0.0), IntList()
        self._first_in, self._next_in = ints(nodes, NONE), ints(arcs, UNLISTED)
        self._first_out, self._next_out = ints(nodes, NONE), ints(arcs, NONE)
        self._rise, self._risen = floats(nodes, 0.0), IntList()
        self._distance, self._labelled = floats(nodes, INFINITY), IntList()
        self._via, self._heap, self._ties = ints(nodes, 0), FloatHeap(), IntList()
        # The nodes of the ellipse, with their reduced distance from the source.
        self._detour, self._ellipse = floats(nodes, INFINITY), IntList()
        self._slack, self._is_confined, self._is_measuring = 0.0, False, False
        self._steps, self._place = IntList(), ints(nodes, NONE)

    def send(self, amount: float, is_confined: bool) -> list[Path]:
        """Return the paths of a shortest flow of at most ``amount``. Some may pass the limit.

        A confined flow keeps to the *ellipse*: the arcs on which a single route could fit. That
        gives a better bound, at the price of a search of the whole ellipse.
        """
        scope = self._scope
        self._clear()
        self._slack = scope.limit - scope.potential[scope.source]
        if self._slack < 0:
            return []
        if is_confined:
            self._confine()
        sent, spare = 0.0, 0.0  # The flow is `spare` shorter than `sent` times the limit.
        while sent < amount and self._search(self._slack + spare - self._rise[scope.source]):
            self._raise_potentials()
            excess = self._rise[scope.source] - self._slack
            more = amount - sent
            if excess * more > spare:
                more = max(1.0, math.floor(spare / excess))
            more = self._augment(more)
            sent += more
            spare = max(spare - more * excess, 0.0)
        return self._decompose(sent)

    def _clear(self) -> None:
        while self._used.size:
            arc = self._used.pop()
            self._flow[arc], self._next_in[arc] = 0.0, UNLISTED
            self._first_in[self._scope.head[arc]] = NONE
            self._first_out[self._scope.tail[arc]] = NONE
        while self._risen.size:
            self._rise[self._risen.pop()] = 0.0
        while self._ellipse.size:
            self._detour[self._ellipse.pop()] = INFINITY
        self._is_confined, self._is_measuring = False, False

    def _confine(self) -> None:
        self._is_measuring = True
        self._search(self._slack)
        for i in range(self._labelled.size):
            node = self._labelled.item[i]
            self._ellipse.append(node)
            self._detour[node] = self._distance[node]
        self._is_confined, self._is_measuring = True, False

    def _search(self, reach: float) -> bool:
        """Run Dijkstra's algorithm, and tell whether the sink is within ``reach``.

        Nodes at the present distance wait on a stack, so a plateau is crossed depth first. The
        heap's items beyond the sink stand for arcs of a hub that are yet to be scanned.
        """
        scope, heap = self._scope, self._heap
        while self._labelled.size:
            self._distance[self._labelled.pop()] = INFINITY
        heap.size, self._ties.size = 0, 0
        here = 0.0
        self._relax(0, scope.source, here, here)
        while here < self._distance[scope.sink]:
            if self._ties.size:
                self._scan(self._ties.pop(), here)
            elif heap.size and heap.least() <= reach:
                here = heap.least()
                item = heap.pop()
                if item > scope.sink:
                    self._scan_arcs(item - scope.sink - 1, here)
                elif here == self._distance[item]:
                    self._scan(item, here)
            else:
                break
        scope.clock.tick(3 * self._labelled.size)
        return self._distance[scope.sink] <= here <= reach

    def _scan(self, node: int, here: float) -> None:
        scope = self._scope
        arc = self._first_in[node]
        while arc != NONE:
            if self._flow[arc] > 0:
                there = here - self._rise[node] - self._reduced[arc] + self._rise[scope.tail[arc]]
                self._relax(~arc, scope.tail[arc], here, there)
            arc = self._next_in[arc]
        if scope.start[node] < scope.start[node + 1]:
            self._scan_arcs(scope.start[node], here)

    def _scan_arcs(self, first: int, here: float) -> None:
        """Relax a node's arcs from ``first`` on. Those of a hub wait until they may matter."""
        scope = self._scope
        node = scope.tail[first]
        base = self._distance[node] - self._rise[node]
        for arc in range(first, scope.start[node + 1]):
            if arc - first == HUB_DEGREE:
                self._heap.add(max(here, base + self._reduced[arc]), scope.sink + 1 + arc)
                return
            head = scope.head[arc]
            if self._is_measuring and head == scope.sink:
                continue
            if here < self._distance[head] and self._room(arc) > 0:
                self._relax(arc, head, here, base + self._reduced[arc] + self._rise[head])

    def _relax(self, step: int, node: int, here: float, there: float) -> None:
        there = max(here, there)  # Rounding may leave a reduced length just below 0.
        if there < self._distance[node]:
            if self._distance[node] == INFINITY:
                self._labelled.append(node)
            self._distance[node], self._via[node] = there, step
            if there == here:
                self._ties.append(node)
            else:
                self._heap.add(there, node)

    def _room(self, step: int) -> float:
        if step < 0:
            return self._flow[~step]
        # Taking back the opposite arc's flow is never longer, and keeps an edge to one direction.
        if self._opposite[step] != NONE and self._flow[self._opposite[step]] > 0:
            return 0.0
        if self._is_confined and not self._is_in_ellipse(step):
            return 0.0
        return self._scope.room(step) - self._flow[step]

    def _is_in_ellipse(self, arc: int) -> bool:
        return self._detour[self._scope.tail[arc]] + self._reduced[arc] <= self._slack

    def _raise_potentials(self) -> None:
        farthest = self._distance[self._scope.sink]
        for i in range(self._labelled.size):
            node = self._labelled.item[i]
            if self._distance[node] < farthest:
                if self._rise[node] == 0:
                    self._risen.append(node)
                self._rise[node] += farthest - self._distance[node]

    def _augment(self, amount: float) -> float:
        """Send as much of ``amount`` as the last search's path has room for, and return that."""
        scope, steps = self._scope, self._steps
        node, steps.size = scope.sink, 0
        while node != scope.source:
            step = self._via[node]
            steps.append(step)
            amount = min(amount, self._room(step))
            node = scope.tail[step] if step >= 0 else scope.head[~step]
        while steps.size:
            step = steps.pop()
            if step < 0:
                self._flow[~step] -= amount
            else:
                self._list(step)
                self._flow[step] += amount
        return amount

    def _list(self, arc: int) -> None:
        if self._next_in[arc] == UNLISTED:
            tail, head = self._scope.tail[arc], self._scope.head[arc]
            self._used.append(arc)
            self._next_in[arc], self._first_in[head] = self._first_in[head], arc
            self._next_out[arc], self._first_out[tail] = self._first_out[tail], arc

    def _decompose(self, value: float) -> list[Path]:
        """Use up the flow, one simple path at a time."""
        scope, steps = self._scope, self._steps
        paths = []
        while value > 0:
            node = scope.source
            while node != scope.sink:
                if self._place[node] != NONE:  # Edges of length 0 can leave a cycle.
                    self._withdraw(self._place[node])
                    self._retreat(self._place[node])
                while self._flow[self._first_out[node]] == 0:
                    self._first_out[node] = self._next_out[self._first_out[node]]
                self._place[node] = steps.size
                steps.append(self._first_out[node])
                node = scope.head[steps.last()]
            amount = self._withdraw(0)
            paths.append(scope.path(steps, amount))
            value -= amount
            self._retreat(0)
        return paths

    def _withdraw(self, first: int) -> float:
        """Take the bottleneck's flow off the steps from ``first`` on, and return it."""
        amount = INFINITY
        for i in range(first, self._steps.size):
            amount = min(amount, self._flow[self._steps.item[i]])
        for i in range(first, self._steps.size):
            self._flow[self._steps.item[i]] -= amount
        return amount

    def _retreat(self, size: int) -> None:
        while self._steps.size > size:
            self._place[self._scope.tail[self._steps.pop()]] = NONE
