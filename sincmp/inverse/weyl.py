"""The Weyl function from two spectra."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sincmp.arithmetic import Arithmetic, Number, get_arithmetic
from sincmp.inverse.fit import fit_characteristic, fit_second_stage
from sincmp.inverse.given import end_kind, read_given, read_length
from sincmp.inverse.products import Product


@dataclass(frozen=True, eq=False)
class WeylFunction:
    _delta: Any
    _delta0: Any
    _arithmetic: Arithmetic

    @property
    def h(self) -> Number:
        with self._arithmetic.working():
            return self._delta.omega - self._delta0.omega

    def _at(self, function: Any, lam: Any) -> Any:
        points = np.asarray(lam)
        with self._arithmetic.working():
            return function(self._arithmetic.array(points.ravel())).reshape(points.shape)[()]

    def delta(self, lam: Any) -> Any:
        return self._at(self._delta, lam)

    def delta0(self, lam: Any) -> Any:
        return self._at(self._delta0, lam)

    def __call__(self, lam: Any) -> Any:
        return self._at(lambda z: -self._delta0(z) / self._delta(z), lam)

    def m(self, lam: Any) -> Any:
        return self._at(lambda z: self.h - self._delta(z) / self._delta0(z), lam)


def weyl(
    robin: Any,
    dirichlet: Any,
    length: Any,
    right: str = "robin",
    *,
    series: str = "auto",
    unknowns: int | None = None,
    two_stage: bool = False,
    arithmetic: str | Arithmetic = "float",
    digits: int | None = None,
    rho: bool = False,
) -> WeylFunction:
    chosen, right = get_arithmetic(arithmetic, digits), end_kind(right, "the right end")
    series = "nsbf2" if series == "auto" else series
    with chosen.working():
        xi, mu = (chosen.array(read_given(each, rho=rho).values) for each in (robin, dirichlet))
        span = chosen.number(read_length(length))
        if series.startswith("product"):
            pair = [Product(chosen, lam, span, k + (right == "robin")) for lam, k in ((xi, 1), (mu, 0))]
            if series == "product-tail":
                pair = [replace(each, mean=each.omega * 2 / span) for each in pair]
            return WeylFunction(pair[0], pair[1], chosen)
    delta0 = fit_characteristic(chosen, mu, span, "dirichlet", right, series, unknowns, origin="regular")
    if two_stage:
        return WeylFunction(fit_second_stage(delta0, xi, unknowns), delta0, chosen)
    return WeylFunction(
        fit_characteristic(chosen, xi, span, "robin", right, series, unknowns), delta0, chosen
    )
