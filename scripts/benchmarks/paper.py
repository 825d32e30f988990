"""The time to recompute all of the paper's examples."""

import subprocess
import sys
import tempfile
import time

LIMIT_SECONDS = 600


def measure(baseline: float) -> list[tuple[str, float, float]]:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        line = [sys.executable, "-m", "sincmp", "paper", "-o", f"{folder}/paper.html"]
        subprocess.run(line, check=True, capture_output=True)
        seconds = time.perf_counter() - start
    return [("`sincmp paper` with all figures, in B", seconds / baseline, LIMIT_SECONDS / baseline)]
