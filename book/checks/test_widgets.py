"""The widgets work without a kernel, and show what they show with one."""

import json
import subprocess
import sys

import ipywidgets as ipw
import nbformat
import pytest
from bs4 import BeautifulSoup
from built import LESSONS, PHONE, ROOT
from playwright.sync_api import expect

import fuzzylp as flp
from fuzzylp.widgets.chart import Chart
from fuzzylp.widgets.rows import RowMaps

#: The lesson of each widget that is stored in one.
WIDGETS = [
    path.stem
    for path in LESSONS
    for cell in nbformat.read(path, as_version=4).cells
    for output in cell.get("outputs", ())
    if output.get("data", {}).get("text/plain", "").startswith(tuple(flp.widgets.__all__))
]
MOST_BYTES = 3e6

#: The shapes and words of a picture. Where its labels stand is left out, since the browser places
#: those of the number editor.
DRAWN = """el => ({
  shapes: [...el.querySelectorAll("path:not(.label path)")].map((path) => path.outerHTML).sort(),
  words: [...el.querySelectorAll("text, .subtitle, .key, button")].map((w) => w.textContent).sort(),
})"""
#: The same, after drawing some traits that come straight from Python.
DRAWN_AFRESH = f"""async (el, traits) => {{
  const {{ LocalModel, renderChart, renderRows }} = el.closest(".fuzzylp-replay").library;
  const twin = document.createElement("div");
  twin.style.width = `${{el.getBoundingClientRect().width}}px`;
  document.body.append(twin);
  (traits.maps ? renderRows : renderChart)({{ model: new LocalModel(traits), el: twin }});
  for (const _ of [1, 2]) await new Promise(requestAnimationFrame);  // it chooses its layout
  twin.remove();
  return ({DRAWN})(twin);
}}"""


def lesson(number):
    (name,) = (path.stem for path in LESSONS if path.stem.startswith(number))
    return f"notebooks/{name}.html"


