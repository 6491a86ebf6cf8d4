"""Bells, formulas, curves and samples as polygons, against integrals over their true cuts."""

import math

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.integrate import quad
from scipy.special import ndtr, ndtri

import fuzzylp as flp


def bell(alpha):
    reach = 10 * math.sqrt(-2 * math.log(alpha))
    return 100 - reach, 100 + reach


FORMULAS = {
    "bell": bell,
    "powers": lambda a: (100 * a**3, 200 - 90 * a**0.5),
    "normal": lambda a: (100 + 9 * ndtri(a / 2), 100 + 9 * ndtri(1 - a / 2)),
    "heavy": lambda a: (100 - 5 * (1 / a - 1) ** 0.5, 100 + 5 * (1 / a - 1) ** 0.5),
    "stairs": lambda a: (70, 120) if a <= 1 / 3 else (90, 105),
}
#: Levels at which to compare cuts: even ones, and small ones.
LEVELS = np.r_[np.linspace(0, 1, 4001)[1:], np.geomspace(1e-7, 0.1, 1000)]
DRAWS = {
    "normal": lambda rng, size: rng.normal(100, 15, size),
    "skewed": lambda rng, size: rng.lognormal(0, 3, size),
    "tied": lambda rng, size: rng.poisson(rng.uniform(0.2, 30), size) / 10,
    "partly tied": lambda rng, size: rng.normal(size=size) * (rng.random(size) < 0.7),
    "clusters": lambda rng, size: rng.integers(0, 4, size) + rng.normal(0, 1e-6, size),
}


def violation(limit, x):
    """The expected midpoint of max(0, x - limit), by the package."""
    return -flp.Problem([0], [[1]], [limit], 1).value([x])


def true_violation(cuts, x):
    def by_log_level(s):
        return math.exp(-s) * sum(max(0, x - end) for end in cuts(math.exp(-s))) / 2

    return quad(by_log_level, 0, 33, points=[math.log(3), 0.01, 0.1, 3, 8], limit=500)[0]


@pytest.mark.parametrize("name", [*FORMULAS, "gaussian"])
def test_an_expected_violation_is_within_the_stated_error(name):
    cuts = FORMULAS.get(name, bell)
    w = flp.gaussian(100, 10) if name == "gaussian" else flp.from_cuts(cuts)
    width = quad(lambda a: np.ptp(cuts(a)), 0, 1, points=[1 / 3], limit=200)[0]
    for x in np.linspace(55, 135, 33):
        true = true_violation(cuts, x)
        assert violation(w, x) == pytest.approx(true, rel=1e-4, abs=2e-6 * width)


def test_more_knots_are_more_accurate_and_all_keep_the_expected_interval():
    errors = []
    for knots in (4, 16, 64, 256):
        w, skewed = (
            flp.gaussian(100, 10, knots=knots),
            flp.from_cuts(FORMULAS["powers"], knots=knots),
        )
        assert w.levels.size == skewed.levels.size == knots
        assert (w.corners, skewed.corners) == ((50, 100, 100, 150), (0, 100, 110, 200))
        means = [
            np.trapezoid(end, number.levels)
            for number in (w, skewed)
            for end in number.cut(number.levels)
        ]
        assert_allclose(
            means, [100 - 10 * (np.pi / 2) ** 0.5, 100 + 10 * (np.pi / 2) ** 0.5, 25, 140], 1e-6
        )
        true = {x: 5 * math.sqrt(2 * math.pi) * ndtr((x - 100) / 10) for x in range(70, 100)}
        errors.append(max(abs(violation(w, x) - true[x]) for x in true))
    assert all(np.diff(np.log10(errors)) < -1)


def test_bells_of_arrays_labels_and_sparse_matrices():
    w = flp.gaussian(pd.Series({"a": 1, "b": 2}), pd.Series({"b": 0, "a": 3}))
    assert (w.labels, w[0] == flp.gaussian(1, 3), w[1].is_crisp) == ((("a", "b"),), True, True)
    means = sparse.csr_array([[0, 4.0], [0, 0]])
    assert flp.gaussian(means, means / 4)[0, 1] == flp.gaussian(4, 1)
    assert flp.gaussian(0, 1).membership(2) == pytest.approx(math.exp(-2), abs=1e-3)


