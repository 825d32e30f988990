"""The comparison as JSON, and as rows of text for any kind of table."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from sincmp.studies.paper.comparison import RULE, VERDICTS, Example

HEADER = ("quantity", "printed", "paper's method", "default", "verdict")


def title(number: int, example: Example) -> str:
    return f"Example {number}: {example.title}"


def counts(examples: Mapping[int, Example]) -> dict[str, int]:
    found = Counter(line.verdict for example in examples.values() for line in example.lines)
    return {verdict: found[verdict] for verdict in VERDICTS}


def summary(examples: Mapping[int, Example]) -> str:
    found = counts(examples)
    return (
        f"Of {sum(found.values())} printed numbers: {', '.join(f'{n} {name}' for name, n in found.items())}."
    )


def to_json(examples: Mapping[int, Example]) -> dict[str, Any]:
    entries = [
        {
            "example": number,
            "title": each.title,
            "method": each.method,
            "lines": [x.to_json() for x in each.lines],
        }
        for number, each in examples.items()
    ]
    return {
        "format": "sincmp-paper",
        "version": 1,
        "rule": RULE,
        "verdicts": counts(examples),
        "examples": entries,
    }


def _shown(value: float | complex | None) -> str:
    if isinstance(value, complex):
        return f"{value.real:.14f}{value.imag:+.14f}i"
    return "" if value is None else f"{value:.2e}".replace("e-0", "e-").replace("e+0", "e").removesuffix("e0")


def tabulate(example: Example) -> tuple[list[list[str]], list[str]]:
    """Rows under HEADER, and the reasons to which their verdicts point by number."""
    reasons = list(dict.fromkeys(line.reason for line in example.lines if line.reason))
    rows = []
    for line in example.lines:
        verdict = (line.verdict or "") + (f" ({reasons.index(line.reason) + 1})" if line.reason else "")
        rows.append([line.quantity, line.printed or "", _shown(line.ours), _shown(line.default), verdict])
    return rows, [f"({number}) {reason}" for number, reason in enumerate(reasons, 1)]


def flat_rows(examples: Mapping[int, Example]) -> tuple[list[str], list[list[Any]]]:
    """The header and rows of one table for all examples, with the reasons in it."""
    rows = [
        [
            number,
            line.quantity,
            line.printed,
            _shown(line.ours),
            _shown(line.default),
            line.verdict,
            line.reason,
        ]
        for number, example in examples.items()
        for line in example.lines
    ]
    return ["example", *HEADER, "reason"], rows
