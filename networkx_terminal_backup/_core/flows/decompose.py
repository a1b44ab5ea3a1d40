"""Cut flows into simple paths."""

from __future__ import annotations

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import starts
from ..instance import NONE, TOLERANCE, Floats, Instance, Ints, Route
from ..jit import by_reference, float_list, helper, int_list, kernel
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
    """Follow each flow from its terminal to where it ends, wide paths first."""
    groups = starts(np.bincount(flows.sender, minlength=len(terminals)))
    first_out, depth = np.full((2, node_count), NONE)
    next_out, is_sink = np.full(len(flows.tail), NONE), np.ones(node_count, np.int64)
    work = _Arcs(flows.tail, flows.head, flows.amount.copy(), first_out, next_out, depth, is_sink)
    sender, amount, start, arcs = _follow(work, groups, terminals)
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


class _Arcs(NamedTuple):
    """The arcs of all flows, with the amount that is ``left`` on each.

    ``first_out`` and ``next_out`` list by tail the arcs that the current search may take, and
    ``depth`` is a node's place on the path that it is following. Both are NONE between uses.
    """

    tail: Ints
    head: Ints
    left: Floats
    first_out: Ints
    next_out: Ints
    depth: Ints
    is_sink: Ints  # 1 at the nodes that the current flow does not leave.


@kernel
def _follow(arcs: _Arcs, groups: Ints, terminals: Ints) -> tuple[Ints, Floats, Ints, Ints]:
    """Each path's sender, amount and start, and the arcs of all. Uses up ``arcs.left``.

    Wide paths come first. In a corridor whose amounts all differ, any others would be about as
    many as its edges.
    """
    tail, left = arcs.tail, arcs.left
    senders, amounts, start, steps = int_list(), float_list(), [0], int_list()
    for sender in range(len(terminals)):
        own, width = range(groups[sender], groups[sender + 1]), 0.0
        for a in own:
            arcs.is_sink[tail[a]], width = 0, max(width, left[a])
        while width > 0:
            width = width / 2 if width > 2 else 0.0
            for a in own:
                arcs.next_out[a], arcs.first_out[tail[a]] = arcs.first_out[tail[a]], a
            while True:
                amount = _take_path(by_reference(arcs), terminals[sender], width, steps)
                if amount == 0:
                    break
                senders.append(sender)
                amounts.append(amount)
                start.append(len(steps))
            for a in own:
                arcs.first_out[tail[a]] = NONE
        for a in own:
            arcs.is_sink[tail[a]] = 1
    return (
        np.array(senders, np.int64),
        np.array(amounts, np.float64),
        np.array(start, np.int64),
        np.array(steps, np.int64),
    )


@helper
def _take_path(arcs: _Arcs, source: int, width: float, steps: list[int]) -> float:
    """Append a path of more than ``width`` to ``steps``, and take its amount off; 0 if none.

    The search is depth first, and an arc that has led nowhere stays off its list.
    """
    tail, left, first_out, depth = arcs.tail, arcs.left, arcs.first_out, arcs.depth
    begin, v, amount = len(steps), source, 0.0
    while amount == 0:
        while first_out[v] != NONE and left[first_out[v]] <= width + TOLERANCE:
            first_out[v] = arcs.next_out[first_out[v]]
        if depth[v] != NONE:  # Edges of cost 0 can leave a cycle in a cheapest flow.
            _take(left, steps, depth[v])
            while depth[v] != NONE:
                depth[tail[steps.pop()]] = NONE
        elif first_out[v] != NONE:
            depth[v] = len(steps)
            steps.append(first_out[v])
            v = arcs.head[first_out[v]]
        elif len(steps) == begin:
            break
        elif arcs.is_sink[v]:
            amount = _take(left, steps, begin)
        else:
            v = tail[steps.pop()]
            depth[v], first_out[v] = NONE, arcs.next_out[first_out[v]]
    for i in range(begin, len(steps)):
        depth[tail[steps[i]]] = NONE
    return amount


@helper
def _take(left: Floats, steps: list[int], first: int) -> float:
    """Take the most that will go off the arcs from ``steps[first]`` on."""
    amount = math.inf
    for i in range(first, len(steps)):
        amount = min(amount, left[steps[i]])
    for i in range(first, len(steps)):
        left[steps[i]] -= amount
    return amount
