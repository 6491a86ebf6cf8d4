"""Bounds, rays and conflicts are true, and a Result notices when they are not."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fuzzylp as flp

TWINS = flp.Problem([1, 1], [[1, -1], [-1, 1]], [1, 1], 3, variables=["left", "right"])


@pytest.mark.parametrize("method", ["cuts", "smooth"])
@pytest.mark.parametrize("tol", [1e-1, 1e-3, 1e-8])
def test_every_round_brackets_the_optimum(example, method, tol):
    result = flp.solve(example, method, tol=tol)
    assert result.gap <= tol
    for state in (*result.history, result):
        assert state.value - 1e-12 <= 2.279356745158 <= state.bound + 1e-12


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"value": 2.2}, "not that of x"),
        ({"x": np.array([-1.0, 0])}, "breaks"),
        ({"bound": 3.0}, "above the tolerance"),
        ({"bound": 2.0}, "beyond the bound"),
        ({"x": np.array([1.0, 0]), "value": 2.0, "bound": 2.0}, "does not follow"),
        ({"status": "unbounded", "ray": np.array([1.0, 0])}, "ray"),
        ({"x": None}, "no x"),
    ],
)
def test_a_result_finds_its_faults(example, change, fault):
    forged = replace(flp.solve(example), **change)
    assert not forged.check()
    assert fault in " ".join(forged.faults())


def test_a_result_does_not_pass_for_another_problem(example):
    assert not flp.solve(example).check(example.replace(b=example.b + 1))


@pytest.mark.parametrize("method", ["auto", "smooth", "ascent"])
def test_a_ray_off_the_axes(method):
    for found in (flp.solve(TWINS, method), flp.boundedness(TWINS)):
        assert "left and right" in found.message or "right and left" in found.message
        assert TWINS.replace(b=0).value(found.ray) > 0
    assert flp.solve(TWINS, method).bound == np.inf


@pytest.mark.parametrize(("excess", "bounded"), [(-1e-7, True), (0, True), (1e-7, False)])
def test_the_edge_of_boundedness(example, excess, bounded):
    problem = example.replace(c=[45 / 4 + excess, 1])
    assert flp.boundedness(problem).bounded == bounded
    assert flp.solve(problem).status == ("optimal" if bounded else "unbounded")


def test_bounds_and_hard_rows_limit_the_rays():
    assert flp.boundedness(TWINS.replace(upper=[np.inf, 9])).bounded
    downwards = TWINS.replace(sense="min", lower=-np.inf, d=np.inf)
    assert_allclose(flp.boundedness(downwards).ray, (-1, -1))
    assert "lowering" in flp.solve(downwards).message


def test_infeasible_names_just_the_rows_that_conflict():
    problem = flp.Problem(
        [1, 1, 1],  # x3 would be a ray, if anything were feasible
        [[1, 0, 0], [1, -1, 0], [0, 1, 0], [1, 1, 0]],
        [1, 50, 1, 3],
        relations=["<=", "<=", "<=", ">="],
        constraints=["a", "idle", "b", "demand"],
    )
    result = flp.solve(problem)
    assert (result.status, result.x, result.conflict) == ("infeasible", None, ("a", "b", "demand"))
    assert "a, b and demand" in result.message
    assert flp.boundedness(problem).bounded


@pytest.mark.parametrize(
    "problem",
    [
        flp.Problem([1], [[2]], [1], relations="=", integer=True),
        flp.Problem([1], [[1]], [1], 1, lower=0.2, upper=0.8, integer=True),
        flp.Problem([1], [[1]], [flp.interval(1, 2)], relations="="),
        flp.Problem([1], [[0]], [-1]),
        flp.Problem([1], [[1e-12]], [-1e-12]),
    ],
)
def test_other_ways_to_be_infeasible(problem):
    assert flp.solve(problem).status == "infeasible"
