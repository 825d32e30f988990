"""A text file as a table: comments, titles, the header, and the rows."""

import re
from collections import Counter

from sincmp.errors import InputError
from sincmp.files.tables.cells import (
    SPACE,
    commas_are_decimal,
    find_separator,
    has_decimal_commas,
    split_cells,
)
from sincmp.files.tables.headers import meaning
from sincmp.files.tables.lists import OPENING, list_table
from sincmp.files.tables.numerals import Numeral, is_numeral, parse_numeral
from sincmp.files.tables.table import MAX_CELLS, MAX_VALUES, Row, Table, check_count, one_to_a_row, shown

Lines = list[tuple[int, str]]

_MOST_TITLES = 1000
_SPREADSHEET_ERROR = r"\#(?:N/A|NUM!|VALUE!|DIV/0!|REF!|NAME\?|NULL!|\#{3,}\s*+[,;\t]\s*+\d)"
_COMMENT = re.compile(rf'\s*+"?(?!{_SPREADSHEET_ERROR})(?:[#%!]++|//++)')
_COMMENT_MARK = re.compile(r"[#%!/]")
_PANDAS_HEADER = re.compile(r"\A([,;\t])0(?=\n)")  # of a column that has no name
_TRAILING_COMMENT = re.compile(rf'"[^"]*+"|(?!{_SPREADSHEET_ERROR})((?<=[\s\d])#|(?<=\s)(?:[%!]|//))')
_BLOCK_COMMENT = re.compile(r"\(\*(?:[^*(]|\*(?!\))|\((?!\*))*+\*\)")
_EMPTY = re.compile(r'[\s,;|"]*+|[\s|+:]*+[-=─━_]{3}[-=─━_\s|+:]*+')
# What a solver prints in place of a number is a bad row, never a title.
_STARTS_AS_NUMBER = re.compile(
    rf"""[\s"'(\[|,;=]*+(?:[+-]?\s?[.,]?\d|\+/-|±|{_SPREADSHEET_ERROR}|\*{{4,}}+(?!\s*+[a-z])
    |(?:np\.\w++|mp[fc]|complex|decimal)[(\[]
    |[+-]?(?:nan|inf|infinity|na|n/a|null|none|missing|indeterminate)(?:\s*+(?:$|[-+,;"\d)]|nan)))""",
    re.VERBOSE | re.IGNORECASE,
)
_COUNTING_TITLE = re.compile(
    r"""[\s"]*+(?:\d++(?:-element|[×x]\d++\s)|\d{4}-\d\d-\d\d
    |\d(?:-?d|\d*+(?:st|nd|rd|th))[\ -][^\W\d]{3}
    |\d++\.?\ (?:eigen|values|[^\W\d]{2,}+\ [^\W\d]{2,}+))""",
    re.VERBOSE | re.IGNORECASE,
)
_NUMBER_AND_WORD = re.compile(r'[\s"]*+\d++[\s-]*+[^\W\d]{3}')
_UNITS = re.compile(r"""(?:[\s,;|"-]|\[[^\W\d]{0,8}+[-1]?\]|\([^\W\d]{0,8}+[-1]?\))++""")
_ASSIGNMENT = re.compile(
    r"\s*+(?P<name>[^\W\d_]*+)[\s_\[({#]*+(?P<index>\d++)[\])}]*+\s*+(?:=|:\s)(?P<value>.*)"
)
_MATLAB_SCALE = re.compile(r"\s*+(1\.0++e[+-]\d++)\s*+\*\s*+")
_MATLAB_COLUMNS = re.compile(r"\s*+Columns? \d++(?: (?:through|and) \d++)?:?\s*+")
_R_POSITION = re.compile(r"\s*+\[\d++\]\s")
_PART_OF = re.compile(
    r"\b(re|im|real|imag|imaginary)\s(?=part\b|[(\\]?(?:λ|ρ|lambda|rho))|\b(error)\s(?=bound|estimate)",
    re.IGNORECASE,
)