def test_a_formula_may_give_arrays_and_straight_lines_stay_exact():
    w = flp.from_cuts(lambda a: (np.array([a, a**2]), 3 - a))
    assert w[0].levels.size < w[1].levels.size
    assert flp.from_cuts(lambda a: (a, 3 - a)) == flp.trapezoidal(0, 1, 2, 3)


@pytest.mark.parametrize(
    "grades",
    [[0, 0, 0.2, 1, 1, 0.6, 0], [0.3, 0.5, 0.5, 0.5, 1, 0.5, 0.5], [1, 0.7, 0.7, 0.1, 0, 0, 0]],
)
def test_a_short_curve_is_kept(grades):
    values, between = np.arange(7.0), np.linspace(-1, 7, 97)
    wanted = np.interp(between, values, grades, left=0, right=0)
    assert_allclose(flp.from_membership(values, grades).membership(between), wanted, atol=2e-9)


def test_a_long_curve_is_fitted():
    values = np.linspace(-100, 300, 8001)  # its far grades are as small as 1e-87
    w = flp.from_membership(values, np.exp(-((values - 100) ** 2) / 200))
    assert w.levels.size < 100
    assert violation(w, 90) == pytest.approx(true_violation(bell, 90), rel=1e-4)
    triangle = flp.from_membership(values, np.interp(values, [0, 100, 250], [0, 1, 0]))
    assert_allclose(triangle.cut([0, 0.3, 1]), flp.triangular(0, 100, 250).cut([0, 0.3, 1]))


@pytest.mark.parametrize("size", [1, 2, 3, 10, 127])
def test_few_samples_give_their_quantiles_exactly(size):
    data, alpha = np.random.default_rng(size).poisson(9, (size, 2)), np.linspace(0, 1, 23)
    cuts = flp.from_samples(data).cut(alpha[:, None])
    assert_allclose(cuts, [np.quantile(data, q, axis=0) for q in (alpha / 2, 1 - alpha / 2)])


@pytest.mark.parametrize("size", [365, 20_000])
@pytest.mark.parametrize("draw", ["lognormal", "poisson"])
def test_many_samples_give_the_mean_violation(size, draw):
    data = getattr(np.random.default_rng(0), draw)(3, size=size)
    w, spread = flp.from_samples(data), np.quantile(data, (np.arange(400_000) + 0.5) / 400_000)
    assert (w.cut(0), w.cut(1)[0]) == ((data.min(), data.max()), np.median(data))
    for x in np.quantile(data, [0.3, 0.5, 0.8, 0.99]) + 0.1:
        assert violation(w, x) == pytest.approx(np.maximum(x - spread, 0).mean(), rel=1e-4)


@pytest.mark.parametrize("method", ["auto", "cuts", "smooth", "ascent"])
@pytest.mark.parametrize("share", [0.2, 0.75])
def test_the_newsvendor_orders_the_critical_quantile(method, share):
    demand = pd.DataFrame({"shop": np.random.default_rng(1).lognormal(4, 0.5, 101)})
    stall = flp.Problem([share], [[1]], flp.from_samples(demand), 1)
    result = flp.solve(stall, method)
    assert (result.status, stall.constraints) == ("optimal", ("shop",))
    assert result.x[0] == pytest.approx(np.quantile(demand, share), rel=1e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gaussian(1, -1)", "sd is -1"),
        ("gaussian(np.nan, 1)", "mean is nan"),
        ("gaussian(0, 1, knots=1001)", "limit is 1,000"),
        ("gaussian(0, 1, knots=3)", "4 or more"),
        ("from_cuts(lambda a: (-a, 3))", "are not nested"),
        ("from_cuts(lambda a: (a, 1 - a))", "lower end"),
        ("from_cuts(lambda a: (0, 1 / a))", "no expected interval"),
        ("from_cuts(lambda a: (0, np.nan))", "finite"),
        ("from_cuts(lambda a: a)", r"return \(lower, upper\)"),
        ("from_cuts([1, 2])", "function is a list"),
        ("from_membership([1, 2, 3], [0, 0.9, 0])", "never reaches 1"),
        ("from_membership([1, 2, 3, 4], [1, 0.2, 0.5, 0])", "two peaks, at 1 and 3"),
        ("from_membership([1, 2, 3], [1, 0.9, 1])", "two peaks"),
        ("from_membership([1, 3, 2], [0, 1, 0])", "ascending"),
        ("from_membership([1, 2], [0, 1, 0])", "lists of the same length"),
        ("from_membership([1, 2], [2, 1])", "from 0 to 1"),
        ("from_samples([1, np.nan, 2])", r"samples\[1\] is nan"),
        ("from_samples([])", "list of observations"),
    ],
)
def test_what_is_no_fuzzy_number_is_refused(text, message):
    with pytest.raises(flp.InputError, match=message):
        eval(f"flp.{text}")


