"""The algorithms. They see arrays only, and know no graph library."""

from .control import AlgorithmError, Control, SolverMissingError
from .flows.decompose import routes
from .flows.single import bottleneck, connectivity, isolating_sets
from .instance import MAX_COST_RATIO, MAX_REQUIREMENT, NONE, Floats, Instance, Ints, Route
from .pieces.duals import Duals
from .pieces.limits import Limits
from .problem import Answer, Problem
from .solver.linear import require_solver

__all__ = [
    "MAX_COST_RATIO",
    "MAX_REQUIREMENT",
    "NONE",
    "AlgorithmError",
    "Answer",
    "Control",
    "Duals",
    "Floats",
    "Instance",
    "Ints",
    "Limits",
    "Problem",
    "Route",
    "SolverMissingError",
    "bottleneck",
    "connectivity",
    "isolating_sets",
    "require_solver",
    "routes",
]
