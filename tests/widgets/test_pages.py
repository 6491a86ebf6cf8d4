"""The explorer in the browser against Python, and the pages that need no kernel."""

import os
import re
from contextlib import contextmanager

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect, sync_playwright

import fuzzylp as flp
from browser import MISPLACED, QUIET, chromium
from fuzzylp._utils import formatting
from fuzzylp._views.curves import LEVELS
from fuzzylp.cli import main
from fuzzylp.widgets import Explorer, export, page, panel, scripts
from generators import random_problem, with_polygons
from widgets import (
    details,
    labels,
    map_of,
    outcome_chart,
    readings,
    readout,
    small_maps,
    table,
    words,
)

pytestmark = pytest.mark.slow

NAMES = ["</script><img src=x onerror=alert(1)>", "<!--<script>", '$a^2$ & "木" \u2028']


@pytest.fixture(scope="module")
def browser():
    if not chromium():
        reason = "No browser: install Chromium, or name one in FUZZYLP_BROWSER."
        (pytest.fail if os.environ.get("FUZZYLP_REQUIRE_BROWSER") else pytest.skip)(reason)
    with (
        sync_playwright() as tools,
        tools.chromium.launch(executable_path=chromium(), args=QUIET) as own,
    ):
        yield own


@contextmanager
def opened(browser, file, width=1100):
    """Open a file, which must load nothing else and raise no error."""
    tab, faults = browser.new_page(viewport={"width": width, "height": 900}), []
    tab.on("request", lambda r: r.url.startswith(("data:", file.as_uri())) or faults.append(r.url))
    tab.on("console", lambda message: message.type != "error" or faults.append(message.text))
    tab.on("pageerror", lambda error: faults.append(str(error)))
    tab.on("dialog", lambda dialog: (faults.append("dialog"), dialog.dismiss()))
    tab.goto(file.as_uri())
    yield tab
    tab.close()
    assert not faults


@pytest.fixture(scope="module")
def calculate(browser):
    tab = browser.new_page()
    tab.add_script_tag(content=f"const {{ Decision }} = {scripts.bundle('calculator.js')};")
    script = """([data, x, optimism, levels]) => {
        const own = new Decision(data, x);
        const [value, gradient] = [own.value(optimism), own.gradient(optimism)];
        return [value, gradient, levels.map((alpha) => own.cut(alpha)), own.possibilityBelow(0)];
    }"""
    return lambda *arguments: tab.evaluate(script, list(arguments))


def seeded(seed):
    problem = with_polygons(random_problem(seed, size=(3, 6, 9)[seed % 3]), seed, 0.4 * (seed % 2))
    return problem.edit(d={"row1": 0}) if seed % 5 == 0 else problem


@pytest.mark.filterwarnings("ignore:The hard equality")  # a random problem may have a fuzzy one
@pytest.mark.parametrize("seed", range(60))
def test_the_browser_computes_what_python_does(calculate, seed):
    problem, rng = seeded(seed), np.random.default_rng(seed)
    data, levels = export.problem_json(problem), [*LEVELS[::5].tolist(), *problem.b.levels.tolist()]
    points = rng.uniform(-2, 3, (4, len(problem.variables)))
    found = flp.solve(problem).x  # on kinks, and exactly on hard rows
    for x in [*points[:2], *points[2:].round(), *[found] * (found is not None)]:
        optimism, outcome = rng.choice([0.5, 0, 0.8]), problem.outcome(x)
        value, gradient, cuts, loss = calculate(data, x.tolist(), float(optimism), levels)
        within = {"rtol": 1e-12, "atol": 1e-12}
        assert_allclose(value, problem.value(x, optimism), **within)
        assert_allclose(gradient, problem.gradient(x, optimism), **within)
        assert_allclose(np.transpose(cuts), outcome.cut(levels), **within)
        assert_allclose(loss, outcome.possibility_below(0), **within)


