import csv
import json

import pytest

from sincmp import Problem
from sincmp.studies.noise import cells, noise

SMALL = ("noise", "--q", "x", "--given", "4,6", "-n", 9, "--levels", "0,1e-6", "--trials", 3, "--jobs", 1)


def test_the_json_is_that_of_the_python_function(run):
    flags = "--series", "nsbf1", "--unknowns", "all,3", "--relative", "--on", "lambda", "--seed", 2
    result = run(*SMALL, *flags, "--distribution", "gaussian", "--json")
    options = {"series": "nsbf1", "unknowns": [None, 3], "relative": True, "on": "lambda", "seed": 2}
    study = noise(
        Problem("x"), [4, 6], 9, levels=[0, 1e-6], trials=3, distribution="gaussian", jobs=1, **options
    )
    assert json.loads(result.stdout) == study.to_json()


def test_the_text_has_the_proofs_and_a_recommendation_for_each_level(run):
    text = run(
        *SMALL[:3], "--given", 4, "-n", 6, "--levels", "1e-6,0.6", *SMALL[-4:], "--arithmetic", "arb"
    ).stdout
    assert "at level 0.6: no bound could be proved" in text
    assert "at level 1e-06: no bound" not in text
    assert [line.split(":")[0] for line in text.splitlines()[-2:]] == ["level 1e-06", "level 0.6"]


def test_csv_report_and_picture(run, tmp_path):
    table, report, picture = (tmp_path / name for name in ("a.csv", "a.html", "a.svg"))
    document = json.loads(run(*SMALL, "--json", "-o", table).stdout)
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [float(row["median_error"]) for row in rows] == [
        cell["median_error"] for cell in document["cells"]
    ]
    assert run(*SMALL, "-o", report, "--plot", picture).exit_code == 0
    assert document["recommendations"][1]["text"] in report.read_text()
    assert "6 given, noise 1e-06" in picture.read_text()
    assert sorted(tmp_path.iterdir()) == [table, report, picture]


def test_with_an_output_file_the_same_command_resumes(run, tmp_path, monkeypatch):
    summarise, output = cells.Tally.cell, tmp_path / "study.json"

    def interrupted(tally):
        if (cell := summarise(tally))["given"] == 6:
            raise KeyboardInterrupt
        return cell

    with monkeypatch.context() as patch:
        patch.setattr(cells.Tally, "cell", interrupted)
        assert run(*SMALL, "-o", output).exit_code == 130
    assert "resumed: 4 of 8 cells" in run(*SMALL, "-o", output).stderr
    assert list(tmp_path.iterdir()) == [output]


def test_a_study_in_which_all_fails_says_so(run, tmp_path):
    result = run("noise", "--q", "x", "--given", 1, "-n", 3, "--levels", 0, "--plot", tmp_path / "a.png")
    assert result.exit_code == 1
    assert "200 of 200 trials failed" in result.stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--given", "5;10"), "whole numbers"),
        (("--levels", "1e-8,"), "a level"),
        (("--series", "sinc"), "unknown series"),
        (("--scheduler", " "), "only one of"),
        (("--checkpoint", "a.json", "-o", "a.json"), "a file of its own"),
    ],
)
def test_bad_flags(run, flags, cause):
    result = run(*SMALL, *flags)
    assert result.exit_code == 2
    assert cause in result.stderr
