"""The top of the report: the recommendation, the warnings and three figures."""

import math
from collections.abc import Iterator

import numpy as np

from .._utils.formatting import amount, counted, listing
from .._views.palette import CRISP_PLAN, FUZZY_PLAN
from ..fuzzy.optimism import NEUTRAL
from ..solvers import stored_plan
from ..widgets.page import text
from . import figures, parts, wording, workbook
from .evidence import RECOMMENDED, Evidence
from .wording import MAY_BREAK, quantity, rounded

THE_AVERAGE = (
    "An error is how far a number turns out from its best guess. This average assumes that errors "
    "never cancel: the uncertain numbers all turn out well together, or all badly."
)


def headline(evidence: Evidence) -> str:
    """Recommend the plan in a sentence, with its condition if the crisp plan can do better."""
    if evidence.rival is None:
        return _amounts(evidence)
    if not evidence.changed.any():
        return _amounts(evidence) if evidence.is_certain else f"Keep the {evidence.rival}"
    lost = evidence.worlds_where("worse")
    if not lost or evidence.result.risk is not None:  # a cap is a reason of its own
        return _changes(evidence)
    if "together" not in lost or (optimism := evidence.result.optimism) == NEUTRAL:
        return f"{_changes(evidence)}, unless {wording.errors_that(lost)}"
    return f"{_changes(evidence)}, if {'good' if optimism > NEUTRAL else 'bad'} cases count most"


def _amounts(evidence: Evidence) -> str:
    names, x = evidence.problem.variables, evidence.amounts[0]
    if wording.fit_a_heading(names):
        return "Set " + listing([f"{n} to {quantity(v)}" for n, v in zip(names, x, strict=True)])
    if not (used := np.count_nonzero(x)):
        return "Leave every amount at 0"
    if used < x.size:
        return f"Use {used:,} of the {x.size:,} amounts, and leave the rest at 0"
    return f"Use the {counted(x.size, 'amount')} of this plan"


def _changes(evidence: Evidence) -> str:
    names, (ours, theirs) = evidence.problem.variables, evidence.amounts
    changed = [j for j in np.argsort(-np.abs(ours - theirs), kind="stable") if evidence.changed[j]]
    if not wording.fit_a_heading([names[j] for j in changed]):
        up, most = int((ours > theirs)[changed].sum()), changed[0]
        if 0 < up < len(changed):
            if not wording.fit_a_heading([names[most]]):
                return f"Choose more of {counted(up, 'amount')}, and less of {len(changed) - up:,}"
            return (
                f"{'Raise' if ours[most] > theirs[most] else 'Lower'} {names[most]} to "
                f"{quantity(ours[most])}, and change {counted(len(changed) - 1, 'other amount')}"
            )
        every = "all " * (1 < len(changed) == len(names))
        return f"Choose {'more' if up else 'less'} of {every}{counted(len(changed), 'amount')}"
    groups: dict[str, list[str]] = {}
    for j in changed:  # the largest change comes first
        kind = "no" if ours[j] == 0 else "more" if ours[j] > theirs[j] else "less of"
        groups.setdefault(kind, []).append(names[j])
    *first, last = (f"{kind} {listing(group)}" for kind, group in groups.items())
    return "Choose " + ", ".join([*first, f"and {last}" if first else last])


def lead(evidence: Evidence) -> str:
    """Say what the plan gains and what it gives up, compared with the crisp plan."""
    ours = parts.plan_name(RECOMMENDED, FUZZY_PLAN)
    opening = "Nothing is uncertain: every number is exact. " * evidence.is_certain
    if evidence.rival is None:
        best = "the best there is" if evidence.result.status == "optimal" else "the best found"
        return f"{opening}The {ours} is {best}. {_why_no_rival(evidence)}"
    kind = "" if evidence.is_certain else ", which ignores the uncertainty"
    where = " in the workbook" * evidence.rival_is_stored
    theirs = parts.plan_name(evidence.rival, CRISP_PLAN) + where + kind
    if not evidence.changed.any():
        return f"{opening}The {ours} is the same as the {theirs}."
    value, guessed, worst = map(evidence.gain, *evidence.key_figures.values())

    def effect(gain: float) -> str:
        better, worse = ("gains", "gives up") if evidence.sign > 0 else ("saves", "costs an extra")
        return f"{better if gain > 0 else worse} {rounded(abs(gain))}" if gain else "does as well"

    if math.isinf(value):
        return (
            f"The {theirs}{',' * bool(kind)} {MAY_BREAK}. The {ours} never does. "
            f"If every best guess is right, it {effect(guessed)}."
        )
    comparison = f"{opening}Compared with the {theirs}, the {ours} {effect(value)}"
    if evidence.is_certain:
        return f"{comparison}, after paying for any limit that it breaks."
    reason = ", to keep within the cap on the risk" * bool(value < 0 and evidence.result.risk)
    # The gain in value is often the largest of all, so it must not stand alone.
    independent, verdict = "", evidence.verdicts.get("independent", "broken")
    if verdict != "broken":
        gain = evidence.gain(*evidence.simulations["independent"].mean()) * (verdict != "same")
        independent = f"If errors are independent, it {effect(gain)} on average. "
    return (
        f"{comparison} {wording.on_average(evidence)}{reason}. "
        f"{independent}It {effect(guessed)} if every best guess is right, and "
        f"{effect(worst)} if everything goes wrong."
    )


