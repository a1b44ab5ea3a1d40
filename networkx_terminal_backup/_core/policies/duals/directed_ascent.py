"""Dual ascent on the bidirected cuts of one group (Wong, 1984).

A member's *component* is the set of nodes that it reaches along arcs of reduced cost 0. The member
is *active* while that holds no host and no other active member. The component's cut is raised
until one more arc is tight, and so on until no member is active. A cut of few arcs uses up little
cost for its gain, so the component with the fewest goes next, from a queue whose keys are updated
lazily (Pajor, Uchoa and Werneck, 2018).

A component only grows, so all its cuts make one moat. A turn is a run of Dijkstra's algorithm, and
goes on until the cut has grown by a fixed factor. It takes O(m log m) for each turn, at worst.
"""

from __future__ import annotations

from ...base.arrays import INFINITY, NONE, Floats, Ints, float_view, floats, int_view, ints
from ...base.containers import FloatHeap, FloatList, IntList
from .reduced_costs import ReducedCosts

# A turn ends once the cut has so many times the width of the next in the queue.
TURN_GROWTH = 1.5


class DirectedAscent:
    """The moats go to ``reduced``, and ``is_used`` marks the arcs of the paths that ended them.

    Each arc counts in a cut with its ``width``, which is positive.
    """

    def __init__(self, reduced: ReducedCosts, width: Floats) -> None:
        self.graph, self._reduced, self._width = reduced.rows.graph, reduced, float_view(width)
        nodes, terminals = self.graph.node_count, len(self.graph.terminals)
        self.is_used = ints(len(self.graph.head), 0)
        self._queue, self._heap = FloatHeap(), FloatHeap()
        # The present turn has labelled the ``_reached`` nodes, and has ``_settled`` some of them.
        self._distance, self._is_settled = floats(nodes, INFINITY), ints(nodes, 0)
        self._reached, self._settled = IntList(), IntList()
        self._cut_arcs, self._cut_width = 0, 0.0
        # A node has a tight path to the member that it leads to. A member that is no longer active
        # has one to its successor, or to a host if that is NONE. An active one is its own.
        self._leads_to, self._successor = ints(nodes, NONE), ints(terminals, NONE)
        self._marked = IntList()
        # Each member has a linked list of its component's nodes, with its potential when they came.
        self._top, self._last_entry = floats(terminals, 0.0), ints(terminals, NONE)
        self._node, self._joined_at, self._entry_before = IntList(), FloatList(), IntList()
        self._is_listed = ints(nodes, 0)

    def run(self, group: int, members: Ints, last_step: int, most_potentials: int) -> None:
        """Raise the members' cuts until none can rise, or a limit of work or memory is passed."""
        graph, member = self.graph, int_view(members)
        for i in range(len(member)):
            t = member[i]
            self._successor[t], self._top[t], self._last_entry[t] = t, 0.0, NONE
            self._lead(graph.terminals[t], t)
            self._queue.add(0.0, t)
        while (
            self._queue.size
            and graph.clock.steps <= last_step
            and self._node.size < most_potentials
        ):
            t = self._queue.pop()
            self._reduced.turn_to(t, NONE, group)
            self._take_turn(t, TURN_GROWTH * self._queue.least() if self._queue.size else INFINITY)
            if self._successor[t] == t:
                self._queue.add(self._cut_width, t)
        for i in range(len(member)):
            self._reduced.turn_to(member[i], NONE, group)
            self._record(member[i])
        while self._marked.size:
            self._leads_to[self._marked.pop()] = NONE
        self._queue.size = self._node.size = self._joined_at.size = self._entry_before.size = 0

    def _take_turn(self, t: int, largest_cut: float) -> None:
        """Grow a component until its cut is larger than this, or the member is no longer active."""
        graph, heap, radius = self.graph, self._heap, 0.0
        self._cut_arcs, self._cut_width = 0, 0.0
        self._label(graph.terminals[t], 0.0, NONE)
        while heap.size:
            here = heap.least()
            v = heap.pop()
            if self._is_settled[v]:
                continue
            if here > radius and self._cut_width > largest_cut:
                break
            radius = here
            if self._ends_at(t, v):
                break
            if self._cut_arcs == 1:
                # All routes of the member pass this node, so it stands in for the member.
                self._lead(v, t)
            self._settle(v)
        else:
            # Only a member that can reach no host runs out of nodes.
            self._successor[t] = NONE
        if radius > 0:
            self._list_nodes(t)
            self._top[t] += radius
            self._charge(radius)
        graph.clock.tick(3 * self._reached.size)
        while self._reached.size:
            v = self._reached.pop()
            self._distance[v], self._is_settled[v] = INFINITY, 0
        heap.size = self._settled.size = 0

    def _settle(self, v: int) -> None:
        graph, cost = self.graph, self._reduced.cost
        self._is_settled[v] = 1
        self._settled.append(v)
        for a in range(graph.start[graph.exit + v], graph.start[graph.exit + v + 1]):
            w = graph.head[a]
            if w < graph.node_count and self._is_settled[w]:
                self._cut_arcs -= 1
                self._cut_width -= self._width[self._reduced.twin[a]]
            elif w < graph.node_count:
                self._cut_arcs += 1
                self._cut_width += self._width[a]
                self._label(w, self._distance[v] + cost[a], a)
        graph.clock.tick(graph.start[graph.exit + v + 1] - graph.start[graph.exit + v])

    def _label(self, v: int, distance: float, arc: int) -> None:
        if distance < self._distance[v]:
            if self._distance[v] == INFINITY:
                self._reached.append(v)
            self._distance[v] = distance
            self.graph.via[v] = arc
            self._heap.add(distance, v)

    def _ends_at(self, t: int, v: int) -> bool:
        """Make a member inactive if this node leads to a host or to another active member."""
        graph = self.graph
        if graph.role[v] != NONE and graph.is_host(v):
            self._successor[t] = NONE
        elif self._leads_to[v] != NONE:
            self._successor[t] = self._find(self._leads_to[v])
        if self._successor[t] == t:
            return False
        while graph.via[v] != NONE:
            self.is_used[graph.via[v]] = 1
            v = graph.tail[graph.via[v]] - graph.exit
            self._lead(v, t)
        return True

    def _lead(self, v: int, t: int) -> None:
        if self._leads_to[v] == NONE:
            self._marked.append(v)
        self._leads_to[v] = t

    def _find(self, t: int) -> int:
        """Follow the successors to an active member or to NONE, and halve the path."""
        while t != NONE and self._successor[t] != t:
            if self._successor[t] != NONE:
                self._successor[t] = self._successor[self._successor[t]]
            t = self._successor[t]
        return t

    def _charge(self, radius: float) -> None:
        graph = self.graph
        for i in range(self._settled.size):
            v = self._settled.item[i]
            for a in range(graph.start[graph.exit + v], graph.start[graph.exit + v + 1]):
                if graph.head[a] < graph.node_count:
                    difference = min(self._distance[graph.head[a]], radius) - self._distance[v]
                    if difference > 0:
                        self._reduced.lower(a, difference)

    def _list_nodes(self, t: int) -> None:
        self._mark_listed(t, 1)
        for i in range(self._settled.size):
            v = self._settled.item[i]
            if not self._is_listed[v]:
                self._entry_before.append(self._last_entry[t])
                self._last_entry[t] = self._node.size
                self._node.append(v)
                self._joined_at.append(self._top[t] + self._distance[v])
        self._mark_listed(t, 0)

    def _mark_listed(self, t: int, is_listed: int) -> None:
        entry = self._last_entry[t]
        while entry != NONE:
            self._is_listed[self._node.item[entry]] = is_listed
            entry = self._entry_before.item[entry]

    def _record(self, t: int) -> None:
        """Add a member's moat to the rows. Its arcs have been charged already."""
        rows, entry = self._reduced.rows, self._last_entry[t]
        if entry == NONE:
            return
        while entry != NONE:
            potential = self._top[t] - self._joined_at.item[entry]
            if potential > 0:
                rows.put(self._node.item[entry], potential, potential)
            entry = self._entry_before.item[entry]
        rows.close()
        rows.discard_coefficients()
