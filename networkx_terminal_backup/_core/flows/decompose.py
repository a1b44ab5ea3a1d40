"""Cut flows into simple paths."""

from __future__ import annotations

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import starts
from ..instance import TOLERANCE, Floats, Instance, Ints, Route
from ..jit import filled, kernel
from .single import Flows, cheap_flows


class Paths(NamedTuple):
    """Path i leaves terminal ``sender[i]``; its steps are ``start[i]:start[i + 1]``.

    A step takes ``edge`` and arrives at ``node``.
    """

    sender: Ints
    amount: Floats
    start: Ints
    edge: Ints
    node: Ints


def decompose(flows: Flows, terminals: Ints, node_count: int) -> Paths:
    """Follow each flow from its terminal to where it ends, a bottleneck at a time."""
    groups = starts(np.bincount(flows.sender, minlength=len(terminals)))
    sender, amount, start, arcs = _follow(
        groups, flows.tail, flows.head, flows.amount.copy(), terminals, node_count
    )
    return Paths(sender, amount, start, flows.edge[arcs], flows.head[arcs])


# Asking for one terminal's routes after another's must not search the graph again.
_known: WeakKeyDictionary[Instance, Paths] = WeakKeyDictionary()


def routes(instance: Instance, position: int) -> list[Route]:
    """Disjoint routes that carry one terminal's requirement."""
    paths = _known.get(instance)
    if paths is None:
        flows, _ = cheap_flows(instance, instance.requirement.astype(np.float64))
        paths = _known[instance] = decompose(flows, instance.terminals, instance.node_count)
    origin = int(instance.terminals[position])
    found = []
    for i in range(*paths.sender.searchsorted([position, position + 1])):
        steps = slice(paths.start[i], paths.start[i + 1])
        nodes = [origin, *paths.node[steps].tolist()]
        found.append(Route(nodes, paths.edge[steps].tolist(), float(paths.amount[i])))
    return found


@kernel
def _follow(
    groups: Ints, tail: Ints, head: Ints, left: Floats, terminals: Ints, node_count: int
) -> tuple[Ints, Floats, Ints, Ints]:
    """Each path's sender, amount and start, and the arcs of all. Uses up ``left``.

    ``first_out`` and ``next_out`` list the current sender's arcs by tail, and ``depth`` is a
    node's place on the path that is being followed.
    """
    first_out = filled(node_count, -1)
    next_out = filled(len(tail), -1)
    depth = filled(node_count, -1)
    senders = []
    amounts = []
    start = [0]
    arcs: list[int] = []
    for sender in range(len(terminals)):
        for a in range(groups[sender], groups[sender + 1]):
            next_out[a], first_out[tail[a]] = first_out[tail[a]], a
        while True:
            v = terminals[sender]
            while depth[v] < 0:
                while first_out[v] >= 0 and left[first_out[v]] <= TOLERANCE:
                    first_out[v] = next_out[first_out[v]]
                if first_out[v] < 0:
                    break
                depth[v] = len(arcs)
                arcs.append(first_out[v])
                v = head[first_out[v]]
            if len(arcs) == start[-1]:
                break
            # Edges of cost 0 can leave a cycle in a cheapest flow: cancel it and retry.
            cycle = depth[v] >= 0
            first = depth[v] if cycle else start[-1]
            amount = math.inf
            for i in range(first, len(arcs)):
                amount = min(amount, left[arcs[i]])
            for i in range(start[-1], len(arcs)):
                depth[tail[arcs[i]]] = -1
                if i >= first:
                    left[arcs[i]] -= amount
            if cycle:
                while len(arcs) > start[-1]:
                    arcs.pop()
            else:
                senders.append(sender)
                amounts.append(amount)
                start.append(len(arcs))
        for a in range(groups[sender], groups[sender + 1]):
            first_out[tail[a]] = -1
    return (
        np.array(senders, np.int64),
        np.array(amounts, np.float64),
        np.array(start, np.int64),
        np.array(arcs, np.int64),
    )
