"""Proofs from an expression's form that it is real, or not negative, on an interval."""

from dataclasses import dataclass

from flint import acb

from sincmp.problem.analytic import NotAnalytic, taylor
from sincmp.problem.constant import constant_ball
from sincmp.problem.hull import hull, possible_branches
from sincmp.problem.tree import Node, vanishes_at


def is_real_branch(root: Node) -> bool:
    """For a tree of `pieces`, in which every real argument of a log or power is positive."""
    seen, stack = set(), [root]
    while stack:
        node = stack.pop()
        if node not in seen and node.op not in ("re", "im"):
            seen.add(node)
            if not node.varies and not constant_ball(node).imag.is_zero():
                return False
            stack += node.args if node.varies else ()
    return True


@dataclass(frozen=True)
class Signs:
    """Facts that hold, wherever the expression is defined, at the points of `ball` inside the interval.

    `ends` has the interval's ends that lie in the ball, each with the direction of the inside.
    """

    ball: acb
    ends: tuple[tuple[Node, int], ...]
    assumed_nonnegative: frozenset[Node] = frozenset()

    def real(self, node: Node) -> bool:
        if node.op in ("re", "im", "abs", "cbrt") or hull(node, self.ball).imag.is_zero():
            return True
        if node.op == "select":
            return all(signs.real(branch) for signs, branch in self._branches(node))
        if node.op in ("log", "pow") and not self.nonnegative(node.args[0]):
            return False
        return bool(node.args) and all(map(self.real, node.args))

    def nonnegative(self, node: Node) -> bool:
        value = hull(node, self.ball)
        if node in self.assumed_nonnegative or node.op == "abs" or (value.imag.is_zero() and value.real >= 0):
            return True
        if node.op == "select":
            return all(signs.nonnegative(branch) for signs, branch in self._branches(node))
        if node.op in ("pow", "exp", "cosh", "sech") or (node.op == "ipow" and node.value % 2 == 0):
            real_arguments = all(map(self.real, node.args))
            return real_arguments and (node.op != "pow" or self.nonnegative(node.args[0]))
        if node.op in ("add", "mul", "ipow", "cbrt") and all(map(self.nonnegative, node.args)):
            return True
        return any(self._rises_from_zero(node, end, inward) for end, inward in self.ends)

    def _branches(self, node: Node) -> list[tuple["Signs", Node]]:
        test = node.args[0]
        facts = {1: {-test}, 2: {test, -test}, 3: {test}}
        return [
            (Signs(self.ball, self.ends, self.assumed_nonnegative | facts[k]), node.args[k])
            for k in possible_branches(node, hull(test, self.ball))
        ]

    def _rises_from_zero(self, node: Node, end: Node, inward: int) -> bool:
        try:
            slope = taylor(node, self.ball, 1, 2)[1]
        except NotAnalytic:
            return False
        return slope.imag.is_zero() and slope.real * inward > 0 and vanishes_at(node, end)
