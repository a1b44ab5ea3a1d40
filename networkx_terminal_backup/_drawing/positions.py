"""Reading coordinates from a ``pos`` argument or from a graph's node attributes."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from itertools import product
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from networkx_terminal_backup._core import Floats
from networkx_terminal_backup._drawing.coordinates import AXES, GEOGRAPHIC, is_absent, read_points
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._input.attribute_names import names as list_names
from networkx_terminal_backup._input.containers import is_series
from networkx_terminal_backup._input.labels import find_twins, warn_of_namesakes
from networkx_terminal_backup._messages import count, plain, show, warn

# GML and GEXF keep a position among a node's colours and sizes.
STYLES = [("graphics",), ("viz",)]
# The attributes that hold a position. GeoPandas uses "geometry", and pandapower "geo".
PLACES = [("pos",), *AXES, *STYLES, ("geometry",), ("geo",)]


class Positions(NamedTuple):
    """A row per node, NaN where unknown, and the length of a y unit in x units.

    ``unreadable`` has the values that are there and give no point, by node.
    """

    points: Floats
    unreadable: dict[int, Any]
    aspect: float = 1.0

    @property
    def known(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.points[:, 0])))


def find_positions(source: Source, pos: Any) -> Positions:
    """The positions that the caller gives, or else the graph's own."""
    found, fault = _look_up(source, pos), ""
    if found.unreadable:
        node, value = next(iter(found.unreadable.items()))
        fault = (
            f"The position of {count(len(found.unreadable), 'node')} cannot be read: node "
            f"{source.describe_node(node)} has {show(value, 160)}. A position is two finite "
            "numbers, with a decimal point and no units or separators."
        )
    if pos is not None and source.node_count and not found.known:
        advice = (
            "Pass a mapping from node to (x, y), the name of a node attribute that holds such "
            "pairs, or a table indexed by node with the columns x and y."
        )
        is_table = hasattr(pos, "columns")
        given = f"pos, with the columns {list_names(list(pos.columns))}," if is_table else ""
        raise nx.NetworkXError(
            f"{given or f'pos={show(pos)}'} places no node of G. {fault or advice}"
        )
    if fault:
        warn(f"{fault} Such a node is drawn at a guessed place.")
    return found


def _look_up(source: Source, pos: Any) -> Positions:
    nodes = list(range(source.node_count))
    if pos is None:
        return _best(
            len(nodes), source.node_attributes(), lambda name: source.node_values(name, nodes)
        )
    if isinstance(pos, str):
        return _read(source.node_values(pos, nodes))
    if hasattr(pos, "columns"):
        return _from_table(source, pos)
    if isinstance(pos, Mapping) or is_series(pos):
        return _read(_by_node(source, dict(pos.items())))
    # A list, an array or an igraph Layout is indexed by the node, as in nx.draw.
    rows = dict(enumerate(pos)) if hasattr(pos, "__getitem__") else {}
    return _read(list(map(rows.get, source.node_labels(nodes))))


def _read(values: list[Any], *, degrees: bool = False) -> Positions:
    points = read_points(values, degrees=degrees)
    unplaced = np.flatnonzero(np.isnan(points[:, 0])).tolist()
    unreadable = {node: values[node] for node in unplaced if not is_absent(values[node])}
    return Positions(points, unreadable, _map_aspect(points[:, 1]) if degrees else 1.0)


def _by_node(source: Source, table: Mapping[Any, Any]) -> list[Any]:
    """Each node's value in a table whose keys are labels or names, whichever fit more nodes."""
    nodes = list(range(source.node_count))
    labels = source.node_labels(nodes)
    names = [name if isinstance(name, Hashable) else None for name in source.node_names(nodes)]
    if sum(name in table for name in names) > sum(label in table for label in labels):
        labels, names = names, labels
    else:
        warn_of_namesakes(source, "pos", list(table), range(len(table)), "a list in id order")
    keys = [one if one in table else other for one, other in zip(labels, names, strict=True)]
    lost = [label for label, key in zip(labels, keys, strict=True) if key not in table]
    # If no key fits, the error says so.
    if 0 < len(lost) < len(keys):
        both = [*lost, *table]
        if pairs := [(n, k) for n, k in find_twins(both, range(len(lost))) if k >= len(lost)]:
            node, key = (both[position] for position in pairs[0])
            warn(f"pos has {key!a} but not the node {node!a}, which is drawn at a guessed place.")
    return list(map(table.get, keys))


def _from_table(source: Source, table: Any) -> Positions:
    """A table has a row per node. Its columns are named like attributes, or are just x and y."""
    rows = _by_node(source, {label: row for row, label in enumerate(table.index)})

    def column(name: Hashable) -> list[Any]:
        values = list(table[name])
        return [None if row is None else values[row] for row in rows]

    named = _best(len(rows), list(table.columns), column)
    if named.known or len(table.columns) != 2:
        return named
    return _read(list(zip(*map(column, table.columns), strict=True)))


def _best(size: int, names: list[Hashable], column: Callable[[Any], list[Any]]) -> Positions:
    """The attributes that place the most of ``size`` nodes, or else that were meant to."""
    best = Positions(np.full((size, 2), np.nan), {})
    for candidate in _candidates(names, column):
        # Pajek files hold (0, 0) for every node of a graph that had no positions.
        if candidate.known and not candidate.unreadable and _all_in_one_place(candidate.points):
            continue
        if (candidate.known, len(candidate.unreadable)) > (best.known, len(best.unreadable)):
            best = candidate
            if best.known == size:
                break
    return best


def _candidates(names: list[Hashable], column: Callable[[Any], list[Any]]) -> Iterator[Positions]:
    """Positions from each attribute or pair of attributes, the most customary first."""

    def spelt(wanted: str) -> list[Hashable]:
        return sorted((name for name in names if plain(name) == wanted), key=lambda n: n != wanted)

    for wanted in PLACES:
        for found in product(*map(spelt, wanted)):
            columns = list(map(column, found))
            values = columns[0] if len(found) == 1 else list(zip(*columns, strict=True))
            if wanted in STYLES:
                values = [value if _has_place(value) else None for value in values]
            read = _read(values, degrees=wanted in GEOGRAPHIC)
            # Words alone are no positions: "pos" may be a part of speech.
            if read.known or any(map(str.isdigit, repr(list(read.unreadable.values())))):
                yield read


def _has_place(style: Any) -> bool:
    return not isinstance(style, Mapping) or not style.keys().isdisjoint(("x", "y", "position"))


def _all_in_one_place(points: Floats) -> bool:
    return bool((np.nanmin(points, axis=0) == np.nanmax(points, axis=0)).all())


def _map_aspect(latitudes: Floats) -> float:
    """Meridians close in towards the poles, so a degree north is longer than a degree east."""
    latitudes = latitudes[~np.isnan(latitudes)]
    if not len(latitudes) or np.abs(latitudes).max() > 90:
        return 1.0
    middle = (latitudes.min() + latitudes.max()) / 2
    return 1 / math.cos(math.radians(min(abs(middle), 80)))
