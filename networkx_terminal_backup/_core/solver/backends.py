"""The only module that knows python-mip. It is imported on first use."""

from __future__ import annotations

import ctypes
import logging
import math
import os
import signal
import threading
import weakref
from collections.abc import Callable
from typing import Any, TypeVar

import mip
import numpy as np

from ..base.arrays import Floats, Ints, starts, totals
from ..base.control import OutOfTime
from ..base.lazy import in_new_thread, load_once
from .model import NO_ENTRIES, Entries, OutOfPivots, Solution

R = TypeVar("R")
Status = mip.OptimizationStatus
LARGEST_WITHOUT_THREAD = 20_000
DESTRUCTORS = {"highs": "highs.highslib.Highs_destroy", "cbc": "cbc.cbclib.Cbc_deleteModel"}

# CBC keeps global state, and two threads in it leave Ctrl-C dead.
_cbc_lock = threading.RLock()


def _reset_cbc_lock() -> None:
    global _cbc_lock
    _cbc_lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_reset_cbc_lock)


class SolverError(Exception):
    """The solver stopped without an answer that can be used."""


# What counts as a solver's own failure. Any other exception is a bug, and must be seen.
FAILURES = SolverError, mip.InterfacingError


def _new_model(name: str) -> Any:
    # mip logs its search for a library, which would reach standard error.
    loader_log = logging.getLogger(f"mip.{name}")
    if not loader_log.handlers:
        loader_log.addHandler(logging.NullHandler())
    try:
        model = mip.Model(solver_name=name)
    except MemoryError:
        raise
    except Exception as error:  # A missing library or licence raises all kinds.
        raise SolverError(str(error)) from error
    # cffi takes a lock when a function is first named. Were that in a model's `__del__`, which the
    # collector may run while this thread holds the lock, the thread would wait for ever.
    if name in DESTRUCTORS:
        _look_up(mip, DESTRUCTORS[name])
    return model


def _look_up(root: object, path: str) -> Any:
    """Follow a dotted path of private names, and return None if one of them is gone."""
    for name in path.split("."):
        root = getattr(root, name, None)
    return root


def _keeping_sigint(solve: Callable[[], R]) -> R:
    """CBC puts SIGINT's handler back with other flags, so that it no longer wakes a wait.

    Python's `signal` can neither read those flags nor set them off the main thread.
    """
    if os.name != "posix":
        return solve()
    # The buffer is larger than any system's `struct sigaction`.
    sigaction, saved = ctypes.CDLL(None).sigaction, (ctypes.c_uint64 * 128)()
    sigaction(signal.SIGINT, None, saved)
    try:
        return solve()
    finally:
        sigaction(signal.SIGINT, saved, None)


def open_backend(name: str) -> Backend:
    """An empty model in the named solver."""
    if name == "highs":
        backend = BulkHighs(name)
        return backend if backend.is_supported() else Backend(name)
    return Cbc(name) if name == "cbc" else Backend(name)


def _compressed(major: Ints, minor: Ints, value: Floats, count: int) -> tuple[Ints, Ints, Floats]:
    """Group entries by ``major``, adding up repeats, which no solver accepts."""
    width = int(minor.max(initial=0)) + 1
    keys = major.astype(np.int64) * width + minor
    order = keys.argsort()
    keys = keys[order]
    first = np.ones(len(keys), bool)
    first[1:] = keys[1:] != keys[:-1]
    major, minor = np.divmod(keys[first], width)
    sums = totals(first.cumsum() - 1, value[order], len(major))
    return starts(np.bincount(major, minlength=count)), minor, sums


