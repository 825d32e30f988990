"""A truncated series of one solution: which columns it has, and their values."""

from dataclasses import dataclass

import numpy as np

from sincmp.arithmetic import Arithmetic, Array, Number, whole_number
from sincmp.errors import InputError
from sincmp.series import forms
from sincmp.series.basis import Basis

SERIES = ("cardinal1", "cardinal2", "nsbf1", "nsbf2")
SOLUTIONS = ("S", "T", "phi", "psi", "dS", "dT", "dphi", "dpsi", "delta")
ORIGINS = ("regular", "pole", "cleared")
MAX_UNKNOWNS = 2000

# Reflecting the interval turns each of these into a solution that starts at the left end.
MIRRORED = {"T": "S", "psi": "phi", "dT": "dS", "dpsi": "dphi"}

_COSINES: dict[str, forms.Form] = {
    "cardinal1": forms.cosine_cardinal1,
    "cardinal2": forms.cosine_cardinal2,
    "nsbf1": forms.cosine_nsbf1,
    "nsbf2": forms.cosine_nsbf2,
}
_FORMS: dict[tuple[str, str], forms.Form] = {
    ("cardinal1", "S"): forms.sine_cardinal1,
    ("cardinal2", "S"): forms.sine_cardinal2_regular,
    ("nsbf1", "S"): forms.sine_nsbf1,
    ("nsbf2", "S"): forms.sine_nsbf2,
    ("cardinal1", "dS"): forms.sine_slope,
    ("cardinal1", "dphi"): forms.cosine_slope(forms.cosine_cardinal1),
    **{(series, "phi"): form for series, form in _COSINES.items()},
    **{(series, "delta"): forms.cosine_slope(form) for series, form in _COSINES.items()},
}
_WITH_POLE = {"pole": forms.sine_cardinal2_pole, "cleared": forms.sine_cardinal2_cleared}


def _one_of(what: str, value: object, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"unknown {what} {value!r}; choose from {', '.join(choices)}")


@dataclass(frozen=True)
class Representation:
    """solution ≈ fixed + basis @ coefficients; the package's docstring says how to use it."""

    series: str
    solution: str
    unknowns: int
    origin: str = "regular"

    def __post_init__(self) -> None:
        _one_of("series", self.series, SERIES)
        _one_of("solution", self.solution, SOLUTIONS)
        _one_of("origin", self.origin, ORIGINS)
        if (self.series, self.shape) not in _FORMS:
            raise InputError(f"{self.solution} has a cardinal1 series only, not {self.series}")
        fewest = fewest_unknowns(self.series, self.solution)
        whole_number(f"unknowns for the {self.series} series", self.unknowns, fewest, MAX_UNKNOWNS)

    @property
    def shape(self) -> str:
        """The solution from the left end whose form this one has."""
        return MIRRORED.get(self.solution, self.solution)

    @property
    def from_right(self) -> bool:
        return self.solution in MIRRORED

    @property
    def constants(self) -> tuple[str, ...]:
        """The names of the first coefficients."""
        if self.shape not in ("S", "phi"):
            return ("omega",)
        if self.series.endswith("1"):
            return ()
        return ("omega", "q_plus" if self.shape == "S" else "q_h")

    @property
    def has_spurious_zero(self) -> bool:
        """Whether it is the paper's cardinal2 sum for S or T, with or without its pole."""
        return (self.series, self.shape) == ("cardinal2", "S") and self.origin != "regular"

    def parts(self, arithmetic: Arithmetic, lam: Array, length: Number) -> tuple[Array, Array]:
        """The fixed part, shaped like `lam`, and the basis, with one more axis."""
        form = _WITH_POLE[self.origin] if self.has_spurious_zero else _FORMS[self.series, self.shape]
        with arithmetic.working():
            lam, lengths = np.broadcast_arrays(*(np.asarray(v, arithmetic.dtype) for v in (lam, length)))
            column = lengths.reshape(-1, 1)
            at = Basis(arithmetic, lam.ravel() * (column * column)[:, 0])
            if form is forms.sine_cardinal2_pole and np.any(arithmetic.log2_abs(at.u) == -np.inf):
                raise InputError(f"the paper's cardinal2 sum for {self.solution} has a pole at 0")
            table = np.concatenate(form(at, column, self.unknowns), axis=1)
            negated = {"T": self.unknowns + 1, "dpsi": 2}.get(self.solution, 0)
            table[:, :negated] = -table[:, :negated]
        return table[:, 0].reshape(lam.shape), table[:, 1:].reshape(*lam.shape, self.unknowns)

    def evaluate(self, arithmetic: Arithmetic, lam: Array, length: Number, coefficients: Array) -> Array:
        fixed, basis = self.parts(arithmetic, lam, length)
        if not fixed.size:
            return fixed
        with arithmetic.working():
            rest = arithmetic.matmul(basis.reshape(-1, self.unknowns), coefficients)
            return (fixed.ravel() + rest).reshape(fixed.shape)

    def omega_weights(self, arithmetic: Arithmetic, length: Number) -> tuple[Number, Array]:
        """(c, w) such that omega = c + Σ w·coefficients. Without a column of its own, omega is the
        truncated kernel's value on the diagonal."""
        with arithmetic.working():
            zero, one = arithmetic.number(0), arithmetic.number(1)
            if self.constants:
                return zero, arithmetic.array([1] + [0] * (self.unknowns - 1))
            if (self.series, self.shape) == ("cardinal1", "phi"):
                signs = arithmetic.array([2 * (-1) ** n for n in range(self.unknowns)])
                return -one / length, signs / length
            return zero, (arithmetic.zeros(self.unknowns) + one) / length


def fewest_unknowns(series: str, solution: str) -> int:
    return 1 if series.endswith("1") else 3 if solution == "delta" else 2


def characteristic(
    series: str, left: str, right: str, unknowns: int, origin: str = "regular"
) -> Representation:
    """The form of the characteristic function for two kinds of end, "dirichlet" or "robin".

    It is S(b), φ(b), ψ(a) or hψ(a) - ψ'(a), and its length is that of the interval.
    """
    names = {(True, True): "S", (False, True): "phi", (True, False): "psi", (False, False): "delta"}
    return Representation(series, names[left == "dirichlet", right == "dirichlet"], unknowns, origin)
