"""Odd-set cuts in a form that holds for every piece, known or not.

A cut is a set of terminals and a set of limits, its *teeth*. Each piece counts the
terminals of the set that it ends at, less the teeth that it uses. Over a whole network
these counts add up to at least the terminals' requirements less the teeth's capacities,
and as pieces come in whole numbers, the same holds after halving and rounding up.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import matches, totals
from ..instance import Bools, Floats, Instance, Ints
from ..relaxation.pieces import NO_LIMITS, Limits, Pieces
from ..relaxation.prices import Prices
from ..solver.model import Entries


class OddSets(NamedTuple):
    """``terminal[i]`` is in the cut ``terminal_cut[i]``, and tooth i in ``tooth_cut[i]``."""

    size: int
    terminal: Ints
    terminal_cut: Ints
    teeth: Limits
    tooth_cut: Ints

    def joined(self, other: OddSets) -> OddSets:
        return OddSets(
            self.size + other.size,
            np.concatenate([self.terminal, other.terminal]),
            np.concatenate([self.terminal_cut, other.terminal_cut + self.size]),
            self.teeth.joined(other.teeth),
            np.concatenate([self.tooth_cut, other.tooth_cut + self.size]),
        )

    def only(self, chosen: Bools) -> OddSets:
        number = chosen.cumsum() - 1
        terminals, teeth = chosen[self.terminal_cut], chosen[self.tooth_cut]
        return OddSets(
            int(chosen.sum()),
            self.terminal[terminals],
            number[self.terminal_cut[terminals]],
            self.teeth.only(teeth),
            number[self.tooth_cut[teeth]],
        )

    def right_sides(self, instance: Instance) -> Floats:
        requirement = instance.requirement[self.terminal].astype(np.float64)
        needed = totals(self.terminal_cut, requirement, self.size)
        allowed = totals(self.tooth_cut, self.teeth.capacity(instance), self.size)
        return np.ceil((needed - allowed) / 2)

    def entries(
        self, pieces: Pieces, instance: Instance, slacks_from: int | None = None
    ) -> Entries:
        """The coefficient of each piece, the column, in each cut, the row.

        With ``slacks_from``, the terminals' slacks are put in as columns at that place.
        """
        terminal, ending, _ = pieces.cover()
        end, member = matches(terminal, self.terminal, len(instance.terminals))
        tooth, using, _ = self.teeth.entries(pieces, instance)
        cut = np.concatenate([self.terminal_cut[member], self.tooth_cut[tooth]])
        piece = np.concatenate([ending[end], using])
        keys, key = np.unique(cut * len(pieces) + piece, return_inverse=True)
        value = np.ceil(totals(key, np.repeat([1.0, -1.0], [len(end), len(tooth)]), len(keys)) / 2)
        cut, piece = np.divmod(keys[value != 0], len(pieces))
        if slacks_from is None:
            return Entries(cut, piece, value[value != 0])
        column = piece + len(instance.terminals) * (piece >= slacks_from)
        slacks = Entries.of(self.terminal_cut, slacks_from + self.terminal)
        return Entries.join(Entries(cut, column, value[value != 0]), slacks)


NO_ODD_SETS = OddSets(0, NO_LIMITS.place, NO_LIMITS.place, NO_LIMITS, NO_LIMITS.place)


class CutPrices(NamedTuple):
    """Duals of the terminals and limits, and the ``worth`` of each cut in ``sets``."""

    prices: Prices
    sets: OddSets
    worth: Floats

    @staticmethod
    def without_cuts(prices: Prices) -> CutPrices:
        return CutPrices(prices, NO_ODD_SETS, np.zeros(0))

    def value(self, instance: Instance) -> float:
        from_cuts = (self.worth * self.sets.right_sides(instance)).sum()
        return self.prices.value(instance) + float(from_cuts)
