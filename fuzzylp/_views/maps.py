"""The value over a plane of decisions, the rows that shape it, and the marks on it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from .._utils import formatting
from .._utils.types import SIGNS, Array, Mask
from ..fuzzy.array import stored, wrapped
from ..fuzzy.layout import overwritten
from ..fuzzy.optimism import NEUTRAL
from ..fuzzy.storage import crisp
from ..problem.problem import Problem, compiled
from . import bands, hill, noise
from .clipping import covers
from .curves import outcome_name
from .outline import crisp_outline, hard_edges, out_of_bounds, ruled_out
from .palette import BLUE, GOLD, GREY, INK, PAPER, Look, plan_looks
from .plane import ASPECT, Plane
from .scene import DOTTED, ColourKey, Scene, Shape, padded, plan_mark

#: About this many terms are evaluated for one map, so that a large problem gets a coarser one.
EFFORT = 6_000_000
#: The points along a curve, and the fewest and the most along each side of a map.
CURVE_POINTS, FEWEST_POINTS, MOST_POINTS = 401, 15, 81
#: The arrow's name. It points to better values, which for a cost are lower.
ARROW_LABELS = {"max": "gradient", "min": "against the gradient"}
#: A slope this small beside its variable's objective coefficient is rounding noise.
FLAT = 1e-7
#: As a share of the map's height.
ARROW_LENGTH = 0.2
#: If hard rows allow less than this share of a map, the fill shows faintly through the rest.
LEAST_ALLOWED, VEIL_OPACITY = 0.02, 0.5
#: The most plans in whole numbers that get a dot.
MOST_DOTS = 400
#: The most variables that a subtitle lists as held fixed.
MOST_HELD = 3
#: A remark tries so many places along each side of the map.
REMARK_PLACES = 20
DIGITS = 3
RULED_OUT = "not allowed here: a hard\nconstraint can break"


class Map:
    """The value as a fill over two variables, or its curve over one.

    Parameters
    ----------
    plane : Plane
        The problem, the variables to show and their ranges.
    optimism : float, default 0.5
        The weight of the best outcome in the value.

    Attributes
    ----------
    plane : Plane
        As given.
    optimism : float
        As given.
    is_curve : bool
        Whether one variable is shown, with the value on the vertical axis.
    scene : Scene
        The value, and the outline of the crisp LP. The methods make further shapes to lay over it.
    """

    def __init__(self, plane: Plane, optimism: float = NEUTRAL) -> None:
        self.plane, self.optimism = plane, optimism
        problem = plane.problem
        # What hard rows rule out is left blank instead: an infinite value has no contours.
        self._soft = _without_hard_rows(problem)
        self.is_curve = len(plane.axes) == 1
        work = len(problem.b) + len(problem.variables) + _further_slabs(self._soft)
        side = int(np.clip((EFFORT / work) ** 0.5, FEWEST_POINTS, MOST_POINTS))
        scene = self._curve() if self.is_curve else self._hill(side)
        box = scene.xlim, scene.ylim
        outline = crisp_outline(plane, box)
        self._rows_with_edges = outline.rows
        words = " The outline is the crisp LP." * bool(outline.rows and not self.is_curve)
        shapes, subtitle = (
            [*scene.shapes, *hard_edges(plane, box, outline), *outline.edges],
            scene.subtitle + words + self._held(),
        )
        self.scene = replace(scene, shapes=shapes, subtitle=subtitle)

    @cached_property
    def row_maps(self) -> list[bands.RowMap]:
        """A small map for each row or, of many, for those that matter most in this plane."""
        box = self.scene.xlim, self.scene.ylim
        return bands.row_maps(self.plane, box, self._rows_with_edges)

    def _curve(self) -> Scene:
        """Draw the value against one variable, dotted where a hard row or a bound rules it out."""
        plane, problem = self.plane, self.plane.problem
        amounts = np.linspace(*plane.limits[0], CURVE_POINTS)
        values = self._soft.value(plane.points(amounts), self.optimism)
        box = plane.limits[0], padded(values.min(), values.max(), 0.15)
        curve = np.column_stack([amounts, values])
        allowed = self._allowed(curve, ruled_out(plane, box))
        runs = np.split(np.arange(amounts.size), np.flatnonzero(np.diff(allowed)) + 1)
        solid, dotted = ([curve[run] for run in runs if allowed[run[0]] == k] for k in (1, 0))
        shapes = [
            Shape("line", dotted, GREY, dashes=DOTTED, width=1.2, caption="not allowed"),
            Shape("line", solid, BLUE, "value", caption=""),
        ]
        better = "higher" if problem.sense == "max" else "lower"
        words = f"Each point of the curve is a plan, and {better} is better. {self._meaning()}"
        return Scene(problem.variables[plane.axes[0]], "value", *box, shapes, subtitle=words)

    def _hill(self, side: int) -> Scene:
        """Fill the plane by the value, and leave blank what is ruled out or far from the best."""
        plane, problem = self.plane, self.plane.problem
        box, sign = (plane.limits[0], plane.limits[1]), SIGNS[problem.sense]

        def height_at(points: Array) -> Array:
            return np.asarray(sign * self._soft.value(plane.points(*points.T), self.optimism))

        ticks = [np.linspace(*limits, side) for limits in box]
        grid = np.reshape(np.meshgrid(*ticks), (2, -1)).T
        heights, forbidden = height_at(grid), ruled_out(plane, box)
        allowed = self._allowed(grid, forbidden)
        has_room = allowed.mean() >= LEAST_ALLOWED
        counted = allowed if has_room else np.ones_like(allowed)
        slopes = np.abs(problem.c.expected_midpoint())[list(plane.axes)]
        steps = hill.levels(heights[counted], float(slopes @ np.ptp(grid[counted], axis=0)))
        shapes: list[Shape] = []
        key: ColourKey | None = None
        dots = self._whole_plans()
        plans = "Each dot is a plan in whole numbers" if dots else "Each point is a plan"
        words = f"{plans}. All have the same value."
        if steps.size:
            exact = height_at if side == MOST_POINTS else None
            shapes = hill.fill(ticks, heights.reshape(side, side), steps, exact)
            key = hill.key(steps, sign, "value of a plan")
            words = f"{plans}, and a stronger blue is better. {self._meaning()}"
            foot = formatting.amount(sign * steps[0] + 0.0, hill.DIGITS)
            far = f"out here the value\nis {'below' if sign > 0 else 'above'} {foot}"
            shapes.append(_remark(grid, counted & (heights < steps[0]), far))
        shapes.append(Shape("area", forbidden, PAPER, opacity=1 if has_room else VEIL_OPACITY))
        shapes.append(Shape("area", out_of_bounds(plane, box), PAPER))
        if forbidden and has_room:
            shapes.append(_remark(grid, covers(forbidden, grid), RULED_OUT))
        elif forbidden:
            words += " Hard constraints rule out nearly all of this map."
        shapes += [dots] if dots else []
        xlabel, ylabel = (problem.variables[j] for j in plane.axes)
        drawn = [shape for shape in shapes if any(map(len, shape.paths))]
        return Scene(xlabel, ylabel, *box, drawn, key, words)

    def _allowed(self, points: Array, forbidden: list[Array]) -> Mask:
        """Tell which points of the frame keep the bounds, and lie in no forbidden polygon."""
        problem, axes = self.plane.problem, list(self.plane.axes)
        shown = points[:, : len(axes)]
        in_bounds = ((problem.lower[axes] <= shown) & (shown <= problem.upper[axes])).all(axis=1)
        return np.asarray(in_bounds & ~covers(forbidden, points))

    def _meaning(self) -> str:
        """Say what a plan's value is."""
        problem = self.plane.problem
        how = "after" if problem.sense == "max" else "with"
        return f"Value is average {outcome_name(problem)} {how} penalties."

    def _held(self) -> str:
        """Say that the map is a slice, if it is one."""
        problem, anchor = self.plane.problem, noise.amounts(self.plane.problem, self.plane.anchor)
        others = np.setdiff1d(np.arange(anchor.size), self.plane.axes)
        if others.size > MOST_HELD:
            return f" This slice holds the other {others.size:,} variables fixed."
        held = [f"{problem.variables[j]} at {formatting.amount(anchor[j], DIGITS)}" for j in others]
        return f" This slice holds {formatting.listing(held)}." if held else ""

    def _whole_plans(self) -> Shape | None:
        """Dot the plans in whole numbers, if both variables must be whole and they are few."""
        plane = self.plane
        ends = np.array([(np.ceil(low), np.floor(high) + 1) for low, high in plane.limits])
        if (
            not plane.problem.integer[list(plane.axes)].all()
            or np.ptp(ends, axis=1).prod() > MOST_DOTS
        ):
            return None
        dots = np.reshape(np.meshgrid(*(np.arange(*pair) for pair in ends)), (2, -1)).T
        return Shape("o", [dots.astype(float)], INK, opacity=0.45, width=0.6)

    def place(self, x: Array) -> tuple[float, float]:
        """Find where a decision is drawn.

        Parameters
        ----------
        x : ndarray
            A whole decision.

        Returns
        -------
        tuple of float
            Its two coordinates; on a curve, its one coordinate and its value.
        """
        first, *second = (float(x[j]) for j in self.plane.axes)
        return first, second[0] if second else self._soft.value(x, self.optimism)

    def marks(
        self, named: Mapping[str, Array], looks: Mapping[str, Look] | None = None
    ) -> list[Shape]:
        """Mark decisions, each with its name and its value.

        Parameters
        ----------
        named : mapping of str to ndarray
            Whole decisions by name.
        looks : mapping of str to Look, optional
            The marker and the colour of each. By default, as `palette.plan_looks` gives them.

        Returns
        -------
        list of Shape
            One marker each. Its words say so if the decision is not in the plane.
        """
        shapes, looks = [], looks or plan_looks(named)
        for name, x in named.items():
            value = noise.value(self.plane.problem, x, self.optimism)
            worth = f"value {formatting.amount(value, DIGITS)}"
            lines = [name, worth if np.isfinite(value) else "can break a hard constraint"]
            if name == "crisp optimum" and np.isfinite(value):
                promise = formatting.amount(self.plane.problem.crisp().value(x), DIGITS)
                if not worth.endswith(f" {promise}"):
                    lines[1:] = f"promises {promise},", f"has {worth}"
            lines += [] if self.plane.holds(x) else ["(other amounts differ too)"]
            shapes.append(plan_mark(self.place(x), looks[name], name, "\n".join(lines)))
        return shapes

    def readings(
        self, named: Mapping[str, Array], looks: Mapping[str, Look] | None = None
    ) -> list[bands.Reading]:
        """Read off the small maps at some decisions.

        Parameters
        ----------
        named : mapping of str to ndarray
            Whole decisions by name.
        looks : mapping of str to Look, optional
            The marker and the colour of each. By default, as `palette.plan_looks` gives them.

        Returns
        -------
        list of Reading
            For each decision, its place and the possibility that it violates each mapped row.
        """
        looks = looks or plan_looks(named)
        plans = {looks[name]: (x, self.place(x)) for name, x in named.items()}
        return bands.readings(self.plane.problem, self.row_maps, plans)

    def arrow(
        self, x: Array, direction: Array, label: str, length: float = ARROW_LENGTH
    ) -> list[Shape]:
        """Point from a decision in a direction.

        Parameters
        ----------
        x, direction : ndarray
            Where the arrow starts and which way it points, with an entry for every variable.
        label : str
            Its name.
        length : float, default 0.2
            Its length, as a share of the map's height.

        Returns
        -------
        list of Shape
            The arrow, or nothing if the direction has no part in the plane.
        """
        step = np.append(direction[list(self.plane.axes)], 0)[:2]  # level, on a curve
        spans = np.ptp([self.scene.xlim, self.scene.ylim], axis=1) / (ASPECT, 1)
        size, start = np.hypot(*(step / spans)), np.array(self.place(x))
        return [Shape("arrow", [[start, start + step * length / size]], INK, label)] if size else []

    def slope(self, x: Array) -> Array:
        """Compute the gradient, without the rounding that is left of it at the top.

        Parameters
        ----------
        x : ndarray
            A whole decision.

        Returns
        -------
        ndarray
            The slope of the value along every variable.
        """
        problem = self.plane.problem
        slope = problem.gradient(x, self.optimism)
        slope[np.abs(slope) <= flat_below(problem)] = 0
        return slope

    def gradient(self, x: Array, slope: Array | None = None) -> list[Shape]:
        """Show where the value improves fastest: along the gradient or, for a cost, against it.

        Parameters
        ----------
        x : ndarray
            A whole decision.
        slope : ndarray, optional
            The result of ``slope(x)``, if the caller has it already.

        Returns
        -------
        list of Shape
            An arrow from `x`, or nothing where the map is flat.
        """
        sense = self.plane.problem.sense
        slope = self.slope(x) if slope is None else slope
        return self.arrow(x, SIGNS[sense] * slope, ARROW_LABELS[sense])

    def path(self, points: Sequence[Array]) -> list[Shape]:
        """Join the iterates of an ascent.

        Parameters
        ----------
        points : sequence of ndarray
            Whole decisions, in order.

        Returns
        -------
        list of Shape
            A line through them, and a dot on each.
        """
        places = [self.place(x) for x in points]
        line = Shape("line", [places], GOLD, "ascent", width=2.2)
        return [line, Shape("o", [places], GOLD, width=1.1)]


