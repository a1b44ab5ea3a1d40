"""A cheapest matching in which a vertex may pay a penalty instead, and its duals."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Ints, starts
from ...base.containers import Clock
from .blossoms import Matching
from .search import Search

# Nested sets are written out one by one, which can take quadratic space. Past this many
# members per vertex, and then some, the duals are not worth their memory.
MEMBERS_PER_VERTEX = 100
FEW_MEMBERS = 2_000_000


class Matched(NamedTuple):
    """Each vertex's ``edge`` or NONE. ``member[i]`` is in the odd set ``blossom[i]``.

    An edge costs at least the ``potential`` of its ends, less the ``dual`` of each blossom that
    holds both. Unless ``has_blossoms``, they were too large and none is listed.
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
    """O(m log m + n**2) for each vertex that the ``start`` leaves unmatched.

    That has potentials within the costs and penalties, which are even, and tight edges to try in
    turn. After ``most`` ticks of the clock, the matching is returned as it is.
    """
    n, origin = len(penalty), ends.ravel()
    # It is a matching of most weight, if an edge weighs what it saves.
    weight = penalty[ends[:, 0]] + penalty[ends[:, 1]] - cost
    arcs = (weight > 0).repeat(2).nonzero()[0]
    arcs = np.sort(origin[arcs] * len(origin) + arcs) % max(len(origin), 1)
    matching = Matching(origin, penalty - start[0])
    matching.match_greedily(start[1][weight[start[1]] > 0])
    first_arc = starts(np.bincount(origin[arcs], minlength=n))
    Search(matching, first_arc, arcs, weight).match_all(clock, most)

    room = FEW_MEMBERS + MEMBERS_PER_VERTEX * n
    member, unit = matching.memberships(room)
    if not (has_blossoms := len(member) <= room):
        member, unit = member[:0], unit[:0]
    exists, dual = np.bincount(unit, minlength=2 * n) > 0, np.asarray(matching.dual)
    matching.dissolve_all()
    arc = np.asarray(matching.matched)[:n]
    edge, blossom = np.where(arc == NONE, NONE, arc >> 1), exists.cumsum()[unit] - 1
    return Matched(edge, penalty - dual[:n], member, blossom, dual[exists], has_blossoms)
