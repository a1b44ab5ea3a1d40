"""What each terminal can send on its own: flows, connectivity and cuts."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints, group_of, scrambled
from ..base.containers import Clock
from ..base.control import Control
from ..instance import Instance, Sets
from .each import EachFlow
from .maximum import MaxFlow
from .min_cost import MinCostFlow
from .policy import PolicyResidual, with_gates
from .residual import Digraph, Residual

# A search by cost may settle this many times a terminal's share of the nodes. Where access links
# are dear and the core is cheap, it would cover the core. More makes more of the flows cheapest
# ones, which matters only to an answer that the deadline cuts short.
SHARES_PER_SEARCH = 10
SMALLEST_EFFORT = 200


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


class Demands(NamedTuple):
    """An instance with the residual graph of its demands, from which the flows are made."""

    instance: Instance
    arcs: Digraph
    graph: Residual

    @staticmethod
    def of(
        instance: Instance,
        amounts: Floats | Ints,
        control: Control | None = None,
        order: Ints | None = None,
    ) -> Demands:
        """Each terminal is to send its amount to its hosts. Without a control, no hurry.

        Given an ``order`` of the terminals, a policy's flows may end at earlier ones.
        """
        arcs, clock, policy = Digraph.of(instance), Clock(control or Control()), instance.policy
        amounts = amounts.astype(np.float64)
        if policy is None:
            return Demands(instance, arcs, Residual(arcs, instance.terminals, amounts, clock))
        rank = np.zeros(len(amounts), np.int64) if order is None else order.argsort()
        arcs, gated = with_gates(arcs, instance, policy)
        graph = PolicyResidual(instance, policy, arcs, gated, amounts, rank, clock)
        return Demands(instance, arcs, graph)

    def at_cost(self, cost: Floats) -> Demands:
        return self._replace(instance=replace(self.instance, cost=cost))

    def max_flow(self, capacity: Floats) -> MaxFlow:
        cost = self.arcs.per_arc(self.instance.cost, 0.0)
        return MaxFlow(self.graph, np.append(capacity, 1.0), self.arcs.edge, cost)

    def effort(self) -> int:
        share = len(self.arcs.start) // max(len(self.instance.terminals), 1)
        return max(SHARES_PER_SEARCH * share, SMALLEST_EFFORT)

    def max_flows(self) -> EachFlow:
        return EachFlow(self.max_flow(self.instance.capacity), None)

    def cheap_flows(self) -> EachFlow:
        whole, nothing = self.max_flow(self.instance.capacity), np.zeros(self.arcs.edge_count + 1)
        return EachFlow(whole, MinCostFlow(whole, nothing, self.effort(), True))

    def flows(self, sent: EachFlow) -> Flows:
        arcs, used = self.arcs, sent.arc.array()
        sender = np.arange(sent.size.size).repeat(sent.size.array())
        tail, head = group_of(arcs.start)[used] - arcs.exit, arcs.head[used]
        return Flows(sent.value.array(), sender, tail, head, arcs.edge[used], sent.amount.array())


def max_flows(instance: Instance, demand: Floats | Ints) -> Flows:
    """Send up to ``demand`` from each terminal alone, by the fewest hops."""
    demands = Demands.of(instance, demand)
    return demands.flows(demands.max_flows())


def cheap_flows(instance: Instance, demand: Floats | Ints) -> tuple[Flows, Bools]:
    """Like `max_flows`, but by cost. Also marks the terminals whose flow is a cheapest one."""
    demands = Demands.of(instance, demand)
    sent = demands.cheap_flows()
    return demands.flows(sent), sent.is_cheapest.array() == 1


def connectivity(instance: Instance, cutoff: Floats | Ints) -> Floats:
    """The number of disjoint paths that each terminal can have, up to its ``cutoff``."""
    if instance.policy is None:
        return Demands.of(instance, cutoff).max_flows().value.array()
    return survey(instance, cutoff)[0]


def unsurvived(instance: Instance) -> Sets:
    """For each terminal that has a route, the failures that leave it none."""
    return survey(instance, instance.requirement)[1]


def dominance_order(amounts: Floats | Ints) -> Ints:
    """The largest amounts first, and equal ones shuffled: the i-th then has a peer within about
    an i-th of the graph, so all flows together search it O(log terminals) times.
    """
    return np.lexsort((scrambled(np.arange(len(amounts))), -amounts))


def survey(instance: Instance, amounts: Floats | Ints) -> tuple[Floats, Sets]:
    """`connectivity` and `unsurvived` together, for a policy."""
    order = dominance_order(amounts)
    demands = Demands.of(instance, amounts, order=order)
    graph, flow, lost = demands.graph, demands.max_flow(instance.capacity), []
    assert isinstance(graph, PolicyResidual)
    for terminal in order.tolist():
        graph.begin(terminal)
        flow.send()
        graph.amounts[terminal] = graph.sent
        while graph.advance():
            if not flow.send():
                graph.excused.setdefault(terminal, set()).add(graph.failure)
                lost.append((terminal, graph.failure))
    terminals, failures = np.array(lost, np.int64).reshape(-1, 2).T
    return np.array(graph.amounts, np.float64), Sets.of(terminals, failures, len(order))


def isolating_sets(instance: Instance) -> tuple[Floats, Ints]:
    """Each terminal's maximum flow, and for each node the terminal within whose nearest minimum
    cut it lies, or NONE. Those sets are disjoint. This is for edge connectivity.
    """
    sent = Demands.of(instance, np.full(len(instance.terminals), np.inf)).max_flows()
    return sent.value.array(), np.asarray(sent.side, np.int64)


def bottleneck(demands: Demands, position: int) -> tuple[list[int], list[int]]:
    """The edges and nodes of the minimum cut nearest to a terminal that falls short."""
    instance, arcs = demands.instance, demands.arcs
    flow = demands.max_flow(instance.capacity)
    demands.graph.begin(position)
    flow.send()
    inside, tail = np.zeros(len(arcs.start), bool), group_of(arcs.start)
    inside[flow.reached.array()] = True
    cut = inside[tail] & ~inside[arcs.head] & (np.asarray(demands.graph.flow) > 0)
    is_edge, is_node = arcs.edge < instance.edge_count, tail < arcs.exit
    return arcs.edge[cut & is_edge].tolist(), tail[cut & is_node].tolist()
