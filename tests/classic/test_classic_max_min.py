"""The compromise between several objectives."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.optimize import linprog

import fuzzylp as flp
import reference
from fuzzylp.classic import max_min

TRADE = flp.Problem(0, [[-1, 3], [1, 3], [4, 3], [3, 1]], [21, 27, 45, 30], variables=["a", "b"])
AIMS = np.array([[-1, 2], [2, 1]])
FRAME = pd.DataFrame(AIMS, ["balance", "profit"], ["a", "b"])
SHARE = flp.Problem(0, [[1, 1]], [4])
EACH = np.eye(2)


def test_the_worked_example():
    plan = max_min(TRADE, FRAME)
    assert_allclose(plan.x, [5.0323, 7.3226], atol=1e-4)
    assert_allclose(plan.objectives[["worst", "best"]], [[-3, 14], [7, 21]])
    assert_allclose([plan.level, plan.value, *plan.objectives["satisfaction"]], 23 / 31)
    assert_allclose(plan.objectives["value"], AIMS @ plan.x)
    assert "profit     max    17.3871  7      21    0.741935" in repr(plan)


@pytest.mark.parametrize("senses", ["max", ["max", "min"], {"objective2": "min"}])
def test_a_best_below_the_worst_is_minimised(senses):
    problem = flp.Problem(0, [[1, 0]], [8])
    plan = max_min(problem, [[2, 1], [1, 2]], senses, best=[14, 6], worst=[10, 10])
    assert_allclose([plan.level, *plan.x], [5 / 6, 20 / 3, 0], atol=1e-12)
    assert plan.objectives["sense"].tolist() == ["max", "min"]


def test_a_sense_that_is_overruled_gets_a_warning():
    with pytest.warns(flp.InputWarning, match="objective1 is 'min'.*maximised"):
        max_min(SHARE, EACH, ["min", "max"], best=4, worst=0)


@pytest.mark.parametrize(
    "objectives",
    [
        AIMS,
        AIMS.tolist(),
        sparse.csr_array(AIMS),
        FRAME[["b", "a"]],
        flp.fuzzify(FRAME[["b", "a"]], 1),
        list(flp.fuzzify(AIMS, 1)),
        [row[::-1] for _, row in FRAME.iterrows()],
        {"one": {"b": 2, "a": -1}, "two": [flp.polygonal([0, 0.5, 1], [0, 1, 1], [7, 2, 2]), 1]},
    ],
)
def test_ways_to_give_the_objectives(objectives):
    assert_allclose(max_min(TRADE, objectives).x, [156 / 31, 227 / 31])


def test_a_model_needs_no_objective_and_gets_none():
    model = flp.Model()
    a, b = model.variable("a"), model.variable("b")
    model.add(a + b <= flp.triangular(3, 4, 5))
    aims = {"gain": flp.triangular(1, 2, 3) * a + 10, "cost": 7 - b}
    for objectives in (aims, pd.Series(aims)):
        plan = max_min(model, objectives, {"cost": "min", "gain": "max"}, worst={"gain": 10})
        table = plan.objectives[["value", "worst", "best"]]
        assert_allclose(table, [[14, 10, 18], [5, 7, 3]])
    assert max_min(model, [a, b])[a] == max_min(model, a / 2).scores[0].value == 2
    with pytest.raises(flp.InputError, match="no objective"):
        model.problem()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([[]], "empty"),
        ([[[1, 2, 3]]], "2 variables"),
        ([{"a": 1, "b": 2}], "one coefficient for each variable"),
        ([FRAME.T], "wrong way round"),
        ([[{"c": 1}]], "not a known variable"),
        ([AIMS, "most"], "use 'max' or 'min'"),
        ([FRAME, {"profit": "max"}], "senses has no entry for balance"),
        ([AIMS, "max", [1, 2, 3]], "best has the length 3"),
        ([AIMS, "max", [1, np.inf]], "finite"),
        ([FRAME, "max", None, {"proft": 1}], "Did you mean 'profit'"),
    ],
)
def test_what_is_refused(arguments, cause):
    with pytest.raises(flp.InputError, match=cause):
        max_min(TRADE, *arguments)


def test_flat_objectives():
    plan = max_min(SHARE, [[1, 0], [0, 1], [0.1, 0.1], [0, 0]])
    assert_allclose([*plan.x, *plan.objectives["satisfaction"]], [2, 2, 0.5, 0.5, 1, 1])
    assert (max_min(SHARE, [1, 2]).level, max_min(SHARE, [[1, 2], [1, 3]])["x2"]) == (1, 4)
    assert_allclose(max_min(SHARE, EACH, best=[3, 4], worst=[3, 0]).x, [3, 1])


def test_ties_in_the_payoff_table():
    # Each optimum is a whole edge, of which only one end is undominated.
    plan = max_min(SHARE.replace(upper=3), EACH)
    assert_allclose(plan.objectives[["worst", "best"]], [[1, 3], [1, 3]])
    simplex = flp.Problem(0, [[1, 1, 1]], [1], relations="=")
    assert max_min(simplex, np.eye(3), "min").level == pytest.approx(2 / 3)


@pytest.mark.parametrize(
    ("best", "worst", "cause"),
    [
        (9, [5, 0], "objective1 is 4 at best, but must reach 5"),
        (None, [5, None], "objective1 is 4 at best, but must reach 5"),
        (4, 3, "3 for objective1 and 3 for objective2 at once"),
        (3, 3, "at once"),
    ],
)
def test_goals_out_of_reach(best, worst, cause):
    plan = max_min(SHARE, EACH, best=best, worst=worst)
    assert (plan.status, plan.x, np.isnan(plan.level)) == ("infeasible", None, True)
    assert cause in plan.message


@pytest.mark.parametrize("goals", [{}, {"best": 1, "worst": 0}])
def test_rows_that_cannot_hold_are_not_blamed_on_the_goals(goals):
    plan = max_min(SHARE.replace(lower=3), EACH, **goals)
    assert (plan.status, "row1" in plan.message) == ("infeasible", True)


def test_an_objective_without_an_optimum_needs_a_best():
    problem = flp.Problem(0, [[0, 1]], [4])
    plan = max_min(problem, EACH)
    assert (plan.status, "objective1" in plan.message) == ("unbounded", True)
    assert max_min(problem, [[1, 0], [1, 0]], ["max", "min"], [10, None])["x1"] == pytest.approx(5)
    plan = max_min(problem, EACH, best=[10, 1], worst=0)
    assert (plan.level, plan["x2"]) == (1, 4)
    assert "objective1 could improve beyond the best value without end" in repr(plan)


def test_a_goal_is_not_passed_at_the_cost_of_another():
    problem = flp.Problem(0, [[1, 1, 0], [0, 0, 1]], [10, 1])
    plan = max_min(problem, np.eye(3), best=[1, 10, 2], worst=0)
    assert_allclose([plan.level, *plan.x], [0.5, 1, 9, 1])


@pytest.mark.parametrize("seed", range(40))
def test_random_problems(seed):
    rng = np.random.default_rng(seed)
    n, count, whole = 4, 2 + seed % 3, np.array([seed % 4 == 1] * 2 + [False] * 2)
    A, b, C = rng.uniform(-1, 3, (4, n)), rng.uniform(3, 9, 4), rng.uniform(-2, 3, (count, n))
    if seed % 2:  # whole numbers make ties
        A, b, C = A.round(), b.round(), C.round()
    signs, bounds = rng.choice([1, -1], count), [(-2, 5)] * n
    G, flip = signs[:, None] * C, np.array([1, 1, -1, 1])
    relations = ["<=", "<=", ">=", "<="]
    problem = flp.Problem(
        1, A * flip[:, None], b * flip, relations=relations, lower=-2, upper=5, integer=whole
    )

    def maximum(c, rows=(), row_lower=(), more=()):
        """Maximise, with rows·z >= row_lower; z is x and ``more`` variables."""
        matrix = np.vstack([np.pad(A, ((0, 0), (0, len(more)))), *(-row for row in rows)])
        integrality = [*whole, *[0] * len(more)]
        rhs, options = [*b, *(1e-9 - bound for bound in row_lower)], {"mip_rel_gap": 0}
        box = [*bounds, *more]
        return linprog(-c, matrix, rhs, bounds=box, integrality=integrality, options=options)

    best = np.array([-maximum(c).fun for c in G])
    senses = ["max" if sign > 0 else "min" for sign in signs]
    given = {}
    if seed % 5 > 2:
        best -= rng.uniform(-2, 8, count)
        given = {"best": signs * best, "worst": signs * (best - 40)}
    plan = max_min(problem.replace(sense="min", offset=3), C, senses, **given)
    assert problem.feasible(plan.x)
    assert_allclose(signs * plan.objectives["best"], best, atol=1e-5)
    worst = signs * plan.objectives["worst"].to_numpy()
    if not seed % 2 and not given:
        assert_allclose(worst, np.min([G @ maximum(c).x for c in G], axis=0), atol=1e-5)
    spans = signs * plan.objectives["best"].to_numpy() - worst
    level = -maximum(np.eye(n + 1)[n], np.c_[G, -spans], worst, [(0, 1)]).fun
    means = np.r_[np.zeros(n), np.ones(count) / count]
    mean = -maximum(means, np.c_[G, -np.diag(spans)], worst, [(plan.level - 1e-9, 1)] * count).fun
    assert_allclose([plan.level, plan.value], [level, mean], atol=1e-5)
    total = G.sum(axis=0)
    assert -maximum(total, G, G @ plan.x).fun == pytest.approx(total @ plan.x, abs=1e-4)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_units_do_not_matter(unit):
    assert max_min(TRADE, AIMS * [[unit], [1]]).level == pytest.approx(23 / 31)
    assert max_min(TRADE.replace(b=TRADE.b * unit), AIMS).level == pytest.approx(23 / 31)


def test_a_dictionary_s_values_and_a_sense_that_is_left_out():
    aims = {"first": AIMS[0], "second": AIMS[1]}
    assert max_min(TRADE, aims.values()).level == pytest.approx(23 / 31)
    with pytest.raises(flp.InputError, match="senses has no entry for first"):
        max_min(TRADE, aims, {"second": "min"})


def widely_scaled(seed):
    """A, b and the objectives of a tiny LP, whose numbers run from 1e-4 to 1e5."""
    rng = np.random.default_rng(seed)
    m, n, count = rng.integers(1, 3), rng.integers(2, 5), rng.integers(2, 4)
    A, b, C = (
        rng.integers(1, 10, shape) * 10.0 ** rng.integers(-4, 5, shape)
        for shape in ((m, n), m, (count, n))
    )
    return A, b, C * rng.choice([1, 1, -1], C.shape)


def exact_level(A, b, C):
    A, b, C = map(reference.exact, (A, b, C))
    turns = [np.roll(C, -k, axis=0) for k in range(len(C))]
    table = np.array([C @ reference.lexicographic_maximum(turn, A, b) for turn in turns])
    best, worst = table.diagonal(), table.min(axis=0)
    level = np.eye(A.shape[1] + 1, dtype=object)[-1:]
    rows = np.block([[A, 0 * b[:, None]], [-C, (best - worst)[:, None]], [level]])
    return float(reference.lexicographic_maximum(level, rows, [*b, *-worst, 1])[-1])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("A", "b", "C"),
    [
        ([[40000, 6000, 1]], [3800], [[-0.2, -0.3, 60000], [6, 2000, -0.0001], [0.002, 2, 5]]),
        (
            [[0.08, 70, 2, 1], [0, 0, 2, 8]],
            [240000, 34],
            [[-2, -20, 2, 80000], [3, 0.0002, -1000, 800], [0.005, 6000, -1, 0.005]],
        ),
        *map(widely_scaled, range(30)),
    ],
)
def test_widely_scaled_data_against_exact_fractions(A, b, C):
    plan = max_min(flp.Problem(0, A, b), C)
    assert (plan.status, plan.level) == ("optimal", pytest.approx(exact_level(A, b, C), 1e-6))
