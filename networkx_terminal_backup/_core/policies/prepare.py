"""Bring an instance with a policy into the form that the stages rely on."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.control import Control
from ..bounds.prepare import TOO_EXPENSIVE, reduce_in_unit
from ..bounds.scale import Scale
from ..flows.repair import route_in_turn
from ..flows.single import survey
from ..instance import Instance, Reduction, Sets
from .heuristics import HeuristicParameters, construct
from .heuristics.starts import has_long_routes, with_one_root

# Routes that may each search the whole graph take too long beyond this many terminals times edges.
MOST_PAIRS = 5_000_000
# The network through all sites then includes the hosts, up to this many sites for each terminal.
SITES_PER_TERMINAL = 6.0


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
    copies = _any_network(reduced, control.unhurried(), parameters)
    one_copy_each = float(reduced.cost[copies > 0].sum())
    cost = np.minimum(reduction.original.cost, TOO_EXPENSIVE * one_copy_each)
    return reduction, Scale.of(reduction.at_cost(cost), unit, one_copy_each), copies


def _any_network(instance: Instance, control: Control, parameters: HeuristicParameters) -> Floats:
    """Choose the way to a feasible network that is least likely to take quadratic time."""
    assert instance.policy is not None
    start = np.zeros(instance.edge_count)
    if has_long_routes(instance) and len(instance.terminals) * instance.edge_count > MOST_PAIRS:
        # Within one network through all the sites, a long route has little to search.
        start = route_in_turn(with_one_root(instance, SITES_PER_TERMINAL), start, control)
    elif instance.policy.failures.size:
        # The heuristics know that two disjoint routes spare a detour for each failure.
        solution = construct(instance, control, parameters=parameters)
        if solution is not None:
            return solution.copies
    return route_in_turn(instance, start, control)
