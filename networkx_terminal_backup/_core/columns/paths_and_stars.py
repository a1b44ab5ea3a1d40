"""The columns of the path formulation, stored as flat arrays.

A column is a path between two terminals or a star that joins three. Its *legs*, the walks from
its terminals, meet at one of its inner nodes, the *centre*. It *passes* its other inner nodes.
The difference matters only to node connectivity; `capacity_rows` says how.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import NONE, Bools, Floats, Ints, group_of, members, scrambled, starts, totals
from ..base.lazy import lazy
from ..instance import Instance
from ..solver.model import Entries


@dataclass(frozen=True)
class Columns:
    """Column i joins the terminals ``ends[i]`` by the hops ``start[i]:start[i + 1]``.

    Hop j takes ``edge[j]`` and passes ``node[j]``. NONE stands for a path's third end, for no
    ``centre``, and for no node passed.
    """

    ends: Ints
    centre: Ints
    start: Ints
    edge: Ints
    node: Ints

    @staticmethod
    def of_edges(edges: Ints, instance: Instance) -> Columns:
        """Make a path of each of these edges, which must join two terminals."""
        none = np.full(len(edges), NONE)
        index = instance.terminal_index
        ends = np.column_stack([index[instance.tail[edges]], index[instance.head[edges]], none])
        return Columns(ends, none, np.arange(len(edges) + 1), edges, none)

    def __len__(self) -> int:
        return len(self.centre)

    def __add__(self, other: Columns) -> Columns:
        return Columns(
            np.concatenate([self.ends, other.ends]),
            np.concatenate([self.centre, other.centre]),
            np.concatenate([self.start, other.start[1:] + self.start[-1]]),
            np.concatenate([self.edge, other.edge]),
            np.concatenate([self.node, other.node]),
        )

    def __getitem__(self, chosen: Ints) -> Columns:
        hops, lengths = members(self.start, chosen)
        start = starts(lengths)
        return Columns(
            self.ends[chosen], self.centre[chosen], start, self.edge[hops], self.node[hops]
        )

    @lazy
    def column(self) -> Ints:
        """This array has the column that each hop belongs to."""
        return group_of(self.start)

    @property
    def is_path(self) -> Bools:
        return np.asarray(self.ends[:, 2] == NONE)

    def total(self, per_edge: Floats) -> Floats:
        """Add up a value of the edges, such as their cost, over each column."""
        return totals(self.column, per_edge[self.edge], len(self))

    def load(self, amount: Floats, edge_count: int) -> Floats:
        """Return how much of each edge the columns use, each with its ``amount``."""
        used = amount.nonzero()[0]
        hops, lengths = members(self.start, used)
        return totals(self.edge[hops], amount[used].repeat(lengths), edge_count)

    def ending_at(self, terminals: Bools) -> Bools:
        """Mark the columns with an end among the marked terminals."""
        is_marked = np.append(terminals, False)  # The last entry answers for NONE.
        return np.asarray(is_marked[self.ends].any(axis=1))

    def terminal_entries(self) -> Entries:
        """Return the coefficients in the terminals' rows, which are 1 at each end."""
        column, slot = (self.ends != NONE).nonzero()
        return Entries.of(self.ends[column, slot], column)

    def fingerprints(self) -> Ints:
        """Hash each column, so that the order and direction of its legs do not matter."""
        running = starts(scrambled(self.edge))
        of_edges: Ints = running[self.start[1:]] - running[self.start[:-1]]
        return of_edges + scrambled(-2 - self.centre)

    def centred(self, merit: Floats) -> Columns:
        """Let each column without a centre meet at its node of most merit, if that is positive."""
        has_merit = np.append(merit, 0.0)[self.node] > 0
        hops = (has_merit & (self.centre[self.column] == NONE)).nonzero()[0]
        hops = hops[np.lexsort((-merit[self.node[hops]], self.column[hops]))]
        columns, first = np.unique(self.column[hops], return_index=True)
        best_hops = hops[first]
        centre = self.centre.copy()
        centre[columns] = self.node[best_hops]
        node = self.node.copy()
        node[best_hops] = NONE
        return replace(self, centre=centre, node=node)
