"""The paths and 3-stars of low reduced cost that the terminals' balls contain."""

from __future__ import annotations

import numpy as np

from ..arrays import starts
from ..control import TooLarge
from ..instance import Bools, Floats, Instance, Ints
from ..jit import filled, kernel
from ..relaxation.pieces import Pieces
from .balls import Balls

TRIES_PER_PIECE = 200


def meetings(
    instance: Instance, balls: Balls, worth: Floats, slack: float, width: int, most: int
) -> tuple[Ints, Floats]:
    """The best meeting of each pair and each triple of terminals, and its reduced cost.

    A meeting is a row of three labels, the last -1 for a pair. Only those that cost at
    most ``slack`` and use the ``width`` best labels of a node are considered. Raises
    `TooLarge` if there are more than ``most``.
    """
    best = np.full(instance.node_count, np.inf)
    np.minimum.at(best, balls.node, balls.meeting)
    # No meeting costs less than a label with the node's best label once or twice.
    hopeful = np.bincount(balls.node, minlength=instance.node_count)[balls.node] > 1
    hopeful &= balls.meeting + best[balls.node] * np.where(best[balls.node] < 0, 2, 1) <= slack
    order = hopeful.nonzero()[0]
    order = order[np.lexsort((balls.meeting[order], balls.node[order]))]
    found, costs, complete = _meet(
        starts(np.bincount(balls.node[order], minlength=instance.node_count)),
        instance.terminal_index,
        balls.terminal[order],
        balls.meeting[order],
        balls.inner[order],
        balls.odd[order],
        balls.cell_cut,
        balls.cell_next,
        worth,
        slack,
        width,
        most,
    )
    if not complete:
        raise TooLarge.of(most, "paths and stars")
    return np.append(order, -1)[found.reshape(-1, 3)], costs


def ends_of(balls: Balls, labels: Ints) -> Ints:
    return np.where(labels >= 0, balls.terminal[labels], -1)


def trace(instance: Instance, balls: Balls, labels: Ints) -> Pieces:
    """The pieces whose legs end at these meetings."""
    start, edge, node = _trace(labels.ravel(), balls.parent, balls.edge, balls.node)
    centre = balls.node[labels[:, 0]]
    # Without node limits a centre means nothing, and would only tell equal pieces apart.
    matters = (instance.terminal_index[centre] < 0) & instance.node_disjoint
    return Pieces(ends_of(balls, labels), np.where(matters, centre, -1), start, edge, node)


def among_cheapest(ends: Ints, costs: Floats, count: int) -> Bools:
    """Mark the pieces that are among the ``count`` cheapest of one of their terminals."""
    piece, slot = (ends >= 0).nonzero()
    order = np.lexsort((costs[piece], ends[piece, slot]))
    terminal = ends[piece, slot][order]
    rank = np.arange(len(order)) - terminal.searchsorted(terminal)
    chosen = np.zeros(len(ends), bool)
    chosen[piece[order[rank < count]]] = True
    return chosen


@kernel
def _meet(
    start: Ints,
    terminal_index: Ints,
    terminal: Ints,
    value: Floats,
    inner: Ints,
    odd: Ints,
    cell_cut: Ints,
    cell_next: Ints,
    worth: Floats,
    slack: float,
    width: int,
    most: int,
) -> tuple[Ints, Floats, bool]:
    slot = {(-1, -1, -1): 0}
    found = [0][:0]
    costs = [0.0][:0]
    seen_at = filled(len(worth), 0)
    tried = 0
    for v in range(len(terminal_index)):
        owner = terminal_index[v]
        stop = min(start[v + 1], start[v] + width)
        for i in range(start[v], stop):
            for j in range(i + 1, stop):
                if value[i] + value[j] > slack:
                    break
                if tried > TRIES_PER_PIECE * most or len(costs) > most:
                    return np.array(found, np.int64), np.array(costs, np.float64), False
                # k == j stands for the pair alone.
                for k in range(j, stop if owner < 0 else j + 1):
                    tried += 1
                    a, b, c, cost = terminal[i], terminal[j], -1, value[i] + value[j]
                    if k > j:
                        c, cost = terminal[k], cost + value[k]
                    if cost > slack or a == b:
                        break
                    if c in (a, b):
                        continue
                    if c < 0 and (inner[i] + inner[j] == 2 or (owner >= 0 and owner not in (a, b))):
                        continue  # The same path is met where it leaves a ball.
                    # A cut is paid for once if two or three of the legs have it.
                    for cell in (odd[i], odd[j], odd[k] if k > j else -1):
                        at = cell
                        while at >= 0:
                            cut, at = cell_cut[at], cell_next[at]
                            if seen_at[cut] == tried:
                                cost, seen_at[cut] = cost + worth[cut], -tried
                            elif seen_at[cut] != -tried:
                                seen_at[cut] = tried
                    if cost > slack:
                        continue
                    low, high = min(a, min(b, c)), max(a, max(b, c))
                    key = (low, a + b + c - low - high, high)
                    if key not in slot:
                        slot[key] = len(costs)
                        costs.append(np.inf)
                        for _ in range(3):
                            found.append(-1)
                    at = slot[key]
                    if cost < costs[at]:
                        costs[at], found[3 * at], found[3 * at + 1] = cost, i, j
                        found[3 * at + 2] = k if k > j else -1
    return np.array(found, np.int64), np.array(costs, np.float64), True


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
