"""The restricted master LP: the cheapest purchases that carry a flow on the routes known so far.

This is the path formulation of multicommodity network design, for column generation (Dantzig and
Wolfe, 1960). The *purchases* x are the copies of each edge, and then the opening of each node as a
host. The LP minimises their cost, subject to these rows::

    demand:    the flow of each commodity is at least its amount
    resource:  the flow of a commodity that uses a resource is at most the supply
    capacity:  the own flow of all terminals that ends at host h is at most capacity(h) * x(h)
    coupling:  the two arcs of an edge e in one group add up to at most x(e)
    hosts:     at least as many hosts are paid for as it takes to hold all routes

A *resource* is an edge, arc, node, region or host, whose *supply* to each commodity is in the table
of `resources`. Its row is added only once it is violated. A terminal's *own* flow is the one
without a failure. The commodities of a *group* agree on a direction for each edge, as in the
bidirected cut relaxation: see `commodities`.

Artificial columns meet the demand and host rows at a penalty, so the LP is always feasible. Each
operation here takes time about linear in the size of the LP, but for `commodity_duals`, which
fills an array of all resources for each commodity.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ...base.arrays import NONE, Floats, Ints, totals
from ...instance import Instance
from ...solver.model import NO_ENTRIES, Entries
from .commodities import Commodity, RouteRules
from .covering import fewest_paid_hosts
from .pool import Pool
from .resources import Resources, Route

# A row counts as violated by more than this, which is well above a solver's tolerance.
VIOLATION = 1e-5


class Master:
    """The master states the rows and the columns for its ``commodities`` in an empty ``pool``.

    The first columns are the purchases, which have this ``cost``, and then the groups' arcs.
    """

    def __init__(
        self,
        instance: Instance,
        commodities: list[Commodity],
        cost: Floats,
        penalty: float,
        pool: Pool,
    ) -> None:
        self.pool = pool
        self.resources = Resources(instance)
        self.commodities: list[Commodity] = []
        self._instance = instance
        self._penalty = penalty
        # A row's key is commodity * width + resource. The last resource stands for the demand.
        self._width = self.resources.count + 1
        self._purchase_count = len(cost)
        group_count = 1 + max((commodity.group for commodity in commodities), default=NONE)
        self._arc_count = 2 * instance.edge_count * group_count
        pool.add_columns(
            cost, np.append(instance.capacity, np.ones(instance.node_count)), NO_ENTRIES
        )
        # No arc needs more than 1, so an upper bound of 2 never binds, and its dual is 0.
        pool.add_columns(np.zeros(self._arc_count), 2.0, NO_ENTRIES)
        # These rows come before all that are ever dropped, so they keep their positions.
        self._capacity_row = self._add_capacity_rows()
        self._add_coupling_rows()
        self._add_host_row()
        self.add_commodities(commodities)

    def add_commodities(self, commodities: list[Commodity]) -> None:
        """Add a demand row and its artificial column for each of these commodities."""
        numbers = len(self.commodities) + np.arange(len(commodities))
        self.commodities += commodities
        amount = np.array([commodity.amount for commodity in commodities], np.float64)
        self._add_artificials(self.pool.add_rows(self._demand_key(numbers), amount, NO_ENTRIES))

    def add_routes(self, routes: list[Route]) -> None:
        """Add routes, of which there is at least one, and none that the pool has."""
        commodities = [self.commodities[route.commodity] for route in routes]
        uses = [
            route.commodity * self._width + self.resources.used_by(commodity, route)
            for commodity, route in zip(commodities, routes, strict=True)
        ]
        columns = np.arange(len(routes))
        numbers = np.array([route.commodity for route in routes])
        demand = Entries.of(self.pool.rows_of(self._demand_key(numbers)), columns)
        capacity = Entries.of(self._capacity_row[[route.host for route in routes]], columns, -1.0)
        is_own = np.array([commodity.is_own for commodity in commodities])
        capacity = capacity.only(is_own & (capacity.row != NONE))
        self.pool.add_routes(routes, uses, Entries.join(demand, capacity))

    def violated_resources(self) -> Ints:
        """Return the keys of the resources of which the last solution takes too much."""
        keys, load = self.pool.unchecked_loads()
        column, amount = self._supply(keys)
        supply = amount * np.where(column == NONE, 1.0, self.pool.values[column])
        return keys[load > supply + VIOLATION]

    def add_resource_rows(self, keys: Ints) -> None:
        """Add the rows of the resources that have these keys."""
        column, amount = self._supply(keys)
        supply = Entries(np.arange(len(keys)), column, amount).only(column != NONE)
        self.pool.add_resource_rows(keys, np.where(column == NONE, -amount, 0.0), supply)

    def capacity_duals(self) -> Floats:
        """Return what an own route pays for the capacity of each node."""
        # A node without a row has the position NONE, which picks the appended 0.
        return np.append(self.pool.duals, 0.0)[self._capacity_row]

    def commodity_duals(self) -> Iterator[tuple[Floats, float]]:
        """Yield the duals of each commodity's resources, with the dual of its demand."""
        pool = self.pool
        rows = (pool.duals > 0).nonzero()[0]
        rows = rows[pool.row_key[rows].argsort()]
        number, resource = np.divmod(pool.row_key[rows], self._width)
        start = number.searchsorted(np.arange(len(self.commodities) + 1)).tolist()
        for i in range(len(self.commodities)):
            own = slice(start[i], start[i + 1])
            dual = np.zeros(self._width)
            dual[resource[own]] = pool.duals[rows[own]]
            yield dual[:-1], float(dual[-1])

    def lagrangian_bound(self, price: Floats, lower: Floats, upper: Floats) -> tuple[float, Floats]:
        """Return a bound on all networks within these bounds, and the purchases' reduced costs.

        At the last duals, no route of commodity i costs less than ``price[i]``. With that as the
        dual of its demand, no route has a negative reduced cost, whether or not it is in the pool.
        So the bound holds for any duals, and does not trust the solver.
        """
        model = self.pool.model
        duals = self.pool.duals.copy()
        duals[self.pool.rows_of(self._demand_key(np.arange(len(price))))] = price
        lower = np.append(lower, np.zeros(self._arc_count))
        upper = np.append(upper, np.ones(self._arc_count))
        row, column, value = model.entries.only(model.entries.column < len(upper))
        charges = value * duals[row]
        reduced = model.cost[: len(upper)] - totals(column, charges, len(upper))
        terms = np.append(duals * model.low, reduced * np.where(reduced > 0, lower, upper))
        # A sum of k doubles errs by less than k * 2**-52 times the sum of their sizes. The longest
        # sums are a column's charges, and a route's price with two duals for each arc.
        longest_sum = np.bincount(column).max(initial=0) + 2 * self._instance.node_count + 8
        size = np.abs(terms).sum() + np.abs(charges) @ upper[column]
        bound = math.fsum(terms[terms != 0].tolist()) - longest_sum * 2.0**-52 * size
        return float(bound), reduced[: self._purchase_count]

    def _demand_key(self, commodities: Ints) -> Ints:
        return (commodities + 1) * self._width - 1

    def _supply(self, keys: Ints) -> tuple[Ints, Floats]:
        """Return each supply as a column and its factor, or as NONE and a constant."""
        number, resource = np.divmod(keys, self._width)
        amount = np.array([commodity.amount for commodity in self.commodities], np.int64)
        group = np.array([commodity.group for commodity in self.commodities], np.int64)
        return self.resources.supply(resource, amount[number], group[number])

    def _add_rows_without_keys(self, low: Floats, entries: Entries) -> Ints:
        return self.pool.add_rows(np.full(len(low), NONE), low, entries)

    def _add_artificials(self, rows: Ints) -> None:
        entries = Entries.of(rows, np.arange(len(rows)))
        self.pool.add_columns(np.full(len(rows), self._penalty), np.inf, entries)

    def _add_capacity_rows(self) -> Ints:
        """Add a row for each host with a capacity, and return the row of each node or NONE."""
        capacity = RouteRules.of(self._instance).host_capacity
        hosts = np.isfinite(capacity).nonzero()[0]
        entries = Entries(np.arange(len(hosts)), self._instance.edge_count + hosts, capacity[hosts])
        row = np.full(len(capacity), NONE)
        row[hosts] = self._add_rows_without_keys(np.zeros(len(hosts)), entries)
        return row

    def _add_coupling_rows(self) -> None:
        rows = np.arange(self._arc_count // 2)
        edges = Entries.of(rows, rows % max(self._instance.edge_count, 1))
        arcs = Entries.of(rows.repeat(2), self._purchase_count + np.arange(self._arc_count), -1.0)
        self._add_rows_without_keys(np.zeros(len(rows)), Entries.join(edges, arcs))

    def _add_host_row(self) -> None:
        hosts = RouteRules.of(self._instance).host_cost.nonzero()[0]
        fewest = np.array([fewest_paid_hosts(self._instance)], np.float64)
        entries = Entries.of(np.zeros(len(hosts), np.int64), self._instance.edge_count + hosts)
        self._add_artificials(self._add_rows_without_keys(fewest, entries))
