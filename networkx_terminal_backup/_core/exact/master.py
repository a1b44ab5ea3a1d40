"""The restricted master program: that of `pieces.duals`, over the pieces found so far.

It begins at the relaxation's optimum. Limits and cuts become rows only once they are broken.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import TOLERANCE, Bools, Floats, Ints, is_in, totals
from ..base.control import Control
from ..bounds.incumbent import Incumbent
from ..solver.local import LocalProgram
from ..solver.model import Entries, Model
from .parameters import Parameters
from .pieces.duals import Duals
from .pieces.limits import Limits, exceeded
from .pieces.odd_sets import NO_ODD_SETS, OddSets
from .pieces.pieces import Pieces
from .zone import Zone

NO_INDICES = np.zeros(0, np.int64)


class Start(NamedTuple):
    """An optimal multiflow, its load on each edge, and its duals."""

    pieces: Pieces
    amount: Floats
    load: Floats
    duals: Duals
    owner: Ints  # Whose moat each node is in.


class Range(NamedTuple):
    """A branching decision: a network has between ``least`` and ``most`` copies of ``edge``."""

    edge: int
    least: float
    most: float


class Master:
    """The first rows are the terminals'. So are the first pieces, their stand-ins.

    Stand-ins, and a slack for each cut, keep the program feasible. Their prices make a trust
    region: no dual rises by more than ``trust`` until `widen_trust` lets it. With few pieces
    known the duals would otherwise be wild. Any prices give a valid bound.
    """

    def __init__(
        self, best: Incumbent, start: Start, trust: float, tuning: Parameters, control: Control
    ) -> None:
        instance = self.instance = best.prepared.instance
        self._scale, self._growth, count = best.scale, tuning.trust_growth, len(instance.terminals)
        # A terminal's own flow always holds an augmenting path for it. So a stand-in that costs
        # more than that flow is in no optimum, short of one that branching has forced.
        self._most_trust = 2 * best.scale.dearest
        self._first_duals, self._trust = start.duals.terminal, min(trust, self._most_trust)
        self.pieces = Pieces.stand_ins(np.arange(count)) + start.pieces
        self._column = np.arange(len(self.pieces))
        self._known = set(start.pieces.fingerprints().tolist())
        self._known_cuts: set[int] = set()
        self._cuts, self._cut_row, self._cut_slack = NO_ODD_SETS, NO_INDICES, NO_INDICES
        # Each edge that was ever branched on has a row for each side of its range.
        self._ranged, self._least_row, self._most_row = NO_INDICES, NO_INDICES, NO_INDICES
        self._ranges: list[Range] = []
        self._checked_amount = np.append(np.zeros(count), start.amount)

        in_rows = self._needs_row(start.duals.limits)
        self._limits = start.duals.limits.only(in_rows)
        self._limit_row = count + np.arange(self._limits.size)
        low = np.append(instance.requirement.astype(np.float64), -self._limits.capacity(instance))
        cost = np.append(self._first_duals + self._trust, start.pieces.total(instance.cost))
        upper, entries = self._upper_bounds(self.pieces), self._entries(self.pieces)
        self._program = LocalProgram(
            Model(cost, upper, low, np.full(len(low), np.inf), entries),
            np.append(np.zeros(count), start.amount),
            np.append(start.duals.terminal, start.duals.limit[in_rows]),
            control,
        )
        self.zone = Zone(instance, start.load, start.duals, start.owner, tuning)
        self._program.frozen[self._limit_row] = self.zone.is_frozen[self._limits.place]
        self._is_broken_outside = False

    @property
    def amount(self) -> Floats:
        return self._program.x[self._column]

    @property
    def objective(self) -> float:
        return self._program.objective

    @property
    def work(self) -> int:
        return self._program.work

    def load(self) -> Floats:
        """Copies per edge: what the pieces use, or what a range has paid for anyway."""
        load = self.pieces.load(self.amount, self.instance.edge_count)
        load[self._ranged] = np.maximum(
            load[self._ranged], self._program.model.low[self._least_row]
        )
        return np.minimum(load, self.instance.capacity)

    def solve(self, work: float) -> int:
        """Optimise within ``work``, add the limits that are broken, and count the unmet rows."""
        instance, upset = self.instance, self._program.solve(self.work + work)
        amount, checked = self.amount, self._checked_amount
        risen = (amount > np.pad(checked, (0, len(amount) - len(checked))) + TOLERANCE).nonzero()[0]
        used = (self.pieces.touching(self.pieces[risen], instance) & (amount > 0)).nonzero()[0]
        support = self.pieces[used]
        broken = exceeded(support, amount[used], instance)
        # Only amounts that broke no limit can spare the next check its work.
        self._checked_amount = (
            amount if not broken.size else np.minimum(checked, amount[: len(checked)])
        )
        outside = self.zone.is_frozen[broken.place]
        self._is_broken_outside = bool(outside.any())
        broken = broken.only(~outside & ~is_in(broken.keys(instance), self._limits.keys(instance)))
        if broken.size:
            broken = broken.distinct(support, instance)
            self._add_limits(broken)
        return upset + broken.size

    @property
    def is_upset_outside(self) -> bool:
        """Whether a frozen limit is broken, or slack though it has a dual."""
        return self._is_broken_outside or bool(
            self._program.upset_rows()[self._program.frozen].any()
        )

    def widen_zone(self) -> bool:
        """Thaw more limits, if the frozen ones are upset. True if so."""
        if is_upset := self.is_upset_outside:
            self.zone.widen()
            self._program.frozen[self._limit_row] = self.zone.is_frozen[self._limits.place]
        return is_upset

    def propose(self, pieces: Pieces, amount: Floats, duals: Duals) -> None:
        """Add the cuts of ``duals``, and go on from this solution if it is nearer to an optimum.

        The ``pieces`` are ours and then new ones.
        """
        instance, program, count = self.instance, self._program, len(duals.terminal)
        self.add_pieces(pieces[np.arange(len(self.pieces), len(pieces))])
        self.add_cuts(duals.cuts)
        in_rows = self._needs_row(duals.limits) & ~self.zone.is_frozen[duals.limits.place]
        limits = duals.limits.only(in_rows)
        self._add_limits(limits.only(~is_in(limits.keys(instance), self._limits.keys(instance))))
        limit = _positions(limits.keys(instance), self._limits.keys(instance))
        cut = _positions(duals.cuts.fingerprints(instance), self._cuts.fingerprints(instance))
        rows = np.concatenate([np.arange(count), self._limit_row[limit], self._cut_row[cut]])
        values = np.concatenate([duals.terminal, duals.limit[in_rows], duals.cut])
        x, y = (
            totals(self._column, amount, len(program.x)),
            totals(rows, values, len(program.duals)),
        )
        if program.move_to(x, y):
            slacks = np.append(np.arange(count), self._cut_slack)
            least = np.append(y[:count], y[self._cut_row]) + self._trust
            program.set_cost(slacks, np.maximum(program.model.cost[slacks], least))

    def duals(self) -> Duals:
        """The duals of the last solve, but for those of the ranges."""
        program, direct = self._program, self._direct(self.pieces)
        duals = self._scale.on_grid(program.duals)
        gain = -program.model.reduced_costs(duals)[self._column[direct]]
        edges = self.pieces.edge[self.pieces.start[direct[gain > 0]]]
        return Duals(
            duals[: len(self.instance.terminals)],
            self._limits.joined(Limits.of_edges(edges)),
            np.append(duals[self._limit_row], gain[gain > 0]),
            self._cuts,
            duals[self._cut_row],
        )

    def range_duals(self) -> tuple[Floats, float]:
        """The edges' costs with the ranges' duals worked in, and what those add to the value."""
        instance, low = self.instance, self._program.model.low
        duals = self._scale.on_grid(self._program.duals)
        rebate = np.minimum(duals[self._least_row], instance.cost[self._ranged])
        surcharge = duals[self._most_row]
        cost = instance.cost + totals(self._ranged, surcharge - rebate, instance.edge_count)
        return cost, float(rebate @ low[self._least_row] + surcharge @ low[self._most_row])

    def slack_terminals(self) -> Bools:
        """Mark the terminals that use their stand-in, or are in a cut that uses its slack."""
        x = self._program.x
        marked: Bools = x[: len(self.instance.terminals)] > TOLERANCE
        marked[self._cuts.terminal[x[self._cut_slack[self._cuts.terminal_cut]] > TOLERANCE]] = True
        return marked

    def widen_trust(self, waiting: Bools) -> int:
        """Raise the price of the slacks in use that concern no ``waiting`` terminal.

        Returns how many prices went up.
        """
        cuts, program = self._cuts, self._program
        waits = np.append(waiting, cuts.holding(waiting))
        columns = np.append(np.arange(len(waiting)), self._cut_slack)
        start = np.pad(self._first_duals, (0, cuts.size))
        cost = program.model.cost[columns]
        raised = start + np.minimum(self._growth * (cost - start), self._most_trust)
        chosen = (program.x[columns] > TOLERANCE) & ~waits & (raised > cost)
        program.set_cost(columns[chosen], raised[chosen])
        return int(chosen.sum())

    def add_pieces(self, pieces: Pieces) -> Pieces:
        """Add those that are new, and return them."""
        pieces, program = (
            pieces[_new(pieces.fingerprints(), self._known).nonzero()[0]],
            self._program,
        )
        cost, entries = pieces.total(self.instance.cost), self._entries(pieces)
        self._column = np.append(self._column, len(program.x) + np.arange(len(pieces)))
        self.pieces += pieces
        program.add_columns(cost, self._upper_bounds(pieces), entries)
        return pieces

    def add_cuts(self, cuts: OddSets) -> int:
        """Add those that are new, and return their number."""
        cuts = cuts.only(_new(cuts.fingerprints(self.instance), self._known_cuts))
        if cuts.size:
            entries = cuts.entries(self.pieces, self.instance)
            rows = self._add_rows(cuts.right_sides(self.instance), entries)
            self._cuts, self._cut_row = self._cuts.joined(cuts), np.append(self._cut_row, rows)
            slacks = self._add_slacks(rows, np.full(cuts.size, self._trust))
            self._cut_slack = np.append(self._cut_slack, slacks)
        return cuts.size

    def restrict(self, ranges: list[Range]) -> None:
        """Put these ranges in place of all earlier ones."""
        if ranges == self._ranges:
            return
        self._ranges = ranges
        edges = np.array([each.edge for each in ranges], np.int64)
        new = np.setdiff1d(edges, self._ranged)
        if len(new):
            load, sides = (
                Limits.of_edges(new).entries(self.pieces, self.instance),
                np.zeros(len(new)),
            )
            least_row = self._add_rows(sides, load)
            most_row = self._add_rows(sides, load._replace(value=-load.value))
            # Paying for copies that go unused keeps the rebate on an edge within its cost.
            self._add_slacks(least_row, self.instance.cost[new])
            self._ranged = np.append(self._ranged, new)
            self._least_row = np.append(self._least_row, least_row)
            self._most_row = np.append(self._most_row, most_row)
        least, most = np.zeros(self.instance.edge_count), self.instance.capacity.copy()
        np.maximum.at(least, edges, [each.least for each in ranges])
        np.minimum.at(most, edges, [each.most for each in ranges])
        self._program.set_low(self._least_row, least[self._ranged])
        self._program.set_low(self._most_row, -most[self._ranged])

    def _needs_row(self, limits: Limits) -> Bools:
        """An edge between two terminals is in one piece only, whose bound serves as its limit."""
        return ~np.pad(self.instance.joins_sites, (0, self.instance.node_count))[limits.place]

    def _add_limits(self, limits: Limits) -> None:
        row, piece, uses = limits.entries(self.pieces, self.instance)
        rows = self._add_rows(-limits.capacity(self.instance), Entries(row, piece, -uses))
        self._limits, self._limit_row = (
            self._limits.joined(limits),
            np.append(self._limit_row, rows),
        )

    def _add_slacks(self, rows: Ints, price: Floats) -> Ints:
        """Let these rows pay for what they lack. Returns the new columns."""
        each, first = np.arange(len(rows)), len(self._program.x)
        upper = np.full(len(rows), self.instance.requirement.sum() + 1.0)
        self._program.add_columns(price, upper, Entries.of(rows, each))
        return first + each

    def _add_rows(self, low: Floats, by_piece: Entries) -> Ints:
        return self._program.add_rows(low, by_piece._replace(column=self._column[by_piece.column]))

    def _entries(self, pieces: Pieces) -> Entries:
        """The coefficients of pieces in the rows so far."""
        instance, parts = self.instance, [pieces.cover()]

        def add(rows: Ints, sign: float, entries: Entries) -> None:
            parts.append(Entries(rows[entries.row], entries.column, sign * entries.value))

        if self._limits.size:
            add(self._limit_row, -1.0, self._limits.entries(pieces, instance))
        if self._cuts.size:
            add(self._cut_row, 1.0, self._cuts.entries(pieces, instance))
        if len(self._ranged):
            load = Limits.of_edges(self._ranged).entries(pieces, instance)
            add(self._least_row, 1.0, load)
            add(self._most_row, -1.0, load)
        return Entries.join(*parts)

    def _upper_bounds(self, pieces: Pieces) -> Floats:
        # The dual simplex is faster with bounds. This one never has a dual of its own: with two
        # paths to spare at each end, neither a terminal nor an odd set is tight.
        upper: Floats = np.append(self.instance.requirement, 0)[pieces.ends].max(axis=1) + 2.0
        direct = self._direct(pieces)
        upper[direct] = self.instance.capacity[pieces.edge[pieces.start[direct]]]
        return upper

    def _direct(self, pieces: Pieces) -> Ints:
        """The pieces that are one scarce edge between two terminals."""
        single: Ints = (np.diff(pieces.start) == 1).nonzero()[0]
        return single[self.instance.is_scarce[pieces.edge[pieces.start[single]]]]


def _positions(keys: Ints, table: Ints) -> Ints:
    order = table.argsort()
    return order[table[order].searchsorted(keys)]


def _new(fingerprints: Ints, known: set[int]) -> Bools:
    """Mark the first of each fingerprint that is not known, and learn it."""
    new = np.zeros(len(fingerprints), bool)
    for i, mark in enumerate(fingerprints.tolist()):
        if mark not in known:
            known.add(mark)
            new[i] = True
    return new
