"""Identities for a cubic potential with symbolic coefficients, whose kernels are found as power series."""

from functools import cache

import sympy as sp

from sincmp.series.identities.check import Finding, Identity, exactly_zero, misprinted
from sincmp.series.identities.symbols import h, lam, q_h, q_plus, t, x

DEGREE = 7  # the kernels are exact up to this total degree in x and t
q: sp.Expr = sum(sp.Symbol(f"q{k}") * x**k for k in range(4))
omega = sp.Poly(q, x).integrate().as_expr() / 2


def _up_to(degree: int, expression: sp.Expr, *variables: sp.Symbol) -> sp.Expr:
    terms = sp.Poly(expression, *variables).as_dict()
    return sp.Poly({k: c for k, c in terms.items() if sum(k) <= degree} or 0, *variables).as_expr()


def _integral(polynomial: sp.Expr, variable: sp.Symbol, stop: sp.Expr) -> sp.Expr:
    return sp.Poly(polynomial, variable).integrate().as_expr().xreplace({variable: stop})


@cache
def kernels() -> tuple[sp.Expr, sp.Expr]:
    """S(x,t) and G(x,t), by Picard's iteration on the Goursat problem in u = (x+t)/2, v = (x-t)/2."""
    u, v = sp.symbols("u v")
    kernel = start = h / 2 + omega.subs(x, u)
    for _ in range(DEGREE // 2):
        source = _up_to(DEGREE - 2, q.subs(x, u + v) * kernel, u, v)
        kernel = start + _integral(_integral(source, u, u), v, v)
    kernel = sp.expand(kernel.xreplace({u: (x + t) / 2, v: (x - t) / 2}))
    return kernel - kernel.subs(t, -t), kernel + kernel.subs(t, -t)


def _free(parity: int, at: sp.Symbol) -> sp.Expr:
    """The power series of cos ρx or of sin(ρx)/ρ."""
    return sum((-lam) ** k * at ** (2 * k + parity) / sp.factorial(2 * k + parity) for k in range(DEGREE))


def _transmuted(parity: int, kernel: sp.Expr) -> sp.Expr:
    return _integral(_up_to(DEGREE, kernel * _free(parity, t), x, t), t, x)


@cache
def _solution(parity: int) -> sp.Expr:
    return sp.expand(_free(parity, x) + _transmuted(parity, kernels()[1 - parity]))


def _vanish(degree: int, *residuals: sp.Expr) -> Finding:
    return exactly_zero(*(_up_to(degree, residual, x) for residual in residuals))


def _transmutation(parity: int, value: sp.Expr, slope: sp.Expr) -> Finding:
    y = _solution(parity)
    start = (y.subs(x, 0) - value, y.diff(x).subs(x, 0) - slope)
    return _vanish(DEGREE - 1, y.diff(x, 2) - (q - lam) * y, *start)


def _slopes() -> Finding:
    sine, cosine = (_transmuted(1 - k, kernel.diff(x)) for k, kernel in enumerate(kernels()))
    return _vanish(
        DEGREE,
        _solution(1).diff(x) - _free(0, x) - omega * _free(1, x) - sine,
        _solution(0).diff(x) + lam * _free(1, x) - (h + omega) * _free(0, x) - cosine,
    )


def _diagonal() -> Finding:
    sine, cosine = kernels()
    claims = [(sine, omega), (cosine, h + omega)]
    claims += [(sine.diff(t), q_plus(q, q.subs(x, 0), omega)), (cosine.diff(t), q_h(q, q.subs(x, 0), omega))]
    return _vanish(DEGREE - 1, *(kernel.subs(t, x) - value for kernel, value in claims))


def _slope_on_the_axis(printed: bool) -> Finding:
    sine, u = kernels()[0], sp.Symbol("u")
    integrand = q.subs(x, x / 2 + u) * sine.xreplace({x: x / 2 + u, t: x / 2 - u})
    claimed = q.subs(x, x / 2) / 2 + (0 if printed else _integral(_up_to(DEGREE, integrand, x, u), u, x / 2))
    return _vanish(DEGREE - 1, sine.diff(t).subs(t, 0) - claimed)


def _potential_from_first_coefficient(printed: bool) -> Finding:
    if printed:
        # s₀ = 2 ∫ S(x,t) sin(πt/2x) dt, one power of t at a time.
        moment = cache(lambda k: sp.integrate(t**k * sp.sin(sp.pi * t / 2), (t, 0, 1)))
        first: sp.Expr = sum(2 * c * x ** (k + 1) * moment(k) for (k,), c in sp.Poly(kernels()[0], t).terms())
    else:
        first = _solution(0).subs(lam, 0) / 2
    return _vanish(DEGREE - 1, first.diff(x, 2) - q * first)


IDENTITIES = [
    Identity("S by its transmutation kernel", "polynomial", lambda: _transmutation(1, 0, 1)),
    Identity("φ by its transmutation kernel", "polynomial", lambda: _transmutation(0, 1, h)),
    Identity("S' and φ' by the kernels", "polynomial", _slopes),
    Identity("S, G, S₂ and G₂ on the diagonal", "polynomial", _diagonal),
    misprinted(
        1,
        "kernel S₂(x,0)",
        "polynomial",
        _slope_on_the_axis,
        "q(x/2)/2",
        "q(x/2)/2 + ∫ q(x/2+u) S(x/2+u, x/2-u) du over 0 < u < x/2",
    ),
    misprinted(
        11,
        "q from a first coefficient",
        "polynomial",
        _potential_from_first_coefficient,
        "φ₀''/φ₀, or s₀''/s₀",
        "φ₀''/φ₀ or ψ₀''/ψ₀ only",
    ),
]
