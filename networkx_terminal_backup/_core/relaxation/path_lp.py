"""Solve the relaxation as a multiflow, generating its paths as they are needed."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass

import numpy as np

from ..arrays import totals
from ..control import Control, OutOfTime, logger
from ..flows.decompose import decompose
from ..flows.single import Flows
from ..instance import Floats, Instance
from .pieces import Pieces, surely_full
from .prices import Prices
from .pricing import EPSILON, Pricer
from .program import PieceProgram

# How long after the deadline the search for feasible duals may go on.
SALVAGE_SECONDS = 0.5


@dataclass(frozen=True)
class PathOptimum:
    """An optimal multiflow over ``pieces`` with its ``load``, and duals that prove ``bound``.

    Whatever else is bought, a terminal can gain a path for no more than ``enough``.
    """

    pieces: Pieces
    amount: Floats
    load: Floats
    prices: Prices
    bound: float
    enough: Floats

    @property
    def too_dear(self) -> Floats:
        """Slack prices at which repairing is strictly cheaper, so no optimum has a slack."""
        return self.enough + float(self.enough.max())


class CutShort(OutOfTime):
    """The deadline came first. ``load`` may be infeasible, but ``bound`` is valid."""

    def __init__(self, load: Floats, bound: float) -> None:
        super().__init__()
        self.load, self.bound = load, bound


def solve_path_lp(instance: Instance, own: Flows, control: Control) -> PathOptimum:
    """Start from each terminal's ``own`` flow, which must meet its requirement."""
    # A terminal's own flow always holds an augmenting path for it, so a slack that costs
    # more than all the edges of that flow is in no optimum.
    enough = totals(own.sender, instance.cost[own.edge], len(instance.terminals))
    pricer, last = Pricer(instance), None
    try:
        control.report("relaxation")
        control.check_time()
        seeds = Pieces.of_paths(decompose(own, instance.terminals, instance.node_count), instance)
        program = PieceProgram(instance, seeds, enough * 1.01 + 1000 * EPSILON, control)
        program.add_limits(surely_full(instance))
        while True:
            amount, prices = program.solve()
            broken = program.enforce_limits(amount)
            paths, lowest = pricer.improving_paths(prices)
            last = amount, prices
            added = program.add_pieces(paths)
            logger.debug("%d new paths, %d new limits", added, broken)
            if not added and not broken:
                break
            control.report("relaxation")
    except OutOfTime:
        if last is None:
            raise CutShort(np.zeros(instance.edge_count), 0.0) from None
        shrunk = _shrunk(instance, pricer, last[1], time.perf_counter() + SALVAGE_SECONDS)
        load = program.pieces.load(last[0], instance.edge_count)
        raise CutShort(load, _bound(instance, *shrunk)) from None
    if len(paths):  # They are in the program already: the solver's duals are a little off.
        prices, lowest = _shrunk(instance, pricer, prices, math.inf)
    load = program.pieces.load(amount, instance.edge_count)
    bound = _bound(instance, prices, lowest)
    return PathOptimum(program.pieces, amount, load, prices, bound, enough)


def _bound(instance: Instance, prices: Prices, lowest: float) -> float:
    # Some optimum has no more units of flow than the requirements add up to.
    return prices.value(instance) + lowest * float(instance.requirement.sum())


def _shrunk(
    instance: Instance, pricer: Pricer, prices: Prices, until: float
) -> tuple[Prices, float]:
    """Lower the rewards until no path improves. The restricted program's value is no bound."""
    while time.perf_counter() < until:
        paths, lowest = pricer.improving_paths(prices)
        if not len(paths):
            return prices, lowest
        ends = paths.ends[:, :2]
        reward = prices.reward[ends]
        kept = 1 + prices.reduced_costs(paths, instance) / reward.sum(axis=1)
        shrunk = prices.reward.copy()
        np.minimum.at(shrunk, ends, reward * np.maximum(kept, 0.0)[:, None])
        prices = prices._replace(reward=shrunk)
    return prices, -math.inf
