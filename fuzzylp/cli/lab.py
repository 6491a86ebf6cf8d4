"""``fuzzylp lab``: put the lessons somewhere that the learner owns, and open them."""

import argparse
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from .._checks import InputError
from .._files import write_atomically

FIRST = "00-start-here.ipynb"
DEFAULT_FOLDER = Path("fuzzylp-lessons")
TAKES_A_VALUE = re.compile(r"--(port|port-retries|ip|browser|config|log-level|\w+\.\w+)")


def joined(argv: Sequence[str]) -> list[str]:
    """Write JupyterLab's ``--port 9000`` as ``--port=9000``, lest 9000 be taken for the folder."""
    result: list[str] = []
    for word in argv:
        if result[:1] == ["lab"] and TAKES_A_VALUE.fullmatch(result[-1]):
            result[-1] += f"={word}"
        else:
            result.append(word)
    return result


def _lessons() -> Path:
    package = Path(__file__).resolve().parents[1]
    shipped = package / "lessons"
    return shipped if shipped.is_dir() else package.parent / "notebooks"


def _checkout() -> Path | None:
    """The notebooks of the checkout that we are run in."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "notebooks" / FIRST).is_file() and (folder / "fuzzylp" / "py.typed").is_file():
            return folder / "notebooks"
    return None


def copy_lessons(folder: Path) -> int:
    """Copy the lessons that ``folder`` lacks, and count them. What is there is never touched."""
    source, copied = _lessons(), 0
    if not (source / FIRST).is_file():
        raise InputError("This installation has no lessons: install fuzzylp again.")
    for file in sorted(path for path in source.rglob("*") if path.is_file()):
        relative = file.relative_to(source)
        target = folder / relative
        if not os.path.lexists(target) and not any(p[0] in "._" for p in relative.parts):
            target.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(target, file.read_bytes())
            copied += 1
    return copied


def run(arguments: argparse.Namespace) -> int:
    folder = arguments.folder or _checkout()
    if arguments.folder or folder is None:
        folder = folder or DEFAULT_FOLDER
        print(f"The lessons are in {folder}: {copy_lessons(folder)} files are new.", flush=True)
    # Nothing here touches Jupyter's defaults: a token, and loopback only.
    command = [sys.executable, "-m", "jupyterlab", f"--LabApp.default_url=/lab/tree/{FIRST}"]
    command += [f"--ServerApp.root_dir={folder.resolve()}", *arguments.jupyter]
    if os.name == "posix":  # become JupyterLab, so that it gets Ctrl-C and other signals itself
        os.execv(sys.executable, command)
    return subprocess.call(command)
