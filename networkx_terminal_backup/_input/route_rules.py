"""The keywords ``max_length``, ``host_capacity`` and ``host_cost``: a number for each site."""

from __future__ import annotations

from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from networkx_terminal_backup._core import Floats
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._graphs.cells import is_empty_cell
from networkx_terminal_backup._input.columns import is_keyed, read_column, to_table
from networkx_terminal_backup._input.costs import Costs
from networkx_terminal_backup._input.values import (
    is_boolean,
    read_amounts,
    read_counts,
    refuse,
    to_number,
)
from networkx_terminal_backup._messages import warn


class _Numbers(NamedTuple):
    """The values of some sites as the caller wrote them, and as doubles that are NaN if blank."""

    values: list[Any]
    doubles: Floats


def read_max_length(
    source: Source, max_length: Any, terminals: list[int], *, has_lengths: bool
) -> Floats | None:
    """Return each terminal's limit, infinite if it has none, or None if no terminal has one."""
    if max_length is None:
        return None
    if not has_lengths:
        raise nx.NetworkXError(
            "max_length needs length, which says how long each edge is. Pass the name of an edge "
            "attribute or a function (u, v, data) as length, or length=1 to count hops."
        )
    limits = _read_numbers(source, "max_length", max_length, "terminal", terminals).doubles
    limits[np.isnan(limits)] = np.inf
    return limits if np.isfinite(limits).any() else None


def read_host_capacity(source: Source, host_capacity: Any, hosts: list[int]) -> Floats | None:
    """Return each node's capacity as a host, infinite if it has none, or None if none has one."""
    if host_capacity is None:
        return None
    given = _read_numbers(source, "host_capacity", host_capacity, "host", hosts, whole=True)
    capacity = np.full(source.node_count, np.inf)
    capacity[hosts] = np.where(np.isnan(given.doubles), np.inf, given.doubles)
    return capacity if np.isfinite(capacity).any() else None


def read_host_cost(source: Source, host_cost: Any, hosts: list[int]) -> Costs | None:
    """Return each node's cost as a host, 0 if it has none, or None if every host is free."""
    if host_cost is None:
        return None
    given = _read_numbers(source, "host_cost", host_cost, "host", hosts)
    doubles = np.zeros(source.node_count)
    doubles[hosts] = np.where(np.isnan(given.doubles), 0.0, given.doubles)
    if not doubles.any():
        return None
    values: list[Any] = [0] * source.node_count
    for host, value in zip(hosts, given.values, strict=True):
        values[host] = value
    return Costs.of(values, doubles)


def _read_numbers(
    source: Source, argument: str, given: Any, role: str, sites: list[int], *, whole: bool = False
) -> _Numbers:
    """Read one number for all ``sites``, or one for each. ``role`` says what a site is."""
    read = read_counts if whole else read_amounts
    if not isinstance(given, str) and not is_keyed(given):
        if to_number(given) is None or is_boolean(given) or is_empty_cell(given):
            refuse(
                argument,
                given,
                "it must be a number, the name of a node attribute, or a mapping or a Series from "
                f"{role}s to numbers",
            )
        number = read([given], lambda _: f"The {argument} of every {role}")
        return _Numbers([given] * len(sites), number.repeat(len(sites)))

    def subject(position: int) -> str:
        return f"The {argument} of {role} {source.describe_node(sites[position])}"

    values, doubt = read_column(source, argument, given, sites, only_nodes=True)
    # Graph files keep numbers as text, so an attribute may hold text.
    is_attribute = isinstance(given, str)
    for position, value in enumerate(values):
        is_text = isinstance(value, str) and not is_attribute and not is_empty_cell(value)
        if is_text or is_boolean(value):
            kind = "text" if is_text else "a flag"
            refuse(subject(position), value, f"it must be a number, not {kind}")
    doubles = read(values, subject)
    missing = np.isnan(doubles)
    if not doubt and missing.all() and _has_values(given):
        doubt = f"Only nodes that are no {role}s have a value."
    if doubt and missing.any():
        warn(f"{subject(int(missing.argmax()))} is missing, so none applies. {doubt}")
    return _Numbers(values, doubles)


def _has_values(given: Any) -> bool:
    """Return whether an argument names an attribute, or is keyed and has a value."""
    return isinstance(given, str) or not all(map(is_empty_cell, to_table("", given).values))
