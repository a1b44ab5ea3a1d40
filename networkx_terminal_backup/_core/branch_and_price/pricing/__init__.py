"""Column generation: find the pieces of negative reduced cost, or show that there are none.

`legs` explains the method, `meetings` joins legs into pieces, and `pricer` repeats both for
just the terminals whose duals have moved.
"""
