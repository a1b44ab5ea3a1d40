"""Simpler rules, whose networks are good starts for the local search.

Where few terminals share their hosts, each route is long and a move must repair many of them. One
network through all the terminals is then far quicker to improve, and mostly close to what the
policy needs, as a Steiner tree is to a Steiner forest.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...flows.single import connectivity
from ...instance import Instance, Policy, Sets, components


def with_one_root(instance: Instance) -> Instance:
    """Return the instance in which one terminal of each component is the host of all others.

    The root is a terminal of the largest requirement, and of those one of the largest degree.
    Failures and route rules are dropped, and requirements lowered to what can be met.
    """
    component = components(instance.tail, instance.head, instance.node_count)[instance.terminals]
    degree = np.diff(instance.adjacency.start)[instance.terminals]
    order = np.lexsort((-degree, -instance.requirement))
    roots = order[np.unique(component[order], return_index=True)[1]]
    nothing = Sets.of(roots[:0], roots[:0], 0)
    policy = Policy(
        hosts=Sets.of(np.zeros_like(roots), instance.terminals[roots], 1),
        host_set=np.zeros(len(instance.terminals), np.int64),
        region=np.arange(instance.node_count),
        distinct=False,
        failures=nothing,
        excused=nothing,
    )
    requirement = instance.requirement.copy()
    requirement[roots] = 0
    rooted = replace(instance, policy=policy, requirement=requirement, length=None)
    return replace(rooted, requirement=connectivity(rooted, requirement).astype(np.int64))