def test_the_script_follows_the_derivation(monkeypatch):
    derivation = flp.numeric.derivation
    monkeypatch.setattr(
        flp.numeric, "derivation", lambda n: (derivation(n)[0], flp.symbolic.u * 77)
    )
    assert scripts.kernel().count("77*u") == len(scripts.KERNELS)


def shown(tab, part="readout"):
    rows = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    return {first: rest for first, *rest in tab.locator(f".fuzzylp-{part} tr").evaluate_all(rows)}


def written(tab, part):
    """The labels in a part of the page, each on one line."""
    lines = "all => all.map(label => [...label.children].map(line => line.textContent).join(' '))"
    return tab.locator(f"{part} .words").evaluate_all(lines)


def under_the_small_maps(tab):
    texts = """all => all.map(map => [...map.querySelectorAll(".name, .reading")]
        .map(part => part.textContent))"""
    return {name: rest for name, *rest in tab.locator(".fuzzylp-rows button").evaluate_all(texts)}


@pytest.mark.parametrize("seed", range(20))
def test_the_page_shows_what_the_kernel_would(browser, monkeypatch, tmp_path, seed):
    problem, rng = seeded(seed), np.random.default_rng(seed)
    first, second = rng.uniform(-1, 3, (2, len(problem.variables))) * (1e4 if seed == 7 else 1)
    limits = [np.array([-2, 2]) * np.abs([first, second]).max()] * min(2, len(first))

    def explorer():
        options = {"optimism": (0.5, 0.2)[seed % 2], "limits": limits, "details": True}
        own = Explorer(problem, first, **options)
        own.pin()
        own.x = second
        return own

    explorer().to_html(tmp_path / "page.html")
    monkeypatch.setattr(export, "MOST_TERMS", -1)
    kernel = explorer()
    with opened(browser, tmp_path / "page.html") as tab:
        assert shown(tab) == readout(kernel)
        assert shown(tab, "details") == details(kernel)
        assert under_the_small_maps(tab) == readings(kernel)
        assert written(tab, ".fuzzylp-outcome") == labels(outcome_chart(kernel))
        plan, pinned, *arrow = words(map_of(kernel).live)
        assert tab.locator(".fuzzylp-map .arrow").count() == len(arrow)
        # The arrow's words choose last, and are left out if there is no room for them.
        assert written(tab, ".fuzzylp-map .live-labels") in ([plan, pinned, *arrow], [plan, pinned])


def test_the_page_counts_the_other_rows_as_the_kernel_does(browser, monkeypatch, tmp_path):
    problem = flp.examples.resources(20, 4)
    Explorer(problem).to_html(tmp_path / "page.html")
    monkeypatch.setattr(export, "MOST_TERMS", -1)
    with opened(browser, tmp_path / "page.html") as tab:
        note = tab.locator(".fuzzylp-rows .note")
        assert note.text_content() == small_maps(Explorer(problem)).plans["note"]
        for slider in tab.get_by_role("slider").all():
            slider.press("End")
        assert note.text_content().endswith(": 8. This plan can violate 8 of them.")


def unlike_the_workshop():
    workshop, turns = flp.examples.workshop(), np.linspace(0.08, 1.5, 12)
    fan = flp.fuzzify(np.column_stack([np.cos(turns), np.sin(turns)]), relative=0.1)
    return {
        "workshop": workshop,
        "names": workshop.replace(constraints=["木材和胶合板", "WWW MMM " * 9, "油漆"]),
        "twelve rows": flp.Problem([2, 1.5], fan, np.full(12, 10), 1.2),
        "hard": workshop.replace(d=[3, np.inf, 3]),
        "bound": workshop.replace(upper=[0.9, 5]),
        "slice": flp.examples.resources(20, 4),
        "one variable": flp.Problem([3], [[1], [1]], [flp.triangular(1, 2, 3), 2.8], [4, np.inf]),
    }


