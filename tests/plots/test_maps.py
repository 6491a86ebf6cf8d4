"""What a map shows is true, and its words never collide."""

from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.path import Path as Outline
from matplotlib.transforms import Affine2D, Bbox

import fuzzylp as flp
import reference
from fuzzylp import plots
from fuzzylp._views import bands, outline, palette, text
from fuzzylp._views.maps import Map
from fuzzylp._views.plane import chosen_axes, plane_through
from generators import random_problem

SQUARE = ((-3, 3), (-3, 3))
WORKSHOP = flp.examples.workshop()
TURNS = np.linspace(0.08, 1.5, 12)
BENT = flp.polygonal([0, 0.2, 1], [0, 1.8, 2], [4, 2.2, 2])
#: Rows of every relation, across all four quadrants. The last is hard.
SIX_ROWS = flp.Problem(
    [1, 1],
    flp.fuzzify([[1, 2], [1, -1], [2, 0], [0, 1], [-1, 1], [1, 0.5]], spread=0.2),
    [BENT, *flp.fuzzify([0, 3, -1, 2, -1.5], spread=0.5)],
    [1, 1, 1, 1, 1, np.inf],
    relations=["<=", "=", "<=", ">=", "<=", ">="],
    lower=-3,
)
PROBLEMS = {
    "workshop": WORKSHOP,
    "cost": flp.Problem(
        [flp.triangular(2, 3, 4), 2],
        flp.fuzzify([[2, 1], [1, 3]], relative=0.15),
        flp.fuzzify([8, 9], relative=0.1),
        4,
        relations=">=",
        sense="min",
    ),
    "long names": WORKSHOP.replace(constraints=[f"{k} very long name" * 5 for k in "abc"]),
    "twelve rows": flp.Problem(
        [2, 1.5],
        flp.fuzzify(np.column_stack([np.cos(TURNS), np.sin(TURNS)]), relative=0.1),
        np.full(12, 10),
        1.2,
    ),
    "hard row": WORKSHOP.replace(d=[3, np.inf, 3]),
    "integers": WORKSHOP.replace(b=WORKSHOP.b * 5, integer=True),
    "far apart": WORKSHOP.replace(c=WORKSHOP.c * [1, 1e-3], A=WORKSHOP.A * [1, 1e-3]),
    "steep": WORKSHOP.replace(d=WORKSHOP.d * 1e4),
    "on a bound": WORKSHOP.replace(upper=[0.9, 5]),
    "no optimum": WORKSHOP.replace(d=0.1),
    "crisp": WORKSHOP.crisp(),
}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def covers(paths, point):
    return any(Outline(np.vstack([path, path[:1]])).contains_point(point) for path in paths)


def residual_ends(problem, i, x, alpha):
    """The least and the greatest of row i's A x - b at a level, in exact fractions."""
    low, high = reference.dot(reference.cut(problem.A[i], alpha), reference.exact(x))
    least, most = reference.cut(problem.b[i], alpha)
    return low - most, high - least


def word_boxes(ax):
    """The outline of each visible text, turned as it is drawn."""
    ax.figure.canvas.draw()
    boxes = {}
    for words in ax.texts:
        if words.get_visible() and words.get_text():
            angle, centre = words.get_rotation(), words.get_window_extent().get_points().mean(0)
            words.set_rotation(0)
            half = words.get_window_extent().size / 2
            words.set_rotation(angle)
            turn = Affine2D().rotate_deg(angle).translate(*centre)
            boxes[words] = Outline(turn.transform(Bbox([-half, half]).corners()[[0, 1, 3, 2, 0]]))
    return boxes


