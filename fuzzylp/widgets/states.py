"""The state of each row at a decision, in plain words."""

import numpy as np
from numpy.typing import NDArray

from .._utils.types import Array
from ..fuzzy.array import stored, wrapped
from ..fuzzy.storage import HIGHEST, LOWEST
from ..problem.problem import Problem, ignored_rows, lifted, lifting_of, links_of
from ..problem.sharing import unbounded

#: From best to worst, and then that of an ignored row. calculator.js counts them in the same way.
STATES = ("safe", "at risk", "at its limit", "past its limit", "surely violated", "costs nothing")
#: A residual below this share of the numbers in its row counts as 0: solvers are not exact.
TIE = 1e-9


class RowStates:
    """Judge the rows of one problem, at any number of decisions.

    The best guesses are all the fully possible values, so a row with wide cores is at its limit
    wherever some of them meet it exactly. So is a crisp row that is exactly met, although it
    cannot be violated there. An equality is judged by its worse side. A hard row is judged like
    any other. An ignored row has a possibility, but always the same state.

    Parameters
    ----------
    problem : Problem
        The problem whose rows are judged.
    """

    def __init__(self, problem: Problem) -> None:
        # With a penalty of 1, hard and ignored rows get a possibility like any other.
        self._all_soft = problem.replace(d=1)
        self._ignored = ignored_rows(problem)
        relations = np.array(problem.relations, dtype=str)
        # Which rows can be violated from above, and which from below.
        self._has_side = np.array([relations != ">=", relations != "<="])
        # A decision may lie outside the bounds, where other uses of a parameter cancel.
        free = unbounded(problem) if links_of(problem) else problem
        self._lifting, problem = lifting_of(free), lifted(free)
        # The states depend on supports and cores alone, but a possibility on the shape between.
        self._matrix = wrapped(stored(problem.A)._replace(knots=None))
        self._matrix_sizes = (abs(problem.A.corners[LOWEST]) + abs(problem.A.corners[HIGHEST])) / 2
        # Reversed, since the lowest residual is the lowest A x minus the highest b.
        self._rhs = np.array(problem.b.corners)[::-1]
        self._rhs_sizes = np.abs(self._rhs).max(axis=0)

    def at(self, x: Array) -> tuple[NDArray[np.str_], Array]:
        """Judge every row at one decision.

        Parameters
        ----------
        x : ndarray
            The decision.

        Returns
        -------
        states : ndarray of str
            For each row, one of `STATES`.
        possibility : ndarray
            For each row, the possibility that it is violated.
        """
        z = self._lifting.lift(x) if self._lifting else x
        residual = np.array((self._matrix @ z).corners) - self._rhs
        residual[np.abs(residual) <= TIE * (self._matrix_sizes @ np.abs(z) + self._rhs_sizes)] = 0
        residual = residual[:, : self._has_side.shape[1]]  # the other rows only define helpers
        # By how much each row is above its right-hand side, and by how much below it.
        least, low, high, most = np.stack([residual, -residual[::-1]], axis=1)
        # A rank is a place in STATES. The first condition that holds decides it.
        ranks = np.select([least > 0, low > 0, high >= 0, most > 0], [4, 3, 2, 1], 0)
        states = np.array(STATES)[np.where(self._ignored, -1, (ranks * self._has_side).max(axis=0))]
        # A tie is no violation here, and TIE is wider than the tolerance of `violations`.
        can_fail = ((most > 0) & self._has_side).any(axis=0)
        return states, can_fail * self._all_soft.violations(x).possibility
