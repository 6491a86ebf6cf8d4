"""What the terminal and the page both report, free of rounding noise."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._utils.formatting import listing
from .._utils.types import Array, Mask
from .._views import noise
from ..problem.evaluation import largest_violations
from ..problem.problem import Problem, compiled, ignored_rows, lifted_at
from ..problem.sharing import gathered_rows, is_crisp
from ..problem.transforms import plain_part
from ..solvers import Result
from ..solvers.explain import fuzzy_rows
from ..solvers.result import row_figures

#: The levels α at which a plan's outcomes are listed.
LEVELS = (1, 0.5, 0)
IGNORED = "ignored"
NOT_A_PROBABILITY = (
    "A possibility is not a probability, which can be far higher if the errors are independent."
)

NumberFormat = Callable[[float], str]


class RowFigures(NamedTuple):
    """Each row's possibility of a violation, largest violation, expected cost and shadow price."""

    possibility: Array
    largest: Array  #: in the row's units; 0 for a hard or an ignored row
    cost: Array
    price: Array  #: NaN if it is unknown


def is_certain(problem: Problem) -> bool:
    """Say whether every number is exact, the penalties too."""
    return is_crisp(problem) and np.array_equal(*problem.d.cut(0))


def rows(result: Result, x: Array) -> RowFigures:
    """Judge every row at the result's plan ``x``."""
    columns, scaling = row_figures(result, x), compiled(result.problem).data.scaling
    possibility, (larger, z) = noise.chop(columns["possibility"], 1), lifted_at(result.problem, x)
    largest = largest_violations(compiled(larger), z)[: possibility.size]
    return RowFigures(
        possibility,
        largest * (possibility > 0),
        noise.chop(columns["cost"], noise.outcome_size(result.problem, x)),
        noise.chop(columns["price"], scaling.value / scaling.rows),
    )


def chop_value(value: float, problem: Problem, x: Array) -> float:
    """Set to 0 a number in the objective's units, if it is only rounding noise at ``x``."""
    return float(noise.chop(value, noise.outcome_size(problem, x)))


def ranges(problem: Problem, x: Array, format_number: NumberFormat, hard_row: str) -> list[str]:
    """Write the outcomes of ``x`` at each of the `LEVELS`; ``hard_row`` is what to call one."""
    outcome, size = problem.outcome(x), noise.outcome_size(problem, x)

    def range_at(level: float) -> str:
        ends = [
            format_number(end) for end in noise.chop(outcome.cut(level), size) if math.isfinite(end)
        ]
        if len(ends) == 1:
            return f"{ends[0]} at best; may break {hard_row}"
        return " to ".join(dict.fromkeys(ends)) or f"breaks {hard_row}"

    return [range_at(level) for level in LEVELS]


def bad_result(result: Result, format_number: NumberFormat) -> str | None:
    """Name the bad result whose possibility is reported: the cap's, or else a loss, if any."""
    if result.risk is None:
        return "a loss" if result.problem.sense == "max" else None
    return result.risk.bad_result(result.problem, format_number)


def possibility_of_bad_result(result: Result, x: Array) -> float | None:
    """Give the possibility of that result; None for a plan that a hard row rules out."""
    problem = result.problem
    if not math.isfinite(problem.value(x)):
        return None
    if result.risk is None:
        return noise.possibility_of_a_loss(problem.outcome(x), noise.outcome_size(problem, x))
    return result.risk.reported_possibility(problem, x)


def judged_apart(problem: Problem) -> Mask:
    """Mark the equalities whose shortage and surplus can both count in one outcome."""
    is_soft_equality = (np.array(problem.relations) == "=") & ~problem.hard & ~ignored_rows(problem)
    # A parameter has one value on both sides of a row, and its uses may cancel.
    return np.asarray(fuzzy_rows(plain_part(problem)) & is_soft_equality)


def equality_notes(problem: Problem) -> list[str]:
    """Say how a fuzzy equality was read, since neither reading is what everyone expects."""
    fuzzy = fuzzy_rows(plain_part(problem)) | fuzzy_rows(problem) & ~gathered_rows(problem)
    notes = []
    for chosen, words in (
        (
            judged_apart(problem),
            "A fuzzy equality ({}) is two rows, <= and >=, which are judged apart.\n"
            "So its worst outcome can count a shortage and a surplus at once.",
        ),
        (
            fuzzy & (np.array(problem.relations) == "=") & problem.hard,
            "A hard fuzzy equality ({}) must hold for every possible value of its data.\n"
            "So each variable with a fuzzy entry in it is held at 0.",
        ),
    ):
        if names := [problem.constraints[i] for i in np.flatnonzero(chosen)]:
            notes.append(words.format(listing(names)))
    return notes
