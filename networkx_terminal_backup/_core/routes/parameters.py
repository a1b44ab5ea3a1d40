"""How long the searches for routes go on. Work is counted in units of about a microsecond."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class RouteParameters:
    """The limits of the complete search. They decide when it gives up, never what it claims.

    ``decision_work`` is for a question that must be answered: do these routes fit, or these
    hosts? ``optional_work`` is for one whose answer only helps: are there shorter routes, or can a
    route move to another host? ``most_labels`` bounds the memory of one pricing search.

    For two routes, branch and price begins with ``opening_work``. Then backtracking gets up to
    ``backtracking_work``, and branch and price the rest.
    """

    decision_work: float = 3e7
    optional_work: float = 2e5
    most_labels: int = 3_000_000
    opening_work: float = 2e4
    backtracking_work: float = 1e6


DEFAULTS = RouteParameters()
