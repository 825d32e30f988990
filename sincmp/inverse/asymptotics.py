"""What the asymptotic form of a spectrum says about it, with no series."""

import numpy as np

from sincmp.arithmetic import Array


def l2_omega(lam: Array, indices: Array, length: float, robin_ends: int) -> complex:
    """The classical estimate: the mean of πk(ρ_k - πk/L) over the upper half of the values."""
    upper = slice(max(0, len(lam) // 2 - 1), None)
    k = np.asarray(indices)[upper] + 1 - robin_ends / 2
    if not k.any():
        return complex(lam[0] * length)
    return complex(np.mean((np.pi * k * (np.sqrt(lam[upper]) - np.pi * k / length))[k > 0]))
