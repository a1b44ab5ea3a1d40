"""A caller's own network, in any of the forms that `is_terminal_backup` takes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from networkx.classes.reportviews import OutEdgeView

from networkx_terminal_backup._core import Floats, Instance
from networkx_terminal_backup._graphs import is_graph, is_igraph
from networkx_terminal_backup._graphs.base import Link, Source
from networkx_terminal_backup._input.blanks import warn_of_blank_ends
from networkx_terminal_backup._input.links import (
    SEQUENCES,
    agree,
    edges_between,
    edges_named,
    explain_unknown,
    list_edges,
    warn_of_named_ends,
)
from networkx_terminal_backup._input.values import (
    read_counts,
    refuse,
    refuse_any,
)
from networkx_terminal_backup._messages import count, show, warn


class _Entry(NamedTuple):
    """An edge as the caller wrote it, its copies, and the attributes that came with it."""

    edge: Any
    copies: Any
    data: Mapping[Any, Any]


class Design(NamedTuple):
    """A caller's network, read as far as it can be.

    ``copies`` has one entry for each edge of the graph, and may exceed its capacity. ``unknown``
    has the edges that the graph lacks, as the caller wrote them, and ``advice`` the likely cause
    for the first. ``choices`` has the parallel edges that an entry may stand for, if it names no
    single one. ``size`` is the number of entries.
    """

    copies: Floats
    unknown: list[Any]
    advice: str
    choices: list[list[int]]
    size: int


def read_design(source: Source, solution: Any, instance: Instance) -> Floats | None:
    """Return the copies of each edge, or None if one is not in the graph or is over capacity."""
    design = inspect_design(source, solution, instance)
    if design.unknown:
        warn(
            f"The answer is False because G lacks {len(design.unknown):,} of the solution's "
            f"{count(design.size, 'edge')}, such as {show(design.unknown[0])}. {design.advice}"
        )
        return None
    return design.copies if (design.copies <= instance.capacity).all() else None


def inspect_design(source: Source, solution: Any, instance: Instance) -> Design:
    """Match a network with the graph's edges, and keep what is wrong with it."""
    capacity = instance.capacity
    entries = _entries(source, solution)
    amounts = _amounts(entries)
    links = [source.find_link(entry.edge) for entry in entries]
    between = edges_between(source, links)
    if not is_graph(solution):
        warn_of_named_ends(source, "the solution", [entry.edge for entry in entries])
    choices = [
        _choices(source, link, parallel, entry, capacity) if link else []
        for link, parallel, entry in zip(links, between, entries, strict=True)
    ]
    if instance.length is not None:
        # Of parallel edges, the shortest fits every limit that another does.
        choices = [sorted(edges, key=instance.length.__getitem__) for edges in choices]
    copies = _place_copies(choices, amounts, capacity)

    unknown = [i for i, edges in enumerate(choices) if not edges]
    advice = ""
    if unknown:
        first = unknown[0]
        advice = explain_unknown(source, entries[first].edge, links[first], between[first])
        if not links[first]:
            advice += " To give copies, pass a dict from edge to copies."
    else:
        _warn_of_both_directions(entries, amounts)
        warn_of_blank_ends(source, np.flatnonzero(copies))
    several = [edges for edges in choices if len(edges) > 1]
    return Design(copies, [entries[i].edge for i in unknown], advice, several, len(entries))


def _place_copies(choices: list[list[int]], amounts: list[float], capacity: Floats) -> Floats:
    """Put each amount on its choice of edges. What fits on none of them goes to the first."""
    copies = np.zeros(len(capacity))
    # Copies with a choice of edges go wherever the others have left room.
    for edges, amount in sorted(zip(choices, amounts, strict=True), key=lambda pair: len(pair[0])):
        for edge in edges:
            placed = min(amount, max(capacity[edge] - copies[edge], 0))
            copies[edge] += placed
            amount -= placed
        if edges:
            copies[edges[0]] += amount
    return copies


