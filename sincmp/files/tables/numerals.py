"""One number as some program printed it, read exactly."""

import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

MAX_LENGTH = 25_000
MAX_EXPONENT = 10_000
ZERO = Fraction(0)


class Numeral(NamedTuple):
    re: Fraction
    im: Fraction | None  # None if it was written as a real number
    resolution: Fraction  # the size of its last digit, or its stated radius

    @property
    def whole(self) -> bool:
        return self.im is None and self.re.denominator == 1


_DECIMAL = re.compile(
    r"""([+-]?)(\d++\.?\d*+|\.\d++)
    (?:``?-?[\d.]*+)?                              # Mathematica's precision mark
    (?:(?:[edq]|\*\^|\s?[*x×·]\s?10\^)([+-]?\d{1,6})
      |(?<=\.\d)([+-]\d{3})|(?<=\d{4})([+-]\d{3})  # Fortran drops the E before three digits
    )?""",
    re.VERBOSE | re.ASCII,
)
_RATIO = re.compile(r"([+-]?\d{1,100})/([1-9]\d{0,99})", re.ASCII)
_BALL = re.compile(r"([+-]?)\[([^\[\]±]*+)±([^\[\]±]*+)\]")
_UNIT = re.compile(r"(?:im|[ij])$")
_JOINT = re.compile(r"\[[^\[\]]*+\]|(?<![edq^`+-])([+-])")
_CALL = re.compile(r"(?:(?:np|numpy)\.\w++|mp[fc]|complex|decimal|arb|acb)\s*+[(\[](.*)[)\]]", re.DOTALL)
_KEYWORDS = re.compile(r"real=|imag=|['\"]")
_SPACED_SIGN = re.compile(r"(?<=[+-])\s++")
_GROUPED = {
    False: re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?:[,'’ ]\d{3})++(?=\.|$)"),
    True: re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?:[.'’ ]\d{3})++(?=,|$)"),
}


def parse_numeral(text: str, decimal_comma: bool = False) -> Numeral | None:
    """None unless all of `text` is one finite real or complex number."""
    if len(text) > MAX_LENGTH:
        return None
    if not decimal_comma and (plain := _decimal(text)):
        return plain
    text = text.strip().lower().replace("+/-", "±")
    if call := _CALL.fullmatch(text):
        text = f"({_KEYWORDS.sub('', call[1])})"
    if pair := split_pair(text, decimal_comma):
        real, imaginary = (_real(_with_point(part, decimal_comma)) for part in pair)
        return joined(real, imaginary) if real and imaginary else None
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1].strip()
        if not call and not text.startswith("-") and not _UNIT.search(text):
            return None  # a spreadsheet may write -4.5 as (4.5)
    text = _with_point(text, decimal_comma)
    if unit := _UNIT.search(text):
        return _complex(text[: unit.start()].rstrip().removesuffix("*").rstrip())
    return _real(text)


def split_pair(text: str, decimal_comma: bool = False) -> list[str] | None:
    """The two parts of Fortran's (re, im)."""
    if not (text.startswith("(") and text.endswith(")")):
        return None
    parts = text[1:-1].split(";" if decimal_comma else ",")
    return [part.strip() for part in parts] if len(parts) == 2 else None


def is_numeral(text: str) -> bool:
    """Whether it is a number with either decimal mark."""
    return bool(parse_numeral(text) or parse_numeral(text, True))


def joined(real: Numeral, imaginary: Numeral) -> Numeral:
    # A part printed as 0 says nothing of how many digits the other has.
    sizes = [part.resolution for part in (real, imaginary) if part.re]
    return Numeral(real.re, imaginary.re, max(sizes or [min(real.resolution, imaginary.resolution)]))


def binary_numeral(value: Any) -> Numeral | None:
    """The exact value of a NumPy number, whose resolution is its unit in the last place."""
    if isinstance(value, np.integer):
        return Numeral(Fraction(int(value)), None, Fraction(1))
    if not isinstance(value, np.inexact) or not np.isfinite(value):
        return None
    if isinstance(value, np.complexfloating):
        real, imaginary = binary_numeral(value.real), binary_numeral(value.imag)
        return joined(real, imaginary) if real and imaginary else None
    size: Any = abs(value)
    gap = size - np.nextafter(size, 0 * size) if size == np.finfo(size).max else np.spacing(size)
    return Numeral(Fraction(*value.as_integer_ratio()), None, Fraction(*gap.as_integer_ratio()))  # type: ignore[attr-defined]


def _with_point(text: str, decimal_comma: bool) -> str:
    """The text without thousands separators, and with a decimal point."""
    text = _GROUPED[decimal_comma].sub(lambda group: re.sub(r"\D", "", group[0]), text)
    return text.replace(".", "?").replace(",", ".") if decimal_comma else text


@lru_cache(maxsize=256)
def _power_of_ten(exponent: int) -> Fraction:
    return Fraction(10) ** exponent


def _decimal(text: str) -> Numeral | None:
    if match := _DECIMAL.fullmatch(text):
        sign, digits = match[1], match[2]
        exponent = int(match[3] or match[4] or match[5] or 0)
        if abs(exponent) > MAX_EXPONENT or ((match[4] or match[5]) and "." not in digits):
            return None
        last_place = exponent - len(digits.partition(".")[2])
        # Decimal, unlike int, takes any number of digits.
        ratio = Decimal(f"{sign}{digits}e{exponent}").as_integer_ratio()
        return Numeral(Fraction(*ratio), None, _power_of_ten(last_place))
    if match := _RATIO.fullmatch(text):
        return Numeral(Fraction(int(match[1]), int(match[2])), None, ZERO)
    return None


def _real(text: str) -> Numeral | None:
    if "±" not in text:
        return _decimal(text)
    ball = _BALL.fullmatch(text if text.endswith("]") else f"[{text}]")
    if ball is None:
        return None
    centre = _decimal(ball[2].strip()) if ball[2].strip() else Numeral(ZERO, None, ZERO)
    radius = _decimal(ball[3].strip())
    if centre is None or radius is None or radius.re < 0:
        return None
    return Numeral(-centre.re if ball[1] == "-" else centre.re, None, max(radius.re, centre.resolution))


def _complex(text: str) -> Numeral | None:
    """From `a + b` or `b`, whose imaginary unit has been cut off."""
    joints = [match.start() for match in _JOINT.finditer(text) if match[1]]
    cut = joints[-1] if joints else 0
    first, second = text[:cut].strip(), _SPACED_SIGN.sub("", text[cut:]).replace("+-", "-")
    real = _real(first) if first else Numeral(ZERO, None, Fraction(1))
    imaginary = _real(second + "1" if first and second in ("+", "-") else second)
    return joined(real, imaginary) if real and imaginary else None
