"""The speed, scaling and memory of a noise study. It needs two idle cores."""

from statistics import median

from benchmarks.certify import Rows, command

STUDY = "noise exp --given 5,10,15 -n 300 --series cardinal2,nsbf2 --levels 0,1e-8,1e-4 --seed 1 --json"


def study(trials: int, jobs: int) -> tuple[float, float]:
    """Seconds of the whole command, and the peak megabytes of its largest process."""
    return command(*STUDY.split(), "--trials", trials, "--jobs", jobs)


def measure(baseline: float) -> Rows:
    # In pairs, so that a drift in the machine's speed reaches both sides of each ratio.
    pairs = [(study(200, 2), study(200, 1)) for _ in range(5)]
    two, megabytes = min(parallel for parallel, _ in pairs)
    scaling = median(parallel[0] / serial[0] for parallel, serial in pairs)
    return [
        ("noise study of 3600 trials on 2 workers, whole command / B", two / baseline, 2),
        ("the same, 2 workers / 1 worker", scaling, 1 / 1.6),
        ("the same, memory at 36000 trials / at 3600", study(2000, 2)[1] / megabytes, 2),
    ]
