"""What a round of the search is made of: match, solve, price, cut, find a network, split."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import NONE, TOLERANCE, Bools, Floats, Ints, is_fractional
from ..base.control import Control, logger
from ..bounds.incumbent import Incumbent
from ..instance import components
from ..relaxation.primal_dual.solve import Optimum
from ..relaxation.splitting import Walks
from ..solver.local import OVERHEAD
from .master import Master, Range, Start
from .matching.paths import PathMatcher
from .parameters import Parameters
from .pieces.duals import Duals
from .pricing.pricer import Footprints, Pricer
from .reroute import rerouted
from .separation import violated_cuts

LEAST_TRUST = 1e-3  # Well above the solvers' tolerance.
# A round passes over the whole network and all pieces a few times. This many of their edges
# and steps take one unit of work.
ITEMS_PER_WORK = 10


class Priced(NamedTuple):
    """The master's optimum. It ``is_final`` if no piece, limit or trust is missing."""

    is_final: bool
    objective: float
    bound: float
    duals: Duals
    gaining: Bools  # The terminals that have a new piece.


class Rounds:
    """The master program, and all that feeds it. ``count`` is the number of solves so far."""

    def __init__(
        self, optimum: Optimum, flow: Walks, best: Incumbent, tuning: Parameters, control: Control
    ) -> None:
        """``flow`` is a multiflow of the cost of ``optimum``."""
        instance = self._instance = best.prepared.instance
        self._best, self._tuning, self._control = best, tuning, control
        pieces = flow.pieces(instance)
        load = pieces.load(flow.amount, instance.edge_count)
        start = Start(pieces, flow.amount, load, optimum.duals, optimum.owner)
        self.master = Master(best, start, self._first_trust(start), tuning, control)
        moats = Footprints.of_moats(optimum, best.scale)
        self._pricer = Pricer(instance, start.duals, moats, best.dust, tuning, control)
        self._matcher = PathMatcher(best, start.duals.terminal, self.master.amount, control)
        self._halves = is_fractional(load)
        self.count = self._rerouting_work = 0
        is_crowded = load[instance.joins_sites].sum() >= tuning.crowded * flow.amount.sum()
        # The round and the work at which the next matching is due.
        self._due = (0 if is_crowded else tuning.matching_delay), 0
        self.cut(Priced(True, best.bound, best.bound, start.duals, self._marked(pieces.ends[:0])))

    def _first_trust(self, start: Start) -> float:
        one, other, _ = start.pieces.ends[is_fractional(start.amount)].T
        cycles = len(np.unique(components(one, other, len(self._instance.terminals))[one]))
        loss = (self._best.cost - self._best.bound) / max(cycles, 1)
        return max(self._tuning.trust * loss, LEAST_TRUST)

    @property
    def work(self) -> int:
        """A count that grows like the time taken, and is the same on every run."""
        items = self._instance.edge_count + len(self.master.pieces.edge) + len(self.master.pieces)
        own = self.count * items // ITEMS_PER_WORK + self._rerouting_work
        return own + self._pricer.work + self.master.work + self._matcher.work

    def match(self, most_work: float) -> None:
        """When it is due, let a matching of the paths at hand give a network, cuts and duals."""
        if self.count < self._due[0] or self.work < self._due[1]:
            return
        instance, master, before = self._instance, self.master, self.work
        pieces, amount, duals = self._matcher.match(
            master.pieces, master.amount, most_work - before
        )
        self._best.offer(np.minimum(pieces.load(amount, instance.edge_count), instance.capacity))
        if not self._best.is_optimal:
            master.propose(pieces, amount, duals)
        self._due = self.count + self._tuning.matching_interval, 2 * self.work - before

    def solve(self, ranges: list[Range], most_work: float) -> int:
        """Move the master towards its optimum within ``ranges``. Returns the rows still unmet."""
        self._control.report(None, *self._best.progress())
        self.count += 1
        self.master.restrict(ranges)
        return self.master.solve(most_work - self.work)

    def price(self, unmet: int) -> Priced:
        """Bound the branch by the master's duals, and add the pieces that they favour."""
        instance, master, best = self._instance, self.master, self._best
        duals, (cost, range_value), objective = (
            master.duals(),
            master.range_duals(),
            master.objective,
        )
        pieces, lowest = self._pricer.price(duals, cost)
        bound = duals.value(instance) + range_value + lowest * float(instance.requirement.sum())
        new = master.add_pieces(
            pieces.centred(instance.crossroads) if instance.node_disjoint else pieces
        )
        gaining = self._marked(new.ends)
        # An objective that is high enough for a proof needs no more trust.
        raised = 0 if best.settles(objective) else master.widen_trust(gaining)
        news = self.count, objective * best.scale.unit, unmet, len(new)
        message = "round %d: objective %.10g, %d unmet rows, %d new pieces"
        logger.debug(message, *news, extra={"round": self.count})
        is_final = not (unmet or len(new) or raised or lowest == -math.inf)
        return Priced(is_final, objective, bound, duals, gaining)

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
            cuts = violated_cuts(master, eligible, priced.duals, self._tuning)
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
            if best.settles(master.objective):
                return
        attempts = self._tuning.reroute_attempts
        copies, made = rerouted(
            self._instance, guide, trusted, self._halves, attempts, self._control
        )
        self._rerouting_work += made * (self._instance.edge_count + OVERHEAD)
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

    def _load(self) -> Floats:
        """Copies per edge in the master's optimum, with free edges rounded up."""
        load = self.master.load()
        return np.where(self._instance.cost > 0, load, np.ceil(load - TOLERANCE))

    def _marked(self, ends: Ints) -> Bools:
        return np.bincount(ends[ends != NONE], minlength=len(self._instance.terminals)) > 0
