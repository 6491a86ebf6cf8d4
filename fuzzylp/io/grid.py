"""The cells of a sheet or a delimited file, before they mean anything."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from .cells import Unusable, tidy

#: A row's number in the file, from 1, and its cells.
Row = tuple[int, Sequence[Any]]

NO_HEADER = (
    "no row has the headings 'relation' and 'limit'. A table starts with a row such as: "
    "name, x1, x2, relation, limit, penalty."
)


class Grid(NamedTuple):
    rows: list[Row]  #: from the header on; empty rows may be left out
    separator: str = ""  #: empty for a workbook


def heading(cell: Any) -> str:
    return "" if isinstance(cell, Unusable) else tidy(cell).lower()


def is_header(cells: Iterable[Any]) -> bool:
    return {"relation", "limit"} <= {heading(cell) for cell in cells if isinstance(cell, str)}


def is_blank(cell: Any) -> bool:
    return cell is None or cell == "" or (type(cell) is str and not tidy(cell))


def address(row: int, column: int) -> str:
    """A cell's name in a spreadsheet; ``column`` counts from 0."""
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{row}"
