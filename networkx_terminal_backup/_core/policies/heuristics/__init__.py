"""Primal heuristics: starting networks, and the local search that improves them."""

from .parameters import HeuristicParameters
from .search import construct, search
from .solution import Solution, copies_for

__all__ = ["HeuristicParameters", "Solution", "construct", "copies_for", "search"]
