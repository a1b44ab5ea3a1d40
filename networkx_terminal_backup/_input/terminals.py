"""Terminals and their requirements."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from itertools import repeat
from typing import Any

import networkx as nx
import numpy as np
from networkx.classes.reportviews import NodeView

from networkx_terminal_backup._core import MAX_REQUIREMENT, Floats
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._graphs.cells import empty_cells
from networkx_terminal_backup._input.containers import Listing, is_mask
from networkx_terminal_backup._input.labels import warn_of_namesakes
from networkx_terminal_backup._input.missing import refuse_name, whereabouts
from networkx_terminal_backup._input.values import (
    Subject,
    read_counts,
    refuse,
    refuse_any,
    to_number,
)
from networkx_terminal_backup._messages import show, warn

# As a requirement: the call has none, and ignores any that come with the terminals.
NO_REQUIREMENT = object()

_FORMS = "it must be an iterable of nodes, such as a list, or a dict of their requirements"


def read_terminals(
    source: Source, terminals: Any, requirement: Any, *, from_result: bool = False
) -> dict[int, int]:
    """Each terminal's number and requirement, in the caller's order if that has one.

    Labels ``from_result`` are the package's own, so they cannot be meant as names.
    """
    # G.nodes is a mapping too, but to attributes.
    is_mapping = isinstance(terminals, Mapping) and not isinstance(terminals, NodeView)
    labels, nodes = _find(source, terminals, from_result)
    if is_mapping:
        _warn_of_flags(terminals)
    if is_mapping and requirement is not NO_REQUIREMENT:
        needs = _read_mapping(source, nodes, list(terminals.values()))
    else:
        # The order of a set changes with PYTHONHASHSEED.
        order = sorted if isinstance(terminals, set | frozenset) else list
        distinct = order(dict.fromkeys(nodes))
        needs = dict(zip(distinct, _read_requirement(source, distinct, requirement), strict=True))
    if not from_result:
        # An attribute follows whichever vertex is meant, so only a mapping's values count.
        meanings = map(needs.get, nodes) if is_mapping else repeat(None)
        warn_of_namesakes(source, "terminals", labels, meanings)
    return needs


def _find(source: Source, terminals: Any, from_result: bool) -> tuple[list[Any], list[int]]:
    """The labels in a container, and their nodes."""
    form = Listing(
        argument="terminals",
        items="nodes",
        amounts="requirements",
        size=source.node_count,
        has=source.has_node,
        from_table='table["node"], table.index, or dict(zip(table["node"], table["requirement"]))',
        from_mask=f"itertools.compress({source.all_nodes}, terminals)",
    )
    form.refuse_table(terminals)
    try:
        iterator = iter(terminals)
    except TypeError:
        refuse("terminals", terminals, _FORMS)
    labels = list(iterator)
    if is_mask(labels) and not _has_boolean_nodes(source):
        form.refuse_mask(terminals, labels)
    advice = form.other_reading(terminals, labels)
    if not from_result and (blanks := empty_cells(labels)):
        blank = labels[blanks[0]]
        kind = nx.NetworkXError if source.has_node(blank) else nx.NodeNotFound
        raise kind(
            f"Terminal {show(blank)} is an empty cell: a row of its table is blank (item "
            f"{blanks[0]:,} of terminals, counting from 0). Fill in or drop that row. "
            f"{advice or _explain_container(source, terminals, labels)}".strip()
        )
    try:
        nodes = source.find_nodes(labels)
    except nx.NodeNotFound as error:
        advice = advice or _explain_container(source, terminals, labels)
        raise nx.NodeNotFound(f"{error} {advice}".strip()) from None
    if advice:
        warn(advice)
    return labels, nodes


def _has_boolean_nodes(source: Source) -> bool:
    return any(is_mask([label]) for label in source.node_labels(list(range(source.node_count))))


def _explain_container(source: Source, terminals: Any, labels: list[Any]) -> str:
    """What may have been meant by a container whose items are not nodes, or ""."""
    if isinstance(terminals, str) or source.has_node(terminals):
        return f"terminals is {show(terminals)}: {_FORMS}."
    if all(getattr(label, "ndim", 0) for label in labels):
        return "terminals holds arrays: pass np.ravel(terminals), or map(tuple, terminals)."
    if all(isinstance(x, tuple) and len(x) == 2 and source.has_node(x[0]) for x in labels):
        return "If terminals holds pairs (node, requirement), pass dict(terminals)."
    return ""


def _warn_of_flags(terminals: Mapping[Any, Any]) -> None:
    values = list(terminals.values())
    if is_mask(values) and any(to_number(value) == 0 for value in values):
        warn(
            "terminals maps nodes to True and False, and every key is a terminal: False is the "
            "requirement 0, so others may end their paths there. To take only the True ones, pass "
            "[node for node, chosen in terminals.items() if chosen]; otherwise use 1 and 0."
        )


def _read_mapping(source: Source, nodes: list[int], values: list[Any]) -> dict[int, int]:
    needs = _checked(
        values,
        lambda i: f"The requirement of terminal {source.describe_node(nodes[i])}",
    )
    result: dict[int, int] = {}
    for node, need in zip(nodes, needs, strict=True):
        if result.setdefault(node, need) != need:
            raise nx.NetworkXError(
                f"Terminal {source.describe_node(node)} is given twice, "
                f"with the requirements {result[node]} and {need}."
            )
    return result


def _read_requirement(source: Source, nodes: list[int], requirement: Any) -> list[int]:
    if requirement is NO_REQUIREMENT:
        return [0] * len(nodes)
    if (
        requirement is None
        or isinstance(requirement, bool)
        or not isinstance(requirement, Hashable)
    ):
        refuse(
            "requirement",
            requirement,
            "it must be an integer or the name of a node attribute. For one requirement per "
            "terminal, pass a dict as terminals",
        )
    if to_number(requirement) is not None and not (
        isinstance(requirement, str) and requirement in source.node_attributes()
    ):
        return _checked([requirement], lambda _: "requirement") * len(nodes)

    values = source.node_values(requirement, nodes)
    if type(None) in set(map(type, values)):
        if requirement not in source.node_attributes():
            refuse_name(source, "node", "requirement", requirement)
        lacking = np.array(nodes)[[value is None for value in values]]
        if place := whereabouts(source, "node", "requirement", requirement, lacking):
            raise nx.NetworkXError(
                f"The requirement attribute {show(requirement)} is missing on terminal "
                f"{source.describe_node(int(lacking[0]))}. {place}"
            )
    return _checked(
        values,
        lambda i: (
            f"The requirement attribute {show(requirement)} of "
            f"terminal {source.describe_node(nodes[i])}"
        ),
    )


def _checked(values: list[Any], subject: Subject) -> list[int]:
    numbers: Floats = read_counts(values, subject)
    refuse_any(np.isnan(numbers), values, subject, "every terminal needs one, which may be 0")
    refuse_any(numbers > MAX_REQUIREMENT, values, subject, f"the limit is {MAX_REQUIREMENT:,}")
    needs: list[int] = numbers.astype(np.int64).tolist()
    return needs
