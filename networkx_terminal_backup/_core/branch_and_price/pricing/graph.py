"""The graph on which pricing searches: an instance with its duals stored where they apply."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Floats, Ints, group_of, starts, totals
from ...columns.duals import Duals
from ...instance import Adjacency, Instance

NO_CUT = NONE


def leg_arcs(instance: Instance) -> Adjacency:
    """Return the arcs that a leg may take. None enters a terminal, but from another terminal.

    That terminal's own first hop comes to meet the leg. So a hub is not crossed once for each pair
    of the terminals next to it.
    """
    start, head, edge = instance.adjacency
    is_terminal = instance.terminal_index != NONE
    kept = ~is_terminal[head] | is_terminal[group_of(start)]
    return Adjacency(starts(kept.astype(np.int64))[start], head[kept], edge[kept])


class PricedGraph(NamedTuple):
    """Apart from cuts, a leg pays ``length`` for an edge and ``passing`` to pass a node.

    A *place* is an edge, a node numbered after the edges, or a terminal numbered after those. The
    *marks* ``mark_start[p]:mark_start[p + 1]`` say which further duals apply at place p. A mark is
    a tooth or a terminal of the cut ``mark_cut``, or with NO_CUT a port whose dual is
    ``mark_dual``. At a node, ``mark_terminal`` is the terminal whose port the mark is.
    """

    start: Ints
    neighbour: Ints
    incident: Ints
    terminals: Ints
    terminal_index: Ints
    length: Floats
    passing: Floats
    terminal_dual: Floats
    cut_dual: Floats
    mark_start: Ints
    mark_cut: Ints
    mark_terminal: Ints
    mark_dual: Floats

    @staticmethod
    def of(instance: Instance, arcs: Adjacency, cost: Floats, duals: Duals) -> PricedGraph:
        """Lay out the positive duals, in O(m) and a sort of the marks."""
        edges = instance.edge_count
        nodes = instance.node_count
        on_edge = duals.capacity_rows.terminal == NONE
        length = cost.copy()
        length[duals.capacity_rows.place[on_edge]] += duals.capacity[on_edge]
        is_priced_port = ~on_edge & (duals.capacity > 0)
        ports = duals.capacity_rows.only(is_priced_port)
        port_dual = duals.capacity[is_priced_port]
        cuts = duals.cuts.only(duals.cut > 0)

        place = np.concatenate([ports.place, cuts.teeth.place, cuts.terminal + edges + nodes])
        cut = np.concatenate([np.full(ports.size, NO_CUT), cuts.tooth_cut, cuts.terminal_cut])
        terminal = np.concatenate([ports.terminal, cuts.teeth.terminal, cuts.terminal])
        dual = np.append(port_dual, np.zeros(len(place) - ports.size))
        order = np.lexsort((cut, place))
        place_count = edges + nodes + len(instance.terminals)
        return PricedGraph(
            *arcs,
            instance.terminals,
            instance.terminal_index,
            length,
            totals(ports.place - edges, port_dual, nodes),
            duals.terminal,
            duals.cut[duals.cut > 0],
            starts(np.bincount(place, minlength=place_count)),
            cut[order],
            terminal[order],
            dual[order],
        )