def _entries(source: Source, solution: Any) -> list[_Entry]:
    """Return the entries of a network that is given as a graph, a mapping or some edges."""
    if is_graph(solution):
        return _entries_of_graph(source, solution)
    # G.edges is a mapping too, but to attributes.
    if isinstance(solution, Mapping) and not isinstance(solution, OutEdgeView):
        return [_Entry(edge, copies, {}) for edge, copies in solution.items()]
    if isinstance(solution, str) or not (
        isinstance(solution, Iterable) or is_igraph(solution, "EdgeSeq")
    ):
        refuse(
            "solution",
            solution,
            "it must be a BackupNetwork, a mapping from edge to copies, edges or a graph",
        )

    edges = list_edges(source, solution, "solution")
    return [_Entry(edge, data.get("copies"), data) for edge, data in map(source.split_edge, edges)]


def _entries_of_graph(source: Source, graph: Any) -> list[_Entry]:
    """Return an entry for each edge of a network that is given as a graph."""
    edges = source.edges_of(graph)
    if edges is None:
        raise nx.NetworkXError("A solution that is a graph must be of the same library as G.")
    entries = [_Entry(edge, data.get("copies"), data) for edge, data in edges]
    if graph.is_directed():
        arcs = {entry.edge[:2] for entry in entries}
        for u, v, *_ in (entry.edge for entry in entries):
            if (v, u) in arcs and len({u, v}) == 2:
                raise nx.NetworkXError(
                    f"The solution is a directed graph with both {show((u, v))} and "
                    f"{show((v, u))}, which may be one link or two. Pass an undirected graph."
                )
    return entries


def _amounts(entries: list[_Entry]) -> list[float]:
    """Return the number of copies of each entry, which is 1 unless it says otherwise."""

    def subject(position: int) -> str:
        return f"The number of copies of edge {show(entries[position].edge)} in the solution"

    values = [entry.copies for entry in entries]
    amounts = read_counts(values, subject)
    refuse_any(np.isinf(amounts), values, subject, "it must be finite")
    amounts[np.isnan(amounts)] = 1
    result: list[float] = amounts.tolist()
    return result


def _warn_of_both_directions(entries: list[_Entry], amounts: list[float]) -> None:
    """Warn if every edge is listed from both of its ends, as some matchings are."""
    if not all(isinstance(entry.edge, SEQUENCES) for entry in entries):
        return
    arcs = {(amount, *entry.edge) for entry, amount in zip(entries, amounts, strict=True) if amount}
    is_symmetric = all((amount, v, u, *key) in arcs for amount, u, v, *key in arcs)
    if is_symmetric and any(len({u, v}) == 2 for _, u, v, *_ in arcs):
        warn(
            "The solution lists every edge in both directions, and each counts as two copies. If "
            "one is meant, keep one direction, as nx.Graph(list(solution)).edges does for pairs. "
            "If two are, pass a dict from one direction to the number of copies."
        )


def _choices(
    source: Source, link: Link, parallel: dict[Any, int], entry: _Entry, capacity: Floats
) -> list[int]:
    """Return the edges of the graph that an entry may stand for.

    Rebuilding a graph gives parallel edges new keys or ids and keeps their attributes. Which of
    them is meant matters only if their capacities differ.
    """
    named = edges_named(link, parallel)
    if not named or not entry.data:
        return named
    if len({capacity[edge] for edge in parallel.values()}) == 1:
        return named
    alike = [edge for edge in parallel.values() if agree(entry.data, source.data("edge", edge))]
    if alike and set(named).isdisjoint(alike):
        raise nx.NetworkXError(
            f"The edge {show(entry.edge)} of the solution has the attributes of G's parallel edge "
            f"{source.describe_edge(alike[0])}: either its key was given anew, or G has changed. "
            "Pass a dict from G's own edges to copies."
        )
    return [edge for edge in named if edge in alike] or named
