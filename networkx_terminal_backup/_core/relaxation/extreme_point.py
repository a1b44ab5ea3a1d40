"""Move from a minimal optimum to a minimal extreme point (Fukunaga 2016, Sections 3 and 4).

With tied costs the optimum need not be extreme. The points that keep its territories tight
are a face of the polytope, all of it minimal, and flow conservation describes that face
without any cuts. The relaxation restricted to it is a linear program of the size of the
support, and the solver's vertex of that program is what gets rounded.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import TOLERANCE, Floats
from ..base.control import AlgorithmError, Control, logger
from ..instance import Instance, Reduction, reduce
from ..solver.linear import LinearProgram
from ..solver.model import Entries, Model
from .territories import Territories, find_territories


@dataclass(frozen=True)
class ExtremePoint:
    """The point is stored as the capacities of ``support``, in exact multiples of 1/2.

    ``moved`` tells whether it differs from the point that was given.
    """

    support: Reduction
    territories: Territories
    moved: bool

    @property
    def values(self) -> Floats:
        return self.support.original.capacity


def extreme_point(instance: Instance, minimal: Floats, control: Control) -> ExtremePoint:
    """Return a minimal extreme point that costs no more than a ``minimal`` feasible point.

    This takes `find_territories`, and one linear program with O(support) entries.
    """
    support = reduce(instance.with_capacity(minimal))
    territories = find_territories(support.instance)
    vertex = _vertex(support.instance, support.smallest(instance.capacity), territories, control)
    halves = (2 * vertex).round()
    if np.abs(2 * vertex - halves).max(initial=0.0) > 100 * TOLERANCE:
        raise AlgorithmError("The solver's vertex is not half-integral.")
    moved = not np.array_equal(halves / 2, support.instance.capacity)
    logger.debug("the point had to move: %s", moved, extra={"moved": moved})
    if moved:
        support = reduce(instance.with_capacity(support.expand(halves / 2)))
        territories = find_territories(support.instance)
    if territories.loose.any() or (territories.flows.value < instance.requirement).any():
        raise AlgorithmError("The solver's vertex is not minimal and feasible.")
    return ExtremePoint(support, territories, moved)


def _vertex(support: Instance, upper: Floats, found: Territories, control: Control) -> Floats:
    """Return a cheapest vertex of the face on which edges at their capacity stay there."""
    is_free = support.capacity < upper
    if not is_free.any():
        return upper
    face = _face(support, upper, found)
    is_free = np.concatenate([is_free, np.ones(len(face.cost) - len(upper), bool)])
    x = np.where(is_free, 0.0, face.upper)
    x[is_free] = LinearProgram(face.restricted(is_free, x), control, presolve=True).solve().x
    return x[: len(upper)]


def _face(support: Instance, upper: Floats, found: Territories) -> Model:
    """Build the linear program that keeps every territory tight and feasible.

    Its variables are the edges of the support, and then the degree of each centre.
    """
    n = support.node_count
    count = len(support.terminals)
    _, sender, tail, head, edge, _ = found.flows
    is_terminal = support.terminal_index >= 0
    unowned = found.owner < 0
    to_centre = unowned[head] & ~is_terminal[head]
    centres, centre = np.unique(head[to_centre], return_inverse=True)
    degree = support.edge_count + np.arange(len(centres))

    # Flow is conserved within a territory. A terminal without one only receives.
    low = np.zeros(n)
    low[support.terminals] = support.requirement
    lows = [low]
    highs = [np.where(unowned & is_terminal, np.inf, low)]
    inner = found.owner[head] == sender
    parts = [
        Entries.of(tail, edge),
        Entries.of(head[inner], edge[inner], -1.0),
        Entries.of(head[unowned[head]], edge[unowned[head]]),
        Entries.of(centres, degree, -1.0),
    ]

    # What one terminal brings to a centre must be able to leave along the others' edges.
    visits, visit = np.unique(centre * count + sender[to_centre], return_inverse=True)
    parts.append(Entries.of(n + np.arange(len(visits)), degree[visits // count]))
    parts.append(Entries.of(n + visit, edge[to_centre], -2.0))
    lows.append(np.zeros(len(visits)))
    highs.append(np.full(len(visits), np.inf))

    # At most one unit passes a node, and each terminal brings at most one to a centre.
    if support.node_disjoint:
        first = n + len(visits)
        through = ~is_terminal[tail]
        parts.append(Entries.of(first + tail[through], edge[through]))
        parts.append(Entries.of(first + n + visit, edge[to_centre]))
        lows.append(np.full(n + len(visits), -np.inf))
        highs.append(np.ones(n + len(visits)))
    return Model(
        np.concatenate([support.cost, np.zeros(len(centres))]),
        np.concatenate([upper, np.full(len(centres), np.inf)]),
        np.concatenate(lows),
        np.concatenate(highs),
        Entries.join(*parts),
    )
