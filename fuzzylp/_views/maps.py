"""The value over a plane of decisions, the rows that shape it, and the marks on it."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
from contourpy import contour_generator

from .. import _text
from .._checks import Array
from ..fuzzy import Fuzzy
from .plane import ASPECT, Plane
from .scene import BLUE, DASHES, GREEN, INK, ORANGE, PINK, SKY, YELLOW, Limits, Scene, Shape, padded

ROW_COLOURS = (GREEN, PINK, YELLOW, SKY)
MOST_ROWS = 6
#: About this many terms are evaluated for one map, so that a large problem gets a coarser one.
EFFORT = 6_000_000
MARKERS = {"crisp optimum": ("s", ORANGE), "fuzzy optimum": ("*", BLUE)}


class Map:
    """Contours of the value over two variables, or its curve over one."""

    def __init__(self, plane: Plane, optimism: float = 0.5) -> None:
        self.plane, self.optimism = plane, optimism
        problem = plane.problem
        # Hard rows are shaded instead: an infinite value has no contours.
        self._soft = problem.replace(d=Fuzzy(*np.where(problem.hard, 0, problem.d.corners)))
        self.is_curve = len(plane.axes) == 1
        work = len(problem.b) + len(problem.variables)
        size = 401 if self.is_curve else int(np.clip((EFFORT / work) ** 0.5, 15, 101))
        ticks = [np.linspace(*limits, size) for limits in plane.limits]
        values = self._soft.value(plane.points(*np.meshgrid(*ticks)), optimism)
        names = [problem.variables[j] for j in plane.axes]
        if self.is_curve:
            box = plane.limits[0], padded(values.min(), values.max(), 0.1)
            shapes = [Shape("line", [np.column_stack([ticks[0], values])], BLUE, "value")]
        else:
            box = plane.limits[0], plane.limits[1]
            shapes = list(_contours(ticks, values, problem._sign))
        xlabel, ylabel, *_ = *names, "value"
        self.scene = Scene(xlabel, ylabel, *box, [*self._bands(box), *shapes])

    def place(self, x: Array) -> tuple[float, float]:
        """Where the decision ``x`` is drawn."""
        first, *second = (float(x[j]) for j in self.plane.axes)
        return first, second[0] if second else self._soft.value(x, self.optimism)

    def marks(self, named: Mapping[str, Array]) -> list[Shape]:
        shapes = []
        for name, x in named.items():
            kind, colour = MARKERS.get(name, ("o", INK))
            label = name if self.plane.holds(x) else f"{name} (off this slice)"
            shapes.append(Shape(kind, [[self.place(x)]], colour, label))
        return shapes

    def arrow(self, x: Array, direction: Array, label: str, length: float = 0.2) -> list[Shape]:
        """An arrow from ``x``, ``length`` times the map's height long; none for no direction."""
        step = np.append(direction[list(self.plane.axes)], 0)[:2]
        spans = np.ptp([self.scene.xlim, self.scene.ylim], axis=1) / (ASPECT, 1)
        size, start = np.hypot(*(step / spans)), np.array(self.place(x))
        return [Shape("arrow", [[start, start + step * length / size]], INK, label)] if size else []

    def slope(self, x: Array) -> Array:
        """The gradient, without the rounding that is left of it at the top."""
        problem = self.plane.problem
        slope = problem.gradient(x, self.optimism)
        slope[np.abs(slope) <= 1e-7 * np.abs(problem.c._data).max(axis=0)] = 0
        return slope

    def gradient(self, x: Array) -> list[Shape]:
        return self.arrow(x, self.slope(x), "gradient (direction)")

    def path(self, points: Sequence[Array]) -> list[Shape]:
        places = [self.place(x) for x in points]
        return [Shape("line", [places], INK, "ascent", width=1.5), Shape("o", [places], width=1)]

    def _bands(self, box: tuple[Limits, Limits]) -> Iterator[Shape]:
        """Each row's core line, and the band in which it may or may not hold."""
        problem = self.plane.problem
        # A row's corners are linear in x between the axes, so each quadrant's corners settle them.
        edges = [pairwise(sorted({*ends, float(np.clip(0, *ends))})) for ends in box]
        cells = list(product(*edges))
        points = np.array([self.plane.points(*np.meshgrid(*cell)) for cell in cells])
        use = problem.A._times(points.reshape(-1, len(problem.variables)).T)
        residuals = (use - problem.b._data[::-1, :, None]).reshape(4, -1, len(cells), 2, 2)
        low, high = residuals[0].min(axis=(1, 2, 3)), residuals[3].max(axis=(1, 2, 3))
        rows = np.flatnonzero((low <= 0) & (high >= 0) & (low < high) & (problem.d._data[3] > 0))
        risk = problem.violations(self.plane.anchor).possibility[rows]
        for k, i in enumerate(np.sort(rows[np.argsort(-risk, kind="stable")[:MOST_ROWS]])):
            band, line, banned = list[Any](), list[Any](), list[Any]()
            for cell, r in zip(cells, residuals[:, i].swapaxes(0, 1), strict=True):
                band += _above(cell, r[3], 0) + [ring[::-1] for ring in _above(cell, r[0], 0)]
                line += _tracer(cell, r[1] + r[2]).lines(0)
                if problem.hard[i] and problem.relations[i] != "=":
                    banned += _above(cell, r[3] if problem.relations[i] == "<=" else -r[0], 0)
            colour = ROW_COLOURS[k % len(ROW_COLOURS)]
            name = problem.constraints[i] + " (hard)" * bool(problem.hard[i])
            yield Shape("area", banned, INK, opacity=0.18)
            yield Shape("area", band, colour, opacity=0.14)
            yield Shape("line", line, colour, name, DASHES[(0, 2, 3, 4, 5, 1)[k]])


def _tracer(ticks: Any, values: Array) -> Any:
    return contour_generator(ticks[0], ticks[1], values, fill_type="OuterOffset")


def _above(ticks: Any, values: Array, level: float) -> list[Any]:
    """The outlines of the region where ``values`` exceed ``level``."""
    if values.max() <= level:
        return []
    generator = _tracer(ticks, values)
    points, offsets = generator.filled(level, values.max() + abs(values.max() - level))
    return [ring for p, o in zip(points, offsets, strict=True) for ring in np.split(p, o[1:-1])]


def _contours(ticks: list[Array], values: Array, sign: int) -> Iterator[Shape]:
    """Levels that crowd towards the best value, where a steep penalty would leave none."""
    top = sign * np.max(sign * values)
    levels = set()
    for level in sign * np.quantile(sign * values, (0.15, 0.35, 0.55, 0.7, 0.83, 0.92, 0.975)):
        if abs(top - level) > 1e-9 * abs(top):
            levels.add(round(float(level), -int(np.floor(np.log10(abs(top - level) / 2)))))
    generator = _tracer(ticks, values)
    label = "contours of the value"
    low, span = np.min(ticks, axis=1), np.ptp(ticks, axis=1)
    row, column = np.unravel_index(np.argmax(sign * values), values.shape)
    peak = (np.array([ticks[0][column], ticks[1][row]]) - low) / span
    for level in sorted(levels):
        if lines := generator.lines(level):
            yield Shape("line", lines, INK, label, opacity=0.55, width=0.9)
            # A contour's number goes where it is least in the way: far from the peak.
            shares, label = (np.vstack(lines) - low) / span, ""
            shares = shares[(np.abs(shares - 0.5) < 0.455).all(axis=1)]
            if shares.size:
                where = low + span * shares[np.argmax(np.hypot(*(shares - peak).T))]
                yield Shape("text", [[where]], INK, _text.number(level))
