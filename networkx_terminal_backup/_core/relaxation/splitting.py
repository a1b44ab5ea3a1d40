"""A half-integral multiflow from a minimal extreme point (Fukunaga 2016, Section 5).

The territories tell which pairs of edges can be split off. Inside one, any edge that
brings its terminal's flow pairs with any that takes it on, which cuts the flow into
legs. At a centre, legs of different terminals pair up. Each step takes the largest
amount that it can, so the work does not depend on the size of the requirements.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import NONE, Floats, Ints, group_of, members, starts, totals
from ..columns.paths_and_stars import Columns
from ..flows.decompose import Paths, decompose
from ..instance import Instance, Reduction, Route
from .extreme_point import ExtremePoint


class Walks(NamedTuple):
    """Walk i is the steps ``start[i]:start[i + 1]``, each along ``edge`` from ``origin``."""

    amount: Floats
    start: Ints
    edge: Ints
    origin: Ints

    def expand(self, reduction: Reduction) -> Walks:
        """The same walks in the instance that was reduced."""
        positions, lengths = members(reduction.start, self.edge)
        # Mirror the positions within each chain that is taken from its head.
        backwards = (self.origin != reduction.instance.tail[self.edge]).repeat(lengths)
        mirror = (reduction.start[self.edge] + reduction.start[self.edge + 1] - 1).repeat(lengths)
        positions = np.where(backwards, mirror - positions, positions)
        edge, entered = reduction.edges[positions], reduction.origins[positions]
        original = reduction.original
        origin = np.where(backwards, original.tail[edge] + original.head[edge] - entered, entered)
        return Walks(self.amount, starts(lengths)[self.start], edge, origin)

    def ends(self, instance: Instance) -> Ints:
        """The last node of each walk."""
        last = self.start[1:] - 1
        return instance.tail[self.edge[last]] + instance.head[self.edge[last]] - self.origin[last]

    def pieces(self, instance: Instance) -> Columns:
        """A walk's centre is the node on it, if any, through which more than a unit flows."""
        first, node = self.start[:-1], self.origin.copy()
        ends = instance.terminal_index[np.column_stack([node[first], self.ends(instance)])]
        none = np.full(len(first), NONE)
        node[first] = NONE
        pieces = Columns(np.column_stack([ends, none]), none, self.start, self.edge, node)
        if not instance.node_disjoint:
            return pieces
        through = totals(self.origin, self.amount[pieces.piece], instance.node_count)
        return pieces.centred(np.where(through > 1, np.inf, instance.crossroads))

    def routes(self, instance: Instance) -> list[Route]:
        end = self.ends(instance)
        nodes, edges, start = self.origin.tolist(), self.edge.tolist(), self.start.tolist()
        return [
            Route([*nodes[a:b], final], edges[a:b], amount)
            for a, b, final, amount in zip(
                start, start[1:], end.tolist(), self.amount.tolist(), strict=False
            )
        ]


def split_off(point: ExtremePoint) -> Walks:
    """Distinct simple paths between terminals whose loads add up to the point.

    O(s log s), where s is the size of the support and of the paths returned.
    """
    support, (owner, flows, _) = point.support.instance, point.territories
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
    whole = arrived.nonzero()[0]
    out_steps, out_lengths = members(legs.start, np.concatenate([first, whole]))
    back_steps, back_lengths = members(legs.start, second)
    back_walk = group_of(starts(back_lengths))
    own = legs.node[back_steps] < support.node_count
    back_steps, back_walk = back_steps[own][::-1], back_walk[own][::-1]
    walk = np.concatenate([group_of(starts(out_lengths)), back_walk])
    order = walk.argsort(kind="stable")
    return Walks(
        np.concatenate([amount, legs.amount[whole]]),
        starts(np.bincount(walk, minlength=len(out_lengths))),
        legs.edge[np.concatenate([out_steps, back_steps])][order],
        np.concatenate([origin[out_steps], legs.node[back_steps]])[order],
    ).expand(point.support)


def _pair(legs: Paths, end: Ints, open_legs: Ints, size: int) -> tuple[Ints, Ints, Floats]:
    """Lay the legs of each centre in a line, by terminal, and fold the line in half.

    No terminal brings more than half, so no leg falls on one of its own terminal.
    """
    order = open_legs[end[open_legs].argsort(kind="stable")]
    right = legs.amount[order].cumsum()
    left = right - legs.amount[order]
    total = totals(end[order], legs.amount[order], size)
    half = (total / 2)[end[order]]
    middle = total.cumsum()[end[order]] - half
    cuts, index = np.unique(np.where(left < middle, left, left - half), return_index=True)
    amount = np.minimum(np.append(cuts[1:], np.inf), middle[index]) - cuts
    first = order[right.searchsorted(cuts, "right")]
    return first, order[right.searchsorted(cuts + half[index], "right")], amount
