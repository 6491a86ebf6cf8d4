"""Turn a staged copy of a notebook into a page of the book."""

import re
from itertools import groupby

import nbformat
from nbformat.v4 import new_markdown_cell

import downloads
import exercises
import folds
import live
import pictures

#: A link to a heading of the same lesson. Jupyter keeps its capitals, and the book does not.
OWN_HEADING = re.compile(r"\]\(#[\w-]+\)")


def tag(cell):
    tags = cell.metadata.get("tags", ())
    return next((name for name in ("solution", "check", "answer") if name in tags), None)


def under_the_title(cells, bar):
    title, _, words = cells[0].source.partition("\n")
    return [new_markdown_cell(title), bar, new_markdown_cell(words), *cells[1:]]


def prepare(path, pages, edition):
    """Rewrite the notebook at ``path``. Its download and its pictures go into ``pages``."""
    notebook, cells = nbformat.read(path, as_version=4), []
    if path.name[0].isdigit():  # the glossary has nothing to run
        downloads.publish(path, pages, edition)
        notebook.cells = under_the_title(notebook.cells, downloads.bar(path.name, edition))
    for cell in notebook.cells:
        pictures.describe(cell)
        if cell.cell_type == "markdown":
            cell.source = OWN_HEADING.sub(lambda link: link[0].lower(), cell.source)
    for kind, run in groupby(notebook.cells, tag):
        if kind == "solution":
            cells += folds.solutions(run)
            continue
        for cell in run:
            if kind == "answer":
                cells += exercises.answer(cell, path)
            elif kind == "check":
                cells += folds.check(cell)
            else:
                if cell.cell_type == "code":
                    live.animate(cell, path.parent)
                cells.append(cell)
    pictures.publish(cells, path.stem, pages)
    notebook.cells = cells
    notebook.nbformat_minor = max(notebook.nbformat_minor, 5)  # the new cells have ids
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    nbformat.write(notebook, path)
