"""When kernels are compiled, that both forms agree, and that no cache or deadline breaks them."""

import errno
import gc
import itertools
import logging
import math
import os
import subprocess
import sys
import textwrap
import threading
import time
from collections import namedtuple
from pathlib import Path
from types import ModuleType, SimpleNamespace

import numpy as np
import pytest
from cases import mixed_case, solve

from networkx_terminal_backup import terminal_backup
from networkx_terminal_backup._core import jit
from networkx_terminal_backup._core.control import Control, OutOfTime
from networkx_terminal_backup._core.jit import (
    cache,
    compiler,
    costs,
    dispatch,
    empty_list_like,
    filled,
    float_list,
    helper,
    int_list,
    kernel,
)
from networkx_terminal_backup._core.jit.fingerprint import fingerprint

pytestmark = pytest.mark.kernels("auto")
posix_only = pytest.mark.skipif(os.name != "posix", reason="forks or sends a signal")

SMALL, MIDDLING, HUGE = np.ones(3), np.ones(100_000), np.ones(1_000_000)
Pair = namedtuple("Pair", "first second")


def probe(values):
    return filled(1, values[0])


def is_compiled(result_of_probe):
    return isinstance(result_of_probe, np.ndarray)


def python(script, **environment):
    command = [sys.executable, "-c", textwrap.dedent(script)]
    return subprocess.check_output(
        command, text=True, stderr=subprocess.STDOUT, env=os.environ | environment, timeout=300
    )


