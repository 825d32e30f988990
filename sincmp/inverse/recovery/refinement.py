"""Gauss-Newton: q, h and H are changed until their spectra match the data. All is scaled to [0, π]."""

from dataclasses import dataclass, replace

import numpy as np

from sincmp.arithmetic import Array
from sincmp.inverse.recovery.evidence import NoiseModel, Posterior, posterior
from sincmp.inverse.recovery.galerkin import ENDS, ForwardModel, Linearisation
from sincmp.inverse.recovery.priors import Family, polynomials, roughest_point, singular_at, waves
from sincmp.spectrum import Progress, silent

FREE = ENDS + 1  # h, H and the mean of q have no prior
_EXTRA_NOISE = 10.0 ** np.arange(-13, -0.9, 0.25)  # levels in ρ that are tried beside the stated one
_EXTRA_NOISE_ODDS = 1e-3
_DECISIVE = 25.0  # in the log of the evidence; a narrow smooth bump can gain half of that
_CLOSE = 0.02
_LONGEST_STEP = 8.0
_SHORTEST_FRACTION = 1e-3
_MOST_NEWTON_STEPS = 30
_MOST_SMOOTHING_STEPS = 10
_MOST_ENLARGEMENTS = 2


@dataclass(frozen=True)
class Observations:
    """Two spectra on [0, π], and the deviation of the error in each of their values."""

    robin: Array
    dirichlet: Array
    deviation: Array
    rho: Array  # |ρ| of each value before any shift, for noise that is alike in ρ

    @property
    def spectra(self) -> tuple[Array, Array]:
        return self.robin, self.dirichlet

    @property
    def values(self) -> Array:
        return np.concatenate(self.spectra)

    @property
    def real(self) -> bool:
        return not self.values.imag.any()

    @property
    def terms(self) -> int:
        """K pairs see waves up to cos 2Kx; the further coefficients are there for the error band."""
        return int(np.pi * max(map(len, self.spectra))) + 20

    def stretched(self, factor: float) -> "Observations":
        """The same data, had the length been `factor` times as great."""
        square = factor**2
        return Observations(
            self.robin * square, self.dirichlet * square, self.deviation * square, self.rho * factor
        )


@dataclass(frozen=True)
class Point:
    """A model, how its spectra compare with the data, and the stated noise of that comparison."""

    model: Array
    state: Linearisation
    noise: Array

    def inverse(self, noise: Array) -> Array:
        """The matrix that turns a residual into the smallest smooth step which removes it."""
        degree = np.arange(len(self.model) - ENDS)
        reach = np.concatenate([np.ones(ENDS), 3 / np.hypot(1, degree / 4) ** 2])
        rows, singular, columns = np.linalg.svd(self.state.jacobian * reach / noise[:, None], False)
        return (reach[:, None] * columns.conj().T * (singular / (1 + singular**2))) @ (rows.conj().T / noise)


@dataclass(frozen=True)
class Fit:
    point: Point
    posterior: Posterior
    extra_noise: float | None  # the level in ρ, if the data look noisier than was stated

    @property
    def matched(self) -> bool:
        """Whether the model's spectra are within the noise of the data."""
        return bool(np.all(np.abs(self.point.state.residual) <= 6 * self.posterior.noise))


