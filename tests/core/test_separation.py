"""The search for odd sums of rows, against trying every set of rows."""

import itertools

import numpy as np

from networkx_terminal_backup._core.branch_and_price.parameters import Parameters
from networkx_terminal_backup._core.branch_and_price.parity import Rows, odd_sums
from networkx_terminal_backup._core.solver.model import Entries


def sums_found(matrix, side, x):
    row, column = matrix.nonzero()
    rows = Rows(Entries(row, column, matrix[row, column]), side)
    count, which, member = odd_sums(rows, x, Parameters())
    return [sorted(member[which == i].tolist()) for i in range(count)]


def violation(matrix, side, x, rows):
    """By how much half the sum of these rows, rounded up, cuts off x."""
    return np.ceil(side[rows].sum() / 2) - np.ceil(matrix[rows].sum(axis=0) / 2) @ x


def test_a_triangle_with_a_tooth():
    """The example of the manual: the columns are ab, bc, ca and ad."""
    matrix = np.array([[1, 0, 1, 1], [1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 0, -1]], float)
    side, x = np.array([2.0, 1, 1, -1]), np.array([0.5, 0.5, 0.5, 1])
    assert sums_found(matrix, side, x) == [[0, 1, 2, 3]]
    assert sums_found(matrix[:3], side[:3], x) == []


def test_a_cut_of_the_largest_violation_is_found_if_there_is_one(seeds):
    with_cut = without = 0
    for seed in seeds(300, 5000):
        rng = np.random.default_rng(seed)
        x = rng.choice([0.5, 0.5, 0.5, 1], 7)
        matrix = (rng.random((30, 7)) < 0.3) * rng.choice([1.0, 1.0, -1.0], (30, 1))
        matrix = matrix[(matrix @ x % 1 == 0) & matrix.any(axis=1)][: rng.integers(6, 9)]
        side = matrix @ x - (rng.random(len(matrix)) < 0.1)
        subsets = itertools.product([False, True], repeat=len(side))
        most = max(violation(matrix, side, x, np.array(rows)) for rows in subsets)
        found = [violation(matrix, side, x, rows) for rows in sums_found(matrix, side, x)]
        assert all(amount > 0 for amount in found), seed
        assert (0.5 in found) == (most == 0.5), seed
        with_cut, without = with_cut + (most == 0.5), without + (most < 0.5)
    assert min(with_cut, without) >= 50
