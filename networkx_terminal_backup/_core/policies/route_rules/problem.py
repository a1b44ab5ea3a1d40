"""The map of the engine for route rules: the order of its stages, and the work that each may do.

1. Route each terminal within the rules, which lowers what cannot be met.
2. Solve the problem without route rules by another engine. That gives a bound with its
   certificate, and a network to start from. If this obeys the rules and no host costs money, the
   other engine does all the work.
3. Add a bound on the cost of the hosts.
4. Improve the network by simulated annealing.
5. Branch and price. The default method does so only on a small instance, and within its budget.

Each method ends by dropping the free edges that its network does not need.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.control import AlgorithmError, Control
from ...base.work import OutOfWork, allotted_sweep
from ...bounds.incumbent import Answer
from ...bounds.prepare import reduce_in_unit
from ...instance import Instance, Routes, without_route_rules
from ...routes import RouteParameters, Undecided, attainable, check_routes, find_routes, obeys_rules
from ...stages import Engine, Method, Stage
from .. import heuristics
from .commodities import policy_of
from .covering import host_cost_bound
from .incumbent import Network, RouteIncumbent
from .parameters import RouteRuleParameters
from .pruning import leaner_routes
from .search import BranchAndPrice


class RouteRuleProblem(Engine[RouteRuleParameters]):
    """This engine solves an instance whose policy has route rules.

    The function ``engine_for`` chooses the engine for the same problem without them, which is
    called the *relaxed* problem here.
    """

    default_parameters = RouteRuleParameters()
    best: RouteIncumbent
    _relaxed: Engine[Any]

    def __init__(
        self,
        instance: Instance,
        control: Control,
        engine_for: Callable[[Instance, Control], Engine[Any]],
        parameters: RouteRuleParameters | None = None,
    ) -> None:
        super().__init__(control, parameters)
        policy = policy_of(instance)
        self._has_host_costs = policy.host_cost is not None
        # Routes can take quadratic memory, so limits alone do without them until they bind.
        self._has_host_rules = self._has_host_costs or policy.host_capacity is not None
        with self._preparing():
            self._original, self.exposed, routes = attainable(
                instance, self.control, keeps_routes=self._has_host_rules
            )
            self._reduction, _ = reduce_in_unit(self._original)
            network: Network = self._reduction.instance.capacity
            if routes is not None:
                network = self._reduction.contract_routes(routes)
            self.best = RouteIncumbent(self._reduction, self._original.cost, network)
        self.reachable = self._original.requirement
        self._engine_for = engine_for
        sweep = allotted_sweep(instance.node_count, instance.edge_count)
        self._allowance = max(self.parameters.least_work, self.parameters.sweeps * sweep)
        # These bounds on the cost of the edges and of the hosts are in the caller's unit.
        self._edge_bound = Fraction(0)
        self._host_bound = Fraction(0)
        self._relaxed_answer: Answer | None = None
        self._rules_bind = True
        self._search: BranchAndPrice | None = None
        self._annealing_runs = 0
        self._pruned_routes: Routes | None = None

    def _stages(self) -> list[Stage]:
        bound_hosts = Stage("bounding the hosts", Method.ROUNDED, self._bound_hosts)
        return [
            *([bound_hosts] if self._has_host_costs else []),
            *self._pruning(Method.ROUNDED),
            Stage("improvement", Method.IMPROVED, self._improve_relaxed),
            Stage("improvement", Method.IMPROVED, self._improve),
            *self._pruning(Method.IMPROVED),
            Stage("exact search", Method.EXACT, self._finish_relaxed),
            Stage("exact search", Method.EXACT, self._finish),
            *self._pruning(Method.EXACT),
        ]

    def _pruning(self, method: Method) -> list[Stage]:
        stage = Stage("dropping free edges", method, self._prune, even_if_optimal=True)
        return [stage] if (self._reduction.instance.cost == 0).any() else []

    def _prune(self) -> None:
        """Drop needless free edges. The relaxed problem's own network has none."""
        best = self.best
        if best.routes is None or best.routes is self._pruned_routes:
            return
        work = self.parameters.pruning_share * self._allowance
        for routes in leaner_routes(best.instance, best.routes, work, self.control):
            best.shrink(routes)
        self._pruned_routes = best.routes

    def _start(self) -> None:
        """Round the relaxed problem, and repair its network."""
        control = replace(self.control, observer=self.control.observer and self._report_stage)
        self._relaxed = self._engine_for(without_route_rules(self._original), control)
        self._adopt(self._relaxed.rounded())

    def _report_stage(self, stage: str, bound: float | None, cost: float | None) -> None:
        """Pass on the relaxed problem's stage, but not its costs, which may break the rules."""
        assert self.control.observer is not None
        self.control.observer(stage, None, None)

    def _adopt(self, answer: Answer) -> None:
        """Take over the bound of the relaxed problem, and its network as it is or repaired."""
        previous = self._relaxed_answer
        self._relaxed_answer = answer
        relaxed = self._relaxed.best
        self._edge_bound = Fraction(relaxed.sharpened_bound) * Fraction(relaxed.scale.unit)
        self._prove_sum()
        if previous is None or (previous.copies != answer.copies).any():
            copies = self._reduction.smallest(answer.copies.astype(np.float64))
            # A network that obeys every rule may still open more hosts than it needs.
            self._rules_bind = not self._keep_if_obedient(copies) or self._has_host_costs
            if self._rules_bind:
                self._repair(copies)
        if answer.optimal and not self._rules_bind:
            self.best.prove(np.inf, None)

    def _keep_if_obedient(self, copies: Floats) -> bool:
        """Offer a network if a short search shows that it obeys the rules, and tell if it did."""
        bought = self.best.instance.with_capacity(copies)
        control = self.control.unhurried()
        limits = RouteParameters(decision_work=self.parameters.check_share * self._allowance)
        pairs = np.count_nonzero(self.reachable) * np.count_nonzero(copies)
        network: Network | None = None
        with suppress(Undecided):
            if self._has_host_rules or pairs <= self.parameters.most_stored_pairs:
                network = find_routes(bought, control, limits)
            elif obeys_rules(bought, control, limits):
                network = copies
        if network is not None and self.best.costs_at_least(network):
            self.best = self.best.renewed(network)
        return network is not None

    def _repair(self, copies: Floats) -> None:
        """Construct a network from copies that break the rules. The incumbent gets routes too."""
        unhurried = self.control.unhurried()
        if self.best.routes is None:
            routes = find_routes(self.best.instance.with_capacity(self.best.edge_copies), unhurried)
            assert routes is not None
            self.best = self.best.renewed(routes)
        best = self.best
        if not best.is_optimal:
            # The first repair ignores the deadline, as the first routes alone make a poor network.
            control = self.control if self._has_started else unhurried
            built = heuristics.construct(best.instance, control, start=copies, fallback=best.routes)
            self._keep(None if built is None else built.routes)

    def _keep(self, routes: Routes | None) -> None:
        """Offer routes to the incumbent, and make a new scale if they are far cheaper."""
        self.best.offer(routes)
        self._refine_scale()

    def _refine_scale(self) -> None:
        if self.best.is_scale_coarse:
            self.best = self.best.renewed(self.best.routes or self.best.edge_copies)

    def _prove_sum(self) -> None:
        self.best.prove(
            (self._edge_bound + self._host_bound) / Fraction(self.best.scale.unit), None
        )
        self.control.report(None, *self.best.progress())

    def _bound_hosts(self) -> None:
        """Add a bound on the cost of the hosts to that on the cost of the edges."""
        best = self.best
        work = self.parameters.covering_share * self._allowance
        bound = host_cost_bound(best.instance, best.scale, work, self.control)
        self._host_bound = bound * Fraction(best.scale.unit)
        self._prove_sum()

    def _improve_relaxed(self) -> None:
        self._adopt(self._relaxed.improved())

    def _finish_relaxed(self) -> None:
        if not self._rules_bind:
            self._adopt(self._relaxed.exact())

    def _improve(self) -> None:
        """Anneal, and on a small instance branch and price in between."""
        if not self._rules_bind:
            return
        parameters = self.parameters
        work = self._allowance
        pairs = np.count_nonzero(self.reachable) * self.best.instance.edge_count
        if parameters.work_per_pair * pairs <= work:
            end = self.budget.spent + work
            self._anneal(parameters.opening_share * work)
            self._branch(parameters.search_share * work)
            work = end - self.budget.spent
        self._anneal(work * min(self.best.gap / parameters.full_gap, 1.0))

    def _finish(self) -> None:
        """Search to the end. The pauses for annealing give networks if the deadline comes first."""
        parameters = self.parameters
        work = self._allowance
        while not self.best.is_optimal:
            search = self._branch(work)
            if search.is_finished:
                return
            # Where even the root is too much, annealing is the better use of the time.
            self._anneal(work * (parameters.exact_annealing_share if search.has_solved_root else 1))
            work *= 2

    def _anneal(self, work: float) -> None:
        best = self.best
        if work <= 0 or best.is_optimal:
            return
        self._annealing_runs += 1
        starts = [best.solution()]
        found = heuristics.search(
            best.instance, starts, work, self.control, seed=self._annealing_runs
        )
        self.budget.charge(found.work)
        self._keep(found.routes)
        self.control.report(None, *self.best.progress())
        # Annealing returns at the deadline, and nothing else may begin then.
        self.control.check_time()

    def _branch(self, work: float) -> BranchAndPrice:
        """Go on with the search for so much work. It begins anew whenever the scale does."""
        self.budget.limit = self.budget.spent + work
        while True:
            self._refine_scale()
            if self._search is None or self._search.best is not self.best:
                self._search = BranchAndPrice(self.best, self.parameters, self.budget, self.control)
            with suppress(OutOfWork):
                self._search.run()
            if not self.best.is_scale_coarse:
                return self._search

    def _checked_answer(self, lower_bound: float, optimal: bool) -> Answer:
        copies = self._reduction.expand(self.best.edge_copies)
        routes = self.best.routes
        if routes is None:
            network = self._original.with_capacity(np.minimum(copies, self._original.capacity))
            if not obeys_rules(network, self.control.unhurried()):
                raise AlgorithmError("The network that was found failed its final check.")
        else:
            routes = self._reduction.expand_routes(routes)
            check_routes(self._original, copies, routes)
        relaxed = self._relaxed_answer
        assert relaxed is not None
        warning = None if optimal else relaxed.warning
        return Answer(copies.astype(np.int64), lower_bound, optimal, relaxed.duals, warning, routes)
