"""Price round after round, searching again only where the duals have moved.

For each terminal the pricer remembers a *footprint*: the nodes at which its legs were last
negative, with their values. It begins as the terminal's moat, whose potentials already prove
that no piece is negative. A terminal is searched again if its own duals moved, if a dual
moved within its footprint, or if another's new legs could meet it at a gain.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import ranks, scrambled
from ..control import Control, TooLarge
from ..instance import NONE, Bools, Floats, Instance, Ints
from ..pieces.duals import Duals
from ..pieces.pieces import Pieces
from .graph import PricedGraph
from .legs import Legs, arrivals, grow_legs
from .meetings import ends_of, find_meetings, trace

# Ten times the solvers' dual tolerance, so that a column in the model is not found again.
IMPROVING = -1e-6
# More pieces per round mean fewer rounds and a larger program.
PIECES_PER_TERMINAL = 4
# A restricted program's duals can be wild. A search ends after this many times its moat, plus
# a few legs, and gets the same factor more each time that it was cut short and found nothing.
GROWTH = 4
FEW_LEGS = 20
FIRST_WIDTH = 6
# Memory: a leg takes about 200 bytes at the peak.
MOST_LEGS = 5_000_000
LEGS_PER_SLICE = 500_000


class Footprints(NamedTuple):
    """No leg of a terminal is negative, but at a listed node and no lower than listed."""

    terminal: Ints
    node: Ints
    value: Floats


class Priced(NamedTuple):
    """New columns, and a number that no reduced cost is below; minus infinity if unknown."""

    pieces: Pieces
    lowest: float


class Pricer:
    """``duals`` and ``moats`` are the relaxation's. Values above ``-dust`` count as 0."""

    def __init__(
        self, instance: Instance, duals: Duals, moats: Footprints, dust: float, control: Control
    ) -> None:
        self._instance, self._control, self._dust = instance, control, dust
        self._duals, self._graph = duals, PricedGraph.of(instance, instance.cost, duals)
        self._footprints = moats
        count = len(instance.terminals)
        self._allowance = GROWTH * (np.bincount(moats.terminal, minlength=count) + FEW_LEGS)
        self._width = FIRST_WIDTH
        self._unsettled = np.zeros(count, bool)
        self._lowest = np.zeros(count)
        self.work = 0

    def price(self, duals: Duals, cost: Floats) -> Priced:
        """A few improving pieces per terminal.

        Cuts may be added to ``duals`` from one call to the next, but not removed.
        """
        instance, graph = self._instance, PricedGraph.of(self._instance, cost, duals)
        moved = self._moved(graph, duals) | self._unsettled
        self._duals, self._graph = duals, graph
        legs, horizon, searched = self._search(graph, moved)
        self._control.check_time()
        found = find_meetings(graph, legs, -self._dust, self._width)
        self.work += len(legs.node) + found.tried // 4

        ends, improving = ends_of(legs, found.legs), found.reduced_cost < IMPROVING
        piece, slot = (ends != NONE).nonzero()
        end, reduced = ends[piece, slot], found.reduced_cost[piece]
        # Shuffled, so that terminals with equal choices do not all make the same one.
        shuffled = scrambled(piece).argsort()
        cheap = np.zeros(len(end), bool)
        cheap[shuffled] = ranks(end[shuffled], reduced[shuffled]) < PIECES_PER_TERMINAL
        chosen = np.bincount(piece[cheap & improving[piece]]).nonzero()[0]
        pieces = trace(instance, graph, legs, found.legs[chosen])

        gaining, stunted = np.zeros((2, len(moved)), bool)
        gaining[end[improving[piece]]] = True
        stunted[legs.terminal[legs.onward < horizon[legs.node]]] = True
        self._allowance[stunted & ~gaining] *= GROWTH
        if found.cut_short.any() and not gaining.any():
            self._width *= 2
        self._unsettled = gaining | stunted | found.cut_short
        # Others have to look beyond their own legs for a discounted one, in every round.
        self._unsettled[legs.terminal[(legs.discounted == 1) & (legs.value < -self._dust)]] = True
        self._remember(legs, searched)
        self._lowest[moved] = 0.0
        np.minimum.at(self._lowest, end, reduced)
        if stunted.any() or found.cut_short.any():
            return Priced(pieces, -np.inf)
        # Dust may hide in each of a piece's legs, and in their meeting.
        return Priced(pieces, float(self._lowest.min()) - 4 * self._dust)

    def _moved(self, graph: PricedGraph, duals: Duals) -> Bools:
        """Mark the terminals whose legs may have other values than when last searched."""
        instance, old = self._instance, self._duals
        moved: Bools = duals.terminal != old.terminal
        cuts = duals.cuts.only(duals.cut != np.pad(old.cut, (0, len(duals.cut) - len(old.cut))))
        moved[cuts.terminal] = True

        changed = np.append(graph.length != self._graph.length, np.zeros(instance.node_count, bool))
        changed[cuts.teeth.place] = True
        if instance.node_disjoint:
            limits = duals.limits.joined(old.limits)
            _, first, limit = np.unique(
                limits.keys(instance), return_index=True, return_inverse=True
            )
            shift = np.bincount(limit, np.append(duals.limit, -old.limit))
            ports = limits.only(first[shift != 0])
            changed[ports.place] = True
            moved[ports.terminal[ports.terminal != NONE]] = True
        edges, nodes = changed[: instance.edge_count].nonzero()[0], changed[instance.edge_count :]
        nodes[instance.tail[edges]] = nodes[instance.head[edges]] = True
        moved[self._footprints.terminal[nodes[self._footprints.node]]] = True
        return moved

    def _search(self, graph: PricedGraph, moved: Bools) -> tuple[Legs, Floats, Bools]:
        """The legs of those that moved and of all they may meet, the horizon, and whose they are."""
        horizon = np.full(self._instance.node_count, -self._dust)
        legs = self._grow(graph, moved, horizon)
        least = np.full(len(horizon), np.inf)
        discounted = (legs.discounted == 1) & (legs.value < -self._dust)
        if discounted.any():
            least = arrivals(graph, legs.node[discounted], legs.value[discounted], -self._dust)
            horizon = np.maximum(horizon, -least - self._dust)
            if (legs.onward < horizon[legs.node]).any():
                legs = self._grow(graph, moved, horizon)

        np.minimum.at(least, legs.node, legs.value)
        footprints = self._footprints
        met = np.zeros(len(moved), bool)
        met[footprints.terminal[footprints.value + least[footprints.node] < -self._dust]] = True
        return legs.joined(self._grow(graph, met & ~moved, horizon)), horizon, moved | met

    def _grow(self, graph: PricedGraph, marked: Bools, horizon: Floats) -> Legs:
        terminals, legs = marked.nonzero()[0], None
        while legs is None or len(terminals):
            self._control.check_time()
            more, done = grow_legs(graph, terminals, horizon, self._allowance, LEGS_PER_SLICE)
            legs, terminals = more if legs is None else legs.joined(more), terminals[done:]
            if len(legs.node) + len(legs.sets) // 20 > MOST_LEGS:
                raise TooLarge.of(MOST_LEGS, "legs")
        return legs

    def _remember(self, legs: Legs, searched: Bools) -> None:
        # A leg that is not negative itself counts too, since a dual at its end may be why.
        old, kept = self._footprints, ~searched[self._footprints.terminal]
        new = (legs.value[legs.parent] < -self._dust) | (legs.parent == NONE)
        self._footprints = Footprints(
            np.concatenate([old.terminal[kept], legs.terminal[new]]),
            np.concatenate([old.node[kept], legs.node[new]]),
            np.concatenate([old.value[kept], legs.value[new]]),
        )
