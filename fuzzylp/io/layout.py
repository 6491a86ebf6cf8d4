"""Which column of a table is which."""

from difflib import SequenceMatcher
from typing import Any, NoReturn

from .._checks import InputError
from .cells import Numbers, tidy
from .grid import Grid, Row, address, heading, is_blank
from .source import quoted

KEYWORDS = ("relation", "limit", "penalty")
NAME_HEADINGS = ("", "name", "names", "row", "constraint", "no", "no.", "nr", "id", "#")


def name_in(cell: Any) -> str:
    """A name. As in a spreadsheet, a leading apostrophe says that the rest is literal text."""
    return (
        cell[1:] if type(cell) is str and cell.startswith("'") and cell[1:].strip() else tidy(cell)
    )


def at(row: Row, column: int | None) -> Any:
    return row[1][column] if column is not None and column < len(row[1]) else None


class Layout:
    """The header, and the rows below it that are not empty."""

    def __init__(self, grid: Grid) -> None:
        self.header = grid.rows[0]
        self.body = [row for row in grid.rows[1:] if not all(map(is_blank, row[1]))]
        self.names = min(
            next(k for k, cell in enumerate(cells) if not is_blank(cell))
            for _, cells in (self.header, *self.body)
        )
        self.keywords: dict[str, int] = {}
        self.variables: dict[str, int] = {}
        for k, cell in enumerate(self.header[1]):
            if not is_blank(cell) and (k > self.names or heading(cell) in KEYWORDS):
                self._add(k, cell)
        self._known = {self.names, *self.keywords.values(), *self.variables.values()}
        if self.names in self.keywords.values() or self._lacks_names():
            mend = "The first column must name the rows: add one, headed 'name'."
            self.fail(self.header, self.names, f"heads data, not names. {mend}")
        if not self.variables:
            raise InputError("the table has no variables. Add a column for each, after the names.")

    def _add(self, column: int, cell: Any) -> None:
        try:
            name = name_in(cell)
        except InputError as error:
            self.fail(self.header, column, str(error))
        keyword = heading(cell) in KEYWORDS
        known, key = (self.keywords, heading(cell)) if keyword else (self.variables, name)
        if key in known:
            first = address(self.header[0], known[key])
            self.fail(self.header, column, f"repeats the heading of {first}. Rename one of them.")
        known[key] = column

    def _lacks_names(self) -> bool:
        if heading(at(self.header, self.names)) in NAME_HEADINGS:
            return False
        try:
            cells = [at(row, self.names) for row in self.body]
            return bool([Numbers().corners(cell) for cell in cells if not is_blank(cell)])
        except InputError:
            return False

    def check_strays(self, row: Row) -> None:
        for k, cell in enumerate(row[1]):
            if k not in self._known and not is_blank(cell):
                mend = "Give the column a heading, or quote a cell that holds the separator."
                self.fail(row, k, f"{quoted(cell)} stands under no heading. {mend}")

    def check_spelling(self, objective: Row) -> None:
        """A misspelt 'penalty' would become a variable, and every row hard."""
        for name, k in self.variables.items() if "penalty" not in self.keywords else ():
            alike = SequenceMatcher(None, name.lower()[:9], "penalty").ratio() >= 0.75
            if alike and k > self.keywords["limit"] and is_blank(at(objective, k)):
                mend = "Head it 'penalty', or give the variable a number in the objective."
                self.fail(self.header, k, f"may be meant as the penalties. {mend}")

    def fail(self, row: Row, column: int, message: str) -> NoReturn:
        """Raise, naming the cell, its row and its column."""
        cells = {"row": at(row, self.names), "column": at(self.header, column)}
        if row is self.header:
            del cells["row"]
        names = [f"{kind} {quoted(tidy(c))}" for kind, c in cells.items() if heading(c)]
        where = f" ({', '.join(names)})" if names else ""
        raise InputError(f"cell {address(row[0], column)}{where}: {message}") from None
