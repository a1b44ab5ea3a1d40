"""Maximum-weight matching by Edmonds' primal-dual method (1965), from one root at a time.

A *unit* is a vertex or a blossom, and a *top* is a unit that lies in no blossom. Arc 2e and its
reverse 2e + 1 belong to edge e. `blossoms` has the data structure.

The matching is optimal once every exposed vertex has the dual 0. A search grows an alternating tree
from an exposed vertex. As time runs, the duals of the vertices in the tree's *outer* tops fall and
those in its *inner* tops rise, at rate 1. A top blossom's own dual moves twice as fast the other
way, which keeps its inside tight. A heap has the events by time, so a search takes O(m log m), and
O(n) for each blossom that it expands.

The duals are updated lazily: during a search, that of a unit is ``dual + rate * now``.
"""

from __future__ import annotations

from ...base.arrays import NONE, Ints, int_view, ints
from ...base.containers import Clock, Heap, IntList
from .blossoms import Matching

# A top's label is also the rate at which the duals of its vertices change.
OUTER = -1
INNER = 1


class BlossomSearch:
    """The search runs on the arcs ``arc[start[v]:start[v + 1]]`` from each vertex v.

    Each edge's ``weight`` is even, which keeps the times integral where a slack falls at rate 2.
    An *event* is the number of an arc that gets tight, or ``~unit`` for a unit whose dual reaches
    0. Events that have become obsolete stay in the heap, and are skipped when they come up.
    """

    def __init__(self, matching: Matching, start: Ints, arc: Ints, weight: Ints) -> None:
        self._matching = matching
        units = len(matching.dual)
        self._start = int_view(start)
        self._arc = int_view(arc)
        self._weight = int_view(weight)
        self._label = ints(units, 0)  # OUTER or INNER for the tops in the tree.
        self._rate = ints(units, 0)
        self._now = 0
        self._entered = ints(units, NONE)  # The arc from an inner top towards the root.
        # Each top has the number of the last call of `_apex` that passed it.
        self._seen = ints(units, NONE)
        self._shrinkings = 0
        self._touched = IntList()
        self._cycle = IntList()
        self._labels = IntList()
        # The heap holds positions in the list of events, keyed by their times.
        self._events = IntList()
        self._queue = Heap()

    def match_all(self, clock: Clock, most: int) -> None:
        """Search from each exposed vertex of positive dual, until the clock passes ``most``."""
        matching = self._matching
        for root in range(len(matching.dual) // 2):
            top = matching.top_of(root)
            is_exposed = matching.matched[top] == NONE and matching.base[top] == root
            if is_exposed and matching.dual[root]:
                if clock.steps > most:
                    return
                self._now = 0
                self._set_label(top, OUTER)
                while not self._process_event():
                    clock.tick(10)
                clock.tick(2 * self._touched.size)
                self._finish()

    def _process_event(self) -> bool:
        """Process the next event, and tell whether the search is over."""
        matching = self._matching
        self._now = self._queue.key[0]
        event = self._events.item[self._queue.pop()]
        if event >= 0:
            return self._cross(event)
        unit = ~event
        if self._rate[unit] >= 0 or matching.dual[unit] + self._rate[unit] * self._now != 0:
            return False
        if matching.child[unit] != NONE:
            self._expand(unit)
            return False
        # A vertex of dual 0 may be exposed, so the root is matched in its place.
        top = matching.top_of(unit)
        self._flip_path(top)
        matching.matched[top] = NONE
        matching.base[top] = unit
        return True

    def _finish(self) -> None:
        """Fix the duals at their present values, and take the tree down."""
        for i in range(self._touched.size):
            unit = self._touched.item[i]
            self._matching.dual[unit] += self._rate[unit] * self._now
            self._rate[unit] = self._label[unit] = 0
        # Blossoms of dual 0 prove nothing, and would have to be expanded one by one.
        for i in range(self._touched.size):
            self._matching.dissolve(self._touched.item[i], 0)
        self._touched.size = self._events.size = self._queue.size = 0

    def _expect(self, time: int, event: int) -> None:
        """Queue an event for a time."""
        self._queue.push(time, self._events.size)
        self._events.append(event)

    def _set_rate(self, unit: int, rate: int) -> None:
        """Change how a dual moves, but not its present value."""
        self._matching.dual[unit] += (self._rate[unit] - rate) * self._now
        self._rate[unit] = rate
        self._touched.append(unit)
        if rate < 0:
            self._expect(self._matching.dual[unit] // -rate, ~unit)

    def _tight_at(self, arc: int) -> int:
        """Return the time at which an arc between two tops gets tight, or NONE."""
        matching = self._matching
        u = matching.origin[arc]
        v = matching.origin[arc ^ 1]
        fall = -self._rate[u] - self._rate[v]
        if fall <= 0 or matching.top_of(u) == matching.top_of(v):
            return NONE
        return (matching.dual[u] + matching.dual[v] - self._weight[arc >> 1]) // fall

    def _set_label(self, top: int, label: int) -> None:
        """Set a top's label and rates, and queue the events that this brings forward."""
        vertices = self._matching.vertices
        self._matching.make_top(top)  # This fills ``vertices``.
        self._label[top] = label
        if self._matching.child[top] != NONE:
            self._set_rate(top, -2 * label)
        for i in range(vertices.size):
            self._set_rate(vertices.item[i], label)
        if label == INNER:
            return
        for i in range(vertices.size):
            for a in range(self._start[vertices.item[i]], self._start[vertices.item[i] + 1]):
                time = self._tight_at(self._arc[a])
                if time != NONE:
                    self._expect(time, self._arc[a])

    def _cross(self, arc: int) -> bool:
        """Grow, shrink or augment along an arc if it is tight. Tell whether the search is over."""
        matching = self._matching
        if self._tight_at(arc) != self._now:
            return False
        if self._rate[matching.origin[arc]] != OUTER:
            arc ^= 1
        near = matching.across(arc ^ 1)
        far = matching.across(arc)
        if self._label[far] == OUTER:
            self._shrink(near, far, arc)
        elif matching.matched[far] == NONE:
            self._flip_path(near)
            matching.match(near, arc)
            matching.match(far, arc ^ 1)
            return True
        else:
            self._entered[far] = arc ^ 1
            self._set_label(far, INNER)
            self._set_label(matching.across(matching.matched[far]), OUTER)
        return False

    def _upwards(self, top: int) -> int:
        """Return the arc from a top of the tree towards the root, or NONE."""
        return self._matching.matched[top] if self._label[top] == OUTER else self._entered[top]

    def _flip_path(self, outer: int) -> None:
        """Shift the matching along the path to the root. The caller gives ``outer`` its mate."""
        matching = self._matching
        inner = matching.across(matching.matched[outer])
        while inner != NONE:
            arc = self._entered[inner]
            outer = matching.across(arc)
            following = matching.across(matching.matched[outer])
            matching.match(inner, arc)
            matching.match(outer, arc ^ 1)
            inner = following

    def _apex(self, one: int, other: int) -> int:
        """Find the lowest common ancestor of two tops, in time linear in their cycle."""
        self._shrinkings += 1
        while one == NONE or self._seen[one] != self._shrinkings:
            if one != NONE:
                self._seen[one] = self._shrinkings
                one = self._matching.across(self._upwards(one))
            one, other = other, one  # The two take turns.
        return one

    def _link_up(self, unit: int, apex: int, is_downwards: bool) -> None:
        """Link the tops on the tree path from ``unit`` to the apex into a new blossom's cycle."""
        matching = self._matching
        while unit != apex:
            self._cycle.append(unit)
            up = self._upwards(unit)
            above = matching.across(up)
            if is_downwards:
                matching.sibling[above] = unit
                matching.link[above] = up ^ 1
            else:
                matching.sibling[unit] = above
                matching.link[unit] = up
            unit = above

    def _shrink(self, near: int, far: int, arc: int) -> None:
        """Make a blossom of the cycle that ``arc`` closes."""
        matching = self._matching
        cycle = self._cycle
        apex = self._apex(near, far)
        cycle.size = 0
        cycle.append(apex)
        matching.sibling[near] = far
        matching.link[near] = arc
        self._link_up(near, apex, True)
        self._link_up(far, apex, False)
        blossom = matching.unused.pop()
        for i in range(cycle.size):
            if self._label[cycle.item[i]] == INNER:
                self._set_label(cycle.item[i], OUTER)
        for i in range(cycle.size):
            unit = cycle.item[i]
            if matching.child[unit] != NONE:
                self._set_rate(unit, 0)
            matching.parent[unit] = matching.holder[unit] = blossom
            self._label[unit] = 0
        matching.child[blossom] = apex
        matching.holder[blossom] = blossom
        matching.dual[blossom] = 0
        matching.matched[blossom] = matching.matched[apex]
        matching.base[blossom] = matching.base[apex]
        self._label[blossom] = OUTER
        self._set_rate(blossom, 2)

    def _expand(self, blossom: int) -> None:
        """Replace an inner blossom of dual 0 by its children.

        Two paths lead round its cycle from the child at which the tree enters to the base. The one
        of even length stays in the tree, and the other children leave it.
        """
        matching = self._matching
        labels = self._labels
        arc = self._entered[blossom]
        cycle = matching.cycle
        entrance = matching.child_holding(blossom, matching.origin[arc])
        self._set_rate(blossom, 0)
        self._label[blossom] = 0
        labels.size = 0
        at = 0  # The entrance's position on the cycle, which begins at the base.
        matching.open(blossom)
        for i in range(cycle.size):
            matching.make_top(cycle.item[i])
            labels.append(0)
            if cycle.item[i] == entrance:
                at = i
        way = 1 if at % 2 == 1 else -1
        while True:
            labels.item[at] = INNER
            self._entered[cycle.item[at]] = arc
            if at == 0:
                break
            labels.item[at + way] = OUTER
            passed = cycle.item[at + way]
            at = (at + 2 * way) % cycle.size
            arc = matching.link[passed] ^ 1 if way == 1 else matching.link[cycle.item[at]]
        for i in range(cycle.size):
            self._set_label(cycle.item[i], labels.item[i])
