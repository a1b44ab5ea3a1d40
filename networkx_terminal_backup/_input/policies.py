"""The four keywords of a backup policy, as arrays for the core and in labels for the result."""

from __future__ import annotations

from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from networkx_terminal_backup._core import NONE, Bools, Instance, Policy, Sets
from networkx_terminal_backup._core.base.arrays import members
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._input.failures import Failure, read_failures
from networkx_terminal_backup._input.hosts import read_hosts, read_regions
from networkx_terminal_backup._input.options import read_distinct


class Rules(NamedTuple):
    """The keywords as they were passed."""

    hosts: Any = None
    regions: Any = None
    distinct: Any = False
    failures: Any = None


NO_RULES = Rules()


def read_policy(
    source: Source, rules: Rules, instance: Instance, *, counts_all: bool
) -> tuple[Policy, dict[str, Any]] | tuple[None, None]:
    """The policy, and the same as a snapshot keeps it, unless it forbids nothing.

    With ``counts_all``, each terminal asks for all the routes that it can get.
    """
    distinct = read_distinct(rules.distinct)
    if not distinct and rules.hosts is None and rules.regions is None and rules.failures is None:
        return None, None
    terminals = instance.terminals
    hosts, host_set = read_hosts(source, rules.hosts, terminals)
    regions, region = None, np.arange(source.node_count)
    if rules.regions is not None:
        regions = read_regions(source, rules.regions, terminals, hosts)
        number = {label: i for i, label in enumerate(dict.fromkeys(regions.values()))}
        region = np.zeros_like(region)
        region[list(regions)] = [number[label] for label in regions.values()]
    failures = read_failures(source, rules.failures)
    dead = _sets([failure.nodes for failure in failures])
    policy = Policy(
        hosts=_sets(hosts),
        host_set=host_set,
        region=region,
        # A single route has no other to differ from.
        distinct=distinct and (counts_all or bool((instance.requirement > 1).any())),
        failures=_lost_edges(instance, failures, dead),
        excused=dead.renamed(instance.terminal_index),
    )
    needy = (instance.requirement > 0) | counts_all
    if not (policy.distinct or _moves_ends(instance, policy, needy) or _has_risks(policy, needy)):
        return None, None
    nodes = source.node_labels
    return policy, {
        "hosts": list(map(nodes, hosts)),
        "host_set": dict(zip(nodes(terminals.tolist()), host_set.tolist(), strict=True)),
        "regions": regions and dict(zip(nodes(list(regions)), regions.values(), strict=True)),
        "distinct": policy.distinct,
        "failures": [(f.name, nodes(f.nodes), source.edge_labels(f.edges)) for f in failures],
    }


def _sets(lists: list[list[int]]) -> Sets:
    owner = np.arange(len(lists)).repeat(list(map(len, lists)))
    return Sets.of(owner, np.fromiter(chain.from_iterable(lists), np.int64), len(lists))


def _lost_edges(instance: Instance, failures: list[Failure], dead: Sets) -> Sets:
    """Each failure's own edges and those of its nodes, from one pass over the graph."""
    own = _sets([failure.edges for failure in failures])
    if not len(dead.item):
        return own
    ends = np.concatenate([instance.tail, instance.head])
    arcs = np.flatnonzero(np.isin(ends, dead.item))
    incident = Sets.of(ends[arcs], arcs % max(instance.edge_count, 1), instance.node_count)
    positions, degrees = members(incident.start, dead.item)
    owner = np.append(own.owner, dead.owner.repeat(degrees))
    return Sets.of(owner, np.append(own.item, incident.item[positions]), own.size)


def _moves_ends(instance: Instance, policy: Policy, needy: Bools) -> bool:
    """Whether the hosts of a terminal that needs routes are not just the other terminals."""
    hosts, width = policy.hosts, instance.node_count
    keys = hosts.owner * width + policy.region[hosts.item]
    first = policy.host_set[needy] * width
    own = first + policy.region[instance.terminals[needy]]

    def allowed(chosen: Bools) -> Any:
        """How many of the chosen hosts are in each terminal's set, less those in its region."""
        below = np.sort(keys[chosen]).searchsorted
        return below(first + width) - below(first) - (below(own + 1) - below(own))

    is_terminal = instance.terminal_index[hosts.item] != NONE
    return bool(allowed(~is_terminal).any() or (allowed(is_terminal) < len(needy) - 1).any())


def _has_risks(policy: Policy, needy: Bools) -> bool:
    """Whether a failure takes an edge and spares a terminal that needs routes."""
    excused = policy.excused
    dead = np.bincount(excused.owner[needy[excused.item]], minlength=excused.size)
    return bool(((np.diff(policy.failures.start) > 0) & (dead < needy.sum())).any())
