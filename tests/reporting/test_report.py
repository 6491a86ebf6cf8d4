"""Each finding of the report is true of the case at hand."""

import re
from html import unescape
from itertools import accumulate
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import fuzzylp as flp
from fuzzylp.reporting import evidence, figures

T = flp.triangular
BAKERY = Path(__file__).parents[2] / "notebooks" / "bakery.xlsx"


@pytest.fixture
def page(tmp_path):
    """Write a report, and give its headings, its words above the folds, and those in them."""

    def words(markup):
        markup = re.sub(r"(?s)<(script|style).*?</\1>|</?b\b[^>]*>", "", markup)
        return " ".join(unescape(re.sub(r"<[^>]*>", " ", markup)).split())

    def page(result, **options):
        flp.report(result, tmp_path / "page.html", **options)
        top, _, folds = (tmp_path / "page.html").read_text("utf-8").partition("<details")
        headings = [*map(words, re.findall(r"<h[12]>(.*?)</h", top))]
        return SimpleNamespace(headings=headings, top=words(top), folds=words(folds), markup=top)

    return page


def stall(demand=(80, 100, 120), penalty=4):
    return flp.Problem([3], [[1]], [T(*demand)], penalty, variables=["pies"], constraints=["sales"])


def test_the_bakery(page):
    said = page(flp.solve(flp.read(BAKERY)), name="Bakery", warnings=["Check the flour."])
    assert said.headings == [
        "Choose more buns and loaves, and no cakes",
        "Before you act",
        "3 of the 4 amounts change",
        "At worst, the profit is 333",
        "The recommended plan has a higher profit on average in all three simulations",
        "Find out first: work available",
        "The limits on work and oven may be broken",
    ]
    assert "Average profit, cautiously 812 best-guess plan: 739" in said.top
    assert "If every best guess is right 892 best-guess plan: 960" in said.top
    assert "Check the flour." in said.top
    assert not re.search(r"\bx\b|α|gradient|crisp|\brow\b|\d\.\d{4}", said.top)


def test_it_says_so_if_the_crisp_plan_wins(page):
    m, means = flp.Model(), [80, 90, 100, 120, 140, 160, 160, 140, 120, 100, 90, 80]
    make = m.variables("make", 12, upper=170)
    m.minimize(0 * make.sum())
    demands = (m.parameter(f"month {k}", T(0.7 * v, v, 1.3 * v)) for k, v in enumerate(means))
    for made, needed in zip(
        accumulate(make[k] for k in range(12)), accumulate(demands), strict=True
    ):
        m.add(made == needed, shortage=9, surplus=1)
    said = page(flp.solve(m))
    assert said.headings[0].endswith("unless errors are independent and mild")
    finding = "The best-guess plan has a lower cost on average if errors are independent and mild"
    assert finding in said.headings
    errors = np.random.default_rng(1).triangular(-0.3, 0, 0.3, (100_000, 12))
    short = (errors * means).cumsum(axis=1)
    theirs = re.search(r"on average: ([\d,]+) against", said.top)[1]
    by_hand = np.maximum(9 * short, -short).sum(axis=1).mean()
    assert int(theirs.replace(",", "")) == pytest.approx(by_hand, rel=0.02)
    assert 'sample_average(problem, errors="mild")' in said.folds
    # The first saving is the largest of all, so the one with independent errors stands beside it.
    saving = re.search(r"If errors are independent, it saves (\d+) on average", said.top)[1]
    demands = (1 + np.random.default_rng(2).uniform(-0.3, 0.3, (400_000, 12))) * means
    shorts = ((demands - plan).cumsum(axis=1) for plan in (means, flp.solve(m).x))
    crisp, fuzzy = (np.maximum(9 * s, -s).sum(axis=1).mean() for s in shorts)
    assert int(saving) == pytest.approx(crisp - fuzzy, rel=0.1)


def test_a_difference_within_the_error_of_the_simulation_is_none(page, monkeypatch):
    # The plans are 102 and 100 pies, whose means differ by 8 and whose results by up to 180.
    monkeypatch.setattr(evidence, "MOST_DRAWS", 100)
    said = page(result := flp.solve(stall(penalty=163.5).replace(c=[90])))
    assert "On average, the two plans do about the same in all three simulations" in said.headings
    monkeypatch.setattr(evidence, "MOST_DRAWS", 100_000)
    assert "has a higher profit on average" in page(result).top


def test_equal_plans(page):
    said = page(flp.solve(stall(penalty=6)))
    assert said.headings[0] == "Keep the best-guess plan"
    assert "is the same as the best-guess plan" in said.top


def test_a_cap_has_its_probabilities(page):
    # The worst profit at the level 0.2 is 3 x - 4 (x - 84), which is 236 at the best guess of 100.
    said = page(flp.solve(stall(), risk=(236, 0.2)))
    assert "The simulated probability of a result below 236 is up to 10%" in said.headings
    assert "possibility 0.20 0.20" in said.top
    assert "independent and mild 2% 2%" in said.top  # a triangle's tail: 0.2² / 2
    assert "not a probability, which can be far higher" in said.top


