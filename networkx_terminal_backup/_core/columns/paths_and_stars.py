"""Pieces, the columns of the integer program.

A piece is a path between two terminals or a star that joins three. Its legs meet at one of
its inner nodes, the *centre*, and it *passes* the others.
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
    """Piece i joins the terminals ``ends[i]``; its steps are ``start[i]:start[i + 1]``.

    A step takes ``edge`` and passes ``node``. NONE stands for a missing end, no centre, and
    no node passed.
    """

    ends: Ints
    centre: Ints
    start: Ints
    edge: Ints
    node: Ints

    @staticmethod
    def of_edges(edges: Ints, instance: Instance) -> Columns:
        """Each of these edges between two terminals, as a path."""
        none, index = np.full(len(edges), NONE), instance.terminal_index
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
        steps, lengths = members(self.start, chosen)
        ends, centre = self.ends[chosen], self.centre[chosen]
        return Columns(ends, centre, starts(lengths), self.edge[steps], self.node[steps])

    @lazy
    def piece(self) -> Ints:
        """The piece of each step."""
        return group_of(self.start)

    @property
    def is_path(self) -> Bools:
        return np.asarray(self.ends[:, 2] == NONE)

    def total(self, per_edge: Floats) -> Floats:
        """Each piece's sum over its edges."""
        return totals(self.piece, per_edge[self.edge], len(self))

    def load(self, amount: Floats, edge_count: int) -> Floats:
        used = amount.nonzero()[0]
        steps, lengths = members(self.start, used)
        return totals(self.edge[steps], amount[used].repeat(lengths), edge_count)

    def ending_at(self, terminals: Bools) -> Bools:
        """Mark the pieces with an end among the marked terminals."""
        return np.asarray(np.append(terminals, False)[self.ends].any(axis=1))

    def cover(self) -> Entries:
        """A 1 for each terminal, the row, and each piece that ends there."""
        piece, slot = (self.ends != NONE).nonzero()
        return Entries.of(self.ends[piece, slot], piece)

    def fingerprints(self) -> Ints:
        """Equal for equal pieces, in either direction, and almost never otherwise."""
        running = starts(scrambled(self.edge))
        marks: Ints = running[self.start[1:]] - running[self.start[:-1]]
        return marks + scrambled(-2 - self.centre)

    def centred(self, merit: Floats) -> Columns:
        """Let each piece without a centre meet at its node of most merit, if that is positive."""
        candidates = (np.append(merit, 0.0)[self.node] > 0) & (self.centre[self.piece] == NONE)
        steps = candidates.nonzero()[0]
        steps = steps[np.lexsort((-merit[self.node[steps]], self.piece[steps]))]
        pieces, first = np.unique(self.piece[steps], return_index=True)
        centre, node = self.centre.copy(), self.node.copy()
        centre[pieces], node[steps[first]] = node[steps[first]], NONE
        return replace(self, centre=centre, node=node)
