"""The Weyl function against certified values and closed forms."""

import numpy as np
import pytest

from scripts.completion_figures import reference
from sincmp import InputError, Problem, solutions, solve, weyl

XI, MU = (reference(name)[0][:15] for name in ("mathieu-weyl", "mathieu-weyl-dirichlet"))
RHO = np.add.outer([-25.5, -4.5, 0, 0.5, 2.5, 7.5, 14.5, 16.5, 29.5], [0, 0.875j, 1.75j]).ravel()
TRUE = solutions(Problem.named("mathieu-weyl"), RHO.tolist(), x=[0])


def miss(found, true):
    return np.abs(np.asarray(found).astype(complex) - true.astype(complex)).max()


def test_example_6(arithmetic):
    function = weyl(XI, MU, "pi", arithmetic=arithmetic)
    assert miss(function(RHO**2), TRUE.weyl) < 1e-8
    assert miss(function.m(RHO**2), (TRUE.dpsi / TRUE.psi)[0]) < 1e-7
    assert miss(function.delta(RHO**2), TRUE.delta) < 1e-6
    assert miss(function.delta0(RHO**2), TRUE.delta0) < 1e-7
    assert abs(complex(function.h) - 1j) < 1e-8 and abs(complex(function.omega) - 2) < 1e-8
    assert not function.warnings


def test_the_series_beat_the_products():
    def error(series, **options):
        return miss(weyl(XI, MU, "pi", series=series, **options)(RHO**2), TRUE.weyl)

    assert error("nsbf2") < 1e-8 < error("cardinal2", two_stage=True) < error("product-tail") < 1e-2
    assert error("product") > 1e-2


@pytest.mark.parametrize("right", ["robin", "dirichlet"])
def test_products_for_a_constant_potential_at_a_length_other_than_pi(arithmetic, right):
    length, q, k = 1.75, 2 + 1j, np.arange(300) + (right == "dirichlet") / 2
    xi, mu = ((k + half) ** 2 * (np.pi / length) ** 2 + q for half in (0, 0.5))
    lam = np.array([-3, 0, 1 + 2j, xi[1], mu[2], mu[9]])
    root = np.sqrt(lam - q)
    sine, cosine = np.sin(root * length), np.cos(root * length)
    delta, delta0 = (-root * sine, cosine) if right == "robin" else (cosine, sine / root)
    tailed = weyl(xi[:5], mu[:5], length, right, series="product-tail", arithmetic=arithmetic)
    assert miss(tailed.delta(lam), delta) < 1e-12 and miss(tailed.delta0(lam), delta0) < 1e-12
    bare = weyl(xi, mu, length, right, series="product", arithmetic=arithmetic)
    assert np.abs(bare.delta(lam[:3]).astype(complex) / delta[:3] - 1).max() < 1e-2
    assert np.abs(bare.delta0(lam[:3]).astype(complex) / delta0[:3] - 1).max() < 1e-2


@pytest.mark.parametrize(("series", "tolerance"), [("auto", 1e-8), ("cardinal2", 1e-3)])
def test_a_dirichlet_right_end_and_a_stated_h(series, tolerance):
    problem = Problem("exp(x) + I", (0, "1.3"), "robin:0.5")
    pair = solve(problem, 14), solve(problem.replace(left="dirichlet"), 12)
    function = weyl(*pair, "1.3", "dirichlet", series=series, h="0.5")
    true = solutions(problem, [0, 3 + 1j], x=[0])
    assert miss(function([0, "8+6*I"]), true.weyl) < tolerance
    assert miss(function.m([0, 8 + 6j]), (true.dT / true.T)[0]) < 10 * tolerance


def test_the_given_values_are_poles_and_zeros_for_a_rough_potential_too():
    xi, mu = (reference(name)[0][:15] for name in ("cube-root", "cube-root-dirichlet"))
    function = weyl(xi, mu, 1)
    assert np.abs(function.delta(xi)).max() < 1e-10 and np.abs(function.delta0(mu)).max() < 1e-10


def test_shapes_and_a_pole(arithmetic):
    function = weyl([0, 1, 4], ["0.25", "2.25", "6.25"], "pi", series="product", arithmetic=arithmetic)
    assert function(np.full((2, 3), 0.5)).shape == (2, 3) and np.ndim(function(0.5)) == 0
    assert not np.isfinite(complex(function(0)))


def test_a_missing_value_is_warned_of():
    assert weyl(XI, MU[1:], "pi").warnings == (
        "the Dirichlet spectrum: the values seem to lack their lowest eigenvalue",
    )


@pytest.mark.parametrize(
    ("pair", "options", "cause"),
    [
        ((MU, XI), {}, "swapped"),
        ((XI, XI), {}, "the same"),
        ((XI, [1, 1, 2]), {}, "the Dirichlet spectrum: duplicate"),
        ((XI, MU), {"two_stage": True}, "needs one of the series"),
        ((XI, MU), {"series": "product", "unknowns": 3}, "only with one of the series"),
    ],
)
def test_bad_data(pair, options, cause):
    with pytest.raises(InputError, match=cause):
        weyl(*pair, "pi", **options)


@pytest.mark.parametrize("point", [float("nan"), 1e200, "x", None])
def test_bad_points(point):
    with pytest.raises(InputError):
        weyl(XI, MU, "pi", series="cardinal2")(point)
