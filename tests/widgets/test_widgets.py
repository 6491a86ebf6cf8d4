"""The widgets' logic, without a browser."""

import json
from base64 import b64decode

import numpy as np
import pytest
from matplotlib.text import Text
from numpy.testing import assert_allclose

import fuzzylp as flp
import reference
from fuzzylp._views import labels as placing
from fuzzylp._views import render
from fuzzylp.widgets import Explorer, NumberEditor, Stepper, TradeOff, WhatIf, export, still
from generators import random_problem
from widgets import (
    alert,
    descendants,
    details,
    labels,
    map_of,
    outcome_chart,
    press,
    readings,
    readout,
    readout_html,
    small_maps,
    words,
)


@pytest.fixture(autouse=True)
def in_the_kernel(monkeypatch):
    """Give an explorer a large problem's controls. test_pages.py holds the browser to them."""
    monkeypatch.setattr(export, "MOST_TERMS", -1)


def png(widget):
    return b64decode(widget._repr_mimebundle_()["image/png"])


def test_the_explorer_follows_the_map_the_sliders_and_the_buttons(example):
    explorer = Explorer(example)
    map_of(explorer).request = [1.2, 0.9, 0]
    assert explorer.value == pytest.approx(reference.value(example, (1.2, 0.9)))
    explorer.sliders[1].value = 0.25
    assert_allclose(explorer.x, (1.2, 0.25))
    press(explorer, "Pin this point")
    press(explorer, "Go to the optimum")
    assert_allclose(explorer.pinned, (1.2, 0.25))
    assert readout(explorer)["value"] == ["2.28"]


def test_the_browsers_snap_does_not_move_x(example):
    explorer = Explorer(example, (1.1, 0.4372))
    explorer.sliders[1].set_state({"value": 0.44})
    assert explorer.x[1] == 0.4372
    explorer.sliders[1].set_state({"value": 0.45})
    assert explorer.x[1] == 0.45


def test_the_map_grows_to_hold_x_and_whole_variables_stay_whole(example):
    explorer = Explorer(example.replace(integer=[True, False]))
    explorer.x = (40, 0.5)
    assert explorer.sliders[0].max >= 40
    map_of(explorer).request = [2.4, 0.3, 0]
    assert_allclose(explorer.x, (2, 0.3))


def test_an_error_shows_until_the_next_action(example):
    explorer = Explorer(example.replace(d=0.1))
    press(explorer, "Go to the optimum")
    assert "unbounded" in alert(explorer)
    press(explorer, "Go to the crisp optimum")
    assert not alert(explorer)
    assert "hard constraint" in alert(Stepper(example.crisp()))


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.slow
def test_every_widget_takes_any_problem(seed):
    problem = random_problem(seed, integer=seed % 5 == 0)
    explorer, what_if, stepper = Explorer(problem), WhatIf(problem), Stepper(problem)
    map_of(explorer).request = [0.5, 0.5, 0]
    explorer.pin()
    what_if.spread.value = 2
    assert (explorer.error, what_if.error) == (None, None)
    assert explorer.value == problem.value(explorer.x)
    assert (stepper.error is None) == (not problem.hard.any() and not problem.integer.any())
    for widget in (explorer, what_if, stepper):
        chart, maps = map_of(widget), small_maps(widget)
        assert json.dumps([chart.scene, chart.live, maps.maps, maps.plans], allow_nan=False)
    assert png((explorer, what_if, stepper)[seed % 3]).startswith(b"\x89PNG")


def test_the_stepper_walks_the_ascent(example):
    stepper = Stepper(example, (1.5, 0.5), step=0.05)
    for name in ("Back", "Forward", "Forward", "Back"):
        press(stepper, name)
    assert_allclose(stepper.iterate.x, (1.3182, 0.4196), atol=5e-5)


def test_what_if_solves_again(example):
    widget = WhatIf(example)
    widget.optimism.value = 0
    assert widget.result.value == pytest.approx(1.8279914)
    widget.penalty.value = 0.1
    assert widget.result.status == "unbounded"
    press(widget, "Reset")
    widget.spread.value = 0.5
    assert np.allclose(widget.result.problem.A.corners, flp.paper.example(0.25).A.corners)


