"""The paths and 3-stars of low reduced cost that the terminals' balls contain."""

from __future__ import annotations

import numpy as np

from ..arrays import starts
from ..control import TooLarge
from ..instance import Floats, Instance, Ints
from ..jit import kernel
from ..relaxation.pieces import Pieces
from .balls import Balls


def meetings(
    instance: Instance, balls: Balls, slack: float, width: int, most: float
) -> tuple[Ints, Floats]:
    """The best meeting of each pair and each triple of terminals, and its reduced cost.

    A meeting is a row of three labels, the last -1 for a pair. Only those that cost at
    most ``slack`` and use the ``width`` best labels of a node are considered.
    """
    order = balls.meeting.argsort(kind="stable")
    order = order[np.sort(balls.node[order] * len(order) + np.arange(len(order))) % len(order)]
    start = starts(np.bincount(balls.node, minlength=instance.node_count))
    found, costs, complete = _meet(
        start,
        instance.terminal_index,
        *(part[order] for part in (balls.terminal, balls.meeting, balls.inner)),
        slack,
        width,
        most,
    )
    if not complete:
        raise TooLarge.of(most, "paths and stars")
    return np.append(order, -1)[found.reshape(-1, 3)], costs


def trace(instance: Instance, balls: Balls, labels: Ints) -> Pieces:
    """The pieces whose legs end at these meetings."""
    start, edge, node = _trace(labels.ravel(), balls.parent, balls.edge, balls.node)
    centre = balls.node[labels[:, 0]]
    # Without node limits a centre means nothing, and would only tell equal pieces apart.
    matters = (instance.terminal_index[centre] < 0) & instance.node_disjoint
    ends = np.where(labels >= 0, balls.terminal[labels], -1)
    return Pieces(ends, np.where(matters, centre, -1), start, edge, node)


@kernel
def _meet(  # noqa: PLR0913, PLR0917
    start: Ints,
    terminal_index: Ints,
    terminal: Ints,
    value: Floats,
    inner: Ints,
    slack: float,
    width: int,
    most: float,
) -> tuple[Ints, Floats, bool]:
    slot = {(-1, -1, -1): 0}
    found = [0][:0]
    costs = [0.0][:0]
    tried = 0
    for v in range(len(terminal_index)):
        owner = terminal_index[v]
        stop = min(start[v + 1], start[v] + width)
        for i in range(start[v], stop):
            for j in range(i + 1, stop):
                if value[i] + value[j] > slack or tried > 20 * most or len(costs) > most:
                    break
                # k == j stands for the pair alone.
                for k in range(j, stop if owner < 0 else j + 1):
                    tried += 1
                    a, b, c, cost = terminal[i], terminal[j], -1, value[i] + value[j]
                    if k > j:
                        c, cost = terminal[k], cost + value[k]
                        if cost > slack:
                            break
                        # A leg that has left its ball is too long for a star.
                        if inner[i] + inner[j] + inner[k] < 3:
                            continue
                    elif inner[i] + inner[j] == 2 or (owner >= 0 and owner not in (a, b)):
                        continue  # The same path is met where it leaves a ball.
                    low, high = min(a, min(b, c)), max(a, max(b, c))
                    key = (low, a + b + c - low - high, high)
                    if key not in slot:
                        slot[key] = len(costs)
                        costs.append(np.inf)
                        found.extend([0, 0, 0])
                    at = slot[key]
                    if cost < costs[at]:
                        costs[at] = cost
                        found[3 * at], found[3 * at + 1] = i, j
                        found[3 * at + 2] = k if k > j else -1
    complete = tried <= 20 * most and len(costs) <= most
    return np.array(found, np.int64), np.array(costs, np.float64), complete


@kernel
def _trace(labels: Ints, parent: Ints, edge: Ints, node: Ints) -> tuple[Ints, Ints, Ints]:
    start = [0]
    edges = []
    nodes = []
    for i in range(len(labels)):
        at = labels[i]
        while at >= 0 and parent[at] >= 0:
            edges.append(edge[at])
            nodes.append(-1 if at == labels[i] else node[at])
            at = parent[at]
        if i % 3 == 2:
            start.append(len(edges))
    return np.array(start, np.int64), np.array(edges, np.int64), np.array(nodes, np.int64)
