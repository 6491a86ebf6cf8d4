"""The lessons keep to their pattern, and their solutions pass their checks."""

import ast
import re
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest

import fuzzylp as flp
from fuzzylp._utils import lessons
from fuzzylp.course.registry import EXERCISES

FOLDER = Path(__file__).parents[2] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))
LESSONS = [path for path in NOTEBOOKS if path.name[0].isdigit()]
CHECKED = re.compile(r'flp\.course\.check\("(\d\d\.\d)"')
SOLUTION_CODE = """# Code of solution {0}
# @title Code of solution {0}
with flp.course.folded("Output of solution {0}"):
"""
PRECISION = re.compile(r"\b(?:(one|two|three|four) decimals?|whole numbers?|exact)\b")
DECIMALS = {"one": 1, "two": 2, "three": 3, "four": 4}


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def cells_of(path, kind=None):
    return [c for c in nbformat.read(path, as_version=4).cells if kind in (None, c.cell_type)]


def tag(cell):
    [only] = cell.metadata.get("tags", [None])
    return only


def is_widget(cell):
    return tag(cell) is None and "flp.widgets." in cell.source


def questions(path):
    cells = [cell for cell in cells_of(path) if cell.source.startswith("### Exercise ")]
    return {cell.source.split()[2]: cell.source for cell in cells}


def asks_for_numbers(number):
    return re.match(r"Give (one number|\d+ numbers)", flp.course.check(number, "text").message)


@each(NOTEBOOKS)
def test_a_notebook_is_stored_whole_and_clean(path):
    text, code = path.read_text("utf-8"), cells_of(path, "code")
    assert path.stat().st_size < 1e6
    assert lessons.edition(lessons.load(path)) == lessons.EDITION
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert not re.search(
        r'(?i)nbval|raises-exception|"stderr"|/(tmp|home|root|Users)/',
        re.sub(r'"image/png": ".*"', "", text),
    )
    prose = "\n".join(cell.source for cell in cells_of(path, "markdown"))
    anchors = {"#" + heading.replace(" ", "-") for heading in re.findall(r"(?m)^#+ (.*)", prose)}
    for target in re.findall(r"\]\(([^)]+)\)", prose):
        assert target in anchors or (FOLDER / target).is_file()
    assert not re.search(r"!\[|<img", prose)  # a lesson that is alone would lose such a picture


@each(LESSONS)
def test_a_lesson_has_its_question_summary_and_way_on(path):
    cells, number = cells_of(path), LESSONS.index(path)
    assert re.match(rf"# {number:02} .*\n\n\*\*[^*]+\?\*\*", cells[0].source)
    assert re.search(r"(?s)After this lesson.*takes about", cells[0].source)
    assert any("## Summary" in cell.source for cell in cells)
    assert cells[-1].source.startswith("## Next")
    assert LESSONS[(number + 1) % len(LESSONS)].name in cells[-1].source


@each(LESSONS)
def test_assertions_are_folded_and_the_other_cells_show_something(path):
    for k, cell in enumerate(cells_of(path, "code")):
        is_check = tag(cell) == "check"
        assert ("assert " in cell.source) == is_check
        is_hidden = tag(cell) in ("check", "solution")
        assert cell.metadata.get("jupyter", {}).get("source_hidden", False) == is_hidden
        assert (cell.metadata.get("cellView") == "form") == is_hidden  # the same, for Colab
        assert bool(cell.outputs) != is_check or k == 0  # the first may only import


