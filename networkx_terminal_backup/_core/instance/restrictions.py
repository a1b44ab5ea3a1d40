"""Tests of whether a policy asks for more than a path from each terminal to any other."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.arrays import NONE, Bools, Ints
from .instance import Instance
from .policy import Policy


def without_route_rules(instance: Instance) -> Instance:
    """Return the relaxation of an instance that has no limits on lengths and no rules for hosts.

    Its policy is None if it would forbid nothing, so that the engine without policies applies.
    """
    policy = instance.policy
    if policy is None:
        return instance
    needy = instance.requirement > 0
    needs_distinct_hosts = policy.distinct and bool((instance.requirement > 1).any())
    if needs_distinct_hosts or _moves_ends(instance, policy, needy) or _has_risks(policy, needy):
        relaxed = replace(policy, max_length=None, host_capacity=None, host_cost=None)
        return replace(instance, policy=relaxed)
    return replace(instance, policy=None)


def _moves_ends(instance: Instance, policy: Policy, needy: Bools) -> bool:
    """Return whether the hosts of a terminal that needs routes differ from the other terminals."""
    hosts = policy.hosts
    # A key encodes a set of hosts and a region, so that each set is one range of keys.
    width = instance.node_count
    keys = hosts.owner * width + policy.region[hosts.item]
    first = policy.host_set[needy] * width
    own = first + policy.region[instance.terminals[needy]]

    def count_allowed(chosen: Bools) -> Ints:
        """Count the chosen hosts that are in each terminal's set and outside its region."""
        below = np.sort(keys[chosen]).searchsorted
        in_set = below(first + width) - below(first)
        in_region = below(own + 1) - below(own)
        return in_set - in_region

    is_terminal = instance.terminal_index[hosts.item] != NONE
    gains_a_host = count_allowed(~is_terminal).any()
    loses_a_terminal = (count_allowed(is_terminal) < len(needy) - 1).any()
    return bool(gains_a_host or loses_a_terminal)


def _has_risks(policy: Policy, needy: Bools) -> bool:
    """Return whether some failure takes an edge and must be survived by some terminal."""
    excused = policy.excused
    excused_count = np.bincount(excused.owner[needy[excused.item]], minlength=excused.size)
    takes_an_edge = np.diff(policy.failures.start) > 0
    return bool((takes_an_edge & (excused_count < needy.sum())).any())
