"""Bring an instance into the form that every later stage relies on."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from .arrays import totals
from .flows.single import Flows, cheap_flows
from .instance import Floats, Instance
from .reduction import Reduction, reduce

# Solvers work to an absolute 1e-7. The dearest terminal is scaled to about this cost,
# which leaves 12 digits below it and keeps rounding errors under that tolerance.
LARGEST_COST = 2.0**17


@dataclass(frozen=True)
class Prepared:
    """A reduced and feasible ``instance``, whose costs times ``unit`` are the original's.

    ``own`` has a flow for each terminal alone that meets its requirement.
    """

    reduction: Reduction
    instance: Instance
    unit: float
    own: Flows

    def own_network(self) -> Floats:
        """A first feasible network: the union of the terminals' own flows."""
        copies = np.zeros(self.instance.edge_count)
        np.maximum.at(copies, self.own.edge, self.own.amount)
        return copies


def prepare(original: Instance) -> Prepared:
    """Reduce the graph, lower each requirement to what can be had, and scale the costs.

    Terminals do not compete for capacity, so the instance is feasible exactly when
    each terminal is on its own.
    """
    # Scaling by a power of two is exact. This first one keeps sums from overflowing.
    unit = _power_of_two(float(original.cost.max(initial=0.0)))
    reduction = reduce(replace(_tightened(original), cost=original.cost / unit))
    reduced = reduction.instance
    own = cheap_flows(reduced, reduced.requirement.astype(np.float64))
    dearest = totals(own.sender, reduced.cost[own.edge], len(reduced.terminals)).max(initial=0.0)
    factor = _power_of_two(float(dearest)) / LARGEST_COST
    instance = replace(reduced, cost=reduced.cost / factor, requirement=own.value.astype(np.int64))
    # The order of the edges by cost is the same, so spare a second sort.
    vars(instance)["adjacency"] = reduced.adjacency
    return Prepared(reduction, instance, unit * factor, own)


def _tightened(instance: Instance) -> Instance:
    """Cap each edge at what a minimal solution can use."""
    most = int(instance.requirement.max(initial=0))
    capacity = np.minimum(instance.capacity, most)
    # With one path per terminal, the two connectivities are the same.
    node_disjoint = instance.node_disjoint and most > 1
    if node_disjoint:
        index = instance.terminal_index
        inner = (index[instance.tail] < 0) | (index[instance.head] < 0)
        capacity[inner] = np.minimum(capacity[inner], 1)
    return replace(instance, capacity=capacity, node_disjoint=node_disjoint)


def _power_of_two(value: float) -> float:
    return math.ldexp(0.5, math.frexp(value)[1])
