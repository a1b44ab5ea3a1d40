"""Solve the relaxation as a multiflow, generating its paths as they are needed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import totals
from ..control import Control, OutOfTime, logger
from ..flows.decompose import decompose
from ..flows.single import Flows
from ..instance import Floats, Instance
from .pieces import Pieces
from .prices import Prices
from .pricing import EPSILON, improving_paths
from .program import PieceProgram


@dataclass(frozen=True)
class PathOptimum:
    """An optimal multiflow over ``pieces``, and duals that prove ``bound``."""

    pieces: Pieces
    amount: Floats
    prices: Prices
    bound: float


def solve_path_lp(instance: Instance, own: Flows, control: Control) -> PathOptimum:
    """Start from each terminal's ``own`` flow, which must meet its requirement."""
    seeds = Pieces.of_paths(decompose(own, instance.terminals, instance.node_count), instance)
    # Whatever else is bought, a terminal can gain a path along the edges of its own flow.
    # A slack that costs more than all of them together is therefore never in an optimum.
    enough = totals(own.sender, instance.cost[own.edge], len(instance.terminals))
    program = PieceProgram(instance, seeds, enough * 1.01 + 1000 * EPSILON, control)
    rounds = 0
    while True:
        rounds += 1
        _, amount, prices = program.solve()
        broken = program.enforce_limits(amount)
        paths, lowest = improving_paths(instance, prices)
        added = program.add_pieces(paths)
        logger.debug("round %d: %d new paths, %d new limits", rounds, added, broken)
        if not added and not broken:
            # Some optimum has no more units of flow than there are requirements.
            bound = prices.value(instance) + lowest * float(instance.requirement.sum())
            return PathOptimum(program.pieces, amount, prices, bound)
