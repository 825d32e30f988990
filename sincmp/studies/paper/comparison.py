"""A printed number beside ours, and the verdict."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from sincmp.studies.paper.charts import Chart

REPRODUCED, BETTER, NOT_REPRODUCED = VERDICTS = ("reproduced", "better", "not reproduced")
UNKNOWN = "The cause is not known."
ERROR_TOLERANCE = 0.05
VALUE_TOLERANCE = 1e-12
RULE = (
    "The verdict is on the paper's method. An error is reproduced if ours is within 5% of it, or rounds"
    " to it; otherwise it is better if ours is smaller, and not reproduced if not. An eigenvalue is"
    " reproduced if ours is within 1e-12 of it, relatively. Lines with no printed number are for"
    " comparison. Work is in double precision unless stated."
)

Errors = Mapping[str, float]  # by the name of the quantity


@dataclass(frozen=True)
class Line:
    """Errors are floats; eigenvalues are complex. `cause` is shown unless the number reproduces."""

    quantity: str
    printed: str | None
    ours: float | complex
    default: float | complex | None
    cause: str = UNKNOWN

    @property
    def verdict(self) -> str | None:
        if self.printed is None:
            return None
        if isinstance(self.ours, complex):
            value = complex(self.printed.replace("i", "j"))
            return REPRODUCED if abs(self.ours - value) <= VALUE_TOLERANCE * abs(value) else NOT_REPRODUCED
        error, rounding = float(self.printed), 10.0 ** int(Decimal(self.printed).as_tuple().exponent) / 2
        if abs(self.ours - error) <= max(ERROR_TOLERANCE * error, rounding):
            return REPRODUCED
        return BETTER if self.ours < error else NOT_REPRODUCED

    @property
    def reason(self) -> str | None:
        return None if self.verdict in (None, REPRODUCED) else self.cause

    def to_json(self) -> dict[str, Any]:
        def number(value: float | complex | None) -> Any:
            return {"re": value.real, "im": value.imag} if isinstance(value, complex) else value

        numbers = {
            "printed": self.printed,
            "paper_method": number(self.ours),
            "default": number(self.default),
        }
        return {"quantity": self.quantity, **numbers, "verdict": self.verdict, "reason": self.reason}


@dataclass(frozen=True)
class Example:
    title: str
    method: str  # how the numbers are computed, and every choice that the paper leaves open
    lines: list[Line]
    charts: Callable[[], list[Chart]]


def compare(
    case: str,
    printed: Mapping[str, str | None],
    ours: Errors,
    default: Errors | None,
    causes: Mapping[str, str] | None = None,
) -> list[Line]:
    """One line for each quantity in `printed`."""
    return [
        Line(
            f"{name}, {case}",
            text,
            float(ours[name]),
            None if default is None else float(default[name]),
            (causes or {}).get(name, UNKNOWN),
        )
        for name, text in printed.items()
    ]
