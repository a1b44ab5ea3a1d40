"""This module tells a table whose keys are nodes from one whose keys are mere row numbers.

pandas numbers a table's rows from 0 unless it is told which column to use. If the nodes are whole
numbers too, each then gets the value of another. Yet nodes may really be row numbers, so only
evidence counts: keys that do not fit the graph or the sites.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._graphs.cells import is_empty_cell

_INTEGERS = frozenset({int, np.int64, np.int32})


class Table(NamedTuple):
    """The keys and values that were passed as ``argument``, and what is known of their origin.

    ``has_named_keys`` says that a pandas index has a name, so that somebody chose it. ``column`` is
    the name of the values' column in a DataFrame, or None.
    """

    argument: str
    keys: list[Any]
    values: list[Any]
    is_mapping: bool = False
    has_default: bool = False
    has_named_keys: bool = False
    column: Hashable = None

    @staticmethod
    def indexed(argument: str, index: Any, values: list[Any], column: Hashable) -> Table:
        """Build the table of values that have a pandas index."""
        has_name = getattr(index, "name", None) is not None
        return Table(argument, list(index), values, has_named_keys=has_name, column=column)


def explain_row_numbers(
    source: Source, table: Table, owners: list[int | None], nodes: list[int]
) -> str:
    """Return sentences on keys that seem to be row numbers, or "".

    ``owners`` has each key's node, or None, and ``nodes`` are those whose values are wanted.
    """
    evidence = _evidence(source, table, owners, nodes)
    if not evidence:
        return ""
    return (
        f"The keys of {table.argument} are read as nodes, but they look like row numbers: "
        f'{evidence}. Make the nodes the index, as in table.set_index("node"). If they are the '
        'index already, name it, as in series.rename_axis("node").'
    )


def _evidence(source: Source, table: Table, owners: list[int | None], nodes: list[int]) -> str:
    """Return a clause on what shows the keys to be row numbers, or ""."""
    keys = table.keys
    if table.has_named_keys or not keys or not _INTEGERS.issuperset(map(type, keys)):
        return ""
    counts_from_zero = min(keys) == 0 and max(keys) == len(keys) - 1
    # A column keeps its name and its row numbers, however the table is filtered.
    if not counts_from_zero and table.column is None:
        return ""

    unknown = [key for key, node in zip(keys, owners, strict=True) if node is None]
    if 0 in unknown and not table.is_mapping:
        return "0 is not a node of G"
    if unknown and min(keys) == 0 and _has_number_above(source, max(keys)):
        return f"{unknown[0]} is not a node of G"
    if table.is_mapping:
        return ""

    wanted = set(nodes)
    if not wanted.issubset(owners):
        for key, value, node in zip(keys, table.values, owners, strict=True):
            if node is not None and node not in wanted and not is_empty_cell(value):
                return f"{key} has a value that it does not need, and other nodes lack one"
    if table.column is not None and source.has_incidental_ids() and not unknown:
        # A graph that was built from the table has its columns as attributes, row by row.
        stored = source.node_values(table.column, keys)
        if list(map(str, stored)) != list(map(str, table.values)):
            return "G's vertices have names, and ids that follow the order of its edges"
    return ""


def _has_number_above(source: Source, last_row: int) -> bool:
    """Return whether some node is a number above that of the last row."""
    labels = source.node_labels(list(range(source.node_count)))
    return any(isinstance(label, int | float | np.number) and label > last_row for label in labels)