def flat_below(problem: Problem) -> Array:
    """Give for each variable the slope that is only rounding."""
    slopes: Array = FLAT * np.abs(problem.c.corners).max(axis=0)
    return slopes


def _without_hard_rows(problem: Problem) -> Problem:
    """Set the infinite penalties to 0, and leave the others in their shape."""
    hard = np.flatnonzero(problem.hard)
    zeros = crisp(np.zeros(hard.size))
    return problem.replace(d=wrapped(overwritten(stored(problem.d), hard, zeros)))


def _further_slabs(problem: Problem) -> int:
    """Count the slabs that polygons add to the rows. Each is as much work as one more row."""
    if all(stored(part).knots is None for part in (problem.A, problem.b, problem.d)):
        return 0
    origin = compiled(problem).within_bounds.soft.origin
    return int(np.count_nonzero(~origin.optimistic & (origin.alpha_u > 0)))


def _remark(grid: Array, region: Mask, words: str) -> Shape:
    """Write words somewhere in a region of a square grid."""
    side = round(len(grid) ** 0.5)
    every = max(1, side // REMARK_PLACES)
    coarse = np.arange(len(grid)).reshape(side, side)[::every, ::every].ravel()
    return Shape("remark", [grid[coarse[region[coarse]]]], GREY, caption=words)


def missing_optima(found: Mapping[str, Array]) -> str:
    """Say which of the two optima a map lacks, as an ending for its subtitle."""
    missing = [kind for kind in ("crisp", "fuzzy") if f"{kind} optimum" not in found]
    if not missing:
        return ""
    return (
        f" There is no {' and no '.join(missing)} optimum: the problem is unbounded or infeasible."
    )
