"""Problems with parameters, against quadrature and the vertices of the parameters' box."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fuzzylp as flp
from shared_numbers import Case

pytestmark = pytest.mark.parametrize("seed", range(40))


def test_the_value_and_its_gradient_are_exact(seed):
    case = Case(seed)
    problem = case.problem()
    points = np.vstack([case.points(3), case.points(2, 1) - 4])  # some are outside the bounds
    for optimism in (0.5, 0.2, 1):
        expected = [case.value(x, optimism) for x in points]
        assert_allclose(problem.value(points, optimism), expected, rtol=1e-5, atol=1e-5)
        assert_allclose([problem.value(x, optimism) for x in points], expected, 1e-5, 1e-5)
    soft = Case(seed, hard=False).problem()
    steps = 1e-6 * np.eye(points.shape[1])
    slopes = (soft.value(points[0] + steps) - soft.value(points[0] - steps)) / 2e-6
    assert_allclose(soft.gradient(points[0]), slopes, atol=1e-5)


def test_the_cuts_are_exact(seed):
    case, levels = Case(seed), np.array([0, 0.3, 1])
    problem = case.problem()
    for x in case.points(3):
        outcome = pickle.loads(pickle.dumps(problem.outcome(x)))
        ends = case.sign * np.array(outcome.cut(levels))[:: case.sign]
        assert_allclose(ends.T, [case.ends(x, alpha) for alpha in levels], atol=1e-6)


@pytest.mark.parametrize("method", ["auto", "interior"])
def test_the_optimum_is_proved_and_no_helper_shows(seed, method):
    case = Case(seed, integer=seed % 5 == 0 and method == "auto")
    problem, optimism = case.problem(), (0.5, 0.3)[seed % 2]
    result = pickle.loads(pickle.dumps(flp.solve(problem, method, optimism)))
    if case.safest(0)[1] is None:
        assert result.status == "infeasible"
        assert set(result.conflict) <= set(problem.constraints)
        return
    assert (result.status, result.faults(), result.problem) == ("optimal", [], problem)
    assert result.value == pytest.approx(case.value(result.x, optimism), rel=1e-5, abs=1e-5)
    nearby = result.x + 0.05 * (case.points(10) - result.x) * ~case.integer
    for x in (*case.points(10), *nearby):
        assert case.sign * (case.value(x, optimism) - result.value) <= 1e-5
    assert list(result.rows.index) == list(problem.constraints)
    if not case.integer.any():
        assert set(result.levels.index) == set(problem.constraints)


def test_a_cap_is_exact(seed):
    case, level = Case(seed, integer=seed % 5 == 0), (0, 0.25)[seed % 2]
    problem, (best, safest) = case.problem(), case.safest(level)
    if best is None:
        assert flp.solve(problem, risk=(0, level)).status == "infeasible"
        return
    refused = flp.solve(problem, risk=(case.sign * (best + 1e-3), level))
    assert refused.status == "infeasible"
    assert case.sign * float(refused.message.split()[-1][:-1]) == pytest.approx(best, abs=1e-4)

    def worst(x):
        return case.profits(x, case.vertices(level)).min()

    threshold = min(best - 1e-3, (best + worst(flp.solve(problem).x)) / 2)
    result = flp.solve(problem, risk=(case.sign * threshold, level))
    assert (result.status, result.faults()) == ("optimal", [])
    assert worst(result.x) >= threshold - 1e-7
    nearby = result.x + 0.03 * (case.points(40) - result.x) * ~case.integer
    for x in (safest, *nearby):
        assert worst(x) < threshold or case.sign * (case.value(x) - result.value) <= 1e-5


@pytest.mark.slow
def test_the_expected_midpoint_is_that_of_the_cuts(seed):
    case = Case(seed, hard=False)
    outcome = case.problem().outcome(case.points(1)[0])
    middles = np.mean(outcome.cut((np.arange(400) + 0.5) / 400), axis=0)
    assert outcome.expected_midpoint() == pytest.approx(middles.mean(), abs=2e-5)
