"""The fixed part and the basis of each series, for the solutions that start at the left end.

Each function takes the basis functions at u = λl², the lengths l as a column and the number of
columns, and returns blocks of columns, of which the very first column is the fixed part.
"""

from collections.abc import Callable

import numpy as np

from sincmp.arithmetic import Arithmetic, Array
from sincmp.series.basis import Basis

Form = Callable[[Basis, Array, int], list[Array]]


def squared_nodes(arithmetic: Arithmetic, multiples: Array) -> Array:
    nodes = arithmetic.array(multiples) * arithmetic.pi
    return nodes * nodes


def _alternating(columns: Array) -> Array:
    """Column n times (-1)^n."""
    signed = columns.copy()
    signed[:, 1::2] = -signed[:, 1::2]
    return signed


def _every_other_bessel(at: Basis, parity: int, count: int) -> Array:
    """(-1)^n j_2n(z), or (-1)^n j_(2n+1)(z)/z, for n below count."""
    columns = at.bessel(2 * count - 1 + parity if count else 0)[:, parity::2]
    columns[:, 1:] = columns[:, 1:] * at.u[:, None]
    return _alternating(columns)


def sine_cardinal1(at: Basis, length: Array, count: int) -> list[Array]:
    return [at.sinc[:, None] * length, at.half_cardinals(count) * length]


def sine_cardinal2_cleared(at: Basis, length: Array, count: int) -> list[Array]:
    sine = at.sinc[:, None] * length
    lam = at.u[:, None] / (length * length)
    return [sine * lam, -at.cos[:, None], sine, at.half_cardinals(count - 2) * -length]


def sine_cardinal2_pole(at: Basis, length: Array, count: int) -> list[Array]:
    inverse = length * length / at.u[:, None]
    columns = sine_cardinal2_cleared(at, length, count)[1:]
    return [at.sinc[:, None] * length, *(block * inverse for block in columns)]


def sine_cardinal2_regular(at: Basis, length: Array, count: int) -> list[Array]:
    cardinals = at.half_cardinals(count - 1)
    kept, following = cardinals[:, :-1], cardinals[:, -1:]
    square = length * length
    cube = square * length
    terms = (following - kept) / squared_nodes(at.arithmetic, np.arange(count - 2) + 0.5) * cube
    return [at.sinc[:, None] * length, following * square, (at.bessel(2)[:, 1:] - following) * cube, terms]


def sine_nsbf1(at: Basis, length: Array, count: int) -> list[Array]:
    return [at.sinc[:, None] * length, _every_other_bessel(at, 1, count) * length]


def sine_nsbf2(at: Basis, length: Array, count: int) -> list[Array]:
    j = at.bessel(max(3, 2 * count - 2))
    square = length * length
    cube = square * length
    constants = [(j[:, 1:2] + j[:, 2:3]) * square, j[:, 2:3] * -cube]
    return [at.sinc[:, None] * length, *constants, _alternating(j[:, 3::2]) * cube]


def cosine_cardinal1(at: Basis, length: Array, count: int) -> list[Array]:
    sinc = at.sinc[:, None]
    terms = [sinc * 2, at.whole_cardinals(count - 1) * at.u[:, None]] if count else []
    return [at.cos[:, None] - sinc, *terms]


def _smooth_cosine(at: Basis, length: Array, j1_over_z: Array, terms: Array) -> list[Array]:
    square = length * length
    return [at.cos[:, None], at.sinc[:, None] * length, j1_over_z * -square, terms * square]


def cosine_cardinal2(at: Basis, length: Array, count: int) -> list[Array]:
    return _smooth_cosine(at, length, at.bessel(2)[:, 1:], -at.whole_cardinals(count - 2))


def cosine_nsbf1(at: Basis, length: Array, count: int) -> list[Array]:
    return [at.cos[:, None], _every_other_bessel(at, 0, count)]


def cosine_nsbf2(at: Basis, length: Array, count: int) -> list[Array]:
    j = at.bessel(max(2, 2 * count - 3))
    return _smooth_cosine(at, length, j[:, 1:2], _alternating(j[:, 2::2]))


def sine_slope(at: Basis, length: Array, count: int) -> list[Array]:
    return [at.cos[:, None], *sine_cardinal1(at, length, count - 1)]


def cosine_slope(cosine: Form) -> Form:
    """-ρ sin z, then a multiple of the fixed part of `cosine`, then its basis."""

    def form(at: Basis, length: Array, count: int) -> list[Array]:
        return [(at.u * at.sinc)[:, None] / -length, *cosine(at, length, count - 1)]

    return form
