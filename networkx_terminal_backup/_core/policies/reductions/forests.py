"""Policies whose minimal networks are forests, and the other roots that those can have.

If each terminal needs one route to the same hosts and nothing fails, a minimal network is a forest
with one host in each tree. With the hosts merged into one node it is a Steiner tree, and any
terminal can serve as the root of that. Dual ascent gives other reduced costs from each root, so
each root eliminates other edges (Polzin and Vahdati Daneshmand, 2001).
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...base.arrays import Ints
from ...flows.single import needs_only_connection
from ...instance import Policy, Sets
from ..formulation import Formulation


def asks_for_forest(formulation: Formulation) -> bool:
    """Tell whether several terminals need one route each to the same hosts, and nothing else."""
    instance = formulation.instance
    if not needs_only_connection(instance, instance.requirement):
        return False
    sink_set = formulation.policy.sink_sets(instance.terminals)[instance.requirement > 0]
    return len(sink_set) > 1 and bool((sink_set == sink_set[0]).all())


def forest_roots(formulation: Formulation) -> Ints:
    """Return the hosts that the terminals of a forest have in common."""
    instance = formulation.instance
    policy = formulation.policy
    terminal = instance.requirement.argmax()
    hosts = policy.hosts.at(policy.host_set[terminal])
    roots: Ints = hosts[policy.region[hosts] != policy.region[instance.terminals[terminal]]]
    return roots


def rerooted(formulation: Formulation, choice: int) -> Formulation:
    """Exchange the roles of a forest's hosts and one terminal, which any number can choose.

    The edges keep their numbers, and the same networks are feasible. An edge between two hosts
    becomes a loop, so the result must be reduced before it is solved.
    """
    instance = formulation.instance
    hosts = forest_roots(formulation)
    merged = np.arange(instance.node_count)
    merged[hosts] = hosts[0]
    terminals = instance.terminals[instance.requirement > 0]
    position = choice % len(terminals)
    root = terminals[[position]]
    terminals[position] = hosts[0]
    no_sets = Sets.of(root[:0], root[:0], 0)
    policy = Policy(
        hosts=Sets.of(np.zeros(1, np.int64), root, 1),
        host_set=np.zeros(len(terminals), np.int64),
        region=np.arange(instance.node_count),
        distinct=False,
        failures=no_sets,
        excused=no_sets,
    )
    instance = replace(
        instance,
        tail=merged[instance.tail],
        head=merged[instance.head],
        terminals=terminals,
        requirement=np.ones(len(terminals), np.int64),
        policy=policy,
    )
    return Formulation(instance, formulation.scale)
