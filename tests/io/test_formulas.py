"""Formulas whose coefficients are worked out by hand, and those that must be refused."""

import re
import zipfile
from io import BytesIO

import pytest
from openpyxl.worksheet.formula import ArrayFormula, DataTableFormula

import fuzzylp as flp
from solver_books import dialog, workbook

#: A1:A3 are the decisions, and H9 is the objective.
DATA = {
    "B1": [[2, "York"], [3, "Hull"], [5, "york"]],
    "Data!A1": [[7], [11], [13]],
    "Data!A20": "end",
}
SHEET = "xl/worksheets/sheet1.xml"


def book(formula, cells=(), names=(), stored=None):
    return workbook(
        DATA | {"H9": formula} | dict(cells), dialog("A1:A3", "H9") | dict(names), stored
    )


def edited(content, old, new):
    with (
        zipfile.ZipFile(BytesIO(content)) as source,
        zipfile.ZipFile(out := BytesIO(), "w") as copy,
    ):
        assert re.search(old.encode(), source.read(SHEET))
        for path in source.namelist():
            xml = source.read(path)
            copy.writestr(path, re.sub(old.encode(), new.encode(), xml) if path == SHEET else xml)
    return out.getvalue()


@pytest.fixture
def costs(read):
    def costs(content, **options):
        return read(content, "model.xlsx", **options).c.expected_midpoint().tolist()

    return costs


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=-2^2*A1+2^-1*A2+2^3^2%*A3", [4, 0.5, 8**0.02]),
        ("=SUM(B1:B3,A1,TRUE)+SUM(C1,A2)", [1, 1, 0]),
        ("=SUMPRODUCT(A1:A3,B1:B3>2)+A1", [1, 0, 0]),  # truths in an array count as 0
        ("=SUMPRODUCT(A:A,Data!A:A)", [7, 11, 13]),  # sheets of different lengths
        ("=A1+INDEX(B:B,500)*A2+ROWS(B:B)*A3", [1, 0, 2**20]),
        ('=SUMPRODUCT(SUMIFS(A1:A3,C1:C3,{"york","hull"}),{2,3})', [2, 3, 2]),
        ('=_xlfn.XLOOKUP("hull",C1:C3,A1:A3)+_xlfn.XLOOKUP("H*",C1:C3,A1:A3,A3)', [0, 1, 1]),
        ("=IF(B1=2,A1,[1]Prices!A1*A2)", [1, 0, 0]),
        ("=IF(B1=2,A1,SUM(H9,A1*A2))", [1, 0, 0]),
        ("=SUM(A1:OFFSET(H9,-7,-7))", [1, 1, 0]),  # OFFSET does not read its own cell
        ("=IFERROR(A1/0,A2)+IFERROR(A3,0)", [0, 1, 1]),
        ("=" + "IF(B1>0,0+1*" * 64 + "A2" + ",0)" * 64, [0, 1, 0]),  # as deep as Excel goes
    ],
)
def test_coefficients(costs, formula, expected):
    assert costs(book(formula)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=A1:A3*B1:B3", [0, 3, 0]),
        ("=SUM(CHOOSE(2,B1:B3,A1:A3))", [1, 1, 1]),
        ("=SUM(IF(TRUE,A1:A3))", [1, 1, 1]),
        ("=SUMIFS(A1:A3,C1:C3,C:C)", [0, 1, 0]),
        ("=SUM(weighted)", [2, 3, 5]),
        ("=beside", [0, 1, 0]),
        (ArrayFormula("E2", "=SUM(_xlfn.SINGLE(A1:A3)*B1:B3)"), [0, 10, 0]),
    ],
)
def test_a_range_stands_for_the_cell_in_its_row_only_where_one_is_expected(
    costs, formula, expected
):
    names = {"weighted": "Model!$A$1:$A$3*Model!$B$1:$B$3", "beside": "Model!$A1"}
    assert costs(book("=E2", {"E2": formula}, names)) == expected


def test_names_have_scopes_and_may_look_like_addresses(costs):
    names = {"k": "2", "Model!k": "3", "Data!k": "5", "twice": "2*k", "x0": "7", "YTD2020": "11"}
    content = book("=k*A1+Data!k*x0*A2+twice*[0]!k*YTD2020*A3", names=names)
    assert costs(content) == [3, 35, 88]


def test_a_shared_formula_is_copied(costs):
    content = book("=SUM(E1:E3)", {"E1": [["=A1*B1*B$1"], ["=0"], ["=0"]]})
    content = edited(content, "<f>A1", '<f t="shared" si="0" ref="E1:E3">A1')
    assert costs(edited(content, "<f>0</f>", '<f t="shared" si="0"/>')) == [4, 6, 10]


def test_an_uncalculated_array_leaves_no_old_results(costs):
    cells = {"E1": [[ArrayFormula("E1:E3", "=B1:B3*2")], [0], [99]]}
    assert costs(book("=E2*A2+E3*A3", cells)) == [0, 6, 10]


