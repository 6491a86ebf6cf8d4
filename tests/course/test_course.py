"""The exercises' checks: what they accept, and what they say about a wrong answer."""

import re
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from scipy import sparse

import fuzzylp as flp
from fuzzylp import Problem
from fuzzylp import triangular as about
from fuzzylp.course import check, hint
from fuzzylp.course.judges import expect_model
from fuzzylp.course.registry import EXERCISES, Mistake

p, q, u, v, s, x = sp.symbols("p q u v s x")
optimism, m, theta = sp.symbols("optimism m theta")
POTTER = Problem([4, 6], [[1, 2], [1, 1]], [about(8, 10, 11), 7], [5, np.inf])
HEATING = Problem(
    [about(2, 3, 5), 4],
    [[about(1.5, 2, 2.5), 2], [1, 0]],
    [about(16, 20, 28), 6],
    [7, np.inf],
    sense="min",
    relations=[">=", "<="],
)
FARM_IN_HECTARES = Problem(
    [about(500, 700, 800), about(600, 1200, 1500)],
    [[1, 1], [1, about(2.5, 3, 4)], [1, 0]],
    [40, about(55, 80, 90), 120],
    [np.inf, 600, 50],
    relations=["<=", "<=", ">="],
)
EXACT_DOSES = Problem(
    [0.01, 0.01],
    [[1, 0.8], [0.2, 0.05], [0, 0.9]],
    flp.fuzzify([60, 8, 45], [2, 2, 5]),
    [10, 2, 4],
    sense="min",
    relations=[">=", "<=", "<="],
)


def dairies(school=(10, 1), hotel=(7, 2)):
    """Exercise 13.3, with other names and another order than its judge has."""
    model = flp.Model()
    milk = model.variables("milk", ["hotel", "school"], ["Vale", "Hill"])
    model.minimize((np.array([[3, 2], [4, 1]]) * milk).sum())
    for name, demand, (short, over) in (
        ("hotel", about(30, 45, 55), hotel),
        ("school", about(25, 30, 40), school),
    ):
        model.add(sum(milk[name, :]) - demand <= 0, penalty=over)
        model.add(demand <= sum(milk[name, :]), penalty=short)
    model.add(sum(milk[:, "Vale"]) / 3 <= 40 / 3)
    model.add(50 - sum(milk[:, "Hill"]) >= 0)
    return model


def peas(shared=True, penalty=220):
    """Exercise 13.6, with its row in hundreds of kilograms and turned round."""
    model = flp.Model()
    area, crop = model.variable("area"), about(2, 3, 4)
    crop = model.parameter("crop", crop) if shared else crop
    model.maximize((200 * crop - 350) * area)
    model.add(1200 - 10 * crop * area >= 0, penalty=penalty / 10)
    return model


def sledges(form, shared=False):
    """Exercise 13.4, with hard rows for its bounds, and its balance in one of four forms."""
    model = flp.Model()
    make = list(model.variables("make", 3))[::-1]
    stock = [0, *model.variables("stock", 3)] if form == "stock" else [0] * 4
    model.minimize(20 * make[0] + 22 * make[1] + 25 * make[2] + sum(stock))
    orders = [about(5, 10, 15), about(20, 30, 40), about(40, 60, 90)]
    if shared:
        orders = [model.parameter(f"orders {k}", number) for k, number in enumerate(orders)]
    for k in (2, 0, 1):
        made = sum(make[: k + 1]) if form in ("cumulative", "half") else make[k]
        ordered = sum(orders[: k + 1]) if form == "cumulative" else orders[k]
        model.add(stock[k] + made - stock[k + 1] == ordered, shortage=40, surplus=1)
        model.add(make[k] <= 40)
    return model


def canteen(number):
    """Exercise 14.4, with other names and another order than its judge has."""
    stew, soup = number([12, 15, 18, 20, 21, 25, 40]), number([22, 24, 28, 30, 31, 35, 58])
    return Problem([5, 3], [[1, 1], [1, 0], [0, 1]], [50, stew, soup], [np.inf, 9, 4])