def text_table(text: str, decimal: str | None, width: int | None, unit: str = "line") -> Table:
    """`width` is the number of columns, if the user has said it."""
    check_count(text.count("\n"), 4 * MAX_VALUES, f"{unit}s")
    text = _PANDAS_HEADER.sub(r"\1value", text)
    text = _BLOCK_COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if not _EMPTY.fullmatch(line)]
    if assigned := _assignments([(n, line) for n, line in lines if not _COMMENT.match(line)], decimal, unit):
        return assigned
    start = _first_row(lines)
    titles = [line for _, line in lines[:start] if not _UNITS.fullmatch(line)]
    body = [(n, _without_comment(line)) for n, line in lines[start:] if not _COMMENT.match(line)]
    cells = re.sub(r"[,;|]", " ", "\n".join(line for _, line in body)).split(maxsplit=MAX_CELLS)
    check_count(len(cells), MAX_CELLS, "cells")
    if body and not _R_POSITION.match(body[0][1]) and OPENING.match(body[0][1]):
        table = list_table(body)
    else:
        table = _delimited(body, titles, decimal, width, unit)
    table.label = table.label or (titles[-1] if titles else "")
    skipped = [(n, line) for n, line in lines[: start - bool(table.header)] if not _COMMENT.match(line)]
    if skipped and any(character.isdigit() for character in skipped[-1][1]):
        table.notes.append(f"{unit} {skipped[-1][0]}, {shown(skipped[-1][1].strip())}, was taken for a title")
    return table


