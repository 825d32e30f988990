import json
from dataclasses import replace

import pytest
import sympy as sp
from flint import acb, arb

from sincmp.series.identities import certified, convergence, report
from sincmp.series.identities.check import FAILS, HOLDS, KINDS, UNDECIDED, balls_vanish, exactly_zero


@pytest.mark.parametrize("identity", report.IDENTITIES, ids=lambda identity: identity.name)
def test_formula_holds_and_its_misprint_fails(identity):
    result = identity.run()
    assert (result["verdict"], result["passed"]) == (HOLDS, True), result
    assert result["kind"] in KINDS
    assert identity.misprint is None or result["misprint"]["printed_verdict"] == FAILS


def test_there_are_eleven_misprints():
    assert sorted(each.misprint.number for each in report.IDENTITIES if each.misprint) == [*range(1, 12)]


def test_exact_verdicts():
    x = sp.Symbol("x")
    assert exactly_zero(sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1).verdict == HOLDS
    assert exactly_zero(sp.S.Zero, sp.sin(x) - x).verdict == FAILS
    assert exactly_zero(x / 10**50).verdict == UNDECIDED


def test_only_narrow_finite_balls_vanish():
    cases = [[acb(arb(0, 1e-25))], [acb(0), acb(1e-40)], [acb(arb(0, 1))], [acb("nan")], []]
    assert [balls_vanish(balls).verdict for balls in cases] == [HOLDS, FAILS, UNDECIDED, UNDECIDED, UNDECIDED]


def test_a_wrong_coefficient_or_rate_is_caught(monkeypatch):
    checks = {identity.name: identity for identity in report.IDENTITIES}
    monkeypatch.setitem(certified.FORMULAS, ("cardinal1", "S"), lambda y, rho, s, w, p: 2 * s * rho * y)
    monkeypatch.setattr(convergence, "decay", lambda form: 3)
    assert checks["cardinal1 coefficients of S"].run()["verdict"] == FAILS
    assert checks["cardinal1 remainder of S"].run()["verdict"] == FAILS


@pytest.fixture
def quick(monkeypatch):
    chosen = [each for each in report.IDENTITIES if each.kind == "generic"]
    monkeypatch.setattr(report, "IDENTITIES", chosen)
    return chosen


def test_command(run, quick, tmp_path):
    result = run("identities")
    assert result.exit_code == 0
    assert "Misprint 7" in result.stdout and f"All {len(quick)} checks passed" in result.stdout
    result = run("identities", "--misprints", "--json", "-o", tmp_path / "checks.json")
    document = json.loads(result.stdout)
    assert document == json.loads((tmp_path / "checks.json").read_text())
    assert [check["misprint"]["number"] for check in document["checks"]] == [2, 7]


def test_a_misprint_that_does_not_fail_gives_status_1(run, quick):
    last = quick[-1]
    quick[-1] = replace(last, misprint=replace(last.misprint, check_printed=last.check))
    result = run("identities")
    assert result.exit_code == 1 and f"Not passed: {last.name}" in result.stdout
