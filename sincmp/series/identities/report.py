"""Running all the checks."""

from typing import Any

from sincmp.series.identities import certified, convergence, generic, kernel, polynomial, products
from sincmp.series.identities.check import KINDS
from sincmp.spectrum import Progress, silent

_MODULES = (generic, polynomial, kernel, products, certified, convergence)
IDENTITIES = [each for module in _MODULES for each in module.IDENTITIES]


def check_identities(*, misprints_only: bool = False, progress: Progress = silent) -> dict[str, Any]:
    """The JSON document of `sincmp identities`."""
    chosen = [identity for identity in IDENTITIES if identity.misprint or not misprints_only]
    checks: list[dict[str, Any]] = []
    for identity in chosen:
        progress("checking", len(checks), len(chosen))
        checks.append(identity.run())
    return {
        "format": "sincmp-identities",
        "version": 1,
        "passed": all(check["passed"] for check in checks),
        "kinds": {kind: how for kind, how in KINDS.items() if any(each.kind == kind for each in chosen)},
        "problem": certified.PROBLEM.to_json(),
        "checks": checks,
    }
