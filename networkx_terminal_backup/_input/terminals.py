"""Terminals and their requirements."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np
from networkx.classes.reportviews import NodeView

from networkx_terminal_backup._core import MAX_REQUIREMENT, Floats
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._input.attributes import refuse_name
from networkx_terminal_backup._input.values import (
    Subject,
    read_counts,
    refuse,
    refuse_any,
    to_number,
)
from networkx_terminal_backup._messages import show


def read_terminals(source: Source, terminals: Any, requirement: Any) -> dict[int, int]:
    """Each terminal's number and requirement, in the caller's order if that has one."""
    # G.nodes is a mapping too, but to attributes.
    if isinstance(terminals, Mapping) and not isinstance(terminals, NodeView):
        return _read_mapping(source, terminals)
    nodes = find_terminals(source, terminals)
    needs = _read_requirement(source, nodes, requirement)
    return dict(zip(nodes, needs, strict=True))


def find_terminals(source: Source, terminals: Any) -> list[int]:
    """The distinct nodes of an iterable."""
    advice = "it must be an iterable of nodes, such as a list, or a dict of their requirements"
    try:
        labels = iter(terminals)
    except TypeError:
        refuse("terminals", terminals, advice)
    try:
        nodes = list(dict.fromkeys(source.find_nodes(list(labels))))
    except nx.NodeNotFound as error:
        if isinstance(terminals, str):
            raise nx.NodeNotFound(f"terminals is {show(terminals)}: {advice}. {error}") from None
        raise
    # The order of a set changes with PYTHONHASHSEED.
    return sorted(nodes) if isinstance(terminals, set | frozenset) else nodes


def _read_mapping(source: Source, terminals: Mapping[Any, Any]) -> dict[int, int]:
    nodes = source.find_nodes(list(terminals))
    needs = _checked(
        list(terminals.values()),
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
    if nodes and values[0] is None and requirement not in (found := source.node_attributes()):
        refuse_name("node", "requirement", requirement, found)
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
