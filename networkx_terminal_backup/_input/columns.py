"""The reader of a value for each node: a node attribute's name, a mapping or a Series."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import networkx as nx
from networkx.classes.reportviews import NodeDataView

from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._graphs.cells import is_empty_cell
from networkx_terminal_backup._input.attribute_names import read_attribute
from networkx_terminal_backup._input.containers import is_series
from networkx_terminal_backup._input.labels import warn_of_namesakes
from networkx_terminal_backup._messages import show


class Column(NamedTuple):
    """The values of some nodes, None where missing, and sentences on what may be amiss, or ""."""

    values: list[Any]
    doubt: str


def is_keyed(given: Any) -> bool:
    """Return whether an argument pairs nodes with values."""
    return isinstance(given, Mapping | NodeDataView) or is_series(given)


def read_column(source: Source, argument: str, given: Any, nodes: list[int]) -> Column:
    """Read the value of each of ``nodes`` from a keyed container or a named attribute."""
    if not is_keyed(given):
        return Column(*read_attribute(source, "node", argument, given, nodes))
    pairs = list(given if isinstance(given, NodeDataView) else given.items())
    filled = [(key, value) for key, value in pairs if not is_empty_cell(value)]
    keys = [key for key, _ in filled]
    found: dict[int, Any] = {}
    for node, (key, value) in zip(
        source.find_nodes(keys, f"In {argument}, the key"), filled, strict=True
    ):
        first = found.setdefault(node, value)
        if first is not value and repr(first) != repr(value):
            raise nx.NetworkXError(
                f"{argument} has {show(key)} twice, with {show(first)} and with {show(value)}."
            )
    warn_of_namesakes(source, argument, keys, (repr(value) for _, value in filled))
    return Column(list(map(found.get, nodes)), "")
