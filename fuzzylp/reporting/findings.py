"""The sections of the report. Each has a finding as its heading, and the evidence below it."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._utils.formatting import amount, counted, listing
from .._utils.names import SHORTAGE
from .._views import curves
from .._views.palette import CRISP_PLAN, FUZZY_PLAN, PAPER
from .._views.rowcharts import trials
from .._views.rowcharts.rowchart import Row, RowChart, Strip
from .._views.scene import Shape, padded
from ..fuzzy.optimism import NEUTRAL
from ..problem.problem import ignored_rows
from ..problem.risk import Risk
from ..problem.sharing import product_caution
from ..problem.transforms import plain_part
from ..solvers.explain import fuzzy_rows
from . import figures, parts, wording
from .evidence import MOST_DRAWS, RECOMMENDED, Evidence
from .wording import HARD_ROW, MAY_BREAK, quantity, rounded

#: The most amounts, numbers and limits in a section. The data's fold has them all.
MOST_AMOUNTS, MOST_NUMBERS, MOST_LIMITS = 12, 5, 6
#: The digits that are tried, to tell two amounts apart.
DIGIT_CHOICES = range(curves.DIGITS, 8)
#: Gains within this share of the largest are as large, to the accuracy of their quadrature.
TIED = 0.02
SEE_THE_DATA = "All are under “The data and assumptions”."


def sections(evidence: Evidence) -> Iterator[str]:
    """Write the sections that this problem calls for."""
    yield _amounts(evidence)
    if not evidence.is_certain:
        yield _outcomes(evidence)
        yield _simulations(evidence)
        if evidence.result.risk is not None and evidence.simulations:
            yield _risk(evidence, evidence.result.risk)
        yield _sensitivity(evidence)
    if evidence.problem.constraints:
        yield _limits(evidence)


def _amounts(evidence: Evidence) -> str:
    names, amounts, changed = evidence.problem.variables, evidence.amounts, evidence.changed
    ours, theirs, count = amounts[0], amounts[-1], int(changed.sum())
    # The last key leads: by the change, and among equal changes by the amount.
    order = np.lexsort((-np.abs(ours), -np.abs(ours - theirs) * changed))
    if order.size > MOST_AMOUNTS and amounts.any():
        order = order[amounts[:, order].any(axis=0)]
    shown = np.sort(order[:MOST_AMOUNTS])

    def row(j: int) -> Row:
        apart = (k for k in DIGIT_CHOICES if quantity(ours[j], k) != quantity(theirs[j], k))
        digits = next(apart, curves.DIGITS) if changed[j] else curves.DIGITS
        marks = ((theirs[j], CRISP_PLAN),) * bool(evidence.rival) + ((ours[j], FUZZY_PLAN),)
        ends = (ours[j], theirs[j] if evidence.rival else 0)
        caption = quantity(theirs[j], digits) if changed[j] else ""
        figure = quantity(ours[j], digits)
        return Row(
            names[j], [Strip((min(ends), max(ends)), FUZZY_PLAN.colour, figure, marks, caption)]
        )

    heading, words = "The amounts to choose", []
    if count:
        heading = f"{counted(count, 'amount')} change{'s' * (count == 1)}"
        if count < len(names):
            heading = f"{count:,} of the {len(names):,} amounts change{'s' * (count == 1)}"
        words.append("The two plans side by side. At the right is the amount to choose.")
    if shown.size < len(names):
        which = "change most" if count >= shown.size else "change or are largest"
        which = f"those that {which}" if count else "the largest"
        words.append(f"Of {len(names):,} amounts, only {which} are shown. {SEE_THE_DATA}")
    seen = np.append(amounts[:, shown], 0)
    chart = RowChart("", "", padded(seen.min(), seen.max(), 0.03), [*map(row, shown)])
    return parts.section(heading, words, parts.row_chart(chart))


def _outcomes(evidence: Evidence) -> str:
    problem, result, name = evidence.problem, evidence.result, evidence.outcome_name
    worst = evidence.key_figures[RECOMMENDED].worst
    # A profit or a cost is expected to include penalties. Miles or hours are not.
    is_clear = problem.hard.all() or name.lower() in ("profit", "cost")
    heading = f"At worst, the {name}{'' if is_clear else ' with penalties'} is {rounded(worst)}"
    words = [
        f"How possible each {name} is, from 0 (ruled out) to 1 (at the best guesses). "
        "This is not a probability."
    ]
    if result.risk is None and problem.sense == "max":
        loss = figures.possibility_of_bad_result(result, evidence.x)
        if loss:
            words.append(f"The possibility of a loss is {wording.possibility(loss)}.")
    if evidence.rival and math.isinf(evidence.key_figures[evidence.rival].worst):
        words.append(f"The {evidence.rival}'s curve leaves out what breaks {HARD_ROW}.")
    plain_rows = (problem.constraints[i] for i in np.flatnonzero(fuzzy_rows(plain_part(problem))))
    if any(row.endswith(SHORTAGE) for row in plain_rows) or figures.judged_apart(problem).any():
        heading = f"The {name} is no worse than about {rounded(worst)}"
        words.append(
            "The worst end can count a shortage and a surplus at once, and so overstate it."
        )
    if caution := product_caution(problem):
        heading = f"The {name} is no worse than about {rounded(worst)}"
        words.append(caution)
    plans = dict(reversed(evidence.plans.items()))  # the recommended plan lies on top
    scene = curves.outcomes(problem, plans, names_only=True)
    shapes = [part for shape in scene.shapes for part in _without_values(shape)]
    picture = parts.picture(replace(scene, shapes=shapes, subtitle=""), words[0])
    return parts.section(heading, words, picture)


def _without_values(shape: Shape) -> list[Shape]:
    """Leave the plans' values out of their picture, and keep one fill from tinting another."""
    if shape.kind == "area":
        return [replace(shape, colour=PAPER, opacity=1), shape]
    return [shape] if shape.kind == "line" else []


