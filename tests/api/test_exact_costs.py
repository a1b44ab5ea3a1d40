"""Bounds and proofs hold for costs with more digits than a double."""

import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest
from api.support import STRICT, weighted

from networkx_terminal_backup import compare_methods, terminal_backup

pytestmark = STRICT


def parallel(prices):
    return weighted([(0, 1, price) for price in prices], nx.MultiGraph)


@pytest.mark.parametrize("form", [int, str, Decimal, Fraction])
@pytest.mark.parametrize("excess", [(0, 1), (1, 0), (0, -1), (-1, 0), (256, 0), (300, 299)])
@pytest.mark.parametrize("improve", [False, True])
def test_integers_that_a_double_cannot_tell_apart(form, excess, improve):
    network = terminal_backup(parallel(form(2**60 + n) for n in excess), [0, 1], improve=improve)
    optimum = 2**60 + min(excess)
    assert optimum * (1 - 1e-9) < network.lower_bound <= optimum <= network.cost
    assert network.cost == optimum or not network.optimal
    assert (network.gap == 0) == network.optimal


def test_the_exact_method_says_why_it_has_no_proof():
    with pytest.warns(UserWarning, match="not proven optimal.*more digits"):
        network = terminal_backup(parallel([2**60 + 1, 2**60]), [0, 1], method="exact")
    assert not network.optimal


@pytest.mark.parametrize(
    "prices", [[3 * 10**30, 2 * 10**30], [7 * 3**50, 5 * 3**50], [10**17 + 1, 1000, 1001]]
)
def test_large_integers_keep_a_proof_that_their_digits_do_not_touch(prices):
    network = terminal_backup(parallel(prices), [0, 1], method="exact")
    assert (network.cost, network.lower_bound, network.optimal) == (min(prices), min(prices), True)


@pytest.mark.parametrize(
    "prices",
    [
        [Decimal("0.1"), Decimal("0.3")],
        [Fraction(1, 10), Fraction(1, 3), 0.7],
        [Decimal("0.1") + Decimal("1e-25"), Decimal("0.1")],
        [1, 1 - Fraction(1, 10**30)],
    ],
)
def test_fractions_stay_optimal_under_a_true_bound(prices):
    network = terminal_backup(parallel(prices), [0, 1])
    assert (network.optimal, network.gap) == (True, 0)
    assert network.cost * (1 - 2e-10) <= network.lower_bound
    assert Fraction(network.lower_bound) <= Fraction(min(prices))


def test_prices_in_cents_against_the_same_in_whole_numbers(seeds):
    for seed in seeds(15, 200):
        rng = random.Random(seed)
        G = nx.complete_graph(7)
        for _, _, data in G.edges(data=True):
            data["cents"] = rng.randint(100, 130)
            data["cost"] = Decimal(data["cents"]) / 100
        optimum = Fraction(terminal_backup(G, G, cost="cents", method="exact").cost, 100)
        answers = compare_methods(G, G)
        assert answers.exact.optimal
        assert answers.exact.lower_bound == pytest.approx(optimum, rel=1e-15)
        for network in (answers.rounded, answers.approximate, answers.exact):
            assert Fraction(network.lower_bound) <= optimum
