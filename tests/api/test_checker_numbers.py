"""The checker takes every kind of number at its value, and rounds up as far as is true."""

import math
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from api.support import STRICT, weighted

from networkx_terminal_backup import Certificate, certified_bound, terminal_backup
from networkx_terminal_backup._certificate import Edge, Prices, Question, lower_bound

pytestmark = STRICT


class Wrapping(int):
    def __mul__(self, other):
        return (int(self) * other + 2**63) % 2**64 - 2**63

    def as_integer_ratio(self):
        return self, 1


KINDS = {
    "Fraction of int64": lambda n: Fraction(np.int64(n)),
    "Fraction of two int32": lambda n: Fraction(np.int32(2 * n), np.int32(2)),
    "Fraction of uint64": lambda n: Fraction(np.uint64(n)),
    "array": np.array,
    **{kind.__name__: kind for kind in (Wrapping, Decimal, np.int32, np.uint64)},
    **{kind.__name__: kind for kind in (np.float32, np.float64, np.longdouble)},
}
every_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)


def proved(G, terminals, terminal_prices, edge_prices=None, cuts=()):
    certificate = Certificate("edge", terminal_prices, edge_prices or {}, {}, cuts)
    return certified_bound(G, replace(terminal_backup(G, terminals), certificate=certificate))


@every_kind
def test_prices_do_not_wrap(kind):
    G = weighted([("a", "b", 5), ("b", "c", 1)])
    assert proved(G, "ab", {}, {("b", "c"): kind(3 * 2**22)}) == 0
    assert proved(G, "ab", {"a": kind(5)}) == 5
    assert proved(G, "ab", {}, cuts=[(kind(5), ("a", "b"), (), ())]) == 5


@every_kind
def test_costs_do_not_wrap(kind):
    cost = 3 * 2**22
    G = weighted([("a", "b", kind(cost)), ("b", "c", kind(1))])
    assert certified_bound(G, terminal_backup(G, "ab")) == cost
    question = Question(2, [Edge(0, 1, kind(cost), np.int8(9))], {0: np.int8(2), 1: 0}, False)
    bound = lower_bound(question, Prices([(0, cost)], [], [], []))
    assert (bound, type(bound.numerator)) == (2 * cost, int)


def test_a_fraction_of_numpy_integers_that_is_not_whole():
    G = weighted([("a", "b", Fraction(np.int64(2**40 + 1), np.int64(3)))])
    assert certified_bound(G, terminal_backup(G, "ab")) == Fraction(2**40 + 1, 3)


NO_PRICES = [
    *map(Decimal, ["NaN", "sNaN", "Infinity", "-5", "1e999999999", "1e-999999999"]),
    *[np.float32("nan"), np.longdouble("inf"), np.complex64(5), np.timedelta64(5, "s"), False],
    *(np.full(2, 5, dtype) for dtype in (bool, np.uint8, float, complex, object, str)),
    *[np.ma.masked, Fraction(np.int64(-5))],
]


@pytest.mark.parametrize("price", NO_PRICES, ids=repr)
def test_what_is_no_price_is_left_out(price):
    G = weighted([("a", "b", 5), ("b", "c", 1)])
    assert proved(G, "ab", {"a": 3, "b": price}, {("a", "b"): price}) == 3


def test_true_is_1():
    assert proved(weighted([("a", "b", 5), ("b", "c", True)]), "ab", {"a": True}) == 1


@pytest.mark.parametrize("dear", [31, 10**15 + 1, 1e6 + 0.1, Fraction(10**9, 7), math.inf])
def test_a_link_too_dear_to_be_bought_does_not_weaken_the_rounding(dear):
    G = weighted([(0, 1, 10), (1, 2, 10), (2, 0, 10), (0, 3, dear)])
    assert proved(G, range(3), dict.fromkeys(range(3), 5)) == 20


def test_dear_links_without_a_common_denominator():
    G = weighted((i, i + 1, Fraction(10**12, 10**6 + i)) for i in range(2, 300))
    G.add_weighted_edges_from([(0, 1, Fraction(1, 1009)), (1, 2, Fraction(1, 1009))], "cost")
    assert proved(G, [0, 2], {0: Fraction(2, 1009)}) == Fraction(2, 1009)


@pytest.mark.parametrize(("price", "bound"), [(10, 10), (11, 17), (17, 17), (3, 10)])
def test_rounding_up_stops_at_the_cheapest_dearer_edge(price, bound):
    G = weighted([("a", "m", 10), ("m", "b", 10), ("a", "b", 17)])
    assert proved(G, "ab", {"a": price}) == bound
