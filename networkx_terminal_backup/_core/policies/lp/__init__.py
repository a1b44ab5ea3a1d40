"""The cut relaxation of a policy, its rounding, and branch and cut."""
