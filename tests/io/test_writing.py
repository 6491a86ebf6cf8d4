import csv
import os
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fuzzylp as flp
from generators import random_problem

kinds = pytest.mark.parametrize("kind", ["csv", "tsv", "xlsx"])
TRICKY = ["=1+1", "+a", "-b", "@c", "'d", " e ", "limit", "1,5", 'f"', "g\nh", "#i", "(1", "max"]
LOADED = [
    *(
        "Total",
        "Used",
        "Slack",
        "LHS",
        "RHS",
        "Sign",
        "Available",
        "Unit",
        "Notes",
        "name",
        "index",
    ),
    *("Maximize", "Minimize", "Subject to", "Solution", "upper", "penalties", "Unnamed: 0"),
    *("0", "1", "2", "4.000", "$3", "<=", "#N/A", "a_x0041_"),
]
text = st.text(st.characters(exclude_categories=["C"]), min_size=1).filter(str.strip)
names = st.lists(st.sampled_from(TRICKY) | text, min_size=3, max_size=3, unique=True)
numbers = st.lists(st.floats(-1e300, 1e300), min_size=4, max_size=4).map(
    lambda corners: flp.trapezoidal(*sorted(corners))
)


def round_trip(problem, kind):
    with tempfile.TemporaryDirectory() as folder:
        flp.write(problem, Path(folder, f"problem.{kind}"))
        return flp.read(Path(folder, f"problem.{kind}"))


@kinds
@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_any_problem_reads_back_exactly(kind, seed):
    problem = random_problem(seed, integer=True)
    assert round_trip(problem, kind) == problem


@pytest.mark.slow
@kinds
@settings(max_examples=60)
@given(names, names, numbers, st.sampled_from([1.234, 1234, 0.1 + 0.2]))
def test_any_names_and_numbers_read_back_exactly(kind, variables, rows, w, plain):
    named = {"variables": variables, "constraints": rows, "objective": rows[0]}
    problem = flp.Problem([w] * 3, plain, [w] * 3, **named)
    assert round_trip(problem, kind) == problem


@kinds
@settings(max_examples=150, deadline=None)
@given(st.data(), st.integers(1, 4), st.integers(1, 4))
@pytest.mark.slow
def test_names_that_mean_something_in_other_sheets_read_back_in_silence(kind, data, m, n):
    def draw(elements, size, **options):
        return data.draw(
            st.lists(st.sampled_from(elements), min_size=size, max_size=size, **options)
        )

    entries = [0, 0, 1, 2, -1, 1.234, 12.125, 4000, flp.triangular(1.001, 2.002, 3.003)]
    problem = flp.Problem(
        draw(entries, n),
        [draw(entries, n) for _ in range(m)],
        draw(entries, m),
        draw([np.inf, 0, 1.234], m),
        relations=draw(["<=", ">=", "="], m),
        upper=draw([np.inf, np.inf, 7.125], n),
        offset=draw([0, 36], 1)[0],
        variables=draw(LOADED, n, unique=True),
        constraints=draw(LOADED, m, unique=True),
        objective=draw(LOADED, 1)[0],
    )
    assert round_trip(problem, kind) == problem


def test_the_writer_keeps_to_version_1(tmp_path):
    """So the round trips above hold for the files of every earlier release too."""
    problem = flp.Problem(
        [0, flp.triangular(1, 2, 4), 1.5],
        [[0, flp.interval(1, 3), 2], [1, 0, 0]],
        [4, 1.234],
        [3, np.inf],
        relations=["<=", "="],
        lower=[0, -np.inf, 0],
        integer=[True, False, False],
        variables=["Total", "limit", "RHS"],
        constraints=["Maximize", "1"],
    )
    flp.write(problem, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text().splitlines() == [
        "name,Total,'limit,RHS,relation,limit,penalty",
        'objective,0,"(1, 2, 4)",1.5,max,,',
        'Maximize,,"[1, 3]",2,<=,4,3',
        "'1,1,,,=,1.234,",
        "lower,0,none,0,lower,,",
        "integer,yes,no,no,integer,,",
    ]


def test_names_are_no_formulas(tmp_path):
    problem = flp.Problem([1] * 4, 1, [1] * 4, variables=TRICKY[:4], constraints=TRICKY[:4])
    for name in ("a.csv", "a.xlsx"):
        flp.write(problem.replace(relations="="), tmp_path / name)
    rows = list(csv.reader((tmp_path / "a.csv").read_text().splitlines()))
    assert not [cell for row in rows for cell in row if cell[1:] and cell[0] in "=+-@"]
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}


@kinds
def test_a_failed_write_leaves_the_old_file(example, tmp_path, monkeypatch, kind):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / f"old.{kind}"
    path.write_text("precious")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(flp.InputError, match="No space"):
        flp.write(example, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]


def test_a_format_without_fuzzy_numbers_is_refused(example, tmp_path):
    with pytest.raises(flp.InputError, match=r"\.csv"):
        flp.write(example, tmp_path / "a.mps")
