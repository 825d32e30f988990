"""What a check is, and how an exact or a certified residual is judged."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from typing import Any

import sympy as sp
from flint import acb
from sympy.core.function import AppliedUndef

HOLDS, FAILS, UNDECIDED = "holds", "fails", "undecided"
NARROW = 1e-20

# How each kind of check is made, from the strongest to the weakest.
KINDS = {
    "algebraic": "exact, with SymPy",
    "generic": "exact, with SymPy, for an arbitrary smooth potential",
    "polynomial": "exact, with SymPy, for a cubic potential with symbolic coefficients, as power series in x",
    "kernel": "exact, with SymPy, for a polynomial kernel with symbolic coefficients",
    "free": "exact, with SymPy, for q = 0 and a symbolic length, as power series in λ",
    "certified": f"against certified solutions of one complex problem, in balls narrower than {NARROW:g}",
    "convergence": "against the same solutions in a strip: the error falls, and keeps the paper's bound",
}


@dataclass(frozen=True)
class Finding:
    verdict: str
    evidence: str


@dataclass(frozen=True)
class Misprint:
    number: int
    printed: str
    corrected: str
    check_printed: Callable[[], Finding]


@dataclass(frozen=True)
class Identity:
    name: str
    kind: str
    check: Callable[[], Finding]
    misprint: Misprint | None = None

    def run(self) -> dict[str, Any]:
        """The result as JSON. It has passed if the formula holds and its misprint, if any, fails."""
        finding = self.check()
        result = {"name": self.name, "kind": self.kind, **asdict(finding), "passed": finding.verdict == HOLDS}
        if self.misprint is not None:
            wrong = self.misprint.check_printed()
            forms = {key: getattr(self.misprint, key) for key in ("number", "printed", "corrected")}
            result["misprint"] = forms | {
                "printed_verdict": wrong.verdict,
                "printed_evidence": wrong.evidence,
            }
            result["passed"] = result["passed"] and wrong.verdict == FAILS
        return result


def misprinted(
    number: int, name: str, kind: str, check: Callable[[bool], Finding], printed: str, corrected: str
) -> Identity:
    """`check` takes whether to use the printed form."""
    return Identity(
        name, kind, lambda: check(False), Misprint(number, printed, corrected, lambda: check(True))
    )


def exactly_zero(*residuals: sp.Expr) -> Finding:
    """A residual fails only where it is seen to be nonzero, not because SymPy cannot simplify it."""
    for residual in residuals:
        reduced = sp.expand(residual)
        if reduced == 0:
            continue
        witness = _at_a_rational_point(reduced)
        if witness.is_finite and abs(witness) > 1e-20:
            text = str(sp.factor(reduced)) if sp.count_ops(reduced) < 40 else ""
            return Finding(FAILS, f"residual {text}" if 0 < len(text) < 60 else _size(witness))
        if sp.simplify(reduced) != 0:
            return Finding(UNDECIDED, "SymPy cannot reduce the residual")
    return Finding(HOLDS, "residual 0")


def _size(witness: sp.Expr) -> str:
    return f"residual {float(abs(witness)):.1e} at a rational point"


def _at_a_rational_point(expression: sp.Expr) -> sp.Expr:
    # The derivatives of an arbitrary function at a point are independent numbers.
    atoms = sorted(expression.atoms(sp.Derivative, AppliedUndef, sp.Symbol), key=str)
    values = {
        atom: sp.Integer(k + 2) if atom.is_integer else sp.Rational(k + 3, 2 * k + 7)
        for k, atom in enumerate(atoms)
    }
    return expression.xreplace(values).evalf(40, chop=True)


def balls_vanish(residuals: Iterable[acb]) -> Finding:
    """It fails, with proof, if a ball excludes 0. It holds if all are narrow balls around 0."""
    balls = list(residuals)
    if not balls or not all(ball.is_finite() for ball in balls):
        return Finding(UNDECIDED, "a residual is not finite")
    lowest = max(float(ball.abs_lower()) for ball in balls)
    if lowest > 0:
        return Finding(FAILS, f"residual {lowest:.1e}")
    highest = max(float(ball.abs_upper()) for ball in balls)
    return Finding(HOLDS if highest < NARROW else UNDECIDED, f"residual below {2 * highest:.0e}")
