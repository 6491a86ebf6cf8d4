"""Excel workbooks, through openpyxl."""

import re
import warnings
import zipfile
from collections.abc import Iterable
from io import BytesIO
from typing import Any

from .. import _text
from .._checks import InputError
from . import source
from .cells import Unusable
from .grid import NO_HEADER, Grid, Row, is_blank, is_header

MAX_COLUMNS, MAX_ROWS, MAX_TEXT = 16_384, 1_048_576, 32_767
MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
#: What XML cannot hold or does not give back, and the escape that openpyxl drops.
UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|x005F_")
NO_VALUE = Unusable(
    "is a formula without a stored value. Open the workbook in a spreadsheet program and save "
    "it, or type the value."
)


def grid(content: bytes, sheet: str | None) -> Grid:
    """The cells of the one sheet that holds a table."""
    try:
        with zipfile.ZipFile(BytesIO(content)) as archive, warnings.catch_warnings():
            size = sum(member.file_size for member in archive.infolist())
            source.within(size, source.MAX_UNPACKED, "unpacked, the workbook has", "bytes")
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            return _grid(content, archive, sheet)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets every kind of parsing error through
        raise InputError(
            f"this is not an .xlsx workbook, or it is damaged or encrypted ({error}). "
            "Save it again as .xlsx, without a password."
        ) from None


def _open(content: bytes, values: bool) -> Any:
    from openpyxl import load_workbook

    return load_workbook(BytesIO(content), read_only=True, data_only=values, keep_links=False)


def _grid(content: bytes, archive: zipfile.ZipFile, name: str | None) -> Grid:
    sheets = {sheet.title: sheet for sheet in _open(content, values=False).worksheets}
    if name is not None and name not in sheets:
        raise InputError(f"there is no sheet {name!r}. Choose from {_text.listing([*sheets])}.")
    tables, budget = {}, [0]
    for title in sheets if name is None else [name]:
        if rows := _from_header(sheets[title], budget):
            tables[title] = rows
    if not tables:
        raise InputError(NO_HEADER)
    if len(tables) > 1:
        raise InputError(
            f"the sheets {_text.listing([*map(repr, tables)])} each hold a table. "
            "Choose one with sheet= or --sheet."
        )
    [(title, rows)] = tables.items()
    if any(cell is NO_VALUE for cells in rows.values() for cell in cells):
        _fill_in_formulas(rows, _open(content, values=True)[title])
    _mark_merged(rows, archive.read(sheets[title]._worksheet_path))
    listed: list[Row] = list(rows.items())
    return Grid(listed)


def _from_header(sheet: Any, seen: list[int]) -> dict[int, list[Any]]:
    sheet.reset_dimensions()  # the size that a file declares is often wrong
    rows: dict[int, list[Any]] = {}
    for number, cells in enumerate(sheet.iter_rows(), 1):
        seen[0] += len(cells) or 1
        source.within(seen[0], source.MAX_CELLS, "the workbook has", "cells")
        values = [NO_VALUE if _is_formula(cell) else cell.value for cell in cells]
        if values and (rows or is_header(values)):
            rows[number] = values
    return rows


def _is_formula(cell: Any) -> bool:
    return cell.data_type == "f" and cell.value not in ("=", "==", "=<", "=>")


def _fill_in_formulas(rows: dict[int, list[Any]], sheet: Any) -> None:
    sheet.reset_dimensions()
    for number, cells in enumerate(sheet.iter_rows(), 1):
        for k, value in enumerate(rows.get(number, ())):
            # The type "str" without a value is a formula whose result is "".
            if value is NO_VALUE and (cells[k].value is not None or cells[k].data_type == "str"):
                rows[number][k] = cells[k].value


def _mark_merged(rows: dict[int, list[Any]], xml: bytes) -> None:
    """A merged cell shows one value in several places, but stores it in the first alone."""
    from openpyxl.utils import range_boundaries

    header = min(rows)
    for span in MERGED.findall(xml):
        left, top, _, _ = range_boundaries(span.decode())
        cells = rows.get(top, []) if top > header else []
        if not all(map(is_blank, cells[left - 1 : left])) and not all(
            map(is_blank, cells[: left - 1])
        ):
            cells[left - 1] = Unusable(f"is merged over {span.decode()}. Give each cell its value.")


def render(rows: Iterable[list[Any]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    table = list(rows)
    if len(table[0]) > MAX_COLUMNS or len(table) > MAX_ROWS:
        raise InputError(
            f"A sheet holds {MAX_COLUMNS:,} columns and {MAX_ROWS:,} rows: write a .csv instead."
        )
    for name in (*table[0], *(row[0] for row in table)):
        if UNWRITABLE.search(name) or len(name) > MAX_TEXT:
            raise InputError(f"A workbook cannot hold the name {source.quoted(name)}: use .csv.")
    book, bold = Workbook(write_only=True), Font(bold=True)
    sheet = book.create_sheet("problem")
    sheet.freeze_panes = "B2"
    for k, column in enumerate(zip(*table[:50], strict=True), 1):
        width = max(len(str(value or "")) for value in column) + 2
        sheet.column_dimensions[get_column_letter(k)].width = min(max(width, 9), 40)

    def cell(value: str | float, heading: bool) -> Any:
        # Set by hand: openpyxl takes "=..." for a formula, and keeps only 16 digits of a number.
        result = WriteOnlyCell(sheet, str(value))
        result.data_type = "s" if isinstance(value, str) else "n"
        if heading:
            result.font, result.quotePrefix = bold, True
        return result

    for i, row in enumerate(table):
        sheet.append([None if v is None else cell(v, not i or not k) for k, v in enumerate(row)])
    content = BytesIO()
    book.save(content)
    size = sum(member.file_size for member in zipfile.ZipFile(content).infolist())
    source.within(size, source.MAX_UNPACKED, "Unpacked, the workbook would have", "bytes")
    return content.getvalue()
