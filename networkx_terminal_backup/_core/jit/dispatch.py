"""Choose, call by call, between interpreting a kernel and running its machine code.

The rule is that of ski rental: interpret until the time spent, plus a forecast for the
call at hand, reaches the price of machine code. If the estimates are right, that costs
at most twice as much as the better choice in hindsight. Each kernel pays for its own
compilation, while all of them share the price of starting numba to load from the cache.
"""

from __future__ import annotations

import functools
import inspect
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, ParamSpec, TypeVar, get_args

import numpy as np

from ..control import Control, OutOfTime, logger
from ..lazy import lazy
from . import costs
from .cache import Entry
from .fingerprint import Fingerprint, fingerprint
from .lock import numba_lock

if TYPE_CHECKING:
    from .compiler import MachineCode

P = ParamSpec("P")
R = TypeVar("R")
Mode = Literal["auto", "compiled", "interpreted"]

COMPILING = "compiling a loop for its first use"


@dataclass
class _Process:
    """What all kernels share."""

    mode: Mode = "auto"
    interpreted_seconds: float = 0.0
    numba_started: bool = False


class _Caller(NamedTuple):
    control: Control
    must_finish: bool


_process = _Process()
_NO_CALLER = _Caller(Control(), must_finish=True)
_caller = ContextVar("caller", default=_NO_CALLER)


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a loop over numbers, arrays and named tuples of them. It may change the arrays.

    It must not return a named tuple: numba crashes in building one if Ctrl-C is pending.
    """
    call = _Kernel(function).call
    signature = inspect.signature(function)
    arity = len(signature.parameters)

    @functools.wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> R:
        values: tuple[Any, ...] = args
        if kwargs or len(args) != arity:
            bound = signature.bind(*args, **kwargs)
            bound.apply_defaults()
            values = tuple(bound.arguments.values())
        result: R = call(values)
        return result

    return run


@contextmanager
def mode(name: Mode) -> Iterator[None]:
    """Within this block, run the kernels of all threads in one form, whatever it costs.

    For tests and benchmarks. ``"auto"`` brings back the usual rule.
    """
    if name not in get_args(Mode):
        raise ValueError(f"mode must be one of {get_args(Mode)}, not {name!r}")
    before, _process.mode = _process.mode, name
    try:
        yield
    finally:
        _process.mode = before


@contextmanager
def running_under(control: Control, *, must_finish: bool = False) -> Iterator[None]:
    """Within this block, report compilations to ``control`` and heed its deadline.

    A kernel raises `OutOfTime`, before it has changed anything, if it can be neither
    compiled nor interpreted in time. That never happens on arrays no larger than it has
    already been interpreted on. With ``must_finish`` it takes the quicker way instead.
    """
    token = _caller.set(_Caller(control, must_finish))
    try:
        yield
    finally:
        _caller.reset(token)


class _NoVariantError(Exception):
    """The kernel has machine code, but not for arguments of these types."""


class _Kernel:
    """One kernel: its machine code, and the account of what interpreting it has cost."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._code: MachineCode | None = None
        self._run_compiled: Callable[..., Any] | None = None  # Set once any variant is ready.
        self._worth_a_look = True  # Whether the cache may hold a variant that is not loaded.
        # Since the last variant became ready: the time interpreted, and the largest array.
        self._spent = 0.0
        self._largest = 0

    def call(self, args: tuple[Any, ...]) -> Any:
        if _process.mode == "interpreted":
            return self._function(*map(_unboxed, args))
        if self._run_compiled is not None:
            try:
                return self._run_compiled(*args)
            except _NoVariantError:
                self._worth_a_look = True
            except SystemError as error:
                raise _interruption(error) from None
        size = costs.largest_array(args)
        if self._switch(args, size):
            return self.call(args)
        began = time.perf_counter()
        result = self._function(*map(_unboxed, args))
        seconds = time.perf_counter() - began
        self._spent += seconds
        self._largest = max(self._largest, size)
        _process.interpreted_seconds += seconds
        return result

    def _switch(self, args: tuple[Any, ...], size: int) -> bool:
        """Get machine code for ``args`` if that pays and the deadline allows; say if we did."""
        if _process.mode == "compiled":
            return self._obtain(args, math.inf)
        # Only growth is forecast: for arrays that were met before, the time spent says more.
        forecast = costs.SECONDS_PER_ELEMENT * max(size - self._largest, 0)
        return self._load_if_it_pays(args, forecast) or self._compile_if_it_pays(args, forecast)

    def _load_if_it_pays(self, args: tuple[Any, ...], forecast: float) -> bool:
        if not self._worth_a_look:
            return False
        left = _caller.get().control.deadline - time.perf_counter()
        if not _process.numba_started and (
            _process.interpreted_seconds + forecast < costs.LOAD_AFTER_SECONDS
            or max(left, forecast) < costs.START_SECONDS
        ):
            return False
        self._worth_a_look = False
        # Another thread may be compiling, which is worth no longer a wait than interpreting.
        until = time.perf_counter() + max(min(left, forecast), costs.OVERRUN_SECONDS)
        return self._entry.exists() and self._obtain(args, until, may_compile=False)

    def _compile_if_it_pays(self, args: tuple[Any, ...], forecast: float) -> bool:
        if self._spent + forecast < costs.OVERRUN_SECONDS:
            return False  # Too little to pay for a compilation, or to endanger a deadline.
        control, must_finish = _caller.get()
        left = max(control.deadline - time.perf_counter(), 0.0)
        price = costs.compile_seconds(self._fingerprint.code_bytes)
        if must_finish and forecast >= price:
            return self._obtain(args, math.inf)
        if not must_finish and forecast >= min(price, left + costs.OVERRUN_SECONDS):
            # Interpreting is no way out. Even an attempt that fails serves the next call.
            if not self._obtain(args, control.deadline):
                raise OutOfTime
            return True
        pays = self._spent + forecast >= price and left > costs.DEADLINE_MARGIN * price
        return pays and self._obtain(args, control.deadline)

    def _obtain(self, args: tuple[Any, ...], deadline: float, *, may_compile: bool = True) -> bool:
        """Load the variant for ``args``, or else compile it. False if it is not ready."""
        with numba_lock(deadline) as granted:
            if not granted:
                return False
            from . import compiler

            _process.numba_started = True
            if compiler.DISABLED:
                self._run_compiled = self._function
                return True
            code = self._code or compiler.MachineCode(self._function, self._entry, _NoVariantError)
            self._code = code
            ready = code.load(args) or (may_compile and self._compile(code, args, deadline))
            if ready:
                self._run_compiled, self._spent, self._largest = code.run, 0.0, 0
            return ready

    def _compile(self, code: MachineCode, args: tuple[Any, ...], deadline: float) -> bool:
        control, began = _caller.get().control, time.perf_counter()
        stage = control.stage
        control.report(COMPILING)
        logger.info("compiling %s, which is not in the cache yet", self._entry.name)
        finished = code.compile(args, deadline)
        outcome = "compiled" if finished else "the time limit stopped compiling"
        logger.info("%s %s after %.1f s", outcome, self._entry.name, time.perf_counter() - began)
        control.report(stage)
        return finished

    # Not before the first call: a kernel may use names that are defined below it.
    @lazy
    def _fingerprint(self) -> Fingerprint:
        return fingerprint(self._function)

    @lazy
    def _entry(self) -> Entry:
        module = self._function.__module__.rpartition("._core.")[2]
        return Entry(f"{module}.{self._function.__name__}", self._fingerprint.digest)


def _interruption(error: BaseException) -> BaseException:
    """Ctrl-C during a kernel strikes while numba builds the result, which wraps it."""
    while isinstance(error, SystemError) and error.__cause__ is not None:
        error = error.__cause__
    return error


def _unboxed(value: Any) -> Any:
    # A memoryview yields Python numbers, which are several times faster than NumPy's.
    if isinstance(value, np.ndarray):
        return value.data
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(_unboxed, value))
    return value
