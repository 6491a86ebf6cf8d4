"""A table of format version 1 as a Problem."""

import re
from array import array
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np
from scipy import sparse

from .._checks import InputError
from ..fuzzy import Fuzzy
from ..problem import Problem
from .cells import Corners, Numbers, word
from .grid import Grid, Row, is_blank
from .layout import Layout, at, name_in
from .model import unique
from .source import quoted

T = TypeVar("T")

SPELLINGS = {
    "max": ("max", "maximize", "maximise", "maximum"),
    "min": ("min", "minimize", "minimise", "minimum"),
    "<=": ("<=", "=<", "≤", "≦", "⩽"),
    ">=": (">=", "=>", "≥", "≧", "⩾"),
    "=": ("=", "=="),
    "lower": ("lower",),
    "upper": ("upper",),
    "integer": ("integer",),
}
RELATIONS = {spelling: kind for kind, spellings in SPELLINGS.items() for spelling in spellings}
INFINITE = ("inf", "infinity", "∞")
FLAGS = dict.fromkeys(("yes", "y", "true", "1", "x"), True)
FLAGS |= dict.fromkeys(("no", "n", "false", "0"), False)
ZERO, HARD = (0.0,) * 4, (np.inf,) * 4
#: A is kept sparse from this many cells on, unless it is mostly full.
SPARSE_FROM = 10_000


def parse(grid: Grid) -> Problem:
    return _Table(grid).problem()


