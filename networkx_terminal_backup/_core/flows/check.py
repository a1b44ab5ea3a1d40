"""The last word on every network: is it feasible in the caller's own graph?"""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from ..base.control import AlgorithmError
from ..instance import Instance
from .single import connectivity


def check_network(instance: Instance, copies: Floats) -> None:
    """Refuse copies that are fractional, pass a capacity or miss a requirement."""
    bought = copies.nonzero()[0]
    tail, head, copies = instance.tail[bought], instance.head[bought], copies[bought]
    kept = np.zeros(instance.node_count, bool)
    kept[instance.terminals] = kept[tail] = kept[head] = True
    label = kept.cumsum() - 1
    network = Instance(
        int(kept.sum()),
        label[tail],
        label[head],
        np.zeros(len(bought)),
        copies,
        label[instance.terminals],
        instance.requirement,
        instance.node_disjoint,
    )
    allowed = (copies > 0) & (copies <= instance.capacity[bought]) & (copies == copies.round())
    met = connectivity(network, instance.requirement.astype(np.float64)) >= instance.requirement
    if not (allowed.all() and met.all()):
        raise AlgorithmError("The network that was found failed its final check.")
