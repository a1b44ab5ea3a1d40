"""The capacity rows of the path formulation, which cap the use of an edge or of a node.

In a minimal network with node connectivity, a node is either passed by one column, or is a centre
to which each terminal brings at most one leg. So node connectivity comes down to one row for each
terminal t and node v, the *port* of t at v::

    columns that pass v  +  columns of t with centre v  <=  1

There are too many rows to write down, so `violated_rows` separates them by inspection.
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

# One column that passes a hub violates all its ports, and the dual of any of them drives that
# column away. More rows at a time save rounds; fewer keep a hub's matrix linear.
PORTS_PER_NODE = 3


class CapacityRows(NamedTuple):
    """Each row caps the use of a ``place``: an edge, or the number of edges plus a node.

    At a node, ``terminal`` is the one whose port the row is. At an edge it is NONE.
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
        place = np.concatenate([self.place, other.place])
        return CapacityRows(place, np.concatenate([self.terminal, other.terminal]))

    def keys(self, instance: Instance) -> Ints:
        """Return one number for each row, which identifies it."""
        return self.place * (len(instance.terminals) + 1) + self.terminal + 1

    def capacity(self, instance: Instance) -> Floats:
        """Return the right sides: an edge's capacity, and 1 for a port."""
        on_edge = self.terminal == NONE
        capacity = np.ones(self.size)
        capacity[on_edge] = instance.capacity[self.place[on_edge]]
        return capacity

    def expanded(self, reduction: Reduction) -> CapacityRows:
        """Return the same rows in the instance that was reduced."""
        place = self.place.copy()
        on_edge = self.terminal == NONE
        nodes = reduction.nodes[place[~on_edge] - reduction.instance.edge_count]
        place[on_edge] = reduction.narrowest(place[on_edge])
        place[~on_edge] = nodes + reduction.original.edge_count
        return CapacityRows(place, self.terminal)

    def entries(self, columns: Columns, instance: Instance) -> Entries:
        """Return an entry of 1 for each use that one of the columns makes of one of the rows."""
        place_count = instance.edge_count + instance.node_count
        hop, row = matches(columns.edge, self.place, place_count)
        parts = [Entries.of(row, columns.column[hop])]
        if instance.node_disjoint:
            passing = (columns.node != NONE).nonzero()[0]
            passed = columns.node[passing] + instance.edge_count
            hop, row = matches(passed, self.place, place_count)
            parts.append(Entries.of(row, columns.column[passing[hop]]))
            parts.append(self._centre_entries(columns, instance))
        return Entries.join(*parts)

    def _centre_entries(self, columns: Columns, instance: Instance) -> Entries:
        # Matching by node first would pair all the ports of a hub with all who meet there.
        column, ports = _ports_at_centres(columns, instance, self.place)
        keys = ports.keys(instance)
        table = np.sort(keys)
        own_positions = positions_in(self.keys(instance), table)
        leg, row = matches(table.searchsorted(keys), own_positions, len(table) + 1)
        return Entries.of(row, column[leg])

    def distinct(self, columns: Columns, instance: Instance) -> CapacityRows:
        """Keep the first of each group of rows that are equal on these columns.

        The edges and nodes of a stretch that the same columns share all give the same row.
        """
        row, column, _ = self.entries(columns, instance)
        fingerprints = scrambled(-2 - self.capacity(instance).astype(np.int64))
        np.add.at(fingerprints, row, scrambled(column))
        _, first = np.unique(fingerprints, return_index=True)
        return self.only(np.sort(first))


NO_CAPACITY_ROWS = CapacityRows.of_edges(np.zeros(0, np.int64))


def rows_in_use(
    columns: Columns, amount: Floats, instance: Instance
) -> tuple[CapacityRows, Floats]:
    """Return the rows that the columns use with these amounts, and the slack of each.

    With node connectivity the ports imply the rows of the edges at a non-terminal. Of the ports
    of a node that a column only passes, that of its first end stands for the rest.
    """
    load = totals(columns.edge, amount[columns.column], instance.edge_count)
    edges = ((load > 0) & instance.is_scarce).nonzero()[0]
    if instance.node_disjoint:
        edges = edges[instance.joins_sites[edges]]
    rows = CapacityRows.of_edges(edges)
    slack = instance.capacity[edges] - load[edges]
    if not instance.node_disjoint:
        return rows, slack
    ports, port_slack = _ports_in_use(columns, amount, instance)
    return rows.joined(ports), np.append(slack, port_slack)


def violated_rows(columns: Columns, amount: Floats, instance: Instance) -> CapacityRows:
    """Return some of the rows that these amounts violate, and none only if they violate none."""
    rows, slack = rows_in_use(columns, amount, instance)
    is_violated = slack < -TOLERANCE
    rows = rows.only(is_violated)
    return rows.only(ranks(rows.place, slack[is_violated]) < PORTS_PER_NODE)


def _ports_in_use(
    columns: Columns, amount: Floats, instance: Instance
) -> tuple[CapacityRows, Floats]:
    """Return the ports that the columns take at their centres or pass, with their slacks."""
    is_passing = columns.node != NONE
    node = columns.node[is_passing]
    passer = columns.column[is_passing]
    passing_amount = totals(node, amount[passer], instance.node_count)

    meeter, ports = _ports_at_centres(columns, instance, columns.centre + instance.edge_count)
    ports = ports.joined(CapacityRows.of_ports(node, columns.ends[passer, 0], instance))
    _, first, port = np.unique(ports.keys(instance), return_index=True, return_inverse=True)
    ports = ports.only(first)
    meeting_amount = totals(port[: len(meeter)], amount[meeter], ports.size)
    return ports, 1 - meeting_amount - passing_amount[ports.place - instance.edge_count]


def _ports_at_centres(
    columns: Columns, instance: Instance, places: Ints
) -> tuple[Ints, CapacityRows]:
    """Return the column and the port of each leg that ends at a centre among ``places``."""
    is_wanted = np.zeros(instance.edge_count + instance.node_count, bool)
    is_wanted[places] = True
    meets_there = (columns.centre != NONE) & is_wanted[columns.centre + instance.edge_count]
    meeting = meets_there.nonzero()[0]
    i, slot = (columns.ends[meeting] != NONE).nonzero()
    column = meeting[i]
    ports = CapacityRows.of_ports(columns.centre[column], columns.ends[column, slot], instance)
    return column, ports
