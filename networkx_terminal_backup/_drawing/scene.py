"""What a picture shows, as arrays: a graph and a result, whichever library they come from."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from networkx_terminal_backup._core import Bools, Floats, Ints
from networkx_terminal_backup._drawing.layout import complete_layout
from networkx_terminal_backup._drawing.positions import find_positions
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._messages import show
from networkx_terminal_backup._results import BackupNetwork, Multiflow, Relaxation
from networkx_terminal_backup._results.snapshot import check_origin


class Scene(NamedTuple):
    """``ends`` and ``amounts`` have a row per edge, ``names`` and ``short`` one per terminal."""

    points: Floats
    aspect: float
    ends: Ints
    amounts: Floats
    is_flow: bool
    terminals: Ints
    names: list[str]
    short: Bools


def build_scene(source: Source, result: BackupNetwork | Multiflow | Relaxation, pos: Any) -> Scene:
    labels: list[Any] = []
    shortfall: dict[Any, int] = {}
    if not isinstance(result, Relaxation):
        labels, shortfall = list(result.requirements), result.shortfall
    terminals = source.find_nodes(labels)
    if isinstance(result, BackupNetwork):
        check_origin(result._snapshot, source)
    amounts = _amounts(source, result.edges)
    positions = find_positions(source, pos)
    # A self-loop is never bought and has no length to draw.
    drawn = source.tail != source.head
    ends = np.column_stack([source.tail, source.head])[drawn]
    return Scene(
        points=complete_layout(positions.points, ends),
        aspect=positions.aspect,
        ends=ends,
        amounts=amounts[drawn],
        is_flow=isinstance(result, Multiflow),
        terminals=np.array(terminals, np.int64),
        names=list(map(str, source.node_names(terminals))),
        short=np.array([label in shortfall for label in labels], np.bool_),
    )


def _amounts(source: Source, used: Mapping[Any, float]) -> Floats:
    """Spread a result's amounts over the graph's edges, which may have been reordered since."""
    links = list(map(source.find_link, used))
    touched = np.zeros(source.node_count, np.bool_)
    touched[[end for link in links if link for end in link.ends]] = True
    edges = np.flatnonzero(touched[source.tail] & touched[source.head])
    rows = zip(
        edges.tolist(), source.tail[edges].tolist(), source.head[edges].tolist(), strict=True
    )
    number = {(min(u, v), max(u, v), source.edge_key(edge)): edge for edge, u, v in rows}
    amounts = np.zeros(len(source.tail))
    for link, (label, amount) in zip(links, used.items(), strict=True):
        edge = link and number.get((min(link.ends), max(link.ends), link.key))
        if edge is None:
            raise nx.NetworkXError(
                f"The result has the edge {show(label)}, which is not in G. "
                "Pass the graph that it was computed on."
            )
        amounts[edge] = amount
    return amounts
