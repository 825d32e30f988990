"""Spectrum completion: more eigenvalues from the lowest few, knowing nothing of q, h or H."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sincmp.arithmetic import Arithmetic, Array, Number, get_arithmetic, whole_number
from sincmp.inverse.asymptotics import l2_omega
from sincmp.inverse.fit import Fit, fit_characteristic, fit_second_stage
from sincmp.inverse.given import Given, end_kind, read_given, read_length
from sincmp.inverse.polish import polish
from sincmp.inverse.zeros import find_zeros

MAX_COUNT = 100_000


@dataclass(frozen=True, eq=False)
class Completion:
    values: Array
    given_indices: Array
    fit: Fit
    _given: Given

    def numpy(self) -> Array:
        return self.fit.model.arithmetic.approx(self.values)

    @property
    def omega(self) -> Number:
        return self.fit.omega

    @property
    def h(self) -> Number:
        return self.fit.h

    @property
    def condition(self) -> float:
        return self.fit.condition

    @property
    def omega_l2(self) -> complex:
        model = self.fit.model
        return l2_omega(
            self._given.rough, np.arange(len(self._given)), complex(model.length).real, model.robin_ends
        )


def complete(
    eigenvalues: Any,
    length: Any,
    left: str = "dirichlet",
    right: str = "dirichlet",
    n: int = 300,
    *,
    series: str = "auto",
    unknowns: int | None = None,
    arithmetic: str | Arithmetic = "float",
    digits: int | None = None,
    rho: bool = False,
    helper: Completion | None = None,
) -> Completion:
    given, chosen = read_given(eigenvalues, rho=rho), get_arithmetic(arithmetic, digits)
    n = whole_number("n", n, 1, MAX_COUNT)
    series = "cardinal2" if series == "auto" else series
    with chosen.working():
        lam, span = chosen.array(given.values), chosen.number(read_length(length))
    ends = end_kind(left, "the left end"), end_kind(right, "the right end")
    if helper is None:
        fit = fit_characteristic(chosen, lam, span, *ends, series, unknowns)
    else:
        fit = fit_second_stage(helper.fit, lam, unknowns)
    zeros = find_zeros(fit, n)
    values = chosen.zeros(max(n, zeros.positions.max() + 1))
    new = np.setdiff1d(np.arange(n), zeros.positions)
    values[zeros.positions], values[new] = lam, polish(fit, zeros.values[new])
    return Completion(values[:n], zeros.positions, fit, given)
