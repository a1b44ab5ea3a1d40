"""The front end of the certificate checker."""

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

import networkx as nx

from networkx_terminal_backup._certificate import (
    ANY,
    Edge,
    Failure,
    Moat,
    Policy,
    Prices,
    Question,
    TooLongError,
    lower_bound,
    policy_bound,
)
from networkx_terminal_backup._graphs import read_graph
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._input.attributes import (
    read_capacities,
    read_exact_costs,
    read_lengths,
)
from networkx_terminal_backup._input.terminals import read_terminals
from networkx_terminal_backup._messages import warn
from networkx_terminal_backup._results import BackupNetwork, Certificate
from networkx_terminal_backup._types import Capacity, Cost, Graph


def certified_bound(
    G: Graph,
    result: BackupNetwork,
    *,
    cost: Cost = "cost",
    capacity: Capacity = "capacity",
    length: Cost | None = None,
) -> Fraction:
    """Check a result's certificate, and return the lower bound that it proves.

    The check uses exact arithmetic, no solver, and none of the code that found the result.

    Parameters
    ----------
    G : networkx.Graph, networkx.MultiGraph or igraph.Graph
        The graph of edges that can be bought.
    result : BackupNetwork
        Its requirements, connectivity, policy and ``exposed`` state the problem, and its
        ``certificate`` is the evidence. Its edges, cost and bound are not looked at.
    cost, capacity
        As in `terminal_backup`. Pass what you passed there.
    length : str, callable or number, optional
        As in `terminal_backup`. It is checked, but does not change the bound: see the notes.

    Returns
    -------
    Fraction
        No network in `G` that meets ``result.requirements`` and the result's policy costs less.
        It is rounded up, at least to a multiple of the greatest common divisor of the costs that
        are not above it, or to the next dearer cost if that is less. If `G` has changed or the
        certificate is damaged, the bound is still valid, only weaker.

    Raises
    ------
    NetworkXError
        If the result has no certificate. Invalid graphs, costs, capacities and requirements raise
        the same errors as in `terminal_backup`.

    Warns
    -----
    UserWarning
        If the check takes too many steps. It then gives up and returns 0.

    See Also
    --------
    is_terminal_backup : Checks the other half, that the network is feasible.

    Notes
    -----
    The bound is weaker than ``result.lower_bound`` where branching ended the proof, where a time
    limit cut the relaxation short, and for edge covers with millions of nested odd-set members.

    A certificate proves the bound without ``max_length``, ``host_capacity`` and ``host_cost``.
    That holds with these rules too, as they only forbid networks or add to their cost. Where they
    matter, it is weaker than ``result.lower_bound``.

    A cost counts at its exact value: ``Decimal("0.1")`` is a tenth, and ``0.1`` is the double
    nearest to that. With costs that are not whole, ``result.cost`` is rounded, so compare the two
    with ``math.isclose``.

    Examples
    --------
    >>> import networkx as nx
    >>> from networkx_terminal_backup import certified_bound, terminal_backup
    >>> G = nx.cycle_graph(5)
    >>> nx.set_edge_attributes(G, 10, "cost")
    >>> network = terminal_backup(G, G.nodes)
    >>> network.cost, certified_bound(G, network)
    (30, Fraction(30, 1))
    """
    if not isinstance(result, BackupNetwork):
        raise nx.NetworkXError(
            f"Only a BackupNetwork has a certificate, and this is a {type(result).__name__}."
        )
    certificate = result.certificate
    if not isinstance(certificate, Certificate):
        raise nx.NetworkXError(
            "This result has no certificate. Those of version 1.0 have none: solve again."
        )
    source = read_graph(G)
    # A terminal that has left the graph needs no path, or else makes any number a bound.
    present = {t: need for t, need in result.requirements.items() if source.has_node(t)}
    same_library = result._snapshot["library"] == source.library
    requirements = read_terminals(source, present, None, from_result=same_library)
    capacities = read_capacities(source, capacity).tolist()
    costs = read_exact_costs(source, cost, capacity)
    read_lengths(source, length)
    rows = zip(source.tail.tolist(), source.head.tolist(), costs, capacities, strict=True)
    edges = [Edge(u, v, price, most if price < math.inf else 0) for u, v, price, most in rows]
    # The networks with disjoint nodes are among the others, so doubt means edge connectivity.
    claimed = certificate.connectivity
    node_disjoint = (
        result._snapshot["node_disjoint"] and isinstance(claimed, str) and claimed == "node"
    )
    labels = _Labels(source)
    question = Question(source.node_count, edges, requirements, node_disjoint)
    if (stated := result._snapshot.get("policy")) is None:
        return _price_bound(question, certificate, labels)
    policy = labels.policy(stated, result.exposed)
    has_moats = any(_known(certificate.moats, labels.moat))
    # If all hosts are terminals, the first part of each route is a route without the policy.
    if policy.ends_at(requirements) and not has_moats:
        return _price_bound(question, certificate, labels)
    return policy_bound(question, policy, _known(certificate.moats, labels.moat))


