"""Join the legs that end at one node into paths and stars."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Bools, Floats, Ints, starts
from ...base.containers import Clock
from ...base.control import Control, Unprovable
from ...columns.paths_and_stars import Columns
from ...instance import Instance
from .graph import PricedGraph
from .joins import Joiner, walk_home
from .legs import Legs


class Meetings(NamedTuple):
    """Meetings that include the cheapest of each pair and triple of terminals.

    A row of ``legs`` has three entries, the last NONE for a pair. ``cut_short`` marks the
    terminals that may have a negative meeting beyond the width.
    """

    legs: Ints
    reduced_cost: Floats
    cut_short: Bools
    tried: int


def find_meetings(
    graph: PricedGraph, legs: Legs, floor: float, width: int, most: int, control: Control
) -> Meetings:
    """The meetings below ``floor``. Each leg is tried with at most ``width`` at its node.

    O(legs (log legs + width**2)), times the odd cuts of a leg. It holds at ``most`` so many.
    """
    nodes = len(graph.passing)
    least = np.full(nodes, np.inf)
    np.minimum.at(least, legs.node, legs.value)
    hopeful = legs.value + least[legs.node] < floor
    hopeful &= np.bincount(legs.node[hopeful], minlength=nodes)[legs.node] > 1
    order = hopeful.nonzero()[0]
    order = order[np.lexsort((legs.value[order], legs.node[order]))]
    first = legs.node[order].searchsorted(legs.node[order])

    beyond = (np.arange(len(order)) > first + width).nonzero()[0]
    beyond = beyond[legs.value[order[first[beyond] + width]] + legs.value[order[beyond]] < floor]
    cut_short = np.bincount(legs.terminal[order[beyond]], minlength=len(graph.terminals)) > 0

    joiner = Joiner(graph, legs, order, floor, width, Clock(control))
    joiner.join(first, most)
    if joiner.cost.size > most:
        raise Unprovable.too_many(most, "paths and stars")
    found = joiner.legs.array().reshape(-1, 3)
    return Meetings(found, joiner.cost.array(), cut_short, joiner.tried)


def ends_of(legs: Legs, meetings: Ints) -> Ints:
    return np.where(meetings != NONE, legs.terminal[meetings], NONE)


def trace(instance: Instance, graph: PricedGraph, legs: Legs, meetings: Ints) -> Columns:
    """The pieces whose legs end at these meetings."""
    node = legs.node[meetings[:, 0]]
    inner = (instance.terminal_index[node] < 0) & instance.node_disjoint
    # Where a path pays the same either way, it passes the node and keeps its centre for later.
    place = node + instance.edge_count
    fixed = (meetings[:, 2] != NONE) | (graph.mark_start[place + 1] > graph.mark_start[place])
    lengths, steps = walk_home(legs, meetings.ravel())
    edge, passed = legs.edge[steps], legs.node[steps]
    passed[starts(lengths)[:-1][lengths > 0]] = NONE
    start = starts(lengths)[::3]
    passed[start[:-1][inner & ~fixed]] = node[inner & ~fixed]
    return Columns(
        ends_of(legs, meetings), np.where(inner & fixed, node, NONE), start, edge, passed
    )
