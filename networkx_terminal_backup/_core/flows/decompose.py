"""Decompose flows into simple paths. `tracer` has the method and its complexity."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, starts
from ..base.containers import Clock
from ..base.control import Control
from ..instance import Instance, Route
from .single import Flows, cheap_flows
from .tracer import Tracer


class Paths(NamedTuple):
    """Path i leaves the terminal ``sender[i]`` by the hops ``start[i]:start[i + 1]``.

    Hop j takes ``edge[j]`` and arrives at ``node[j]``.
    """

    sender: Ints
    amount: Floats
    start: Ints
    edge: Ints
    node: Ints

    def routes(self, sender: int, origin: int) -> list[Route]:
        """List the paths of one terminal, which is the node ``origin``."""
        found = []
        for i in range(*self.sender.searchsorted([sender, sender + 1])):
            hops = slice(self.start[i], self.start[i + 1])
            nodes = [origin, *self.node[hops].tolist()]
            found.append(Route(nodes, self.edge[hops].tolist(), float(self.amount[i])))
        return found


def decompose(flows: Flows, terminals: Ints, node_count: int) -> Paths:
    """Follow each flow from its terminal to where it ends, wide paths first."""
    groups = starts(np.bincount(flows.sender, minlength=len(terminals))).tolist()
    tracer = Tracer(flows.tail, flows.head, flows.amount.copy(), node_count, Clock(Control()))
    for sender, source in enumerate(terminals.tolist()):
        tracer.follow(sender, source, groups[sender], groups[sender + 1])
    arcs = tracer.arcs.array()
    senders = tracer.sender.array()
    start = tracer.start.array()
    return Paths(senders, tracer.amount.array(), start, flows.edge[arcs], flows.head[arcs])


def own_paths(instance: Instance) -> Paths:
    """Return disjoint paths that carry each terminal's requirement."""
    flows, _ = cheap_flows(instance, instance.requirement)
    return decompose(flows, instance.terminals, instance.node_count)