@pytest.mark.parametrize("kind", [9, 109])
def test_a_subtotal_over_hidden_rows(costs, kind):
    content = edited(book(f"=SUBTOTAL({kind},A1:A3)"), '<row r="2"', '<row r="2" hidden="1"')
    if kind == 109:
        assert costs(content) == [1, 0, 1]
    else:
        with pytest.raises(flp.InputError, match=r"H9.*filtered"):
            costs(content)


@pytest.mark.parametrize(
    "formula",
    [
        "=NORMSINV(B1/4)",
        "=IF(B1=2,MEDIAN(B1:B3),A1+[1]Prices!A1)",
        '=SUMIF(C1:C3,"york",B1)*FACT(3)',
        "=MEDIAN(OFFSET(A1,0,1,3))",
        '=MEDIAN(INDIRECT("B1:B3"))',
        "=FACT(INDEX(A1:B3,MATCH(3,B1:B3,0),2))",
        "=_xlfn.LET(_xlpm.a,B1,_xlpm.a*2)",
    ],
)
def test_a_fixed_cell_keeps_its_stored_result(costs, formula):
    assert costs(book("=E5*A1", {"E5": formula}, stored={"E5": 42})) == [42, 0, 0]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ('=SUMIF(C1:C3,"hull",F1)', [0, 1, 0]),
        ("=SUM(_xlfn.ANCHORARRAY(F1))", [0, 1, 1]),
        ("=OFFSET(B1,SUM(B1),-1)", [0, 0, 1]),
        ('=INDIRECT("A"&B1)', [0, 1, 0]),
        ("=SUM(B1:B3)*A1", [10, 0, 0]),
    ],
)
def test_a_stored_result_hides_no_decision(costs, formula, expected):
    cells = {"E5": formula, "F1": ArrayFormula("F1:F3", "=A1:A3*(B1:B3>2)")}
    assert costs(book("=E5", cells, stored={"E5": 0})) == expected


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("=MEDIAN(A1:A3)", "uses MEDIAN"),
        ("=IFERROR(A1*A2,0)", "multiplies a decision"),
        ("=IFERROR(1/A1,0)", "divides by"),
        ("=IFERROR(MEDIAN(A1:A3),0)", "uses MEDIAN"),
        ("=IFERROR([1]Prices!A1,0)", "another workbook"),
        ('=IFERROR("1,500"*A1,0)', "from country to country"),
        ("=IF(A1>0,1,0)", "depends on a decision"),
        ("=IF(ISEVEN(B1),A1,0)", "uses ISEVEN"),
        ("=INDEX(A1:A3,FACT(2))", "uses FACT"),
        ("=INDEX(FREQUENCY(B1:B3,B1:B2),A1)", "uses FREQUENCY"),
        ("=OFFSET(B1,0,-FACT(1))", "uses FACT"),
        ("=_xlfn.LET(_xlpm.a,1,IF(_xlpm.a,A1,0))", "uses LET"),
        ("=Profit()", "does not show what cells"),
        ("=times(3)", "uses LAMBDA"),
        (DataTableFormula("E5", r1="B1"), "uses TABLE"),
        ('=SUMIF(A1:A3,">0")', "depends on a decision"),
        ('=SUMIF(B1:B3,">1/2/2020",A1:A3)', "as a number or a date"),
        ('=COUNTIF(C:C,"<>york")*A1', "blank cells of a whole column"),
        ("=SUMPRODUCT(A:A+1)", "blank cells of a whole column"),
        ("=LOOKUP(2,{3,1,5},A1:A3)", "not sorted"),
        ("=SUM(A1:A3*B1:B3)", "is not an array formula"),
        ("=A1*1E300*1E300", "too large"),
        ("=SUM(A1:A3 A2:B2)", "cannot be read"),
        ("=loop", "leads back to itself"),
        ("=E5+A1", "circular reference"),
        ("=" + "(" * 3000 + "A1" + ")" * 3000, "nested too deeply"),
        ("=" + "1=1&1+1*1^-(" * 99 + "A1" + ")" * 99, "nested too deeply"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_refusal_names_the_cell_and_the_cause(costs, formula, cause):
    names = {"times": "_xlfn.LAMBDA(_xlpm.k,_xlpm.k*Model!$A$1)", "loop": "loop+loop"}
    with pytest.raises(flp.InputError, match=f"Model!E5 .*{cause}"):
        costs(book("=A1+E5", {"E5": formula}, names, stored={"E5": 0}))


def test_an_error_that_excel_does_not_show_is_not_caught(costs):
    content = book("=IFERROR(E5,0)+A2", {"E5": "=A1+C1"}, stored={"E5": 0, "H9": 0})
    with pytest.raises(flp.InputError, match=r"Model!E5 .*#VALUE!"):
        costs(content)


def test_an_uncertain_cell_passes_iferror_but_makes_no_choice(read):
    options = {"uncertain": {"B1": "(1, 2, 4)"}}
    problem = read(book("=IFERROR(3*B1,0)*A1"), "model.xlsx", **options)
    assert problem.c[0] == flp.triangular(3, 6, 12)
    with pytest.raises(flp.InputError, match=r"E5 .*uncertain cell"):
        read(book("=E5*A1", {"E5": "=IF(B1>1,2,3)"}, stored={"E5": 2}), "model.xlsx", **options)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("</sheetData>", ""),
        ("<v>2</v>", "<v>two</v>"),
        ('t="n"><v>2</v>', 't="s"><v>-1</v>'),
        ('<row r="2"', '<row r="x"'),
        ("<f>", '<f t="array">'),
        ("<f>", '<f t="array" ref="H9:A1">'),
        ("<f>", '<f t="array" ref="H9:XFD1048576">'),
        ("<f>A1</f>", '<f t="shared" si="4"/>'),
    ],
)
def test_a_damaged_sheet_is_refused(costs, old, new):
    with pytest.raises(flp.InputError, match=r"damaged|cannot be read|array formulas have"):
        costs(edited(book("=A1"), old, new))


