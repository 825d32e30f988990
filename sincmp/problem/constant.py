"""Exact constants such as pi/2, which can be evaluated at any precision."""

from typing import Any

from flint import acb, ctx

from sincmp.arithmetic import precision
from sincmp.errors import InputError
from sincmp.problem.hull import hull
from sincmp.problem.parser import parse
from sincmp.problem.text import as_text
from sincmp.problem.tree import Node

LARGEST = 1e100
_MOST_EXTRA_BITS = 4096
_UNRESOLVED_RADIUS = 2.0**-500


def constant_ball(tree: Node) -> acb:
    """The value, with more bits where cancellation would spoil the working precision."""
    wanted, extra = ctx.prec, 10
    while True:
        with precision(wanted + extra):
            value = hull(tree)
        if extra >= _MOST_EXTRA_BITS or (value.is_finite() and value.rel_accuracy_bits() >= wanted):
            return value
        extra *= 8


def check_resolved(ball: acb, what: str) -> None:
    """For a finite result of `constant_ball`: no precision narrows a step that is taken at its jump."""
    if ball.rel_accuracy_bits() < ctx.prec and not ball.rad() < _UNRESOLVED_RADIUS:
        raise InputError(
            f"{what} cannot be evaluated: too many digits cancel, or it lies on a jump or a branch cut. "
            "Simplify it"
        )


class Constant:
    def __init__(self, value: Any, what: str = "the constant") -> None:
        try:
            self.text = as_text(value)
            self.tree = parse(self.text)
        except InputError as error:
            raise InputError(f"{what}: {error}") from None
        if self.tree.varies:
            raise InputError(f"{what} must not depend on x: {self.text[:60]!r}")
        with precision(64):
            ball = self.ball()
            if not (ball.is_finite() and abs(ball) < LARGEST):
                raise InputError(f"{what} must be a finite number below {LARGEST:g}: {self.text[:60]!r}")
            check_resolved(ball, what)
        self.is_real: bool = ball.imag.is_zero()
        self._approximation = complex(ball)

    def ball(self) -> acb:
        return constant_ball(self.tree)

    def __complex__(self) -> complex:
        return self._approximation

    def __float__(self) -> float:
        return self._approximation.real

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Constant({self.text!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Constant) and self.tree is other.tree

    def __hash__(self) -> int:
        return hash(self.tree)

    def __reduce__(self) -> tuple[Any, ...]:
        return Constant, (self.text,)
