"""The tuning values of the heuristics. None of them bears on whether a network is feasible."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class HeuristicParameters:
    most_key_paths: int = 5
    skip: float = 0.25
    surcharge: float = 0.3
    noise: float = 0.3
    overspend: float = 0.5
    stub_share: float = 0.25
    host_share: float = 0.05
    flexible_share: float = 0.7
    disorder: float = 0.3
    length_weight: float = 0.1
    eviction_share: float = 0.5
    patience: float = 10.0
    reach: float = 50.0
    tail: float = 1.0
    resolution: float = 0.004
    pilot_share: float = 0.03
    temperature: float = 0.5
    warm_moves: float = 100.0
    cooling: float = 1 / 20
    most_moves: float = 1000.0
    race_share: float = 0.3
    simpler_share: float = 0.5
    hopeless: float = 1.5
    kicks_per_stop: int = 5
    most_arcs: int = 2_000_000
    most_arcs_per_edge: int = 40
    most_distances: int = 4_000_000
    construction_steps_per_edge: float = 2000
