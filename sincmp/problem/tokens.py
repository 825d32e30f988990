"""Splitting an expression into numbers, names and signs."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from sincmp.errors import InputError

MAX_LENGTH = 20_000
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<superscript>[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
    r"|(?P<name>π|[A-Za-z_α-ορ-ωΑ-Ω][A-Za-z_0-9]*)"
    r"|(?P<sign>\*\*|<=|>=|==|!=|[-+*/^()\[\],<>&|~])"
    r"|(?P<space>\s+)|(?P<other>.)",
    re.DOTALL,
)
_PLAIN_VALUE = re.compile(r"[0-9.]+|I|pi")
_OPEN_EXPONENT = re.compile(r"[0-9.][eE][-+]$")  # a number after 2e- would be read as its exponent
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "·": "*", "⋅": "*", "×": "*", "≤": "<=", "≥": ">="})


class Token(NamedTuple):
    kind: str
    text: str
    position: int


def syntax_error(text: str, position: int, cause: str) -> InputError:
    start = max(0, position - 30)
    shown = ("…" if start else "") + text[start : position + 30] + ("…" if len(text) > position + 30 else "")
    return InputError(f"{cause} at character {position + 1} of {shown!r}")


def _scan(text: str) -> list[Token]:
    if len(text) > MAX_LENGTH:
        raise InputError(f"the expression is too long: {len(text)} characters; the limit is {MAX_LENGTH}")
    matches = _TOKEN.finditer(text.translate(_TYPOGRAPHY))
    return [Token(match.lastgroup or "", match[0], match.start()) for match in matches]


def tokenize(text: str) -> list[Token]:
    """The tokens, and one of kind "end". A stray character is left for the parser to name."""
    return [*(token for token in _scan(text) if token.kind != "space"), Token("end", "", len(text))]


def names_in(text: str) -> set[str]:
    return {token.text for token in _scan(text) if token.kind == "name"}


def with_values(text: str, values: Mapping[str, str]) -> str:
    """`text` with each of those names replaced by its value, so that it stands alone."""
    if not names_in(text) & set(values):
        return text
    pieces = ["", *(token.text for token in _scan(text)), ""]
    for k, name in enumerate(pieces):
        if name in values:
            before, after = "".join(pieces[:k]).rstrip()[-1:], "".join(pieces[k + 1 :]).lstrip()[:1]
            bare = _PLAIN_VALUE.fullmatch(values[name]) and before in "+-*/^(,:" and after in "+-*/^),"
            bare = bare and not _OPEN_EXPONENT.search("".join(pieces[:k]))
            pieces[k] = values[name] if bare else f"({values[name]})"
    return "".join(pieces)
