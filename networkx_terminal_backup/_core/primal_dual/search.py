"""Grow a tree from a node with a need until it finds a way to lessen that need.

This is the Hungarian method on a graph that changes as it goes: a node whose potential falls
to 0 can pass into another terminal's moat. One search is Dijkstra's algorithm on the nodes
that it reaches, so a corridor of any length is settled at once.
"""

from __future__ import annotations

from heapq import heappop

from ..instance import NONE, Ints
from ..jit import by_reference, helper, keep_alive, kernel
from .augment import Walk, augment, no_walk
from .state import (
    UNLIMITED,
    WHOLE,
    Network,
    State,
    list_feeder,
    list_feeders,
    other_end,
    release,
    tightest_leg,
)
from .tree import NEVER, Tree, add_step, feeder_of, new_tree, next_event, queue, scan, set_rate


@kernel
def serve(network: Network, state: State, roots: Ints, patience: int, work: int) -> tuple[int, int]:
    """Search from each root in turn until it has no need, or a search outgrows ``patience``.

    Both limits count the arcs that are scanned. A search that is broken off keeps its change
    of the potentials. Returns how many roots were dealt with, and the work that was done.
    """
    tree = new_tree(state)
    result = _serve(
        by_reference(network), by_reference(state), by_reference(tree), roots, patience, work
    )
    keep_alive(tree)
    return result


@helper
def _serve(
    network: Network, state: State, tree: Tree, roots: Ints, patience: int, work: int
) -> tuple[int, int]:
    for e in range(len(state.flow)):
        list_feeder(network, state, tree.feeders, e)
    done, spent = 0, 0
    while done < len(roots) and spent < work:
        root = roots[done]
        if not _has_need(network, state, root):
            done += 1
            continue
        walk, now, scanned = _search(network, state, tree, root, patience)
        spent += scanned + 1
        for v in tree.members:
            state.potential[v] += tree.rate[v] * now
            tree.rate[v] = 0
        if walk.last == NONE:
            done += 1
        else:
            augment(network, state, tree, walk)
        for v in tree.members:
            if state.potential[v] == 0:
                release(network, state, tree.feeders, v)
    return done, spent


@helper
def _has_need(network: Network, state: State, v: int) -> bool:
    """Only a terminal of potential 0 may have more than it needs."""
    content = network.terminal_index[v] >= 0 and state.potential[v] == 0
    needy: bool = state.need[v] > 0 or (state.need[v] < 0 and not content)
    return needy


@helper
def _search(
    network: Network, state: State, tree: Tree, root: int, patience: int
) -> tuple[Walk, int, int]:
    """Returns the walk, the time at which it was found, and the number of arcs scanned."""
    tree.steps.clear()
    tree.members.clear()
    tree.due.clear()
    tree.later.clear()
    rate = 1 if state.need[root] > 0 else -1
    tree.step_to[root] = add_step(tree, NONE, NONE, 0, root)
    if state.cycle_edge[root] != NONE:
        return Walk(0, NONE, WHOLE, rate), 0, 0
    set_rate(state, tree, root, rate, 0)

    # Time moves on only when every member has been scanned and no event is due.
    now, scanned, arcs, walk = 0, 0, 0, no_walk()
    while walk.last == NONE:
        if len(tree.due) > 0:
            walk = _cross(network, state, tree, tree.due.pop(), now)
        elif len(tree.later) > 0 and (tree.later[0][0] == now or scanned == len(tree.members)):
            now, event = heappop(tree.later)
            if event >= 0:
                walk = _cross(network, state, tree, event, now)
            elif state.need[~event] < 0 and (~event == root or network.terminal_index[~event] < 0):
                break  # At the origin a surplus is no fault: `release` takes it from here.
            else:
                walk = _reach_origin(network, state, tree, ~event, now)
        elif scanned < len(tree.members):
            u = tree.members[scanned]
            degree = network.start[u + 1] - network.start[u]
            if arcs + degree > patience:
                break
            scan(network, state, tree, u, now)
            scanned, arcs = scanned + 1, arcs + degree
        else:
            raise ArithmeticError("a requirement cannot be met")
    return walk, now, arcs


