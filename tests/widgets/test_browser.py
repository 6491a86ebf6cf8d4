"""The widgets as a reader uses them: in Chromium, against a real JupyterLab."""

import os
import re

import pytest
from playwright.sync_api import expect

import fuzzylp as flp
import reference
from browser import MISPLACED, chromium, command, handle_at, jupyter_lab

pytestmark = pytest.mark.slow

START = "import fuzzylp as flp\nproblem = flp.paper.example()\n"
MAKERS = {
    "explorer": "Explorer(flp.examples.workshop())",
    "stepper": "Stepper(flp.examples.workshop())",
    "whatif": "WhatIf(flp.examples.workshop())",
    "numbereditor": "NumberEditor()",
    "tradeoff": "TradeOff(flp.examples.phantom(24))",
}
TRACKS = ".noUi-base, input[type=range]"
#: The parts of a widget that stick out of it sideways, or that hide some of their contents.
CLIPPED = """widget => [...widget.querySelectorAll("table, input, button, img, .widget-box, label")]
    .filter(part => part.scrollWidth > part.clientWidth + 1
        || part.getBoundingClientRect().right > widget.getBoundingClientRect().right + 1)
    .map(part => part.outerHTML.slice(0, 120))"""


@pytest.fixture(scope="module")
def lab():
    if not chromium():
        reason = "No browser: install Chromium, or name one in FUZZYLP_BROWSER."
        (pytest.fail if os.environ.get("FUZZYLP_REQUIRE_BROWSER") else pytest.skip)(reason)
    with jupyter_lab() as running:
        yield running


def fact(widget, heading):
    return widget.locator(f".fuzzylp-readout tr:has(th:text-is('{heading}')) td").first


def detail(widget, heading):
    return widget.locator(f".fuzzylp-details tr:has(th:text-is('{heading}')) td").first


def small_map(widget, name):
    return widget.locator(".fuzzylp-rows button", has_text=name)


def press(widget, name):
    widget.get_by_role("button", name=name, exact=True).click()


def slide(widget, k, *keys):
    for key in keys:
        widget.get_by_role("slider").nth(k).press(key)


def drag(page, start, end, steps=10):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=steps)
    page.mouse.up()


