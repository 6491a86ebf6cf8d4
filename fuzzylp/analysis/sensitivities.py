"""What each uncertain number costs, and what it is worth to know."""

import heapq
from collections.abc import Callable
from itertools import pairwise
from time import monotonic
from typing import TYPE_CHECKING

import numpy as np

from .._utils import formatting
from .._utils.tolerances import DEFAULT_GAP
from .._utils.types import SIGNS, Array
from .._utils.validation import InputError, count, nonnegative, single, warn
from ..fuzzy import Fuzzy, interval
from ..modelling.model import Model, as_problem
from ..problem.cases.numbers import Numbers
from ..problem.cases.quantiles import Quantiles
from ..problem.problem import Problem
from ..solvers import Result
from ..solvers.driver import solve_or_raise
from ..solvers.progress import counted_off, should_show
from ..solvers.warm_starts import EarlierOptima

if TYPE_CHECKING:
    import pandas as pd

#: By default, all numbers are worked out up to the first count, and of more only the second count.
FEW_NUMBERS, WORKED_OUT = 40, 20
#: The most solves for one number.
MOST_SOLVES = 17
#: A piece of the quadrature is halved while it bends by more than this share of the whole gain.
BEND = 0.02
#: The distribution of a number is represented by so many quantiles.
QUANTILE_COUNT = 2_000
#: A gain below this share of the optimal value is within the gaps of the solves.
NOISE = 10 * DEFAULT_GAP
#: In the ranking, an objective coefficient counts this much: it matters only by changing the plan.
OBJECTIVE_WEIGHT = 0.25


class _OutOfTimeError(Exception):
    """The time limit has passed."""


def sensitivity(
    problem: Problem | Model,
    *,
    most: int | None = None,
    time_limit: float | None = None,
    progress: bool | None = None,
) -> "pd.DataFrame":
    """Find the gain from making each uncertain number certain, or from learning it in advance.

    Parameters
    ----------
    problem : Problem or Model
        A problem that has an optimum.
    most : int, optional
        How many numbers to analyse. Each one takes from 3 to 17 solves. By default, all are
        analysed if there are at most 40. Otherwise they are ranked with the optimum's shadow
        prices, and the first 20 are analysed.
    time_limit : float, optional
        The seconds that all solves together may take.
    progress : bool, optional
        Whether to show a progress bar. By default, a long run shows one in a terminal or in an
        interactive notebook.

    Returns
    -------
    pandas.DataFrame
        A row for each uncertain number, starting with the one that is most valuable to know. A
        number is named after its parameter, or else as in ``c[tables]``, ``A[wood,tables]``,
        ``b[wood]`` or ``d[wood]``. Both columns are gains of the optimal value, so for a cost they
        are savings:

        - ``if_certain``: if the number shrinks to its expected midpoint;
        - ``if_known``: on average, if its value is learnt before the plan is made. The average is
          over the lower and upper ends of its cuts, as in the value.

        The other numbers stay uncertain. The gain is inf if it is unbounded, and NaN for a number
        that was not analysed. Those numbers come last, in the order of the ranking.

    Raises
    ------
    InputError
        If the problem has no optimum, or none is found within `time_limit`.

    Warns
    -----
    InputWarning
        If the time runs out before all the requested numbers are analysed.

    Notes
    -----
    ``if_known`` is the expected value of partial perfect information. It is found by adaptive
    quadrature, usually to within 1%. The gains of several numbers need not add up.

    Both gains are measured in the value, which assumes that errors move together. A number that is
    fixed no longer moves with the others. So a factor of a product can show a gain, or a small
    loss, even if the best plan stays the same.

    Examples
    --------
    >>> import fuzzylp as flp
    >>> stall = flp.Problem([3], [[1]], [flp.triangular(80, 100, 120)], 4, constraints=["demand"])
    >>> flp.sensitivity(stall).round(1).loc["b[demand]"].to_dict()
    {'if_certain': 15.0, 'if_known': 15.0}
    """
    import pandas as pd

    problem = as_problem(problem)
    seconds = (
        np.inf if time_limit in (None, np.inf) else single(time_limit, "time_limit", nonnegative)
    )
    deadline, numbers = monotonic() + seconds, Numbers(problem)
    size = numbers.inputs.size
    wanted = (size if size <= FEW_NUMBERS else WORKED_OUT) if most is None else count(most, "most")
    earlier = EarlierOptima()
    base = solve_or_raise(problem, time_limit=seconds, progress=progress, earlier=earlier)
    if base.status != "optimal" or base.x is None:
        raise InputError(
            f"The sensitivity is measured from an optimum, and there is none. {base.message}"
        )
    order = np.argsort(-_estimates(numbers, base, base.x), kind="stable")
    gains, chosen, done = np.full((size, 2), np.nan), order[:wanted], 0
    with counted_off(chosen.size, should_show(progress), "Sensitivity", "number") as count_one:
        try:
            for k in chosen:
                gains[k] = _gains(numbers, int(numbers.inputs[k]), base, deadline, earlier)
                done += 1
                count_one()
        except _OutOfTimeError:
            warn(
                f"The time limit was reached after {done:,} of "
                f"{formatting.counted(chosen.size, 'number')}. The others are NaN."
            )
    table = pd.DataFrame(gains, pd.Index(numbers.names, name="number"), ["if_certain", "if_known"])
    return table.iloc[order].sort_values("if_known", ascending=False, kind="stable")


