"""The data structure of Edmonds' algorithm (1965): a matching with nested blossoms.

Vertices are 0 .. n - 1 and blossoms n .. 2n - 1; a *unit* is either. Arc 2e runs from the tail of
edge e to its head, and arc 2e + 1 back. Only the top-level units, the *tops*, are matched. Inside a
blossom the matching follows from the base, and is worked out when the blossom is opened.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import NONE, Ints, int_view, ints
from ...base.containers import IntList


class Matching:
    """The matching stores a dual, a mate and the place in its blossom for each unit.

    The duals of an edge's ends and of the blossoms that hold both add up to at least its weight,
    and exactly to it on matched edges and round each blossom. An arc runs from ``origin[arc]`` to
    ``origin[arc ^ 1]``.
    """

    def __init__(self, origin: Ints, vertex_dual: Ints) -> None:
        n = len(vertex_dual)
        self.origin = int_view(origin)
        # For a unit of the current tree, extrapolated to the time 0.
        self.dual = int_view(np.pad(vertex_dual, (0, n)))
        self.matched = ints(2 * n, NONE)  # The arc from a top to its mate.
        self.base = int_view(np.arange(2 * n))  # The vertex at which a top is matched or exposed.
        self.parent = ints(2 * n, NONE)
        self.holder = int_view(np.arange(2 * n))  # Some unit that holds this one; itself for a top.
        self.child = ints(2 * n, NONE)  # One of a blossom's children, if the blossom exists,
        self._child_for = ints(2 * n, NONE)  # and a vertex that this child is known to hold.
        self.sibling = ints(2 * n, NONE)  # The next child round the cycle,
        self.link = ints(2 * n, NONE)  # and the arc to it.
        self.unused = IntList()
        self.cycle = IntList()
        self.vertices = IntList()
        self._inside = IntList()
        self._to_open = IntList()
        for blossom in range(len(self.dual) // 2, len(self.dual)):
            self.unused.append(blossom)

    def top_of(self, unit: int) -> int:
        """Find the top that holds a unit, as in union-find with path halving."""
        while self.holder[unit] != unit:
            self.holder[unit] = self.holder[self.holder[unit]]
            unit = self.holder[unit]
        return unit

    def across(self, arc: int) -> int:
        """Return the top to which an arc leads, or NONE for no arc."""
        return NONE if arc == NONE else self.top_of(self.origin[arc ^ 1])

    def match(self, unit: int, arc: int) -> None:
        self.matched[unit] = arc
        self.base[unit] = self.origin[arc]

    def match_greedily(self, edges: Ints) -> None:
        """Match each of these edges whose ends are exposed. No blossom may exist yet."""
        arcs = int_view(2 * edges)
        for i in range(len(arcs)):
            u = self.origin[arcs[i]]
            v = self.origin[arcs[i] + 1]
            if self.matched[u] == NONE and self.matched[v] == NONE:
                self.matched[u] = arcs[i]
                self.matched[v] = arcs[i] + 1

    def make_top(self, top: int) -> None:
        """Point all that lies in a unit at it, and list its ``vertices``."""
        self.vertices.size = 0
        self._inside.append(top)
        while self._inside.size:
            unit = self._inside.pop()
            self.holder[unit] = top
            if self.child[unit] == NONE:
                self.vertices.append(unit)
            else:
                self._list_children(self.child[unit], self._inside)

    def _list_children(self, first: int, found: IntList) -> None:
        found.append(first)
        while self.sibling[found.last()] != first:
            found.append(self.sibling[found.last()])

    def child_holding(self, blossom: int, vertex: int) -> int:
        """Return the child of a blossom in which a vertex lies."""
        # Remembering the way spares nested blossoms with one base a climb each.
        unit = vertex
        while self._child_for[blossom] != vertex:
            above = self.parent[unit]
            self.child[above] = unit
            self._child_for[above] = vertex
            unit = above
        return self.child[blossom]

    def open(self, blossom: int) -> None:
        """Hand a top's matching down, and list its children in ``cycle`` from the base on.

        Each is a top once `make_top` has been called for it.
        """
        cycle = self.cycle
        cycle.size = 0
        self._list_children(self.child_holding(blossom, self.base[blossom]), cycle)
        self.matched[cycle.item[0]] = self.matched[blossom]
        self.base[cycle.item[0]] = self.base[blossom]
        for i in range(1, cycle.size, 2):
            self.match(cycle.item[i], self.link[cycle.item[i]])
            self.match(cycle.item[i + 1], self.link[cycle.item[i]] ^ 1)
        for i in range(cycle.size):
            self.parent[cycle.item[i]] = NONE
        self.child[blossom] = self._child_for[blossom] = NONE
        self.unused.append(blossom)

    def dissolve(self, top: int, most_dual: int) -> None:
        """Open a top, and in turn its children, while their duals are at most ``most_dual``."""
        if self.parent[top] == NONE:
            self._to_open.append(top)
        while self._to_open.size:
            unit = self._to_open.pop()
            if self.child[unit] != NONE and self.dual[unit] <= most_dual:
                self.open(unit)
                for i in range(self.cycle.size):
                    self._to_open.append(self.cycle.item[i])
            elif unit != top:
                self.make_top(unit)

    def dissolve_all(self) -> None:
        """Open every blossom, so that each vertex knows its mate."""
        for unit in range(len(self.dual)):
            self.dissolve(unit, 1 << 62)

    def memberships(self, most: int) -> tuple[Ints, Ints]:
        """List each vertex with each blossom of positive dual round it, up to about ``most``."""
        above = int_view(np.array(self.parent))
        vertices = IntList()
        blossoms = IntList()
        for v in range(len(above) // 2):
            unit = v
            while above[unit] != NONE and vertices.size <= most:
                blossom = above[unit]
                while blossom != NONE and self.dual[blossom] == 0:
                    blossom = above[blossom]
                while unit != blossom:  # So that no blossom of dual 0 is passed twice.
                    passed = unit
                    unit = above[passed]
                    above[passed] = blossom
                if blossom == NONE:
                    break
                vertices.append(v)
                blossoms.append(blossom)
        return vertices.array(), blossoms.array()
