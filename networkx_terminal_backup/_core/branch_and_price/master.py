"""The restricted master program: that of `pieces.duals`, over the pieces found so far.

It begins with the relaxation's pieces. Limits and cuts become rows only once they are broken.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import TOLERANCE, Bools, Floats, Ints, is_in, totals
from ..base.control import Control
from ..base.work import Budget
from ..bounds.plain import PlainIncumbent
from ..columns.capacity_rows import NO_CAPACITY_ROWS, CapacityRows, exceeded
from ..columns.duals import Duals, sum_rounded_down
from ..columns.odd_sets import NO_ODD_SETS, OddSets
from ..columns.paths_and_stars import Columns
from ..solver.model import NO_ENTRIES, Entries
from ..solver.restart import RestartedProgram
from .zone import Zone


class Range(NamedTuple):
    """A branching decision: a network has between ``least`` and ``most`` copies of ``edge``."""

    edge: int
    least: float
    most: float


class Master:
    """All rows have the form ``>=``. The first are the terminals', and so are the first columns.

    Those are stand-ins. They, and a slack for each cut, keep the program feasible. Their prices
    make a trust region: no dual rises by more than ``trust`` until `widen_trust` lets it. With
    few pieces known the duals would otherwise be wild. Any prices give a valid bound.
    """

    def __init__(
        self,
        best: PlainIncumbent,
        duals: Duals,
        zone: Zone,
        trust: float,
        budget: Budget,
        control: Control,
    ) -> None:
        """``duals`` are the relaxation's."""
        self.instance, self.zone, self._scale = best.prepared.instance, zone, best.scale
        # A terminal's own flow always holds an augmenting path for it. So a stand-in that costs
        # more than that flow is in no optimum, short of one that branching has forced.
        self._most_trust = 2 * best.scale.magnitude
        self._first_duals, self._trust = duals.terminal, min(trust, self._most_trust)
        self.pieces = Columns.of_edges(NO_CAPACITY_ROWS.place, self.instance)
        self._limits, self._cuts = NO_CAPACITY_ROWS, NO_ODD_SETS
        self._known: set[int] = set()
        self._known_cuts: set[int] = set()
        self._column = self._limit_row = self._cut_row = np.zeros(0, np.int64)
        # Each edge that was ever branched on has a row for each side of its range.
        self._ranged = self._least_row = self._most_row = self._column
        self.program = RestartedProgram(budget, control)
        self.objective, self.is_upset_outside = best.bound, False
        requirement = self.instance.requirement.astype(np.float64)
        rows = self._add_rows(requirement, NO_ENTRIES, duals.terminal)
        self._slack = self._add_slacks(rows, duals.terminal + self._trust)
        inside = ~zone.is_frozen[duals.capacity_rows.place]
        self._add_limits(duals.capacity_rows.only(inside), duals.capacity[inside])

    @property
    def amount(self) -> Floats:
        return self.program.x[self._column]

    def load(self) -> Floats:
        """Copies per edge: what the pieces use, or what a range has paid for anyway."""
        load = self.pieces.load(self.amount, self.instance.edge_count)
        np.maximum.at(load, self._ranged, self.program.model.low[self._least_row])
        return np.minimum(load, self.instance.capacity)

    def solve(self) -> bool:
        """Optimise within the budget, and add the limits that are broken. True if all is done."""
        program, instance, zone = self.program, self.instance, self.zone
        is_solved = program.solve()
        program.y = self._scale.on_grid(program.y)
        self.objective = float(program.model.cost @ program.x) - zone.rebate()

        used = self.amount.nonzero()[0]
        support, amount = self.pieces[used], self.amount[used]
        broken = exceeded(support, amount, instance)
        outside = zone.is_frozen[broken.place]
        self.is_upset_outside = bool(outside.any()) or zone.has_slack(support, amount)
        broken = broken.only(~outside & ~is_in(broken.keys(instance), self._limits.keys(instance)))
        if broken.size:
            broken = broken.distinct(support, instance)
            self._add_limits(broken, np.zeros(broken.size))
        return is_solved and not broken.size

    def duals(self) -> Duals:
        """The duals of the last solve, but for those of the ranges."""
        y, direct, zone = self.program.y.copy(), self._direct(self.pieces), self.zone
        gain = -self.program.model.reduced_costs(y)[self._column[direct]]
        edges = self.pieces.edge[self.pieces.start[direct[gain > 0]]]
        limits = self._limits.joined(CapacityRows.of_edges(edges)).joined(zone.limits)
        limit = np.concatenate([y[self._limit_row], gain[gain > 0], zone.dual])
        return Duals(y[: len(self._first_duals)], limits, limit, self._cuts, y[self._cut_row])

    def range_duals(self) -> tuple[Floats, float]:
        """The edges' costs with the ranges' duals worked in, and what those add to the value."""
        instance, low = self.instance, self.program.model.low
        rebate = np.minimum(self.program.y[self._least_row], instance.cost[self._ranged])
        surcharge = self.program.y[self._most_row]
        cost = instance.cost + totals(self._ranged, surcharge - rebate, instance.edge_count)
        terms = np.append(rebate * low[self._least_row], surcharge * low[self._most_row])
        return cost, sum_rounded_down(terms)

    def slack_terminals(self) -> Bools:
        """Mark the terminals that use their stand-in, or are in a cut that uses its slack."""
        marked, by_cut = np.split(self.program.x[self._slack] > TOLERANCE, [len(self._first_duals)])
        marked[self._cuts.terminal[by_cut[self._cuts.terminal_cut]]] = True
        return marked

    def widen_trust(self, waiting: Bools, factor: float) -> bool:
        """Raise the price of the slacks in use that concern no ``waiting`` terminal, if any."""
        waits = np.append(waiting, self._cuts.holding(waiting))
        first = np.pad(self._first_duals, (0, self._cuts.size))
        trust = self.program.model.cost[self._slack] - first
        rise = np.minimum(factor * trust, self._most_trust) - trust
        chosen = (self.program.x[self._slack] > TOLERANCE) & ~waits & (rise > TOLERANCE)
        self.program.model.cost[self._slack[chosen]] += rise[chosen]
        return bool(chosen.any())

    def widen_zone(self) -> None:
        before = self.zone.surcharge(self.pieces)
        self._add_limits(*self.zone.widen())
        self.program.model.cost[self._column] += self.zone.surcharge(self.pieces) - before

    def add_pieces(self, pieces: Columns, amount: Floats | float = 0.0) -> Columns:
        """Add those that are new, and return them. They have this ``amount`` until a solve."""
        is_new = _new(pieces.fingerprints(), self._known)
        pieces = pieces[is_new.nonzero()[0]]
        cost = pieces.total(self.instance.cost) + self.zone.surcharge(pieces)
        # The dual simplex is faster with bounds. This one never has a dual of its own: with two
        # paths to spare at each end, neither a terminal nor an odd set is tight.
        upper = np.append(self.instance.requirement, 0)[pieces.ends].max(axis=1) + 2.0
        direct = self._direct(pieces)
        upper[direct] = self.instance.capacity[pieces.edge[pieces.start[direct]]]
        columns = self.program.add_columns(cost, upper, self._entries(pieces))
        self.pieces, self._column = self.pieces + pieces, np.append(self._column, columns)
        self.program.x[columns] = (amount * is_new)[is_new]
        return pieces

    def add_cuts(self, cuts: OddSets) -> bool:
        """Add those that are new, if any."""
        cuts = cuts.only(_new(cuts.fingerprints(self.instance), self._known_cuts))
        if cuts.size:
            entries = cuts.entries(self.pieces, self.instance)
            rows = self._add_rows(cuts.right_sides(self.instance), entries)
            self._cuts, self._cut_row = self._cuts.joined(cuts), np.append(self._cut_row, rows)
            slacks = self._add_slacks(rows, np.full(cuts.size, self._trust))
            self._slack = np.append(self._slack, slacks)
        return cuts.size > 0

    def restrict(self, ranges: list[Range]) -> None:
        """Put these ranges in place of all earlier ones."""
        edges = np.array([each.edge for each in ranges], np.int64)
        if len(new := np.setdiff1d(edges, self._ranged)):
            load = CapacityRows.of_edges(new).entries(self.pieces, self.instance)
            least_row = self._add_rows(np.zeros(len(new)), load)
            most_row = self._add_rows(np.zeros(len(new)), load._replace(value=-load.value))
            # Paying for copies that go unused keeps the rebate on an edge within its cost.
            self._add_slacks(least_row, self.instance.cost[new])
            self._ranged = np.append(self._ranged, new)
            self._least_row = np.append(self._least_row, least_row)
            self._most_row = np.append(self._most_row, most_row)
        least, most = np.zeros(self.instance.edge_count), self.instance.capacity.copy()
        np.maximum.at(least, edges, [each.least for each in ranges])
        np.minimum.at(most, edges, [each.most for each in ranges])
        self.program.model.low[self._least_row] = least[self._ranged]
        self.program.model.low[self._most_row] = -most[self._ranged]

    def _add_limits(self, limits: CapacityRows, duals: Floats) -> None:
        # An edge between two terminals is in one piece only, whose bound serves as its limit.
        is_direct = np.pad(self.instance.joins_sites, (0, self.instance.node_count))
        limits, duals = limits.only(~is_direct[limits.place]), duals[~is_direct[limits.place]]
        row, piece, uses = limits.entries(self.pieces, self.instance)
        rows = self._add_rows(-limits.capacity(self.instance), Entries(row, piece, -uses), duals)
        self._limits = self._limits.joined(limits)
        self._limit_row = np.append(self._limit_row, rows)

    def _add_slacks(self, rows: Ints, price: Floats) -> Ints:
        """Let these rows pay for what they lack."""
        upper = np.full(len(rows), self.instance.requirement.sum() + 1.0)
        return self.program.add_columns(price, upper, Entries.of(rows, np.arange(len(rows))))

    def _add_rows(self, low: Floats, by_piece: Entries, duals: Floats | float = 0.0) -> Ints:
        entries = by_piece._replace(column=self._column[by_piece.column])
        return self.program.add_rows(low, entries, duals)

    def _entries(self, pieces: Columns) -> Entries:
        """The coefficients of pieces in the rows so far."""
        ranged, parts = CapacityRows.of_edges(self._ranged), [pieces.cover()]
        for kind, rows, sign in (
            (self._limits, self._limit_row, -1),
            (self._cuts, self._cut_row, 1),
            (ranged, self._least_row, 1),
            (ranged, self._most_row, -1),
        ):
            if kind.size:
                row, piece, value = kind.entries(pieces, self.instance)
                parts.append(Entries(rows[row], piece, sign * value))
        return Entries.join(*parts)

    def _direct(self, pieces: Columns) -> Ints:
        """The pieces that are one scarce edge between two terminals."""
        single: Ints = (np.diff(pieces.start) == 1).nonzero()[0]
        return single[self.instance.is_scarce[pieces.edge[pieces.start[single]]]]


def _new(fingerprints: Ints, known: set[int]) -> Bools:
    """Mark the first of each fingerprint that is not known, and learn it."""
    new = np.zeros(len(fingerprints), bool)
    for i, mark in enumerate(fingerprints.tolist()):
        new[i] = mark not in known
        known.add(mark)
    return new
