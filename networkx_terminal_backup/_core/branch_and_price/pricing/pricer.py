"""Price round after round, searching again only where the duals have changed.

The pricer keeps this invariant: no column among terminals that are not *pending* has a negative
reduced cost under the last duals. It holds at the start because the relaxation's potentials are
feasible, except where `Optimum.is_inexact` says otherwise. A round searches from the pending
terminals, from those whose `footprints` a dual has changed in, and from all that their new labels
could meet at a gain. It takes O(m), and `label_setting` and `meetings` for those terminals.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Bools, Floats, Ints, ranks, scrambled, totals
from ...base.containers import Clock
from ...base.control import Control, Unprovable
from ...base.work import Budget
from ...bounds.plain import PlainIncumbent
from ...columns.duals import Duals
from ...columns.paths_and_stars import Columns
from ...relaxation.primal_dual.solve import Optimum
from ..parameters import Parameters
from .footprints import Footprints, changed_terminals
from .graph import PricedGraph, leg_arcs
from .label_setting import Labels, LabelSetting
from .meetings import Meetings, columns_of, find_meetings

# A column improves the master below this reduced cost. It is ten times the solvers' dual
# tolerance, so that a column in the model is not found again.
IMPROVING = -1e-6
# A terminal may scan this many times the arcs of its moat, and as many times more whenever that
# has cut its search short in vain.
ARC_LIMIT_FACTOR = 4
MEMBERS_PER_LABEL = 20  # So many members of sets of odd cuts take the memory of one label.
TRIES_PER_LABEL = 4  # So many meetings are tried in the time of one label, a unit of work.


class PricingResult(NamedTuple):
    """No column has a reduced cost below ``lowest``, which is minus infinity if unknown."""

    columns: Columns
    lowest: float


class _Searched(NamedTuple):
    """The ``labels`` are those of ``terminals``, of which the ``truncated`` ran out of arcs."""

    labels: Labels
    terminals: Bools
    truncated: Bools


class Pricer:
    """The pricer begins at the relaxation's ``optimum``. ``work`` is what it has charged."""

    def __init__(
        self,
        best: PlainIncumbent,
        optimum: Optimum,
        parameters: Parameters,
        budget: Budget,
        control: Control,
    ) -> None:
        instance = best.prepared.instance
        self.work = 0
        self._instance = instance
        self._parameters = parameters
        self._budget = budget
        self._control = control
        self._tolerance = best.pricing_tolerance
        self._width = parameters.first_width
        self._arcs = leg_arcs(instance)
        self._search = LabelSetting(instance.node_count, Clock(control))

        self._duals = optimum.duals
        self._graph = PricedGraph.of(instance, self._arcs, instance.cost, optimum.duals)
        self._pending = optimum.is_inexact
        moats = Footprints.of_moats(optimum, best.scale)
        self._footprints = moats.joined(Footprints.of_first_hops(self._arcs, self._graph))
        degree = np.diff(self._arcs.start)
        moat_arcs = totals(moats.terminal, degree[moats.node], len(instance.terminals))
        self._arc_limit = ARC_LIMIT_FACTOR * (moat_arcs.astype(np.int64) + parameters.few_arcs)

    def price(self, duals: Duals, cost: Floats) -> PricingResult:
        """Find a few improving columns for each terminal, if the edges have this ``cost``."""
        parameters = self._parameters
        floor = -self._tolerance
        graph = PricedGraph.of(self._instance, self._arcs, cost, duals)
        changed = self._changed(graph, duals)
        self._duals = duals
        self._graph = graph
        labels, searched, truncated = self._find_labels(changed | self._pending)
        found = find_meetings(
            graph, labels, floor, self._width, parameters.most_meetings, self._control
        )
        work = len(labels.node) + found.tried // TRIES_PER_LABEL
        self.work += work
        self._budget.charge(work)

        ends = found.ends(labels)
        gaining = self._mark(ends[found.reduced_cost < IMPROVING])
        self._arc_limit[truncated & ~gaining] *= ARC_LIMIT_FACTOR
        if found.cut_short.any() and not gaining.any():
            self._width *= parameters.width_growth
        is_incomplete = truncated | found.cut_short
        self._pending = self._mark(ends) | is_incomplete
        # The horizon round a discounted label is needed in every round.
        self._pending[labels.terminal[self._is_discounted(labels)]] = True
        self._footprints = self._footprints.updated(searched, labels, floor)

        chosen = _best_few(found, ends, parameters.columns_per_terminal)
        columns = columns_of(self._instance, graph, labels, found.labels[chosen])
        if is_incomplete.any():
            return PricingResult(columns, -np.inf)
        # The tolerance may hide in each of a column's three legs, and in their meeting.
        lowest = float(found.reduced_cost.min(initial=0.0)) - 4 * self._tolerance
        return PricingResult(columns, lowest)

    def _changed(self, graph: PricedGraph, duals: Duals) -> Bools:
        """Mark the terminals whose labels may have other values than when last searched."""
        edges = graph.length != self._graph.length
        return changed_terminals(self._instance, self._footprints, self._duals, duals, edges)

    def _find_labels(self, terminals: Bools) -> _Searched:
        """Search from these terminals, and from all that their labels may meet at a gain."""
        floor = -self._tolerance
        horizon = np.full(self._instance.node_count, floor)
        self._search.begin(self._graph, horizon)
        labels = self._grow(terminals)

        # The least value with which one of these terminals can come to each node.
        least = np.full(len(horizon), np.inf)
        discounted = self._is_discounted(labels)
        if discounted.any():
            least = self._search.arrivals(labels.node[discounted], labels.value[discounted], floor)
            np.maximum(horizon, floor - least, out=horizon)
            if (labels.onward < horizon[labels.node]).any():
                self._search.begin(self._graph, horizon)
                labels = self._grow(terminals)
        np.minimum.at(least, labels.node, labels.value)

        footprints = self._footprints
        met = self._mark(footprints.terminal[footprints.value + least[footprints.node] < floor])
        if (met & ~terminals).any():
            labels = self._grow(met & ~terminals)
        truncated = self._mark(labels.terminal[labels.onward < horizon[labels.node]])
        return _Searched(labels, terminals | met, truncated)

    def _grow(self, marked: Bools) -> Labels:
        """Add the labels of the marked terminals to those of this round, and return them all."""
        search = self._search
        most = self._parameters.most_labels
        terminals = marked.nonzero()[0]
        for t, arcs in zip(terminals.tolist(), self._arc_limit[terminals].tolist(), strict=True):
            search.grow(t, arcs)
            if search.terminal.size + search.sets.size // MEMBERS_PER_LABEL > most:
                raise Unprovable.too_many(most, "partial paths")
        return search.labels()

    def _is_discounted(self, labels: Labels) -> Bools:
        """Mark the negative labels for which meeting at their node is cheaper than passing."""
        discounted: Bools = (labels.discounted == 1) & (labels.value < -self._tolerance)
        return discounted

    def _mark(self, terminals: Ints) -> Bools:
        """Mark the listed terminals. NONE marks a last entry, which is cut off."""
        marked = np.zeros(len(self._instance.terminals) + 1, bool)
        marked[terminals] = True
        return marked[:-1]


def _best_few(found: Meetings, ends: Ints, few: int) -> Ints:
    """List the improving meetings that are among the ``few`` best of one of their terminals."""
    is_improving = found.reduced_cost < IMPROVING
    meeting, slot = ((ends != NONE) & is_improving[:, None]).nonzero()
    # A shuffle keeps terminals with equal choices from all making the same one.
    order = scrambled(meeting).argsort()
    meeting = meeting[order]
    terminal = ends[meeting, slot[order]]
    is_best = ranks(terminal, found.reduced_cost[meeting]) < few
    chosen: Ints = np.bincount(meeting[is_best]).nonzero()[0]
    return chosen
