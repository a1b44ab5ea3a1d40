"""Beyond the rounding: branch, cut and price, from the relaxation's optimum.

Read `search` first. `rounds` has what it calls, `master` the program, and `parameters` all that
can be tuned. The default method is the same search, stopped by `effort`.
"""