def test_a_field_keeps_what_is_typed_and_follows_its_slider(example):
    widget = WhatIf(example)
    [(_, field)] = [
        w.children for w in descendants(widget) if widget.penalty in getattr(w, "children", ())
    ]
    field.set_state({"value": 0.177778})
    widget.penalty.set_state({"value": 0.2})  # the browser's snap
    assert widget.penalty.value == field.value == 0.177778
    field.set_state({"value": 7})
    assert widget.penalty.value == field.value == widget.penalty.max
    widget.penalty.value = 1 / 3
    assert (widget.penalty.value, field.value) == (1 / 3, 0.3333)


def test_a_corner_pushes_its_neighbours():
    editor = NumberEditor(flp.trapezoidal(1, 2, 3, 5))
    editor.corners[0].value = 4
    assert editor.number.corners == (4, 4, 4, 5)


def test_a_narrow_number_far_from_0_gets_more_digits():
    assert readout(NumberEditor(flp.triangular(1, 2, 4), 1 / 3))["cut"] == ["[1.33, 3.33]"]
    far = NumberEditor(flp.triangular(1000.1, 1000.2, 1000.4), 0.5)
    assert readout(far)["cut"] == ["[1000.15, 1000.3]"]


def test_each_widget_reads_its_plans_off_the_small_maps(example):
    # At (1.5, 0.5) wood's excess is 1 - 4.5 α at the level α, and the other rows are just met.
    explorer = Explorer(example, (1.5, 0.5))
    at_the_corner = [["0.22 at risk"], ["1.00 at its limit"], ["1.00 at its limit"]]
    assert [*readings(explorer).values()] == at_the_corner
    explorer.pin()
    explorer.x = (0, 0)
    assert [*readings(explorer).values()] == [["0.00 safe", p] for p in ("0.22", "1.00", "1.00")]
    stepper = Stepper(example, (1.5, 0.5))
    assert [*readings(stepper).values()] == at_the_corner
    stepper.go_to(1000)
    assert [*readings(stepper).values()] == [["0.00 safe"], ["0.64 at risk"], ["0.24 at risk"]]
    what_if = WhatIf(example)
    assert [*readings(what_if).values()] == [["0.00", "0.22"], ["0.64", "1.00"], ["0.24", "1.00"]]


def test_a_line_counts_the_rows_without_a_small_map(example):
    explorer = Explorer(flp.Problem([1], np.ones((15, 1)), np.arange(1, 16), 2), limits=[(0, 20)])
    others = [i + 1 for i in range(15) if f"row{i + 1}" not in readings(explorer)]
    for x in (0, 13.5, 20):
        explorer.x = [x]
        count = sum(limit < x for limit in others)
        note = f"Constraints without a small map: 3. This plan can violate {count} of them."
        assert small_maps(explorer).plans["note"] == note
    assert small_maps(Explorer(example)).plans["note"] == ""


def test_the_gradient_is_computed_and_drawn_only_for_the_details(example, monkeypatch):
    explorer = Explorer(example)
    with monkeypatch.context() as patch:
        patch.delattr(flp.Problem, "gradient")
        explorer.x = (1, 0)
    assert words(map_of(explorer).live) == ["this plan"]
    assert details(explorer)["gradient"] == ["(2.0000, 1.0000)"]
    assert words(map_of(explorer).live) == ["this plan", "gradient"]
    assert "gradient" in readout(Explorer(example, details=True), "details")


def test_a_map_says_which_optimum_is_missing(example):
    unbounded = example.replace(d=0.1)
    assert "There is no fuzzy optimum" in map_of(Explorer(unbounded)).scene["subtitle"]
    for explorer in (Explorer(example), Explorer(unbounded, plans={"mine": (1, 0)})):
        assert "There is no" not in map_of(explorer).scene["subtitle"]


def test_given_plans_take_the_place_of_the_optima(example):
    explorer = Explorer(example, plans={"old plan": (1, 0), "new plan": (1, 0.5)})
    press(explorer, "Go to the new plan")
    assert explorer.x.tolist() == [1, 0.5]
    value = float(reference.value(example, (1, 0.5)))
    assert labels(map_of(explorer))[-2:] == ["old plan value 2", f"new plan value {value:.3g}"]
    with pytest.raises(flp.InputError, match="odd"):
        Explorer(example, plans={"odd": (1, 2, 3)})


