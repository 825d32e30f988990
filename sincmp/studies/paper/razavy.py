"""Example 3: the Razavy-Coffey-Evans potential, whose printed table is another spectrum."""

from functools import partial

import numpy as np
from scipy.optimize import newton

from sincmp.arithmetic import Array
from sincmp.problem import Problem
from sincmp.series.expansion import expand
from sincmp.studies.paper.charts import Chart, Curves, Field
from sincmp.studies.paper.comparison import Example, Line, compare
from sincmp.studies.paper.completed import ABSOLUTE, OMEGA, RELATIVE, RELATIVE_OMEGA, Completed, error_curves
from sincmp.studies.paper.truth import eigenvalues

NAME, SKIPPED, COUNT = "razavy-tabulated", 2, 95
_BESSEL_TERMS = 70
_MISMATCH = (
    "The table belongs to the potential with +2β cos in its imaginary part, not -2β cos, and lacks that"
    " potential's two lowest eigenvalues."
)
_METHOD = (
    f"{_MISMATCH} The first line takes the paper at its word; the others use the table's own potential,"
    " and its row k is index k + 1. The paper's method for the table is the zeros of nsbf1 with 70 terms,"
    " and the default is the certified value. Completion is by square systems, up to row 95: from the"
    " first rows, at 30 digits, and then from the true lowest eigenvalues."
)

# The paper's table of ρ_k, k = 1 to 30.
TABLE = """
3.12617926311455+0.572266443980943i 4.088547511197311+0.389615377318618i
5.084080945656062+0.302775401034403i 6.085195457473403+0.250574546648726i
7.082466993436702+0.214529415008048i 8.077896364511830+0.188191144658540i
9.072794574641620+0.167946782507620i 10.067783652205982+0.151772831343148i
11.063116297188756+0.138491798721120i 12.058872589066544+0.127363162077596i
13.055054839227326+0.117890683181366i 14.051633124058206+0.109725199358610i
15.048566694201764+0.102611765605969i 16.045813628934138+0.096358838899685i
17.043334874534832+0.090819220540106i 18.041095650974853+0.085877686528993i
19.039065664759466+0.081442639937180i 20.037218815706300+0.077440297693835i
21.035532722327530+0.073810537153015i 22.033988214663513+0.070503864631646i
23.032568858538518+0.067479162553785i 24.031260534710880+0.064701988966698i
25.030051077609170+0.062143276372243i 26.028929970169504+0.059778323971854i
27.027888088230295+0.057586008621454i 28.026917487279782+0.055548160905673i
29.026011224748824+0.053649067311458i 30.025163211839477+0.051875069711426i
31.024368089770650+0.050214240659765i 32.023621126166745+0.048656118273636i
""".split()  # noqa: SIM905

# By the number of given values and the series: the absolute and the relative error.
PRINTED = {
    5: {"cardinal1": ("5.57e-3", "4.37e-4"), "cardinal2": ("2.12e-3", "1.56e-4")},
    15: {"cardinal1": ("2.58e-5", "7.5e-7"), "cardinal2": ("3.72e-7", "8.95e-9")},
    25: {"cardinal1": ("1.49e-6", "2.68e-8"), "cardinal2": ("2.8e-9", "4.12e-11")},
    35: {"cardinal1": ("2.14e-7", "2.8e-9"), "cardinal2": ("9.04e-11", "9.87e-13")},
}


def razavy() -> Example:
    lines = _table()
    rows: list[list[Curves | Field]] = []
    for skipped, source in ((SKIPPED, "rows"), (0, "true lowest")):
        rows.append([])
        for given, printed in PRINTED.items():
            completed = partial(Completed.of, NAME, given, COUNT + SKIPPED, skipped=skipped)
            runs = {series: completed(series, precise=bool(skipped)) for series in printed}
            default = completed()
            for series, (absolute, relative) in printed.items():
                numbers: dict[str, str | None] = {ABSOLUTE: None}
                if skipped:
                    numbers = {ABSOLUTE: absolute, RELATIVE: relative}
                if (skipped, given, series) == (SKIPPED, 5, "cardinal2"):
                    numbers |= {OMEGA: "1.63e-1", RELATIVE_OMEGA: "2.99e-2"}
                lines += compare(
                    f"{series} from {given} {source}", numbers, runs[series].errors, default.errors
                )
            rows[-1].append(error_curves(f"from {given} {source}", runs, default))
    chart = Chart("Errors in ρ", rows)
    return Example("Completion for the Razavy–Coffey–Evans potential", _METHOD, lines, lambda: [chart])


def _bessel_zeros(name: str, certified: Array) -> Array:
    """The zeros of the paper's partial sum that are next to the certified ones."""
    partial_sum = expand(Problem.named(name), "S", series="nsbf1", unknowns=_BESSEL_TERMS)
    return np.array([newton(partial_sum, rho + 1e-3, x1=rho - 1e-3, tol=1e-13) for rho in certified])


def _table() -> list[Line]:
    lowest = np.sqrt(eigenvalues("razavy", 1))
    first = complex(_bessel_zeros("razavy", lowest)[0])
    lines = [Line("ρ_1, for the potential as printed", TABLE[0], first, complex(lowest[0]), _MISMATCH)]
    certified = np.sqrt(eigenvalues(NAME, COUNT + SKIPPED)[: SKIPPED + len(TABLE)])
    names = [f"ρ of index {k}, not in the table" for k in range(SKIPPED)]
    names += [f"row {k + 1}, as ρ of index {k + SKIPPED}" for k in range(len(TABLE))]
    columns = zip(names, [None] * SKIPPED + TABLE, _bessel_zeros(NAME, certified), certified, strict=True)
    return lines + [Line(name, text, complex(ours), complex(true)) for name, text, ours, true in columns]
