"""The cache that lets pricing skip the terminals whose labels cannot have changed.

A terminal's *footprint* lists the nodes at which its labels were negative when it was last
searched, the nodes one hop on, and the labels' values there. A dual can change one of those labels
only if it is the terminal's own or applies within the footprint. Each test takes O(m).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Bools, Floats, Ints, members
from ...bounds.scale import Scale
from ...columns.duals import Duals
from ...instance import Adjacency, Instance
from ...relaxation.primal_dual.solve import Optimum
from .graph import PricedGraph
from .label_setting import Labels


class Footprints(NamedTuple):
    """No label of a ``terminal`` is negative but at a listed ``node``, nor below its ``value``."""

    terminal: Ints
    node: Ints
    value: Floats

    @staticmethod
    def of_moats(optimum: Optimum, scale: Scale) -> Footprints:
        """Read the footprints off the relaxation: no label is below minus its node's potential."""
        nodes = (optimum.owner != NONE).nonzero()[0]
        potential = scale.from_quanta(scale.snapped(optimum.potential[nodes]))
        return Footprints(optimum.owner[nodes], nodes, -potential)

    @staticmethod
    def of_first_hops(arcs: Adjacency, graph: PricedGraph) -> Footprints:
        """List each terminal's neighbours, since other legs meet it there and not at its node."""
        first, degree = members(arcs.start, graph.terminals)
        terminal = np.arange(len(graph.terminals)).repeat(degree)
        value = graph.length[arcs.edge[first]] - graph.terminal_dual[terminal]
        return Footprints(terminal, arcs.head[first], value)

    def only(self, chosen: Bools) -> Footprints:
        return Footprints(self.terminal[chosen], self.node[chosen], self.value[chosen])

    def joined(self, other: Footprints) -> Footprints:
        return Footprints._make(map(np.concatenate, zip(self, other, strict=True)))

    def updated(self, searched: Bools, labels: Labels, floor: float) -> Footprints:
        """Replace the footprints of the ``searched`` terminals by those of their new labels."""
        parent = labels.parent
        # The hop after a negative label counts too: a dual there may be why it is not negative.
        follows_negative = labels.value[parent] < floor
        is_near_home = (parent == NONE) | (parent[parent] == NONE)
        new = Footprints(labels.terminal, labels.node, labels.value)
        return self.only(~searched[self.terminal]).joined(new.only(follows_negative | is_near_home))


def changed_terminals(
    instance: Instance, footprints: Footprints, old: Duals, new: Duals, changed_edges: Bools
) -> Bools:
    """Mark the terminals whose labels may differ under new duals and new lengths of some edges."""
    changed: Bools = new.terminal != old.terminal
    changed_places = np.append(changed_edges, np.zeros(instance.node_count, bool))

    cuts = new.cuts.only(new.cut > 0).joined(old.cuts.only(old.cut > 0))
    signed_duals = np.append(new.cut[new.cut > 0], -old.cut[old.cut > 0])
    cuts = cuts.only(_does_not_cancel(cuts.fingerprints(instance), signed_duals))
    changed[cuts.terminal] = True
    changed_places[cuts.teeth.place] = True

    if instance.node_disjoint:
        rows = new.capacity_rows.joined(old.capacity_rows)
        signed_duals = np.append(new.capacity, -old.capacity)
        rows = rows.only(_does_not_cancel(rows.keys(instance), signed_duals))
        changed[rows.terminal[rows.terminal != NONE]] = True
        changed_places[rows.place] = True

    edges = changed_places[: instance.edge_count].nonzero()[0]
    changed_nodes = changed_places[instance.edge_count :]
    changed_nodes[instance.tail[edges]] = True
    changed_nodes[instance.head[edges]] = True
    changed[footprints.terminal[changed_nodes[footprints.node]]] = True
    return changed


def _does_not_cancel(keys: Ints, values: Floats) -> Bools:
    """Mark the items for whose key the values do not add up to 0."""
    _, key = np.unique(keys, return_inverse=True)
    return np.asarray(np.bincount(key, values)[key] != 0)
