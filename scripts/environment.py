"""Sets up .venv in the checkout, with nothing but the standard library."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / ".venv"
PROGRAMS = FOLDER / ("Scripts" if os.name == "nt" else "bin")


def prepare(extra: str = "") -> None:
    """Installs the checkout with that extra, unless nothing has changed since the last time."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("sincmp needs Python 3.11 or later")
    state = hashlib.sha256(
        f"{ROOT}{sys.version}".encode() + (ROOT / "pyproject.toml").read_bytes()
    ).hexdigest()
    stamp = FOLDER / f"installed-{extra or 'base'}"
    if stamp.exists() and stamp.read_text() == state:
        return
    print(f"Setting up {FOLDER} ...", file=sys.stderr, flush=True)
    venv.create(FOLDER, with_pip=True)
    install = [PROGRAMS / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*install, "-e", f".[{extra}]" if extra else "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; see pip's message above.")
    stamp.write_text(state)


def call(program: str, *arguments: str, cwd: Path | None = None) -> int:
    try:
        return subprocess.call([PROGRAMS / program, *arguments], cwd=cwd)
    except KeyboardInterrupt:
        return 130