@pytest.fixture
def cold(monkeypatch, tmp_path, caplog):
    """An empty cache and a new process's accounts. ``kernel(probe)`` then starts afresh."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(dispatch, "_process", dispatch._Process())
    caplog.set_level(logging.INFO, "networkx_terminal_backup")
    return SimpleNamespace(
        files=lambda: sorted(path for path in tmp_path.rglob("*") if path.is_file()),
        compilations=lambda: sum(line.startswith("compiling ") for line in caplog.messages),
    )


@pytest.fixture
def slow_probe(cold, monkeypatch):
    """A kernel that takes 0.1 s when interpreted and 1.95 s to compile, by a fake clock."""
    clock = SimpleNamespace(now=time.perf_counter())

    def unboxed(value):
        clock.now += 0.1
        return value

    monkeypatch.setattr(dispatch, "time", SimpleNamespace(perf_counter=lambda: clock.now))
    monkeypatch.setattr(dispatch, "_unboxed", unboxed)
    monkeypatch.setattr(costs, "compile_seconds", lambda _: 1.95)
    return SimpleNamespace(new=lambda: kernel(probe), clock=clock)


# Both forms agree.


def test_interpreted_and_compiled_answers_are_equal(monkeypatch):
    def answers():
        results = [solve(terminal_backup, mixed_case(seed), method="exact") for seed in range(60)]
        return [(r.edges, [r.paths(t) for t in r.requirements]) for r in results]

    with jit.mode("interpreted"):
        expected = answers()
    monkeypatch.setattr(dispatch, "_unboxed", lambda _: pytest.fail("a kernel was interpreted"))
    with jit.mode("compiled"):
        assert answers() == expected
    from_numba = [k for k in all_kernels() if k._code is not None and k._code.run.signatures]
    assert len(from_numba) >= 10
    # numba crashes in building a named tuple while Ctrl-C is pending.
    returned = [s.return_type for k in from_numba for s in k._code.run.nopython_signatures]
    parts = [part for kind in returned for part in (kind, *getattr(kind, "types", ()))]
    assert not any(hasattr(part, "fields") for part in parts)


def all_kernels():
    return [
        item
        for item in gc.get_objects()
        if type(item) is dispatch._Kernel
        and item._function.__module__.startswith("networkx_terminal_backup.")
    ]


@helper
def _collect(pair, whole, real, both):
    for i in range(len(pair.first)):
        whole.append(i)
        real.append(pair.first[i] / 2)
        both.append((pair.first[i], i))
        pair.second.first[i] += pair.second.second


def use_the_language(pair, extra=7):
    whole, real, both = int_list(), float_list(), empty_list_like((0.0, 0))
    empty = len(whole) + len(real) + len(both)
    _collect(pair, whole, real, both)
    return empty, whole, real, both, filled(1, extra)[0], filled(1, 0.5)[0]


@pytest.mark.parametrize("mode", ["interpreted", "compiled"])
def test_lists_nested_tuples_and_changed_arguments(mode, cold):
    changed = np.zeros(2, np.int64)
    with jit.mode(mode):
        result = kernel(use_the_language)(pair=Pair(np.array([1.0, 3.0]), Pair(changed, 5)))
    assert repr(result) == repr((0, [0, 1], [0.5, 1.5], [(1.0, 0), (3.0, 1)], 7, 0.5))
    assert changed.tolist() == [5, 5]
    assert cold.compilations() == (mode == "compiled")


def test_modes_nest_and_override_the_rule(cold):
    run = kernel(probe)
    with jit.mode("compiled"):
        assert is_compiled(run(SMALL))
        with jit.mode("interpreted"):
            assert not is_compiled(run(HUGE))
        assert is_compiled(run(SMALL))
    with pytest.raises(ValueError, match="mode must be"), jit.mode("fast"):
        pass


def test_other_types_are_not_converted_to_fit_the_machine_code(cold):
    double = kernel(lambda x: 2 * x)
    with jit.mode("compiled"):
        assert double(1) == 2
    assert (double(0.25), cold.compilations()) == (0.5, 1)
    with jit.mode("compiled"):
        assert (double(0.25), cold.compilations()) == (0.5, 2)


# The rule.


def test_a_first_small_call_does_not_load_numba():
    script = """
        import sys, networkx as nx, networkx_terminal_backup as tb
        tb.terminal_backup(nx.petersen_graph(), range(5), 3, capacity=1, method='exact')
        print('numba' in sys.modules)
    """
    assert python(script) == "False\n"


def test_a_middling_grid_does_not_wait_for_the_compiler(tmp_path):
    script = """
        import sys, networkx as nx, networkx_terminal_backup as tb
        G = nx.grid_2d_graph(80, 80)
        tb.terminal_connectivity(G, list(G)[::50], capacity=1)
        print('numba' in sys.modules)
    """
    assert python(script, NUMBA_CACHE_DIR=str(tmp_path)) == "False\n"


def test_a_million_elements_are_never_interpreted(cold):
    assert costs.compile_seconds(10**9) <= costs.SECONDS_PER_ELEMENT * HUGE.size
    assert costs.largest_array((1, Pair(SMALL, Pair(HUGE, SMALL)))) == HUGE.size
    assert is_compiled(kernel(probe)(HUGE))


def test_compiling_starts_when_interpreting_has_cost_as_much_and_loading_sooner(slow_probe):
    run = slow_probe.new()
    assert [is_compiled(run(SMALL)) for _ in range(22)] == [False] * 20 + [True] * 2
    assert is_compiled(slow_probe.new()(SMALL))  # numba has started, so loading is free.
    dispatch._process = dispatch._Process()
    run = slow_probe.new()
    assert [is_compiled(run(SMALL)) for _ in range(5)] == [False] * 3 + [True] * 2


def test_a_wait_for_the_compiler_is_reported_and_a_load_is_not(cold):
    stages = []
    with jit.running_under(Control(observer=lambda stage, *_: stages.append(stage), stage="ours")):
        assert is_compiled(kernel(probe)(HUGE))
        assert is_compiled(kernel(probe)(HUGE))
    assert stages == [dispatch.COMPILING, "ours"]
    assert cold.compilations() == 1


# Deadlines, threads and signals.


def test_a_near_deadline_keeps_a_busy_kernel_interpreted(slow_probe):
    run = slow_probe.new()
    with jit.running_under(Control(deadline=slow_probe.clock.now + 3)):
        assert not any(is_compiled(run(SMALL)) for _ in range(40))
    assert is_compiled(run(SMALL))


def test_a_deadline_does_not_wait_for_the_compiler(cold):
    run, late = kernel(probe), Control(deadline=time.perf_counter())
    with jit.running_under(late):
        assert run(SMALL) == [1]
        for values in MIDDLING, HUGE:
            with pytest.raises(OutOfTime):
                run(values)
    with jit.running_under(late, must_finish=True):
        assert not is_compiled(run(MIDDLING))
    with jit.running_under(late):  # Winding up may use a kernel that has run before.
        assert not is_compiled(run(MIDDLING))
    assert cold.compilations() == 0
    with jit.running_under(late, must_finish=True):
        assert is_compiled(run(HUGE))
    with jit.running_under(late):
        assert is_compiled(kernel(probe)(HUGE))  # From the cache.


def test_a_compilation_can_be_stopped_anywhere_and_done_later(cold, monkeypatch):
    run, pair = kernel(use_the_language), Pair(SMALL, Pair(HUGE.copy(), 5))
    threads, stops = threading.active_count(), 0
    with jit.running_under(Control(deadline=time.perf_counter() + 3600)):
        for passes in itertools.count(0, 23):
            clock = itertools.chain(itertools.repeat(0.0, passes), itertools.repeat(math.inf))
            monkeypatch.setattr(compiler, "time", SimpleNamespace(perf_counter=clock.__next__))
            try:
                result = run(pair)
                break
            except OutOfTime:
                stops += 1
            assert threading.active_count() == threads
    assert stops >= 2
    assert result[:3] == (0, [0, 1, 2], [0.5] * 3)
    assert pair.second.first[:4].tolist() == [6, 6, 6, 1]


FORKS = """
    import multiprocessing, threading, time
    import numpy as np
    from networkx_terminal_backup._core import Control, jit
    from networkx_terminal_backup._core.control import OutOfTime

    huge = np.ones(10**6)

    @jit.kernel
    def first(values):
        return jit.filled(1, values[0])[0]

    @jit.kernel
    def last(values):
        return values[-1]

    def work():
        return last(huge)

    def in_a_forked_pool():
        with multiprocessing.get_context("fork").Pool(1) as pool:
            return pool.apply_async(work).get(120)

    try:
        with jit.running_under(Control(deadline=time.perf_counter() + 0.01)):
            first(huge)
    except OutOfTime:
        print(threading.active_count(), in_a_forked_pool())

    from numba.core.compiler_lock import global_compiler_lock

    compiling = threading.Event()

    def linger(stage, *_):
        if not compiling.is_set():
            with global_compiler_lock:
                compiling.set()
                time.sleep(0.3)

    def compile_in_a_thread():
        with jit.running_under(Control(observer=linger)):
            first(huge)

    threading.Thread(target=compile_in_a_thread).start()
    compiling.wait()
    print(in_a_forked_pool())
