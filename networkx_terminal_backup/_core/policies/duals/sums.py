"""Sums of sparse potentials, in time that follows their number of entries."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...base.arrays import NONE, Floats, Ints, float_view, floats, int_view, ints


def add_up(moats: Any, order: Ints, first: Ints) -> tuple[Ints, Ints, Floats, Floats]:
    """Add up the `moats.Moats` in ``order[first[i]:first[i + 1]]`` for each i.

    Returns the ``start``, ``node``, ``entry`` and ``exit`` of the sums.
    """
    start, node = int_view(moats.start), int_view(moats.node)
    entry, exit = float_view(moats.entry), float_view(moats.exit)
    moat, first_moat = int_view(order), int_view(first)
    sum_start, sum_node = ints(len(first_moat), 0), ints(len(node), 0)
    sum_entry, sum_exit = floats(len(node), 0.0), floats(len(node), 0.0)
    # A node's last place in the sums is in the present one if it is not before that one's start.
    place, size = ints(moats.node.max(initial=0) + 1, NONE), 0
    for i in range(len(first_moat) - 1):
        for k in range(first_moat[i], first_moat[i + 1]):
            for j in range(start[moat[k]], start[moat[k] + 1]):
                v = node[j]
                if place[v] < sum_start[i]:
                    place[v] = size
                    sum_node[size] = v
                    size += 1
                sum_entry[place[v]] += entry[j]
                sum_exit[place[v]] += exit[j]
        sum_start[i + 1] = size
    return (
        np.asarray(sum_start),
        np.asarray(sum_node)[:size].copy(),
        np.asarray(sum_entry)[:size].copy(),
        np.asarray(sum_exit)[:size].copy(),
    )
