import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from flint import acb

from sincmp import InputError, Problem, certify, invert
from sincmp.inverse.completion import complete
from sincmp.studies.noise import cells, noise, tasks
from sincmp.studies.noise.amplitude import paper_bound
from sincmp.studies.noise.figures import percentile
from sincmp.studies.noise.perturbation import Noise

EXP, FREE = Problem.named("exp"), Problem("0")


def study(problem=EXP, given=8, n=20, **options):
    return noise(problem, given, n, **{"series": "cardinal2", "trials": 5, "jobs": 1, **options})


def test_cells_come_in_the_order_given():
    found = study(given=[8, 6], series=["nsbf2", "cardinal1"], unknowns=[None, 4], levels=[1e-6, 0], trials=1)
    assert [(c["given"], c["series"], c["unknowns"], c["level"]) for c in found.cells] == [
        (given, series, unknowns, level)
        for given in (8, 6)
        for series in ("nsbf2", "cardinal1")
        for unknowns in (given, 4)
        for level in (1e-6, 0)
    ]
    for entry in found.recommendations:
        medians = [cell["median_error"] for cell in found.cells if cell["level"] == entry["level"]]
        assert found.cells[entry["cell"]]["median_error"] == min(medians)


def test_without_noise_omega_has_the_error_that_the_paper_prints():
    (cell,) = study(given=15, levels=0).cells
    assert cell["constants"]["omega"]["median_error"] == pytest.approx(1.50e-4, rel=5e-3)


def test_the_statistics_are_those_of_a_plain_loop():
    table = json.loads((Path(__file__).parents[3] / "reference/exp.json").read_text())["eigenvalues"]
    rho = np.sqrt([float(entry["re"]) for entry in table[:20]])
    noisy = [rho[:8] + 1e-3 * Noise().draw(7, trial, (1, 8), True)[0] for trial in range(30)]
    results = [complete(each, "pi", n=20, series="cardinal2", rho=True).numpy() for each in noisy]
    errors = np.abs(np.sqrt(results) - rho)[:, 8:]
    (cell,) = study(levels=1e-3, trials=30, seed=7).cells
    largest = np.sort(errors.max(axis=1))
    found = [cell[name] for name in ("median_error", "q90_error", "q95_error", "max_error")]
    assert found == pytest.approx([np.median(largest), *largest[[26, 28, 29]]], rel=1e-7)
    assert cell["by_index"]["at"] == list(range(8, 20))
    assert cell["by_index"]["median"] == pytest.approx(np.median(errors, axis=0), rel=1e-3)


def test_only_the_quantiles_by_index_use_fewer_trials_when_memory_is_short(monkeypatch):
    (whole,) = study(levels=1e-3, trials=30).cells
    monkeypatch.setattr(cells, "_KEPT_ERRORS", 12 * 10)
    (thrifty,) = study(levels=1e-3, trials=30).cells
    assert thrifty["by_index"]["trials"] == 10
    assert thrifty["by_index"]["max"] == whole["by_index"]["max"]
    assert thrifty | {"by_index": 0} == whole | {"by_index": 0}


@pytest.mark.parametrize(
    ("distribution", "real", "mean_square"),
    [("uniform", True, 1 / 3), ("uniform", False, 1 / 2), ("gaussian", True, 1), ("gaussian", False, 1)],
)
def test_distributions(distribution, real, mean_square):
    drawn = Noise(distribution=distribution).draw(1, 0, (2, 20000), real)
    assert np.mean(np.abs(drawn) ** 2) == pytest.approx(mean_square, rel=0.03)
    assert abs(drawn.mean()) < 0.02
    assert abs(np.mean(drawn[0] * drawn[1])) < 0.03
    assert (np.abs(drawn).max() <= 1) == (distribution == "uniform")
    assert drawn.imag.any() != real


@pytest.mark.parametrize(
    ("relative", "on", "lam", "expected"),
    [
        (False, "rho", 9, 3.5**2),
        (True, "rho", 9, 4.5**2),
        (False, "lambda", 9, 9.5),
        (True, "lambda", 9, 13.5),
        (False, "rho", -9, -(3.5**2)),
        (False, "rho", 0, 0.25),
        (False, "rho", 9j, 3.5**2 * 1j),
    ],
)
def test_kinds_of_noise(relative, on, lam, expected):
    assert complex(Noise(relative, on).moved(acb(lam), acb(0.5))) == pytest.approx(expected)


