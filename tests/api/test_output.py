"""A call is silent, but for the progress bar that was asked for and the log."""

import logging

import networkx as nx
import pytest
from api.support import STRICT, detour, run_python

from networkx_terminal_backup import (
    InfeasibleRequirementError,
    compare_methods,
    maximum_multiflow,
    min_cost_multiflow,
    terminal_backup,
    terminal_backup_relaxation,
)

pytestmark = STRICT


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_both_file_descriptors_stay_silent(solver):
    # In a process of its own, which flushes the solver's C buffers when it ends.
    done = run_python(f"""
        import networkx as nx
        import networkx_terminal_backup as package
        from api.support import random_case

        cases = [random_case(seed) for seed in range(15)]
        cases.append((nx.cycle_graph(9), dict.fromkeys([0, 3, 6], 1)))
        for G, needs in cases:
            options = dict(partial=True, solver="{solver}")
            package.compare_methods(G, needs, **options)
            package.compare_methods(G, needs, connectivity="node", time_limit=60, **options)
            package.min_cost_multiflow(G, needs, **options)
            package.maximum_multiflow(G, needs, capacity=2, solver="{solver}")
        print("the streams still work")
    """)
    assert (done.stdout, done.stderr) == ("the streams still work\n", "")


@pytest.mark.parametrize(
    "function", [terminal_backup, min_cost_multiflow, terminal_backup_relaxation, compare_methods]
)
def test_progress_shows_stages_and_bounds_on_standard_error(function, capsys):
    assert function(detour(), "ac", progress=True) == function(detour(), "ac")
    out, err = capsys.readouterr()
    assert out == ""
    assert "reading the graph" in err
    last = err.split("\r")[-1]
    assert last.startswith("done")
    assert "lower bound 3, best cost 3" in last
    assert last.endswith("\n")


def test_progress_of_a_maximum_multiflow(capsys):
    flow = maximum_multiflow(detour(), "ac", capacity=1, progress=True)
    assert flow == maximum_multiflow(detour(), "ac", capacity=1)
    out, err = capsys.readouterr()
    last = err.split("\r")[-1]
    assert out == ""
    assert last.startswith("done")
    assert "lower bound 10, best cost 10" in last

    with pytest.raises(nx.NetworkXUnbounded):
        maximum_multiflow(detour(), "ac", progress=True)
    err = capsys.readouterr().err
    assert err.endswith("\n")
    assert "done" not in err


def test_the_bar_is_closed_after_an_error(capsys):
    with pytest.raises(InfeasibleRequirementError):
        terminal_backup(detour(), "a", progress=True)
    err = capsys.readouterr().err
    assert err.endswith("\n")
    assert "done" not in err


def test_detail_goes_to_the_log(caplog):
    with caplog.at_level(logging.DEBUG, "networkx_terminal_backup"):
        terminal_backup(detour(), "ac")
    assert "read 3 nodes, 3 edges and 2 terminals" in caplog.messages
    assert max(record.levelno for record in caplog.records) == logging.INFO


def test_progress_leaves_no_thread_and_the_start_method_open():
    done = run_python("""
        import multiprocessing, threading
        import networkx as nx
        from networkx_terminal_backup import terminal_backup

        terminal_backup(nx.cycle_graph(6), [0, 2, 4], cost=None, progress=True)
        multiprocessing.set_start_method("spawn")
        print(threading.active_count())

        from tqdm import tqdm
        print(tqdm.monitor_interval > 0)
    """)
    assert done.stdout == "1\nTrue\n"