@each(LESSONS)
def test_each_exercise_has_an_answer_cell_and_a_folded_solution(path):
    cells = cells_of(path)
    starts = [k for k, cell in enumerate(cells) if cell.source.startswith("### Exercise ")]
    numbers = [cells[k].source.split()[2] for k in starts]
    assert len(numbers) >= 3
    assert numbers == [number for number in EXERCISES if number[:2] == path.name[:2]]
    for k, number in zip(starts, numbers, strict=True):
        answer, words, code, following = cells[k + 1 : k + 5]
        assert [*map(tag, (answer, words, code))] == ["answer", "solution", "solution"]
        assert CHECKED.findall(answer.source) == CHECKED.findall(code.source) == [number]
        assert words.source.startswith(f"<details>\n<summary>Solution {number}</summary>\n\n")
        assert words.source.endswith("\n\n</details>")
        assert code.source.startswith(SOLUTION_CODE.format(number))
        assert len(ast.parse(code.source).body) == 1  # nothing is outside the fold
        assert re.match("###? ", following.source)
        [output] = code.outputs
        result_then_verdict = rf"(?s)<details>.*</summary><pre.*{number}: Correct.*</details>"
        assert re.fullmatch(result_then_verdict, output.data["text/html"])


@each(LESSONS)
def test_an_exercise_with_a_numeric_answer_states_its_precision(path):
    numeric = {number: text for number, text in questions(path).items() if asks_for_numbers(number)}
    assert numeric
    # "Exact" alone may describe the data, so it must be said of the answer.
    for number, text in numeric.items():
        asked = " ".join(re.findall(r"(?i)\b(?:give|round)\b[^.]*", text))
        assert PRECISION.search(asked), number


@each(LESSONS)
@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.slow
def test_blanks_fail_and_solutions_pass(path, monkeypatch, tmp_path):
    """The checks are left out and the solutions run last, so nothing else may need either."""
    monkeypatch.chdir(tmp_path)  # nor may a lesson need a file beside it
    answers, check, names = [], flp.course.check, {}
    monkeypatch.setattr(flp.course, "check", lambda *given: answers.append(given))
    code = [cell for cell in cells_of(path, "code") if not is_widget(cell)]
    for wanted in (None, "answer", "solution"):
        for cell in code:
            if tag(cell) == wanted:
                exec(cell.source, names)
    count = sum(number[:2] == path.name[:2] for number in EXERCISES)
    assert [check(*given).status for given in answers] == ["unanswered"] * count + ["right"] * count

    # The stated decimals are enough, and more than half a unit in the last place is too much.
    texts = questions(path)
    for number, solution in answers[count:]:
        if stated := re.search(rf"({'|'.join(DECIMALS)}) decimal", texts[number]):
            decimals, right = DECIMALS[stated[1]], np.array(solution, dtype=float)
            assert check(number, right.round(decimals)), number
            assert not check(number, right + 0.6 * 10.0**-decimals), number
            assert not check(number, right - 0.6 * 10.0**-decimals), number


@each([path for path in LESSONS if ".xlsx" in path.read_text("utf-8")])
@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.slow
def test_a_lesson_that_reads_files_runs_in_an_empty_folder(path, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in cells_of(path, "code"):
        exec(cell.source, names)
    assert {file.suffix for file in tmp_path.iterdir()} == {".xlsx"}


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
def test_lesson_13_runs_without_pulp_and_has_the_same_problem(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "pulp", None)
    names, code = {}, cells_of(FOLDER / "13-writing-a-model.ipynb", "code")
    for cell in code:
        exec(cell.source, names)
    said = capsys.readouterr().out
    assert "PuLP is not installed" in said
    assert "Not yet" not in said
    [stored] = [cell.outputs for cell in code if "import pulp" in cell.source]
    assert [output.data["text/plain"] for output in stored] == [repr(names["feed"])]


def test_a_widget_cell_runs_by_itself_and_has_a_still_picture(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    cells = [cell for path in LESSONS for cell in cells_of(path, "code") if is_widget(cell)]
    for cell in cells:
        exec(cell.source, {})
        assert "image/png" in cell.outputs[0].data
    shown = {re.search(r"flp\.widgets\.(\w+)", cell.source)[1] for cell in cells}
    assert shown == set(flp.widgets.__all__)
