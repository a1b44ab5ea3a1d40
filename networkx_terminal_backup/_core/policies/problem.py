"""The map of the policy engine: the order of its stages, and the work that each may do.

1. Route the terminals in turn, which gives a first network.
2. Raise moats by dual ascent, and construct networks along their reduced costs.
3. Solve the cut relaxation, on a core of the edges if the graph is large.
4. Where Jain's factor of 2 is promised and not yet shown, round iteratively.
5. Eliminate edges by reduced costs, and branch and cut on the rest.

The default method stops when its work budget is spent. The exact method goes on without one.
"""

from __future__ import annotations

import math

import numpy as np

from ..base.control import Control
from ..bounds.incumbent import Answer, Incumbent
from ..flows.check import check_network
from ..flows.repair import pruned
from ..instance import Instance
from ..stages import Engine, Method, Stage
from .context import Context
from .duals.ascent import ascent_work, dual_ascent, group_ascent
from .duals.moats import NO_MOATS, Moats
from .formulation import Formulation
from .lp.branch_and_cut import BranchAndCut
from .lp.columns import Columns
from .lp.core import Relaxed, core_of, lifted_bound, relax
from .lp.relaxation import CutLP
from .lp.rounding import has_factor_2, iterated_rounding
from .parameters import PolicyParameters
from .prepare import attainable, first_network
from .primal import keep_network, search_by_reduced_costs, search_from
from .reductions.forests import asks_for_forest
from .reductions.presolve import presolve
from .reductions.subgraph import Subgraph

FACTOR_NOT_SHOWN = (
    "The network is not proven to cost at most twice the optimum, as the work that this method "
    'allows itself has run out. method="exact" with a time_limit goes on from here.'
)


class PolicyProblem(Engine[PolicyParameters]):
    """The policy engine solves an instance with a policy that has no route rules."""

    default_parameters = PolicyParameters()
    best: Incumbent[Moats]
    _relaxed: Relaxed

    def __init__(
        self, instance: Instance, control: Control, parameters: PolicyParameters | None = None
    ) -> None:
        super().__init__(control, parameters)
        with self._preparing():
            self._original, self.exposed = attainable(instance)
            self._reduction, scale, copies = first_network(self._original)
        self.reachable = self._original.requirement
        self.best = Incumbent(scale, copies, NO_MOATS)
        self._whole = Formulation(scale.instance, scale)
        self._context = Context(self.best, self.budget, self.control, self.parameters)
        self._allowance = 0.0
        self._misses_factor_2 = False
        self._search: BranchAndCut | None = None

    def _stages(self) -> list[Stage]:
        return [
            Stage("relaxation", Method.ROUNDED, self._relax),
            Stage("rounding", Method.ROUNDED, self._round),
            Stage("improvement", Method.IMPROVED, self._improve),
            Stage("exact search", Method.EXACT, self._finish),
        ]

    def _start(self) -> None:
        """Find a bound and good networks without a solver."""
        best = self.best
        whole = self._whole
        if best.cost == 0:
            best.copies = pruned(whole.instance, best.copies, best.copies > 0, self.control)
            return
        self.control.report("moats", *best.progress())
        work = self.parameters.ascent_effort * ascent_work(whole)
        for ascent in dual_ascent(whole, self.control, work):
            self._context.prove(ascent.bound.value, ascent.bound.moats)
            if best.is_optimal:
                best.copies = pruned(whole.instance, best.copies, best.copies > 0, self.control)
                return
        self.control.report("first network", *best.progress())
        search_from(Subgraph.entire(whole), np.floor(ascent.load), None, self._context)
        search_by_reduced_costs(Subgraph.entire(whole), ascent.bound, self._context)
        is_small = whole.instance.edge_count <= self.parameters.lp.largest_whole
        self._relaxed = Relaxed(ascent.bound, ascent.edges | is_small)
        percent = min(100 * best.gap, self.parameters.most_percent)
        per_edge = self.parameters.work_per_edge_and_percent * percent
        self._allowance = self.parameters.least_work + per_edge * self._original.edge_count
        self.budget.limit = self.budget.spent + self._allowance

    def _relax(self) -> None:
        is_small = self._relaxed.core.all()
        with self._context.at_most(
            self._allowance * (1 if is_small else self.parameters.relaxation_share)
        ):
            self._relaxed = relax(self._whole, self._relaxed, self._context)

    def _round(self) -> None:
        """Round iteratively if Jain's factor of 2 is promised but not yet shown."""
        if not (has_factor_2(self._whole) and self._exceeds_factor_2()):
            return
        context = self._context
        work = self.parameters.rounding_share * self._allowance
        self.budget.limit = max(self.budget.limit, self.budget.spent) + work
        with context.at_most(work):
            entire = Subgraph.entire(self._whole)
            lp = CutLP(Columns.undirected(self._whole), self._relaxed.bound.moats, context)
            lifted_bound(entire, lp, lp.converge(), context)
            keep_network(entire, iterated_rounding(lp), context)
        self._misses_factor_2 = True

    def _exceeds_factor_2(self) -> bool:
        return self.best.cost > 2 * self.best.bound * (1 + 1e-6)

    def _improve(self) -> None:
        self._prove()

    def _finish(self) -> None:
        self.budget.limit = math.inf
        self._prove()

    def _prove(self) -> None:
        context = self._context
        if self._search is None:
            bound = self._relaxed.bound
            subgraph = Subgraph.of(self._whole, presolve(self._whole, bound, context))
            if self.best.is_optimal:
                return
            seeds = subgraph.restrict_moats(bound.moats)
            if asks_for_forest(self._whole):
                formulation = subgraph.formulation
                ascent = group_ascent(formulation, self.control, ascent_work(formulation))
                seeds = seeds.joined(ascent.bound.moats)
            if self.parameters.lp.least_work_per_edge * subgraph.edge_count > self.budget.left:
                core = core_of(self._whole, self._relaxed.core | (self.best.copies > 0))
                if self.parameters.lp.least_work_per_edge * core.edge_count <= self.budget.left:
                    BranchAndCut(
                        core, core.restrict_moats(bound.moats), context, is_complete=False
                    ).run()
                return
            self._search = BranchAndCut(subgraph, seeds, context, is_complete=True)
        self._search.run()

    def _checked_answer(self, lower_bound: float, optimal: bool) -> Answer:
        best = self.best
        copies = self._reduction.expand(best.copies)
        check_network(self._original, copies)
        moats = best.duals.only(np.arange(best.duals.size), best.scale.unit)
        moats = moats._replace(node=self._reduction.nodes[moats.node])
        warning = FACTOR_NOT_SHOWN if self._misses_factor_2 and self._exceeds_factor_2() else None
        return Answer(copies.astype(np.int64), lower_bound, optimal, moats, warning)
