"""Where each terminal's legs can run in a network within ``slack`` of the LP bound."""

from __future__ import annotations

import math
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from ..arrays import matches, members, starts
from ..control import TooLarge
from ..instance import Bools, Floats, Instance, Ints
from ..jit import filled, kernel
from ..relaxation.prices import PricedGraph, Prices
from ..relaxation.pricing import EPSILON
from .balls import Balls, Extent, grow_balls
from .odd_sets import CutPrices


class Corridors(NamedTuple):
    """Arc i takes ``edge[i]`` from the label ``tail[i]`` to the label ``head[i]``.

    A leg may end at the labels marked ``can_end``, and join a star at those ``in_star``.
    """

    balls: Balls
    tail: Ints
    head: Ints
    edge: Ints
    can_end: Bools
    in_star: Bools


def find_corridors(instance: Instance, prices: Prices, slack: float, most: int) -> Corridors:
    """Raises `TooLarge` rather than hold more than ``most`` labels, pairs or arcs."""
    graph = prices.graph(instance)
    count = len(instance.terminals)
    balls = grow_balls(instance, CutPrices.without_cuts(prices), Extent(slack))
    finish, in_star = _finishing_costs(instance, balls, graph, slack, most)
    tail, head, edge = _useful_arcs(
        graph,
        starts(np.bincount(balls.terminal, minlength=count)),
        balls.node,
        np.where(balls.inner > 0, balls.arrival, np.inf),
        finish,
        slack,
        most,
    )
    if len(edge) > most:
        raise TooLarge.of(most, "candidate arcs")
    return Corridors(balls, tail, head, edge, np.isfinite(finish), in_star)


def _finishing_costs(
    instance: Instance, balls: Balls, graph: PricedGraph, slack: float, most: int
) -> tuple[Floats, Bools]:
    """The least that a piece costs beyond each label if the leg ends there, or infinity.

    Also marks the labels at which a star could meet.
    """
    first, second = _best_others(balls.node, balls.meeting)
    at_terminal = instance.terminal_index[balls.node] >= 0
    in_star = (balls.meeting + first + second <= slack) & ~at_terminal
    rest = np.where(in_star, first + second, np.inf)

    # The two legs of a path may meet anywhere on it, so let them meet where it first
    # leaves the moat of the terminal with the lower number.
    paired = (balls.meeting + first <= slack) & ~at_terminal
    rim, paired_labels = (
        (paired & _on_rim(instance, balls, graph)).nonzero()[0],
        paired.nonzero()[0],
    )
    crowd = np.bincount(balls.node[paired_labels], minlength=instance.node_count)
    if crowd[balls.node[rim]].sum() > most:
        raise TooLarge.of(most, "candidate meetings")
    i, j = matches(balls.node[rim], balls.node[paired_labels], instance.node_count)
    lower = balls.terminal[rim[i]] < balls.terminal[paired_labels[j]]
    one, other = rim[i[lower]], paired_labels[j[lower]]
    np.minimum.at(rest, one, balls.meeting[other])
    np.minimum.at(rest, other, balls.meeting[one])

    # A leg that reaches another terminal is a whole path.
    is_root = balls.parent < 0
    rest[at_terminal] = balls.arrival[is_root][instance.terminal_index[balls.node[at_terminal]]]
    usable = (balls.meeting + rest <= slack) & ~is_root
    return np.where(usable, balls.meeting - balls.arrival + rest, np.inf), in_star


def _best_others(node: Ints, value: Floats) -> tuple[Floats, Floats]:
    """The two lowest values among the other labels at each label's node."""
    order = np.lexsort((value, node))
    first = np.empty_like(order)
    first[order] = node[order].searchsorted(node[order])
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    rank -= first
    nodes, values = np.append(node[order], [-1, -1]), np.append(value[order], [np.inf, np.inf])
    best = [np.where(nodes[first + k] == node, values[first + k], np.inf) for k in range(3)]
    return np.where(rank == 0, best[1], best[0]), np.where(rank <= 1, best[2], best[1])


def _on_rim(instance: Instance, balls: Balls, graph: PricedGraph) -> Bools:
    """Mark the labels just outside their terminal's moat."""
    in_moat = balls.arrival + graph.passing[balls.node] < -EPSILON
    arcs, degree = members(instance.adjacency.start, balls.node[in_moat])
    size = instance.node_count
    beside = balls.terminal[in_moat].repeat(degree) * size + instance.adjacency.head[arcs]
    return np.isin(balls.terminal * size + balls.node, beside) & ~in_moat


@kernel
def _useful_arcs(
    graph: PricedGraph,
    groups: Ints,
    node: Ints,
    arrival: Floats,
    finish: Floats,
    slack: float,
    most: int,
) -> tuple[Ints, Ints, Ints]:
    """Search back from where legs can end. ``arrival`` is infinite where none goes on."""
    start, neighbour, incident, _, length, passing = graph[:6]
    label_of = filled(len(passing), -1)
    settled = filled(len(node), 0)
    tails = []
    heads = []
    edges: list[int] = []
    for t in range(len(groups) - 1):
        root = groups[t]
        heap = [(0.0, 0)][:0]
        for label in range(root, groups[t + 1]):
            label_of[node[label]] = label
            if finish[label] < math.inf:
                heappush(heap, (finish[label], label))
        while len(heap) > 0 and len(edges) <= most:
            to_go, label = heappop(heap)
            if settled[label]:
                continue
            settled[label] = 1
            for a in range(start[node[label]], start[node[label] + 1]):
                before = label_of[neighbour[a]]
                further = passing[neighbour[a]] + length[incident[a]] + to_go
                if before >= root and arrival[before] + further <= slack:
                    tails.append(before)
                    heads.append(label)
                    edges.append(incident[a])
                    if before != root:
                        heappush(heap, (further, before))
    return np.array(tails, np.int64), np.array(heads, np.int64), np.array(edges, np.int64)
