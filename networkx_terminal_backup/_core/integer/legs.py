"""An exact integer program in which each terminal buys only its own legs.

A minimal network splits into legs, each from a terminal to a centre or to another
terminal. A centre is in order when its legs form pairs and at most one triple, each of
different terminals. The model has one flow per terminal, within its corridors.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import group_of, members, starts, totals
from ..instance import Instance, Ints
from ..reduction import reduce
from ..relaxation.pieces import Pieces
from ..solver.model import Entries, Model
from .corridors import Corridors
from .cover import with_limits


class _Stretches(NamedTuple):
    """Parts of legs without a junction, each from the label ``tail`` to the label ``head``."""

    tail: Ints
    head: Ints
    steps: Pieces


def legs_model(instance: Instance, corridors: Corridors) -> tuple[Model, Pieces]:
    """The model, and the edges that its first columns buy.

    The columns are the stretches, the legs that end at each label, and the pairs and
    triples at each centre. The rows are the terminals, the labels' balances, the
    centres' counts, the majority of each end, and the limits.
    """
    balls, count = corridors.balls, len(instance.terminals)
    tail, head, steps = _stretches(instance, corridors)
    size = len(tail)
    upper = np.minimum.reduceat(instance.capacity[steps.edge], steps.start[:-1])

    # A terminal's row counts both the legs that leave it and those that arrive.
    row = instance.terminal_index[balls.node]
    inner = np.unique(np.concatenate([tail, head]))
    inner = inner[row[inner] < 0]
    row[inner] = count + np.arange(len(inner))
    parts = [
        Entries.of(row[tail], np.arange(size), np.where(row[tail] < count, 1.0, -1.0)),
        Entries.of(row[head], np.arange(size)),
    ]

    ends = inner[corridors.can_end[inner]]
    centres, centre = np.unique(balls.node[ends], return_inverse=True)
    starred = np.bincount(centre, corridors.in_star[ends], len(centres)) >= 3
    end = size + np.arange(len(ends))
    pairs = size + len(ends) + np.arange(len(centres))
    triple = pairs + len(centres)
    counted = count + len(inner) + np.arange(len(centres))
    majority = count + len(inner) + len(centres) + np.arange(len(ends))
    parts += [
        Entries.of(row[ends], end, -1.0),
        Entries.of(counted[centre], end),
        Entries.of(counted, pairs, -2.0),
        Entries.of(counted, triple, -3.0),
        Entries.of(majority, end, -1.0),
        Entries.of(majority, pairs[centre]),
        Entries.of(majority, triple[centre]),
    ]
    arriving = totals(head, upper, len(balls.node))[ends]
    equations = len(inner) + len(centres)
    model = Model(
        np.concatenate([steps.total(instance.cost), np.zeros(len(ends) + 2 * len(centres))]),
        np.concatenate([upper, arriving, totals(centre, arriving, len(centres)), starred]),
        np.concatenate([instance.requirement, np.zeros(equations + len(ends))]),
        np.repeat([np.inf, 0.0, np.inf], [count, equations, len(ends)]),
        Entries.join(*parts),
    )

    owners = np.full((len(ends), 3), -1)
    owners[:, 0] = balls.terminal[ends]
    nothing = np.zeros(0, np.int64)
    meetings = Pieces(owners, balls.node[ends], np.zeros(len(ends) + 1, np.int64), nothing, nothing)
    return with_limits(model, instance, steps + meetings), steps


def _stretches(instance: Instance, corridors: Corridors) -> _Stretches:
    """Contract the corridors' chains, which also drops the spurs that a leg would retrace."""
    balls, tail, head, edge = corridors[:4]
    low, high = np.minimum(tail, head), np.maximum(tail, head)
    _, first, link = np.unique(
        balls.terminal[tail] * instance.edge_count + edge, return_index=True, return_inverse=True
    )
    allowed = np.zeros(2 * len(first), bool)
    allowed[2 * link + (tail > head)] = True
    low, high, edge = low[first], high[first], edge[first]
    kept = (corridors.can_end | (balls.parent < 0)).nonzero()[0]
    ones = np.ones(len(edge))
    chains = reduce(Instance(len(balls.node), low, high, ones, ones, kept, kept, False))

    links, entered = chains.edges, chains.origins
    left = low[links] + high[links] - entered
    begin, finish = entered[chains.start[:-1]], left[chains.start[1:] - 1]
    # Chain i is stretch i forwards, and stretch i + the number of chains backwards.
    origin, links = np.concatenate([entered, left]), np.tile(links, 2)
    start = np.concatenate([chains.start, chains.start[1:] + len(entered)])
    blocked = ~allowed[2 * links + (origin != low[links])]
    open_ones = (np.bincount(group_of(start), blocked, len(start) - 1) == 0).nonzero()[0]
    positions, lengths = members(start, open_ones)
    origin = origin[positions]
    steps = Pieces(
        np.full((len(open_ones), 3), -1),
        np.full(len(open_ones), -1),
        starts(lengths),
        edge[links[positions]],
        np.where(balls.parent[origin] < 0, -1, balls.node[origin]),
    )
    tails, heads = np.concatenate([begin, finish]), np.concatenate([finish, begin])
    return _Stretches(tails[open_ones], heads[open_ones], steps)