def _why_no_rival(evidence: Evidence) -> str:
    if evidence.crisp is None:
        return ""
    where = "" if evidence.is_certain else " at the best guesses"
    why = {
        "infeasible": f"no plan keeps every limit{where}",
        "unbounded": f"the result could improve without end{where}",
    }.get(evidence.crisp.status, "the search for it was cut short")
    return f"There is no ordinary plan to compare it with: {why}."


def warnings(evidence: Evidence) -> Iterator[str]:
    """Give what a reader must know before acting on the plan."""
    result, problem = evidence.result, evidence.problem
    if result.status != "optimal":
        bound = "It is not known how much better another plan could be."
        if math.isfinite(result.bound):
            bound = f"No plan does better than {amount(result.bound)} in the first figure below."
        yield f"The search ended before it could prove that no plan is better. {bound}"
    elif note := _about_stored_plan(evidence):
        yield note
    if note := workbook.two_sided(problem):
        yield note
    if lost := evidence.worlds_where("worse"):
        means = ((world, evidence.simulations[world].mean()) for world in lost)
        cases = (
            f"If {wording.errors_that([world])}, the {evidence.rival} "
            f"{wording.does_better(evidence)} on average: {rounded(mean[evidence.rival])} against "
            f"{rounded(mean[RECOMMENDED])}."
            for world, mean in means
        )
        yield (
            f"{' '.join(cases)} To choose between the plans, compare past guesses with what really "
            "happened. Errors are independent if one guess being too low says nothing about "
            "another. They are mild if values near the best guess are the most common, and values "
            "near the ends of its range are rare. “How these figures were calculated” says how to "
            "find the best plan for such errors."
        )
    if result.risk is not None:
        chances = evidence.chances(result.risk, RECOMMENDED).values()
        found = (
            f" In the simulations, the probability is {wording.up_to(chances)}." if chances else ""
        )
        yield (
            "The risk is capped: only plans were allowed whose possibility of "
            f"{figures.bad_result(result, amount)} is at most {amount(result.risk.possibility)}. "
            f"{figures.NOT_A_PROBABILITY}{found}"
        )


def _about_stored_plan(evidence: Evidence) -> str | None:
    """Say how the workbook's own plan does, unless it is the crisp plan, which the page shows."""
    result, problem = evidence.result, evidence.problem
    if fault := workbook.stored_plan_fault(result):
        return fault
    if evidence.rival_is_stored:
        return None
    return stored_plan.comparison(problem, result.value, result.optimism)


def cards(evidence: Evidence) -> str:
    """Show the plan's three figures, each with the crisp plan's. One will do if all is certain."""
    labels = [wording.value_name(evidence)]
    if not evidence.is_certain:
        labels += ["If every best guess is right", "If everything goes wrong"]

    def card(k: int) -> str:
        ours, *others = (
            rounded(found[k]) if math.isfinite(found[k]) else MAY_BREAK
            for found in evidence.key_figures.values()
        )
        rival = "".join(f"<small>{evidence.rival}: {theirs}</small>" for theirs in others)
        return f"<div><span>{text(labels[k])}</span> <b>{ours}</b> {rival}</div>"

    words = [THE_AVERAGE] * (not evidence.is_certain)
    if not evidence.problem.hard.all():
        words.insert(0, "The figures include the penalties for broken limits.")
    return f'<div class="cards">{"".join(map(card, range(len(labels))))}</div>{parts.note(words)}'
