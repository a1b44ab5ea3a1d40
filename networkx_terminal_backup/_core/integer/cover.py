"""The integer program that covers the requirements with a given set of pieces."""

from __future__ import annotations

import numpy as np

from ..arrays import totals
from ..instance import Instance
from ..relaxation.pieces import Limits, Pieces
from ..solver.model import Entries, Model


def cover_model(instance: Instance, pieces: Pieces) -> Model:
    """One column per piece; a row per terminal, and then the limits."""
    demand = instance.requirement.astype(np.float64)
    cost, upper = pieces.total(instance.cost), pieces.upper_bounds(instance)
    model = Model(cost, upper, demand, np.full(len(demand), np.inf), pieces.cover())
    return with_limits(model, instance, pieces)


def with_limits(model: Model, instance: Instance, pieces: Pieces) -> Model:
    """Add every limit that ``pieces``, the model's first columns, could break."""
    limits = limits_in_use(instance, pieces)
    capacity = limits.capacity(instance)
    row, column, value = limits.entries(pieces, instance)
    # The edges of a shared stretch all give the same row: keep one.
    kept = np.zeros(len(capacity), bool)
    kept[np.unique(limits.fingerprints(row, column, instance), return_index=True)[1]] = True
    kept &= totals(row, model.upper[column], len(capacity)) > capacity
    entries = Entries(kept.cumsum()[row[kept[row]]] - 1, column[kept[row]], value[kept[row]])
    return model.with_rows(np.full(kept.sum(), -np.inf), capacity[kept], entries)


def limits_in_use(instance: Instance, pieces: Pieces) -> Limits:
    used = np.bincount(pieces.edge, minlength=instance.edge_count) > 0
    used &= instance.capacity < instance.requirement.max()
    if not instance.node_disjoint:
        return Limits.of_edges(used.nonzero()[0])
    index, count = instance.terminal_index, len(instance.terminals)
    direct = used & (index[instance.tail] >= 0) & (index[instance.head] >= 0)
    piece, slot = ((pieces.ends >= 0) & (pieces.centre >= 0)[:, None]).nonzero()
    visits = np.unique(pieces.centre[piece] * count + pieces.ends[piece, slot])
    centre, terminal = np.divmod(visits, count)
    # Where nothing meets, every terminal's limit is the same.
    passed = np.zeros(instance.node_count, bool)
    passed[pieces.node[pieces.node >= 0]] = True
    passed[centre] = False
    nodes = np.concatenate([centre, passed.nonzero()[0]])
    terminal = np.concatenate([terminal, np.zeros(passed.sum(), np.int64)])
    return Limits.of_edges(direct.nonzero()[0]).joined(
        Limits(nodes + instance.edge_count, terminal)
    )
