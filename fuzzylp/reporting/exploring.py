"""The report's first fold: the explorer, and what its marks and words mean."""

from collections.abc import Iterator, Mapping

import numpy as np

from .._utils.formatting import listing
from .._utils.types import Array
from .._views.curves import outcome_name
from .._views.plane import chosen_axes
from ..fuzzy.optimism import NEUTRAL
from ..problem.problem import Problem, ignored_rows
from ..problem.sharing import shared_name
from ..solvers import Result
from ..solvers.explain import fuzzy_rows
from ..widgets import Explorer, export
from ..widgets.outcome import midpoint_name
from ..widgets.page import text
from . import figures


def section(result: Result, x: Array, plans: Mapping[str, Array]) -> Iterator[str]:
    """Let the reader move away from the recommended plan ``x``, and go to any of the ``plans``."""
    problem = result.problem
    if name := shared_name(problem):
        yield (
            "<p>Other plans cannot be tried on this page, because the uncertain number "
            f"{text(name)} has effects in both directions. Whoever made the report can try them "
            "in JupyterLab.</p>"
        )
        return
    if result.status != "optimal" or not export.fits_the_browser(problem):
        why = "is too large" if result.status == "optimal" else "took too long"
        yield f"<p>This problem {why} to be explored in a page.</p>"
        return
    explorer = Explorer(problem, x, optimism=result.optimism, plans=plans)
    axes = list(chosen_axes(problem, None, [*plans.values()]))  # as the explorer chooses them
    yield f"<p>{text(' '.join(_guide(problem, axes)))}</p>"
    yield from (f"<p>{text(caution)}</p>" for caution in _cautions(result, axes))
    yield explorer.html_fragment()
    explorer.close()
    entries = (
        f"<dt>{text(word)}</dt><dd>{text(meaning)}</dd>" for word, meaning in _glossary(result)
    )
    yield f"<h3>The words in these pictures</h3><dl>{''.join(entries)}</dl>"


def _guide(problem: Problem, axes: list[int]) -> Iterator[str]:
    """Describe what the map has, and nothing else."""
    better = "higher" if problem.sense == "max" else "lower"
    if len(axes) == 1:
        yield "Drag the ring, or move the slider."
        yield f"The curve shows the value of each amount, and {better} is better."
    else:
        yield "Drag the ring, or move the sliders."
        if len(problem.variables) > len(axes):
            yield "The other amounts stay as they are."
        yield f"A stronger blue means a {better} value, which is better."
        if problem.constraints:
            yield f"The named lines are the limits{_at_the_best_guesses(problem)}."
    yield "The blue circle is the recommended plan, and a button takes you back to it."
    if problem.constraints:
        yield "A small map shows one limit, and is grey where that limit is broken."
    if (fuzzy_rows(problem) & ~ignored_rows(problem)).any():
        yield "Where the grey fades, the limit may or may not hold."
    if problem.hard.any():
        yield "A plan that can break a limit which must hold is not allowed."


def _at_the_best_guesses(problem: Problem) -> str:
    return "" if figures.is_certain(problem) else " at the best guesses"


def _cautions(result: Result, axes: list[int]) -> Iterator[str]:
    """Announce what would surprise a reader who drags."""
    problem = result.problem
    is_moved = (np.array(problem.A[:, axes].dense().cut(0)) != 0).any(axis=(0, 2))
    exact = problem.hard & (np.array(problem.relations, dtype=str) == "=") & is_moved
    if exact.any():
        names = listing([problem.constraints[i] for i in np.flatnonzero(exact)])
        yield (
            f"Here {names} must be met exactly. So the map is pale, and nearly every move "
            "“breaks a hard constraint”: the amounts can only change together."
        )
    if result.risk is not None:
        yield (
            "The map does not show the cap on the risk. You may find plans of better value than "
            "the recommended one, but they are riskier than the cap allows."
        )


def _glossary(result: Result) -> Iterator[tuple[str, str]]:
    """Explain the explorer's own words, as far as this problem brings them up."""
    problem, name = result.problem, outcome_name(result.problem)
    yield "value", "The first of the figures at the top of this page, for any plan."
    yield "possibility", f"How possible each {name} is, from 0 (ruled out) to 1."
    if result.optimism != NEUTRAL:
        yield midpoint_name(result.optimism), "The value if good and bad cases counted equally."
    if problem.constraints:
        yield "constraint, violated", "A constraint is a limit, and to violate it is to break it."
        if not figures.is_certain(problem):
            yield (
                "at risk, at its limit, past its limit",
                "If every best guess is right, the limit has room left, is just used up, or is "
                "broken. With other numbers it can turn out differently, unless it is “safe” or "
                "“surely violated”.",
            )
        yield (
            "crisp LP",
            f"The ordinary problem, in which no limit is broken{_at_the_best_guesses(problem)}.",
        )
    if problem.hard.any():
        yield (
            "hard",
            "A limit that must hold in every possible case. Otherwise a plan has no value.",
        )
    if ignored_rows(problem).any():
        yield figures.IGNORED, "A limit that costs nothing to break."
    if len(problem.variables) > 2:
        yield (
            "other amounts differ too",
            "The plans on the map differ in two amounts only. A plan with these words differs "
            "in others too, so the colour under its mark is not its value.",
        )
    yield "pin", "Keep a plan in all the pictures, to compare others with it."
    yield "x", "Under “Details”: the amounts of the plan in the ring, in the order of the file."
    yield (
        "gradient",
        "Under “Details”: how the value changes per unit of each amount, for a small rise. "
        "While the details are open, an arrow on the map points to better plans.",
    )