@pytest.mark.parametrize("arithmetic", ["mpmath", "arb"])
def test_noise_far_below_a_double_is_added_at_working_precision(arithmetic):
    tiny = study(FREE, 4, 8, series="cardinal1", levels="1e-30", trials=3, arithmetic=arithmetic)
    coarse = study(FREE, 4, 8, series="cardinal1", levels=1e-8, trials=3)
    assert tiny.cells[0]["median_error"] * 1e22 / coarse.cells[0]["median_error"] == pytest.approx(
        1, rel=1e-4
    )
    assert tiny.cells[0]["first_order"]["agrees"]
    assert not tiny.notes


def test_noise_that_floats_cannot_hold_is_pointed_out():
    assert "lost in the rounding" in study(levels=1e-30, trials=1).notes[0]


def test_failed_trials_are_counted_and_rank_above_every_error(monkeypatch):
    def flaky(data, *arguments, **options):
        if Noise().draw(0, 0, (1, 1), True)[0, 0].real * (data[0].real - 1) < 0:
            raise InputError("too wild")
        return complete(data, *arguments, **options)

    signs = np.sign([Noise().draw(0, trial, (1, 1), True)[0, 0].real for trial in range(20)])
    failed = int((signs != signs[0]).sum())
    monkeypatch.setattr(tasks, "complete", flaky)
    found = study(FREE, levels=1e-3, trials=20)
    (cell,) = found.cells
    assert 2 <= failed == cell["failed_trials"]
    assert cell["failures"] == [{"reason": "too wild", "trials": failed}]
    assert cell["q95_error"] is None
    assert (cell["median_error"] is None) == (failed >= 10)
    assert f"{failed} of 20 trials failed" in found.notes[0]
    assert percentile(np.array([1, np.inf, 2, 3]), 75) == 3


def test_a_cell_with_more_unknowns_than_values_stays_in_the_grid():
    found = study(given=[4, 8], unknowns=6, levels=0)
    assert [cell["failed_trials"] for cell in found.cells] == [5, 0]
    assert found.recommendations[0]["cell"] == 1


def test_conjugate_eigenvalues_that_change_places_are_no_error():
    truth = np.array([1, 4 - 2j, 4 + 2j, 9, 16])
    assert tasks.pairing(truth[[0, 2, 1, 3, 4]] + 1e-3, truth).tolist() == [0, 2, 1, 3, 4]
    assert tasks.pairing(truth + 1e-3, truth).tolist() == [0, 1, 2, 3, 4]
    (cell,) = study(Problem("8*I*(x-pi/2)"), 9, levels=1e-6, series="nsbf2").cells
    assert cell["complex_noise"]
    assert cell["max_error"] < 1e-4


def test_first_order_amplification_in_closed_form():
    # For q = 0, cardinal1 interpolates tan z / z by a rational function with poles at (m + ½)π.
    (cell,) = study(FREE, 5, 12, series="cardinal1", levels=1e-6, trials=20).cells
    data, poles = np.arange(1, 6), np.arange(5) + 0.5

    def gain(k, j):
        others = data[data != k]
        lagrange = np.prod((j**2 - others**2) / (k**2 - others**2))
        return abs(j / k * lagrange * np.prod((k**2 - poles**2) / (j**2 - poles**2)))

    gains, linear = np.array([[gain(k, j) for j in range(6, 13)] for k in data]), cell["first_order"]
    assert np.array(linear["matrix"]) == pytest.approx(gains, rel=2e-3)
    assert linear["worst_case"] == pytest.approx(1e-6 * gains.sum(axis=0).max(), rel=1e-3)
    assert linear["error_at_worst_noise"] == pytest.approx(linear["worst_case"], rel=1e-3)
    assert (linear["agrees"], linear["trials_above"]) == (True, 0)


def test_the_worst_case_of_a_complex_least_squares_fit_is_attained():
    (cell,) = study(Problem("I", left="neumann"), 8, unknowns=5, series="nsbf2", levels=1e-3).cells
    linear = cell["first_order"]
    assert linear["worst_case"] > 10 * linear["noiseless_error"]
    assert linear["error_at_worst_noise"] == pytest.approx(linear["worst_case"], rel=0.03)


