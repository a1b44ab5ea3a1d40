"""Lower bounds without a solver: the duals of a policy, and the methods that raise them."""
