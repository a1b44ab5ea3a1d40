"""An attribute's name: values under another spelling, or left as a file's default, are named."""

import math

import networkx as nx
import pytest
from api.support import STRICT, read_argument, to_igraph

from networkx_terminal_backup import terminal_backup

pytestmark = STRICT

CASES = [
    *((keyword, "edge") for keyword in ("cost", "capacity", "length", "failures")),
    *((keyword, "node") for keyword in ("requirement", "regions", "failures", "pos")),
    *((keyword, "node") for keyword in ("max_length", "host_capacity", "host_cost")),
]
every_keyword = pytest.mark.parametrize(("keyword", "owner"), CASES)
COMPLAINT = (UserWarning, nx.NetworkXError)


def ring(keyword, owner, *rows):
    """A triangle whose nodes or edges each have the attributes that a row names."""
    G = nx.cycle_graph(["mill", "quay", "farm"])
    items = G.edges.values() if owner == "edge" else G.nodes.values()
    for number, (data, names) in enumerate(zip(items, rows, strict=True), start=2):
        data.update(dict.fromkeys(names, (number, 0) if keyword == "pos" else number))
    return G


@every_keyword
@pytest.mark.parametrize("twin", ["Own_Value", "own_value ", "own value", "\ufeffown_value"])
@pytest.mark.parametrize("convert", [nx.Graph, to_igraph])
def test_another_spelling_where_the_attribute_is_missing(keyword, owner, twin, convert):
    G = convert(ring(keyword, owner, ["own_value"], [twin], ["own_value"]))
    with pytest.raises(COMPLAINT) as caught:
        read_argument(G, keyword, "own_value")
    assert f"{owner}s have {twin!r}" in str(caught.value)


@every_keyword
@pytest.mark.parametrize("convert", [nx.Graph, to_igraph])
def test_another_spelling_beside_the_attribute_is_silent(keyword, owner, convert):
    G = convert(ring(keyword, owner, ["value"], ["value", "Value"], ["value"]))
    assert read_argument(G, keyword, "value") == [2, 3, 4]


@every_keyword
@pytest.mark.parametrize("rows", [(["value"], [], ["value"]), ([], [], [])])
def test_a_default_that_networkx_does_not_apply(keyword, owner, rows):
    G = ring(keyword, owner, *rows)
    G.graph[f"{owner}_default"] = {"value": 7}
    with pytest.raises(COMPLAINT, match="gives 'value' the default 7"):
        read_argument(G, keyword, "value")


def test_a_default_duct_in_graphml():
    G = nx.parse_graphml(
        """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
        <key id="d" for="edge" attr.name="duct" attr.type="string"><default>main</default></key>
        <graph edgedefault="undirected"><node id="a"/><node id="b"/><node id="c"/>
        <edge source="a" target="b"/>
        <edge source="a" target="c"><data key="d">ridge</data></edge>
        <edge source="c" target="b"><data key="d">ridge</data></edge>
        </graph></graphml>"""
    )
    with pytest.warns(UserWarning, match="the default 'main'") as caught:
        terminal_backup(G, "ab", failures="duct")
    exec(str(caught[0].message).partition("Apply it with: ")[2], {"G": G})
    assert terminal_backup(G, "ab", failures="duct").cost == 3
    G.edges["a", "b"]["duct"] = ""
    assert terminal_backup(G, "ab", failures="duct").cost == 1


def test_risk_groups_under_two_spellings_on_nodes_and_edges():
    G = ring("failures", "edge", ["duct"], [], [])
    G.nodes["farm"]["Duct"] = 2
    with pytest.warns(UserWarning, match="The nodes have 'Duct'"):
        read_argument(G, "failures", "duct")


def test_an_attribute_that_some_may_lack_is_silent():
    G = ring("max_length", "node", ["value"], ["values", "value2"], ["value"])
    assert read_argument(G, "max_length", "value") == [2, math.inf, 4]
