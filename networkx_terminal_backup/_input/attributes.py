"""The keywords ``cost``, ``capacity`` and ``length``, which give each edge a number."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from fractions import Fraction
from itertools import filterfalse, islice
from typing import Any

import numpy as np

from networkx_terminal_backup._core import Bools, Floats
from networkx_terminal_backup._graphs.base import CostFunction, Source
from networkx_terminal_backup._input.attribute_names import (
    NAMES_LISTED,
    explain_missing,
    explain_nested,
    names,
    nested_numbers,
    read_attribute,
    refuse_name,
)
from networkx_terminal_backup._input.costs import Costs
from networkx_terminal_backup._input.magnitudes import MAX_COST
from networkx_terminal_backup._input.values import (
    Subject,
    is_blank,
    is_boolean,
    looks_numeric,
    read_amounts,
    read_counts,
    refuse,
    refuse_any,
    to_exact,
    to_number,
)
from networkx_terminal_backup._messages import count, plain, show, warn

# File readers number the edges under these names; nobody means them as costs.
_IDENTIFIERS = ("id", "key", "networkx_key", "_nx_multiedge_key")
_AS_ATTRIBUTE = "Values per edge belong in an edge attribute"
_VALUES_SAMPLED = 200


def read_costs(source: Source, cost: Any, capacity: Any) -> Costs:
    """Read the ``cost`` argument. ``capacity`` only keeps that attribute out of warnings."""
    if cost is None or not len(source.tail):
        return Costs(np.ones(len(source.tail)), True)
    values, numbers = _given_costs(source, cost, capacity)
    return Costs.of(values, numbers)


def read_exact_costs(source: Source, cost: Any, capacity: Any) -> list[int | float | Fraction]:
    """Read the ``cost`` argument without rounding, since a double may be above the cost."""
    if cost is None or not len(source.tail):
        return [1] * len(source.tail)
    values, numbers = _given_costs(source, cost, capacity)
    return list(map(to_exact, values, numbers.tolist()))


def _given_costs(source: Source, cost: Any, capacity: Any) -> tuple[list[Any], Floats]:
    """Return each edge's cost as the caller wrote it, and as a double."""
    if callable(cost):
        what = "value of the cost function"
        values = _call(source, cost)
    elif isinstance(cost, Hashable):
        what = f"cost attribute {show(cost)}"
        values = source.edge_values(cost)
    else:
        refuse(
            "cost",
            cost,
            f"it must be an attribute's name, a function (u, v, data) or None. {_AS_ATTRIBUTE}",
        )

    numbers = read_amounts(values, lambda edge: f"The {what} of edge {source.describe_edge(edge)}")
    missing = np.isnan(numbers)
    if missing.any():
        _warn_of_missing_costs(source, cost, capacity, what, _positions(missing))
        numbers[missing] = 1
    return values, numbers


def _warn_of_missing_costs(
    source: Source, cost: Any, capacity: Any, what: str, lacking: Sequence[int]
) -> None:
    """Warn that the edges ``lacking`` a cost get the cost 1. ``what`` names its origin."""
    is_absent = len(lacking) == len(source.tail) and not callable(cost)
    if is_absent and cost != "cost":
        refuse_name(source, "edge", "cost", cost)
    doubt = "" if callable(cost) else explain_missing(source, "edge", "cost", cost, lacking)
    if not is_absent or cost in source.edge_attributes():
        warn(
            f"The {what} is missing on {len(lacking):,} of {count(len(source.tail), 'edge')}, "
            f"such as {source.describe_edge(lacking[0])}. Those cost 1, which may attract the "
            "solution. " + (doubt or "Give them a cost, or math.inf to rule them out.")
        )
    # Unit costs are silent only where nothing else could have been meant.
    elif advice := doubt or _explain_other_numbers(source, capacity):
        warn(
            "No edge has the attribute 'cost', so every edge costs 1; pass cost=None if that is "
            f"meant. {advice}"
        )