def _price_bound(question: Question, certificate: Certificate, labels: "_Labels") -> Fraction:
    prices = Prices(
        _pairs(certificate.terminal_prices, labels.node),
        _pairs(certificate.edge_prices, labels.edge),
        _pairs(certificate.node_prices, labels.port),
        _known(certificate.cuts, labels.cut),
    )
    try:
        return lower_bound(question, prices)
    except TooLongError:
        warn(
            "certified_bound gave up, as these prices take too many steps to check. It returns 0, "
            "which neither confirms nor refutes the result's lower_bound."
        )
        return Fraction(0)


class _Labels:
    """Numbers for the caller's labels. What is not in the graph raises."""

    def __init__(self, source: Source) -> None:
        nodes, edges = list(range(source.node_count)), list(range(len(source.tail)))
        self._source = source
        self._nodes = dict(zip(source.node_labels(nodes), nodes, strict=True))
        self._edges = dict(zip(source.edge_labels(edges), edges, strict=True))

    def node(self, label: Any) -> int:
        return self._nodes[label]

    def edge(self, label: Any) -> int:
        # A graph that was rebuilt may list an edge from its other end.
        return self._edges[label if label in self._edges else (label[1], label[0], *label[2:3])]

    def port(self, label: Any) -> tuple[int, int]:
        terminal, node = label
        return self._nodes[terminal], self._nodes[node]

    def cut(self, cut: Any) -> Any:
        price, terminals, edges, ports = cut
        members = (terminals, self.node), (edges, self.edge), (ports, self.port)
        return tuple(set(_known(*pair)) for pair in members), price

    def moat(self, moat: Any) -> Moat:
        terminal, failure, group, *columns = moat
        nodes, entries, exits = (c if isinstance(c, list | tuple) else () for c in columns)
        heights = zip(map(self._nodes.get, nodes), entries, exits, strict=True)
        is_flexible = isinstance(failure, str) and failure == ANY
        return Moat(
            self._nodes[terminal],
            ANY if is_flexible else None if failure is None else operator.index(failure),
            None if group is None else self._nodes[group],
            [(node, entry, leaving) for node, entry, leaving in heights if node is not None],
        )

    def policy(self, policy: dict[str, Any], exposed: dict[Any, list[Any]]) -> Policy:
        """What has left the graph is no host, and cannot fail."""

        def find(labels: Iterable[Any]) -> dict[int, Any]:
            present = list(filter(self._source.has_node, labels))
            return dict(zip(self._source.find_nodes(present), present, strict=True))

        def by_node(values: dict[Any, Any]) -> dict[int, Any]:
            return {node: values[label] for node, label in find(values).items()}

        # Moats give a failure's position. If names repeat, ``exposed`` excuses from all of a name.
        exposed_to: dict[Any, set[int]] = defaultdict(set)
        for terminal, names in by_node(exposed).items():
            for name in names:
                exposed_to[name].add(terminal)
        failures = [
            Failure(set(find(nodes)), set(_known(edges, self.edge)), exposed_to[name])
            for name, nodes, edges in policy["failures"]
        ]
        return Policy(
            [set(find(hosts)) for hosts in policy["hosts"]],
            by_node(policy["host_set"]),
            None if policy["regions"] is None else by_node(policy["regions"]),
            policy["distinct"],
            failures,
        )


def _known(items: Any, read: Callable[[Any], Any]) -> Iterator[Any]:
    """The items that can be read. Leaving out a price or a member keeps the bound valid."""
    # Other iterables may never end.
    for item in items if isinstance(items, list | tuple | set | frozenset) else ():
        with suppress(LookupError, TypeError, ValueError):
            yield read(item)


def _pairs(prices: Any, read: Callable[[Any], Any]) -> Iterator[Any]:
    items = list(prices.items()) if isinstance(prices, Mapping) else []
    return _known(items, lambda item: (read(item[0]), item[1]))
