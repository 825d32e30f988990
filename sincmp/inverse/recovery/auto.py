"""The default method: a quick series result, refined until its spectra match the data."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from sincmp.arithmetic import FLOAT, Array
from sincmp.errors import InputError
from sincmp.inverse.recovery.band import Band
from sincmp.inverse.recovery.data import NAMES, PHASES, TwoSpectra
from sincmp.inverse.recovery.galerkin import ENDS, legendre_table
from sincmp.inverse.recovery.paper import Image, recover, steadiest_unknowns
from sincmp.inverse.recovery.potential import chebyshev_points
from sincmp.inverse.recovery.refinement import Refiner
from sincmp.inverse.recovery.settings import Settings
from sincmp.inverse.recovery.state import FREE, Fit, Observations
from sincmp.spectrum import Progress

_STARTING_PAIRS = 20
_STARTING_DEGREE = 12
_LARGEST_VALUE = 1e7
_SHARED = 0.05
_VISIBLE_NOISE = 1e-9  # below this, it may be our own rounding
_VAGUE = 0.25


def observations(data: TwoSpectra, noise: float | None) -> Observations:
    """`noise` is the deviation in ρ; the rounding to the last digit is always counted."""
    sizes = np.abs(np.concatenate([data.robin.rough, data.dirichlet.rough]))
    rounding = np.concatenate(data.resolutions) / np.sqrt(12 if data.real else 6)
    deviation = np.hypot(rounding, 2e-16 * sizes)
    if noise:
        deviation = np.hypot(deviation, noise * (2 * np.sqrt(sizes) + noise))
    return Observations(
        *data.image(FLOAT), deviation * data.square, np.maximum(2 * np.sqrt(sizes * data.square), 1)
    )


def refine(seen: Observations, progress: Progress) -> Fit | None:
    """None if the data are too wild for double precision."""
    if not np.all(np.abs(seen.values) < _LARGEST_VALUE):
        return None
    try:
        return Refiner(seen, progress).fit([*series_start(seen), *surface_start(seen)])
    except np.linalg.LinAlgError:
        return None


def series_start(seen: Observations) -> list[Array]:
    """The model that a short NSBF gives, unless its systems are singular."""
    robin, dirichlet = (values[:_STARTING_PAIRS] for values in seen.spectra)
    try:
        with FLOAT.working():
            unknowns = steadiest_unknowns(FLOAT, robin, dirichlet)
            settings = Settings("nsbf", "formula", 16, 13, _STARTING_DEGREE, unknowns)
            image = recover(FLOAT, robin, dirichlet, settings)
    except InputError:
        return []
    table = legendre_table(chebyshev_points(FLOAT, _STARTING_DEGREE).real, _STARTING_DEGREE + 1)
    model = np.concatenate([[image.h, image.H], np.linalg.solve(table, image.q)])
    return [model] if np.all(np.abs(model) < 1e4) else []


def surface_start(seen: Observations) -> list[Array]:
    """A constant potential with a mode that clings to the right end, if the spectra nearly share a value.

    Such a mode is about e^(-Hx), so that λ = q - H², and the series can hardly find it.
    """
    gaps = np.abs(seen.robin[:, None] - seen.dirichlet).min(axis=1)
    if gaps.min() > _SHARED:
        return []
    first, second = (
        values[-1] - (len(values) - 1 + phase) ** 2
        for values, phase in zip(seen.spectra, PHASES, strict=True)
    )
    mean = second
    for _ in range(5):
        right = -np.sqrt(mean - seen.robin[gaps.argmin()])
        mean = second - 2 * right / np.pi
    return [np.array([(first - second) * np.pi / 2, right, mean])]


def image_of(model: Array) -> Image:
    terms = len(model) - ENDS
    q = legendre_table(chebyshev_points(FLOAT, terms).real, terms) @ model[ENDS:]
    return Image(q + 0j, model[0] + 0j, model[1] + 0j, model[ENDS] * np.pi / 2 + 0j)


def fit_details(fit: Fit, data: TwoSpectra) -> dict[str, Any]:
    """The largest misfit in λ, the typical noise in ρ, and the smoothness that the data chose."""
    seen = fit.point.data
    return {
        "misfit": float(np.abs(fit.point.state.eigenvalues - seen.values).max() / data.square),
        "noise": float(np.median(fit.posterior.noise / seen.slope) / data.square**0.5),
        "smoothness": fit.posterior.smoothness,
    }


def fit_notes(fit: Fit, data: TwoSpectra, band: Band) -> Iterator[str]:
    details, model = fit_details(fit, data), fit.point.model
    if not fit.close:
        yield f"do not trust the result or its band: its spectra miss the data by {details['misfit']:.1e}"
    elif fit.wild:
        yield (
            "do not trust the result or its band: only a very rough q was found to fit. Check the length, and"
            " give --noise for noisy data; a deep potential needs eigenvalues well above its top"
        )
        return
    elif fit.noisier and fit.posterior.noise.max() > _VISIBLE_NOISE:
        worst = int(np.argmax(np.abs(fit.point.state.residual) / fit.posterior.noise))
        which, index = (0, worst) if worst < data.counts[0] else (1, worst - data.counts[0])
        yield (
            f"the data look noisier than stated, about {details['noise']:.0e} in ρ, and were fitted to that"
            f" level; index {index} of the {NAMES[which]} spectrum fits worst"
        )
    typical = np.median(band(np.linspace(-1, 1, 101))) * data.square
    if typical > _VAGUE * max(1, float(np.linalg.norm(model[FREE:]))):
        yield (
            "the data say little about q, and the band is wide: q is rough or the eigenvalues are too few."
            " If they are less accurate than their digits, give --noise"
        )