def _call(source: Source, function: CostFunction) -> list[Any]:
    """Return the cost function's values. None hides an edge, as in NetworkX's shortest paths."""
    values = source.map_edges(function)
    kinds = set(map(type, values))
    if type(None) not in kinds:
        return values
    if len(kinds) == 1:
        warn("The cost function returns None for every edge, so none can be bought.")
    return [math.inf if value is None else value for value in values]


def _positions(chosen: Bools) -> Sequence[int]:
    """Return the positions of the chosen edges, without a list in the usual case of all."""
    return range(len(chosen)) if chosen.all() else np.flatnonzero(chosen).tolist()


def _explain_other_numbers(source: Source, capacity: Any) -> str:
    """Return a sentence on the numeric attributes that may be meant as costs, or ""."""
    taken = ["capacity", *_IDENTIFIERS]
    if isinstance(capacity, str):
        taken.append(capacity)
    others = [name for name in source.edge_attributes() if name not in taken]
    candidates = [name for name in others if "cost" in plain(name)]
    for name in others[: 5 * NAMES_LISTED]:
        sample = islice(filterfalse(is_blank, source.edge_values(name)), _VALUES_SAMPLED)
        if name not in candidates and any(map(looks_numeric, sample)):
            candidates.append(name)
    if candidates:
        return (
            f"The edges have {names(candidates)}. Name the one to use, as in "
            f"cost={candidates[0]!r}."
        )
    for path in nested_numbers(source, "edge", range(len(source.tail))):
        if path[-1] not in taken:
            return explain_nested("edge", "cost", "cost", path)
    return ""


def read_capacities(source: Source, capacity: Any) -> Floats:
    """Read the ``capacity`` argument. An unlimited edge gets an infinite capacity."""
    if callable(capacity) or not isinstance(capacity, Hashable) or isinstance(capacity, bool):
        refuse(
            "capacity",
            capacity,
            f"it must be an attribute's name, one number or None. {_AS_ATTRIBUTE}",
        )
    is_number = to_number(capacity) is not None
    if is_number and not (isinstance(capacity, str) and capacity in source.edge_attributes()):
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
        refuse_name(source, "edge", "capacity", capacity)
    missing = np.isnan(numbers)
    if missing.any():
        if doubt := explain_missing(source, "edge", "capacity", capacity, _positions(missing)):
            warn(
                f"The attribute {capacity!r} is missing on {missing.sum():,} of "
                f"{count(len(missing), 'edge')}, so those are unlimited. {doubt}"
            )
        numbers[missing] = np.inf
    return numbers


def read_lengths(source: Source, length: Any) -> Floats | None:
    """Read the ``length`` argument. Every edge needs a finite length."""
    if length is None:
        return None
    edge_count = len(source.tail)
    doubt = ""
    if callable(length):
        what = "value of the length function"
        values = source.map_edges(length)
    elif is_boolean(length) or not isinstance(length, Hashable):
        refuse(
            "length",
            length,
            f"it must be an attribute's name, a function (u, v, data) or a number. {_AS_ATTRIBUTE}",
        )
    elif isinstance(length, str) or to_number(length) is None:
        what = f"length attribute {show(length)}"
        values, doubt = read_attribute(source, "edge", "length", length)
    else:
        return _checked_lengths([length], lambda _: "length", "").repeat(edge_count)
    return _checked_lengths(
        values, lambda e: f"The {what} of edge {source.describe_edge(e)}", doubt
    )


def _checked_lengths(values: list[Any], subject: Subject, doubt: str) -> Floats:
    """Convert lengths to doubles. ``doubt`` says where missing ones may be."""
    lengths = read_amounts(values, subject)
    advice = "every edge needs a length, which may be 0"
    refuse_any(np.isnan(lengths), values, subject, advice, doubt)
    advice = f"it must be at most {MAX_COST:g}. To rule an edge out, give it a finite length and"
    advice += " the capacity 0"
    refuse_any(lengths > MAX_COST, values, subject, advice)
    return lengths
