"""The default method: a quick series result, refined until its spectra match the data."""

import numpy as np

from sincmp.arithmetic import FLOAT, Array
from sincmp.errors import InputError
from sincmp.inverse.recovery.data import TwoSpectra
from sincmp.inverse.recovery.galerkin import ENDS, legendre_table
from sincmp.inverse.recovery.paper import Image, recover, steadiest_unknowns
from sincmp.inverse.recovery.potential import chebyshev_points
from sincmp.inverse.recovery.refinement import Fit, Observations, Refiner
from sincmp.inverse.recovery.settings import Settings
from sincmp.spectrum import Progress

_STARTING_PAIRS = 20
_STARTING_DEGREE = 12


def observations(data: TwoSpectra, noise: float | None) -> Observations:
    """`noise` is the deviation in ρ; the rounding to the last digit is always counted."""
    sizes = np.abs(np.concatenate([data.robin.rough, data.dirichlet.rough]))
    rounding = np.concatenate(data.resolutions) / np.sqrt(12 if data.real else 6)
    deviation = np.hypot(rounding, 2e-16 * sizes)
    if noise:
        deviation = np.hypot(deviation, noise * (2 * np.sqrt(sizes) + noise))
    return Observations(*data.image(FLOAT), deviation * data.square, np.sqrt(sizes * data.square))


def refine(seen: Observations, progress: Progress) -> tuple[Refiner, Fit]:
    refiner = Refiner(seen, progress)
    return refiner, refiner.fit(series_start(seen))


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


def image_of(model: Array) -> Image:
    terms = len(model) - ENDS
    q = legendre_table(chebyshev_points(FLOAT, terms).real, terms) @ model[ENDS:]
    return Image(q + 0j, model[0] + 0j, model[1] + 0j, model[ENDS] * np.pi / 2 + 0j)
