"""Identities that are algebraic, or hold for an arbitrary potential."""

import sympy as sp

from sincmp.series.identities.check import Finding, Identity, exactly_zero, misprinted
from sincmp.series.identities.symbols import H, h, j, lam, q_h, q_plus, rho, sinc, t, x, z

n = sp.Symbol("n", integer=True, positive=True)
q, omega, square_integral = (sp.Function(name)(x) for name in ("q", "omega", "Q"))
q0, slope0 = sp.symbols("q0 dq0")


def _derivative(expression: sp.Expr) -> sp.Expr:
    return expression.diff(x).subs({omega.diff(x): q / 2, square_integral.diff(x): q**2})


def _at_zero(expression: sp.Expr) -> sp.Expr:
    return expression.xreplace({q.diff(x): slope0, q: q0, omega: 0, square_integral: 0})


def _on_the_diagonal(lower: sp.Expr, claimed: sp.Expr, vanishes_at_zero: bool) -> Finding:
    """Whether `claimed` is the next t-derivative, after `lower`, of a kernel on the diagonal t = x.

    From K_xx - K_tt = qK follows 2 claimed' = lower'' - q lower. The kernel is odd or even in t,
    so at the origin `claimed` is 0 or lower'.
    """
    start = 0 if vanishes_at_zero else _derivative(lower)
    transport = 2 * _derivative(claimed) - _derivative(_derivative(lower)) + q * lower
    return exactly_zero(transport, _at_zero(claimed - start))


def _second_derivative(sign: int) -> sp.Expr:
    ends = q.diff(x) + sign * slope0 - 2 * q * omega + 2 * sign * q0 * omega
    return (ends - square_integral + sp.Rational(8, 6) * omega**3) / 8


def _g22(printed: bool) -> Finding:
    claimed = _second_derivative(1) - (0 if printed else h * q_plus(q, q0, omega))
    return _on_the_diagonal(q_h(q, q0, omega), claimed, False)


def _sinc_integral() -> Finding:
    node = (2 * n - 1) * sp.pi / (2 * x)
    primitive = sp.sin((node - rho) * t) / (2 * (node - rho)) - sp.sin((node + rho) * t) / (2 * (node + rho))
    sincs = sinc(2 * z / sp.pi - 2 * n + 1) + sinc(2 * z / sp.pi + 2 * n - 1)
    integral = sp.expand(primitive.subs(t, x)) - primitive.subs(t, 0)
    slope = primitive.diff(t) - sp.sin(node * t) * sp.sin(rho * t)
    difference = integral - (-1) ** (n - 1) * x * sincs / (2 * sp.sin(z))
    return exactly_zero(*(sp.cancel(sp.expand_trig(sp.expand(each))) for each in (slope, difference)))


def _limit_at_zero() -> Finding:
    """Column by column, with x for the length L - x."""
    columns = [sp.cos(z), sp.sin(z) / rho, -x * j(1, z) / rho]
    columns.append(-sp.cancel(sinc(z / sp.pi - n) + sinc(z / sp.pi + n)) / rho**2)
    limits = [1, x, -(x**2) / 3, 2 * x**2 * (-1) ** n / (sp.pi * n) ** 2]
    return exactly_zero(*(sp.limit(column, rho, 0) - at for column, at in zip(columns, limits, strict=True)))


def _potential_from_constants() -> Finding:
    plus, robin = q_plus(q, q0, omega), q_h(q, q0, omega)
    return exactly_zero(2 * (plus + robin + omega**2 + h * omega) - q, 2 * (plus - robin - h * omega) - q0)


def _wronskian() -> Finding:
    """The combination solves the equation, and has the value and the slope of ψ at 0."""
    sine, cosine = sp.Function("S")(x), sp.Function("phi")(x)
    value, slope = sp.symbols("psi0 dpsi0")
    combination = (slope - h * value) * sine + value * cosine
    equation = {y.diff(x, 2): (q - lam) * y for y in (sine, cosine)}
    start = {sine.diff(x): 1, cosine.diff(x): h, sine: 0, cosine: 1}
    return exactly_zero(
        combination.diff(x, 2).xreplace(equation) - (q - lam) * combination,
        combination.xreplace(start) - value,
        combination.diff(x).xreplace(start) - slope,
    )


def _dirichlet_robin(printed: bool) -> Finding:
    """The Wronskian of ψ and S is constant; its values at 0 and at L are ψ(0) and the claim."""
    sine, psi = sp.Function("S")(x), sp.Function("psi")(x)
    wronskian = psi * sine.diff(x) - psi.diff(x) * sine
    claimed = sine + H * sine.diff(x) if printed else sine.diff(x) + H * sine
    return exactly_zero(
        wronskian.diff(x).xreplace({y.diff(x, 2): (q - lam) * y for y in (sine, psi)}),
        wronskian.xreplace({sine.diff(x): 1, sine: 0}) - psi,
        wronskian.xreplace({psi.diff(x): -H, psi: 1}) - claimed,
    )


IDENTITIES = [
    Identity("kernel S₂(x,x) = q⁺", "generic", lambda: _on_the_diagonal(omega, q_plus(q, q0, omega), False)),
    Identity("kernel G₂(x,x) = q^h", "generic", lambda: _on_the_diagonal(h + omega, q_h(q, q0, omega), True)),
    Identity(
        "kernel S₂₂(x,x)",
        "generic",
        lambda: _on_the_diagonal(q_plus(q, q0, omega), _second_derivative(-1), True),
    ),
    misprinted(
        2,
        "kernel G₂₂(x,x)",
        "generic",
        _g22,
        "(q'(x) + q'(0) - 2q(x)ω + 2q(0)ω - ∫q² + 4ω³/3)/8",
        "the same, minus h q⁺(x)",
    ),
    Identity("the sinc integral", "algebraic", _sinc_integral),
    Identity(
        "z j₁(z) = sinc(z/π) - cos z",
        "algebraic",
        lambda: exactly_zero(z * j(1, z) - sinc(z / sp.pi) + sp.cos(z)),
    ),
    Identity("limit of the cardinal2 series of ψ at ρ = 0", "algebraic", _limit_at_zero),
    Identity("q(x) and q(0) from q⁺ and q^h", "generic", _potential_from_constants),
    Identity("the Wronskian identity ψ = -Δ S + Δ° φ", "generic", _wronskian),
    misprinted(7, "Δ° from S", "generic", _dirichlet_robin, "S(ρ,L) + H S'(ρ,L)", "S'(ρ,L) + H S(ρ,L)"),
]
