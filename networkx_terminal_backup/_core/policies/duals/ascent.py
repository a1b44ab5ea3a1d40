"""Dual ascent: moats that fit within the costs of the whole graph, found without a solver."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Bools, Floats, starts
from ...base.control import Control
from ...base.work import WORK_PER_STEP
from ...flows.min_cost import MinCostFlow
from ...relaxation.primal_dual.solve import solve_relaxation
from ..demands import Demands
from ..formulation import Formulation
from .directed_ascent import DirectedAscent
from .evaluation import DualBound, evaluate
from .flow_ascent import FlowAscent
from .moats import Moats
from .reduced_costs import ReducedCosts
from .rows import MoatRows

# Each round of the ascent by flows raises the moats by this share of their potential so far.
GROWTH = 0.25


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
    return 16.0 * (formulation.instance.edge_count + 2_000)


def dual_ascent(formulation: Formulation, control: Control, work: float) -> Iterator[Ascent]:
    """Yield ever better bounds until about so much work is spent. May raise `OutOfTime`."""
    zones, load = _plain_relaxation(formulation, control)
    best = Ascent(evaluate(formulation, zones, control), load > 0, load, 0.0)
    yield best
    demands, spent = formulation.demands, 0.0
    for flexible_first in [False, True][: 1 + (demands.flexible.size > 0)]:
        run = _Run(formulation, control, work)
        if flexible_first:
            run.raise_evenly(demands.flexible)
        elif not demands.groups:
            run.reduced.charge_all(zones)
        run.raise_groups()
        run.raise_evenly(demands.flexible)
        run.raise_evenly(demands.own)
        bound = evaluate(formulation, Moats.of(run.reduced.rows), control)
        spent += WORK_PER_STEP * run.graph.clock.steps
        if bound.value > best.bound.value:
            best = Ascent(bound, best.edges | run.used_edges(), load, spent)
            yield best


def group_ascent(formulation: Formulation, control: Control, work: float) -> Ascent:
    """Run Wong's ascent alone, which is the quick way to reduced costs. The load is all 0."""
    run = _Run(formulation, control, work)
    run.raise_groups()
    bound = evaluate(formulation, Moats.of(run.reduced.rows), control)
    load = np.zeros(formulation.instance.edge_count)
    return Ascent(bound, run.used_edges(), load, WORK_PER_STEP * run.graph.clock.steps)


class _Run:
    def __init__(self, formulation: Formulation, control: Control, work: float) -> None:
        self._formulation, instance = formulation, formulation.instance
        flow = formulation.max_flow(control, instance.capacity)
        self.graph = flow.graph
        rows = MoatRows(flow.graph)  # type: ignore[arg-type]
        self.reduced = ReducedCosts(rows, np.asarray(flow.cost), formulation.twin, 0.0)
        cheapest = MinCostFlow(flow, np.zeros(instance.edge_count + 1), 2**62, False)
        self._by_flows = FlowAscent(self.reduced, cheapest)
        self._directed = DirectedAscent(self.reduced)
        self._last_step = int(min(work / WORK_PER_STEP, 2**62))

    def used_edges(self) -> Bools:
        used: Bools = (np.asarray(self._by_flows.is_used) + self._directed.is_used)[:-1] > 0
        return used

    def raise_groups(self) -> None:
        demands = self._formulation.demands
        for name in demands.groups:
            self._directed.run(name, demands.of_group(name).terminal, self._last_step)

    def raise_evenly(self, demands: Demands) -> None:
        # The late ones stop at the earlier ones. An early one that went first would cross the
        # moats of all the others, and use up their edges.
        scale, cost = self._formulation.scale, self._formulation.instance.cost
        demands = demands.only(np.arange(demands.size)[::-1])
        height = max(float(np.median(cost)), scale.magnitude * 2.0**-24) / GROWTH
        while demands.size:
            rises = scale.on_grid(np.full(demands.size, height * GROWTH))
            demands = demands.only(self._by_flows.raise_each(demands, rises, self._last_step))
            height += height * GROWTH


def _plain_relaxation(formulation: Formulation, control: Control) -> tuple[Moats, Floats]:
    """Return the moats and the load of the paper's relaxation, with every site as a terminal.

    A route to a host has a first part that ends at a site, so this is a relaxation of any policy.
    """
    instance, scale = formulation.instance, formulation.scale
    sites, needs = instance.is_site.nonzero()[0], np.zeros(instance.node_count, np.int64)
    needs[instance.terminals] = instance.requirement
    plain = replace(
        instance, terminals=sites, requirement=needs[sites], node_disjoint=False, policy=None
    )
    optimum = solve_relaxation(plain, scale, control)
    potential = scale.on_grid(scale.from_quanta(optimum.potential))
    terminal = instance.terminal_index[sites[optimum.owner]]
    inside = ((potential > 0) & (optimum.owner != NONE) & (terminal != NONE)).nonzero()[0]
    inside = inside[terminal[inside].argsort(kind="stable")]
    terminals, sizes = np.unique(terminal[inside], return_counts=True)
    none, potential = np.full(len(terminals), NONE), potential[inside]
    return Moats(terminals, none, none, starts(sizes), inside, potential, potential), optimum.load
