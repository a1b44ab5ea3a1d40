"""The keyword ``failures``: groups of nodes and edges that fail together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import repeat
from typing import Any, NamedTuple

import networkx as nx

from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._graphs.vertices import is_id
from networkx_terminal_backup._input.containers import Iterators, is_series, is_table
from networkx_terminal_backup._input.groups import FAILURE, warn_of_labels
from networkx_terminal_backup._input.labels import warn_of_namesakes
from networkx_terminal_backup._input.links import (
    agree,
    edges_between,
    edges_named,
    explain_unknown,
    list_edges,
    warn_of_named_ends,
)
from networkx_terminal_backup._input.nodes import find_listed
from networkx_terminal_backup._input.risk_groups import read_risk_groups
from networkx_terminal_backup._input.values import refuse
from networkx_terminal_backup._messages import show, warn

_SHAPE = (
    "a failure is a pair (nodes, edges) of iterables, such as ([node], []) or ([], [(u, v)]), and "
    "failures is a list or a dict of such pairs"
)


class Failure(NamedTuple):
    """A failure's name and the members that the caller lists. The edges of its nodes fail too."""

    name: Any
    nodes: list[int]
    edges: list[int]


def read_failures(source: Source, failures: Any) -> list[Failure]:
    """Read the ``failures`` argument. The failures' names are distinct."""
    if failures is None:
        return []
    if isinstance(failures, str):
        groups = read_risk_groups(source, failures)
        return [Failure(label, *members) for label, members in groups.items()]
    if not isinstance(failures, Iterable) or is_table(failures):
        refuse("failures", failures, f"{_SHAPE}, or the name of an attribute")
    iterators = Iterators()
    failures = iterators.repeatable(failures)
    is_named = isinstance(failures, Mapping) or is_series(failures)
    pairs = list(failures.items() if is_named else enumerate(failures))
    found = _from_pairs(source, pairs, iterators)
    if is_named:
        _refuse_repeated_names(found)
        warn_of_labels("failures", FAILURE, [name for name, *members in found if any(members)])
    return found


def _refuse_repeated_names(failures: list[Failure]) -> None:
    """Raise an error if two failures share a name, by which results refer to them."""
    for name, uses in Counter(failure.name for failure in failures).items():
        if uses > 1:
            raise nx.NetworkXError(
                f"failures has the name {show(name)} {uses:,} times. If those rows fail together, "
                "merge them into one pair (nodes, edges); otherwise give each its own name, or "
                "pass a list."
            )


def _from_pairs(
    source: Source, pairs: list[tuple[Any, Any]], iterators: Iterators
) -> list[Failure]:
    """Read failures that each have a name and a pair (nodes, edges)."""
    failures = []
    node_labels = []
    listed_edges: list[tuple[Failure, Any]] = []
    for name, pair in pairs:
        argument = f"failures[{show(name)}]"
        if not _is_pair(pair):
            refuse(argument, pair, _SHAPE)
        nodes, edges = map(iterators.repeatable, pair)
        failure = Failure(name, [], [])
        failures.append(failure)
        # Most failures have only nodes or only edges, and there may be very many.
        if type(nodes) is not list or nodes:
            role = f"In {argument}, the node"
            labels, numbers = find_listed(source, nodes, f"{argument}[0]", role)
            node_labels.extend(labels)
            failure.nodes.extend(numbers)
        if type(edges) is not list or edges:
            listed_edges.extend(zip(repeat(failure), list_edges(source, edges, f"{argument}[1]")))
    iterators.warn_if_used_up("failures")
    warn_of_namesakes(source, "failures", node_labels, repeat(None))
    _add_edges(source, listed_edges)
    _warn_of_ends_read_as_ids(source, pairs)
    return failures


def _is_pair(pair: Any) -> bool:
    """Return whether a failure has the form (nodes, edges)."""
    return (
        isinstance(pair, tuple | list)
        and len(pair) == 2
        and not isinstance(pair[1], str)
        # An igraph VertexSeq is iterated by index.
        and all(isinstance(part, Iterable) or hasattr(part, "select") for part in pair)
    )


def _add_edges(source: Source, listed: list[tuple[Failure, Any]]) -> None:
    """Add each listed edge to its failure. One pass over the graph serves all failures."""
    entries = [source.split_edge(edge) for _, edge in listed]
    links = [source.find_link(edge) for edge, _ in entries]
    between = edges_between(source, links) if links else []
    rows = zip(listed, entries, links, between, strict=True)
    for (failure, _), (edge, data), link, parallel in rows:
        edges = edges_named(link, parallel)
        if not edges:
            raise nx.NetworkXError(
                f"In failures[{show(failure.name)}], {show(edge)} is not an edge of G. "
                + explain_unknown(source, edge, link, parallel)
                + (f" Note that {_SHAPE}." if source.has_node(edge) else "")
            )
        if data and len(edges) > 1:
            edges = [e for e in edges if agree(data, source.data("edge", e))] or edges
        failure.edges.extend(edges)
    warn_of_named_ends(source, "failures", [edge for edge, _ in entries])


def _warn_of_ends_read_as_ids(source: Source, pairs: list[tuple[Any, Any]]) -> None:
    """Warn if the two edge ids of a failure on an igraph graph may be the ends of one edge."""
    suspects = [(name, parts) for name, pair in pairs if (parts := _possible_edges(pair))]
    if not suspects:
        return
    ends = [part for _, parts in suspects for part in parts]
    between = edges_between(source, list(map(source.find_link, ends)))
    real = {part for part, parallel in zip(ends, between, strict=True) if parallel}
    for name, parts in suspects:
        if real.issuperset(parts):
            warn(
                f"failures[{show(name)}] is read as a pair (nodes, edges), so {show(parts[-1])} is "
                f"two edge ids. If it is the ends of an edge, pass ([], {show(parts)}); otherwise "
                "pass a tuple of two lists."
            )
            return


def _possible_edges(pair: Any) -> list[tuple[int, ...]]:
    """Return the parts of a failure that are written as people write the ends of an edge."""
    nodes, edges = pair
    is_usual = isinstance(pair, tuple) and isinstance(edges, list)
    if is_usual or not _is_two_ids(edges):
        return []
    if _is_two_ids(nodes):
        return [tuple(nodes), tuple(edges)]
    return [edges] if isinstance(edges, tuple) else []


def _is_two_ids(part: Any) -> bool:
    """Return whether a part of a failure is a tuple or a list of two integers."""
    return isinstance(part, tuple | list) and len(part) == 2 and all(map(is_id, part))
