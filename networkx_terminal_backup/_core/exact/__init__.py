"""Beyond the rounding: branch, cut and price, from the relaxation's optimum.

`search` runs it, on the restricted program in `master`. The default method stops it early.
"""
