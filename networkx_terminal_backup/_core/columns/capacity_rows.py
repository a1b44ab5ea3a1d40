"""CapacityRows, the rows that cap the use of an edge or of a port.

In a minimal network a node is either passed by one piece, or is a centre to which each
terminal brings at most one leg. So node connectivity comes down to one limit for each
terminal t and node v, the *port* of t at v::

    pieces that pass v  +  pieces of t with centre v  <=  1
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import (
    NONE,
    TOLERANCE,
    Bools,
    Floats,
    Ints,
    matches,
    positions_in,
    ranks,
    scrambled,
    totals,
)
from ..instance import Instance, Reduction
from ..solver.model import Entries
from .paths_and_stars import Columns

# One piece that passes a hub breaks all its ports, and the dual of any of them drives that
# piece away. More rows at a time save rounds; fewer keep a hub's matrix linear.
PORTS_PER_NODE = 3


class CapacityRows(NamedTuple):
    """``place`` is an edge, or the number of edges plus a node.

    ``terminal`` is the one whose port it is, and NONE for an edge.
    """

    place: Ints
    terminal: Ints

    @staticmethod
    def of_edges(edges: Ints) -> CapacityRows:
        return CapacityRows(edges, np.full(len(edges), NONE))

    @staticmethod
    def of_ports(nodes: Ints, terminals: Ints, instance: Instance) -> CapacityRows:
        return CapacityRows(nodes + instance.edge_count, terminals)

    @property
    def size(self) -> int:
        return len(self.place)

    def only(self, chosen: Bools | Ints) -> CapacityRows:
        return CapacityRows(self.place[chosen], self.terminal[chosen])

    def joined(self, other: CapacityRows) -> CapacityRows:
        return CapacityRows(*map(np.concatenate, zip(self, other, strict=True)))

    def keys(self, instance: Instance) -> Ints:
        """One number for each limit."""
        return self.place * (len(instance.terminals) + 1) + self.terminal + 1

    def capacity(self, instance: Instance) -> Floats:
        on_edge = self.terminal == NONE
        capacity = np.ones(self.size)
        capacity[on_edge] = instance.capacity[self.place[on_edge]]
        return capacity

    def expanded(self, reduction: Reduction) -> CapacityRows:
        """The same limits in the instance that was reduced."""
        place, on_edge = self.place.copy(), self.terminal == NONE
        nodes = reduction.nodes[place[~on_edge] - reduction.instance.edge_count]
        place[on_edge] = reduction.narrowest(place[on_edge])
        place[~on_edge] = nodes + reduction.original.edge_count
        return CapacityRows(place, self.terminal)

    def entries(self, pieces: Columns, instance: Instance) -> Entries:
        """How often each piece, the column, counts against each limit, the row."""
        offset = instance.edge_count
        size = offset + instance.node_count
        step, row = matches(pieces.edge, self.place, size)
        parts = [Entries.of(row, pieces.piece[step])]
        if instance.node_disjoint:
            passing = (pieces.node != NONE).nonzero()[0]
            step, row = matches(pieces.node[passing] + offset, self.place, size)
            parts.append(Entries.of(row, pieces.piece[passing[step]]))
            # Matching by node first would pair all the ports of a hub with all who meet there.
            piece, visited = _visits(pieces, instance, self.place)
            keys = np.sort(visited.keys(instance))
            visit, row = matches(
                keys.searchsorted(visited.keys(instance)),
                positions_in(self.keys(instance), keys),
                len(keys) + 1,
            )
            parts.append(Entries.of(row, piece[visit]))
        return Entries.join(*parts)

    def distinct(self, pieces: Columns, instance: Instance) -> CapacityRows:
        """The first of each group of limits that these pieces cannot tell apart.

        The edges and nodes of a shared stretch all give the same row.
        """
        row, column, _ = self.entries(pieces, instance)
        marks = scrambled(-2 - self.capacity(instance).astype(np.int64))
        np.add.at(marks, row, scrambled(column))
        return self.only(np.sort(np.unique(marks, return_index=True)[1]))


NO_CAPACITY_ROWS = CapacityRows.of_edges(np.zeros(0, np.int64))


def _visits(pieces: Columns, instance: Instance, places: Ints) -> tuple[Ints, CapacityRows]:
    """Each leg that ends at a centre among ``places``: its piece, and the port that it takes."""
    wanted = np.zeros(instance.edge_count + instance.node_count, bool)
    wanted[places] = True
    meeting = ((pieces.centre != NONE) & wanted[pieces.centre + instance.edge_count]).nonzero()[0]
    i, slot = (pieces.ends[meeting] != NONE).nonzero()
    piece = meeting[i]
    return piece, CapacityRows.of_ports(pieces.centre[piece], pieces.ends[piece, slot], instance)


def usage(pieces: Columns, amount: Floats, instance: Instance) -> tuple[CapacityRows, Floats]:
    """The limits that these pieces use, and how much of each they leave.

    With node connectivity the ports imply the limits of the edges at a non-terminal. Of the
    ports of a node that a piece only passes, those of its own ends stand for the rest.
    """
    load = totals(pieces.edge, amount[pieces.piece], instance.edge_count)
    edges = ((load > 0) & instance.is_scarce).nonzero()[0]
    if not instance.node_disjoint:
        return CapacityRows.of_edges(edges), instance.capacity[edges] - load[edges]
    edges = edges[instance.joins_sites[edges]]

    passing = pieces.node != NONE
    node, piece = pieces.node[passing], pieces.piece[passing]
    passed = totals(node, amount[piece], instance.node_count)
    visitor, visited = _visits(pieces, instance, pieces.centre + instance.edge_count)
    ports = visited.joined(CapacityRows.of_ports(node, pieces.ends[piece, 0], instance))
    _, first, port = np.unique(ports.keys(instance), return_index=True, return_inverse=True)
    ports = ports.only(first)
    met = totals(port[: len(visitor)], amount[visitor], ports.size)
    left = 1 - met - passed[ports.place - instance.edge_count]
    return CapacityRows.of_edges(edges).joined(ports), np.append(
        (instance.capacity - load)[edges], left
    )


def exceeded(pieces: Columns, amount: Floats, instance: Instance) -> CapacityRows:
    """Some of the limits that these amounts break; none only if they break none."""
    limits, left = usage(pieces, amount, instance)
    broken = left < -TOLERANCE
    limits = limits.only(broken)
    return limits.only(ranks(limits.place, left[broken]) < PORTS_PER_NODE)
