"""The integers in which the primal-dual method counts flow and time."""

FULL_UNIT = 2  # Flow is counted in halves, so this is one unit.
UNLIMITED = 2**62  # This capacity never binds.
NEVER = 2**62  # This is the time of an event that does not come.
