"""Bring an instance with a policy into the form that the stages rely on."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.control import Control
from ..bounds.prepare import TOO_EXPENSIVE, reduce_in_unit
from ..bounds.scale import Scale
from ..flows.repair import design
from ..flows.single import Demands, dominance_order, needs_only_connection, reaches_a_host, survey
from ..instance import Instance, Reduction, Sets
from .heuristics import HeuristicParameters, construct

# A route may search this many times its share of the graph before the fewest hops will do. The
# first terminals have no earlier ones to stop at, and their hosts may be far.
PATIENCE = 30
# This many terminals are routed at a time, which bounds the memory that their routes take.
BATCH = 128


def attainable(instance: Instance) -> tuple[Instance, Sets]:
    """Lower the requirements to what can be met, and excuse the failures that cannot be survived.

    Returns that instance, and for each terminal the failures that were excused.
    """
    paths, exposed = survey(reduce_in_unit(instance)[0].instance, instance.requirement)
    policy = instance.policy
    assert policy is not None
    failure = np.append(policy.excused.owner, exposed.item)
    terminal = np.append(policy.excused.item, exposed.owner)
    policy = replace(policy, excused=Sets.of(failure, terminal, policy.failures.size))
    return replace(instance, requirement=paths.astype(np.int64), policy=policy), exposed


def first_network(
    instance: Instance, control: Control, parameters: HeuristicParameters
) -> tuple[Reduction, Scale, Floats]:
    """Find a network in the reduced graph whatever the deadline, and scale the costs to it.

    An edge that is too expensive for any optimum gets a lower cost that is still too expensive. It
    stays in the graph, which is then reduced just as the checker reduces it.
    """
    reduction, unit = reduce_in_unit(instance)
    reduced = reduction.instance
    solution = None
    # One detour for each failure can take quadratic time, which the heuristics know to avoid.
    if reduced.policy is not None and reduced.policy.failures.size:
        solution = construct(reduced, control.unhurried(), parameters=parameters)
    copies = route_in_turn(reduced, control.unhurried()) if solution is None else solution.copies
    one_copy_each = float(reduced.cost[copies > 0].sum())
    cost = np.minimum(reduction.original.cost, TOO_EXPENSIVE * one_copy_each)
    return reduction, Scale.of(reduction.at_cost(cost), unit, one_copy_each), copies


def route_in_turn(instance: Instance, control: Control) -> Floats:
    """Buy each terminal in turn what it lacks. Each path takes O(m log m), at worst.

    Unlike the heuristics, this keeps no routes beyond one batch of terminals, and never gives up.
    """
    needs = instance.requirement
    waiting = dominance_order(needs)
    demands = Demands.of(instance, needs, control, waiting)
    network = design(demands, np.zeros(instance.edge_count), PATIENCE * demands.effort())
    while len(waiting):
        network.complete(waiting[:BATCH])
        waiting = waiting[BATCH:]
        if needs_only_connection(instance, needs):
            is_served = reaches_a_host(instance.with_capacity(network.network()))
            waiting = waiting[~is_served[waiting]]
    return network.network()
