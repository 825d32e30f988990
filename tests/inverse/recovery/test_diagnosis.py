import numpy as np
import pytest

from scripts.recovery_figures import stored_spectra
from sincmp import InputError, invert

ROBIN, DIRICHLET = stored_spectra("mathieu", 7)
MISTAKES = {
    "swapped": (DIRICHLET, ROBIN, "pi"),
    "length 2 seems wrong: the spectra suggest about 3.14": (ROBIN, DIRICHLET, 2),
    "length 3.14 seems wrong: the spectra suggest about 3.1415": (ROBIN, DIRICHLET, "3.14"),
    "missing from the Robin-Robin spectrum, near index 0": (ROBIN[1:], DIRICHLET, "pi"),
    "missing from the Dirichlet-Robin spectrum, near index 4": (ROBIN, np.delete(DIRICHLET, 4), "pi"),
    "a value too many, such as 13": (np.append(ROBIN, 13), DIRICHLET, "pi"),
    "seem to be ρ": (np.sqrt(ROBIN), np.sqrt(DIRICHLET), "pi"),
    "the same": (ROBIN, ROBIN, "pi"),
    "at least 3": (ROBIN[:2], DIRICHLET, "pi"),
    "no problem was found.*must interlace": ([-50, -49, -48.5, 70], [1, 2, 3, 3.5], "pi"),
}


@pytest.mark.parametrize("cause", MISTAKES)
def test_the_cause_is_named(cause):
    with pytest.raises(InputError, match=cause):
        invert(*MISTAKES[cause])


def test_a_gap_high_in_long_spectra():
    robin, dirichlet = stored_spectra("kink-fractional", 40)
    with pytest.raises(InputError, match="missing from the Robin-Robin spectrum, near index 30"):
        invert(np.delete(robin, 30), dirichlet, "pi")


def test_the_papers_methods_are_checked_too():
    with pytest.raises(InputError, match="swapped"):
        invert(DIRICHLET, ROBIN, "pi", method="cardinal2")


def test_unchecked_nonsense_is_not_confident():
    assert "do not trust" in invert(DIRICHLET, ROBIN, "pi", check=False).notes[0]
