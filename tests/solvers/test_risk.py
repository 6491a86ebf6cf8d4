"""The cap on the risk, against the outcome itself, enumeration and a general optimiser."""

import itertools
import json
import pickle
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import fuzzylp as flp
import reference
from fuzzylp.cli import main
from fuzzylp.solvers import engines, risk_rows
from fuzzylp.solvers.dual_bound import Dual
from generators import penalised_plan, random_problem, with_polygons

#: Random problems may have a hard equality with fuzzy coefficients.
ANY_ROWS = pytest.mark.filterwarnings("ignore:The hard equalit")


def possibility(result):
    outcome = result.problem.outcome(result.x)
    worse = (
        outcome.possibility_below if result.problem.sense == "max" else outcome.possibility_above
    )
    return worse(result.risk.threshold)


def worst(problem, x, level):
    return problem.outcome(x).cut(level)[problem.sense == "min"]


@pytest.mark.parametrize("method", ["auto", "cuts", "interior"])
@pytest.mark.parametrize("cap", [0, 0.05, 0.5])
def test_the_example_against_a_general_optimiser(example, method, cap):
    result = flp.solve(example, method, risk=(0, cap))
    safe = {"type": "ineq", "fun": lambda x: float(reference.best_and_worst(example, x, cap)[1])}
    peer = minimize(lambda x: -reference.value(example, x), [1, 0.3], constraints=safe, tol=1e-12)
    assert (result.status, result.faults()) == ("optimal", [])
    assert result.value == pytest.approx(-peer.fun, abs=1e-7)
    assert possibility(result) == pytest.approx(min(cap, 0.128), abs=1e-9 if cap < 0.1 else 5e-3)
    assert (result.problem, result.x.shape, len(result.rows)) == (example, (2,), 3)
    assert pickle.loads(pickle.dumps(result)).check()


@ANY_ROWS
@pytest.mark.parametrize("seed", range(40))
def test_whole_numbers_against_enumeration(seed):
    problem = with_polygons(random_problem(seed, size=3), seed, 0.3 * (seed % 2))
    problem = problem.replace(integer=True, lower=-3, upper=4)
    sign, level = 1 if problem.sense == "max" else -1, (0, 0.3, 0.8)[seed % 3]
    plans = [
        x for x in itertools.product(range(-3, 5), repeat=len(problem.c)) if problem.feasible(x)
    ]
    if not plans:
        assert flp.solve(problem, risk=(0, level)).conflict == flp.solve(problem).conflict != ()
        return
    ends = np.array([sign * worst(problem, x, level) for x in plans])
    for threshold in (np.median(ends) - 1e-3, ends.max() - 1e-3):
        result = flp.solve(problem, risk=(sign * threshold, level))
        assert (result.status, result.faults()) == ("optimal", [])
        expected = (sign * problem.value(plans))[ends >= threshold].max()
        assert sign * result.value == pytest.approx(expected, abs=1e-7)
    too_much = flp.solve(problem, risk=(sign * (ends.max() + 0.01), level))
    assert (too_much.status, too_much.x, too_much.conflict) == ("infeasible", None, ())
    assert float(too_much.message.split()[-1][:-1]) == pytest.approx(sign * ends.max(), 1e-6, 1e-9)


