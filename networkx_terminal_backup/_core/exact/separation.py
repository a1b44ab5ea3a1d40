"""Find the odd-set cuts that a fractional choice of pieces breaks."""

from __future__ import annotations

import numpy as np

from ..instance import TOLERANCE, Bools, Floats, Instance
from ..pieces.duals import Duals
from ..pieces.limits import usage
from ..pieces.odd_sets import OddSets
from ..pieces.pieces import Pieces
from ..solver.model import Entries
from .parity import SMALLEST_VIOLATION, Rows, odd_sums


def violated_cuts(
    instance: Instance, support: Pieces, amount: Floats, eligible: Bools, duals: Duals
) -> OddSets:
    """Cuts on ``eligible`` terminals. The ``support`` holds all pieces in use that end there."""
    terminals = eligible.nonzero()[0]
    # Any full limit may serve as a tooth, but one with a dual is the hardest to evade.
    priced = duals.limit > 0
    used, left = usage(support, amount, instance)
    used = used.only(left < 1 - TOLERANCE)
    touched = np.zeros(instance.edge_count + instance.node_count, bool)
    touched[support.edge] = touched[used.place] = True
    priced &= touched[duals.limits.place]
    limits = duals.limits.only(priced).joined(used)
    cover, limited = support.cover(), limits.entries(support, instance)
    cover = cover._replace(row=eligible.cumsum()[cover.row] - 1).only(eligible[cover.row])
    limited = Entries(limited.row + len(terminals), limited.column, -limited.value)
    merit = np.append(duals.terminal[terminals], duals.limit[priced])
    rows = Rows(
        Entries.join(cover, limited),
        np.append(instance.requirement[terminals], -limits.capacity(instance)),
        np.pad(merit, (0, limits.size - priced.sum())),
    )
    count, cut, row = odd_sums(rows, amount)
    is_tooth = row >= len(terminals)
    teeth = limits.only(row[is_tooth] - len(terminals))
    cuts = OddSets(count, terminals[row[~is_tooth]], cut[~is_tooth], teeth, cut[is_tooth])
    row, piece, coefficient = cuts.entries(support, instance)
    activity = np.bincount(row, coefficient * amount[piece], cuts.size)
    return cuts.only(activity < cuts.right_sides(instance) - SMALLEST_VIOLATION)