class _Table:
    def __init__(self, grid: Grid) -> None:
        self.layout = layout = Layout(grid)
        self.separator = grid.separator
        self.relation, self.limit = layout.keywords["relation"], layout.keywords["limit"]
        self.penalty = layout.keywords.get("penalty")
        self.columns = list(layout.variables.values())
        self.numbers = Numbers(grid.separator, self._number_cells)
        self.special: dict[str, Row] = {}
        self.constraints: list[tuple[Row, str]] = []
        above = layout.header[0]
        for row in layout.body:
            if not self._is_note(row, apart=row[0] > above + 1):
                self._sort(row)
                above = row[0]
        self.shortest = min((len(row[1]) for row, _ in self.constraints), default=0)

    def _number_cells(self) -> Iterator[Any]:
        for row in (*self.special.values(), *(row for row, _ in self.constraints)):
            yield from row[1][self.layout.names + 1 :]

    def _is_note(self, row: Row, apart: bool) -> bool:
        """A lone remark, set apart by an empty row or a #, that cannot be a mangled constraint."""
        text = at(row, self.layout.names)
        if type(text) is not str or sum(not is_blank(cell) for cell in row[1]) > 1:
            return False
        mangled = re.search(r"[<>=≤≥\n]|[,;\t|]\W*(max|min|lower|upper|integer)", text.lower())
        return not is_blank(text) and (text.startswith("#") or apart) and not mangled

    def _sort(self, row: Row) -> None:
        kind = self._read(row, self.relation, _relation)
        if kind is None:
            self.layout.fail(row, self.relation, f"is empty. {_RELATION_MEND}")
        self.layout.check_strays(row)
        if kind in ("<=", ">=", "="):
            self.constraints.append((row, kind))
            return
        role = "objective" if kind in ("max", "min") else f"{kind} row"
        if role in self.special:
            first = self.special[role][0]
            self.layout.fail(
                row, self.relation, f"is a second {role}, after row {first}. Keep one."
            )
        self.special[role] = row
        for column in (self.penalty, None if role == "objective" else self.limit):
            if column is not None and not is_blank(at(row, column)):
                self.layout.fail(row, column, f"has no meaning in the {role}. Leave it empty.")

    def _read(self, row: Row, column: int | None, convert: Callable[[Any], T]) -> T | None:
        cell = at(row, column)
        if column is None or is_blank(cell):
            return None
        try:
            return convert(cell)
        except InputError as error:
            self.layout.fail(row, column, str(error))

    def _crisp(self, cell: Any) -> float:
        low, _, _, high = self.numbers.corners(cell)
        if low != high:
            raise InputError(f"{quoted(cell)} is fuzzy, but this cell takes a plain number.")
        return low

    def _penalty(self, cell: Any) -> Corners:
        corners = HARD if word(cell) in (*INFINITE, "hard") else self.numbers.corners(cell)
        if corners[0] < 0:
            raise InputError(f"{quoted(cell)} reaches below 0. A penalty must be 0 or more.")
        return corners

    def _bounds(self, side: str, default: float, none: float) -> list[float]:
        def bound(cell: Any) -> float:
            endless = [("-" if none < 0 else "") + spelling for spelling in INFINITE]
            free = word(cell).removeprefix("+") in (*endless, "none", "free")
            return none if free else self._crisp(cell)

        row = self.special.get(f"{side} row", (0, []))
        values = [self._read(row, k, bound) for k in self.columns]
        return [default if value is None else value for value in values]

    def _matrix(self) -> Fuzzy:
        corners, where, shape = array("d"), array("q"), (len(self.constraints), len(self.columns))
        number = {column: j for j, column in enumerate(self.columns)}
        for i, (row, _) in enumerate(self.constraints):
            for k in filter(number.__contains__, range(len(row[1]))):
                entry = self._read(row, k, self.numbers.corners)
                if entry and entry != ZERO:
                    corners.extend(entry)
                    where.extend((i, number[k]))
        positions = tuple(np.reshape(where, (-1, 2)).T)
        data = np.reshape(corners, (-1, 4)).T
        matrix = Fuzzy(*(sparse.csr_array((corner, positions), shape=shape) for corner in data))
        cells = shape[0] * shape[1]
        return matrix if cells >= SPARSE_FROM and data.shape[1] < cells / 3 else matrix.dense()

    def _limit(self, row: Row) -> Corners:
        limit = self._read(row, self.limit, self.numbers.corners)
        if limit is None:
            self.layout.fail(row, self.limit, "is empty. A constraint needs a limit, if only 0.")
        # An unquoted 4,5 pushes its 5 into the next column, and makes the row one cell longer.
        longer = len(row[1]) > max(len(self.layout.header[1]), len(self.special["objective"][1]))
        pair = "".join(map(str, row[1][self.limit : self.limit + 2])).lstrip("-")
        split = pair.isdigit() and not is_blank(at(row, self.limit + 1))
        if self.separator == "," and longer and len(row[1]) > self.shortest and split:
            mend = "If a comma splits a number here, write it with a point."
            self.layout.fail(row, self.limit, f"is in a row with too many cells. {mend}")
        return limit

    def _names(self) -> list[str]:
        given: dict[str, int] = {}
        names = [self._read(row, self.layout.names, name_in) for row, _ in self.constraints]
        for name, (row, _) in zip(names, self.constraints, strict=True):
            if name and given.setdefault(name, row[0]) != row[0]:
                mend = f"repeats the name of row {given[name]}. Rename one of them."
                self.layout.fail(row, self.layout.names, mend)
        taken = set(given)
        return [name or unique(f"row{i + 1}", taken) for i, name in enumerate(names)]

    def problem(self) -> Problem:
        if "objective" not in self.special:
            raise InputError("the table has no objective. Give one row the relation max or min.")
        goal, rows = self.special["objective"], [row for row, _ in self.constraints]
        self.layout.check_spelling(goal)
        lower, upper = self._bounds("lower", 0, -np.inf), self._bounds("upper", np.inf, np.inf)
        for k, low, high in zip(self.columns, lower, upper, strict=True):
            if low > high:
                mend = f"is below the lower bound {low:g}. Raise it, or change the lower row."
                self.layout.fail(self.special["upper row"], k, mend)
        flags = self.special.get("integer row", (0, []))
        return Problem(
            _vector([self._read(goal, k, self.numbers.corners) or ZERO for k in self.columns]),
            self._matrix(),
            _vector([self._limit(row) for row in rows]),
            _vector([self._read(row, self.penalty, self._penalty) or HARD for row in rows]),
            sense=_relation(at(goal, self.relation)),
            relations=[kind for _, kind in self.constraints],
            lower=lower,
            upper=upper,
            integer=[self._read(flags, k, _flag) or False for k in self.columns],
            offset=self._read(goal, self.limit, self._crisp) or 0,
            variables=list(self.layout.variables),
            constraints=self._names(),
            objective=self._read(goal, self.layout.names, name_in) or "objective",
        )


_RELATION_MEND = "Write max, min, <=, >=, =, lower, upper or integer."


def _relation(cell: Any) -> str:
    kind = RELATIONS.get(word(cell).replace(" ", ""))
    if kind is None:
        shifted = "If the row has slipped, quote the cells that hold the separator."
        raise InputError(f"{quoted(cell)} is not a relation. {_RELATION_MEND} {shifted}")
    return kind


def _flag(cell: Any) -> bool:
    if word(cell) not in FLAGS:
        raise InputError(f"{quoted(cell)} is not a flag. Write yes or no.")
    return FLAGS[word(cell)]


def _vector(corners: list[Corners]) -> Fuzzy:
    return Fuzzy._of(np.reshape(np.array(corners, dtype=float), (-1, 4)).T)
