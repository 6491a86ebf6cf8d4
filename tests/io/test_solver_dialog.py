"""What Solver's dialog may hold: layouts, signs, bounds, integers, names, and what is refused."""

import math
import time

import pytest

import fuzzylp as flp
from tests.support.solver_books import WORKSHOP, WORKSHOP_DIALOG, WORKSHOP_ROWS, dialog, save

INF = math.inf


@pytest.fixture
def read(tmp_path):
    def read(cells=WORKSHOP, names=WORKSHOP_DIALOG, sheet=None, **more):
        return flp.read(save(tmp_path / "book.xlsx", cells, names, **more), sheet=sheet)

    return read


def workshop(*more, sense="max", **settings):
    return dialog("B2:C2", "D3", sense, [*WORKSHOP_ROWS, *more], **settings)


def optimum(problem):
    result = flp.solve(problem)
    return pytest.approx(result.value) if result.status == "optimal" else result.status


def bounds(problem):
    return list(zip(problem.lower, problem.upper, strict=True))


class TestLayouts:
    def test_a_row(self, read):
        problem = read()
        assert problem.variables == ("doors", "windows")
        assert (problem.objective, problem.constraints) == ("Profit", ("metal", "wood", "glass"))
        assert optimum(problem) == 36

    def test_a_column(self, read):
        cells = {
            "B1": ["take", "value", "weight"],
            "A2": [["tent", 0, 7, 4], ["stove", 0, 5, 3], ["rope", 0, 4, 3]],
            "C5": ["=SUMPRODUCT(B2:B4,C2:C4)", "=SUMPRODUCT(B2:B4,D2:D4)"],
        }
        problem = read(cells, dialog("B2:B4", "C5", "max", [("D5", "<=", 6), ("B2:B4", "bin")]))
        assert (problem.variables, problem.constraints) == (("tent", "stove", "rope"), ("weight",))
        assert optimum(problem) == 9

    def test_a_matrix_with_limits_in_the_other_direction(self, read):
        cells = {
            "B1": ["York", "Bath"],
            "A2": [["Leeds", 0, 0, "=B2+C2"], ["Hull", 0, 0, "=B3+C3"]],
            "B4": ["=B2+B3", "=C2+C3"],
            "F1": [[8], [5]],
            "H1": "=SUMPRODUCT(B2:C3,{1,2;4,3})",
        }
        rows = [("D2:D3", "<=", 10), ("B4:C4", ">=", "F1:F2")]
        problem = read(cells, dialog("B2:C3", "H1", "min", rows))
        assert problem.variables == ("Leeds York", "Leeds Bath", "Hull York", "Hull Bath")
        assert problem.constraints == ("Leeds", "Hull", "York", "Bath")
        assert optimum(problem) == 8 * 1 + 2 * 2 + 3 * 3

    @pytest.mark.parametrize("decisions", ["B2,C2", "B2:C2,C2", "C2,B2:C2"])
    def test_several_areas(self, read, decisions):
        problem = read(names=dialog(decisions, "D3", "max", WORKSHOP_ROWS))
        assert {name.removeprefix("Make ") for name in problem.variables} == {"doors", "windows"}
        assert optimum(problem) == 36

    def test_a_further_list_of_decisions(self, read):
        with pytest.warns(UserWarning, match="further lists"):
            assert optimum(read(names=dialog("B2", "D3", "max", WORKSHOP_ROWS, adj1="C2"))) == 36

    def test_other_sheets(self, read):
        cells = {"My plan!A1": [0, 0], "Sums!A1": "='My plan'!A1+2*'My plan'!B1", "Data!A1": [3, 4]}
        rows = [("My plan!A1:B1", "<=", "Data!A1:B1")]
        problem = read(cells, dialog("My plan!A1:B1", "Sums!A1", "max", rows))
        assert problem.variables == ("'My plan'!A1", "'My plan'!B1")
        assert optimum(problem) == 11

    def test_decisions_on_the_right(self, read):
        assert optimum(read(names=dialog("B2:C2", "D3", "max", [("F4:F6", ">=", "D4:D6")]))) == 36
        assert optimum(read(names=workshop(("C2", "<=", "B2")))) == 8 * 3.6

    def test_defined_names(self, read):
        names = dialog("Make", "Total", "max", [("Used", "<=", "Stock")]) | {
            "Make": "Model!$B$2:$C$2",
            "Total": "Model!$D$3",
            "Used": "Model!$D$4:$D$6",
            "Stock": "Model!$B$4:$B$6",
            "Model!Stock": "Model!$F$4:$F$6",
        }
        assert optimum(read(names=names)) == 36

    def test_names_of_the_whole_book(self, read):
        names = {key.removeprefix("Model!"): text for key, text in WORKSHOP_DIALOG.items()}
        assert optimum(read(names=names)) == 36

    def test_merged_cells(self, read):
        names = dialog("A1:C1", "A2:B2", "max", [("A1:C1", "<=", 2)])
        problem = read({"A2": "=A1+C1"}, names, merged=["A1:B1", "A2:B2"])
        assert (problem.variables, problem.constraints) == (("A1", "C1"), ())
        assert optimum(problem) == 4

    def test_several_models_need_a_sheet(self, read):
        cells = WORKSHOP | {"Other!B1": "=2*A1"}
        names = WORKSHOP_DIALOG | dialog("A1", "B1", "max", [("A1", "<=", 4)], sheet="Other")
        with pytest.raises(flp.InputError, match=r"'Model'.*'Other'.*sheet"):
            read(cells, names)
        assert [optimum(read(cells, names, sheet)) for sheet in ("Model", "Other")] == [36, 8]


