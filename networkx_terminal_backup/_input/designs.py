"""A caller's own network, in any of the forms that `is_terminal_backup` takes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from networkx.classes.reportviews import OutEdgeView

from networkx_terminal_backup._core import Floats
from networkx_terminal_backup._graphs import is_graph, is_igraph
from networkx_terminal_backup._graphs.base import Link, Source
from networkx_terminal_backup._input.blanks import warn_of_blank_ends
from networkx_terminal_backup._input.containers import Listing, is_series
from networkx_terminal_backup._input.labels import explain_namesake
from networkx_terminal_backup._input.values import (
    is_blank,
    read_counts,
    refuse,
    refuse_any,
    to_number,
)
from networkx_terminal_backup._messages import count, listing, show, warn

# Files and conversions write these on edges; they do not say which edge it is.
_BOOKKEEPING = ("copies", "id", "key", "networkx_key", "_nx_multiedge_key")
_SEQUENCES = (tuple, list, np.ndarray)


class _Entry(NamedTuple):
    """An edge as the caller wrote it, its copies, and the attributes that came with it."""

    edge: Any
    copies: Any
    data: Mapping[Any, Any]


def read_design(source: Source, solution: Any, capacity: Floats) -> Floats | None:
    """The copies bought of each edge; None if one is not in the graph or exceeds its capacity."""
    entries = _entries(source, solution)
    amounts = _amounts(entries)
    links = [source.find_link(entry.edge) for entry in entries]
    between = _edges_between(source, links)
    if not is_graph(solution):
        _warn_of_namesakes(source, entries)
    choices = [
        _choices(source, link, parallel, entry, capacity) if link else []
        for link, parallel, entry in zip(links, between, entries, strict=True)
    ]

    unknown = [i for i, edges in enumerate(choices) if not edges]
    if unknown:
        first = unknown[0]
        warn(
            f"The answer is False because G lacks {len(unknown):,} of the solution's "
            f"{count(len(entries), 'edge')}, such as {show(entries[first].edge)}. "
            + _explain_unknown(source, entries[first].edge, links[first], between[first])
        )
        return None
    _warn_of_both_directions(entries, amounts)

    copies = np.zeros(len(capacity))
    # Copies with a choice of edges go wherever the others have left room.
    for edges, amount in sorted(zip(choices, amounts, strict=True), key=lambda pair: len(pair[0])):
        for edge in edges:
            placed = min(amount, capacity[edge] - copies[edge])
            copies[edge] += placed
            amount -= placed
        if amount:
            return None
    warn_of_blank_ends(source, np.flatnonzero(copies))
    return copies


def _entries(source: Source, solution: Any) -> list[_Entry]:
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

    form = Listing(
        argument="solution",
        items="edges",
        amounts="copies",
        size=len(source.tail),
        has=lambda edge: source.find_link(edge) is not None,
        from_table='dict(zip(zip(table["source"], table["target"]), table["copies"])), with a '
        "column of keys as the third part of each edge in a MultiGraph",
        from_mask=f"itertools.compress({source.all_edges}, solution)",
    )
    form.refuse_table(solution)
    edges = list(solution)
    form.refuse_mask(solution, edges)
    if advice := form.other_reading(solution, edges):
        if is_series(solution):
            raise nx.NetworkXError(advice)
        warn(advice)
    return [_Entry(edge, data.get("copies"), data) for edge, data in map(source.split_edge, edges)]


def _entries_of_graph(source: Source, graph: Any) -> list[_Entry]:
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
    def subject(position: int) -> str:
        return f"The number of copies of edge {show(entries[position].edge)} in the solution"

    values = [entry.copies for entry in entries]
    amounts = read_counts(values, subject)
    refuse_any(np.isinf(amounts), values, subject, "it must be finite")
    amounts[np.isnan(amounts)] = 1
    result: list[float] = amounts.tolist()
    return result


def _warn_of_both_directions(entries: list[_Entry], amounts: list[float]) -> None:
    if not all(isinstance(entry.edge, _SEQUENCES) for entry in entries):
        return
    arcs = {(amount, *entry.edge) for entry, amount in zip(entries, amounts, strict=True) if amount}
    if all((amount, v, u, *key) in arcs for amount, u, v, *key in arcs) and any(
        len({u, v}) == 2 for _, u, v, *_ in arcs
    ):
        warn(
            "The solution lists every edge in both directions, and each counts as two copies. If "
            "one is meant, keep one direction, as nx.Graph(list(solution)).edges does for pairs. "
            "If two are, pass a dict from one direction to the number of copies."
        )


def _edges_between(source: Source, links: list[Link | None]) -> list[dict[Any, int]]:
    """For each link, the edges that join its ends, by key."""
    size = source.node_count
    pair = np.minimum(source.tail, source.head) * size + np.maximum(source.tail, source.head)
    wanted = [min(link.ends) * size + max(link.ends) if link else -1 for link in links]
    groups: dict[int, dict[Any, int]] = {code: {} for code in wanted}
    edges = np.flatnonzero(np.isin(pair, wanted))
    for edge, code in zip(edges.tolist(), pair[edges].tolist(), strict=True):
        groups[code][source.edge_key(edge)] = edge
    return [groups[code] for code in wanted]


def _choices(
    source: Source, link: Link, parallel: dict[Any, int], entry: _Entry, capacity: Floats
) -> list[int]:
    """The edges of the graph that an entry may stand for.

    Rebuilding a graph gives parallel edges new keys or ids and keeps their attributes. Which of
    them is meant matters only if their capacities differ.
    """
    named = [edge for key, edge in parallel.items() if not link.keyed or key == link.key]
    if not (named and entry.data) or len({capacity[edge] for edge in parallel.values()}) == 1:
        return named
    alike = [edge for edge in parallel.values() if _agree(entry.data, source.data("edge", edge))]
    if alike and set(named).isdisjoint(alike):
        raise nx.NetworkXError(
            f"The edge {show(entry.edge)} of the solution has the attributes of G's parallel edge "
            f"{source.describe_edge(alike[0])}: either its key was given anew, or G has changed. "
            "Pass a dict from G's own edges to copies."
        )
    return [edge for edge in named if edge in alike] or named


def _agree(theirs: Mapping[Any, Any], ours: Mapping[Any, Any]) -> bool:
    """Whether an edge has all of the other's numbers and texts, as a file may return them."""
    return all(
        _comparable(value) in (None, _comparable(ours.get(name)))
        for name, value in theirs.items()
        if name not in _BOOKKEEPING
    )


