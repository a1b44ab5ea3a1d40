"""A dual solution of the path program, and what it charges for edges and nodes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import starts, totals
from ..instance import Floats, Instance, Ints
from .pieces import Limits, Pieces


class PricedGraph(NamedTuple):
    """The adjacency of an instance, with the duals of the limits laid out for a search.

    Taking an edge costs ``length``, and passing a node costs ``passing``. Meeting at node
    v costs ``toll_terminal[i]`` the amount ``toll_meeting[i]``, for each i in
    ``toll_start[v]:toll_start[v + 1]``, and other terminals nothing.
    """

    start: Ints
    head: Ints
    edge: Ints
    terminal_index: Ints
    length: Floats
    passing: Floats
    toll_start: Ints
    toll_terminal: Ints
    toll_meeting: Floats


class Prices(NamedTuple):
    """A ``reward`` for each path at a terminal, and a ``toll`` for each of the ``limits``."""

    reward: Floats
    limits: Limits
    toll: Floats

    def value(self, instance: Instance) -> float:
        """The dual objective: a lower bound if no piece has a negative reduced cost."""
        earned = (self.reward * instance.requirement).sum()
        return float(earned - (self.toll * self.limits.capacity(instance)).sum())

    def reduced_costs(self, pieces: Pieces, instance: Instance) -> Floats:
        row, piece, _ = self.limits.entries(pieces, instance)
        earned = np.append(self.reward, 0.0)[pieces.ends].sum(axis=1)
        paid = pieces.total(instance.cost) + totals(piece, self.toll[row], len(pieces))
        result: Floats = paid - earned
        return result

    def graph(self, instance: Instance) -> PricedGraph:
        place, terminal = self.limits
        on_edge = terminal < 0
        length = instance.cost.copy()
        length[place[on_edge]] += self.toll[on_edge]
        rows = (~on_edge & (self.toll > 0)).nonzero()[0]
        rows = rows[place[rows].argsort(kind="stable")]
        node = place[rows] - instance.edge_count
        return PricedGraph(
            *instance.adjacency,
            instance.terminal_index,
            length,
            totals(node, self.toll[rows], instance.node_count),
            starts(np.bincount(node, minlength=instance.node_count)),
            terminal[rows],
            self.toll[rows],
        )
