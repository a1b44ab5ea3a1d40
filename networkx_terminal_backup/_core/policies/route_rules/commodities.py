"""The flows that a network must carry under route rules. Each has its own routes in the LP.

A terminal's *own* commodity is its requirement. Each failure that it must survive adds a commodity
of one route. Those are many and few of them bind, so the relaxation adds them as it needs them.

With one route, the LP is weak unless routes agree on a direction for each edge (Wong, 1984). So
terminals with the same hosts and a requirement of 1 form a *group*, whose commodities are
*oriented*. That is valid under limits on length: in any network, the shortest paths to the open
hosts form a forest, and fit the limits if any routes do. But the forest may overfill a host.

- Without limits, two routes that take an edge in opposite directions can swap their ends, which
  leaves each host's load as it was. So the own commodities can still be oriented.
- With both limits and capacities they cannot. Such a terminal gets a second commodity for the
  forest, which takes none of the hosts' capacity.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Bools, Floats, Ints
from ...instance import LENGTH_TOLERANCE, Instance, Policy


class Commodity(NamedTuple):
    """A commodity is an ``amount`` of routes from the terminal at position ``terminal``.

    They avoid the edges of ``failure`` and are oriented with ``group``, unless these are NONE.
    They count against the hosts' capacities if the commodity ``is_own``.
    """

    terminal: int
    amount: int = 1
    failure: int = NONE
    group: int = NONE
    is_own: bool = False


class RouteRules(NamedTuple):
    """These are the route rules as a relaxation reads them, with neutral values for absent ones.

    The limits allow for the tolerance, and for any order in which a route's lengths are added. A
    capacity that all routes together cannot exceed is infinite.
    """

    length: Floats
    max_length: Floats
    host_capacity: Floats
    host_cost: Floats

    @staticmethod
    def of(instance: Instance) -> RouteRules:
        def filled(values: Floats | None, size: int, neutral: float) -> Floats:
            return np.full(size, neutral) if values is None else values

        policy = policy_of(instance)
        max_length = filled(policy.max_length, len(instance.terminals), np.inf)
        capacity = filled(policy.host_capacity, instance.node_count, np.inf)
        return RouteRules(
            filled(instance.length, instance.edge_count, 0.0),
            max_length * LENGTH_TOLERANCE * (1 + 2.0**-51 * instance.node_count),
            np.where(capacity < instance.requirement.sum(), capacity, np.inf),
            filled(policy.host_cost, instance.node_count, 0.0),
        )


def policy_of(instance: Instance) -> Policy:
    assert instance.policy is not None
    return instance.policy


def hosts_of(instance: Instance, terminal: int) -> Ints:
    """Return the nodes at which the routes of the terminal at this position may end."""
    policy = policy_of(instance)
    hosts = policy.hosts.at(policy.host_set[terminal])
    is_allowed: Bools = policy.region[hosts] != policy.region[instance.terminals[terminal]]
    return hosts[is_allowed]


def first_commodities(instance: Instance, most_groups: int) -> list[Commodity]:
    """List the commodities of the intact network. The largest groups are numbered from 0."""
    rules = RouteRules.of(instance)
    group = _groups(instance, most_groups)
    commodities = []
    for terminal in instance.requirement.nonzero()[0].tolist():
        own = Commodity(terminal, int(instance.requirement[terminal]), is_own=True)
        own_group = int(group[terminal])
        if own_group == NONE:
            commodities.append(own)
            continue
        has_limits = np.isfinite(rules.max_length[group == own_group]).any()
        has_capacities = np.isfinite(rules.host_capacity[hosts_of(instance, terminal)]).any()
        if has_limits and has_capacities:
            commodities += [own, Commodity(terminal, group=own_group)]
        else:
            commodities.append(own._replace(group=own_group))
    return commodities


def _groups(instance: Instance, most_groups: int) -> Ints:
    """Return the group of each terminal, or NONE."""
    is_single = instance.requirement == 1
    sink_set = policy_of(instance).sink_sets(instance.terminals)
    size = np.bincount(sink_set[is_single], minlength=len(sink_set))
    largest = (-size).argsort(kind="stable")[:most_groups]
    largest = largest[size[largest] > 1]
    number = np.full(len(size), NONE)
    number[largest] = np.arange(len(largest))
    return np.where(is_single, number[sink_set], NONE)
