"""A minimum-cost matching in which a vertex may pay a penalty instead, and its duals.

It is a maximum-weight matching if each edge weighs the penalties that it saves, less its cost.
`search` finds that in O(m log m + n**2) for each vertex that the warm start leaves exposed.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Ints, starts
from ...base.containers import Clock
from .blossoms import Matching
from .search import BlossomSearch

# Nested sets are written out one by one, which can take quadratic space. Past this many
# members per vertex, and then some, the duals are not worth their memory.
MEMBERS_PER_VERTEX = 100
FEW_MEMBERS = 2_000_000


class Matched(NamedTuple):
    """The result has each vertex's matched ``edge`` or NONE, and the duals that prove it.

    The vertex ``member[i]`` is in the odd set ``blossom[i]``. An edge costs at least the
    ``potential`` of its ends, less the ``dual`` of each blossom that holds both. Unless
    ``has_blossoms``, they were too large and none is listed.
    """

    edge: Ints
    potential: Ints
    member: Ints
    blossom: Ints
    dual: Ints
    has_blossoms: bool


def cheapest_matching(
    ends: Ints, cost: Ints, penalty: Ints, start: tuple[Ints, Ints], clock: Clock, most: int = 2**62
) -> Matched:
    """Match the edges ``ends`` at least cost. Costs and penalties must be even.

    The ``start`` has potentials that are within all costs and penalties, and tight edges to try in
    turn. After ``most`` steps of the clock, the matching is returned as it is.
    """
    n = len(penalty)
    potential, tight = start
    origin = ends.ravel()
    weight = penalty[ends[:, 0]] + penalty[ends[:, 1]] - cost
    arcs = (weight > 0).repeat(2).nonzero()[0]
    # Unique keys make the fast unstable sort a stable one by origin.
    arcs = np.sort(origin[arcs] * len(origin) + arcs) % max(len(origin), 1)
    first_arc = starts(np.bincount(origin[arcs], minlength=n))

    matching = Matching(origin, penalty - potential)
    matching.match_greedily(tight[weight[tight] > 0])
    BlossomSearch(matching, first_arc, arcs, weight).match_all(clock, most)

    room = FEW_MEMBERS + MEMBERS_PER_VERTEX * n
    member, unit = matching.memberships(room)
    has_blossoms = len(member) <= room
    if not has_blossoms:
        member = member[:0]
        unit = unit[:0]
    is_listed = np.bincount(unit, minlength=2 * n) > 0
    blossom = is_listed.cumsum()[unit] - 1
    dual = np.asarray(matching.dual)
    matching.dissolve_all()
    arc = np.asarray(matching.matched)[:n]
    edge = np.where(arc == NONE, NONE, arc >> 1)
    return Matched(edge, penalty - dual[:n], member, blossom, dual[is_listed], has_blossoms)
