"""Find the odd-set cuts that a fractional choice of pieces breaks."""

from __future__ import annotations

import numpy as np

from ..base.arrays import NONE, TOLERANCE, Bools, Floats, Ints
from ..columns.capacity_rows import CapacityRows, usage
from ..columns.duals import Duals
from ..columns.odd_sets import OddSets
from ..columns.paths_and_stars import Columns
from ..instance import Instance
from ..solver.model import Entries
from .master import Master
from .parameters import Parameters
from .parity import Rows, odd_sums


def violated_cuts(master: Master, eligible: Bools, duals: Duals, parameters: Parameters) -> OddSets:
    """Cuts on ``eligible`` terminals, with no tooth that is frozen. O(m), and `odd_sums`."""
    instance, amount = master.instance, master.amount
    used = (master.pieces.ending_at(eligible) & (amount > 0)).nonzero()[0]
    support, amount = master.pieces[used], amount[used]
    terminals, teeth = eligible.nonzero()[0], _possible_teeth(instance, support, amount, duals)
    teeth = teeth.only(~master.zone.is_frozen[teeth.place])
    cover, uses = support.cover(), teeth.entries(support, instance)
    cover = cover._replace(row=eligible.cumsum()[cover.row] - 1).only(eligible[cover.row])
    uses = Entries(uses.row + len(terminals), uses.column, -uses.value)
    side = np.append(instance.requirement[terminals].astype(np.float64), -teeth.capacity(instance))
    count, cut, row = odd_sums(Rows(Entries.join(cover, uses), side), amount, parameters)

    is_tooth = row >= len(terminals)
    teeth = teeth.only(row[is_tooth] - len(terminals))
    cuts = OddSets(count, terminals[row[~is_tooth]], cut[~is_tooth], teeth, cut[is_tooth])
    row, piece, coefficient = cuts.entries(support, instance)
    activity = np.bincount(row, coefficient * amount[piece], cuts.size)
    return cuts.only(activity < cuts.right_sides(instance) - parameters.least_violation)


def _possible_teeth(
    instance: Instance, support: Columns, amount: Floats, duals: Duals
) -> CapacityRows:
    """The limits in use, best first.

    A new piece can step round a tooth, and the cut is then wasted. That is hardest next to a
    terminal, and after that where the limit has a high dual.
    """
    used, left = usage(support, amount, instance)
    used = used.only(left < 1 - TOLERANCE)
    priced = (duals.capacity > 0) & _mark(instance, support.edge, used.place)[
        duals.capacity_rows.place
    ]
    limits = duals.capacity_rows.only(priced).joined(used)

    tail, head, index = instance.tail, instance.head, instance.terminal_index
    first = support.edge[(index[tail[support.edge]] != NONE) | (index[head[support.edge]] != NONE)]
    nodes = instance.edge_count + np.append(tail[first], head[first])
    is_near = _mark(instance, first, nodes)[limits.place]
    return limits.only(np.lexsort((-np.pad(duals.capacity[priced], (0, used.size)), ~is_near)))


def _mark(instance: Instance, *places: Ints) -> Bools:
    marked = np.zeros(instance.edge_count + instance.node_count, bool)
    marked[np.concatenate(places)] = True
    return marked
