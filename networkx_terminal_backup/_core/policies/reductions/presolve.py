"""Presolve: eliminate edges by reduced costs, and repeat with a dual ascent on what is left.

A smaller graph gives a better bound and guides to a better network, and both eliminate more. In a
forest each round ascends from another root (Polzin and Vahdati Daneshmand, 2001). A round takes
one ascent and O(m log m) besides.
"""

from __future__ import annotations

import itertools

import numpy as np

from ...base.arrays import Floats
from ..context import Context
from ..duals.ascent import ascent_work, group_ascent
from ..duals.evaluation import DualBound
from ..formulation import Formulation
from ..primal import search_by_reduced_costs
from .elimination import surviving_capacity
from .forests import asks_for_forest, rerooted
from .subgraph import Subgraph

# A round takes this much work beside the steps of its ascent, and more for each edge.
ROUND_WORK = 2_000
ROUND_WORK_PER_EDGE = 2.0


def presolve(whole: Formulation, bound: DualBound, context: Context) -> Floats:
    """Return capacities that hold the incumbent, and every minimal network that is cheaper."""
    best = context.best
    parameters = context.parameters.elimination
    capacity: Floats = surviving_capacity(whole, bound, best).max(axis=1)
    idle_rounds = 0
    for choice in itertools.count():
        is_over = idle_rounds == parameters.patience or context.budget.left <= 0
        if is_over or best.is_optimal or not asks_for_forest(whole):
            break
        before = np.count_nonzero(capacity)
        subgraph = Subgraph.of(rerooted(whole, choice), np.maximum(capacity, best.copies))
        capacity = np.minimum(capacity, _eliminate(subgraph, context))
        is_idle = np.count_nonzero(capacity) > (1 - parameters.least_share) * before
        idle_rounds = idle_rounds + 1 if is_idle else 0
    return np.maximum(capacity, best.copies)


def _eliminate(subgraph: Subgraph, context: Context) -> Floats:
    """Ascend in a subgraph that holds every cheaper network, and return what survives of it."""
    formulation = subgraph.formulation
    ascent = group_ascent(formulation, context.control, ascent_work(formulation))
    context.budget.charge(ROUND_WORK + ROUND_WORK_PER_EDGE * subgraph.edge_count + ascent.work)
    context.prove(ascent.bound.value)
    search_by_reduced_costs(subgraph, ascent.bound, context)
    return subgraph.expand(surviving_capacity(formulation, ascent.bound, context.best).max(axis=1))
