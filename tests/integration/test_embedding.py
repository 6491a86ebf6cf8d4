"""Life inside other programs: forks, threads, odd streams and odd files."""

import io
import os
import pickle
import stat
import subprocess
import sys

import highspy
import ipywidgets
import pytest
from threadpoolctl import threadpool_info

import fuzzylp as flp
from fuzzylp import widgets

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork, links and modes")

AFTER_A_FORK = """
import multiprocessing, fuzzylp as flp, highspy
whole = flp.examples.resources(8, 12).replace(integer=True)

def own_highs():  # the program's own use of HiGHS must survive ours too
    highs, lp = highspy.Highs(), whole.crisp()
    highs.silent()
    x = highs.addIntegrals(12)
    highs.addConstrs(lp.A.corners[0] @ x <= lp.b.corners[0])
    highs.maximize((x * lp.c.corners[0]).sum())
    return highs.getModelStatus().name

highs = highspy.Highs()  # workers as on a machine with many cores
highs.silent()
highs.setOptionValue("threads", 4)
highs.run()
flp.solve(flp.paper.example())
flp.classic.grid_lp(whole, 2)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply_async(flp.solve, [whole]).get(60).status)
    print(pool.apply_async(flp.classic.grid_lp, [whole, 2]).get(60).status)
    print(pool.apply_async(own_highs).get(60))
"""


@pytest.mark.slow
@posix
def test_integer_problems_are_solved_in_a_forked_pool():
    printed = subprocess.check_output([sys.executable, "-c", AFTER_A_FORK], text=True)
    assert printed.split() == ["optimal", "optimal", "kOptimal"]


TWO_SOLVES = """
import threading, threadpoolctl, fuzzylp as flp
from concurrent.futures import ThreadPoolExecutor
from fuzzylp.solvers.search import Search

def blas_threads():
    return max(p["num_threads"] for p in threadpoolctl.threadpool_info() if p["user_api"] == "blas")

first_in, second_in, first_out = (threading.Event() for _ in range(3))
record, during = Search.record, set()

def overlap(search, engine):  # the first solve to start is also the first to end
    record(search, engine)
    is_first = threading.current_thread() is not threading.main_thread()
    (first_in if is_first else second_in).set()
    assert (second_in if is_first else first_out).wait(60)
    if is_first:
        during.add(blas_threads())

Search.record, before = overlap, blas_threads()
with ThreadPoolExecutor(1) as pool:
    first = pool.submit(flp.solve, flp.paper.example())
    first.add_done_callback(lambda _: first_out.set())
    assert first_in.wait(60)
    assert flp.solve(flp.paper.example()).value == first.result().value
    print(before, *during, blas_threads())
"""


@pytest.mark.slow
def test_overlapping_solves_limit_blas_and_restore_it():
    if not any(pool["user_api"] == "blas" for pool in threadpool_info()):
        pytest.skip("this BLAS has no threads to limit")
    two = os.environ | {"OPENBLAS_NUM_THREADS": "2", "MKL_NUM_THREADS": "2"}
    printed = subprocess.check_output([sys.executable, "-c", TWO_SOLVES], text=True, env=two)
    before, *during, after = printed.split()
    assert (during, after) == (["1"], before)


def test_a_run_of_highs_without_an_answer_is_tried_again(monkeypatch, example):
    status = highspy.Highs.getModelStatus

    def needs_the_primal_simplex(highs):
        is_primal = highs.getOptionValue("simplex_strategy")[1] == 4
        return status(highs) if is_primal else highspy.HighsModelStatus.kUnknown

    monkeypatch.setattr(highspy.Highs, "getModelStatus", needs_the_primal_simplex)
    assert flp.solve(example.crisp()).value == pytest.approx(3.5)


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_everything_prints_on_a_narrow_stdout(monkeypatch, example, encoding):
    named = example.replace(variables=["столы", "chairs"])
    run = flp.solve(named, "ascent", max_iterations=1)
    shown = [named, run, named.outcome(run.x), run.history, flp.paper.ledger()]
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))
    print(*shown, shown, flush=True)
    flp.course.hint("11.1")
    printed = sys.stdout.buffer.getvalue().decode(encoding)
    assert all(word in printed for word in ("alpha", "Omega", r"\u0441"))


def test_our_own_tables_print_to_any_file(example):
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252")
    iterate = flp.solve(example, "ascent", max_iterations=0).history[0]
    print(example.outcome([1, 1]), flp.paper.ledger(), iterate, file=stream, flush=True)
    assert b"step one, Omega" in stream.buffer.getvalue()


def test_a_solve_needs_no_stderr(monkeypatch, example):
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    sys.stderr.close()
    assert flp.solve(example).status == "optimal"


def test_a_result_can_be_pickled(example):
    assert pickle.loads(pickle.dumps(flp.solve(example))).check()


@pytest.mark.parametrize(
    "make",
    [
        widgets.Explorer,
        lambda _: widgets.Explorer(flp.examples.resources(3, 4)),
        widgets.Stepper,
        widgets.WhatIf,
        lambda _: widgets.NumberEditor(),
        lambda _: widgets.TradeOff(flp.examples.phantom(16)),
    ],
)
def test_closing_a_widget_closes_all_that_it_made(monkeypatch, example, make):
    made, open_ = [], ipywidgets.Widget.open
    monkeypatch.setattr(ipywidgets.Widget, "open", lambda w: (made.append(w), open_(w)))
    make(example).close()
    assert len(made) > 5
    assert [type(widget).__name__ for widget in made if widget.comm] == []


@posix
def test_write_goes_through_a_link_and_keeps_the_mode(example, tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.touch()
    real.chmod(0o640)
    link.symlink_to(real)
    flp.write(example, link)
    assert (link.is_symlink(), stat.S_IMODE(real.stat().st_mode)) == (True, 0o640)
    assert flp.read(real) == example


@posix
@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: path.touch(0o444), "read-only"),
        (lambda path: os.mkfifo(path), "a pipe"),
        (lambda path: path.mkdir(), "a folder"),
        (lambda path: path.symlink_to(path), "symbolic links"),
    ],
)
def test_write_leaves_what_is_no_writable_file(example, tmp_path, make, cause):
    path = tmp_path / "plan.csv"
    make(path)
    before = path.lstat()
    with pytest.raises(flp.InputError, match=cause):
        flp.write(example, path)
    assert (path.lstat()[:2], [*tmp_path.iterdir()]) == (before[:2], [path])
