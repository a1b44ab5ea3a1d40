"""Random numbers that are the same in every process, compiled or not.

This is the "minimal standard" generator of Park and Miller (1988), with their later multiplier.
Its products fit in 64 bits, so C and Python agree on them.
"""

from __future__ import annotations

MODULUS = 2**31 - 1
MULTIPLIER = 48_271


class Generator:
    """A stream of pseudo-random numbers, which its seed determines."""

    def __init__(self, seed: int) -> None:
        # Nearby seeds are spread out, since the first numbers grow with a small state.
        self._state = (seed + 1) * 1_234_567_891 % (MODULUS - 1) + 1

    def uniform(self) -> float:
        """Return a number strictly between 0 and 1."""
        self._state = self._state * MULTIPLIER % MODULUS
        return self._state / MODULUS

    def below(self, count: int) -> int:
        """Return a whole number from 0 to ``count - 1``."""
        self._state = self._state * MULTIPLIER % MODULUS
        return self._state * count // MODULUS
