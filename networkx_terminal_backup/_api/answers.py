"""The core's arrays as results in the caller's terms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from networkx_terminal_backup._api.run import Run
from networkx_terminal_backup._core import NONE, Answer, Duals, Floats, Ints, Limits, Route
from networkx_terminal_backup._input.gate import Request
from networkx_terminal_backup._messages import warn
from networkx_terminal_backup._results import (
    BackupNetwork,
    Certificate,
    FlowPath,
    Multiflow,
    Relaxation,
)
from networkx_terminal_backup._results.snapshot import take_snapshot

# Costs that agree to this share count as equal, as they do in the core's proofs.
_RESOLUTION = 1e-10


def to_network(run: Run, answer: Answer, method: str) -> BackupNetwork:
    if answer.warning is not None:
        warn(answer.warning)
    request, met = run.request, run.problem.reachable
    bought = np.flatnonzero(answer.copies)
    cost = request.costs.total(bought, answer.copies[bought])
    # The core's proof is for its own prices, in which rounding dust is free.
    paid = bought[request.instance.cost[bought] > 0]
    priced = request.costs.total(paid, answer.copies[paid])
    bound = priced if answer.optimal else min(float(answer.lower_bound), priced)
    optimal = bool(answer.optimal and cost - priced <= _RESOLUTION * cost)
    run.control.report("building the result", bound, cost)
    snapshot = take_snapshot(request.source, request.instance, answer.copies, met)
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
        certificate=_to_certificate(request, answer.duals),
    )


def _to_certificate(request: Request, duals: Duals) -> Certificate:
    source, instance, cuts = request.source, request.instance, duals.cuts
    terminals = source.node_labels(instance.terminals.tolist())

    def label(limits: Limits) -> tuple[list[Any], list[Any], Any]:
        """The edges and the ports among some limits, and a mask of the first."""
        on_edge = limits.terminal == NONE
        owners = map(terminals.__getitem__, limits.terminal[~on_edge].tolist())
        nodes = source.node_labels((limits.place[~on_edge] - instance.edge_count).tolist())
        ports = list(zip(owners, nodes, strict=True))
        return source.edge_labels(limits.place[on_edge].tolist()), ports, on_edge

    def by_cut(items: Iterable[Any], cut: Ints) -> Iterator[tuple[Any, ...]]:
        groups: list[list[Any]] = [[] for _ in range(cuts.size)]
        for item, i in zip(items, cut.tolist(), strict=True):
            groups[i].append(item)
        return map(tuple, groups)

    edges, ports, on_edge = label(duals.limits)
    edge_teeth, port_teeth, bites_edge = label(cuts.teeth)
    parts = (
        by_cut(map(terminals.__getitem__, cuts.terminal.tolist()), cuts.terminal_cut),
        by_cut(edge_teeth, cuts.tooth_cut[bites_edge]),
        by_cut(port_teeth, cuts.tooth_cut[~bites_edge]),
    )
    return Certificate(
        "node" if instance.node_disjoint else "edge",
        {t: price for t, price in zip(terminals, duals.terminal.tolist(), strict=True) if price},
        dict(zip(edges, duals.limit[on_edge].tolist(), strict=True)),
        dict(zip(ports, duals.limit[~on_edge].tolist(), strict=True)),
        list(zip(duals.cut.tolist(), *parts, strict=True)),
    )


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
    used = np.flatnonzero(load)
    labels = run.request.source.edge_labels(used.tolist())
    cost = run.request.costs.total(used, load[used])
    run.control.report("building the result", cost, cost)
    return dict(zip(labels, load[used].tolist(), strict=True)), cost
