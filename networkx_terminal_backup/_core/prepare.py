"""Bring an instance into the form that every later stage relies on."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from .arrays import totals
from .flows.single import Flows, cheap_flows
from .instance import Floats, Instance, Ints
from .lazy import lazy
from .reduction import Reduction, reduce

# Solvers work to an absolute 1e-7. The dearest terminal is scaled to the first of these costs,
# which leaves 11 digits to tell networks apart and keeps rounding errors far under that
# tolerance. Whole costs of more digits get up to the second, where the errors come near it.
DEAREST_RANGE = 2.0**19, 2.0**24
# A step of this size stands clear of the solvers' tolerance and of the noise in the duals.
CLEAR_STEP = 2.0**-10
# Finer than a double, and it leaves potentials a factor of 64 before they overflow.
DEAREST_IN_QUANTA = 2.0**56


@dataclass(frozen=True)
class Prepared:
    """A reduced and feasible ``instance``, whose costs times ``unit`` are the original's.

    ``own`` has a flow for each terminal alone that meets its requirement. One copy of each
    edge of such a flow costs less than ``dearest``, and ``own_bound`` is the lower bound that the
    flows give. Every network costs a multiple of ``step``, which is 0 when none is known.
    """

    reduction: Reduction
    instance: Instance
    unit: float
    own: Flows
    own_bound: float
    dearest: float
    step: float

    @property
    def quantum(self) -> float:
        return self.dearest / DEAREST_IN_QUANTA

    @lazy
    def exact_cost(self) -> Ints:
        """The costs as even numbers of quanta, for the methods that work in integers.

        A free edge gets the least positive cost, so that no optimum holds a needless one.
        """
        quanta = np.clip(self.instance.cost / self.quantum, 2.0, 8 * DEAREST_IN_QUANTA)
        return 2 * (quanta / 2).round().astype(np.int64)

    def duals_from(self, quanta: Ints) -> Floats:
        """Duals for the true costs, from those for the exact ones: multiples of half a step."""
        duals = quanta.astype(np.float64) * self.quantum
        if self.step < CLEAR_STEP:
            return duals
        return (duals / (self.step / 2)).round() * (self.step / 2)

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
    unit = _power_of_two_above(float(original.cost.max(initial=0.0)))
    reduction = reduce(replace(_tightened(original), cost=original.cost / unit))
    reduced = reduction.instance
    own, is_cheapest = cheap_flows(reduced, reduced.requirement.astype(np.float64))
    own_cost = totals(own.sender, reduced.cost[own.edge], len(reduced.terminals))
    size = _power_of_two_above(float(own_cost.max(initial=0.0)))
    step = _step(original.cost, size * unit) / unit
    dearest = DEAREST_RANGE[0]
    if step:
        dearest = float(np.clip(_power_of_two_above(CLEAR_STEP * size / step), *DEAREST_RANGE))
    factor = size / dearest
    instance = replace(reduced, cost=reduced.cost / factor, requirement=own.value.astype(np.int64))
    # The order of the edges by cost is the same, so spare a second sort.
    vars(instance)["adjacency"] = reduced.adjacency
    # A multiflow holds a flow for each terminal, and counts each path for two of them.
    own_bound = float((instance.cost[own.edge] * own.amount)[is_cheapest[own.sender]].sum()) / 2
    return Prepared(
        reduction,
        instance,
        unit * factor,
        own,
        own_bound,
        dearest,
        step / factor,
    )


def _step(cost: Floats, dearest: float) -> float:
    """The costs' greatest common divisor, if they are whole or it is large enough to be meant."""
    for unit in (1.0, dearest * CLEAR_STEP / DEAREST_RANGE[0]):
        multiples = cost / unit
        if multiples.max(initial=0.0) <= 2.0**53 and (multiples == multiples.round()).all():
            return float(np.gcd.reduce(multiples.astype(np.int64))) * unit
    return 0.0


def _tightened(instance: Instance) -> Instance:
    """Cap each edge at what a minimal solution can use."""
    most = int(instance.requirement.max(initial=0))
    capacity = np.minimum(instance.capacity, most)
    # With one path per terminal, the two connectivities are the same.
    node_disjoint = instance.node_disjoint and most > 1
    if node_disjoint:
        capacity = np.where(instance.joins_terminals, capacity, np.minimum(capacity, 1))
    return replace(instance, capacity=capacity, node_disjoint=node_disjoint)


def _power_of_two_above(value: float) -> float:
    return math.ldexp(1.0, math.frexp(value)[1])
