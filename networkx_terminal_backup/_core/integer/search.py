"""Solve an integer program: odd-set cuts first, and branching on what they leave."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import is_fractional
from ..control import Control, OutOfTime, logger
from ..instance import TOLERANCE, Floats, Instance
from ..solver.branching import branch
from ..solver.linear import LinearProgram
from ..solver.model import Entries, Model, Search, Solution
from .separation import odd_set_cuts

QUICK_ROUNDS = 6
QUICK_NODES = 20
THOROUGH_ROUNDS = 100
# Cutting stops when this many rounds together close less than a tenth of the gap.
PATIENCE = 5


def with_slacks(model: Model, instance: Instance, price: Floats) -> Model:
    """Let each terminal, one of the first rows, pay for a missing path instead.

    The model then always has an integer solution, whatever is cut or fixed.
    """
    each = np.arange(len(price))
    return model.with_columns(price, instance.requirement.astype(float), Entries.of(each, each))


def quick_search(model: Model, control: Control) -> Floats | None:
    """A good integer solution, with an effort that depends on the model alone."""
    program = LinearProgram(model, control)
    solution = program.solve()
    for _ in range(QUICK_ROUNDS):
        if not _add_cuts(program, solution):
            break
        solution = program.solve()
    return _settle(program.model, solution.x, control)


def thorough_search(model: Model, cutoff: float, control: Control) -> Search:
    """The cheapest integer solution that costs at most ``cutoff``, if there is one."""
    program = LinearProgram(model, control)
    bounds = [-math.inf]
    try:
        while True:
            solution = program.solve()
            bound, reduced = _dual_bound(program.model, solution.duals)
            bounds.append(bound)
            logger.debug("cuts: %d rows, %g below the cutoff", len(solution.duals), cutoff - bound)
            if bound > cutoff:
                return Search(None, math.inf, finished=True)
            if not is_fractional(solution.x).any():
                x = solution.x.round()
                return Search(x, float((model.cost * x).sum()), finished=True)
            gained = bound - bounds[max(len(bounds) - 1 - PATIENCE, 0)]
            stalled = gained < (cutoff - bound) / 10 or len(bounds) > THOROUGH_ROUNDS
            if stalled or not _add_cuts(program, solution):
                break
        # Moving a column by 1 from its bound costs at least its reduced cost.
        free = (np.abs(reduced) <= cutoff - bound + TOLERANCE) | is_fractional(solution.x)
        x = np.where(free | (reduced > 0), 0.0, model.upper)
        held = float((model.cost * x).sum())
        logger.debug("branching on %d of %d columns", free.sum(), len(free))
        rest = branch(program.model.restricted(free, x), cutoff - held, None, control)
    except OutOfTime:
        return Search(None, max(bounds), finished=False)
    if rest.x is None:
        return Search(None, max(bound, rest.bound + held), rest.finished)
    x[free] = rest.x
    bound = float((model.cost * x).sum()) if rest.finished else max(bound, rest.bound + held)
    return Search(x, bound, rest.finished)


def _add_cuts(program: LinearProgram, solution: Solution) -> bool:
    if not is_fractional(solution.x).any():
        return False
    low, entries = odd_set_cuts(program.model, solution)
    program.add_rows(low, np.full(len(low), np.inf), entries)
    return len(low) > 0


def _dual_bound(model: Model, duals: Floats) -> tuple[float, Floats]:
    """The bound that these duals prove, optimal or not, and the reduced costs."""
    side = np.where(duals > 0, model.low, model.high)
    duals, side = (np.where(np.isfinite(side), part, 0.0) for part in (duals, side))
    reduced = model.reduced_costs(duals)
    return float((duals * side).sum() + (np.minimum(reduced, 0.0) * model.upper).sum()), reduced


def _settle(model: Model, x: Floats, control: Control) -> Floats | None:
    """Branch on the fractional columns and those that share a row with one."""
    fractional = is_fractional(x)
    x = x.round()
    if not fractional.any():
        return x
    row, column, _ = model.entries
    near = np.zeros(len(model.low), bool)
    near[row[fractional[column]]] = True
    free = np.zeros(len(x), bool)
    free[column[near[row]]] = True
    rest = branch(model.restricted(free, x), math.inf, QUICK_NODES, control)
    if rest.x is None:
        return None
    x[free] = rest.x
    return x
