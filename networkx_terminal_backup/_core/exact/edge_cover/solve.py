"""A cheapest edge cover and its duals, from a maximum-weight matching.

Let m(v) be the cost of the cheapest edge at v, or 0 if v needs none. Covering both ends by
the edge uv saves m(u) + m(v) - c(uv), so a cheapest cover is a matching of most savings and
the cheapest edges of the other nodes. The blossoms are the odd sets of `pieces.duals`, with
the same duals z, and y(v) is m(v) less the duals of v and of its blossoms.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from ...base.arrays import NONE, Floats, Ints, group_of
from ...base.containers import Clock
from ...base.control import Control
from ...bounds.prepare import Prepared
from ...instance import Instance
from ...relaxation.primal_dual.solve import Optimum
from ..pieces.duals import Duals
from ..pieces.limits import NO_LIMITS
from ..pieces.odd_sets import OddSets
from .blossoms import Matching
from .search import Search

# Nested sets are written out one by one, which can take quadratic space. Past this many
# members per node, and then some, the duals are not worth their memory.
MEMBERS_PER_NODE = 100
FEW_MEMBERS = 2_000_000


def is_edge_cover(instance: Instance) -> bool:
    return len(instance.terminals) == instance.node_count and instance.requirement.max() == 1


def cheapest_cover(
    prepared: Prepared, optimum: Optimum, control: Control
) -> tuple[Floats, Fraction, Duals | None]:
    """The copies per edge, and a bound. ``optimum`` leaves a search for each odd cycle to do."""
    instance, scale, cost = prepared.instance, prepared.scale, prepared.scale.positive()
    start, _, incident = instance.adjacency
    needy = instance.terminals[instance.requirement == 1]
    cheapest, least = incident[start[needy]], np.zeros(instance.node_count, np.int64)
    least[needy] = cost[cheapest]
    weight = least[instance.tail] + least[instance.head] - cost
    arc = 2 * incident + (instance.tail[incident] != group_of(start))
    useful = weight[incident] > 0
    origin = np.column_stack([instance.tail, instance.head]).ravel()

    matching = Matching(origin, least - optimum.potential)
    matching.match_greedily(((optimum.load > 0) & (weight > 0)).nonzero()[0])
    search = Search(matching, np.append(0, useful.cumsum())[start], arc[useful], weight)
    search.match_all(Clock(control))

    duals = _duals(prepared, matching, least)
    matching.dissolve_all()
    mate, copies = np.asarray(matching.matched)[needy], np.zeros(instance.edge_count)
    copies[np.where(mate == NONE, cheapest, mate >> 1)] = 1
    # For another cover, `Scale.positive` has added at most 2 quanta to each edge that it raised.
    added = 2 * min(int((cost > scale.low).sum()), len(needy))
    return copies, scale.total(copies, cost) - added * Fraction(scale.quantum), duals


def _duals(prepared: Prepared, matching: Matching, least: Ints) -> Duals | None:
    instance, scale, n = prepared.instance, prepared.scale, len(least)
    dual, most = np.asarray(matching.dual), FEW_MEMBERS + MEMBERS_PER_NODE * n
    vertex, blossom = matching.memberships(most)
    if len(vertex) > most:
        return None
    own = least - dual[:n]
    np.subtract.at(own, vertex, dual[blossom])
    exists = np.bincount(blossom, minlength=2 * n) > 0
    cuts = OddSets(
        int(exists.sum()),
        instance.terminal_index[vertex],
        exists.cumsum()[blossom] - 1,
        NO_LIMITS,
        NO_LIMITS.place,
    )
    terminal, cut = (
        scale.from_quanta(scale.on_half_steps(x)) for x in (own[instance.terminals], dual[exists])
    )
    return Duals(terminal, NO_LIMITS, np.zeros(0), cuts, cut)
