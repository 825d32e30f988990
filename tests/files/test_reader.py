"""Text and JSON files, as programs and people write them."""

from fractions import Fraction as F

import pytest

from sincmp.errors import InputError
from sincmp.files.reader import read_values
from sincmp.files.tables.table import MAX_BYTES, MAX_VALUES

COMPLEX = [(F("0.0015"), F("2.25")), (F("-4.5"), F("-0.125")), (F("12.75"), F(0))]
REAL = [(F("-1.5"), 0), (F("4.25"), 0), (F("1234.125"), 0)]
CSV = "index,re,im\n0,0.0015,2.25\n1,-4.5,-0.125\n2,12.75,0\n"


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "values.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_values(path, **options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "0.0015 2.25\n-4.5 -0.125\n12.75 0\n",
        "0.0015\t2.25\n-4.5\t-0.125\n12.75\t0",
        "Re(lambda)  Im(lambda)\n0.0015 2.25\n-4.5 -0.125\n12.75 0\n",
        "IMAG,REAL\n2.25,0.0015\n-0.125,-4.5\n0,12.75\n",
        "(0.0015+2.25j)\n(-4.5-0.125j)\n(12.75+0j)\n",
        "[(0.0015+2.25j), (-4.5-0.125j), 12.75]",
        "[np.complex128(0.0015+2.25j), np.complex128(-4.5-0.125j), np.float64(12.75)]",
        "[ 1.500e-03+2.25j  -4.500e+00-0.125j\n  1.275e+01+0.j   ]",
        "array([ 1.500e-03+2.25j , -4.500e+00-0.125j,\n        1.275e+01+0.j   ])",
        " (1.5e-03+2.25e+00j)\n (-4.5e+00+-1.25e-01j)\n (1.275e+01+0.0e+00j)\n",
        "(0.0015 + 2.25j)\n(-4.5 - 0.125j)\n12.75\n",
        "[mpc(real='0.0015', imag='2.25'), mpc(real='-4.5', imag='-0.125'), mpf('12.75')]",
        "ans =\n\n   0.0015 + 2.2500i\n  -4.5000 - 0.1250i\n  12.7500 + 0.0000i\n\n",
        "e =\n\n   1.0e+02 *\n\n  0.000015 + 0.0225i\n  -0.045 - 0.00125i\n  0.1275 + 0.0000i\n",
        "  Columns 1 through 2\n\n  0.0015 + 2.25i  -4.5 - 0.125i\n\n  Column 3\n\n  12.75 + 0i\n",
        "[0.0015+2.25i;-4.5-0.125i;12.75+0i]",
        "0.0015+2.25i,-4.5-0.125i,12.75+0i\n",
        "3-element Vector{ComplexF64}:\n 0.0015 + 2.25im\n   -4.5 - 0.125im\n  12.75 + 0.0im\n",
        "ComplexF64[0.0015 + 2.25im, -4.5 - 0.125im, 12.75 + 0.0im]",
        "{1.5`20*^-3 + 2.25 I, -4.5`20. - 0.125`20. I,\n 12.75}",
        "{1.5`20*^-3 + 2.25*I, -4.5 - \n 1.25*^-1*I, 12.\\\n75}",
        "(* eigenvalues *)\n{{0.0015, 2.25}, {-4.5, -0.125}, {12.75, 0}}",
        "Out[3]= {3/2000 + 2.25 I, -4.5 - 0.125 I, 51/4}",
        "(1.5D-03,2.25D+00)\n(-4.5D+00,-1.25D-01)\n(1.275D+01,0.0D+00)\n",
        "  ( 1.5E-003, 2.25 )\n  ( -4.5 , -0.125 )\n  (12.75,0.)\n",
        " 0.15D-02 0.225D+01\n-0.45D+01-0.125D+00\n 0.1275D+02 0.0D+00\n",
        "[0.0015 +/- 1e-9] + [2.25 +/- 1e-9]j\n[-4.5 +/- 1e-9] + [-0.125 +/- 1e-9]j\n[12.75 +/- 1e-9]\n",
        "0.0015+2.25i\n−4.5−0.125i\n12.75\n",
        "0,0015;2,25\n-4,5;-0,125\n12,75;0\n",
        "0,0015 2,25\n-4,5 -0,125\n12,75 0\n",
        "# run 7\n% old\n\n0.0015 2.25 # ground state\n\n-4.5 -0.125\n// end\n12.75 0\n\n",
        "[[0.0015, 2.25], [-4.5, -0.125], [12.75, 0]]",
        '["0.0015+2.25j", "-4.5-0.125j", 12.75]',
        '{"re": [0.0015, -4.5, 12.75], "im": [2.25, -0.125, 0]}',
        '{"n": 3, "eigenvalues": [[0.0015, 2.25], [-4.5, -0.125], [12.75, 0]]}',
        '[{"real": 0.0015, "imag": 2.25}, {"real": -4.5, "imag": -0.125}, {"real": 12.75, "imag": 0}]',
        '{"re": 0.0015, "im": 2.25}\n{"re": -4.5, "im": -0.125}\n{"re": 12.75, "im": 0}\n',
        "[1]  0.0015+2.250i -4.5000-0.125i\n[3] 12.7500+0.000i\n",
    ],
)
def test_complex_values_without_indices(read, text):
    found = read(text)
    assert (found.values, found.indices) == (COMPLEX, None)


