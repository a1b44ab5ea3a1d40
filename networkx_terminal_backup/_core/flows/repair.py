"""Turn whole numbers of copies into a feasible network with nothing to spare."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..instance import Bools, Floats, Instance
from ..reduction import reduce
from .single import cheap_flows, connectivity, lowered

# Pruning settles at most this many nodes for each edge of the network.
PRUNING_EFFORT = 200


def completed(instance: Instance, copies: Floats) -> Floats:
    """Buy each terminal that falls short the cheapest edges that it lacks."""
    demand = instance.requirement.astype(np.float64)
    short = connectivity(reduce(instance.with_capacity(copies)).instance, demand) < demand
    if not short.any():
        return copies
    # What is bought already becomes a parallel edge that costs nothing.
    bought = copies.nonzero()[0]
    edge = np.concatenate([np.arange(instance.edge_count), bought])
    doubled = replace(
        instance,
        tail=instance.tail[edge],
        head=instance.head[edge],
        cost=np.concatenate([instance.cost, np.zeros(len(bought))]),
        capacity=np.concatenate([instance.capacity - copies, copies[bought]]),
    )
    flows, _ = cheap_flows(doubled, demand * short)
    extra = np.zeros(len(edge))
    np.maximum.at(extra, flows.edge, flows.amount)
    return copies + extra[: instance.edge_count]


def pruned(instance: Instance, copies: Floats, suspect: Bools) -> Floats:
    """Drop the copies of ``suspect`` edges that no terminal needs, dearest first."""
    if not copies[suspect].any():
        return copies
    support = reduce(instance.with_capacity(copies))
    chains = (support.smallest(np.where(suspect, 0.0, 1.0)) == 0).nonzero()[0]
    chains = chains[(-support.instance.cost[chains]).argsort(kind="stable")]
    effort = PRUNING_EFFORT * (support.instance.edge_count + 1_000)
    return support.expand(lowered(support.instance, chains, effort))
