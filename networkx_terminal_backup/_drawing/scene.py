"""What a picture shows, as arrays: a graph and a result, whichever library they come from."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import networkx as nx
import numpy as np

from networkx_terminal_backup._core import Floats, Ints
from networkx_terminal_backup._drawing.layout import complete_layout
from networkx_terminal_backup._drawing.positions import find_positions
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._messages import show
from networkx_terminal_backup._results import BackupNetwork, Multiflow, Relaxation
from networkx_terminal_backup._results.snapshot import check_origin

Role = Literal["terminal", "host", "terminal short of paths", "terminal exposed to a failure"]


class Scene(NamedTuple):
    """``ends`` and ``amounts`` have a row per edge, and the fields after ``sites`` one per site.

    A site's ``region`` is a position in ``regions``, which is empty if the result has none.
    """

    points: Floats
    aspect: float
    ends: Ints
    amounts: Floats
    is_flow: bool
    regions: list[str]
    sites: Ints
    names: list[str]
    role: list[Role]
    region: Ints


def build_scene(source: Source, result: BackupNetwork | Multiflow | Relaxation, pos: Any) -> Scene:
    roles: dict[Any, Role] = {}
    regions: dict[Any, Any] = {}
    if not isinstance(result, Relaxation):
        roles = dict.fromkeys(result.requirements, "terminal")
    sites = source.find_nodes(list(roles))
    if isinstance(result, BackupNetwork):
        check_origin(result._snapshot, source)
        roles |= dict.fromkeys(result.exposed, "terminal exposed to a failure")
        if policy := result._snapshot.get("policy"):
            hosts = dict.fromkeys(v for own in policy["hosts"] for v in own if v not in roles)
            sites = [*sites, *source.find_nodes(list(hosts), "Host")]
            roles |= dict.fromkeys(hosts, "host")
            regions = policy["regions"] or {}
    if not isinstance(result, Relaxation):
        roles |= dict.fromkeys(result.shortfall, "terminal short of paths")
    number = {region: i for i, region in enumerate(dict.fromkeys(regions.values()))}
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
        regions=list(map(str, number)),
        sites=np.array(sites, np.int64),
        names=list(map(str, source.node_names(sites))),
        role=list(roles.values()),
        region=np.array([number[regions[site]] for site in roles if regions], np.int64),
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
