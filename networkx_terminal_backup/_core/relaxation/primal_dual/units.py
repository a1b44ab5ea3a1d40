"""The integers in which the primal-dual method counts flow and time."""

WHOLE = 2  # One unit of flow.
UNLIMITED = NEVER = 2**62