class TestConstraints:
    @pytest.mark.parametrize("right", [3, "300%", "6/2", "Model!$F$4-1", "B3", '"3"', "=3"])
    def test_right_sides(self, read, right):
        assert optimum(read(names=workshop(("C2", "<=", right)))) == 27

    @pytest.mark.parametrize(
        "word", ['"integer"', "entero", '"Ganzzahlig"', "número inteiro", None]
    )
    def test_integers_in_any_language(self, read, word):
        problem = read(WORKSHOP | {"F6": 17}, workshop(("B2:C2", "int", word)))
        assert optimum(problem) == 33

    @pytest.mark.parametrize("word", ['"binary"', "binär", '"binario"', "二进制"])
    def test_binaries_in_any_language(self, read, word):
        assert optimum(read(names=workshop(("B2:C2", "bin", word)))) == 8

    def test_deleted_constraints_do_not_count(self, read):
        names = workshop(("C2", "<=", 1), ("Model!#REF!", "dif"), num=1)
        assert optimum(read(names=names)) == 36

    def test_repeats_count_once(self, read):
        problem = read(names=workshop(("D5", "<=", "F5"), ("D5", ">=", 1), ("D5", ">=", 1)))
        assert problem.constraints == ("metal", "wood (at most)", "glass", "wood (at least)")

    @pytest.mark.parametrize("blank", [None, " "])
    def test_blank_lines_in_a_range(self, read, blank):
        names = dialog("B2:C2", "D3", "max", [("D4:D8", "<=", "F4:F8")])
        problem = read(WORKSHOP | {"D7": blank, "F8": blank}, names)
        assert (problem.constraints, optimum(problem)) == (("metal", "wood", "glass"), 36)

    def test_a_blank_is_zero(self, read):
        assert optimum(read(names=workshop(("B2", "<=", "H9")))) == 30
        assert optimum(read(names=workshop(("H9", ">=", "B2")))) == 30
        assert optimum(read(names=workshop(("H9", ">=", 1)))) == "infeasible"

    def test_a_check_of_the_data_forgives_rounding_only(self, read):
        names = workshop(("H9", "=", 1))
        assert optimum(read(WORKSHOP | {"H9": "=0.7+0.2+0.1"}, names)) == 36
        assert optimum(read(WORKSHOP | {"H9": "=0.7+0.2+0.101"}, names)) == "infeasible"

    def test_a_huge_limit_is_none(self, read):
        names = workshop(("B2", "<=", "1E+30"), ("B2", ">=", "-1E+30"))
        problem = read(WORKSHOP | {"F4": 1e30}, names)
        assert (bounds(problem), problem.constraints) == (
            [(-INF, INF), (0, INF)],
            ("wood", "glass"),
        )


