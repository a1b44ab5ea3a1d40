"""Odd-set cuts in a form that holds for every piece, known or not.

A cut is a set of terminals and a set of limits, its *teeth*. Each piece counts the
terminals of the set that it ends at, less the teeth that it uses. Over a whole network
these counts add up to at least the terminals' requirements less the teeth's capacities,
and as pieces come in whole numbers, the same holds after halving and rounding up. This is
a Chvátal-Gomory cut with multipliers 0 and 1/2.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints, matches, scrambled, totals
from ..instance import Instance
from ..solver.model import Entries
from .capacity_rows import NO_CAPACITY_ROWS, CapacityRows
from .paths_and_stars import Columns


class OddSets(NamedTuple):
    """``terminal[i]`` is in the cut ``terminal_cut[i]``, and tooth i in ``tooth_cut[i]``."""

    size: int
    terminal: Ints
    terminal_cut: Ints
    teeth: CapacityRows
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

    def fingerprints(self, instance: Instance) -> Ints:
        """Equal for equal cuts, and almost never otherwise."""
        marks = np.zeros(self.size, np.int64)
        np.add.at(marks, self.terminal_cut, scrambled(-2 - self.terminal))
        np.add.at(marks, self.tooth_cut, scrambled(self.teeth.keys(instance)))
        return marks

    def holding(self, terminals: Bools) -> Bools:
        """Mark the cuts that have one of the marked terminals."""
        return np.bincount(self.terminal_cut, terminals[self.terminal], self.size) > 0

    def totals(self, instance: Instance) -> Floats:
        """The least sum of the counts in a network."""
        requirement = instance.requirement[self.terminal].astype(np.float64)
        needed = totals(self.terminal_cut, requirement, self.size)
        return needed - totals(self.tooth_cut, self.teeth.capacity(instance), self.size)

    def right_sides(self, instance: Instance) -> Floats:
        return np.ceil(self.totals(instance) / 2)

    def entries(self, pieces: Columns, instance: Instance) -> Entries:
        """The coefficient of each piece, the column, in each cut, the row."""
        terminal, ending, _ = pieces.cover()
        end, member = matches(terminal, self.terminal, len(instance.terminals))
        tooth, using, _ = self.teeth.entries(pieces, instance)
        cut = np.concatenate([self.terminal_cut[member], self.tooth_cut[tooth]])
        piece = np.concatenate([ending[end], using])
        keys, key = np.unique(cut * len(pieces) + piece, return_inverse=True)
        value = np.ceil(totals(key, np.repeat([1.0, -1.0], [len(end), len(tooth)]), len(keys)) / 2)
        cut, piece = np.divmod(keys[value != 0], max(len(pieces), 1))
        return Entries(cut, piece, value[value != 0])


NO_ODD_SETS = OddSets(
    0, NO_CAPACITY_ROWS.place, NO_CAPACITY_ROWS.place, NO_CAPACITY_ROWS, NO_CAPACITY_ROWS.place
)
