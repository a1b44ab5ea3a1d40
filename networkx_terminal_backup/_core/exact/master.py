"""The restricted master program of `pieces.duals`, as a change to the relaxation's optimum.

Rounding loses only near the odd cycles, so nearly all of that optimum, the *base*, will
stand. The program holds only what has been disturbed:

- A row that is not in it keeps its base dual. It enters when the amounts break it, or leave
  it slack though that dual is positive.
- A piece that is not in it keeps its base amount. It enters with the first of its rows.

The variables are changes of the amounts, and their costs are reduced costs under the base
duals. So the program's duals are changes too, and 0 is where the simplex method starts.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import totals
from ..control import Control
from ..instance import NONE, TOLERANCE, Bools, Floats, Instance, Ints
from ..pieces.duals import Duals
from ..pieces.limits import NO_LIMITS, Limits, exceeded
from ..pieces.odd_sets import NO_ODD_SETS, OddSets
from ..pieces.pieces import Pieces
from ..solver.linear import LinearProgram
from ..solver.model import NO_ENTRIES, Entries, Model

# Changes of the duals are rounded to this, so that those which did not move compare equal.
GRAIN = 2.0**-30
NO_ROWS = np.zeros(0, np.int64)


class Base(NamedTuple):
    """An optimal multiflow and its duals.

    Whatever else is bought, a terminal can gain a path for less than its ``stand_in_cost``.
    """

    pieces: Pieces
    amount: Floats
    duals: Duals
    stand_in_cost: Floats


class Range(NamedTuple):
    """A branching decision: a network has between ``least`` and ``most`` copies of ``edge``."""

    edge: int
    least: float
    most: float


class Master:
    """``amount`` and ``duals`` are those of the last solve, for all pieces and rows.

    Under branching, the duals prove ``value`` if pricing finds nothing at the edge costs ``cost``.
    """

    def __init__(self, instance: Instance, base: Base, control: Control) -> None:
        self.instance, self._base = instance, base
        self.pieces, self.amount, self.duals = base.pieces, base.amount, base.duals
        self.cost, self.objective = instance.cost, 0.0
        self._program = LinearProgram(Model(*np.zeros((4, 0)), NO_ENTRIES), control)
        self._known = set(base.pieces.fingerprints().tolist())
        self._known_cuts: set[int] = set()

        # An edge between two terminals is in one piece only, whose bound serves as its limit.
        limits, dual = base.duals.limits, base.duals.limit
        direct = np.append(instance.joins_terminals, np.zeros(instance.node_count, bool))[limits.place]
        self._reference = Duals(base.duals.terminal, limits.only(~direct), dual[~direct])
        self._direct_dual = totals(limits.place[direct], dual[direct], instance.edge_count)
        self._is_dormant = np.ones(self._reference.limits.size, bool)

        # Per piece: its base amount, and the columns that raise and lower it.
        self._base_amount = base.amount
        self._up, self._down = np.full((2, len(base.pieces)), NONE)
        self._terminal_row = np.full(len(instance.terminals), NONE)
        self._limits, self._limit_row, self._limit_dual = NO_LIMITS, NO_ROWS, np.zeros(0)
        self._cuts, self._cut_row = NO_ODD_SETS, NO_ROWS
        # Per edge that was ever branched on: a row for each side of its range.
        self._ranged, self._least_row, self._most_row = NO_ROWS, NO_ROWS, NO_ROWS
        self._range_value = 0.0
        self._fixing_row = NO_ROWS
        # Per row: what the base amounts contribute to it.
        self._base_activity = np.zeros(0)

    @property
    def is_active(self) -> Bools:
        """Mark the terminals whose rows are in the program."""
        active: Bools = self._terminal_row != NONE
        return active

    @property
    def size(self) -> int:
        return len(self._program.model.cost) + len(self._program.model.low)

    @property
    def value(self) -> float:
        return self.duals.value(self.instance) + self._range_value

    def solve(self) -> None:
        """Optimise, and read off the amounts and the duals."""
        instance, model = self.instance, self._program.model
        x, shift = self._program.solve()
        self.objective = float(model.cost @ x)
        padded = np.append(x, 0.0)
        self.amount = self._base_amount + padded[self._up] - padded[self._down]
        self.amount[self.amount < TOLERANCE] = 0.0

        shift = (shift / GRAIN).round() * GRAIN
        direct = self._direct_pieces(self.pieces)
        direct = direct[self._up[direct] != NONE]
        if len(direct):
            gain = -model.reduced_costs(shift)[self._up[direct]]
            self._direct_dual[self.pieces.edge[self.pieces.start[direct]]] = np.maximum(gain, 0.0)
        priced = self._direct_dual.nonzero()[0]
        dormant = self._reference.limits.only(self._is_dormant)
        limit = [
            self._limit_dual + shift[self._limit_row],
            self._reference.limit[self._is_dormant],
            self._direct_dual[priced],
        ]
        self.duals = Duals(
            np.maximum(self._reference.terminal + np.append(shift, 0.0)[self._terminal_row], 0.0),
            self._limits.joined(dormant).joined(Limits.of_edges(priced)),
            np.maximum(np.concatenate(limit), 0.0),
            self._cuts,
            np.maximum(shift[self._cut_row], 0.0),
        )

        rebate = np.clip(shift[self._least_row], 0.0, instance.cost[self._ranged])
        surcharge = np.maximum(shift[self._most_row], 0.0)
        self.cost = instance.cost + totals(self._ranged, surcharge - rebate, instance.edge_count)
        side = model.low + self._base_activity
        self._range_value = float(rebate @ side[self._least_row] + surcharge @ side[self._most_row])

    def enforce(self) -> int:
        """Add the rows that the amounts of the last solve disturb, and return their number."""
        instance, rows = self.instance, len(self._program.model.low)
        change = self.amount - self._base_amount[: len(self.amount)]
        changed = (np.abs(change) > TOLERANCE).nonzero()[0]
        used = self.amount.nonzero()[0]
        support = self.pieces[used]

        terminal, piece, _ = support.cover()
        spare = totals(terminal, self.amount[used][piece], len(instance.terminals))
        spare -= instance.requirement
        self.activate((spare < -TOLERANCE) | ((spare > TOLERANCE) & (self._reference.terminal > 0)))

        priced = self._reference.limits
        row, piece, uses = priced.entries(self.pieces[changed], instance)
        slack = totals(row, uses * change[changed][piece], priced.size) < -TOLERANCE
        broken = exceeded(support, self.amount[used], instance)
        broken = broken.only(~np.isin(broken.keys(instance), self._limits.keys(instance)))
        if broken.size > 1:
            # Of limits that the support cannot tell apart, one with a dual is hardest to evade.
            has_dual = np.isin(broken.keys(instance), priced.keys(instance))
            broken = broken.only((~has_dual).argsort(kind="stable")).distinct(support, instance)
        self._add_limits(broken.joined(priced.only(slack & self._is_dormant)))
        return len(self._program.model.low) - rows

    def activate(self, marked: Bools) -> None:
        """Bring in the rows of these terminals, each with a stand-in that keeps it feasible."""
        terminals = (marked & ~self.is_active).nonzero()[0]
        if len(terminals):
            position = np.full(len(marked), NONE)
            position[terminals] = np.arange(len(terminals))
            terminal, piece, value = self.pieces.cover()
            entries = Entries(position[terminal], piece, value).only(position[terminal] != NONE)
            side, dual = self.instance.requirement[terminals], self._reference.terminal[terminals]
            self._terminal_row[terminals] = self._add_rows(side.astype(np.float64), dual, entries)
            self._append(Pieces.stand_ins(terminals))

    def add_pieces(self, pieces: Pieces) -> int:
        """Add those that are new, and return their number."""
        position = dict(zip(pieces.fingerprints().tolist(), range(len(pieces)), strict=True))
        fresh = [i for mark, i in position.items() if mark not in self._known]
        if fresh:
            self._known.update(position)
            self._append(pieces[np.array(fresh)])
        return len(fresh)

    def add_cuts(self, cuts: OddSets) -> int:
        """Add those that are new, and return their number."""
        marks = cuts.fingerprints(self.instance).tolist()
        fresh = np.zeros(cuts.size, bool)
        fresh[[i for mark, i in dict(zip(marks, range(cuts.size), strict=True)).items() if mark not in self._known_cuts]] = True
        cuts = cuts.only(fresh)
        if cuts.size:
            self._known_cuts.update(marks)
            self.activate(np.bincount(cuts.terminal, minlength=len(self._terminal_row)) > 0)
            entries = cuts.entries(self.pieces, self.instance)
            rows = self._add_rows(cuts.right_sides(self.instance), np.zeros(cuts.size), entries)
            self._cuts, self._cut_row = self._cuts.joined(cuts), np.append(self._cut_row, rows)
        return cuts.size

    def fix(self, pieces: Ints, amount: Floats) -> None:
        """Pay for this much of these pieces in advance, until the next `restrict`."""
        each = np.arange(len(pieces))
        rows = self._add_rows(amount, np.zeros(len(pieces)), Entries.of(each, pieces))
        self._add_prepayments(rows, self._costs(self.pieces[pieces]))
        self._fixing_row = np.append(self._fixing_row, rows)

    def restrict(self, ranges: list[Range]) -> None:
        """Put these ranges in place of all earlier ones, and of all that was fixed."""
        edges = np.array([each.edge for each in ranges], np.int64)
        new = np.setdiff1d(edges, self._ranged)
        if len(new):
            load, none = Limits.of_edges(new).entries(self.pieces, self.instance), np.zeros(len(new))
            least_row = self._add_rows(none, none, load)
            most_row = self._add_rows(none, none, load._replace(value=-load.value))
            self._add_prepayments(least_row, self.instance.cost[new])
            self._ranged = np.append(self._ranged, new)
            self._least_row = np.append(self._least_row, least_row)
            self._most_row = np.append(self._most_row, most_row)
        least, most = np.zeros(self.instance.edge_count), self.instance.capacity.copy()
        np.maximum.at(least, edges, [each.least for each in ranges])
        np.minimum.at(most, edges, [each.most for each in ranges])
        rows = np.concatenate([self._least_row, self._most_row, self._fixing_row])
        sides = [least[self._ranged], -most[self._ranged], np.zeros(len(self._fixing_row))]
        self._program.set_low(rows, np.concatenate(sides) - self._base_activity[rows])

    def _add_prepayments(self, rows: Ints, cost: Floats) -> None:
        """Columns that meet a lower bound by paying for what is then not used."""
        each = np.arange(len(rows))
        self._program.add_columns(cost, np.full(len(rows), np.inf), Entries.of(rows, each))

    def _add_limits(self, limits: Limits) -> None:
        instance, reference = self.instance, self._reference
        keys, first = np.unique(limits.keys(instance), return_index=True)
        limits = limits.only(first)
        if limits.size:
            _, new, old = np.intersect1d(keys, reference.limits.keys(instance), True, True)
            dual = totals(new, reference.limit[old], limits.size)
            entries = limits.entries(self.pieces, instance)
            entries = entries._replace(value=-entries.value)
            rows = self._add_rows(-limits.capacity(instance), dual, entries)
            self._is_dormant[old] = False
            self._limits = self._limits.joined(limits)
            self._limit_row = np.append(self._limit_row, rows)
            self._limit_dual = np.append(self._limit_dual, dual)

    def _add_rows(self, side: Floats, base_dual: Floats, entries: Entries) -> Ints:
        """Add ``entries @ amount >= side`` over all known pieces. Returns the new rows."""
        row, piece, value = entries
        entering = np.unique(piece[self._up[piece] == NONE])
        self._add_columns(entering, NO_ENTRIES)
        activity = totals(row, value * self._base_amount[piece], len(side))
        lowers = self._down[piece] != NONE
        entries = Entries.join(
            Entries(row, self._up[piece], value),
            Entries(row, self._down[piece], -value).only(lowers),
        )
        rows = len(self._program.model.low) + np.arange(len(side))
        # The base dual has left the pieces' costs, so a surplus has to pay it.
        priced = (base_dual > 0).nonzero()[0]
        low = side - activity
        self._program.add_rows(low, np.where(base_dual > 0, low, np.inf), entries)
        surplus = Entries.of(rows[priced], np.arange(len(priced)), -1.0)
        self._program.add_columns(base_dual[priced], np.full(len(priced), np.inf), surplus)
        self._base_activity = np.append(self._base_activity, activity)
        return rows

    def _append(self, pieces: Pieces) -> None:
        """Make new pieces known, and give them their entries in the rows so far."""
        instance, first, none = self.instance, len(self.pieces), np.full(len(pieces), NONE)
        self.pieces += pieces
        self._base_amount = np.append(self._base_amount, np.zeros(len(pieces)))
        self._up, self._down = np.append(self._up, none), np.append(self._down, none)
        families = [(self._terminal_row, pieces.cover(), 1.0)]
        if self._limits.size:
            families.append((self._limit_row, self._limits.entries(pieces, instance), -1.0))
        if self._cuts.size:
            families.append((self._cut_row, self._cuts.entries(pieces, instance), 1.0))
        if len(self._ranged):
            load = Limits.of_edges(self._ranged).entries(pieces, instance)
            families += [(self._least_row, load, 1.0), (self._most_row, load, -1.0)]
        entries = Entries.join(
            *(Entries(rows[each.row], each.column, sign * each.value) for rows, each, sign in families)
        )
        self._add_columns(first + np.arange(len(pieces)), entries.only(entries.row != NONE))

    def _add_columns(self, chosen: Ints, entries: Entries) -> None:
        """``entries`` are those of new pieces. A base piece has none until a row calls it in."""
        if not len(chosen):
            return
        instance, pieces, base = self.instance, self.pieces[chosen], self._base_amount[chosen]
        cost = self._reference.reduced_costs(pieces, instance)
        cost += self._costs(pieces) - pieces.total(instance.cost)
        # The dual simplex is faster with bounds. This one never has a dual of its own: with two
        # paths to spare at each end, neither a terminal nor an odd set is tight.
        upper = np.append(instance.requirement, 0)[pieces.ends].max(axis=1) + 2.0
        direct = self._direct_pieces(pieces)
        upper[direct] = instance.capacity[pieces.edge[pieces.start[direct]]]
        used = base.nonzero()[0]
        first = len(self._program.model.cost)
        self._up[chosen] = first + np.arange(len(chosen))
        self._down[chosen[used]] = first + len(chosen) + np.arange(len(used))
        self._program.add_columns(np.append(cost, -cost[used]), np.append(upper - base, base[used]), entries)

    def _costs(self, pieces: Pieces) -> Floats:
        stand_in = self._base.stand_in_cost[pieces.ends[:, 0]]
        return np.where(pieces.ends[:, 1] == NONE, stand_in, pieces.total(self.instance.cost))

    def _direct_pieces(self, pieces: Pieces) -> Ints:
        """The pieces that are one scarce edge between two terminals."""
        single: Ints = (np.diff(pieces.start) == 1).nonzero()[0]
        return single[self.instance.is_scarce[pieces.edge[pieces.start[single]]]]
