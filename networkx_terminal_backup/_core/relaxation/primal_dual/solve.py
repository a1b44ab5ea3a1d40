"""Run the primal-dual method to the end, with bit scaling of large requirements.

Scaling follows Edmonds and Karp (1972): each phase solves the problem in a finer unit of flow, from
the optimum of the phase before. Each augmentation takes O(m log m), and in practice far less,
because a search stays near its moat. We claim no polynomial bound on their number.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Bools, Floats, Ints, totals
from ...base.containers import Clock
from ...base.control import Control, OutOfTime, logger
from ...bounds.scale import Scale
from ...columns.duals import Duals
from ...instance import Instance
from .duals import dual_solution
from .search import HungarianSearch
from .state import State
from .units import FULL_UNIT, UNLIMITED

# A search is broken off once it has scanned this many arcs, and may scan so many times more
# in the next pass. So moats grow at a like pace, and none covers what others would share.
FIRST_ARC_LIMIT = 200
ARC_LIMIT_GROWTH = 8
# Large requirements are met this many bits at a time. More bits mean fewer phases, each
# with more augmentations.
BITS_PER_PHASE = 4


class Optimum(NamedTuple):
    """The result is a minimal half-integral ``load`` of each edge, optimal if ``finished``.

    Otherwise the load may be infeasible. Either way ``bound``, ``duals`` and ``is_inexact`` are as
    `dual_solution` describes them. ``owner`` and ``potential`` are those of `State`, and ``arcs``
    counts the arcs that were scanned.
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
    """Solve the relaxation. At the deadline, return what there is in place of raising."""
    clock = Clock(control)
    finished = True
    state = State(instance, scale.positive())
    search = HungarianSearch(state, clock)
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
    load = np.minimum(np.asarray(state.flow) * (2.0**shift / FULL_UNIT), instance.capacity)
    owner = np.array(state.owner, np.int64)
    potential = np.array(state.potential, np.int64)
    bound, duals, is_inexact = dual_solution(instance, scale, owner, scale.snapped(potential))
    return Optimum(load, bound, duals, is_inexact, owner, potential, finished, clock.steps)


def _begin_phase(instance: Instance, state: State, shift: int) -> None:
    """Count flow in units of ``2**shift``, and cut it to the finer capacities.

    Capacities are rounded up and requirements down, which keeps each phase feasible.
    """
    capacity = np.asarray(state.capacity)
    flow = np.asarray(state.flow)
    rounded_up = -(-instance.capacity.astype(np.int64) >> shift)
    capacity[:] = np.where(instance.is_scarce, FULL_UNIT * rounded_up, UNLIMITED)
    flow[:] = np.minimum(flow << BITS_PER_PHASE, capacity)
    np.asarray(state.cycle_edge)[:] = NONE
    np.asarray(state.margin)[:] = 0
    _rebalance(instance, state, instance.requirement >> shift)


def _rebalance(instance: Instance, state: State, requirement: Ints) -> None:
    """Work out each node's load and need from the flow, and the owners of those at the origin."""
    flow = np.asarray(state.flow)
    load = np.asarray(state.load)
    need = np.asarray(state.need)
    owner = np.asarray(state.owner)
    potential = np.asarray(state.potential)

    # Each edge with flow is listed from both its ends.
    used = flow.nonzero()[0]
    node = np.concatenate([instance.tail[used], instance.head[used]])
    other = np.roll(node, len(used))
    amount = np.tile(flow[used], 2)
    load[:] = totals(node, amount, instance.node_count)
    # Of a node at the origin, only the row of the terminal that brings most can be broken.
    at_origin = (potential == 0) & (instance.terminal_index < 0)
    count = len(instance.terminals)
    arriving = at_origin[node]
    legs, leg = np.unique((node * count + owner[other])[arriving], return_inverse=True)
    brought = totals(leg, amount[arriving], len(legs))
    legs = legs[brought.argsort(kind="stable")]  # The largest is assigned last.
    owner[legs // count] = legs % count

    downhill = potential[other] > potential[node]
    inflow = amount * (downhill & (owner[other] == owner[node]))
    need[:] = 2 * totals(node, inflow, instance.node_count) - load
    need[instance.terminals] += FULL_UNIT * requirement
    free = at_origin & (need <= 0)
    owner[free] = NONE
    need[free] = 0


def _meet_needs(instance: Instance, state: State, search: HungarianSearch) -> None:
    """Search in passes with a growing limit on the arcs, until no need is left."""
    need = np.asarray(state.need)
    potential = np.asarray(state.potential)
    arc_limit = FIRST_ARC_LIMIT
    while True:
        may_have_surplus = (instance.terminal_index >= 0) & (potential == 0)
        roots = ((need > 0) | ((need < 0) & ~may_have_surplus)).nonzero()[0]
        if not len(roots):
            return
        search.serve(roots, arc_limit)
        arc_limit = min(arc_limit * ARC_LIMIT_GROWTH, 2**60)
