"""The core's arrays as results in the caller's terms."""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import chain, islice
from typing import Any

import numpy as np

from networkx_terminal_backup._api.prices import to_certificate
from networkx_terminal_backup._api.run import Run
from networkx_terminal_backup._core import Answer, Floats, Route
from networkx_terminal_backup._core.bounds.scale import RESOLUTION, rounded_down
from networkx_terminal_backup._input.blanks import warn_of_blank_ends
from networkx_terminal_backup._input.gate import Request
from networkx_terminal_backup._messages import warn
from networkx_terminal_backup._results import BackupNetwork, FlowPath, Multiflow, Relaxation
from networkx_terminal_backup._results.snapshot import take_snapshot

# More than the share by which rounding costs, products and sums to doubles can raise a total.
_ROUNDING = Fraction(1, 2**50)


def to_network(run: Run, answer: Answer, method: str) -> BackupNetwork:
    if answer.warning is not None:
        warn(answer.warning)
    request, met = run.request, run.problem.reachable
    bought = np.flatnonzero(answer.copies)
    warn_of_blank_ends(request.source, bought)
    cost = request.costs.total(bought, answer.copies[bought])
    bound, optimal = _proven(request, answer, cost)
    if answer.optimal and not optimal and method == "exact" and request.costs.exact:
        warn(
            "The network is not proven optimal. Its costs have more digits than can be told apart."
        )
    run.control.report("building the result", bound, cost)
    snapshot = take_snapshot(request.source, request.instance, answer.copies, met, request.policy)
    return BackupNetwork(
        edges=dict(zip(snapshot["edges"], snapshot["copies"], strict=True)),
        cost=cost,
        # A large integer stays one: the nearest double might exceed the cost.
        lower_bound=float(bound) if float(bound) == bound else bound,
        gap=(cost - bound) / cost if cost and not optimal else 0.0,
        optimal=optimal,
        requirements=request.by_terminal(met),
        shortfall=request.shortfall(met),
        method=method,
        runtime=run.elapsed(),
        _snapshot=snapshot,
        certificate=to_certificate(request, answer.duals),
        exposed=request.exposed(run.problem.exposed),
    )


def _proven(request: Request, answer: Answer, cost: float) -> tuple[float, bool]:
    """The bound, and whether ``cost`` is optimal, for the caller's own costs.

    The core's proof is for its prices, which are doubles and in which rounding dust is free.
    """
    costs = request.costs
    paid = np.flatnonzero((answer.copies > 0) & (request.instance.cost > 0))
    priced = costs.total(paid, answer.copies[paid])
    bound = priced if answer.optimal else min(float(answer.lower_bound), priced)
    optimal = bool(answer.optimal and cost - priced <= RESOLUTION * cost)
    if costs.exact is None:
        return bound, optimal
    exact = Fraction(bound) * (1 - _ROUNDING)
    if answer.optimal:
        # The proof may be off by a share, which the costs' common divisor often wins back.
        exact = costs.rounded_up(exact * (1 - Fraction(RESOLUTION)), RESOLUTION * cost)
        if costs.integral:
            return math.ceil(exact), math.ceil(exact) == cost
    return min(rounded_down(exact), cost), optimal


def to_relaxation(run: Run, values: Floats) -> Relaxation:
    return Relaxation(*_label_loads(run, values))


def to_multiflow(run: Run, routes: list[Route]) -> Multiflow:
    request, met = run.request, run.problem.reachable
    steps = list(chain.from_iterable(route.edges for route in routes))
    amounts = [route.amount for route in routes for _ in route.edges]
    load = np.zeros(request.instance.edge_count)
    np.add.at(load, steps, amounts)
    edges, cost = _label_loads(run, load)

    label = dict(zip(np.flatnonzero(load).tolist(), edges, strict=True))
    edge_labels = map(label.__getitem__, steps)
    paths = [
        FlowPath(
            tuple(request.source.node_labels(route.nodes)),
            tuple(islice(edge_labels, len(route.edges))),
            float(route.amount),
        )
        for route in routes
    ]
    return Multiflow(paths, edges, cost, request.by_terminal(met), request.shortfall(met))


def _label_loads(run: Run, load: Floats) -> tuple[dict[Any, float], float]:
    """The values that are not 0, by edge, and their cost."""
    if not run.plain.is_relaxation_proven():
        warn("The flow is not proven cheapest. Its costs have more digits than can be told apart.")
    used = np.flatnonzero(load)
    warn_of_blank_ends(run.request.source, used)
    labels = run.request.source.edge_labels(used.tolist())
    cost = run.request.costs.total(used, load[used])
    run.control.report("building the result", cost, cost)
    return dict(zip(labels, load[used].tolist(), strict=True)), cost
