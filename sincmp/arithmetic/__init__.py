"""One protocol, three arithmetics: NumPy floats, mpmath numbers and Arb balls."""

import math

from sincmp.arithmetic.balls import BallArithmetic, precision
from sincmp.arithmetic.floats import FloatArithmetic
from sincmp.arithmetic.protocol import Arithmetic, Array, Number
from sincmp.errors import InputError

__all__ = [
    "FLOAT",
    "MAX_DIGITS",
    "NAMES",
    "Arithmetic",
    "Array",
    "BallArithmetic",
    "Number",
    "bits_for",
    "get_arithmetic",
    "precision",
    "whole_number",
]

NAMES = ("float", "mpmath", "arb")
MAX_DIGITS = 5000
DEFAULT_DIGITS = 30
FLOAT = FloatArithmetic()


def bits_for(digits: float) -> int:
    return math.ceil(digits * math.log2(10))


def whole_number(name: str, value: object, lowest: int, highest: int) -> int:
    """`value` as an int, or an InputError that states the limits."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    number: int = value.__index__()
    if not lowest <= number <= highest:
        shown = number if abs(number) < 10**30 else "a larger number"
        raise InputError(f"{name} must be between {lowest} and {highest}; got {shown}")
    return number


def get_arithmetic(name: str | Arithmetic = "float", digits: int | None = None) -> Arithmetic:
    """The arithmetic of that name, working with `digits` decimal digits (`float` ignores them)."""
    if isinstance(name, Arithmetic):
        return name
    if name not in NAMES:
        raise InputError(f"unknown arithmetic {name!r}; choose from {', '.join(NAMES)}")
    bits = bits_for(whole_number("digits", DEFAULT_DIGITS if digits is None else digits, 1, MAX_DIGITS))
    if name == "float":
        return FLOAT
    if name == "arb":
        return BallArithmetic(bits)
    from sincmp.arithmetic.multiprecision import MpmathArithmetic

    return MpmathArithmetic(bits)
