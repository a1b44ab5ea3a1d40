"""Terminals in containers that read two ways, and labels that may mean another node."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from api.support import STRICT, detour

from networkx_terminal_backup import (
    InfeasibleRequirementError,
    is_terminal_backup,
    terminal_backup,
    terminal_connectivity,
)

pytestmark = STRICT

RING = nx.cycle_graph(10)
SITES = pd.DataFrame({"node": [4, 7, 8, 2, 1], "need": [2, 2, 1, 0, 0], "hub": [1, 2, 9, 5, 5]})
MASK = np.arange(10) % 4 == 3


@pytest.fixture(params=["networkx", "igraph"])
def ring(request):
    return RING if request.param == "networkx" else igraph.Graph.Ring(10)


@pytest.mark.parametrize(
    "needs",
    [
        pd.Series({4: 2, 7: 2, 8: 1}),
        pd.Series({4: 2, 7: 1}),
        pd.Series({4: 5, 7: 5}),
        pd.Series({0: 2, 1: 2, 2: 1}),
        pd.Series({4: 2, 7: 1}, dtype="Int64"),
        pd.Series({4: 6, 7: 5}, name="demand"),
        SITES.set_index("node")["need"],
        SITES["hub"].value_counts(),
    ],
)
def test_a_series_of_requirements(ring, needs):
    with pytest.warns(UserWarning, match=r"terminals\.to_dict\(\)"):
        assert set(terminal_connectivity(ring, needs)) == set(needs)
    assert terminal_backup(ring, needs.to_dict()).requirements == needs.to_dict()


def test_a_series_of_requirements_whose_values_are_no_nodes():
    with pytest.raises(nx.NodeNotFound, match=r"terminals\.to_dict\(\)"):
        terminal_backup(detour(), pd.Series({"a": 2, "c": 1}))


@pytest.mark.parametrize(
    "column",
    [
        SITES["node"],
        SITES["hub"],
        SITES["hub"][:2],
        SITES["hub"][2:],
        SITES.loc[SITES["need"] == 0, "node"],
        SITES.sort_values("node")["node"],
        SITES.set_index("hub")["node"],
        SITES.set_index("node").index,
        SITES["node"].unique(),
        pd.Series([1, 2]),
        pd.Series([0, 5, 9])[1:],
    ],
)
def test_a_column_of_nodes_is_silent(ring, column):
    assert set(terminal_backup(ring, column).requirements) == set(column)


@pytest.mark.parametrize(
    "mask", [MASK, MASK.tolist(), pd.Series(MASK), pd.Series([*MASK[:9], None], dtype="boolean")]
)
def test_a_boolean_mask(ring, mask):
    with pytest.raises(nx.NetworkXError, match=r"boolean mask.*(compress|\.index)"):
        terminal_backup(ring, mask)


def test_nodes_that_are_booleans():
    assert terminal_backup(nx.path_graph([True, "x", False]), [True, False]).cost == 2


@pytest.mark.parametrize("vector", [MASK.astype(int), (2 * MASK + (np.arange(10) == 0)).tolist()])
def test_one_number_per_node(ring, vector):
    with pytest.warns(UserWarning, match="one small number for each of the 10 nodes"):
        assert set(terminal_backup(ring, vector).requirements) == set(vector)


def test_a_mapping_to_booleans():
    with pytest.warns(UserWarning, match="every key is a terminal"):
        assert terminal_backup(RING, {0: True, 1: False, 5: True}).cost == 5
    assert terminal_backup(RING, {0: True, 5: True}).cost == 5


@pytest.mark.parametrize("table", [SITES, pd.DataFrame([[4, 2], [7, 1]])])
def test_a_table(ring, table):
    with pytest.raises(nx.NetworkXError, match=r"is a DataFrame.*dict\(zip\("):
        terminal_backup(ring, table)


@pytest.mark.parametrize(
    ("terminals", "advice"),
    [
        (np.where(MASK), "np.ravel"),
        (np.argwhere(MASK), "np.ravel"),
        ({3: 2, 7: 1}.items(), r"dict\(terminals\)"),
        (RING.nodes(data="need", default=1), r"dict\(terminals\)"),
    ],
)
def test_containers_of_containers(ring, terminals, advice):
    with pytest.raises(nx.NodeNotFound, match=advice):
        terminal_backup(ring, terminals)


def test_one_node_that_is_a_tuple():
    with pytest.raises(nx.NodeNotFound, match="iterable of nodes"):
        terminal_backup(nx.grid_2d_graph(2, 2), (0, 1))


@pytest.mark.parametrize("argument", ["partial", "improve", "progress"])
def test_a_flag_as_text(argument):
    with pytest.raises(ValueError, match=f"{argument} must be True or False"):
        terminal_backup(RING, [0, 1], **{argument: "False"})


def numbered_from_one(attribute="name", kind=int):
    g = igraph.Graph([(0, 1), (1, 2), (2, 3)], edge_attrs={"cost": [3, 80, 5]})
    g.vs[attribute] = list(map(kind, [1, 2, 3, 4]))
    return g


@pytest.mark.parametrize(
    ("attribute", "kind"), [("name", int), ("name", str), ("_nx_name", int), ("id", float)]
)
@pytest.mark.parametrize("terminals", [[1, 2], np.array([1, 2]), {1: 1, 2: 1}])
def test_an_id_that_is_another_vertex_name(attribute, kind, terminals):
    g = numbered_from_one(attribute, kind)
    with pytest.warns(UserWarning, match=r"G\.vs\[1\] for the id, G\.vs\[0\] for the name"):
        assert terminal_backup(g, terminals).cost == 80


def test_ids_that_leave_no_doubt():
    g = numbered_from_one()
    network = terminal_backup(g, g.vs[1, 2])
    assert network.cost == 80
    assert is_terminal_backup(g, network, network.requirements)
    assert terminal_backup(g, range(4)).cost == 8
    g.vs["name"] = range(4)
    assert terminal_backup(g, [1, 2]).cost == 80


@pytest.mark.parametrize(
    ("name", "twin"),
    [
        ("Oslo", "Oslo "),
        ("Oslo", "OSLO"),
        ("Malm\xf6", "Malmo\u0308"),
        ("A B", "A\xa0 B"),
        (3, "3"),
    ],
)
def test_a_terminal_that_falls_short_names_its_twin(name, twin):
    G = nx.Graph([(twin, "Lund"), ("Lund", "Kiel"), (name, "Kiel")])
    g = igraph.Graph.from_networkx(G)
    for graph, terminals in [(G, [name, "Kiel"]), (g, g.vs[3, 2])]:
        with pytest.raises(InfeasibleRequirementError) as caught:
            terminal_backup(graph, terminals, 2, capacity=1)
        assert f"both {name!a} and {twin!a}" in str(caught.value)
