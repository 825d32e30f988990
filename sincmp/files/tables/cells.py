"""Cutting lines into cells, and telling a decimal comma from one between columns."""

import re
from collections.abc import Sequence

from sincmp.errors import InputError
from sincmp.files.tables.numerals import is_numeral, parse_numeral
from sincmp.files.tables.table import Row, shown

SPACE = " "
_WHOLE_PIECE = r'"[^"]*+"|\([^()]*+\)|\[[^\[\]]*+\]'  # no separator counts inside these
_OPENS_PIECE = re.compile(r'["(\[]')
_WORD = re.compile(rf"(?:{_WHOLE_PIECE}|\S)++")
_SEPARATORS = {mark: re.compile(rf"{_WHOLE_PIECE}|({re.escape(mark)})") for mark in ";\t|,"}
_SIGNS = ("+", "-", "±", "+/-", "*")
_SIGNED_IMAGINARY = re.compile(r"[+-](?:[eEdD^][+-]|[^+-])*?(?:im|[ijIJ])")
_RUN_TOGETHER = re.compile(r"(?<=[eEdD][+-]\d\d)(?=-\d?\.\d)")  # Fortran's fixed widths
_TWO_INTEGERS = re.compile(r"[+-]?\d++(?:,(\d++)(?:[eEdD][+-]?\d++)?)?")
_SAMPLE = 200


def split_cells(line: str, separator: str) -> list[str]:
    if separator == SPACE:
        cells = _words(line)
    elif not _OPENS_PIECE.search(line):
        cells = line.split(separator)
    else:
        cuts = [match.start() for match in _SEPARATORS[separator].finditer(line) if match[1]]
        cells = [line[start + 1 : stop] for start, stop in zip([-1, *cuts], [*cuts, len(line)], strict=True)]
    return [_unquoted(cell.strip()) for cell in cells]


def _unquoted(cell: str) -> str:
    if cell.startswith('="'):  # how a spreadsheet is told to keep all the digits
        cell = cell[1:]
    if len(cell) > 1 and cell[0] == cell[-1] and cell[0] in "\"'":
        return cell[1:-1].strip()
    return cell.removeprefix("'")


def _words(line: str) -> list[str]:
    """Cut at spaces, except those inside a number such as 1.0 + 2.0 I."""
    cells: list[list[str]] = []
    for word in _WORD.findall(line):
        last = cells[-1][-1] if cells else ""
        follows_real = last[-1:].isdigit() or last.endswith((".", "`", "]"))
        ends_number = word in ("i", "j", "I", "im") or _SIGNED_IMAGINARY.fullmatch(word)
        if last.endswith(_SIGNS) or (follows_real and (word in _SIGNS or ends_number)):
            cells[-1].append(word)
        elif word[-1].isdigit():
            cells += ([part] for part in _RUN_TOGETHER.split(word))
        else:
            cells.append([word])
    return [" ".join(words) for words in cells]


def find_separator(lines: Sequence[str], decimal: str | None) -> str:
    """The separator that makes numbers of most cells."""
    sample = lines[:: max(1, len(lines) // _SAMPLE)]
    scores = {}
    for separator in (*_SEPARATORS, SPACE):
        rows = [split_cells(line, separator) for line in sample]
        if separator != SPACE and 2 * sum(len(row) > 1 for row in rows) < len(rows):
            continue
        if separator == "\t" and len({len(row) for row in rows}) > 1 and any("" in row[:-1] for row in rows):
            continue  # tabs that only align
        if separator == "," and decimal == "comma" and not any('"' in line for line in sample):
            continue
        cells = [cell for row in rows for cell in row if cell]
        numbers = sum(map(is_numeral, cells))
        # Pieces of a label such as "run 1" or of a damaged cell must not speak for spaces.
        if separator in ";\t|" and 2 * numbers >= len(cells):
            return separator
        scores[separator] = numbers / max(1, len(cells))
    return max(scores, key=lambda separator: scores[separator])


def commas_are_decimal(lines: Sequence[str], width: int | None) -> bool:
    """For lines cut by commas: whether they are one column like 4,89. `width` is the known column count."""
    matches = [_TWO_INTEGERS.fullmatch(line.strip()) for line in lines]
    if not all(matches):
        return False
    if width is not None:
        return width == 1
    tails = [match[1] for match in matches if match and match[1]]
    if any(len(tail) > 1 and tail.startswith("0") for tail in tails):
        return True  # nobody writes a whole number as 045
    if set(tails) == {"0"} and len(tails) == len(lines):
        return False  # the same values either way
    raise InputError(
        f"the comma in {shown(lines[0].strip())} could be a decimal comma or stand between two columns: "
        "give --decimal comma, --columns index,value or --columns re,im"
    )


def has_decimal_commas(rows: list[Row], separator: str) -> bool:
    doubtful = None
    texts = [(row.place, cell) for row in rows for cell in row.cells if isinstance(cell, str)]
    for place, cell in texts:
        if "," in cell and (with_comma := parse_numeral(cell, True)):
            with_point = parse_numeral(cell)
            if with_point is None:
                _refuse_doubtful_points(texts)
                return True
            if with_point != with_comma:
                doubtful = doubtful or (place, cell)
    if doubtful is None:
        return False
    if any("." in cell and parse_numeral(cell) and not parse_numeral(cell, True) for _, cell in texts):
        if separator == ",":
            return False
    elif separator == ";":
        return True
    raise InputError(
        f"{doubtful[0]}: the comma in {shown(doubtful[1])} could be a decimal comma or mark thousands: "
        "give --decimal comma or --decimal point"
    )


def _refuse_doubtful_points(texts: list[tuple[str, str]]) -> None:
    """Among decimal commas, 1.234 is 1234 only if some number shows that points mark thousands."""
    if any("." in cell and "," in cell and parse_numeral(cell, True) for _, cell in texts):
        return
    for place, cell in texts:
        if "." in cell and parse_numeral(cell, True) and parse_numeral(cell):
            raise InputError(
                f"{place}: other numbers have a decimal comma, so the point in {shown(cell)} could be a "
                "slip or mark thousands: mend it, or give --decimal comma"
            )
