"""The tuning values of the engine for route rules. None bears on whether a claim is true."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class RouteRuleParameters:
    """These are the parameters of the engine for route rules. Work is that of `base.work`."""

    # The default may do the work of so many sweeps of the caller's graph, or else the least work.
    # Annealing gets less of it in proportion where the gap is below `full_gap`.
    least_work: float = 4e6
    sweeps: float = 360
    full_gap: float = 0.01
    # It tries branch and price if it has this much work for each pair of a terminal and an edge.
    work_per_pair: float = 100
    # Annealing then gets this share first, so that the search begins with a good network. The
    # search gets the next share, and annealing the rest.
    opening_share: float = 0.1
    search_share: float = 0.45
    # The exact method anneals with this share of its work, in case the deadline comes first. It
    # pauses for that each time its work has doubled.
    exact_annealing_share: float = 0.2
    # The bound on the hosts' cost may take this share of the default's work.
    covering_share: float = 0.05
    # Dropping needless free edges may take this share, at the end of each method.
    pruning_share: float = 0.1
    # With this share it decides whether the network without route rules obeys them.
    check_share: float = 0.05
    # If it does, its routes are stored with the answer, which spares the result a search. Under
    # limits alone that is done only up to so many pairs of a terminal and a bought edge.
    most_stored_pairs: int = 10**6

    # Pricing gives a commodity up to so many routes in a round. One takes three times the rounds.
    routes_per_round: int = 3
    # A route or a row is dropped after it has been idle in so many solves.
    idle_solves: int = 12
    # Only as many groups are oriented as take up so many columns, and at least one.
    most_arc_columns: int = 20_000
    # The search goes on with a child while that is within this share of the gap.
    plunge: float = 0.5
    # It builds networks along the LP's solutions with this share of its work.
    heuristic_share: float = 0.2
    # It anneals each of them with so much work for each terminal.
    heuristic_work_per_terminal: float = 2000
