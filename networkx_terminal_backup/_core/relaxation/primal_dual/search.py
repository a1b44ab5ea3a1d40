"""Grow a tree from a node with a need until it finds a walk that lessens that need.

This is the Hungarian method (Kuhn 1955) on a graph that changes as it goes: a node whose potential
falls to 0 can pass into another terminal's moat. One search is Dijkstra's algorithm on the nodes
that it reaches, O(m log m) at worst, so it deals with a corridor of any length at once.

After an augmentation the tree keeps the branches that are still open, so a terminal with thousands
of edges sends all its paths from one search.
"""

from __future__ import annotations

from ...base.arrays import HUB_DEGREE, NONE, Ints, int_view, ints
from ...base.containers import Clock, IntList
from .augment import Walk
from .state import State
from .tree import Tree
from .units import FULL_UNIT, NEVER, UNLIMITED


class HungarianSearch:
    """The search changes the ``state`` in place. Its clock counts the arcs that it scans."""

    def __init__(self, state: State, clock: Clock) -> None:
        self.state = state
        self._clock = clock
        self._tree = Tree(state)
        self._walk = Walk(self._tree)
        self._branch = IntList()
        self._scanned = 0  # So many members of the tree have been scanned.
        self._began = 0  # The clock's steps when the search for the last walk began.
        self._trees = 0  # So many trees have been grown.
        # The last tree that has passed a port of each node.
        self._passed_in = ints(len(state.owner), NONE)
        # The edge by which the last walk left each hub is tried first. If that leads straight to
        # an end, the members from ``_fresh`` on leave again before they have caused any event.
        self._way_out = ints(len(state.owner), NONE)
        self._shortcut = NONE
        self._fresh = 0

    def serve(self, roots: Ints, arc_limit: int) -> None:
        """Search from each root until it has no need, or a walk takes over ``arc_limit`` arcs.

        A search that is broken off keeps its change of the potentials.
        """
        order = int_view(roots)
        try:
            for i in range(len(order)):
                while self.state.has_need(order[i]) and self._search(order[i], arc_limit):
                    pass
        finally:
            self._discard_tree(NONE)

    def _search(self, root: int, arc_limit: int) -> bool:
        """Grow one tree, and augment while it lasts. Return False if it was broken off."""
        state = self.state
        tree = self._tree
        walk = self._walk
        rate = 1 if state.need[root] > 0 else -1
        tree.reset(root)
        self._trees += 1
        self._scanned = 0
        self._shortcut = NONE
        walk.last = NONE
        if state.cycle_edge[root] != NONE:
            walk.end(0, FULL_UNIT, rate)
        else:
            tree.set_rate(root, rate)
        while self._find_walk(arc_limit):
            self._clock.tick(1)
            is_path = walk.augment()
            if is_path:
                self._note_ways_out()
            may_go_on = is_path and walk.last > 0 and state.need[root] * rate > 0
            if not (may_go_on and self._cut_back()):
                self._discard_tree(tree.node.item[walk.last])
                return True
            walk.last = NONE
        self._discard_tree(NONE)
        return False

    def _find_walk(self, arc_limit: int) -> bool:
        """Process scans and events until there is a walk. Return False if none is to come.

        Time moves on only when every member has been scanned and no event is due.
        """
        state = self.state
        tree = self._tree
        self._began = self._clock.steps
        while self._walk.last == NONE:
            if self._shortcut != NONE:
                arc = self._shortcut
                self._shortcut = NONE
                self._cross(arc)
                continue
            self._fresh = tree.members.size
            is_scanned = self._scanned == tree.members.size
            if tree.due.size:
                self._cross(tree.due.pop())
            elif tree.later.size and (is_scanned or tree.later.key[0] == state.now):
                state.now = tree.later.key[0]
                if not self._process_event(tree.later.pop()):
                    return False
            elif is_scanned:
                raise ArithmeticError("a requirement cannot be met")
            else:
                u = tree.members.item[self._scanned]
                arc_limit -= state.start[u + 1] - state.start[u]
                if arc_limit < 0:
                    return False
                self._clock.tick(state.start[u + 1] - state.start[u])
                self._scanned += 1
                tree.scan(u)
        return True

    def _process_event(self, event: int) -> bool:
        """Process an event, and return False if the search has nothing more to do."""
        state = self.state
        v = ~event
        if event >= 0:
            self._cross(event)
        elif state.rate[v] < 0 and state.potential_now(v) == 0:
            is_root = v == self._tree.node.item[0]
            if state.need[v] < 0 and (is_root or state.terminal_index[v] == NONE):
                return False  # At the origin a surplus is no fault: `release` takes it from here.
            self._reach_origin(v)
        return True

    def _cross(self, arc: int) -> None:
        """Add the labels that an arc allows if it is tight by now, or else queue it again."""
        state = self.state
        tree = self._tree
        e = arc >> 1
        u = state.head[e] if arc & 1 else state.tail[e]
        v = state.other_end(e, u)
        time, change, feeder = tree.next_event(u, e, v)
        # More flow from a node leaves it with too much outflow, so its potential is to fall.
        if time > state.now:
            if time != NEVER:
                tree.later.push(time, arc)
        elif feeder != NONE:
            w = state.other_end(feeder, v)
            self._passed_in[v] = self._trees
            if state.rate[u] > 0:
                port = tree.add_label(tree.label_of[u], e, 1, v)
                self._arrive(tree.add_label(port, feeder, -1, w), 1)
            else:
                port = tree.add_label(tree.label_of[w], feeder, -1, v)
                self._arrive(tree.add_label(port, e, 1, u), -1)
        elif state.rate[u] != 0:
            rate = change if state.owner[v] == state.owner[u] else -change
            self._arrive(tree.add_label(tree.label_of[u], e, change, v), rate)
        else:
            self._arrive(tree.add_label(tree.label_of[v], e, change, u), -change)

    def _arrive(self, label: int, rate: int) -> None:
        """End the walk at a label's node if possible, or else add that node to the tree."""
        state = self.state
        tree = self._tree
        v = tree.node.item[label]
        if state.rate[v] != 0:
            self._walk.close(label, tree.label_of[v])
        elif state.cycle_edge[v] != NONE:
            self._walk.end(label, FULL_UNIT, rate)
        elif state.need[v] * rate < 0:
            self._walk.end(label, abs(state.need[v]), rate)
        elif rate < 0 and state.potential[v] == 0 and state.terminal_index[v] != NONE:
            self._walk.end(label, UNLIMITED, rate)
        elif state.owner[v] == NONE:
            tree.label_of[v] = label
            self._absorb_or_claim(v)
        else:
            tree.label_of[v] = label
            tree.set_rate(v, rate)
            self._shortcut = self._way_out[v]

    def _reach_origin(self, v: int) -> None:
        """Deal with a node whose potential has fallen to 0, so that its row may have slack."""
        state = self.state
        tree = self._tree
        label = tree.label_of[v]
        if state.terminal_index[v] != NONE:
            self._walk.end(label, UNLIMITED, -1)
            return
        state.set_free(v)
        is_inflow = state.has_ports and tree.change.item[label] > 0
        if is_inflow and state.feeder_of(self._sender(label), v) != NONE:
            # From now on the label only takes another edge's place in a full port.
            self._passed_in[v] = self._trees
            tree.set_rate(v, 0)
        else:
            self._absorb_or_claim(v)

    def _sender(self, label: int) -> int:
        """Return the terminal from whose moat a label enters its node."""
        tree = self._tree
        return self.state.owner[self.state.other_end(tree.edge.item[label], tree.node.item[label])]

    def _absorb_or_claim(self, v: int) -> None:
        """Let a free node absorb the change of a leg, unless a terminal would bring over half.

        In that case the node joins the moat of that terminal.
        """
        state = self.state
        tree = self._tree
        label = tree.label_of[v]
        # The margin spares a hub a count of all its legs for each one that arrives.
        if state.margin[v] >= abs(state.need[tree.node.item[0]]):
            self._walk.end(label, state.margin[v], 0)
            return
        sender = self._sender(label)
        is_more = tree.change.item[label] > 0
        leader, others_slack, own_slack = state.largest_sender(v, sender)
        state.margin[v] = min(others_slack, own_slack)
        room = own_slack if is_more else others_slack
        if room > 0:
            self._walk.end(label, room, 0)
        else:
            state.owner[v] = sender if is_more else leader
            tree.set_rate(v, 1)

    def _discard_tree(self, end: int) -> None:
        """Fix all potentials, and release the tree's nodes and the ``end`` of its last walk."""
        state = self.state
        members = self._tree.members
        for i in range(members.size):
            self._tree.hold(members.item[i])
        if end != NONE:
            state.release(end)
        for i in range(members.size):
            state.release(members.item[i])
        members.size = state.now = 0

    def _cut_back(self) -> bool:
        """Drop the branch below the path's first saturated edge, if that beats a new tree.

        Return whether the rest of the tree is kept.
        """
        tree = self._tree
        labels = self._walk.labels
        first = self._walk.last
        for i in range(0, labels.size, 2):
            label = labels.item[i]
            if self._passed_in[tree.node.item[label]] == self._trees:
                return False  # A label of another branch may rest on the old feeder.
            if self._walk.room_on(tree.edge.item[label], tree.change.item[label]) < FULL_UNIT:
                first = label
        tree.list_branch(first, self._branch)
        # The root's scan is worth keeping too, unless each walk scans more than that anyway.
        state = self.state
        root = tree.node.item[0]
        degree = state.start[root + 1] - state.start[root]
        saved = max(2 * degree - (self._clock.steps - self._began), 0)
        if tree.node.size + saved < 4 * self._branch.size + HUB_DEGREE:
            return False
        tree.detach(first)
        self._drop_branch()
        for i in range(0, labels.size, 2):
            self._revisit(labels.item[i])
        return True

    def _drop_branch(self) -> None:
        """Take the nodes of ``_branch`` out of the tree, and queue new scans of them."""
        state = self.state
        tree = self._tree
        branch = self._branch
        end = tree.node.item[self._walk.last]
        for i in range(branch.size):
            v = tree.node.item[branch.item[i]]
            if tree.label_of[v] == branch.item[i] and state.rate[v] != 0:
                tree.hold(v)
                tree.label_of[v] = NONE
        # The events that were queued for a fresh member are again the right ones.
        while tree.members.size > self._fresh and not state.has_ports:
            v = tree.members.last()
            if tree.label_of[v] != NONE or state.potential[v] == 0:
                break
            tree.label_of[tree.members.pop()] = 0
        state.release(end)
        if state.has_ports and state.terminal_index[end] == NONE:
            tree.members.append(end)
        for i in range(branch.size):
            v = tree.node.item[branch.item[i]]
            if tree.label_of[v] == NONE:
                tree.label_of[v] = 0
                state.release(v)
                tree.members.append(v)

    def _revisit(self, label: int) -> None:
        """Queue the events of a label's edge again, since its flow has changed."""
        state = self.state
        tree = self._tree
        e = tree.edge.item[label]
        v = tree.node.item[label]
        u = state.other_end(e, v)
        tree.watch(u, e, v)
        tree.watch(v, e, u)

    def _note_ways_out(self) -> None:
        """Remember the edge by which the last walk left each hub."""
        state = self.state
        tree = self._tree
        labels = self._walk.labels
        for i in range(0, labels.size, 2):
            e = tree.edge.item[labels.item[i]]
            v = tree.node.item[labels.item[i]]
            u = state.other_end(e, v)
            if state.start[u + 1] - state.start[u] > HUB_DEGREE:
                self._way_out[u] = tree.arc(v if state.flows_in(e, u) else u, e)
