"""The widgets' logic, without a browser."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fuzzylp as flp
import reference
from fuzzylp.widgets import Explorer, NumberEditor, Stepper, WhatIf
from generators import random_problem


def descendants(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from descendants(child)


def press(widget, name):
    [button] = [w for w in descendants(widget) if getattr(w, "description", "") == name]
    button.click()


def test_the_explorer_follows_the_map_the_sliders_and_the_buttons(example):
    explorer = Explorer(example)
    explorer._chart.request = [1.2, 0.9, 0]
    assert explorer.value == pytest.approx(reference.value(example, (1.2, 0.9)))
    explorer.sliders[1].value = 0.25
    assert_allclose(explorer.x, (1.2, 0.25))
    press(explorer, "Pin this point")
    press(explorer, "Go to the optimum")
    assert_allclose(explorer.pinned, (1.2, 0.25))
    assert "2.2794" in explorer._readout.value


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
    explorer._chart.request = [2.4, 0.3, 0]
    assert_allclose(explorer.x, (2, 0.3))


def test_an_error_shows_until_the_next_action(example):
    explorer = Explorer(example.replace(d=0.1))
    press(explorer, "Go to the optimum")
    assert "unbounded" in explorer._alert.value
    press(explorer, "Go to the crisp optimum")
    assert not explorer._alert.value
    assert "hard row" in Stepper(example.crisp())._alert.value


@pytest.mark.parametrize("seed", range(16))
def test_every_widget_takes_any_problem(seed):
    problem = random_problem(seed, integer=seed % 5 == 0)
    explorer, what_if, stepper = Explorer(problem), WhatIf(problem), Stepper(problem)
    explorer._chart.request = [0.5, 0.5, 0]
    explorer.pin()
    what_if.spread.value = 2
    assert (explorer.error, what_if.error) == (None, None)
    assert explorer.value == problem.value(explorer.x)
    assert (stepper.error is None) == (not problem.hard.any() and not problem.integer.any())
    for widget in (explorer, what_if, stepper):
        assert json.dumps([widget._chart.scene, widget._chart.live], allow_nan=False)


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


def test_a_corner_pushes_its_neighbours():
    editor = NumberEditor(flp.trapezoidal(1, 2, 3, 5))
    editor.corners[0].value = 4
    assert editor.number.corners == (4, 4, 4, 5)
