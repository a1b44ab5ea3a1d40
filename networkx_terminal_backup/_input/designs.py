"""A caller's own network, in any of the forms that `is_terminal_backup` takes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx
import numpy as np
from networkx.classes.reportviews import OutEdgeView

from networkx_terminal_backup._core import Floats
from networkx_terminal_backup._graphs.base import Link, Source
from networkx_terminal_backup._graphs.igraph import is_igraph
from networkx_terminal_backup._input.values import read_counts, refuse, refuse_any
from networkx_terminal_backup._messages import show


def read_solution(source: Source, solution: Any, capacity: Floats) -> Floats | None:
    """The copies bought of each edge; None if one is not in the graph or exceeds its capacity."""
    edges, values = _entries(source, solution)

    def subject(position: int) -> str:
        return f"The number of copies of edge {show(edges[position])} in the solution"

    amounts = read_counts(values, subject)
    refuse_any(np.isinf(amounts), values, subject, "it must be finite")
    amounts[np.isnan(amounts)] = 1
    links = [link for link in map(source.find_link, edges) if link is not None]
    if len(links) < len(edges):
        return None

    copies = np.zeros(len(capacity))
    entries = zip(links, _edges_between(source, links), amounts.tolist(), strict=True)
    # Copies that name only their ends go wherever the others have left room.
    for link, parallel, amount in sorted(entries, key=lambda entry: not entry[0].keyed):
        if link.keyed:
            candidates = [parallel[link.key]] if link.key in parallel else []
        else:
            candidates = list(parallel.values())
        for edge in candidates:
            placed = min(amount, capacity[edge] - copies[edge])
            copies[edge] += placed
            amount -= placed
        if amount or not candidates:
            return None
    return copies


def _entries(source: Source, solution: Any) -> tuple[list[Any], list[Any]]:
    links = source.links_of(solution)
    if links is not None:
        pairs = list(links)
        return [edge for edge, _ in pairs], [copies for _, copies in pairs]
    if isinstance(solution, nx.Graph) or is_igraph(solution):
        raise nx.NetworkXError("A solution that is a graph must be of the same library as G.")
    # G.edges is a mapping too, but to attributes.
    if isinstance(solution, Mapping) and not isinstance(solution, OutEdgeView):
        return list(solution), list(solution.values())
    if isinstance(solution, str) or not (
        isinstance(solution, Iterable) or is_igraph(solution, "EdgeSeq")
    ):
        refuse(
            "solution",
            solution,
            "it must be a BackupNetwork, a mapping from edge to copies, edges or a graph",
        )
    edges = list(solution)
    return edges, [1] * len(edges)


def _edges_between(source: Source, links: list[Link]) -> list[dict[Any, int]]:
    """For each link, the edges that join its ends, by key."""
    size = source.node_count
    pair = np.minimum(source.tail, source.head) * size + np.maximum(source.tail, source.head)
    wanted = [min(link[:2]) * size + max(link[:2]) for link in links]
    groups: dict[int, dict[Any, int]] = {code: {} for code in wanted}
    edges = np.flatnonzero(np.isin(pair, wanted))
    for edge, code in zip(edges.tolist(), pair[edges].tolist(), strict=True):
        groups[code][source.edge_key(edge)] = edge
    return [groups[code] for code in wanted]