@pytest.mark.parametrize("width", [320, 1100])
@pytest.mark.parametrize("name", unlike_the_workshop())
def test_no_two_labels_overlap(browser, tmp_path, name, width):
    explorer = Explorer(unlike_the_workshop()[name], details=True)
    explorer.pin()
    explorer.to_html(tmp_path / "page.html")
    with opened(browser, tmp_path / "page.html", width) as tab:
        root, chart = tab.locator(".fuzzylp-live"), tab.locator(".fuzzylp-map > svg")
        expect(chart).to_have_attribute(
            "viewBox", re.compile("^0 0 2" if width < 400 else "^0 0 4")
        )
        assert len(written(tab, ".fuzzylp-map")) >= 4
        assert root.evaluate(MISPLACED) == []
        for row in tab.locator(".fuzzylp-rows button").all()[:3]:
            row.hover()
            assert root.evaluate(MISPLACED) == []
        box = chart.bounding_box()
        for a, b in np.random.default_rng(0).uniform(0.02, 0.98, (12, 2)):
            chart.click(position={"x": a * box["width"], "y": b * box["height"]}, force=True)
            assert root.evaluate(MISPLACED) == []
        text = chart.locator("text").first
        size = text.evaluate("t => parseFloat(getComputedStyle(t).fontSize) * t.getScreenCTM().a")
        assert 11.5 <= size <= 13.1


def test_the_check_of_labels_sees_a_fault(browser, example, tmp_path):
    Explorer(example).to_html(tmp_path / "page.html")
    with opened(browser, tmp_path / "page.html") as tab:
        pile = "all => all.forEach(w => w.setAttribute('transform', 'translate(99 99) rotate(9)'))"
        tab.locator(".fuzzylp-map .words").evaluate_all(pile)
        assert "wood limit meets this plan" in tab.locator("body").evaluate(MISPLACED)


def test_pointing_at_a_small_map_shows_its_row(browser, example, tmp_path):
    Explorer(example, (0, 0)).to_html(tmp_path / "page.html")
    with opened(browser, tmp_path / "page.html") as tab:
        wood, labour, paint = tab.locator(".fuzzylp-rows button").all()

        def named():
            return [name for name in written(tab, ".fuzzylp-map") if name.endswith("limit")]

        fill, blur = tab.locator(".fuzzylp-map .ground"), tab.locator(".fuzzylp-map .row path")
        assert (len(named()), blur.count()) == (3, 0)
        labour.hover()
        assert named() == ["labour limit"]
        expect(fill).to_have_css("opacity", "0.3")
        paint.click()
        tab.mouse.move(0, 0)
        assert named() == ["paint limit"]
        # Paint's limit is at 1.5 tables, where the ring then goes.
        tab.get_by_role("button", name="Go to the crisp optimum").click()
        line = re.findall(r"[ML]([\d.]+),", blur.last.get_attribute("d"))
        ring = float(tab.locator(".handle").first.get_attribute("cx"))
        assert_allclose([*map(float, line)], [ring, ring], atol=0.1)
        paint.click()
        tab.mouse.move(0, 0)
        assert (len(named()), blur.count()) == (3, 0)
        expect(fill).to_have_css("opacity", "1")
        for name in ("labour limit", "wood limit"):
            tab.keyboard.press("Shift+Tab")
            assert named() == [name]
        wood.blur()
        assert len(named()) == 3


def test_a_file_can_be_dragged_slid_and_pinned(browser, tmp_path):
    Explorer(flp.examples.workshop()).to_html(tmp_path / "page.html")
    with opened(browser, tmp_path / "page.html") as tab:
        assert shown(tab)["value"] == ["1.52"]
        expect(tab.locator(".arrow, .fuzzylp-details tr")).to_have_count(0)
        tab.get_by_text("Details").click()
        expect(tab.locator(".arrow")).to_be_visible()
        tab.get_by_role("button", name="Pin this point").click()
        tab.get_by_role("button", name="Go to the optimum").click()
        assert shown(tab)["value"] == ["2.28"]
        assert "pinned value 1.52" in written(tab, ".fuzzylp-outcome")
        tab.get_by_role("slider", name="tables").press("ArrowRight")
        assert shown(tab, "details")["x"] == ["(1.1100, 0.4372)"]
        tab.locator(".handle").first.hover()
        tab.mouse.down()
        tab.mouse.move(0, 800, steps=5)
        assert shown(tab, "details")["x"] == ["(0.0000, 0.0000)"]