@pytest.mark.parametrize(
    ("optimism", "label", "promise"),
    [
        (0.5, "cautiously", "true average is at least this"),
        (0.2, "weighted towards bad cases", "true average is at least this"),
        (0.7, "weighted towards good cases", "no guarantee"),
    ],
)
def test_the_value_is_a_floor_only_where_it_is_one(page, optimism, label, promise):
    said = page(flp.solve(stall(penalty=12), optimism=optimism))
    assert f"Average profit, {label}" in said.top
    assert promise in said.folds


def test_products_have_no_guarantee(page):
    m = flp.Model()
    acres = m.variable("acres", upper=10)
    m.maximize(m.parameter("price", T(1, 2, 4)) * m.parameter("yield", T(1, 2, 3)) * acres)
    said = page(flp.solve(m))
    assert "cautious" not in said.top
    assert "no guarantee, since uncertain numbers are multiplied" in said.folds


def test_a_crisp_plan_that_breaks_a_hard_row_does_not_win(page):
    said = page(flp.solve(stall(penalty=np.inf)))
    assert said.headings[0] == "Choose less of pies"
    assert "breaks a limit that must hold in up to 50% of the simulated cases" in said.top
    assert "higher profit" not in said.top


def test_no_crisp_plan(page):
    said = page(flp.solve(stall().replace(lower=105)))
    assert said.headings[0] == "Set pies to 110"
    assert "no plan keeps every limit at the best guesses" in said.top


def test_what_was_cut_short_is_said(page, monkeypatch):
    result = flp.solve(stall())
    monkeypatch.setattr(evidence, "MOST_WORK", 3_000)
    said = page(result, time_limit=0)
    assert "only 1,000 cases were drawn" in said.top
    assert "What to find out first was not worked out" in said.headings
    monkeypatch.setattr(evidence, "MOST_WORK", 30)
    assert "The plan was not simulated" in page(result).headings


def test_names_stay_text(page):
    odd = stall().replace(variables=["<u>派"], constraints=["<u>&"], objective="<u>$")
    said = page(flp.solve(odd), name="<u>", warnings="<u>")
    assert "<u>" not in said.markup
    assert said.headings[0] == "Choose more <u>派"


def test_refusals(example, tmp_path):
    with pytest.raises(flp.InputError, match=r"what flp\.solve returns"):
        flp.report(example, tmp_path / "page.html")
    with pytest.raises(flp.InputError, match=r"end its name in \.html"):
        flp.report(flp.solve(example), tmp_path / "page.xlsx")
    assert not [*tmp_path.iterdir()]


def test_a_stored_plan_that_is_beaten_is_not_folded_away(page):
    problem = flp.read(BAKERY.with_name("bakery-solver.xlsx"))
    assert "stored in the workbook" not in page(flp.solve(problem)).top
    said = page(flp.solve(problem.fuzzify(relative=0.2, penalty=5)), time_limit=1)
    assert re.search(r"best-guess plan in the workbook, which ignores .* gains \d", said.top)


def test_a_heading_names_the_largest_of_many_changes(page):
    # Each demand is 10 ± 5. The penalty moves each amount to the quantile 1 - 1 / penalty.
    names, penalties = [*"abcdef"], [4, 10, 5, 1.25, 1.5, 3]
    options = {"sense": "min", "relations": ">=", "variables": names, "objective": "miles"}
    problem = flp.Problem(np.ones(6), np.eye(6), [T(5, 10, 15)] * 6, penalties, **options)
    said = page(flp.solve(problem))
    assert said.headings[0].startswith("Raise b to 14, and change 5 other amounts")
    assert any(line.startswith("At worst, the miles with penalties") for line in said.headings)


def test_a_limit_says_by_how_many_units_it_can_be_broken(page):
    # 110 pies are 30 above the lowest demand.
    said = page(flp.solve(stall()))
    assert "broken by at most average penalty one more unit sales 1.00 30 45 " in said.top
    # Nothing is uncertain, and the 7 pies of the contract are 2 too many.
    said = page(flp.solve(flp.Problem([3], [[1]], [5], 4, lower=7, constraints=["oven"])))
    assert "broken by penalty one more unit oven yes 2 8 " in said.top


@pytest.mark.parametrize("seed", range(6))
def test_the_largest_violation_is_that_of_the_worst_corner(seed):
    rng, m = np.random.default_rng(seed), flp.Model()
    x = m.variables("x", 2, lower=-5, upper=5)
    ends, rows = np.sort(rng.uniform(-3, 3, (2, 3))), rng.uniform(-2, 2, (3, 2, 3))
    p, q = (m.parameter(name, T(*three)) for name, three in zip("pq", ends, strict=True))
    m.maximize(x[0] - 2 * x[1])

    def residual(row, x, p, q):
        return sum((a + b * p) * x[j] + c * q for j, (a, b, c) in enumerate(row))

    m.add(residual(rows[0], x, p, q) <= 0, penalty=0.3)
    m.add(residual(rows[1], x, p, q) >= 0, penalty=0.2)
    m.add(residual(rows[2], x, p, q) == 0, penalty=0.1)
    result = flp.solve(m)
    corners = np.array(
        [[residual(row, result.x, p, q) for row in rows] for p in ends[0] for q in ends[1]]
    )
    worst = corners[:, 0].max(), -corners[:, 1].min(), np.abs(corners[:, 2]).max()
    largest = figures.rows(result, result.x).largest
    assert largest == pytest.approx(np.maximum(worst, 0), abs=1e-6)
