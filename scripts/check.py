"""Sets up what is needed, then runs the linters, the tests (which recheck reference/) and the audit."""

import sys

from environment import ROOT, call, prepare

STEPS = [
    ("ruff", "check", "."),
    ("ruff", "format", "--check", "."),
    ("mypy",),
    ("lint-imports",),
    ("pytest", "-q", "-n", "auto", "--dist", "worksteal"),
    ("sincmp", "audit"),
]

if __name__ == "__main__":
    prepare("test")
    failed = []
    for step in STEPS:
        print("==", *step, flush=True)
        status = call(*step, cwd=ROOT)
        if status == 130:
            sys.exit(status)
        if status:
            failed.append(" ".join(step))
    sys.exit(f"Failed: {'; '.join(failed)}" if failed else 0)
