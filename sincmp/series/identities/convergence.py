"""The partial sums tend to the certified solutions, within the paper's remainder estimates."""

import math
from functools import partial

import numpy as np

from sincmp.arithmetic import Array
from sincmp.series.coefficients import covered_length, true_coefficients
from sincmp.series.identities.certified import BALLS, FORMULAS, GREEK, PROBLEM, X, numbers, residuals
from sincmp.series.identities.check import FAILS, HOLDS, Finding, Identity
from sincmp.series.representation import Representation

HALF_WIDTH = 1
STRIP = ["0.3", "I", *(f"{k * k}/3 + {k % 3 - 1}*I" for k in range(2, 26)), "500.1 + I", "3000.2 - I"]

# Two sizes of partial sum, the size from which ε_N is summed, and the least gain between the two.
_SIZES = {"cardinal1": (6, 24, 48, 2), "cardinal2": (6, 24, 48, 2), "nsbf1": (3, 8, 12, 1e3)}
_SIZES["nsbf2"] = _SIZES["nsbf1"]


def decay(form: Representation) -> int:
    """The power of 1/|ρ| in the remainder estimate."""
    return (form.shape in ("S", "dS")) + 2 * form.series.endswith("2")


def kernel_tail(form: Representation, coefficients: Array, length: float) -> float:
    """ε_N: the L² norm over √2 of the kernel's terms that `form` drops, as far as `coefficients` go."""
    odd, columns = form.shape in ("S", "dS"), np.arange(form.unknowns, len(coefficients))
    if form.series.startswith("cardinal"):
        weights = np.full(len(columns), 0.5 if odd else 2.0)
    else:
        weights = 1 / (4 * (columns - form.series.endswith("2")) + 2 * odd + 1)
    return math.sqrt(weights @ np.abs(coefficients[form.unknowns :]) ** 2 / (2 * length))


def _weighted_error(form: Representation, coefficients: Array) -> tuple[float, float]:
    """The largest |ρ|^decay times the remainder in the strip, and the paper's bound on it."""
    length = float(covered_length(PROBLEM, form, X))
    with BALLS.working():
        errors = BALLS.approx(residuals(form, coefficients[: form.unknowns], STRIP))
        weights = np.abs(BALLS.approx(numbers(STRIP))) ** decay(form)
    growth = math.sqrt(math.sinh(2 * HALF_WIDTH * length) / HALF_WIDTH)
    return np.abs(errors * weights).max(), kernel_tail(form, BALLS.approx(coefficients), length) * growth


def _converges(series: str, solution: str) -> Finding:
    few, many, most, gain = _SIZES[series]
    coefficients = true_coefficients(PROBLEM, Representation(series, solution, most), X, 15)
    (coarse, coarse_bound), (fine, fine_bound) = (
        _weighted_error(Representation(series, solution, size, "pole"), coefficients) for size in (few, many)
    )
    holds = coarse <= coarse_bound and fine <= fine_bound and fine * gain < coarse
    first = f"{coarse:.1e} (bound {coarse_bound:.1e}) with {few} unknowns"
    return Finding(HOLDS if holds else FAILS, f"{first}, {fine:.1e} ({fine_bound:.1e}) with {many}")


_ALL = [*FORMULAS, *((series, y) for series in ("nsbf1", "nsbf2") for y in ("S", "T", "phi", "psi"))]
IDENTITIES = [
    Identity(f"{series} remainder of {GREEK.get(y, y)}", "convergence", partial(_converges, series, y))
    for series, y in _ALL
]
