"""Pieces, the columns of our programs, and the limits that they share.

A piece is a path between two terminals or a star that joins three. It *passes* its
inner nodes, except for one, its *centre*, at which its legs may meet instead. In a
minimal solution no node is both passed and met at by more than one unit, so node
connectivity comes down to one limit for each terminal t and node v:

    pieces that pass v  +  pieces of t with centre v  <=  1
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import group_of, matches, members, starts, totals
from ..flows.decompose import Paths
from ..instance import TOLERANCE, Bools, Floats, Instance, Ints
from ..lazy import lazy
from ..solver.model import Entries


@dataclass(frozen=True)
class Pieces:
    """Piece i joins the terminals ``ends[i]``; its steps are ``start[i]:start[i + 1]``.

    A step takes ``edge`` and passes ``node``. -1 stands for no third end, no centre,
    and no node passed.
    """

    ends: Ints
    centre: Ints
    start: Ints
    edge: Ints
    node: Ints

    @staticmethod
    def of_paths(paths: Paths, instance: Instance) -> Pieces:
        last = paths.start[1:] - 1
        none = np.full(len(last), -1)
        ends = np.column_stack([paths.sender, instance.terminal_index[paths.node[last]], none])
        node = paths.node.copy()
        node[last] = -1
        return Pieces(ends, none, paths.start, paths.edge, node)

    def __len__(self) -> int:
        return len(self.centre)

    def __add__(self, other: Pieces) -> Pieces:
        return Pieces(
            np.concatenate([self.ends, other.ends]),
            np.concatenate([self.centre, other.centre]),
            np.concatenate([self.start, other.start[1:] + self.start[-1]]),
            np.concatenate([self.edge, other.edge]),
            np.concatenate([self.node, other.node]),
        )

    def __getitem__(self, chosen: Ints) -> Pieces:
        steps, lengths = members(self.start, chosen)
        ends, centre = self.ends[chosen], self.centre[chosen]
        return Pieces(ends, centre, starts(lengths), self.edge[steps], self.node[steps])

    @lazy
    def piece(self) -> Ints:
        """The piece of each step."""
        return group_of(self.start)

    def total(self, per_edge: Floats) -> Floats:
        """Each piece's sum over its edges."""
        return np.add.reduceat(per_edge[self.edge], self.start[:-1])

    def load(self, amount: Floats, edge_count: int) -> Floats:
        used = amount.nonzero()[0]
        steps, lengths = members(self.start, used)
        return totals(self.edge[steps], amount[used].repeat(lengths), edge_count)

    def copies(self, amount: Floats, instance: Instance) -> Floats:
        """The load, less what pieces can share on an edge that has no limit."""
        return np.minimum(self.load(amount, instance.edge_count), instance.capacity)

    def capped(self, instance: Instance) -> Ints:
        """The pieces that are a single edge, with a capacity that matters."""
        single: Ints = (self.start[1:] - self.start[:-1] == 1).nonzero()[0]
        capacity = instance.capacity[self.edge[self.start[single]]]
        return single[capacity < int(instance.requirement.max())]

    def upper_bounds(self, instance: Instance) -> Floats:
        # The dual simplex is faster with bounds. This one never has a dual of its own: with
        # two paths to spare at each end, neither a terminal nor an odd set is tight.
        upper: Floats = np.append(instance.requirement, 0)[self.ends].max(axis=1) + 2.0
        direct = self.capped(instance)
        upper[direct] = instance.capacity[self.edge[self.start[direct]]]
        return upper

    def fingerprints(self) -> Ints:
        """Equal for equal pieces, in either direction, and almost never otherwise."""
        edges = np.add.reduceat(_scramble(self.edge), self.start[:-1])
        marks: Ints = edges + _scramble(-2 - self.centre)
        return marks

    def cover(self) -> Entries:
        """A 1 for each terminal, the row, and each piece that ends there."""
        piece, slot = (self.ends >= 0).nonzero()
        return Entries.of(self.ends[piece, slot], piece)


def _scramble(values: Ints) -> Ints:
    """A 64-bit hash of each value."""
    mixed = (values + 1) * 0x2545F4914F6CDD1D
    mixed = (mixed ^ (mixed >> 29)) * 0x3C79AC492BA7B653
    return mixed ^ (mixed >> 32)


