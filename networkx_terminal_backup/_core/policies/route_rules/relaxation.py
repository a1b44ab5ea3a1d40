"""The route relaxation, solved by column generation (Ford and Fulkerson, 1958) with lazy rows.

It asks for fractional purchases on which each commodity has a fractional flow along routes that
fit its limit. Each round solves the master LP, and then adds three things: routes of negative
reduced cost, violated resource rows, and commodities for the failures that the flows do not
survive. A round takes one LP and a few label-setting searches for each commodity, and gives a
Lagrangian bound. Nothing that a round adds depends on the bounds of the purchases, so one LP serves
every node of the search.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, Bools, Floats, Ints, members
from ...base.containers import Clock
from ...base.control import Control
from ...base.work import Budget
from ...flows.distances import distances
from ...instance import Instance
from .commodities import Commodity, RouteRules, first_commodities, hosts_of, policy_of
from .labels import LabelSetting
from .master import VIOLATION, Master
from .parameters import RouteRuleParameters
from .pool import Pool
from .resources import Route

# A route must gain more than this, which is the noise in a solver's duals.
LEAST_GAIN = 1e-6
# To price a commodity takes this much work beside the searches' steps, and more for each resource.
PRICING_WORK = 50
PRICING_WORK_PER_RESOURCE = 0.02


class Round(NamedTuple):
    """A round has the LP's purchases ``x``, which solve the relaxation if it ``is_last``.

    No network within the bounds costs less than ``bound``, plus ``reduced`` for each unit that it
    has above the lower bound or, where that is negative, below the upper one.
    """

    x: Floats
    bound: float
    reduced: Floats
    is_last: bool


class RouteRelaxation:
    """This is the relaxation of a reduced instance whose purchases have a ``cost``.

    Flow without a route pays the ``penalty``. Any penalty gives valid bounds, and the cost of a
    known network is enough to make them good.
    """

    def __init__(
        self,
        instance: Instance,
        cost: Floats,
        penalty: float,
        parameters: RouteRuleParameters,
        budget: Budget,
        control: Control,
    ) -> None:
        self._instance = instance
        self._policy = policy_of(instance)
        self._parameters = parameters
        self._budget = budget
        self._rules = RouteRules.of(instance)
        self._labels = LabelSetting(instance, self._rules.length, Clock(control))
        self._failures_of_edge = self._policy.failures.inverted(instance.edge_count)
        self._excuses = self._policy.excused.inverted(len(instance.terminals))
        most_groups = max(parameters.most_arc_columns // (2 * instance.edge_count + 1), 1)
        commodities = first_commodities(instance, most_groups)
        self._master = Master(instance, commodities, cost, penalty, Pool(budget, control))

    def rounds(self, lower: Floats, upper: Floats) -> Iterator[Round]:
        """Yield the rounds within these bounds. The caller may stop at any of them."""
        master = self._master
        for number in itertools.count():
            master.pool.solve(lower, upper)
            price, routes = self._price(upper)
            bound, reduced = master.lagrangian_bound(price, lower, upper)
            violated = master.violated_resources()
            # Failures wait for the routes, since early flows would ask for the wrong ones.
            commodities = [] if routes else self._unsurvived()
            x = master.pool.values[: len(upper)].clip(lower, upper)
            # The patience grows, so that dropping and adding again cannot go on for ever.
            master.pool.drop_idle(self._parameters.idle_solves + number // 8)
            if len(violated):
                master.add_resource_rows(violated)
            if routes:
                master.add_routes(routes)
            if commodities:
                master.add_commodities(commodities)
            is_last = not (len(violated) or routes or commodities)
            yield Round(x, bound, reduced, is_last)
            if is_last:
                return

    def _price(self, upper: Floats) -> tuple[Floats, list[Route]]:
        """Return a lower bound on the price of each commodity's routes, and new ones that gain."""
        master = self._master
        edge_count = self._instance.edge_count
        barrier = np.where(upper > 0, 0.0, np.inf)
        arc_barrier = barrier[:edge_count].repeat(2)
        capacity_dual = master.capacity_duals()
        steps = self._labels.clock.steps
        prices = []
        routes = []
        for number, (dual, demand_dual) in enumerate(master.commodity_duals()):
            commodity = master.commodities[number]
            hosts = hosts_of(self._instance, commodity.terminal)
            arc_price, host_price = master.resources.prices(commodity, dual, hosts)
            arc_price += arc_barrier
            if commodity.failure != NONE:
                arc_price.reshape(-1, 2)[self._policy.failures.at(commodity.failure)] = np.inf
            if commodity.is_own:
                host_price += capacity_dual[hosts]
            end_price = np.full(self._instance.node_count, np.inf)
            end_price[hosts] = host_price + barrier[edge_count + hosts]
            least, found = self._cheapest_routes(number, arc_price, end_price, demand_dual)
            prices.append(least)
            routes += [route for route in dict.fromkeys(found) if route not in master.pool]
        self._budget.charge_steps(self._labels.clock.steps - steps)
        work_each = PRICING_WORK + PRICING_WORK_PER_RESOURCE * master.resources.count
        self._budget.charge(work_each * len(prices))
        return np.array(prices), routes

    def _cheapest_routes(
        self, number: int, arc_price: Floats, end_price: Floats, demand_dual: float
    ) -> tuple[float, list[Route]]:
        """Return a lower bound on the price of a commodity's routes, and a few below its dual."""
        labels = self._labels
        terminal = self._master.commodities[number].terminal
        source = self._instance.terminals[terminal]
        slack = self._slack(terminal, arc_price[::2] < np.inf, end_price < demand_dual)
        least = price = labels.cheapest(source, arc_price, end_price, slack, demand_dual)
        routes = []
        while price < demand_dual - LEAST_GAIN:
            arcs = labels.route.array()
            routes.append(Route(number, labels.host, tuple(arcs.tolist())))
            if len(routes) == self._parameters.routes_per_round:
                break
            # The next duals are likely to price this route out. Do so now, and see what is left.
            arc_price.reshape(-1, 2)[arcs // 2] += 1.01 * (demand_dual - price) / len(arcs)
            price = labels.cheapest(source, arc_price, end_price, slack, demand_dual)
        return least, routes

    def _slack(self, terminal: int, is_usable: Bools, is_end: Bools) -> Floats:
        """Return the most length with which a route may reach each node, and still end in time."""
        limit = self._rules.max_length[terminal]
        if limit == np.inf:
            return np.full(self._instance.node_count, np.inf)
        start, head, edge = self._instance.adjacency
        length = np.where(is_usable, self._rules.length, np.inf)[edge]
        slack: Floats = limit - distances(start, head, length, is_end.nonzero()[0])
        return slack

    def _unsurvived(self) -> list[Commodity]:
        """List for each terminal the failure that its flows survive least, if that falls short."""
        if not self._policy.failures.size:
            return []
        commodities = self._master.commodities
        # Each commodity's flow that survives each failure. Artificial flow survives them all.
        lost: dict[int, Floats] = defaultdict(lambda: np.zeros(self._policy.failures.size))
        for route, flow in self._master.pool.flows():
            lost[route.commodity][self._failures_on(route)] += flow
        kept: dict[int, Floats] = {}
        for number, commodity in enumerate(commodities):
            surviving = commodity.amount - lost[number]
            surviving[self._excuses.at(commodity.terminal)] = np.inf
            kept[commodity.terminal] = np.maximum(kept.get(commodity.terminal, 0.0), surviving)
        self._budget.charge(PRICING_WORK * len(commodities))
        return [
            Commodity(terminal, failure=int(surviving.argmin()))
            for terminal, surviving in kept.items()
            if surviving.min() < 1 - VIOLATION
        ]

    def _failures_on(self, route: Route) -> Ints:
        start, failure = self._failures_of_edge
        return np.unique(failure[members(start, np.array(route.arcs) // 2)[0]])
