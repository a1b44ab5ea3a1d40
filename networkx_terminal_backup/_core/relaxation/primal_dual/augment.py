"""Change the flow along a walk of tight edges that a search has found, in linear time.

The walk is a path from the root, or a stem with an odd cycle at its end, as in fractional matching.
The cycle carries half as much as the stem, which is where half-integral flow comes from.
"""

from __future__ import annotations

from ...base.arrays import NONE, ints
from ...base.containers import IntList
from .tree import Tree
from .units import FULL_UNIT, UNLIMITED


class Walk:
    """The walk ends at the tree's label ``last``, which is NONE while there is no walk.

    If ``closing`` is a label too, both lead to the same node and close a cycle. Otherwise the last
    node can absorb up to ``room``, which changes its need by ``need_change`` for each unit.
    """

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.state = tree.state
        self.last = NONE
        self.closing = NONE
        self.room = 0
        self.need_change = 0
        # The labels of the cycle down to ``last`` and to ``closing``, then those of the stem twice.
        # Each part is listed towards the root.
        self.labels = IntList()
        self._down = IntList()
        self._up = IntList()
        self._links = IntList()
        self._link_ends = IntList()
        self._net_change = ints(len(self.state.flow), 0)  # Per edge. All 0 between uses.

    def end(self, last: int, room: int, need_change: int) -> None:
        self.last = last
        self.closing = NONE
        self.room = room
        self.need_change = need_change

    def close(self, last: int, closing: int) -> None:
        self.last = last
        self.closing = closing
        self.room = UNLIMITED
        self.need_change = 0

    def augment(self) -> bool:
        """Lessen the root's need as far as the walk allows, and tell whether it was a path."""
        state = self.state
        tree = self.tree
        root = tree.node.item[0]
        end = tree.node.item[self.last]
        is_closed = self.closing != NONE
        ends_on_cycle = not is_closed and state.cycle_edge[end] != NONE
        self._list_labels()
        amount = self._send(min(abs(state.need[root]), self.room) // FULL_UNIT, ends_on_cycle)
        state.need[root] -= FULL_UNIT * amount * (1 if state.need[root] > 0 else -1)
        if ends_on_cycle:
            self._round_cycle(end, self.need_change)
        elif not is_closed:
            state.need[end] += FULL_UNIT * amount * self.need_change
        elif amount % 2 == 1:
            self._record_cycle()
        if state.has_ports:
            self._update_ports()
        return not (is_closed or ends_on_cycle)

    def _list_labels(self) -> None:
        """Trace the walk back to the root, and list each label once for each half unit."""
        parent = self.tree.parent
        self.labels.size = self._down.size = self._up.size = 0
        one = self.last
        other = self.last if self.closing == NONE else self.closing
        # Labels are numbered downwards from the root, so the higher of two is not yet shared.
        while one != other:
            if one > other:
                self._down.append(one)
                self.labels.append(one)
                one = parent.item[one]
            else:
                self._up.append(other)
                self.labels.append(other)
                other = parent.item[other]
        while one > 0:
            self.labels.append(one)
            self.labels.append(one)
            one = parent.item[one]

    def _send(self, amount: int, ends_on_cycle: bool) -> int:
        """Change the flow by up to ``amount`` for each listed label, and return by how much."""
        state = self.state
        tree = self.tree
        labels = self.labels
        for i in range(labels.size):
            self._net_change[tree.edge.item[labels.item[i]]] += tree.change.item[labels.item[i]]
        # The last edge may belong to the cycle, whose rounding makes up what it lacks.
        for i in range(0 if ends_on_cycle else labels.size):
            e = tree.edge.item[labels.item[i]]
            if self._net_change[e] != 0:
                room = self.room_on(e, self._net_change[e])
                amount = min(amount, room // abs(self._net_change[e]))
        for i in range(labels.size):
            e = tree.edge.item[labels.item[i]]
            state.add_flow(e, amount * self._net_change[e])
            self._net_change[e] = 0
        return amount

    def room_on(self, e: int, change: int) -> int:
        """Return how far the flow on an edge can move in the direction of ``change``."""
        return self.state.capacity[e] - self.state.flow[e] if change > 0 else self.state.flow[e]

    def _update_ports(self) -> None:
        state = self.state
        tree = self.tree
        for i in range(self.labels.size):
            label = self.labels.item[i]
            parent = tree.parent.item[label]
            state.list_feeder(tree.edge.item[label])
            # An edge that lost its place in a port to another may still exceed its cost.
            if parent != 0 and tree.change.item[parent] != tree.change.item[label]:
                state.contested[tree.edge.item[label]] = state.contested[tree.edge.item[parent]] = 1

    def _record_cycle(self) -> None:
        """Link the half-integral edges of the cycle that goes down the tree and up again."""
        tree = self.tree
        self._links.size = self._link_ends.size = 0
        for i in range(self._down.size - 1, -1, -1):
            self._add_link(tree.edge.item[self._down.item[i]], tree.node.item[self._down.item[i]])
        for i in range(self._up.size):
            label = self._up.item[i]
            self._add_link(tree.edge.item[label], tree.node.item[tree.parent.item[label]])
        for i in range(self._links.size):
            last = i - 1 if i else self._links.size - 1
            self._link(self._links.item[last], self._link_ends.item[last], self._links.item[i])

    def _add_link(self, e: int, v: int) -> None:
        # Both sides may begin with the same feeder, which then carries an integral amount.
        if self.state.flow[e] % 2 == 1:
            self._links.append(e)
            self._link_ends.append(v)

    def _link(self, e: int, v: int, following: int) -> None:
        state = self.state
        state.cycle_node[e] = v
        state.cycle_next[e] = following
        state.contested[e] = 1
        has_port = state.has_ports and state.terminal_index[v] == NONE
        if has_port and state.flows_in(e, v) and state.flows_in(following, v):
            # Moving flow between the two does not concern the node, which stays open to searches.
            state.shares_port[e] = state.shares_port[following] = 1
        else:
            state.cycle_edge[v] = following

    def _round_cycle(self, v: int, gain: int) -> None:
        """Round the odd cycle through ``v``, so that ``gain`` more units leave that node."""
        state = self.state
        links = self._links
        e = state.cycle_edge[v]
        links.size = 0
        while links.size == 0 or e != links.item[0]:
            change = -gain if state.flows_in(e, v) else gain
            state.add_flow(e, change)
            state.shares_port[e] = 0
            v = state.cycle_node[e]
            # The next edge must undo what this one did to the balance of the node between them.
            gain = change if state.flows_in(e, v) else -change
            links.append(e)
            e = state.cycle_next[e]
        for i in range(links.size):
            e = links.item[i]
            state.list_feeder(e)
            if state.cycle_edge[state.cycle_node[e]] == state.cycle_next[e]:
                state.cycle_edge[state.cycle_node[e]] = NONE
                state.release(state.cycle_node[e])
