"""JSON as a table. Numbers stay text, so no digit is lost."""

import json
import re
from typing import Any

from sincmp.errors import InputError
from sincmp.files.tables.headers import meaning
from sincmp.files.tables.table import MAX_CELLS, Cell, Row, Table, check_count, choose, shown

# No JSON string spans lines, so this cannot touch one.
_COMMENT_LINE = re.compile(r"^[ \t]*+(?://|#)[^\r\n]*+", re.MULTILINE)
_OBJECT = re.compile(r'[\s\[]*+\{\s*+["}]')


def holds_objects(text: str) -> bool:
    """Whether it is JSON with names. Bare lists are read with those of other languages."""
    return bool(_OBJECT.match(_COMMENT_LINE.sub("", text)))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for name, value in pairs:
        if name in members:
            raise InputError(f"the JSON has the key {shown(name)} twice in one object")
        members[name] = value
    return members


def parse_json(text: str, *, numbers_as_text: bool = False) -> Any:
    """One document, or a list of them if there is one to a line."""
    text = _COMMENT_LINE.sub("", text)
    if not text.strip():
        raise InputError("it is empty")
    number = str if numbers_as_text else None
    decoder = json.JSONDecoder(
        parse_float=number, parse_int=number, parse_constant=str, object_pairs_hook=_without_repeats
    )
    try:
        try:
            return decoder.decode(text)
        except json.JSONDecodeError as error:
            if error.msg == "Extra data":
                try:
                    return [decoder.decode(line) for line in text.split("\n") if line.strip()]
                except json.JSONDecodeError:
                    pass
            raise InputError(f"line {error.lineno}: it is not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("its JSON is nested too deeply, or has too long an integer") from None


def json_table(document: Any, key: str | None, label: str = "") -> Table:
    """`key` names a member, or a path of members such as "run.values"."""
    if isinstance(document, dict):
        return _object_table(document, key)
    if key is not None:
        raise InputError(f"--key {shown(key)} was given, but the JSON has no names at that level")
    entries = document if isinstance(document, list) else [document]
    check_count(len(entries), MAX_CELLS, "entries")
    if entries and all(isinstance(entry, dict) for entry in entries):
        records = [_flattened(entry) for entry in entries]
        names = list(dict.fromkeys(name for record in records for name in record))
        check_count(len(names) * len(records), MAX_CELLS, "cells")
        return Table(_rows([[record.get(name, "") for name in names] for record in records]), names, label)
    return Table(_rows([entry if isinstance(entry, list) else [entry] for entry in entries]), label=label)


def _object_table(members: dict[str, Any], key: str | None) -> Table:
    if key is None and members and all(name.isdecimal() for name in members):
        records = [{"index": name, "value": value} for name, value in members.items()]
        return json_table(records, None)
    nested = [name for name, value in members.items() if isinstance(value, list | dict) and value]
    if key is None:
        roles = {name: meaning(name).role for name in nested}
        named = [name for name in nested if roles[name] in ("index", "value", "re", "im")]
        columns = [members[name] for name in named]
        if len(named) > 1 and all(isinstance(column, list) for column in columns):
            if len(set(map(len, columns))) > 1:
                raise InputError(f"its lists {', '.join(map(shown, named))} differ in length; see --key")
            rows = zip(*columns, strict=True)
            return json_table([dict(zip(named, row, strict=True)) for row in rows], None)
        if not nested and members:
            return json_table([members], None)
        nested = [name for name in named if roles[name] != "index"] or nested
    first, _, rest = (key, "", "") if key is None or key in members else key.partition(".")
    name = choose(nested, first, "member")
    table = json_table(members[name], rest or None, name)
    table.label = table.label or name
    return table


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    """With {"value": [1, 2]} or {"value": {"re": 1, "im": 2}} as two members."""
    flat: dict[str, Any] = {}
    for name, value in record.items():
        if isinstance(value, list) and len(value) == 2 and meaning(name).role == "value":
            value = {"re": value[0], "im": value[1]}
        flat |= {f"{name} {k}": v for k, v in value.items()} if isinstance(value, dict) else {name: value}
    return flat


def _rows(entries: list[list[Any]]) -> list[Row]:
    def cell(item: Any) -> Cell:
        return (
            item if isinstance(item, str) else "[...]" if isinstance(item, list | dict) else json.dumps(item)
        )

    return [Row(f"entry {k}", [cell(item) for item in entry]) for k, entry in enumerate(entries, 1)]