def canteen_day_by_day(divisor=7):
    """Exercise 14.4 as the sample-average LP, with one row for each dish and day."""
    model = flp.Model()
    stew, soup = model.variable("stew"), model.variable("soup")
    model.maximize(5 * stew + 3 * soup)
    model.add(stew + soup <= 50)
    for stews, soups in zip(
        [18, 40, 15, 21, 12, 20, 25], [31, 24, 58, 28, 35, 22, 30], strict=True
    ):
        model.add(stew <= stews, penalty=9 / divisor)
        model.add(soup <= soups, penalty=4 / divisor)
    return model


def pellets(contract, market):
    """Exercise 15.3, with other names and another order than its judge has."""
    return Problem([6, 5], [[contract, market], [-1, -1]], [75, -10], sense="min")


def wavy(number):
    """A polygon with a trapezoid's corners, expected interval and cut at 0.5."""
    levels = np.linspace(0, 1, 5)
    lower, upper = number.cut(levels)
    wave = (lower[-1] - lower[0]) * np.array([0, 0.2, 0, -0.2, 0])
    return flp.polygonal(levels, lower + wave, upper)


UNSURE_TABLES = flp.examples.workshop().crisp().edit(c={"tables": about(1, 2, 2.5)})
#: For each exercise, a plausible wrong answer and words of the reply that it should get.
SLIPS = {
    "00.1": (3.2, "costs 3"),
    "00.2": ((-6.79, 4.5), "Move the ring"),
    "00.3": (POTTER.replace(d=np.inf), "needs a penalty"),
    "01.1": ((2.6, 5, 4.33), "two of the four corners"),
    "01.2": (about(0, 0, 0), "low from low"),
    "01.3": ((1, 0.67), "Subtract it from 1"),
    "01.4": (flp.trapezoidal(20, 25, 32, 47), "one way"),
    "02.1": (3.5, "optimistic end"),
    "02.2": (4, "pessimistic end alone"),
    "02.3": (1, "takes 2 units of paint"),
    "02.4": (HEATING.replace(sense="max"), 'sense="min"'),
    "03.1": (1.96, "weight ½"),
    "03.2": ((1.05, 0.05), "shortage of wood"),
    "03.3": (p * u**2 / (u - v), "half the area"),
    "03.4": ((p - q) * (v - u) / 12, "sign"),
    "04.1": (1.76, "not halfway"),
    "04.2": (-0.58, "new plan minus the old"),
    "04.3": (((0, 0), (2, 1)), "above the chord"),
    "04.4": (0.5 - optimism, "swaps the ends"),
    "05.1": (4, "best guesses"),
    "05.2": (2 / 11, "adds 1/12"),
    "05.3": (Problem([1, 1], [[1, 1]], [4], 0.5), "really is unbounded"),
    "05.4": ((-2.5, -2.5), "not low times low"),
    "06.1": ((4, 2), "best guesses"),
    "06.2": ((1, 5.27), "no longer skipped"),
    "06.3": (Problem([1], [[1]], [2], 3), "slope -2"),
    "06.4": (Problem([1], [[1]], [0], 3), "U is 0"),
    "07.1": (({1, 2, 3}, {2, 3}, {2}, {3}), "Look again at Ω (Omega)."),
    "07.2": ((0.14, 0.29), "1 - t"),
    "07.3": (-1.19, "in Γ too"),
    "07.4": (1 + 2 * s, "adds the gradient"),
    "08.1": (0.2, "finding 8"),
    "08.2": (2.54, "Give its level"),
    "08.3": (flp.paper.example(), "without the misprint"),
    "09.1": (5.25, "true optimum"),
    "09.2": (2, "optimistic end"),
    "09.3": (0.74, "the price"),
    "09.4": (x + 2.5, "weight ½"),
    "10.1": (57, "two of the four corners"),
    "10.2": ((8, 12, 11, 0), "rounds the best plan"),
    "10.3": (860, "new value"),
    "10.4": (FARM_IN_HECTARES, "tonnes"),
    "10.5": (897, "Keep the other three"),
    "11.1": ((1.6, 0.6), "1 - β"),
    "11.2": (0.57, "1 - β"),
    "11.3": (
        Problem([1.75, 0.75], [[1.25, 2.9167], [1.25, 1.25], [2.25, 0.25]], [3.75, 1.75, 2.75]),
        "zero is crisp",
    ),
    "11.4": (1, "highest LP value"),
    "12.1": (10, "a fifth"),
    "12.2": (6, "usual penalty"),
    "12.3": (EXACT_DOSES, "uncertain too"),
    "13.1": (62.5, "not symmetric"),
    "13.2": (130, "best guesses"),
    "13.3": (dairies(school=(1, 10), hotel=(2, 7)), "swapped"),
    "13.4": (sledges("stock"), "stock variable is crisp"),
    "13.5": (UNSURE_TABLES.fuzzify(relative=0.2, penalty=3, parts="b"), "Wood stays"),
    "13.6": (peas(shared=False), "Make one parameter"),
    "14.1": ((18, 30), "α/2"),
    "14.2": (232.5, "slab's width"),
    "14.3": (49.2, "for a bell"),
    "14.4": (canteen(lambda days: about(days[0], days[3], days[6])), "only three of the days"),
    "14.5": (3 - 4 * (optimism + (1 - optimism) * (2 * s - 1)), "swaps the ends"),
    "15.1": ((6.92, 3.08), "threshold is now 25.5"),
    "15.2": (3.3, "amount of coal"),
    "15.3": (pellets(5.25, 2.5), "the upper one"),
    "15.4": ((m - theta) / s, "1 - α"),
    "16.1": ((14, 42), "the worst week"),
    "16.2": (50 * p + 10 * (1 - p), "half of all days"),
    "16.3": ((115, 235.4), "Use the records"),
    "16.4": ((0, 16), "Subtract the value"),
}
NONSENSE = ["2.8", [], np.nan, [[1], [2, 3]], {"a": 1}, {1}, object(), 2j, x, sp.Function("f")(s)]


