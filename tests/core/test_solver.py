"""The traps of python-mip and its solvers, and what happens when one fails."""

import math
import os
import signal
import subprocess
import sys
import textwrap

import mip
import networkx as nx
import numpy as np
import pytest
from cases import TRAPS, solve

from networkx_terminal_backup import terminal_backup
from networkx_terminal_backup._core import Control
from networkx_terminal_backup._core.solver import backends, branching
from networkx_terminal_backup._core.solver.linear import LinearProgram
from networkx_terminal_backup._core.solver.model import Entries, Model

TRAP, LP, OPTIMUM = TRAPS[1]
both_solvers = pytest.mark.parametrize("solver", ["highs", "cbc"])


def model(cost, low, entries):
    row, column, value = np.array(entries, int).reshape(-1, 3).T
    return Model(
        np.array(cost, float),
        np.full(len(cost), 9.0),
        np.array(low, float),
        np.full(len(low), np.inf),
        Entries.of(row, column, value),
    )


TRIANGLE = model([2, 2, 3], [1, 1, 1], [(i, j % 3, 1) for i in range(3) for j in (i, i + 1)])


@both_solvers
def test_an_empty_row_is_harmless(solver, capfd):
    empty = model([1], [0], [])
    assert LinearProgram(empty, Control(solver)).solve().x.tolist() == [0]
    assert branching.branch(empty, math.inf, None, Control(solver)).x.tolist() == [0]
    assert capfd.readouterr() == ("", "")


@both_solvers
def test_a_row_listed_twice_in_a_column_adds_up(solver):
    program = LinearProgram(model([5], [4], [(0, 0, 1)]), Control(solver))
    assert program.solve().duals.tolist() == [5]
    program.add_columns(np.array([6.0]), np.array([9.0]), Entries.of(*np.zeros((2, 2), int)))
    x, duals = program.solve()
    assert (x.tolist(), duals.tolist()) == ([0, 2], [3])


@both_solvers
@pytest.mark.parametrize("apart", [False, True])
def test_branching_here_and_in_another_process(solver, apart, monkeypatch, capfd):
    if apart:
        monkeypatch.setattr(branching, "ENTRIES_IN_PROCESS", 0)
    x, bound, finished = branching.branch(TRIANGLE, 4.5, None, Control(solver))
    assert (x.tolist(), bound, finished) == ([1, 1, 0], 4, True)
    _, bound, finished = branching.branch(TRIANGLE, 3.7, None, Control(solver))
    assert finished
    assert bound > 3.7
    assert capfd.readouterr() == ("", "")


def test_highs_is_loaded_in_bulk():
    assert type(backends.open_backend("highs")) is backends.BulkHighs


def test_highs_works_through_the_public_interface_too(monkeypatch):
    monkeypatch.setattr(backends.BulkHighs, "is_supported", lambda self: False)
    assert solve(terminal_backup, TRAP, method="exact").cost == OPTIMUM
    assert branching.branch(TRIANGLE, 4.5, None, Control()).x.tolist() == [1, 1, 0]


def test_the_environment_does_not_pick_the_solver(monkeypatch):
    monkeypatch.setenv("SOLVER_NAME", "gurobi")
    assert solve(terminal_backup, TRAP).lower_bound == LP


def raising(self):
    raise mip.InterfacingError("broken")


def lying(self):
    return mip.OptimizationStatus.INFEASIBLE


def break_solvers(monkeypatch, names, failure):
    optimize = mip.Model.optimize

    def broken(self, **options):
        return failure(self) if self.solver_name in names else optimize(self, **options)

    monkeypatch.setattr(mip.Model, "optimize", broken)


@both_solvers
@pytest.mark.parametrize("failure", [raising, lying])
def test_a_failing_solver_is_replaced(solver, failure, monkeypatch):
    break_solvers(monkeypatch, [solver], failure)
    result = solve(terminal_backup, TRAP, method="exact", solver=solver)
    assert (result.cost, result.optimal) == (OPTIMUM, True)


@pytest.mark.parametrize("failure", [raising, lying])
def test_two_failures_are_an_error(failure, monkeypatch):
    break_solvers(monkeypatch, ["highs", "cbc"], failure)
    with pytest.raises(nx.NetworkXAlgorithmError, match=r"'highs' failed.*'cbc'"):
        solve(terminal_backup, TRAP)


def test_a_wrong_optimum_is_not_believed(monkeypatch):
    values = backends.BulkHighs._values
    monkeypatch.setattr(backends.BulkHighs, "_values", lambda self: values(self) / 2)
    assert solve(terminal_backup, TRAP, method="exact").cost == OPTIMUM


def test_a_missing_gurobi_is_named():
    try:
        backends.open_backend("gurobi")
    except Exception:
        with pytest.raises(nx.NetworkXError, match="'gurobi' cannot be loaded"):
            solve(terminal_backup, TRAP, solver="Gurobi")
    else:
        assert solve(terminal_backup, TRAP, solver="Gurobi").lower_bound == LP


# A market split problem, which no solver finishes: only Ctrl-C can end this script.
ENDLESS = """
    import math, signal, sys
    import networkx as nx, numpy as np
    from networkx_terminal_backup import terminal_backup
    from networkx_terminal_backup._core import Control
    from networkx_terminal_backup._core.solver.branching import branch
    from networkx_terminal_backup._core.solver.model import Entries, Model

    signal.signal(signal.SIGINT, signal.default_int_handler)
    solver = sys.argv[1]
    terminal_backup(nx.cycle_graph(5), range(5), solver=solver)
    matrix = np.random.default_rng(0).integers(1, 100, (8, 70)).astype(float)
    side = matrix.sum(axis=1) // 2
    model = Model(np.ones(70), np.ones(70), side, side, Entries(*matrix.nonzero(), matrix.ravel()))
    try:
        print("searching", flush=True)
        branch(model, math.inf, None, Control(solver))
    except KeyboardInterrupt:
        print(terminal_backup(nx.cycle_graph(5), range(5), solver=solver).cost)
"""


@both_solvers
@pytest.mark.parametrize("delay", [0.4, 2.5], ids=["in process", "apart"])
@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_ctrl_c_ends_a_search_and_leaves_the_library_usable(solver, delay):
    command = [sys.executable, "-c", textwrap.dedent(ENDLESS), solver]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True) as child:
        try:
            assert child.stdout.readline() == "searching\n"
            with pytest.raises(subprocess.TimeoutExpired):
                child.wait(delay)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60) == ("3\n", "")
        finally:
            child.kill()


SHARING_HIGHS = """
    import mip, networkx as nx
    from networkx_terminal_backup import terminal_backup

    def own_model(threads):
        model = mip.Model(solver_name="highs")
        model.verbose, model.threads = 0, threads
        model += model.add_var(obj=1, var_type=mip.INTEGER) >= 1.5
        model.optimize()
        return round(model.objective_value)

    def ours():
        return terminal_backup(nx.cycle_graph(5), range(5)).cost

    print(ours(), own_model(3), ours(), own_model(3))
"""


def test_the_callers_own_use_of_highs_is_undisturbed():
    command = [sys.executable, "-c", textwrap.dedent(SHARING_HIGHS)]
    assert subprocess.check_output(command, text=True, stderr=subprocess.STDOUT) == "3 2 3 2\n"