class TestDomains:
    @pytest.mark.parametrize(
        ("more", "neg", "expected"),
        [
            ([], 1, (0, INF)),
            ([], 2, (-INF, INF)),
            ([], None, (0, INF)),
            ([("B2", ">=", 0)], 2, (0, INF)),
            ([("B2", ">=", -2)], 1, (-2, INF)),
            ([("B2", ">=", -2), ("B2", ">=", 0)], 1, (0, INF)),
            ([("B2", "<=", 5), ("B2", "<=", 3), ("B2", ">=", 1)], 1, (1, 3)),
            ([("B2", "<=", -1)], 2, (-INF, -1)),
            ([("B2", ">=", "-Model!$C$2")], 1, (0, INF)),
            ([("B2", "bin"), ("B2", ">=", -2), ("B2", "<=", 5)], 2, (0, 1)),
            ([("B2", ">=", 1), ("B2", "bin")], 1, (1, 1)),
            ([("B2", "bin"), ("B2:C2", "int")], 1, (0, 1)),
        ],
    )
    def test_bounds(self, read, more, neg, expected):
        assert bounds(read(names=workshop(*more, neg=neg)))[0] == expected

    def test_a_decision_may_be_fixed_below_zero(self, read):
        assert optimum(read(names=workshop(("B2", "=", -1)))) == 27

    @pytest.mark.parametrize(
        "more",
        [
            [("B2", "<=", -1)],
            [("B2", "<=", 1), ("B2", ">=", 2)],
            [("B2", "bin"), ("B2", ">=", 2)],
            [("B2", "int"), ("B2", ">=", 0.2), ("B2", "<=", 0.8)],
        ],
    )
    def test_bounds_that_leave_no_room(self, read, more):
        assert optimum(read(names=workshop(*more))) == "infeasible"

    def test_without_the_option_a_negative_stored_decision_frees_all(self, read):
        with pytest.warns(UserWarning, match=r"may be negative.*Model!B2"):
            assert bounds(read(WORKSHOP | {"B2": -1}, workshop(neg=None))) == [(-INF, INF)] * 2

    def test_but_not_rounding_nor_one_with_its_own_bound(self, read):
        assert bounds(read(WORKSHOP | {"B2": -1e-12}, workshop(neg=None))) == [(0, INF)] * 2
        problem = read(WORKSHOP | {"B2": -1}, workshop(("B2", ">=", -1), neg=None))
        assert bounds(problem) == [(-1, INF), (0, INF)]

    def test_integers_on_a_range_with_other_cells(self, read):
        assert read(names=workshop(("A2:B2", "int"))).integer.tolist() == [True, False]
        with pytest.warns(UserWarning, match=r"Model!D3 to be integer.*left out"):
            assert read(names=workshop(("C2:D3", "int"))).integer.tolist() == [False, True]

    def test_ignoring_integers_counts_if_solver_did(self, read):
        cells, names = WORKSHOP | {"F6": 17}, workshop(("B2:C2", "int"), rlx=1)
        assert optimum(read(cells, names)) == 33
        with pytest.warns(UserWarning, match="Ignore Integer"):
            assert optimum(read(cells | {"B2": [5 / 3, 6]}, names)) == 35

    def test_a_criterion_on_a_relaxed_binary_is_refused(self, read):
        cells = WORKSHOP | {"B2": 0.5, "D3": "=SUMIF(B2:C2,1,B3:C3)"}
        with pytest.raises(flp.InputError, match=r"D3.*not linear"):
            read(cells, workshop(("B2:C2", "bin"), rlx=1))

    def test_a_decision_that_holds_a_formula(self, read):
        with pytest.warns(UserWarning, match="formula, in Model!B2"):
            assert optimum(read(WORKSHOP | {"B2": "=C2*C2"})) == 36


