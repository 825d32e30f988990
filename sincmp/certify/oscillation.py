"""Counting the eigenvalues of a real problem by Sturm's theorem (docs/proof.md, "Real problems")."""

from flint import arb

from sincmp.arithmetic import precision
from sincmp.arithmetic.exact import log2_size
from sincmp.certify.cells import CELL_BITS, Cell
from sincmp.certify.profile import Profile
from sincmp.spectrum import Progress, silent

MAX_CELLS = 20_000  # past this, as inside a narrow band, the winding number is quicker


def count_by_oscillation(profile: Profile, line: float, progress: Progress = silent) -> int | None:
    """The number of eigenvalues below `line`, which is then no eigenvalue; None if it cannot be decided."""
    with precision(CELL_BITS):
        level, cells = arb(line), profile.cells
        scale = (abs(level) + 1 / profile.length**2).sqrt().mid()
        left, right = profile.robin
        start = arb(0) if left is None else arb.pi() / 2 - (left.real / scale).atan()
        finish = arb.pi() if right is None else arb.pi() / 2 + (right.real / scale).atan()
        threshold = max(log2_size(cell.level.deviation) for cell in cells)
        for attempt in range(40):
            low, high = (_final_angle(cells, level, scale, start, side) for side in (-1, 1))
            turns = (low.union(high) - finish) / arb.pi()
            if turns.is_finite() and not turns.contains_integer():
                return int(turns.lower().ceil().unique_fmpz())
            progress("counting", len(cells), 0)
            threshold -= 2
            cells = _refined(cells, threshold, level, attempt)
            if len(cells) > MAX_CELLS:
                break
    return None


def _refined(cells: list[Cell], threshold: float, level: arb, attempt: int) -> list[Cell]:
    result: list[Cell] = []
    stack = cells[::-1]
    while stack and len(result) <= MAX_CELLS:
        cell = stack.pop()
        spread = cell.real_range.rad()
        deep_in_barrier = cell.real_range - level > spread * 2**attempt
        if (
            len(cell.coefficients) > 1
            and not deep_in_barrier
            and log2_size(spread * cell.width) > threshold + 1
        ):
            stack += reversed(cell.halves())
        else:
            result.append(cell)
    return result + stack[::-1]


def _final_angle(cells: list[Cell], level: arb, scale: arb, angle: arb, side: int) -> arb:
    """A lower (side -1) or upper (side 1) bound of the Prüfer angle θ at b, where tan θ = scale y/y'."""
    outward = arb.upper if side > 0 else arb.lower
    angle = outward(angle)
    for cell in cells:
        energy = level - cell.real_range
        stray = (cell.width * abs(energy - scale * scale) + cell.mass) / scale
        # Beside a singular point q is so large that rescaling the angle would lose it.
        if not cell.mass.is_zero() or stray < 2.0**-30:
            angle = outward(angle + cell.width * scale + stray * side)
            continue
        energy = outward(energy)
        if energy.is_zero():
            energy = (scale * scale * (side * 2.0**-60)).mid()
        rate = abs(energy).sqrt()
        own = _stretched(angle, rate / scale)
        if energy > 0:
            own += rate * cell.width
        else:
            own = _stretched(outward(own + arb.pi() / 4), (2 * rate * cell.width).exp()) - arb.pi() / 4
        angle = outward(_stretched(outward(own), scale / rate))
    return angle


def _stretched(angle: arb, factor: arb) -> arb:
    """The increasing map that multiplies tan by `factor`, and fixes the multiples of π/2."""
    sine, cosine = angle.sin_cos()
    turn = ((factor - 1) * sine * cosine / (cosine * cosine + factor * sine * sine)).atan()
    return angle + (turn if turn.is_finite() else arb(0, 1.571))
