"""The words of a CPLEX LP file."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .._checks import InputError
from . import source

SECTIONS = {
    "max": r"max(?:imi[sz]e|imum)?",
    "min": r"min(?:imi[sz]e|imum)?",
    "rows": r"subject\s+to:?|such\s+that:?|s\.t\.|st\.?|lazy\s+constraints",
    "general constraints": r"general\s+constraints?|gen\s*cons|user\s+cuts|pwlobj|pwl",
    "bounds": r"bounds?",
    "integer": r"gen(?:erals?)?|int(?:egers?)?",
    "binary": r"bin(?:ary|aries)?",
    "semi-continuous variables": r"semi-continuous|semis?",
    "special ordered sets (SOS)": r"sos[12]?",
    "end": r"end",
}
HEADING = re.compile(
    r"\s*(?:" + "|".join(f"({pattern})" for pattern in SECTIONS.values()) + r")(?=\s|$)", re.I
)
#: Brackets right after a name are part of it, whatever they hold: x[north-east,2].
PART = r"(?:\[[^\[\]]*+\]|\([^\s()]*+\)|[^\s\[\]+\-*^<>=:])"
TOKEN = re.compile(
    rf"""\s*+(?:
      (?P<label>(?![\[]){PART}++)\s*+:(?!:)
    | (?P<number>(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?)
    | (?P<arrow><?->)
    | (?P<relation><=|>=|=<|=>|==|[<>=])
    | (?P<sign>[+-])
    | (?P<name>(?![\[.,/]){PART}++)
    | (?P<other>\S)
    )""",
    re.VERBOSE,
)
#: A block comment, if it is closed before another backslash; otherwise the rest of the line.
COMMENT = re.compile(r"\\\*[^\\]*\*\\|\\.*")


class Token(NamedTuple):
    kind: str  #: a group of TOKEN, or "section"
    text: str
    line: int
    word: str = ""  #: a section's heading as it was written


def tokens(text: str) -> Iterator[Token]:
    text = "\n".join(source.lines(text.replace("−", "-")))
    text = COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)
    last, section = Token("", "", 0), ""
    for number, line in enumerate(text.split("\n"), 1):
        start = 0
        heading = HEADING.match(line)
        if heading and heading.lastindex:
            name = list(SECTIONS)[heading.lastindex - 1]
            if _opens_section(name, line[heading.end() :].lstrip(), last, section):
                last, section = Token("section", name, number, heading[0].strip()), name
                start = heading.end()
                yield last
        for match in TOKEN.finditer(line.rstrip(), start):
            kind = str(match.lastgroup)
            last = Token(kind, match[kind], number)
            if kind == "number" and line[match.end() : match.end() + 1] in (".", ","):
                raise InputError(f"line {number}: a number runs on after {last.text!r}.")
            yield last


def _opens_section(name: str, rest: str, last: Token, section: str) -> bool:
    """Variables and rows may be named like sections: tell them apart by what stands around."""
    if name in ("max", "min"):
        return not section or not (rest or last.kind == "sign" or section in ("integer", "binary"))
    if last.kind in ("sign", "relation") or rest.startswith((":", "<", ">", "=")):
        return False
    if name == "rows" and section in ("max", "min"):
        return True
    return not rest.startswith(("+", "-")) and rest.lower().split()[:1] != ["free"]
