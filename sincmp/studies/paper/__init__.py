"""Examples 1 to 9 of Kravchenko and Murcia-Lozano's paper, recomputed from certified spectra."""

from collections.abc import Callable

from sincmp.arithmetic import whole_number
from sincmp.studies.paper import dirichlet, razavy, recoveries, robin, weyl_function
from sincmp.studies.paper.comparison import Example

EXAMPLES: dict[int, Callable[[], Example]] = {
    1: dirichlet.exponential,
    2: dirichlet.kink,
    3: razavy.razavy,
    4: robin.rotor,
    5: robin.mathieu,
    6: weyl_function.mathieu,
    7: recoveries.mathieu,
    8: recoveries.kink,
    9: recoveries.cube_root,
}


def reproduce(number: int) -> Example:
    return EXAMPLES[whole_number("the example", number, 1, len(EXAMPLES))]()
