"""Reading coordinates from a ``pos`` argument or from a graph's node attributes."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from networkx_terminal_backup._core.instance import Floats
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._messages import show

NOWHERE = (math.nan, math.nan)
GEOGRAPHIC_PAIRS = [("Longitude", "Latitude"), ("longitude", "latitude"), ("lon", "lat")]
# Files keep a pair as text: "1.5,2!", "(1.5, 2)" or "[1.5 2. ]".
SEPARATORS = re.compile(r"[\s,;!()\[\]]+")


class Positions(NamedTuple):
    """A row per node, NaN where unknown, and the length of a y unit in x units."""

    points: Floats
    aspect: float = 1.0

    @property
    def known(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.points[:, 0])))


def find_positions(source: Source, pos: Any) -> Positions:
    """The positions that the caller gives, or else the graph's own."""
    nodes = list(range(source.node_count))
    if pos is None:
        return _own_positions(source, nodes)
    if isinstance(pos, str):
        values = source.node_values(pos, nodes)
    elif hasattr(pos, "__getitem__"):
        # A list, an array or an igraph Layout is indexed by the node, as in nx.draw.
        table = pos if isinstance(pos, Mapping) else dict(enumerate(pos))
        keys = zip(source.node_labels(nodes), node_names(source, nodes), strict=True)
        values = [table.get(label if label in table else name) for label, name in keys]
    else:
        values = []
    given = Positions(_read_points(values))
    if nodes and not given.known:
        raise nx.NetworkXError(
            f"pos={show(pos)} places no node of G. Pass a mapping from node to (x, y), "
            "or the name of a node attribute that holds such pairs."
        )
    return given


def node_names(source: Source, nodes: list[int]) -> list[Any]:
    """What people call these nodes: their labels, or their names where igraph has them."""
    labels = source.node_labels(nodes)
    if source.library == "igraph":
        for attribute in ("name", "_nx_name", "id"):
            if attribute in source.node_attributes():
                names = zip(source.node_values(attribute, nodes), labels, strict=True)
                return [label if name is None else name for name, label in names]
    return labels


def _own_positions(source: Source, nodes: list[int]) -> Positions:
    """The node attributes that place the most nodes."""
    best = Positions(np.full((len(nodes), 2), np.nan))
    for candidate in _candidates(source, nodes):
        # Pajek files hold (0, 0) for every node of a graph that had no positions.
        if candidate.known > best.known and not _all_in_one_place(candidate.points):
            best = candidate
    return best


def _candidates(source: Source, nodes: list[int]) -> Iterator[Positions]:
    present = set(source.node_attributes())
    if "pos" in present:
        yield Positions(_read_points(source.node_values("pos", nodes)))
    for pair in [("x", "y"), *GEOGRAPHIC_PAIRS]:
        if present.issuperset(pair):
            columns = [source.node_values(name, nodes) for name in pair]
            points = _read_points(zip(*columns, strict=True))
            yield Positions(points, _map_aspect(points[:, 1]) if pair in GEOGRAPHIC_PAIRS else 1.0)


def _read_points(values: Iterable[Any]) -> Floats:
    """A row for each value: its first two coordinates, or NaN if it has no such pair."""
    points = np.array([_point(value) for value in values], dtype=np.float64).reshape(-1, 2)
    points[~np.isfinite(points).all(axis=1)] = np.nan
    return points


def _point(value: Any) -> tuple[float, float]:
    if isinstance(value, str):
        value = [part for part in SEPARATORS.split(value) if part]
    try:
        return float(value[0]), float(value[1])
    except (TypeError, ValueError, LookupError):
        return NOWHERE


def _all_in_one_place(points: Floats) -> bool:
    return bool((np.nanmin(points, axis=0) == np.nanmax(points, axis=0)).all())


def _map_aspect(latitudes: Floats) -> float:
    """Meridians close in towards the poles, so a degree north is longer than a degree east."""
    latitudes = latitudes[~np.isnan(latitudes)]
    if not len(latitudes) or np.abs(latitudes).max() > 90:
        return 1.0
    middle = (latitudes.min() + latitudes.max()) / 2
    return 1 / math.cos(math.radians(min(abs(middle), 80)))
