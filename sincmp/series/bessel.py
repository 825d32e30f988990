"""Spherical Bessel functions of all orders at once, divided by powers of z so as to be entire in u = z².

Order n is j_n(z) / z^p, with p = 0, 1, 2, 3, 2, 3, 2, ... The bounds are derived in docs/series.md.
"""

import math

import numpy as np

from sincmp.arithmetic import Arithmetic, Array

# The upward recurrence loses about n² |Im z| / |z|² nats, even at orders n below |z|.
_MOST_NATS_LOST = 2.0


def reduced_bessel(arithmetic: Arithmetic, u: Array, cos: Array, sinc: Array, count: int) -> Array:
    """The orders below `count` in a row for each u, from cos z and sin(z)/z."""
    rough = arithmetic.approx(u)
    size = np.abs(rough) + arithmetic.radius(u)
    lossy = count**2 * np.abs(np.sqrt(rough).imag) > _MOST_NATS_LOST * size
    down = (size < max(count, 2) ** 2) | lossy
    table = np.empty((len(u), count), dtype=arithmetic.dtype)
    if count and down.any():
        table[down] = _downward(arithmetic, u[down], cos[down], sinc[down], count, size[down].max())
    if count and not down.all():
        table[~down] = _upward(u[~down], cos[~down], sinc[~down], count)
    return table


def _upward(u: Array, cos: Array, sinc: Array, count: int) -> Array:
    inverse = 1 / u
    orders = [sinc, (sinc - cos) * inverse]
    before, last = (sinc * inverse, orders[1] * inverse) if count > 2 else orders
    for n in range(1, count - 1):
        before, last = last, (last if n % 2 else last * inverse) * (2 * n + 1) - before
        orders.append(last)
    return np.stack(orders[:count], axis=1)


def _downward(arithmetic: Arithmetic, u: Array, cos: Array, sinc: Array, count: int, size: float) -> Array:
    """Miller's method on g_n = (2n + 1)!! j_n / z^n, for |u| <= size."""
    top = max(count, math.ceil(1.1 * math.sqrt(size)) + 1)
    start, bits_gained = top, 0.0
    while bits_gained < arithmetic.bits + 4:
        start += 1
        weight = max(size / ((2 * start + 1) * (2 * start + 3)), 1e-300)
        bits_gained -= math.log2(1.5 * weight / (0.5 + math.sqrt(0.25 - weight)) ** 2)
    # From `top` on, |g_(n+1) / g_n| <= 2, and the continued fraction forgets where it began.
    ratio = np.full(len(u), arithmetic.unknown * 2, dtype=arithmetic.dtype)
    for n in range(start, top, -1):
        ratio = 1 / (1 - u * ratio / ((2 * n + 1) * (2 * n + 3)))
    multiples = [ratio, arithmetic.zeros(len(u)) + 1]
    for n in range(top, -1, -1):
        multiples.append(multiples[-1] - u * multiples[-2] / ((2 * n + 1) * (2 * n + 3)))
    like_cos, *orders = reversed(multiples)
    by_cos = np.abs(arithmetic.approx(cos)) >= np.abs(arithmetic.approx(sinc)) * np.sqrt(
        np.abs(arithmetic.approx(u))
    )
    scale = np.where(by_cos, cos, sinc) / np.where(by_cos, like_cos, orders[0])
    for n in range(count):
        scale = (scale * u if n >= 4 and n % 2 == 0 else scale) / (2 * n + 1)
        orders[n] = orders[n] * scale
    return np.stack(orders[:count], axis=1)


def bessel_change(arithmetic: Arithmetic, u: Array, count: int) -> Array:
    """Balls that hold the change of each order between the midpoint of a ball u and any point of it."""
    modulus = arithmetic.abs(u)
    rough = np.sqrt(np.abs(arithmetic.approx(u)))
    z = arithmetic.either_sqrt(u)
    growth = arithmetic.exp(arithmetic.abs(arithmetic.imag(z)))
    step = arithmetic.abs(u - arithmetic.mid(u)) * growth * arithmetic.unknown
    table = np.empty((len(u), count), dtype=arithmetic.dtype)
    # Two bounds on the slope: from |j_n| <= e^|Im z|, and from |j_n| <= |z|^n e^|Im z| / (2n + 1)!!.
    far_from_zero = rough >= 1
    divisor: Array = np.where(far_from_zero, arithmetic.abs(z), arithmetic.number(1))
    inverse = 1 / divisor
    flat = step / 2
    power, log_power = step / 2, np.zeros(len(u))
    for n in range(count):
        spare = n - min(n, 2 + n % 2)
        power = (power * modulus if n >= 6 and n % 2 == 0 else power) / (2 * n + 1)
        log_power += np.log(np.maximum(rough, 1e-300) / (2 * n + 1)) if n else 0
        small = (power * modulus if spare else power) / (2 * n + 3) + power * spare
        flat = flat * inverse if n < 4 else flat
        large = flat * (inverse * spare + 1) if n % 2 or n < 4 else flat * (spare + 1 / inverse)
        table[:, n] = np.where(far_from_zero & (log_power >= 0), large, small)
    return table
