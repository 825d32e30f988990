"""Which column holds what: from --columns, the header, or the cells if they leave no doubt."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from sincmp.errors import InputError
from sincmp.files.tables.cells import split_cells
from sincmp.files.tables.headers import meaning, says_rho
from sincmp.files.tables.numerals import MAX_EXPONENT, Numeral, parse_numeral
from sincmp.files.tables.table import Row, Table, one_to_a_row, shown

ALL = "all"
_ALIASES = {"-": "skip", "_": "skip", "": "skip", "real": "re", "imag": "im", "lambda": "value"}
_EXAMPLE = "--columns, with one of index, value, re, im or skip for each column"


def parse_roles(columns: str | Sequence[str]) -> list[str]:
    words = re.split(r"\s*,\s*|\s+", columns.strip()) if isinstance(columns, str) else columns
    roles = [_ALIASES.get(str(word).lower(), str(word).lower()) for word in words]
    used = sorted(role for role in roles if role != "skip")
    if used[1:] in (["value"], ["re"]) and used[0] == "index":
        return roles
    if roles == [ALL] or used in (["value"], ["re"], ["im", "re"], ["im", "index", "re"]):
        return roles
    raise InputError(
        "--columns gives each column a role (index, value, re, im or skip), as in index,value or "
        f"skip,re,im, or is the word all; got {shown(','.join(roles))}"
    )


def number_in(table: Table, row: Row, column: int) -> Numeral:
    cell = row.cells[column] if column < len(row.cells) else ""
    number = cell if isinstance(cell, Numeral) else parse_numeral(cell, table.decimal_comma)
    if number is not None:
        return number
    if cell == "":
        raise InputError(f"{row.place}: column {column + 1} is empty")
    if parse_numeral(str(cell), not table.decimal_comma):
        mark = "comma" if table.decimal_comma else "point"
        raise InputError(f"{row.place}: {shown(cell)} is not a number with the file's decimal {mark}")
    if re.fullmatch(r"\([\d.]+\)", str(cell)):
        raise InputError(
            f"{row.place}: the brackets in {shown(cell)} may mean a minus; write it without them"
        )
    limit = f" with an exponent up to {MAX_EXPONENT}" if re.search(r"[eE][+-]?\d{5}", str(cell)) else ""
    raise InputError(f"{row.place}: {shown(cell)} is not a finite number{limit}")


def assign_roles(table: Table, given: list[str] | None, rho: bool) -> tuple[list[str], bool]:
    """A role for each column of the table, which is reshaped if need be, and whether it says ρ."""
    _split_tuples(table)
    _drop_empty_columns(table, len(given or ()))
    if given == [ALL] or (given is None and table.header is None and _is_one_list(table)):
        table.rows, table.header, given = one_to_a_row(table.rows), None, ["value"]
    width = _width(table)
    if given is not None and len(given) != width:
        raise InputError(f"--columns names {len(given)} columns, but {table.rows[0].place} has {width}")
    if table.header is None:
        return given or _roles_from_cells(table, width), says_rho(table.label)
    roles = given or _roles_from_header(table.header, rho)
    names = [name for name, role in zip(table.header, roles, strict=True) if role in ("value", "re", "im")]
    if width == 1 and len(names[0].split()) > 2:
        return roles, says_rho(names[0])  # a title, which may merely mention ρ
    unnamed = all(meaning(name).role != "value" and "lambda" not in name.lower() for name in names)
    return roles, any(meaning(name).rho for name in names) or (unnamed and says_rho(table.label))


def _split_tuples(table: Table) -> None:
    """Python's tuples as columns. (0, 4.89) looks like Fortran's complex number too, so it is asked about."""
    texts = [str(row.cells[0]) if len(row.cells) == 1 else "" for row in table.rows]
    if not all(text.startswith("(") and text.endswith(")") for text in texts):
        return
    tuples = [split_cells(text[1:-1], ";" if table.decimal_comma else ",") for text in texts]
    if all(len(cells) > 2 or (len(cells) == 2 and cells[0].isdecimal()) for cells in tuples):
        table.rows = [Row(row.place, list(cells)) for row, cells in zip(table.rows, tuples, strict=True)]
        table.header = None


def _drop_empty_columns(table: Table, wanted: int) -> None:
    filled = {k for row in table.rows for k, cell in enumerate(row.cells) if cell != ""}
    filled |= {k for k, name in enumerate(table.header or ()) if name}
    if filled and len(filled) <= max(filled) != wanted - 1:
        table.rows = [
            Row(row.place, [c for k, c in enumerate(row.cells) if k in filled]) for row in table.rows
        ]
        table.header = table.header and [name for k, name in enumerate(table.header) if k in filled]


def _is_one_list(table: Table) -> bool:
    """Whether the table is a single row of values, and not `re im` or `index re im`."""
    if len(table.rows) > 1 or len(table.rows[0].cells) == 1:
        return False
    row = table.rows[0]
    numbers = [number_in(table, row, k) for k, cell in enumerate(row.cells) if cell != ""]
    if len(numbers) > 3 or numbers[0].im is not None or (len(numbers) == 3 and not numbers[0].whole):
        return True
    if len(numbers) > 1 and all(a.re < b.re and b.im is None for a, b in pairwise(numbers)):
        one = "index,re,im" if len(numbers) == 3 else "index,value or --columns re,im"
        raise InputError(
            f"its only row could hold {len(numbers)} values or one: give --columns all, --columns {one}"
        )
    return False


def _width(table: Table) -> int:
    widths = Counter(len(row.cells) for row in table.rows)
    width = len(table.header) if table.header else widths.most_common(1)[0][0]
    for row in table.rows:
        # Under a header a short row has empty cells, which matter only if they are used.
        if len(row.cells) > width or (len(row.cells) < width and not table.header):
            if not table.header:
                for column in range(len(row.cells)):
                    number_in(table, row, column)
            raise InputError(
                f"{row.place} has {len(row.cells)} column{'s' * (len(row.cells) != 1)} where "
                f"{'the header has' if table.header else 'other rows have'} {width}"
                + ("" if table.header else "; if every cell is a value, give --columns all")
            )
    return width


def _roles_from_header(header: list[str], rho: bool) -> list[str]:
    if len(header) == 1 and (len(header[0].split()) > 2 or meaning(header[0]).role not in ("index", "im")):
        return ["value"]
    meanings = [meaning(name) for name in header]
    # Where both λ and ρ are listed, one of them is enough.
    both = len({m.rho for m in meanings if m.role in ("value", "re")}) == 2
    roles = [
        "skip" if both and m.role in ("value", "re", "im") and m.rho != rho else m.role for m in meanings
    ]
    if "value" not in roles and "re" not in roles and roles.count("unknown") == 1:
        roles[roles.index("unknown")] = "value"
    if "re" not in roles and "im" in roles:
        roles = ["re" if role == "value" else role for role in roles]
    count = Counter(roles)
    # Beside a lone real part, a column of unknown name may be the imaginary part.
    half = count["re"] and not count["im"] and count["unknown"]
    if count["value"] + count["re"] != 1 or count["im"] > count["re"] or count["index"] > 1 or half:
        names = ", ".join(map(shown, header[:12]))
        raise InputError(f"the header ({names}) does not settle which columns to read: give {_EXAMPLE}")
    return roles


def _roles_from_cells(table: Table, width: int) -> list[str]:
    if width == 1:
        return ["value"]
    if width <= 3:
        rows = [[number_in(table, row, k) for k in range(width)] for row in table.rows]
        columns = list(zip(*rows, strict=True))
        real = [all(number.im is None or not number.re for number in column) for column in columns]
        real[0] = all(number.im is None for number in columns[0])
        # By the majority, so that a mistyped index is reported and not read as a real part.
        numbered = 2 * sum(number.whole and number.re >= 0 for number in columns[0]) > len(rows)
        if width == 3 and numbered and all(real):
            return ["index", "re", "im"]
        if width == 2 and numbered and not real[1]:
            return ["index", "value"]
        if width == 2 and all(real):
            if numbered and any(number.re or number.im for number in columns[1]):
                raise InputError(
                    "its first column holds whole numbers, so the two columns could be `index value` or "
                    "`re im`: give --columns index,value or --columns re,im"
                )
            if _counts_up(columns[1]):
                raise InputError(
                    "its second column counts up, so the two columns could be `value index` or `re im`: "
                    "give --columns value,index or --columns re,im"
                )
            return ["re", "im"]
    raise InputError(
        f"it has {width} columns and no header that names them: give {_EXAMPLE}, "
        "or --columns all if every cell is a value"
    )


def _counts_up(column: Sequence[Numeral]) -> bool:
    return len(column) > 1 and all(a.whole and b.whole and 0 <= a.re < b.re for a, b in pairwise(column))
