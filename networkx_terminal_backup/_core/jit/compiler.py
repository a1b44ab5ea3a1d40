"""Machine code from numba, made in the calling thread so that nothing outlives a call.

Three names here are private to numba: ``_compile_for_args``, ``_reduce`` and ``_rebuild``.
If one of them goes, kernels still run, but are compiled unannounced or are not cached.
"""

from __future__ import annotations

import pickle
import threading
import time
from collections.abc import Callable
from types import FunctionType
from typing import Any, NoReturn

import numba.core.compiler
import numba.core.event
import numba.core.serialize
import numba.extending
import numpy as np

from ..control import logger
from . import references
from .cache import Entry
from .fingerprint import digest, fingerprint, tuple_layout
from .language import HELPERS, filled

# numba's annotations are partial, and differ between its versions.
_numba: Any = numba

DISABLED = bool(_numba.config.DISABLE_JIT)
# Kernels never divide by 0, and leaving out the check lets more reference counts be pruned.
_OPTIONS = {"nogil": True, "error_model": "numpy"}
_registered: set[Callable[..., Any]] = set()


class MachineCode:
    """The compiled variants of one kernel. `load` and `compile` need `numba_lock`.

    ``run`` raises ``missing`` if no variant fits the types of its arguments.
    """

    def __init__(self, function: Any, entry: Entry, missing: type[Exception]) -> None:
        def refuse(*_: object) -> NoReturn:
            raise missing

        # Machine code is linked by name, so two versions of a kernel must not share one.
        renamed = FunctionType(
            function.__code__, function.__globals__, None, None, function.__closure__
        )
        renamed.__qualname__ = f"{function.__name__}_{entry.digest}"
        self.run = _numba.njit(**_OPTIONS)(renamed)
        self.run._compile_for_args = refuse
        self._entry = entry

    def load(self, args: tuple[Any, ...]) -> bool:
        """Whether the variant for ``args`` is ready, after a look in the cache."""
        types = _types(args)
        if types not in self.run.overloads and (stored := self._entry.read(self._variant(args))):
            try:
                context = self.run.targetctx
                context.refresh()
                result = _numba.core.compiler.CompileResult._rebuild(context, *pickle.loads(stored))
                self.run.add_overload(result)
            except Exception as error:
                logger.info("cannot load %s from the cache: %r", self._entry.name, error)
        return types in self.run.overloads

    def compile(self, args: tuple[Any, ...], deadline: float) -> bool:
        """Make and cache the variant for ``args``. False if the deadline came first."""
        for function in HELPERS - _registered:
            _numba.extending.register_jitable(error_model="numpy")(function)
            _registered.add(function)
        types = _types(args)
        try:
            with _numba.core.event.install_listener("numba:run_pass", _Alarm(deadline)):
                self.run.compile(types)
        except _Abandoned:
            return False
        result = self.run.overloads[types]
        try:
            # Such code holds addresses that mean nothing to another process.
            if not result.library.has_dynamic_globals:
                content = _numba.core.serialize.dumps(result._reduce())
                self._entry.write(self._variant(args), content)
        except Exception as error:
            logger.info("cannot cache %s: %r", self._entry.name, error)
        return True

    def _variant(self, args: tuple[Any, ...]) -> str:
        """A digest of what shapes the machine code besides the kernel itself."""
        processor = self.run.targetctx.codegen().magic_tuple()
        versions = _numba.__version__, np.__version__, _EXTENSIONS
        settings = _OPTIONS, _numba.config.BOUNDSCHECK, _numba.config.OPT
        return digest(
            (list(map(str, _types(args))), tuple_layout(args), processor, versions, settings)
        )


class _Abandoned(BaseException):
    """Not an `Exception`, which numba would take for a typing error and remember."""


class _Alarm(_numba.core.event.Listener):  # type: ignore[misc]
    """Stops this thread's compilation between two of numba's passes.

    Helpers that were finished stay compiled, so the next attempt gets further.
    """

    def __init__(self, deadline: float) -> None:
        self._deadline = deadline
        self._thread = threading.get_ident()

    def on_start(self, event: object) -> None:
        if threading.get_ident() == self._thread and time.perf_counter() > self._deadline:
            raise _Abandoned

    def on_end(self, event: object) -> None:
        """A pass that has ended may have been the last, so its work is kept."""


def _types(args: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(map(_numba.typeof, args))


def _typed_filled(size: Any, value: Any) -> Any:
    dtype = np.float64 if "float" in str(value) else np.int64

    def implementation(size: Any, value: Any) -> Any:
        array = np.empty(size, dtype)
        for i in range(size):
            array[i] = value
        return array

    return implementation


_numba.extending.overload(filled, strict=False)(_typed_filled)
references.register()
_EXTENSIONS = fingerprint(_typed_filled).digest, references.VERSION
