"""Risk groups that are given as an attribute: each node or edge names those that it is in."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, compress, count, repeat
from operator import is_not
from typing import Any, NamedTuple

import numpy as np

from networkx_terminal_backup._graphs.base import Owner, Source
from networkx_terminal_backup._graphs.cells import is_empty_cell
from networkx_terminal_backup._input.attribute_names import explain_missing, nearest, refuse_name
from networkx_terminal_backup._input.groups import RISK_GROUP, is_label, warn_of_labels
from networkx_terminal_backup._input.values import is_boolean, refuse, to_number
from networkx_terminal_backup._messages import show, warn


class Members(NamedTuple):
    """The nodes and the edges of a risk group."""

    nodes: list[int]
    edges: list[int]


def read_risk_groups(source: Source, name: str) -> dict[Any, Members]:
    """Return the members of each risk group that an attribute of the edges and nodes names."""
    columns: dict[Owner, list[Any]] = {
        "edge": source.edge_values(name),
        "node": source.node_values(name, list(range(source.node_count))),
    }
    if all(map(is_empty_cell, chain(*columns.values()))):
        of_nodes = [*source.node_attributes(), *chain(*source.defaults("node").values())]
        closest = nearest(name, [*source.edge_attributes(), *of_nodes])
        refuse_name(source, "node" if closest in of_nodes else "edge", "failures", name)

    argument = f"failures={show(name)}"
    groups: dict[Any, Members] = {}
    for owner, values in columns.items():
        is_lacking = np.ones(len(values), bool)
        for item in compress(count(), map(is_not, values, repeat(None))):
            for label in _labels(source, owner, name, item, values[item]):
                if label not in groups:
                    groups[label] = Members([], [])
                members = groups[label].edges if owner == "edge" else groups[label].nodes
                members.append(item)
                is_lacking[item] = False
        lacking = np.flatnonzero(is_lacking).tolist()
        if doubt := explain_missing(source, owner, "failures", name, lacking):
            warn(
                f"With {argument}, {owner} {source.describe(owner, lacking[0])} and any others "
                f"without that attribute are in no risk group. {doubt}"
            )
        if _is_numeric_flag(values):
            warn(
                f"{argument} is 0 or 1 on every {owner}, which makes two risk groups. If it is a "
                "flag, make each 0 None; otherwise give the groups other labels."
            )
    warn_of_labels(argument, RISK_GROUP, list(groups))
    return groups


def _labels(source: Source, owner: Owner, name: str, item: int, value: Any) -> list[Any]:
    """Return the labels of the risk groups in one node's or edge's value."""
    if isinstance(value, str | int) and not is_boolean(value):
        return [] if is_empty_cell(value) else [value]
    if isinstance(value, set | frozenset):
        # The order of a set changes with PYTHONHASHSEED.
        cells = sorted(value, key=repr)
    elif isinstance(value, np.ndarray):
        cells = np.atleast_1d(value).tolist()
    elif isinstance(value, Iterable) and not isinstance(value, bytes | Mapping | Iterator):
        cells = list(value)
    else:
        cells = [value]
    for cell in cells:
        if is_boolean(cell) or not is_label(cell):
            advice = "it must be the label of a risk group, a list of labels, or None"
            if isinstance(cell, Iterator):
                advice += ", and not an iterator, which reading would use up"
            subject = f"The attribute {show(name)} of {owner} {source.describe(owner, item)}"
            refuse(subject, value, advice)
    return [cell for cell in cells if not is_empty_cell(cell)]


def _is_numeric_flag(values: list[Any]) -> bool:
    """Return whether all values are 0 or 1, and both occur."""
    if not all(to_number(value) in (0, 1) for value in values):
        return False
    return len(set(map(to_number, values))) == 2
