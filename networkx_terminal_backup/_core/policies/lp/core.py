"""The part of a graph on which the relaxation is solved, and the way back from it."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Bools, Floats, group_of, totals
from ...instance import reduce
from ..duals.lifting import lift
from ..duals.moats import Moats
from ..effort import Task


class Core:
    """The ``edges`` of a ``whole`` task, which hold a network, as a ``task`` of their own.

    Their chains are contracted, so a corridor takes a few columns.
    """

    def __init__(self, whole: Task, edges: Bools) -> None:
        self.whole, self.is_whole, instance = whole, bool(edges.all()), whole.instance
        # Reducing the whole again could take nodes away whose heights the checker needs.
        if self.is_whole:
            self.task = whole
        else:
            self._reduction = reduce(instance.with_capacity(instance.capacity * edges))
            self.task = Task(self._reduction.instance, whole.scale, whole.control)

    def expand(self, copies: Floats) -> Floats:
        return copies if self.is_whole else self._reduction.expand(copies)

    def lift(self, cuts: Moats, excess: Floats) -> tuple[Moats, Bools]:
        """Moats of the whole graph from the core's duals, and the routes that spoil them.

        Each cut keeps its sites and its width, and spreads from the inner ones outwards. An edge
        may be charged its ``excess`` on top of its cost. A moat that cannot get its width has met
        a route that is shorter than the duals allow: a column that the core lacks.
        """
        whole = self.whole
        if self.is_whole:
            return cuts, np.zeros(whole.instance.edge_count, bool)
        cuts = cuts._replace(node=self._reduction.nodes[cuts.node])
        moats, used, steps = lift(whole, cuts, self._spread(excess), whole.control)
        whole.graph.clock.tick(steps)
        return moats, used

    def _spread(self, excess: Floats) -> Floats:
        """Each chain's value, shared by cost among the edges that have the chain's capacity."""
        instance, scale, reduction = self.whole.instance, self.whole.scale, self._reduction
        edges, chain = reduction.edges, group_of(reduction.start)
        is_narrow = instance.capacity[edges] == reduction.instance.capacity[chain]
        weight = (instance.cost[edges] + scale.grid) * is_narrow
        share = (excess / totals(chain, weight, len(excess)))[chain] * weight
        return totals(edges, scale.on_grid(share), instance.edge_count)
