"""What the machine code of a kernel depends on, found without numba.

numba freezes every helper and global constant that a kernel reaches into its machine
code. The digest covers those and nothing else, so an edit elsewhere, a comment or a
docstring keeps the cache, while a constant changed in another module does not.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from .language import HELPERS


class Fingerprint(NamedTuple):
    digest: str
    code_bytes: int  # The bytecode of the function and of every helper that it reaches.


def fingerprint(function: Callable[..., Any]) -> Fingerprint:
    walk = _Walk()
    facts = walk.function(function)
    return Fingerprint(digest(facts), walk.code_bytes)


def digest(facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def tuple_layout(value: object) -> object:
    """The classes and fields of nested tuples. numba's name for their type omits the fields."""
    if isinstance(value, tuple):
        return _class_facts(type(value)), [tuple_layout(item) for item in value]
    return None


class _Walk:
    """Describes a function, and all that it refers to, by values with a faithful `repr`."""

    def __init__(self) -> None:
        self.code_bytes = 0
        self._seen: list[object] = []

    def function(self, function: Any) -> object:
        if function in self._seen:
            return self._seen.index(function)
        self._seen.append(function)
        codes = list(_nested(function.__code__))
        self.code_bytes += sum(len(code.co_code) for code in codes)
        names = sorted({name for code in codes for name in code.co_names})
        closure = tuple(cell.cell_contents for cell in function.__closure__ or ())
        return (
            [_code_facts(code, function.__doc__) for code in codes],
            self._members(function.__globals__, names, ()),
            self._value((closure, function.__defaults__), names, ()),
        )

    def _members(self, scope: dict[str, Any], names: list[str], path: tuple[Any, ...]) -> object:
        # ``names`` mixes globals with attributes. Trying each in each scope errs on the safe side.
        return [(name, self._value(scope[name], names, path)) for name in names if name in scope]

    def _value(self, value: Any, names: list[str], path: tuple[Any, ...]) -> object:
        """``path`` holds the modules that led here, since modules can refer to each other."""
        if isinstance(value, type):
            return _class_facts(value)
        if isinstance(value, FunctionType) and value in HELPERS:
            return self.function(value)
        if callable(value) and hasattr(value, "__name__"):  # numba has its own code for these.
            return getattr(value, "__module__", None), value.__name__
        if isinstance(value, ModuleType):
            # NumPy loads its submodules on demand, so what it holds varies between processes.
            if value is np or value in path:
                return value.__name__
            return value.__name__, self._members(vars(value), names, (*path, value))
        if isinstance(value, tuple):
            return _class_facts(type(value)), [self._value(item, names, path) for item in value]
        if isinstance(value, np.ndarray):
            return value.dtype, value.shape, value.tobytes()
        return value


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _code_facts(code: CodeType, docstring: str | None) -> object:
    constants = [
        None if isinstance(constant, CodeType) or constant is docstring else constant
        for constant in code.co_consts
    ]
    return code.co_code, code.co_argcount, code.co_names, code.co_varnames, constants


def _class_facts(kind: type) -> object:
    # The members of an enumeration, and the fields and defaults of a named tuple.
    details = [getattr(kind, name, None) for name in ("__members__", "_fields", "_field_defaults")]
    return kind.__module__, kind.__qualname__, details
