"""The exact method without a policy: branch, cut and price on the path formulation.

`columns.duals` states the formulation. Read `tree` first, which is the branch and bound. `rounds`
has the operations that it calls, `master` the restricted master program, and `parameters` all
that can be tuned. The default method is the same search, stopped by the budget from `effort`.
"""