class TestObjective:
    @pytest.mark.parametrize("empty", [None, "", '""'])
    def test_none(self, read, empty):
        problem = read(names=workshop(("B2", ">=", 1), sense="value", opt=empty))
        assert optimum(problem) == 0
        assert flp.solve(problem)["doors"] >= 1

    def test_no_direction(self, read):
        with pytest.warns(UserWarning, match="is minimised"):
            assert read(names=workshop(typ=None)).sense == "min"

    def test_a_constant(self, read):
        assert optimum(read(WORKSHOP | {"D3": "=3*B2+5*C2-100"})) == -64

    def test_a_decision(self, read):
        assert optimum(read(names=workshop(opt="C2"))) == 6

    def test_a_plain_number(self, read):
        with pytest.warns(UserWarning, match="Model!D3 does not depend on any variable cell"):
            read(WORKSHOP | {"D3": 36})


class TestNames:
    @pytest.mark.parametrize("text", ["<- Results", "s.t.", "Subject to:", "<=", "a note " * 10])
    def test_what_is_no_label(self, read, text):
        assert read(WORKSHOP | {"A5": text}).constraints == ("metal", "D5", "glass")

    def test_labels_are_tidied(self, read):
        assert read(WORKSHOP | {"A5": " oak\nwood: "}).constraints[1] == "oak wood"

    def test_equal_labels_get_their_addresses(self, read):
        assert read(WORKSHOP | {"C1": "doors"}).variables == ("doors (B2)", "doors (C2)")

    def test_two_columns_of_labels(self, read):
        cells = {"A1": [["Leeds", "York"], ["Hull", "York"]], "E5": "=C1+C2"}
        assert read(cells, dialog("C1:C2", "E5")).variables == ("Leeds York", "Hull York")

    def test_a_label_that_looks_like_a_made_name(self, read):
        problem = read(WORKSHOP | {"A6": "wood (at most) 2"}, workshop(("D5", "<=", 11)))
        assert len(set(problem.constraints)) == 4

    def test_the_direction_is_no_name(self, read):
        cells = {"A2": ["Maximize:", "=A1"]}
        assert read(cells, dialog("A1", "B2")).objective == "objective"

    def test_the_objective_may_be_a_constraint_too(self, read):
        assert optimum(read(names=workshop(("D3", "<=", 20)))) == 20


class TestStoredResults:
    CELLS = WORKSHOP | {"B2": [2, 6], "H1": "=2*C2", "D5": "=H1"}
    STORED = {"D3": 36, "D4": 2, "H1": 12, "D5": 12, "D6": 18}  # noqa: RUF012

    def test_agreement_is_silent(self, read, recwarn):
        read(self.CELLS, stored=self.STORED | {"D3": 36 + 1e-9})
        assert not recwarn

    @pytest.mark.parametrize(
        ("stale", "message"),
        [
            ({"D3": 36.001}, "Model!D3 gives 36, but the cell shows 36.001"),
            ({"D6": 17}, "Model!D6 gives 18, but the cell shows 17"),
            ({"D5": 10, "H1": 10}, "Model!H1 gives 12, but the cell shows 10"),
        ],
    )
    def test_the_first_cell_that_differs_is_named(self, read, stale, message):
        with pytest.warns(UserWarning, match=message):
            read(self.CELLS, stored=self.STORED | stale)

    def test_a_right_side_is_checked(self, read):
        with pytest.warns(UserWarning, match="Model!F4 gives 6"):
            read(self.CELLS | {"F4": "=C2"}, stored=self.STORED | {"F4": 4})

    @pytest.mark.parametrize("huge", [1e30, 1.7e308])
    def test_huge_decisions(self, read, huge):
        problem = read(WORKSHOP | {"B2": [huge, huge]}, stored={"D4": huge})
        assert optimum(problem) == 36

    @pytest.mark.slow
    def test_a_running_total_of_10_000_cells(self, read):
        n = 10_000
        cells = {"A1": [[1, f"=B{r - 1}+A{r}" if r > 1 else "=A1"] for r in range(1, n + 1)]}
        names = dialog(f"A1:A{n}", f"B{n}", "max", [(f"A1:A{n}", "<=", 2)])
        assert optimum(read(cells, names, stored={f"B{r}": r for r in range(1, n + 1)})) == 2 * n


