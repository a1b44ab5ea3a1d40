"""Improve on the rounding, whose whole loss sits at the odd cycles.

A few rounds of cuts make nearly all of the program's optimum whole, and a small integer
program settles the rest. Every limit on the effort is a count, never a time, so the
answer is the same on every run.
"""

from __future__ import annotations

import numpy as np

from ..arrays import is_fractional
from ..control import Control
from ..instance import TOLERANCE, Floats
from .cover import cover_model
from .cutting import CutProgram
from .search import quick_search, with_slacks

ROUNDS = 24
# With this little to gain, the last few cycles are not worth their rounds.
SMALL_GAP = 2e-4
ROUNDS_FOR_SMALL_GAP = 8
# A round covers the whole network, so a large one does not wait for its last stragglers.
QUIET_SHARE = 0.005


def improved_network(program: CutProgram, gap: float, control: Control) -> Floats | None:
    """Copies per edge, which may fall short where a slack stood in.

    ``gap`` is how far the rounding is from the bound, as a share of its cost.
    """
    busiest = 0
    for _ in range(ROUNDS if gap > SMALL_GAP else ROUNDS_FOR_SMALL_GAP):
        added = program.step()
        busiest = max(busiest, added)
        if added <= QUIET_SHARE * busiest:
            break
    return settled_network(program, control)


def settled_network(program: CutProgram, control: Control) -> Floats | None:
    """Keep what is whole in the last optimum, and choose anew round what is not."""
    instance, pieces = program.instance, program.pieces
    amount = np.zeros(len(pieces))
    amount[: len(program.amount)] = program.amount
    doubtful = is_fractional(amount) | program.overloading(amount)
    amount = amount.round()
    if doubtful.any() or program.slack.max() > TOLERANCE:
        # The last entry stands for the missing third end of a path.
        near = np.append(program.slack > TOLERANCE, False)
        near[pieces.ends[doubtful]] = True
        near[-1] = False
        free = near[pieces.ends].sum(axis=1) > 0
        kept = (free | (amount > 0)).nonzero()[0]
        model = with_slacks(cover_model(instance, pieces[kept]), instance, program.optimum.enough)
        near[pieces.ends[free]] = True
        x = np.concatenate([amount[kept], np.zeros(len(instance.terminals))])
        found = quick_search(model.restricted(np.append(free[kept], near[:-1]), x), control)
        if found is None:
            return None
        amount[free] = found[: free.sum()]
    return pieces.copies(amount, instance)
