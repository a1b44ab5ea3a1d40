"""A matching with nested blossoms, and how blossoms are opened.

Vertices are 0 .. n - 1 and blossoms n .. 2n - 1; a *unit* is either. Arc 2e runs from the tail
of edge e to its head, and arc 2e + 1 back. Only the outermost units, the *tops*, have a
matching. Inside a blossom it follows from the base, and is worked out when that is opened.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..instance import NONE, Ints
from ..jit import helper, int_list


class Graph(NamedTuple):
    """The arcs from v are ``arc[start[v]:start[v + 1]]``. Weights are even."""

    start: Ints
    arc: Ints
    origin: Ints  # Per arc; its other end is ``origin[arc ^ 1]``.
    weight: Ints  # Per edge.


class Matching(NamedTuple):
    """Per unit. The duals of an edge's ends and of the blossoms that hold both add up to at
    least its weight, and exactly to it on matched edges and round each blossom.
    """

    dual: Ints  # For a unit of the current tree, extrapolated to the time 0.
    matched: Ints  # The arc from a top to its mate, or NONE.
    base: Ints  # The vertex at which a top is matched or exposed.
    parent: Ints
    shortcut: Ints  # Some unit that holds this one; itself for a top.
    child: Ints  # One of a blossom's children; NONE if the blossom does not exist.
    child_for: Ints  # A vertex that this child is known to hold.
    sibling: Ints  # The next child round the cycle,
    link: Ints  # and the arc to it.
    unused: Ints  # A stack of free blossom numbers, with its height in entry 0.

    @staticmethod
    def empty(vertex_dual: Ints) -> Matching:
        n = len(vertex_dual)
        matched, parent, child, child_for, sibling, link = np.full((6, 2 * n), NONE, np.int64)
        base, shortcut = np.tile(np.arange(2 * n, dtype=np.int64), (2, 1))
        unused = np.append(n, np.arange(n, 2 * n, dtype=np.int64))
        dual = np.pad(vertex_dual, (0, n))
        return Matching(
            dual, matched, base, parent, shortcut, child, child_for, sibling, link, unused
        )


@helper
def top_of(matching: Matching, unit: int) -> int:
    shortcut = matching.shortcut
    while shortcut[unit] != unit:
        shortcut[unit] = shortcut[shortcut[unit]]
        unit = shortcut[unit]
    return unit


@helper
def children(matching: Matching, first: int) -> list[int]:
    """The cycle of a blossom, from its child ``first``."""
    cycle = [first]
    while matching.sibling[cycle[-1]] != first:
        cycle.append(matching.sibling[cycle[-1]])
    return cycle


@helper
def make_top(matching: Matching, top: int) -> list[int]:
    """Point all that lies in a unit at it, and return its vertices."""
    vertices, stack = int_list(), [top]
    while len(stack) > 0:
        unit = stack.pop()
        matching.shortcut[unit] = top
        if matching.child[unit] == NONE:
            vertices.append(unit)
        else:
            stack.extend(children(matching, matching.child[unit]))
    return vertices


@helper
def child_holding(matching: Matching, blossom: int, vertex: int) -> int:
    # Remembering the way spares nested blossoms with one base a climb each.
    unit = vertex
    while matching.child_for[blossom] != vertex:
        above = matching.parent[unit]
        matching.child[above], matching.child_for[above], unit = unit, vertex, above
    child: int = matching.child[blossom]
    return child


@helper
def match(graph: Graph, matching: Matching, unit: int, arc: int) -> None:
    matching.matched[unit], matching.base[unit] = arc, graph.origin[arc]


@helper
def open_blossom(graph: Graph, matching: Matching, blossom: int) -> list[int]:
    """Hand a top's matching down, and return its children from the base on.

    Each is a top once `make_top` has been called for it.
    """
    cycle = children(matching, child_holding(matching, blossom, matching.base[blossom]))
    matching.matched[cycle[0]], matching.base[cycle[0]] = (
        matching.matched[blossom],
        matching.base[blossom],
    )
    for i in range(1, len(cycle), 2):
        match(graph, matching, cycle[i], matching.link[cycle[i]])
        match(graph, matching, cycle[i + 1], matching.link[cycle[i]] ^ 1)
    for unit in cycle:
        matching.parent[unit] = NONE
    matching.child[blossom] = matching.child_for[blossom] = NONE
    matching.unused[0] += 1
    matching.unused[matching.unused[0]] = blossom
    return cycle


@helper
def dissolve(graph: Graph, matching: Matching, top: int, most_dual: int) -> None:
    """Open a top, and in turn its children, while their duals are at most ``most_dual``."""
    stack = [top]
    while len(stack) > 0:
        unit = stack.pop()
        if matching.child[unit] != NONE and matching.dual[unit] <= most_dual:
            stack.extend(open_blossom(graph, matching, unit))
        elif unit != top:
            make_top(matching, unit)
