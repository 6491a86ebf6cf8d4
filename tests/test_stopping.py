"""Time limits, Ctrl-C and the progress bar. Nothing here depends on how fast the machine is."""

import signal
import sys

import numpy as np
import pytest

import fuzzylp as flp
from fuzzylp.solvers import progress
from fuzzylp.solvers.search import Search

PROBLEM = flp.examples.resources(30, 60)
CASES = [("cuts", PROBLEM), ("smooth", PROBLEM), ("cuts", PROBLEM.replace(integer=True))]


@pytest.mark.parametrize(("method", "problem"), CASES)
def test_a_time_limit_returns_a_feasible_point(method, problem):
    result = flp.solve(problem, method, time_limit=0, x0=np.ones(60))
    assert (result.status, result.faults()) == ("limit", [])
    assert "time limit" in result.message
    assert result.value >= problem.value(np.ones(60))


@pytest.mark.parametrize(("method", "problem"), CASES)
def test_ctrl_c_returns_the_best_point_so_far(monkeypatch, method, problem):
    optimum, record, pressed = flp.solve(PROBLEM).value, Search.record, []

    def record_and_press(search, engine):
        record(search, engine)
        if not pressed:
            pressed.append(engine)
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Search, "record", record_and_press)
    # A shell starts a background job with Ctrl-C ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = flp.solve(problem, method)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert (result.status, result.faults()) == ("limit", [])
    assert "interrupted" in result.message
    assert 0 < result.value < optimum <= result.bound


@pytest.mark.parametrize(
    ("terminal", "delay", "shown"), [(True, 0, True), (False, 0, False), (True, 1e9, False)]
)
def test_the_bar_shows_on_a_long_solve_in_a_terminal(monkeypatch, capsys, terminal, delay, shown):
    monkeypatch.setattr(progress, "DELAY", delay)
    monkeypatch.setattr(progress, "REFRESH", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    flp.solve(PROBLEM, "cuts")
    out, err = capsys.readouterr()
    assert not out
    assert ("gap" in err) if shown else not err
