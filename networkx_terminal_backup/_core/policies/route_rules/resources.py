"""What a route uses up, who supplies it, and how its duals become the prices of a search.

Each commodity has resources of its own, since terminals do not compete for edges. A pair of a
commodity and a resource is a row of the master LP: the routes that use it take no more than its
supply.

========================  ==================================  ================================
Resource                  Used by a route that                Supply
========================  ==================================  ================================
an edge                   takes it                            its copies
an arc, when oriented     takes the edge in that direction    the group's column for the arc
a node, if node-disjoint  passes it, or with ``distinct``     1
                          ends there
a region, if distinct     ends in it                          1
a host that costs money   ends there                          all that may end there, if open
========================  ==================================  ================================

The hosts' capacities are shared by all commodities, so `master` has rows of its own for them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Floats, Ints
from ...instance import Instance
from .commodities import Commodity, RouteRules, policy_of


class Route(NamedTuple):
    """A route of the commodity with this number has its ``arcs`` from the ``host`` backwards."""

    commodity: int
    host: int
    arcs: tuple[int, ...]


class Resources:
    """The resources of one commodity are numbered below ``count``, in the order of the table.

    Arc 2e leaves the tail of edge e, and arc 2e + 1 its head. An edge has the number of the first.
    The LP's columns begin with the purchases, and go on with the arcs of each group in turn.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._policy = policy_of(instance)
        self._host_cost = RouteRules.of(instance).host_cost
        self._arc_tail = np.column_stack([instance.tail, instance.head]).ravel()
        self._first_node = 2 * instance.edge_count
        self._first_region = self._first_node + instance.node_count
        self._first_host = self._first_region + int(self._policy.region.max(initial=0)) + 1
        self.count = self._first_host + instance.node_count

    def used_by(self, commodity: Commodity, route: Route) -> Ints:
        """List the resources that one unit of flow on a route takes."""
        arcs = np.array(route.arcs)
        at_host = []
        passed = arcs[:0]
        if commodity.amount > 1:
            if self._instance.node_disjoint:
                passed = self._first_node + self._arc_tail[arcs[:-1]]
            if self._policy.distinct:
                at_host.append(self._first_region + self._policy.region[route.host])
            if self._policy.distinct and self._instance.node_disjoint:
                at_host.append(self._first_node + route.host)
        if self._host_cost[route.host] > 0:
            at_host.append(self._first_host + route.host)
        taken = arcs if commodity.group != NONE else arcs - arcs % 2
        return np.concatenate([taken, passed, np.array(at_host, np.int64)])

    def prices(self, commodity: Commodity, dual: Floats, hosts: Ints) -> tuple[Floats, Floats]:
        """Turn the duals of a commodity's resources into prices of each arc and of these hosts.

        The price of a route is then the sum of the duals of all that `used_by` lists for it.
        """
        on_arcs = dual[: self._first_node]
        if commodity.group == NONE:
            on_arcs = on_arcs[::2].repeat(2)
        arc_price = on_arcs + dual[self._first_node + self._arc_tail]
        host_price = dual[self._first_host + hosts]
        if self._policy.distinct:
            host_price += dual[self._first_region + self._policy.region[hosts]]
            host_price += dual[self._first_node + hosts]
        return arc_price, host_price

    def supply(self, resource: Ints, amount: Ints, group: Ints) -> tuple[Ints, Floats]:
        """Return the column that supplies each resource, and how much for each unit of it.

        The arrays ``amount`` and ``group`` describe the commodities. Where the column is NONE,
        the supply is a constant.
        """
        edge_count = self._instance.edge_count
        purchase_count = edge_count + self._instance.node_count
        arc_column = purchase_count + 2 * edge_count * group + resource
        is_host = resource >= self._first_host
        column = np.where(group == NONE, resource // 2, arc_column)
        column[resource >= self._first_node] = NONE
        column[is_host] = edge_count + resource[is_host] - self._first_host
        takes_all = is_host & (not self._policy.distinct)
        return column, np.where(takes_all, amount, 1.0)
