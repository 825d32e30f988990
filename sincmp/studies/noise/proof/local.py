"""Analytic functions near some points, as polynomials with a bound on the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Self

import numpy as np
from flint import acb, arb

from sincmp.arithmetic import Arithmetic, Array
from sincmp.errors import ProofError

upper = np.frompyfunc(lambda z: z.abs_upper(), 1, 1)
lower = np.frompyfunc(lambda z: z.abs_lower(), 1, 1)
_is_finite = np.frompyfunc(lambda z: z.is_finite(), 1, 1)
_SHRINKINGS = 5


def certainly(comparisons: Array) -> bool:
    """A comparison of balls is true only if it holds for all their points, and never for NaN."""
    return bool(np.all(np.asarray(comparisons, dtype=bool)))


def polynomial(coefficients: Array, t: Array) -> Array:
    """Σ coefficients[m] t^m."""
    return reduce(lambda total, coefficient: total * t + coefficient, coefficients[::-1])


@dataclass(frozen=True)
class Patches:
    """For point p and function i: f(centre + t) = Σ terms[m, p, i] t^m + rest, with m below the order P.

    The polynomial interpolates f where t^P = inner^P, and |f| <= sizes[p, i] for |t| <= reach[p].
    """

    terms: Array
    sizes: Array
    reach: Array
    inner: Array

    @classmethod
    def of(
        cls, table: Callable[[Array], Array], centres: Array, reach: Array, order: int, arithmetic: Arithmetic
    ) -> Self:
        """`table` has a row for each point and a column for each function. `reach` is exact."""
        reach = reach.copy()
        values = table(centres + reach * arithmetic.unknown)
        for _ in range(_SHRINKINGS):
            if not (wide := ~_is_finite(values).astype(bool).all(axis=1)).any():
                break
            reach[wide] = reach[wide] / 4
            values[wide] = table(centres[wide] + reach[wide] * arithmetic.unknown)
        if not certainly(_is_finite(values)):
            raise ProofError("the series has no finite bound near one of the eigenvalues")
        # The highest term loses up to half of the bits, and the rest at the centre is as small as that.
        inner = reach * arb(2) ** -(arithmetic.bits // (2 * order))
        roots = np.array([(acb(2 * k) / order).exp_pi_i() for k in range(order)])
        samples = np.stack([table(centres + inner * root).ravel() for root in roots])
        fourier = roots[-np.outer(np.arange(order), np.arange(order)) % order]
        sums = arithmetic.matmul(fourier, samples).reshape(order, *values.shape)
        terms = np.stack([total / (order * inner**power)[:, None] for power, total in enumerate(sums)])
        return cls(terms, upper(values), reach, inner)

    def combined(self, weights: Array, arithmetic: Arithmetic) -> Self:
        """The linear combinations that the columns of `weights` give. Their polynomials keep what cancels."""
        terms = np.stack([arithmetic.matmul(term, weights) for term in self.terms])
        sizes = upper(arithmetic.matmul(self.sizes, upper(weights)))
        return type(self)(terms, sizes, self.reach, self.inner)

    def rest(self, radius: Array) -> Array:
        """For each point, the bound on the rest for |t| <= radius, as a multiple of `sizes`."""
        if not certainly(radius < self.reach):
            raise ProofError("the noise can move an eigenvalue by too large a part of the gap to the next")
        reach, order = self.reach, len(self.terms)
        inner = self.inner**order
        return reach * (radius**order + inner) / ((reach - radius) * (reach**order - inner))

    def change(self, radius: Array) -> Array:
        """Bounds on |f(centre + t) - terms[0]| for |t| <= radius."""
        rest, r = self.sizes * self.rest(radius)[:, None], radius[:, None]
        return upper(polynomial(upper(self.terms[1:]), r) * r + rest)
