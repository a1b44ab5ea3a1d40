"""The construction and the annealing, against oracles that share no code with them."""

import numpy as np
import policy_oracles
import pytest
from policy_cases import KINDS, policy_case

from networkx_terminal_backup._core import Control
from networkx_terminal_backup._core.instance import reduce
from networkx_terminal_backup._core.policies import heuristics
from networkx_terminal_backup._core.policies.prepare import attainable
from networkx_terminal_backup._input.gate import read_request
from networkx_terminal_backup._input.policies import Rules


def reduced(case, policy):
    """The case as the heuristics take it, or None if its policy forbids nothing."""
    G = case.graph()
    request = read_request(
        G,
        case.requirements,
        1,
        connectivity=case.connectivity,
        cost="cost",
        capacity="capacity",
        rules=Rules(**policy),
    )
    if request.instance.policy is None:
        return None
    reduction = reduce(attainable(request.instance)[0].tightened())
    keys = [key for _, _, key in G.edges]
    return reduction, np.argsort(keys)


def test_small_networks_are_feasible_and_mostly_optimal(seeds):
    optimal = []
    for seed in seeds(4 * len(KINDS), 200 * len(KINDS)):
        asked, policy = policy_case(seed, (4, 7))
        if (found := reduced(asked, policy)) is None:
            continue
        reduction, by_key = found
        case, exposed = policy_oracles.attainable(asked, policy)
        first = heuristics.construct(reduction.instance, Control())
        last = heuristics.search(reduction.instance, [first], 1e4, Control())
        for solution in first, last:
            copies = reduction.expand(solution.copies)[by_key].astype(int).tolist()
            assert policy_oracles.is_feasible(case, policy, copies, exposed), seed
            assert solution.cost == pytest.approx(case.cost(copies)), seed
        optimum = policy_oracles.brute_force(case, policy, exposed)
        optimal.append(last.cost == pytest.approx(float(optimum)))
    assert np.mean(optimal) >= 0.97
