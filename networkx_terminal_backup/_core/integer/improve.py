"""Improve on the rounding, whose whole loss sits at the odd cycles.

Near those cycles, choose among the LP's paths and the paths and 3-stars of low reduced
cost. Everything further away stays as the LP has it. All limits on the effort are
sizes and counts, never times, so the answer is the same on every run.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..control import Control, logger
from ..instance import TOLERANCE, Bools, Floats, Instance, Ints
from ..relaxation.path_lp import PathOptimum
from ..relaxation.pieces import Pieces
from .balls import Extent, grow_balls
from .candidates import meetings, trace
from .cover import cover_model
from .search import quick_search, with_slacks

BALL_BASE = 24.0
BALL_GROWTH = 2.5
LABELS_PER_NODE = 4
PIECES_PER_TERMINAL = 6
HOPS = 2
TIE = 1e-4


def improved_network(
    instance: Instance, optimum: PathOptimum, slack: float, control: Control
) -> Floats | None:
    """Copies per edge, from pieces of reduced cost at most ``slack``; they may fall short."""
    amount, prices = optimum.amount, optimum.prices
    fractional = np.abs(amount - amount.round()) > TOLERANCE
    tolls = prices.tolls(instance)
    whole = optimum.pieces.load(np.where(fractional, 0, amount), instance.edge_count)
    tolls = tolls._replace(length=tolls.length + TIE * instance.cost * (whole > instance.capacity - 0.5) * (instance.requirement.max() > 1))
    count = len(instance.terminals)
    extent = Extent(np.full(count, slack), BALL_BASE, BALL_GROWTH)
    balls = grow_balls(instance, prices, tolls, extent)
    control.check_time()
    labels, costs = meetings(instance, balls, slack, LABELS_PER_NODE, math.inf)
    ends = np.where(labels >= 0, balls.terminal[labels], -1)
    chosen = _cheapest(ends, costs, count)
    known = _cheapest(optimum.pieces.ends, prices.reduced_costs(optimum.pieces, instance), count)
    known |= amount > TOLERANCE

    near = np.zeros(count + 1, bool)
    near[optimum.pieces.ends[fractional]] = True
    links = np.concatenate([ends[chosen], optimum.pieces.ends[amount > TOLERANCE]])
    for _ in range(HOPS):
        near[-1] = False
        near[links[near[links].any(axis=1)]] = True
    near[-1] = False
    touching = near[optimum.pieces.ends].any(axis=1)
    held = ((amount > TOLERANCE) & ~touching).nonzero()[0]
    near[-1] = True
    inside = near[optimum.pieces.ends].all(axis=1) | (amount > TOLERANCE)
    pieces = optimum.pieces[(known & touching & inside).nonzero()[0]]
    pieces += trace(instance, balls, labels[chosen & near[ends].all(axis=1)])
    pieces = pieces[np.sort(np.unique(pieces.fingerprints(), return_index=True)[1])]
    control.check_time()

    size = len(pieces)
    pieces += optimum.pieces[held]
    model = with_slacks(cover_model(instance, pieces), instance, optimum.enough)
    x = np.concatenate([np.zeros(size), amount[held].round(), np.zeros(count)])
    free = np.concatenate([np.arange(len(pieces)) < size, near[:-1]])
    small = model.restricted(free, x)
    logger.debug("improving %d terminals with %d pieces %d rows", near.sum() - 1, size, len(small.low))
    found = quick_search(small, control)
    if found is None:
        return None
    x[free] = found
    logger.debug("slack %s", x[len(pieces):].sum())
    return np.minimum(pieces.load(x[: len(pieces)], instance.edge_count), instance.capacity)


def _cheapest(ends: Ints, costs: Floats, count: int) -> Bools:
    """Mark the pieces that are among the cheapest few of one of their terminals."""
    order = costs.argsort(kind="stable")
    piece, slot = (ends[order] >= 0).nonzero()
    terminal = ends[order[piece], slot]
    by_terminal = terminal.argsort(kind="stable")
    first = np.bincount(terminal, minlength=count).cumsum() - np.bincount(terminal, minlength=count)
    rank = np.arange(len(terminal)) - first[terminal[by_terminal]]
    chosen = np.zeros(len(ends), bool)
    chosen[order[piece[by_terminal[rank < PIECES_PER_TERMINAL]]]] = True
    return chosen
