"""Dual ascent: moats that fit within the costs of the whole graph, found without a solver.

An ascent is greedy, so what it proves depends on how it begins. Several beginnings are completed,
and the best is kept:

- the control zones of the paper's relaxation, which suit a policy that forbids little;
- nothing, so that Wong's ascent raises the groups' cuts in its own order;
- the moats of the Held-Karp relaxation, for requirements above 1 and for flexible demands;
- the flexible demands raised evenly.

Then the groups' moats are shrunk by a factor and raised again, many times over. That is dual
scaling (Poggi de Aragão, Uchoa and Werneck, 2001). The arcs on which moats have ended count as
wide from then on, so that the cuts which spare them are raised first.

Each run takes O(m log m) for each path or turn, and all of them share a budget of work.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Bools, Floats
from ...base.control import Control
from ...base.work import Budget
from ...flows.policy import ANY_FAILURE
from ..formulation import Formulation
from .evaluation import DualBound, evaluate
from .moats import NO_MOATS, Moats
from .run import TURN_TOLERANCE, Run, most_potentials
from .subgradient import Lagrangian
from .zones import Zones, control_zones

WORK_PER_EDGE = 90.0
LEAST_WORK = 20_000.0
# The steps of one Lagrangian relaxation may take this share of the work.
LAGRANGIAN_SHARE = 0.4
# Dual scaling keeps this share of each moat, and the moats may fill this share of their room.
KEPT_SHARE = 0.55
KEPT_ROOM = 0.7
# An arc's width is this, plus the share of the runs in which it ended a moat.
LEAST_WIDTH = 0.005
# A run that keeps more strictly to the narrowest cut proves more but takes longer, so the tolerance
# shrinks from run to run.
TOLERANCE_DECAY = 0.85
LEAST_TOLERANCE = 0.1
# Dual scaling ends when so many runs together have raised the bound by less than this share.
PATIENCE = 10
LEAST_GAIN = 1e-4


class Ascent(NamedTuple):
    """An ascent has proven ``bound`` with so much ``work`` in all.

    ``edges`` marks the routes that held its moats down, and ``load`` is an optimum of the
    relaxation without the policy. Both are good guides to a network.
    """

    bound: DualBound
    edges: Bools
    load: Floats
    work: float


def ascent_work(formulation: Formulation) -> float:
    """Return the work that `dual_ascent` deserves on a whole graph."""
    return LEAST_WORK + WORK_PER_EDGE * formulation.instance.edge_count


def dual_ascent(formulation: Formulation, control: Control, work: float) -> Iterator[Ascent]:
    """Yield ever better bounds until about so much work is spent. May raise `OutOfTime`."""
    zones = control_zones(formulation, NONE, control)
    load = zones.load
    best = Ascent(evaluate(formulation, zones.moats, control), load > 0, load, 0.0)
    yield best
    budget = Budget()
    budget.limit = work
    for bound, is_used in _runs(formulation, zones, control, budget):
        if bound.value > best.bound.value:
            edges = _edges_of(formulation, is_used) | (load > 0)
            best = Ascent(bound, edges, load, budget.spent)
            yield best


def group_ascent(formulation: Formulation, control: Control, work: float) -> Ascent:
    """Run Wong's ascent once, which is the quick way to reduced costs. The load is all 0."""
    budget = Budget()
    budget.limit = work
    run = Run(formulation, NO_MOATS, control, budget)
    run.raise_groups()
    load = np.zeros(formulation.instance.edge_count)
    return Ascent(run.finish(), _edges_of(formulation, run.is_used), load, budget.spent)


def _runs(
    formulation: Formulation, zones: Zones, control: Control, budget: Budget
) -> Iterator[tuple[DualBound, Bools]]:
    """Yield the bound of each run, with the arcs that held its moats down."""
    best = None
    for start in _beginnings(formulation, zones, control, budget):
        run = Run(formulation, _in_groups(formulation, start), control, budget)
        run.raise_groups()
        run.raise_evenly(formulation.demands.flexible)
        run.raise_evenly(formulation.demands.own)
        bound = run.finish()
        yield bound, run.is_used
        if best is None or bound.value > best[0].value:
            best = bound, run.is_used
        if budget.left <= 0:
            return
    if best is not None and formulation.demands.groups:
        yield from _dual_scaling(formulation, *best, control, budget)


