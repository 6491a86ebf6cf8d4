"""Shapes in data coordinates, and the one style that all pictures share."""

from dataclasses import dataclass, field
from typing import Any

#: Okabe and Ito's colour-blind-safe palette. "ink" is the colour of the text around the picture.
ORANGE, BLUE, GREEN, PINK, YELLOW, SKY = (
    "#D55E00",
    "#0072B2",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
INK = "ink"
COLOURS = (ORANGE, BLUE, GREEN, PINK, YELLOW, SKY, INK)
#: Lengths of dashes and gaps, so that no line is told apart by its colour alone.
DASHES = ((4, 2), (), (6, 2, 1, 2), (1, 2), (9, 3), (6, 2, 1, 2, 1, 2))

Limits = tuple[float, float]


@dataclass(frozen=True)
class Shape:
    """``kind`` is "line", "area", "arrow", "text", or a marker: "o", "s", "^" or "*".

    ``paths`` holds arrays of (x, y) rows. An area's holes wind against its outline.
    """

    kind: str
    paths: list[Any]
    colour: str = INK
    label: str = ""  #: for the legend or, for "text", to be written at the point
    dashes: tuple[int, ...] = ()
    opacity: float = 1
    width: float = 2


@dataclass(frozen=True)
class Scene:
    xlabel: str
    ylabel: str
    xlim: Limits
    ylim: Limits
    shapes: list[Shape] = field(default_factory=list)


def style(k: int) -> dict[str, Any]:
    return {"colour": COLOURS[k % len(COLOURS)], "dashes": DASHES[k % len(DASHES)]}


def padded(low: float, high: float, share: float = 0.05) -> Limits:
    margin = share * (high - low) or 0.1 * abs(low) or 1
    return float(low - margin), float(high + margin)