class Limits(NamedTuple):
    """Rows that cap the use of an edge or a node.

    ``place`` is an edge, or the number of edges plus a node. ``terminal`` is -1 for an
    edge.
    """

    place: Ints
    terminal: Ints

    @staticmethod
    def of_edges(edges: Ints) -> Limits:
        return Limits(edges, np.full(len(edges), -1))

    def only(self, chosen: Bools | Ints) -> Limits:
        return Limits(self.place[chosen], self.terminal[chosen])

    def joined(self, other: Limits) -> Limits:
        return Limits(*map(np.concatenate, zip(self, other, strict=True)))

    def capacity(self, instance: Instance) -> Floats:
        on_edge = self.terminal < 0
        capacity = np.ones(len(self.place))
        capacity[on_edge] = instance.capacity[self.place[on_edge]]
        return capacity

    def fingerprints(self, row: Ints, column: Ints, instance: Instance) -> Ints:
        """Equal for limits with the same capacity and the same columns."""
        marks = _scramble(-2 - self.capacity(instance).astype(np.int64))
        np.add.at(marks, row, _scramble(column))
        return marks

    def entries(self, pieces: Pieces, instance: Instance) -> Entries:
        """How often each piece, the column, counts against each limit, the row."""
        offset = instance.edge_count
        size = offset + instance.node_count
        step, row = matches(pieces.edge, self.place, size)
        parts = [Entries.of(row, pieces.piece[step])]
        if instance.node_disjoint:
            passing = (pieces.node >= 0).nonzero()[0]
            step, row = matches(pieces.node[passing] + offset, self.place, size)
            parts.append(Entries.of(row, pieces.piece[passing[step]]))
            meeting = (pieces.centre >= 0).nonzero()[0]
            found, row = matches(pieces.centre[meeting] + offset, self.place, size)
            own = (pieces.ends[meeting[found]] == self.terminal[row, None]).any(axis=1)
            parts.append(Entries.of(row[own], meeting[found[own]]))
        return Entries.join(*parts)


NO_LIMITS = Limits(np.zeros(0, np.int64), np.zeros(0, np.int64))


def surely_full(instance: Instance) -> Limits:
    """The limits at the terminals that need all their edges, which every solution fills."""
    tail, head, index = instance.tail, instance.head, instance.terminal_index
    room = sum(totals(end, instance.capacity, instance.node_count) for end in (tail, head))
    full = np.append(instance.requirement, -1)[index] == room
    edges = (full[tail] & (index[head] < 0)) | (full[head] & (index[tail] < 0))
    return Limits.of_edges((edges & (instance.capacity < instance.requirement.max())).nonzero()[0])


def exceeded(pieces: Pieces, amount: Floats, instance: Instance) -> Limits:
    """The limits that these amounts break.

    An edge that can carry the largest requirement has no limit: pieces that overlap
    there can share its copies.
    """
    used = (amount > TOLERANCE).nonzero()[0]
    pieces, amount = pieces[used], amount[used]
    if not instance.node_disjoint:
        load = totals(pieces.edge, amount[pieces.piece], instance.edge_count)
        edges = (load > instance.capacity + TOLERANCE).nonzero()[0]
        return Limits.of_edges(edges[instance.capacity[edges] < instance.requirement.max()])

    # An edge at a non-terminal is limited by that node, and any other by its piece's bound.
    passing = pieces.node >= 0
    node, piece = pieces.node[passing], pieces.piece[passing]
    passed = totals(node, amount[piece], instance.node_count)
    crowded = passed[node] > 1 + TOLERANCE
    meeting = (pieces.centre >= 0).nonzero()[0]
    # Sum up, for each node in doubt and each terminal, that terminal's use of the node.
    node = np.concatenate([node[crowded], pieces.centre[meeting]]).repeat(3)
    piece = np.concatenate([piece[crowded], meeting])
    meets = (np.arange(len(piece)) >= crowded.sum()).repeat(3)
    terminal, share = pieces.ends[piece].ravel(), amount[piece].repeat(3)
    real = terminal >= 0
    count = len(instance.terminals)
    keys, key = np.unique((node * count + terminal)[real], return_inverse=True)
    node, terminal = np.divmod(keys, count)
    level = passed[node] + totals(key, (share * meets)[real], len(keys))
    # Passing alone breaks every terminal's limit. The heaviest user's is hardest to evade.
    order = np.lexsort((-totals(key, share[real], len(keys)), node))
    order = order[level[order] > 1 + TOLERANCE]
    wanted = passed[node[order]] <= 1 + TOLERANCE
    wanted[np.unique(node[order], return_index=True)[1]] = True
    order = order[wanted]
    return Limits(node[order] + instance.edge_count, terminal[order])
