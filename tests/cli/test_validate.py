import csv
import json
from html.parser import HTMLParser
from pathlib import Path

import pytest

EXP = Path(__file__).parents[2] / "reference" / "exp.json"
# Matslise 2's eigenvalues of exp(x), from vitprusa/eigenvalues-line-matlab.
MATSLISE = "4.89666937996706\n10.0451898932525\n16.0192672504925\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("good.txt").write_text(MATSLISE)
    Path("exp.toml").write_text('q = "exp(x)"')


@pytest.mark.parametrize(
    "reference", [("--against", EXP), ("--against", "exp"), ("--against", "exp.toml"), ("--q", "exp(x)")]
)
def test_exit_status_with_each_kind_of_reference(run, reference):
    passed, failed = (run("validate", "good.txt", *reference, "--rtol", rtol) for rtol in ("1e-12", "1e-14"))
    assert (passed.exit_code, failed.exit_code) == (0, 1)
    assert "PASS" in passed.stdout and "FAIL" in failed.stdout


def test_json_from_standard_input(run):
    result = run("validate", "-", "--q", "0", "--rho", "--first", 1, "--json", input="2\n4.0000001\n")
    document = json.loads(result.stdout)
    assert result.exit_code == 1 and document["passed"] is False
    assert [(f["kind"], f["indices"]) for f in document["findings"]][:2] == [
        ("missing", [2]),
        ("inaccurate", [3]),
    ]
    last = document["values"][1]
    assert (last["index"], last["error_lower"], last["error_upper"]) == (3, "8.00e-7", "8.01e-7")


def test_an_index_column_from_one(run):
    Path("a.csv").write_text("n,lambda\n1,1.0\n2,4.0\n")
    assert "--index-base 1" in run("validate", "a.csv", "--q", "0").stdout
    assert run("validate", "a.csv", "--q", "0", "--index-base", 1).exit_code == 0


def test_undecidable_is_status_3(run):
    assert run("validate", "-", "--q", "0", "--rtol", "0.5", input="1.5").exit_code == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["good.txt"], "--against"),
        (["absent.txt", "--against", "exp"], "cannot read"),
        (["good.txt", "--against", "absent.json"], "cannot read"),
        (["good.txt", "--against", "good.txt"], "a reference is"),
        (["good.txt", "--against", "uncertified.json"], "not certified"),
        (["good.txt", "--against", EXP, "--left", "neumann"], "--left"),
        (["good.txt", "--against", "exp", "--rtol", "tight"], "rtol"),
        (["good.txt", "--against", "exp", "-o", "good.txt"], "overwrite"),
        (["-", "--against", "-"], "both"),
    ],
)
def test_bad_input_is_status_2(run, arguments, message):
    Path("uncertified.json").write_text(json.dumps(json.loads(EXP.read_text()) | {"certified": False}))
    result = run("validate", *arguments)
    assert result.exit_code == 2 and message in result.stderr and not result.stdout
    assert Path("good.txt").read_text() == MATSLISE


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_reports_keep_a_file_name_as_text(run):
    name = "=a&b_$x^$ {50%}#.txt"
    Path(name).write_text("4.9\n4.9\n16.02\n-70\n")
    for output in ("r.html", "r.csv", "r.tex", "r.txt"):
        result = run("validate", name, "--against", EXP, "-o", output)
        assert result.exit_code == 1 and "FAIL" in result.stdout
    page = Page(Path("r.html").read_text(encoding="utf-8"))
    assert name in page.text and "Doubled" in page.text and not {"script", "link"} & page.tags
    assert [source[:15] for source in page.sources] == ["data:image/png;"]
    rows = list(csv.DictReader(Path("r.csv").read_text().splitlines()))
    assert [(row["source"], row["re"]) for row in rows[3:]] == [("'" + name, "-70.0")]
    assert r"=a\&b\_\$x\textasciicircum{}\$ \{50\%\}\#.txt" in Path("r.tex").read_text()


@pytest.mark.parametrize("values", ["1\n", "1e-400\n1e200\n", "1." + "0" * 400 + "1"])
def test_extreme_errors_can_be_plotted(run, values):
    assert run("validate", "-", "--q", "0", "--plot", "e.svg", input=values).exit_code in (0, 1)
    assert "<svg" in Path("e.svg").read_text(encoding="utf-8")