def swipe(page, target, right):
    """Drag an element sideways with a finger, by ``right`` pixels."""
    target.evaluate("node => node.scrollIntoView({block: 'center'})")
    box, session = target.bounding_box(), page.context.new_cdp_session(page)
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    for kind, share in (("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1)):
        points = [{"x": x + share * right, "y": y}]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def all_five(lab):
    return lab.write(START, *(f"flp.widgets.{maker}" for maker in MAKERS.values()))


def wait_for_pictures(page):
    expect(page.locator(".fuzzylp-chart:has(.words)")).to_have_count(8)


def ask(page, expression):
    """Evaluate in the kernel, which answers after all that was sent to it before."""
    script = """async (expression) => {
        const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
        const request = {code: '', silent: true, user_expressions: {it: expression}};
        return (await kernel.requestExecute(request).done).content.user_expressions.it.data;
    }"""
    return page.evaluate(script, expression)["text/plain"]


def test_the_server_keeps_its_token_and_stays_on_loopback(lab):
    assert len(lab.info["token"]) >= 32
    assert lab.info["hostname"] == "localhost"


def test_the_explorer_of_the_first_lesson(lab):
    with lab.run("00-start-here.ipynb") as page:
        widget = page.locator(".fuzzylp-explorer")
        expect(fact(widget, "value")).to_have_text("1.52")
        expect(fact(widget, "possibility of a loss")).to_have_text("0.58")
        expect(small_map(widget, "wood")).to_contain_text("0.22 at risk")
        expect(small_map(widget, "labour")).to_contain_text("1.00 at its limit")
        expect(fact(widget, "lowest profit")).to_have_text("-6.79")
        expect(fact(widget, "highest profit")).to_have_text("4.5")
        expect(widget.locator(".fuzzylp-map")).to_contain_text("wood limit")
        widget.locator("summary").press("Enter")
        expect(detail(widget, "value")).to_have_text("1.5192")
        crisp = handle_at(widget)

        press(widget, "Pin this point")
        press(widget, "Go to the optimum")
        expect(detail(widget, "x")).to_have_text("(1.1000, 0.4372)")
        expect(widget.locator(".fuzzylp-outcome")).to_contain_text(
            re.compile(r"pinned\s*value 1.52")
        )
        press(widget, "Unpin")
        expect(widget).not_to_contain_text("pinned")
        expect(detail(widget, "x")).to_have_text("(1.1000, 0.4372)")  # no slider has rounded it

        slide(widget, 0, "ArrowRight")
        expect(detail(widget, "x")).to_have_text("(1.1100, 0.4372)")
        expect(detail(widget, "value")).to_have_text(
            f"{reference.value(flp.paper.example(), (1.11, 0.43723)):.4f}"
        )

        press(widget, "Go to the crisp optimum")
        expect(detail(widget, "x")).to_have_text("(1.5000, 0.5000)")
        drag(page, handle_at(widget), (5, crisp[1] + 300))  # past the corner
        expect(detail(widget, "x")).to_have_text("(0.0000, 0.0000)")
        for key in ("Shift+ArrowRight", "ArrowUp"):
            page.keyboard.press(key)
        expect(detail(widget, "x")).to_have_text("(0.2400, 0.0160)")
        expect(detail(widget, "value")).to_have_text("0.4960")
        expect(detail(widget, "wood")).to_have_text("safe")


@pytest.mark.parametrize("most_terms", [1000, -1])
def test_a_fast_drag_builds_no_backlog(lab, most_terms):
    slow = f"""import time
flp.widgets.export.MOST_TERMS = {most_terms}
explorer, updates = flp.widgets.Explorer(problem, details=True), []
explorer.sliders[0].observe(lambda _: (updates.append(1), time.sleep(0.5)), "value")
explorer"""
    with lab.run(lab.write(START + slow)) as page:
        widget = page.locator(".fuzzylp-explorer")
        x, y = handle_at(widget)
        drag(page, (x, y), (5, y + 300), steps=120)
        expect(detail(widget, "x")).to_have_text("(0.0000, 0.0000)")
        # The last move is held back until the kernel has answered the one before.
        assert any(ask(page, "explorer.x.tolist()") == "[0.0, 0.0]" for _ in range(50))
        assert int(ask(page, "len(updates)")) < 60  # most moves were dropped, not queued
        expect(detail(widget, "x")).to_have_text("(0.0000, 0.0000)")


def test_a_drag_needs_no_kernel_and_python_follows(lab):
    with lab.run(lab.write(START + "explorer = flp.widgets.Explorer(problem)\nexplorer")) as page:
        widget = page.locator(".fuzzylp-explorer")
        ask(page, "setattr(explorer, 'x', (1, 0))")
        expect(fact(widget, "value")).to_have_text("2")
        kernel = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
        page.evaluate(f"void {kernel}.requestExecute({{code: 'import time; time.sleep(600)'}})")
        page.wait_for_function(f"{kernel}.status === 'busy'")
        slide(widget, 0, "ArrowLeft")
        expect(fact(widget, "value")).to_have_text("1.98")
        page.evaluate(f"{kernel}.interrupt()")
        page.wait_for_function(f"{kernel}.status === 'idle'")
        assert ask(page, "explorer.x.tolist(), round(explorer.value, 9)") == "([0.99, 0.0], 1.98)"


def test_the_stepper(lab):
    with lab.run("07-ascent.ipynb") as page:
        widget = page.locator(".fuzzylp-stepper")
        expect(fact(widget, "3. gradient")).to_have_text("(-3.6363, -1.6075)")
        expect(fact(widget, "1. sets")).to_contain_text("at low levels only): wood")
        widget.locator("select").select_option(index=1)  # the fixed step
        expect(fact(widget, "5. step")).to_contain_text("0.0500")
        press(widget, "Forward")
        expect(fact(widget, "x")).to_have_text("(1.3182, 0.4196)")
        press(widget, "Back")
        expect(fact(widget, "value")).to_have_text("1.5192")
        press(widget, "To the end")
        expect(fact(widget, "value")).to_have_text("2.2794")
        press(widget, "To the start")
        expect(fact(widget, "iteration")).to_have_text(re.compile("^0 of"))
        x, y = handle_at(widget)
        drag(page, (x, y), (5, y + 300), steps=1)
        expect(fact(widget, "3. gradient")).to_have_text("(2.0000, 1.0000)")


def test_what_if_the_number_and_the_trade_off(lab):
    makers = ["WhatIf(problem)", "NumberEditor(flp.trapezoidal(1, 2.33, 3, 5))"]
    makers.append("TradeOff(flp.examples.phantom(24))")
    with lab.run(lab.write(START, *(f"flp.widgets.{maker}" for maker in makers))) as page:
        widget = page.locator(".fuzzylp-whatif")
        slide(widget, 2, "End")
        expect(fact(widget, "value")).to_have_text("4.58")
        slide(widget, 1, "Home")
        expect(fact(widget, "status")).to_have_text("unbounded")
        expect(widget.locator(".fuzzylp-map")).to_contain_text("ray")
        press(widget, "Reset")
        expect(fact(widget, "value")).to_have_text("2.28")
        slide(widget, 0, "Home")
        expect(fact(widget, "value")).to_have_text("3.5")

        widget = page.locator(".fuzzylp-numbereditor")
        slide(widget, 4, "End")
        expect(fact(widget, "cut")).to_have_text("[2.33, 3]")
        slide(widget, 2, "End")  # takes a4 along to 7
        expect(fact(widget, "expected midpoint")).to_have_text("4.33")

        widget = page.locator(".fuzzylp-tradeoff")
        expect(fact(widget, "organ with 8 Gy or more")).not_to_have_text("100%")
        slide(widget, 0, "End")
        expect(fact(widget, "organ with 8 Gy or more")).to_have_text("0%")


def test_each_widget_fits_a_small_laptop(lab):
    with lab.run(all_five(lab), width=1366, height=768, file_browser=True) as page:
        expect(page.locator("#filebrowser")).to_be_visible()
        wait_for_pictures(page)
        for kind in MAKERS:
            widget = page.locator(f".fuzzylp-{kind}")
            widget.evaluate("node => node.scrollIntoView({block: 'center'})")
            expect(widget).to_be_in_viewport(ratio=1)
            assert widget.evaluate("node => node.scrollWidth <= node.clientWidth")


def test_each_widget_fits_every_width(lab):
    with lab.run(all_five(lab)) as page:
        wait_for_pictures(page)
        for width in (400, 420, 560, 720, 900, 1000, 1400):
            page.set_viewport_size({"width": width, "height": 700})
            page.wait_for_function(f"jupyterapp.shell.node.offsetWidth === {width}")
            page.wait_for_function(
                f"Math.abs(jupyterapp.shell.currentWidget.node.offsetWidth - {width}) < 100"
            )
            for kind in MAKERS:
                widget = page.locator(f".fuzzylp-{kind}")
                assert widget.evaluate(CLIPPED) == [], (width, kind)
                assert widget.evaluate(MISPLACED) == [], (width, kind)
                tracks = [track.bounding_box()["width"] for track in widget.locator(TRACKS).all()]
                assert min(tracks) >= (120 if kind == "whatif" else 90), (width, kind)
                assert kind != "whatif" or tracks == [tracks[0]] * 4
            for kind, control in (("stepper", "button:text('Forward')"), ("whatif", TRACKS)):
                chart = page.locator(f".fuzzylp-{kind} .fuzzylp-map > svg")
                chart.evaluate("node => node.scrollIntoView({block: 'start'})")
                expect(chart).to_be_in_viewport(ratio=0.99)
                expect(page.locator(f".fuzzylp-{kind}").locator(control).last).to_be_in_viewport()


def test_an_explorer_keeps_its_width_in_the_readers_own_box(lab):
    box = "import ipywidgets\nipywidgets.HBox([flp.widgets.Explorer(problem) for _ in range(2)])"
    with lab.run(lab.write(START, box)) as page:
        charts = page.locator(".fuzzylp-map > svg")
        expect(charts).to_have_count(2)
        for chart in charts.all():
            assert chart.bounding_box()["width"] > 300
            assert chart.bounding_box()["x"] < 800


def test_each_widget_follows_a_finger(lab):
    gestures = [
        ("explorer", ".fuzzylp-map .handle", "value"),
        ("explorer", "input", "value"),
        ("stepper", ".handle", "x"),
        ("stepper", ".noUi-handle", "x"),
        ("whatif", ".noUi-handle", "value"),
        ("numbereditor", ".noUi-handle", "cut"),
        ("tradeoff", ".noUi-handle", "organ with 8 Gy or more"),
    ]
    with lab.run(all_five(lab), width=400, height=800, touch=True) as page:
        wait_for_pictures(page)
        for kind, part, heading in gestures:
            widget = page.locator(f".fuzzylp-{kind}")
            before = fact(widget, heading).inner_text()
            swipe(page, widget.locator(part).first, -40)
            expect(fact(widget, heading)).not_to_have_text(before)
        page.get_by_role("button", name="Forward").tap()
        expect(fact(page.locator(".fuzzylp-stepper"), "iteration")).to_contain_text("1 of")
        for kind in ("explorer", "stepper", "whatif"):
            widget = page.locator(f".fuzzylp-{kind}")
            for count in (1, 0):  # a tap keeps the row, and the next lets it go
                small_map(widget, "paint").tap()
                expect(page.locator(".fuzzylp-map .row .line")).to_have_count(count)
                expect(widget.locator(".fuzzylp-map .row .line")).to_have_count(count)


def test_a_kept_row_follows_the_sliders(lab):
    with lab.run(lab.write(START + "flp.widgets.WhatIf(flp.examples.workshop())")) as page:
        widget = page.locator(".fuzzylp-whatif")
        small_map(widget, "paint").click()
        page.mouse.move(0, 0)
        blur = widget.locator(".fuzzylp-map .row path").first
        before = blur.get_attribute("d")
        slide(widget, 0, "PageUp")
        expect(blur).not_to_have_attribute("d", before)
        expect(widget.locator(".fuzzylp-map .edge-label")).to_have_text("paint limit")


def test_a_typed_value_is_kept(lab):
    with lab.run(lab.write(START + "what_if = flp.widgets.WhatIf(problem)\nwhat_if")) as page:
        widget = page.locator(".fuzzylp-whatif")
        field = widget.get_by_role("spinbutton").nth(1)
        # Both are nearest to the step 0.2, and the problem is bounded from 0.1778 on.
        for typed, status in (("0.177", "unbounded"), ("0.178", "optimal")):
            field.fill(typed)
            field.press("Enter")
            expect(fact(widget, "status")).to_have_text(status)
            expect(field).to_have_value(typed)
            assert ask(page, "what_if.penalty.value") == typed
        slide(widget, 1, "ArrowRight")
        expect(field).to_have_value("0.25")


def test_a_widget_keeps_only_the_keys_that_it_uses(lab):
    # With four variables, the explorer has menus.
    sources = ["flp.widgets.Stepper(problem)", "flp.widgets.Explorer(flp.examples.resources(3, 4))"]
    with lab.run(lab.write(START, *sources, "")) as page:
        # Record the keys that reach JupyterLab.
        page.evaluate("""() => {
            window.asked = [];
            jupyterapp.commands.processKeydownEvent = event => asked.push(event.key);
        }""")
        explorer = page.locator(".fuzzylp-explorer")
        parts = [
            (page.locator(".fuzzylp-stepper .fuzzylp-map > svg"), ["ArrowUp", "Shift+ArrowDown"]),
            (explorer.locator(".fuzzylp-map > svg"), ["ArrowLeft", "Shift+ArrowUp"]),
            (explorer.get_by_role("slider").first, ["ArrowDown", "Home", "PageUp"]),
            (explorer.get_by_role("button", name="Unpin"), ["Enter", "Space"]),
            (explorer.locator("summary"), ["Enter", "Space"]),
            (page.locator(".fuzzylp-stepper .fuzzylp-rows button").first, ["Enter", "Space"]),
            (explorer.locator("select").first, ["ArrowUp", "q"]),
        ]
        expect(page.locator(".fuzzylp-map > svg[tabindex]")).to_have_count(2)
        for part, keys in parts:
            for key in keys:
                part.press(key)
            assert set(page.evaluate("asked.splice(0)")) <= {"Shift"}, keys
            for key in ("Escape", "Control+Shift+ArrowUp", "Shift+Enter"):
                part.press(key)
                assert key.split("+")[-1] in page.evaluate("asked.splice(0)")


@pytest.mark.parametrize("kind", ["explorer", "stepper"])
def test_the_notebooks_keys_work_after_a_click(lab, kind):
    with lab.run(lab.write(START, f"flp.widgets.{MAKERS[kind]}", "")) as page:
        widget, cells = page.locator(f".fuzzylp-{kind}"), page.locator(".jp-Notebook .jp-Cell")
        expect(widget.locator(".fuzzylp-map > svg[tabindex]")).to_be_visible()
        for part in (".fuzzylp-map > svg", "button", "input[type=range], .noUi-handle"):
            count = cells.count()
            widget.locator(part).first.click()
            page.keyboard.press("b")
            expect(cells).to_have_count(count + 1)

            widget.locator(part).first.click()
            old = widget.element_handle()
            page.keyboard.press("Shift+Enter")
            old.wait_for_element_state("hidden")
            expect(cells.nth(2)).to_have_class(re.compile("jp-mod-active"))
            expect(widget.locator(".fuzzylp-map > svg[tabindex]")).to_be_visible()


def test_names_errors_menus_and_themes(lab):
    names = ["<img src=x onerror=alert(1)>", "$a^2$", "</svg><b>"]
    source = f"""rows = [[flp.triangular(1, 2, 3)] * 3]
odd = flp.Problem([9, 1, 1], rows, [4], 1, variables={names}, constraints={names[2:]})
flp.widgets.Explorer(odd)"""
    with lab.run(lab.write(START, source)) as page:
        widget = page.locator(".fuzzylp-explorer")
        chart = widget.locator(".fuzzylp-map > svg")
        expect(chart).to_contain_text(names[1])
        widget.locator("select").nth(1).press("ArrowDown")
        expect(chart).not_to_contain_text(names[1])
        expect(widget.locator("select").nth(1)).to_be_focused()
        expect(chart).to_contain_text(names[0])
        expect(widget.locator("img, b, .MathJax")).to_have_count(0)
        press(widget, "Go to the optimum")
        expect(widget.get_by_role("alert")).to_contain_text("unbounded")
        themes = [("Dark", "255, 255, 255", "255, 145, 104"), ("Light", "0, 0, 0", "200, 67, 26")]
        for theme, ink, orange in themes:
            command(page, "apputils:change-theme", theme=f"JupyterLab {theme}")
            expect(chart.locator("text").first).to_have_css("fill", re.compile(ink))
            expect(chart.locator(".marker").first).to_have_css("fill", f"rgb({orange})")


def test_the_progress_bar_shows_in_a_notebook(lab):
    source = """from fuzzylp.solvers import progress
progress.DELAY = progress.REFRESH = 0
flp.solve(problem, tol=1e-3)  # this bar must go, though it is not full
progress.Progress.close = lambda self: None  # keep the next one in view
result = flp.solve(problem)"""
    with lab.run(lab.write(START + source)) as page:
        expect(page.locator(".jp-OutputArea")).to_contain_text(re.compile(r"Solving.*gap"))
        expect(page.get_by_text(re.compile(r"Solving.*gap"))).to_have_count(1)


def test_a_solution_stays_folded_until_it_is_asked_for(lab):
    with lab.run("04-concavity.ipynb", width=1366, height=768) as page:
        result = page.get_by_text("Exercise 04.1: Correct.")
        expect(page.get_by_text("Exercise 04.1: Not answered yet.")).to_have_count(1)
        expect(page.locator("mjx-container").first).to_be_visible()
        expect(page.locator("mjx-merror")).to_have_count(0)
        expect(result).to_be_hidden()
        page.locator("summary", has_text="Output of solution 04.1").click()
        expect(result).to_be_visible()
