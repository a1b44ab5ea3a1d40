"""Minimum-cost edge cover: the case in which every node is a terminal and needs at most one path.

By the classical reduction, a cheapest cover is a matching together with the cheapest edge of each
other node that needs one. The relaxation's optimum is a warm start, after which the matching takes
O(m log m + n**2) for each odd cycle. The blossoms are the odd sets of `columns.duals`, with the
same duals z, and y(v) is the potential of v less the duals of its blossoms.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from ...base.arrays import NONE, Floats
from ...base.containers import Clock
from ...base.control import AlgorithmError, Control
from ...bounds.prepare import Prepared
from ...columns.capacity_rows import NO_CAPACITY_ROWS
from ...columns.duals import Duals
from ...columns.odd_sets import OddSets
from ...instance import Instance
from ...relaxation.primal_dual.solve import Optimum
from .cheapest import Matched, cheapest_matching


def is_edge_cover(instance: Instance) -> bool:
    """Tell whether every node is a terminal and the largest requirement is 1."""
    return len(instance.terminals) == instance.node_count and instance.requirement.max() == 1


def cheapest_cover(
    prepared: Prepared, optimum: Optimum, control: Control
) -> tuple[Floats, Fraction, Duals | None]:
    """Return the copies of each edge, a lower bound, and its duals unless they are too large."""
    instance = prepared.instance
    scale = prepared.scale
    cost = prepared.scale.positive()
    start, _, incident = instance.adjacency
    to_cover = instance.terminals[instance.requirement == 1]
    cheapest = incident[start[to_cover]]
    penalty = np.zeros(instance.node_count, np.int64)
    penalty[to_cover] = cost[cheapest]
    ends = np.column_stack([instance.tail, instance.head])
    used = optimum.load.nonzero()[0]
    # The matching keeps feasible duals feasible, so all that it proves rests on its start.
    is_feasible = (optimum.potential[ends].sum(axis=1) <= cost).all()
    if not (is_feasible and (optimum.potential <= penalty).all()):
        raise AlgorithmError("The matching was to start from infeasible duals.")
    found = cheapest_matching(ends, cost, penalty, (optimum.potential, used), Clock(control))

    copies = np.zeros(instance.edge_count)
    copies[np.where(found.edge[to_cover] == NONE, cheapest, found.edge[to_cover])] = 1
    # For another cover, `Scale.positive` has added at most 2 quanta to each edge that it raised.
    added = 2 * min(int((cost > scale.low).sum()), len(to_cover))
    if not found.has_blossoms:
        return copies, scale.total(copies, cost) - added * Fraction(scale.quantum), None
    pairs = np.bincount(found.blossom, minlength=len(found.dual)) // 2
    value = scale.total(np.ones(len(penalty)), found.potential) - scale.total(pairs, found.dual)
    return copies, value - added * Fraction(scale.quantum), _duals(prepared, found)


def _duals(prepared: Prepared, found: Matched) -> Duals:
    """Translate the matching's duals into those of the path formulation."""
    instance = prepared.instance
    scale = prepared.scale
    own = found.potential.copy()
    np.subtract.at(own, found.member, found.dual[found.blossom])
    members = instance.terminal_index[found.member]
    cuts = OddSets(
        len(found.dual), members, found.blossom, NO_CAPACITY_ROWS, NO_CAPACITY_ROWS.place
    )
    y = scale.from_quanta(scale.snapped(own[instance.terminals]))
    z = scale.from_quanta(scale.snapped(found.dual))
    return Duals(y, NO_CAPACITY_ROWS, np.zeros(0), cuts, z)
