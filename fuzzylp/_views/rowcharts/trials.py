"""The charts of a simulation and of a sensitivity analysis."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np

from ..._utils import formatting
from ..._utils.names import SHORTAGE
from ..._utils.types import Array
from ...problem.cases.numbers import Numbers
from ...problem.parameters import CONSTANT, OBJECTIVE, PENALTY
from ...problem.problem import Problem, cells_of
from .. import noise
from ..curves import BREAKS, DIGITS, outcome_name
from ..palette import BLUE, Look, plan_looks
from ..scene import padded
from .rowchart import Row, RowChart, Strip

if TYPE_CHECKING:
    import pandas as pd

Gain: TypeAlias = Literal["if_known", "if_certain"]

#: The name of each world, and what it means.
WORLD_WORDS = {
    "together": ("Errors come together", "all go well, or all badly"),
    "independent": ("Errors are independent", "they partly cancel"),
    "mild": ("Independent and mild", "small errors are likelier"),
}
GAIN_WORDS: dict[Gain, str] = {
    "if_known": "on average by knowing one number before you plan",
    "if_certain": "by removing one number's spread",
}
#: The quantiles between which 9 in 10 cases lie.
RANGE = (0.05, 0.95)
#: The least share that a whole percentage shows.
PERCENT = 0.01
#: The most digits of a large result that are not rounded to 0.
WHOLE_DIGITS = 4


def about(value: float) -> str:
    """Write a result to about three digits, as in 7.64, 2,471 or 81,240,000."""
    if abs(value) >= 10**WHOLE_DIGITS:
        value = float(formatting.number(value, WHOLE_DIGITS))
    return formatting.amount(value, DIGITS)


def percentage(share: float) -> str:
    """Write a share of the cases, so that only none reads as 0% and only all as 100%."""
    if 0 < share < PERCENT:
        return f"under {PERCENT:.0%}"
    return f"over {1 - PERCENT:.0%}" if 1 - PERCENT < share < 1 else f"{share:.0%}"


def simulation(
    worlds: Mapping[str, "pd.DataFrame"], outcome: str = "result", broken: str = BREAKS
) -> RowChart:
    """Mark each plan's mean on the range of most of its results, with a row for each world.

    A single world without a name gets a row for each plan. ``broken`` is what to say of a NaN.
    """
    looks = plan_looks(dict.fromkeys(str(name) for frame in worlds.values() for name in frame))
    rows, named = [], set()
    for world, frame in worlds.items():
        strips = []
        for name, results in zip(map(str, frame), frame.to_numpy(float).T, strict=True):
            words = [name] if name not in named and [*worlds] != [""] else []
            if share := float(np.isnan(results).mean()):
                words.append(f"{broken} in {percentage(share)} of the cases")
            strips.append(
                _strip(results, looks[name])._replace(caption=" ".join(words), label=name)
            )
            named.add(name)
        heading, explanation = WORLD_WORDS.get(world, (str(world), ""))
        is_alone = [*worlds] == [""]
        rows += (
            [Row(s.label, [s]) for s in strips] if is_alone else [Row(heading, strips, explanation)]
        )
    strips = [strip for row in rows for strip in row.strips]
    seen = [end for s in strips if s.span for end in (*s.span, s.marks[0][0])] or [0]
    subtitle = f"The average {outcome}, and the range that holds 9 in 10 cases."
    if any(frame.isna().to_numpy().any() for frame in worlds.values()):
        subtitle += f" Both leave out the cases in which a plan {broken}, which flatters it."
    return RowChart(outcome, "plan", padded(min(seen), max(seen), 0.03), rows, subtitle)


def _strip(results: Array, look: Look) -> Strip:
    """Sum up one plan's results in one world."""
    if not (kept := results[~np.isnan(results)]).size:
        return Strip(None, look.colour, "none")
    low, high = np.quantile(kept, RANGE)
    mean = float(noise.chop(kept.mean(), np.abs(kept).max()))
    return Strip((low, high), look.colour, about(mean), ((mean, look),))


def sensitivity(
    table: "pd.DataFrame", gain: Gain, most: int, problem: Problem | None = None
) -> RowChart:
    """Draw a bar for each of the numbers that gain most. With the problem, name them in words."""
    known = table[gain].dropna().sort_values(ascending=False, kind="stable")
    shown, words = known.iloc[:most], {} if problem is None else number_names(problem)
    ends = [0, *shown[np.isfinite(shown)]]
    xlim = min(ends), (max(ends) if np.ptp(ends) else 1)
    is_cost = problem is not None and problem.sense == "min"

    def bar(value: float) -> Strip:
        figure = "no bound" if np.isinf(value) else about(value)
        return Strip((0, min(value, xlim[1])), BLUE, figure)

    rows = [Row(words.get(str(name), str(name)), [bar(value)]) for name, value in shown.items()]
    name = "value" if problem is None else outcome_name(problem)
    xlabel = f"{name} {'saved' if is_cost else 'gained'}"
    subtitle = f"The {xlabel} {GAIN_WORDS[gain]}."
    if len(known) > most:
        subtitle += " Smaller gains are left out."
    if missing := len(table) - len(known):
        subtitle += f" Not worked out: {formatting.counted(missing, 'more number')}."
    return RowChart(xlabel, "number", xlim, rows, subtitle)


def number_names(problem: Problem) -> dict[str, str]:
    """Put each uncertain number into words, as "work available" for ``b[work]``.

    A parameter keeps its name, and a workbook's cell gets its address too. But a cell that is one
    coefficient is put into words if its label only repeats the name of a row or a variable.
    """
    numbers = Numbers(problem)
    names, uses, guesses = numbers.quantities.names, numbers.uses, numbers.best_guesses
    counts = np.bincount(uses.quantity, minlength=len(names))
    variables, rows, relations = problem.variables, problem.constraints, problem.relations
    cells, labels = cells_of(problem).parameters, {*variables, *rows}
    is_as_typed = uses.factor == np.where(uses.column == CONSTANT, -1, 1)
    coefficients = {names[k] for k in uses.quantity[is_as_typed] if counts[k] == 1}
    vague = coefficients & labels & cells.keys()
    words = {name: name for name in names[: numbers.own_count] if name not in vague}
    for k, i, j in zip(
        uses.quantity.tolist(), uses.row.tolist(), uses.column.tolist(), strict=True
    ):
        if names[k] in words:
            continue
        if i == OBJECTIVE:
            words[names[k]] = f"{outcome_name(problem)} per unit of {variables[j]}"
            continue
        # An entry that two rows share is an equality's. Nothing is used if the entry is negative.
        row = rows[i].removesuffix(SHORTAGE) if counts[k] > 1 else rows[i]
        relation = "=" if counts[k] > 1 or guesses[k] < 0 else relations[i]
        if j == PENALTY:
            words[names[k]] = f"penalty of {row}"
        elif j == CONSTANT:
            forms = {"<=": f"{row} available", ">=": f"{row} required"}
            words[names[k]] = forms.get(relation, f"amount set for {row}")
        else:
            forms = {"<=": f"{row} used by", ">=": f"{row} provided by"}
            words[names[k]] = f"{forms.get(relation, f'effect on {row} of')} {variables[j]}"
    is_one_sheet = len({cell.rpartition("!")[0] for cell in cells.values()}) == 1
    for name in words.keys() & cells.keys():
        address = cells[name].rpartition("!")[2] if is_one_sheet else cells[name]
        if address not in name:
            words[name] += f" ({address})"
    return words
