"""Eigenvalues from Python objects, read as exactly as those of a file."""

import numbers
import os
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from sincmp.arithmetic import whole_number
from sincmp.arithmetic.exact import midpoint_fraction, to_ball
from sincmp.errors import InputError
from sincmp.files.reader import MAX_INDEX, Values, read_values, spectrum_values, table_values
from sincmp.files.tables.decoding import plain_text
from sincmp.files.tables.numerals import ZERO, Numeral, binary_numeral, joined, parse_numeral
from sincmp.files.tables.table import MAX_VALUES, Cell, Row, Table, check_count
from sincmp.spectrum import Eigenvalue, Spectrum


def as_values(values: Any, rho: bool) -> Values:
    if isinstance(values, Values):
        return values
    if isinstance(values, str | os.PathLike):
        return read_values(os.fspath(values), rho=rho)
    if isinstance(values, Spectrum):
        if rho:
            raise InputError("a Spectrum holds λ, so rho does not apply")
        return spectrum_values(values)
    items = _listed(values, "values")
    if not items:
        raise InputError("there are no values to validate")
    return table_values(
        Table([Row(f"values[{k}]", [_cell(item, k)]) for k, item in enumerate(items)]), ["value"], rho
    )


def _listed(items: Any, name: str) -> list[Any]:
    if isinstance(items, np.ndarray):
        items = np.atleast_1d(np.squeeze(np.asarray(items) if isinstance(items, np.matrix) else items))
    try:
        if isinstance(items, dict | bytes | str):
            raise TypeError
        listed = list(islice(items, MAX_VALUES + 1))
    except TypeError:
        raise InputError(f"{name} must be a sequence of numbers, not {type(items).__name__}") from None
    check_count(len(listed), MAX_VALUES, name)
    return listed


def checked_indices(indices: Any, count: int) -> list[int]:
    listed = [whole_number("each index", index, 0, MAX_INDEX) for index in _listed(indices, "indices")]
    if len(listed) != count:
        raise InputError(f"there are {len(listed)} indices for {count} values")
    return listed


def _cell(item: Any, position: int) -> Cell:
    """The exact value; of a ball, its midpoint. What is not a finite number stays text, and is refused."""
    if isinstance(item, tuple | list | np.ndarray):
        raise InputError(
            f"values[{position}] is not one number: give the values alone, and indices= beside them"
        )
    if isinstance(item, Eigenvalue):
        real, imaginary = parse_numeral(item.re), parse_numeral(item.im)
        return joined(real, imaginary) if real and imaginary else f"{item.re} {item.im}i"
    if isinstance(item, float | complex | np.inexact):
        return binary_numeral(np.asarray(item)[()]) or str(item)
    if isinstance(item, numbers.Rational) and not isinstance(item, bool):
        return Numeral(Fraction(int(item.numerator), int(item.denominator)), None, ZERO)
    if any(hasattr(item, mark) for mark in ("_mpf_", "_mpc_")) and (ball := to_ball(item)).is_finite():
        if not 1e-300 < abs(ball) < 1e300:
            return "0" if ball.is_zero() else str(item)
        return Numeral(midpoint_fraction(ball.real), midpoint_fraction(ball.imag), ZERO)
    return plain_text(str(item))
