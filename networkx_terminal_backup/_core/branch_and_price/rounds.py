"""What a round of the search is made of: match, solve, price, cut, find a network, split."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import NONE, TOLERANCE, Bools, Floats, Ints, is_fractional
from ..base.control import Control, logger
from ..base.work import Budget
from ..bounds.plain import PlainIncumbent
from ..columns.duals import Duals
from ..columns.paths_and_stars import Columns
from ..instance import components
from ..relaxation.primal_dual.solve import Optimum
from ..relaxation.splitting import Walks
from ..solver.restart import SOLVE_WORK
from .master import Master, Range
from .matching.paths import PathMatcher
from .parameters import Parameters
from .pricing.pricer import Pricer
from .reroute import rerouted
from .separation import violated_cuts
from .zone import Zone

LEAST_TRUST = 1e-3  # Well above the solvers' tolerance.
# A round passes over the whole network and all pieces a few times. This many of their edges
# and steps take one unit of work.
ITEMS_PER_WORK = 10


class Priced(NamedTuple):
    """The master's optimum. It ``is_final`` if no piece, limit or trust is missing."""

    is_final: bool
    bound: float
    duals: Duals
    gaining: Bools  # The terminals that have a new piece.


class Rounds:
    """The master program, and all that feeds it. ``count`` is the number of solves so far."""

    def __init__(
        self,
        optimum: Optimum,
        flow: Walks,
        best: PlainIncumbent,
        parameters: Parameters,
        budget: Budget,
        control: Control,
    ) -> None:
        """``flow`` is a multiflow of the cost of ``optimum``."""
        instance = self._instance = best.prepared.instance
        self._best, self._parameters, self._control = best, parameters, control
        pieces = flow.pieces(instance)
        load = pieces.load(flow.amount, instance.edge_count)
        one, other, _ = pieces.ends[is_fractional(flow.amount)].T
        cycles = len(np.unique(components(one, other, len(instance.terminals))[one]))
        trust = max(parameters.trust * (best.cost - best.bound) / max(cycles, 1), LEAST_TRUST)
        zone = Zone(best.scale, instance, optimum, load, parameters)
        self.master = Master(best, optimum.duals, zone, trust, budget, control)
        self.master.add_pieces(pieces, flow.amount)
        self._pricer = Pricer(best, optimum, parameters, budget, control)
        self._matcher = PathMatcher(
            best, optimum.duals.terminal, self.master.amount, budget, control
        )
        self._halves = is_fractional(load)
        self.count = 0
        self._budget = budget
        is_crowded = load[instance.joins_sites].sum() >= parameters.crowded * flow.amount.sum()
        # The round and the work at which a matching is due.
        self._due = 0 if is_crowded else parameters.matching_delay, 0.0
        nobody = np.zeros(len(instance.terminals), bool)
        self.cut(Priced(True, best.bound, optimum.duals, nobody))

    def match(self) -> bool:
        """When it is due, let a matching of the paths at hand give a network, cuts and duals.

        True if the master need not be solved in this round.
        """
        if self.count < self._due[0] or self._budget.spent < self._due[1]:
            return False
        instance, master, best, before = self._instance, self.master, self._best, self._budget.spent
        pieces, amount, duals = self._matcher.match(master.pieces, master.amount)
        best.offer(np.minimum(pieces.load(amount, instance.edge_count), instance.capacity))
        self._due = self.count + self._parameters.matching_interval, 2 * self._budget.spent - before
        if not best.is_optimal and best.prunes(duals.value(instance)):
            found, lowest = self._pricer.price(duals, instance.cost)
            best.prove(duals.bound(instance, lowest), duals)
            if not best.is_optimal and self._add(found).is_path.any() and self._budget.left > 0:
                # With these paths the next matching may be the proof, and spare us dense rows.
                self._due = self.count, 0
                return True
        if not best.is_optimal:
            self._add(pieces)
            master.add_cuts(duals.cuts)
        return best.is_optimal

    def solve(self, ranges: list[Range]) -> bool:
        """Move the master towards its optimum within ``ranges``. True if it got there."""
        self._control.report(None, *self._best.progress())
        self.count += 1
        self.master.restrict(ranges)
        items = self._instance.edge_count + len(self.master.pieces.edge) + len(self.master.pieces)
        self._budget.charge(items // ITEMS_PER_WORK)
        return self.master.solve()

    def price(self, is_solved: bool) -> Priced:
        """Bound the branch by the master's duals, and add the pieces that they favour."""
        master, best = self.master, self._best
        duals, (cost, range_value) = master.duals(), master.range_duals()
        pieces, lowest = self._pricer.price(duals, cost)
        gaining = self._marked(self._add(pieces).ends)
        # An objective that is high enough for a proof needs no more trust.
        is_enough = best.prunes(master.objective)
        is_raised = not is_enough and master.widen_trust(gaining, self._parameters.trust_growth)
        news = self.count, master.objective * best.scale.unit, gaining.sum()
        logger.debug("round %d: objective %.10g, %d gaining", *news, extra={"round": self.count})
        is_final = is_solved and lowest > -math.inf and not (gaining.any() or is_raised)
        return Priced(is_final, duals.bound(self._instance, lowest) + range_value, duals, gaining)

    def cut(self, priced: Priced) -> bool:
        """Add violated cuts, but not where new pieces are about to change the optimum anyway."""
        master, amount = self.master, self.master.amount
        fractional = self._marked(master.pieces.ends[is_fractional(amount)])
        if not fractional.any():
            return False
        near = self._marked(master.pieces.ends[master.pieces.ending_at(fractional) & (amount > 0)])
        waiting = priced.gaining | (master.slack_terminals() & (not priced.is_final))
        # An odd set can reach far along whole pieces. That search waits until nothing else helps.
        for eligible in [near, np.ones_like(near)] if priced.is_final else [near]:
            cuts = violated_cuts(master, eligible, priced.duals, self._parameters)
            if master.add_cuts(cuts.only(~cuts.holding(waiting))):
                return True
        return False

    def find_network(self) -> None:
        """Make a network of the master's optimum, and offer that."""
        master, best, load = self.master, self._best, self._load()
        guide, trusted = load.round(), ~is_fractional(load)
        if master.is_upset_outside:
            trusted &= master.zone.interior()
        elif trusted.all() and not master.slack_terminals().any():
            best.offer(guide)
            return
        else:
            # Keeping all that is whole takes next to no time, and among ties it is often enough.
            best.offer(rerouted(self._instance, guide, trusted, trusted, 1, self._control)[0])
            if best.prunes(master.objective):
                return
        attempts = self._parameters.reroute_attempts
        copies, made = rerouted(
            self._instance, guide, trusted, self._halves, attempts, self._control
        )
        self._budget.charge(made * (self._instance.edge_count + SOLVE_WORK))
        best.offer(copies)

    def split(self) -> list[Range]:
        """The two ranges of the fractional edge that has most at stake, if there is one."""
        load, edges = self._load(), self.fractional_edges()
        if not len(edges):
            return []
        share = load[edges] % 1
        edge = int(edges[(np.minimum(share, 1 - share) * self._instance.cost[edges]).argmax()])
        below = math.floor(load[edge])
        return [Range(edge, 0, below), Range(edge, below + 1, math.inf)]

    def fractional_edges(self) -> Ints:
        """Those of the master's optimum, but for the ones that frozen limits leave in doubt."""
        fractional = is_fractional(self._load())
        if self.master.is_upset_outside:
            fractional &= self.master.zone.interior()
        return fractional.nonzero()[0]

    def _add(self, pieces: Columns) -> Columns:
        if self._instance.node_disjoint:
            pieces = pieces.centred(self._instance.crossroads)
        return self.master.add_pieces(pieces)

    def _load(self) -> Floats:
        """Copies per edge in the master's optimum, with free edges rounded up."""
        load = self.master.load()
        return np.where(self._instance.cost > 0, load, np.ceil(load - TOLERANCE))

    def _marked(self, ends: Ints) -> Bools:
        return np.bincount(ends[ends != NONE], minlength=len(self._instance.terminals)) > 0
