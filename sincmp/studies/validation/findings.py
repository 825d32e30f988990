"""From checked values to sentences about what is wrong."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice, pairwise

import numpy as np

from sincmp.studies.validation.mistakes import short
from sincmp.studies.validation.reference import runs
from sincmp.studies.validation.result import CheckedValue, Finding
from sincmp.studies.validation.verdict import Judge

_LISTED = 8
_MOST_INDICES = 100_000


def find_faults(judge: Judge, values: Sequence[CheckedValue], spoiled: bool) -> list[Finding]:
    """`spoiled` says that one mistake already explains why the values are inaccurate."""
    matched = [value for value in values if value.status not in ("doubled", "spurious")]
    findings = [*_missing(judge, matched), *_surplus(values), *_misnumbered(judge, values)]
    return findings if spoiled else [*findings, *_inaccurate(judge, values)]


def _spans(spans: Sequence[tuple[int, int]]) -> str:
    parts = [str(a) if a == b else f"{a}, {b}" if b == a + 1 else f"{a} to {b}" for a, b in spans[:_LISTED]]
    one = len(spans) == 1 and spans[0][0] == spans[0][1]
    return f"{'index' if one else 'indices'} {', '.join(parts)}{' and more' * (len(spans) > _LISTED)}"


def _named(indices: Iterable[int]) -> str:
    return _spans(runs(indices))


def _indices(values: Iterable[CheckedValue]) -> tuple[int, ...]:
    return tuple(sorted({value.index for value in values if value.index is not None}))


def _holes(indices: Sequence[int]) -> list[tuple[int, int]]:
    return [(a + 1, b - 1) for a, b in pairwise(indices) if b > a + 1]


def _missing(judge: Judge, matched: list[CheckedValue]) -> Iterator[Finding]:
    claim, present = judge.claim, _indices(matched)
    if not present:
        return
    if claim.labels:
        # If most labels are too high by the same amount, they promise lower eigenvalues than they say.
        excess = Counter((value.label or 0) - (value.index or 0) for value in matched).most_common(1)[0][0]
        promised = {index - max(0, excess) for index in claim.expected}
        top = max(promised) if excess == 0 else present[-1]
        holes = runs(index for index in promised.difference(present) if 0 <= index <= top)
    else:
        holes = _holes([claim.first - 1, *(index for index in present if index >= claim.first)])
    if holes and holes[0][1] < present[0]:
        lowest, holes = holes[:1], holes[1:]
        count = lowest[0][1] - lowest[0][0] + 1
        subject = "eigenvalue is" if count == 1 else f"{count} eigenvalues are"
        subject = subject.replace("eigenvalue", "expected eigenvalue") if lowest[0][0] else subject
        hint = "" if claim.labels else f" If that is meant, give --first {present[0]}."
        text = f"The lowest {subject} left out: {_with_value(judge, lowest)}.{hint}"
        yield Finding("lowest-missing", text, _members(lowest))
    if holes:
        yield Finding(
            "missing", f"Missing: no value stands for {_with_value(judge, holes)}.", _members(holes)
        )


def _members(spans: Sequence[tuple[int, int]]) -> tuple[int, ...]:
    return tuple(islice((index for first, last in spans for index in range(first, last + 1)), _MOST_INDICES))


def _with_value(judge: Judge, spans: Sequence[tuple[int, int]]) -> str:
    first, disc = spans[0][0], judge.discs.get(spans[0][0])
    more = ", ..." * (spans[-1][1] > first)
    return _spans(spans) + (f" (λ ≈ {short(disc.near, 12)}{more})" if disc else "")


def _surplus(values: Sequence[CheckedValue]) -> Iterator[Finding]:
    holders = {value.index: value for value in values if value.status not in ("doubled", "spurious")}
    for value in values:
        if value.status == "doubled" and value.index is not None:
            original = holders[value.index].place
            text = f"Doubled: {value.place} repeats index {value.index}, which {original} gives."
            yield Finding("doubled", text, (value.index,))
    if spurious := [value for value in values if value.status == "spurious"]:
        listed = ", ".join(f"{value.cells()[2]} ({value.place})" for value in spurious[:_LISTED])
        more = f" and {len(spurious) - _LISTED} more" * (len(spurious) > _LISTED)
        yield Finding("spurious", f"Spurious: no eigenvalue in its place accounts for {listed}{more}.")


def _misnumbered(judge: Judge, values: Sequence[CheckedValue]) -> Iterator[Finding]:
    claim = judge.claim
    if not claim.labels:
        if below := tuple(index for index in _indices(values) if index < claim.first):
            text = (
                f"The values start at index {below[0]}, not at {claim.first}: "
                f"indices count from 0, so give --first {below[0]}."
            )
            yield Finding("index-offset", text, below)
        return
    by_excess = defaultdict(list)
    for row, value in enumerate(values):
        if value.index is not None and value.status != "doubled" and not judge.fits_label(row, value.index):
            by_excess[claim.labels[row] - value.index].append(value)
    for excess, group in by_excess.items():
        off = f"{'one' if abs(excess) == 1 else abs(excess)} (too {'high' if excess > 0 else 'low'})"
        text = f"The index column is off by {off} at {_named(_indices(group))}."
        if excess == 1 and 2 * len(group) > len(values):
            text += " Indices count from 0 here; if the file counts from 1, give --index-base 1."
        yield Finding("index-offset", text, _indices(group))
    if twice := tuple(sorted(label for label, count in Counter(claim.labels).items() if count > 1)):
        yield Finding("index-repeated", f"The index column has {_named(twice)} more than once.", twice)


def _inaccurate(judge: Judge, values: Sequence[CheckedValue]) -> Iterator[Finding]:
    bad = {row: value for row, value in enumerate(values) if value.status == "inaccurate"}
    if not bad:
        return
    errors = {row: value.error or ("0", "0") for row, value in bad.items()}
    worst = min(bad, key=lambda row: (bad[row].digits, -(bad[row].ulps or 0)))
    indices = _indices(bad.values())
    text = (
        f"Outside the tolerance: {_named(indices)}. The worst is index {bad[worst].index} "
        f"({bad[worst].place}), with an error of {' to '.join(errors[worst])} "
        f"where {bad[worst].tolerance} is allowed."
    )
    yield Finding("inaccurate", text, indices)
    resolutions = judge.claim.resolutions
    # A whole number, such as 0 or 25, does not show how many digits were meant.
    if all(Fraction(errors[row][0]) <= resolutions[row] < 1 for row in bad):
        text = (
            "Each of these errors is within the last digit given: "
            "supply more digits, or allow a larger --rtol."
        )
        yield Finding("few-digits", text, indices)


def _split_ties(judge: Judge, values: Sequence[CheckedValue]) -> Iterator[str]:
    """A solver that is cut off inside a conjugate pair may well keep the other member."""
    present, expected = set(_indices(values)), set(judge.claim.expected)
    for index in sorted(present - expected):
        for other in sorted(({index - 1, index + 1} & expected) - present):
            if judge.tolerance.ties(judge.discs[other], judge.discs[index]):
                yield (
                    f"Index {other} is expected and index {index} is given. Their real parts tie, "
                    "so a solver cannot order them: give both, or neither."
                )


def remarks(judge: Judge, values: Sequence[CheckedValue], passed: bool) -> Iterator[str]:
    """What a user should know, whatever the verdict."""
    claim = judge.claim
    if passed and claim.labels:
        if holes := _holes([-1, *claim.expected]):
            yield f"Not checked, because the index column leaves it out: {_spans(holes)}."
        if swapped := _indices(value for value in values if value.label != value.index):
            yield f"The labels of {_named(swapped)} are swapped, which is allowed because the real parts tie."
    if not passed:
        yield from _split_ties(judge, values)
    if undecided := _indices(value for value in values if value.status == "undecided"):
        yield f"At {_named(undecided)} the error could not be told from the tolerance; the verdict stands."
    centres = np.array([judge.discs[index].near for index in claim.expected])
    blurred = np.abs(np.diff(centres)) < judge.tolerance.roughly(centres[1:])
    if passed and blurred.any():
        indices = np.array(claim.expected)[np.append(blurred, False) | np.append(False, blurred)]
        yield (
            f"At {_named(indices.tolist())} the eigenvalues are closer together than the tolerance, "
            "so one can stand in for another."
        )
