import pytest

from sincmp import InputError, Problem
from sincmp.testing import assert_spectrum


def test_it_passes_the_true_spectrum_of_a_problem_a_name_or_a_file(tmp_path):
    (tmp_path / "p.toml").write_text('q = "3"')
    assert_spectrum([9.0, 1.0, 4.0], Problem("0"))
    assert_spectrum([4, 7], tmp_path / "p.toml")
    assert_spectrum([1.5198658211, 4.9433098221], Problem("1/(x+0.1)^2"), rtol=1e-10)  # Pryce's SLTSTPAK
    assert_spectrum([10.0451898932525], "exp", 1e-12, first=1)  # Matslise


def test_the_message_diagnoses_in_pythons_terms():
    with pytest.raises(AssertionError) as failure:
        assert_spectrum([4.0, 9.001, 25.0], Problem("0"))
    for part in ("pass first=1", "no value stands for index 3", "values[1]", "9.99e-4", "q = 0 on [0, pi]"):
        assert part in str(failure.value)
    with pytest.raises(AssertionError, match="pass rho=True"):
        assert_spectrum([1, 2, 3, 4, 5], Problem("0"))


def test_bad_input_is_not_a_failed_assertion():
    with pytest.raises(InputError, match="unknown problem"):
        assert_spectrum([1.0], "no-such-problem")