def parts(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from parts(child)


def choose(page, name, label):
    """Give a control the value that has this label."""
    control = page.locator(".fuzzylp-replay").get_by_label(name, exact=True)
    if control.evaluate("el => el.localName") == "select":
        control.select_option(label=label)
        return
    setup = json.loads(page.locator(".fuzzylp-replay script.setup").text_content())
    (labels,) = (item["labels"] for item in setup["controls"] if item["name"] == name)
    control.fill(str(labels.index(label)))
    expect(control).to_have_attribute("aria-valuetext", label)


def press(page, name):
    page.locator(".fuzzylp-replay").get_by_role("button", name=name, exact=True).click()


def assert_shows(page, widget):
    """The page's widget has the readout and the pictures of a widget in Python."""
    assert widget.error is None
    states = [(part, part.get_state()) for part in parts(widget)]
    (table,) = (s["value"] for _, s in states if "fuzzylp-readout" in s["_dom_classes"])
    cells = [cell.text for cell in BeautifulSoup(table, "html.parser").select("th, td")]
    expect(page.locator(".fuzzylp-replay .fuzzylp-readout :is(th, td)")).to_have_text(cells)
    pictures = page.locator(".fuzzylp-replay :is(.fuzzylp-chart, .fuzzylp-rows)").all()
    traits = [state for part, state in states if isinstance(part, Chart | RowMaps)]
    for picture, state in zip(pictures, traits, strict=True):
        drawn = picture.evaluate(DRAWN)
        assert drawn["shapes"]
        assert drawn == picture.evaluate(DRAWN_AFRESH, state)


def test_the_widgets_of_the_lessons_are_found():
    assert {name[:2] for name in WIDGETS} >= {"00", "01", "02", "05", "07", "10", "12", "15"}


@pytest.mark.parametrize("name", sorted(set(WIDGETS)))
def test_every_slider_of_every_widget_moves_its_picture_on_a_phone(visit, name):
    with visit(f"notebooks/{name}.html", width=PHONE) as page:
        assert len(page.content().encode()) < MOST_BYTES
        widgets = page.locator(".fuzzylp-live").all()
        assert len(widgets) == WIDGETS.count(name)
        for widget in widgets:
            sliders = widget.get_by_role("slider").all()
            assert sliders
            for slider in sliders:
                assert slider.get_attribute("aria-label")
                assert slider.bounding_box()["width"] > PHONE / 3
                before = widget.locator(".fuzzylp-chart").evaluate_all(
                    "charts => charts.map((chart) => chart.innerHTML).join()"
                )
                is_last = slider.input_value() == slider.get_attribute("max")
                slider.press("ArrowLeft" if is_last else "ArrowRight")
                page.wait_for_function(
                    """([el, before]) => before !== [...el.querySelectorAll(".fuzzylp-chart")]
                         .map((chart) => chart.innerHTML).join()""",
                    arg=[widget.element_handle(), before],
                )
            assert widget.evaluate("el => el.scrollWidth <= el.clientWidth + 2")


def test_a_drag_changes_the_explorers_value(visit):
    with visit(lesson("00")) as page:
        explorer = page.locator(".fuzzylp-explorer").first
        handle = explorer.locator(".fuzzylp-map svg circle.handle")
        value = explorer.locator(".fuzzylp-readout tr", has_text="value").first
        handle.scroll_into_view_if_needed()
        before = value.text_content()
        handle.hover()
        box = handle.bounding_box()
        page.mouse.down()
        page.mouse.move(box["x"] - 60, box["y"] + 20, steps=5)
        page.mouse.up()
        expect(value).not_to_have_text(before)


def test_the_number_editor_computes_what_python_does(visit):
    editor = flp.widgets.NumberEditor(flp.trapezoidal(1, 2, 3, 5))
    sliders = {slider.description: slider for slider in (*editor.corners, editor.alpha)}
    # A cut, a triangle, an interval, a crisp number, and a number across 0.
    moves = [("level α", 0.83), ("a2", 3), ("a1", 3), ("a3", 5), ("a1", 6.1), ("a2", -0.7)]
    with visit(lesson("01"), width=PHONE) as page:
        assert_shows(page, editor)
        for name, value in [*moves, ("level α", 1), ("a3", 0.4), ("level α", 0)]:
            slider = sliders[name]
            steps = round((value - slider.min) / slider.step)
            page.locator(".fuzzylp-replay").get_by_label(name).fill(str(steps))
            slider.value = value
            assert_shows(page, editor)


@pytest.mark.parametrize(
    ("number", "moves"),
    [
        ("05", [("penalty", 0.15), ("penalty", 0.2), ("spread", 2), ("optimism", 0.25)]),
        ("15", [("risk", 0.13), ("risk", 0), ("threshold", 1), ("threshold", 2)]),
    ],
)
def test_what_if_shows_the_settings_that_the_lessons_name(visit, number, moves):
    fresh = flp.widgets.WhatIf(flp.examples.workshop())
    with visit(lesson(number)) as page:
        assert_shows(page, fresh)
        for name, value in moves:
            control = getattr(fresh, name)
            control.value = value
            choose(page, control.description, f"{value:g}")
            assert_shows(page, fresh)


def test_what_if_shows_the_controls_that_it_resets(visit):
    fresh = flp.widgets.WhatIf(flp.examples.workshop())
    with visit(lesson("15")) as page:
        choose(page, "penalty ×", "0.5")
        choose(page, "risk cap", "0")
        fresh.risk.value = 0
        assert_shows(page, fresh)
        expect(page.get_by_label("penalty ×")).to_have_attribute("aria-valuetext", "1")
        press(page, "Reset")
        fresh.risk.value = 1
        assert_shows(page, fresh)


def test_the_stepper_walks_from_the_start_that_is_clicked(visit):
    workshop = flp.examples.workshop()
    with visit(lesson("07")) as page:
        fresh = flp.widgets.Stepper(workshop, x0=(1.5, 0.5))
        for name, iteration in (("Forward", 1), ("To the end", 1000), ("To the start", 0)):
            press(page, name)
            fresh.go_to(iteration)
            assert_shows(page, fresh)

        picture = page.locator(".fuzzylp-replay .fuzzylp-map > svg")
        size = picture.bounding_box()
        picture.click(position={"x": 0.96 * size["width"], "y": 0.55 * size["height"]})
        fresh.sliders[0].value, fresh.sliders[1].value = 2.33, 0.64
        for name in ("Forward", "Forward", "Forward", "Back"):
            press(page, name)
        fresh.go_to(2)
        assert_shows(page, fresh)

        picture.press("ArrowLeft")
        choose(page, "step rule", "fixed step of 0.05")
        press(page, "To the end")
        fresh.sliders[0].value = 2
        (rule,) = (part for part in parts(fresh) if isinstance(part, ipw.Dropdown))
        rule.index = 1
        fresh.go_to(1000)
        assert_shows(page, fresh)


def test_the_trade_off_shows_the_plan_for_a_weight(visit):
    fresh = flp.widgets.TradeOff(flp.examples.phantom(resolution=48))
    fresh.organ.value = 30
    with visit(lesson("12")) as page:
        choose(page, "organ's weight", "30")
        assert_shows(page, fresh)


def test_a_widget_that_the_book_cannot_replay_is_refused():
    script = """if True:
        import live
        from nbformat.v4 import new_code_cell, new_output

        cell = new_code_cell("import ipywidgets\\nipywidgets.IntSlider()")
        cell.outputs = [new_output("display_data", {"text/plain": "IntSlider(value=0)"})]
        live.animate(cell, ".")
    """
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT / "book", capture_output=True, text=True
    )
    assert "The book cannot make this IntSlider work" in done.stderr


def test_on_a_phone_the_map_comes_down_to_the_small_map_that_is_chosen(visit):
    with visit(lesson("00"), width=PHONE) as page:
        page.set_viewport_size({"width": PHONE, "height": 640})
        rows = page.locator(".fuzzylp-rows").first
        rows.evaluate("rows => rows.scrollIntoView({ block: 'end', behavior: 'instant' })")
        (chosen := rows.get_by_role("button", name="paint")).click()
        page.wait_for_function(  # the page scrolls smoothly
            """chosen => {
                const [header, map] = [".mobile-header", ".fuzzylp-map > svg"]
                    .map(part => document.querySelector(part).getBoundingClientRect());
                const { top, bottom } = chosen.getBoundingClientRect();
                return Math.abs(map.top - header.bottom) < 1 && map.bottom <= top && bottom <= 640;
            }""",
            arg=chosen.element_handle(),
        )
