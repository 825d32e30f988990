"""One result's error, split into its three sources, and what would reduce it."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from sincmp.arithmetic import Arithmetic, Array

# A source counts if it is within this factor of the largest.
_COMPARABLE = 10


@dataclass(frozen=True)
class Budget:
    """Largest differences along the chain: truth, exact run on true data, exact run on rounded data, run.

    So `total`, from end to end, is at most the sum of the three sources.
    """

    total: float
    truncation: float
    data: float
    rounding: float
    unit: float  # one rounding of the result itself
    radius: float | None = None  # of the run's balls
    enclosed: bool | None = None  # whether they hold the exact run on rounded data

    @property
    def remedy(self) -> str:
        largest = max(self.truncation, self.data, self.rounding)
        truncation, data, rounding = (
            source * _COMPARABLE >= largest for source in (self.truncation, self.data, self.rounding)
        )
        # Data cannot have more digits than the arithmetic carries, nor can precision make up for them.
        digits = "more digits of data" + ", and precision" * rounding if data else "more precision" * rounding
        return "; ".join(filter(None, ["more eigenvalues" * truncation, digits]))


@dataclass(frozen=True)
class Row:
    problem: str
    task: str  # "direct", "completion" or "weyl"
    series: str | None
    given: int | None
    arithmetic: str
    data_digits: int | None  # None for doubles, and for the exact input of the direct solver
    budget: Budget | None = None
    failure: str | None = None

    def to_json(self) -> dict[str, Any]:
        document = {name: value for name, value in asdict(self).items() if name != "budget"}
        if self.budget is None:
            return document
        sizes = {
            name: float(f"{value:.2g}") if isinstance(value, float) else value
            for name, value in asdict(self.budget).items()
            if value is not None
        }
        remedy = self.budget.remedy if self.task != "direct" else "more precision"
        return document | sizes | {"remedy": remedy}


def split(fine: Arithmetic, chain: list[Array], scales: Array, run: Arithmetic) -> Budget:
    """`chain` is truth, exact run on true data, exact run on rounded data, run. Errors are over `scales`."""
    with fine.working():
        truth, ideal, rounded, result = (fine.array(values) for values in chain)

        def largest(sizes: Array) -> float:
            return float(np.nan_to_num(sizes / scales, nan=1e300, posinf=1e300).max())

        def gap(one: Array, other: Array) -> float:
            return largest(np.abs(fine.approx(one - other)))

        sources = gap(ideal, truth), gap(rounded, ideal), gap(result, rounded)
        unit = largest(np.abs(fine.approx(truth))) * 2.0**-run.bits
        if all(ball.is_exact() for ball in result):
            return Budget(gap(result, truth), *sources, unit)
        enclosed = all(ball.overlaps(exact) for ball, exact in zip(result, rounded, strict=True))
        return Budget(gap(result, truth), *sources, unit, largest(fine.radius(result)), enclosed)
