"""The best choice among given paths, as a matching in a gadget like Tutte's.

A terminal is a *group* of vertices, one for each path that it needs. An edge at a terminal that
cannot carry all of those is an *exit*, and is two groups with a vertex for each copy::

    terminal --- inner side of the exit --- outer side --- the other end of a path

A *link* joins all vertices of two groups. An idle copy is matched from side to side. Stars keep
the master's amounts, rounded, and other limits than exits are ignored. So the result is exact
where paths are short, and elsewhere a guess that the master and the pricer put to the test.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import NONE, TOLERANCE, Floats, Ints, group_of, matches, ranges, starts, totals
from ...base.containers import Clock
from ...base.control import Control
from ...base.work import Budget
from ...bounds.plain import PlainIncumbent
from ...bounds.scale import Scale
from ...columns.capacity_rows import CapacityRows
from ...columns.duals import Duals
from ...columns.odd_sets import OddSets
from ...columns.paths_and_stars import Columns
from ...instance import Instance
from ..parity import odd_pairs
from .cheapest import Matched, cheapest_matching

# A link has the product of its groups' sizes in edges. So a terminal that needs more paths than
# this keeps the whole ones that it has.
LARGEST_GROUP = 4
TICKS_PER_WORK = 20


class PathMatcher:
    """Each matching starts from the relaxation: its terminals' ``duals``, and its ``amount``."""

    def __init__(
        self, best: PlainIncumbent, duals: Floats, amount: Floats, budget: Budget, control: Control
    ) -> None:
        self._best, self._duals, self._amount, self._control = best, duals, amount, control
        self._budget = budget

    def match(self, known: Columns, amount: Floats) -> tuple[Columns, Floats, Duals]:
        """A choice of ``known`` pieces and single edges, their whole amounts, and duals.

        One `cheapest_matching` within the budget, with O(1) edges for each path and exit.
        """
        instance, scale = self._best.prepared.instance, self._best.scale
        pieces = known + self._single_edges(known)
        amount, first = (np.pad(x, (0, len(pieces) - len(x))) for x in (amount, self._amount))
        is_large = pieces.ending_at(instance.requirement > LARGEST_GROUP)
        kept = np.where(pieces.is_path, is_large * (amount // 1), (amount + 0.5 - TOLERANCE) // 1)
        # In this unit every cost is even. No path is worth more than a terminal's own flow.
        unit, clock = scale.grid / 2, Clock(self._control)
        cost = np.minimum(pieces.total(instance.cost), 4 * scale.magnitude) / unit
        gadget = _Gadget(
            instance, pieces, kept, cost.astype(np.int64), int(2 * scale.magnitude / unit)
        )
        most = int(min(self._budget.left * TICKS_PER_WORK, 2**62))
        found = gadget.match((self._duals / unit).astype(np.int64), first, clock, most)
        self._budget.charge(clock.steps // TICKS_PER_WORK + len(gadget.link))
        amount = kept + gadget.amounts(found)
        chosen = amount.nonzero()[0]
        return pieces[chosen], amount[chosen], gadget.duals(found, scale)

    def _single_edges(self, known: Columns) -> Columns:
        """The other edges between terminals that a cheaper network could have."""
        best, instance = self._best, self._best.prepared.instance
        y = np.append(self._duals, 0)[instance.terminal_index]
        reduced = instance.cost - y[instance.tail] - y[instance.head]
        is_useful = instance.joins_sites & (reduced < best.cost - best.bound)
        is_useful[known.edge] = False
        return Columns.of_edges(is_useful.nonzero()[0], instance)


class _Gadget:
    """What is left to choose beside the ``kept`` amounts. ``stand_in`` is the price of no path.

    The groups are the terminals, the outer sides and the inner sides. The links are the paths,
    those across the exits and those from the terminals. ``link`` has that of each edge.
    """

    def __init__(
        self, instance: Instance, pieces: Columns, kept: Floats, cost: Ints, stand_in: int
    ) -> None:
        self._instance, self._piece_count, k = instance, len(pieces), len(instance.terminals)
        sides = np.column_stack([instance.tail[pieces.edge], instance.head[pieces.edge]])
        step, side = (instance.terminal_index[sides] != NONE).nonzero()
        piece, edge, group = (
            pieces.piece[step],
            pieces.edge[step],
            instance.terminal_index[sides[step, side]],
        )
        need = np.maximum(instance.requirement - totals(group, kept[piece], k), 0)
        is_exit = instance.capacity[edge] < instance.requirement[group]
        exits, number = np.unique((edge * k + group)[is_exit], return_inverse=True)
        self._exit, self._home = np.divmod(exits, k)
        group[is_exit] = k + number
        left = instance.capacity[self._exit] - pieces.load(kept, instance.edge_count)[self._exit]
        self._room = np.clip(left, 0, LARGEST_GROUP)
        size = np.concatenate([need, self._room, self._room]).astype(np.int64)

        self._paths, outer = pieces.is_path.nonzero()[0], k + np.arange(len(exits))
        ends, inner = group[pieces.is_path[piece]].reshape(-1, 2), outer + len(exits)
        self._ends = np.vstack([ends, np.c_[outer, inner], np.c_[self._home, inner]])
        self._cost = np.pad(cost[self._paths], (0, 2 * len(exits)))
        self._set_penalties(ends, stand_in)
        self._first, count = starts(size), size[self._ends].prod(axis=1)
        self._group, self.link = group_of(self._first), group_of(starts(count))
        within = np.divmod(ranges(0 * count, count), size[self._ends[self.link, 1]])
        self._edges = self._first[self._ends[self.link]] + np.column_stack(within)

    def _set_penalties(self, ends: Ints, stand_in: int) -> None:
        """An unmatched vertex falls back on a path that gives some terminal one too many."""
        k, exits = len(self._instance.terminals), len(self._exit)
        self._penalty = np.repeat([stand_in, 0], [k + exits, exits])
        self._fallback = np.full(k + 2 * exits, NONE)
        path, side = (ends[:, ::-1] < k).nonzero()
        order = self._cost[path].argsort(kind="stable")
        groups, first = np.unique(ends[path, side][order], return_index=True)
        self._penalty[groups] = self._cost[path[order[first]]]
        self._fallback[groups] = self._paths[path[order[first]]]

    def match(self, duals: Ints, amount: Floats, clock: Clock, most: int) -> Matched:
        """Start from the terminals' ``duals``. A path's excess comes off its exits, if any."""
        k, paths, home = len(duals), len(self._paths), self._home
        potential = np.minimum(duals, self._penalty[:k])
        potential, ends = np.concatenate([potential, potential[home], 0 * home]), self._ends[:paths]
        excess = np.maximum(potential[ends].sum(axis=1) - self._cost[:paths], 0)[:, None]
        share = np.where((ends < k) == (ends < k)[:, ::-1], (excess + 1) // 2, (ends >= k) * excess)
        np.minimum.at(potential, ends.ravel(), (potential[ends] - share).ravel())
        own, outer = potential[:k], potential[k : k + len(home)]
        potential = np.concatenate([own, np.minimum(outer, own[home]), -own[home]])
        potential = np.minimum(potential, self._penalty)

        # Paths in use come first, then idle exits, and then the terminals take the other exits.
        rank = np.append(amount[self._paths], np.repeat([0.2, 0.1], len(home)))
        is_tight = (potential[self._ends].sum(axis=1) == self._cost) & (rank > 0)
        tight = is_tight[self.link].nonzero()[0]
        start = potential[self._group], tight[(-rank[self.link[tight]]).argsort(kind="stable")]
        cost, penalty = self._cost[self.link], self._penalty[self._group]
        return cheapest_matching(self._edges, cost, penalty, start, clock, most)

    def amounts(self, found: Matched) -> Floats:
        links = self.link[np.unique(found.edge[found.edge != NONE])]
        fallback = self._fallback[self._group[found.edge == NONE]]
        chosen = np.append(self._paths[links[links < len(self._paths)]], fallback[fallback != NONE])
        return totals(chosen, np.ones(len(chosen)), self._piece_count)

    def duals(self, found: Matched, scale: Scale) -> Duals:
        """Those of the program over pieces.

        Either program can be written so that an odd set charges half its dual for an odd count.
        A terminal then has the same dual in both, and an exit minus those of its two sides.
        """
        instance, k, edges = (
            self._instance,
            len(self._instance.terminals),
            self._instance.edge_count,
        )
        half = found.dual / 2
        own = found.potential - totals(found.member, half[found.blossom], len(self._group))
        level = np.full(len(self._penalty), -np.inf)
        np.maximum.at(level, self._group, own)
        level[np.diff(self._first) == 0] = 0
        cuts = self._cuts(found)
        # A blossom that splits a group gives an even sum, which the rows imply.
        is_odd = cuts.totals(instance) % 2 == 1
        cuts, half = cuts.only(is_odd), half[is_odd]
        y = level[:k] - totals(cuts.terminal, half[cuts.terminal_cut], k)
        w = totals(np.tile(self._exit, 2), -level[k:], edges)
        w -= totals(cuts.teeth.place, half[cuts.tooth_cut], edges)
        priced = (w > 0).nonzero()[0]
        y, w, z = (scale.on_grid(x * scale.grid / 2) for x in (y.clip(0), w[priced], 2 * half))
        return Duals(y, CapacityRows.of_edges(priced), w, cuts, z)

    def _cuts(self, found: Matched) -> OddSets:
        """A blossom's teeth are the exits that it splits, and its terminals' full ones."""
        k, groups = len(self._instance.terminals), len(self._penalty)
        cut, group = np.divmod(
            np.unique(found.blossom * groups + self._group[found.member]), groups
        )
        terminal, terminal_cut = group[group < k], cut[group < k]
        member, full = matches(terminal, self._home[self._room == 0], k)
        tooth_cut, tooth = odd_pairs(
            np.append(cut[group >= k], terminal_cut[member]),
            np.append(
                np.tile(self._exit, 2)[group[group >= k] - k], self._exit[self._room == 0][full]
            ),
            self._instance.edge_count,
        )
        return OddSets(
            len(found.dual), terminal, terminal_cut, CapacityRows.of_edges(tooth), tooth_cut
        )