@helper
def _cross(network: Network, state: State, tree: Tree, arc: int, now: int) -> Walk:
    """Take the steps that an arc allows, if it is tight by now."""
    e = arc >> 1
    u = network.head[e] if arc & 1 else network.tail[e]
    v = other_end(network, e, u)
    time, change, feeder = next_event(network, state, tree, u, e, v, now)
    if time > now:
        if time != NEVER:
            queue(network, tree, u, e, time, now)
        return no_walk()

    # More flow from a node leaves it with too much outflow, so its potential is to fall.
    if feeder != NONE:
        w = other_end(network, feeder, v)
        if tree.rate[u] > 0:
            port = add_step(tree, tree.step_to[u], e, 1, v)
            step, rate = add_step(tree, port, feeder, -1, w), 1
        else:
            port = add_step(tree, tree.step_to[w], feeder, -1, v)
            step, rate = add_step(tree, port, e, 1, u), -1
    elif tree.rate[u] != 0:
        step = add_step(tree, tree.step_to[u], e, change, v)
        rate = change if state.owner[v] == state.owner[u] else -change
    else:
        step, rate = add_step(tree, tree.step_to[v], e, change, u), -change
    return _arrive(network, state, tree, step, rate, now)


@helper
def _arrive(network: Network, state: State, tree: Tree, step: int, rate: int, now: int) -> Walk:
    """End the walk at the node of ``step`` if that is possible, or else let it join."""
    v = tree.steps[step].node
    if tree.rate[v] != 0:
        return Walk(step, tree.step_to[v], 0, 0)
    if state.cycle_edge[v] != NONE:
        return Walk(step, NONE, WHOLE, rate)
    if state.need[v] * rate < 0:
        return Walk(step, NONE, abs(state.need[v]), rate)
    tree.step_to[v] = step
    if state.owner[v] == NONE:
        return _absorb_or_claim(network, state, tree, v, now)
    set_rate(state, tree, v, rate, now)
    return no_walk()


@helper
def _reach_origin(network: Network, state: State, tree: Tree, v: int, now: int) -> Walk:
    """The potential of ``v`` has fallen to 0, so its owner's row no longer has to be tight."""
    if network.terminal_index[v] >= 0:
        return Walk(tree.step_to[v], NONE, UNLIMITED, -1)
    state.owner[v] = NONE
    list_feeders(network, state, tree.feeders, v)
    step = tree.steps[tree.step_to[v]]
    if network.has_ports and step.change > 0:
        sender = state.owner[other_end(network, step.edge, v)]
        if feeder_of(network, state, tree, sender, v, now) != NONE:
            # From now on the step only takes another edge's place in a full port.
            set_rate(state, tree, v, 0, now)
            return no_walk()
    return _absorb_or_claim(network, state, tree, v, now)


@helper
def _absorb_or_claim(network: Network, state: State, tree: Tree, v: int, now: int) -> Walk:
    """A free node takes a change of one leg, unless a terminal would then bring over half.

    In that case the node joins the moat of that terminal.
    """
    step = tree.steps[tree.step_to[v]]
    sender = state.owner[other_end(network, step.edge, v)]
    # The margin spares a hub a count of all its legs for each one that arrives.
    if state.margin[v] >= abs(state.need[tree.steps[0].node]):
        return Walk(tree.step_to[v], NONE, state.margin[v], 0)
    leader, others_slack, own_slack = tightest_leg(network, state, v, sender)
    state.margin[v] = min(others_slack, own_slack)
    room = own_slack if step.change > 0 else others_slack
    if room > 0:
        return Walk(tree.step_to[v], NONE, room, 0)
    state.owner[v] = sender if step.change > 0 else leader
    set_rate(state, tree, v, 1, now)
    return no_walk()
