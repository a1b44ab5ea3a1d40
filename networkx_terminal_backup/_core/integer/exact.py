"""Find a network cheaper than a given one, or prove that there is none."""

from __future__ import annotations

import sys

import numpy as np

from ..control import Control, TooLarge, logger
from ..instance import Floats, Instance
from ..relaxation.path_lp import PathOptimum
from ..relaxation.pieces import Pieces
from ..relaxation.pricing import EPSILON
from ..solver.model import Model
from .balls import Extent, grow_balls
from .candidates import meetings, trace
from .corridors import find_corridors
from .cover import cover_model
from .legs import legs_model
from .search import thorough_search, with_slacks

MOST_LABELS = 5_000_000
MOST_COLUMNS = 500_000


def search_below(
    instance: Instance, optimum: PathOptimum, cutoff: float, control: Control
) -> tuple[Floats | None, float]:
    """Search all networks that cost at most ``cutoff``. May raise `TooLarge`.

    Returns the best copies found, which may fall short where a slack stood in, and a
    bound on those networks, which is infinite if there are none.
    """
    slack = cutoff - optimum.bound + 10 * EPSILON
    uncapacitated = (instance.capacity >= instance.requirement.max()).all()
    if uncapacitated and not instance.node_disjoint:
        model, pieces = _stars_model(instance, optimum, slack, control)
    else:
        corridors = find_corridors(instance, optimum.prices, slack, MOST_LABELS)
        control.check_time()
        model, pieces = legs_model(instance, corridors)
    logger.debug("exact model: %d columns, %d rows", len(model.cost), len(model.low))
    if len(model.cost) > MOST_COLUMNS:
        raise TooLarge.of(MOST_COLUMNS, "variables")
    model = with_slacks(model, instance, optimum.enough + optimum.enough.max())
    x, bound, _ = thorough_search(model, cutoff, control)
    if x is None:
        return None, bound
    return np.minimum(pieces.load(x[: len(pieces)], instance.edge_count), instance.capacity), bound


def _stars_model(
    instance: Instance, optimum: PathOptimum, slack: float, control: Control
) -> tuple[Model, Pieces]:
    """Without limits, only the cheapest piece of each pair and triple is of use."""
    prices = optimum.prices
    # A leg that is longer than the way to the nearest terminal is better replaced by it.
    reach = np.minimum(slack, optimum.enough - prices.reward + 10 * EPSILON)
    extent = Extent(reach, most=float(MOST_LABELS))
    balls = grow_balls(instance, prices, prices.tolls(instance), extent)
    control.check_time()
    labels, _ = meetings(instance, balls, slack, sys.maxsize // 2, float(MOST_COLUMNS))
    pieces = trace(instance, balls, labels)
    return cover_model(instance, pieces), pieces
