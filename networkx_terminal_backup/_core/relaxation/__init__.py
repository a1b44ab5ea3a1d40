"""The paper's algorithm.

`primal_dual` solves the linear relaxation, and `extreme_point` moves its optimum to a minimal
extreme point. From there `rounding` makes a network, and `splitting` a multiflow.
"""
