"""Mistakes that spoil a whole spectrum at once, found by undoing each in floats."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sincmp.arithmetic import Array
from sincmp.studies.validation.claim import Claim
from sincmp.studies.validation.matching import nearest
from sincmp.studies.validation.reference import Landscape


class Mistake(NamedTuple):
    kind: str
    message: str
    undone: Array  # the values without it


def find_mistake(claim: Claim, landscape: Landscape, fitted: bool) -> Mistake | None:
    """`fitted` also tries a shift and a factor, which may explain values that are only further up."""
    before = nearest(claim.floats, landscape)[1]
    # One or two values can come close by chance.
    close = 0.05 if len(claim) > 2 else 1e-3
    believed: list[tuple[float, int, Mistake]] = []
    candidates = list(_fixed(claim, landscape))
    if fitted and len(claim) > 3 and np.median(before) > 1e-3:
        candidates += _fitted(claim, landscape)
    for mistake in candidates:
        after = nearest(mistake.undone, landscape)[1]
        better = np.sum((after < close) & (10 * after < before))
        off = np.sum(np.maximum(before, after) > 10 * np.minimum(before, after) + 1e-12)
        if better and 2 * better > np.sum(after >= close) + off and 2 * np.sum(after < close) > len(claim):
            believed.append((np.median(after), len(believed), mistake))
    return min(believed)[2] if believed else None


def _fixed(claim: Claim, landscape: Landscape) -> Iterator[Mistake]:
    values = claim.floats
    if claim.rho:
        roots = np.sqrt(values)
        roots = np.where(nearest(roots, landscape)[1] <= nearest(-roots, landscape)[1], roots, -roots)
        yield Mistake("lambda-for-rho", "The values were read as ρ, but they look like λ: drop --rho.", roots)
    elif np.abs(values).max() < 1e150:
        text = "The values look like ρ = √λ, since their squares match the eigenvalues: give --rho."
        yield Mistake("rho-for-lambda", text, values**2)
    # A real spectrum is its own conjugate; the signs of a solver's noise are no mistake.
    if np.any(landscape.centres.imag):
        text = "The spectrum is conjugated: check the sign of i in q and in the end conditions."
        yield Mistake("conjugated", text, values.conj())
    yield Mistake("negated", "The values look like -λ: the equation here is -y'' + q y = λ y.", -values)


def _fitted(claim: Claim, landscape: Landscape) -> Iterator[Mistake]:
    """Each is fitted to one value, and must then hold for most of the others."""
    values, middle = claim.floats, claim.order[len(claim) // 2]
    at = np.searchsorted(landscape.indices, claim.stated)
    true = landscape.centres[at]
    shift, factor = values[middle] - true[middle], values[middle] / true[middle]
    for kind, undone, text in (
        ("shifted", values - shift, f"λ + c with c = {short(shift, 8)}: check the constant term of q"),
        (
            "scaled",
            values / factor,
            f"c λ with c = {short(factor, 8)}: check the units and the factor of y''",
        ),
    ):
        if np.quantile(np.abs(undone - true) / landscape.spacings[at], 0.75) < 1e-4:
            yield Mistake(kind, f"The values look like {text}.", undone)


def short(value: complex, digits: int) -> str:
    if abs(value.imag) <= abs(value) / 10**digits:
        return f"{value.real:.{digits}g}"
    return f"{complex(value):.{digits}g}".replace("j", "i")
