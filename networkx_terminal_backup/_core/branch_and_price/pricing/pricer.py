"""Price round after round, searching again only where the duals have moved.

For each terminal the pricer remembers a *footprint*: where its legs were last negative, and
their values. It begins as the terminal's moat, whose potentials already prove that no piece is
negative. A terminal is searched again if its own duals moved, if a dual moved within its
footprint, or if another's new legs could meet it at a gain.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Bools, Floats, Ints, members, ranks, scrambled, totals
from ...base.containers import Clock
from ...base.control import Control, Unprovable
from ...base.work import Budget
from ...bounds.plain import PlainIncumbent
from ...columns.duals import Duals
from ...columns.paths_and_stars import Columns
from ...relaxation.primal_dual.solve import Optimum
from ..parameters import Parameters
from .graph import PricedGraph, leg_arcs
from .legs import LegFinder, Legs
from .meetings import Meetings, ends_of, find_meetings, trace

# Ten times the solvers' dual tolerance, so that a column in the model is not found again.
IMPROVING = -1e-6
MEMBERS_PER_LEG = 20  # Members of sets of odd cuts that take as much memory as one leg.
TRIES_PER_LEG = 4  # Meetings that take as long to try as one leg to find.


class Footprints(NamedTuple):
    """No leg of a terminal is negative, but at a listed node and no lower than listed.

    The pricer also lists each terminal's first steps.
    """

    terminal: Ints
    node: Ints
    value: Floats

    def only(self, chosen: Bools) -> Footprints:
        return Footprints(self.terminal[chosen], self.node[chosen], self.value[chosen])

    def joined(self, other: Footprints) -> Footprints:
        return Footprints._make(map(np.concatenate, zip(self, other, strict=True)))


class PricingResult(NamedTuple):
    """New columns, and a number that no reduced cost is below; minus infinity if unknown."""

    pieces: Columns
    lowest: float


class _Searched(NamedTuple):
    legs: Legs
    terminals: Bools
    stunted: Bools  # The terminals whose allowance ran out.


class Pricer:
    """It begins at the relaxation's ``optimum``, and ``work`` counts the legs that it has found."""

    def __init__(
        self,
        best: PlainIncumbent,
        optimum: Optimum,
        parameters: Parameters,
        budget: Budget,
        control: Control,
    ) -> None:
        instance, scale, duals = best.prepared.instance, best.scale, optimum.duals
        self._instance, self._dust = instance, best.pricing_tolerance
        self._parameters, self._control = parameters, control
        nodes = (optimum.owner != NONE).nonzero()[0]
        values = -scale.from_quanta(scale.on_half_steps(optimum.potential[nodes]))
        moats = Footprints(optimum.owner[nodes], nodes, values)
        self._arcs = arcs = leg_arcs(instance)
        self._duals, self._graph = duals, PricedGraph.of(instance, arcs, instance.cost, duals)
        count = len(instance.terminals)
        first, degree = members(arcs.start, instance.terminals)
        terminal = np.arange(count).repeat(degree)
        value = self._graph.length[arcs.edge[first]] - duals.terminal[terminal]
        self._footprints = moats.joined(Footprints(terminal, arcs.head[first], value))
        in_moat = totals(moats.terminal, np.diff(arcs.start)[moats.node], count).astype(np.int64)
        self._allowance = 4 * (in_moat + parameters.few_arcs)
        self._budget = budget
        self._width = parameters.first_width
        self._unsettled = optimum.is_inexact  # To be searched again in any case.
        self._finder, self.work = LegFinder(instance.node_count, Clock(control)), 0

    def price(self, duals: Duals, cost: Floats) -> PricingResult:
        """A few improving pieces per terminal, if edges have this ``cost``.

        O(m), and `LegFinder.grow` for each terminal that is searched, and `find_meetings`.
        """
        graph = PricedGraph.of(self._instance, self._arcs, cost, duals)
        moved = self._moved(graph, duals) | self._unsettled
        self._duals, self._graph = duals, graph
        legs, searched, stunted = self._search(moved)
        found = find_meetings(
            graph, legs, -self._dust, self._width, self._parameters.most_meetings, self._control
        )
        work = len(legs.node) + found.tried // TRIES_PER_LEG
        self.work += work
        self._budget.charge(work)

        ends = ends_of(legs, found.legs)
        negative, gaining = np.zeros((2, len(moved) + 1), bool)
        negative[ends] = gaining[ends[found.reduced_cost < IMPROVING]] = True
        negative, gaining = negative[:-1], gaining[:-1]
        self._allowance[stunted & ~gaining] *= 4
        if found.cut_short.any() and not gaining.any():
            self._width *= self._parameters.width_growth
        self._unsettled = negative | stunted | found.cut_short
        # The horizon round a discounted leg is needed in every round.
        self._unsettled[legs.terminal[self._is_discounted(legs)]] = True
        self._remember(legs, searched)

        chosen = _best_few(found, ends, self._parameters.pieces_per_terminal)
        is_complete = not (stunted.any() or found.cut_short.any())
        # Dust may hide in each of a piece's legs, and in their meeting.
        lowest = float(found.reduced_cost.min(initial=0.0)) - 4 * self._dust
        pieces = trace(self._instance, graph, legs, found.legs[chosen])
        return PricingResult(pieces, lowest if is_complete else -np.inf)

    def _moved(self, graph: PricedGraph, duals: Duals) -> Bools:
        """Mark the terminals whose legs may have other values than when last searched."""
        instance, old = self._instance, self._duals
        moved: Bools = duals.terminal != old.terminal
        cuts = duals.cuts.only(duals.cut > 0).joined(old.cuts.only(old.cut > 0))
        change = np.append(duals.cut[duals.cut > 0], -old.cut[old.cut > 0])
        cuts = cuts.only(_differs(cuts.fingerprints(instance), change))
        moved[cuts.terminal] = True

        changed = np.append(graph.length != self._graph.length, np.zeros(instance.node_count, bool))
        changed[cuts.teeth.place] = True
        if instance.node_disjoint:
            limits = duals.capacity_rows.joined(old.capacity_rows)
            limits = limits.only(
                _differs(limits.keys(instance), np.append(duals.capacity, -old.capacity))
            )
            changed[limits.place] = True
            moved[limits.terminal[limits.terminal != NONE]] = True
        edges, nodes = changed[: instance.edge_count].nonzero()[0], changed[instance.edge_count :]
        nodes[instance.tail[edges]] = nodes[instance.head[edges]] = True
        moved[self._footprints.terminal[nodes[self._footprints.node]]] = True
        return moved

    def _search(self, moved: Bools) -> _Searched:
        """The legs of the terminals that moved, and of all that these may meet at a gain."""
        horizon = np.full(self._instance.node_count, -self._dust)
        self._finder.begin(self._graph, horizon)
        legs = self._grow(moved)
        least, discounted = np.full(len(horizon), np.inf), self._is_discounted(legs)
        if discounted.any():
            least = self._finder.arrivals(
                legs.node[discounted], legs.value[discounted], -self._dust
            )
            # The finder reads the same array.
            np.maximum(horizon, -least - self._dust, out=horizon)
            if (legs.onward < horizon[legs.node]).any():
                self._finder.begin(self._graph, horizon)
                legs = self._grow(moved)

        np.minimum.at(least, legs.node, legs.value)
        met, stunted = np.zeros((2, len(moved)), bool)
        footprints = self._footprints
        met[footprints.terminal[footprints.value + least[footprints.node] < -self._dust]] = True
        if (met & ~moved).any():
            legs = self._grow(met & ~moved)
        stunted[legs.terminal[legs.onward < horizon[legs.node]]] = True
        return _Searched(legs, moved | met, stunted)

    def _grow(self, marked: Bools) -> Legs:
        """All the finder's legs, with those of the marked terminals added."""
        finder, terminals = self._finder, marked.nonzero()[0]
        for t, allowance in zip(
            terminals.tolist(), self._allowance[terminals].tolist(), strict=True
        ):
            finder.grow(t, allowance)
            if (
                finder.terminal.size + finder.sets.size // MEMBERS_PER_LEG
                > self._parameters.most_legs
            ):
                raise Unprovable.too_many(self._parameters.most_legs, "partial paths")
        return finder.legs()

    def _is_discounted(self, legs: Legs) -> Bools:
        discounted: Bools = (legs.discounted == 1) & (legs.value < -self._dust)
        return discounted

    def _remember(self, legs: Legs, searched: Bools) -> None:
        # The step after a negative leg counts too: a dual there may be why it is not negative.
        follows = (legs.value[legs.parent] < -self._dust) | (legs.parent[legs.parent] == NONE)
        new = Footprints(legs.terminal, legs.node, legs.value).only(follows | (legs.parent == NONE))
        self._footprints = self._footprints.only(~searched[self._footprints.terminal]).joined(new)


def _differs(keys: Ints, change: Floats) -> Bools:
    """Mark the items for whose key the changes do not cancel."""
    key = np.unique(keys, return_inverse=True)[1]
    return np.asarray(np.bincount(key, change)[key] != 0)


def _best_few(found: Meetings, ends: Ints, few: int) -> Ints:
    """The improving meetings that are among the best of one of their terminals."""
    meeting, slot = ((ends != NONE) & (found.reduced_cost < IMPROVING)[:, None]).nonzero()
    # Shuffled, so that terminals with equal choices do not all make the same one.
    order = scrambled(meeting).argsort()
    meeting, slot = meeting[order], slot[order]
    best = ranks(ends[meeting, slot], found.reduced_cost[meeting]) < few
    chosen: Ints = np.bincount(meeting[best]).nonzero()[0]
    return chosen
