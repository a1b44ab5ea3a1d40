"""The arguments ``terminals`` and ``requirement``."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from itertools import repeat
from typing import Any

import networkx as nx
import numpy as np
from networkx.classes.reportviews import NodeView

from networkx_terminal_backup._core import MAX_REQUIREMENT
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._input.attribute_names import read_attribute
from networkx_terminal_backup._input.containers import is_mask
from networkx_terminal_backup._input.labels import warn_of_namesakes
from networkx_terminal_backup._input.nodes import find_listed
from networkx_terminal_backup._input.values import (
    Subject,
    read_counts,
    refuse,
    refuse_any,
    to_number,
)
from networkx_terminal_backup._messages import show, warn

# As a requirement, this says that the call has none, and ignores any that come with the terminals.
NO_REQUIREMENT = object()


def read_terminals(
    source: Source, terminals: Any, requirement: Any, *, from_result: bool = False
) -> dict[int, int]:
    """Map each terminal's node to its requirement, in the caller's order if that has one.

    Labels ``from_result`` are the package's own, so they cannot be meant as names.
    """
    # G.nodes is a mapping too, but to attributes.
    is_mapping = isinstance(terminals, Mapping) and not isinstance(terminals, NodeView)
    labels, nodes = find_listed(source, terminals, "terminals", "Terminal", from_result=from_result)
    if is_mapping:
        _warn_of_flags(terminals)
    if is_mapping and requirement is not NO_REQUIREMENT:
        needs = _read_mapping(source, nodes, list(terminals.values()))
    else:
        distinct = list(dict.fromkeys(nodes))
        if isinstance(terminals, set | frozenset):
            # The order of a set changes with PYTHONHASHSEED.
            distinct.sort()
        needs = dict(zip(distinct, _read_requirement(source, distinct, requirement), strict=True))
    if not from_result:
        # An attribute follows whichever vertex is meant, so only a mapping's values count.
        meanings = map(needs.get, nodes) if is_mapping else repeat(None)
        warn_of_namesakes(source, "terminals", labels, meanings)
    return needs


def _warn_of_flags(terminals: Mapping[Any, Any]) -> None:
    """Warn if a mapping seems to say which nodes are terminals, and not what they require."""
    values = list(terminals.values())
    if is_mask(values) and any(to_number(value) == 0 for value in values):
        warn(
            "terminals maps nodes to True and False, and every key is a terminal: False is the "
            "requirement 0, so others may end their paths there. To take only the True ones, pass "
            "[node for node, chosen in terminals.items() if chosen]; otherwise use 1 and 0."
        )


def _read_mapping(source: Source, nodes: list[int], values: list[Any]) -> dict[int, int]:
    """Pair nodes with their requirements. On igraph, an id and a name may give one node twice."""
    needs = _checked(
        values, lambda i: f"The requirement of terminal {source.describe_node(nodes[i])}"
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
    """Return each node's requirement, from one number or from the name of an attribute."""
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
    is_number = to_number(requirement) is not None
    if is_number and not (isinstance(requirement, str) and requirement in source.node_attributes()):
        return _checked([requirement], lambda _: "requirement") * len(nodes)

    def subject(position: int) -> str:
        terminal = source.describe_node(nodes[position])
        return f"The requirement attribute {show(requirement)} of terminal {terminal}"

    values, doubt = read_attribute(source, "node", "requirement", requirement, nodes)
    return _checked(values, subject, doubt)


def _checked(values: list[Any], subject: Subject, doubt: str = "") -> list[int]:
    """Convert requirements to integers. ``doubt`` says where missing ones may be."""
    numbers = read_counts(values, subject)
    advice = "every terminal needs one, which may be 0"
    refuse_any(np.isnan(numbers), values, subject, advice, doubt)
    refuse_any(numbers > MAX_REQUIREMENT, values, subject, f"the limit is {MAX_REQUIREMENT:,}")
    needs: list[int] = numbers.astype(np.int64).tolist()
    return needs
