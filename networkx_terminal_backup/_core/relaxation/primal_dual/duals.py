"""Evaluate node potentials as a dual solution of the relaxation, in exact arithmetic.

Any potentials on the star of `state` give a lower bound, once every edge that is too short for
them is paid for. So the bound does not rest on the search being right or finished. O(m log m).
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from ...base.arrays import NONE, Bools, Ints
from ...bounds.scale import Scale
from ...columns.capacity_rows import CapacityRows
from ...columns.duals import Duals
from ...instance import Instance

# An excess of so many quanta may be what `Scale.positive` has added. It lowers the bound, but gets
# no dual, which would make a row of every free edge.
LARGEST_UNPRICED = 2


def dual_solution(
    instance: Instance, scale: Scale, owner: Ints, potential: Ints
) -> tuple[Fraction, Duals, Bools]:
    """Return the bound that potentials prove for the low costs, its duals, and a mask.

    The duals leave out every excess up to `LARGEST_UNPRICED`. The mask has the terminals at which
    that may make a reduced cost negative.
    """
    assert (potential >= 0).all()
    assert not potential[owner == NONE].any()
    assert (owner[instance.terminals] == np.arange(len(instance.terminals))).all()
    edges, upper, lower, excess = _excesses(instance, scale, owner, potential)

    is_inexact = np.zeros(len(instance.terminals), bool)
    is_unpriced = excess <= LARGEST_UNPRICED
    moats = np.append(owner[upper[is_unpriced]], owner[lower[is_unpriced]])
    is_inexact[moats[moats != NONE]] = True

    # An edge's excess goes to the port that it feeds, or else to its own capacity.
    feeds = ((owner[lower] == owner[upper]) | (owner[lower] == NONE)) & instance.node_disjoint
    ports = CapacityRows.of_ports(lower[feeds], owner[upper[feeds]], instance)
    rows = ports.joined(CapacityRows.of_edges(edges[~feeds]))
    excess = np.append(excess[feeds], excess[~feeds])
    # A port's dual is the largest excess of the edges that feed it.
    order = (-excess).argsort(kind="stable")
    _, first = np.unique(rows.only(order).keys(instance), return_index=True)
    rows = rows.only(order[first])
    w = excess[order[first]]

    y = potential[instance.terminals]
    bound = scale.total(instance.requirement, y) - scale.total(rows.capacity(instance), w)
    is_priced = w > LARGEST_UNPRICED
    duals = Duals(scale.from_quanta(y), rows.only(is_priced), scale.from_quanta(w[is_priced]))
    return max(bound, Fraction(0)), duals, is_inexact


def _excesses(
    instance: Instance, scale: Scale, owner: Ints, potential: Ints
) -> tuple[Ints, Ints, Ints, Ints]:
    """Find the edges whose ends are further apart on the star than they cost.

    Return the edges, their ends of higher and of lower potential, and the excess of each.
    """
    edges = (potential[instance.tail] + potential[instance.head] > scale.low).nonzero()[0]
    tail = instance.tail[edges]
    head = instance.head[edges]
    is_falling = potential[tail] > potential[head]
    upper = np.where(is_falling, tail, head)
    lower = np.where(is_falling, head, tail)
    same_moat = owner[upper] == owner[lower]
    distance = potential[upper] + np.where(same_moat, -potential[lower], potential[lower])
    excess = distance - scale.low[edges]
    # No path returns to its own terminal.
    returns_home = same_moat & (instance.terminal_index[lower] >= 0)
    counts = (excess > 0) & ~returns_home
    return edges[counts], upper[counts], lower[counts], excess[counts]
