"""The paper's notation in SymPy."""

import sympy as sp

x, t, rho, L = sp.symbols("x t rho L", positive=True)
h, H, lam = sp.symbols("h H lambda")
z = rho * x


def j(order: int, argument: sp.Expr) -> sp.Expr:
    """The spherical Bessel function, in sines and cosines."""
    return sp.expand_func(sp.jn(order, argument))


def sinc(argument: sp.Expr) -> sp.Expr:
    """The paper's normalised sinc."""
    return sp.sin(sp.expand(sp.pi * argument)) / (sp.pi * argument)


def q_plus(q: sp.Expr, q0: sp.Expr, omega: sp.Expr) -> sp.Expr:
    return (q + q0) / 4 - omega**2 / 2


def q_h(q: sp.Expr, q0: sp.Expr, omega: sp.Expr) -> sp.Expr:
    return (q - q0) / 4 - omega**2 / 2 - h * omega
