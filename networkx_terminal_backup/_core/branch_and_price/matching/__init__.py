"""Edmonds' blossom algorithm, for networks in which most nodes are terminals.

Their odd sets nest and span the graph, and separation finds only one layer in a round. A matching
finds them all at once, and the long alternating paths between them. `cheapest` is the entry to the
algorithm. `edge_cover` solves the case that is a matching outright, and `paths` serves branch and
price through the reduction in `gadget`.
"""
