"""The paper's example."""

from ..fuzzy import fuzzify
from ..problem import Problem


def example(spread: float = 0.5) -> Problem:
    """The problem of section 6: every number but the zero in A is a triangle of ± ``spread``.

    The names of the rows are ours. The lessons tell it as a workshop that makes tables (x1) and
    chairs (x2).
    """
    c, A, b, d = [2, 1], [[1, 8 / 3], [1, 1], [2, 0]], [4, 2, 3], [3, 2, 3]
    return Problem(
        *(fuzzify(part, spread) for part in (c, A, b, d)),
        constraints=["wood", "labour", "paint"],
        objective="profit",
    )
