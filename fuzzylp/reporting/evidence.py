"""What the report's findings rest on: the two plans, their figures, and the tests of them."""

import math
import warnings
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from .._utils.tolerances import FEASIBLE
from .._utils.types import SIGNS, Array, Mask
from .._utils.validation import InputError, InputWarning
from .._views import noise
from .._views.curves import outcome_name
from .._views.rowcharts.trials import about
from ..analysis import sensitivity, simulate
from ..problem.cases.numbers import Numbers
from ..problem.cases.sources import WORLDS
from ..problem.risk import Risk
from ..solvers import Result, stored_plan
from ..solvers.driver import solve_or_raise
from . import figures

RECOMMENDED = "recommended plan"
#: The crisp plan's name, and what it is called where nothing was guessed.
CRISP, STRICT = "best-guess plan", "plan within all limits"
#: The most cases in each world, and the fewest that are worth showing.
MOST_DRAWS, LEAST_DRAWS = 100_000, 50
#: The most numbers to draw and use in each world, which takes a few seconds at most.
MOST_WORK = 50_000_000
#: Means that are within so many standard errors of their difference are about the same.
STANDARD_ERRORS = 3
#: Results and amounts that differ by less than this share are the same, to the solver's accuracy.
SAME_RESULT, SAME_AMOUNT = 1e-7, 1e-5

#: How the recommended plan does against the crisp one. With "broken", that breaks a hard row.
Verdict: TypeAlias = Literal["better", "same", "worse", "broken"]


class KeyFigures(NamedTuple):
    """A plan's results. One is infinite if the plan breaks a hard row there."""

    value: float
    at_best_guesses: float
    worst: float


def solve_crisp(result: Result, time_limit: float | None) -> Result | None:
    """Solve the crisp LP, if the result is an optimum and that LP is another problem."""
    if result.status != "optimal" or result.interrupted:
        return None
    crisp = result.problem.crisp()
    return None if crisp == result.problem else solve_or_raise(crisp, time_limit=time_limit)


class Evidence:
    """The facts about a result's plan. Each is computed when it is first asked for.

    Parameters
    ----------
    result : Result
        The result.
    x : ndarray
        Its plan.
    crisp : Result or None
        The solve of the crisp LP, if there was one.
    time_limit : float
        The seconds that the sensitivity may take.

    Attributes
    ----------
    plans : dict of str to ndarray
        The recommended plan, and then the crisp one if there is one.
    rival : str or None
        The crisp plan's name, if there is one.
    """

    def __init__(self, result: Result, x: Array, crisp: Result | None, time_limit: float) -> None:
        self.result, self.x, self.crisp, self.time_limit = result, x, crisp, time_limit
        self.problem = problem = result.problem
        self.sign, self.outcome_name = SIGNS[problem.sense], outcome_name(problem)
        self.is_certain = figures.is_certain(problem)
        self.plans, self.rival = {RECOMMENDED: x}, None
        if crisp is not None and crisp.x is not None and crisp.status == "optimal":
            self.rival = STRICT if self.is_certain else CRISP
            self.plans[self.rival] = crisp.x

    @cached_property
    def amounts(self) -> Array:
        """The amounts without rounding noise, with a row for each plan."""
        return np.array([noise.amounts(self.problem, x) for x in self.plans.values()])

    @cached_property
    def changed(self) -> Mask:
        """The variables in which the plans differ."""
        ours, theirs = self.amounts[[0, -1]]
        least = SAME_RESULT * np.abs(self.amounts).max()
        return np.asarray(~np.isclose(ours, theirs, SAME_AMOUNT, min(least, SAME_RESULT)))

    @cached_property
    def rival_is_stored(self) -> bool:
        """Whether the crisp plan is the one in the workbook's decision cells."""
        return bool(self.rival and stored_plan.is_stored(self.problem, self.plans[self.rival]))

    @cached_property
    def rows(self) -> figures.RowFigures:
        """How the recommended plan does in each row."""
        return figures.rows(self.result, self.x)

    @cached_property
    def key_figures(self) -> dict[str, KeyFigures]:
        """The figures of each plan."""
        problem, (low, high) = self.problem, self.problem.d.cut(1)
        guessed = problem.crisp().replace(d=low / 2 + high / 2)
        found = {}
        for name, x in self.plans.items():
            worst = float(problem.outcome(x).cut(0)[problem.sense == "min"])
            results = problem.value(x, self.result.optimism), guessed.value(x), worst
            found[name] = KeyFigures(*(figures.chop_value(r, problem, x) for r in results))
        return found

    def gain(self, ours: float, theirs: float) -> float:
        """Give by how much the first result is better; 0 if it is within the solver's gap."""
        if math.isclose(ours, theirs, rel_tol=SAME_RESULT):
            return 0.0
        return figures.chop_value(self.sign * (ours - theirs), self.problem, self.x)

    @cached_property
    def numbers(self) -> Numbers:
        """The uncertain numbers."""
        return Numbers(self.problem)

    @cached_property
    def draws(self) -> int:
        """The cases in each world: fewer for a large problem, and 0 if too few are affordable."""
        size = self.numbers.uses.row.size + len(self.problem.constraints) + 1
        affordable = min(MOST_WORK // size, MOST_DRAWS)
        return 0 if self.is_certain or affordable < LEAST_DRAWS else int(float(f"{affordable:.2g}"))

    @cached_property
    def simulations(self) -> dict[str, pd.DataFrame]:
        """The results of the plans in each world."""
        worlds = WORLDS if self.draws else ()
        # The page itself counts the cases that break a hard row.
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return {w: simulate(self.problem, self.plans, w, self.draws) for w in worlds}

    @cached_property
    def verdicts(self) -> dict[str, Verdict]:
        """How the recommended plan's mean compares with the crisp plan's, in each world."""
        rival = self.rival
        return {w: self._verdict(f, rival) for w, f in self.simulations.items()} if rival else {}

    def worlds_where(self, verdict: Verdict) -> list[str]:
        """List the worlds with one verdict."""
        return [world for world, found in self.verdicts.items() if found == verdict]

    def _verdict(self, frame: pd.DataFrame, rival: str) -> Verdict:
        if frame[rival].isna().any():
            return "broken"
        ours, theirs = float(frame[RECOMMENDED].mean()), float(frame[rival].mean())
        error = float((frame[RECOMMENDED] - frame[rival]).std()) / math.sqrt(len(frame))
        gain = self.gain(ours, theirs)
        if abs(gain) <= STANDARD_ERRORS * error or about(ours) == about(theirs):
            return "same"
        return "better" if gain > 0 else "worse"

    def chances(self, cap: Risk, plan: str) -> dict[str, float]:
        """Give the share of each world's cases that end beyond a cap's threshold, or in NaN."""
        rounding = FEASIBLE * cap.magnitude(self.problem, self.plans[plan])
        return {
            world: float((~(self.sign * (frame[plan] - cap.threshold) >= -rounding)).mean())
            for world, frame in self.simulations.items()
        }

    @cached_property
    def gains(self) -> pd.DataFrame | None:
        """The sensitivity table; None if there is no optimum to measure it from, in the time."""
        if self.result.status != "optimal":
            return None
        # The page itself counts the numbers that were not worked out.
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            try:
                return sensitivity(self.problem, time_limit=self.time_limit)
            except InputError:
                return None
