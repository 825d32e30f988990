"""The statement of a problem: potential, interval and ends."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from flint import ctx

from sincmp.arithmetic import Array, get_arithmetic, precision
from sincmp.arithmetic.exact import to_ball
from sincmp.arithmetic.protocol import Arithmetic
from sincmp.errors import InputError
from sincmp.problem.catalogue import lookup
from sincmp.problem.constant import LARGEST, Constant, check_resolved, constant_ball
from sincmp.problem.functions import FUNCTIONS, SYMBOLS
from sincmp.problem.hull import hull, possible_branches
from sincmp.problem.parser import parse
from sincmp.problem.text import as_text
from sincmp.problem.tokens import names_in, with_values
from sincmp.problem.tree import MAX_POWER, UNDEFINED, Node, walk

SHORTEST, LONGEST = 1e-30, 1e30
_UNDEFINED_CONSTANT = "a constant in q is undefined, infinite or too large (the limit is 1e300)"
_WITHOUT_VALUE = (
    "a constant in q is undefined: no condition of a Piecewise is seen to hold, or an argument of cbrt, "
    "sign, Heaviside, min, max or a comparison is not seen to be real (use re(…))"
)


@dataclass(frozen=True)
class End:
    """Dirichlet if `coefficient` is None; else Robin with that h or H, which is 0 for Neumann."""

    coefficient: Constant | None

    @classmethod
    def parse(cls, text: Any, side: str = "the end") -> Self:
        if isinstance(text, cls):
            return text
        kind, colon, rest = text.partition(":") if isinstance(text, str) else ("", "", "")
        kind = kind.strip().lower()
        if kind in ("dirichlet", "neumann") and not colon:
            return cls(None if kind == "dirichlet" else Constant(0))
        if kind == "robin" and colon:
            return cls(Constant(rest, f"the Robin coefficient of {side}"))
        raise InputError(f"{side} must be dirichlet, neumann or robin:EXPR, not {str(text)[:40]!r}")

    @property
    def kind(self) -> str:
        return "dirichlet" if self.coefficient is None else "robin"

    def __str__(self) -> str:
        if self.coefficient is None:
            return "dirichlet"
        return "neumann" if self.coefficient.text == "0" else f"robin:{self.coefficient}"


class Problem:
    """-y'' + q(x) y = λ y on an interval, with y'(a) - h y(a) = 0 and y'(b) + H y(b) = 0 at Robin ends.

    `q` and the interval's ends are strings, numbers or SymPy expressions, and are exact: "0.7" is 7/10,
    and a float is its binary value. `left` and `right` are "dirichlet", "neumann" or "robin:EXPR".
    `parameters` gives values to other names in any of them. Bad input raises InputError.
    """

    def __init__(
        self,
        q: Any,
        interval: Sequence[Any] = (0, "pi"),
        left: str | End = "dirichlet",
        right: str | End = "dirichlet",
        parameters: Mapping[str, Any] | None = None,
    ) -> None:
        if isinstance(interval, str | Mapping) or not hasattr(interval, "__len__") or len(interval) != 2:
            raise InputError("the interval must be a pair (a, b)")
        ends = [str(end) if isinstance(end, End) else end for end in (left, right)]
        if not all(isinstance(end, str) for end in ends):
            raise InputError('each end must be a string: "dirichlet", "neumann" or "robin:EXPR"')
        texts = _with_parameters([as_text(q), *map(as_text, interval), *ends], parameters or {})
        self.q = texts[0]
        self.tree = _parse_potential(self.q)
        self.a, self.b = Constant(texts[1], "the interval's start"), Constant(texts[2], "the interval's end")
        self.left, self.right = End.parse(texts[3], "the left end"), End.parse(texts[4], "the right end")
        self.length = _checked_length(self.a, self.b)

    @classmethod
    def named(cls, name: str, parameters: Mapping[str, Any] | None = None, **changes: Any) -> Self:
        """A problem of the catalogue; `changes` may set `interval`, `left` and `right`."""
        entry = lookup(name)
        return cls.from_template(entry.parts, entry.parameters, parameters or {}, changes)

    @classmethod
    def from_template(
        cls,
        parts: Mapping[str, Any],
        defaults: Mapping[str, Any],
        parameters: Mapping[str, Any],
        changes: Mapping[str, Any],
    ) -> Self:
        """`parts` with `changes`, and `defaults` for the parameters that are still used and not given."""
        merged = {**parts, **changes}
        used = names_in(" ".join(map(str, merged.values())))
        return cls(**merged, parameters={**{k: v for k, v in defaults.items() if k in used}, **parameters})

    def replace(self, **changes: Any) -> Self:
        """The same problem with another `q`, `interval`, `left` or `right`."""
        return type(self)(**(self.to_json() | changes))

    def values(self, xs: Any, arithmetic: str | Arithmetic = "float") -> Array:
        """q at the real points xs; NaN where it is not finite."""
        chosen = get_arithmetic(arithmetic)
        with precision(max(ctx.prec, chosen.bits) + 30):
            return chosen.array([hull(self.tree, to_ball(x).real) for x in xs])

    def to_json(self) -> dict[str, Any]:
        interval = [self.a.text, self.b.text]
        return {"q": self.q, "interval": interval, "left": str(self.left), "right": str(self.right)}

    @classmethod
    def from_json(cls, document: Mapping[str, Any]) -> Self:
        keys = ("q", "interval", "left", "right")
        if missing := [key for key in keys if key not in document]:
            raise InputError(f'the "problem" lacks "{missing[0]}"')
        return cls(*(document[key] for key in keys))

    def _key(self) -> tuple[Any, ...]:
        return self.tree, self.a, self.b, self.left, self.right

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(self.to_json().values())

    def __repr__(self) -> str:
        return f"Problem({', '.join(f'{key}={value!r}' for key, value in self.to_json().items())})"

    def __str__(self) -> str:
        return f"q = {self.q} on [{self.a}, {self.b}], left {self.left}, right {self.right}"


def _with_parameters(texts: list[str], parameters: Mapping[str, Any]) -> list[str]:
    used = set().union(*map(names_in, texts)) - {"robin", "dirichlet", "neumann"}
    for name in parameters:
        if name in SYMBOLS or str(name).lower() in FUNCTIONS:
            raise InputError(f"{name!r} already has a meaning, so it cannot be a parameter")
        if name not in used:
            known = sorted(n for n in used if n not in SYMBOLS and n.lower() not in FUNCTIONS)
            raise InputError(f"unknown parameter {name!r}: the problem has {', '.join(known) or 'none'}")
    values = {name: Constant(value, f"parameter {name}").text for name, value in parameters.items()}
    return [with_values(text, values) for text in texts]


def _parse_potential(text: str) -> Node:
    tree = parse(text)
    with precision(64):
        used = _reachable(tree)
        outermost = {tree, *(arg for node in used if node.varies for arg in node.args)}
        for node in filter(used.__contains__, walk(tree)):
            if node.op == "pow" and not node.args[1].varies and abs(hull(node.args[1])) > MAX_POWER:
                raise InputError(f"a power is too large: exponents are limited to ±{MAX_POWER}")
            if node.varies or node.op == "rational" or node is UNDEFINED:
                continue
            ball = constant_ball(node)
            if not abs(ball) < LARGEST**3:
                raise InputError(_WITHOUT_VALUE if node.op in ("select", "cbrt") else _UNDEFINED_CONSTANT)
            if node in outermost:
                check_resolved(ball, "a constant in q")
    return tree


def _reachable(tree: Node) -> set[Node]:
    """The nodes, but for the branches that a constant condition rules out."""
    used, stack = set(), [tree]
    while stack:
        if (node := stack.pop()) not in used:
            used.add(node)
            if node.op == "select" and not node.args[0].varies:
                stack += [node.args[k] for k in (0, *possible_branches(node, constant_ball(node.args[0])))]
            else:
                stack += node.args
    return used


def _checked_length(a: Constant, b: Constant) -> Constant:
    if not (a.is_real and b.is_real):
        raise InputError(f"the interval [{a}, {b}] must be real")
    length = Constant(b.text if a.text == "0" else f"({b}) - ({a})", "the interval's length")
    with precision(64):
        size = length.ball().real
    if size < 0:
        raise InputError(f"the interval [{a}, {b}] is reversed: its start must be less than its end")
    if not size > 0:
        raise InputError(f"the interval [{a}, {b}] is empty")
    if not SHORTEST <= float(size) <= LONGEST:
        raise InputError(f"the interval's length must be between {SHORTEST:g} and {LONGEST:g}")
    return length
