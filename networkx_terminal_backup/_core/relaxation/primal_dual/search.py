"""Grow a tree from a node with a need until it finds a way to lessen that need.

This is the Hungarian method on a graph that changes as it goes: a node whose potential falls
to 0 can pass into another terminal's moat. One search is Dijkstra's algorithm on the nodes
that it reaches, so a corridor of any length is settled at once.

After an augmentation the tree keeps the branches that are still open, so a terminal with
thousands of edges sends all its paths from one search.
"""

from __future__ import annotations

from ...base.arrays import HUB_DEGREE, NONE, Ints, int_view, ints
from ...base.containers import Clock, IntList
from .augment import Walk
from .state import State
from .tree import Tree
from .units import NEVER, UNLIMITED, WHOLE


class Search:
    """The clock counts the arcs that are scanned."""

    def __init__(self, state: State, clock: Clock) -> None:
        self.state, self._clock, self._tree = state, clock, Tree(state)
        self._walk, self._branch = Walk(self._tree), IntList()
        self._scanned = 0  # The members before this one.
        self._began = 0  # The clock's steps when the search for the last walk began.
        self._trees, self._passed_in = 0, ints(len(state.owner), NONE)  # The last to pass a port.
        # The edge by which the last walk left each hub is tried first. If that leads straight to
        # an end, the members from ``_fresh`` on leave again before they have caused any event.
        self._way_out, self._shortcut, self._fresh = ints(len(state.owner), NONE), NONE, 0

    def serve(self, roots: Ints, patience: int) -> None:
        """Search from each root until it has no need, or a walk takes over ``patience`` arcs.

        A search that is broken off keeps its change of the potentials. O(m log m) for a walk.
        """
        order = int_view(roots)
        try:
            for i in range(len(order)):
                while self.state.has_need(order[i]) and self._search(order[i], patience):
                    pass
        finally:
            self._fell(NONE)

    def _search(self, root: int, patience: int) -> bool:
        """Grow one tree, and augment for as long as it lasts. False if it was broken off."""
        state, tree, walk = self.state, self._tree, self._walk
        rate = 1 if state.need[root] > 0 else -1
        tree.plant(root)
        self._trees += 1
        self._scanned, self._shortcut, walk.last = 0, NONE, NONE
        if state.cycle_edge[root] != NONE:
            walk.end(0, WHOLE, rate)
        else:
            tree.set_rate(root, rate)
        while self._find_walk(patience):
            self._clock.tick(1)
            is_path = walk.augment()
            if is_path:
                self._note_ways_out()
            if not (is_path and walk.last > 0 and state.need[root] * rate > 0 and self._cut_back()):
                self._fell(tree.node.item[walk.last])
                return True
            walk.last = NONE
        self._fell(NONE)
        return False

    def _find_walk(self, patience: int) -> bool:
        """Time moves on only when every member has been scanned and no event is due."""
        state, tree, self._began = self.state, self._tree, self._clock.steps
        while self._walk.last == NONE:
            if self._shortcut != NONE:
                arc, self._shortcut = self._shortcut, NONE
                self._cross(arc)
                continue
            self._fresh, is_scanned = tree.members.size, self._scanned == tree.members.size
            if tree.due.size:
                self._cross(tree.due.pop())
            elif tree.later.size and (is_scanned or tree.later.key[0] == state.now):
                state.now = tree.later.key[0]
                if not self._happen(tree.later.pop()):
                    return False
            elif is_scanned:
                raise ArithmeticError("a requirement cannot be met")
            else:
                u = tree.members.item[self._scanned]
                patience -= state.start[u + 1] - state.start[u]
                if patience < 0:
                    return False
                self._clock.tick(state.start[u + 1] - state.start[u])
                self._scanned += 1
                tree.scan(u)
        return True

    def _happen(self, event: int) -> bool:
        """False if the search has nothing more to do."""
        state, v = self.state, ~event
        if event >= 0:
            self._cross(event)
        elif state.rate[v] < 0 and state.height(v) == 0:
            is_root = v == self._tree.node.item[0]
            if state.need[v] < 0 and (is_root or state.terminal_index[v] == NONE):
                return False  # At the origin a surplus is no fault: `release` takes it from here.
            self._reach_origin(v)
        return True

    def _cross(self, arc: int) -> None:
        """Take the steps that an arc allows, if it is tight by now."""
        state, tree, e = self.state, self._tree, arc >> 1
        u = state.head[e] if arc & 1 else state.tail[e]
        v = state.other_end(e, u)
        time, change, feeder = tree.next_event(u, e, v)
        # More flow from a node leaves it with too much outflow, so its potential is to fall.
        if time > state.now:
            if time != NEVER:
                tree.later.push(time, arc)
        elif feeder != NONE:
            w, self._passed_in[v] = state.other_end(feeder, v), self._trees
            if state.rate[u] > 0:
                port = tree.add_step(tree.step_to[u], e, 1, v)
                self._arrive(tree.add_step(port, feeder, -1, w), 1)
            else:
                port = tree.add_step(tree.step_to[w], feeder, -1, v)
                self._arrive(tree.add_step(port, e, 1, u), -1)
        elif state.rate[u] != 0:
            rate = change if state.owner[v] == state.owner[u] else -change
            self._arrive(tree.add_step(tree.step_to[u], e, change, v), rate)
        else:
            self._arrive(tree.add_step(tree.step_to[v], e, change, u), -change)

    def _arrive(self, step: int, rate: int) -> None:
        """End the walk at the node of ``step`` if that is possible, or else let it join."""
        state, tree = self.state, self._tree
        v = tree.node.item[step]
        if state.rate[v] != 0:
            self._walk.close(step, tree.step_to[v])
        elif state.cycle_edge[v] != NONE:
            self._walk.end(step, WHOLE, rate)
        elif state.need[v] * rate < 0:
            self._walk.end(step, abs(state.need[v]), rate)
        elif rate < 0 and state.potential[v] == 0 and state.terminal_index[v] != NONE:
            self._walk.end(step, UNLIMITED, rate)
        elif state.owner[v] == NONE:
            tree.step_to[v] = step
            self._absorb_or_claim(v)
        else:
            tree.step_to[v] = step
            tree.set_rate(v, rate)
            self._shortcut = self._way_out[v]

    def _reach_origin(self, v: int) -> None:
        """The potential of ``v`` has fallen to 0, so its owner's row no longer has to be tight."""
        state, tree = self.state, self._tree
        step = tree.step_to[v]
        if state.terminal_index[v] != NONE:
            self._walk.end(step, UNLIMITED, -1)
            return
        state.set_free(v)
        is_inflow = state.has_ports and tree.change.item[step] > 0
        if is_inflow and state.feeder_of(self._sender(step), v) != NONE:
            # From now on the step only takes another edge's place in a full port.
            self._passed_in[v] = self._trees
            tree.set_rate(v, 0)
        else:
            self._absorb_or_claim(v)

    def _sender(self, step: int) -> int:
        tree = self._tree
        return self.state.owner[self.state.other_end(tree.edge.item[step], tree.node.item[step])]

    def _absorb_or_claim(self, v: int) -> None:
        """A free node takes a change of one leg, unless a terminal would then bring over half.

        In that case the node joins the moat of that terminal.
        """
        state, tree = self.state, self._tree
        step = tree.step_to[v]
        # The margin spares a hub a count of all its legs for each one that arrives.
        if state.margin[v] >= abs(state.need[tree.node.item[0]]):
            self._walk.end(step, state.margin[v], 0)
            return
        sender, is_more = self._sender(step), tree.change.item[step] > 0
        leader, others_slack, own_slack = state.tightest_leg(v, sender)
        state.margin[v] = min(others_slack, own_slack)
        room = own_slack if is_more else others_slack
        if room > 0:
            self._walk.end(step, room, 0)
        else:
            state.owner[v] = sender if is_more else leader
            tree.set_rate(v, 1)

    def _fell(self, end: int) -> None:
        """Give up the whole tree, and the ``end`` of its last walk."""
        state, members = self.state, self._tree.members
        for i in range(members.size):
            self._tree.hold(members.item[i])
        if end != NONE:
            state.release(end)
        for i in range(members.size):
            state.release(members.item[i])
        members.size = state.now = 0

    def _cut_back(self) -> bool:
        """Drop the branch behind the first step of the path that is used up, if that pays."""
        tree, steps, first = self._tree, self._walk.steps, self._walk.last
        for i in range(0, steps.size, 2):
            step = steps.item[i]
            if self._passed_in[tree.node.item[step]] == self._trees:
                return False  # A step of another branch may rest on the old feeder.
            if self._walk.room_on(tree.edge.item[step], tree.change.item[step]) < WHOLE:
                first = step
        tree.list_branch(first, self._branch)
        # The root's scan is worth keeping too, unless each walk scans more than that anyway.
        state, root = self.state, tree.node.item[0]
        degree = state.start[root + 1] - state.start[root]
        saved = max(2 * degree - (self._clock.steps - self._began), 0)
        if tree.node.size + saved < 4 * self._branch.size + HUB_DEGREE:
            return False
        tree.detach(first)
        self._drop_branch()
        for i in range(0, steps.size, 2):
            self._revisit(steps.item[i])
        return True

    def _drop_branch(self) -> None:
        state, tree, branch = self.state, self._tree, self._branch
        end = tree.node.item[self._walk.last]
        for i in range(branch.size):
            v = tree.node.item[branch.item[i]]
            if tree.step_to[v] == branch.item[i] and state.rate[v] != 0:
                tree.hold(v)
                tree.step_to[v] = NONE
        # The events that were queued for a fresh member are again the right ones.
        while tree.members.size > self._fresh and not state.has_ports:
            v = tree.members.last()
            if tree.step_to[v] != NONE or state.potential[v] == 0:
                break
            tree.step_to[tree.members.pop()] = 0
        state.release(end)
        if state.has_ports and state.terminal_index[end] == NONE:
            tree.members.append(end)
        for i in range(branch.size):
            v = tree.node.item[branch.item[i]]
            if tree.step_to[v] == NONE:
                tree.step_to[v] = 0
                state.release(v)
                tree.members.append(v)

    def _revisit(self, step: int) -> None:
        """The flow on a step's edge has changed, and with it the events."""
        state, tree = self.state, self._tree
        e, v = tree.edge.item[step], tree.node.item[step]
        u = state.other_end(e, v)
        tree.watch(u, e, v)
        tree.watch(v, e, u)

    def _note_ways_out(self) -> None:
        state, tree, steps = self.state, self._tree, self._walk.steps
        for i in range(0, steps.size, 2):
            e = tree.edge.item[steps.item[i]]
            v = tree.node.item[steps.item[i]]
            u = state.other_end(e, v)
            if state.start[u + 1] - state.start[u] > HUB_DEGREE:
                self._way_out[u] = tree.arc(v if state.flows_in(e, u) else u, e)
