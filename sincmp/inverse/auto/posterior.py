"""How smooth the kernel is and how noisy the data are, by the likelihood of the data under each guess.

A guess has Bessel coefficient n of size scale · decay(n), and datum k off by level · scatter(k), all
independent and Gaussian. Scatter is noise, or roughness: the part of a spectrum that no smooth kernel has.
"""

from dataclasses import dataclass

import numpy as np

from sincmp.arithmetic import FLOAT, Array
from sincmp.errors import InputError
from sincmp.inverse.auto.frame import Frame
from sincmp.inverse.fit import OVERFLOW
from sincmp.inverse.setting import WeightedRecipe

MOST_COLUMNS = 48
# decay(n) = exp(-(n / width)^power)
_DECAYS = [(1, width) for width in (0.3, 0.45, 0.7, 1, 1.5, 2.3)] + [
    (1.6, w) for w in (1, 1.4, 2, 2.8, 4, 5.6)
]
# In t = k / (highest k), noise is t^growth, and roughness is size · t^-power: (growth, size, power).
# Growth 0 is noise in λ, and growth 1 is noise in ρ.
_SCATTERS = [
    *((growth, 0, 0) for growth in (1, 0)),
    *((None, 1, power) for power in (1, 3, 6)),
    *((1, 0.5**4, 3), (1, 0.3**7, 6), (1, 0.6**7, 6), (0, 0.5**7, 6)),
]
_RATIOS = 10 ** np.arange(-18, 1.1, 0.5)  # level / scale
_DRAWS = 32
_ROUNDING = 6e-17
_UNSEEN = 1e-3  # in noise levels: a column that moves the data less is dropped


@dataclass(frozen=True, eq=False)
class Posterior:
    """The fit of the most central guess, with its errors in u at the probes."""

    recipe: WeightedRecipe
    errors: Array  # typical, over the likely guesses
    caution: float  # the root mean square over them, in ρ: nearer to the worst
    noise: float  # at the highest datum, in ρ


def _scatters(t: Array) -> tuple[Array, Array]:
    """Noise and roughness, in a row for each guess."""
    noise = np.array([0 * t if growth is None else t**growth for growth, _, _ in _SCATTERS])
    return noise, np.array([size * t**-power for _, size, power in _SCATTERS])


def _likely_guesses(systems: Array, targets: Array, frame: Frame, scatters: Array) -> tuple[Array, ...]:
    """A stratified sample of the guesses: their shares, scatters, decays, ratios and scales."""
    count = targets.shape[-1]
    triangles = np.concatenate(
        [systems, np.broadcast_to(targets[:, None, :, None], (*systems.shape[:3], 1))], 3
    )
    if count > triangles.shape[-1]:
        triangles = np.linalg.qr(triangles, mode="r")
    left, singular, _ = np.linalg.svd(triangles[..., :-1], full_matrices=count > systems.shape[-1])
    powers = np.abs(np.einsum("sdmk,sdm->sdk", left.conj(), triangles[..., -1]))[:, :, None] ** 2
    singular = np.pad(singular, [(0, 0), (0, 0), (0, powers.shape[-1] - singular.shape[-1])])
    variances = singular[:, :, None] ** 2 + _RATIOS[:, None] ** 2
    misfit = (powers / variances).sum(axis=-1)
    # The level is no less than rounding, and the kernel no smaller than the data's departure from free zeros.
    rounding = _ROUNDING * (np.abs(frame.setting.given.rough[-1]) * frame.length**2 + 10 * count**2)
    squares = np.maximum(misfit / count, np.maximum(rounding / _RATIOS, frame.spread / 10) ** 2)
    volume = np.log(variances).sum(axis=-1) + 2 * (count - powers.shape[-1]) * np.log(_RATIOS)
    volume += count * np.log(squares) + 2 * np.log(scatters).sum(axis=1)[:, None, None]
    surprise = (volume + misfit / squares) / (1 if np.iscomplexobj(systems) else 2)
    weights = np.cumsum(np.exp(surprise.min() - surprise))
    drawn = np.searchsorted(weights, (np.arange(_DRAWS) + 0.5) / _DRAWS * weights[-1])
    guesses, repeats = np.unique(drawn, return_counts=True)
    scatter, decay, ratio = np.unravel_index(guesses, surprise.shape)
    return repeats / _DRAWS, scatter, decay, _RATIOS[ratio], np.sqrt(squares.ravel()[guesses])


def _predictions(systems: Array, targets: Array, probes: Array) -> tuple[Array, Array]:
    """The mean and variance of probes @ c, for each system with unit noise and a unit prior on c."""
    draws, count, columns = systems.shape
    identity = np.broadcast_to(np.eye(columns), (draws, columns, columns))
    orthogonal, triangle = np.linalg.qr(np.concatenate([systems, identity], axis=1))
    effects = np.linalg.solve(triangle.transpose(0, 2, 1), probes.transpose(0, 2, 1))
    seen = np.einsum("smn,sm->sn", orthogonal[:, :count].conj(), targets)
    return np.einsum("snp,sn->sp", effects, seen), (np.abs(effects) ** 2).sum(axis=1)


def posterior(frame: Frame) -> Posterior:
    top = frame.indices[-1] + 1
    columns = min(2 * top + 4, MOST_COLUMNS)
    data, probes = frame.rows(FLOAT, columns)
    if not np.all(np.abs(np.concatenate([data, probes])) < 1e100):
        raise InputError(OVERFLOW)
    if frame.setting.given.real:
        data, probes = data.real, probes.real
    decays = np.array([np.exp(-((np.arange(columns) / width) ** power)) for power, width in _DECAYS])
    noises, roughness = _scatters((frame.indices + 1) / top)
    scatters = np.hypot(noises, roughness)
    weighted = data / scatters[:, :, None]
    systems, targets = weighted[:, None, :, :-1] * decays[:, None], weighted[..., -1]

    shares, scatter, decay, ratios, scales = _likely_guesses(systems, targets, frame, scatters)
    means, variances = _predictions(
        systems[scatter, decay] / ratios[:, None, None],
        targets[scatter] / ratios[:, None],
        probes[:, :-1] * decays[decay][:, None],
    )
    levels = scales * ratios
    unseen = _scatters((frame.probe_indices + 1) / top)[1][scatter] * levels[:, None]
    # errors[i, j] is the error of the fit of guess i if guess j is right.
    errors = np.sqrt(variances * scales[:, None] ** 2 + unseen**2 + np.abs(means[:, None] - means) ** 2)
    errors = np.maximum(errors, 1e-100)
    best = (np.log(frame.in_rho(errors)) @ shares).argmin()

    noise, prior = levels[best] * scatters[scatter[best]], scales[best] * decays[decay[best]]
    seen = np.abs(data[:, :-1] / noise[:, None]).max(axis=0) * prior > _UNSEEN
    unknowns = 1 + int(np.flatnonzero(seen).max(initial=1))
    return Posterior(
        frame.recipe(unknowns, noise, prior[:unknowns]),
        np.exp(shares @ np.log(errors[best])),
        float(np.sqrt(shares @ frame.in_rho(errors[best]) ** 2)),
        float(shares @ (levels * noises[scatter, -1]) / frame.u_per_rho[frame.probe_indices == top][0]),
    )
