"""What the report folds away: the data, the assumptions and the method."""

from collections.abc import Iterator, Sequence

import numpy as np

from .._utils.formatting import amount, counted
from .._views.rowcharts.trials import number_names
from ..fuzzy.optimism import NEUTRAL
from ..widgets.page import text
from . import figures, findings, parts, wording
from .evidence import RECOMMENDED, STANDARD_ERRORS, Evidence

#: The most uncertain numbers that are listed.
MOST_NUMBERS = 1_000
#: For each of `figures.LEVELS`.
LEVEL_NAMES = ("possibility 1", "possibility 0.5 or more", "possible at all")

POSSIBILITY = (
    "Each uncertain number was given as a range, with its best guess inside it. A "
    "<b>possibility</b> runs from 0, for what is ruled out, to 1, for what happens at the best "
    "guesses. It says how far the numbers must differ from their best guesses for something to "
    f"happen. {figures.NOT_A_PROBABILITY}"
)
WORLDS = (
    "If <b>errors come together</b>, one possibility is drawn evenly from 0 to 1, and all numbers "
    "go to the good end or all to the bad end of their ranges at that possibility. If <b>errors "
    "are independent</b>, each number is drawn in that way on its own. If they are <b>independent "
    "and mild</b>, a value is as likely as it is possible. All plans are tested on the same "
    "cases. Averages are “about the same” if they agree in the digits shown, or within "
    f"{STANDARD_ERRORS} standard errors of their difference."
)
SUMS = (
    "Each range that was entered is drawn as one number. If it is a sum, such as the demand of "
    "several months, <b>its parts cannot cancel</b> in any simulation, and that can decide which "
    "plan wins. To let them cancel, enter each part as a parameter."
)
REMEDY = (
    "The recommended plan is chosen for errors that come together. If you know how yours behave, "
    "<code>fuzzylp.classic.sample_average(problem, errors=&quot;{}&quot;)</code> finds the plan "
    "with the best average over a sample of such cases. It does not apply a cap on the risk."
)
SENSITIVITY = (
    "The <b>gain from knowing a number</b> is found by solving the problem again for several of "
    "its values, and averaging. The other numbers stay uncertain. The gains need not add up."
)
PRICES = (
    "<b>One more unit</b> is a limit's shadow price. It holds for a small rise in the limit. A "
    "large rise, or one that another limit blocks, may do less well."
)


def data(evidence: Evidence, assumptions: Sequence[str]) -> Iterator[str]:
    """List what was assumed, and all amounts, limits and uncertain numbers."""
    problem, amounts = evidence.problem, evidence.amounts.T
    if assumptions:
        yield f"<h3>What was assumed</h3>{parts.bullets(assumptions)}"
    order = np.arange(len(amounts))
    if order.size > parts.LINES_SHOWN:
        order = np.argsort(amounts[:, 0] == 0, kind="stable")
    lines = ([problem.variables[j], *map(amount, amounts[j])] for j in order)
    yield f"<h3>All amounts</h3>{parts.table(['amount of', *evidence.plans], lines)}"
    if problem.constraints:
        costs = evidence.rows.cost
        yield "<h3>All limits</h3>"
        for note in figures.equality_notes(problem):
            yield f"<p>{text(' '.join(note.splitlines()))}</p>"
        yield findings.limits_table(evidence, np.argsort(-costs, kind="stable").tolist())
    if not evidence.is_certain:
        yield from _numbers(evidence)
        columns = (
            figures.ranges(problem, x, amount, wording.HARD_ROW) for x in evidence.plans.values()
        )
        ranges = zip(LEVEL_NAMES, *columns, strict=True)
        yield "<h3>What could happen</h3>"
        yield parts.table([evidence.outcome_name, *evidence.plans], ranges)


def _numbers(evidence: Evidence) -> Iterator[str]:
    numbers, words = evidence.numbers, number_names(evidence.problem)
    shown = numbers.inputs[:MOST_NUMBERS]
    low, high = numbers.quantities.values[shown].cut(0)
    columns = (map(amount, column) for column in (low, numbers.best_guesses[shown], high))
    names = (words[numbers.quantities.names[k]] for k in shown)
    yield "<h3>The uncertain numbers</h3>"
    if shown.size < numbers.inputs.size:
        yield f"<p>These are the first {shown.size:,} of {numbers.inputs.size:,}.</p>"
    lines = zip(names, *columns, strict=True)
    yield parts.table(["number", "lowest", "best guess", "highest"], lines)


def method(evidence: Evidence) -> Iterator[str]:
    """Explain each figure, with the conditions under which it holds."""
    problem = evidence.problem
    yield (
        f"The plan sets {counted(len(problem.variables), 'amount')} under "
        f"{counted(len(problem.constraints), 'limit')}. A limit may be broken at a cost, its "
        "<b>penalty</b>, unless it must hold. The plan was found by fuzzylp, with the penalty "
        "method of Jamison and Lodwick (1998)."
    )
    if not evidence.is_certain:
        yield POSSIBILITY
        yield _value(evidence)
        if evidence.rival:
            yield (
                f"The <b>{evidence.rival}</b> is the best one that breaks no limit if every number "
                "is at its best guess. It is judged with the same ranges and penalties as the "
                f"{RECOMMENDED}."
            )
        if evidence.simulations:
            yield f"Each simulation has {evidence.draws:,} cases. {WORLDS}"
            yield SUMS
            lost = (world for world in evidence.worlds_where("worse") if world != "together")
            yield REMEDY.format(next(lost, "independent"))
        yield SENSITIVITY
    if problem.constraints and findings.has_prices(evidence):
        yield PRICES


def _value(evidence: Evidence) -> str:
    """Define the value, and say whether it bounds the true average."""
    name, optimism = text(evidence.outcome_name), evidence.result.optimism
    weights = "good and bad cases counting equally"
    if optimism != NEUTRAL:
        weights = f"good cases counting {amount(100 * optimism)}% and bad ones the rest"
    if evidence.numbers.quantities.formulas:
        promise = "It is no guarantee, since uncertain numbers are multiplied or divided."
    elif optimism > NEUTRAL:
        promise = "It is no guarantee, since it favours the good cases."
    else:
        promise = (
            "If each number is drawn as in the first two simulations, the true average is "
            f"{'at least' if evidence.sign > 0 else 'at most'} this, however the errors depend on "
            "each other. The third simulation draws them in another way, which is not covered."
        )
    return (
        f"“{text(wording.value_name(evidence))}” is the plan's <b>value</b>, "
        f"{amount(evidence.key_figures[RECOMMENDED].value)}: its average {name} after penalties, "
        f"with {weights}. This average assumes that the errors move together, and so does each "
        f"limit's average penalty. {promise}"
    )
