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
# which leaves 11 digits to tell networks apart and keeps rounding errors under that tolerance.
LARGEST_COST = 2.0**19


@dataclass(frozen=True)
class Prepared:
    """A reduced and feasible ``instance``, whose costs times ``unit`` are the original's.

    ``own`` has a flow for each terminal alone that meets its requirement, and
    ``own_bound`` is the lower bound that those give. Every network costs a multiple of
    ``step``, which is 0 when no such number is known.
    """

    reduction: Reduction
    instance: Instance
    unit: float
    own: Flows
    own_bound: float
    step: float

    def meets(self, bound: float, cost: float) -> bool:
        """Whether the two are equal, as far as the arithmetic can tell."""
        return cost - bound <= _resolution(cost)

    def cutoff(self, cost: float) -> float:
        """The most that a network can cost if it is cheaper than ``cost``."""
        return cost - max(self.step - _resolution(cost), _resolution(cost))

    def sharpened(self, bound: float) -> float:
        """Round a bound on the relaxation up to a cost that a half-integral point can have."""
        if self.step <= 4 * _resolution(bound):
            return max(bound, 0.0)
        return max(math.ceil((bound - _resolution(bound)) * 2 / self.step), 0) * self.step / 2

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
    own, is_cheapest = cheap_flows(reduced, reduced.requirement.astype(np.float64))
    dearest = totals(own.sender, reduced.cost[own.edge], len(reduced.terminals)).max(initial=0.0)
    factor = _power_of_two(float(dearest)) / LARGEST_COST
    instance = replace(reduced, cost=reduced.cost / factor, requirement=own.value.astype(np.int64))
    # The order of the edges by cost is the same, so spare a second sort.
    vars(instance)["adjacency"] = reduced.adjacency
    # A multiflow holds a flow for each terminal, and counts each path for two of them.
    own_bound = float((instance.cost[own.edge] * own.amount)[is_cheapest[own.sender]].sum()) / 2
    unit *= factor
    return Prepared(reduction, instance, unit, own, own_bound, _step(original.cost) / unit)


def _step(cost: Floats) -> float:
    whole = cost.max(initial=0.0) < 2.0**63 and (cost == cost.round()).all()
    return float(np.gcd.reduce(cost.astype(np.int64))) if whole else 0.0


def _resolution(cost: float) -> float:
    return 1e-5 + 1e-13 * abs(cost)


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