def _simulations(evidence: Evidence) -> str:
    if not evidence.simulations:
        words = ["The problem has too many uncertain numbers to simulate in a few seconds."]
        return parts.section("The plan was not simulated", words, "", is_wide=True)
    chart = trials.simulation(evidence.simulations, evidence.outcome_name, f"breaks {HARD_ROW}")
    words = [chart.subtitle, "The cases are random, so these averages are not exact."]
    if (evidence.numbers.inputs >= evidence.numbers.own_count).any():  # not all are parameters
        words.append(
            "Each number gets one error. If a number is a sum of uncertain parts, the errors of "
            "the parts do not get the chance to cancel."
        )
    if evidence.draws < MOST_DRAWS:
        words.append(f"To save time, only {evidence.draws:,} cases were drawn.")
    content = parts.row_chart(chart, has_axis=True)
    return parts.section(_simulations_heading(evidence), words, content, is_wide=True)


def _simulations_heading(evidence: Evidence) -> str:
    frames, rival, better = evidence.simulations, evidence.rival, wording.does_better(evidence)
    if rival is None or not evidence.changed.any():
        means = sorted(float(frame[RECOMMENDED].mean()) for frame in frames.values())
        span = " to ".join(dict.fromkeys(map(rounded, (means[0], means[-1]))))
        return f"In three simulations, the average {evidence.outcome_name} is {span}"

    def where(worlds: list[str]) -> str:
        is_all = len(worlds) == len(frames)
        return "in all three simulations" if is_all else f"if {wording.errors_that(worlds)}"

    if lost := evidence.worlds_where("worse"):
        return f"The {rival} {better} on average {where(lost)}"
    if evidence.worlds_where("broken"):
        share = wording.up_to(float(frame[rival].isna().mean()) for frame in frames.values())
        return f"The {rival} breaks {HARD_ROW} in {share} of the simulated cases"
    if not (won := evidence.worlds_where("better")):
        return "On average, the two plans do about the same in all three simulations"
    rest = ", and otherwise about the same" * (len(won) < len(frames))
    return f"The {RECOMMENDED} {better} on average {where(won)}{rest}"


def _risk(evidence: Evidence, cap: Risk) -> str:
    result, bad = evidence.result, figures.bad_result(evidence.result, amount)
    chances = {name: evidence.chances(cap, name) for name in evidence.plans}
    shares = (figures.possibility_of_bad_result(result, x) for x in evidence.plans.values())
    lines = [["possibility", *(MAY_BREAK if s is None else wording.possibility(s) for s in shares)]]
    for world in evidence.simulations:
        cells = (trials.percentage(chance[world]) for chance in chances.values())
        lines.append([f"probability if {wording.errors_that([world])}", *cells])
    ours = chances[RECOMMENDED].values()
    heading = f"The simulated probability of {bad} is {wording.up_to(ours)}"
    if not any(ours):
        heading = f"No simulated case of the {RECOMMENDED} has {bad}"
    words = [f"The cap of {amount(cap.possibility)} is on the possibility, not the probability."]
    if evidence.worlds_where("broken"):
        words.append(f"A case that breaks {HARD_ROW} counts as such a result.")
    table = parts.table([str(bad), *evidence.plans], lines)
    return parts.section(heading, words, table, is_wide=True)