def test_large_amounts_need_no_exponent_in_the_kernel(example):
    explorer = Explorer(example.replace(b=example.b * 1e6), (1.1e6, 0))
    assert details(explorer)["x"] == ["(1,100,000; 0.0000)"]
    assert explorer.sliders[0].readout_format == ".0f"


def test_a_plan_that_can_break_a_hard_row_has_no_possibility_of_a_loss(example):
    explorer = Explorer(example.replace(d=np.inf), (1.5, 0.5))
    assert readout(explorer)["possibility of a loss"] == ["breaks a hard constraint"]


def test_a_move_does_not_send_the_maps_again(example):
    explorer, sent = Explorer(example), []
    map_of(explorer).observe(lambda change: sent.append(change.name), ["scene", "live"])
    small_maps(explorer).observe(lambda change: sent.append(change.name), ["maps", "plans"])
    map_of(explorer).request = [1.2, 0.9, 0]
    assert sent == ["plans", "live"]


def test_the_readout_gives_the_lowest_and_the_highest_outcome(example):
    best, worst = map(float, reference.best_and_worst(example, (1.5, 0.5), 0))
    explorer = Explorer(example, (1.5, 0.5))
    for facts, spec in ((readout(explorer), ".3g"), (details(explorer), ".4f")):
        assert facts["lowest profit"] == [format(worst, spec)]
        assert facts["highest profit"] == [format(best, spec)]
    costs = flp.Problem(-example.c, example.A, example.b, example.d, sense="min")
    facts = readout(Explorer(costs, (1.5, 0.5)))
    assert list(facts) == ["value", "lowest cost", "highest cost"]
    assert facts["highest cost"] == [f"{-worst:.3g}"]


def test_the_readout_says_when_a_hard_row_breaks():
    explorer = Explorer(flp.Problem([1], [[1]], [flp.triangular(1, 2, 3)]), [1.5])
    assert readout(explorer)["lowest profit"] == ["no limit: a hard constraint can break"]
    assert readout(explorer)["highest profit"] == ["1.5"]
    explorer.x = [4]
    assert readout(explorer)["highest profit"] == ["none: a hard constraint always breaks"]


#: A row's state and possibility of a violation at x = 0, 1, 1.5, 2, 2.5, 3, 4 and 5.
STATES = [
    ("<=", (1, 2, 2, 4), "safe safe risk limit past past past surely", "0 0 .5 1 1 1 1 1"),
    ("<=", (1, 2, 3, 4), "safe safe risk limit limit limit past surely", "0 0 .5 1 1 1 1 1"),
    (">=", (1, 2, 2, 4), "surely past past limit risk risk safe safe", "1 1 1 1 .75 .5 0 0"),
    ("=", (1, 2, 3, 4), "surely past past limit limit limit past surely", "1 1 1 1 1 1 1 1"),
    ("<=", (2, 2, 2, 2), "safe safe safe limit surely surely surely surely", "0 0 0 0 1 1 1 1"),
    (
        "=",
        (2, 2, 2, 2),
        "surely surely surely limit surely surely surely surely",
        "1 1 1 0 1 1 1 1",
    ),
]
WORDS = {
    "safe": "safe",
    "risk": "at risk",
    "limit": "at its limit",
    "past": "past its limit",
    "surely": "surely violated",
}


@pytest.mark.parametrize(("relation", "limit", "states", "possibilities"), STATES)
@pytest.mark.parametrize(("d", "name"), [(3, "r"), (np.inf, "r (hard)"), (0, "r (ignored)")])
def test_a_rows_state_in_words(relation, limit, states, possibilities, d, name):
    problem = flp.Problem([1], [[1]], [flp.Fuzzy(*limit)], d, relations=relation, constraints=["r"])
    explorer, places = Explorer(problem), (0, 1, 1.5, 2, 2.5, 3, 4, 5)
    for x, state, possibility in zip(places, states.split(), possibilities.split(), strict=True):
        explorer.x = [x]
        words = WORDS[state] if d else "costs nothing"
        assert details(explorer)[name] == [words, f"{float(possibility):.2f}"]
        assert readings(explorer)[name] == [f"{float(possibility):.2f} {words}"]


def test_rounding_does_not_break_a_tie():
    problem = flp.Problem([1, 1], [[0.1, 0.2]], [0.3], 50)
    assert details(Explorer(problem, (1, 1)))["row1"] == ["at its limit", "0.00"]
    assert details(Explorer(problem, (1, 1.000001)))["row1"] == ["surely violated", "1.00"]


