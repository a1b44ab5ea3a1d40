"""A problem as arrays, and its reduction to the edges that matter."""

from .instance import MAX_COST_RATIO, MAX_REQUIREMENT, Adjacency, Instance, Route
from .policy import Policy, Sets
from .reduction import Reduction, reduce
from .structure import components

__all__ = [
    "MAX_COST_RATIO",
    "MAX_REQUIREMENT",
    "Adjacency",
    "Instance",
    "Policy",
    "Reduction",
    "Route",
    "Sets",
    "components",
    "reduce",
]
