"""Close the gap between the best network and the bound.

Cuts nearly always close it on their own. What they leave is searched in a model of
everything that a cheaper network could use.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator

import numpy as np

from ..control import Control, TooLarge, logger
from ..instance import Floats, Instance
from ..relaxation.path_lp import PathOptimum
from ..relaxation.pieces import Pieces
from ..relaxation.pricing import EPSILON
from ..solver.model import Model
from .balls import MOST_LABELS, Extent, grow_balls
from .candidates import meetings, trace
from .corridors import find_corridors
from .cover import cover_model
from .cutting import CutProgram
from .improve import settled_network
from .legs import legs_model
from .search import thorough_search, with_slacks

MOST_COLUMNS = 500_000
ROUNDS_PER_PHASE = 25
PHASES = 12

Finding = tuple[Floats | None, float]


def findings(
    program: CutProgram, cutoff: Callable[[], float], control: Control
) -> Iterator[Finding]:
    """Ever better copies and bounds, until the caller is content. May raise `TooLarge`.

    Copies may fall short where a slack stood in. A bound holds for the networks that
    cost at most ``cutoff()``, and is infinite if there are none.
    """
    instance, optimum = program.instance, program.optimum
    bound = optimum.bound
    program.stage = "exact search"
    for _ in range(PHASES):
        for _ in range(ROUNDS_PER_PHASE):
            if not program.step():
                break
        before, bound = bound, program.converge()
        yield None, bound
        yield settled_network(program, control), bound
        if bound - before < (cutoff() - bound) / 10 or not program.step():
            break
    uncapacitated = (instance.capacity >= instance.requirement.max()).all()
    if uncapacitated and not instance.node_disjoint:
        yield search_stars(program, cutoff(), control)
    else:
        yield search_legs(instance, optimum, cutoff(), control)


def search_stars(program: CutProgram, cutoff: float, control: Control) -> Finding:
    """Without limits, only the cheapest piece of each pair and triple is of use."""
    slack = cutoff - program.converge() + 10 * EPSILON
    instance, priced = program.instance, program.priced
    balls = grow_balls(instance, priced, Extent(slack))
    labels, _ = meetings(instance, balls, priced.worth, slack, sys.maxsize // 2, MOST_COLUMNS)
    pieces = trace(instance, balls, labels)
    model = with_slacks(cover_model(instance, pieces), instance, program.optimum.too_dear)
    entries = priced.sets.entries(pieces, instance, slacks_from=len(pieces))
    low = priced.sets.right_sides(instance)
    model = model.with_rows(low, np.full(len(low), math.inf), entries)
    return _search(instance, model, pieces, cutoff, control)


def search_legs(
    instance: Instance, optimum: PathOptimum, cutoff: float, control: Control
) -> Finding:
    slack = cutoff - optimum.bound + 10 * EPSILON
    corridors = find_corridors(instance, optimum.prices, slack, MOST_LABELS)
    control.check_time()
    model, stretches = legs_model(instance, corridors)
    model = with_slacks(model, instance, optimum.too_dear)
    return _search(instance, model, stretches, cutoff, control)


def _search(
    instance: Instance, model: Model, pieces: Pieces, cutoff: float, control: Control
) -> Finding:
    logger.debug("exact model: %d columns, %d rows", len(model.cost), len(model.low))
    if len(model.cost) > MOST_COLUMNS:
        raise TooLarge.of(MOST_COLUMNS, "variables")
    x, bound, _ = thorough_search(model, cutoff, control)
    if x is None:
        return None, bound
    return pieces.copies(x[: len(pieces)], instance), bound
