import json
import os
import subprocess
import sys
from pathlib import Path


def test_the_wheel_works_outside_the_checkout(tmp_path):
    site = tmp_path / "site"
    install = [
        "pip",
        "install",
        "--quiet",
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        site,
    ]
    subprocess.run([sys.executable, "-m", *install, Path(__file__).parent.parent], check=True)

    def python(*arguments):
        options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
        return subprocess.check_output([sys.executable, *arguments], text=True, **options)

    assert python("-c", "import sincmp; print(sincmp.__file__)").startswith(str(site))
    table = json.loads(python(site / "bin" / "sincmp", "certify", "razavy", "-n", "1", "--json"))
    assert table["eigenvalues"][0]["re"].startswith("1.9849594874")
