"""Edmonds' search for a maximum-weight matching, from one exposed vertex at a time.

The matching is optimal once every exposed vertex has the dual 0. As time runs, the duals of
the vertices in the tree's *outer* tops fall and those in its *inner* tops rise, at rate 1. A
top blossom's own dual moves twice as fast the other way, which keeps its inside tight.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import NamedTuple

from ..instance import NONE, Ints
from ..jit import by_reference, empty_list_like, filled, helper, int_list, keep_alive, kernel
from .blossoms import (
    Graph,
    Matching,
    child_holding,
    dissolve,
    make_top,
    match,
    open_blossom,
    top_of,
)

OUTER, INNER = -1, 1  # The rate of the vertices inside.


class _Tree(NamedTuple):
    """An event is an arc that gets tight, or the complement of a unit whose dual reaches 0."""

    label: Ints  # OUTER or INNER for the tops in the tree, and otherwise 0.
    rate: Ints
    entered: Ints  # The arc from an inner top towards the root.
    seen: Ints  # The last shrinking that passed a top on its way to the root.
    touched: list[int]
    events: list[tuple[int, int, int]]  # A heap: time, a count that breaks ties, and the event.
    ticks: Ints  # One cell: the events and shrinkings so far.


@kernel
def match_from(graph: Graph, matching: Matching, roots: Ints, work: int) -> int:
    """Search from each root that needs it. Returns how many were done within ``work`` events."""
    units = len(matching.dual)
    tree = _Tree(
        filled(units, 0),
        filled(units, 0),
        filled(units, NONE),
        filled(units, NONE),
        int_list(),
        empty_list_like((0, 0, 0)),
        filled(1, 0),
    )
    done = 0
    while done < len(roots) and tree.ticks[0] < work:
        _search(by_reference(graph), by_reference(matching), by_reference(tree), roots[done])
        done += 1
    keep_alive(tree)
    return done


@kernel
def dissolve_all(graph: Graph, matching: Matching) -> None:
    """Open every blossom, so that each vertex knows its mate."""
    for unit in range(len(matching.dual)):
        if matching.child[unit] != NONE and matching.parent[unit] == NONE:
            dissolve(by_reference(graph), by_reference(matching), unit, 2**62)


@helper
def _search(graph: Graph, matching: Matching, tree: _Tree, root: int) -> None:
    top = top_of(matching, root)
    if matching.matched[top] != NONE or matching.base[top] != root or matching.dual[root] == 0:
        return
    _label(graph, matching, tree, top, OUTER, 0)
    now, finished = 0, False
    while not finished:
        now, _, event = heappop(tree.events)
        if event >= 0:
            finished = _cross(graph, matching, tree, event, now)
        elif tree.rate[~event] < 0 and matching.dual[~event] + tree.rate[~event] * now == 0:
            finished = matching.child[~event] == NONE
            if finished:  # This vertex may be exposed in place of the root.
                _flip_path(graph, matching, tree, top_of(matching, ~event))
                top = top_of(matching, ~event)
                matching.matched[top], matching.base[top] = NONE, ~event
            else:
                _expand(graph, matching, tree, ~event, now)
    for unit in tree.touched:
        matching.dual[unit] += tree.rate[unit] * now
        tree.rate[unit] = tree.label[unit] = 0
    # Blossoms of dual 0 prove nothing, and would have to be expanded one by one.
    for unit in tree.touched:
        if matching.child[unit] != NONE and matching.parent[unit] == NONE:
            dissolve(graph, matching, unit, 0)
    tree.touched.clear()
    tree.events.clear()


@helper
def _queue(tree: _Tree, time: int, event: int) -> None:
    tree.ticks[0] += 1
    heappush(tree.events, (time, tree.ticks[0], event))


@helper
def _set_rate(matching: Matching, tree: _Tree, unit: int, rate: int, now: int) -> None:
    matching.dual[unit] += (tree.rate[unit] - rate) * now
    tree.rate[unit] = rate
    tree.touched.append(unit)
    if rate < 0:
        _queue(tree, matching.dual[unit] // -rate, ~unit)


@helper
def _tight_at(graph: Graph, matching: Matching, tree: _Tree, arc: int) -> int:
    """When an arc between two tops gets tight, or NONE."""
    u, v = graph.origin[arc], graph.origin[arc ^ 1]
    fall = -tree.rate[u] - tree.rate[v]
    if fall <= 0 or top_of(matching, u) == top_of(matching, v):
        return NONE
    time: int = (matching.dual[u] + matching.dual[v] - graph.weight[arc >> 1]) // fall
    return time


@helper
def _label(graph: Graph, matching: Matching, tree: _Tree, top: int, label: int, now: int) -> None:
    """Set a top's label and rates, and queue the events that this brings forward."""
    vertices = make_top(matching, top)
    tree.label[top] = label
    if matching.child[top] != NONE:
        _set_rate(matching, tree, top, -2 * label, now)
    for v in vertices:
        _set_rate(matching, tree, v, label, now)
    for v in vertices:
        for a in range(graph.start[v], graph.start[v + 1] if label != INNER else 0):
            time = _tight_at(graph, matching, tree, graph.arc[a])
            if time != NONE:
                _queue(tree, time, graph.arc[a])


