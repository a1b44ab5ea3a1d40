"""The hot loops give the same answers interpreted and compiled."""

import math
import os
import random
import subprocess
import sys
import textwrap
import threading
import time

import networkx as nx
import numpy as np
import pytest
from cases import mixed_case, solve
from oracles import Case, is_feasible, max_flow, textbook

from networkx_terminal_backup import terminal_backup, terminal_connectivity
from networkx_terminal_backup._core import jit
from networkx_terminal_backup._core.control import OutOfTime
from networkx_terminal_backup._core.flows import single


def test_interpreted_and_compiled_answers_are_equal(monkeypatch):
    cases = [mixed_case(seed) for seed in range(60)]
    answers = []
    for seconds in (math.inf, 0.0):
        monkeypatch.setattr(jit, "_seconds_left", seconds)
        results = [solve(terminal_backup, case, method="exact") for case in cases]
        answers.append([(r.edges, [r.paths(t) for t in r.requirements]) for r in results])
    assert answers[0] == answers[1]


def test_a_first_small_call_does_not_load_numba():
    script = (
        "import sys, networkx as nx, networkx_terminal_backup as tb;"
        "tb.terminal_backup(nx.petersen_graph(), range(5), 3, capacity=1, method='exact');"
        "print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_connectivity_against_maximum_flow():
    for seed in range(100):
        case = mixed_case(seed)
        case = case._replace(edges=[(*edge[:3], edge[3] or 5) for edge in case.edges])
        expected = {t: max_flow(case, case.capacities, t) for t in case.requirements}
        assert solve(terminal_connectivity, case) == expected


@pytest.mark.parametrize("connectivity", ["edge", "node"])
def test_dear_access_links_to_a_cheap_core(connectivity, monkeypatch):
    """Searches by cost give up here, and one terminal's moat could cover the core."""
    monkeypatch.setattr(single, "SMALLEST_EFFORT", 1)
    monkeypatch.setattr(single, "SHARES_PER_SEARCH", 1)
    rng = random.Random(0)
    core = nx.grid_2d_graph(8, 8)
    edges = [(u, v, rng.randint(0, 9), 1) for u, v in core.edges]
    for t in range(15):
        edges += [(t, node, rng.randint(10**5, 10**6), 1) for node in rng.sample(list(core), 3)]
    case = Case(edges, dict.fromkeys(range(15), 2), connectivity)
    result = solve(terminal_backup, case)
    assert is_feasible(case, case.solution(result))
    assert result.lower_bound == pytest.approx(textbook(case), rel=1e-12)


def test_a_hub_with_thousands_of_terminals():
    result = terminal_backup(nx.star_graph(3001), range(1, 3002))
    assert (result.cost, result.optimal) == (3001, True)


def test_a_deadline_does_not_wait_for_the_compiler(monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(jit, "_compile", lambda function, _: release.wait(60) and function)
    monkeypatch.setattr(jit, "_seconds_left", 0.0)
    first = jit.kernel(lambda values: values[0])
    try:
        with jit.compiling_until(time.perf_counter()):
            assert first(np.ones(3)) == 1
            with pytest.raises(OutOfTime):
                first(np.ones(jit.LARGE_ARRAY + 1))
    finally:
        release.set()


def test_many_terminals_that_meet_at_hubs():
    G = nx.barabasi_albert_graph(120, 2, seed=1)
    edges = [(u, v, 1 + (u * v) % 3, 1) for u, v in G.edges]
    case = Case(edges, dict.fromkeys(range(80, 120), 2), "node").feasible()
    assert solve(terminal_backup, case).lower_bound == pytest.approx(textbook(case), rel=1e-9)


INTERRUPTED = """
    import signal
    import networkx as nx
    from networkx_terminal_backup import terminal_connectivity

    # Nearly all of this call is one compiled loop.
    G = nx.complete_graph(220)
    terminal_connectivity(G, range(110), capacity=1)
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for step in range(1, 9):
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.03 * step)
            while True:
                terminal_connectivity(G, range(110), capacity=1)
        except KeyboardInterrupt:
            print(terminal_connectivity(G, [0, 1], capacity=1)[0], end=" ")
"""


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_ctrl_c_in_a_compiled_loop_is_a_keyboard_interrupt():
    command = [sys.executable, "-c", textwrap.dedent(INTERRUPTED)]
    assert subprocess.check_output(command, text=True, stderr=subprocess.STDOUT) == "219 " * 8