def test_an_optimum_off_the_slice_brings_its_own_map(browser, tmp_path):
    Explorer(flp.examples.resources(3, 4), [1, 1, 1, 1]).to_html(tmp_path / "page.html")
    with opened(browser, tmp_path / "page.html") as tab:
        optimum = tab.locator(".fuzzylp-map .words", has_text="fuzzy optimum")
        expect(optimum).to_contain_text("other amounts differ too")
        tab.get_by_role("button", name="Go to the optimum").click()
        expect(optimum).not_to_contain_text("other amounts differ too")


def test_two_explorers_share_a_page(browser, example, tmp_path):
    body = "".join(Explorer(example, x).html_fragment() for x in ((1, 0), (0.5, 0)))
    (tmp_path / "page.html").write_bytes(page.document("Two", body))
    with opened(browser, tmp_path / "page.html") as tab:
        assert tab.locator("th:text-is('value') + td").all_text_contents() == ["2", "1"]


def test_python_follows_the_browser_and_leads_it():
    explorer = Explorer(flp.examples.resources(3, 4))
    [view] = explorer.children[0].children
    x = [1.0, 0.5, *explorer.x[2:].tolist()]
    view.set_state({"state": {"x": x, "pinned": x, "axes": [0, 1], "details": False}})
    assert (explorer.x.tolist(), explorer.pinned.tolist(), explorer.sliders[1].value) == (x, x, 0.5)
    assert explorer.value == explorer.problem.value(x)
    view.set_state({"state": {**view.state, "axes": [0, 3]}})
    assert view.map["scene"]["ylabel"] == "x4"
    explorer.x = [9, 9, 9, 9]
    assert view.state["x"] == view.map["anchor"] == [9, 9, 9, 9]


def test_a_large_problem_stays_in_the_kernel(tmp_path):
    explorer = Explorer(flp.examples.resources(501, 3))
    assert details(explorer)["495 more"]
    with pytest.raises(flp.InputError, match="at most 1,000 terms"):
        explorer.to_html(tmp_path / "page.html")
    assert not [*tmp_path.iterdir()]


def report(tmp_path, problem, *options):
    flp.write(problem, tmp_path / "plan.csv")
    main(["solve", str(tmp_path / "plan.csv"), "--html", str(tmp_path / "report.html"), *options])
    return tmp_path / "report.html"


def unfold(tab):
    for summary in tab.locator(".fold > summary").all():
        summary.click()


@pytest.mark.parametrize("width", [375, 1100])
def test_the_report_keeps_names_as_text_and_fits_a_phone(browser, example, tmp_path, width):
    odd = example.replace(variables=NAMES[:2], constraints=NAMES, objective=NAMES[0])
    with opened(browser, report(tmp_path, odd), width) as tab:
        text = tab.locator("body").inner_text()
        assert all(name[:-2] in text for name in NAMES)
        gain = flp.solve(example).value - example.value([1.5, 0.5])
        assert f"gains {gain:.3}" in text
        assert "The possibility of a loss is 0.13" in text
        assert tab.locator("img").evaluate_all("all => all.map(i => i.naturalWidth > 0)") == [True]
        unfold(tab)
        assert shown(tab)["value"] == ["2.28"]
        assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_the_browser_writes_numbers_as_python_does(browser):
    rng = np.random.default_rng(0)
    halves = [0.125, 0.375, 2.5, 19296.5, 1234567.5, 1234568.5, 0.03125, 9999.5, 999999.5]
    values = [0, *halves, *rng.normal(size=300) * 10.0 ** rng.integers(-12, 20, 300)]
    values = [sign * float(value) for value in values for sign in (1, -1)]
    words = {"plainPowers": [formatting.PLAIN_POWERS.start, formatting.PLAIN_POWERS.stop]}
    words |= {"fixedFrom": panel.FIXED_FROM, "fixedBelow": panel.FIXED_BELOW}
    tab = browser.new_page()
    tab.add_script_tag(content=f"const {{ amount, digits }} = {scripts.bundle('formatting.js')};")
    script = "([all, w]) => all.map((v) => [amount(v, 4, w), amount(v, 5, w), digits(v, w)])"
    expected = [[formatting.amount(v, 4), formatting.amount(v, 5), panel.digits(v)] for v in values]
    assert tab.evaluate(script, [values, words]) == expected
    tab.close()


