"""Values that a reader has quoted, nested, or left in the graph's defaults."""

import io
import re
import warnings

import networkx as nx
import pytest
from api.support import STRICT, detour, to_igraph, weighted

from networkx_terminal_backup import terminal_backup

pytestmark = STRICT


def read_dot(text):
    # Some releases of pydot use names that pyparsing has deprecated.
    with warnings.catch_warnings(action="ignore"):
        return nx.nx_pydot.read_dot(io.StringIO(f"graph {{ {text} }}"))


def apply_advice(G, message):
    exec(re.search("Apply it with: (.*)", str(message))[1], {"G": G})


def test_quoted_numbers():
    G = read_dot('a -- b [weight="1.5"]; b -- c [weight="2"]; a -- c [weight="40"]')
    with pytest.warns(UserWarning, match="cost='weight'"):
        assert terminal_backup(G, "ac").cost == 1
    assert terminal_backup(G, "ac", cost="weight").cost == 3.5

    G = read_dot('a [need="3"]; b [need="0"]; a -- b [cost="1", capacity="2"]; a -- b [cost="5"]')
    assert terminal_backup(G, "ab", "need").cost == 2 * 1 + 5


@pytest.mark.parametrize("place", ["edge_default", "edge"])
def test_a_default_cost_where_some_edges_have_their_own(place):
    G = nx.Graph([("a", "b"), ("b", "c"), ("a", "c", {"cost": 15.0})], **{place: {"cost": 60.0}})
    with pytest.warns(UserWarning, match=r"gives 'cost' the default 60\.0") as caught:
        terminal_backup(G, "ac")
    apply_advice(G, caught[0].message)
    assert terminal_backup(G, "ac").cost == 15


@pytest.mark.parametrize(
    ("defaults", "options", "cost"),
    [
        ('edge [km="2.5"]', {"cost": "km"}, 2.5),
        ("edge [ducts=1]", {"capacity": "ducts", "requirement": 2}, 3),
        ("node [need=2]", {"requirement": "need"}, 2),
        ("node [need=2]; a [need=1]", {"requirement": "need"}, 2),
    ],
)
def test_a_named_attribute_that_is_only_a_default(defaults, options, cost):
    G = read_dot(f"{defaults}; a -- b; b -- c; a -- c")
    with pytest.raises(nx.NetworkXError, match="the default") as caught:
        terminal_backup(G, "ac", **options)
    apply_advice(G, caught.value)
    assert terminal_backup(G, "ac", **options).cost == cost


@pytest.mark.parametrize("convert", [nx.Graph, to_igraph])
@pytest.mark.parametrize("name", ["cost", "km"])
def test_nested_costs(convert, name):
    edges = [(u, v, {name: cost}) for u, v, cost in detour().edges(data="cost")]
    G = convert(weighted(edges, name="attr_dict"))
    advice = re.escape(f"cost=lambda u, v, data: data['attr_dict']['{name}']")
    with pytest.warns(UserWarning, match=advice):
        assert terminal_backup(G, "ac").cost == 1
    assert terminal_backup(G, "ac", cost=lambda u, v, data: data["attr_dict"][name]).cost == 3
    with pytest.raises(nx.NetworkXError, match=r"nested value, data\['attr_dict'\]"):
        terminal_backup(G, "ac", capacity="km" if name == "km" else "Cost")


def test_a_nested_capacity():
    G = detour()
    G["a"]["b"]["data"] = {"capacity": 1}
    with pytest.warns(UserWarning, match=r"unlimited.*data\['data'\]\['capacity'\]"):
        assert terminal_backup(G, "ac", 2).cost == 6


def test_line_styles_are_no_costs():
    G = nx.Graph([("a", "b", {"graphics": {"width": 2}})], edge={"fontsize": "9"})
    assert terminal_backup(G, "ab").cost == 1


def test_an_edge_attribute_as_the_requirement():
    with pytest.raises(nx.NetworkXError, match="It is an attribute of the edges"):
        terminal_backup(detour("km"), "ac", "km")
