"""Whatever takes a problem follows its parameters, or refuses it by name."""

import inspect
import re
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Text
from scipy.optimize import linprog

import fuzzylp as flp
from fuzzylp import classic, paper, plots, symbolic, widgets
from fuzzylp._views import bands, outline, residuals
from fuzzylp._views.clipping import covers
from fuzzylp._views.plane import plane_through
from fuzzylp._views.variants import varied
from fuzzylp.cli import report
from fuzzylp.course.judges.models import expect_model
from fuzzylp.course.judges.ordinary import require_ordinary
from fuzzylp.course.registry import Mistake
from fuzzylp.problem.problem import without_parameters
from fuzzylp.reporting import figures
from fuzzylp.reporting.document import document
from fuzzylp.widgets import export
from fuzzylp.widgets.states import STATES, RowStates
from shared_numbers import Case

T = flp.triangular
SEEDS = range(25)
PLAN = (3.0, 2.0)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def blend(order="xy"):
    """A share and a price, whose uses cancel in a row and in the objective."""
    m = flp.Model()
    named = {name: m.variable(name) for name in order}
    x, y = named["x"], named["y"]
    share, price = m.parameter("share", T(0.5, 1, 2)), m.parameter("price", T(1, 2, 4))
    m.maximize(price * (x - y) + 3 * y)
    m.add(share * (x - y) + y <= 4, name="mix", penalty=5)
    m.add(x + y <= 7, name="room", penalty=9)
    return m.problem()


def by_hand():
    """The same, with a variable for x - y."""
    A = [[0, 1, T(0.5, 1, 2)], [1, 1, 0], [1, -1, -1]]
    return flp.Problem(
        [0, 3, T(1, 2, 4)],
        A,
        [4, 7, 0],
        [5, 9, np.inf],
        relations=["<=", "<=", "="],
        lower=[0, 0, -np.inf],
    )


def apart():
    """A parameter that hurts in both its uses, which may therefore be taken one by one."""
    m = flp.Model()
    x, y, stock = m.variable("x"), m.variable("y"), m.parameter("stock", T(3, 4, 6))
    m.maximize(T(2, 3, 5) * x + 2 * y)
    m.add(x + T(0, 1, 1.5) * y <= stock, name="mix", penalty=5)
    m.add(x + 3 * y <= 2 * stock, name="room", penalty=9)
    return m.problem()


#: The arguments after the problem, for each public function that takes one.
ARGUMENTS = {
    "solve": (),
    "boundedness": (),
    "frontier": (0, [0.5]),
    "write": ("problem.csv",),
    "classic.chance": (0.8,),
    "classic.fully_fuzzy": (),
    "classic.grid_lp": (),
    "classic.jimenez": (0.8,),
    "classic.max_min": ([[1, 0], [0, 1]],),
    "classic.optimistic": (),
    "classic.rank": (),
    "classic.rommelfanger": (0.5,),
    "classic.tanaka": (1,),
    "classic.verdegay": (1, 0.5),
    "classic.verdegay_sweep": (1,),
    "classic.werners": (1,),
    "classic.worst_case": (),
    "classic.zimmermann": (1, 12, 2),
    "paper.theorem_4_2": (),
    "paper.theorem_4_3": (),
    "plots.band": ("mix", {"plan": PLAN}),
    "plots.chord": ((0, 0), PLAN),
    "plots.feasible_region": (),
    "plots.outcome_cut": (PLAN, 0.5),
    "plots.outcomes": ({"plan": PLAN},),
    "plots.plan_bars": ({"plan": PLAN},),
    "plots.residuals": (PLAN, "mix"),
    "plots.value_map": (),
    "plots.what_if": (),
    "symbolic.objective": (PLAN,),
    "classic.sample_average": (),
    "sensitivity": (),
    "simulate": ({"plan": PLAN},),
    "widgets.Explorer": (PLAN,),
    "widgets.Stepper": (PLAN,),
    "widgets.WhatIf": (),
}
#: These read only best guesses, expected midpoints or a verdict, which sharing leaves as they are.
THE_SAME = {
    "boundedness",
    "plots.feasible_region",
    "plots.plan_bars",
    *(f"classic.{name}" for name in ("max_min", "rank", "tanaka", "werners", "zimmermann")),
    *("classic.verdegay", "classic.verdegay_sweep"),
}


def consumers():
    found = {}
    for module in (flp, classic, paper, plots, symbolic, widgets):
        for name in module.__all__:
            one = getattr(module, name)
            if callable(one) and not (inspect.isclass(one) and issubclass(one, Exception)):
                first = [*inspect.signature(one).parameters][:1]
                if first == ["problem"] and one is not flp.Result:
                    found[f"{module.__name__}.{name}".removeprefix("fuzzylp.")] = one
    return found


def summary(answer):
    """What a user sees of an answer."""
    if isinstance(answer, plt.Axes):
        texts = [text.get_text() for text in answer.figure.findobj(Text)]
        return repr([texts, [line.get_xydata().round(6).tolist() for line in answer.lines]])
    if isinstance(answer, widgets.Stepper):
        answer.go_to(0)
    if isinstance(answer, widgets.Explorer):
        return repr(answer.value)
    if isinstance(answer, widgets.Stepper | widgets.WhatIf):
        return repr(answer.result)
    return repr(answer)