def _assignments(lines: Lines, decimal: str | None, unit: str) -> Table | None:
    """A table from lines such as `lambda[0] = 4.89` or `0: 4.89`, if most are like that."""
    if not lines or not _ASSIGNMENT.match(lines[len(lines) // 2][1]):
        return None
    matches = [_ASSIGNMENT.match(_without_comment(line)) for _, line in lines]
    names = Counter(match["name"] for match in matches if match)
    if 2 * names.total() <= len(lines):
        return None
    name = names.most_common(1)[0][0]
    if name and meaning(name).role != "value":
        return None
    rows: list[Row] = []
    for (n, line), match in zip(lines, matches, strict=True):
        if match and match["name"] == name:
            rows.append(Row(f"{unit} {n}", [match["index"], match["value"].strip().rstrip(",;")]))
        elif rows or _STARTS_AS_NUMBER.match(line):
            raise InputError(f"{unit} {n}: {shown(line.strip())} is not like the other rows")
    comma = has_decimal_commas(rows, SPACE) if decimal is None else decimal == "comma"
    return Table(rows, ["index", name or "value"], decimal_comma=comma)


def _without_comment(line: str) -> str:
    if not _COMMENT_MARK.search(line):
        return line
    return next((line[: match.start()] for match in _TRAILING_COMMENT.finditer(line) if match[1]), line)


def _first_row(lines: Lines) -> int:
    titles = -1
    for position, (_, line) in enumerate(lines):
        titles += not _COMMENT.match(line)
        check_count(titles, _MOST_TITLES, "lines of text before the first number")
        if _COMMENT.match(line) or _COUNTING_TITLE.match(line):
            continue
        if _NUMBER_AND_WORD.match(line) and any(
            _is_header(below) for _, below in lines[position + 1 : position + 2]
        ):
            continue
        if _STARTS_AS_NUMBER.match(line) or OPENING.match(line) or _MATLAB_COLUMNS.fullmatch(line):
            return position
        if position and _is_labelled_row(line, lines[position - 1][1]):
            return position
    raise InputError("it has no line that starts with a number" if lines else "it is empty")


def _is_header(line: str) -> bool:
    return not _STARTS_AS_NUMBER.match(line) and meaning(re.split(r"[,;\s]", line.strip())[0]).role in (
        "index",
        "value",
        "re",
    )


def _is_labelled_row(line: str, above: str) -> bool:
    """Whether a line that starts with text has a number under a name for one."""
    for separator in (",", ";", "\t", "|", SPACE):
        names, cells = split_cells(above[:2000], separator), split_cells(line[:50_000], separator)
        if len(names) == len(cells) > 1 and _header([above], separator, len(cells)):
            roles = [meaning(name).role for name in names]
            if any(r in ("value", "re") and is_numeral(c) for r, c in zip(roles, cells, strict=True)):
                return True
    return False


def _delimited(body: Lines, titles: list[str], decimal: str | None, width: int | None, unit: str) -> Table:
    # MATLAB and R wrap a vector over several lines.
    wrapped = any(_MATLAB_COLUMNS.fullmatch(line) for _, line in body[:2]) or _R_POSITION.match(body[0][1])
    if wrapped:
        body = [(n, _R_POSITION.sub("", line)) for n, line in body if not _MATLAB_COLUMNS.fullmatch(line)]
    scale = _MATLAB_SCALE.fullmatch(body[0][1]) if body else None
    body = body[1:] if scale else body
    texts = [line for _, line in body]
    check_count(len(texts), MAX_VALUES, "values")
    if not texts:
        return Table([])
    separator = find_separator(texts, decimal)
    if separator == "," and decimal is None:
        if width is None and titles:
            one_name = len(titles[-1].split()) == 1 and _header(titles[-1:], ",", 1)
            width = 2 if _header(titles, ",", 2) else 1 if one_name else None
        if commas_are_decimal(texts, width):
            separator, decimal = SPACE, "comma"
    rows = [Row(f"{unit} {n}", list(split_cells(line, separator))) for n, line in body]
    if decimal is None and has_decimal_commas(rows, separator):
        decimal = "comma"
    if scale:
        rows = [Row(row.place, [_scaled(str(cell), scale[1]) for cell in row.cells]) for row in rows]
    if wrapped:
        return Table(one_to_a_row(rows))
    for row in rows:
        while row.cells and row.cells[-1] == "":
            row.cells.pop()
    usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    return Table(rows, _header(titles, separator, usual), decimal_comma=decimal == "comma")


def _scaled(cell: str, factor: str) -> str | Numeral:
    number, scale = parse_numeral(cell), parse_numeral(factor)
    if number is None or scale is None:
        return cell
    return Numeral(number.re * scale.re, number.im and number.im * scale.re, number.resolution * scale.re)


def _header(titles: list[str], separator: str, width: int) -> list[str] | None:
    """The column names among the lines above the data: the last plain line, or a comment below it."""
    for line in reversed(titles[-20:]):
        comment = _COMMENT.match(line)
        for text in (line[comment.end() :], line) if comment else (line,):
            for mark in dict.fromkeys(
                (separator, SPACE, ",") if comment or separator == "\t" else (separator,)
            ):
                names = _names(text[:5000], mark)
                cut_cleanly = not comment and (mark != SPACE or width == 1 or "  " in text.strip())
                if _fits(names, width, mark, cut_cleanly) and (names[0] or not comment):
                    return names
        if not comment:
            break
    return None


def _names(line: str, separator: str) -> list[str]:
    if separator == SPACE:
        if "  " in line.strip() and len(names := re.split(r"\s{2,}", line.strip())) > 2:
            return names
        line = _PART_OF.sub(lambda match: match[0].rstrip() + "_", line)
        return re.findall(r'"[^"]*+"|\S++', re.sub(r"\s+(?=\([^()]*\))", "", line))
    names = split_cells(_without_comment(line), separator)
    while names and not names[-1]:
        names.pop()
    return names


def _fits(names: list[str], width: int, separator: str, cut_cleanly: bool) -> bool:
    """Whether these are names of columns, and not the words of a title."""
    if not names or any(is_numeral(name) or "=" in name for name in names):
        return False
    roles = [meaning(name).role for name in names]
    plain = "unknown" not in roles or {"re", "im"} <= set(roles) or "index" in roles[:1]
    if len(names) == width:
        return plain or cut_cleanly
    # Empty cells at the end of each row leave more names than cells.
    return len(names) > width and separator != SPACE and plain and cut_cleanly
