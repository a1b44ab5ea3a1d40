"""Improve a feasible network by ruin and recreate, under simulated annealing.

A move takes a few neighbouring key paths out of the network, serves the terminals that used them
at perturbed prices, and drops what is no longer needed (Schrimpf, Schneider, Stamm-Wilbrandt and
Dueck, 2000). It is kept if it raises the cost by less than the temperature times an exponential
random number (Kirkpatrick, Gelatt and Vecchi, 1983). Only the `Router` knows the policy, so the
same move serves every policy. The time is proportional to the *steps*, the ticks of the clock, that
the caller allows.

A *key path* is a maximal path without a branch, a terminal or a host in use inside it. A *stub* is
a path from a nearby node to the network, bought beforehand to invite the repair to branch there.
`ruin` has both, and `parameters` explains each tuning value.
"""

from __future__ import annotations

import math

from ...base.arrays import INFINITY, Ints, int_view, ints
from ...base.containers import Clock, FloatList, IntList
from .generator import Generator
from .parameters import HeuristicParameters
from .recreate import Recreate
from .route_list import RouteList
from .ruin import Ruin


class Annealing:
    """An annealing changes the network of ``recreate`` in place.

    The cheapest network that it has saved has ``best_routes`` and ``best_cost``. ``priced_hosts``
    are the hosts that cost something to open, and ``moves`` counts all moves. ``rises`` has the
    increases in cost that were rejected at the temperature 0, from which the caller chooses a
    temperature.

    ``boldness``, at most 1, scales the perturbation of prices and the share of stubs.
    """

    def __init__(
        self,
        recreate: Recreate,
        priced_hosts: Ints,
        parameters: HeuristicParameters,
        generator: Generator,
        clock: Clock,
    ) -> None:
        self._recreate = recreate
        self._ruin = Ruin(recreate, generator, clock)
        self._flow = recreate.router.flow
        self._network = self._flow.network
        self._priced_hosts = int_view(priced_hosts)
        self._generator = generator
        self._clock = clock
        self._read(parameters)
        self.moves = 0
        self.boldness = 1.0
        self.rises = FloatList()
        # This list holds every bought edge, and some that have been given up since.
        self._bought = IntList()
        self._is_listed = ints(self._network.edge_count, 0)
        for edge in range(self._network.edge_count):
            self._list_if_bought(edge)
        # Replaced routes stay in the list of arcs until it is compacted.
        self._arcs_after_compaction = self._network.routes.arc.size
        self.best_routes = RouteList()
        self._save()

    def _read(self, parameters: HeuristicParameters) -> None:
        self._most_key_paths = parameters.most_key_paths
        self._large_share = parameters.large_share
        self._skip = parameters.skip
        self._surcharge = parameters.surcharge
        self._noise = parameters.noise
        self._overspend = parameters.overspend
        self._stub_share = parameters.stub_share
        self._host_share = parameters.host_share
        self._flexible_share = parameters.flexible_share
        self._disorder = parameters.disorder
        self._length_weight = parameters.length_weight
        self._eviction_share = parameters.eviction_share
        self._reach = parameters.reach
        self._patience = parameters.patience

    def run(self, steps: float, first_temperature: float, cooling: float) -> None:
        """Make moves for so many steps, while the temperature falls by the factor ``cooling``."""
        first_step = self._clock.steps
        moves = 0
        while self._clock.steps < first_step + steps and self._bought.size:
            done = self._clock.steps - first_step
            temperature = first_temperature * math.pow(cooling, done / steps)
            # A move may take a random multiple of the mean steps per move, so long moves are rare.
            allowed = self._patience * (done + steps / 1000) / (moves + 1)
            allowed /= self._generator.uniform()
            self._move(temperature, self._clock.steps + min(allowed, steps / 4))
            moves += 1
            # Saving takes a step for each arc of a route, so saves are twice as many steps apart.
            if self._clock.steps > self._saved_at + 2 * self._arcs_after_compaction:
                self.save_if_best()
            if self._network.routes.arc.size > 2 * self._arcs_after_compaction + 1000:
                self._network.compact()
                self._arcs_after_compaction = self._network.routes.arc.size
        self.moves += moves
        self.save_if_best()

    def save_if_best(self) -> None:
        """Save the present routes if no cheaper network has been saved."""
        if self._network.cost < self.best_cost:
            self._save()

    def _save(self) -> None:
        self.best_cost = self._network.cost
        self._network.copy_routes(self.best_routes)
        self._saved_at = self._clock.steps

    def _move(self, temperature: float, last_step: float) -> None:
        """Ruin and repair the network, and undo that unless the Metropolis rule accepts it."""
        network = self._network
        before = network.cost
        acceptable = before - temperature * math.log(self._generator.uniform())
        self._clock.tick(100)
        self._vary_repair()
        self._ruin_some()
        # The prices of an eviction from a full host and of a hop scale with the cost taken out.
        self._flow.eviction_price = INFINITY
        if self._generator.uniform() < self._eviction_share:
            self._flow.eviction_price = 0.5 * self._ruin.taken * self._generator.uniform()
        reach = self._reach / self._generator.uniform()
        self._recreate.router.augmenting.hop_weight = self._ruin.taken / reach
        # The repair may overspend, since it can make other edges needless.
        ceiling = acceptable + self._overspend * self._ruin.taken
        is_repaired = self._recreate.repair(ceiling, last_step)
        self._ruin.restore_prices()
        if is_repaired:
            network.drop_unused()
            if temperature == 0 and network.cost > before * (1 + 1e-12):
                self.rises.append(network.cost - before)
        if is_repaired and network.cost <= acceptable:
            for i in range(network.changed_edges.size):
                self._list_if_bought(network.changed_edges.item[i])
            network.commit()
        else:
            network.undo()

    def _vary_repair(self) -> None:
        """Draw the noise on the prices, and the other random settings of the next repair."""
        generator = self._generator
        self._flow.perturb(
            self.boldness * self._noise * generator.uniform(), generator.below(2**30)
        )
        self._recreate.disorder = self._disorder if generator.uniform() < 0.5 else 0.0
        self._recreate.router.is_flexible = generator.uniform() < self._flexible_share
        self._recreate.router.length_weight = self._length_weight * generator.uniform()

    def _ruin_some(self) -> None:
        """Take out key paths near a random bought edge, or near a host that opens or closes."""
        generator = self._generator
        if len(self._priced_hosts) and generator.uniform() < self._host_share:
            centre = self._change_hosts()
        else:
            centre = self._flow.demand.head[2 * self._random_edge() + generator.below(2)]
        count = 1 + generator.below(self._most_key_paths)
        if generator.uniform() < self._large_share:
            count *= 3
        has_stub = generator.uniform() < self.boldness * self._stub_share
        if has_stub:
            centre = self._ruin.node_near(centre, count)
        self._ruin.take_key_paths(centre, count, self._skip, self.boldness * self._surcharge)
        if has_stub:
            self._ruin.add_stub(centre)

    def _change_hosts(self) -> int:
        """Open or close a random host, or exchange it for another, and return it."""
        host = self._random_host()
        was_open = self._is_open(host)
        self._switch(host)
        if self._generator.uniform() < 0.7:
            for _ in range(len(self._priced_hosts)):
                other = self._random_host()
                if other != host and self._is_open(other) != was_open:
                    self._switch(other)
                    break
        return host

    def _random_host(self) -> int:
        return self._priced_hosts[self._generator.below(len(self._priced_hosts))]

    def _is_open(self, host: int) -> bool:
        """Tell whether a host is open. The network keeps that as a copy of an extra edge."""
        return self._network.copies[self._network.edge_count + host] > 0

    def _switch(self, host: int) -> None:
        if self._is_open(host):
            self._ruin.close_host(host)
        else:
            self._network.set_copies(self._network.edge_count + host, 1.0)

    def _random_edge(self) -> int:
        """Return a random bought edge. The network has one, as it has a route."""
        while True:
            place = self._generator.below(self._bought.size)
            edge = self._bought.item[place]
            if self._network.copies[edge] > 0:
                return edge
            self._is_listed[edge] = 0
            self._bought.item[place] = self._bought.last()
            self._bought.size -= 1

    def _list_if_bought(self, edge: int) -> None:
        is_bought = edge < self._network.edge_count and self._network.copies[edge] > 0
        if is_bought and not self._is_listed[edge]:
            self._is_listed[edge] = 1
            self._bought.append(edge)