def _comparable(value: Any) -> Any:
    if is_blank(value):
        return None
    number = to_number(value)
    return value.strip('"') if number is None and isinstance(value, str) else number


def _warn_of_namesakes(source: Source, entries: list[_Entry]) -> None:
    """Warn if pairs of vertex ids are other edges of the graph when they are read as names."""
    pairs = [
        tuple(entry.edge)
        for entry in entries
        if isinstance(entry.edge, _SEQUENCES) and len(entry.edge) == 2
    ]
    named = source.namesakes(end for pair in pairs for end in pair)
    clashes = [number for number, node in named.items() if number != node]
    if not clashes:
        return
    as_ids = [source.find_link(pair) for pair in pairs]
    as_names = [source.find_link([named.get(end, end) for end in pair]) for pair in pairs]
    ids, names = (sorted(sorted(k.ends) for k in links if k) for links in (as_ids, as_names))
    if ids != names and all(_edges_between(source, as_names)):
        warn(explain_namesake(source, "the solution", clashes[0], named[clashes[0]]))


def _explain_unknown(source: Source, edge: Any, link: Link | None, parallel: dict[Any, int]) -> str:
    if link is None:
        return source.explain_edge(edge)
    ends = " and ".join(map(source.describe_node, link.ends))
    if not parallel:
        return f"No edge of G joins {ends}: was the solution made for another graph?"
    return (
        f"The keys of the edges between {ends} are {listing(list(map(show, parallel)))}, not "
        f"{show(link.key)}. Saving or rebuilding a graph can change its keys."
    )
