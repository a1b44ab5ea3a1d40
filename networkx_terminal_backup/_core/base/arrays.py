"""Array types and small routines, mostly for ragged data: one flat array cut at ``start``."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

NONE = -1  # In place of an index.
INFINITY = math.inf
TOLERANCE = 1e-6  # Amounts of flow, and a solver's values, are compared at this.
HUB_DEGREE = 32  # Beyond this many edges, a kernel avoids going through all those of a node.


def int_view(values: Any) -> memoryview[int]:
    """An array as a kernel reads it. Writing to it changes the array, if that is of `Ints`."""
    return np.ascontiguousarray(values, np.int64).data


def float_view(values: Any) -> memoryview[float]:
    view: Any = np.ascontiguousarray(values, np.float64).data
    return view  # type: ignore[no-any-return]


def ints(size: int, value: int) -> memoryview[int]:
    return int_view(np.full(size, value, np.int64))


def floats(size: int, value: float) -> memoryview[float]:
    return float_view(np.full(size, value))


def starts(lengths: Ints) -> Ints:
    """Where consecutive groups of these lengths begin, and where the last one ends."""
    start = np.zeros(len(lengths) + 1, np.int64)
    lengths.cumsum(out=start[1:])
    return start


def group_of(start: Ints) -> Ints:
    """The group that each flat position belongs to."""
    return np.arange(len(start) - 1).repeat(start[1:] - start[:-1])


def ranges(first: Ints, lengths: Ints) -> Ints:
    """``first[i], first[i] + 1, ...``, ``lengths[i]`` of them, for each i in turn."""
    start = starts(lengths)
    positions: Ints = np.arange(start[-1]) + (first - start[:-1]).repeat(lengths)
    return positions


def members(start: Ints, groups: Ints) -> tuple[Ints, Ints]:
    """The flat positions of the given groups, and the groups' lengths."""
    lengths = start[groups + 1] - start[groups]
    return ranges(start[groups], lengths), lengths


def totals(index: Ints, values: Floats | Ints, size: int) -> Floats:
    """The sum of the values at each index."""
    return np.bincount(index, values, size).astype(np.float64, copy=False)


def is_fractional(x: Floats) -> Bools:
    """Mark the values that are further from a whole number than a solver's error."""
    return np.abs(x - x.round()) > TOLERANCE


def matches(keys: Ints, table: Ints, size: int) -> tuple[Ints, Ints]:
    """All pairs ``(i, j)`` with ``keys[i] == table[j]``, for values below ``size``."""
    occurs = np.zeros(size, bool)
    occurs[table] = True
    found = occurs[keys].nonzero()[0]
    occurs[table] = False
    occurs[keys[found]] = True
    order = occurs[table].nonzero()[0]
    order = order[table[order].argsort(kind="stable")]
    first = table[order].searchsorted(keys[found])
    lengths = table[order].searchsorted(keys[found], "right") - first
    return found.repeat(lengths), order[ranges(first, lengths)]


def positions_in(keys: Ints, table: Ints) -> Ints:
    """Where each key stands in a sorted table, or the table's length if it is not there."""
    found = table.searchsorted(keys)
    return np.where(np.append(table, -1)[found] == keys, found, len(table))


def is_in(keys: Ints, table: Ints) -> Bools:
    """`numpy.isin` for keys that are not negative, and quicker where they are few."""
    if not len(keys):
        return np.zeros(0, bool)
    return positions_in(keys, np.sort(table)) < len(table)


def ranks(group: Ints, key: Floats) -> Ints:
    """Each item's position within its group, by rising key."""
    order = np.lexsort((key, group))
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order)) - group[order].searchsorted(group[order])
    return rank


def scrambled(values: Ints) -> Ints:
    """A 64-bit hash of each value."""
    mixed = (values + 1) * 0x2545F4914F6CDD1D
    mixed = (mixed ^ (mixed >> 29)) * 0x3C79AC492BA7B653
    return mixed ^ (mixed >> 32)