def _sensitivity(evidence: Evidence) -> str:
    table, result = evidence.gains, evidence.result
    if table is None or table["if_known"].isna().all():
        why = "Ranking the numbers takes several more solves, and there was no time for them."
        if result.risk is not None and result.status == "optimal":
            why = "The ranking starts from the best plan without the cap. None was found in time."
        return parts.section("What to find out first was not worked out", [why], "")
    known = table["if_known"].dropna()
    useful = known[known > 0]
    chart = trials.sensitivity(table.loc[useful.index], "if_known", MOST_NUMBERS, evidence.problem)
    words, among = [chart.subtitle] * bool(useful.size), ""
    if known.size < len(table):
        among = f" of the {known.size:,} tried"
        words.append(
            f"To save time, only {known.size:,} of the {len(table):,} uncertain numbers could "
            "be tried, starting with those that seemed to matter most."
        )
    if result.risk is not None or result.optimism != NEUTRAL:
        words.append("This is for a plan with no cap on the risk, and equal weights on all cases.")
    if evidence.numbers.quantities.formulas:
        words.append(
            "For a factor of a product, part of the gain can come from how the average is "
            "calculated, and not from a better plan."
        )
    if useful.empty:
        return parts.section(f"No single number{among} is worth finding out", words, "")
    tied = int((useful >= (1 - TIED) * useful.max()).sum())
    names = [row.name for row in chart.rows[:tied]]
    heading = f"{'Worth finding out' if among else 'Find out first'}: {' or '.join(names)}"
    if tied > len(names) or (tied > 1 and not wording.fit_a_heading(names)):
        heading = f"{tied:,} numbers{among} are about equally worth finding out first"
    return parts.section(heading, words, parts.row_chart(chart))


def _limits(evidence: Evidence) -> str:
    problem, rows = evidence.problem, evidence.rows
    ignored, prices = ignored_rows(problem), np.abs(np.nan_to_num(rows.price))
    prices = prices * has_prices(evidence)
    at_risk = (rows.possibility > 0) & ~ignored & ~problem.hard
    order = np.lexsort((-prices, -rows.cost, ~at_risk))
    names = [problem.constraints[i] for i in order if at_risk[i]]
    always = "" if evidence.is_certain else " in every case"
    words, notes, safe = [], [], int((~at_risk & ~ignored).sum())
    if names:
        subject = counted(len(names), "limit")
        if wording.fit_a_heading(names):
            subject = f"The limit{'s' * (len(names) > 1)} on {listing(names)}"
        heading = f"{subject} {'will' if evidence.is_certain else 'may'} be broken"
        words.append("The plan allows for that: the penalties are in all the figures above.")
        notes.append("“Broken by” is in each limit's own units.")
        if not evidence.is_certain:
            notes.append(
                "A possibility is not a probability: 0.9 does not mean 90% of the time. It is 1 if "
                "the best guesses use up the limit, and small if only extreme values break it."
            )
        if safe:
            words.append(f"{counted(safe, 'other limit')} hold{'s' * (safe == 1)}{always}.")
    else:
        heading = f"Every limit {'that counts ' * bool(ignored.any())}holds{always}"
    if ignored.any():
        free = [problem.constraints[i] for i in np.flatnonzero(ignored)]
        words.append(f"Ignored, since breaking costs nothing: {listing(free)}.")
    listed = [i for i in order if at_risk[i] or prices[i]]
    if len(listed) > MOST_LIMITS:
        words.append(f"These are the {MOST_LIMITS} that cost most. {SEE_THE_DATA}")
    if listed and has_prices(evidence):
        notes.append(
            f"The last column is the change in {evidence.outcome_name} per unit, for a small rise "
            "in the limit that costs nothing."
        )
    table = limits_table(evidence, listed[:MOST_LIMITS]) if listed else ""
    return parts.section(heading, words, table + parts.note(notes))


def has_prices(evidence: Evidence) -> bool:
    """Say whether to show prices. With whole amounts the value jumps, which a price hides."""
    return evidence.result.prices is not None and not evidence.problem.integer.any()


def limits_table(evidence: Evidence, chosen: list[int]) -> str:
    """Tabulate the risk, the largest violation, the cost and the price of some rows."""
    problem, rows = evidence.problem, evidence.rows
    ignored, is_priced = ignored_rows(problem), has_prices(evidence)
    headings = ["possibility of breaking", "broken by at most", "average penalty"]
    if evidence.is_certain:
        headings = ["is it broken?", "broken by", "penalty"]
    width = 1 if problem.hard[chosen].all() else len(headings)  # a hard row has no penalty

    def line(i: int) -> list[str]:
        risk = wording.possibility(rows.possibility[i])
        if evidence.is_certain:
            risk = "yes" if rows.possibility[i] else "no"
        cells = [risk, rounded(rows.largest[i]), rounded(rows.cost[i])]
        if problem.hard[i] or ignored[i]:
            cells = [figures.IGNORED if ignored[i] else "must hold", "", ""]
        price = "" if ignored[i] or math.isnan(rows.price[i]) else wording.signed(rows.price[i])
        return [problem.constraints[i], *cells[:width], *[price] * is_priced]

    return parts.table(
        ["limit", *headings[:width], *["one more unit"] * is_priced], map(line, chosen)
    )
