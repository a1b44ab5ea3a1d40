"""Arguments that choose how to solve, rather than what."""

from __future__ import annotations

import math
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from networkx_terminal_backup._input.values import to_double, to_number
from networkx_terminal_backup._messages import plain, show


def _choose(argument: str, value: Any, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(
            f"{argument} must be one of {', '.join(map(repr, choices))}, not {show(value)}."
        )
    return value


def is_exact(method: Any) -> bool:
    return _choose("method", method, ("approximate", "exact")) == "exact"


def is_node_disjoint(connectivity: Any) -> bool:
    return _choose("connectivity", connectivity, ("edge", "node")) == "node"


def read_flag(argument: str, value: Any) -> bool:
    """Python counts any text as true, also the "False" of a settings file."""
    if isinstance(value, str) and plain(value) in ("false", "no", "off", "0"):
        raise ValueError(f"{argument} must be True or False, not the text {show(value)}.")
    return bool(value)


def read_distinct(distinct: Any) -> bool:
    """Unlike other flags, this one invites a name or a number, which would count as true."""
    if distinct is not None and (isinstance(distinct, str) or to_number(distinct) not in (0, 1)):
        raise ValueError(
            f"distinct must be True or False, not {show(distinct)}. For routes that end in "
            "different regions, pass distinct=True and regions."
        )
    return bool(distinct)


def read_solver(solver: Any) -> str:
    if solver is None:
        return "highs"
    name = solver.lower() if isinstance(solver, str) else solver
    return _choose("solver", name, ("highs", "cbc", "gurobi"))


def read_time_limit(time_limit: Any) -> float:
    if time_limit is None:
        return math.inf
    if isinstance(time_limit, Real | Decimal) and not isinstance(time_limit, bool | np.timedelta64):
        seconds = to_number(time_limit)
        if seconds is not None and seconds >= 0:
            return to_double(seconds)
    raise ValueError(
        f"time_limit must be None or a number of seconds, 0 or more, not {show(time_limit)}."
    )


def read_cutoff(cutoff: Any) -> float:
    number = math.inf if cutoff is None else to_number(cutoff)
    if number is None or not number >= 0 or (number < math.inf and number % 1):
        raise ValueError(f"cutoff must be None or a whole number, 0 or more, not {show(cutoff)}.")
    return to_double(number)
