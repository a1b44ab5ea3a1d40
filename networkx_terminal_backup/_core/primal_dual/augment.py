"""Change the flow along a walk of tight edges that a search has found.

The walk is a path from the root, or a stem with a cycle at its end. The cycle carries half
as much as the stem, which is where half-integral flow comes from.
"""

from __future__ import annotations

from typing import NamedTuple

from ..instance import NONE
from ..jit import empty_list_like, helper
from .state import (
    UNLIMITED,
    WHOLE,
    Feeders,
    Network,
    State,
    flows_in,
    list_feeder,
    release,
)
from .tree import Step, Tree


class Walk(NamedTuple):
    """How a search ended. Its ``last`` step is NONE if it found no walk.

    If ``closing`` is a step, both lead to the same node. Otherwise the last node can absorb
    up to ``room``, which changes its need by ``need_change`` per unit.
    """

    last: int
    closing: int
    room: int
    need_change: int


@helper
def no_walk() -> Walk:
    return Walk(NONE, NONE, 0, 0)


@helper
def augment(network: Network, state: State, tree: Tree, walk: Walk) -> None:
    """Lessen the root's need as far as the walk allows. The potentials must be at rest."""
    root, end = tree.steps[0].node, tree.steps[walk.last].node
    feeders = tree.feeders
    closed = walk.closing != NONE
    # Steps are numbered downwards from the root, so the higher of two is not yet shared.
    one, other = walk.last, walk.closing if closed else walk.last
    down, up = empty_list_like(tree.steps[0]), empty_list_like(tree.steps[0])
    while one != other:
        if one > other:
            down.append(tree.steps[one])
            one = tree.steps[one].before
        else:
            up.append(tree.steps[other])
            other = tree.steps[other].before
    stem = empty_list_like(tree.steps[0])
    while one > 0:
        stem.append(tree.steps[one])
        one = tree.steps[one].before

    steps = stem + stem + down + up
    for step in steps:
        tree.net_change[step.edge] += step.change
    ends_on_cycle = not closed and state.cycle_edge[end] != NONE
    amount = min(abs(state.need[root]), UNLIMITED if closed else walk.room) // WHOLE
    for step in steps:
        e, change = step.edge, tree.net_change[step.edge]
        # The last edge may belong to the cycle, whose rounding makes up what it lacks.
        if change != 0 and not ends_on_cycle:
            residual = network.capacity[e] - state.flow[e] if change > 0 else state.flow[e]
            amount = min(amount, residual // abs(change))
    for step in steps:
        _add_flow(network, state, step.edge, amount * tree.net_change[step.edge])
        tree.net_change[step.edge] = 0
    state.need[root] -= WHOLE * amount * (1 if state.need[root] > 0 else -1)

    if ends_on_cycle:
        _round_cycle(network, state, feeders, end, walk.need_change)
    elif not closed:
        state.need[end] += WHOLE * amount * walk.need_change
    elif amount % 2 == 1:
        _record_cycle(network, state, tree, down[::-1], up)
    for step in steps:
        list_feeder(network, state, feeders, step.edge)
    # An edge that lost its place in a port to another may still exceed its cost.
    for step in steps:
        before = tree.steps[step.before]
        if before.edge != NONE and before.change != step.change:
            state.contested[step.edge] = state.contested[before.edge] = network.has_ports
    release(network, state, feeders, end)


@helper
def _add_flow(network: Network, state: State, e: int, amount: int) -> None:
    state.flow[e] += amount
    for v in (network.tail[e], network.head[e]):
        state.load[v] += amount
        state.margin[v] -= abs(amount)


@helper
def _record_cycle(
    network: Network, state: State, tree: Tree, down: list[Step], up: list[Step]
) -> None:
    """Link the half-integral edges of a cycle that goes ``down`` the tree and ``up`` again."""
    # Both sides may begin with the same feeder, which then carries a whole amount.
    links = [(step.edge, step.node) for step in down if state.flow[step.edge] % 2 == 1]
    for step in up:
        if state.flow[step.edge] % 2 == 1:
            links.append((step.edge, tree.steps[step.before].node))
    for i in range(len(links)):
        e, v = links[i - 1]
        following = links[i][0]
        state.cycle_node[e], state.cycle_next[e] = v, following
        state.contested[e] = network.has_ports
        has_port = network.has_ports and network.terminal_index[v] < 0
        if has_port and flows_in(network, state, e, v) and flows_in(network, state, following, v):
            # Moving flow between the two does not concern the node, which stays open to searches.
            state.shares_port[e] = state.shares_port[following] = 1
        else:
            state.cycle_edge[v] = following


@helper
def _round_cycle(network: Network, state: State, feeders: Feeders, v: int, gain: int) -> None:
    """Make the odd cycle through ``v`` whole, so that ``gain`` more units leave that node."""
    first = state.cycle_edge[v]
    e, at, links = first, v, empty_list_like((0, 0))
    while e != first or len(links) == 0:
        change = -gain if flows_in(network, state, e, at) else gain
        _add_flow(network, state, e, change)
        state.shares_port[e] = 0
        at = state.cycle_node[e]
        # The next edge must undo what this one did to the balance of the node between them.
        gain = change if flows_in(network, state, e, at) else -change
        links.append((e, at))
        e = state.cycle_next[e]
    for e, at in links:
        list_feeder(network, state, feeders, e)
        if state.cycle_edge[at] == state.cycle_next[e]:
            state.cycle_edge[at] = NONE
            release(network, state, feeders, at)
