"""How the engine uses the heuristics: on subgraphs, and guided by what the bounds have shown.

Each function charges its work to the budget, and hands its network to the incumbent.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import TOLERANCE, Floats
from ..flows.repair import pruned
from .context import Context
from .duals.evaluation import DualBound
from .formulation import Formulation
from .heuristics.networks import Task, polished, routed, trimmed
from .reductions.elimination import reduced_costs, shortest_routes
from .reductions.subgraph import Subgraph

# A unit of reduced cost on an edge's shortest route raises the edge's price by this much.
REDUCED_COST_WEIGHT = 4.0


def keep_network(subgraph: Subgraph, copies: Floats, context: Context) -> None:
    """Hand a feasible network of a subgraph to the incumbent, without its needless free edges."""
    instance = subgraph.formulation.instance
    copies = np.minimum(copies, instance.capacity)
    copies = pruned(instance, copies, instance.cost == 0, context.control)
    if context.best.keep(subgraph.expand(copies)):
        context.control.report(None, *context.best.progress())


def search_along(subgraph: Subgraph, x: Floats, context: Context) -> None:
    """LP-guided construction: what the LP's solution has of an edge counts as paid for."""
    instance = subgraph.formulation.instance
    x = np.minimum(x, instance.capacity)
    whole_copies = np.floor(x + TOLERANCE)
    price = instance.cost * (1 - (x - whole_copies).clip(min=0))
    search_from(subgraph, whole_copies, price, context)


def search_by_reduced_costs(subgraph: Subgraph, bound: DualBound, context: Context) -> None:
    """Construct a network on the routes that a dual solution has saturated, or near them."""
    formulation = subgraph.formulation
    price = _price_by_reduced_costs(formulation, bound)
    search_from(subgraph, np.zeros(len(price)), price, context)


def search_from(subgraph: Subgraph, start: Floats, price: Floats | None, context: Context) -> None:
    """Complete the copies ``start`` to a network at a ``price``, and improve that briefly."""
    task = Task(subgraph.formulation, context.control)
    copies = trimmed(task, routed(task, start, price))
    keep_network(subgraph, copies, context)
    if task.instance.cost @ copies < 1.05 * context.best.cost:
        keep_network(subgraph, polished(task, copies, 400 * subgraph.edge_count), context)
    context.budget.charge(2_000 + 10 * subgraph.edge_count)
    context.budget.charge_steps(task.steps)


def _price_by_reduced_costs(formulation: Formulation, bound: DualBound) -> Floats:
    routes = shortest_routes(formulation, reduced_costs(formulation, bound)).min(axis=1)
    surcharge: Floats = REDUCED_COST_WEIGHT * routes.clip(max=formulation.scale.magnitude)
    return formulation.instance.cost + surcharge
