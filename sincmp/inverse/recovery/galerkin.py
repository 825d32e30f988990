"""A quick forward model in double precision: both spectra, and their derivatives in q, h and H.

Everything is scaled to the interval [0, π]. A model is the vector (h, H, c_0, c_1, ...), where the c_j are
the coefficients of q in Legendre polynomials of mean square 1.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import null_space
from scipy.optimize import linear_sum_assignment
from scipy.special import roots_legendre

from sincmp.arithmetic import Array

ENDS = 2  # h and H come first in a model
_CLUSTER_GAP = 0.1
_ROUNDING = 2e-14
_SPARE_CANDIDATES = 2


def legendre_table(t: Array, count: int) -> Array:
    """The first `count` Legendre polynomials of mean square 1, at points t of [-1, 1]."""
    return legendre.legvander(t, count - 1) * np.sqrt(2 * np.arange(count) + 1)


@dataclass(frozen=True)
class Linearisation:
    """One equation for each given eigenvalue: jacobian @ (change of model) = residual."""

    residual: Array
    jacobian: Array
    rounding: Array  # the model's own error in each equation
    gain: Array  # the error of each equation for a unit error in the data
    eigenvalues: Array  # those of the model, in the order of the data

    @classmethod
    def joined(cls, parts: list["Linearisation"]) -> "Linearisation":
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


class ForwardModel:
    """Legendre-Galerkin with `size` polynomials, for potentials of `terms` coefficients."""

    def __init__(self, terms: int, size: int) -> None:
        self.terms, self.size = terms, size
        nodes, weights = roots_legendre(size + terms // 2 + 1)
        root_weights = np.sqrt(weights / 2)[:, None]
        self._potential = legendre_table(nodes, terms)
        norms = np.sqrt(2 * np.arange(size) + 1)
        slopes = legendre.legvander(nodes, size - 2) @ legendre.legder(np.diag(norms)) * (2 / np.pi)
        ends = legendre_table(np.array([-1.0, 1.0]), size) / np.sqrt(np.pi)
        # With these rows as samples of y, the quadratic form is a weighted sum of their squares.
        robin = np.vstack([ends, root_weights * legendre_table(nodes, size), root_weights * slopes])
        dirichlet = robin @ null_space(ends[:1])
        dirichlet[0] = 0
        self._samples = robin, dirichlet
        self._values = slice(ENDS, ENDS + len(nodes))

    def linearise(self, model: Array, spectra: tuple[Array, Array]) -> Linearisation:
        """Compares the lowest eigenvalues of the model with the Robin and the Dirichlet spectrum."""
        q = self._potential @ model[ENDS:]
        weights = np.concatenate([model[:ENDS], q, np.ones(len(q))])
        return Linearisation.joined(
            [self._compare(rows, weights, given) for rows, given in zip(self._samples, spectra, strict=True)]
        )

    def _compare(self, rows: Array, weights: Array, given: Array) -> Linearisation:
        matrix = rows.T @ (weights.real[:, None] * rows)
        if weights.imag.any():
            values, vectors = np.linalg.eig(matrix + 1j * (rows.T @ (weights.imag[:, None] * rows)))
        else:
            values, vectors = np.linalg.eigh(matrix)
        modes = rows @ vectors[:, _matched(values, given)].astype(complex)
        # Rayleigh quotients are free of the rounding that the matrix's large norm brings.
        masses = np.sum(modes[self._values] ** 2, axis=0)
        squares = modes**2 / masses
        found = weights @ squares
        residual, gain = given - found, np.ones(len(given))
        rounding = _ROUNDING * ((1 + np.abs(weights)) @ np.abs(squares))
        for members in _clusters(given):
            # Eigenvalues have no derivative where they meet, but their power sums do.
            block = np.linalg.qr(modes[:, members])[0]
            dual = block @ np.linalg.inv(block[self._values].T @ block[self._values])
            centre = given[members].mean()
            offsets = given[members] - centre
            restricted = dual.T @ (weights[:, None] * block) - centre * np.eye(len(members))
            rounding[members] = _ROUNDING * ((1 + np.abs(weights)) @ np.abs(block * dual)).sum()
            own = np.linalg.eigvals(restricted)
            found[members] = centre + own[_matched(own, offsets)]
            power = np.eye(len(members))
            for order, row in enumerate(members, 1):
                squares[:, row] = np.sum((block @ power) * dual, axis=1)
                power = power @ restricted
                residual[row] = (np.sum(offsets**order) - np.trace(power)) / order
                gain[row] = np.linalg.norm(offsets ** (order - 1))
        jacobian = np.hstack([squares[:ENDS].T, squares[self._values].T @ self._potential])
        return Linearisation(residual, jacobian, rounding, gain, found)


def _matched(values: Array, given: Array) -> Array:
    """The position in `values` of the partner of each given eigenvalue, among the lowest."""
    lowest = np.argsort(values.real)[: len(given) + _SPARE_CANDIDATES]
    # A later one may stand in only if its real part all but ties with the last of the lowest.
    excess = np.maximum(values[lowest].real - values[lowest[len(given) - 1]].real, 0)
    cost = np.abs(given[:, None] - values[lowest]) ** 2 + (30 * excess) ** 2
    return lowest[linear_sum_assignment(cost)[1]]


def _clusters(given: Array) -> list[Array]:
    """The groups of two or more eigenvalues that lie close together."""
    label = np.arange(len(given))
    for first, second in np.argwhere(np.triu(np.abs(given[:, None] - given) < _CLUSTER_GAP, 1)):
        label[label == label[second]] = label[first]
    return [np.flatnonzero(label == value) for value in np.flatnonzero(np.bincount(label) > 1)]
