"""Separation of {0, 1/2}-cuts by elimination modulo 2 (Caprara and Fischetti 1996).

Add up rows so that the right side is odd while every column in use has an even
coefficient. Half of that sum, rounded up, holds for all integer solutions and cuts off
the fractional one. Finding such rows is linear algebra modulo 2.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.arrays import NONE, TOLERANCE, Bools, Floats, Ints, is_fractional, matches, totals
from ..instance import components
from ..solver.model import Entries
from .parameters import Parameters


class Rows(NamedTuple):
    """``entries @ x >= side``, all in integers. Of two rows that will do, the earlier is taken."""

    entries: Entries
    side: Floats


def odd_sums(rows: Rows, x: Floats, parameters: Parameters) -> tuple[int, Ints, Ints]:
    """Sets of rows that promise a cut: how many, and the set and the row of each member.

    O(rows**2) operations on bit sets for each connected system. A sum that is even on all
    columns in use, and has no slack, is found if there is one.
    """
    row, column, value = rows.entries
    count = len(rows.side)
    slack, parity = totals(row, value * x[column], count) - rows.side, rows.side % 2
    tight = (slack > -TOLERANCE) & (slack < 1 - 2 * parameters.least_violation)
    row, column = odd_pairs(row[tight[row]], column[tight[row]], len(x))  # An entry is 1 or -1.
    rank = np.empty(count, np.int64)
    rank[slack.round(6).argsort(kind="stable")] = np.arange(count)
    fractional = is_fractional(x)

    # A whole column that fills a row alone has a tooth: that row evens it out for free.
    # Setting such columns aside leaves a small system round each odd cycle.
    alone = (np.bincount(row)[row] == 1) & (slack[row] < TOLERANCE) & ~fractional[column]
    alone = alone.nonzero()[0]
    alone = alone[rank[row[alone]].argsort()]
    toothed, best = np.unique(column[alone], return_index=True)
    tooth = np.full(len(x), NONE)
    tooth[toothed] = row[alone[best]]
    aside = tooth[column] != NONE
    bitten, its_tooth = row[aside], tooth[column[aside]]
    parity = (parity + totals(bitten, parity[its_tooth], count)) % 2

    picks = [
        picked
        for system in _systems(row[~aside], column[~aside], fractional, x, rank)
        for picked in _eliminate(*system, parity, slack, parameters.cuts_per_component)
    ]
    pick = np.repeat(np.arange(len(picks)), [len(picked) for picked in picks])
    member = np.array([i for picked in picks for i in picked], np.int64)
    i, j = matches(member, bitten, count)
    return len(picks), *odd_pairs(np.append(pick, pick[i]), np.append(member, its_tooth[j]), count)


def odd_pairs(first: Ints, second: Ints, size: int) -> tuple[Ints, Ints]:
    """The pairs that occur an odd number of times, for ``second`` below ``size``."""
    pairs, times = np.unique(first * size + second, return_counts=True)
    return np.divmod(pairs[times % 2 == 1], max(size, 1))


def _systems(
    row: Ints, column: Ints, fractional: Bools, weight: Floats, rank: Ints
) -> Iterator[tuple[dict[int, int], list[float]]]:
    """Each connected system with a fractional column: its rows as bit sets, and weights.

    Rows come best first, and a heavier column has a higher bit.
    """
    component = components(column, len(weight) + row, len(weight) + len(rank))[: len(weight)]
    wanted = np.isin(component[column], component[fractional]).nonzero()[0]
    wanted = wanted[np.lexsort((rank[row[wanted]], component[column[wanted]]))]
    cuts = np.flatnonzero(np.diff(component[column[wanted]], prepend=-1, append=-1)).tolist()
    rows, columns = row[wanted].tolist(), column[wanted].tolist()
    weight_of = dict(zip(columns, weight[column[wanted]].tolist(), strict=True))
    for first, last in pairwise(cuts):
        ordered = sorted(dict.fromkeys(columns[first:last]), key=weight_of.__getitem__)
        bit = {j: 1 << position for position, j in enumerate(ordered)}
        masks = dict.fromkeys(rows[first:last], 0)
        for i, j in zip(rows[first:last], columns[first:last], strict=True):
            masks[i] |= bit[j]
        yield masks, [weight_of[j] for j in ordered]


def _eliminate(
    masks: dict[int, int], weights: list[float], parity: Floats, slack: Floats, most: int
) -> list[list[int]]:
    """Gaussian elimination, heaviest column first. Returns the ``most`` lightest odd sums met."""
    rows = list(masks)
    slacks, seen, found = slack[rows].tolist(), set(), []
    has_slack = sum(1 << position for position, value in enumerate(slacks) if value > TOLERANCE)
    pivots: dict[int, tuple[int, int, bool]] = {}
    for position, (i, mask) in enumerate(masks.items()):
        left, used, odd = mask, 1 << position, bool(parity[i])
        if (left, odd) in seen:
            continue
        seen.add((left, odd))
        while (pivot := pivots.get(left.bit_length())) is not None:
            left, used, odd = left ^ pivot[0], used ^ pivot[1], odd ^ pivot[2]
        if left:
            pivots[left.bit_length()] = left, used, odd
        if odd and (loss := _sum(weights, left) + _sum(slacks, used & has_slack)) < 1:
            found.append((round(loss, 6), used.bit_count(), used))
    return [[rows[j] for j in _bits(used)] for *_, used in sorted(found)[:most]]


def _sum(values: list[float], mask: int) -> float:
    """That of the marked values, or as much of it as reaches 1."""
    total = 0.0
    for position in _bits(mask):
        if (total := total + values[position]) >= 1:
            break
    return total


def _bits(mask: int) -> Iterator[int]:
    while mask:
        position = mask.bit_length() - 1
        mask ^= 1 << position
        yield position
