"""Run the primal-dual method to the end, and read off the flow and the duals."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import totals
from ..control import Control, OutOfTime, logger
from ..instance import NONE, Floats, Instance, Ints
from ..pieces.duals import Duals
from ..pieces.limits import Limits
from ..prepare import Prepared
from .search import serve
from .state import UNLIMITED, WHOLE, Network, State

# A search is broken off once it has scanned this many arcs, and may scan so many times more
# in the next pass. So moats grow at a like pace, and none covers what others would share.
FIRST_PATIENCE = 200
PATIENCE_GROWTH = 8
# Arcs to scan between two looks at the clock, beyond what it takes to enter the kernel.
WORK_PER_SLICE = 100_000
# Large requirements are met this many bits at a time. More bits mean fewer phases, each
# with more augmentations.
BITS_PER_PHASE = 4


class Optimum(NamedTuple):
    """A minimal half-integral ``load`` per edge, and duals that prove it optimal, if ``finished``.

    Otherwise the load may be infeasible, and the duals still give a bound. ``owner`` and
    ``potential`` are those of `State`, and ``work`` counts the arcs that were scanned.
    """

    load: Floats
    duals: Duals
    owner: Ints
    potential: Ints
    finished: bool
    work: int


def solve_relaxation(prepared: Prepared, control: Control) -> Optimum:
    instance = prepared.instance
    network = Network(
        *instance.adjacency,
        instance.tail,
        instance.head,
        prepared.exact_cost,
        np.zeros(instance.edge_count, np.int64),
        instance.terminal_index,
        instance.node_disjoint,
    )
    state, work, finished = State.without_flow(instance), 0, True
    # A port carries one unit, so with node connectivity there is nothing to scale.
    bits = (
        0 if instance.node_disjoint else int(instance.requirement.max(initial=1)).bit_length() - 1
    )
    try:
        for shift in range(bits - bits % BITS_PER_PHASE, -1, -BITS_PER_PHASE):
            _begin_phase(instance, network, state, shift)
            work += _meet_needs(instance, network, state, control)
    except OutOfTime:
        finished = False
    logger.debug("primal-dual: %d arcs scanned", work, extra={"arcs": work})
    load = np.minimum(state.flow * (2.0**shift / WHOLE), instance.capacity)
    terminal_dual = prepared.duals_from(state.potential[instance.terminals])
    limits, excess = _priced_limits(instance, network, state)
    dual = prepared.duals_from(excess)
    duals = Duals(terminal_dual, limits.only(dual > 0), dual[dual > 0])
    return Optimum(load, duals, state.owner, state.potential, finished, work)


def _begin_phase(instance: Instance, network: Network, state: State, shift: int) -> None:
    """Count flow in units of ``2**shift``. Cutting it to the finer capacities leaves needs.

    Capacities are rounded up and requirements down, which keeps each phase feasible.
    """
    capacity = WHOLE * -(-instance.capacity.astype(np.int64) >> shift)
    network.capacity[:] = np.where(instance.is_scarce, capacity, UNLIMITED)
    state.flow[:] = np.minimum(state.flow << BITS_PER_PHASE, network.capacity)
    state.cycle_edge[:] = NONE
    state.margin[:] = 0

    used = state.flow.nonzero()[0]
    node = np.concatenate([instance.tail[used], instance.head[used]])
    other, amount = np.roll(node, len(used)), np.tile(state.flow[used], 2)
    state.load[:] = totals(node, amount, instance.node_count)
    # Of a node at the origin, only the row of the terminal that brings most can be broken.
    at_origin = (state.potential == 0) & (instance.terminal_index < 0)
    count, arriving = len(instance.terminals), at_origin[node]
    legs, leg = np.unique((node * count + state.owner[other])[arriving], return_inverse=True)
    legs = legs[totals(leg, amount[arriving], len(legs)).argsort(kind="stable")]
    state.owner[legs // count] = legs % count

    downhill = state.potential[other] > state.potential[node]
    inflow = amount * (downhill & (state.owner[other] == state.owner[node]))
    state.need[:] = 2 * totals(node, inflow, instance.node_count) - state.load
    state.need[instance.terminals] += WHOLE * (instance.requirement >> shift)
    free = at_origin & (state.need <= 0)
    state.owner[free], state.need[free] = NONE, 0


def _meet_needs(instance: Instance, network: Network, state: State, control: Control) -> int:
    """Search in passes of growing patience until no need is left. Returns the work."""
    patience, work = FIRST_PATIENCE, 0
    per_slice = WORK_PER_SLICE + 2 * instance.edge_count
    while True:
        content = (instance.terminal_index >= 0) & (state.potential == 0)
        roots = ((state.need > 0) | ((state.need < 0) & ~content)).nonzero()[0]
        if not len(roots):
            return work
        while len(roots):
            control.check_time()
            done, spent = serve(network, state, roots, patience, per_slice)
            roots, work = roots[done:], work + spent
        patience = min(patience * PATIENCE_GROWTH, 2**60)


def _priced_limits(instance: Instance, network: Network, state: State) -> tuple[Limits, Ints]:
    """Give each edge's excess to the port that it feeds, or else to its own capacity."""
    used = state.flow.nonzero()[0]
    tail, head = network.tail[used], network.head[used]
    forward = state.potential[tail] > state.potential[head]
    high, low = np.where(forward, tail, head), np.where(forward, head, tail)
    same_moat = state.owner[high] == state.owner[low]
    distance = state.potential[high] + (1 - 2 * same_moat) * state.potential[low]
    excess: Ints = distance - network.cost[used]
    feeds = (same_moat | (state.owner[low] == NONE)) & network.has_ports
    ports = Limits.of_ports(low[feeds], state.owner[high[feeds]], instance)
    limits = ports.joined(Limits.of_edges(used[~feeds]))
    excess = np.append(excess[feeds], excess[~feeds])
    limits, excess = limits.only(excess > 0), excess[excess > 0]
    _, first = np.unique(limits.keys(instance), return_index=True)
    return limits.only(first), excess[first]
