"""Array types and small routines, mostly for ragged data.

Ragged data is one flat array, cut into *groups*: group i is ``start[i]:start[i + 1]``, as in a
compressed sparse row matrix.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

NONE = -1  # This stands in place of an index.
INFINITY = math.inf
TOLERANCE = 1e-6  # Amounts of flow, and a solver's values, are compared at this.
HUB_DEGREE = 32  # Beyond this many edges, a kernel avoids going through all those of a node.


def int_view(values: Any) -> memoryview[int]:
    """Return an array as a kernel reads it. Writing to the view changes an array of `Ints`."""
    return np.ascontiguousarray(values, np.int64).data


def float_view(values: Any) -> memoryview[float]:
    """Return an array as a kernel reads it. Writing to the view changes an array of `Floats`."""
    view: Any = np.ascontiguousarray(values, np.float64).data
    return view  # type: ignore[no-any-return]


def ints(size: int, value: int) -> memoryview[int]:
    return int_view(np.full(size, value, np.int64))


def floats(size: int, value: float) -> memoryview[float]:
    return float_view(np.full(size, value))


def starts(lengths: Ints) -> Ints:
    """Return where consecutive groups of these lengths begin, and where the last one ends."""
    start = np.zeros(len(lengths) + 1, np.int64)
    lengths.cumsum(out=start[1:])
    return start


def group_of(start: Ints) -> Ints:
    """Return the group that each flat position belongs to."""
    return np.arange(len(start) - 1).repeat(start[1:] - start[:-1])


def ranges(first: Ints, lengths: Ints) -> Ints:
    """Concatenate the ranges that begin at ``first[i]`` and have ``lengths[i]`` numbers."""
    start = starts(lengths)
    positions: Ints = np.arange(start[-1]) + (first - start[:-1]).repeat(lengths)
    return positions


def members(start: Ints, groups: Ints) -> tuple[Ints, Ints]:
    """Return the flat positions of the given groups, and those groups' lengths."""
    lengths = start[groups + 1] - start[groups]
    return ranges(start[groups], lengths), lengths


def totals(index: Ints, values: Floats | Ints, size: int) -> Floats:
    """Add up the values at each index below ``size``."""
    return np.bincount(index, values, size).astype(np.float64, copy=False)


def is_fractional(x: Floats) -> Bools:
    """Mark the values that are further from an integer than a solver's error."""
    return np.abs(x - x.round()) > TOLERANCE


def matches(keys: Ints, table: Ints, size: int) -> tuple[Ints, Ints]:
    """Return all pairs ``(i, j)`` with ``keys[i] == table[j]``, for values below ``size``.

    This is a join of two tables, which sorts only the entries that have a partner.
    """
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
    """Return where each key stands in a sorted table, or the table's length if nowhere."""
    found = table.searchsorted(keys)
    return np.where(np.append(table, -1)[found] == keys, found, len(table))


def is_in(keys: Ints, table: Ints) -> Bools:
    """Mark the keys in a table, as `numpy.isin` does but quicker for few. None is negative."""
    if not len(keys):
        return np.zeros(0, bool)
    return positions_in(keys, np.sort(table)) < len(table)


def ranks(group: Ints, key: Floats) -> Ints:
    """Return each item's position within its group, by rising key."""
    order = np.lexsort((key, group))
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order)) - group[order].searchsorted(group[order])
    return rank


def scrambled(values: Ints) -> Ints:
    """Return a 64-bit hash of each value."""
    mixed = (values + 1) * 0x2545F4914F6CDD1D
    mixed = (mixed ^ (mixed >> 29)) * 0x3C79AC492BA7B653
    return mixed ^ (mixed >> 32)