"""


@posix_only
def test_a_pool_forked_after_a_time_limit_or_during_a_compilation_works(tmp_path):
    output = python(FORKS, NUMBA_CACHE_DIR=str(tmp_path), PYTHONWARNINGS="ignore")
    assert output == "1 1.0\n1.0\n"


INTERRUPTED = """
    import signal
    import networkx as nx
    from networkx_terminal_backup import terminal_connectivity
    from networkx_terminal_backup._core import jit

    # Nearly all of this call is one compiled loop.
    G = nx.complete_graph(220)
    with jit.mode("compiled"):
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


@posix_only
def test_ctrl_c_in_a_compiled_loop_is_a_keyboard_interrupt():
    assert python(INTERRUPTED) == "219 " * 8


# The cache.


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda old: old[:-99], lambda old: old[:999] + bytes(99) + old[1098:]],
    ids=["empty", "cut short", "overwritten"],
)
def test_a_damaged_file_is_replaced(damage, cold):
    kernel(probe)(HUGE)
    (path,) = cold.files()
    path.write_bytes(damage(path.read_bytes()))
    for _ in range(2):
        assert is_compiled(kernel(probe)(HUGE))
        assert cold.compilations() == 2


def test_a_file_that_numba_rejects_is_replaced(cold):
    kernel(probe)(HUGE)
    (path,) = cold.files()
    name, digest, variant = path.stem.split("-")
    cache.Entry(name, digest).write(variant, b"no machine code")
    assert is_compiled(kernel(probe)(HUGE))
    assert cold.compilations() == 2