def test_the_trials_contradict_the_first_order_where_it_breaks_down():
    small, large = study(given=15, series="nsbf2", levels=[1e-8, 1e-3]).cells
    assert (small["first_order"]["agrees"], large["first_order"]["agrees"]) == (True, False)


def test_a_singular_fit_has_no_first_order():
    # For q = 0, a column of cardinal2 vanishes at every eigenvalue.
    (cell,) = study(FREE, 4, 8, levels=1e-8).cells
    assert cell["median_error"] > 1e-9
    assert cell["first_order"]["worst_case"] is None


def test_the_amplitude_bound_is_the_papers_formula():
    assert paper_bound(0.01, 2, np.pi) == pytest.approx(4 * (4.70820 + 3.63177) * 0.0460517, rel=1e-5)
    assert paper_bound(0.4, 2, 1) is None


@pytest.mark.parametrize(
    ("left", "right", "decay"),
    [("dirichlet", "dirichlet", 0.0), ("robin:2", "dirichlet", 2.0), ("robin:2", "robin:3", 6.0)],
)
def test_the_amplitude_error_is_within_the_bound(left, right, decay):
    # For q = 0, ρf is 0, h sin ρL, and hH sin ρL.
    (cell,) = study(Problem("0", left=left, right=right), series="cardinal1", levels=1e-6).cells
    entry = cell["amplitude"]
    assert entry["M"] == pytest.approx(decay, abs=1e-6)
    assert 0.5e-6 < entry["measured"] < entry["bound"]
    assert (
        1e-7 < entry["induced"]["epsilon"] <= entry["induced"]["measured"] < entry["induced"]["bound"] < 0.1
    )


def test_the_weyl_function_of_the_free_problem_is_wrong_by_the_noise_alone():
    found = study(FREE, 6, 11, task="weyl", levels=[0, 1e-6])
    exact, noisy = found.cells
    assert found.problem == FREE.replace(left="neumann")
    assert exact["median_error"] < 1e-11
    assert 1e-7 < noisy["median_error"] < noisy["first_order"]["worst_case"] < 1e-3
    assert len(noisy["first_order"]["matrix"]) == 12


def test_recovery_is_measured_where_q_has_a_value():
    problem = Problem("sign(x - 3/2)/1000", (1, 2), "robin:1", "robin:2")
    found = study(problem, 4, 5, task="recovery", series="cardinal1", levels=1e-6, trials=2)
    (cell,) = found.cells
    assert cell["by_index"]["at"] == [1, 1.25, 1.75, 2]
    assert "1 of the 5 points" in found.notes[0]
    spectra = (certify(p, 4).numpy() for p in (problem, problem.replace(left="dirichlet")))
    noiseless = invert(*spectra, 1, method="cardinal1", check=False)
    assert cell["constants"]["h"]["median_error"] == pytest.approx(abs(noiseless.h - 1), rel=1e-2)
    assert cell["constants"]["H"]["median_error"] == pytest.approx(abs(noiseless.H - 2), rel=1e-2)
    assert cell["first_order"]["agrees"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"given": []}, "must not be empty"),
        ({"given": 2.5}, "whole number"),
        ({"given": 20}, "nothing to complete"),
        ({"series": "product"}, "unknown series"),
        ({"task": "invert"}, "unknown task"),
        ({"unknowns": 9}, "cannot exceed given"),
        ({"unknowns": 4, "series": "auto"}, "only for the series"),
        ({"levels": -1e-3}, "must be 0, or between"),
        ({"levels": float("nan")}, "finite"),
        ({"levels": [1j]}, "must be a number"),
        ({"levels": [Fraction(1, 10**k) for k in range(200)] * 11}, "number of cells"),
        ({"trials": 0}, "trials"),
        ({"seed": -1}, "seed"),
        ({"on": "mu"}, "unknown quantity"),
        ({"distribution": "cauchy"}, "unknown distribution"),
        ({"relative": "yes"}, "True or False"),
        ({"arithmetic": "arb", "digits": 1000}, "digits"),
        ({"jobs": 0}, "jobs"),
        ({"executor": object()}, "only one of"),
        ({"jobs": None, "executor": object()}, "Executor"),
        ({"checkpoint": 3}, "path of a file"),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        study(**options)
