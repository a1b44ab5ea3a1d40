"""Edmonds' algorithm, for networks in which most nodes are terminals.

Their odd sets nest and span the graph, and separation finds only one layer per round. A
matching finds them all at once, and the long alternating paths between them. `edge_cover`
solves the case that is a matching outright, and `paths` serves the search.
"""