def _beginnings(
    formulation: Formulation, zones: Zones, control: Control, budget: Budget
) -> Iterator[Moats]:
    """Yield the moats from which to run, the most promising first."""
    demands = formulation.demands
    own = _held_karp(formulation, zones, control, budget)
    if demands.own.amount.max(initial=0) <= 1:
        own = iter([NO_MOATS] if demands.groups else [])
    if not demands.flexible.size:
        return chain(own, [zones.moats])
    flexible_zones = control_zones(formulation, ANY_FAILURE, control)
    flexible = _flexible_beginnings(formulation, flexible_zones, control, budget)
    if np.mean(flexible_zones.weight < 1) > 1 / 2:
        return chain(flexible, own, [zones.moats])
    return chain(own, flexible, [zones.moats])


def _flexible_beginnings(
    formulation: Formulation, zones: Zones, control: Control, budget: Budget
) -> Iterator[Moats]:
    if (zones.weight < 1).any():
        yield from _held_karp(formulation, zones, control, budget)
        yield zones.moats
    # The zones know only the edges that are unsafe for every terminal. The flows know them all.
    run = Run(formulation, NO_MOATS, control, budget)
    run.raise_evenly(formulation.demands.flexible)
    yield run.finish().moats


def _held_karp(
    formulation: Formulation, zones: Zones, control: Control, budget: Budget
) -> Iterator[Moats]:
    """Yield the moats of the Lagrangian relaxation, if that can add anything to the zones."""
    lagrangian = Lagrangian(formulation, zones, control, budget)
    if lagrangian.applies:
        yield lagrangian.best_moats(LAGRANGIAN_SHARE * budget.limit, most_potentials(formulation))


def _in_groups(formulation: Formulation, moats: Moats) -> Moats:
    """Give each moat of one route to its terminal's largest group, where it takes one arc only."""
    demands = formulation.demands
    grouped = demands.only(demands.group != NONE)
    members, first = np.unique(grouped.terminal, return_index=True)
    group = np.full(len(formulation.instance.terminals), NONE)
    group[members] = grouped.group[first]
    moats = moats._replace(group=np.where(moats.failure == NONE, group[moats.terminal], NONE))
    return moats.only(moats.group.argsort(kind="stable"))


def _dual_scaling(
    formulation: Formulation, bound: DualBound, is_used: Bools, control: Control, budget: Budget
) -> Iterator[tuple[DualBound, Bools]]:
    best, uses = [bound.value], is_used.astype(np.float64)
    # A run that the budget cuts short would prove less than the last.
    last_work = 0.0
    while budget.left > last_work:
        if len(best) > PATIENCE and best[-1] <= best[-1 - PATIENCE] * (1 + LEAST_GAIN):
            return
        before = budget.spent
        tolerance = max(TURN_TOLERANCE * TOLERANCE_DECAY ** (len(best) - 1), LEAST_TOLERANCE)
        run = Run(formulation, _shrunk(formulation, bound.moats), control, budget)
        run.raise_groups(LEAST_WIDTH + uses / len(best), tolerance)
        bound = run.finish()
        last_work = budget.spent - before
        uses += run.is_used
        best.append(max(best[-1], bound.value))
        yield bound, is_used | run.is_used


def _shrunk(formulation: Formulation, moats: Moats) -> Moats:
    """Shrink the groups' moats. If room is short, drop those that prove least for their size."""
    sizes, is_grouped = np.diff(moats.start), moats.group != NONE
    moats = moats.only((sizes > 0).nonzero()[0], np.where(is_grouped, KEPT_SHARE, 1.0)[sizes > 0])
    sizes, is_grouped = sizes[sizes > 0], is_grouped[sizes > 0]
    worth = np.maximum.reduceat(moats.exit, moats.start[:-1]) / sizes
    order = np.lexsort((-worth, is_grouped))
    fits = sizes[order].cumsum() <= KEPT_ROOM * most_potentials(formulation)
    return moats.only(np.sort(order[fits | ~is_grouped[order]]))


def _edges_of(formulation: Formulation, is_used: Bools) -> Bools:
    edges = np.zeros(formulation.instance.edge_count + 1, bool)
    edges[formulation.arcs.edge[is_used]] = True
    return edges[:-1]