def chain(first, step, length, names=()):
    """The objective is the last of some cells in column E, each made of the one above it."""
    rows = [[first], *([step.format(above=f"E{r}", row=r)] for r in range(1, length))]
    return book(f"=E{length}", {"E1": rows}, names)


@pytest.mark.slow
@pytest.mark.parametrize("length", [10_000, pytest.param(100_000, marks=pytest.mark.slow)])
def test_a_long_chain(costs, length):
    assert costs(chain("=A1", "={above}+A2-1", length)) == [1, length - 1, 0]


def test_a_running_total_of_many_decisions(read):
    cells = {"B1": [["=A1"], *([f"=B{r - 1}+2*A{r}"] for r in range(2, 10_001))]}
    problem = read(workbook(cells, dialog("A1:A10000", "B10000")), "model.xlsx")
    assert problem.c.expected_midpoint().tolist() == [1] + [2] * 9999


def test_doubling_cells_and_names_take_no_time(costs):
    assert costs(chain("=A1", "={above}+{above}", 500)) == [2.0**499, 0, 0]
    names = {f"step_{k}": f"step_{k - 1}+step_{k - 1}" for k in range(1, 41)} | {
        "step_0": "Model!$E$1"
    }
    assert costs(book("=step_40", {"E1": "=A1"}, names)) == [2.0**40, 0, 0]


def test_many_criteria_on_a_long_list(read):
    # Each node adds up its own arcs. Testing every arc for every node would pass the limit.
    cells = {
        "B1": [[f"node {r % 2000}"] for r in range(4000)],
        "C1": [[f'=SUMIF(B$1:B$4000,"node {r}",A$1:A$4000)*{r}'] for r in range(2000)],
        "D1": "=SUM(C1:C2000)",
    }
    problem = read(workbook(cells, dialog("A1:A4000", "D1")), "model.xlsx")
    assert problem.c.expected_midpoint().tolist() == [*range(2000)] * 2


def test_whole_sheets_and_many_wildcards(costs):
    assert costs(book("=A1*SUM(Data!A1:XFD1048576)")) == [31, 0, 0]
    formula = '=A1+SUMIF(C1:C3,"' + "*a" * 100 + '*b",A1:A3)'
    assert costs(book(formula, {"C1": "a" * 30_000})) == [1, 0, 0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: book("=SUM(Data!A1:XFD1048576)", {"Data!XFD1048576": 1}), "H9 .*5,000,000 cells"),
        (lambda: book("=SUMPRODUCT(A1:A9000*I1:MZZ1)"), "H9 .*10,000,000 steps"),
        (lambda: book("=SUM(MMULT(Data!A1:ZZ702,Data!A1:ZZ702))", {"Data!A20": 1}), "H9 .*steps"),
        (lambda: book("=A1*B1^1E9"), "H9 .*#NUM!"),
        (lambda: chain("=A1", "={above}+{above}", 2000), r"E10\d\d .*too large"),
        (lambda: chain('="ab"', "={above}&{above}", 100), "E15 .*longer than"),
        pytest.param(
            lambda: chain("=A1", "=SUM(E$1:{above})/{row}", 10_000),
            r"E\d+ .*past the limit",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_past_a_limit(costs, make, cause):
    with pytest.raises(flp.InputError, match=cause):
        costs(make())


def test_a_net_present_value(costs, read):
    assert costs(book("=NPV(0.25,A1:A2,10,A3)")) == pytest.approx([0.8, 0.64, 0.4096])
    content = book("=NPV(E1,A1:A3)", {"E1": 0.25})
    problem = read(content, "model.xlsx", uncertain={"E1": flp.interval(0, 1)})
    assert problem.c.cut(0)[0].tolist() == pytest.approx([0.5, 0.25, 0.125])
    assert problem.c.cut(0)[1].tolist() == pytest.approx([1, 1, 1])