@pytest.mark.slow
@pytest.mark.parametrize("number", EXERCISES)
def test_a_plausible_slip_is_recognised(number):
    answer, words = SLIPS[number]
    verdict = check(number, answer)
    assert (bool(verdict), verdict.status) == (False, "wrong")
    assert words in verdict.message


@pytest.mark.parametrize("number", EXERCISES)
@pytest.mark.slow
def test_nothing_that_a_reader_types_raises(number):
    assert {check(number, blank).status for blank in (..., None, (1, ...))} == {"unanswered"}
    odd_models = [Problem([1], [], []), Problem([1, 1], [], []), POTTER.crisp(), about(1, 2, 3)]
    odd_models += [flp.Model(), flp.gaussian(2, 1), POTTER.replace(b=flp.gaussian([9, 7], 1))]
    assert {check(number, answer).status for answer in NONSENSE + odd_models} == {"wrong"}


def test_verdicts_and_hints_are_shown(capsys):
    verdict, first_step = check("02.1", -0.54), hint("02.1")
    assert capsys.readouterr().out == f"{verdict!r}\n{first_step!r}\n"
    assert "Correct" in repr(verdict)
    assert "0.25" in first_step.message


@pytest.mark.parametrize(
    "answer", [-0.54, -0.5417, Fraction(-13, 24), sp.Rational(-13, 24), np.array([-0.542])]
)
def test_a_number_may_be_rounded_and_of_any_type(answer):
    assert check("02.1", answer)


def test_near_misses_are_told_apart():
    assert "close" in check("02.1", -0.56).message
    assert "order" in check("00.2", (3.25, -0.125)).message
    assert "second" in check("00.2", (-0.125, 3.5)).message


@pytest.mark.parametrize(
    ("number", "answer", "precision"),
    [
        ("05.1", 4.3, "2 decimals"),
        ("06.2", (1000, 5.3), "2 decimals"),
        ("06.1", (6, 3), "2 decimals"),
        ("07.2", (0.14, 0.72), "2 decimals"),
        ("07.3", -1.4, "2 decimals"),
        ("05.2", 0.179, "3 decimals"),
        ("05.2", 0.2, "3 decimals"),
    ],
)
def test_an_answer_that_is_badly_rounded_is_close(number, answer, precision):
    verdict = check(number, answer)
    assert not verdict
    assert re.match(f"You are close.*{precision}", verdict.message)


