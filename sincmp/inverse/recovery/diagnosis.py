"""Whether the data are the two spectra of a problem, and if not, the likely cause.

Almost any numbers are the eigenvalues of some wild complex potential. So a mistake is named when its repair
makes the data far likelier, under the same priors that choose the smoothness.
"""

import numpy as np

from sincmp.errors import InputError
from sincmp.inverse.recovery.auto import observations, refine
from sincmp.inverse.recovery.data import PHASES, TwoSpectra
from sincmp.inverse.recovery.state import Fit
from sincmp.inverse.recovery.suspects import (
    Suspect,
    irregularity,
    late_mistake,
    suspects,
    with_length,
)
from sincmp.spectrum import Progress

_DECISIVE = 12.0  # in the log of the evidence
_SIGNIFICANT = 4.0  # deviations
_CONVINCING = 1e-5  # no mistaken data fix q so sharply
_SLIGHT, _ROUNDING = 1e-4, 1e-9  # relative errors in the length
_REGULAR = 0.05
_KINDS = {0: "two Robin ends", 0.5: "one Dirichlet end", 1: "two Dirichlet ends"}
_MOST_LENGTHS = 2
_QUICK_PAIRS = 20
_NEARLY_DIRICHLET = 5  # H over the highest ρ
_OVERRIDE = "If the data are right, --no-check (check=False) gives the result anyway"


def checked_fit(data: TwoSpectra, noise: float | None, progress: Progress) -> Fit:
    """The refinement, or an InputError that names what seems wrong with the data."""
    if all(one == other for one, other in zip(data.robin.values, data.dirichlet.values, strict=False)):
        raise InputError(
            "the two spectra are the same: the second must be that of the Dirichlet-Robin problem"
        )
    if max(data.counts) > _QUICK_PAIRS and suspects(data):
        # A hopeless fit to long spectra is slow, and the lowest values show most mistakes.
        if cause := late_mistake(data, _QUICK_PAIRS):
            raise InputError(f"{cause}. {_OVERRIDE}")
        _fit_unless_suspect(data.lowest(_QUICK_PAIRS), noise, progress)
    fit = _fit_unless_suspect(data, noise, progress)
    if fit is None or not fit.close or (fit.wild and (fit.noisier or suspects(data))):
        raise InputError(f"no problem was found that has these two spectra: {_general_cause(data)}")
    if fit.noisier and abs(fit.point.model[1]) > _NEARLY_DIRICHLET * max(data.counts):
        raise InputError(
            f"the right end seems to be Dirichlet, but must be Robin in both spectra. {_OVERRIDE}"
        )
    return fit


def _fit_unless_suspect(data: TwoSpectra, noise: float | None, progress: Progress) -> Fit | None:
    fit = refine(observations(data, noise), progress)
    found, parts = suspects(data), 1 if data.real else 2
    needed, cause = -np.inf, None
    if fit is not None and fit.close:
        needed = fit.posterior.log_evidence + _DECISIVE
        if fit.uncertainty < _CONVINCING:
            found = []
        if stretch := _significant_stretch(fit):
            found.append(with_length(data, stretch))
    for guess in found:
        suspect, other = _refit(data, guess, noise, lambda *_: progress("checking the data", 0, 0))
        if other is None or not other.close or other.wild or _only_a_ripple(data, fit, suspect, other):
            continue
        if (evidence := other.posterior.log_evidence + parts * suspect.log_factor) > needed:
            needed, cause = evidence, _cause(data, suspect, other)
        if cause is not None and other.uncertainty < _CONVINCING:
            break
    if cause is not None:
        raise InputError(f"{cause}. {_OVERRIDE}")
    return fit


def _significant_stretch(fit: Fit) -> float | None:
    stretch, deviation = fit.stretch()
    return stretch if abs(np.log(stretch)) > max(_SIGNIFICANT * deviation, _ROUNDING) else None


def _refit(
    data: TwoSpectra, suspect: Suspect, noise: float | None, progress: Progress
) -> tuple[Suspect, Fit | None]:
    """The fit to the repaired data. A guessed length is improved on the way."""
    fit = refine(observations(suspect.repaired, noise), progress)
    for _ in range(0 if suspect.repaired.length == data.length else _MOST_LENGTHS):
        if fit is None or not fit.close or not (stretch := _significant_stretch(fit)):
            break
        suspect = with_length(data, stretch * float(suspect.repaired.length) / float(data.length))
        fit = refine(observations(suspect.repaired, noise), progress)
    return suspect, fit


def _only_a_ripple(data: TwoSpectra, fit: Fit | None, suspect: Suspect, repaired: Fit) -> bool:
    """A ripple in q can mimic a slight stretch, but then the repair leaves nearly as much noise."""
    slight = 0 < abs(float(suspect.repaired.length) / float(data.length) - 1) < _SLIGHT
    if fit is None or not (slight and repaired.noisier):
        return False
    return bool(repaired.posterior.noise.max() > fit.posterior.noise.max() / 100)


def _cause(data: TwoSpectra, suspect: Suspect, repaired: Fit) -> str:
    if suspect.repaired.length == data.length:
        return suspect.cause
    stretch, deviation = repaired.stretch()
    digits = int(np.clip(1 - np.log10(deviation + (stretch - 1) ** 2 + 1e-10), 3, 10))
    cause = (
        f"{suspect.cause}: the spectra suggest about {float(suspect.repaired.length) * stretch:.{digits}g}"
    )
    # Over a few values, a gap looks much like a stretch.
    return cause if deviation < _SLIGHT else f"{cause}; or else an eigenvalue is missing"


def _general_cause(data: TwoSpectra) -> str:
    fits = [
        min((irregularity(given.rough * data.square, phase), phase) for phase in _KINDS)
        for given in data.spectra
    ]
    first, second = (phase for _, phase in fits)
    if max(fits)[0] < _REGULAR and (first, second) != PHASES:
        return (
            f"they look like spectra with {_KINDS[first]} and with {_KINDS[second]}, but must be those of"
            " the Robin-Robin and the Dirichlet-Robin problem"
        )
    hints = [f"one guess is that {suspect.cause}" for suspect in suspects(data)[:1]]
    alternating = [
        value for pair in zip(data.robin.values, data.dirichlet.values, strict=False) for value in pair
    ]
    if data.real and alternating != sorted(alternating):
        hints.append("real spectra must interlace, starting with the Robin-Robin one")
    hints.append(
        "check the length, the order of the files, and that no eigenvalue is missing. Noisy data need"
        " --noise, and a deep potential needs eigenvalues well above its top"
    )
    return "; ".join(hints)
