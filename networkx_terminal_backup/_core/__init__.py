"""The algorithms. They see arrays only, and know no graph library."""

from .control import AlgorithmError, Control, SolverMissingError
from .flows.decompose import routes
from .flows.single import bottleneck, connectivity
from .instance import MAX_COST_RATIO, MAX_REQUIREMENT, Floats, Instance, Ints, Route
from .problem import Answer, Problem
from .solver.linear import require_solver

__all__ = [
    "MAX_COST_RATIO",
    "MAX_REQUIREMENT",
    "AlgorithmError",
    "Answer",
    "Control",
    "Floats",
    "Instance",
    "Ints",
    "Problem",
    "Route",
    "SolverMissingError",
    "bottleneck",
    "connectivity",
    "require_solver",
    "routes",
]