def assert_no_collision(ax):
    boxes = word_boxes(ax)
    for first, second in combinations(boxes, 2):
        assert not boxes[first].intersects_path(boxes[second]), (first, second)
    return {words.get_text() for words in boxes}


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_fill_is_the_value_in_equal_steps(name):
    problem = PROBLEMS[name]
    plane = plane_through(problem, [flp.solve(problem.crisp()).x])
    scene = Map(plane).scene
    levels = np.array(scene.key.levels)
    assert 4 <= levels.size <= 12
    assert np.diff(levels) == pytest.approx(levels[1] - levels[0])
    step_of = {light: k for k, (light, _) in enumerate(scene.key.colours)}
    seen, margin = set(), 0.1 * (levels[1] - levels[0])
    for x in np.random.default_rng(0).uniform(*np.transpose(plane.limits), (300, 2)):
        areas = [s.colour for s in scene.shapes if s.kind == "area" and covers(s.paths, x)]
        if np.isinf(value := problem.value(x)):
            assert areas[-1] == palette.PAPER
        elif areas:
            seen.add(k := step_of[areas[-1]])
            assert levels[k] - margin <= value <= levels[k + 1] + margin
        else:
            assert not levels[0] + margin < value < levels[-1] - margin
    assert len(seen) >= 3


@pytest.mark.slow
@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("size", [(7, 4.4), (4, 3)])
def test_labels_never_collide(name, size):
    ax = plt.subplots(figsize=size, layout="constrained")[1]
    assert plots.value_map(PROBLEMS[name], ax=ax) is ax
    assert ax.figure.axes == [ax]
    assert ax.get_legend() is None
    assert any(words.startswith("crisp optimum") for words in assert_no_collision(ax))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_labels_of_any_problem_never_collide(seed):
    assert assert_no_collision(plots.value_map(random_problem(seed)))


def test_labels_follow_a_later_change_and_avoid_later_words():
    ax = plots.lines([0, 1], {"a": [0, 1]}, "x", "y", points={"one": (0.5, 0.5), "two": (0.5, 0.5)})
    assert assert_no_collision(ax) == {"a", "one", "two"}
    ax.set_xlim(0.4, 3)
    ax.text(0.52, 0.52, "words of my own")
    assert len(assert_no_collision(ax)) == 4
    [box] = [box for words, box in word_boxes(ax).items() if words.get_text() == "one"]
    assert np.hypot(*(box.vertices - ax.transData.transform((0.5, 0.5))).T).min() < 40
    ax.legend()
    assert "a" not in assert_no_collision(ax)


def test_the_outline_is_the_crisp_polygon_with_each_edge_named():
    box = ((0, 2.4), (0, 1.6))
    edges = outline.crisp_outline(plane_through(WORKSHOP, [], limits=box), box).edges
    assert {edge.words: sorted(edge.paths[0].round(9).tolist()) for edge in edges} == {
        "wood limit": [[0, 1.5], [0.8, 1.2]],
        "labour limit": [[0.8, 1.2], [1.5, 0.5]],
        "paint limit": [[1.5, 0], [1.5, 0.5]],
    }
    assert "labour (hard)" in assert_no_collision(plots.value_map(PROBLEMS["hard row"]))
    assert "labour (hard)" not in assert_no_collision(plots.value_map(PROBLEMS["crisp"]))
    assert "tables ≤ 0.9" in assert_no_collision(plots.value_map(PROBLEMS["on a bound"]))


@pytest.mark.parametrize("row", range(6))
def test_a_rows_grey_is_the_possibility_of_a_violation(row):
    layers = bands.band(plane_through(SIX_ROWS, [], limits=SQUARE), SQUARE, row)
    relation, alphas = SIX_ROWS.relations[row], np.linspace(0.0125, 0.9875, 40)
    for x in np.random.default_rng(row).uniform(-3, 3, (25, 2)):
        clear = np.prod([1 - s.opacity for s in layers if s.kind == "area" and covers(s.paths, x)])
        low, high = np.array([residual_ends(SIX_ROWS, row, x, a) for a in alphas], dtype=float).T
        violated = (high > 0) & (relation != ">=") | (low < 0) & (relation != "<=")
        assert (1 - clear) / bands.FULL_OPACITY == pytest.approx(violated.mean(), abs=0.045)


@pytest.mark.parametrize("seed", range(4))
def test_every_plan_that_can_break_a_hard_row_is_ruled_out(seed):
    rng = np.random.default_rng(seed)
    uses = flp.fuzzify(rng.normal(size=(14, 2)), spread=0.1)
    problem = flp.Problem([1, 1], uses, rng.uniform(2, 4, 14), lower=-3)
    pieces = outline.ruled_out(plane_through(problem, [], limits=SQUARE), SQUARE)
    for point in rng.uniform(-3, 3, (150, 2)):
        assert covers(pieces, point) == (not problem.feasible(point))