def test_noise_is_0_in_both_readouts(browser, monkeypatch, tmp_path):
    problem, x = flp.Problem([0.3, -0.1, 1], None, None, lower=-5, upper=5), (1, 3, -1e-17)
    assert problem.value(x) < 0
    Explorer(problem, x, details=True).to_html(tmp_path / "page.html")
    monkeypatch.setattr(export, "MOST_TERMS", -1)
    with opened(browser, tmp_path / "page.html") as tab:
        assert shown(tab) == readout(Explorer(problem, x))
        assert (facts := shown(tab, "details")) == details(Explorer(problem, x))
    assert facts["x"] == ["(1.0000, 3.0000, 0.0000)"]
    assert facts["value"] == facts["lowest profit"] == ["0.0000"]
    assert facts["possibility of a loss"] == ["0.0000"]


def test_large_amounts_and_long_names_fit_a_phone(browser, tmp_path):
    with opened(browser, report(tmp_path, table(tmp_path, "big")), 375) as tab:
        unfold(tab)
        assert not re.search(r"\de[+-]?\d", tab.locator("body").inner_text())
        assert shown(tab)["value"] == ["41,293,573"]
        assert tab.locator("output").all_text_contents() == ["19,297", "55,729"]
        cells = tab.locator("td, output")
        assert max(cells.evaluate_all("all => all.map(c => c.getBoundingClientRect().right)")) < 375
        shrunk = tab.locator("img").evaluate_all("all => all.map(i => i.width / i.naturalWidth)")
        assert min(shrunk) > 0.95


def test_the_report_prints_on_two_pages_at_most(browser, tmp_path):
    flp.report(flp.solve(flp.examples.transport(3, 6)), tmp_path / "page.html", time_limit=1)
    with opened(browser, tmp_path / "page.html") as tab:
        assert len(re.findall(rb"/Type\s*/Page\b", tab.pdf(format="A4"))) in (1, 2)


def test_a_button_returns_to_the_capped_plan(browser, example, tmp_path):
    capped = flp.solve(example, risk=(0, 0.05)).value
    assert capped < flp.solve(example).value - 1e-3
    with opened(browser, report(tmp_path, example, "--risk", "0", "0.05")) as tab:
        unfold(tab)
        tab.get_by_role("button", name="Go to the best-guess plan").click()
        assert shown(tab)["value"] == ["1.52"]
        tab.get_by_role("button", name="Go to the recommended plan").click()
        assert shown(tab)["value"] == [f"{capped:.3g}"]
        assert "optimum" not in tab.locator("body").inner_text()


def test_the_arrow_of_a_cost_points_to_lower_values(browser, tmp_path):
    problem = flp.Problem([1, 2], None, None, upper=4, sense="min")
    Explorer(problem, (2, 2), limits=((0, 4), (0, 4)), details=True).to_html(tmp_path / "page.html")
    with opened(browser, tmp_path / "page.html") as tab:
        path = tab.locator(".fuzzylp-map > svg .arrow path").first.get_attribute("d")
    x, y, tip_x, tip_y = map(float, re.findall(r"[\d.]+", path))
    assert (tip_x < x, tip_y > y) == (True, True)  # pixels count downwards


