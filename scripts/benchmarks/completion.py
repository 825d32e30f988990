"""The speed of completion."""

import timeit
from typing import Any

from sincmp import Problem, certify, complete

SERIES = ("cardinal1", "cardinal2", "nsbf1", "nsbf2")


def measure(baseline: float) -> list[tuple[str, float, float]]:
    exp, mathieu = (certify(Problem.named(name), 15, 50) for name in ("exp", "mathieu"))

    def seconds(values: Any, repeat: int, end: str = "dirichlet", n: int = 300, **options: Any) -> float:
        runs = timeit.repeat(lambda: complete(values, "pi", end, end, n, **options), number=1, repeat=repeat)
        return min(runs)

    cases = (exp.numpy(), "dirichlet"), (mathieu.numpy(), "robin")
    floats = max(seconds(values, 20, end, series=series) for series in SERIES for values, end in cases)
    balls = max(seconds(exp, 2, series=series, arithmetic="arb", digits=50) for series in SERIES)
    few, many = (seconds(exp.numpy(), 5, n=n, series="cardinal2") for n in (3000, 30_000))
    return [
        ("Completion, 15 → 300 in float, the slowest named series: ms", floats * 1e3, 10),
        ("the same in arb at 50 digits / B", balls / baseline, 0.1),
        ("the same in float by `auto`: ms", seconds(exp.numpy(), 5) * 1e3, 100),
        ("Completion to 30000 / to 3000", many / few, 15),
    ]
