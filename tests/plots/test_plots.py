import matplotlib.pyplot as plt
import numpy as np
import pytest

import fuzzylp as flp
import reference
from fuzzylp import plots
from generators import random_problem

NAMES = ["$\\nosuchcommand$", "_hidden"]


def test_the_outcome_curve_is_the_outcome(example):
    value, level = plots.outcomes(example, (1.5, 0.5)).get_lines()[-1].get_data()
    for v, alpha in zip(value[::7], level[::7], strict=True):
        assert (
            min(abs(v - end) for end in reference.best_and_worst(example, (1.5, 0.5), alpha)) < 1e-9
        )


def test_each_plot_draws_on_the_axes_given(example):
    body, run = flp.examples.phantom(16), flp.solve(example, "ascent")
    calls = {
        "ascent": [run],
        "band": [example, "wood"],
        "chord": [example, (0, 0), (2, 1)],
        "comparison": [example.c[0], example.c[1]],
        "convergence": [{"ascent": run}],
        "dose_map": [body, np.ones(180)],
        "dose_volume": [body, np.ones(180)],
        "feasible_region": [example],
        "frontier": [flp.frontier(example, 0, [0, 1])],
        "fuzzy_number": [example.c[0], 0.5],
        "fuzzy_numbers": [{"gain": example.c[0]}, 0.5],
        "outcome_cut": [example, (1, 1), 0.5],
        "plan_bars": [example, {"plan": (1, 1)}],
        "residuals": [example, (1, 1), "wood"],
        "sensitivity": [flp.sensitivity(example, most=2)],
        "simulation": [example, {"plan": (1, 1)}],
        "term": [1, -1, 2, 1],
        "lines": [[0, 1], {"line": [1, 2]}, "x", "y"],
        "outcomes": [example, {"plan": (1, 1)}],
        "value_map": [example, (1, 1)],
        "what_if": [example, 1, 0.1],
    }
    for name in plots.__all__:
        _, ax = plt.subplots()
        assert getattr(plots, name)(*calls[name], title="The finding", ax=ax) is ax
        assert ax.get_title("left") == "The finding"
        assert all([ax.has_data(), ax.get_xlabel(), ax.get_ylabel()])
        plt.close(ax.figure)


@pytest.mark.parametrize("scale", [1, 1e7])
def test_no_words_of_a_bar_chart_overlap(scale):
    names = [f"{kind} croissants" for kind in ("Butter", "Almond", "Cheese", "Ham", "Jam", "Oat")]
    problem = flp.Problem(np.ones(6), None, None, variables=names)
    ax = plots.plan_bars(problem, {"old": np.full(6, 5 * scale), "new": np.full(6, 4 * scale)})
    ax.figure.canvas.draw()
    words = [*ax.get_xticklabels(), *ax.get_yticklabels(), *ax.texts]
    boxes = [word.get_window_extent() for word in words]
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)
    assert ax.texts[0].get_text() == f"{5 * scale:,.0f}"
    assert not ax.xaxis.get_offset_text().get_text()


def test_short_names_keep_upright_bars(example):
    assert plots.plan_bars(example, {"plan": (1, 1)}).get_ylabel() == "amount"
    assert plots.plan_bars(example, {"plan": (1, 1)}, horizontal=True).get_xlabel() == "amount"


def test_the_arrow_of_a_cost_points_to_lower_values():
    problem = flp.Problem([1, 2], None, None, upper=4, sense="min")
    ax = plots.value_map(problem, (2, 2))
    [arrow] = [text for text in ax.texts if getattr(text, "arrow_patch", None)]
    assert problem.value(arrow.xy) < problem.value((2, 2))


def test_names_stay_text(example):
    problem = example.replace(variables=NAMES, constraints=[*NAMES, "third"], objective=NAMES[0])
    for ax in (plots.value_map(problem), plots.outcomes(problem, dict.fromkeys(NAMES, (1, 1)))):
        ax.figure.canvas.draw()  # mathtext would raise here
        assert "_hidden" in " ".join(text.get_text() for text in ax.texts if text.get_visible())


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_any_problem_has_a_map(seed):
    problem = random_problem(seed)
    ax = plots.value_map(problem)
    assert ax.get_xlabel() in problem.variables
    assert np.isfinite(ax.axis()).all()


def test_an_unknown_axis_is_named(example):
    with pytest.raises(flp.InputError, match="tables"):
        plots.value_map(example, axes=("x1", "tables"))


def notes(ax):
    """The words beside the points of a picture, with the point of each."""
    [labeller] = ax.artists
    shapes = [shape for shape in labeller.scene.shapes if shape.kind not in ("line", "edge")]
    return {shape.words: tuple(shape.paths[0][0]) for shape in shapes if shape.words}


def shaded(ax):
    """The size of each filled outline, by the shoelace formula."""
    outlines = [patch.get_path().vertices.T for patch in ax.patches]
    return [abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 for x, y in outlines]


