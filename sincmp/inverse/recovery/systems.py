"""The linear system at one point x of [0, π]: ψ(ρ, x) = Δ°(λ) φ(ρ, x) - Δ(λ) S(ρ, x) at many ρ."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sincmp.arithmetic import Arithmetic, Array
from sincmp.series.representation import Representation

FEWEST_TERMS = 3
_LOWEST_RHO, _HIGHEST_RHO = 0.1, 1500
_WIDEST_STEP = 0.4  # at x = π there are two unknowns for each unit of ρ


def sample_points(terms: int, count: int) -> Array:
    """The paper's ρ, in geometric progression, with more wherever a long series would slip between them."""
    rho = np.geomspace(_LOWEST_RHO, _HIGHEST_RHO, count)
    sparse = np.append(np.diff(rho) > _WIDEST_STEP, True) & (rho < terms + 6)
    if sparse.any():
        even = np.arange(rho[sparse][0], 1.1 * terms + 10, _WIDEST_STEP)
        rho = np.concatenate([rho[rho < even[0]], even, rho[rho > even[-1]]])
    # Short binary numbers are the same on every machine, and so are their squares.
    return np.round(rho * 2**14) / 2**14


@dataclass(frozen=True, eq=False)
class Identity:
    """The identity at the points `lam`. Where they are zeros of Δ, `delta` is None and S drops out."""

    arithmetic: Arithmetic
    series: str
    terms: int  # of a series that covers the whole interval
    lam: Array
    delta0: Array
    delta: Array | None

    def solve(self, share: Fraction) -> dict[str, Array]:
        """The coefficients of the series of "S", "phi" and "psi" at x = share · π > 0."""
        arithmetic = self.arithmetic
        rest, blocks = arithmetic.zeros(len(self.lam)), {}
        factors = {"S": None if self.delta is None else -self.delta, "phi": self.delta0, "psi": rest - 1}
        for solution, factor in factors.items():
            covered = 1 - share if solution == "psi" else share
            if not covered:
                rest = rest + 1
            elif factor is not None:
                # With as many terms on a short length as on a long one, the system is all but singular.
                form = Representation(
                    self.series, solution, FEWEST_TERMS + round(self.terms * covered), "pole"
                )
                fixed, basis = form.parts(arithmetic, self.lam, arithmetic.number(covered) * arithmetic.pi)
                rest, blocks[solution] = rest - fixed * factor, basis * factor[:, None]
        found = arithmetic.lstsq(np.hstack(list(blocks.values())), rest)
        return dict(
            zip(blocks, np.split(found, np.cumsum([b.shape[1] for b in blocks.values()])), strict=False)
        )
