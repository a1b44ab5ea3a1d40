"""The reader of a value for each node: a node attribute's name, a mapping or a Series."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import networkx as nx
from networkx.classes.reportviews import NodeDataView

from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._graphs.cells import is_empty_cell
from networkx_terminal_backup._input.attribute_names import Column, read_attribute
from networkx_terminal_backup._input.containers import is_series
from networkx_terminal_backup._input.labels import warn_of_namesakes
from networkx_terminal_backup._input.row_numbers import Table, explain_row_numbers
from networkx_terminal_backup._input.spelling import find_twins
from networkx_terminal_backup._messages import show, warn


def is_keyed(given: Any) -> bool:
    """Return whether an argument pairs nodes with values."""
    return isinstance(given, Mapping | NodeDataView) or is_series(given)


def to_table(argument: str, given: Any) -> Table:
    """Return the keys and values of an argument for which `is_keyed` holds."""
    pairs = list(given if isinstance(given, NodeDataView) else given.items())
    keys = [key for key, _ in pairs]
    values = [value for _, value in pairs]
    if is_series(given):
        return Table.indexed(argument, given.index, values, given.name)
    has_default = getattr(given, "default_factory", None) is not None
    return Table(argument, keys, values, is_mapping=True, has_default=has_default)


def read_column(
    source: Source, argument: str, given: Any, nodes: list[int], *, only_nodes: bool = False
) -> Column:
    """Read the value of each of ``nodes`` from a keyed container or a named attribute.

    A container may hold more than these nodes. With ``only_nodes`` it may not hold more than G.
    """
    if is_keyed(given):
        return look_up(source, to_table(argument, given), nodes, only_nodes=only_nodes)
    return read_attribute(source, "node", argument, given, nodes)


def look_up(
    source: Source,
    table: Table,
    nodes: list[int],
    *,
    only_nodes: bool = False,
    find: Callable[[Any], int | None] | None = None,
) -> Column:
    """Look ``nodes`` up in a table. ``find`` gives a key's node, if keys are not plain labels."""
    owners = list(map(find or source.find_node, table.keys))
    doubt = explain_row_numbers(source, table, owners, nodes)
    if only_nodes and None in owners:
        _refuse_unknown_keys(source, table, owners, doubt)
    values = _values_of(table, owners, nodes)
    if not doubt and find is None:
        warn_of_namesakes(source, table.argument, table.keys, map(repr, table.values))

    lacking = [node for node, value in zip(nodes, values, strict=True) if value is None]
    if lacking:
        return Column(values, doubt or _explain_lacking(source, table, owners, lacking))
    if doubt:
        warn(doubt)
    return Column(values, "")


def _refuse_unknown_keys(
    source: Source, table: Table, owners: list[int | None], doubt: str
) -> None:
    """Raise the error for the first key that has a value and is no node, if there is one."""
    rows = zip(table.keys, table.values, owners, strict=True)
    unknown = [key for key, value, node in rows if node is None and not is_empty_cell(value)]
    try:
        source.find_nodes(unknown, f"In {table.argument}, the key")
    except nx.NodeNotFound as error:
        raise nx.NodeNotFound(f"{error} {doubt}".strip()) from None


def _values_of(table: Table, owners: list[int | None], nodes: list[int]) -> list[Any]:
    """Return each node's value. A node may have several rows if they agree or are blank."""
    found: dict[int | None, Any] = dict.fromkeys(nodes)
    for key, value, node in zip(table.keys, table.values, owners, strict=True):
        if node not in found:
            continue
        first = found[node]
        if first is None or is_empty_cell(first):
            found[node] = value
        elif not is_empty_cell(value) and repr(first) != repr(value):
            raise nx.NetworkXError(
                f"{table.argument} has {show(key)} twice, with {show(first)} and with "
                f"{show(value)}."
            )
    return [found[node] for node in nodes]


def _explain_lacking(
    source: Source, table: Table, owners: list[int | None], lacking: list[int]
) -> str:
    """Return a sentence on why the table has no value for these nodes, or ""."""
    if table.has_default:
        return f"{table.argument} is a defaultdict, whose default is not used: list every value."
    unknown = [key for key, node in zip(table.keys, owners, strict=True) if node is None]
    if not unknown:
        return ""
    labels = [*source.node_names(lacking), *unknown]
    for node, key in find_twins(labels, range(len(lacking))):
        if key >= len(lacking):
            return (
                f"{table.argument} has {labels[key]!a} but not the node {labels[node]!a}. If it "
                f"has the key {labels[key]!a} for that node, spell them one way."
            )
    if len(unknown) == len(owners):
        return f"The keys of {table.argument} must be nodes, but they look like {show(unknown[0])}."
    return ""
