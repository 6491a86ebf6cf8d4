"""How plans would do in many cases."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._utils import formatting
from .._utils.tolerances import FEASIBLE, TIE
from .._utils.types import SIGNS, Array
from .._utils.validation import InputError, warn
from ..modelling.model import Model, as_problem
from ..problem.cases.numbers import Numbers
from ..problem.cases.sources import Cases, World
from ..problem.parameters.groups import RowSides
from ..problem.plans import decisions
from ..problem.problem import Problem, compiled, ignored_rows

if TYPE_CHECKING:
    import pandas as pd


def simulate(
    problem: Problem | Model,
    plans: Mapping[str, ArrayLike],
    errors: World = "independent",
    draws: int = 10_000,
    seed: int = 0,
    *,
    data: "pd.DataFrame | None" = None,
) -> "pd.DataFrame":
    """Compute the profit, or the cost, of some plans in many cases.

    In each case every uncertain number has one value, and the plan pays the penalties that follow.
    The same random draws are used for all plans.

    Parameters
    ----------
    problem : Problem or Model
        The problem.
    plans : mapping of str to array_like
        The decisions, by name.
    errors : {"independent", "together", "mild"}, default "independent"
        How the numbers are drawn. With "independent", each takes the lower or the upper end of its
        cut at a random level, independently of the others. With "together", one level and one end
        are drawn for all, so that all help the plan or all hurt it. With "mild", each is drawn
        independently, with its membership function as the density, so that small errors are
        likelier.
    draws : int, default 10_000
        The number of cases.
    seed : int, default 0
        The same seed gives the same cases.
    data : pandas.DataFrame, optional
        Recorded cases to use instead, one in each row. A column is named after a parameter, or
        after an entry as the problem stores it: ``c[tables]``, ``A[wood,tables]``, ``b[wood]`` or
        ``d[wood]``.

    Returns
    -------
    pandas.DataFrame
        A row for each case, and a column for each plan. The result is NaN where the plan violates a
        hard constraint.

    Raises
    ------
    InputError
        If a plan does not fit the problem, or `data` has an unknown column or a missing value.

    Warns
    -----
    InputWarning
        If a plan violates a hard constraint in some cases, or if `data` has no column for an
        uncertain number. That number stays at its best guess.

    Notes
    -----
    A parameter has the same value everywhere that it appears, and a product of parameters follows
    from its factors. With "together", the net effect decides the direction of a parameter that both
    helps and hurts.

    With "independent" and "together", a plan's mean profit is at least its value at the optimism
    ½, unless the problem has products or quotients of uncertain numbers.

    Examples
    --------
    >>> import fuzzylp as flp
    >>> problem = flp.examples.workshop()
    >>> plans = {"crisp plan": (1.5, 0.5), "fuzzy plan": flp.solve(problem).x}
    >>> flp.simulate(problem, plans, "together", draws=100_000).mean().round(1).to_dict()
    {'crisp plan': 1.5, 'fuzzy plan': 2.3}
    """
    import pandas as pd

    problem = as_problem(problem)
    if not (named := decisions(problem, plans)):
        raise InputError('Give at least one plan, such as {"fuzzy plan": result.x}.')
    cases = Cases(problem, errors, draws, seed, data)
    judges = [_Judge(cases.numbers, x, within_supports=data is None) for x in named.values()]
    results = np.empty((cases.count, len(named)))
    for place, batches in cases.batches([*named.values()]):
        for k, (judge, batch) in enumerate(zip(judges, batches, strict=True)):
            results[place, k] = judge.results(batch)
    failures = zip(named, np.isnan(results).sum(axis=0).tolist(), strict=True)
    if counts := [f"{name!r} in {failed:,}" for name, failed in failures if failed]:
        warn(
            f"Of {formatting.counted(cases.count, 'case')}, a hard constraint is violated by "
            f"{formatting.listing(counts)}. Those results are NaN, and mean() leaves them out, so "
            "the plan looks better than it is."
        )
    index = pd.RangeIndex(cases.count, name="draw") if data is None else data.index
    return pd.DataFrame(results, index, list(named))


class _Judge:
    """Computes one plan's results."""

    def __init__(self, numbers: Numbers, x: Array, within_supports: bool) -> None:
        problem, (matrix, constants, sizes) = numbers.problem, numbers.effects(x)
        self._sign, self._objective, self._offset = (
            SIGNS[problem.sense],
            matrix[[-1]],
            constants[-1],
        )
        low, high = numbers.quantities.values.cut(0)
        sizes = (sizes + abs(matrix) @ np.maximum(np.abs(low), np.abs(high)))[:-1]
        scales = compiled(problem).data.scaling.rows
        tolerances = np.where(problem.hard, FEASIBLE * (sizes + scales), TIE * sizes)
        sides = RowSides.of(problem, ~ignored_rows(problem))
        rows = matrix[sides.row].multiply(sides.sign[:, None]).tocsr()
        limits = -sides.sign * constants[sides.row]
        keep = np.arange(limits.size)
        if within_supports:  # most rows cannot be violated at all
            most = rows.maximum(0) @ high + rows.minimum(0) @ low
            keep = np.flatnonzero(most - limits > tolerances[sides.row])
        is_hard = problem.hard[sides.row[keep]]
        hard, soft = keep[is_hard], keep[~is_hard]
        self._hard, self._hard_limits = rows[hard], (limits + tolerances[sides.row])[hard, None]
        self._soft, self._limits = rows[soft], limits[soft, None]
        rows_of_soft = sides.row[soft]
        uncertain, fixed = numbers.penalties[0][rows_of_soft], numbers.penalties[1][rows_of_soft]
        self._varying = np.flatnonzero(np.diff(uncertain.indptr))
        self._fixed_penalties, self._uncertain_penalties = fixed, uncertain[self._varying]

    def results(self, cases: Array) -> Array:
        """Compute the profit or the cost in each case, and NaN where a hard row breaks."""
        violations = self._soft @ cases
        violations -= self._limits
        np.maximum(violations, 0, out=violations)
        costs = self._fixed_penalties @ violations
        if self._varying.size:
            costs += np.einsum(
                "ik,ik->k", self._uncertain_penalties @ cases, violations[self._varying]
            )
        results = (self._objective @ cases)[0] + self._offset - self._sign * costs
        if self._hard_limits.size:
            results[(self._hard @ cases > self._hard_limits).any(axis=0)] = np.nan
        return np.asarray(results)
