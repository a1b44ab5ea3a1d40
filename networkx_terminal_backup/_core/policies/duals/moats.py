"""The duals of a policy, and the bound that they prove.

A *moat* gives each node a height for one demand. Every route of the demand falls from the top,
at its terminal, to 0 at a host. So the network's copies, each weighed by the drop along its edge,
add up to at least the demand's amount times the top. A cut is a moat of heights 0 and 1.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Floats, Ints, group_of, members, starts, totals
from ..task import Task
from .gauge import Gauge


class Moats(NamedTuple):
    """Moat i is for a ``terminal``, under a ``failure`` or in a ``group`` unless that is NONE.

    Its heights are at ``start[i]:start[i + 1]``, and 0 at all other nodes. With node connectivity
    a route may fall within a ``node``, from ``entry`` to ``exit``.
    """

    terminal: Ints
    failure: Ints
    group: Ints
    start: Ints
    node: Ints
    entry: Floats
    exit: Floats

    @staticmethod
    def of(gauge: Gauge) -> Moats:
        return Moats(*(getattr(gauge, name).array() for name in Moats._fields))

    def only(self, chosen: Ints, factor: Floats | float = 1.0) -> Moats:
        """These moats, each multiplied by its factor."""
        at, sizes = members(self.start, chosen)
        factor = np.broadcast_to(factor, len(chosen)).repeat(sizes)
        demands = self.terminal[chosen], self.failure[chosen], self.group[chosen]
        heights = self.entry[at] * factor, self.exit[at] * factor
        return Moats(*demands, starts(sizes), self.node[at], *heights)

    def joined(self, other: Moats) -> Moats:
        other = other._replace(start=other.start[1:] + self.start[-1])
        return Moats._make(map(np.concatenate, zip(self, other, strict=True)))

    def merged(self) -> Moats:
        """Add up the moats of each demand. Drops that oppose each other cancel."""
        # One number for each demand: NumPy's unique rows turn a Ctrl-C into a TypeError.
        names = np.stack(self[:3])
        numbers = np.ravel_multi_index(tuple(names - NONE), names.max(1, initial=0) - NONE + 1)
        _, first, demand = np.unique(numbers, return_index=True, return_inverse=True)
        width = int(self.node.max(initial=0)) + 1
        keys = demand[group_of(self.start)] * width + self.node
        keys, key = np.unique(keys, return_inverse=True)
        start = starts(np.bincount(keys // width, minlength=len(first)))
        heights = totals(key, self.entry, len(keys)), totals(key, self.exit, len(keys))
        return Moats._make([*names[:, first], start, keys % width, *heights])


_NO_INTS = np.zeros(0, np.int64)
NO_MOATS = Moats(
    _NO_INTS, _NO_INTS, _NO_INTS, np.zeros(1, np.int64), _NO_INTS, np.zeros(0), np.zeros(0)
)


def appraise(task: Task, moats: Moats) -> Fraction:
    """What moats prove, in exact arithmetic. Their heights are on the grid. O(their edges).

    An edge's *share* is the sum of its drops. Where that passes its cost, the excess is lost for
    each unit of its capacity. A group's routes agree on a direction for each edge, so only the
    larger of the group's two sums counts.
    """
    gauge, instance, scale = Gauge(task.graph), task.instance, task.scale
    gauge.load(moats)
    arc, drop = gauge.arc.array(), scale.in_quanta(gauge.drop.array())
    group, edge = moats.group[group_of(gauge.arc_start.array())], task.demands.arcs.edge[arc]
    share = np.zeros(instance.edge_count, np.int64)
    np.add.at(share, edge[group == NONE], drop[group == NONE])
    oriented = group != NONE
    pairs, pair = np.unique(group[oriented] * len(share) + edge[oriented], return_inverse=True)
    sums = np.zeros((len(pairs), 2), np.int64)
    np.add.at(sums, (pair, task.direction[arc[oriented]]), drop[oriented])
    np.add.at(share, pairs % len(share), sums.max(axis=1))

    slack, loss = scale.in_quanta(instance.cost) - share, scale.in_quanta(gauge.loss.array())
    proven = scale.total(gauge.amount.array(), scale.in_quanta(gauge.top.array()))
    lost = scale.total(np.ones(len(loss)), loss) + scale.total(
        instance.capacity, -slack.clip(max=0)
    )
    return proven - lost
