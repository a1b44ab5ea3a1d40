"""The heuristics' entry points: construct a network, anneal one, or search from several starts.

Each takes a reduced instance with a policy that it can meet. Work is counted and the generator is
seeded, so the same call gives the same network. When the deadline passes, `anneal` and `search`
return the best that they have.
"""

from __future__ import annotations

from contextlib import suppress

from ...base.arrays import Floats
from ...base.control import Control, OutOfTime
from ...instance import Instance, Routes
from .local_search import LocalSearch
from .parameters import HeuristicParameters
from .solution import Solution

DEFAULTS = HeuristicParameters()


def construct(
    instance: Instance,
    control: Control,
    *,
    start: Floats | None = None,
    price: Floats | None = None,
    fallback: Routes | None = None,
    work: float = 0.0,
    seed: int = 0,
    parameters: HeuristicParameters = DEFAULTS,
) -> Solution | None:
    """Serve the terminals in turn, drop what none needs, and anneal that with so much ``work``.

    The copies ``start`` are free, and others have their ``price``, by default their cost. Under
    route rules, a terminal that gets stuck takes its routes of the feasible ``fallback``. The
    result is None if the routes take too much work or memory, or there is no fallback for one.
    """
    local = LocalSearch(instance, control, parameters, seed)
    if not local.construct(start, price, fallback):
        return None
    with suppress(OutOfTime):
        local.anneal(work)
    return local.solution()


def anneal(
    instance: Instance,
    solution: Solution,
    work: float,
    control: Control,
    *,
    seed: int = 0,
    parameters: HeuristicParameters = DEFAULTS,
) -> Solution:
    """Return a solution that is no more expensive, after about so much work at most."""
    local = LocalSearch(instance, control, parameters, seed)
    with suppress(OutOfTime):
        if local.resume(solution):
            local.anneal(work - local.work)
    if local.is_constructed:
        solution = min(local.solution(), solution, key=_cost)
    return solution._replace(work=local.work)


def search(
    instance: Instance,
    starts: list[Solution],
    work: float,
    control: Control,
    *,
    seed: int = 0,
    parameters: HeuristicParameters = DEFAULTS,
) -> Solution:
    """Anneal the given starts and some of our own briefly, and then the best for longer."""
    race = _Race(instance, control, parameters, seed)
    race.solutions += starts
    with suppress(OutOfTime):
        race.run(work)
    return min(race.solutions, key=_cost)._replace(work=race.spent)


class _Race:
    """A race collects the ``solutions`` of a search, and adds up the work ``spent``."""

    def __init__(
        self, instance: Instance, control: Control, parameters: HeuristicParameters, seed: int
    ) -> None:
        self._instance = instance
        self._control = control
        self._parameters = parameters
        self._seed = seed
        self.solutions: list[Solution] = []
        self.spent = 0.0

    def run(self, work: float) -> None:
        starts = list(self.solutions)
        share = self._parameters.race_share * work / (len(starts) + 1)
        for start in starts:
            self._anneal(start, share)
        self._construct(self._instance, None, share)
        self._anneal(min(self.solutions, key=_cost), work - self.spent)

    def _anneal(self, start: Solution, work: float) -> None:
        self._seed += 1
        solution = anneal(
            self._instance, start, work, self._control, seed=self._seed, parameters=self._parameters
        )
        self.solutions.append(solution)
        self.spent += solution.work
        self._control.check_time()

    def _construct(self, instance: Instance, start: Floats | None, work: float) -> None:
        solution = construct(
            instance,
            self._control,
            start=start,
            fallback=self.solutions[0].routes,
            work=work,
            seed=self._seed,
            parameters=self._parameters,
        )
        if solution is not None:
            self.solutions.append(solution)
            self.spent += solution.work


def _cost(solution: Solution) -> float:
    return solution.cost
