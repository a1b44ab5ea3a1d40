"""What one terminal can send on its own: flows, connectivity, cuts and pruning."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import group_of
from ..instance import NONE, Bools, Floats, Instance, Ints
from .augment import Digraph, Sent, lower_each, send_each

# A search by cost may settle this many times a terminal's share of the nodes. More makes more
# of the flows cheapest ones, which matters only to an answer that the deadline cuts short.
SHARES_PER_SEARCH = 10
SMALLEST_EFFORT = 200
# Nodes to settle between two chances for Ctrl-C, beyond what it takes to enter the kernel.
NODES_PER_SLICE = 200_000
UNLIMITED = 2**61


class Flows(NamedTuple):
    """One flow per terminal.

    ``value`` is per terminal. The rest has one entry per arc in use, grouped by
    ``sender``, a position in the instance's terminals.
    """

    value: Floats
    sender: Ints
    tail: Ints
    head: Ints
    edge: Ints
    amount: Floats


def max_flows(instance: Instance, demand: Floats) -> Flows:
    """Send up to ``demand`` from each terminal alone, by the fewest hops."""
    graph = _digraph(instance, by_cost=False)
    sent, _ = _sent(graph, demand, UNLIMITED)
    return _as_flows(instance, graph, sent)


def cheap_flows(instance: Instance, demand: Floats) -> tuple[Flows, Bools]:
    """Like `max_flows`, but by cost. Also marks the terminals whose flow is a cheapest one."""
    graph = _digraph(instance, by_cost=True)
    share = len(graph.sink) // max(len(demand), 1)
    sent, _ = _sent(graph, demand, max(SHARES_PER_SEARCH * share, SMALLEST_EFFORT))
    return _as_flows(instance, graph, sent), sent.is_cheapest == 1


def connectivity(instance: Instance, cutoff: Floats) -> Floats:
    """The number of disjoint paths that each terminal can have, up to its ``cutoff``."""
    return max_flows(instance, np.asarray(cutoff, np.float64)).value


def lowered(instance: Instance, edges: Ints, effort: int) -> Floats:
    """Feasible capacities in which each of ``edges``, in turn, went as low as it could."""
    graph = _digraph(instance, by_cost=False)
    lower_each(graph, instance.requirement.astype(np.float64), edges, effort)
    return graph.capacity[:-1]


def isolating_sets(instance: Instance) -> tuple[Floats, Ints]:
    """Each terminal's maximum flow, and for each node the terminal within whose nearest minimum
    cut it lies, or NONE. Those sets are disjoint. This is for edge connectivity.
    """
    graph = _digraph(instance, by_cost=False)
    sent, side = _sent(graph, np.full(len(instance.terminals), np.inf), UNLIMITED)
    return sent.value, side


def bottleneck(instance: Instance, position: int) -> tuple[list[int], list[int]]:
    """The edges and nodes of the minimum cut nearest to one terminal."""
    graph = _digraph(instance, by_cost=False)
    demand = np.zeros(len(instance.terminals))
    demand[position] = np.inf
    sent, side = _sent(graph, demand, UNLIMITED)
    cut = sent.arc[(side[graph.tail[sent.arc]] != NONE) & (side[graph.head[sent.arc]] == NONE)]
    is_node = graph.edge[cut] == instance.edge_count
    return graph.edge[cut[~is_node]].tolist(), graph.tail[cut[is_node]].tolist()


def _sent(graph: Digraph, demand: Floats, effort: int) -> tuple[Sent, Ints]:
    """`send_each` for all terminals, and its ``side``."""
    parts: list[Sent] = []
    done, side = 0, np.full(len(graph.sink), NONE)
    while not parts or done < len(demand):
        most = NODES_PER_SLICE + len(graph.head)
        parts.append(Sent(*send_each(graph, demand, side, done, effort, most)))
        done += len(parts[-1].value)
    return Sent(*map(np.concatenate, zip(*parts, strict=True))), side


def _as_flows(instance: Instance, graph: Digraph, sent: Sent) -> Flows:
    real = graph.edge[sent.arc] < instance.edge_count
    arcs, sender = sent.arc[real], np.arange(len(sent.size)).repeat(sent.size)[real]
    tail = graph.tail[arcs] - instance.node_count * instance.node_disjoint
    return Flows(sent.value, sender, tail, graph.head[arcs], graph.edge[arcs], sent.amount[real])


def _digraph(instance: Instance, *, by_cost: bool) -> Digraph:
    start, head, edge = instance.adjacency
    cost = instance.cost[edge] if by_cost else np.ones(len(edge))
    # One more edge, of capacity 1, stands for the inside of every node.
    capacity = np.append(instance.capacity, 1.0)
    source, sink = instance.terminals, instance.terminal_index
    if instance.node_disjoint:
        # Flow enters v at v, and leaves it from n + v.
        n = instance.node_count
        nodes = np.arange(n)
        start = np.concatenate([nodes, start + n])
        head = np.concatenate([nodes + n, head])
        edge = np.concatenate([np.full(n, instance.edge_count), edge])
        cost = np.concatenate([np.zeros(n), cost])
        source, sink = source + n, np.concatenate([sink, np.full(n, -1)])
    return Digraph(start, group_of(start), head, edge, cost, capacity, source, sink)