@ANY_ROWS
@pytest.mark.parametrize("seed", range(60))
def test_the_best_threshold_can_be_had_and_the_cap_holds(seed):
    problem = with_polygons(random_problem(seed, size=(4, 12)[seed % 2]), seed, 0.2)
    problem = problem.replace(lower=problem.lower.clip(-9), upper=problem.upper.clip(max=9))
    if (free := flp.solve(problem)).status != "optimal":
        assert flp.solve(problem, risk=(0, 0.2)).status == free.status
        return
    sign = 1 if problem.sense == "max" else -1
    best = float(flp.solve(problem, risk=(sign * 1e4, 0.2)).message.split()[-1][:-1])
    values = []
    for threshold in np.linspace(best, worst(problem, free.x, 0.2) - sign * 1e-6, 3):
        result = flp.solve(problem, risk=(threshold, 0.2))
        assert (result.status, result.faults()) == ("optimal", [])
        assert possibility(result) <= 0.2 + 1e-6
        values.append(sign * result.value)
    assert values[0] <= values[1] + 1e-6 <= values[2] + 2e-6
    assert values[2] == pytest.approx(sign * free.value, rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("seed", range(25))
def test_rounding_does_not_make_a_loss_fully_possible(seed):
    low = np.random.default_rng(seed).uniform(0.1, 1, 2) * [-1, 1]
    split = flp.Problem(flp.interval(low, [9, 1]), [[1, 1]], [7], relations="=")
    assert possibility(flp.solve(split, risk=(0.1, 0))) == 0


def test_prices_are_the_slopes_of_the_capped_value(example):
    def optimum(shift):
        return flp.solve(example.replace(b=example.b + shift), risk=(0, 0.05), tol=1e-11).value

    slopes = [(optimum(e) - optimum(-e)) / 2e-5 for e in 1e-5 * np.eye(3)]
    assert_allclose(flp.solve(example, risk=(0, 0.05)).prices, slopes, atol=1e-5)


def test_a_cap_may_bound_the_problem_or_not():
    gamble = flp.Problem([flp.triangular(-1, 2, 3)], [[1]], [1], 0.5, variables=["violation 1"])
    assert flp.solve(gamble, risk=(-4, 0)).x == pytest.approx([3])
    result = flp.solve(gamble, risk=(-4, 0.9))
    assert (result.status, result.faults(), result.ray.tolist()) == ("unbounded", [], [1])
    assert "raising violation 1 gains" in result.message


def test_a_cap_of_1_is_none_and_a_problem_needs_no_soft_row(example):
    assert flp.solve(example, risk=(99, 1)).value == flp.solve(example).value
    assert flp.solve(flp.Problem([flp.interval(-1, 3)], None, None), risk=(-2, 0)).x[
        0
    ] == pytest.approx(2)


def test_the_check_can_fail(example):
    result, free = flp.solve(example, risk=(0, 0)), flp.solve(example)
    assert (
        "x is riskier than the cap allows" in replace(result, x=free.x, value=free.value).faults()
    )
    assert (
        "the bound does not follow from its proof"
        in replace(result, risk=result.risk._replace(threshold=-1)).faults()
    )
    assert not replace(result, bound=result.value - 1e-3, value=result.value - 1e-3).check()
    assert not result.check(example.replace(b=example.b + 1))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"risk": 0.05}, r"\(threshold, possibility\)"),
        ({"risk": (0, 5)}, "from 0 to 1"),
        ({"risk": (np.nan, 0.1)}, "finite"),
        ({"risk": (0, 0.1), "method": "smooth"}, "cap on the risk"),
        ({"risk": (0, 0.1), "method": "ascent"}, "cap on the risk"),
    ],
)
def test_a_bad_cap_is_refused(example, options, message):
    with pytest.raises(flp.InputError, match=message):
        flp.solve(example, **options)


def test_the_frontier_and_its_picture(example):
    results = flp.frontier(example, 1.8, [0.9, 0, 0.7, 1])
    assert [r.status for r in results] == ["optimal", "infeasible", "optimal", "optimal"]
    ax = flp.plots.frontier(results)
    assert_allclose(
        ax.lines[0].get_xydata(),
        [(r.risk[1], r.value) for r in (results[2], results[0], results[3])],
    )
    assert ax.get_legend_handles_labels()[1] == ["best plan under the cap", "infeasible"]
    plt.close(ax.figure)
    with pytest.raises(flp.InputError, match="one threshold"):
        flp.plots.frontier([flp.solve(example)])


def test_a_sweep_takes_a_cap(example):
    table = flp.sweep(lambda shift: example.replace(b=example.b + shift), [0], risk=(0, 0))
    assert table.loc[0, "value"] == flp.solve(example, risk=(0, 0)).value


