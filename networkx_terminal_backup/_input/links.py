"""The reader of a collection of edges, which finds the edges that a caller's names stand for."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

from networkx_terminal_backup._core import NONE, Ints
from networkx_terminal_backup._graphs.base import Link, Source
from networkx_terminal_backup._input.containers import Listing, is_series
from networkx_terminal_backup._input.labels import explain_namesake
from networkx_terminal_backup._input.values import is_blank, to_number
from networkx_terminal_backup._messages import listing, show, warn

# Files and conversions write these on edges; they do not say which edge it is.
_BOOKKEEPING = ("copies", "id", "key", "networkx_key", "_nx_multiedge_key")
SEQUENCES = (tuple, list, np.ndarray)


def list_edges(source: Source, container: Any, argument: str) -> list[Any]:
    """Return the edges in a container as the caller wrote them, unless it is a table or a mask."""
    amounts = None
    from_table = 'zip(table["source"], table["target"])'
    if argument == "solution":
        amounts = "copies"
        from_table = f'dict(zip({from_table}, table["copies"]))'
    form = Listing(
        argument=argument,
        items="edges",
        amounts=amounts,
        size=len(source.tail),
        has=lambda edge: source.find_link(edge) is not None,
        from_table=f"{from_table}, with a column of keys as the third part of each edge in a "
        "MultiGraph",
        from_mask=f"itertools.compress({source.all_edges}, {argument})",
    )
    form.refuse_table(container)
    edges = list(container)
    form.refuse_mask(container, edges)
    if advice := form.other_reading(container, edges):
        if is_series(container):
            raise nx.NetworkXError(advice)
        warn(advice)
    return edges


def edges_named(link: Link | None, parallel: dict[Any, int]) -> list[int]:
    """Return the edge in ``parallel`` that has the link's key, or all if the link has none."""
    if link is None:
        return []
    return [edge for key, edge in parallel.items() if not link.keyed or key == link.key]


def edges_between(source: Source, links: list[Link | None]) -> list[dict[Any, int]]:
    """Return, for each link, the edges that join its ends, by key. This is one pass over G."""
    size = source.node_count
    # A pair of ends is encoded as one number, whichever end comes first.
    pair = np.minimum(source.tail, source.head) * size + np.maximum(source.tail, source.head)
    wanted = [min(link.ends) * size + max(link.ends) if link else -1 for link in links]
    groups: dict[int, dict[Any, int]] = {code: {} for code in wanted}
    edges = np.flatnonzero(np.isin(pair, wanted))
    for edge, code in zip(edges.tolist(), pair[edges].tolist(), strict=True):
        groups[code][source.edge_key(edge)] = edge
    return [groups[code] for code in wanted]


def find_edges(source: Source, labels: list[Any]) -> Ints:
    """Return the edge of the graph for each of a result's edges, or NONE if it is gone."""
    links = list(map(source.find_link, labels))
    named = map(edges_named, links, edges_between(source, links))
    return np.array([edges[0] if edges else NONE for edges in named], np.int64)


def agree(theirs: Mapping[Any, Any], ours: Mapping[Any, Any]) -> bool:
    """Return whether ``ours`` has all numbers and texts of ``theirs``, as a file may give them."""
    return all(
        _comparable(value) in (None, _comparable(ours.get(name)))
        for name, value in theirs.items()
        if name not in _BOOKKEEPING
    )


def _comparable(value: Any) -> Any:
    """Return the number or the unquoted text that a value stands for, or else None."""
    if is_blank(value):
        return None
    number = to_number(value)
    return value.strip('"') if number is None and isinstance(value, str) else number


def warn_of_named_ends(source: Source, argument: str, edges: list[Any]) -> None:
    """Warn if pairs of vertex ids are other edges of the graph when they are read as names."""
    pairs = [tuple(edge) for edge in edges if isinstance(edge, SEQUENCES) and len(edge) == 2]
    named = source.namesakes(end for pair in pairs for end in pair)
    clashes = [number for number, node in named.items() if number != node]
    if not clashes:
        return
    as_ids = [source.find_link(pair) for pair in pairs]
    as_names = [source.find_link([named.get(end, end) for end in pair]) for pair in pairs]
    if _sorted_ends(as_ids) != _sorted_ends(as_names) and all(edges_between(source, as_names)):
        warn(explain_namesake(source, argument, clashes[0], named[clashes[0]]))


def _sorted_ends(links: list[Link | None]) -> list[list[int]]:
    """Return the ends of the links in an order that depends on nothing but those ends."""
    return sorted(sorted(link.ends) for link in links if link)


def explain_unknown(source: Source, edge: Any, link: Link | None, parallel: dict[Any, int]) -> str:
    """Return a sentence on why a caller's ``edge``, read as ``link``, is none of ``parallel``."""
    if link is None:
        return source.explain_edge(edge)
    ends = " and ".join(map(source.describe_node, link.ends))
    if not parallel:
        return f"No edge of G joins {ends}: was it written for another graph?"
    return (
        f"The keys of the edges between {ends} are {listing(list(map(show, parallel)))}, not "
        f"{show(link.key)}. Saving or rebuilding a graph can change its keys."
    )
