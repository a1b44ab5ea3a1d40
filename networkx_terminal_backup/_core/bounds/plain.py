"""The incumbent of a problem without a policy, which can repair the networks offered to it."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from ..base.control import Control
from ..columns.duals import Duals
from ..flows.repair import completed, pruned
from .incumbent import Incumbent
from .prepare import Prepared
from .scale import RESOLUTION

# Pricing ignores reduced costs this close to 0, and the bound pays for that. Less than the first
# is the noise in a solver's duals; more than the second could hide an improving column.
PRICING_TOLERANCE_RANGE = 1e-8, 1e-6


class PlainIncumbent(Incumbent[Duals]):
    """This incumbent belongs to the ``prepared`` instance of a problem without a policy."""

    def __init__(self, prepared: Prepared, copies: Floats, duals: Duals, control: Control) -> None:
        super().__init__(prepared.scale, copies, duals)
        self.prepared = prepared
        self._control = control

    @property
    def pricing_tolerance(self) -> float:
        """Pricing may ignore this much of each reduced cost without spoiling a proof."""
        margin = self.scale.granularity / 100 or RESOLUTION * self.cost
        most_columns = self.prepared.instance.requirement.sum()
        return float(np.clip(margin / (20 * most_columns), *PRICING_TOLERANCE_RANGE))

    def offer(self, copies: Floats) -> None:
        """Complete integral ``copies`` to a feasible network, and keep that if it is cheaper."""
        is_promising = self.scale.cost_of(copies) < self._cost
        if is_promising and self.keep(completed(self.prepared.instance, copies)):
            self.drop_free_waste()

    def drop_free_waste(self) -> None:
        """Delete needless free edges, which no objective keeps out of a network."""
        instance = self.prepared.instance
        self.copies = pruned(instance, self.copies, self.scale.high == 0, self._control)