@pytest.mark.parametrize("seed", range(30))
def test_even_four_knots_keep_the_mean_of_any_data(seed):
    rng = np.random.default_rng(seed)
    data = rng.beta(*rng.exponential(0.5, 2), size=(rng.integers(9, 300), 3))
    wanted = np.trapezoid(np.sort(data, axis=0), axis=0) / (len(data) - 1)
    assert_allclose(flp.from_samples(data, knots=4).expected_midpoint(), wanted, atol=1e-12)


def assert_close_in_level(w, true_cut):
    """Each true end lies between the polygon's ends at the levels that the stated error allows."""
    error = np.minimum(0.01, 0.1 * LEVELS + 1e-4)
    lower, upper = true_cut(LEVELS)
    outer, inner = (w.cut(np.clip(LEVELS + by, 0, 1)) for by in (-error, error))
    for ordered in ([outer[0], lower, inner[0]], [inner[1], upper, outer[1]]):
        fits = (np.diff(ordered, axis=0) >= -1e-14 * np.abs(ordered[1])).all(axis=0)
        assert fits[error < LEVELS].all()  # below that, the true end may be outside the support
    assert (lower <= inner[0] + 1e-14 * abs(lower)).all()
    assert (upper >= inner[1] - 1e-14 * abs(upper)).all()


def quantile_cuts(data):
    ranks, ordered = np.linspace(0, 1, len(data)), np.sort(data)
    return lambda a: (np.interp(a / 2, ranks, ordered), np.interp(1 - a / 2, ranks, ordered))


def expected_interval(w):
    levels = w.levels.reshape(-1, *[1] * w.ndim)
    return [np.trapezoid(end, w.levels, axis=0) for end in w.cut(levels)]


def halves_means(data):
    """The means of the quantiles below and above the median, which is one of these points."""
    points = np.quantile(data, np.linspace(0, 1, 2 * len(data) - 1), axis=0)
    halves = points[: len(data)], points[len(data) - 1 :]
    return [np.trapezoid(half, axis=0) / (len(data) - 1) for half in halves]


def mean_shortfall(shares, quantiles, limits):
    """The mean of max(0, limit - value), for values that are uniform between the quantiles."""
    bottoms, tops, x = quantiles[:-1], quantiles[1:], limits[:, None]
    reached = np.clip(x, bottoms, tops)
    part = np.divide(reached - bottoms, tops - bottoms, 1.0 * (x > tops), where=tops > bottoms)
    return (part * (x - (bottoms + reached) / 2)) @ np.diff(shares)


@pytest.mark.parametrize("knots", [4, 5, 7])
@pytest.mark.parametrize("draw", DRAWS)
def test_few_knots_keep_the_expected_interval(draw, knots):
    rng = np.random.default_rng(knots)
    cases = [[0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3], [2, 2, 2, 2, 3, 3, 4, 5]]
    cases += [DRAWS[draw](rng, (rng.integers(6, 40), *shape)) for shape in [(), (3,)] * 10]
    for data in cases:
        w = flp.from_samples(data, knots=knots)
        assert w.levels.size <= knots
        assert_allclose(expected_interval(w), halves_means(data), rtol=1e-11, atol=1e-13)


@pytest.mark.parametrize("outliers", [[], [1e9], [-1e30], [-1e5, 1e4, 3e8, 1e9, 2e9, 1e20]])
@pytest.mark.parametrize("draw", DRAWS)
def test_samples_have_both_stated_errors_whatever_the_outliers(draw, outliers):
    for seed, size in enumerate([150, 999, 4000]):
        data = np.r_[DRAWS[draw](np.random.default_rng(seed), size), outliers]
        w, (low, high) = flp.from_samples(data), halves_means(data)
        assert_close_in_level(w, quantile_cuts(data))
        assert_allclose(expected_interval(w), [low, high], rtol=1e-9, atol=1e-13)
        for side, number in ((data, w), (-data, -w)):
            limits = np.quantile(side, np.linspace(0.01, 0.99, 50))
            true = mean_shortfall(np.linspace(0, 1, data.size), np.sort(side), limits)
            levels, (lower, upper) = w.levels, number.cut(w.levels)
            shares, ends = np.r_[levels, 2 - levels[::-1]] / 2, np.r_[lower, upper[::-1]]
            allowed = np.maximum(1e-4 * true, 2e-6 * (high - low))
            assert (abs(mean_shortfall(shares, ends, limits) - true) <= allowed).all()


