"""What one terminal can send on its own: flows, connectivity, cuts and pruning."""

from __future__ import annotations

import sys
from typing import NamedTuple

import numpy as np

from ..arrays import group_of
from ..instance import Bools, Floats, Instance, Ints
from .augment import GAVE_UP, Digraph, lower_each, send_each

# A search by cost may settle this many times a terminal's share of the nodes.
SHARES_PER_SEARCH = 10
SMALLEST_EFFORT = 200
CHARGE_GROWTH = 16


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
    return _flows(instance, _digraph(instance, by_cost=False), demand, sys.maxsize)


def cheap_flows(instance: Instance, demand: Floats) -> tuple[Flows, Bools]:
    """Like `max_flows`, but by cost. Also marks the terminals whose flow is a cheapest one.

    Where access links are dear and the core is cheap, each search by cost would cover
    the core. One that grows too large starts again with a charge on every hop.
    """
    graph = _digraph(instance, by_cost=True)
    share = len(graph.sink) // max(len(demand), 1)
    effort = max(SHARES_PER_SEARCH * share, SMALLEST_EFFORT)
    flows = _flows(instance, graph, demand, effort)
    is_cheapest = flows.value != GAVE_UP
    charge = 0.0
    while (missing := flows.value == GAVE_UP).any():
        positive = instance.cost[instance.cost > 0]
        charge = CHARGE_GROWTH * (charge or float(np.median(positive)) if len(positive) else 1.0)
        effort = 2 * effort if charge < positive.max(initial=0.0) else sys.maxsize
        charged = graph._replace(cost=graph.cost + charge)
        rest = _flows(instance, charged, np.where(missing, demand, 0.0), effort)
        order = np.concatenate([flows.sender, rest.sender]).argsort(kind="stable")
        arcs = (np.concatenate(pair)[order] for pair in zip(flows[1:], rest[1:], strict=True))
        flows = Flows(np.where(missing, rest.value, flows.value), *arcs)
    return flows, is_cheapest


def connectivity(instance: Instance, cutoff: Floats) -> Floats:
    """The number of disjoint paths that each terminal can have, up to its ``cutoff``."""
    return max_flows(instance, np.asarray(cutoff, np.float64)).value


def lowered(instance: Instance, edges: Ints, effort: int = sys.maxsize) -> Floats:
    """Feasible capacities in which each of ``edges``, in turn, went as low as it could."""
    graph = _digraph(instance, by_cost=False)
    lower_each(graph, instance.requirement.astype(np.float64), edges, effort)
    return graph.capacity[:-1]


def bottleneck(instance: Instance, position: int) -> tuple[list[int], list[int]]:
    """The edges and nodes of the minimum cut nearest to one terminal."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import breadth_first_order

    graph = _digraph(instance, by_cost=False)
    demand = np.zeros(len(instance.terminals))
    demand[position] = np.inf
    _, _, arcs, amounts = send_each(graph, demand, sys.maxsize)
    room = graph.capacity[graph.edge]
    room[arcs] -= amounts
    tails = np.concatenate([graph.tail[room > 0], graph.head[arcs]])
    heads = np.concatenate([graph.head[room > 0], graph.tail[arcs]])
    size = len(graph.sink)
    residual = coo_matrix((np.ones(len(tails)), (tails, heads)), shape=(size, size)).tocsr()
    inside = np.zeros(size, bool)
    inside[breadth_first_order(residual, graph.source[position], return_predecessors=False)] = True
    cut = arcs[inside[graph.tail[arcs]] & ~inside[graph.head[arcs]]]
    is_node = graph.edge[cut] == instance.edge_count
    return graph.edge[cut[~is_node]].tolist(), graph.tail[cut[is_node]].tolist()


def _flows(instance: Instance, graph: Digraph, demand: Floats, effort: int) -> Flows:
    value, start, arcs, amount = send_each(graph, demand, effort)
    real = graph.edge[arcs] < instance.edge_count
    arcs = arcs[real]
    tail = graph.tail[arcs] - instance.node_count * instance.node_disjoint
    return Flows(
        value, group_of(start)[real], tail, graph.head[arcs], graph.edge[arcs], amount[real]
    )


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
