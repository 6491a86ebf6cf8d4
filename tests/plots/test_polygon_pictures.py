"""Polygons in the plots and the widgets."""

import re

import ipywidgets as ipw
import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import fuzzylp as flp
import reference
from fuzzylp import plots
from fuzzylp._views import curves, residuals
from fuzzylp._views.maps import Map
from fuzzylp._views.plane import plane_through
from fuzzylp._views.variants import varied
from fuzzylp.widgets import Explorer, NumberEditor, Stepper, WhatIf, export
from fuzzylp.widgets.states import RowStates

#: Far from the trapezoid (1, 4, 5, 13) of its corners, with a knot off the even grid of levels.
BENT = flp.polygonal([0, 0.125, 0.7, 1], [1, 3.5, 3.6, 4], [13, 6, 5.5, 5])
OUTLINE = [(1, 0), (3.5, 0.125), (3.6, 0.7), (4, 1), (5, 1), (5.5, 0.7), (6, 0.125), (13, 0)]
LEVELS = np.linspace(0, 1, 41)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.fixture
def problem():
    rows = ["bent", "hard"]
    return flp.Problem([BENT, 3], [[1, 1], [1, 0]], [BENT, 9], [BENT * 2, np.inf], constraints=rows)


def drawn(ax, label):
    [line] = [line for line in ax.get_lines() if line.get_label().startswith(label)]
    points = line.get_xydata()
    return points[np.isfinite(points).all(axis=1)]


def text_of(widget):
    own = re.sub("<.*?>", " ", widget.value) if isinstance(widget, ipw.HTML) else ""
    return own + "".join(map(text_of, getattr(widget, "children", ())))


def test_a_membership_curve_goes_through_the_knots():
    assert_allclose(drawn(plots.fuzzy_number(BENT, 0.5, parts=True), "membership"), OUTLINE)
    assert_allclose(drawn(plots.fuzzy_numbers({"w": BENT}), "w: a polygon with 4 knots"), OUTLINE)
    value, grade = drawn(plots.fuzzy_number(flp.gaussian(10, 2)), "membership").T
    assert_allclose(grade, np.exp(-((value - 10) ** 2) / 8), atol=2e-3)
    assert value.size > 100


def test_a_comparison_is_marked_where_the_curves_meet():
    ax = plots.comparison(BENT, flp.triangular(6, 6, 7))
    assert_allclose(drawn(ax, "use"), OUTLINE)
    assert_allclose(ax.texts[-1].xy, (6, 0.125))


def test_an_outcome_curve_cuts_no_corner(problem):
    value, level = drawn(plots.outcomes(problem, (2, 1)), "plan").T
    best, worst = map(float, reference.best_and_worst(problem, (2, 1), 0.125))
    assert_allclose(value[level == 0.125], (worst, best))
    middle, level = drawn(plots.outcome_cut(problem, (2, 1), 0.5), "midpoint").T
    assert_allclose(middle[level == 0.125], [(worst + best) / 2])


def test_an_outcome_curve_has_a_limited_number_of_points():
    samples = np.random.default_rng(0).normal(size=(8, 400))
    limits = [flp.polygonal(own, own, 3 - own**2) for own in map(_levels, samples)]
    levels = curves.outcome_levels(flp.Problem([1], np.ones((8, 1)), limits, d=1))
    assert curves.MOST_KNOTS / 2 < levels.size <= curves.MOST_KNOTS + curves.LEVELS.size


def _levels(values):
    return np.sort(values - values.min()) / np.ptp(values)


@pytest.mark.parametrize(
    ("relation", "use", "words"),
    [
        ("<=", 3.5, "α⁺ = 0.12"),  # at a knot
        ("<=", 3.8, "α⁺ = 0.85"),
        ("<=", 9.5, "α⁻ = 0.06"),
        (">=", 5.25, "α⁺ = 0.85"),
        (">=", 3.8, "α⁻ = 0.85"),
    ],
)
def test_residuals_bend_and_cross_at_the_true_level(relation, use, words):
    problem = flp.Problem([1], [[1]], [BENT], d=1, relations=relation, constraints=["row"])
    ax = plots.residuals(problem, [use], "row")
    assert [text.get_text() for text in ax.texts if "α" in text.get_text()] == [words]
    true = np.array([next(reference.sides(problem, use, a))[0] for a in LEVELS], dtype=float)
    for k, name in enumerate(("optimistic", "pessimistic")):
        assert_allclose(np.interp(LEVELS, *drawn(ax, name).T), true[:, k], atol=1e-12)
    shapes = residuals.row_residuals(problem, [use], "row").shapes
    shaded = [np.transpose(shape.paths[0]) for shape in shapes if shape.kind == "area"]
    area = sum(np.diff(level) @ (height[1:] + height[:-1]) / 2 for level, height in shaded)
    assert area / 2 == pytest.approx(use - reference.value(problem, [use]))


