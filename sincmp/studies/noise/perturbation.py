"""The noise: how it is drawn, and what it does to an eigenvalue."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import acb, arb

from sincmp.arithmetic import Array
from sincmp.arithmetic.exact import to_ball

QUANTITIES = ("rho", "lambda")
DISTRIBUTIONS = ("uniform", "gaussian")
_GAUSSIAN_REACH = 3


@dataclass(frozen=True)
class Noise:
    relative: bool = False
    on: str = "rho"
    distribution: str = "uniform"

    def __str__(self) -> str:
        return f"{'uniform' if self.bounded else 'Gaussian'} {self.kind}"

    @property
    def kind(self) -> str:
        return f"{'relative' if self.relative else 'absolute'} noise on {'ρ' if self.on == 'rho' else 'λ'}"

    @property
    def bounded(self) -> bool:
        return self.distribution == "uniform"

    @property
    def reach(self) -> int:
        """The size, in levels, of the noise that worst cases and bounds cover."""
        return 1 if self.bounded else _GAUSSIAN_REACH

    def draw(self, seed: int, trial: int, shape: tuple[int, int], real: bool) -> Array:
        """Noise of level 1, with a row for each spectrum.

        An entry depends on the seed, the trial and its place alone, so all cells see the same noise.
        """
        rows = [np.random.default_rng([seed, trial, row]).random((shape[1], 2)) for row in range(shape[0])]
        size, turn = np.moveaxis(np.array(rows), 2, 0)
        if self.bounded:
            return 2 * size - 1 + 0j if real else np.sqrt(size) * np.exp(2j * np.pi * turn)
        normal = np.sqrt(-np.log1p(-size)) * np.exp(2j * np.pi * turn)
        return np.sqrt(2) * normal.real + 0j if real else normal

    def moved(self, lam: acb, amount: acb) -> acb:
        """λ with that much noise. A real amount moves ρ along its ray, so a negative λ stays real."""
        size = abs(lam)
        if self.on == "lambda":
            return lam + (amount * size if self.relative else amount)
        root = size.sqrt()
        step = amount * root if self.relative else amount
        return lam + step * (2 * root + step) * (lam / size if size > 0 else 1)

    def farthest(self, size: arb, level: Fraction) -> arb:
        """An upper bound of how far noise of modulus at most `level` moves a λ with |λ| <= size."""
        return self.moved(acb(size.upper()), to_ball(level)).real.upper() - size.upper()

    def unit(self, length: float) -> float:
        """The level that is as large as the gaps between the lowest eigenvalues."""
        return 1.0 if self.relative else (np.pi / length) ** (1 if self.on == "rho" else 2)
