"""The contents of a figure, with no drawing."""

from collections.abc import Mapping
from dataclasses import dataclass

from sincmp.arithmetic import Array

DEFAULT, TRUE = "default", "true"  # labels of curves that look the same in every figure


@dataclass(frozen=True, eq=False)
class Curves:
    title: str
    across: str
    curves: Mapping[str, tuple[Array, Array]]
    logarithmic: bool = True
    remark: str = ""


@dataclass(frozen=True, eq=False)
class Field:
    """Positive values over a grid in the ρ plane, with one row for each Im ρ."""

    title: str
    rho: Array
    values: Array


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    rows: list[list[Curves | Field]]
