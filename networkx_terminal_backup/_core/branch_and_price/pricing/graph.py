"""An instance with its duals laid out by place, as the searches need them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Floats, Ints, group_of, starts, totals
from ...columns.duals import Duals
from ...instance import Adjacency, Instance

NO_CUT = NONE


def leg_arcs(instance: Instance) -> Adjacency:
    """The arcs that a leg may take: none enters a terminal, but from another terminal.

    That terminal's own first step comes to meet the leg. So a hub is not crossed once for each
    pair of its sites.
    """
    start, head, edge = instance.adjacency
    is_terminal = instance.terminal_index != NONE
    kept = ~is_terminal[head] | is_terminal[group_of(start)]
    return Adjacency(starts(kept.astype(np.int64))[start], head[kept], edge[kept])


class PricedGraph(NamedTuple):
    """Taking an edge costs ``length``, and passing a node costs ``passing``, cuts aside.

    A *place* is an edge, a node after the edges, or a terminal after those. What applies at
    place p is ``mark_start[p]:mark_start[p + 1]``. A mark is a tooth or a member of
    ``mark_cut``, or with NO_CUT a port whose dual is ``mark_dual``. At a node, ``mark_terminal``
    is the terminal whose port it is.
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
        edges, nodes = instance.edge_count, instance.node_count
        on_edge = duals.capacity_rows.terminal == NONE
        length = cost.copy()
        length[duals.capacity_rows.place[on_edge]] += duals.capacity[on_edge]
        priced = ~on_edge & (duals.capacity > 0)
        ports, port_dual = duals.capacity_rows.only(priced), duals.capacity[priced]
        cuts = duals.cuts.only(duals.cut > 0)

        place = np.concatenate([ports.place, cuts.teeth.place, cuts.terminal + edges + nodes])
        cut = np.concatenate([np.full(ports.size, NO_CUT), cuts.tooth_cut, cuts.terminal_cut])
        terminal = np.concatenate([ports.terminal, cuts.teeth.terminal, cuts.terminal])
        dual = np.append(port_dual, np.zeros(len(place) - ports.size))
        order = np.lexsort((cut, place))
        return PricedGraph(
            *arcs,
            instance.terminals,
            instance.terminal_index,
            length,
            totals(ports.place - edges, port_dual, nodes),
            duals.terminal,
            duals.cut[duals.cut > 0],
            starts(np.bincount(place, minlength=edges + nodes + len(instance.terminals))),
            cut[order],
            terminal[order],
            dual[order],
        )