@pytest.mark.parametrize(
    "content",
    [
        CSV,
        CSV.upper(),
        CSV.replace("\n", "\r\n"),
        CSV.replace("\n", "\r"),
        CSV.replace(",", "\t"),
        CSV.replace(",", "  "),
        CSV.replace(",", ";").replace(".", ","),
        "sep=;\n" + CSV.replace(",", ";").replace(".", ","),
        CSV.partition("\n")[2],
        "# " + CSV.replace(",", " "),
        "Results of run 12,,\n,,\n" + CSV + ",,\n",
        "2024 results\n" + CSV,
        *(CSV.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("Valeurs propres calculées\n" + CSV).encode("cp1252"),
        ("Собственные значения\n" + CSV).encode("cp1251"),
        CSV.replace("re,im", "Re λ,Im λ").encode("cp1253"),
        CSV.replace("-", "−").encode("shift_jis"),
        CSV.replace("-", "–").encode("cp1252"),
        "0 0.0015 + 2.25i\n1 -4.5 - 0.125i\n2 12.75 + 0i\n",
        "0 (1.5D-03,2.25D+00)\n1 (-4.5D+00, -1.25D-01)\n2 (1.275D+01,0.0D+00)\n",
        "0: 0.0015+2.25j\n1: -4.5-0.125j\n2: 12.75\n",
        "| n | λ |\n|---|---|\n| 0 | 0.0015+2.25i |\n| 1 | -4.5-0.125i |\n| 2 | 12.75 |\n",
        "Results\nlambda[0] = 0.0015+2.25j\nlambda[1] = -4.5-0.125j\nlambda[2] = 12.75\n",
        "(0, 0.0015, 2.25)\n(1, -4.5, -0.125)\n(2, 12.75, 0)\n",
        "1D Schrödinger run\n" + CSV.partition("\n")[2],
        "```csv\n" + CSV + "```\n",
        CSV.replace("im\n", "im\n-,[eV],[eV]\n"),
        "n,lambda,error\n0,0.0015+2.25i,1e-9\n1,-4.5-0.125i,1e-9\n2,12.75,\n",
        '// run 3\n{"0": [0.0015, 2.25], "1": [-4.5, -0.125], "2": [12.75, 0]}',
    ],
)
def test_complex_values_with_indices(read, content):
    found = read(content)
    assert (found.values, found.indices) == (COMPLEX, [0, 1, 2])


@pytest.mark.parametrize(
    "text",
    [
        "-1.5\n4.25\n1234.125\n",
        "Eigenvalues of run 3\nlambda\n-1.5\n4.25\n1234.125",
        "-1.5, 4.25, 1234.125",
        "[-1.5, 4.25, 1234.125]",
        "[  -1.5     4.25  1234.125]",
        "(-1.5, 4.25, 1234.125)",
        "{-1.5, 4.25, 1234.125}",
        "[[-1.5]\n [4.25]\n [1234.125]]",
        "lambda\n-1,5\n4,25\n1234,125\n",
        '"-1,5"\n"4,25"\n"1.234,125"\n',
        "[-1.5 +/- 1e-9]\n[4.25 +/- 1e-9]\n[1234.125 +/- 2e-7]\n",
        "[[-1.5 +/- 1e-9], [4.25 +/- 1e-9], [1234.125 +/- 2e-7]]",
        "-1.5E0\n+4.25e+00\n0.1234125+004\n",
        ",0\n0,-1.5\n1,4.25\n2,1234.125\n",
        "-1.5,\n4.25,\n1234.125\n",
    ],
)
def test_real_values(read, text):
    assert read(text).values == REAL


def test_every_digit_is_kept(read):
    digits = "4." + "8966693799" * 30
    for text in (
        digits,
        f"[{digits}]",
        f'{{"values": [{digits}]}}',
        f"n;value\n0;{digits.replace('.', ',')}",
    ):
        assert read(text).values == [(F(digits), 0)]


def test_rho_is_squared_exactly_when_flagged_or_named(read):
    assert read("0.1+0.2i", rho=True).values == [(F("-0.03"), F("0.04"))]
    named = read("k,rho\n1,0.1+0.2i\n", index_base=1)
    assert (named.values, named.indices) == ([(F("-0.03"), F("0.04"))], [0])
    assert "squared" in named.notes[0]
    assert read("k,rho^2\n1,0.1\n").values == [(F("0.1"), 0)]


@pytest.mark.parametrize(
    ("text", "flag", "options", "expected"),
    [
        ("0 4.5\n1 9.5\n", "--columns index,value", {"columns": "index,value"}, [(4.5, 0), (9.5, 0)]),
        ("0 4.5\n1 9.5\n", "--columns re,im", {"columns": "re,im"}, [(0, 4.5), (1, 9.5)]),
        ("[(0, 4.5), (1, 9.5)]", "--columns", {"columns": "index,value"}, [(4.5, 0), (9.5, 0)]),
        ("4.5 0\n9.5 1\n", "--columns value,index", {"columns": "value,index"}, [(4.5, 0), (9.5, 0)]),
        ("1 4 9", "--columns all", {"columns": "all"}, [(1, 0), (4, 0), (9, 0)]),
        ("1.5,4.5", "--columns re,im", {"columns": "re,im"}, [(1.5, 4.5)]),
        ("n\n1\n2\n", "--columns", {"columns": "value"}, [(1, 0), (2, 0)]),
        ("n;v\n0;2,5\n1;1.234\n", "--decimal comma", {"decimal": "comma"}, [(2.5, 0), (1234, 0)]),
        ("4,5\n9,25\n", "--decimal comma", {"decimal": "comma"}, [(4.5, 0), (9.25, 0)]),
        ("1.5 2.5 3.5\n4.5 5.5 6.5\n", "--columns", {"columns": "skip,value,skip"}, [(2.5, 0), (5.5, 0)]),
        ("a,b\n1.5,2.5\n3.5,4.5\n", "--columns", {"columns": "skip,value"}, [(2.5, 0), (4.5, 0)]),
        ('{"a": [1.5], "b": [2.5]}', "--key", {"key": "b"}, [(2.5, 0)]),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(read, text, flag, options, expected):
    with pytest.raises(InputError, match=flag):
        read(text)
    assert read(text, **options).values == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1.5\n\n2.5x\n3.5\n", "line 3"),
        ("(1.5)\n2.5\n", "line 1: the brackets"),
        ("E0 = 1.5\nE1 = 2.5\nE2 failed\n", "line 3"),
        ("0 NaN\n1 2.5\n", "line 1"),
        ("nan\n2.5\n", "line 1"),
        ("1.5\ninf\n", "line 2"),
        ("1.5\n2.5\nfailed\n", "line 3"),
        ("1.5 2.5\n3.5\n4.5 5.5\n", "line 2"),
        ("n,value\n0,1.5\n1,\n", "line 3"),
        ("n,value\n0,1.5\n1.5,2.5\n", "line 3"),
        ("#NUM!\n2.5\n", "line 1"),
        ("[1.5,\n 2.5,\n oops]", "line 3"),
        ("{1.5, 2.5", "never closed"),
        ("1.5\n1e999999999\n", "line 2"),
        ("1.5\n1e301\n", "1e300"),
        ('{"values": [1.5, null]}', "entry 2"),
        ("", "empty"),
        ("lambda\n", "no line"),
        (b"\x00\x01\x02\x03" * 9, "neither text"),
    ],
)
def test_a_bad_row_is_named(read, text, message):
    with pytest.raises(InputError, match=f"values.txt: .*{message}"):
        read(text)


def test_limits_are_stated(read, tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(InputError, match="32 MiB"):
        read_values(tmp_path / "large")
    with pytest.raises(InputError, match=str(MAX_VALUES)):
        read("1.5\n" * (MAX_VALUES + 1))