class Backend:
    """A model built through python-mip's public interface, one variable at a time."""

    def __init__(self, name: str) -> None:
        # The first model imports the solver's own module.
        load_once(_new_model, name)
        self.model = _new_model(name)
        # A model and its solver refer to each other, and would hold their memory until collected.
        weakref.finalize(self, setattr, self.model, "solver", None).atexit = False
        self.model.verbose = 0
        self.model.threads = 1
        self.variables: list[Any] = []
        self.rows: list[Any] = []
        self.anchor: Any = None
        self.pivots = 0

    def add_columns(self, cost: Floats, upper: Floats, entries: Entries = NO_ENTRIES) -> None:
        """Append columns. ``entries.column`` counts from the first new one."""
        start, rows, values = _compressed(entries.column, entries.row, entries.value, len(cost))
        for j, (price, most) in enumerate(zip(cost.tolist(), upper.tolist(), strict=True)):
            span = slice(start[j], start[j + 1])
            own_rows = [self.rows[i] for i in rows[span]]
            column = mip.Column(own_rows, values[span].tolist()) if own_rows else None
            self.variables.append(self.model.add_var(obj=price, ub=most, column=column))

    def add_rows(self, low: Floats, high: Floats, entries: Entries) -> None:
        """``entries.row`` counts from the first new row."""
        start, columns, values = _compressed(entries.row, entries.column, entries.value, len(low))
        for i, (least, most) in enumerate(zip(low.tolist(), high.tolist(), strict=True)):
            span = slice(start[i], start[i + 1])
            variables = [self.variables[j] for j in columns[span]]
            sense = "=" if least == most else ">" if most == math.inf else "<"
            side = most if sense == "<" else least
            if variables:
                row = mip.LinExpr(variables, values[span].tolist(), -side, sense)
            else:  # An empty row can crash CBC.
                self.anchor = self.model.add_var(ub=0) if self.anchor is None else self.anchor
                row = mip.LinExpr([self.anchor], [1.0], -side, sense)
            self.rows.append(self.model.add_constr(row))

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        for j, least, most in zip(columns.tolist(), lower.tolist(), upper.tolist(), strict=True):
            self.variables[j].lb, self.variables[j].ub = least, most

    def drop_rows(self, rows: Ints) -> bool:
        """False if the model must be loaded anew instead."""
        return False

    def drop_columns(self, columns: Ints) -> bool:
        """Delete these columns, or return False if the model must be loaded anew instead."""
        return False

    def solve(self, seconds: float, *, presolve: bool, pivots: float) -> Solution:
        """Only `BulkHighs` heeds ``presolve``, counts its pivots and stops after ``pivots``."""
        status = self._optimize(seconds)
        if status == Status.TRUNCATED and seconds < math.inf:
            raise OutOfTime
        if status != Status.OPTIMAL:
            raise SolverError(f"a linear program ended as {status.name}")
        return Solution(self._values(), self._duals())

    def _optimize(self, seconds: float, **options: Any) -> Any:
        # A limit persists into later calls, so each call sets its own.
        return self._run(lambda: self.model.optimize(max_seconds=min(seconds, 1e9), **options))

    def _run(self, solve: Callable[[], R]) -> R:
        # This thread stays free to take Ctrl-C. HiGHS also ties its worker pool to a thread: a new
        # one neither inherits a pool that a fork has broken, nor leaves one behind for the caller.
        return in_new_thread(solve, self._stop)

    def _stop(self) -> None:
        """Ask a running solve to end, where the solver offers a way."""

    def _values(self) -> Floats:
        return np.array([variable.x for variable in self.variables], np.float64)

    def _duals(self) -> Floats:
        return np.array([row.pi for row in self.rows], np.float64)


class Cbc(Backend):
    """CBC, kept quiet and interruptible."""

    def __init__(self, name: str) -> None:
        with _cbc_lock:
            super().__init__(name)
            # Only an integer solve applies `verbose` to the LP solver inside.
            self.anchor = self.model.add_var(ub=0, var_type=mip.INTEGER)
            self.model.add_constr(self.anchor <= 0)
            super()._optimize(math.inf)
            self.anchor.var_type = mip.CONTINUOUS

    def _optimize(self, seconds: float, **options: Any) -> Any:
        with _cbc_lock:
            # Only `relax` starts from the last basis.
            return super()._optimize(seconds, relax=True)

    def _run(self, solve: Callable[[], R]) -> R:
        return super()._run(lambda: _keeping_sigint(solve))


