"""The partial sums against the paper's formulas, written out naively at 200 digits."""

import mpmath
import numpy as np
import pytest

from sincmp.arithmetic import FLOAT
from sincmp.errors import InputError
from sincmp.series.representation import Representation, characteristic

MP = mpmath.MPContext()
MP.dps = 200
LENGTH = MP.mpf(7) / 4
COEFFICIENTS = [0.75 - 0.5j, -1.25 + 1j, 0.5j, 2, -0.375 + 0.125j]
NODES = [k * np.pi / 2 / float(LENGTH) for k in (1, 2, 3, 4, 7)]
RHO = [0, 1e-20, 1e-8j, 1e-4 + 1e-4j, 0.03, 2j, 11.3 - 1j, *NODES, *(node + 1e-9j for node in NODES)]


def j(n, z):
    return MP.sqrt(MP.pi / 2) * MP.besselj(n + 0.5, z) / MP.sqrt(z)


def whole(c, z, first=0):
    return sum(a * (MP.sinc(z - n * MP.pi) + MP.sinc(z + n * MP.pi)) for n, a in enumerate(c, first))


def half(c, z):
    pairs = [MP.sinc(2 * z - k * MP.pi) + MP.sinc(2 * z + k * MP.pi) for k in range(1, 2 * len(c), 2)]
    return MP.fdot(c, pairs) / (2 * MP.sin(z))


def bessel(c, z, parity, first=0):
    return sum((-1) ** n * a * j(2 * n + parity, z) for n, a in enumerate(c, first))


def sine2(r, z, c):
    return MP.sin(z) / r - c[0] * MP.cos(z) / r**2 + (c[1] * MP.sin(z) - half(c[2:], z)) / r**3


def sine_nsbf2(r, z, c):
    first = MP.sin(z) / r + c[0] * (3 * j(1, z) / z - MP.cos(z)) / r**2
    return first + (c[1] * (MP.sin(z) - 3 * j(1, z)) - bessel(c[2:], z, 1, 1)) / r**3


def smooth(r, z, c):
    return MP.cos(z) + (c[0] * MP.sin(z) - c[1] * LENGTH * j(1, z)) / r


PAPER = {
    ("cardinal1", "S"): lambda r, z, c: (MP.sin(z) + half(c, z)) / r,
    ("cardinal1", "T"): lambda r, z, c: (MP.sin(-z) + half(c, -z)) / r,
    ("cardinal1", "phi"): lambda r, z, c: -z * j(1, z) + whole(c, z),
    ("cardinal1", "dS"): lambda r, z, c: MP.cos(z) + (c[0] * MP.sin(z) + half(c[1:], z)) / r,
    ("cardinal1", "dphi"): lambda r, z, c: -r * MP.sin(z) - c[0] * z * j(1, z) + whole(c[1:], z),
    ("cardinal1", "dpsi"): lambda r, z, c: r * MP.sin(z) + c[0] * z * j(1, z) + whole(c[1:], z),
    ("cardinal2", "phi"): lambda r, z, c: smooth(r, z, c) - whole(c[2:], z, 1) / r**2,
    ("nsbf1", "S"): lambda r, z, c: (MP.sin(z) + bessel(c, z, 1)) / r,
    ("nsbf1", "phi"): lambda r, z, c: MP.cos(z) + bessel(c, z, 0),
    ("nsbf2", "S"): sine_nsbf2,
    ("nsbf2", "phi"): lambda r, z, c: smooth(r, z, c) - bessel(c[2:], z, 0, 1) / r**2,
}


def regular_sine2(r, z, c):
    """One more term, whose coefficient is found from the residue at λ = 0."""
    tiny = MP.mpf(10) ** -60
    without, unit = (sine2(tiny, tiny * LENGTH, [*c, extra]) for extra in (0, 1))
    return sine2(r, z, [*c, without / (without - unit)])


def assert_agrees(arithmetic, form, formula, points):
    lam = arithmetic.array([complex(rho) ** 2 for rho in points])
    values = form.evaluate(arithmetic, lam, arithmetic.number(1.75), arithmetic.array(COEFFICIENTS))
    for rho, value in zip(points, values, strict=True):
        r = MP.sqrt(complex(rho) ** 2) or MP.mpf(10) ** -25
        exact = formula(r, r * LENGTH, [MP.mpc(c) for c in COEFFICIENTS])
        error = abs(complex(value - arithmetic.number(exact))) + arithmetic.radius(value)
        assert error < 500 * 2.0**-arithmetic.bits * max(1, abs(complex(exact)), abs(rho) ** 2), rho


@pytest.mark.parametrize(("series", "solution"), PAPER)
def test_accurate_at_and_near_zero_and_the_sample_points(arithmetic, series, solution):
    assert_agrees(arithmetic, Representation(series, solution, 5), PAPER[series, solution], RHO)


def test_the_three_ways_with_the_pole_of_cardinal2(arithmetic):
    def form(origin):
        return Representation("cardinal2", "S", 5, origin)

    assert_agrees(arithmetic, form("regular"), regular_sine2, RHO)
    assert_agrees(arithmetic, form("pole"), sine2, RHO[1:])
    assert_agrees(arithmetic, form("cleared"), lambda r, z, c: r * r * sine2(r, z, c), RHO)
    with pytest.raises(InputError, match="pole at 0"):
        form("pole").parts(arithmetic, arithmetic.zeros(1), arithmetic.number(1))


@pytest.mark.parametrize("solution", ["S", "phi"])
def test_both_bessel_families_span_one_space(solution):
    lam = np.linspace(-3, 200, 40) + 0.5j
    (fixed1, first), (fixed2, second) = (
        Representation(series, solution, 6).parts(FLOAT, lam, 1.75) for series in ("nsbf1", "nsbf2")
    )
    assert np.allclose(fixed1, fixed2)
    assert np.abs(first @ np.linalg.lstsq(first, second)[0] - second).max() < 1e-12


def test_lengths_broadcast_against_lambda():
    form, lam, lengths = Representation("nsbf2", "psi", 4), np.array([0, 3 + 1j, 80]), np.array([[0.5], [2]])
    fixed, basis = form.parts(FLOAT, lam, lengths)
    assert (fixed.shape, basis.shape) == ((2, 3), (2, 3, 4))
    assert np.allclose(basis[1], form.parts(FLOAT, lam, 2)[1], 1e-13, 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("sinc", "S", 5), "unknown series"),
        (("nsbf1", "y", 5), "unknown solution"),
        (("nsbf1", "dS", 5), "cardinal1 series only"),
        (("cardinal2", "S", 1), "between 2 and"),
        (("cardinal1", "S", 2.5), "whole number"),
    ],
)
def test_bad_forms(arguments, message):
    with pytest.raises(InputError, match=message):
        Representation(*arguments)


def test_characteristic_function_by_the_ends():
    kinds = ("dirichlet", "robin")
    chosen = [characteristic("nsbf1", left, right, 3).solution for left in kinds for right in kinds]
    assert chosen == ["S", "psi", "phi", "delta"]