def test_each_public_function_that_takes_a_problem_is_tried():
    assert set(consumers()) == set(ARGUMENTS)


@pytest.mark.slow
@pytest.mark.parametrize("name", ARGUMENTS)
def test_it_follows_parameters_or_refuses_by_name(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function, problem = consumers()[name], blend()
    try:
        answer = summary(function(problem, *ARGUMENTS[name]))
    except flp.InputError as error:
        answer = str(error)
        assert re.search("parameters? .*'(share|price)'", answer)
        assert not name.startswith("plots")
        assert not [*tmp_path.iterdir()]
    else:
        unshared = summary(function(without_parameters(problem), *ARGUMENTS[name]))
        assert (answer == unshared) == (name in THE_SAME)
    assert "helper" not in answer


@pytest.mark.parametrize(
    "name", [n for n in ARGUMENTS if n.startswith(("classic", "paper")) and "sample" not in n]
)
def test_uses_that_cannot_cancel_are_taken_one_by_one(name):
    answers = (
        consumers()[name](p, *ARGUMENTS[name]) for p in (apart(), without_parameters(apart()))
    )
    assert repr(next(answers)) == repr(next(answers))


def lp(case, thetas):
    """The best worst objective, if each row must hold at each of ``thetas``."""
    lines, n = np.einsum("vk,ikj->ivj", thetas, case.T), case.lower.size
    rows = np.vstack([*(side * lines[i] for i, side in case.sides), -case.sign * lines[-1]])
    is_goal = np.arange(len(rows)) >= len(rows) - len(thetas)
    bounds = [*zip(case.lower, case.upper, strict=True), (None, None)]
    found = linprog(-np.eye(n + 1)[n], np.c_[rows[:, :n], is_goal], -rows[:, n], bounds=bounds)
    return -case.sign * found.fun if found.status == 0 else np.nan


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::fuzzylp.InputWarning")
def test_classic_methods_agree_with_brute_force():
    solved = 0
    for seed in SEEDS:
        case = Case(seed)
        problem, robust = case.problem(), lp(case, case.vertices(0.5))
        worst = classic.worst_case(problem, 0.5)
        assert worst.value == pytest.approx(robust, abs=1e-6, nan_ok=True)
        assert "helper" not in worst.message
        solved += np.isfinite(robust)
        midpoints = lp(case, case.corners.mean(axis=0)[None])
        assert classic.verdegay(problem, 0, 1).value == pytest.approx(midpoints, nan_ok=True)
        ranked = flp.solve(classic.rank(problem, by=classic.adamo(0.5))[0])
        if np.isfinite(upper := lp(case, case.cut(0.5)[1][None])):
            assert ranked.value == pytest.approx(upper)
        if (grid := classic.grid_lp(problem)).x is not None:
            assert grid.value == pytest.approx(case.value(grid.x), abs=5e-3)
            assert grid.value == pytest.approx(flp.solve(problem).value, abs=5e-3)
    assert solved >= 5


def test_the_objectives_constant_counts_at_its_expected_midpoint():
    m = flp.Model()
    x, rent = m.variable("x"), m.parameter("rent", T(0, 1, 6))
    m.maximize(x - rent)
    m.add(x <= 5)
    assert classic.chance(m, 0.9).value == classic.jimenez(m, 0.9).value == pytest.approx(3)
    assert classic.worst_case(m).value == pytest.approx(-1)
    with pytest.raises(Mistake, match="crisp numbers only"):
        require_ordinary(m)
    assert "Nothing is uncertain" not in document("m", flp.solve(m), None, []).decode()


def test_one_parameter_never_gets_two_values():
    m = flp.Model()
    x, size = m.variable("x"), m.parameter("size", T(1, 2, 3))
    m.maximize(size * x)
    m.add(size * x <= 6, penalty=4)
    with pytest.raises(flp.InputError, match=r"'size'.*optimistic"):
        classic.optimistic(m)
    with pytest.raises(flp.InputError, match=r"'size'.*two values"):
        classic.rank(m, objective=classic.adamo(0))
    assert not export.fits_the_browser(m.problem())


def test_max_min_takes_objectives_with_parameters():
    m = flp.Model()
    x, y, price = m.variable("x"), m.variable("y"), m.parameter("price", T(0, 1, 6))
    m.add(x + y <= 4)
    ours, plain = (classic.max_min(m, [p * (x - y) + p, 1 * y]) for p in (price, 2))
    assert repr(ours) == repr(plain)


def exact_residuals(case, points, alpha):
    """Each row's residual at each vertex of the parameters' box and each point."""
    return np.einsum(
        "vk,ikj,pj->ivp", case.vertices(alpha), case.T, np.c_[points, np.ones(len(points))]
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_bands_and_hard_rows_are_drawn_where_brute_force_has_them(seed):
    case, box = Case(seed), ((-4.0, 6.0), (-3.0, 5.0))
    problem = case.problem().replace(d=np.where(np.arange(len(case.D)), 1, np.inf))
    plane = plane_through(problem, [case.points(1)[0]], (0, 1), box)
    places = np.random.default_rng(seed).uniform(*np.transpose(box), (300, 2))
    points = plane.points(*places.T)

    def can_fail(row, alpha):
        ends = exact_residuals(case, points, alpha)[row]
        return np.any([(side * ends > 0).any(axis=0) for i, side in case.sides if i == row], axis=0)

    assert (covers(outline.ruled_out(plane, box), places) == can_fail(0, 0)).all()
    for row in range(len(case.D)):
        layers = [shape.paths for shape in bands.band(plane, box, row) if shape.kind == "area"]
        levels = (np.arange(bands.LAYERS) + 0.5) / bands.LAYERS
        drawn = sum((covers(paths, places) for paths in layers), np.zeros(len(places)))
        assert (drawn == sum(can_fail(row, alpha) for alpha in levels)).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_row_states_and_residuals_agree_with_brute_force(seed):
    case = Case(seed)
    problem = case.problem()
    judge = RowStates(problem)
    for x in (*case.points(3), -case.points(1)[0]):
        support, core = (exact_residuals(case, x[None], alpha)[..., 0] for alpha in (0, 1))
        ranks = np.zeros(len(case.D), int)
        for i, side in case.sides:
            wide, narrow = side * support[i], side * core[i]
            rank = sum(end > 0 for end in (wide.min(), narrow.min(), narrow.max(), wide.max()))
            ranks[i] = max(ranks[i], rank)
            if case.relations[i] != "=":
                shapes = residuals.row_residuals(problem, x, problem.constraints[i]).shapes
                (line,) = next(s.paths for s in shapes if s.label == "pessimistic")
                assert line[[0, -1], 1] == pytest.approx([wide.max(), narrow.max()])
        assert judge.at(x)[0].tolist() == [STATES[rank] for rank in ranks]


@pytest.mark.parametrize(("spread", "penalty"), [*product([0, 0.5, 2], [0.5, 2])])
def test_what_if_stretches_the_parameters(spread, penalty):
    ours, theirs = (varied(problem, spread, penalty) for problem in (blend(), by_hand()))
    for x, y in [(5, 1), (1, 5), (4, 4)]:
        assert ours.value([x, y], 0.2) == pytest.approx(theirs.value([x, y, x - y], 0.2))


def test_what_if_computes_products_again_and_scales_a_parameter_in_a_penalty():
    def farm(price, crop, fine):
        m = flp.Model()
        x = m.variable("x")
        m.maximize(m.parameter("price", price) * m.parameter("crop", crop) * x)
        m.add(x <= 1, penalty=m.parameter("fine", fine))
        return m.problem()

    ours = varied(farm(T(2, 3, 4), T(4, 5, 6), T(1, 20, 21)), 2, 3)
    theirs = farm(T(1, 3, 5), T(3, 5, 7), T(3, 60, 63))
    assert ours.outcome([2]).cut(0.3) == pytest.approx(theirs.outcome([2]).cut(0.3))
    widened = varied(farm(3, 5, 20), 1, 1)
    assert widened.outcome([1]).cut(0) == pytest.approx((15 * 0.9**2, 15 * 1.1**2))


def test_the_browser_computes_only_what_it_gets_right(tmp_path):
    widgets.Explorer(apart()).to_html(tmp_path / "apart.html")
    with pytest.raises(flp.InputError, match="parameter 'price'"):
        widgets.Explorer(blend()).to_html(tmp_path / "blend.html")
    assert [path.name for path in tmp_path.iterdir()] == ["apart.html"]
    for seed in range(100):
        case = Case(seed, hard=False)
        if export.fits_the_browser(problem := case.problem()):
            x = -case.points(1)[0]
            assert without_parameters(problem).outcome(x).cut(0.3) == pytest.approx(
                problem.outcome(x).cut(0.3)
            )


def test_the_reports_show_the_exact_outcome():
    problem = blend()
    result, crisp = flp.solve(problem), flp.solve(problem.crisp())
    x, y = result.x
    ends = report.as_json(result, crisp)["outcome"]["support"]
    assert ends == pytest.approx(by_hand().outcome([x, y, x - y]).cut(0))
    page = document("blend", result, crisp, []).decode()
    assert "Other plans cannot be tried on this page" in page
    assert "helper" not in page + repr(report.tables(result, crisp))


def test_an_equality_of_parameters_is_not_said_to_be_judged_apart():
    m = flp.Model()
    x = m.variable("x")
    m.maximize(x)
    m.add(x == m.parameter("demand", T(1, 2, 3)), penalty=2)
    assert not figures.equality_notes(m.problem())
    assert figures.equality_notes(without_parameters(m.problem()))


def test_a_judge_compares_models_with_parameters_in_any_order():
    expect_model(blend(order="yx"), blend(), {})
    with pytest.raises(Mistake, match="wrong outcome"):
        expect_model(without_parameters(blend(order="yx")), blend(), {})
