"""The products over the eigenvalues, for q = 0 and h = H = 0, where Δ° = cos ρL and Δ = -ρ sin ρL."""

from functools import cache

import sympy as sp

from sincmp.series.identities.check import Finding, exactly_zero, misprinted
from sincmp.series.identities.symbols import L, lam, rho

ORDER = 4
N = sp.Symbol("N", integer=True, positive=True)  # the last index in each product
SCALE = L**2 / sp.pi**2


def _taylor(expression: sp.Expr) -> sp.Expr:
    return sum(expression.diff(lam, k).subs(lam, 0) * lam**k / sp.factorial(k) for k in range(ORDER))


@cache
def _normalised(first: sp.Expr) -> sp.Expr:
    """Π (1 - λ/ρ_n²) over all ρ_n = (first + n)π/L, from the power sums of the 1/ρ_n²."""
    n = sp.Symbol("n", integer=True)
    sums = {k: sp.summation((first + n) ** (-2 * k), (n, 0, sp.oo)) * SCALE**k for k in range(1, ORDER)}
    return _taylor(sp.exp(-sum(total * lam**k / k for k, total in sums.items())))


def _products(scale: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Π scale (μ_n² - λ)/(n + ½)² from 0 and Π scale (ξ_n² - λ)/n² from 1, for large N."""
    at_zero = scale / SCALE
    return at_zero ** (N + 1) * _normalised(sp.S.Half), at_zero**N * _normalised(sp.S.One)


@cache
def _true() -> tuple[sp.Expr, sp.Expr]:
    """Δ° and Δ/(ξ₀² - λ)."""
    functions = sp.cos(rho * L), sp.sin(rho * L) / rho
    first, second = (f.series(rho, 0, 2 * ORDER).removeO().subs(rho, sp.sqrt(lam)) for f in functions)
    return first, second


def _characteristic(printed: bool) -> Finding:
    outside = SCALE if printed else 1
    dirichlet, robin = _products(sp.S.One if printed else SCALE)
    return exactly_zero(outside * dirichlet - _true()[0], outside * L * robin - _true()[1])


def _weyl(printed: bool) -> Finding:
    dirichlet, robin = _products(sp.S.One)
    quotient = (1 if printed else SCALE) * sp.powsimp(dirichlet / (L * robin))
    return exactly_zero(sp.simplify(_taylor(quotient - _true()[0] / _true()[1])))


IDENTITIES = [
    misprinted(
        8,
        "Δ° and Δ as products",
        "free",
        _characteristic,
        "Δ° = (L²/π²) Π (μ_n² - λ)/(n+½)², Δ = (L³/π²)(ξ₀² - λ) Π (ξ_n² - λ)/n²",
        "Δ° = Π L²(μ_n² - λ)/(π²(n+½)²), Δ = L(ξ₀² - λ) Π L²(ξ_n² - λ)/(π²n²)",
    ),
    misprinted(
        9,
        "the Weyl function as a quotient of products",
        "free",
        _weyl,
        "-Π ((μ_n² - λ)/(n+½)²) / (L(ξ₀² - λ) Π (ξ_n² - λ)/n²)",
        "the same, times L²/π²",
    ),
]
