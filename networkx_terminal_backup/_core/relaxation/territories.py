"""The largest tight set of each terminal at a minimal point.

A set is tight when it holds one terminal and exactly that terminal's requirement
crosses its border. At a minimal point every edge crosses a tight set, so each edge at
a node of a terminal's *territory* is filled by that terminal's flow. The territory lies
on this flow, which keeps the search local. Nodes in no territory are *centres*.

The inner part of a tight biset is a tight set too, so edge connectivity is all that
this module needs.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import starts
from ..flows.single import Flows, max_flows
from ..instance import NONE, Bools, Floats, Instance, Ints
from ..jit import filled, kernel


class Territories(NamedTuple):
    """Disjoint tight sets. ``flows`` has the arcs that leave a node of their sender's set.

    ``owner`` is NONE for a node in no set. ``loose`` marks the edges that no flow fills
    from within its set; there are none at a minimal point.
    """

    owner: Ints
    flows: Flows
    loose: Bools


def find_territories(support: Instance) -> Territories:
    """``support.capacity`` is the point, and must be feasible and half-integral."""
    flows = max_flows(replace(support, node_disjoint=False), support.requirement.astype(float))
    groups = starts(np.bincount(flows.sender, minlength=len(support.terminals)))
    owner = np.full(support.node_count, NONE)
    _claim(
        *support.adjacency,
        support.capacity,
        support.terminals,
        groups,
        flows.tail,
        flows.edge,
        flows.amount,
        owner,
    )
    inside = owner[flows.tail] == flows.sender
    flows = Flows(flows.value, *(part[inside] for part in flows[1:]))
    loose = np.ones(support.edge_count, bool)
    loose[flows.edge[flows.amount == support.capacity[flows.edge]]] = False
    return Territories(owner, flows, loose)


@kernel
def _claim(
    start: Ints,
    neighbour: Ints,
    incident: Ints,
    capacity: Floats,
    terminals: Ints,
    groups: Ints,
    tail: Ints,
    edge: Ints,
    amount: Floats,
    owner: Ints,
) -> None:
    """Fill in ``owner``. The arcs of terminal t's flow are ``groups[t]:groups[t + 1]``."""
    # The node that fills each edge with the current terminal's flow.
    filled_from = filled(len(capacity), NONE)
    for t in range(len(terminals)):
        arcs = range(groups[t], groups[t + 1])
        for a in arcs:
            if owner[tail[a]] < 0:
                owner[tail[a]] = t
            if amount[a] == capacity[edge[a]]:
                filled_from[edge[a]] = tail[a]
        # Give up every node from which the residual graph leads out of the set.
        shrinking = True
        while shrinking:
            shrinking = False
            for a in arcs:
                v = tail[a]
                if owner[v] == t:
                    for i in range(start[v], start[v + 1]):
                        if owner[neighbour[i]] != t and filled_from[incident[i]] != v:
                            owner[v], shrinking = NONE, True
                            break
        for a in arcs:
            filled_from[edge[a]] = NONE
        if owner[terminals[t]] != t:
            for a in arcs:
                if owner[tail[a]] == t:
                    owner[tail[a]] = NONE