def test_the_polygon_has_its_corners_and_their_profits(example):
    ax = plots.feasible_region(example)
    corners = {"0": (0, 0), "3": (1.5, 0), "2.8": (0.8, 1.2), "1.5": (0, 1.5)}
    corners["crisp optimum\n3.5"] = (1.5, 0.5)
    assert notes(ax).keys() == corners.keys()
    assert all(np.allclose(notes(ax)[name], at) for name, at in corners.items())
    assert shaded(ax) == pytest.approx([0.8 * 1.35 + 0.7 * 0.85])


def test_the_polygon_keeps_at_least_rows_and_bounds_and_may_be_empty():
    open_ended = flp.Problem([1, 2], [[1, 1]], [2], relations=">=", sense="min", upper=[1, np.inf])
    assert notes(plots.feasible_region(open_ended)).keys() == {"crisp optimum\n3", "4"}
    assert not shaded(plots.feasible_region(open_ended.replace(upper=0.5)))


@pytest.mark.parametrize(("batches", "marks"), [(3, [(3.75, 0.5)]), (6, [(6, 1), (30 / 7, 1)])])
def test_possibility_and_necessity_are_marked_where_they_arise(batches, marks):
    ax = plots.comparison(batches * flp.triangular(0.5, 1, 1.5), flp.triangular(3.5, 4, 4.5))
    assert np.allclose([at for k, at in notes(ax).items() if k not in ("use", "limit")], marks)


def test_the_shaded_area_is_the_term():
    ax = plots.term(1 / 3, -7 / 6, 3.5, 3)
    assert shaded(ax) == pytest.approx([187 / 1458], rel=1e-4)
    assert notes(ax)["t = 0.222"] == pytest.approx((2 / 9, 0))
    gained, lost = shaded(plots.term(1, -1, 2, 2, stop=0.75))
    assert (gained, lost) == pytest.approx((0.5, 0.125))


@pytest.mark.parametrize("sign", [1, -1])
def test_residuals_are_shaded_where_they_are_violated(sign):
    limit, relation = sign * flp.triangular(1, 2, 3), "<=" if sign > 0 else ">="
    problem = flp.Problem([1], [[sign]], [limit], 1, relations=relation, constraints=["oven"])
    ax = plots.residuals(problem, [2.25], "oven")
    assert shaded(ax) == pytest.approx([0.75, 0.25**2 / 2])
    assert notes(ax) == {"α⁻ = 0.75": pytest.approx((0.75, 0))}


def test_the_ends_of_a_cut_are_named_by_the_sense(example):
    best, worst = map(float, reference.best_and_worst(example, (1.5, 0.5), 0.5))
    marked = notes(plots.outcome_cut(example, (1.5, 0.5), 0.5))
    assert (*marked["pessimistic -0.719"], *marked["optimistic 4"]) == (worst, 0.5, best, 0.5)
    cost = notes(plots.outcome_cut(example.replace(sense="min"), (0.5, 0), 0))
    assert {"optimistic 0.75", "pessimistic 1.25"} <= cost.keys()


def test_the_box_and_the_ray_are_inside_the_frame(example):
    ax = plots.value_map(example, box=(2, 1), limits=[(0, 3), (0, 2)])
    [box] = [line for line in ax.get_lines() if line.get_label() == "bound"]
    assert box.get_xydata().tolist() == [[2, 0], [2, 1], [0, 1]]
    assert plots.what_if(example, penalty=0.1).get_ylim()[0] < 0


def test_marked_rows_lie_on_their_structure():
    body = flp.examples.phantom(24)
    rows = [name for name in body.problem().constraints if name.startswith("underdose")]
    ax = plots.dose_map(body, None, rows=rows)
    assert ax.figure.axes == [ax]  # no dose, so no colour bar
    [marks] = [line for line in ax.get_lines() if line.get_label() == "underdose row"]
    columns, lines = ((marks.get_xydata().T + 1) * 12).astype(int)
    assert body.mask("tumour")[lines, columns].sum() == body.mask("tumour").sum()


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda p: plots.feasible_region(flp.Problem([1], [[1]], [1])), "two variables"),
        (lambda p: plots.feasible_region(p, {"odd": (1, 2, 3)}), "odd"),
        (lambda p: plots.plan_bars(p, {"odd": (1, 2, 3)}), "odd"),
        (lambda p: plots.fuzzy_numbers({"all": p.c}), "one fuzzy number"),
        (lambda p: plots.outcome_cut(p.crisp(), (9, 9), 0.5), "hard constraint"),
        (lambda p: plots.residuals(p, (1, 1), "glue"), "wood, labour and paint"),
        (lambda p: plots.residuals(p.replace(relations="="), (1, 1), "wood"), "equality"),
        (lambda p: plots.band(p, "glue"), "wood, labour and paint"),
        (lambda p: plots.band(p, "wood", axes=0), "two variables"),
        (lambda p: plots.term(-1, 1, 1, 1), "u >= v"),
        (lambda p: plots.value_map(p, box=[1]), "box"),
        (lambda p: plots.dose_map(flp.examples.phantom(12), 0, rows=["organ x"]), "organ x"),
    ],
)
def test_what_cannot_be_drawn_is_refused(example, draw, cause):
    with pytest.raises(flp.InputError, match=cause):
        draw(example)
