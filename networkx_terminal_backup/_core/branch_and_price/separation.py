"""Separate the odd-set cuts that the master's fractional solution violates.

This module writes down the terminals' rows and the nearly tight capacity rows over the columns in
use, in O(m). `parity` then finds sums of them that halve to a cut.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import NONE, TOLERANCE, Bools, Floats, Ints
from ..columns.capacity_rows import CapacityRows, rows_in_use
from ..columns.duals import Duals
from ..columns.odd_sets import OddSets
from ..columns.paths_and_stars import Columns
from ..instance import Instance
from ..solver.model import Entries
from .master import Master
from .parameters import Parameters
from .parity import Rows, odd_sums


def violated_cuts(master: Master, eligible: Bools, duals: Duals, parameters: Parameters) -> OddSets:
    """Return violated cuts on the ``eligible`` terminals, with no dualised row as a tooth."""
    instance = master.instance
    used = (master.columns.ending_at(eligible) & (master.amount > 0)).nonzero()[0]
    support = master.columns[used]
    amount = master.amount[used]
    terminals = eligible.nonzero()[0]
    teeth = _possible_teeth(instance, support, amount, duals)
    teeth = teeth.only(~master.dualised.is_outside[teeth.place])
    count, cut, row = odd_sums(_rows(instance, support, eligible, teeth), amount, parameters)

    is_tooth = row >= len(terminals)
    teeth = teeth.only(row[is_tooth] - len(terminals))
    cuts = OddSets(count, terminals[row[~is_tooth]], cut[~is_tooth], teeth, cut[is_tooth])
    cut, column, coefficient = cuts.entries(support, instance)
    activity = np.bincount(cut, coefficient * amount[column], cuts.size)
    return cuts.only(activity < cuts.right_sides(instance) - parameters.least_violation)


def _rows(instance: Instance, support: Columns, eligible: Bools, teeth: CapacityRows) -> Rows:
    """Write the eligible terminals' rows, and then the teeth's, in the form ``>=``."""
    requirement = instance.requirement[eligible].astype(np.float64)
    ends = support.terminal_entries()
    ends = ends.only(eligible[ends.row])
    position = eligible.cumsum() - 1
    ends = ends._replace(row=position[ends.row])
    uses = teeth.entries(support, instance)
    uses = Entries(uses.row + len(requirement), uses.column, -uses.value)
    return Rows(Entries.join(ends, uses), np.append(requirement, -teeth.capacity(instance)))


def _possible_teeth(
    instance: Instance, support: Columns, amount: Floats, duals: Duals
) -> CapacityRows:
    """List the capacity rows in use that have a dual or a slack below 1, best first.

    A new column can go round a tooth, and the cut is then wasted. That is hardest next to a
    terminal, and after that where the row has a high dual.
    """
    used, slack = rows_in_use(support, amount, instance)
    used = used.only(slack < 1 - TOLERANCE)
    in_use = _mark_places(instance, support.edge, used.place)
    has_dual = (duals.capacity > 0) & in_use[duals.capacity_rows.place]
    rows = duals.capacity_rows.only(has_dual).joined(used)
    dual = np.pad(duals.capacity[has_dual], (0, used.size))

    is_terminal = instance.terminal_index != NONE
    at_terminal = (
        is_terminal[instance.tail[support.edge]] | is_terminal[instance.head[support.edge]]
    )
    edges = support.edge[at_terminal]
    nodes = np.append(instance.tail[edges], instance.head[edges])
    is_near = _mark_places(instance, edges, instance.edge_count + nodes)[rows.place]
    return rows.only(np.lexsort((-dual, ~is_near)))


def _mark_places(instance: Instance, *places: Ints) -> Bools:
    marked = np.zeros(instance.edge_count + instance.node_count, bool)
    marked[np.concatenate(places)] = True
    return marked
