"""Where routes may end: hosts and their regions."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from itertools import chain, repeat
from typing import Any

import networkx as nx
import numpy as np
from networkx.classes.reportviews import NodeDataView, NodeView

from networkx_terminal_backup._core import Ints
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._graphs.cells import empty_cells
from networkx_terminal_backup._input.attribute_names import refuse_name, whereabouts
from networkx_terminal_backup._input.containers import Iterators, is_series
from networkx_terminal_backup._input.labels import find_twins, warn_of_groups, warn_of_namesakes
from networkx_terminal_backup._input.nodes import find_listed
from networkx_terminal_backup._input.values import is_whole, refuse
from networkx_terminal_backup._messages import count, show, warn


def read_hosts(source: Source, hosts: Any, terminals: Ints) -> tuple[list[list[int]], Ints]:
    """The different sets of hosts, and which of them each terminal has."""
    position = {node: i for i, node in enumerate(terminals.tolist())}
    if hosts is None:
        return [list(position)], np.zeros(len(position), np.int64)
    iterators, labels = Iterators(), list[Any]()

    def read(container: Any, argument: str) -> tuple[int, ...]:
        listed, nodes = find_listed(source, iterators.repeatable(container), argument, "Host")
        labels.extend(listed)
        return tuple(sorted(set(nodes)))

    # G.nodes is a mapping too, but to attributes.
    if isinstance(hosts, Mapping) and not isinstance(hosts, NodeView):
        given = _by_terminal(source, hosts, position)
        # A container that many terminals share is read once.
        shared = {id(container): (container, name) for container, name in given.values()}
        sets = {identity: read(*entry) for identity, entry in shared.items()}
        chosen = [id(given[node][0]) if node in given else 0 for node in position]
        labels.extend(hosts)
    else:
        sets, chosen = {1: read(hosts, "hosts")}, [1] * len(position)
        _warn_of_index(source, hosts, position)
    iterators.warn_if_used_up("hosts")
    warn_of_namesakes(source, "hosts", labels, repeat(None))

    sets[0] = tuple(position)
    number: dict[tuple[int, ...], int] = {}
    index = {key: number.setdefault(sets[key], len(number)) for key in dict.fromkeys(chosen)}
    return list(map(list, number)), np.array([index[key] for key in chosen], np.int64)


def _by_terminal(
    source: Source, hosts: Mapping[Any, Any], position: dict[int, int]
) -> dict[int, tuple[Any, str]]:
    """Each terminal's container of hosts, and the code that leads to it."""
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
        if node not in position or node in given:
            raise nx.NetworkXError(
                f"hosts maps each terminal to its hosts, but the key {source.describe_node(node)} "
                f"is {'given twice' if node in given else 'not a terminal'}."
            )
        given[node] = container, argument
    return given


def _warn_of_index(source: Source, hosts: Any, position: dict[int, int]) -> None:
    if not is_series(hosts) or (index := list(hosts.index)) == list(hosts):
        return
    has_row_numbers = hosts.index.name is None and all(map(is_whole, index))
    if not has_row_numbers and all(source.find_node(label) in position for label in index):
        warn(
            "hosts is a Series, whose values are read as hosts for all terminals. If each is for "
            "the terminal in its row, pass hosts.groupby(level=0).agg(list).to_dict(); otherwise "
            "pass hosts.tolist()."
        )


def read_regions(
    source: Source, regions: Any, terminals: Ints, hosts: list[list[int]]
) -> dict[int, Any]:
    """The region's label for each terminal and host, in the graph's order."""
    sites = sorted({*terminals.tolist(), *chain.from_iterable(hosts)})
    if isinstance(regions, NodeDataView):
        regions = dict(regions)
    if isinstance(regions, Mapping) or is_series(regions):
        values = _look_up(source, regions, sites)
    elif isinstance(regions, str | int) and not isinstance(regions, bool):
        values = source.node_values(regions, sites)
        if all(value is None for value in values) and regions not in source.node_attributes():
            refuse_name(source, "node", "regions", regions)
    else:
        refuse(
            "regions",
            regions,
            "it must be the name of a node attribute, or a mapping or a Series from nodes to "
            f"regions, such as dict(zip({source.all_nodes}, labels))",
        )

    if blanks := empty_cells(values):
        node, value = sites[blanks[0]], values[blanks[0]]
        others = f", like {count(len(blanks) - 1, 'other site')}" if len(blanks) > 1 else ""
        raise nx.NetworkXError(
            f"{'Terminal' if node in terminals else 'Host'} {source.describe_node(node)} has no "
            f"region{others}. Every terminal and host needs one. "
            f"{_explain_blank(source, regions, node, value)}".strip()
        )
    for node, value in zip(sites, values, strict=True):
        if not isinstance(value, Hashable):
            refuse(f"The region of {source.describe_node(node)}", value, "it must be one label")
    warn_of_groups("regions", "region", list(dict.fromkeys(values)))
    return dict(zip(sites, values, strict=True))


def _look_up(source: Source, regions: Any, sites: list[int]) -> list[Any]:
    """The table may hold more than the sites, and more than the graph."""
    found: dict[int | None, Any] = {}
    wanted = set(sites)
    for label, value in regions.items():
        node = source.find_node(label)
        if node in wanted:
            first = found.setdefault(node, value)
            if first is not value and repr(first) != repr(value):
                raise nx.NetworkXError(
                    f"regions has {show(label)} twice, in {show(first)} and in {show(value)}."
                )
    labels = [label for label, _ in regions.items()]
    warn_of_namesakes(source, "regions", labels, (repr(value) for _, value in regions.items()))
    return list(map(found.get, sites))


def _explain_blank(source: Source, regions: Any, node: int, value: Any) -> str:
    if value is not None:
        return f'Its cell is blank, {show(value)}; pandas reads the text "NA" as blank, too.'
    if isinstance(regions, str | int):
        return whereabouts(source, "node", "regions", regions, np.array([node]))
    labels = [*source.node_names([node]), *(label for label, _ in regions.items())]
    for _, twin in find_twins(labels, [0]):
        return f"regions has the key {labels[twin]!a}, which is not the same as {labels[0]!a}."
    if len(labels) > 1 and not any(map(source.has_node, labels[1:])):
        return f"The keys of regions must be nodes, but they look like {show(labels[1])}."
    return ""
