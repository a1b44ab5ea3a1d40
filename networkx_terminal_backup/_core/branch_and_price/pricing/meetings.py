"""Join the legs that end at one node into paths and stars of negative reduced cost.

A *meeting* is two or three labels of different terminals at one node. Each label is tried with at
most ``width`` others, so this takes O(labels (log labels + width**2)) times a label's odd cuts.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Bools, Floats, Ints, starts
from ...base.containers import Clock
from ...base.control import Control, Unprovable
from ...columns.paths_and_stars import Columns
from ...instance import Instance
from .graph import PricedGraph
from .joins import Joiner, trace_back
from .label_setting import Labels


class Meetings(NamedTuple):
    """These meetings include the cheapest one of each pair and triple of terminals.

    A row of ``labels`` has three entries, the last NONE for a pair. ``cut_short`` marks the
    terminals that may have a negative meeting beyond the width. ``tried`` counts the attempts.
    """

    labels: Ints
    reduced_cost: Floats
    cut_short: Bools
    tried: int

    def ends(self, labels: Labels) -> Ints:
        """Return the terminals of each meeting, in the shape of ``labels``."""
        return _terminals(labels, self.labels)


def find_meetings(
    graph: PricedGraph, labels: Labels, floor: float, width: int, most: int, control: Control
) -> Meetings:
    """Find the meetings below ``floor``. Raise `Unprovable` if there are more than ``most``."""
    node_count = len(graph.passing)
    least = np.full(node_count, np.inf)
    np.minimum.at(least, labels.node, labels.value)
    may_gain = labels.value + least[labels.node] < floor
    may_gain &= np.bincount(labels.node[may_gain], minlength=node_count)[labels.node] > 1
    order = may_gain.nonzero()[0]
    order = order[np.lexsort((labels.value[order], labels.node[order]))]
    node = labels.node[order]
    value = labels.value[order]
    first = node.searchsorted(node)

    # A label has too many partners if even the first one beyond the width would gain with it.
    late = (np.arange(len(order)) > first + width).nonzero()[0]
    crowded = late[value[first[late] + width] + value[late] < floor]
    cut_short = np.bincount(labels.terminal[order[crowded]], minlength=len(graph.terminals)) > 0

    joiner = Joiner(graph, labels, order, floor, width, Clock(control))
    joiner.join(first, most)
    if joiner.cost.size > most:
        raise Unprovable.too_many(most, "paths and stars")
    found = joiner.labels.array().reshape(-1, 3)
    return Meetings(found, joiner.cost.array(), cut_short, joiner.tried)


def columns_of(instance: Instance, graph: PricedGraph, labels: Labels, meetings: Ints) -> Columns:
    """Trace the legs of some meetings back to their terminals, and return them as columns."""
    lengths, hops = trace_back(labels, meetings.ravel())
    leg_start = starts(lengths)
    start = leg_start[::3]
    passed = labels.node[hops]
    # A leg's first listed hop arrives at the meeting, which it does not pass.
    passed[leg_start[:-1][lengths > 0]] = NONE

    # Where a path pays the same either way, it passes the node and keeps its centre for later.
    node = labels.node[meetings[:, 0]]
    place = node + instance.edge_count
    has_ports = (instance.terminal_index[node] < 0) & instance.node_disjoint
    must_meet = (meetings[:, 2] != NONE) | (graph.mark_start[place + 1] > graph.mark_start[place])
    passes = has_ports & ~must_meet
    passed[start[:-1][passes]] = node[passes]
    centre = np.where(has_ports & must_meet, node, NONE)
    return Columns(_terminals(labels, meetings), centre, start, labels.edge[hops], passed)


def _terminals(labels: Labels, meetings: Ints) -> Ints:
    return np.where(meetings != NONE, labels.terminal[meetings], NONE)
