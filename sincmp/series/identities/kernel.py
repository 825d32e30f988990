"""Identities for kernels that are polynomials in t, whose Bessel series are finite sums."""

from functools import cache

import sympy as sp

from sincmp.series.identities.check import Finding, Identity, exactly_zero, misprinted
from sincmp.series.identities.symbols import j, rho, t, x, z

TERMS = 4
EVEN = sp.Add(*(sp.Symbol(f"k{n}") * t ** (2 * n) for n in range(TERMS)))
ODD = sp.expand(t * EVEN)


def _transform(kernel: sp.Expr, wave: sp.Expr) -> sp.Expr:
    """∫ kernel · wave over 0 < t < x, by parts, for a sine or cosine of ρt."""
    primitive, sign = sp.S.Zero, 1
    while kernel != 0:
        wave = -wave.diff(t) / rho**2
        primitive, kernel, sign = primitive + sign * kernel * wave, kernel.diff(t), -sign
    return sp.expand(primitive.subs(t, x) - primitive.subs(t, 0))


@cache
def _sine() -> sp.Expr:
    return sp.expand((sp.sin(z) + _transform(ODD, sp.sin(rho * t))) / rho)


@cache
def _cosine() -> sp.Expr:
    return sp.cos(z) + _transform(EVEN, sp.cos(rho * t))


def _legendre(kernel: sp.Expr, order: int) -> sp.Expr:
    """The NSBF coefficient: x times that of P_order(t/x) in the kernel."""
    return (2 * order + 1) * sp.Poly(kernel * sp.legendre(order, t / x), t).integrate().as_expr().subs(t, x)


def _bessel_sum(kernel: sp.Expr, parity: int, first: int = 0, at: sp.Expr = z) -> sp.Expr:
    orders = [(n, 2 * n + parity) for n in range(first, TERMS)]
    return sum((-1) ** n * _legendre(kernel, order) * j(order, at) for n, order in orders)


def _on_diagonal(kernel: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """(ω, q⁺) of the odd kernel; (h + ω, q^h) of the even one."""
    return kernel.subs(t, x), kernel.diff(t).subs(t, x)


def _by_parts() -> Finding:
    (omega, plus), (omega_h, robin) = _on_diagonal(ODD), _on_diagonal(EVEN)
    sine = sp.sin(z) / rho - omega * sp.cos(z) / rho**2 + plus * sp.sin(z) / rho**3
    cosine = sp.cos(z) + omega_h * sp.sin(z) / rho + robin * sp.cos(z) / rho**2
    return exactly_zero(
        sine - _transform(ODD.diff(t, 2), sp.sin(rho * t)) / rho**3 - _sine(),
        cosine - _transform(EVEN.diff(t, 2), sp.cos(rho * t)) / rho**2 - _cosine(),
    )


def _nsbf1() -> Finding:
    sine, cosine = (sp.sin(z) + _bessel_sum(ODD, 1)) / rho, sp.cos(z) + _bessel_sum(EVEN, 0)
    return exactly_zero(sine - _sine(), cosine - _cosine())


def _nsbf2_sine(printed: bool) -> Finding:
    omega, plus = _on_diagonal(ODD)
    first = sp.sin(z) / rho + omega * ((0 if printed else 3 * j(1, z) / z) - sp.cos(z)) / rho**2
    rest = plus * (sp.sin(z) - 3 * j(1, z)) - _bessel_sum(ODD.diff(t, 2), 1, 1)
    return exactly_zero(first + rest / rho**3 - _sine())


def _nsbf2_cosine() -> Finding:
    omega, robin = _on_diagonal(EVEN)
    first = sp.cos(z) + (omega * sp.sin(z) - x * j(1, z) * robin) / rho
    return exactly_zero(first - _bessel_sum(EVEN.diff(t, 2), 0, 1) / rho**2 - _cosine())


def _at_zero(solution: sp.Expr) -> sp.Expr:
    waves = {wave: wave.series(rho, 0, 2 * TERMS + 4).removeO() for wave in (sp.sin(z), sp.cos(z))}
    return sp.expand(solution.xreplace(waves)).subs(rho, 0)


def _one_term_at_zero() -> Finding:
    sine, cosine = x + x * _legendre(ODD, 1) / 3, 1 + _legendre(EVEN, 0)
    return exactly_zero(_at_zero(_sine()) - sine, _at_zero(_cosine()) - cosine)


def _cosine_coefficients() -> Finding:
    samples = [(_cosine().subs(rho, n * sp.pi / x) - (-1) ** n, n * sp.pi) for n in (1, 2, 3)]
    first = _at_zero(_cosine()) / 2 - (_legendre(EVEN, 0) + 1) / 2
    return exactly_zero(first, *(value - _bessel_sum(EVEN, 0, at=node) for value, node in samples))


def _sine_coefficients(printed: bool) -> Finding:
    def residual(m: int) -> sp.Expr:
        odd = (2 * m + 1) * sp.pi
        coefficient = (-1) ** m * odd / x * _sine().subs(rho, odd / (2 * x)) - 2
        return coefficient - 2 * (-1) ** m * (x / odd if printed else 1) * _bessel_sum(ODD, 1, at=odd / 2)

    return exactly_zero(*map(residual, range(3)))


IDENTITIES = [
    Identity("S and φ by the kernels' second derivatives", "kernel", _by_parts),
    Identity("nsbf1 for S and φ", "kernel", _nsbf1),
    misprinted(3, "nsbf2 for S, its ω term", "kernel", _nsbf2_sine, "-ω cos z/ρ²", "ω (3j₁(z)/z - cos z)/ρ²"),
    Identity("nsbf2 for φ", "kernel", _nsbf2_cosine),
    Identity("limits at ρ = 0: S and φ are their one-term nsbf1 sums", "kernel", _one_term_at_zero),
    Identity("cardinal φ_n from NSBF coefficients", "kernel", _cosine_coefficients),
    misprinted(
        4,
        "cardinal s_m from NSBF coefficients",
        "kernel",
        _sine_coefficients,
        "2(-1)^m x/((2m+1)π) Σ (-1)^n s_n j_(2n+1)((2m+1)π/2)",
        "2(-1)^m Σ (-1)^n s_n j_(2n+1)((2m+1)π/2)",
    ),
]
