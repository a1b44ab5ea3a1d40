"""The front end that reports on a network."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from networkx_terminal_backup._graphs import read_graph
from networkx_terminal_backup._input.attributes import read_costs
from networkx_terminal_backup._input.costs import Costs
from networkx_terminal_backup._input.designs import Design, inspect_design
from networkx_terminal_backup._input.gate import Request, read_request
from networkx_terminal_backup._input.labels import warn_of_twins
from networkx_terminal_backup._input.policies import Rules
from networkx_terminal_backup._input.terminals import read_terminals
from networkx_terminal_backup._messages import warn
from networkx_terminal_backup._report import BackupReport
from networkx_terminal_backup._report.analysis import Analysis
from networkx_terminal_backup._report.bought import copy_bought
from networkx_terminal_backup._report.inherited import Inherited
from networkx_terminal_backup._report.summary import Proof
from networkx_terminal_backup._results import BackupNetwork, Comparison, Multiflow, Relaxation
from networkx_terminal_backup._types import (
    Capacity,
    Connectivity,
    Cost,
    Failures,
    Graph,
    Hosts,
    Length,
    Regions,
    Requirement,
    SiteNumbers,
    Terminals,
)


class _DefaultText(str):
    """A default that equals the usual one, but tells by its identity that it was not passed."""


class _DefaultNumber(int):
    """The same as `_DefaultText`, for a number."""


# Where one of these is not passed, a result's own value takes its place.
_ONE: Any = _DefaultNumber(1)
_EDGE: Any = _DefaultText("edge")
_COST: Any = _DefaultText("cost")
_CAPACITY: Any = _DefaultText("capacity")


def backup_report(
    G: Graph,
    solution: Any,
    terminals: Terminals | None = None,
    requirement: Requirement = _ONE,
    *,
    connectivity: Connectivity = _EDGE,
    cost: Cost = _COST,
    capacity: Capacity = _CAPACITY,
    hosts: Hosts = None,
    regions: Regions = None,
    distinct: bool | None = None,
    failures: Failures = None,
    length: Length = None,
    max_length: SiteNumbers = None,
    host_capacity: SiteNumbers = None,
    host_cost: SiteNumbers = None,
) -> BackupReport:
    """Tabulate a network's bill, its routes, its hosts and what each failure does to it.

    Parameters
    ----------
    G : networkx.Graph, networkx.MultiGraph or igraph.Graph
        The undirected graph of edges that can be bought. It is not modified.
    solution : BackupNetwork, mapping, iterable or graph
        A result, or any other design, as in `is_terminal_backup`. It need not be feasible.
    terminals, requirement, connectivity, cost, capacity
        As in `terminal_backup`. Only a result may come without `terminals`.
    hosts, regions, distinct, failures, length, max_length, host_capacity, host_cost
        The rules, as in `terminal_backup`.

    Returns
    -------
    BackupReport
        A summary that prints on one screen, the violations, and tables that need pandas.

    Raises
    ------
    TypeError
        If `terminals` is missing and `solution` is not a `BackupNetwork`.
    NetworkXError
        If an argument is invalid, as in `is_terminal_backup` and `terminal_backup`. A design that
        breaks a rule is no error: see `BackupReport.violations`.

    Warns
    -----
    UserWarning
        If `solution` names an edge by its ends alone, and the bill depends on which of several
        parallel edges is meant. Also for doubtful input, as `terminal_backup` does.

    See Also
    --------
    is_terminal_backup, draw_terminal_backup

    Notes
    -----
    For a `BackupNetwork`, every argument that you leave out is the result's own: its terminals,
    its rules, and the costs and lengths that its edges had. Its copies are then taken to be within
    their capacities. So pass only what is to differ, such as other `failures` or today's `cost`.
    To set all of its rules aside, pass ``result.edges`` as `solution`.

    Under ``partial=True``, a result's own requirements are those that were asked for. Terminals
    that are short or exposed thus appear among the violations. To accept the shortfall, pass
    ``result.requirements`` as `terminals`. If you pass `terminals`, `requirement` defaults to 1.

    Examples
    --------
    >>> import networkx as nx
    >>> from networkx_terminal_backup import backup_report, terminal_backup
    >>> G = nx.Graph()
    >>> G.add_weighted_edges_from([("a", "b", 1), ("b", "c", 2), ("a", "c", 7)], weight="km")
    >>> result = terminal_backup(G, ["a", "b"], hosts=["c"], cost="km", length="km")
    >>> report = backup_report(G, result)
    >>> report.terminals[["routes", "longest", "cost_share"]]
              routes  longest  cost_share
    terminal
    a              1      3.0         2.0
    b              1      2.0         1.0

    The same network would not do for two routes:

    >>> backup_report(G, result, ["a"], 2).violations
    ["Terminal 'a' has 1 of 2 required routes: its bottleneck is the link ('a', 'b')."]
    """
    rules = Rules(hosts, regions, distinct, failures, length, max_length, host_capacity, host_cost)
    if isinstance(solution, BackupNetwork):
        return _report_result(
            G, solution, terminals, requirement, connectivity, cost, capacity, rules
        )
    _require_design(solution, terminals)
    if distinct is None:
        rules = rules._replace(distinct=False)
    # The costs are read apart, since an edge of infinite cost is still part of a design.
    request = read_request(
        G,
        terminals,
        requirement,
        connectivity=connectivity,
        cost=None,
        capacity=capacity,
        rules=rules,
        compares_costs=False,
    )
    prices = read_costs(request.source, cost, capacity)
    design = _read_design(request, solution, prices)
    return BackupReport(Analysis(copy_bought(G, request, design, prices)))


def _report_result(
    graph: Any,
    result: BackupNetwork,
    terminals: Any,
    requirement: Any,
    connectivity: Any,
    cost: Any,
    capacity: Any,
    given: Rules,
) -> BackupReport:
    """Report on a result, with its own value for each argument that was not passed."""
    source = read_graph(graph)
    own = Inherited(result, graph, source)
    is_own = terminals is None or terminals is result.requirements
    if terminals is None:
        terminals = own.terminals() if requirement is _ONE else list(own.terminals())
    needs = read_terminals(source, terminals, requirement, from_result=is_own)
    rules = own.fill_in(given, needs)
    request = read_request(
        graph,
        dict(zip(source.node_labels(list(needs)), needs.values(), strict=True)),
        1,
        connectivity=own.connectivity if connectivity is _EDGE else connectivity,
        cost=None,
        capacity=None if capacity is _CAPACITY else capacity,
        rules=rules,
        from_result=True,
        compares_costs=False,
    )
    if given.length is None and own.has_lengths:
        request = replace(request, instance=replace(request.instance, length=own.lengths()))
    prices = own.prices() if cost is _COST else read_costs(source, cost, capacity)
    bought = copy_bought(graph, request, _read_design(request, result.edges, prices), prices)
    analysis = Analysis(bought, own.stored(bought))
    proof = Proof(result.cost, result.lower_bound, result.gap, result.optimal)
    return BackupReport(analysis, proof)


def _require_design(solution: Any, terminals: Any) -> None:
    if isinstance(solution, Comparison):
        raise TypeError(
            "A Comparison holds three networks: pass its .rounded, .approximate or .exact."
        )
    if isinstance(solution, Multiflow | Relaxation):
        raise TypeError(
            f"A {type(solution).__name__} is no network, as it may have half copies. Pass a result "
            "of terminal_backup, or a mapping from edge to copies."
        )
    if terminals is None:
        raise TypeError(
            f"backup_report needs terminals, since solution is a {type(solution).__name__}. Only a "
            "BackupNetwork has its own."
        )


def _read_design(request: Request, solution: Any, prices: Costs) -> Design:
    """Read a design, and warn if its bill rests on a guess among parallel edges."""
    source = request.source
    warn_of_twins(source, np.flatnonzero(request.instance.is_site))
    design = inspect_design(source, solution, request.instance)
    for edges in design.choices:
        copies = design.copies[edges]
        if len(set(prices.values[edges])) > 1 and copies.min() < copies.max():
            taken = source.describe_edge(edges[copies.argmax()])
            warn(
                "The solution names an edge by its ends alone, but parallel edges of different "
                f"costs join them. The report takes {taken}. To choose, give each edge with its "
                "key, or in igraph by its id."
            )
            break
    return design
