"""A Problem as the rows of a table of format version 1."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from .._checks import InputError
from .._text import bracketed
from ..problem import Problem
from . import source
from .cells import tidy
from .layout import KEYWORDS

Cell = str | float | None


def rows(problem: Problem, typed: bool) -> Iterator[list[Cell]]:
    """``typed`` says that the file itself tells text from numbers and formulas."""
    m, n = problem.A.shape
    source.within((m + 5) * (n + 4), source.MAX_CELLS, "The table would have", "cells")

    def line(name: str, cells: Iterable[Cell], *rest: Cell) -> list[Cell]:
        return [_name(name, typed), *cells, *rest, *[None] * (3 - len(rest))]

    def entries(corners: Any) -> list[Cell]:
        return [_entry(*entry) for entry in corners.T.tolist()]

    yield line("name", (_name(name, typed) for name in problem.variables), *KEYWORDS)
    offset = _number(problem.offset) or None
    yield line(problem.objective, entries(problem.c._data), problem.sense, offset)
    i, j, corners = problem.A._entries()
    starts = np.searchsorted(i, np.arange(m + 1))
    limits, penalties = entries(problem.b._data), entries(problem.d._data)
    for k, name in enumerate(problem.constraints):
        cells: list[Cell] = [None] * n
        own = slice(starts[k], starts[k + 1])
        for column, cell in zip(j[own].tolist(), entries(corners[:, own]), strict=True):
            cells[column] = cell
        penalty = None if problem.hard[k] else penalties[k]
        yield line(name, cells, problem.relations[k], limits[k], penalty)
    for side, bounds, default in (("lower", problem.lower, 0), ("upper", problem.upper, np.inf)):
        if (bounds != default).any():
            # A spreadsheet takes -inf for a formula.
            spelled = ("none" if np.isinf(bound) else _number(bound) for bound in bounds.tolist())
            yield line(side, spelled, side)
    if problem.integer.any():
        yield line("integer", ("yes" if whole else "no" for whole in problem.integer), "integer")


def _number(value: float) -> float:
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def _entry(a1: float, a2: float, a3: float, a4: float) -> Cell:
    return _number(a1) if a1 == a4 else bracketed((a1, a2, a3, a4), _number)


def _name(name: str, typed: bool) -> str:
    """Behind an apostrophe, if a spreadsheet or our reader would otherwise change it."""
    if re.search(r"[\x00\ud800-\udfff]", name):
        raise InputError(f"A file cannot hold the name {source.quoted(name)}: rename it.")
    ours = tidy(name) != name or name.lower() in KEYWORDS or name.startswith("'")
    theirs = not typed and not name[0].isalpha() and name[0] != "_"
    return f"'{name}" if ours or theirs else name
