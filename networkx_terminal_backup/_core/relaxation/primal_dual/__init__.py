"""Solve the linear relaxation by a primal-dual method on node potentials.

Start with `state`, which has the program, its dual and the invariants in symbols. `solve` is the
entry. `search` grows an alternating `tree` until it finds a walk, along which `augment` sends flow.
"""
