"""Split off a half-integral multiflow from a minimal extreme point (Fukunaga 2016, Section 5).

The territories tell which pairs of edges can be split off. Inside one, any edge that brings its
terminal's flow pairs with any that takes it on, which cuts the flow into legs. At a centre, legs of
different terminals pair up. Each pairing takes the largest amount that it can, so the work does not
depend on the size of the requirements. It is O(s log s), where s is the size of the support and of
the paths returned.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.arrays import NONE, Floats, Ints, group_of, members, starts, totals
from ..columns.paths_and_stars import Columns
from ..flows.decompose import Paths, decompose
from ..instance import Instance, Reduction, Route
from .extreme_point import ExtremePoint


class Walks(NamedTuple):
    """Walk i carries ``amount[i]`` on the hops ``start[i]:start[i + 1]``.

    Hop j leaves the node ``origin[j]`` along ``edge[j]``.
    """

    amount: Floats
    start: Ints
    edge: Ints
    origin: Ints

    def expand(self, reduction: Reduction) -> Walks:
        """Return the same walks in the instance that was reduced."""
        positions, lengths = members(reduction.start, self.edge)
        # Mirror the positions within each chain that is taken from its head.
        backwards = (self.origin != reduction.instance.tail[self.edge]).repeat(lengths)
        mirror = (reduction.start[self.edge] + reduction.start[self.edge + 1] - 1).repeat(lengths)
        positions = np.where(backwards, mirror - positions, positions)
        edge = reduction.edges[positions]
        entered = reduction.origins[positions]
        original = reduction.original
        origin = np.where(backwards, original.tail[edge] + original.head[edge] - entered, entered)
        return Walks(self.amount, starts(lengths)[self.start], edge, origin)

    def ends(self, instance: Instance) -> Ints:
        """Return the last node of each walk."""
        last = self.start[1:] - 1
        return instance.tail[self.edge[last]] + instance.head[self.edge[last]] - self.origin[last]

    def columns(self, instance: Instance) -> Columns:
        """Make a column of each walk, centred at a node with more than a unit if it has one."""
        first = self.start[:-1]
        node = self.origin.copy()
        ends = instance.terminal_index[np.column_stack([node[first], self.ends(instance)])]
        none = np.full(len(first), NONE)
        node[first] = NONE
        columns = Columns(np.column_stack([ends, none]), none, self.start, self.edge, node)
        if not instance.node_disjoint:
            return columns
        through = totals(self.origin, self.amount[columns.column], instance.node_count)
        return columns.centred(np.where(through > 1, np.inf, instance.crossroads))

    def routes(self, instance: Instance) -> list[Route]:
        """List the nodes and edges of each walk."""
        end = self.ends(instance)
        nodes = self.origin.tolist()
        edges = self.edge.tolist()
        start = self.start.tolist()
        walks = zip(pairwise(start), end.tolist(), self.amount.tolist(), strict=True)
        return [Route([*nodes[a:b], last], edges[a:b], amount) for (a, b), last, amount in walks]


def split_off(point: ExtremePoint) -> Walks:
    """Return distinct simple paths between terminals whose loads add up to the point."""
    support = point.support.instance
    (owner, flows, _) = point.territories
    # An edge between two territories is filled from both ends: let legs meet inside it.
    shared = (owner[flows.head] >= 0) & (owner[flows.head] != flows.sender)
    head = np.where(shared, support.node_count + flows.edge, flows.head)
    size = support.node_count + support.edge_count
    legs = decompose(flows._replace(head=head), support.terminals, size)

    origin = np.roll(legs.node, 1)
    origin[legs.start[:-1]] = support.terminals[legs.sender]
    end = legs.node[legs.start[1:] - 1]
    arrived = np.isin(end, support.terminals)
    first, second, amount = _pair(legs, end, (~arrived).nonzero()[0], size)

    # A walk is one leg forwards and, unless that has arrived, another backwards.
    complete = arrived.nonzero()[0]
    out_hops, out_lengths = members(legs.start, np.concatenate([first, complete]))
    back_hops, back_lengths = members(legs.start, second)
    back_walk = group_of(starts(back_lengths))
    own = legs.node[back_hops] < support.node_count
    back_hops = back_hops[own][::-1]
    back_walk = back_walk[own][::-1]
    walk = np.concatenate([group_of(starts(out_lengths)), back_walk])
    order = walk.argsort(kind="stable")
    walks = Walks(
        np.concatenate([amount, legs.amount[complete]]),
        starts(np.bincount(walk, minlength=len(out_lengths))),
        legs.edge[np.concatenate([out_hops, back_hops])][order],
        np.concatenate([origin[out_hops], legs.node[back_hops]])[order],
    )
    return walks.expand(point.support)


def _pair(legs: Paths, end: Ints, open_legs: Ints, size: int) -> tuple[Ints, Ints, Floats]:
    """Pair the legs at each centre, and return the two legs and the amount of each pair.

    The legs of a centre are laid in a line, by terminal, and the line is folded in half. No
    terminal brings more than half, so no leg falls on one of its own terminal.
    """
    order = open_legs[end[open_legs].argsort(kind="stable")]
    right = legs.amount[order].cumsum()
    left = right - legs.amount[order]
    total = totals(end[order], legs.amount[order], size)
    half = (total / 2)[end[order]]
    middle = total.cumsum()[end[order]] - half
    # A pair begins wherever a leg begins in either half.
    folded = np.where(left < middle, left, left - half)
    cuts, index = np.unique(folded, return_index=True)
    amount = np.minimum(np.append(cuts[1:], np.inf), middle[index]) - cuts
    first = order[right.searchsorted(cuts, "right")]
    second = order[right.searchsorted(cuts + half[index], "right")]
    return first, second, amount
