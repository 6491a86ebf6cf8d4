"""The pictures of a simulation and of a sensitivity analysis."""

import numpy as np
import pandas as pd
import pytest

import fuzzylp as flp
from fuzzylp._views.rowcharts.trials import number_names, percentage
from solver_books import dialog, save

T = flp.triangular


def words(ax):
    return [text.get_text() for text in (*ax.get_yticklabels(), *ax.texts)]


def test_a_plan_is_its_mean_on_the_range_of_9_in_10_cases():
    ax = flp.plots.simulation(pd.DataFrame({"crisp plan": np.append(np.arange(100.0), 1110)}))
    span, mark = ax.lines
    assert list(span.get_xdata()) == [5, 95]
    assert (mark.get_xdata()[0], mark.get_marker()) == (60, "s")
    assert words(ax)[:2] == ["crisp plan", "60"]


def test_cases_that_break_a_hard_row_are_said():
    frame = pd.DataFrame({"bold": [1, np.nan, 3, 5], "wild": np.nan, "safe": 1.0})
    said = " ".join(words(flp.plots.simulation({"last year": frame}))).replace("\n", " ")
    assert "bold breaks a hard constraint in 25% of the cases" in said
    assert "wild breaks a hard constraint in 100% of the cases" in said
    assert "flatters" in said
    assert [*map(percentage, (0, 1e-4, 0.9999))] == ["0%", "under 1%", "over 99%"]


def test_the_bars_are_the_chosen_gain_from_the_longest():
    gains = {"if_certain": [3, 1, 2, np.nan], "if_known": [1, np.inf, 4, np.nan]}
    table = pd.DataFrame(gains, [*"abcd"])
    known = words(flp.plots.sensitivity(table, most=2))
    assert known[:4] == ["b", "c", "no bound", "4"]
    assert "Not worked out: 1 more number" in known[-1].replace("\n", " ")
    ax = flp.plots.sensitivity(table, gain="if_certain")
    assert [bar.get_width() for bar in ax.patches] == [3, 2, 1]


def test_numbers_are_named_by_what_they_do():
    m = flp.Model()
    oats = m.variable("oats")
    m.minimize(T(1, 2, 3) * oats)
    m.add(T(1, 2, 3) * oats >= T(4, 5, 6), penalty=T(7, 8, 9), name="protein")
    m.add(T(1, 2, 3) * oats <= m.parameter("silo", T(4, 5, 6)), penalty=1, name="room")
    m.add(oats == T(1, 2, 3), shortage=2, surplus=1, name="order")
    assert set(number_names(flp.solve(m).problem).values()) == {
        *("cost per unit of oats", "protein provided by oats", "protein required"),
        *("penalty of protein", "room used by oats", "silo", "amount set for order"),
    }


def test_a_cell_has_its_address_and_is_not_mistaken_for_its_constraint(tmp_path):
    cells = {"A1": "pies", "B1": 0, "A2": "price", "B2": 3, "A3": "profit", "B3": "=B1*B2"}
    cells |= {"A5": "oven", "B5": 2, "C5": "=B1*B5", "D5": 10}
    names = dialog("B1", "B3", constraints=[("C5", "<=", "D5")])
    uncertain = dict.fromkeys(["B2", "B5"], "+-10%")
    file = save(tmp_path / "pies.xlsx", cells, names)
    problem = flp.read(file, uncertain=uncertain, penalties={"C5": 4})
    assert set(number_names(problem).values()) == {"price (B2)", "oven used by pies (B5)"}


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (flp.plots.simulation, "Give the plans"),
        (lambda p: flp.plots.simulation({"plan": (1, 1)}), "what flp.simulate returns"),
        (lambda p: flp.plots.simulation(pd.DataFrame({"a": [1]}), {}), "only with a problem"),
        (lambda p: flp.plots.sensitivity(p, gain="known"), "if_known"),
        (lambda p: flp.plots.sensitivity(p.crisp()), "nothing to draw"),
        (lambda p: flp.plots.sensitivity([1]), "what flp.sensitivity returns"),
    ],
)
def test_refusals(example, draw, message):
    with pytest.raises(flp.InputError, match=message):
        draw(example)
