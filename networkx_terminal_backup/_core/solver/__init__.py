"""Linear programs as arrays, and their solvers.

`model` is the data, `linear` solves it and keeps the basis, and `restart` re-optimises without one.
"""
