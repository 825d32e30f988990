"""The linear part of a task's response to noise, by differences of the very code that the trials run."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from sincmp.arithmetic import FLOAT, Array
from sincmp.errors import ProofError
from sincmp.studies.noise.figures import median, short
from sincmp.studies.noise.trials import FAILURES, Experiment, Runner, reason

# The part of a response that may be even in the step, and so be curvature or rounding.
_GOOD_ENOUGH, _USABLE = 1e-4, 2e-2
_AGREEMENT = 0.1


@dataclass(frozen=True)
class Slopes:
    """Real noise x and imaginary noise y change the errors by along @ x + across @ y."""

    along: Array
    across: Array | None

    def __call__(self, noise: Array) -> Array:
        change = self.along @ noise.real.ravel()
        return change if self.across is None else change + self.across @ noise.imag.ravel()

    @property
    def _parts(self) -> tuple[Array, Array]:
        """(a, b) such that noise z has the effect a z + b z̄. Least squares make b nonzero."""
        if self.across is None:
            return self.along, np.zeros_like(self.along)
        return (self.along - 1j * self.across) / 2, (self.along + 1j * self.across) / 2

    @property
    def gains(self) -> Array:
        """The most that unit noise on each given eigenvalue (column) does to each result (row)."""
        return np.abs(self._parts).sum(axis=0)

    def worst_noise(self, row: int, direction: complex) -> Array:
        """The unit noise that moves one result farthest in a direction."""
        a, b = (part[row] * np.exp(-1j * np.angle(direction)) for part in self._parts)
        return (
            np.where(a.real < 0, -1.0, 1.0) if self.across is None else np.exp(-1j * np.angle(a + b.conj()))
        )


def _differences(runner: Runner, level: Fraction, origin: Array, steps: list[float]) -> Slopes | None:
    """Around the noise `level` × `origin`, with the step (in levels) at which the response is most linear."""
    base, probe = runner.results(level, origin), runner.draw(1)

    def response(noise: Array) -> Array:
        return runner.difference(runner.results(level, origin + noise), base)[: runner.count]

    bends, expected = {}, {}
    for step in steps:
        with suppress(*FAILURES):
            up, down = response(step * probe), response(-step * probe)
            bends[step] = float(np.abs(up + down).max()) / float(np.abs(up - down).max())
            expected[step] = up / (step * float(level))
            if bends[step] < _GOOD_ENOUGH:
                break
    if min(bends.values(), default=np.inf) > _USABLE:
        return None
    step = min(bends, key=bends.__getitem__)
    units = np.eye(origin.size).reshape(-1, *origin.shape)

    def columns(size: complex) -> Array:
        return np.column_stack([response(size * unit) for unit in units]) / (step * float(level))

    slopes = Slopes(columns(step), None if runner.real else columns(1j * step))
    # At a singular system the response can be odd, and still not the sum of its parts.
    additive = np.abs(slopes(probe) - expected[step]).max() <= _AGREEMENT * np.abs(expected[step]).max()
    return slopes if additive else None


def _attempts(experiment: Experiment) -> Iterator[tuple[Runner, list[float]]]:
    """Floats first: they are quick, and a few digits are enough."""
    yield Runner(experiment, FLOAT), [1e-4, 1e-6, 1e-8, 1e-10, 1e-12]
    if (chosen := experiment.settings.arithmetic).bits > FLOAT.bits:
        yield Runner(experiment), [10.0 ** -(chosen.digits * share) for share in (0.5, 0.7, 0.85)]


@lru_cache(maxsize=2)
def _slopes_at_exact_data(experiment: Experiment) -> Slopes | None:
    unit = Fraction(experiment.settings.noise.unit(float(experiment.task.problem.length)))
    for runner, steps in _attempts(experiment):
        with suppress(*FAILURES):
            if slopes := _differences(runner, unit, np.zeros(experiment.shape), steps):
                return slopes
    return None


def _linear_model(runner: Runner, level: Fraction) -> tuple[Array, Slopes]:
    """The errors without noise, and the slopes. `auto` suits its fit to the noise that it sees,
    so it is linearised at the data of the first trial."""
    adapts = runner.experiment.method.series == "auto"
    if adapts and not level:
        raise ProofError("auto suits its fit to the noise, so it has no amplification without any")
    origin = runner.draw(0) * adapts
    errors = runner.errors(runner.results(level, origin))[: runner.count]
    if adapts:
        slopes = _differences(runner, level, origin, [1e-1, 1e-2, 1e-3, 1e-4])
    else:
        slopes = _slopes_at_exact_data(runner.experiment)
    if slopes is None:
        raise ProofError("no step gives a linear response: rounding hides it, or the result is not smooth")
    return errors - float(level) * slopes(origin), slopes


def first_order(runner: Runner, level: Fraction) -> tuple[dict[str, Any], Array | None]:
    """The cell's entry, and the largest error that the linear model predicts for each trial."""
    try:
        base, slopes = _linear_model(runner, level)
    except FAILURES as error:
        return {"worst_case": None, "reason": reason(error)}, None
    settings, gains = runner.experiment.settings, slopes.gains
    reach = level * settings.noise.reach
    worst = np.abs(base) + float(reach) * gains.sum(axis=1)
    row, attained = int(worst.argmax()), None
    with suppress(*FAILURES):
        noise = slopes.worst_noise(row, base[row]).reshape(runner.experiment.shape)
        attained = float(np.abs(runner.errors(runner.results(reach, noise))[: runner.count]).max())
    trials = range(settings.trials_at(level))
    predicted = np.array([np.abs(base + float(level) * slopes(runner.draw(trial))).max() for trial in trials])
    return {
        "worst_case": float(worst.max()),
        "noise_bound": float(reach),
        "noiseless_error": float(np.abs(base).max()),
        "amplification": float(gains.sum(axis=1).max()),
        "error_at_worst_noise": attained,
        "predicted_median": median(predicted),
        "by_index": short(worst),
        "matrix": [short(column) for column in gains.T],
    }, predicted


def checked(entry: dict[str, Any], predicted: Array | None, measured: Array, bounded: bool) -> dict[str, Any]:
    """The entry, with how it fares against the largest errors of the trials."""
    if predicted is None:
        return entry
    with np.errstate(all="ignore"):
        misfit = median(np.nan_to_num(np.abs(predicted / measured - 1), nan=0, posinf=np.inf))
    ceiling, attained = entry["worst_case"] * (1 + _AGREEMENT), entry["error_at_worst_noise"]
    close = misfit is not None and misfit <= _AGREEMENT and attained is not None and attained <= ceiling
    return {
        "agrees": close and not (bounded and bool(np.any(measured > ceiling))),
        "misfit": misfit,
        "trials_above": int(np.sum(measured > entry["worst_case"])),
        **entry,
    }
