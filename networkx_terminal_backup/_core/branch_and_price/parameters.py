"""The tuning values of branch and price. None of them bears on whether a bound is valid."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    """These are the plain engine's parameters. Work is in the unit of `base.work`."""

    # The default may do `least_work`, which is too short to wait for. For each `gap_per_multiple`
    # between the rounding and its bound, it may also do as much as the stages before it, up to
    # `most_multiples` times and `most_work_per_edge`. So it spends where there is much to gain.
    least_work: float = 100_000
    gap_per_multiple: float = 1e-4
    most_multiples: float = 30
    most_work_per_edge: float = 65
    # With less than this for each half-integral edge and for each edge, the search would end
    # before its first rounds pay off. It is then begun only for a gap above `small_gap`.
    work_per_half: float = 600
    work_per_edge: float = 3
    small_gap: float = 5e-4
    # The exact method pauses for a network each time its work has grown by this factor. Less
    # serves a time limit better, and more comes to the proof sooner.
    pause_growth: float = 4

    # Cutting gives way to branching after so many rounds of cuts that close less than `stalled`
    # of the gap. Cuts serve all odd cycles at once and go into the certificate, so it pays to be
    # patient at the root.
    patience_at_root: int = 12
    patience_below: int = 3
    stalled: float = 0.01
    # Weaker cuts than this cost a round each and barely move the bound.
    least_violation: float = 0.05
    # More cuts round one odd cycle save rounds, and make pricing carry more of them.
    cuts_per_component: int = 8

    # A network is crowded if this share of its flow is on single edges between terminals.
    # Matching then begins at once, and otherwise after `matching_delay` rounds. It is repeated
    # every few rounds, if they took as much work as it did.
    crowded: float = 0.5
    matching_delay: int = 30
    matching_interval: int = 5

    # The trust region: a dual may rise by this many times what rounding loses at a typical odd
    # cycle, and by `trust_growth` times more whenever that was too little. Less keeps pricing
    # local, and more saves rounds.
    trust: float = 3
    trust_growth: float = 4

    # More columns per round mean fewer rounds and a larger program.
    columns_per_terminal: int = 4
    # A label is tried with so many others at its node, and with `width_growth` times more whenever
    # that found nothing. At a hub, all pairs and triples would be too many.
    first_width: int = 6
    width_growth: int = 4
    # Label setting may at first scan a few times the arcs of a terminal's moat plus this many.
    few_arcs: int = 60
    # The search gives up beyond these. A label takes about 200 bytes, and a meeting 150.
    most_labels: int = 5_000_000
    most_meetings: int = 5_000_000

    # A moat is a corridor if it has more capacity rows with a dual than this for each path. With
    # fewer, dualising them costs more rounds than it saves. Where corridors hold a minority of
    # those rows, they must be longer by a factor, as a Lagrangian solution is slow to repair.
    rows_per_path: float = 5
    minority_factor: float = 6
    # The zone grows from bottlenecks, which have this many times the median dual, and from odd
    # cycles of fewer edges than `short_cycle`. Its radius begins at one hop.
    bottleneck: float = 10
    short_cycle: int = 60
    radius_growth: int = 3

    # Each attempt to reroute costs a relaxation. More leave fewer odd cycles to blind rounding.
    reroute_attempts: int = 3
