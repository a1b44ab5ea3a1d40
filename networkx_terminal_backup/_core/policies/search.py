"""The search for a proof: shrink the graph by ever stronger bounds, then branch and cut on it.

It is a generator, which yields True to pause whenever its work is spent. The engine improves the
incumbent in the pauses, and each better network lets the search discard more.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator

import numpy as np

from ..base.work import OutOfWork
from .context import Context
from .duals.evaluation import DualBound
from .formulation import Formulation
from .lp.branch_and_cut import BranchAndCut
from .lp.columns import Columns
from .lp.fixing import fixed_bounds
from .lp.flow_relaxation import STEP_WORK, FlowRelaxation
from .primal import search_along
from .reductions.forests import asks_for_forest
from .reductions.presolve import Presolved, eliminated, presolve
from .reductions.subgraph import Subgraph


def exact_search(whole: Formulation, bound: DualBound, context: Context) -> Iterator[bool]:
    """Search until the incumbent is proven optimal, or its costs have too many digits for that.

    A step that the present work would not get far in is put off until a later turn has more.
    """
    presolved = yield from _presolve_until_small(whole, bound, context)
    if _suits_flow_relaxation(presolved.subgraph, context):
        presolved = yield from _shrink_by_flows(presolved, context)
    if context.best.is_optimal:
        return
    search = BranchAndCut(presolved.subgraph, presolved.moats, context, is_complete=True)
    while True:
        try:
            search.run()
        except OutOfWork:
            yield True
        else:
            return


def _presolve_until_small(
    whole: Formulation, bound: DualBound, context: Context
) -> Generator[bool, None, Presolved]:
    """Presolve for each new incumbent, until a turn has the work for an LP on what is left."""
    parameters = context.parameters
    presolved = eliminated(whole, bound, context)
    hoped_share = parameters.elimination.hoped_share
    while (
        parameters.lp.least_work(hoped_share * presolved.subgraph.edge_count) > context.budget.left
    ):
        yield True
        presolved = eliminated(whole, bound, context)
    last_cost = math.inf
    while True:
        if context.best.cost < last_cost:
            presolved = presolve(presolved, context)
            last_cost = context.best.cost
        subgraph = presolved.subgraph
        work = parameters.lp.least_work(subgraph.edge_count)
        if _suits_flow_relaxation(subgraph, context):
            work = STEP_WORK * parameters.flows.first_turn_steps * _flow_count(subgraph)
        if work <= context.budget.left:
            return presolved
        yield True


def _suits_flow_relaxation(subgraph: Subgraph, context: Context) -> bool:
    """Tell whether a forest is too large for the simplex method, and has few terminals."""
    parameters = context.parameters.flows
    if subgraph.edge_count <= parameters.fewest_edges or not asks_for_forest(subgraph.whole):
        return False
    return _flow_count(subgraph) <= parameters.most_flows


def _flow_count(subgraph: Subgraph) -> int:
    return 2 * subgraph.edge_count * subgraph.whole.demands.own.size


def _shrink_by_flows(start: Presolved, context: Context) -> Generator[bool, None, Presolved]:
    """Eliminate arcs by the flow relaxation, until few are left or its bound has stalled."""
    best = context.best
    parameters = context.parameters.flows
    subgraph = start.subgraph
    columns = Columns.of(subgraph.formulation, 0)
    relaxation = FlowRelaxation(subgraph.formulation, context)
    upper = np.ones(len(columns.edge))
    bounds = [0.0]
    while not best.is_optimal and np.count_nonzero(upper) > parameters.fewest_edges:
        if _has_stalled(bounds, context):
            break
        while context.budget.left <= 0:
            yield True
        solution = relaxation.solve(parameters.steps_per_bound)
        context.prove(solution.bound)
        bounds.append(max(bounds[-1], solution.bound))
        if not best.is_optimal:
            search_along(subgraph, columns.copies(solution.x), context)
            _, upper = fixed_bounds(columns, solution, np.zeros(len(upper)), upper, context)
            relaxation.eliminate(upper > 0)
    capacity = np.maximum(subgraph.expand(columns.copies(upper).clip(max=1)), best.copies)
    smaller = Subgraph.of(subgraph.whole, capacity)
    moats = relaxation.moats() if bounds[-1] >= best.bound else start.moats
    return Presolved(smaller, smaller.restrict_moats(subgraph.expand_moats(moats)))


def _has_stalled(bounds: list[float], context: Context) -> bool:
    """Tell whether the last third of the steps has closed too little of the gap."""
    parameters = context.parameters.flows
    if len(bounds) * parameters.steps_per_bound <= parameters.fewest_steps:
        return False
    earlier = bounds[2 * len(bounds) // 3 - 1]
    return bounds[-1] - earlier < parameters.least_gain * (context.best.cost - earlier)