@pytest.mark.parametrize(
    ("number", "right", "wrong", "words"),
    [
        ("02.3", (0.5, 0.499), (0.501, 0.51), "not profitable"),
        ("05.1", (4.33, 4.333, 13 / 3), (4.3334, 4.34), "already unbounded"),
        ("05.2", (0.178, 0.1778, 8 / 45), (0.177, 0.1777, 0.177777), "still unbounded"),
    ],
)
def test_an_answer_on_the_wrong_side_of_a_threshold_is_refused(number, right, wrong, words):
    assert all(check(number, answer) for answer in right)
    assert all(words in check(number, answer).message for answer in wrong)


def test_the_parts_of_an_answer_may_be_arrays():
    glue = Problem([1], [[about(0.01, 1, 2)], [1]], [10, 1], [5, 0.5])
    best = flp.solve(glue)
    assert check("06.2", (1000, best.x))
    assert check("06.2", (flp.paper.theorem_4_3(glue), best.decision))
    assert check("01.1", (about(2, 3, 8).cut(0.6), 4))


@pytest.mark.parametrize(
    ("number", "formula"),
    [
        ("03.3", p * u * (u / (u + abs(v))) / 2),
        ("03.3", sp.Integral(p * (u + (v - u) * x), (x, 0, u / (u - v)))),
        ("03.4", (p * u + q * v) / 3 + (p * v + q * u) / 6 - (p + q) * (u + v) / 4),
        ("04.4", -0.5 * (1 - optimism) + 0.5 * optimism),
        ("07.4", (x + s * (5 - 2 * x) - 2.5) / (x - 2.5)),
    ],
)
def test_a_formula_need_not_be_simplified(number, formula):
    assert check(number, formula)


def test_a_symbol_that_does_not_cancel_is_named():
    assert "not depend on x" in check("07.4", x + s * (5 - 2 * x) - 2.5).message
    assert "adds the gradient" in check("07.4", (x - s * (5 - 2 * x) - 2.5) / (x - 2.5)).message


@pytest.mark.parametrize(
    "sets",
    [
        ({"wood"}, {"labour", "paint"}, {"labour"}, {"paint"}),
        ("Wood", [2, "paint"], (2,), 3),
        (np.array([1]), range(2, 4), sp.FiniteSet(2), [3.0]),
    ],
)
def test_rows_may_be_given_by_number_or_by_name(sets):
    assert check("07.1", sets)


@pytest.mark.parametrize(
    ("omega", "words"),
    [
        ({0}, "from 1 to 3"),
        ({1.5}, "from 1 to 3"),
        ({"glue"}, "no constraint 'glue'"),
        ({"paint"}, "Look again at Ω"),
        ({}, "Look again at Ω"),
        (object(), "only finite numbers"),
    ],
)
def test_a_wrong_row_is_explained(omega, words):
    assert words in check("07.1", (omega, {2, 3}, {2}, {3})).message


@pytest.mark.parametrize(("number", "model"), [("00.3", POTTER), ("02.4", HEATING)])
@pytest.mark.parametrize("integer", [True, [False, True]])
def test_amounts_may_be_whole_where_the_story_leaves_it_open(number, model, integer):
    assert check(number, model.replace(integer=integer))
    assert not check(number, model.replace(integer=integer, upper=1))
    with pytest.raises(Mistake, match="whole numbers"):
        expect_model(model.replace(integer=integer), model, {})


def test_a_straight_stretch_may_lie_anywhere():
    for plans in (((0.1, 0), (0.11, 0)), ((1, 0.5), (0.95, 0.55)), ((10, 10), (2e6, 30))):
        assert check("04.3", plans)
    assert "above the chord" in check("04.3", ((0, 0), (1e11, 1e11))).message


