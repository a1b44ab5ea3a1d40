"""The part of a graph on which the relaxation is solved, and the way back from it."""

from __future__ import annotations

import numpy as np

from ...base.arrays import NONE, Bools, Floats, group_of, starts, totals
from ...instance import reduce
from ..duals.gauge import Gauge
from ..duals.moats import NO_MOATS, Moats
from ..duals.slack import Slack
from ..duals.spreader import Spreader
from ..effort import Tuning
from ..task import Task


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
        whole, owner = self.whole, group_of(cuts.start)
        if self.is_whole:
            return cuts, np.zeros(whole.instance.edge_count, bool)
        kept = self.task.instance.is_site[cuts.node] | (cuts.exit == 0)
        sites = Moats(
            *cuts[:3],
            starts(np.bincount(owner[kept], minlength=len(cuts.terminal))),
            self._reduction.nodes[cuts.node[kept]],
            cuts.entry[kept],
            cuts.exit[kept],
        )
        inside = np.bincount(owner[kept][sites.exit > 0], minlength=len(cuts.terminal))
        order = np.lexsort((np.diff(cuts.start), inside, cuts.group, cuts.group == NONE))
        left = whole.demands.arcs.per_arc(whole.instance.cost + self._spread(excess), 0.0)
        slack = Slack(Gauge(whole.graph), left, whole.twin)
        spreader, sites, done, moats = Spreader(whole.graph, slack), sites.only(order), 0, NO_MOATS
        while done < len(order):
            # Nested cuts cover the same nodes again and again, so they are added up as they come.
            done = spreader.spread(sites, done, len(moats.node) + Tuning.unmerged_heights)
            moats = moats.joined(Moats.of(slack.gauge)).merged()
            slack.gauge = Gauge(whole.graph)
        return moats, np.asarray(slack.is_used)[:-1] == 1

    def _spread(self, excess: Floats) -> Floats:
        """Each chain's value, shared by cost among the edges that have the chain's capacity."""
        instance, scale, reduction = self.whole.instance, self.whole.scale, self._reduction
        edges, chain = reduction.edges, group_of(reduction.start)
        is_narrow = instance.capacity[edges] == reduction.instance.capacity[chain]
        weight = (instance.cost[edges] + scale.grid) * is_narrow
        share = (excess / totals(chain, weight, len(excess)))[chain] * weight
        return totals(edges, scale.on_grid(share), instance.edge_count)
