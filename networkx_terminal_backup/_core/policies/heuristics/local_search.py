"""Put the kernels together: build one network by sequential construction, and anneal it."""

from __future__ import annotations

import math

import numpy as np

from ...base.arrays import Floats, scrambled
from ...base.containers import Clock
from ...base.control import Control
from ...base.work import WORK_PER_STEP
from ...instance import Instance, Routes
from .annealing import Annealing
from .demand import Demand
from .distances import distances_to_hosts
from .flow import Flow
from .generator import Generator
from .network import Network
from .parameters import HeuristicParameters
from .recreate import Recreate
from .route_list import RouteList
from .router import Router
from .solution import Solution, copies_for, to_route_list, to_table

# The prices are perturbed by a window into so many random draws. This is a power of two.
DRAWS = 4096
# In a construction, a hop on a free edge weighs this share of an edge's cost, to break ties.
TIE_BREAK = 1e-9
# The pilot phase of an annealing takes at most this many steps for each key path.
LONGEST_PILOT = 2e5
# Setting up the kernels takes this much work, and one unit more for every so many edges.
SETUP_WORK = 500
EDGES_PER_SETUP_WORK = 4


class LocalSearch:
    """A local search follows one network of a reduced, feasible instance through all its moves.

    It owns all the state that the kernels change. After an exception, only `solution` may be used.
    """

    def __init__(
        self, instance: Instance, control: Control, parameters: HeuristicParameters, seed: int
    ) -> None:
        assert instance.policy is not None
        self._instance = instance
        self._has_route_rules = instance.policy.has_route_rules
        self._parameters = parameters
        self._clock = Clock(control)
        self._generator = Generator(seed)
        host_cost = instance.policy.host_cost
        self._host_cost = np.zeros(instance.node_count) if host_cost is None else host_cost
        self._unit_cost = np.append(instance.cost, self._host_cost)
        self._price = self._unit_cost.copy()

        count = len(instance.terminals)
        order = np.lexsort((scrambled(np.arange(count) + seed * count), -instance.requirement))
        distances = distances_to_hosts(instance, parameters.most_distances)
        demand = Demand(instance, order.argsort(), *distances)
        self._network = Network(self._unit_cost, instance.edge_count, count, self._clock)
        draws = scrambled(np.arange(DRAWS)) % DRAWS / DRAWS
        flow = Flow(demand, self._network, self._price, draws)
        router = Router(flow, parameters.resolution, _price_per_length(instance), self._clock)
        router.augmenting.hop_weight = TIE_BREAK * _median(instance.cost[instance.cost > 0])
        self._recreate = Recreate(router, self._generator, self._clock)
        self._annealing: Annealing | None = None

    @property
    def work(self) -> float:
        """The work so far includes that of the setup."""
        setup = SETUP_WORK + self._instance.edge_count / EDGES_PER_SETUP_WORK
        return setup + WORK_PER_STEP * self._clock.steps

    @property
    def is_constructed(self) -> bool:
        """The network is constructed once every terminal has its routes."""
        return self._annealing is not None

    def construct(
        self,
        start: Floats | None,
        price: Floats | None,
        fallback: Routes | None,
        *,
        is_flexible: bool = True,
    ) -> bool:
        """Serve each terminal in turn, and tell whether the work and the memory sufficed.

        The copies ``start`` are free, and others have their ``price``, by default their cost.
        """
        instance = self._instance
        if start is not None:
            self._network.buy(np.minimum(start, instance.capacity))
        if price is not None:
            self._price[: len(price)] = price
        self._recreate.router.is_flexible = is_flexible
        routes = RouteList() if fallback is None else to_route_list(instance, fallback)
        is_complete = self._serve_all(routes)
        self._price[:] = self._unit_cost
        return is_complete

    def resume(self, solution: Solution) -> bool:
        """Take over a solution, and tell whether the work and the memory sufficed for that."""
        if solution.routes is None:
            return self.construct(solution.copies, None, None, is_flexible=False)
        self._network.take_all_routes(to_route_list(self._instance, solution.routes))
        return self._serve_all(RouteList())

    def _serve_all(self, fallback: RouteList) -> bool:
        parameters = self._parameters
        most_arcs = parameters.most_arcs + parameters.most_arcs_per_edge * self._instance.edge_count
        most_steps = parameters.construction_steps_per_edge * (self._instance.edge_count + 1000)
        self._recreate.add_all()
        if not self._recreate.construct(fallback, most_arcs, most_steps):
            return False
        self._network.drop_unused()
        self._network.commit()
        priced_hosts = self._host_cost.nonzero()[0]
        self._annealing = Annealing(
            self._recreate, priced_hosts, parameters, self._generator, self._clock
        )
        return True

    def anneal(self, work: float) -> None:
        """Improve the constructed network with up to so much more work.

        A pilot phase accepts no rise in cost. It measures how long a move takes and how much a
        bad one costs, and those set the temperature. A *pass* is one move for each key path.
        """
        parameters = self._parameters
        annealing = self._annealing
        assert annealing is not None
        steps = work / WORK_PER_STEP
        key_paths = self._key_path_count()
        before = self._clock.steps
        moves = annealing.moves
        annealing.rises.size = 0
        annealing.boldness = parameters.least_boldness
        annealing.run(min(parameters.pilot_share * steps, LONGEST_PILOT * key_paths), 0.0, 1.0)
        spent = self._clock.steps - before
        if annealing.moves == moves or spent >= steps:
            return
        steps_per_pass = key_paths * spent / (annealing.moves - moves)
        passes = min((steps - spent) / steps_per_pass, parameters.most_passes)
        rises = annealing.rises.array()
        typical = float(np.median(rises)) if len(rises) else 0.0
        warmth = passes / (passes + parameters.warm_passes)
        annealing.boldness = max(math.sqrt(warmth), parameters.least_boldness)
        temperature = parameters.temperature * typical * warmth
        annealing.run(passes * steps_per_pass, temperature, parameters.cooling)

    def _key_path_count(self) -> float:
        """Return the number of key paths, and at least 1."""
        instance = self._instance
        bought = np.asarray(self._network.copies)[: instance.edge_count].nonzero()[0]
        ends = np.append(instance.tail[bought], instance.head[bought])
        degree = np.bincount(ends, minlength=instance.node_count)
        return max(float(degree[(degree != 2) | instance.is_site].sum()) / 2, 1.0)

    def solution(self) -> Solution:
        """Return the cheapest network that was saved after the construction."""
        assert self._annealing is not None
        routes = to_table(self._instance, self._annealing.best_routes)
        copies = copies_for(self._instance, routes)
        solution = Solution.of(self._instance, copies, routes if self._has_route_rules else None)
        return solution._replace(work=self.work)


def _price_per_length(instance: Instance) -> float:
    """Return the typical ratio of an edge's cost to its length, or 1 if there is none."""
    if instance.length is None:
        return 1.0
    has_both = (instance.cost > 0) & (instance.length > 0)
    return _median(instance.cost[has_both] / instance.length[has_both])


def _median(values: Floats) -> float:
    """Return the median of some positive values, or 1 if there are none."""
    return float(np.median(values)) if len(values) else 1.0
