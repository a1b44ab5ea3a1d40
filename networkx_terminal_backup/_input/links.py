"""The edges of the graph that a caller's name for one may stand for."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from networkx_terminal_backup._graphs.base import Link, Source
from networkx_terminal_backup._input.labels import explain_namesake
from networkx_terminal_backup._input.values import is_blank, to_number
from networkx_terminal_backup._messages import listing, show, warn

# Files and conversions write these on edges; they do not say which edge it is.
_BOOKKEEPING = ("copies", "id", "key", "networkx_key", "_nx_multiedge_key")
SEQUENCES = (tuple, list, np.ndarray)


def edges_named(link: Link | None, parallel: dict[Any, int]) -> list[int]:
    """Of the edges between a link's ends, the one with its key, or all if it has none."""
    return [edge for key, edge in parallel.items() if link and (not link.keyed or key == link.key)]


def edges_between(source: Source, links: list[Link | None]) -> list[dict[Any, int]]:
    """For each link, the edges that join its ends, by key."""
    size = source.node_count
    pair = np.minimum(source.tail, source.head) * size + np.maximum(source.tail, source.head)
    wanted = [min(link.ends) * size + max(link.ends) if link else -1 for link in links]
    groups: dict[int, dict[Any, int]] = {code: {} for code in wanted}
    edges = np.flatnonzero(np.isin(pair, wanted))
    for edge, code in zip(edges.tolist(), pair[edges].tolist(), strict=True):
        groups[code][source.edge_key(edge)] = edge
    return [groups[code] for code in wanted]


def agree(theirs: Mapping[Any, Any], ours: Mapping[Any, Any]) -> bool:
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


def warn_of_named_ends(source: Source, argument: str, edges: list[Any]) -> None:
    """Warn if pairs of vertex ids are other edges of the graph when they are read as names."""
    pairs = [tuple(edge) for edge in edges if isinstance(edge, SEQUENCES) and len(edge) == 2]
    named = source.namesakes(end for pair in pairs for end in pair)
    clashes = [number for number, node in named.items() if number != node]
    if not clashes:
        return
    as_ids = [source.find_link(pair) for pair in pairs]
    as_names = [source.find_link([named.get(end, end) for end in pair]) for pair in pairs]
    ids, names = (sorted(sorted(k.ends) for k in links if k) for links in (as_ids, as_names))
    if ids != names and all(edges_between(source, as_names)):
        warn(explain_namesake(source, argument, clashes[0], named[clashes[0]]))


def explain_unknown(source: Source, edge: Any, link: Link | None, parallel: dict[Any, int]) -> str:
    if link is None:
        return source.explain_edge(edge)
    ends = " and ".join(map(source.describe_node, link.ends))
    if not parallel:
        return f"No edge of G joins {ends}: was it written for another graph?"
    return (
        f"The keys of the edges between {ends} are {listing(list(map(show, parallel)))}, not "
        f"{show(link.key)}. Saving or rebuilding a graph can change its keys."
    )
