"""The alternating tree of one search, and the events that make it grow.

As time runs, the potential of each node in the tree changes at its ``rate``: +1 where more
has to leave the node, -1 where less has to. These rates keep the tree's own edges tight.
An *event* is the moment at which another edge becomes tight, or a potential falls to 0.
"""

from __future__ import annotations

from ...base.arrays import NONE, ints
from ...base.containers import Heap, IntList
from .state import State
from .units import NEVER


class Tree:
    """The tree is stored as *labels*, as in the labelling method of Ford and Fulkerson.

    A label follows its ``parent``, changes the flow on ``edge`` by ``change``, and arrives at
    ``node``. Label 0 is the root. A label may pass a node's port while the node is not in the tree.

    An event is an arc, 2e from the tail of edge e and 2e + 1 from its head, or the complement
    ``~v`` of a node. The events that are ``due`` come before those queued for ``later``. A queued
    event may have moved or gone since, but none is queued too late.
    """

    def __init__(self, state: State) -> None:
        self.state = state
        self.label_of = ints(len(state.owner), 0)
        self.parent = IntList()
        self.edge = IntList()
        self.change = IntList()
        self.node = IntList()
        self._child = IntList()
        self._sibling = IntList()
        self.members = IntList()  # In the order in which their edges are scanned; may repeat.
        self.due = IntList()
        self.later = Heap()

    def reset(self, root: int) -> None:
        """Begin a new tree that has only a root."""
        self.parent.size = self.edge.size = self.change.size = self.node.size = 0
        self._child.size = self._sibling.size = self.due.size = self.later.size = 0
        self.label_of[root] = self.add_label(NONE, NONE, 0, root)

    def add_label(self, parent: int, edge: int, change: int, node: int) -> int:
        label = self.node.size
        self.parent.append(parent)
        self.edge.append(edge)
        self.change.append(change)
        self.node.append(node)
        self._child.append(NONE)
        self._sibling.append(NONE if parent == NONE else self._child.item[parent])
        if parent != NONE:
            self._child.item[parent] = label
        return label

    def list_branch(self, label: int, found: IntList) -> None:
        """List a label and all its descendants in ``found``."""
        found.size = 0
        done = 0
        found.append(label)
        while done < found.size:
            label = self._child.item[found.item[done]]
            while label != NONE:
                found.append(label)
                label = self._sibling.item[label]
            done += 1

    def detach(self, label: int) -> None:
        """Forget the descendants of a label."""
        self._child.item[label] = NONE

    def set_rate(self, v: int, rate: int) -> None:
        """Change how a potential moves, but not its present value, and queue a scan of it."""
        self.hold(v)
        state = self.state
        state.potential[v] -= rate * state.now
        state.rate[v] = rate
        self.members.append(v)
        if rate < 0:
            self.later.push(state.potential[v], ~v)

    def hold(self, v: int) -> None:
        """Stop a potential at its present value."""
        self.state.potential[v] = self.state.potential_now(v)
        self.state.rate[v] = 0

    def next_event(self, u: int, e: int, v: int) -> tuple[int, int, int]:
        """Return when the arc from ``u`` to ``v`` gets tight, its change of flow, and a feeder.

        The feeder is NONE, or the edge whose place in a full port the arc would take.
        """
        state = self.state
        sender = state.owner[u]
        if sender == NONE:
            return NEVER, 0, NONE
        side = 1 if state.owner[v] == sender else -1
        # The excess D - c at time t is excess + slope * t.
        excess = state.potential[u] - side * state.potential[v] - state.cost[e]
        slope = state.rate[u] - side * state.rate[v]
        if state.flow[e] > 0:
            if excess + slope * state.now < 0:  # The flow runs from v to u.
                return NEVER, 0, NONE
            if slope < 0:
                return excess >> 1 if slope == -2 else excess, -1, NONE
        if state.flow[e] == state.capacity[e]:
            return NEVER, 0, NONE

        feeder = NONE
        is_port = state.has_ports and state.load[v] > 0 and state.terminal_index[v] == NONE
        if is_port and (side == 1 or state.owner[v] == NONE):
            feeder = state.feeder_of(sender, v)
        if feeder != NONE:
            w = state.other_end(feeder, v)
            if w != u:
                state.contested[feeder] = 1
            excess = state.potential[u] - state.cost[e] - state.potential[w] + state.cost[feeder]
            slope = state.rate[u] - state.rate[w]
        if slope > 0:
            return -excess >> 1 if slope == 2 else -excess, 1, feeder
        return NEVER, 0, NONE

    def arc(self, u: int, e: int) -> int:
        """Return the number of the arc that leaves ``u`` along edge ``e``."""
        return 2 * e if self.state.tail[e] == u else 2 * e + 1

    def watch(self, u: int, e: int, v: int) -> None:
        """Queue the next event of an arc."""
        time, _, _ = self.next_event(u, e, v)
        if time <= self.state.now:
            self.due.append(self.arc(u, e))
        elif time != NEVER:
            self.later.push(time, self.arc(u, e))

    def scan(self, u: int) -> None:
        """Queue every event that the new rate of ``u`` may have brought forward."""
        state = self.state
        for a in range(state.start[u], state.start[u + 1]):
            v = state.neighbour[a]
            e = state.incident[a]
            self.watch(u, e, v)
            # Between two moats, the two arcs of an edge have the same event.
            if state.owner[v] == state.owner[u] or state.owner[u] == NONE:
                self.watch(v, e, u)
            if state.has_ports and state.rate[u] <= 0 and state.contested[e] and state.flow[e] > 0:
                for b in range(state.start[v], state.start[v + 1]):
                    if state.owner[state.neighbour[b]] == state.owner[u]:
                        self.watch(state.neighbour[b], state.incident[b], v)
