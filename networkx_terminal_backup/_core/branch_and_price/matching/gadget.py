"""Reduce the choice of paths, a capacitated b-edge cover, to a matching (after Tutte 1954).

A terminal becomes a *group* of vertices, one for each path that it needs. An edge at a terminal
that cannot carry all of those is an *exit*, and becomes two groups with a vertex for each copy::

    terminal --- inner side of the exit --- outer side --- the other end of a path

A *link* joins all vertices of two groups. A copy that no path uses is matched from side to side.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import NONE, Floats, Ints, group_of, matches, ranges, starts, totals
from ...base.containers import Clock
from ...bounds.scale import Scale
from ...columns.capacity_rows import CapacityRows
from ...columns.duals import Duals
from ...columns.odd_sets import OddSets
from ...columns.paths_and_stars import Columns
from ...instance import Instance
from ..parity import odd_pairs
from .cheapest import Matched, cheapest_matching

# A link has the product of its groups' sizes in edges. So a terminal that needs more paths than
# this keeps the integral ones that it has.
LARGEST_GROUP = 4


class Gadget:
    """The gadget is the matching problem that is left once the ``kept`` amounts are taken.

    The groups are the k terminals, then the outer sides and then the inner sides. The links are
    the paths, then those across the exits and then those from the terminals to their exits.
    ``link`` has the link of each edge of the matching. A missing path costs ``artificial_cost``.
    """

    def __init__(
        self, instance: Instance, columns: Columns, kept: Floats, cost: Ints, artificial_cost: int
    ) -> None:
        self._instance = instance
        self._column_count = len(columns)
        k = len(instance.terminals)

        # Each end of each column has its last edge, and the group at which it is matched.
        hop_ends = np.column_stack([instance.tail[columns.edge], instance.head[columns.edge]])
        hop, side = (instance.terminal_index[hop_ends] != NONE).nonzero()
        column = columns.column[hop]
        edge = columns.edge[hop]
        group = instance.terminal_index[hop_ends[hop, side]]
        need = np.maximum(instance.requirement - totals(group, kept[column], k), 0)

        is_exit = instance.capacity[edge] < instance.requirement[group]
        exits, exit_number = np.unique((edge * k + group)[is_exit], return_inverse=True)
        self._exit_edge, self._exit_terminal = np.divmod(exits, k)
        group[is_exit] = k + exit_number
        unused = instance.capacity - columns.load(kept, instance.edge_count)
        self._exit_copies = np.clip(unused[self._exit_edge], 0, LARGEST_GROUP)

        self._paths = columns.is_path.nonzero()[0]
        path_ends = group[columns.is_path[column]].reshape(-1, 2)
        outer = k + np.arange(len(exits))
        inner = outer + len(exits)
        self._link_ends = np.vstack(
            [path_ends, np.c_[outer, inner], np.c_[self._exit_terminal, inner]]
        )
        self._link_cost = np.pad(cost[self._paths], (0, 2 * len(exits)))
        self._set_penalties(path_ends, artificial_cost)
        self._expand_groups(np.concatenate([need, self._exit_copies, self._exit_copies]))

    def _set_penalties(self, path_ends: Ints, artificial_cost: int) -> None:
        """Let an exposed vertex fall back on a path that gives some terminal one too many."""
        k = len(self._instance.terminals)
        exits = len(self._exit_edge)
        self._penalty = np.repeat([artificial_cost, 0], [k + exits, exits])
        self._fallback = np.full(k + 2 * exits, NONE)
        path, side = (path_ends[:, ::-1] < k).nonzero()
        order = self._link_cost[path].argsort(kind="stable")
        groups, first = np.unique(path_ends[path, side][order], return_index=True)
        cheapest = path[order[first]]
        self._penalty[groups] = self._link_cost[cheapest]
        self._fallback[groups] = self._paths[cheapest]

    def _expand_groups(self, sizes: Floats) -> None:
        """Make the vertices of each group, and a complete bipartite graph of each link."""
        size = sizes.astype(np.int64)
        self._first_vertex = starts(size)
        self._group = group_of(self._first_vertex)
        edge_count = size[self._link_ends].prod(axis=1)
        self.link = group_of(starts(edge_count))
        groups = self._link_ends[self.link]
        number_in_link = ranges(np.zeros_like(edge_count), edge_count)
        offsets = np.divmod(number_in_link, size[groups[:, 1]])
        self._edges = self._first_vertex[groups] + np.column_stack(offsets)

    def match(self, duals: Ints, amount: Floats, clock: Clock, most: int) -> Matched:
        """Match from a warm start: the terminals' ``duals`` and the columns' ``amount``."""
        potential = self._feasible_potentials(duals)
        # Paths in use come first, then idle exits, and then the terminals take the other exits.
        priority = np.append(amount[self._paths], np.repeat([0.2, 0.1], len(self._exit_edge)))
        is_tight = potential[self._link_ends].sum(axis=1) == self._link_cost
        tight = (is_tight & (priority > 0))[self.link].nonzero()[0]
        tight = tight[(-priority[self.link[tight]]).argsort(kind="stable")]
        start = potential[self._group], tight
        cost = self._link_cost[self.link]
        return cheapest_matching(self._edges, cost, self._penalty[self._group], start, clock, most)

    def _feasible_potentials(self, duals: Ints) -> Ints:
        """Lower the terminals' duals to a potential for each group that no link's cost is below.

        A path's excess comes off its exit if it has just one, and otherwise off both ends alike.
        """
        k = len(duals)
        home = self._exit_terminal
        ends = self._link_ends[: len(self._paths)]
        potential = np.minimum(duals, self._penalty[:k])
        potential = np.concatenate([potential, potential[home]])
        excess = potential[ends].sum(axis=1) - self._link_cost[: len(ends)]
        excess = np.maximum(excess, 0)[:, None]
        at_exit = ends >= k
        share = np.where(at_exit == at_exit[:, ::-1], (excess + 1) // 2, at_exit * excess)
        np.minimum.at(potential, ends.ravel(), (potential[ends] - share).ravel())
        own = potential[:k]
        outer = np.minimum(potential[k:], own[home])
        feasible: Ints = np.minimum(np.concatenate([own, outer, -own[home]]), self._penalty)
        return feasible

    def amounts(self, found: Matched) -> Floats:
        """Return how often the matching and its exposed vertices take each column."""
        links = self.link[np.unique(found.edge[found.edge != NONE])]
        matched = self._paths[links[links < len(self._paths)]]
        fallback = self._fallback[self._group[found.edge == NONE]]
        chosen = np.append(matched, fallback[fallback != NONE])
        return totals(chosen, np.ones(len(chosen)), self._column_count)

    def duals(self, found: Matched, scale: Scale) -> Duals:
        """Translate the matching's duals into those of the path formulation.

        Either program can be written so that an odd set charges half its dual for an odd count.
        A terminal then has the same dual in both, and an exit minus those of its two sides.
        """
        instance = self._instance
        k = len(instance.terminals)
        half = found.dual / 2
        vertex_dual = found.potential - totals(found.member, half[found.blossom], len(self._group))
        group_dual = np.full(len(self._penalty), -np.inf)
        np.maximum.at(group_dual, self._group, vertex_dual)
        group_dual[np.diff(self._first_vertex) == 0] = 0

        # A blossom that splits a group gives an even sum, which the rows imply.
        cuts = self._cuts(found)
        is_odd = cuts.totals(instance) % 2 == 1
        cuts = cuts.only(is_odd)
        half = half[is_odd]

        y = group_dual[:k] - totals(cuts.terminal, half[cuts.terminal_cut], k)
        w = totals(np.tile(self._exit_edge, 2), -group_dual[k:], instance.edge_count)
        w -= totals(cuts.teeth.place, half[cuts.tooth_cut], instance.edge_count)
        edges = (w > 0).nonzero()[0]
        unit = scale.grid / 2
        return Duals(
            scale.on_grid(y.clip(0) * unit),
            CapacityRows.of_edges(edges),
            scale.on_grid(w[edges] * unit),
            cuts,
            scale.on_grid(2 * half * unit),
        )

    def _cuts(self, found: Matched) -> OddSets:
        """Make a cut of each blossom. Its teeth are the exits that it splits, and the full ones."""
        k = len(self._instance.terminals)
        group_count = len(self._penalty)
        pairs = np.unique(found.blossom * group_count + self._group[found.member])
        cut, group = np.divmod(pairs, group_count)
        is_side = group >= k
        terminal = group[~is_side]
        terminal_cut = cut[~is_side]

        side_edge = np.tile(self._exit_edge, 2)[group[is_side] - k]
        is_full = self._exit_copies == 0
        member, full = matches(terminal, self._exit_terminal[is_full], k)
        tooth_cut, tooth = odd_pairs(
            np.append(cut[is_side], terminal_cut[member]),
            np.append(side_edge, self._exit_edge[is_full][full]),
            self._instance.edge_count,
        )
        teeth = CapacityRows.of_edges(tooth)
        return OddSets(len(found.dual), terminal, terminal_cut, teeth, tooth_cut)
