"""What a problem is: expressions, the potential's analytic pieces, the ends, the catalogue."""

from sincmp.problem.constant import Constant
from sincmp.problem.statement import End, Problem

__all__ = ["Constant", "End", "Problem"]
