"""Examples 1 and 2: real Dirichlet spectra, completed from exact and noisy data."""

from functools import cache, partial

import numpy as np

from sincmp.arithmetic import FLOAT, Array
from sincmp.errors import SincmpError
from sincmp.series.representation import SERIES, Representation
from sincmp.studies.paper.charts import DEFAULT, Chart, Curves
from sincmp.studies.paper.comparison import UNKNOWN, Example, Line, compare
from sincmp.studies.paper.completed import OMEGA, RELATIVE_OMEGA, Completed
from sincmp.studies.paper.truth import eigenvalues

COUNT, GIVEN = 300, 15
LEVELS = (0, 1e-8, 1e-4)
_SEED = 1
_METHOD = (
    "ω = ½∫q comes from 15 eigenvalues, by square systems solved at 30 digits. The ℓ² estimate is the mean"
    " over k = 7 to 15, though the paper's table says 1 to 15. The figures complete 300 eigenvalues. The"
    " paper's text does not give its noise levels: ours are one seeded uniform draw on ρ."
)

Printed = dict[str, tuple[str, str, str]]  # by method: absolute error, relative error, cause of a difference


def exponential() -> Example:
    rounding = "The system is ill-conditioned, so the printed number is probably rounding error."
    printed = {
        "ℓ² estimate": ("8.34e-2", "7.53e-3", UNKNOWN),
        "nsbf2": ("1.18e-8", "1.06e-9", rounding),
        "cardinal2": ("1.50e-4", "1.35e-5", UNKNOWN),
    }
    return Example("Completion for q = exp x", _METHOD, _omega_table("exp", printed), partial(_grids, "exp"))


def kink() -> Example:
    misprint = (
        "The printed number is that of the misprinted series with 5 unknowns, not 15: see the last lines."
    )
    printed = {
        "ℓ² estimate": ("1.36e-3", "9.27e-4", UNKNOWN),
        "nsbf2": ("2.67e-3", "1.82e-3", misprint),
        "cardinal2": ("9.19e-5", "6.25e-5", UNKNOWN),
    }
    errors = _default("kink", GIVEN, 0).omega_errors(_misprinted_omega(eigenvalues("kink", COUNT)[:GIVEN], 5))
    extra = compare("misprinted nsbf2, 5 unknowns", {OMEGA: None, RELATIVE_OMEGA: None}, errors, None)
    lines = _omega_table("kink", printed) + extra
    return Example("Completion for q = |x - 1|(x - 1)", _METHOD, lines, partial(_grids, "kink"))


def _misprinted_omega(lam: Array, unknowns: int) -> complex:
    fixed, basis = Representation("nsbf2", "S", unknowns).parts(FLOAT, lam, np.pi)
    basis[:, 0] = -np.cos(np.sqrt(lam) * np.pi) / lam
    return complex(FLOAT.lstsq(basis, -fixed)[0])


def _omega_table(name: str, printed: Printed) -> list[Line]:
    default, lines = _default(name, GIVEN, 0), []
    for method, (absolute, relative, cause) in printed.items():
        if method in SERIES:
            ours = Completed.of(name, GIVEN, GIVEN + 1, method, precise=True).errors
        else:
            ours = default.omega_errors(default.completion.omega_l2)
        numbers = {OMEGA: absolute, RELATIVE_OMEGA: relative}
        lines += compare(method, numbers, ours, default.errors, dict.fromkeys(numbers, cause))
    return lines


def _noise(given: int, level: float) -> Array:
    return level * np.random.default_rng(_SEED).uniform(-1, 1, GIVEN)[:given]


@cache
def _default(name: str, given: int, level: float) -> Completed:
    return Completed.of(name, given, COUNT, noise=_noise(given, level))


def _panel(name: str, given: int, unknowns: int, level: float) -> Curves:
    runs = {
        series: partial(
            Completed.of, name, given, COUNT, series, unknowns=unknowns, noise=_noise(given, level)
        )
        for series in SERIES
    }
    curves, failed = {}, []
    for label, compute in (runs | {DEFAULT: partial(_default, name, given, level)}).items():
        try:
            run = compute()
            curves[label] = run.indices, run.error
        except SincmpError:
            failed.append(label)
    title = f"{given} given, {unknowns} unknowns, " + (f"noise {level:.0e}" if level else "exact")
    return Curves(title, "index", curves, remark=f"failed: {', '.join(failed)}" if failed else "")


def _grids(name: str) -> list[Chart]:
    sizes = {"square": [(15, 15), (10, 10), (5, 5)], "overdetermined": [(15, 13), (15, 10), (15, 6)]}
    return [
        Chart(
            f"Absolute error in ρ, {kind} systems",
            [[_panel(name, given, unknowns, level) for given, unknowns in columns] for level in LEVELS],
        )
        for kind, columns in sizes.items()
    ]
