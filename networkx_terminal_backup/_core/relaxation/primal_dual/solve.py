"""Run the primal-dual method to the end, and read off the flow and the duals."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Bools, Floats, Ints, totals
from ...base.containers import Clock
from ...base.control import Control, OutOfTime, logger
from ...bounds.scale import Scale
from ...columns.capacity_rows import CapacityRows
from ...columns.duals import Duals
from ...instance import Instance
from .search import Search
from .state import State
from .units import UNLIMITED, WHOLE

# A search is broken off once it has scanned this many arcs, and may scan so many times more
# in the next pass. So moats grow at a like pace, and none covers what others would share.
FIRST_PATIENCE = 200
PATIENCE_GROWTH = 8
# Large requirements are met this many bits at a time. More bits mean fewer phases, each
# with more augmentations.
BITS_PER_PHASE = 4
# An excess of so many quanta may be what `Scale.positive` has added. It lowers the bound, but gets
# no dual, which would make a row of every free edge.
LARGEST_UNPRICED = 2


class Optimum(NamedTuple):
    """A minimal half-integral ``load`` per edge, which is optimal if ``finished``.

    Otherwise the load may be infeasible. Either way ``bound`` is valid, and ``duals`` prove it up
    to the few quanta for each edge that `Scale.positive` adds. ``is_inexact`` marks the terminals
    at which those may make a reduced cost negative. ``owner`` and ``potential`` are those of
    `State`, and ``arcs`` counts the arcs that were scanned.
    """

    load: Floats
    bound: Fraction
    duals: Duals
    is_inexact: Bools
    owner: Ints
    potential: Ints
    finished: bool
    arcs: int


def solve_relaxation(instance: Instance, scale: Scale, control: Control) -> Optimum:
    """O(m log m) for each path, and in practice far less: a search stays near its moat."""
    clock, finished = Clock(control), True
    state = State(instance, scale.positive())
    search = Search(state, clock)
    # A port carries one unit, so with node connectivity there is nothing to scale.
    most = 1 if instance.node_disjoint else int(instance.requirement.max(initial=1))
    bits = max(most.bit_length() - 1, 0)
    try:
        for shift in range(bits - bits % BITS_PER_PHASE, -1, -BITS_PER_PHASE):
            _begin_phase(instance, state, shift)
            _meet_needs(instance, state, search)
    except OutOfTime:
        finished = False
    logger.debug("primal-dual: %d arcs scanned", clock.steps, extra={"arcs": clock.steps})
    load = np.minimum(np.asarray(state.flow) * (2.0**shift / WHOLE), instance.capacity)
    owner, potential = np.array(state.owner, np.int64), np.array(state.potential, np.int64)
    bound, duals, is_inexact = _bound(instance, scale, owner, scale.on_half_steps(potential))
    return Optimum(load, bound, duals, is_inexact, owner, potential, finished, clock.steps)


def _begin_phase(instance: Instance, state: State, shift: int) -> None:
    """Count flow in units of ``2**shift``. Cutting it to the finer capacities leaves needs.

    Capacities are rounded up and requirements down, which keeps each phase feasible.
    """
    capacity, flow, load, need, owner, potential = map(
        np.asarray,
        (state.capacity, state.flow, state.load, state.need, state.owner, state.potential),
    )
    coarse = WHOLE * -(-instance.capacity.astype(np.int64) >> shift)
    capacity[:] = np.where(instance.is_scarce, coarse, UNLIMITED)
    flow[:] = np.minimum(flow << BITS_PER_PHASE, capacity)
    np.asarray(state.cycle_edge)[:] = NONE
    np.asarray(state.margin)[:] = 0

    used = flow.nonzero()[0]
    node = np.concatenate([instance.tail[used], instance.head[used]])
    other, amount = np.roll(node, len(used)), np.tile(flow[used], 2)
    load[:] = totals(node, amount, instance.node_count)
    # Of a node at the origin, only the row of the terminal that brings most can be broken.
    at_origin = (potential == 0) & (instance.terminal_index < 0)
    count, arriving = len(instance.terminals), at_origin[node]
    legs, leg = np.unique((node * count + owner[other])[arriving], return_inverse=True)
    legs = legs[totals(leg, amount[arriving], len(legs)).argsort(kind="stable")]
    owner[legs // count] = legs % count

    downhill = potential[other] > potential[node]
    inflow = amount * (downhill & (owner[other] == owner[node]))
    need[:] = 2 * totals(node, inflow, instance.node_count) - load
    need[instance.terminals] += WHOLE * (instance.requirement >> shift)
    free = at_origin & (need <= 0)
    owner[free], need[free] = NONE, 0


def _meet_needs(instance: Instance, state: State, search: Search) -> None:
    """Search in passes of growing patience until no need is left."""
    need, potential, patience = np.asarray(state.need), np.asarray(state.potential), FIRST_PATIENCE
    while True:
        content = (instance.terminal_index >= 0) & (potential == 0)
        roots = ((need > 0) | ((need < 0) & ~content)).nonzero()[0]
        if not len(roots):
            return
        search.serve(roots, patience)
        patience = min(patience * PATIENCE_GROWTH, 2**60)


def _bound(
    instance: Instance, scale: Scale, owner: Ints, potential: Ints
) -> tuple[Fraction, Duals, Bools]:
    """The dual objective at these potentials, for the low costs. It trusts nothing else.

    An edge's excess goes to the port that it feeds, or else to its own capacity.
    """
    assert (potential >= 0).all()
    assert not potential[owner == NONE].any()
    assert (owner[instance.terminals] == np.arange(len(instance.terminals))).all()
    edges = (potential[instance.tail] + potential[instance.head] > scale.low).nonzero()[0]
    tail, head = instance.tail[edges], instance.head[edges]
    forward = potential[tail] > potential[head]
    high, low = np.where(forward, tail, head), np.where(forward, head, tail)
    same_moat = owner[high] == owner[low]
    excess = potential[high] + (1 - 2 * same_moat) * potential[low] - scale.low[edges]
    # No path returns to its own terminal.
    excess[same_moat & (instance.terminal_index[low] >= 0)] = 0
    is_inexact = np.zeros(len(instance.terminals), bool)
    unpriced = (excess > 0) & (excess <= LARGEST_UNPRICED)
    moats = np.append(owner[high[unpriced]], owner[low[unpriced]])
    is_inexact[moats[moats != NONE]] = True
    feeds = (same_moat | (owner[low] == NONE)) & instance.node_disjoint
    ports = CapacityRows.of_ports(low[feeds], owner[high[feeds]], instance)
    limits = ports.joined(CapacityRows.of_edges(edges[~feeds]))
    excess = np.append(excess[feeds], excess[~feeds])
    order = (excess > 0).nonzero()[0]
    order = order[(-excess[order]).argsort(kind="stable")]
    largest = order[np.unique(limits.only(order).keys(instance), return_index=True)[1]]
    limits, excess, own = limits.only(largest), excess[largest], potential[instance.terminals]
    bound = scale.total(instance.requirement, own) - scale.total(limits.capacity(instance), excess)
    priced = excess > LARGEST_UNPRICED
    terminal, limit = scale.from_quanta(own), scale.from_quanta(excess[priced])
    return max(bound, Fraction(0)), Duals(terminal, limits.only(priced), limit), is_inexact
