"""Odd-set cuts, in a form that holds for every column, whether it is known yet or not.

A cut is a set of terminals and a set of capacity rows, its *teeth*. A column's *count* is the
number of those terminals that it ends at, less its uses of the teeth. Over a network the counts add
up to at least the terminals' requirements less the teeth's capacities. Columns come in integral
amounts, so the same holds after halving and rounding up. This is a Chvátal-Gomory cut with the
multipliers 0 and 1/2 (Caprara and Fischetti 1996), and generalises the blossom inequality of
capacitated matching.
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
    """These are ``size`` cuts, as lists of their terminals and of their teeth.

    ``terminal[i]`` is in the cut ``terminal_cut[i]``, and tooth i in the cut ``tooth_cut[i]``.
    """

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
        terminals = chosen[self.terminal_cut]
        teeth = chosen[self.tooth_cut]
        return OddSets(
            int(chosen.sum()),
            self.terminal[terminals],
            number[self.terminal_cut[terminals]],
            self.teeth.only(teeth),
            number[self.tooth_cut[teeth]],
        )

    def fingerprints(self, instance: Instance) -> Ints:
        """Hash each cut, so that the order of its members does not matter."""
        hashes = np.zeros(self.size, np.int64)
        np.add.at(hashes, self.terminal_cut, scrambled(-2 - self.terminal))
        np.add.at(hashes, self.tooth_cut, scrambled(self.teeth.keys(instance)))
        return hashes

    def holding(self, terminals: Bools) -> Bools:
        """Mark the cuts that have one of the marked terminals."""
        return np.bincount(self.terminal_cut, terminals[self.terminal], self.size) > 0

    def totals(self, instance: Instance) -> Floats:
        """Return for each cut the least that the counts of a network add up to."""
        requirement = instance.requirement[self.terminal].astype(np.float64)
        needed = totals(self.terminal_cut, requirement, self.size)
        return needed - totals(self.tooth_cut, self.teeth.capacity(instance), self.size)

    def right_sides(self, instance: Instance) -> Floats:
        return np.ceil(self.totals(instance) / 2)

    def entries(self, columns: Columns, instance: Instance) -> Entries:
        """Return the coefficient ``ceil(count / 2)`` of each column in each cut."""
        terminal, ending, _ = columns.terminal_entries()
        end, member = matches(terminal, self.terminal, len(instance.terminals))
        tooth, using, _ = self.teeth.entries(columns, instance)
        cut = np.concatenate([self.terminal_cut[member], self.tooth_cut[tooth]])
        column = np.concatenate([ending[end], using])
        keys, key = np.unique(cut * len(columns) + column, return_inverse=True)
        sign = np.repeat([1.0, -1.0], [len(end), len(tooth)])
        count = totals(key, sign, len(keys))
        value = np.ceil(count / 2)
        cut, column = np.divmod(keys[value != 0], max(len(columns), 1))
        return Entries(cut, column, value[value != 0])


NO_ODD_SETS = OddSets(
    0, NO_CAPACITY_ROWS.place, NO_CAPACITY_ROWS.place, NO_CAPACITY_ROWS, NO_CAPACITY_ROWS.place
)
