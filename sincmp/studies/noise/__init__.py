"""How noise on the given eigenvalues spoils a completion, a Weyl function or a recovered potential."""

from sincmp.studies.noise.result import NoiseStudy
from sincmp.studies.noise.study import noise

__all__ = ["NoiseStudy", "noise"]
