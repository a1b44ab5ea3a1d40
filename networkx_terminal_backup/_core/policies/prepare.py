"""Bring an instance with a policy into the form that the stages rely on."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.control import Control
from ..bounds.prepare import TOO_EXPENSIVE, reduce_in_unit
from ..bounds.scale import Scale
from ..flows.single import Demands, dominance_order, survey
from ..instance import Instance, Reduction, Sets
from .heuristics.networks import route_in_turn


def attainable(instance: Instance) -> tuple[Instance, Sets]:
    """With only the requirements that can be met, and the failures that can be survived.

    Also returns, for each terminal, the failures that cannot.
    """
    paths, exposed = survey(reduce_in_unit(instance)[0].instance, instance.requirement)
    policy = instance.policy
    assert policy is not None
    failure = np.append(policy.excused.owner, exposed.item)
    terminal = np.append(policy.excused.item, exposed.owner)
    policy = replace(policy, excused=Sets.of(failure, terminal, policy.failures.size))
    return replace(instance, requirement=paths.astype(np.int64), policy=policy), exposed


def first_network(instance: Instance) -> tuple[Reduction, Scale, Floats]:
    """Route each terminal in turn in the reduced graph, and scale the costs to that network.

    An edge that is too dear for any optimum gets a lower cost that is still too dear. It stays in
    the graph, which is then reduced just as the checker reduces it.
    """
    reduction, unit = reduce_in_unit(instance)
    reduced, order = reduction.instance, dominance_order(instance.requirement)
    demands = Demands.of(reduced, reduced.requirement, Control(), order)
    copies = route_in_turn(demands, order, np.zeros(reduced.edge_count))
    subgraph = float(reduced.cost[copies > 0].sum())
    cost = np.minimum(reduction.original.cost, TOO_EXPENSIVE * subgraph)
    lowered = reduction.at_cost(cost)
    return reduction, Scale.of(lowered, unit, subgraph), copies