@helper
def _cross(graph: Graph, matching: Matching, tree: _Tree, arc: int, now: int) -> bool:
    """Grow, shrink or augment along an arc that may be tight. True if the search is over."""
    if _tight_at(graph, matching, tree, arc) != now:
        return False
    if tree.rate[graph.origin[arc]] != OUTER:
        arc ^= 1
    near, far = top_of(matching, graph.origin[arc]), top_of(matching, graph.origin[arc ^ 1])
    if tree.label[far] == OUTER:
        _shrink(graph, matching, tree, arc, now)
    elif matching.matched[far] == NONE:
        _flip_path(graph, matching, tree, near)
        match(graph, matching, near, arc)
        match(graph, matching, far, arc ^ 1)
        return True
    else:
        tree.entered[far] = arc ^ 1
        _label(graph, matching, tree, far, INNER, now)
        _label(graph, matching, tree, _across(graph, matching, matching.matched[far]), OUTER, now)
    return False


@helper
def _across(graph: Graph, matching: Matching, arc: int) -> int:
    return NONE if arc == NONE else top_of(matching, graph.origin[arc ^ 1])


@helper
def _upwards(matching: Matching, tree: _Tree, top: int) -> int:
    """The arc from a top of the tree towards the root, or NONE."""
    arc: int = matching.matched[top] if tree.label[top] == OUTER else tree.entered[top]
    return arc


@helper
def _flip_path(graph: Graph, matching: Matching, tree: _Tree, outer: int) -> None:
    """Shift the matching along the path to the root. The caller gives ``outer`` its new mate."""
    inner = _across(graph, matching, matching.matched[outer])
    while inner != NONE:
        arc = tree.entered[inner]
        outer = _across(graph, matching, arc)
        following = _across(graph, matching, matching.matched[outer])
        match(graph, matching, inner, arc)
        match(graph, matching, outer, arc ^ 1)
        inner = following


@helper
def _shrink(graph: Graph, matching: Matching, tree: _Tree, arc: int, now: int) -> None:
    """Make a blossom of the cycle that ``arc`` closes."""
    near, far = _across(graph, matching, arc ^ 1), _across(graph, matching, arc)
    # Climb from both ends in turn, so that the work follows the cycle and not the tree.
    tree.ticks[0] += 1
    apex, other, stamp = near, far, tree.ticks[0]
    while apex == NONE or tree.seen[apex] != stamp:
        if apex != NONE:
            tree.seen[apex] = stamp
            apex = _across(graph, matching, _upwards(matching, tree, apex))
        apex, other = other, apex

    cycle = [apex]
    matching.sibling[near], matching.link[near] = far, arc
    for end in (near, far):
        unit = end
        while unit != apex:
            cycle.append(unit)
            up = _upwards(matching, tree, unit)
            above = _across(graph, matching, up)
            if end == near:
                matching.sibling[above], matching.link[above] = unit, up ^ 1
            else:
                matching.sibling[unit], matching.link[unit] = above, up
            unit = above

    blossom = matching.unused[matching.unused[0]]
    matching.unused[0] -= 1
    for unit in cycle:
        if tree.label[unit] == INNER:
            _label(graph, matching, tree, unit, OUTER, now)
    for unit in cycle:
        if matching.child[unit] != NONE:
            _set_rate(matching, tree, unit, 0, now)
        matching.parent[unit] = matching.shortcut[unit] = blossom
        tree.label[unit] = 0
    matching.child[blossom], matching.shortcut[blossom], matching.dual[blossom] = apex, blossom, 0
    matching.matched[blossom], matching.base[blossom] = matching.matched[apex], matching.base[apex]
    tree.label[blossom] = OUTER
    _set_rate(matching, tree, blossom, 2, now)


@helper
def _expand(graph: Graph, matching: Matching, tree: _Tree, blossom: int, now: int) -> None:
    """Open an inner blossom. The even way from its entrance to its base stays in the tree."""
    arc = tree.entered[blossom]
    entrance = child_holding(matching, blossom, graph.origin[arc])
    _set_rate(matching, tree, blossom, 0, now)
    tree.label[blossom] = 0
    cycle = open_blossom(graph, matching, blossom)
    for unit in cycle:
        make_top(matching, unit)

    labels, i = [0] * len(cycle), cycle.index(entrance)
    step = 1 if i % 2 == 1 else -1
    while True:
        labels[i], tree.entered[cycle[i]] = INNER, arc
        if i == 0:
            break
        labels[i + step] = OUTER
        i = (i + 2 * step) % len(cycle)
        arc = matching.link[cycle[i - 1]] ^ 1 if step == 1 else matching.link[cycle[i]]
    for i in range(len(cycle)):
        _label(graph, matching, tree, cycle[i], labels[i], now)
