"""The speed of certify and solve."""

import math
import os
import subprocess
import sys
import time
import timeit
from collections.abc import Callable

import pyslise

from sincmp import Problem, certify, solve

Rows = list[tuple[str, float, float]]
HARD = {
    "Coffey-Evans, β = 50": Problem.named("coffey-evans", {"beta": 50}),
    "double well `10000*(x^2-1)^2` on [-2, 2]": Problem("10000*(x^2-1)^2", (-2, 2)),
    "`10000*cos(2*x)`": Problem("10000*cos(2*x)"),
    "`10000*I*cos(2*x)`": Problem("10000*I*cos(2*x)"),
    "spike `10000*I*exp(-((x-1)/0.01)^2)`": Problem("10000*I*exp(-((x-1)/0.01)^2)"),
    "near pole `1/(x-1-0.01*I)^2`": Problem("1/(x-1-0.01*I)^2"),
    "`x^2` on [-100, 100]": Problem("x^2", (-100, 100)),
    "`I*x^2` on [-8, 8]": Problem("I*x^2", (-8, 8)),
}


def command(*arguments: object) -> tuple[float, float]:
    """Seconds and peak megabytes of the whole command."""
    start = time.perf_counter()
    line = [sys.executable, "-m", "sincmp", *map(str, arguments)]
    process = subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    if status:
        raise RuntimeError(f"{' '.join(line)} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def best(work: Callable[[], object], repeat: int = 1) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeat))


def whole_commands(baseline: float) -> Rows:
    def table(name: str, n: int) -> tuple[float, float]:
        return command("certify", name, "-n", n, "--digits", 50)

    exp, razavy, kink = (min(table(name, 300) for _ in range(2))[0] for name in ("exp", "razavy", "kink"))
    rows = [
        ("`exp`, 300 at 50 digits, whole command / B", exp / baseline, 0.1),
        ("`razavy`, the same / B", razavy / baseline, 0.25),
        ("`kink`, the same / `razavy`", kink / razavy, 3),
    ]
    for name, few in (("exp", exp), ("razavy", razavy)):
        seconds, megabytes = table(name, 3000)
        rows += [(f"`{name}`, 3000 / 300", seconds / few, 12), (f"`{name}`, 3000: MB", megabytes, 500)]
    return [*rows, ("`sincmp --help`, seconds", min(command("--help")[0] for _ in range(5)), 0.3)]


def against_pyslise() -> Rows:
    def theirs() -> object:
        return pyslise.Pyslise(math.exp, 0, math.pi, tolerance=1e-12).eigenvaluesByIndex(
            0, 300, (0, 1), (0, 1)
        )

    exp, unit = Problem.named("exp"), best(theirs, 20)
    return [
        ("`exp`, 300 certified to 15 digits / pyslise", best(lambda: certify(exp, 300, 15), 5) / unit, 30),
        ("`exp`, 300 in floats / pyslise", best(lambda: solve(exp, 300), 20) / unit, 3),
    ]


def hard_problems(baseline: float) -> Rows:
    def seconds(problem: Problem, n: int, digits: int, first: int = 0, repeat: int = 1) -> float:
        return best(lambda: certify(problem, n, digits, first=first), repeat)

    exp = Problem.named("exp")
    rows: Rows = [
        (f"`{name}`, 30 at 20 digits / B", seconds(Problem.named(name), 30, 20) / baseline, 3)
        for name in ("kink-fractional", "cube-root")
    ]
    rows += [(f"{name}, 10 at 30 digits / B", seconds(p, 10, 30) / baseline, 3) for name, p in HARD.items()]
    high, low = (seconds(exp, 10, 50, first, 3) for first in (10**6, 300))
    rows.append(("`exp`, index 10⁶ / index 300", high / low, 2))
    return [*rows, ("`exp`, lowest at 1000 digits / B", seconds(exp, 1, 1000) / baseline, 3)]


def measure(baseline: float) -> Rows:
    return [*whole_commands(baseline), *against_pyslise(), *hard_problems(baseline)]