class Refiner:
    def __init__(self, data: Observations, progress: Progress = silent) -> None:
        self.data, self.progress, self.steps = data, progress, 0
        self.forward = ForwardModel(data.terms, data.terms + 10)
        self._uniform = [waves(data.terms), polynomials(data.terms)]

    def fit(self, starts: list[Array]) -> Fit:
        """Tries the starting models and a constant potential, the nearest first, until one leads to a match."""
        models = [
            np.pad(start, (0, ENDS + self.data.terms - len(start))) for start in [*starts, np.zeros(FREE)]
        ]
        points = [self._at(model.real if self.data.real else model.astype(complex)) for model in models]
        fits = []
        for point in sorted(points, key=lambda point: float(np.linalg.norm(point.state.residual))):
            point = self._newton(self._at(point.model) if fits else point, 0.0, None, _CLOSE)
            # Were extra noise allowed from the start, it would explain away the linearisation's error.
            fit = self._smooth(point, self._uniform, extra_noise=False)
            fits.append(self._resolved(self._smooth(fit.point, self._uniform, extra_noise=True)))
            if fits[-1].matched:
                return fits[-1]
        return min(fits, key=lambda fit: float(np.linalg.norm(fit.point.state.residual)))

    def sharpened(self, fit: Fit) -> Fit:
        """The fit with a singular point in q, if the data decisively favour one."""
        if fit.extra_noise is not None:
            return fit
        terms = self.data.terms
        singular = [singular_at(terms, roughest_point(terms, fit.posterior.draws))]
        needed = fit.posterior.log_evidence + _DECISIVE
        if self._posterior(fit.point, singular, False).log_evidence < needed:
            return fit
        sharp = self._smooth(fit.point, singular, extra_noise=False)
        if not sharp.matched or sharp.posterior.log_evidence < needed:
            return fit
        # The data cannot confirm what this prior adds, so the band stays that of the plainer fit.
        spread = np.column_stack([fit.posterior.spread, (sharp.point.model - fit.point.model) / 2])
        return replace(sharp, posterior=replace(sharp.posterior, spread=spread))

    def stretch(self, fit: Fit) -> tuple[float, float]:
        """The factor on the length that the data favour, and the deviation of its logarithm."""
        column = -2 * fit.point.state.gain * self.data.values
        found = self._posterior(fit.point, self._uniform, True, column.real if self.data.real else column)
        square = 1 + 2 * found.mean[0].real
        return float(np.sqrt(max(square, 0.25))), float(np.linalg.norm(found.spread[0]))

    def _at(self, model: Array) -> Point:
        self.steps += 1
        self.progress("matching the spectra", self.steps, 0)
        state = self.forward.linearise(model, self.data.spectra)
        if self.data.real:
            state = replace(state, residual=state.residual.real, jacobian=state.jacobian.real)
        return Point(model, state, np.hypot(state.gain * self.data.deviation, state.rounding))

    def _advance(self, point: Point, step: Array, inverse: Array) -> Point | None:
        """As much of the step as the linearisation holds for.

        That is judged by the correction which the new residual calls for. The size of the residual itself
        says little, because the data fix some directions far more weakly than others.
        """
        size = float(np.linalg.norm(step))
        fraction = min(1.0, _LONGEST_STEP / (size + 1e-300))
        while fraction > _SHORTEST_FRACTION:
            tried = self._at(point.model + fraction * step)
            expected = point.state.residual - fraction * (point.state.jacobian @ step)
            bend = np.linalg.norm(inverse @ (tried.state.residual - expected)) / (
                fraction * size + _CLOSE / 10
            )
            if bend <= 0.8:
                return tried
            fraction *= max(0.1, 0.4 / bend)
        return None

    def _newton(self, point: Point, left: Array, noise: Array, close: float = 0.0) -> Point:
        """Smooth steps, until the residual is within the noise of `left` or a step is below `close`."""
        noise = point.noise if noise is None else noise
        for _ in range(_MOST_NEWTON_STEPS if close else 4):
            gap, inverse = point.state.residual - left, point.inverse(noise)
            if np.all(np.abs(gap) <= noise) or np.linalg.norm(inverse @ gap) < close:
                break
            if (moved := self._advance(point, inverse @ gap, inverse)) is None:
                break
            point = moved
        return point

    def _posterior(
        self, point: Point, families: list[Family], extra_noise: bool, column: Array = None
    ) -> Posterior:
        state = point.state
        per_level = np.hypot(state.gain * 2 * np.maximum(self.data.rho, 0.5), 1e-3)
        levels = _EXTRA_NOISE[2 * np.median(point.noise / per_level) < _EXTRA_NOISE]
        noises = [NoiseModel(point.noise, np.ones(1))]
        if extra_noise and len(levels):
            noises.append(NoiseModel(per_level, levels, np.log(_EXTRA_NOISE_ODDS)))
        jacobian = state.jacobian if column is None else np.column_stack([column, state.jacobian])
        target = state.residual + state.jacobian @ point.model
        return posterior(jacobian, target, FREE + (column is not None), families, noises)

    def _smooth(self, point: Point, families: list[Family], extra_noise: bool) -> Fit:
        """Moves to the likeliest of the models that match the data."""
        for _ in range(_MOST_SMOOTHING_STEPS):
            found = self._posterior(point, families, extra_noise)
            step = found.mean - point.model
            left = point.state.residual - point.state.jacobian @ step
            moved = self._advance(point, step, point.inverse(found.noise))
            point = moved or point
            if moved is None or np.linalg.norm(step) <= 0.5 * np.linalg.norm(found.spread):
                break
        point = self._newton(point, left, found.noise)
        extra = float(np.median(found.noise / (2 * self.data.rho + 1e-300))) if found.noise_model else None
        return Fit(point, found, extra)

    def _resolved(self, fit: Fit) -> Fit:
        """Refits with more polynomials while they move the eigenvalues by more than the noise."""
        for _ in range(_MOST_ENLARGEMENTS if fit.matched else 0):
            self.forward = ForwardModel(self.data.terms, self.forward.size * 4 // 3)
            finer, noise = self._at(fit.point.model), fit.posterior.noise
            change = np.abs(finer.state.residual - fit.point.state.residual)
            if np.all(change <= 2 * noise):
                return replace(fit, point=finer)
            if change.max() > 1e-4 * np.linalg.norm(fit.posterior.spread):
                fit = self._smooth(finer, self._uniform, extra_noise=True)
            else:
                fit = replace(fit, point=self._newton(finer, fit.point.state.residual, noise))
        return fit
