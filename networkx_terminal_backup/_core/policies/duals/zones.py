"""The innermost moats, from the paper's relaxation with every site as a terminal.

A route to a host has a first part that ends at a site, so that problem is a relaxation of any
policy. Its duals are disjoint *control zones* around the terminals (Jünger and Pulleyblank, 1993),
and they are the best such zones. They take one run of the primal-dual method.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...base.arrays import NONE, Floats, starts
from ...base.control import Control
from ...relaxation.primal_dual.solve import solve_relaxation
from ..formulation import Formulation
from .moats import Moats


def control_zones(formulation: Formulation, control: Control) -> tuple[Moats, Floats]:
    """Return the zones as moats of the own demands, and the relaxation's load on each edge."""
    instance, scale = formulation.instance, formulation.scale
    sites, needs = instance.is_site.nonzero()[0], np.zeros(instance.node_count, np.int64)
    needs[instance.terminals] = instance.requirement
    plain = replace(
        instance, terminals=sites, requirement=needs[sites], node_disjoint=False, policy=None
    )
    optimum = solve_relaxation(plain, scale, control)
    potential = scale.on_grid(scale.from_quanta(optimum.potential))
    terminal = instance.terminal_index[sites[optimum.owner]]
    inside = ((potential > 0) & (optimum.owner != NONE) & (terminal != NONE)).nonzero()[0]
    inside = inside[terminal[inside].argsort(kind="stable")]
    terminals, sizes = np.unique(terminal[inside], return_counts=True)
    none, potential = np.full(len(terminals), NONE), potential[inside]
    return Moats(terminals, none, none, starts(sizes), inside, potential, potential), optimum.load
