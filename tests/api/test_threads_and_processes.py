"""Every thread and process gets the same answer, and signals and forks do no harm."""

import multiprocessing
import os
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from api.support import STRICT, random_case, run_python
from oracles import check_routes

from networkx_terminal_backup import (
    terminal_backup,
)

pytestmark = STRICT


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
