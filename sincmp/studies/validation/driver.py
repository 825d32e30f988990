"""One validation: prove the verdict, refining the reference as needed, and then explain it."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from sincmp.arithmetic import MAX_DIGITS, Array
from sincmp.errors import ProofError
from sincmp.problem import Problem
from sincmp.spectrum import Progress, Spectrum, silent
from sincmp.studies.validation.claim import Claim, log10
from sincmp.studies.validation.figures import checked_value, decimal_text
from sincmp.studies.validation.findings import find_faults, remarks
from sincmp.studies.validation.matching import Matching, match
from sincmp.studies.validation.mistakes import find_mistake
from sincmp.studies.validation.reference import Landscape, Reference
from sincmp.studies.validation.result import CheckedValue, Finding, Validation
from sincmp.studies.validation.tolerance import Tolerance
from sincmp.studies.validation.verdict import Judge, Verdict

_FEWEST_DIGITS = 20  # resolves a thousandth of a double's last place
_QUADRUPLE_DIGITS = 37
_MARGIN = 4
_FURTHEST_INDEX = 10**6  # a failure is not explained by eigenvalues beyond this


def validate_claim(
    claim: Claim,
    against: Problem | Spectrum,
    rtol: Any,
    atol: Any,
    max_bits: int | None = None,
    progress: Progress = silent,
) -> Validation:
    reference = Reference(against, max_bits, progress)
    return _Run(claim, reference, Tolerance.of(rtol, atol, reference.problem)).result()


class _Run:
    def __init__(self, claim: Claim, reference: Reference, tolerance: Tolerance) -> None:
        self.claim, self.reference, self.tolerance = claim, reference, tolerance
        self.judge = Judge(claim, reference, tolerance)
        self.levels = list(_levels(claim, tolerance))
        self.notes: list[str] = []

    def result(self) -> Validation:
        verdict = self._decide()
        # Explaining uses floats, which wild values may overflow; an infinite distance is just a large one.
        with np.errstate(all="ignore"):
            values, findings = (self._passing(verdict), []) if verdict.passed else self._explain()
        return Validation(
            bool(verdict.passed),
            tuple(values),
            tuple(findings),
            (*self.notes, *remarks(self.judge, values, bool(verdict.passed))),
            self.reference.problem,
            decimal_text(self.tolerance.rtol),
            decimal_text(self.tolerance.atol),
            self.claim.name,
            _origin(self.reference),
        )

    def _decide(self) -> Verdict:
        self.reference.extend(self.claim.expected, self.levels[0])
        verdict = self.judge.decide()
        for digits in self.levels:
            if verdict.passed is None:
                self.reference.refine(verdict.unsure, digits)
                verdict = self.judge.decide()
        if verdict.passed is None:
            raise ProofError(
                f"neither a pass nor a failure could be proved with {self.levels[-1]} digits: at index "
                f"{', '.join(map(str, verdict.unsure[:5]))} the error may equal the tolerance exactly. "
                "Change --rtol or --atol a little; an eigenvalue that is 0 needs an --atol above 0"
            )
        return verdict

    def _match(self, values: Array) -> Matching:
        landscape = self.reference.landscape()
        return match(self.claim, values, landscape, self.tolerance.roughly(landscape.centres))

    def _passing(self, verdict: Verdict) -> list[CheckedValue]:
        pairing = verdict.pairing
        if pairing != self.claim.stated:  # of several pairings that pass, show the natural one
            natural = [-1 if index is None else index for index in self._match(self.claim.floats).indices]
            pairing = natural if self.judge.proves(natural) else pairing
        return [checked_value(self.judge, row, index, False) for row, index in enumerate(pairing)]

    def _explain(self) -> tuple[list[CheckedValue], list[Finding]]:
        mistake = find_mistake(self.claim, self.reference.landscape(), fitted=False)
        if mistake is None:
            self._look_around(self.claim.floats)
            mistake = find_mistake(self.claim, self.reference.landscape(), fitted=True)
        meant = self.claim.floats if mistake is None else mistake.undone
        if mistake is not None:
            self._look_around(meant)
        values = self._checked(meant)
        for digits in self.levels:
            unsure = {value.index or 0 for value in values if value.status == "undecided"}
            try:
                self.reference.refine(unsure, digits)
            except ProofError:
                break  # those values stay undecided, and are reported so
            values = self._checked(meant) if unsure else values
        findings = [Finding(mistake.kind, mistake.message)] if mistake else []
        findings += find_faults(self.judge, values, spoiled=bool(mistake))
        text = "The values cannot all be paired with the expected eigenvalues within the tolerance."
        return values, findings or [Finding("inaccurate", text)]

    def _checked(self, meant: Array) -> list[CheckedValue]:
        matching = self._match(meant)
        indices = [matching.indices[matching.repeats.get(row, row)] for row in range(len(self.claim))]
        return [checked_value(self.judge, row, at, row in matching.repeats) for row, at in enumerate(indices)]

    def _look_around(self, values: Array) -> None:
        """Certifies the eigenvalues near values that lie beyond the known ones."""
        count = len(values)
        for _ in range(3):
            landscape = self.reference.landscape()
            guesses = _guessed_indices(values, landscape, float(self.reference.problem.length))
            middle = np.median(guesses)
            # One wild value is spurious; it is not worth a proof far up the spectrum.
            plausible = np.abs(guesses - middle) <= 2 * count + 20
            plausible |= np.abs(guesses - np.array(self.claim.stated)) <= count + 20
            guesses = guesses[plausible & (guesses < max(_FURTHEST_INDEX, 2 * self.claim.expected[-1]))]
            unknown = np.setdiff1d(guesses.astype(int), landscape.indices)
            if not len(unknown):
                return
            wanted = np.unique(unknown[:, None] + np.arange(-_MARGIN, _MARGIN + 1))
            try:
                self.reference.extend_and_join(wanted[wanted >= 0].tolist(), self.levels[0])
            except ProofError as error:
                self.notes.append(f"The diagnosis may be incomplete; the verdict stands ({error}).")
                return


def _guessed_indices(values: Array, landscape: Landscape, length: float) -> Array:
    """By λ ≈ (π n / L)² + c from the known eigenvalue with the nearest real part, rounded away from it."""
    reals = np.maximum.accumulate(landscape.centres.real)
    above = np.minimum(np.searchsorted(reals, values.real), len(reals) - 1)
    below = np.maximum(above - 1, 0)
    at = np.where(values.real - reals[below] < reals[above] - values.real, below, above)
    known, offset = landscape.indices[at], values.real - reals[at]
    steps = np.sqrt(np.maximum(1, (known + 1.0) ** 2 + (length / np.pi) ** 2 * offset)) - 1 - known
    # A value may be a neighbour in a cluster, or a conjugate, however near it is to the known eigenvalue.
    off = np.abs(values - landscape.centres[at]) > 1e-13 * np.abs(values)
    return np.clip(known + off * np.where(offset < 0, np.floor(steps), np.floor(steps) + 1), 0, 1e18)


def _levels(claim: Claim, tolerance: Tolerance) -> Iterator[int]:
    """The digits to certify with: enough for most verdicts, and then ever more."""
    size = Fraction(float(np.quantile(np.abs(claim.floats), 0.5, method="lower")))
    allowed = max(tolerance.atol, tolerance.rtol * (size or 1)) / max(Fraction(1), size)
    for_tolerance = math.ceil(4 - log10(allowed))
    for_values = max(_FEWEST_DIGITS - round(log10(tolerance.unit)), min(claim.digits + 3, _QUADRUPLE_DIGITS))
    digits = max(for_tolerance, for_values)
    most = min(MAX_DIGITS, max(200, digits + 50, claim.digits + 50))
    while digits < most:
        yield digits
        digits *= 2
    yield most


def _origin(reference: Reference) -> str:
    if not reference.proved:
        return "a stored certificate"
    fewest, most = min(reference.proved.values()), max(reference.proved.values())
    digits = f"{fewest} digits" if fewest == most else f"{fewest} to {most} digits"
    if not reference.stored:
        return f"certified now, at {digits}"
    return f"a stored certificate, with {len(reference.proved)} eigenvalues added or refined now, at {digits}"
