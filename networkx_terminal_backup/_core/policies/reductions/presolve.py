"""Presolve: eliminate edges by reduced costs, and repeat with a dual ascent on what is left.

A smaller graph gives a better bound and guides to a better network, and both eliminate more. In a
forest the rounds ascend from other roots in turn (Polzin and Vahdati Daneshmand, 2001). A round
takes one ascent and O(m log m) besides.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ..context import Context
from ..duals.ascent import Ascent, ascent_work, dual_ascent, group_ascent
from ..duals.evaluation import DualBound
from ..duals.moats import Moats
from ..formulation import Formulation
from ..primal import search_by_reduced_costs
from .elimination import surviving_capacity
from .forests import asks_for_forest, rerooted
from .subgraph import Subgraph

# A round takes this much work beside its ascent, and more for each edge.
ROUND_WORK = 1_000
ROUND_WORK_PER_EDGE = 1.5


class Presolved(NamedTuple):
    """The ``subgraph`` holds the incumbent and every minimal network that is cheaper.

    The ``moats`` are the best that are known in it, and have its numbers for the nodes.
    """

    subgraph: Subgraph
    moats: Moats


def eliminated(whole: Formulation, bound: DualBound, context: Context) -> Presolved:
    """Eliminate edges once, by a bound on the whole graph."""
    capacity = surviving_capacity(whole, bound, context.best).max(axis=1)
    subgraph = _with_incumbent(whole, capacity, context)
    return Presolved(subgraph, subgraph.restrict_moats(bound.moats))


def presolve(start: Presolved, context: Context) -> Presolved:
    """Eliminate further edges of a forest, until that stalls or the work is spent."""
    whole = start.subgraph.whole
    if not asks_for_forest(whole):
        return start
    parameters = context.parameters.elimination
    capacity = start.subgraph.expand(start.subgraph.formulation.instance.capacity)
    root = idle_rounds = 0
    while idle_rounds < parameters.patience and context.may_go_on():
        subgraph = _with_incumbent(rerooted(whole, root), capacity, context)
        ascent = group_ascent(
            subgraph.formulation, context.control, context.budget.left, context.parameters.ascent
        )
        before = np.count_nonzero(capacity)
        capacity = _survivors(subgraph, ascent, context)
        is_idle = np.count_nonzero(capacity) > (1 - parameters.least_share) * before
        idle_rounds = idle_rounds + 1 if is_idle else 0
        root += 1
    subgraph = _with_incumbent(whole, capacity, context)
    moats = start.subgraph.expand_moats(start.moats)
    # On most of the graph, a full ascent would only repeat the first one.
    is_smaller = subgraph.edge_count < parameters.repeat_share * whole.instance.edge_count
    if is_smaller and context.may_go_on():
        formulation = subgraph.formulation
        work = ascent_work(formulation, context.parameters.ascent)
        *_, ascent = dual_ascent(formulation, context.control, work, context.parameters.ascent)
        moats = subgraph.expand_moats(ascent.bound.moats)
        subgraph = _with_incumbent(whole, _survivors(subgraph, ascent, context), context)
    return Presolved(subgraph, subgraph.restrict_moats(moats))


def _with_incumbent(whole: Formulation, capacity: Floats, context: Context) -> Subgraph:
    """Add the incumbent to what survives, so that the subgraph is sure to hold a network."""
    return Subgraph.of(whole, np.maximum(capacity, context.best.copies))


def _survivors(subgraph: Subgraph, ascent: Ascent, context: Context) -> Floats:
    """Make use of an ascent in a subgraph, and return what survives it in the whole graph."""
    context.budget.charge(ROUND_WORK + ROUND_WORK_PER_EDGE * subgraph.edge_count + ascent.work)
    context.prove(ascent.bound.value)
    if not context.best.is_optimal:
        search_by_reduced_costs(subgraph, ascent.bound, context)
    capacity = surviving_capacity(subgraph.formulation, ascent.bound, context.best)
    return subgraph.expand(capacity.max(axis=1))
