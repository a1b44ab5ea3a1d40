"""The alternating tree of one search, and the events that make it grow.

As time runs, the potential of each node in the tree changes at its ``rate``: +1 where more
has to leave the node, -1 where less has to. These rates keep the tree's own edges tight.
An *event* is the moment at which another edge becomes tight, or a potential falls to 0.
"""

from __future__ import annotations

from heapq import heappush
from typing import NamedTuple

from ..instance import NONE, Ints
from ..jit import empty_list_like, filled, helper, int_list
from .state import UNLIMITED, WHOLE, Feeders, Network, State, other_end, port_key

NEVER = UNLIMITED


class Step(NamedTuple):
    """After the step ``before``, the flow on ``edge`` goes up or down, and we are at ``node``."""

    before: int
    edge: int
    change: int
    node: int


class Tree(NamedTuple):
    """Steps from the root. A step may pass a node's port while the node is not in the tree.

    An event is an arc, 2e from the tail of edge e and 2e + 1 from its head, or the complement
    of a node. One that is queued may have moved or gone since; none is queued too late.
    """

    rate: Ints  # 0 exactly outside the tree.
    step_to: Ints
    steps: list[Step]
    members: list[int]  # In the order in which their edges are scanned; may repeat.
    due: list[int]
    later: list[tuple[int, int]]  # A heap by time.
    net_change: Ints  # Per edge, for adding up a walk. All 0 between uses.
    feeders: Feeders


@helper
def new_tree(state: State) -> Tree:
    nodes = len(state.owner)
    return Tree(
        filled(nodes, 0),
        filled(nodes, 0),
        empty_list_like(Step(0, 0, 0, 0)),
        int_list(),
        int_list(),
        empty_list_like((0, 0)),
        filled(len(state.flow), 0),
        {NONE: NONE},
    )


@helper
def add_step(tree: Tree, before: int, edge: int, change: int, node: int) -> int:
    tree.steps.append(Step(before, edge, change, node))
    return len(tree.steps) - 1


@helper
def set_rate(state: State, tree: Tree, v: int, rate: int, now: int) -> None:
    """Change how a potential moves, but not its present value, and have its edges scanned."""
    state.potential[v] += (tree.rate[v] - rate) * now
    tree.rate[v] = rate
    tree.members.append(v)
    if rate < 0:
        heappush(tree.later, (state.potential[v], ~v))


@helper
def feeder_of(network: Network, state: State, tree: Tree, terminal: int, v: int, now: int) -> int:
    """The edge that fills the port of ``terminal`` at ``v``, or NONE if there is room."""
    key = port_key(state, terminal, v)
    if key not in tree.feeders:
        return NONE
    e, rate = tree.feeders[key], tree.rate
    u = other_end(network, e, v)
    full = state.flow[e] == WHOLE or state.shares_port[e] == 1
    above = state.potential[u] + rate[u] * now > state.potential[v] + rate[v] * now
    return e if full and above and state.owner[u] == terminal else NONE


@helper
def next_event(
    network: Network, state: State, tree: Tree, u: int, e: int, v: int, now: int
) -> tuple[int, int, int]:
    """When the arc from ``u`` to ``v`` gets tight, the change that it then allows, and a feeder.

    The feeder is NONE, or the edge whose place in a full port the arc would take.
    """
    sender, rate = state.owner[u], tree.rate
    if sender == NONE:
        return NEVER, 0, NONE
    side = 1 if state.owner[v] == sender else -1
    # The excess D - c at time t is excess + slope * t.
    excess = state.potential[u] - side * state.potential[v] - network.cost[e]
    slope = rate[u] - side * rate[v]
    if state.flow[e] > 0:
        if excess + slope * now < 0:  # The flow runs from v to u.
            return NEVER, 0, NONE
        if slope < 0:
            return excess >> (slope == -2), -1, NONE
    if state.flow[e] == network.capacity[e]:
        return NEVER, 0, NONE

    feeder = NONE
    is_port = network.has_ports and state.load[v] > 0 and network.terminal_index[v] < 0
    if is_port and (side == 1 or state.owner[v] == NONE):
        feeder = feeder_of(network, state, tree, sender, v, now)
    if feeder != NONE:
        w = other_end(network, feeder, v)
        state.contested[feeder] |= w != u
        excess = state.potential[u] - network.cost[e] - state.potential[w] + network.cost[feeder]
        slope = rate[u] - rate[w]
    if slope > 0:
        return -excess >> (slope == 2), 1, feeder
    return NEVER, 0, NONE


@helper
def queue(network: Network, tree: Tree, u: int, e: int, time: int, now: int) -> None:
    arc = 2 * e + (network.tail[e] != u)
    if time <= now:
        tree.due.append(arc)
    else:
        heappush(tree.later, (time, arc))


@helper
def scan(network: Network, state: State, tree: Tree, u: int, now: int) -> None:
    """Queue every event that the new rate of ``u`` may have brought forward."""
    for a in range(network.start[u], network.start[u + 1]):
        v, e = network.neighbour[a], network.incident[a]
        time, _, _ = next_event(network, state, tree, u, e, v, now)
        if time != NEVER:
            queue(network, tree, u, e, time, now)
        # Between two moats, the two arcs of an edge have the same event.
        if state.owner[v] == state.owner[u] or state.owner[u] == NONE:
            time, _, _ = next_event(network, state, tree, v, e, u, now)
            if time != NEVER:
                queue(network, tree, v, e, time, now)
        if state.contested[e] and state.flow[e] > 0 and tree.rate[u] < 0:
            for b in range(network.start[v], network.start[v + 1]):
                rival, f = network.neighbour[b], network.incident[b]
                if state.owner[rival] == state.owner[u]:
                    time, _, _ = next_event(network, state, tree, rival, f, v, now)
                    if time != NEVER:
                        queue(network, tree, rival, f, time, now)
