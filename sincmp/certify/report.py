"""From proved discs to indexed decimal discs (docs/proof.md, "Indices and output")."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import acb

from sincmp.arithmetic import Array, precision
from sincmp.arithmetic.exact import (
    decimal_exponent,
    fixed_point,
    greatest,
    log2_size,
    midpoint_fraction,
    rounded_up,
    to_ball,
)
from sincmp.certify.discs import Disc
from sincmp.certify.proof import Proof
from sincmp.errors import ProofError
from sincmp.spectrum import Eigenvalue


@dataclass(frozen=True)
class Indexed:
    index: int
    disc: Disc


def in_index_order(discs: list[Disc], start: int) -> list[Indexed]:
    """By real part; discs whose shadows on the real axis overlap, by imaginary part."""
    shadows = sorted(
        (disc.sort_key - midpoint_fraction(disc.radius), disc.sort_key + midpoint_fraction(disc.radius), k)
        for k, disc in enumerate(discs)
    )
    ties: list[list[Disc]] = []
    reach = None
    for low, high, k in shadows:
        if reach is None or low > reach:
            ties.append([])
        ties[-1].append(discs[k])
        reach = high if reach is None else max(reach, high)
    ordered = [disc for tie in ties for disc in sorted(tie, key=lambda d: midpoint_fraction(d.centre.imag))]
    return [Indexed(start + k, disc) for k, disc in enumerate(d for d in ordered for _ in range(d.count))]


def entries(proof: Proof, digits: int, first: int, n: int, spacings: Array, real: bool) -> list[Eigenvalue]:
    """`spacings` has the usual gap at each disc, which tells a cluster from plain neighbours."""
    with precision(proof.bits + 64):
        shown = _merged(proof.discs, digits, spacings)
        room = _room(list({id(disc): disc for disc in shown.values()}.values()))
        ordered = in_index_order(proof.discs, proof.start)[first - proof.start :][:n]
        items = (Indexed(item.index, shown[id(item.disc)]) for item in ordered)
        return [_decimal(item, digits, room[id(item.disc)], real) for item in items]


def _merged(discs: list[Disc], digits: int, spacings: Array) -> dict[int, Disc]:
    """For each disc's id: itself, or one around the members of a cluster that `digits` cannot tell apart."""
    near = np.array([complex(disc.centre) for disc in discs])
    allowed = np.log2(np.maximum(1, np.abs(near))) - digits * np.log2(10)
    limits = np.minimum(allowed - 1, np.log2(spacings) - 10)
    shown: dict[int, Disc] = {}
    for k, disc in enumerate(discs):
        if id(disc) in shown:
            continue
        shown[id(disc)] = disc
        end = np.searchsorted(near.real, near[k].real + 2 ** limits[k] + 1e-15 * abs(near[k]), "right")
        free = (other for other in discs[k + 1 : end] if id(other) not in shown)
        parts = [disc, *(other for other in free if log2_size(other.centre - disc.centre) < limits[k])]
        if len(parts) > 1:
            centre = (sum((part.centre for part in parts), acb(0)) / len(parts)).mid()
            radius = greatest(*(abs(part.centre - centre) + part.radius for part in parts))
            shown |= dict.fromkeys(map(id, parts), Disc(centre, radius, sum(part.count for part in parts)))
    return shown


def _room(discs: list[Disc]) -> dict[int, float]:
    """log2 of the distance from each disc to its neighbours by real part."""
    room = dict.fromkeys(map(id, discs), np.inf)
    for k, disc in enumerate(discs):
        for other in discs[k + 1 : k + 4]:
            gap = log2_size(other.centre - disc.centre)
            room[id(disc)], room[id(other)] = min(room[id(disc)], gap), min(room[id(other)], gap)
    return room


def _decimal(item: Indexed, digits: int, room: float, real: bool) -> Eigenvalue:
    """The radius is a whole number of units in the last place, so the text does not depend on the last bits."""
    disc = item.disc
    re, im = disc.sort_key, Fraction(0) if real else midpoint_fraction(disc.centre.imag)
    size = max(Fraction(1), abs(re), abs(im))
    places = max(
        digits + 1 - decimal_exponent(size * Fraction(101, 100)),
        int(np.ceil(max(-(10**6), 3 - room) / np.log2(10))),
    )
    places = places if disc.count == 1 else places + 1
    texts = fixed_point(re, places), fixed_point(im, places)
    unit = Fraction(10) ** -places
    # On the real axis, where a real problem's eigenvalues are, dropping Im only brings the centre nearer.
    moved = abs(to_ball(texts) - (acb(disc.centre.real) if real else disc.centre))
    radius = rounded_up(-(-midpoint_fraction((moved + disc.radius).upper()) // unit) * unit)
    least_size = (abs(to_ball(texts)) - to_ball(radius).real).max(1)
    if not to_ball(radius).real * 10**digits <= least_size:
        raise ProofError(
            f"the cluster at index {item.index} is too wide for {digits} digits: ask for more digits"
        )
    return Eigenvalue(item.index, *texts, radius, disc.count)
