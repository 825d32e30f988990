"""Runs the benchmarks of scripts/benchmarks/, all or those named, and prints a Markdown table.

Each figure is a ratio to a baseline measured in the same run. Exits with 1 if one passes its limit.
"""

import importlib
import importlib.util
import os
import sys
import time
from pathlib import Path

from environment import call, prepare

AREAS = sorted(path.stem for path in (Path(__file__).parent / "benchmarks").glob("[!_]*.py"))


def baseline_seconds() -> float:
    """B: the lowest eigenvalue of exp(x) on [0, π] to 50 digits, by mpmath.odefun and findroot."""
    import mpmath

    def miss(value: mpmath.mpf) -> mpmath.mpf:
        return mpmath.odefun(lambda x, y: [y[1], (mpmath.exp(x) - value) * y[0]], 0, [0, 1])(mpmath.pi)[0]

    start = time.perf_counter()
    with mpmath.workdps(50):
        mpmath.findroot(miss, mpmath.mpf("4.9"))
    return time.perf_counter() - start


def main(areas: list[str]) -> int:
    baseline, missed = baseline_seconds(), 0
    print(f"B = {baseline:.1f} s\n\n| Work | Measured | Limit | |\n|---|---|---|---|", flush=True)
    for area in areas:
        for what, value, limit in importlib.import_module(f"benchmarks.{area}").measure(baseline):
            missed += not value <= limit
            print(
                f"| {what} | {value:.3g} | {limit:.3g} | {'' if value <= limit else 'missed'} |", flush=True
            )
    return 1 if missed else 0


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(AREAS):
        sys.exit(f"Unknown benchmark {unknown.pop()!r}; choose from {', '.join(AREAS)}")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if all(map(importlib.util.find_spec, ("sincmp", "gmpy2", "pyslise"))):
        sys.exit(main(sys.argv[1:] or AREAS))
    prepare("benchmark")
    sys.exit(call("python", __file__, *sys.argv[1:]))
