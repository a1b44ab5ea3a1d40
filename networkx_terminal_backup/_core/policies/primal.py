"""How the engine uses the heuristics: on subgraphs, and guided by what the bounds have shown.

Each function charges its work to the budget, and hands its network to the incumbent.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.arrays import TOLERANCE, Floats
from ..flows.repair import pruned
from .context import Context
from .duals.evaluation import DualBound
from .formulation import Formulation
from .heuristics import Solution, construct, search
from .reductions.elimination import reduced_costs, shortest_routes
from .reductions.subgraph import Subgraph


def keep_network(subgraph: Subgraph, copies: Floats, context: Context) -> None:
    """Hand a feasible network of a subgraph to the incumbent, without its needless free edges."""
    instance = subgraph.formulation.instance
    copies = np.minimum(copies, instance.capacity)
    if instance.cost @ copies < context.best.cost:
        copies = pruned(instance, copies, instance.cost == 0, context.control)
        context.best.keep(subgraph.expand(copies))
        context.control.report(None, *context.best.progress())


def search_along(subgraph: Subgraph, x: Floats, context: Context) -> None:
    """Construct a network along an LP's solution: what that has of an edge counts as paid for."""
    instance = subgraph.formulation.instance
    x = np.minimum(x, instance.capacity)
    integral_part = np.floor(x + TOLERANCE)
    price = instance.cost * (1 - (x - integral_part).clip(min=0))
    search_from(subgraph, integral_part, price, context)


def search_by_reduced_costs(subgraph: Subgraph, bound: DualBound, context: Context) -> None:
    """Construct a network on the routes that a dual solution has saturated, or near them."""
    formulation = subgraph.formulation
    routes = shortest_routes(formulation, reduced_costs(formulation, bound)).min(axis=1)
    surcharge = context.parameters.reduced_cost_weight * routes.clip(max=context.best.cost)
    search_from(subgraph, None, formulation.instance.cost + surcharge, context)


def search_from(
    subgraph: Subgraph, start: Floats | None, price: Floats | None, context: Context
) -> None:
    """Complete the copies ``start`` to a network at a ``price``, and anneal that briefly."""
    parameters = context.parameters
    instance = subgraph.formulation.instance
    steps_per_edge = (
        parameters.guided_steps_per_edge + parameters.guided_steps / instance.edge_count
    )
    solution = construct(
        instance,
        context.control,
        start=start,
        price=price,
        work=min(
            parameters.short_annealing * len(instance.terminals), max(context.budget.left, 0) / 4
        ),
        seed=int(context.budget.spent),
        parameters=replace(parameters.heuristics, construction_steps_per_edge=steps_per_edge),
    )
    if solution is None:
        context.budget.charge_steps(steps_per_edge * instance.edge_count)
    else:
        _keep_solution(subgraph, solution, context)


def improve(whole: Formulation, work: float, context: Context) -> None:
    """Anneal the incumbent, and further starts beside it."""
    instance = whole.instance
    start = Solution.of(instance, context.best.copies)
    seed = int(context.budget.spent)
    parameters = context.parameters.heuristics
    solution = search(instance, [start], work, context.control, seed=seed, parameters=parameters)
    _keep_solution(Subgraph.entire(whole), solution, context)


def _keep_solution(subgraph: Subgraph, solution: Solution, context: Context) -> None:
    context.budget.charge(solution.work)
    # The heuristics return what they have at the deadline, and that must not be lost.
    keep_network(subgraph, solution.copies, context.unhurried())
    context.control.check_time()
