"""Recovery of q, h and H from two spectra."""

from sincmp.inverse.recovery.driver import invert
from sincmp.inverse.recovery.result import Recovery

__all__ = ["Recovery", "invert"]