def test_a_curve_says_value_only_of_the_value(example):
    assert "this plan value 1.52" in labels(outcome_chart(Explorer(example)))
    hopeful = Explorer(example, optimism=1)
    assert "this plan expected midpoint 1.52" in labels(outcome_chart(hopeful))


def test_the_stepper_explains_its_letters(example):
    shown = readout_html(Stepper(example, (1.5, 0.5)))
    assert "Ω (pessimistic end violated at low levels only): wood<" in shown
    assert "Λ (optimistic end violated at every level): none<" in shown


@pytest.fixture
def written(monkeypatch):
    """All the text in the figures that are saved."""
    texts, save = [], render.picture

    def picture(figure, **options):
        texts.extend(text.get_text() for text in figure.findobj(Text))
        return save(figure, **options)

    monkeypatch.setattr(render, "picture", picture)
    return texts


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "act", "expected"),
    [
        (Explorer, lambda w: press(w, "Go to the optimum"), {"2.28", "-1.02", "0.64 at risk"}),
        (Stepper, lambda w: w.go_to(1), {"(1.1181, 0.3312)", "1. sets", "5. step"}),
        (WhatIf, lambda w: setattr(w.penalty, "value", 0.1), {"unbounded", "penalty ×", "0.1"}),
        (lambda _: NumberEditor(), lambda w: setattr(w.alpha, "value", 1), {"[2, 3]"}),
        (
            lambda _: TradeOff(flp.examples.phantom(16)),
            lambda w: setattr(w.organ, "value", 0.3),
            {"0.3", "organ with 8 Gy or more", "dose (Gy)"},
        ),
    ],
)
def test_a_still_picture_shows_the_present_state(example, written, make, act, expected):
    widget = make(example)
    act(widget)
    bundle = widget._repr_mimebundle_()
    assert {still.CAPTION, *expected} <= set(written)
    assert len(b64decode(bundle["image/png"])) < 90_000
    assert bundle["text/plain"] == f"{type(widget).__name__}: run this cell in JupyterLab to use it"
    assert "application/vnd.jupyter.widget-view+json" in bundle


@pytest.mark.slow
def test_a_move_in_the_browser_draws_nothing_until_a_still_is_wanted(example, written, monkeypatch):
    monkeypatch.setattr(export, "MOST_TERMS", 1000)
    explorer = Explorer(example)
    view = explorer._display_()
    with monkeypatch.context() as patch:
        for method in ("value", "gradient", "outcome", "violations"):
            patch.delattr(flp.Problem, method)
        patch.delattr(placing, "place")
        view.set_state({"state": {**view.state, "x": [1.2, 0.9]}})
    assert explorer.error is None
    assert explorer.value == pytest.approx(reference.value(example, (1.2, 0.9)))
    png(explorer)
    assert f"this plan\nvalue {explorer.value:.3g}" in written
    assert "gradient" not in written
    view.set_state({"state": {**view.state, "details": True}})
    png(explorer)
    assert {"(1.2000, 0.9000)", "gradient"} <= set(written)


def test_marimo_gets_a_still_picture_of_an_explorer_in_the_kernel(example):
    assert Explorer(example)._display_().format == "PNG"


def test_a_refused_stepper_has_a_still_picture_with_the_reason(example, written):
    png(Stepper(example.crisp()))
    assert "cannot handle the hard constraint" in " ".join(" ".join(written).split())


@pytest.mark.filterwarnings("error")
def test_a_still_picture_takes_any_names(example):
    names = ["$\\nosuchcommand$", "木材", "very long " * 12]
    problem = example.replace(constraints=names, variables=names[:2], objective=names[0])
    assert png(Explorer(problem)).startswith(b"\x89PNG")


def test_a_large_still_picture_is_drawn_coarser(monkeypatch):
    editor = NumberEditor()
    monkeypatch.setattr(still, "MOST_BYTES", len(png(editor)) - 1)
    assert len(png(editor)) <= still.MOST_BYTES


def test_of_many_rows_the_readout_lists_those_that_cost_most():
    problem = flp.Problem([1], np.ones((8, 1)), [9, 9, 1, 1, 1, 1, 1, 1], 2)
    headings = list(details(Explorer(problem, [2])))
    assert headings[-7:] == [*(f"row{k}" for k in range(3, 9)), "2 more"]
