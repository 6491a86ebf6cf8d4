import matplotlib.pyplot as plt
import numpy as np
import pytest

import fuzzylp as flp
import reference
from fuzzylp import plots
from generators import random_problem

NAMES = ["$\\nosuchcommand$", "_hidden"]


def test_the_outcome_curve_is_the_outcome(example):
    value, level = plots.outcomes(example, (1.5, 0.5)).get_lines()[-1].get_data()
    for v, alpha in zip(value[::7], level[::7], strict=True):
        assert (
            min(abs(v - end) for end in reference.best_and_worst(example, (1.5, 0.5), alpha)) < 1e-9
        )


def test_each_plot_draws_on_the_axes_given(example):
    body, run = flp.examples.phantom(16), flp.solve(example, "ascent")
    calls = {
        "ascent": [run],
        "chord": [example, (0, 0), (2, 1)],
        "convergence": [{"ascent": run}],
        "dose_map": [body, np.ones(180)],
        "dose_volume": [body, np.ones(180)],
        "fuzzy_number": [example.c[0], 0.5],
        "lines": [[0, 1], {"line": [1, 2]}, "x", "y"],
        "outcomes": [example, {"plan": (1, 1)}],
        "value_map": [example, (1, 1)],
        "what_if": [example, 1, 0.1],
    }
    for name in plots.__all__:
        _, ax = plt.subplots()
        assert getattr(plots, name)(*calls[name], ax=ax) is ax
        assert all([ax.has_data(), ax.get_xlabel(), ax.get_ylabel()])


def test_names_stay_text(example):
    problem = example.replace(variables=NAMES, constraints=[*NAMES, "third"], objective=NAMES[0])
    for ax in (plots.value_map(problem), plots.outcomes(problem, dict.fromkeys(NAMES, (1, 1)))):
        ax.figure.canvas.draw()  # mathtext would raise here
        assert "_hidden" in " ".join(text.get_text() for text in ax.get_legend().get_texts())


@pytest.mark.parametrize("seed", range(8))
def test_any_problem_has_a_map(seed):
    problem = random_problem(seed)
    ax = plots.value_map(problem)
    assert ax.get_xlabel() in problem.variables
    assert np.isfinite(ax.axis()).all()


def test_an_unknown_axis_is_named(example):
    with pytest.raises(flp.InputError, match="tables"):
        plots.value_map(example, axes=("x1", "tables"))