def _estimates(numbers: Numbers, base: Result, x: Array) -> Array:
    """Estimate what each number matters: its spread, times the value's slope by it."""
    problem = numbers.problem
    violations, (matrix, constants) = problem.violations(x), numbers.penalties
    # An integer problem may have no prices. A row's cost then rises by its penalty, if at all.
    at_the_margin = (matrix @ numbers.best_guesses + constants) * violations.possibility / 2
    prices = (
        at_the_margin if base.prices is None else np.maximum(np.abs(base.prices), at_the_margin)
    )
    effects = numbers.effects(x)
    sizes = effects._replace(matrix=abs(effects.matrix))
    slopes = numbers.slopes(sizes, np.append(prices, OBJECTIVE_WEIGHT), violations.amount)
    return np.asarray(
        np.abs(slopes) * np.ptp(numbers.quantities.values.cut(0), axis=0)[numbers.inputs]
    )


def _gains(
    numbers: Numbers, index: int, base: Result, deadline: float, earlier: EarlierOptima
) -> tuple[float, float]:
    """Work out both gains of one quantity."""
    number, sign = numbers.quantities.values[index], SIGNS[numbers.problem.sense]
    noise = NOISE * max(1, abs(base.value))

    def gain_at(value: float) -> float:
        if (seconds := deadline - monotonic()) <= 0:
            raise _OutOfTimeError
        changed = numbers.with_values({index: interval(value, value)})
        result = solve_or_raise(
            changed, x0=base.x, time_limit=seconds, progress=False, earlier=earlier
        )
        if result.status == "limit" and monotonic() >= deadline:
            raise _OutOfTimeError
        if result.status == "unbounded":
            return np.inf
        return sign * (result.value - base.value) if result.status == "optimal" else np.nan

    certain = gain_at(float(number.expected_midpoint()))
    known = _mean_gain(gain_at, number, certain, noise)
    return 0.0 if abs(certain) <= noise else certain, 0.0 if abs(known) <= noise else known


def _mean_gain(
    gain_at: Callable[[float], float], number: Fuzzy, certain: float, noise: float
) -> float:
    """Average a function over the distribution of a number, by parabolas through its values.

    ``certain`` is its value at the expected midpoint. A piece is halved where the function bends,
    the piece that bends most for its probability first.
    """
    shares = (np.arange(QUANTILE_COUNT) + 0.5) / QUANTILE_COUNT
    [sample] = Quantiles(number.reshape(1), by_density=False)(shares[None])
    (low, high), middle = map(float, number.cut(0)), float(number.expected_midpoint())
    known = {low: gain_at(low), middle: certain, high: gain_at(high)}

    def piece(a: float, b: float, c: float) -> tuple[float, float, tuple[float, float, float]]:
        """Give minus a piece's bend, its part of the mean, and its points."""
        at = sample[((sample >= a) | (a == low)) & ((sample < c) | (c == high))]
        left, right = (known[b] - known[a]) / (b - a), (known[c] - known[b]) / (c - b)
        bends = (right - left) / (c - a) * (at - a) * (at - c)
        chord = known[a] + (known[c] - known[a]) * (at - a) / (c - a)
        return -abs(bends.sum()) / sample.size, (chord + bends).sum() / sample.size, (a, b, c)

    if not low < middle < high:  # the support is only rounding
        return certain
    pieces: list[tuple[float, float, tuple[float, float, float]]] = []
    new = [(low, middle, high)]
    while np.isfinite(sum(known.values())):
        for points in new:
            heapq.heappush(pieces, piece(*points))
        mean = sum(part for _, part, _ in pieces)
        if -pieces[0][0] <= max(BEND * abs(mean), noise) or len(known) + 2 > MOST_SOLVES:
            return float(mean)
        new = [(a, (a + c) / 2, c) for a, c in pairwise(heapq.heappop(pieces)[2])]
        known |= {b: gain_at(b) for _, b, _ in new}
    return sum(known.values())
