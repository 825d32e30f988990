"""Examples 4 and 5: completion with Neumann and Robin ends."""

from sincmp.studies.paper.charts import Chart, Curves, Field
from sincmp.studies.paper.comparison import Example, Line, compare
from sincmp.studies.paper.completed import ABSOLUTE, OMEGA, RELATIVE, Completed, error_curves
from sincmp.studies.paper.truth import constants

_ROTOR = {
    5: {
        "cardinal1": {ABSOLUTE: "4.5e-2", RELATIVE: "1.37e-2"},
        "cardinal2": {ABSOLUTE: "1.05e-1", RELATIVE: "3.56e-2"},
    },
    15: {
        "cardinal1": {ABSOLUTE: "2.76e-5", RELATIVE: "7.5e-6"},
        "cardinal2": {ABSOLUTE: "3.49e-5", RELATIVE: "5.64e-6", OMEGA: "4.05e-3"},
    },
}
_H = "abs. error in h"
_MATHIEU = {
    5: ({ABSOLUTE: "4.32e-4"}, {ABSOLUTE: "1.69e-3", _H: "5.6e-2"}),
    10: ({ABSOLUTE: "1.69e-5", OMEGA: "1.01e-3"}, {ABSOLUTE: "1.34e-4", _H: "1e-2"}),
}


def rotor() -> Example:
    lines: list[Line] = []
    panels: list[Curves | Field] = []
    for given, printed in _ROTOR.items():
        runs = {series: Completed.of("rotor", given, 300, series) for series in printed}
        default = Completed.of("rotor", given, 300)
        for series, run in runs.items():
            lines += compare(f"{series} from {given}", printed[series], run.errors, default.errors)
        panels.append(error_curves(f"from {given}", runs, default))
    method = "Square systems, up to 300 eigenvalues. The two lowest eigenvalues are negative."
    chart = Chart("Errors in ρ", [panels])
    return Example("Completion for the planar rotor, Neumann–Dirichlet", method, lines, lambda: [chart])


def mathieu() -> Example:
    lines: list[Line] = []
    rows: list[list[Curves | Field]] = []
    h = constants("mathieu")["h"]
    for given, (of_first, of_second) in _MATHIEU.items():
        first, first_default = (
            Completed.of("mathieu-dirichlet", given, 70, s) for s in ("cardinal2", "auto")
        )
        second = Completed.of("mathieu", given, 70, "cardinal2", helper=first.completion)
        second_default = Completed.of("mathieu", given, 70, helper=first_default.completion)
        ours, default = ({**run.errors, _H: abs(run.completion.h - h)} for run in (second, second_default))
        lines += compare(f"μ from {given}", of_first, first.errors, first_default.errors)
        lines += compare(f"ξ from {given}", of_second, ours, default)
        rows.append(
            [
                error_curves(f"μ from {given}", {"cardinal2": first}, first_default),
                error_curves(f"ξ from {given}", {"cardinal2": second}, second_default),
            ]
        )
    method = (
        "Square cardinal2 systems, up to 70 eigenvalues. μ is the Dirichlet–Robin spectrum, and its ω"
        " includes H. The Robin–Robin spectrum ξ is completed in a second stage, with the help of as many"
        " μ."
    )
    chart = Chart("Errors in ρ", rows)
    return Example("Completion for q = 2i cos 2x with Robin ends", method, lines, lambda: [chart])