@pytest.mark.parametrize(
    ("cells", "names", "message"),
    [
        ({"D5": "=B2*C2"}, workshop(), "Model!D5 multiplies a decision by a decision"),
        ({"D5": "=H1", "H1": "=1/B2"}, workshop(), "Model!H1 divides.*needed.*Model!D5"),
        ({"D3": "=MAX(B2,C2)"}, workshop(), "Model!D3.*MAX"),
        ({"D5": "=IF(B2>1,C2,0)"}, workshop(), "Model!D5.*not linear"),
        ({"D5": "=B2+H1", "H1": "=D5"}, workshop(), "Model!(D5|H1) is part of a circular"),
        ({"D5": "=B2+#REF!"}, workshop(), "Model!D5 has the error #REF!"),
        ({"F5": "=[1]Stock!A1"}, workshop(), "Model!F5 refers to another workbook"),
        ({"F5": "plenty"}, workshop(), "Model!F5 holds the text 'plenty'"),
        ({"D5": "-"}, workshop(), "Model!D5 holds the text '-'"),
        ({}, workshop(sense="value", val=30), "Model'?!D3 a target value"),
        ({}, workshop(("B2:C2", "dif")), "B2:C2 to be all different"),
        ({}, workshop(("D4", "int")), "Model!D4 to be integer, but only a variable cell"),
        ({}, workshop(("Model!#REF!", "<=", 1)), "constraint 2 has the error #REF!"),
        ({}, workshop(("B2", "<=", "Model!#REF!")), "constraint 2 has the error #REF!"),
        ({}, workshop(("B2", "<=", "[1]Stock!$A$1")), "constraint 2 refers to another workbook"),
        ({}, workshop(("B2", "<=", "gone")), "constraint 2.*no name 'gone'"),
        ({}, workshop(("B2:C2", "<=", "F4:F6")), "constraint 2 compares 2 cells with 3"),
        ({}, workshop(("7", "<=", 1)), "constraint 2 is '7', which does not refer to any cells"),
        ({}, workshop(opt="Model!#REF!"), "objective has the error #REF!"),
        ({}, workshop(opt="D3:D4"), "objective is more than one cell"),
        ({}, workshop(adj="Model!#REF!,Model!$B$2"), "variable cells has the error #REF!"),
        ({}, workshop(adj="A1:Z500000"), "variable cells has more than the limit"),
        ({}, workshop(num=2), "constraint 2 is incomplete"),
        ({}, workshop(num=None), "list of constraints is incomplete"),
        ({}, workshop(rel1=9), "constraint 1 is incomplete"),
        ({}, workshop(typ=7), "neither Max nor Min"),
        ({}, workshop(neg="yes"), "solver_neg is 'yes'"),
    ],
)
def test_refusals(read, cells, names, message):
    with pytest.raises(flp.InputError, match=message):
        read(WORKSHOP | cells, names)


def test_what_the_model_does_not_use_is_not_refused(read):
    cells = WORKSHOP | {"H1": ["=B2*C2", "=[1]Stock!A1", "=#REF!", "=K1"]}
    assert optimum(read(cells)) == 36


def test_too_many_coefficients_are_refused_quickly(read):
    start = time.process_time()
    with pytest.raises(flp.InputError, match="limit of 20,000,000 coefficients"):
        read({"B1": "=SUM(A1:A9000)"}, dialog("A1:A9000", "B1", "max", [("A1:A9000", "<=", "B1")]))
    assert time.process_time() - start < 10
