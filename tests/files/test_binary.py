"""NumPy, MATLAB and Excel files."""

import datetime
import pickle
from fractions import Fraction as F

import numpy as np
import pytest
from openpyxl import Workbook
from scipy.io import savemat

from sincmp.errors import InputError
from sincmp.files.reader import read_values

VALUES = np.array([0.1 + 2j, -4.5 - 0.3j, 12.7, 20.1 + 1e-30j])
EXACT = [(F(v.real), F(v.imag)) for v in VALUES]
COLUMNS = np.column_stack([np.arange(4), VALUES.real, VALUES.imag])


@pytest.mark.parametrize(
    "array",
    [VALUES, VALUES[:, None], VALUES[None], VALUES.astype(">c16"), COLUMNS, COLUMNS[:, 1:], np.diag(VALUES)],
)
def test_arrays_keep_their_binary_values(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    np.savez(tmp_path / "a.npz", w=array)
    savemat(tmp_path / "a.mat", {"w": array}, do_compression=True)
    for name in ("a.npy", "a.npz", "a.mat"):
        assert read_values(tmp_path / name).values == EXACT


def test_several_variables_need_a_key(tmp_path):
    savemat(tmp_path / "a.mat", {"a": VALUES, "b": np.arange(9.0)})
    with pytest.raises(InputError, match="--key"):
        read_values(tmp_path / "a.mat")
    assert read_values(tmp_path / "a.mat", key="a").values == EXACT


def test_nothing_is_unpickled(tmp_path):
    np.save(tmp_path / "a.npy", np.array([F(1, 3)], dtype=object))
    np.savez(tmp_path / "a.npz", w=np.array([F(1, 3)], dtype=object))
    (tmp_path / "a.pkl").write_bytes(pickle.dumps([1.5]))
    for name in ("a.npy", "a.npz", "a.pkl"):
        with pytest.raises(InputError, match="pickle"):
            read_values(tmp_path / name)


def test_damaged_files_and_bad_rows(tmp_path):
    np.save(tmp_path / "a.npy", np.array([1.5, np.nan]))
    with pytest.raises(InputError, match="row 2"):
        read_values(tmp_path / "a.npy")
    savemat(tmp_path / "a.mat", {"w": VALUES})
    for path in (tmp_path / "a.npy", tmp_path / "a.mat", workbook(tmp_path, [[1.5]])):
        path.write_bytes(path.read_bytes()[:-9])
        with pytest.raises(InputError, match="damaged"):
            read_values(path)


def workbook(folder, rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    book.create_sheet("empty")
    book.save(folder / "a.xlsx")
    return folder / "a.xlsx"


def test_a_sheet_with_a_title_and_digits_as_text(tmp_path):
    long = "1.234567890123456789012345"
    rows = [["Run 3"], [], [None, "N", "Re", "Im"], [None, 0, 0.1, 2], [], [None, 1, long, "−0.5"]]
    found = read_values(workbook(tmp_path, rows))
    assert (found.values, found.indices) == ([(F("0.1"), 2), (F(long), F("-0.5"))], [0, 1])
    assert found.places == ["row 4", "row 6"]


@pytest.mark.parametrize("cell", ["=1+1", datetime.date(2020, 4, 1), "#DIV/0!", True])
def test_a_cell_that_is_no_number_is_named(tmp_path, cell):
    with pytest.raises(InputError, match="row 2"):
        read_values(workbook(tmp_path, [[1.5], [cell], [2.5]]))
