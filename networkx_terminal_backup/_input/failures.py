"""Groups of nodes and edges that fail together."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from itertools import chain, compress, count, repeat
from operator import is_not
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from networkx_terminal_backup._graphs.base import Owner, Source
from networkx_terminal_backup._graphs.cells import is_empty_cell
from networkx_terminal_backup._input.attribute_names import nearest, refuse_name
from networkx_terminal_backup._input.containers import Iterators, is_series, is_table
from networkx_terminal_backup._input.labels import warn_of_groups, warn_of_namesakes
from networkx_terminal_backup._input.links import (
    agree,
    edges_between,
    edges_named,
    explain_unknown,
    warn_of_named_ends,
)
from networkx_terminal_backup._input.nodes import find_listed
from networkx_terminal_backup._input.values import refuse
from networkx_terminal_backup._messages import plain, show, warn

_SHAPE = (
    "a failure is a pair (nodes, edges) of iterables, such as ([node], []) or ([], [(u, v)]), and "
    "failures is a list or a dict of such pairs"
)
_SEPARATORS = re.compile(r"[,;|]")


class Failure(NamedTuple):
    """What the caller lists. The edges of its nodes fail too."""

    name: Any
    nodes: list[int]
    edges: list[int]


def read_failures(source: Source, failures: Any) -> list[Failure]:
    if failures is None:
        return []
    if isinstance(failures, str):
        return _from_attribute(source, failures)
    if not isinstance(failures, Iterable) or is_table(failures):
        refuse("failures", failures, f"{_SHAPE}, or the name of an attribute")
    iterators = Iterators()
    failures = iterators.repeatable(failures)
    is_named = isinstance(failures, Mapping) or is_series(failures)
    pairs = failures.items() if is_named else enumerate(failures)
    found, labels, listed = [], [], list[tuple[Failure, Any]]()
    for name, pair in pairs:
        argument = f"failures[{show(name)}]"
        if not _is_pair(pair):
            refuse(argument, pair, _SHAPE)
        nodes, edges = map(iterators.repeatable, pair)
        given, numbers = find_listed(source, nodes, f"{argument}[0]", f"In {argument}, the node")
        found.append(Failure(name, numbers, []))
        labels += given
        listed += zip(repeat(found[-1]), edges)
    iterators.warn_if_used_up("failures")
    warn_of_namesakes(source, "failures", labels, repeat(None))
    _add_edges(source, listed)
    return found


def _is_pair(pair: Any) -> bool:
    return (
        isinstance(pair, tuple | list)
        and len(pair) == 2
        and not isinstance(pair[1], str)
        # An igraph VertexSeq is iterated by index.
        and all(isinstance(part, Iterable) or hasattr(part, "select") for part in pair)
    )


def _add_edges(source: Source, listed: list[tuple[Failure, Any]]) -> None:
    """One pass over the graph serves all failures."""
    entries = [source.split_edge(edge) for _, edge in listed]
    links = [source.find_link(edge) for edge, _ in entries]
    between = edges_between(source, links) if links else []
    for (failure, _), (edge, data), link, parallel in zip(
        listed, entries, links, between, strict=True
    ):
        edges = edges_named(link, parallel)
        if not edges:
            raise nx.NetworkXError(
                f"In failures[{show(failure.name)}], {show(edge)} is not an edge of G. "
                + explain_unknown(source, edge, link, parallel)
            )
        if data and len(edges) > 1:
            edges = [e for e in edges if agree(data, source.data("edge", e))] or edges
        failure.edges.extend(edges)
    warn_of_named_ends(source, "failures", [edge for edge, _ in entries])


def _from_attribute(source: Source, name: str) -> list[Failure]:
    columns: dict[Owner, list[Any]] = {
        "edge": source.edge_values(name),
        "node": source.node_values(name, list(range(source.node_count))),
    }
    if all(map(is_empty_cell, chain(*columns.values()))):
        of_nodes = source.node_attributes()
        closest = nearest(name, [*source.edge_attributes(), *of_nodes])
        refuse_name(source, "node" if closest in of_nodes else "edge", "failures", name)
    groups: dict[Any, Failure] = {}
    for owner, values in columns.items():
        describe = source.describe_edge if owner == "edge" else source.describe_node
        for item in compress(count(), map(is_not, values, repeat(None))):
            for label in _labels(values[item]):
                if isinstance(label, bool | np.bool_) or not isinstance(label, Hashable):
                    refuse(
                        f"The attribute {show(name)} of {owner} {describe(item)}",
                        values[item],
                        "it must be the label of a risk group, a list of labels, or None",
                    )
                if label not in groups:
                    groups[label] = Failure(label, [], [])
                (groups[label].edges if owner == "edge" else groups[label].nodes).append(item)
    warn_of_groups(f"failures={show(name)}", "risk group", list(groups))
    _warn_of_lists_as_text(name, [label for label in groups if isinstance(label, str)])
    return list(groups.values())


def _labels(value: Any) -> list[Any]:
    if isinstance(value, set | frozenset):
        # The order of a set changes with PYTHONHASHSEED.
        value = sorted(value, key=repr)
    elif isinstance(value, np.ndarray):
        value = value.tolist()
    cells = value if isinstance(value, list | tuple) else [value]
    return [label for label in cells if not is_empty_cell(label)]


def _warn_of_lists_as_text(name: str, labels: list[str]) -> None:
    """Files keep no lists. Read as one label, such text would split a group in two."""
    parts = [{plain(p.strip("[](){} ")) for p in _SEPARATORS.split(label)} for label in labels]
    uses = Counter(chain.from_iterable(parts))
    for label, own in zip(labels, parts, strict=True):
        is_bracketed = label.startswith("[") and label.endswith("]")
        if is_bracketed or (len(own) > 1 and any(uses[part] > 1 for part in own)):
            warn(
                f"The attribute {show(name)} has the text {show(label)}, which is read as the "
                "label of one risk group. If it is a list of groups, split it into one."
            )
            return
