"""Find the odd sets that a fractional choice of pieces breaks."""

from __future__ import annotations

import numpy as np

from ..arrays import is_fractional
from ..instance import TOLERANCE, Floats, Instance
from ..relaxation.pieces import Pieces
from ..relaxation.prices import Prices
from ..solver.model import Entries, Model, Solution
from .cover import limits_in_use
from .odd_sets import NO_ODD_SETS, OddSets
from .separation import SMALLEST_VIOLATION, odd_sums


def violated_sets(
    instance: Instance, pieces: Pieces, amount: Floats, slack: Floats, prices: Prices
) -> OddSets:
    count = len(instance.terminals)
    used = (amount > TOLERANCE).nonzero()[0]
    support, x = pieces[used], np.concatenate([slack, amount[used]])
    if not is_fractional(x).any():
        return NO_ODD_SETS
    # Every limit may serve as a tooth, in the program or not; tolled ones serve best.
    tolled = prices.toll > 0
    limits = prices.limits.only(tolled).joined(limits_in_use(instance, support))
    each = np.arange(count)
    limited = limits.entries(support, instance)
    entries = Entries.join(support.cover(), limited._replace(row=limited.row + count))
    model = Model(
        np.zeros(len(x)),
        np.full(len(x), np.inf),
        np.concatenate([instance.requirement, np.full(len(limits.place), -np.inf)]),
        np.concatenate([np.full(count, np.inf), limits.capacity(instance)]),
        Entries.join(entries._replace(column=entries.column + count), Entries.of(each, each)),
    )
    duals = np.zeros(len(model.low))
    duals[: count + tolled.sum()] = np.concatenate([prices.reward, prices.toll[tolled]])
    sums = odd_sums(model, Solution(x, duals)).tocoo()
    cut, row = sums.row.astype(np.int64), sums.col.astype(np.int64)
    is_tooth = row >= count
    teeth = limits.only(row[is_tooth] - count)
    sets = OddSets(sums.shape[0], row[~is_tooth], cut[~is_tooth], teeth, cut[is_tooth])
    row, column, value = sets.entries(support, instance, slacks_from=0)
    activity = np.bincount(row, value * x[column], sets.size)
    return sets.only(activity < sets.right_sides(instance) - SMALLEST_VIOLATION)
