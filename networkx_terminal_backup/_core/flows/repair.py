"""Turn whole numbers of copies into a feasible network with nothing to spare."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, Floats
from ..base.control import Control
from ..instance import Instance, reduce
from .design import Design
from .min_cost import MinCostFlow
from .single import Demands, connectivity, dominance_order

# Pruning takes at most this many steps for each edge of the network.
PRUNING_EFFORT = 400


def design(demands: Demands, copies: Floats, effort: int, price: Floats | None = None) -> Design:
    """``effort`` is what a search by cost may take before the fewest hops will do."""
    demands = demands if price is None else demands.at_cost(price)
    built, whole = demands.max_flow(copies), demands.max_flow(demands.instance.capacity)
    market = MinCostFlow(whole, np.asarray(built.capacity), effort, True)
    return Design(built, market, demands.instance.cost)


def completed(instance: Instance, copies: Floats) -> Floats:
    """Buy each terminal that falls short the cheapest edges that it lacks."""
    needs = instance.requirement
    short = connectivity(reduce(instance.with_capacity(copies)).instance, needs) < needs
    if not short.any():
        return copies
    demands = Demands.of(instance, needs)
    network = design(demands, copies, demands.effort())
    network.complete(short.nonzero()[0])
    return network.network()


def pruned(instance: Instance, copies: Floats, suspect: Bools, control: Control) -> Floats:
    """Drop the copies of ``suspect`` edges that no terminal needs, dearest first."""
    if not copies[suspect].any():
        return copies
    reduction = reduce(instance.with_capacity(copies))
    support = reduction.instance
    chains = (reduction.smallest(np.where(suspect, 0.0, 1.0)) == 0).nonzero()[0]
    needs = support.requirement
    network = design(
        Demands.of(support, needs, control, dominance_order(needs)), support.capacity, 0
    )
    network.complete(np.arange(len(support.terminals)))
    effort = PRUNING_EFFORT * (support.edge_count + 1_000)
    network.prune(chains[(-support.cost[chains]).argsort(kind="stable")], effort)
    return reduction.expand(network.network())
