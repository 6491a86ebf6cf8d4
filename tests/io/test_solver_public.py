"""Public workbooks with Solver's own optima, read in place from the folder in FUZZYLP_DATA."""

import csv
import os
from itertools import product
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import fuzzylp as flp

DATA = os.environ.get("FUZZYLP_DATA")
FOLDER = Path(DATA or "", "solver")
ROWS = csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()) if DATA else []
EXPECTED = {(row["file"], row["sheet"]): row["expected"] for row in ROWS}
#: The list has this sheet's stored result, which is not its optimum.
KNAPSACK = "opensolver-tests.xlsm", "IP_SUMIF"

pytestmark = pytest.mark.skipif(not DATA, reason="the public Solver workbooks need FUZZYLP_DATA")


@pytest.mark.slow
@pytest.mark.parametrize(("file", "sheet"), [key for key in EXPECTED if key != KNAPSACK])
def test_public_sheet(file, sheet):
    expected = EXPECTED[file, sheet]
    if expected == "refused":
        with pytest.raises(flp.InputError, match=r"![A-Z]+\d+ |#REF!"):
            flp.read(FOLDER / file, sheet=sheet)
        return
    result = flp.solve(flp.read(FOLDER / file, sheet=sheet))
    if expected in ("infeasible", "unbounded"):
        assert result.status == expected
    else:
        # Solver's own precision is 1e-6.
        assert (result.status, result.value) == ("optimal", pytest.approx(float(expected), 1e-6))


def test_the_knapsack_has_a_better_plan_than_the_stored_one():
    file, name = KNAPSACK
    book = openpyxl.load_workbook(FOLDER / file, read_only=True, data_only=True)
    sheet = book[name]
    weights, values, stored = np.array([[cell.value for cell in row] for row in sheet["C5:E7"]]).T
    capacity, heading, known = (sheet[address].value for address in ("C10", "C19", "D20"))
    book.close()
    best = max(values @ plan for plan in product((0, 1), repeat=3) if weights @ plan <= capacity)
    assert (heading, known) == ("Known Objective", best)
    assert values @ stored < best
    assert float(EXPECTED[KNAPSACK]) in (values @ stored, best)
    assert flp.solve(flp.read(FOLDER / file, sheet=name)).value == pytest.approx(best)
