"""Writes reference/NAME.json for the named problems, or for the whole catalogue."""

import os
import sys
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from sincmp import Problem, certify
from sincmp.files.atomic import write_atomically
from sincmp.files.export import spectrum_json
from sincmp.problem.catalogue import CATALOGUE

FOLDER = Path(__file__).resolve().parent.parent / "reference"


def table(name: str) -> str:
    return spectrum_json(certify(Problem.named(name), 300, digits=50))


if __name__ == "__main__":
    for name in sys.argv[1:] or CATALOGUE:
        write_atomically(FOLDER / f"{name}.json", table(name))
        print(f"wrote reference/{name}.json", file=sys.stderr)
