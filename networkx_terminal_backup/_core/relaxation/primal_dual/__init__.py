"""Node potentials that settle the relaxation, by a primal-dual method.

Start with `state`, which has the program, its dual and the invariants in symbols.
"""
