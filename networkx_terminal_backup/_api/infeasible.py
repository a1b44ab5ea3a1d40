"""Why a graph cannot meet a request."""

from __future__ import annotations

from typing import Any

import numpy as np

from networkx_terminal_backup import _core
from networkx_terminal_backup._core import Ints
from networkx_terminal_backup._input.gate import Request
from networkx_terminal_backup._input.hosts import explain_root
from networkx_terminal_backup._input.labels import explain_twins
from networkx_terminal_backup._messages import SHOWN, count, listing, show


def explain_shortfall(request: Request, reachable: Ints) -> str:
    source, instance = request.source, request.instance
    short = request.order[(reachable < instance.requirement)[request.order]].tolist()
    names = [source.describe_node(int(instance.terminals[i])) for i in short[:SHOWN]]
    cases = [
        f"{name} can get {reachable[i]} of {count(int(instance.requirement[i]), 'path')}"
        for name, i in zip(names, short, strict=False)
    ]
    first, paths = short[0], int(reachable[short[0]])
    cause = _explain_policy(request, first, names[0], paths) or _explain_cut(
        request, first, names[0], paths
    )
    # The twin of a site that has its paths may be where another's should end.
    sites = np.append(instance.terminals[short], np.flatnonzero(instance.is_site))
    return (
        f"The requirement of {count(len(short), 'terminal')} cannot be met: "
        f"{listing(cases, len(short))}. {cause} {explain_twins(source, sites)}".strip()
    )


def explain_exposure(request: Request, exposed: dict[Any, list[Any]]) -> str:
    source = request.source
    cases = [
        f"{source.describe_node(*source.find_nodes([terminal]))} is cut off from its hosts by the "
        f"failure {listing([show(failures[0])], len(failures))}"
        for terminal, failures in list(exposed.items())[:SHOWN]
    ]
    return (
        f"No network lets {count(len(exposed), 'terminal')} survive every failure: "
        f"{listing(cases, len(exposed))}."
    )


def _explain_policy(request: Request, position: int, name: str, paths: int) -> str:
    """The cause if no further edges would help, or else ""."""
    instance, policy = request.instance, request.instance.policy
    if policy is None or request.policy is None:
        return ""
    node, regions = int(instance.terminals[position]), request.policy["regions"]
    hosts = policy.hosts.at(policy.host_set[position])
    places = len(np.setdiff1d(policy.region[hosts], policy.region[node]))
    if not places:
        reason = "its hosts are none, or only itself"
        if (hosts != node).any():
            own = regions[request.source.node_labels([node])[0]]
            reason = f"all of its hosts are in its own region, {show(own)}"
        root = explain_root(request.source, instance, position)
        return f"No host is allowed for {name}: {reason}. {root}".strip()
    if not policy.distinct or places > paths:
        return ""
    if regions is None:
        return f"Too few hosts: {name} needs a different one for each route, and has {places:,}."
    return (
        f"Too few regions: {name} needs a different one for each route, and has hosts in "
        f"{places:,} besides its own."
    )


def _explain_cut(request: Request, position: int, name: str, paths: int) -> str:
    source, instance = request.source, request.instance
    edges, nodes = _core.bottleneck(_core.Demands.of(instance, instance.requirement), position)
    parts = [
        f"the {kind}{'s' if len(items) > 1 else ''} "
        + listing([describe(item) for item in items[:SHOWN]], len(items))
        for kind, items, describe in (
            ("edge", edges, source.describe_edge),
            ("node", nodes, source.describe_node),
        )
        if items
    ]
    if parts:
        return f"The bottleneck of {name} is {' and '.join(parts)}."
    if request.policy is None and len(instance.terminals) == 1:
        return "Backup paths end at other terminals, and there is none."
    end = "another terminal" if request.policy is None else "a host that it may use"
    if request.policy is not None and paths:
        place = "host" if request.policy["regions"] is None else "other region"
        return f"The edges that can be bought join {name} to only {count(paths, place)}."
    return f"No path of edges that can be bought joins {name} to {end}."