@pytest.mark.parametrize(
    "model",
    [
        POTTER,
        POTTER.replace(A=sparse.csr_array([[1, 2], [1, 1]])),
        Problem([4, 6], [[1, 1], [1, 2]], [7, about(8, 10, 11)], [np.inf, 5]),
        Problem([4, 6], [[1000, 2000], [1, 1]], [1000 * about(8, 10, 11), 7], [0.005, np.inf]),
        POTTER.replace(A=[[1, 2], [-1, -1]], b=[POTTER.b[0], -7], relations=["<=", ">="]),
        POTTER.replace(c=[6, 4], A=[[2, 1], [1, 1]], variables=["bowls", "mugs"]),
        POTTER.replace(upper=7),
    ],
)
def test_a_model_may_be_written_in_any_way(model):
    assert check("00.3", model)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"c": [4, 5]}, "Look again at c"),
        ({"b": [about(8, 10, 11), 7.1]}, "allows the plan"),
        ({"b": [about(8, 10, 11), 6.9]}, "forbids the plan"),
        ({"b": [about(8, 10, 12), 7]}, "wrong outcome"),
        ({"b": [flp.interval(9, 10.5), 7]}, "wrong outcome"),
        ({"d": [5.1, np.inf]}, "wrong outcome"),
        ({"offset": 1}, "wrong outcome"),
        ({"lower": -1}, "negative"),
    ],
)
def test_a_model_that_differs_is_not_accepted(change, words):
    assert words in check("00.3", POTTER.replace(**change)).message


@pytest.mark.parametrize(
    ("number", "model"),
    [
        ("13.3", dairies()),
        ("13.4", sledges("cumulative")),
        ("13.4", sledges("cumulative", shared=True)),
        ("13.6", peas()),
        ("14.4", canteen_day_by_day()),
    ],
)
def test_a_model_by_name_may_have_any_names_order_and_form(number, model):
    assert check(number, model)
    assert check(number, model.problem())


@pytest.mark.parametrize(
    ("number", "model", "words"),
    [
        ("13.3", dairies(school=(10, 0), hotel=(7, 0)), "too many"),
        ("13.3", dairies(school=(7, 2), hotel=(10, 1)), "wrong outcome"),
        ("13.3", dairies().problem().edit(c={"milk[hotel,Vale]": 3.5}), "Look again at c"),
        ("13.3", dairies().problem().edit(b={"row5": 15}), "allows the plan"),
        ("13.3", flp.Model(), "no variables"),
        ("13.4", sledges("monthly"), "forgets"),
        ("13.4", sledges("half"), "Add up the orders too"),
        ("13.6", peas(penalty=20), "cancel that income"),
        ("13.6", peas(penalty=200), "clear away"),
        ("13.6", peas(penalty=np.inf), "Give the constraint a penalty"),
        ("14.4", canteen_day_by_day(divisor=1), "divide its penalty by 7"),
        ("15.3", pellets(6.25, 5.5), "0.25 itself"),
        ("15.3", pellets(6.75, 8.4), "allows the plan"),
        ("15.3", pellets(6.7, 8.5), "allows the plan"),
    ],
)
def test_a_model_by_name_that_differs_is_not_accepted(number, model, words):
    assert words in check(number, model).message


@pytest.mark.parametrize(
    ("change", "words"), [({"b": {"row1": 49}}, "forbids"), ({"d": {"row2": 8}}, "gives")]
)
def test_a_plan_is_spelled_with_the_names_of_the_reader(change, words):
    model = canteen(flp.from_samples).replace(variables=["goulash", "broth"]).edit(**change)
    message = check("14.4", model).message
    broth, goulash = re.search(
        rf"{words} the plan \(broth = (\S+), goulash = (\S+)\)", message
    ).groups()
    assert float(broth) > 30 > float(goulash)


def test_the_cap_of_lesson_15_may_be_written_in_any_order():
    assert check("15.3", pellets(6.75, 8.5))


def test_the_solutions_of_lesson_13_give_the_true_causes():
    milk = dairies().problem()
    assert flp.solve(milk)["milk[school,Vale]"] < 0.01
    assert flp.solve(milk.edit(c={"milk[school,Vale]": 1.5}))["milk[school,Vale]"] > 10
    season = sledges("cumulative").problem()  # its first variable is December's
    assert np.allclose(flp.solve(season).x[1:], 40)
    assert np.isclose(flp.solve(season.replace(c=20)).x[0], 40)


