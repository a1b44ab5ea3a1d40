"""The relaxation as legs and moats, and the invariants of the primal-dual method.

**The primal.** Each terminal s sends flow outwards. Its *legs* end where they meet legs of
other terminals. With x(e) the flow on edge e, and a(s, v) what s brings to the node v::

    minimise    sum of c(e) x(e)                                  cost, flow
    subject to  x(edges at s)  >= r(s)       for each terminal s
                x(edges at v)  >= 2 a(s, v)  for each other node v and each s
                x(e) <= u(e)                                      capacity
                a(s, v) <= 1                 with node connectivity

The second row says that what s brings can leave again. The last one is the *port* of s at v.

**The dual** (Hirai 2015; Hirai and Ikeda 2020) puts each node on a star that has a ray for
each terminal: on the ray ``owner[v]``, at the height p(v) = ``potential[v]``. The nodes on
the ray of s are its *moat*, and those at the origin are *free*. With D(e) the distance on
the star between the ends of e, the dual is::

    maximise    sum of r(s) p(s)  -  sum of u(e) max(0, D(e) - c(e))

and the reduced cost of an edge is c(e) - D(e). With node connectivity, the edge that fills a
port is its *feeder*. The feeder's excess D - c is then the dual of the port, and the other
edges into that port may exceed their cost by as much.

**The invariants** are complementary slackness, but for the nodes that still have a ``need``:

- An edge with flow has D >= c, and one below its capacity has D <= c. Costs are positive, so
  flow runs down a ray or across the origin, and its direction need not be stored.
- At a node with an owner, outflow minus the owner's inflow is the requirement less ``need``.
- At a free node no terminal brings more than half of the flow.
- The edges with a half-integral flow form disjoint odd cycles. No search enters one.

Everything is an integer: flows count halves, and costs are even.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..instance import NONE, Instance, Ints
from ..jit import helper

UNLIMITED = 2**62
WHOLE = 2  # One unit of flow.


class Network(NamedTuple):
    """The input. The edges at v are ``incident[start[v]:start[v + 1]]``."""

    start: Ints
    neighbour: Ints
    incident: Ints
    tail: Ints
    head: Ints
    cost: Ints
    capacity: Ints
    terminal_index: Ints
    has_ports: bool


class State(NamedTuple):
    """A flow and potentials that obey the invariants."""

    owner: Ints  # NONE exactly at the free nodes: potential 0, no need, in no tree or cycle.
    potential: Ints  # For a node of the current tree, extrapolated to the time 0.
    flow: Ints
    need: Ints
    load: Ints  # The flow on all edges at a node.
    margin: Ints  # At most what a free node can absorb, of any change to any leg.
    cycle_edge: Ints  # The edge by which an odd cycle leaves a node, or NONE.
    cycle_node: Ints  # The node to which an edge of an odd cycle leads,
    cycle_next: Ints  # and the edge after that.
    shares_port: Ints  # 1 if an edge of an odd cycle and its neighbour there fill one port.
    contested: Ints  # 0 only if no other edge into a feeder's port exceeds its cost.
    brought: Ints  # Per terminal, for adding up legs. All 0 between uses.

    @staticmethod
    def without_flow(instance: Instance) -> State:
        nodes, edges = instance.node_count, instance.edge_count
        return State(
            owner=instance.terminal_index.copy(),
            potential=np.zeros(nodes, np.int64),
            flow=np.zeros(edges, np.int64),
            need=np.zeros(nodes, np.int64),
            load=np.zeros(nodes, np.int64),
            margin=np.zeros(nodes, np.int64),
            cycle_edge=np.full(nodes, NONE, np.int64),
            cycle_node=np.zeros(edges, np.int64),
            cycle_next=np.zeros(edges, np.int64),
            shares_port=np.zeros(edges, np.int64),
            contested=np.zeros(edges, np.int64),
            brought=np.zeros(len(instance.terminals), np.int64),
        )


# Candidates for the feeder of each port, by `port_key`. A real feeder is never missing.
Feeders = dict[int, int]


@helper
def other_end(network: Network, e: int, v: int) -> int:
    end: int = network.tail[e] + network.head[e] - v
    return end


@helper
def port_key(state: State, terminal: int, v: int) -> int:
    return terminal * len(state.owner) + v


@helper
def flows_in(network: Network, state: State, e: int, v: int) -> bool:
    """Whether the flow on ``e`` is a leg that enters ``v``. Only for use between searches."""
    u = other_end(network, e, v)
    downhill: bool = state.owner[u] == state.owner[v] and state.potential[u] > state.potential[v]
    return downhill or state.owner[v] == NONE


@helper
def tightest_leg(network: Network, state: State, v: int, ignored: int) -> tuple[int, int, int]:
    """At a node of potential 0: the terminal but ``ignored`` that brings most, and two slacks.

    The slacks are those of the rows ``x(edges at v) >= 2 a(s, v)``, first for that terminal
    and then for ``ignored``.
    """
    leader, most, own = NONE, 0, 0
    arcs = range(network.start[v], network.start[v + 1] if state.load[v] else 0)
    for a in arcs:
        amount, sender = state.flow[network.incident[a]], state.owner[network.neighbour[a]]
        if amount > 0 and sender == ignored:
            own += amount
        elif amount > 0:
            state.brought[sender] += amount
            if state.brought[sender] > most:
                leader, most = sender, state.brought[sender]
    for a in arcs:
        if state.flow[network.incident[a]] > 0:
            state.brought[state.owner[network.neighbour[a]]] = 0
    return leader, state.load[v] - 2 * most, state.load[v] - 2 * own


@helper
def list_feeders(network: Network, state: State, feeders: Feeders, v: int) -> None:
    """Enter the edges with flow at a node whose potential has fallen to 0: all are legs."""
    if network.has_ports and state.load[v] > 0:
        for a in range(network.start[v], network.start[v + 1]):
            if state.flow[network.incident[a]] > 0:
                feeders[port_key(state, state.owner[network.neighbour[a]], v)] = network.incident[a]


@helper
def list_feeder(network: Network, state: State, feeders: Feeders, e: int) -> None:
    """Enter an edge that has flow at the port that it leads into, if any."""
    if network.has_ports and state.flow[e] > 0:
        for v in (network.tail[e], network.head[e]):
            if network.terminal_index[v] < 0 and flows_in(network, state, e, v):
                feeders[port_key(state, state.owner[other_end(network, e, v)], v)] = e


@helper
def release(network: Network, state: State, feeders: Feeders, v: int) -> None:
    """Free a node that has left a tree or a cycle, if nothing else keeps it in its moat."""
    in_use = state.potential[v] > 0 or state.need[v] > 0 or state.cycle_edge[v] != NONE
    if in_use or state.owner[v] == NONE or network.terminal_index[v] >= 0:
        return
    state.owner[v] = NONE
    list_feeders(network, state, feeders, v)
    if state.need[v] < 0:
        # The old owner brought less than half, so another terminal may bring more.
        leader, slack, _ = tightest_leg(network, state, v, NONE)
        state.need[v] = max(-slack, 0)
        if slack < 0:
            state.owner[v] = leader
