"""A linear program that grows between solves, and survives one failure of its solver."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..control import AlgorithmError, Control, OutOfTime, SolverMissingError, logger
from ..instance import Floats, Ints
from .model import NO_ENTRIES, Entries, Model, Solution

if TYPE_CHECKING:
    from .backends import Backend

# A solver's own tolerance applies to its scaled model; this much more is a wrong answer.
LARGEST_VIOLATION = 1e-5


def require_solver(name: str) -> None:
    """Fail early, and clearly, when a solver cannot be loaded."""
    from .backends import Backend

    try:
        Backend(name)
    except Exception as error:
        raise SolverMissingError(
            f"solver={name!r} cannot be loaded through python-mip ({error}). "
            "HiGHS and CBC are installed with this package; Gurobi needs its own "
            "installation and licence. The licence in pip's gurobipy does not work through "
            "python-mip."
        ) from error


def _load(name: str, model: Model) -> Backend:
    from .backends import open_backend

    backend = open_backend(name)
    backend.add_columns(model.cost, model.upper, NO_ENTRIES)
    backend.add_rows(model.low, model.high, model.entries)
    return backend


class LinearProgram:
    """Holds the model as arrays, and hands the solver only what is new."""

    def __init__(self, model: Model, control: Control) -> None:
        self.model = model
        self._control = control
        self._solver = control.solver
        self._backend: Backend | None = None
        self._loaded = model

    def add_columns(self, cost: Floats, upper: Floats, entries: Entries) -> None:
        self.model = self.model.with_columns(cost, upper, entries)

    def add_rows(self, low: Floats, high: Floats, entries: Entries) -> None:
        self.model = self.model.with_rows(low, high, entries)

    def set_low(self, rows: Ints, low: Floats) -> None:
        """Change the sides of rows of the form ``>=``."""
        sides = self.model.low.copy()
        sides[rows] = low
        self.model = self.model._replace(low=sides)

    def solve(self) -> Solution:
        """An optimal vertex. The model must be feasible and bounded."""
        while True:
            self._control.check_time()
            try:
                solution = self._synchronised().solve_linear(self._control.seconds_left())
                if not self.model.violation(solution.x) <= LARGEST_VIOLATION:
                    raise ArithmeticError("its optimum violates a constraint")
            except (OutOfTime, MemoryError):
                raise
            except Exception as error:
                if self._solver != self._control.solver:
                    raise AlgorithmError(
                        f"The solver {self._control.solver!r} failed, and so did the retry with "
                        f"{self._solver!r}: {error}"
                    ) from error
                logger.info("%s failed, retrying with another solver: %s", self._solver, error)
                self._solver, self._backend = "cbc" if self._solver == "highs" else "highs", None
            else:
                return solution

    def _synchronised(self) -> Backend:
        model, loaded = self.model, self._loaded
        self._loaded = model
        if self._backend is None:
            self._backend = _load(self._solver, model)
            return self._backend
        columns, rows = len(loaded.cost), len(loaded.low)
        row, column, value = model.entries.only(slice(len(loaded.entries.row), None))
        changed = np.flatnonzero(model.low[:rows] != loaded.low)
        if len(changed):
            self._backend.set_low(changed, model.low[changed])
        old = row < rows
        if len(model.cost) > columns:
            entries = Entries(row[old], column[old] - columns, value[old])
            self._backend.add_columns(model.cost[columns:], model.upper[columns:], entries)
        if len(model.low) > rows:
            entries = Entries(row[~old] - rows, column[~old], value[~old])
            self._backend.add_rows(model.low[rows:], model.high[rows:], entries)
        return self._backend
