"""Silence, progress, logging, and the same answer in every thread and process."""

import logging
import multiprocessing
import os
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from api.support import STRICT, detour, random_case, run_python
from oracles import check_routes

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


def test_the_hash_seed_changes_nothing():
    # Unit costs tie everywhere; sets of strings and views of graphs iterate in hash order.
    program = """
        import networkx as nx
        import networkx_terminal_backup as package

        grid = nx.relabel_nodes(nx.grid_2d_graph(9, 9), lambda node: "%d-%d" % node)
        corner = [node for node in grid if max(node) < "5"]
        doubled = nx.MultiDiGraph((u, v, key, {}) for u, v in grid.edges for key in "xyz")
        terminals = {"0-0", "0-4", "2-2", "4-0", "4-4"}
        undirected = doubled.to_undirected(as_view=True)
        for G in (grid, grid.subgraph(corner), undirected, undirected.subgraph(corner)):
            for method in ("approximate", "exact"):
                network = package.terminal_backup(G, terminals, 2, capacity=1, method=method)
                print(network.edges, network.requirements, network.lower_bound)
                print([path.edges for path in network.paths("2-2")], network.graph.nodes)
            print([path.edges for path in package.min_cost_multiflow(G, terminals).paths])
    """
    outputs = {run_python(program, PYTHONHASHSEED=seed).stdout for seed in "123"}
    assert len(outputs) == 1
    assert outputs.pop().count("\n") == 20


def test_threads_get_the_answers_of_a_single_thread():
    cases = [(*random_case(seed), solver) for seed in range(12) for solver in ("highs", "cbc")]

    def solve(case):
        G, needs, solver = case
        return terminal_backup(G, needs, partial=True, method="exact", solver=solver)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solve, cases)) == list(map(solve, cases))


def test_threads_can_share_a_result():
    G = nx.grid_2d_graph(12, 12)
    network = terminal_backup(G, list(G)[::7], 2, capacity=1, improve=False)
    terminals = list(network.requirements) * 20
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(network.paths, terminals)) == list(map(network.paths, terminals))
    check_routes(network, "edge")


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_process_pools_after_the_parent_has_solved(start):
    if start not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this platform cannot {start}")
    done = run_python(f"""
        import functools, multiprocessing
        from api.support import detour, random_case
        from oracles import check_routes
        from networkx_terminal_backup import terminal_backup

        cases = [random_case(seed) for seed in range(12)]
        with_solver = [
            functools.partial(terminal_backup, partial=True, method="exact", solver=solver)
            for solver in ("highs", "cbc")
        ]
        expected = [[solve(*case) for case in cases] for solve in with_solver]
        with multiprocessing.get_context("{start}").Pool(2) as pool:
            found = [pool.starmap_async(solve, cases).get(120) for solve in with_solver]
            try:
                pool.apply_async(terminal_backup, (detour(), "a")).get(120)
            except Exception as error:
                print(type(error).__name__, error.shortfall)
        assert found == expected
        for network in found[0]:
            check_routes(network, "edge")
    """)
    assert done.stdout == "InfeasibleRequirementError {'a': 1}\n"


posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and forks")


@posix
@pytest.mark.parametrize("place", ["main thread", "other thread"])
def test_ctrl_c_still_wakes_a_wait_after_cbc(place):
    # Only Ctrl-C can end the wait. It is repeated, in case the first comes before the wait.
    done = run_python(f"""
        import os, signal, sys, threading, time
        from concurrent.futures import ThreadPoolExecutor
        import networkx as nx
        from networkx_terminal_backup import terminal_backup

        def solve():
            return terminal_backup(nx.cycle_graph(6), [0, 2, 4], solver="cbc").cost

        def press():
            for _ in range(100):
                time.sleep(0.3)
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            os._exit(1)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        print(solve() if {place == "main thread"} else ThreadPoolExecutor().submit(solve).result())
        try:
            threading.Thread(target=press, daemon=True).start()
            os.read(os.pipe()[0], 1)
        except KeyboardInterrupt:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            print("woken")
    """)
    assert done.stdout == "4\nwoken\n"


@posix
@pytest.mark.parametrize(
    ("module", "options"),
    [
        ("pycparser.c_lexer", {}),
        ("mip.highs", {}),
        ("mip.cbc", {"solver": "cbc"}),
        ("tqdm.std", {"progress": True}),
        ("multiprocessing.synchronize", {"progress": True}),
    ],
)
def test_ctrl_c_lets_a_first_import_finish(module, options):
    done = run_python(f"""
        import os, signal, sys
        import networkx as nx
        from networkx_terminal_backup import terminal_backup

        class Press:
            def find_spec(self, name, *_):
                if name == "{module}":
                    sys.meta_path.remove(self)
                    os.kill(os.getpid(), signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.meta_path.insert(0, Press())
        try:
            terminal_backup(nx.cycle_graph(6), [0, 2, 4], **{options})
        except KeyboardInterrupt:
            print("interrupted")
        print(terminal_backup(nx.cycle_graph(6), [0, 2, 4], **{options}).cost)
        print("{module}" in sys.modules, any(isinstance(f, Press) for f in sys.meta_path))
    """)
    assert done.stdout == "interrupted\n4\nTrue False\n"


@posix
def test_a_fork_waits_for_a_first_import_in_another_thread():
    done = run_python("""
        import os, signal, sys, threading
        import networkx as nx
        from networkx_terminal_backup import terminal_backup

        importing = threading.Event()
        sys.addaudithook(
            lambda event, args: event == "import" and args[0] == "mip" and importing.set()
        )

        def solve():
            return terminal_backup(nx.cycle_graph(6), [0, 2, 4]).cost

        threading.Thread(target=solve).start()
        importing.wait()
        if not os.fork():
            signal.alarm(60)
            os._exit(solve())
        print(os.waitstatus_to_exitcode(os.wait()[1]))
    """)
    assert done.stdout == "4\n"


def test_a_first_call_while_the_interpreter_exits():
    done = run_python("""
        import atexit
        import networkx as nx
        from networkx_terminal_backup import terminal_backup

        atexit.register(lambda: print(terminal_backup(nx.cycle_graph(6), [0, 2, 4]).cost))
    """)
    assert done.stdout == "4\n"
