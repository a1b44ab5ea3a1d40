"""The tuning values of the policy engine. None of them bears on whether a claim is true.

Work is in the unit of `base.work`, roughly a microsecond.
"""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class LPParameters:
    """These are the parameters of the cut LP."""

    # A round finds up to this many cuts for each demand.
    nested_cuts: int = 3
    # This is added to every capacity in a separation, which leads to cuts of few edges. Without
    # it a corridor takes tens of times as many rounds.
    creep: float = 1e-3
    # A cut is dropped after it has been slack in this many solves.
    idle_solves: int = 3
    # Only as many groups are oriented as take up this many columns, and at least one.
    most_arc_columns: int = 20_000
    # The cuts with which an LP starts hold at most this many nodes in all.
    most_seeded_nodes: int = 500_000
    # A graph of up to this many edges is its own core.
    largest_whole: int = 1200
    # An LP is not begun with less work than this for each of its edges.
    least_work_per_edge: float = 200
    # A core grows while that might close this share of the gap.
    worthwhile_share: float = 0.2


@dataclass(frozen=True)
class BranchingParameters:
    """These are the parameters of branch and cut."""

    # Strong branching solves both children for the untried ones among this many decisions.
    candidates: int = 6
    # The search goes on with a child while its bound is within this share of the gap.
    plunge: float = 0.5
    # The LP-guided heuristic takes this share of the work. With 0 it is off.
    heuristic_share: float = 0.15


@dataclass(frozen=True)
class EliminationParameters:
    """These are the parameters of the elimination of edges by reduced costs."""

    # The rounds end after this many in a row that each remove less than `least_share` of the edges.
    patience: int = 3
    least_share: float = 0.03


@dataclass(frozen=True)
class PolicyParameters:
    """These are the policy engine's parameters, and those of its parts."""

    # The default may do this much work, and more for each edge and each percent of the gap.
    least_work: float = 1e6
    work_per_edge: float = 30.0
    work_per_edge_and_percent: float = 12.0
    most_percent: float = 10.0
    # Dual ascent may take this multiple of the work that it asks for.
    ascent_effort: float = 1.0
    # A short annealing takes this much work for each edge of the network.
    short_annealing: float = 100.0
    # These shares of the default's work go to the cut relaxation, and to iterative rounding if
    # the factor 2 has not been shown by then.
    relaxation_share: float = 0.4
    rounding_share: float = 0.3
    # The search alternates with annealing in rounds, whose work grows by this factor.
    round_growth: float = 2.0

    lp: LPParameters = LPParameters()
    branching: BranchingParameters = BranchingParameters()
    elimination: EliminationParameters = EliminationParameters()