def test_an_outlier_does_not_move_a_chance_constraint():
    data = np.r_[np.random.default_rng(1).normal(100, 15, 999), 1e9]
    x = flp.classic.chance(flp.Problem([1], [[1]], [flp.from_samples(data)]), 0.99).x[0]
    assert np.quantile(data, 0.005 - 0.00055) <= x <= np.quantile(data, 0.005 + 0.00055)


@pytest.mark.slow
@pytest.mark.parametrize("far", [0, 1e12])
@pytest.mark.parametrize("name", [*FORMULAS, "low jump"])
def test_a_formula_has_the_stated_error_in_level(name, far):
    def cuts(alpha):
        lower, upper = FORMULAS.get(name, lambda a: (a + (a > 0.0131), 3 - a))(alpha)
        return lower, upper + far * max(0, 0.01 - alpha)

    assert_close_in_level(flp.from_cuts(cuts), np.vectorize(cuts))


def test_a_bell_has_the_stated_error_in_level_with_64_knots():
    assert_close_in_level(flp.gaussian(100, 10), np.vectorize(bell))
    assert flp.gaussian(100, 10).levels.size == 64


@pytest.mark.parametrize("far", [9, 1e9, 1e30])
def test_a_far_end_does_not_blur_a_curve(far):
    values = np.r_[np.linspace(-5, 5, 2001), far]
    grades = np.r_[np.exp(-(values[:-1] ** 2) / 2), 0]
    error = abs(flp.from_membership(values, grades).membership(values) - grades)
    assert (error <= np.minimum(0.01, 0.1 * grades + 1e-4)).all()
    assert flp.from_membership([0, 1, 2, far], [0, 0.9, 1, 0]).cut(0.9)[0] == 1


def test_127_samples_are_exact_beside_an_outlier():
    data = np.r_[np.random.default_rng(0).normal(size=126), 1e30]
    alpha = (np.arange(1, 63) + 0.5) / 63
    wanted = [np.quantile(data, q) for q in (alpha / 2, 1 - alpha / 2)]
    assert_allclose(flp.from_samples(data).cut(alpha), wanted, atol=1e-13)


@pytest.mark.parametrize("count", [3, 40, 64])
def test_a_stepped_curve_of_up_to_64_grades_is_kept(count):
    heights = np.arange(1, count + 1) / count
    grades = np.repeat(np.r_[heights, heights[::-1]], 2)
    values = np.cumsum(np.random.default_rng(0).random(grades.size))
    w, between = flp.from_membership(values, grades), np.linspace(values[0], values[-1], 5001)
    assert_allclose(w.membership(between), np.interp(between, values, grades), 0, 1.001e-9)
    assert np.array_equal(w.cut(heights), [values[: 2 * count : 2], values[: 2 * count : -2]])


@pytest.mark.parametrize("knots", [None, 24])
def test_a_fitted_curve_keeps_its_steps(knots):
    values = np.linspace(0, 10, 4001)
    grades, steps = np.sin(np.pi * values / 10) ** 2, [0.05, 0.3, 0.8]
    for step in steps:
        grades[abs(grades - step) < 0.002] = step
    w = flp.from_membership(values, grades, knots=knots)
    assert w.levels.size < 100
    for step in steps:
        assert w.cut(step) == tuple(values[grades >= step][[0, -1]])
        flat = values[grades == step]
        assert w.cut(step + 1e-9) == (flat[flat < 5].max(), flat[flat > 5].min())


def test_running_out_of_knots_gives_a_warning():
    data = np.random.default_rng(0).gamma(6, 8, 20_000).round(1)
    with pytest.warns(flp.InputWarning, match="1,000 knots.*too few") as caught:
        w = flp.from_samples(data)
    assert caught[0].filename == __file__
    assert w == flp.from_samples(data, knots=1000)
    assert_allclose(expected_interval(w), halves_means(data), rtol=1e-12)
