"""Costs and capacities of edges."""

from __future__ import annotations

import math
import operator
from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from itertools import filterfalse, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from networkx_terminal_backup._core import Floats, Ints
from networkx_terminal_backup._graphs.base import CostFunction, Source
from networkx_terminal_backup._input.attribute_names import (
    NAMES_LISTED,
    explain_nested,
    names,
    nested_numbers,
    read_attribute,
    refuse_name,
    whereabouts,
)
from networkx_terminal_backup._input.magnitudes import MAX_COST
from networkx_terminal_backup._input.values import (
    EXACT_INTEGERS,
    PLAIN_TYPES,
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


@dataclass(frozen=True)
class Costs:
    """The cost of each edge, infinite where it cannot be bought.

    ``exact`` has them as `read_exact_costs` does, if some have more digits than a double.
    """

    values: Floats
    integral: bool
    exact: list[int | float | Fraction] | None = None

    @staticmethod
    def of(values: list[Any], doubles: Floats) -> Costs:
        """Build the costs from the caller's values and the doubles that they were read as."""
        beyond = np.flatnonzero((doubles >= EXACT_INTEGERS) & (doubles < np.inf)).tolist()
        large = [isinstance(to_number(values[item]), int) for item in beyond]
        integral = all(large) and bool((np.floor(doubles) == doubles).all())
        # Other text stands for the nearest double, as it does in the file that it comes from.
        if any(large) or not set(map(type, values)) <= PLAIN_TYPES | {str}:
            rounded = doubles.tolist()
            exact = list(map(to_exact, values, rounded))
            if any(large) or exact != rounded:
                has_parts = any(isinstance(x, Fraction) and x.denominator > 1 for x in exact)
                return Costs(doubles, integral and not has_parts, exact)
        return Costs(doubles, integral)

    def at(self, item: int) -> int | float | Fraction:
        """Return one cost without rounding: an int if all costs are whole and it is finite."""
        cost = self.exact[item] if self.exact else float(self.values[item])
        return int(cost) if self.integral and cost < math.inf else cost

    def followed_by(self, other: Costs) -> Costs:
        """Return these costs and then the other's, as one list of things to buy."""
        exact = None
        if self.exact or other.exact:
            exact = [*(self.exact or self.values.tolist()), *(other.exact or other.values.tolist())]
        return Costs(np.append(self.values, other.values), self.integral and other.integral, exact)

    def total(self, edges: Ints, amounts: Ints | Floats) -> int | float:
        """The cost of buying these amounts: an exact int if everything is an integer."""
        if not self.integral or amounts.dtype.kind == "f":
            return math.fsum((self.values[edges] * amounts).tolist())
        prices = [self.exact[e] for e in edges] if self.exact else self.values[edges].tolist()
        total: int = sum(map(operator.mul, map(int, prices), amounts.tolist()))
        return total

    def rounded_up(self, low: Fraction, least: float) -> Fraction:
        """Round ``low`` up to a multiple of the exact costs' divisor, if that reaches ``least``."""
        step = Fraction(0)
        for price in (Fraction(x) for x in set(self.exact or ()) if 0 < x < math.inf):
            common = math.gcd(
                step.numerator * price.denominator, price.numerator * step.denominator
            )
            step = Fraction(common, step.denominator * price.denominator)
            if step < least:
                return low
        return math.ceil(low / step) * step if step else low


def read_costs(source: Source, cost: Any, capacity: Any) -> Costs:
    """Read the ``cost`` argument. ``capacity`` only keeps that attribute out of warnings."""
    if cost is None or not len(source.tail):
        return Costs(np.ones(len(source.tail)), True)
    values, numbers = _given_costs(source, cost, capacity)
    return Costs.of(values, numbers)


def read_exact_costs(source: Source, cost: Any, capacity: Any) -> list[int | float | Fraction]:
    """Like `read_costs`, but no cost is rounded to a double, which may be above it."""
    if cost is None or not len(source.tail):
        return [1] * len(source.tail)
    values, numbers = _given_costs(source, cost, capacity)
    return list(map(to_exact, values, numbers.tolist()))


def _given_costs(source: Source, cost: Any, capacity: Any) -> tuple[list[Any], Floats]:
    """Each edge's cost as the caller wrote it, and as a double."""
    if callable(cost):
        what, values = "value of the cost function", _call(source, cost)
    elif isinstance(cost, Hashable):
        what, values = f"cost attribute {show(cost)}", source.edge_values(cost)
    else:
        refuse(
            "cost",
            cost,
            f"it must be an attribute's name, a function (u, v, data) or None. {_AS_ATTRIBUTE}",
        )

    numbers = read_amounts(values, lambda edge: f"The {what} of edge {source.describe_edge(edge)}")
    missing = np.isnan(numbers)
    if missing.any():
        absent = missing.all() and not callable(cost)
        if absent and cost != "cost":
            refuse_name(source, "edge", "cost", cost)
        place = "" if callable(cost) else _elsewhere(source, "cost", cost, missing)
        if absent and cost not in source.edge_attributes():
            _warn_of_unit_costs(source, capacity, place)
        else:
            warn(
                f"The {what} is missing on {missing.sum():,} of {count(len(missing), 'edge')}, "
                f"such as {source.describe_edge(int(missing.argmax()))}. Those cost 1, which may "
                "attract the solution. "
                + (place or "Give them a cost, or math.inf to rule them out.")
            )
        numbers[missing] = 1
    return values, numbers


def _call(source: Source, function: CostFunction) -> list[Any]:
    """The function's values. None hides an edge, as in NetworkX's shortest paths."""
    values = source.map_edges(function)
    kinds = set(map(type, values))
    if type(None) not in kinds:
        return values
    if len(kinds) == 1:
        warn("The cost function returns None for every edge, so none can be bought.")
    return [math.inf if value is None else value for value in values]


def _elsewhere(source: Source, argument: str, name: Hashable, missing: NDArray[np.bool_]) -> str:
    """Sentences on where the missing values seem to be, or ""."""
    place = whereabouts(source, "edge", argument, name, np.flatnonzero(missing))
    twins = [n for n in source.edge_attributes() if n != name and plain(n) == plain(name)]
    if twins:
        place = f"The edges have {names(twins)}: pass {argument}={twins[0]!r} to use that. {place}"
    return place.strip()


def _warn_of_unit_costs(source: Source, capacity: Any, place: str) -> None:
    """Unit costs are silent only where nothing else could have been meant."""
    if advice := place or _other_numbers(source, capacity):
        warn(
            "No edge has the attribute 'cost', so every edge costs 1; pass cost=None if that is "
            f"meant. {advice}"
        )


def _other_numbers(source: Source, capacity: Any) -> str:
    taken = ("capacity", *_IDENTIFIERS, *([capacity] if isinstance(capacity, str) else []))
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
    """Read the ``capacity`` argument; unlimited is infinite."""
    if callable(capacity) or not isinstance(capacity, Hashable) or isinstance(capacity, bool):
        refuse(
            "capacity",
            capacity,
            f"it must be an attribute's name, one number or None. {_AS_ATTRIBUTE}",
        )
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
        refuse_name(source, "edge", "capacity", capacity)
    missing = np.isnan(numbers)
    if missing.any():
        if place := _elsewhere(source, "capacity", capacity, missing):
            warn(
                f"The attribute {capacity!r} is missing on {missing.sum():,} of "
                f"{count(len(missing), 'edge')}, so those are unlimited. {place}"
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
        values, doubt = read_attribute(source, "edge", "length", length, range(edge_count))
    else:
        return _checked_lengths([length], lambda _: "length", "").repeat(edge_count)
    return _checked_lengths(
        values, lambda e: f"The {what} of edge {source.describe_edge(e)}", doubt
    )


def _checked_lengths(values: list[Any], subject: Subject, doubt: str) -> Floats:
    """Convert lengths to doubles. ``doubt`` says where missing ones may be."""
    lengths = read_amounts(values, subject)
    advice = f"every edge needs a length, which may be 0. {doubt}".rstrip(". ")
    refuse_any(np.isnan(lengths), values, subject, advice)
    advice = f"it must be at most {MAX_COST:g}. To rule an edge out, give it the capacity 0"
    refuse_any(lengths > MAX_COST, values, subject, advice)
    return lengths