def test_the_slider(example):
    what_if = flp.widgets.WhatIf(example)
    what_if.risk.value = 0.05
    assert what_if.result.value == flp.solve(example, risk=(0, 0.05)).value
    what_if.threshold.value = 9
    assert (what_if.result.status, what_if.error) == ("infeasible", None)


def test_the_command(example, tmp_path, capsys):
    flp.write(example, file := tmp_path / "plan.csv")
    assert main(["solve", str(file), "--risk", "-0.1", "5%", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["value"] == flp.solve(example, risk=(-0.1, 0.05)).value
    assert report["risk"] == {"threshold": -0.1, "cap": 0.05, "possibility": pytest.approx(0.05)}
    assert main(["solve", str(file), "--risk", "0.2", "0.1"]) == 0
    assert "possibility of a result below 0.2" in capsys.readouterr().out
    assert main(["solve", str(file), "--risk", "5", "0"]) == 1
    assert "best threshold" in capsys.readouterr().out


@pytest.mark.parametrize("c", [0.3, flp.interval(0.3, 2)])
def test_rounding_alone_is_not_reported_as_a_risk(c):
    problem = flp.Problem([c], [[1]], [3])  # 3 × 0.3 is 0.8999999999999999
    result = flp.solve(problem, risk=(0.9, 0))
    assert "0.000, capped at 0" in repr(result)
    assert result.risk.reported_possibility(problem, np.array([2.999])) == 1


def test_a_labelled_risk_goes_by_its_labels(example):
    named = {"possibility": 0.05, "threshold": 0}
    for given in (named, pd.Series(named), pd.Series([0, 0.05])):
        assert flp.solve(example, risk=given).risk == (0, 0.05)
    for given in ({"cap": 0.05, "threshold": 0}, pd.Series({"h": 0.05, "theta": 0})):
        with pytest.raises(flp.InputError, match="has the labels"):
            flp.solve(example, risk=given)


def test_where_the_cuts_stall_the_interior_engine_goes_on(example, monkeypatch):
    monkeypatch.setitem(engines.ENGINES, "cuts", lambda search: None)
    result = flp.solve(example, risk=(0, 0.05))
    assert (result.status, result.method, result.check()) == ("optimal", "interior", True)


@pytest.mark.parametrize("seed", range(100))
def test_a_cap_is_kept_and_proved_at_any_penalty(seed):
    problem, level = penalised_plan(seed, penalty=10.0 ** (seed // 10))
    sign, free = 1 if problem.sense == "max" else -1, flp.solve(problem)
    best = float(flp.solve(problem, risk=(sign * 1e6, level)).message.split()[-1][:-1])
    loosest = sign * max(sign * worst(problem, free.x, level), sign * best - abs(best)) - sign / 1e4
    values = []
    for threshold in np.linspace(best, loosest, 3):
        result = flp.solve(problem, risk=(threshold, level))
        assert (result.status, result.faults()) == ("optimal", [])
        assert possibility(result) <= level + 1e-9
        values.append(sign * result.value)
    rises = np.diff([*values, sign * free.value])
    assert (rises >= -2e-8 * np.maximum(1, np.abs(values))).all()


@pytest.mark.parametrize("penalty", [1e4, 1e6, 1e9])
@pytest.mark.parametrize("method", ["auto", "cuts", "interior"])
def test_a_cap_with_a_huge_penalty_by_hand(penalty, method):
    # While x1 + x2 <= 10, the worst end is 5 x1 + x2 / 2. On average, x2 has the higher profit.
    c = flp.interval([5, 0.5], [5, 20])
    problem = flp.Problem(c, [flp.interval([0.9, 0.9], [1.1, 1.1])], [11], penalty)
    result = flp.solve(problem, method, risk=(27.5, 0.2))
    assert (result.status, result.faults()) == ("optimal", [])
    assert_allclose(result.x, [5, 5], rtol=1e-7)
    assert possibility(result) <= 0.2


def test_a_plan_beyond_the_bound_sends_the_search_on(example, monkeypatch):
    def overshoot(search):
        search.update_incumbent(np.zeros(search.form.size))
        search.update_bound(search.value - 1)

    monkeypatch.setitem(engines.ENGINES, "cuts", overshoot)
    result = flp.solve(example)
    assert (result.status, result.method, result.check()) == ("optimal", "interior", True)


def test_a_stalled_search_returns_a_plan_that_keeps_the_cap(example, monkeypatch):
    solve_by_cuts = engines.ENGINES["cuts"]

    def give_up_under_a_cap(search):
        form = search.form
        if not len(form.hard):
            return solve_by_cuts(search)
        return search.update_dual(
            Dual(np.ones(len(form.terms)), np.zeros(len(form.hard))), form.lower
        )

    monkeypatch.setitem(engines.ENGINES, "cuts", give_up_under_a_cap)
    result = flp.solve(example, "cuts", risk=(1, 0.2))
    assert (result.status, result.faults()) == ("limit", [])
    assert possibility(result) <= 0.2


@pytest.mark.slow
@pytest.mark.parametrize("grade", [0.1, 0.3, 1 / 3, 0.55, 0.9])
@pytest.mark.parametrize(
    "make",
    [
        lambda grade: flp.from_membership([2, 4, 4, 6], [grade, grade, 1, 1]),
        lambda grade: flp.from_cuts(lambda alpha: (2 if alpha <= grade else 4, 6)),
    ],
)
def test_a_cap_or_a_necessity_at_a_step(grade, make):
    stepped = make(grade)
    sales, supply = flp.Problem([stepped], [[1]], [10]), flp.Problem([1], [[1]], [stepped])
    for cap in (grade, 1 - (1 - grade)):
        result = flp.solve(sales, risk=(35, cap))
        assert (result.status, result.faults(), result.x[0]) == ("optimal", [], 10)
        assert flp.solve(sales, risk=(41, cap)).message.endswith(" is 40.")
        assert flp.classic.chance(supply, 1 - cap).x == pytest.approx([4], 1e-12)
        demand = supply.replace(sense="min", relations=">=")
        assert flp.classic.chance(demand, cap, "possibility").x == pytest.approx([2], 1e-12)
    assert flp.solve(sales, risk=(35, grade - 1e-6)).status == "infeasible"
    assert flp.classic.chance(supply, 1 - grade + 1e-6).x == pytest.approx([2])
    credibility = flp.classic.chance(supply, 1 - grade / 2, "credibility")
    assert credibility.x == pytest.approx([4], 1e-12)


def test_the_levels_of_a_capped_result_have_the_users_rows(example):
    result = flp.solve(example, risk=(0, 0.05))
    assert [*result.levels.index.unique()] == [*example.constraints, "risk"]
    looser = flp.solve(example, risk=(-1e-5, 0.05))
    slope = (looser.value - result.value) / 1e-5
    assert result.levels.loc["risk", "multiplier"] == pytest.approx(slope, rel=1e-2)


def test_a_huge_penalty_does_not_widen_the_tolerance_of_the_cap():
    problem = random_problem(188)
    result = flp.solve(problem.replace(d=problem.d * 1e8), risk=(2.4, 0.6))  # the least cost is 2.5
    assert (result.status, result.x) == ("infeasible", None)


def test_a_plan_near_the_best_threshold_stays_within_its_bound():
    problem = random_problem(56)
    result = flp.solve(problem.replace(d=problem.d * 1e6), risk=(-1619279.3156924802, 0.6))
    assert result.gap <= 1e-5
    assert result.faults() == []


@pytest.fixture
def solved(monkeypatch):
    """The forms that the engines get, as (whether any term is curved, the number of hard rows)."""
    forms, run = [], engines.run

    def recorded(search, *arguments, **options):
        forms.append((not search.form.terms.piecewise_linear.all(), len(search.form.hard)))
        return run(search, *arguments, **options)

    monkeypatch.setattr(engines, "run", recorded)
    return forms


#: The forms of the paper's example: without a cap, for the safest plan, and with a cap.
PLAIN, SAFEST, CAPPED = (True, 0), (False, 0), (True, 4)


@pytest.mark.parametrize(
    ("risk", "status", "forms"),
    [
        ((0, 0.5), "optimal", [PLAIN]),
        ((9, 0.2), "infeasible", [PLAIN, SAFEST]),
        ((1, 0.2), "optimal", [PLAIN, SAFEST, CAPPED]),
        ((0, 0.05), "optimal", [PLAIN, CAPPED]),  # the starting point, 0, keeps this cap
    ],
)
def test_only_the_problems_that_decide_are_solved(example, solved, risk, status, forms):
    assert flp.solve(example, risk=risk).status == status
    assert solved == forms


def test_a_frontier_repeats_nothing(example, solved):
    caps = [1, 0.41, 0.1, 0.4, 0.95, 0.5]
    results = flp.frontier(example, 1.8, caps)
    assert solved == [PLAIN, SAFEST, SAFEST, CAPPED, CAPPED]
    for cap, result in zip(caps, results, strict=True):
        alone = flp.solve(example, risk=(1.8, cap))
        assert (result.risk, result.status, result.faults()) == (alone.risk, alone.status, [])
        assert result.value == pytest.approx(alone.value, rel=1e-8)
    assert flp.frontier(example, 0, []) == []


def test_a_cap_that_the_optimum_keeps_has_the_optimums_certificate(example):
    problem = example.edit(d={example.constraints[2]: np.inf})
    free, result = flp.solve(problem), pickle.loads(pickle.dumps(flp.solve(problem, risk=(-9, 0))))
    assert (result.status, result.faults(), result.risk) == ("optimal", [], (-9, 0))
    assert_allclose(result.prices, free.prices)
    levels, hard = result.levels, problem.constraints[2]
    binding = flp.solve(problem, risk=(worst(problem, free.x, 0) + 1e-3, 0))
    assert binding.value < free.value
    assert list(levels.index) == list(binding.levels.index)
    assert levels.loc[hard, "multiplier"] == free.levels.loc[hard, "multiplier"] > 0
    assert (levels["multiplier"].drop(hard).dropna() == 0).all()
    assert replace(result, risk=binding.risk).faults() == ["x is riskier than the cap allows"]
    assert "the bound does not follow from its proof" in result.faults(
        problem.replace(b=problem.b + 1)
    )


@pytest.mark.parametrize("threshold", [0, 1])
def test_without_time_no_plan_breaks_the_cap(example, threshold):
    risky = flp.solve(example).x
    for start in (None, risky):
        result = flp.solve(example, x0=start, risk=(threshold, 0.05), time_limit=0)
        assert (result.status, result.faults()) == ("limit", [])
        assert (result.x is not None) == (start is None and threshold == 0)


@pytest.mark.parametrize(("share", "needs_all_rows"), [(0.1, False), (0.5, False), (0.95, True)])
def test_row_generation_finds_the_optimum_of_all_rows(solved, monkeypatch, share, needs_all_rows):
    problem = flp.examples.resources(300, 400, sparse=True)
    best = float(flp.solve(problem, risk=(1e9, 0.2)).message.split()[-1][:-1])
    end = worst(problem, flp.solve(problem).x, 0.2)
    risk = (end + share * (best - end), 0.2)
    result = flp.solve(problem, risk=risk)
    assert (result.status, result.faults()) == ("optimal", [])
    assert ((True, 76) in solved, (True, 301) in solved) == (True, needs_all_rows)
    monkeypatch.setattr(risk_rows, "MIN_SIZE", np.inf)
    whole = flp.solve(problem, risk=risk)
    assert result.value == pytest.approx(whole.value, rel=2e-8)
    assert_allclose(result.prices, whole.prices, atol=1e-4)
