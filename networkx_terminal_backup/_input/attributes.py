"""Costs and capacities of edges, and what to say when an attribute is not there."""

from __future__ import annotations

import difflib
import math
import operator
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import filterfalse, islice
from typing import Any, NoReturn

import networkx as nx
import numpy as np

from networkx_terminal_backup._core import Floats, Ints
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._input.values import (
    EXACT_INTEGERS,
    is_blank,
    looks_numeric,
    read_amounts,
    read_counts,
    refuse,
    to_number,
)
from networkx_terminal_backup._messages import count, listing, plain, show, warn

# File readers number the edges under these names; nobody means them as costs.
_IDENTIFIERS = ("id", "key", "networkx_key")
_NAMES_LISTED = 20
_VALUES_SAMPLED = 200


@dataclass(frozen=True)
class Costs:
    """The cost of each edge, infinite where it cannot be bought.

    ``large`` has the exact values of the integers that a double would round.
    """

    values: Floats
    integral: bool
    large: dict[int, int]

    def total(self, edges: Ints, amounts: Ints | Floats) -> int | float:
        """The cost of buying these amounts: an exact int if everything is an integer."""
        if not self.integral or amounts.dtype.kind == "f":
            return math.fsum((self.values[edges] * amounts).tolist())
        prices = map(self.large.get, edges.tolist(), map(int, self.values[edges].tolist()))
        total: int = sum(map(operator.mul, prices, amounts.tolist()))
        return total


def read_costs(source: Source, cost: Any, capacity: Any) -> Costs:
    """Read the ``cost`` argument. ``capacity`` only keeps that attribute out of warnings."""
    if cost is None or not len(source.tail):
        return Costs(np.ones(len(source.tail)), True, {})
    if callable(cost):
        what, values = "value of the cost function", source.map_edges(cost)
    elif isinstance(cost, Hashable):
        what, values = f"cost attribute {show(cost)}", source.edge_values(cost)
    else:
        refuse("cost", cost, "it must be an attribute's name, a function (u, v, data) or None")

    numbers = read_amounts(values, lambda edge: f"The {what} of edge {source.describe_edge(edge)}")
    missing = np.isnan(numbers)
    if missing.any():
        absent = missing.all() and not callable(cost)
        if absent and cost != "cost":
            refuse_name("edge", "cost", cost, source.edge_attributes())
        if absent and cost not in source.edge_attributes():
            _warn_of_unit_costs(source, capacity)
        else:
            warn(
                f"The {what} is missing on {missing.sum():,} of {count(len(missing), 'edge')}, "
                f"such as {source.describe_edge(int(missing.argmax()))}. Those cost 1, which may "
                "attract the solution: give them a cost, or math.inf to rule them out."
            )
        numbers[missing] = 1

    beyond = np.flatnonzero((numbers >= EXACT_INTEGERS) & (numbers < np.inf)).tolist()
    large = {edge: n for edge in beyond if isinstance(n := to_number(values[edge]), int)}
    integral = len(large) == len(beyond) and bool((np.floor(numbers) == numbers).all())
    return Costs(numbers, integral, large)


def _warn_of_unit_costs(source: Source, capacity: Any) -> None:
    taken = ("capacity", *_IDENTIFIERS, *([capacity] if isinstance(capacity, str) else []))
    names = [name for name in source.edge_attributes() if name not in taken]
    candidates = [name for name in names if "cost" in plain(name)]
    for name in names[: 5 * _NAMES_LISTED]:
        sample = islice(filterfalse(is_blank, source.edge_values(name)), _VALUES_SAMPLED)
        if name not in candidates and any(map(looks_numeric, sample)):
            candidates.append(name)
    if candidates:
        warn(
            "No edge has the attribute 'cost', so every edge costs 1, although the edges have "
            f"{_names(candidates)}. Name the one to use, as in cost={candidates[0]!r}, "
            "or pass cost=None for unit costs."
        )
    else:
        _warn_of_default(source, "cost", "cost 1")


def read_capacities(source: Source, capacity: Any) -> Floats:
    """Read the ``capacity`` argument; unlimited is infinite."""
    if callable(capacity) or not isinstance(capacity, Hashable) or isinstance(capacity, bool):
        refuse("capacity", capacity, "it must be an attribute's name, one number or None")
    if to_number(capacity) is not None and not (
        isinstance(capacity, str) and capacity in source.edge_attributes()
    ):
        number = read_counts([capacity], lambda _: "capacity")[0]
        return np.full(len(source.tail), np.inf if np.isnan(number) else number)

    if capacity in source.edge_attributes():
        numbers = read_counts(
            source.edge_values(capacity),
            lambda e: f"The capacity attribute {show(capacity)} of edge {source.describe_edge(e)}",
        )
    elif capacity == "capacity" or not len(source.tail):
        numbers = np.full(len(source.tail), np.nan)
    else:
        refuse_name("edge", "capacity", capacity, source.edge_attributes())
    missing = np.isnan(numbers)
    if missing.any():
        twins = [
            n for n in source.edge_attributes() if n != capacity and plain(n) == plain(capacity)
        ]
        if twins:
            warn(
                f"The attribute {capacity!r} is missing on {missing.sum():,} of "
                f"{count(len(missing), 'edge')}, so those are unlimited, although the edges have "
                f"{_names(twins)}. Pass capacity={twins[0]!r} to use that."
            )
        _warn_of_default(source, capacity, "are unlimited")
        numbers[missing] = np.inf
    return numbers


def _warn_of_default(source: Source, name: Hashable, outcome: str) -> None:
    default = source.unapplied_default(name)
    if default is not None:
        warn(
            f"G.graph['edge_default'] gives {name!r} the default {show(default)}, which NetworkX "
            f"does not apply: edges without the attribute {outcome}. Set it on those edges."
        )


def refuse_name(owner: str, argument: str, name: Hashable, found: list[Hashable]) -> NoReturn:
    """Raise the error for an attribute that no edge, or no node, has."""
    message = f"{argument}={show(name)}, but no {owner} has a value for that attribute."
    others = [other for other in found if other != name]
    if not others:
        raise nx.NetworkXError(
            f"{message} The {owner}s have no {'other ' if found else ''}attributes; if G comes "
            "from a file, its format may have lost them."
        )
    by_spelling = {plain(other): other for other in others}
    nearest = difflib.get_close_matches(plain(name), by_spelling, n=1, cutoff=0)[0]
    raise nx.NetworkXError(
        f"{message} The {owner}s have {_names(others)}; the nearest is {by_spelling[nearest]!r}."
    )


def _names(names: list[Hashable]) -> str:
    return listing([show(name) for name in names], limit=_NAMES_LISTED)
