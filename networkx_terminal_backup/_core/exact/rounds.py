"""One round of column generation and of cutting on the master program."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import NONE, TOLERANCE, Bools, Floats, Ints, is_fractional
from ..base.control import Control
from ..bounds.incumbent import Incumbent
from ..instance import components
from ..solver.local import OVERHEAD
from .master import Master, Start
from .pieces.duals import Duals
from .pricing.pricer import Footprints, Pricer
from .reroute import rerouted
from .separation import violated_cuts

# A trust region: a dual may rise by this many times what rounding loses at a
# typical odd cycle, and by TRUST_GROWTH times more whenever that was too little. Less keeps
# the searches local, and more saves rounds.
TRUST = 3.0
TRUST_GROWTH = 4.0
LEAST_TRUST = 1e-3  # Well above the solvers' tolerance.
# A round passes over the whole network and all pieces a few times. This many of their edges
# and steps take as long as one leg, or one row or column in a solve.
ITEMS_PER_WORK = 10


class Round(NamedTuple):
    """If ``changes`` is 0, the master's optimum is that of all pieces and limits."""

    changes: int
    bound: float
    duals: Duals
    gaining: Bools  # The terminals that have a new piece.


class Rounds:
    """The master program and its pricer. ``count`` is the number of rounds so far."""

    def __init__(self, start: Start, moats: Footprints, best: Incumbent, control: Control) -> None:
        self._instance, self._best, self._control = best.prepared.instance, best, control
        self._terminal_count = len(self._instance.terminals)
        halves = start.pieces.ends[is_fractional(start.amount)]
        cycles = np.count_nonzero(np.bincount(self._components(halves)))
        # A terminal's own flow always holds an augmenting path for it. So a stand-in that costs
        # more than that flow is in no optimum, short of one that branching has forced.
        self._most_trust = 2 * best.scale.dearest
        trust = max(TRUST * (best.cost - best.bound) / max(int(cycles), 1), LEAST_TRUST)
        self.master = Master(self._instance, start, min(trust, self._most_trust), control)
        self._pricer = Pricer(self._instance, start.duals, moats, best.dust, control)
        self.count = self._other_work = 0
        self._halves = is_fractional(start.load)
        self.cut(Round(0, -math.inf, start.duals, np.zeros(self._terminal_count, bool)))

    @property
    def work(self) -> int:
        """A count that grows like the time taken, and is the same on every run."""
        items = self._instance.edge_count + len(self.master.pieces.edge) + len(self.master.pieces)
        passes = self.count * items // ITEMS_PER_WORK
        return self._pricer.work + self.master.work + passes + self._other_work

    def price(self, most_work: float) -> Round:
        """Solve, and add the limits and pieces that are missing."""
        instance, master = self._instance, self.master
        self._control.report(None, *self._best.progress())
        self.count += 1
        unmet = master.solve(most_work - self.work)
        duals, (cost, range_value) = (
            master.duals(self._best.scale),
            master.range_duals(self._best.scale),
        )
        pieces, lowest = self._pricer.price(duals, cost)
        bound = duals.value(instance) + range_value + lowest * float(instance.requirement.sum())
        new = master.add_pieces(
            pieces.centred(instance.crossroads) if instance.node_disjoint else pieces
        )
        gaining = self._marked(new.ends)

        # An objective that is high enough for a proof needs no more trust.
        is_enough = self._best.settles(master.objective)
        raised = 0 if is_enough else master.widen_trust(gaining, TRUST_GROWTH, self._most_trust)
        changes = unmet + len(new) + raised + (lowest == -math.inf)
        return Round(changes, bound, duals, gaining)

    def cut(self, last: Round) -> int:
        """Add violated cuts, but not where new pieces are about to change the optimum anyway."""
        master, amount = self.master, self.master.amount
        fractional = self._marked(master.pieces.ends[is_fractional(amount)])
        if not fractional.any():
            return 0
        near = self._marked(master.pieces.ends[master.pieces.ending_at(fractional) & (amount > 0)])
        waiting = last.gaining | (master.slack_terminals() & (last.changes > 0))
        # An odd set can reach far along whole pieces. That search waits until nothing else helps.
        for eligible in [near] if last.changes else [near, np.ones_like(near)]:
            used = (master.pieces.ending_at(eligible) & (amount > 0)).nonzero()[0]
            cuts = violated_cuts(
                self._instance,
                master.pieces[used],
                amount[used],
                eligible,
                last.duals,
                master.zone.is_frozen,
            )
            busy = np.bincount(cuts.terminal_cut, waiting[cuts.terminal], cuts.size) > 0
            if added := master.add_cuts(cuts.only(~busy)):
                return added
        return 0

    def load(self) -> Floats:
        """Copies per edge in the master's optimum, with free edges rounded up."""
        load = self.master.load()
        return np.where(self._instance.cost > 0, load, np.ceil(load - TOLERANCE))

    def fractional_edges(self) -> Ints:
        """Those of the master's optimum, but for the ones that frozen limits leave in doubt."""
        fractional = is_fractional(self.load())
        if self.master.is_upset_outside:
            fractional &= self.master.zone.interior()
        return fractional.nonzero()[0]

    def offer(self) -> None:
        """Make a network of the master's optimum, and offer that."""
        instance, master, best, load = self._instance, self.master, self._best, self.load()
        guide, trusted = load.round(), ~is_fractional(load)
        if master.is_upset_outside:
            trusted &= master.zone.interior()
        elif trusted.all() and not master.slack_terminals().any():
            best.offer(guide)
            return
        else:
            # Keeping all that is whole takes next to no time, and among ties it is often enough.
            best.offer(rerouted(instance, guide, trusted, trusted, self._control)[0])
            if best.settles(master.objective):
                return
        copies, solves = rerouted(instance, guide, trusted, self._halves, self._control)
        self._other_work += solves * (instance.edge_count + OVERHEAD)
        best.offer(copies)

    def _marked(self, ends: Ints) -> Bools:
        return np.bincount(ends[ends != NONE], minlength=self._terminal_count) > 0

    def _components(self, ends: Ints) -> Ints:
        """A number for each piece, the same for those that common terminals connect."""
        ends = np.where(ends == NONE, ends[:, :1], ends)
        return components(ends[:, 0].repeat(2), ends[:, 1:].ravel(), self._terminal_count)[
            ends[:, 0]
        ]
