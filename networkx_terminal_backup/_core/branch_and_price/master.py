"""The restricted master program: the path formulation over the columns found so far.

`columns.duals` states the formulation. The master begins with the relaxation's paths. Capacity
rows and cuts are added only once they are violated.

With few columns known, the duals would swing wildly. So they are stabilised by the box-step
method (Marsten, Hogan and Blankenship 1975): each terminal's row and each cut has an *artificial*
variable, whose cost caps the row's dual. The artificials also keep the program feasible. Their
costs bear on the number of rounds only, since any duals give a valid bound.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import TOLERANCE, Bools, Floats, Ints, is_in, totals
from ..base.control import Control
from ..base.work import Budget
from ..bounds.plain import PlainIncumbent
from ..columns.capacity_rows import NO_CAPACITY_ROWS, CapacityRows, violated_rows
from ..columns.duals import Duals, sum_rounded_down
from ..columns.odd_sets import NO_ODD_SETS, OddSets
from ..columns.paths_and_stars import Columns
from ..solver.model import NO_ENTRIES, Entries
from ..solver.restart import RestartedProgram
from .lagrangian import DualisedRows


class Range(NamedTuple):
    """A range is a branching decision: ``edge`` has between ``least`` and ``most`` copies."""

    edge: int
    least: float
    most: float


class Master:
    """The master keeps its ``columns``, rows and cuts, and where each stands in the ``program``.

    All rows have the form ``>=``, and the terminals' come first. No dual rises more than ``trust``
    above its start in the relaxation's ``duals``, until `widen_trust` lets it.

    A solve sets ``objective``, and ``violates_dualised_rows`` if the solution is infeasible for
    those rows or not complementary to their duals.
    """

    def __init__(
        self,
        best: PlainIncumbent,
        duals: Duals,
        dualised: DualisedRows,
        trust: float,
        budget: Budget,
        control: Control,
    ) -> None:
        self.instance = best.prepared.instance
        self.dualised = dualised
        self.program = RestartedProgram(budget, control)
        self.objective = best.bound
        self.violates_dualised_rows = False
        self._scale = best.scale
        self._first_duals = duals.terminal
        # A terminal's own flow always holds an augmenting path for it. So an artificial that
        # costs more than that flow is in no optimum, short of one that branching has forced.
        self._most_trust = 2 * best.scale.magnitude
        self._trust = min(trust, self._most_trust)

        nothing = np.zeros(0, np.int64)
        self.columns = Columns.of_edges(nothing, self.instance)
        self._column_index = nothing
        self._capacity_rows = NO_CAPACITY_ROWS
        self._capacity_index = nothing
        self._cuts = NO_ODD_SETS
        self._cut_index = nothing
        # Each edge that was ever branched on has a row for each side of its range.
        self._ranged = self._least_index = self._most_index = nothing
        self._known_columns: set[int] = set()
        self._known_cuts: set[int] = set()

        requirement = self.instance.requirement.astype(np.float64)
        rows = self._add_rows(requirement, NO_ENTRIES, duals.terminal)
        self._artificials = self._add_artificials(rows, duals.terminal + self._trust)
        in_zone = ~dualised.is_outside[duals.capacity_rows.place]
        self._add_capacity_rows(duals.capacity_rows.only(in_zone), duals.capacity[in_zone])

    @property
    def amount(self) -> Floats:
        """Each column has this amount in the last solution."""
        return self.program.x[self._column_index]

    def load(self) -> Floats:
        """Return the copies of each edge: what the columns use, or a range has paid for anyway."""
        load = self.columns.load(self.amount, self.instance.edge_count)
        np.maximum.at(load, self._ranged, self.program.model.low[self._least_index])
        return np.minimum(load, self.instance.capacity)

    def solve(self) -> bool:
        """Optimise within the budget, and add violated capacity rows. Tell whether all is done."""
        program = self.program
        instance = self.instance
        is_solved = program.solve()
        program.y = self._scale.on_grid(program.y)
        self.objective = float(program.model.cost @ program.x) - self.dualised.constant()

        used = self.amount.nonzero()[0]
        support = self.columns[used]
        amount = self.amount[used]
        violated = violated_rows(support, amount, instance)
        is_outside = self.dualised.is_outside[violated.place]
        self.violates_dualised_rows = bool(is_outside.any()) or self.dualised.has_slack(
            support, amount
        )
        is_known = is_in(violated.keys(instance), self._capacity_rows.keys(instance))
        new = violated.only(~is_outside & ~is_known)
        if new.size:
            new = new.distinct(support, instance)
            self._add_capacity_rows(new, np.zeros(new.size))
        return is_solved and not new.size

    def duals(self) -> Duals:
        """Return the duals of the last solve and the dualised rows, without the ranges'."""
        y = self.program.y.copy()
        # An edge between two terminals has its column's upper bound in place of a row.
        direct = self._direct(self.columns)
        bound_dual = -self.program.model.reduced_costs(y)[self._column_index[direct]]
        at_bound = bound_dual > 0
        bounded = CapacityRows.of_edges(self.columns.edge[self.columns.start[direct[at_bound]]])

        rows = self._capacity_rows.joined(bounded).joined(self.dualised.rows)
        w = np.concatenate([y[self._capacity_index], bound_dual[at_bound], self.dualised.dual])
        return Duals(y[: len(self._first_duals)], rows, w, self._cuts, y[self._cut_index])

    def range_duals(self) -> tuple[Floats, float]:
        """Return the edges' costs with the ranges' duals in them, and those duals' value."""
        instance = self.instance
        side = self.program.model.low
        # Pricing needs costs that are not negative.
        rebate = np.minimum(self.program.y[self._least_index], instance.cost[self._ranged])
        surcharge = self.program.y[self._most_index]
        cost = instance.cost + totals(self._ranged, surcharge - rebate, instance.edge_count)
        terms = np.append(rebate * side[self._least_index], surcharge * side[self._most_index])
        return cost, sum_rounded_down(terms)

    def terminals_on_artificials(self) -> Bools:
        """Mark the terminals whose own artificial is in use, or that of one of their cuts."""
        is_used = self.program.x[self._artificials] > TOLERANCE
        marked, by_cut = np.split(is_used, [len(self._first_duals)])
        marked[self._cuts.terminal[by_cut[self._cuts.terminal_cut]]] = True
        return marked

    def widen_trust(self, gaining: Bools, factor: float) -> bool:
        """Raise the cost of the artificials in use, and tell whether any rose.

        Those of the ``gaining`` terminals and of their cuts wait for what the new columns do.
        """
        cost = self.program.model.cost
        waits = np.append(gaining, self._cuts.holding(gaining))
        trust = cost[self._artificials] - np.pad(self._first_duals, (0, self._cuts.size))
        rise = np.minimum(factor * trust, self._most_trust) - trust
        chosen = (self.program.x[self._artificials] > TOLERANCE) & ~waits & (rise > TOLERANCE)
        cost[self._artificials[chosen]] += rise[chosen]
        return bool(chosen.any())

    def widen_zone(self) -> None:
        """Take the nearest dualised rows out of the objective, and make them rows again."""
        before = self.dualised.penalty(self.columns)
        rows, duals = self.dualised.widen_zone()
        self._add_capacity_rows(rows, duals)
        self.program.model.cost[self._column_index] += self.dualised.penalty(self.columns) - before

    def add_columns(self, columns: Columns, amount: Floats | float = 0.0) -> Columns:
        """Add the columns that are new, and return them. They have ``amount`` until a solve."""
        instance = self.instance
        is_new = _learn(columns.fingerprints(), self._known_columns)
        columns = columns[is_new.nonzero()[0]]
        cost = columns.total(instance.cost) + self.dualised.penalty(columns)
        # The dual simplex is faster with bounds. This one never has a dual of its own: with two
        # paths to spare at each end, neither a terminal nor an odd set is tight.
        upper = np.append(instance.requirement, 0)[columns.ends].max(axis=1) + 2.0
        direct = self._direct(columns)
        upper[direct] = instance.capacity[columns.edge[columns.start[direct]]]
        index = self.program.add_columns(cost, upper, self._entries(columns))
        self.program.x[index] = (amount * is_new)[is_new]
        self.columns += columns
        self._column_index = np.append(self._column_index, index)
        return columns

    def add_cuts(self, cuts: OddSets) -> bool:
        """Add the cuts that are new, and tell whether there were any."""
        cuts = cuts.only(_learn(cuts.fingerprints(self.instance), self._known_cuts))
        if cuts.size:
            entries = cuts.entries(self.columns, self.instance)
            index = self._add_rows(cuts.right_sides(self.instance), entries)
            self._cuts = self._cuts.joined(cuts)
            self._cut_index = np.append(self._cut_index, index)
            artificials = self._add_artificials(index, np.full(cuts.size, self._trust))
            self._artificials = np.append(self._artificials, artificials)
        return cuts.size > 0

    def restrict(self, ranges: list[Range]) -> None:
        """Put these ranges in place of all earlier ones."""
        edges = np.array([each.edge for each in ranges], np.int64)
        new = np.setdiff1d(edges, self._ranged)
        if len(new):
            self._add_range_rows(new)
        least = np.zeros(self.instance.edge_count)
        most = self.instance.capacity.copy()
        np.maximum.at(least, edges, [each.least for each in ranges])
        np.minimum.at(most, edges, [each.most for each in ranges])
        self.program.model.low[self._least_index] = least[self._ranged]
        self.program.model.low[self._most_index] = -most[self._ranged]

    def _add_range_rows(self, edges: Ints) -> None:
        load = CapacityRows.of_edges(edges).entries(self.columns, self.instance)
        least_index = self._add_rows(np.zeros(len(edges)), load)
        most_index = self._add_rows(np.zeros(len(edges)), load._replace(value=-load.value))
        # Paying for copies that go unused keeps the rebate on an edge within its cost.
        self._add_artificials(least_index, self.instance.cost[edges])
        self._ranged = np.append(self._ranged, edges)
        self._least_index = np.append(self._least_index, least_index)
        self._most_index = np.append(self._most_index, most_index)

    def _add_capacity_rows(self, rows: CapacityRows, duals: Floats) -> None:
        instance = self.instance
        # An edge between two terminals is in one column only, whose upper bound serves as its row.
        is_needed = ~np.pad(instance.joins_sites, (0, instance.node_count))[rows.place]
        rows = rows.only(is_needed)
        uses = rows.entries(self.columns, instance)
        negated = uses._replace(value=-uses.value)
        index = self._add_rows(-rows.capacity(instance), negated, duals[is_needed])
        self._capacity_rows = self._capacity_rows.joined(rows)
        self._capacity_index = np.append(self._capacity_index, index)

    def _add_artificials(self, rows: Ints, cost: Floats) -> Ints:
        """Let each of these rows buy what it lacks at a cost, and return the new variables."""
        upper = np.full(len(rows), self.instance.requirement.sum() + 1.0)
        return self.program.add_columns(cost, upper, Entries.of(rows, np.arange(len(rows))))

    def _add_rows(self, low: Floats, entries: Entries, duals: Floats | float = 0.0) -> Ints:
        """Add rows whose entries are numbered by ``columns``, and return their indices."""
        entries = entries._replace(column=self._column_index[entries.column])
        return self.program.add_rows(low, entries, duals)

    def _entries(self, columns: Columns) -> Entries:
        """Return the coefficients of new columns in all rows so far."""
        ranged = CapacityRows.of_edges(self._ranged)
        parts = [columns.terminal_entries()]
        for rows, index, sign in (
            (self._capacity_rows, self._capacity_index, -1),
            (self._cuts, self._cut_index, 1),
            (ranged, self._least_index, 1),
            (ranged, self._most_index, -1),
        ):
            if rows.size:
                row, column, value = rows.entries(columns, self.instance)
                parts.append(Entries(index[row], column, sign * value))
        return Entries.join(*parts)

    def _direct(self, columns: Columns) -> Ints:
        """List the columns that are one scarce edge between two terminals."""
        single: Ints = (np.diff(columns.start) == 1).nonzero()[0]
        return single[self.instance.is_scarce[columns.edge[columns.start[single]]]]


def _learn(fingerprints: Ints, known: set[int]) -> Bools:
    """Add fingerprints to the known ones, and mark the first occurrence of each new one."""
    is_new = np.zeros(len(fingerprints), bool)
    for i, fingerprint in enumerate(fingerprints.tolist()):
        is_new[i] = fingerprint not in known
        known.add(fingerprint)
    return is_new
