"""sensitivity, against closed forms and one solve for each of many values."""

from pathlib import Path

import numpy as np
import pytest

import fuzzylp as flp
from shared_numbers import Case

BAKERY = Path(__file__).parents[2] / "notebooks" / "bakery.xlsx"


def test_the_bakery():
    table = flp.sensitivity(flp.read(BAKERY))
    assert list(table.index[:2]) == ["b[work]", "A[oven,loaves]"]
    found = table.loc[["b[work]", "A[oven,loaves]", "c[buns]"], ["if_certain", "if_known"]]
    assert found.to_numpy().ravel() == pytest.approx([42.2, 38.3, 22.9, 29.3, 0, 2], abs=0.1)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_price_is_worth_knowing_but_not_worth_fixing(sign):
    # Sell one unit if its margin, even on -1 to 3, is positive: 9/8 on average, against 1.
    problem = flp.Problem(
        [sign * flp.triangular(-1, 1, 3)], None, None, upper=1, sense="max" if sign > 0 else "min"
    )
    assert flp.sensitivity(problem).loc["c[x1]"].tolist() == pytest.approx([0, 1 / 8], abs=2e-3)


def test_a_gain_without_a_bound_is_infinite():
    problem = flp.Problem([flp.triangular(0, 1, 4)], [[1]], [1], 3)
    assert flp.sensitivity(problem).loc["c[x1]", "if_known"] == np.inf


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_parameters_against_many_solves(seed):
    case = Case(seed, integer=seed == 3)
    problem = case.problem()
    table, base = flp.sensitivity(problem), flp.solve(problem).value
    assert set(table.index) == set(problem.parameters)
    number = problem.parameters[name := table.index[0]]

    def gain(value):
        return case.sign * (flp.solve(problem.edit(parameters={name: value})).value - base)

    known = np.mean([*map(gain, np.ravel(number.cut((np.arange(20) + 0.5) / 20)))])
    expected = gain(number.expected_midpoint()), known
    assert table.loc[name].tolist() == pytest.approx(expected, rel=0.015, abs=1e-5)


def test_of_many_numbers_those_that_matter_are_worked_out():
    widths = np.random.default_rng(0).permutation(np.arange(1.0, 51))
    problem = flp.Problem(
        np.full(50, 3), np.eye(50), flp.triangular(100 - widths, 100, 100 + widths), 4
    )
    table = flp.sensitivity(problem)
    assert table["if_known"].tolist()[:20] == pytest.approx(0.75 * np.arange(50, 30, -1))
    assert list(table.index) == [f"b[row{k + 1}]" for k in np.argsort(-widths)]
    assert table.iloc[20:].isna().all(axis=None)
    assert flp.sensitivity(problem, most=2)["if_known"].count() == 2


def test_the_time_limit_keeps_what_is_done(example, monkeypatch):
    ticks = iter(range(1_000))
    monkeypatch.setattr("fuzzylp.analysis.sensitivities.monotonic", lambda: 100 * next(ticks))
    with pytest.warns(flp.InputWarning, match="time limit was reached after"):
        table = flp.sensitivity(example, time_limit=2_000)
    assert 0 < table["if_known"].count() < len(table)


def test_nothing_uncertain_or_no_optimum(example):
    assert flp.sensitivity(example.crisp()).empty
    assert flp.simulate(example.crisp(), {"x": (1, 0.5)}, draws=2)["x"].tolist() == [2.5, 2.5]
    with pytest.raises(flp.InputError, match="Unbounded"):
        flp.sensitivity(example.replace(d=0.1))
