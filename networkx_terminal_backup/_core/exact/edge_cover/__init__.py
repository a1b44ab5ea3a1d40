"""The polynomial case in which every node is a terminal that needs at most one path.

Its odd sets can be nested and span the graph, which cuts find only one layer per round.
Edmonds' algorithm finds them all, and the long alternating paths between them.
"""
