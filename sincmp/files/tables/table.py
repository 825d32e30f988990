"""What every format is turned into, and the limits on its size."""

from dataclasses import dataclass, field
from typing import NamedTuple

from sincmp.errors import InputError
from sincmp.files.tables.numerals import Numeral

MAX_BYTES = 32 * 2**20
MAX_VALUES = 100_000
MAX_CELLS = 10 * MAX_VALUES

Cell = str | Numeral


class Row(NamedTuple):
    place: str  # "line 7", for messages
    cells: list[Cell]


@dataclass
class Table:
    rows: list[Row]
    header: list[str] | None = None
    label: str = ""  # a name for the whole table, such as a variable's, which may say ρ
    decimal_comma: bool = False
    notes: list[str] = field(default_factory=list)


def one_to_a_row(rows: list[Row]) -> list[Row]:
    return [Row(row.place, [cell]) for row in rows for cell in row.cells if cell != ""]


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"it has more than {limit} {what}, which is the limit")


def shown(cell: object) -> str:
    """A user's text for a message: short, quoted, and free of control characters."""
    text = str(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def choose(names: list[str], key: str | None, what: str) -> str:
    """The name that --key asks for, or the only one."""
    listed = ", ".join(map(shown, names[:12]))
    if not names:
        raise InputError(f"it has no {what} with numbers")
    if key is None and len(names) > 1:
        raise InputError(f"it has more than one {what} ({listed}): choose one with --key NAME")
    if key is not None and key not in names:
        raise InputError(f"it has no {what} named {shown(key)}, only {listed}")
    return names[0] if key is None else key
