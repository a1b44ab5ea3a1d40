"""Reading coordinates from a ``pos`` argument or from a graph's node attributes."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from itertools import product
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from networkx_terminal_backup._core import Floats
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._input.containers import is_series
from networkx_terminal_backup._input.labels import warn_of_namesakes
from networkx_terminal_backup._input.values import to_double, to_number
from networkx_terminal_backup._messages import plain, show

NOWHERE = (math.nan, math.nan)
GEOGRAPHIC = [("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat")]
# The attributes that hold a position. GML uses "graphics", GEXF "viz" and GeoPandas "geometry".
PLACES = [("pos",), ("x", "y"), *GEOGRAPHIC, ("graphics",), ("viz",), ("geometry",)]
# Files keep a pair as text: '"1.5,2!"', "(1.5, 2)", "[1.5 2. ]" or "POINT (1.5 2)".
SEPARATORS = re.compile(r"""^POINT|[\s,;!()\[\]"']+""")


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
        return _best(
            len(nodes), source.node_attributes(), lambda name: source.node_values(name, nodes)
        )
    if isinstance(pos, str):
        given = Positions(_read_points(source.node_values(pos, nodes)))
    elif hasattr(pos, "columns"):
        given = _from_table(source, pos)
    elif isinstance(pos, Mapping) or is_series(pos):
        given = Positions(_read_points(_by_node(source, dict(pos.items()))))
    elif hasattr(pos, "__getitem__"):
        # A list, an array or an igraph Layout is indexed by the node, as in nx.draw.
        given = Positions(_read_points(map(dict(enumerate(pos)).get, source.node_labels(nodes))))
    else:
        given = Positions(_read_points([]))
    if nodes and not given.known:
        raise nx.NetworkXError(
            f"pos={show(pos)} places no node of G. Pass a mapping from node to (x, y), "
            "or the name of a node attribute that holds such pairs."
        )
    return given


def _by_node(source: Source, table: Mapping[Any, Any]) -> list[Any]:
    """Each node's value in a table whose keys are labels or names, whichever fit more nodes."""
    nodes = list(range(source.node_count))
    labels = source.node_labels(nodes)
    names = [name if isinstance(name, Hashable) else None for name in source.node_names(nodes)]
    if sum(name in table for name in names) > sum(label in table for label in labels):
        labels, names = names, labels
    else:
        warn_of_namesakes(source, "pos", list(table), range(len(table)), "a list in id order")
    keys = zip(labels, names, strict=True)
    return [table.get(first if first in table else second) for first, second in keys]


def _from_table(source: Source, table: Any) -> Positions:
    """A table has a row per node. Its columns are named like attributes, or are just x and y."""
    rows = _by_node(source, {label: row for row, label in enumerate(table.index)})

    def column(name: Hashable) -> list[Any]:
        values = list(table[name])
        return [None if row is None else values[row] for row in rows]

    named = _best(len(rows), list(table.columns), column)
    if named.known or len(table.columns) != 2:
        return named
    return Positions(_read_points(zip(*map(column, table.columns), strict=True)))


def _best(count: int, names: list[Hashable], column: Callable[[Any], list[Any]]) -> Positions:
    """The attributes that place the most of ``count`` nodes."""
    best = Positions(np.full((count, 2), np.nan))
    for candidate in _candidates(names, column):
        # Pajek files hold (0, 0) for every node of a graph that had no positions.
        if candidate.known > best.known and not _all_in_one_place(candidate.points):
            best = candidate
            if best.known == count:
                break
    return best


def _candidates(names: list[Hashable], column: Callable[[Any], list[Any]]) -> Iterator[Positions]:
    """Positions from each attribute or pair of attributes, the most customary first."""

    def spelt(wanted: str) -> list[Hashable]:
        return sorted((name for name in names if plain(name) == wanted), key=lambda n: n != wanted)

    for wanted in PLACES:
        for found in product(*map(spelt, wanted)):
            columns = list(map(column, found))
            points = _read_points(columns[0] if len(found) == 1 else zip(*columns, strict=True))
            yield Positions(points, _map_aspect(points[:, 1]) if wanted in GEOGRAPHIC else 1.0)


def _read_points(values: Iterable[Any]) -> Floats:
    """A row for each value: its first two coordinates, or NaN if it has no such pair."""
    points = np.array([_point(value) for value in values], dtype=np.float64).reshape(-1, 2)
    points[~np.isfinite(points).all(axis=1)] = np.nan
    return points


def _point(value: Any) -> tuple[float, float]:
    if isinstance(value, str):
        value = [part for part in SEPARATORS.split(value) if part]
    elif isinstance(value, Mapping) and 0 not in value:
        inner = value.get("position")
        return _point((value.get("x"), value.get("y")) if inner is None else inner)
    elif hasattr(value, "x") and hasattr(value, "y"):
        value = value.x, value.y
    try:
        x, y = to_number(value[0]), to_number(value[1])
    except (TypeError, LookupError):
        return NOWHERE
    return NOWHERE if x is None or y is None else (to_double(x), to_double(y))


def _all_in_one_place(points: Floats) -> bool:
    return bool((np.nanmin(points, axis=0) == np.nanmax(points, axis=0)).all())


def _map_aspect(latitudes: Floats) -> float:
    """Meridians close in towards the poles, so a degree north is longer than a degree east."""
    latitudes = latitudes[~np.isnan(latitudes)]
    if not len(latitudes) or np.abs(latitudes).max() > 90:
        return 1.0
    middle = (latitudes.min() + latitudes.max()) / 2
    return 1 / math.cos(math.radians(min(abs(middle), 80)))