def test_a_map_has_the_true_penalties(problem):
    chart = Map(plane_through(problem, [np.array([4.0, 2.0])], axes=0))
    [curve] = [shape.paths[0] for shape in chart.scene.shapes if shape.label == "value"]
    for x, value in curve[::80]:
        assert value == pytest.approx(reference.value(problem, (x, 2)))


@pytest.mark.parametrize("spread", [0, 0.5, 1, 2.5])
def test_a_stretch_keeps_the_shape(problem, spread):
    problem = problem.replace(A=sparse.csr_array(np.eye(2))).edit(A={("bent", "x2"): BENT})
    changed = varied(problem, spread, 3)
    expected = 4.5 + spread * (np.array(BENT.cut(LEVELS)) - 4.5)
    for w in (changed.c[0], changed.b[0], changed.A[0, 1]):
        assert_allclose(w.cut(LEVELS), expected, atol=1e-12)
        assert w.levels.size == (4 if spread else 2)
    assert changed.A.is_sparse
    assert changed.d[0] == BENT * 6


def test_what_if_starts_from_the_problem_itself(problem):
    result = WhatIf(problem).result
    assert result.value == pytest.approx(flp.solve(problem).value)
    assert result.value == pytest.approx(reference.value(problem, result.x))


@pytest.mark.parametrize("penalty", [0, 1, np.inf])
def test_row_states_have_the_true_possibility(penalty):
    problem = flp.Problem([1], np.ones((3, 1)), [BENT] * 3, penalty, relations=["<=", ">=", "="])
    judge = RowStates(problem)
    states, possibility = judge.at(np.array([3.8]))
    expected = ["at risk", "past its limit", "past its limit"] if penalty else ["costs nothing"] * 3
    assert states.tolist() == expected
    assert_allclose(possibility, (0.85, 1, 1))
    assert_allclose(judge.at(np.array([9.5]))[1], (1, 0.0625, 1))
    assert_allclose(judge.at(np.array([1.0]))[1], (0, 1, 1))


def test_the_explorer_and_the_stepper_report_the_true_level(monkeypatch, problem):
    monkeypatch.setattr(export, "MOST_TERMS", -1)  # so that the kernel makes the readout
    explorer = Explorer(problem, (3, 0.8), details=True)
    assert explorer.value == pytest.approx(reference.value(problem, (3, 0.8)))
    assert re.search(r"bent\s+at risk\s+0\.85", text_of(explorer))
    stepper = Stepper(problem.replace(d=[BENT * 2, 1]), (3, 0.8))
    assert "α⁺ = 0.8500 for bent" in text_of(stepper)


def test_the_editor_stretches_a_polygon_and_keeps_its_shape():
    editor = NumberEditor(BENT, 0.125)
    editor.alpha.value = 0.7
    assert editor.number == BENT
    editor.corners[3].value = 9  # half of the right flank
    assert_allclose(editor.number.cut(BENT.levels), [(1, 3.5, 3.6, 4), (9, 5.5, 5.25, 5)])
    editor.corners[3].value = 1  # which pushes all corners together
    assert editor.number == 1
    for k in (3, 2, 1):
        editor.corners[k].value = BENT.corners[k]
    assert_allclose(editor.number.cut(LEVELS), BENT.cut(LEVELS))


def test_the_editor_opens_an_upright_flank_as_a_straight_one():
    editor = NumberEditor(flp.polygonal([0, 0.25, 1], [4, 4, 4], [13, 6, 5]))
    editor.corners[0].value = 0
    assert_allclose(editor.number.cut(0.25), (1, 6))