@pytest.mark.parametrize(("limit", "relation"), [(1, "="), (-50, "<=")])
def test_a_map_that_hard_rows_rule_out_says_so(limit, relation):
    problem = flp.Problem([1, 2], [[1, 1]], [limit], relations=relation)
    assert "rule out nearly all" in Map(plane_through(problem, [], limits=SQUARE)).scene.subtitle


def test_a_slice_maps_the_rows_that_shape_it_and_forgives_rounding():
    wide, held = flp.triangular(-90, 50, 90), 0.1 + 0.2
    uses = [*[[1, 1, 0]] * 13, [1, 0, 0], [0, 0, 1]]
    problem = flp.Problem([1, 1, 1], uses, [*[wide] * 13, 2, 0.3], [*[1] * 13, np.inf, np.inf])
    plane = plane_through(problem, [np.array([1, 1, held])], limits=SQUARE)
    rows = [row_map.row for row_map in Map(plane).row_maps]
    assert (len(rows), rows[-1]) == (bands.MOST_ROW_MAPS, 13)
    pieces = outline.ruled_out(plane, SQUARE)
    assert [covers(pieces, point) for point in ((1, 1), (2.5, 1))] == [False, True]


def test_a_new_figure_has_a_small_map_for_each_row():
    ax = plots.value_map(WORKSHOP)
    assert [small.get_title() for small in ax.figure.axes[1:]] == ["wood", "labour", "paint"]
    assert plt.gca() is ax
    assert len(plots.value_map(WORKSHOP, small_maps=False).figure.axes) == 1


def test_the_axes_are_those_in_which_the_plans_differ_most():
    problem = flp.Problem([1, 1, 9, 1], None, None)
    plans = np.array([[10_000, 0, 5, 1], [10_010, 3, 5, 4]])
    assert chosen_axes(problem, None, [*plans]) == (1, 3)
    assert chosen_axes(problem, None, [plans[0]]) == (0, 2)  # the most of the objective
    assert chosen_axes(problem, [2, 0], [*plans]) == (2, 0)


def test_a_plan_has_the_same_look_in_every_picture():
    plans = {"fuzzy plan": (1.1, 0.44), "safe plan": (1, 0), "crisp plan": (1.5, 0.5)}
    expected = {("o", palette.BLUE), ("s", palette.ORANGE)}
    for ax in (
        plots.value_map(WORKSHOP),
        plots.outcomes(WORKSHOP, plans),
        plots.feasible_region(WORKSHOP, plans),
        plots.band(WORKSHOP, "wood", plans),
    ):
        assert expected <= {(line.get_marker(), line.get_color()) for line in ax.lines}
    assert len(set(palette.plan_looks([*plans, "crisp again", *"abc"]).values())) == 7


def test_a_title_stands_over_its_subtitle():
    ax = plots.value_map(WORKSHOP, title="Costs in $ and $\\x\nHow to read it")
    assert ax.get_title("left") == r"Costs in \$ and \$\x"
    assert "How to read it" in assert_no_collision(ax)
    with pytest.raises(flp.InputError, match="title"):
        plots.value_map(WORKSHOP, title=3)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("wood limit", "wood limit"),
        ("one two three four", "one two\nthree four"),
        ("木材木材木材木", "木材木材木\n材木"),
        ("x" * 30, "xxxxxxxxxx\nxxxxxxxxx…"),
    ],
)
def test_a_name_is_wrapped_by_its_width(name, expected):
    assert text.wrapped(name, 10, 2) == expected


@pytest.mark.filterwarnings("error")
def test_a_character_that_the_font_lacks_is_taken_from_another():
    # DejaVu Sans has no such letter, but STIX, which also comes with matplotlib, has.
    plots.value_map(WORKSHOP.replace(constraints=["𝒜", "b", "c"], variables=["𝒜", "y"]))
    plt.gcf().canvas.draw()


def test_a_plan_beyond_the_frame_is_not_drawn():
    ax = plots.value_map(WORKSHOP, limits=[(0.7, 1.45), (0.2, 0.7)])
    assert not any(words.startswith("crisp") for words in assert_no_collision(ax))
    assert {line.get_label() for line in ax.lines if not line.get_clip_on()} == {"fuzzy optimum"}