def test_the_report_in_other_cases(example, tmp_path):
    def said(problem, *options):
        return report(tmp_path, problem, *options).read_text("utf-8")

    assert "no plan to recommend" in said(example.replace(d=0.1))
    assert "result below 0 is at most 0.05" in said(example, "--risk", "0", "0.05")
    assert "may break a limit that must hold" in said(example.replace(d=np.inf))
    assert "too large" in said(flp.examples.resources(501, 3))
    assert "Set x1 to 0" in said(flp.Problem([1], None, None, upper=2, sense="min"))
    (tmp_path / "odd.csv").write_text("name,x,relation,limit\ngain,1,max,\nroom,1,<,2\n")
    assert main(["solve", str(tmp_path / "odd.csv"), "--html", str(tmp_path / "odd.html")]) == 0
    doubted = (tmp_path / "odd.html").read_text("utf-8")
    assert "was read as" in doubted
    assert str(tmp_path) not in doubted


def test_a_finger_can_move_a_slider_by_one_step(browser, tmp_path):
    Explorer(flp.examples.workshop(), (1, 0.5)).to_html(file := tmp_path / "touch.html")
    with browser.new_page(viewport={"width": 360, "height": 900}, has_touch=True) as tab:
        tab.goto(file.as_uri())
        for name in ("Increase tables", "Increase tables", "Decrease chairs"):
            tab.get_by_role("button", name=name).tap()
        assert tab.locator("output").all_text_contents() == ["1.02", "0.49"]


def test_a_phone_shows_the_map_with_each_part_that_it_moves(browser, tmp_path):
    Explorer(flp.examples.workshop()).to_html(file := tmp_path / "phone.html")
    with browser.new_page(viewport={"width": 360, "height": 640}, has_touch=True) as tab:
        tab.goto(file.as_uri())

        def are_seen_together(*parts):
            boxes = [tab.locator(part).bounding_box() for part in parts]
            edges = [edge for box in boxes for edge in (box["y"], box["y"] + box["height"])]
            return [-1, *edges, 641] == sorted([-1, *edges, 641])

        chart, outcome, rows = ".fuzzylp-map > svg", ".fuzzylp-outcome > svg", ".fuzzylp-rows .grid"
        for parts in (
            (chart, outcome, ".controls"),
            (outcome, ".controls", rows),
            (".controls", rows, ".fuzzylp-readout"),
        ):
            tab.locator(parts[-1]).evaluate("part => part.scrollIntoView({ block: 'end' })")
            assert are_seen_together(*parts)
        tab.locator(rows).evaluate("part => part.scrollIntoView()")
        tab.get_by_role("button", name="paint").tap()
        assert are_seen_together(chart, rows)


def test_moving_words_and_their_lines_keep_off_the_markers(browser, tmp_path):
    covered = """chart => {
        const isIn = ({ x, y }, box) =>
            x > box.left && x < box.right && y > box.top && y < box.bottom;
        const centres = [...chart.querySelectorAll(".marker")]
            .map(marker => marker.getBoundingClientRect())
            .map(box => ({ x: box.x + box.width / 2, y: box.y + box.height / 2 }));
        return [...chart.querySelectorAll(".live-labels .label")].filter(label => {
            const words = label.querySelector(".words").getBoundingClientRect();
            const line = label.querySelector(".line");
            const points = !line ? [] : [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9].map(share =>
                line.getPointAtLength(share * line.getTotalLength())
                    .matrixTransform(line.getScreenCTM()));
            return centres.some(centre => isIn(centre, words)
                || points.some(({ x, y }) => Math.hypot(x - centre.x, y - centre.y) < 4));
        }).map(label => label.textContent);
    }"""
    explorer = Explorer(flp.examples.workshop(), (0.6, 0.2))
    explorer.pin()
    explorer.to_html(tmp_path / "page.html")
    with opened(browser, tmp_path / "page.html", 360) as tab:
        chart, sliders, named = tab.locator(".fuzzylp-map > svg"), tab.get_by_role("slider"), 0
        places = [(a, b) for a in ("0.3", "0.8", "1.1", "1.7", "2") for b in ("0.2", "0.5", "1")]
        for place in places:
            for k, coordinate in enumerate(place):
                sliders.nth(k).fill(coordinate)
            assert chart.evaluate(covered) == []
            named += "this plan" in written(tab, ".fuzzylp-map")
        assert named >= 2 / 3 * len(places)
