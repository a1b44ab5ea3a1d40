"""A cheapest edge cover and its duals, from a maximum-weight matching.

Let m(v) be the cost of the cheapest edge at v, or 0 if v needs none. Covering both ends by
the edge uv saves m(u) + m(v) - c(uv), so a cheapest cover is a matching of most savings and
the cheapest edges of the other nodes. The blossoms are the odd sets of `pieces.duals`, with
the same duals z, and y(v) is m(v) less the duals of v and of its blossoms.
"""

from __future__ import annotations

import numpy as np

from ..arrays import group_of
from ..control import Control
from ..instance import NONE, Floats, Instance, Ints
from ..jit import int_list, kernel
from ..pieces.duals import Duals
from ..pieces.limits import NO_LIMITS
from ..pieces.odd_sets import OddSets
from ..prepare import Prepared
from ..primal_dual.solve import Optimum
from .blossoms import Graph, Matching
from .search import dissolve_all, match_from

EVENTS_PER_SLICE = 200_000
# Nested sets are written out one by one, which can take quadratic space. Past this many
# members per node, and then some, the duals are not worth their memory.
MEMBERS_PER_NODE = 100
FEW_MEMBERS = 2_000_000


def is_edge_cover(instance: Instance) -> bool:
    return len(instance.terminals) == instance.node_count and instance.requirement.max() == 1


def cheapest_cover(
    prepared: Prepared, optimum: Optimum, control: Control
) -> tuple[Floats, Duals | None]:
    """The copies per edge. The relaxation's ``optimum`` leaves a search per odd cycle to do."""
    instance, cost = prepared.instance, prepared.exact_cost
    start, _, incident = instance.adjacency
    needy = instance.terminals[instance.requirement == 1]
    cheapest, least = incident[start[needy]], np.zeros(instance.node_count, np.int64)
    least[needy] = cost[cheapest]
    weight = least[instance.tail] + least[instance.head] - cost
    arc = 2 * incident + (instance.tail[incident] != group_of(start))
    useful = weight[incident] > 0
    origin = np.column_stack([instance.tail, instance.head]).ravel()
    graph = Graph(np.append(0, useful.cumsum())[start], arc[useful], origin, weight)

    matching = Matching.empty(least - optimum.potential)
    tight = ((optimum.load > 0) & (weight > 0)).nonzero()[0]
    _match_greedily(origin, tight, matching.matched)
    roots = (matching.matched[: instance.node_count] == NONE).nonzero()[0]
    while len(roots):
        control.check_time()
        roots = roots[match_from(graph, matching, roots, EVENTS_PER_SLICE + len(cost)) :]

    duals = _duals(prepared, matching, least)
    dissolve_all(graph, matching)
    mate, copies = matching.matched[needy], np.zeros(instance.edge_count)
    copies[np.where(mate == NONE, cheapest, mate >> 1)] = 1
    return copies, duals


@kernel
def _match_greedily(origin: Ints, edges: Ints, matched: Ints) -> None:
    for e in edges:
        if matched[origin[2 * e]] == NONE and matched[origin[2 * e + 1]] == NONE:
            matched[origin[2 * e]], matched[origin[2 * e + 1]] = 2 * e, 2 * e + 1


def _duals(prepared: Prepared, matching: Matching, least: Ints) -> Duals | None:
    instance, n = prepared.instance, len(least)
    vertex, blossom = _memberships(
        matching.parent, matching.dual, FEW_MEMBERS + MEMBERS_PER_NODE * n
    )
    if len(vertex) > FEW_MEMBERS + MEMBERS_PER_NODE * n:
        return None
    own = least - matching.dual[:n]
    np.subtract.at(own, vertex, matching.dual[blossom])
    exists = np.bincount(blossom, minlength=2 * n) > 0
    cuts = OddSets(
        int(exists.sum()),
        instance.terminal_index[vertex],
        exists.cumsum()[blossom] - 1,
        NO_LIMITS,
        NO_LIMITS.place,
    )
    terminal, cut = (
        prepared.duals_from(x) for x in (own[instance.terminals], matching.dual[exists])
    )
    return Duals(terminal, NO_LIMITS, np.zeros(0), cuts, cut)


@kernel
def _memberships(parent: Ints, dual: Ints, most: int) -> tuple[Ints, Ints]:
    """Each vertex with each blossom round it whose dual is positive, up to about ``most``."""
    above = list(parent)  # Skips blossoms of dual 0 as they are met.
    vertices, blossoms = int_list(), int_list()
    for v in range(len(parent) // 2):
        unit = v
        while above[unit] != NONE and len(vertices) <= most:
            skipped = [unit]
            while above[skipped[-1]] != NONE and dual[above[skipped[-1]]] == 0:
                skipped.append(above[skipped[-1]])
            unit = above[skipped[-1]]
            for each in skipped:
                above[each] = unit
            if unit == NONE:
                break
            vertices.append(v)
            blossoms.append(unit)
    return np.array(vertices, np.int64), np.array(blossoms, np.int64)
