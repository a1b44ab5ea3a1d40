"""Odd-set cuts: half the sum of some rows, rounded (Caprara and Fischetti 1996).

Add up rows so that the right side is odd while every column in use has an even
coefficient. Half of that sum, rounded up, holds for all integer solutions and cuts off
the fractional one. Finding such rows is linear algebra modulo 2.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from ..arrays import is_fractional, starts
from ..instance import TOLERANCE, Bools, Floats, Ints
from ..solver.model import Entries, Model, Solution

SMALLEST_VIOLATION = 0.05
CUTS_PER_COMPONENT = 8


def odd_set_cuts(model: Model, solution: Solution) -> tuple[Floats, Entries]:
    """Violated ``>=`` rows: their right sides and their entries.

    The model's coefficients, sides and bounds must be integers.
    """
    matrix, side, bound = _normal_form(model, solution.x)
    sums = odd_sums(model, solution)
    total = sums @ matrix
    odd = total.copy()
    odd.data %= 2
    low = np.ceil((sums @ side - odd @ bound) / 2)
    flipped = bound[total.indices] > 0
    total.data = np.where(flipped, np.floor(total.data / 2), np.ceil(total.data / 2))
    total.eliminate_zeros()
    violated = total @ solution.x < low - SMALLEST_VIOLATION
    cuts = total[violated].tocoo()
    return low[violated], Entries(cuts.row.astype(np.int64), cuts.col.astype(np.int64), cuts.data)


def _normal_form(model: Model, x: Floats) -> tuple[Any, Floats, Floats]:
    """The rows as ``matrix @ x >= side``, and the bound that each column is nearer to."""
    from scipy.sparse import csr_matrix

    sign = np.where(np.isfinite(model.low), 1.0, -1.0)
    row, column, value = model.entries
    matrix = csr_matrix((value * sign[row], (row, column)), shape=(len(sign), len(x)))
    side = np.where(sign > 0, model.low, -model.high)
    return matrix, side, np.where(model.upper - x < x, model.upper, 0.0)


def odd_sums(model: Model, solution: Solution) -> Any:
    """A sparse 0/1 matrix, each row of which picks rows that promise a violated cut."""
    from scipy.sparse import csr_matrix

    x, duals = solution
    matrix, side, bound = _normal_form(model, x)
    parity, slack, weight = (side + matrix @ bound) % 2, matrix @ x - side, np.abs(x - bound)
    entries = matrix.tocoo()
    odd = (entries.data % 2 == 1) & (weight[entries.col] > TOLERANCE)
    odd &= (slack[entries.row] > -TOLERANCE) & (slack[entries.row] < 1 - 2 * SMALLEST_VIOLATION)
    row, column = entries.row[odd].astype(np.int64), entries.col[odd].astype(np.int64)
    rank = np.empty(len(slack), np.int64)
    rank[np.lexsort((-np.abs(duals), slack.round(6)))] = np.arange(len(slack))
    fractional = is_fractional(weight)

    # A whole column that fills a row alone is a tooth: that row evens it out for free.
    # Setting teeth aside leaves a small system round each odd cycle.
    alone = (np.bincount(row)[row] == 1) & (slack[row] < TOLERANCE) & ~fractional[column]
    alone = alone.nonzero()[0]
    alone = alone[rank[row[alone]].argsort()]
    toothed, best = np.unique(column[alone], return_index=True)
    tooth = np.full(len(weight), -1)
    tooth[toothed] = row[alone[best]]
    aside = tooth[column] >= 0
    shape = len(slack), len(slack)
    teeth = csr_matrix((np.ones(aside.sum()), (row[aside], tooth[column[aside]])), shape=shape)
    parity = (parity + teeth @ parity) % 2

    picks = [
        rows
        for system in _systems(row[~aside], column[~aside], fractional, weight, rank)
        for rows in _eliminate(*system, parity, slack)
    ]
    start = starts(np.array([len(rows) for rows in picks], np.int64))
    picked = np.array([i for rows in picks for i in rows], np.int64)
    sums = csr_matrix((np.ones(len(picked)), picked, start), shape=(len(picks), len(slack)))
    sums = sums + sums @ teeth
    sums.data %= 2
    sums.eliminate_zeros()
    return sums


def _systems(
    row: Ints, column: Ints, fractional: Bools, weight: Floats, rank: Ints
) -> Iterator[tuple[dict[int, int], list[float]]]:
    """Each connected system with a fractional column: its rows as bit sets, and weights.

    Rows come best first, and a heavier column has a higher bit.
    """
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import connected_components

    size = len(weight) + len(rank)
    graph = csr_matrix((np.ones(len(row)), (column, len(weight) + row)), shape=(size, size))
    component = connected_components(graph, directed=False)[1][: len(weight)]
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
    masks: dict[int, int], weights: list[float], parity: Floats, slack: Floats
) -> list[list[int]]:
    """Gaussian elimination, heaviest column first. Returns the lightest odd sums met."""
    rows = list(masks)
    pivots: dict[int, tuple[int, int, bool]] = {}
    seen = set()
    found = []
    for position, (i, mask) in enumerate(masks.items()):
        left, used, odd = mask, 1 << position, bool(parity[i])
        if (left, odd) in seen:
            continue
        seen.add((left, odd))
        while (pivot := pivots.get(left.bit_length())) is not None:
            left, used, odd = left ^ pivot[0], used ^ pivot[1], odd ^ pivot[2]
        if left:
            pivots[left.bit_length()] = left, used, odd
        if odd and (loss := sum(weights[j] for j in _bits(left))) < 1:
            picked = [rows[j] for j in _bits(used)]
            found.append((round(loss + slack[picked].sum(), 6), len(picked), picked))
    return [picked for loss, _, picked in sorted(found)[:CUTS_PER_COMPONENT] if loss < 1]


def _bits(mask: int) -> Iterator[int]:
    while mask:
        position = mask.bit_length() - 1
        mask ^= 1 << position
        yield position
