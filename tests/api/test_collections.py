"""Collections of nodes and edges: flags, and ends read as ids, are named in every argument."""

import re

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from api.support import STRICT, to_igraph

from networkx_terminal_backup import InfeasibleRequirementError, is_terminal_backup, terminal_backup

pytestmark = STRICT

COMPLAINT = (UserWarning, nx.NetworkXException)
FLAGS = [0, 0, 0, 0, 0, 0, 0, 1]
# Each takes a ring of eight nodes and a collection of its nodes.
USES = {
    "terminals": lambda G, nodes: terminal_backup(G, nodes),
    "hosts": lambda G, nodes: terminal_backup(G, [5], hosts=nodes),
    "own hosts": lambda G, nodes: terminal_backup(G, [5], hosts={5: nodes}),
    "failure": lambda G, nodes: terminal_backup(G, [4, 5], failures=[(nodes, [])]),
}
every_use = pytest.mark.parametrize("use", USES.values(), ids=USES)
FLAG_COLUMNS = [
    FLAGS,
    FLAGS[3:],
    np.array(FLAGS[5:], float),
    pd.Series(FLAGS),
    pd.Series(FLAGS, name="is_host"),
    pd.Series(FLAGS, name="is_terminal"),
    pd.Series(FLAGS, name="is_site", dtype="Int64")[4:],
    pd.Series(FLAGS, list("abcdefgh")),
    pd.Series(FLAGS).astype(str),
    pd.Series(FLAGS).astype(bool),
    pd.Series(FLAGS).map({0: "no", 1: "yes"}),
]


@pytest.fixture(params=[nx.Graph, to_igraph])
def ring(request):
    return request.param(nx.cycle_graph(8))


@every_use
@pytest.mark.parametrize("flags", FLAG_COLUMNS)
def test_flags_as_nodes(ring, use, flags):
    with pytest.raises(COMPLAINT, match=r"mask|is a Series"):
        use(ring, flags)


@pytest.mark.parametrize("flags", FLAG_COLUMNS)
def test_flags_as_edges(ring, flags):
    with pytest.raises(COMPLAINT, match=r"mask|is a Series"):
        terminal_backup(ring, [4, 5], failures=[([], flags)])
    with pytest.raises(COMPLAINT, match=r"mask|is a Series"):
        is_terminal_backup(ring, flags, [4, 5])


def test_the_advice_on_a_column_of_flags(ring):
    hosts = pd.Series(FLAGS, name="is_host")
    with pytest.warns(UserWarning, match="values of a flag") as caught:
        terminal_backup(ring, [5], hosts=hosts)
    code = re.search(r"pass (\S+ == 1\].index)", str(caught[0].message))[1]
    assert terminal_backup(ring, [5], hosts=eval(code, {"hosts": hosts})).cost == 2


@pytest.mark.parametrize("use", ["own hosts", "failure"])
@pytest.mark.parametrize("flags", [{6: False, 7: True}, {6: 0, 7: 1}])
def test_a_mapping_to_flags(ring, use, flags):
    with pytest.warns(UserWarning, match="maps nodes to flags"):
        USES[use](ring, flags)


def test_a_column_of_capacities_as_hosts(ring):
    with pytest.warns(UserWarning, match=r"pass hosts\.index"):
        terminal_backup(ring, [5], hosts=pd.Series({6: 2, 7: 3}, name="capacity"))


@pytest.mark.parametrize(
    "nodes",
    [
        [0, 1],
        [0, 1, 0],
        {0, 1},
        range(2),
        np.array([1, 0]),
        pd.Series([0, 1]),
        pd.Series([0, 1, 1, 0], name="host_id"),
        pd.Series([0, 1, 2, 2], name="home"),
    ],
)
def test_the_hosts_0_and_1_are_silent(ring, nodes):
    assert terminal_backup(ring, [6], hosts=nodes).cost == 2


def test_a_table_as_the_edges_of_a_failure(ring):
    with pytest.raises(nx.NetworkXError, match=r"failures\[0\]\[1\] is a DataFrame"):
        terminal_backup(ring, [4, 5], failures=[([], pd.DataFrame([(4, 5), (5, 6)]))])


def three_ways():
    """From 0 to 3 by way of 1 and 2 for 3, of 5 and 6 for 6, and of 4 for 18."""
    g = ig.Graph([(0, 1), (1, 2), (2, 3), (0, 5), (5, 6), (0, 4), (4, 3), (6, 3)])
    g.es["cost"] = [1, 1, 1, 2, 2, 9, 9, 2]
    return g


@pytest.mark.parametrize(
    "duct", [[(1, 2), (5, 6)], ((1, 2), (5, 6)), [[1, 2], [5, 6]], ([], (5, 6))], ids=str
)
def test_the_ends_of_an_edge_as_igraph_edge_ids(duct):
    with pytest.warns(UserWarning, match=r"read as a pair \(nodes, edges\).*two edge ids"):
        terminal_backup(three_ways(), [0, 3], failures={"duct": duct})


@pytest.mark.parametrize(
    ("duct", "cost"),
    [
        (([], [(1, 2), (5, 6)]), 18),
        (([1, 2], [5, 6]), 6),
        (((1, 2), (3, 5)), None),
        ([[1, 4], [5, 6]], 6),
        (([], [5, 6]), 3),
    ],
    ids=str,
)
def test_igraph_edge_ids_that_leave_no_doubt(duct, cost):
    network = terminal_backup(three_ways(), [0, 3], failures={"duct": duct}, partial=True)
    assert (None if network.exposed else network.cost) == cost


def test_a_list_of_two_edges_is_refused_on_networkx():
    with pytest.raises(nx.NetworkXError, match=r"a failure is a pair \(nodes, edges\)"):
        terminal_backup(three_ways().to_networkx(), [0, 3], failures=[[(1, 2), (5, 6)]])


@pytest.mark.parametrize("convert", [nx.Graph, to_igraph])
def test_a_root_among_the_terminals(convert):
    G = convert(nx.path_graph(list("abcdefghi")))
    with pytest.raises(InfeasibleRequirementError, match="leave it out of the terminals") as caught:
        terminal_backup(G, ["a", "c", "e"], hosts=["c"])
    call = re.search(r"terminal_backup\(.*?\)", str(caught.value))[0]
    assert eval(call, {"G": G, "terminal_backup": terminal_backup}).cost == 4
    with pytest.raises(InfeasibleRequirementError, match=r"'f', \.\.\.\], hosts=\['a'\]"):
        terminal_backup(G, list("abcdefghi"), hosts=["a"])
