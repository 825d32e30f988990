"""Holding an audit's rows against those of an earlier one."""

import json
from importlib.resources import files
from typing import Any

from sincmp.errors import InputError

KEY = ("problem", "task", "series", "given", "n", "arithmetic", "digits", "data_digits")
_SOURCES = ("truncation", "data", "rounding", "unit")
# Truncation is the same on every machine, unless auto makes another choice. Rounding is a matter of luck.
_SLACK, _AUTO_SLACK, _ROUNDING_SLACK = 1.5, 10, 30
_SEEN_IN_DOUBLES = 3e-10  # auto chooses in doubles, and their last bits decide between fits this good

Record = dict[str, Any]


def stored_baseline() -> Any:
    return json.loads(files("sincmp.studies.audit").joinpath("baseline.json").read_text(encoding="utf-8"))


def checked(rows: list[Record], baseline: Any) -> list[Record]:
    """The rows, with a "limit" if the baseline has one, and a "regression" that says what went wrong."""
    try:
        if baseline["format"] != "sincmp-audit":
            raise ValueError
        limits = {_key(row): _limit(row) for row in baseline["rows"] if "total" in row}
    except (KeyError, TypeError, ValueError):
        raise InputError("the baseline is not the JSON of an earlier audit") from None
    results = []
    for row in rows:
        limit = limits.get(_key(row))
        found = {"limit": limit, "regression": _regression(row, limit)}
        results.append(row | {name: value for name, value in found.items() if value is not None})
    return results


def _key(row: Record) -> tuple[Any, ...]:
    return tuple(row[name] for name in KEY)


def _limit(row: Record) -> float:
    truncation, *rounding = (float(row[name]) for name in _SOURCES)
    allowed = _SLACK * truncation
    if row["series"] == "auto":
        allowed = max(_AUTO_SLACK * truncation, _SEEN_IN_DOUBLES if truncation > 1e-16 else 0)
    return float(f"{min(allowed + _ROUNDING_SLACK * sum(rounding), 1e300):.2g}")


def _regression(row: Record, limit: float | None) -> str | None:
    if row.get("enclosed") is False:
        return "its balls do not hold the algorithm's exact result"
    if limit is not None and "total" not in row:
        return f"it used to run, and now fails: {row['failure']}"
    if limit is not None and not row["total"] <= limit:
        return f"its error {row['total']:.1e} is past the limit {limit:.1e}"
    return None
