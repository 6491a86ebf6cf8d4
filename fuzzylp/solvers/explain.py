"""Say in the problem's own names why it has no optimum."""

import numpy as np

from .. import _text
from .._checks import Array
from ..problem import Problem
from .form import Form


def ray_in_x(form: Form, direction: Array) -> Array:
    """A ray in the user's units, with a largest entry of ±1."""
    ray = form.to_x(direction)
    result: Array = ray / np.abs(ray).max()
    return result


def unbounded(problem: Problem, ray: Array) -> str:
    order = np.argsort(-np.abs(ray / problem._units.columns), kind="stable")
    moves = [
        f"{verb} {_text.listing([problem.variables[j] for j in order if sign * ray[j] > 0])}"
        for verb, sign in (("raising", 1), ("lowering", -1))
        if (sign * ray > 0).any()
    ]
    together = " together" if np.count_nonzero(ray) > 1 else ""
    return (
        f"Unbounded: {' and '.join(moves)}{together} gains more than the penalties take, however "
        "far it goes. Raise those penalties, or add a bound or a hard row."
    )


def infeasible(problem: Problem, form: Form, rows: tuple[str, ...]) -> str:
    if not rows:
        names = [problem.variables[j] for j in form.source[form.lower > form.upper]]
        return f"Infeasible: no whole number lies within the bounds of {_text.listing(names)}."
    within = "the bounds and with whole numbers" if problem.integer.any() else "the bounds"
    if len(rows) == 1:
        return (
            f"Infeasible: the hard row {rows[0]} cannot hold within {within}. "
            "Loosen it, or give it a penalty."
        )
    return (
        f"Infeasible: the hard rows {_text.listing(rows, 20)} cannot all hold within {within}. "
        "Loosen one, or give it a penalty."
    )