def test_the_canteen_of_lesson_14_gives_way_to_its_hard_row():
    shared = canteen(flp.from_samples)
    alone = flp.solve(shared.edit(b={"row1": 99})).x
    assert np.allclose(alone, (20.33, 33), atol=0.01)
    assert (flp.solve(shared).x < alone - 0.5).all()


def test_a_polygon_does_not_pass_for_the_trapezoid_of_its_corners():
    trip = flp.trapezoidal(40, 50, 64, 94)
    assert check("01.4", flp.polygonal([0, 0.5, 1], *trip.cut([0, 0.5, 1])))
    assert "different shape" in check("01.4", wavy(trip)).message
    limit = POTTER.replace(b=[wavy(POTTER.b[0]), 7])
    assert "wrong outcome" in check("00.3", limit).message
    gain = HEATING.replace(c=[wavy(HEATING.c[0]), 4])
    assert "Look again at c" in check("02.4", gain).message


def test_a_trapezoid_does_not_pass_for_a_polygon():
    right = canteen(flp.from_samples)
    assert check("14.4", right)
    assert not check("14.4", right.replace(b=flp.Fuzzy(*right.b.corners)))
    assert "nearest trapezoid" in check("14.4", right.replace(b=right.b.trapezoid())).message


def test_a_counterexample_is_judged_by_its_true_shape():
    gain = flp.polygonal([0, 0.5, 1], [0, 1, 1], [9, 1.5, 1])  # 2 on average; by its corners, 2.75
    corners = flp.Fuzzy(*gain.corners)
    assert check("06.3", Problem([gain], [[1]], [2], 2))
    assert not check("06.3", Problem([corners], [[1]], [2], 2))
    assert not check("06.3", Problem([gain], [[1]], [2], 2.75))
    rows = {"A": [[1, 2], [0, -1]], "b": [6, -1], "d": [2.5, 9]}
    assert check("05.3", Problem([gain, 1], **rows))
    assert "really is unbounded" in check("05.3", Problem([corners, 1], **rows)).message


def test_a_bound_serves_for_a_hard_row():
    row = {"A": HEATING.A[:1], "b": HEATING.b[:1], "d": 7, "relations": ">=", "constraints": None}
    assert check("02.4", HEATING.replace(**row, upper=[6, np.inf]))


def test_any_counterexample_is_accepted_if_it_meets_the_hypothesis():
    assert check("05.3", Problem([2, 1], [[1, 2], [0, -1]], [about(5, 6, 7), -1], [3, 9]))
    unlimited = Problem([1, -1], [[1, 0], [-1, 0]], [4, -1], [2, 3])
    assert "hypothesis" in check("05.3", unlimited).message


def test_the_right_answer_comes_from_the_model(monkeypatch):
    monkeypatch.setattr("fuzzylp.examples.stories.example", lambda _: flp.paper.example(0.4))
    assert not check("02.1", -0.54)


@pytest.mark.parametrize(("number", "advice"), [("02.9", '"02.4"'), (2.1, '"02.1"'), ("x", "text")])
def test_an_unknown_exercise_is_refused(number, advice):
    for ask in (hint, lambda number: check(number, 1)):
        with pytest.raises(flp.InputError, match=advice):
            ask(number)


def test_the_gap_above_a_chord_is_that_of_the_model():
    workshop = flp.examples.workshop()
    for plans in np.random.default_rng(0).uniform(0, 4, (6, 2, 2)):
        gap = workshop.value(plans.mean(axis=0)) - workshop.value(plans).mean()
        verdict = check("04.3", plans)
        assert bool(verdict) == (gap < 1e-12)
        assert verdict or float(re.search(r"is (\S+) above", verdict.message)[1]) == float(
            f"{gap:.2g}"
        )


def test_the_wrong_parts_of_an_answer_are_named():
    assert "first and third number" in check("01.1", (2, 5, 9)).message
    assert "the third number" in check("01.2", about(-1, 0, 2)).message
    assert "the fourth number" in check("01.4", flp.trapezoidal(40, 50, 64, 99)).message
    assert "Ψ (Psi) and Λ (Lambda)." in check("07.1", ({1}, {2}, {2}, set())).message
