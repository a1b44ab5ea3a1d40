"""The cut relaxation of a large graph, by column generation on a *core* of its edges.

The LP on the core has too few columns to prove anything itself. But its duals can be lifted to
moats of the whole graph, and those prove a bound. Where a path outside the core holds a moat
down, that path joins the core for the next round. A small graph is its own core.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools
from ...base.work import OutOfWork
from ..context import Context
from ..duals.evaluation import DualBound, evaluate
from ..duals.lifting import lift
from ..formulation import Formulation
from ..primal import search_along
from ..reductions.subgraph import Subgraph
from .branch_and_cut import BranchAndCut
from .columns import Columns
from .relaxation import CutLP, LPSolution


class Relaxed(NamedTuple):
    """``bound`` is the best that the whole graph's moats prove, and ``core`` marks the edges on
    which to solve the relaxation next.
    """

    bound: DualBound
    core: Bools


def relax(whole: Formulation, start: Relaxed, context: Context) -> Relaxed:
    """Improve the bound while the core grows, that pays off, and the work lasts."""
    best = context.best
    budget = context.budget
    parameters = context.parameters.lp
    bound, edges = start
    last_value = 0.0
    while not best.is_optimal:
        edges = edges | (best.copies > 0)
        core = core_of(whole, edges)
        if not core.is_entire and parameters.least_work(core.edge_count) > budget.left:
            break
        spent_before = budget.spent
        columns = Columns.of(core.formulation, parameters.most_arc_columns)
        lp = CutLP(columns, core.restrict_moats(bound.moats), context)
        solution = _converge(lp)
        if solution is None:
            break
        lifted, missing = lifted_bound(core, lp, solution, context)
        bound = max(bound, lifted, key=lambda proof: proof.value)
        if not best.is_optimal:
            search_along(core, columns.copies(solution.x), context)
        # The next round may gain as much as this one, but it will not pass the core's own value.
        # Lifted values fall at times, so a round that costs little is not judged by the last gain.
        round_work = budget.spent - spent_before
        hoped = solution.bound
        if round_work > parameters.cheap_share * budget.left:
            hoped = min(2 * float(lifted.value) - last_value, hoped)
        last_value = float(lifted.value)
        is_worthwhile = hoped - best.bound > parameters.worthwhile_share * (best.cost - best.bound)
        has_grown = (missing & ~edges).any()
        edges = edges | missing
        if not (is_worthwhile and has_grown) or budget.left < round_work:
            break
    return Relaxed(bound, edges)


def recombine(whole: Formulation, relaxed: Relaxed, context: Context) -> None:
    """Branch and cut on the core and the incumbent, which proves nothing but may find a network.

    The core holds earlier incumbents, so this combines their best parts. May raise `OutOfWork`.
    """
    core = core_of(whole, relaxed.core | (context.best.copies > 0))
    seeds = core.restrict_moats(relaxed.bound.moats)
    BranchAndCut(core, seeds, context, is_complete=False).run()


def core_of(whole: Formulation, edges: Bools) -> Subgraph:
    """Return the subgraph of the marked edges, which must hold a network."""
    if edges.all():
        return Subgraph.entire(whole)
    return Subgraph.of(whole, np.where(edges, whole.instance.capacity, 0.0))


def lifted_bound(
    core: Subgraph, lp: CutLP, solution: LPSolution, context: Context
) -> tuple[DualBound, Bools]:
    """Prove what a core's duals are worth in the whole graph, and mark the paths that limit it."""
    moats = lp.moats()
    missing = np.zeros(core.whole.instance.edge_count, bool)
    if not core.is_entire:
        # A negative reduced cost is the dual of a capacity, which the cuts may use up as well.
        excess = core.apportion(lp.columns.copies(-solution.reduced.clip(max=0)))
        moats, missing, steps = lift(core.whole, core.expand_moats(moats), excess, context.control)
        context.budget.charge_steps(steps)
    bound = evaluate(core.whole, moats, context.control)
    context.prove(bound.value, bound.moats)
    return bound, missing


def _converge(lp: CutLP) -> LPSolution | None:
    """Return the LP's optimum, or the last solution if the work runs out and there is one."""
    solution = None
    try:
        solution = lp.solve()
        while lp.separate():
            solution = lp.solve()
    except OutOfWork:
        pass
    return solution