def test_a_full_disk_leaves_no_error_and_no_file(cold, monkeypatch):
    def write_bytes(path, _):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    assert is_compiled(kernel(probe)(HUGE))
    assert cold.files() == []


def test_an_unusable_folder_gives_way_to_the_next(cold, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setattr(cache, "_folders", lambda: [tmp_path / "file" / "in", tmp_path / "good"])
    assert is_compiled(kernel(probe)(HUGE))
    assert is_compiled(kernel(probe)(HUGE))
    assert cold.compilations() == 1


def test_files_of_old_versions_are_removed(cold, monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "_PACKAGE", tmp_path / "package")
    for name, digest in ("edited", "old"), ("renamed", "old"), ("used", "old"):
        cache.Entry(name, digest).write("v", b"code")
    for path in cold.files()[1:]:
        os.utime(path, (0, 0))
    assert cache.Entry("used", "old").read("v") == b"code"
    beside_the_source = tmp_path / "package" / "flows" / "__pycache__"
    beside_the_source.mkdir(parents=True)
    for name in "loop.nbi", "loop.1.nbc", "loop.pyc":
        (beside_the_source / name).touch()
    cache.Entry("edited", "new").write("v", b"code")
    cache.Entry("edited", "new").write("w", b"code")
    kept = {"edited-new-v.kernel", "edited-new-w.kernel", "used-old-v.kernel", "loop.pyc"}
    assert {path.name for path in cold.files()} == kept


def test_the_order_of_an_argument_s_fields_is_part_of_the_key(cold):
    def first(pair):
        return pair.first

    with jit.mode("compiled"):
        assert kernel(first)(Pair(1, 2)) == 1
        assert kernel(first)(namedtuple("Pair", "second first")(1, 2)) == 2
    assert len(cold.files()) == 2


SOURCE = """
    from collections import namedtuple
    UNUSED, STEP, TABLE = 10, 20, np.array([30])
    Work = namedtuple("Work", "low high")
    other.LIMIT = 40

    @helper
    def inner(x, by=50):
        return [y + STEP + by for y in x]

    @helper
    def outer(x):
        return inner(x)[0] * 60

    def loop(x):
        "Docstring."
        return Work(outer(x), other.LIMIT + TABLE[0] - 70)  # Comment.
"""


def digest_of(source):
    scope = {"__name__": "example", "helper": helper, "np": np, "other": ModuleType("other")}
    exec(textwrap.dedent(source), scope)
    return fingerprint(scope["loop"]).digest


@pytest.mark.parametrize(
    ("old", "new"),
    [*((f"{n}", f"{n + 1}") for n in range(20, 80, 10)), ("low high", "high low"), ("y +", "y -")],
)
def test_the_key_changes_with_all_that_a_kernel_depends_on(old, new):
    assert digest_of(SOURCE.replace(old, new)) != digest_of(SOURCE)


@pytest.mark.parametrize(
    ("old", "new"), [("10", "11"), ("Docstring", "Text"), ("Comment", "Text"), ("\n\n", "\n\n\n")]
)
def test_the_key_changes_with_nothing_else(old, new):
    assert digest_of(SOURCE.replace(old, new)) == digest_of(SOURCE)


def test_another_process_has_the_same_keys():
    script = """
        import gc, networkx_terminal_backup
        from networkx_terminal_backup._core.jit.dispatch import _Kernel
        print(*(k._entry.digest for k in gc.get_objects() if type(k) is _Kernel))
    """
    theirs = set(python(script).split())
    assert theirs
    assert theirs <= {k._entry.digest for k in all_kernels()}
