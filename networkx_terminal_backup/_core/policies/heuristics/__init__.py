"""Primal heuristics: starting networks, and the local search that improves them."""
