"""NumPy, MATLAB and Excel files as tables. Nothing is unpickled, and no formula is evaluated."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from sincmp.errors import InputError
from sincmp.files.tables.decoding import plain_text
from sincmp.files.tables.headers import meaning
from sincmp.files.tables.numerals import binary_numeral, is_numeral
from sincmp.files.tables.table import MAX_BYTES, MAX_CELLS, MAX_VALUES, Cell, Row, Table, check_count, choose
from sincmp.files.tables.text import text_table

_NUMERIC_CLASSES = ("double", "single", "int", "uint")
_REFUSED = {
    b"\x89HDF": "it is an HDF5 file; save the values as text or .npy",
    b"MATLAB 7.3": "it is a MATLAB 7.3 (HDF5) file; save it with -v7",
    b"\xd0\xcf\x11\xe0": "it is an old Excel or an encrypted file; save it as .xlsx or CSV",
    b"\x1f\x8b": "it is compressed with gzip; unpack it, or pipe it to standard input",
    b"%PDF": "it is a PDF; copy the values to a text file",
    **{
        bytes([0x80, protocol]): "it is a pickle, which could run code; save the values with numpy.save"
        for protocol in range(2, 6)
    },
}


def binary_table(
    data: bytes, suffix: str, key: str | None, decimal: str | None, width: int | None
) -> Table | None:
    """None if the contents are not of a binary format."""
    for signature, reason in _REFUSED.items():
        if data.startswith(signature):
            raise InputError(reason)
    if data.startswith(b"\x93NUMPY"):
        with _reading(".npy"):
            return _array_table(_npy(data))
    if (data.startswith(b"MATLAB") and data[126:128] in (b"IM", b"MI")) or (
        suffix == ".mat" and b"\0" in data[:4]
    ):
        with _reading(".mat"):
            return _mat(data, key)
    if not data.startswith(b"PK\x03\x04"):
        return None
    with _reading(".xlsx or .npz"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_count(sum(item.file_size for item in archive.infolist()), MAX_BYTES, "bytes when unpacked")
        names = archive.namelist()
        if all(name.endswith(".npy") for name in names):
            name = _variable([name.removesuffix(".npy") for name in names], key)
            return _array_table(_npy(archive.read(f"{name}.npy")), name)
        if "[Content_Types].xml" not in names:
            raise InputError("it is an archive, but neither .xlsx nor .npz; save it as .xlsx or CSV")
        text = _sheet_text(data, key)
    return text_table(text, decimal, width, "row")


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:  # these libraries raise nearly anything on a damaged file
        raise InputError(f"it is damaged, or not a {kind} file ({str(error)[:100]})") from None


def _npy(data: bytes) -> Any:
    file = io.BytesIO(data)
    old = np.lib.format.read_magic(file) == (1, 0)
    shape, _, dtype = (np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0)(
        file
    )
    if dtype.hasobject:
        raise InputError("it holds pickled Python objects, which could run code; save numbers or strings")
    check_count(math.prod(shape), MAX_CELLS, "cells")
    check_count(math.prod(shape) * dtype.itemsize, MAX_BYTES, "bytes")
    return np.load(io.BytesIO(data), allow_pickle=False)


def _variable(names: list[str], key: str | None) -> str:
    roles = [meaning(name).role for name in names]
    if key is None and roles.count("value") == 1 and not {"index", "re", "im"}.intersection(roles):
        return names[roles.index("value")]
    return choose(names, key, "variable")


def _mat(data: bytes, key: str | None) -> Table:
    from scipy.io import loadmat, whosmat

    listing = whosmat(io.BytesIO(data))
    shapes = {name: shape for name, shape, kind in listing if kind.startswith(_NUMERIC_CLASSES)}
    name = _variable(list(shapes), key)
    check_count(math.prod(shapes[name]), MAX_CELLS, "cells")
    table = _array_table(loadmat(io.BytesIO(data), variable_names=[name])[name], name)
    if key is None and len(listing) > 1:
        table.notes.append(f"read the variable {name!r}; --key chooses another")
    return table


def _array_table(array: Any, label: str = "") -> Table:
    def cell(item: Any) -> Cell:
        if isinstance(item, bytes):
            return item.decode("latin-1")
        return binary_numeral(item) or plain_text(str(item))

    array = np.atleast_1d(np.squeeze(array))
    if array.ndim > (1 if array.dtype.names else 2):
        raise InputError(f"its array has the shape {array.shape}; it must be a list or a table")
    if (
        array.ndim == 2
        and 3 < len(array) == array.shape[1]
        and np.array_equal(array, np.diag(np.diag(array)))
    ):
        array = np.diag(array)  # the D of MATLAB's [V, D] = eig(A)
    entries = array if array.dtype.names or array.ndim == 2 else array[:, None]
    check_count(len(entries), MAX_VALUES, "values")
    rows = [Row(f"row {k}", [cell(item) for item in entry]) for k, entry in enumerate(entries, 1)]
    return Table(rows, list(array.dtype.names) if array.dtype.names else None, label)


def _sheet_text(data: bytes, key: str | None) -> str:
    """The sheet with tabs between its cells, so that titles and headers are found as in text."""
    from openpyxl import load_workbook

    def grid(sheet: Any) -> list[tuple[Any, ...]]:
        sheet.reset_dimensions()  # the stated ones may be wrong
        rows, cells = [], 0
        for row in sheet.iter_rows(values_only=True):
            rows.append(row)
            cells += len(row) + 1
            check_count(cells, 2 * MAX_CELLS, "cells")
        return rows

    book = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
    grids = {sheet.title: grid(sheet) for sheet in book.worksheets if key in (None, sheet.title)}
    filled = [name for name, rows in grids.items() if any(_has_number(row) for row in rows)]
    name = choose(filled if key is None else book.sheetnames, key, "sheet")
    rows = grids[name]
    if any(
        not isinstance(cell, int | float | None) and str(cell)[:1] in "=<" for row in rows for cell in row
    ):
        stored = grid(load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)[name])
        for number, (written, values) in enumerate(zip(rows, stored, strict=True), 1):
            if any(w is not None and v is None for w, v in zip(written, values, strict=True)):
                raise InputError(f"row {number}: a formula has no stored value; open the file and save it")
        rows = stored
    width = max(map(len, rows), default=0)
    check_count(width * len(rows), 20 * MAX_CELLS, "cells")
    return "\n".join("\t".join([*map(_cell_text, row), *[""] * (width + 1 - len(row))]) for row in rows)


def _cell_text(cell: Any) -> str:
    if hasattr(cell, "isoformat"):
        return f"#VALUE! (the date {cell})"  # a number that the spreadsheet mistook: a bad row, not a title
    return "" if cell is None else " ".join(plain_text(str(cell)).replace('"', "").split())


def _has_number(row: tuple[Any, ...]) -> bool:
    return any(is_numeral(text) or text.startswith("=") for text in map(_cell_text, row))
