"""The keywords ``hosts`` and ``regions``, which say where routes may end."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import repeat
from typing import Any

import networkx as nx
import numpy as np
from networkx.classes.reportviews import NodeView

from networkx_terminal_backup._core import Instance, Ints
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._graphs.cells import empty_cells
from networkx_terminal_backup._input.columns import is_keyed, read_column
from networkx_terminal_backup._input.containers import Iterators, is_series
from networkx_terminal_backup._input.groups import REGION, is_label, warn_of_labels
from networkx_terminal_backup._input.labels import warn_of_namesakes
from networkx_terminal_backup._input.nodes import find_listed
from networkx_terminal_backup._input.values import is_boolean, is_whole, refuse
from networkx_terminal_backup._messages import SHOWN, count, show, warn


def read_hosts(source: Source, hosts: Any, terminals: Ints) -> tuple[list[list[int]], Ints]:
    """Return the different sets of hosts, and the position of each terminal's set among them."""
    sites = terminals.tolist()
    if hosts is None:
        return [sites], np.zeros(len(sites), np.int64)
    iterators = Iterators()
    labels: list[Any] = []
    # Each different set of hosts, as a sorted tuple, maps to its position.
    positions: dict[tuple[int, ...], int] = {}

    def read(container: Any, argument: str) -> tuple[int, ...]:
        listed, nodes = find_listed(source, iterators.repeatable(container), argument, "Host")
        labels.extend(listed)
        return tuple(sorted(set(nodes)))

    # G.nodes is a mapping too, but to attributes.
    if isinstance(hosts, Mapping) and not isinstance(hosts, NodeView):
        given = _by_terminal(source, hosts, set(sites))
        labels.extend(hosts)
        # A container that many terminals share is read once. No container is None.
        by_identity: dict[int | None, int] = {}
        host_set = []
        for site in sites:
            identity = id(given[site][0]) if site in given else None
            if identity not in by_identity:
                own = read(*given[site]) if site in given else tuple(sites)
                by_identity[identity] = positions.setdefault(own, len(positions))
            host_set.append(by_identity[identity])
    else:
        positions[read(hosts, "hosts")] = 0
        host_set = [0] * len(sites)
        _warn_of_index(source, hosts, set(sites))
    iterators.warn_if_used_up("hosts")
    warn_of_namesakes(source, "hosts", labels, repeat(None))
    return list(map(list, positions)), np.array(host_set, np.int64)


def _by_terminal(
    source: Source, hosts: Mapping[Any, Any], terminals: set[int]
) -> dict[int, tuple[Any, str]]:
    """Return each terminal's container of hosts, and the code that leads to it."""
    given: dict[int, tuple[Any, str]] = {}
    nodes = source.find_nodes(list(hosts), "In hosts, the key")
    for node, (label, container) in zip(nodes, hosts.items(), strict=True):
        argument = f"hosts[{show(label)}]"
        if is_whole(container):
            refuse(
                argument,
                container,
                f"it must be an iterable of nodes. For one host pass [{container}], and if the "
                "keys are the hosts, list(hosts)",
            )
        if node not in terminals or node in given:
            raise nx.NetworkXError(
                f"hosts maps each terminal to its hosts, but the key {source.describe_node(node)} "
                f"is {'given twice' if node in given else 'not a terminal'}."
            )
        given[node] = container, argument
    return given


def _warn_of_index(source: Source, hosts: Any, terminals: set[int]) -> None:
    """Warn if ``hosts`` is a Series that seems to give each terminal its own host."""
    if not is_series(hosts):
        return
    index = list(hosts.index)
    has_row_numbers = hosts.index.name is None and all(map(is_whole, index))
    if has_row_numbers or index == list(hosts):
        return
    if all(source.find_node(label) in terminals for label in index):
        warn(
            "hosts is a Series, whose values are read as hosts for all terminals. If each is for "
            "the terminal in its row, pass hosts.groupby(level=0).agg(list).to_dict(); otherwise "
            "pass hosts.tolist()."
        )


def explain_root(source: Source, instance: Instance, position: int) -> str:
    """Return the call that was meant if a terminal is the only host of all terminals, or ""."""
    policy = instance.policy
    root = int(instance.terminals[position])
    if policy is None or policy.hosts.item.tolist() != [root] or len(instance.terminals) == 1:
        return ""

    def code(node: int) -> str:
        name = source.node_names([node])[0]
        return repr(name if source.find_node(name) == node else node)

    others = [node for node in instance.terminals[: SHOWN + 2].tolist() if node != root]
    shown = [*map(code, others[:SHOWN]), *["..." for _ in others[SHOWN : SHOWN + 1]]]
    return (
        "If it is the root that all others must reach, leave it out of the terminals: "
        f"terminal_backup(G, [{', '.join(shown)}], hosts=[{code(root)}])."
    )


def read_regions(source: Source, regions: Any, terminals: Ints, hosts: list[int]) -> dict[int, Any]:
    """Return the label of the region of each terminal and host, in the graph's order."""
    if is_boolean(regions) or not (is_keyed(regions) or isinstance(regions, str | int)):
        refuse(
            "regions",
            regions,
            "it must be the name of a node attribute, or a mapping or a Series from nodes to "
            f"regions, such as dict(zip({source.all_nodes}, labels))",
        )
    sites = sorted({*terminals.tolist(), *hosts})
    values, doubt = read_column(source, "regions", regions, sites)

    if blanks := empty_cells(values):
        node, value = sites[blanks[0]], values[blanks[0]]
        others = f", like {count(len(blanks) - 1, 'other site')}" if len(blanks) > 1 else ""
        if value is not None and not doubt:
            doubt = f'Its cell is blank, {show(value)}; pandas reads the text "NA" as blank, too.'
        raise nx.NetworkXError(
            f"{'Terminal' if node in terminals else 'Host'} {source.describe_node(node)} has no "
            f"region{others}. Every terminal and host needs one. {doubt}".strip()
        )
    for node, value in zip(sites, values, strict=True):
        if not isinstance(value, str | int) and not is_label(value):
            refuse(f"The region of {source.describe_node(node)}", value, "it must be one label")
    warn_of_labels("regions", REGION, list(dict.fromkeys(values)))
    return dict(zip(sites, values, strict=True))
