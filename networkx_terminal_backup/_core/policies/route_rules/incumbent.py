"""The cheapest network under route rules, with its routes, and the scale of its purchases.

An open host is bought like an edge. So each node gets a loop that costs what it costs as a host,
and `Scale` rounds both kinds of cost against us.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

import numpy as np

from ...base.arrays import Floats, Ints
from ...bounds.incumbent import Incumbent
from ...bounds.scale import Scale, power_of_two_above
from ...instance import Instance, Reduction, Routes
from ..heuristics import Solution, copies_for
from .commodities import RouteRules, policy_of

# No optimum holds a purchase that costs more than a whole network, so higher costs are cut off at
# this multiple of one. Without route rules one copy of each of its edges would do. That argument
# reroutes flow along augmenting paths, which may break a limit.
TOO_EXPENSIVE = 4.0
# A scale is too coarse for a network that costs less than this share of its magnitude.
COARSE = 2.0**-4

# A network is given by routes that obey all rules. If limits on length are the only rules, it may
# also be given by the copies of its edges.
Network = Routes | Floats


class RouteIncumbent(Incumbent[None]):
    """The incumbent's ``copies`` are purchases. Its ``routes``, if it has any, need all of them.

    They belong to ``instance``, which is the reduced one with the costs of a scale that is made
    for the first network. ``edge_cost`` has the caller's cost of each original edge.
    """

    def __init__(self, reduction: Reduction, edge_cost: Floats, network: Network) -> None:
        self._reduction = reduction
        self._edge_cost = edge_cost
        self.routes = network if isinstance(network, Routes) else None
        purchases = _purchases(reduction.instance, network)
        super().__init__(_scale_for(reduction, edge_cost, purchases), purchases, None)
        chain_cost, host_cost = np.split(self.scale.instance.cost, [reduction.instance.edge_count])
        policy = policy_of(reduction.instance)
        if policy.host_cost is not None:
            policy = replace(policy, host_cost=host_cost)
        self.instance = replace(reduction.instance, cost=chain_cost, policy=policy)

    @property
    def edge_copies(self) -> Floats:
        return self.copies[: self.instance.edge_count]

    @property
    def is_scale_coarse(self) -> bool:
        """The scale is coarse if it was made for a far more expensive network."""
        return 0 < self.cost < COARSE * self.scale.magnitude

    def costs_at_least(self, network: Network) -> bool:
        """Tell whether the incumbent costs at least as much as another network."""
        return self.scale.cost_of(_purchases(self.instance, network)) <= self._cost

    def renewed(self, network: Network) -> RouteIncumbent:
        """Return an incumbent with our bound and this network, in a scale that is made for it."""
        fresh = RouteIncumbent(self._reduction, self._edge_cost, network)
        factor = Fraction(self.scale.unit) / Fraction(fresh.scale.unit)
        fresh.prove(Fraction(self.sharpened_bound) * factor, None)
        return fresh

    def offer(self, routes: Routes | None) -> None:
        """Keep the network of routes that obey all rules, if it is cheaper than ours."""
        if routes is not None and self.keep(_purchases(self.instance, routes)):
            self.routes = routes

    def shrink(self, routes: Routes) -> None:
        """Take routes that need no purchase beyond ours, even if they cost the same."""
        purchases = _purchases(self.instance, routes)
        if not self.keep(purchases):
            self.copies = purchases
        self.routes = routes

    def solution(self) -> Solution:
        """Return the network in the form that the heuristics take."""
        return Solution.of(self.instance, self.edge_copies, self.routes)


def _purchases(instance: Instance, network: Network) -> Floats:
    is_open = np.zeros(instance.node_count)
    if not isinstance(network, Routes):
        return np.append(network, is_open)
    is_open[network.host] = 1.0
    return np.append(copies_for(instance, network), is_open)


def _scale_for(reduction: Reduction, edge_cost: Floats, purchases: Floats) -> Scale:
    """Return a scale for the purchases of the reduced instance, given those of a network."""
    original = reduction.original
    node_count = reduction.instance.node_count
    cost = np.append(edge_cost, RouteRules.of(reduction.instance).host_cost)
    # In this unit no sum of costs overflows.
    unit = power_of_two_above(float(cost.max(initial=0.0)))
    cost /= unit
    with_loops = Reduction(
        original=_with_loops(original, reduction.nodes),
        instance=_with_loops(reduction.instance, np.arange(node_count)),
        start=np.append(reduction.start, len(reduction.edges) + 1 + np.arange(node_count)),
        edges=np.append(reduction.edges, original.edge_count + np.arange(node_count)),
        origins=np.append(reduction.origins, reduction.nodes),
        nodes=reduction.nodes,
    )
    network_cost = float(with_loops.at_cost(cost).instance.cost @ purchases)
    capped = with_loops.at_cost(np.minimum(cost, TOO_EXPENSIVE * network_cost))
    return Scale.of(capped, unit, network_cost)


def _with_loops(instance: Instance, nodes: Ints) -> Instance:
    """Append a free loop of capacity 1 at each of these nodes."""
    return replace(
        instance,
        tail=np.append(instance.tail, nodes),
        head=np.append(instance.head, nodes),
        cost=np.append(instance.cost, np.zeros(len(nodes))),
        capacity=np.append(instance.capacity, np.ones(len(nodes))),
        policy=None,
        length=None,
    )