class BulkHighs(Backend):
    """HiGHS, loaded an array at a time through the handle that python-mip holds.

    That is over ten times faster than a variable at a time, but it relies on private
    attributes; `open_backend` uses the public route when they are missing.
    """

    ATTRIBUTES = "_lib", "_model", "_col_committed", "_row_committed", "_x", "_pi"
    FUNCTIONS = (
        "addCols",
        "addRows",
        "changeColsBoundsBySet",
        "deleteColsBySet",
        "deleteRowsBySet",
        "getRunTime",
        "getSimplexIterationCount",
        "resetGlobalScheduler",
        "setDoubleOptionValue",
        "setIntOptionValue",
        "setStringOptionValue",
    )
    _size = 0
    _last_pivot = math.inf

    def is_supported(self) -> bool:
        """Tell whether python-mip and its HiGHS have every private name that this class uses."""
        solver = self.model.solver
        return (
            _look_up(mip, "highs.ffi") is not None
            and all(hasattr(solver, name) for name in self.ATTRIBUTES)
            and all(hasattr(solver._lib, f"Highs_{name}") for name in self.FUNCTIONS)
        )

    def add_columns(self, cost: Floats, upper: Floats, entries: Entries = NO_ENTRIES) -> None:
        start, rows, values = _compressed(entries.column, entries.row, entries.value, len(cost))
        lower = np.zeros(len(cost))
        self._call("addCols", len(cost), cost, lower, upper, len(rows), start, rows, values)
        self.model.solver._col_committed += len(cost)

    def add_rows(self, low: Floats, high: Floats, entries: Entries) -> None:
        start, columns, values = _compressed(entries.row, entries.column, entries.value, len(low))
        self._call("addRows", len(low), low, high, len(columns), start, columns, values)
        self.model.solver._row_committed += len(low)

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self._call("changeColsBoundsBySet", len(columns), columns, lower, upper)

    def drop_rows(self, rows: Ints) -> bool:
        self._call("deleteRowsBySet", len(rows), rows)
        self.model.solver._row_committed -= len(rows)
        return True

    def drop_columns(self, columns: Ints) -> bool:
        self._call("deleteColsBySet", len(columns), columns)
        self.model.solver._col_committed -= len(columns)
        return True

    def solve(self, seconds: float, *, presolve: bool, pivots: float) -> Solution:
        self._call("setStringOptionValue", b"presolve", b"on" if presolve else b"off")
        self._last_pivot = self.pivots + pivots
        try:
            return super().solve(seconds, presolve=presolve, pivots=pivots)
        except (OutOfTime, SolverError):
            if self.pivots >= self._last_pivot:
                raise OutOfPivots from None
            raise

    def _optimize(self, seconds: float, **options: Any) -> Any:
        solver = self.model.solver
        # HiGHS measures its limit from the model's first solve.
        seconds += solver._lib.Highs_getRunTime(solver._model)
        size = solver._col_committed + solver._row_committed
        growth, self._size = size - self._size, size
        # Perturbing the costs reshuffles every tie in the model. So try without, for as many
        # pivots as show that the simplex is not stalling.
        for perturbation, most in (
            (0.0, 2 * min(growth, solver._row_committed) + 200),
            (1.0, mip.INT_MAX),
        ):
            option = b"dual_simplex_cost_perturbation_multiplier"
            self._call("setDoubleOptionValue", option, perturbation)
            limit = math.ceil(max(min(most, self._last_pivot - self.pivots), 0))
            self._call("setIntOptionValue", b"simplex_iteration_limit", limit)
            status = super()._optimize(seconds)
            self.pivots += max(solver._lib.Highs_getSimplexIterationCount(solver._model), 0)
            if status == Status.OPTIMAL:
                break
        return status

    def _run(self, solve: Callable[[], R]) -> R:
        # A new thread can cost more than a small solve, which is over before Ctrl-C matters.
        if self._size <= LARGEST_WITHOUT_THREAD:
            is_our_pool = True
            try:
                return solve()
            except mip.InterfacingError:
                # The caller may have given this thread a pool of several workers.
                is_our_pool = False
            finally:
                # Left behind, our pool of one worker would fail the caller's own next model.
                if is_our_pool:
                    self.model.solver._lib.Highs_resetGlobalScheduler(0)
        return super()._run(solve)

    def _stop(self) -> None:
        self._call("setDoubleOptionValue", b"time_limit", 0.0)

    def _values(self) -> Floats:
        return np.array(self.model.solver._x, np.float64)

    def _duals(self) -> Floats:
        return np.array(self.model.solver._pi, np.float64)

    def _call(self, name: str, *args: Any) -> None:
        solver, ffi = self.model.solver, mip.highs.ffi

        def pointer(array: Any) -> Any:
            if array.dtype.kind == "f":
                return ffi.from_buffer("double[]", np.ascontiguousarray(array))
            return ffi.from_buffer("int[]", array.astype(np.intc))

        values = [pointer(arg) if isinstance(arg, np.ndarray) else arg for arg in args]
        if getattr(solver._lib, f"Highs_{name}")(solver._model, *values) < 0:
            raise SolverError(f"HiGHS refused {name}")
