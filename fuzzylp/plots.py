"""Static pictures. Each draws on the matplotlib axes ``ax``, or on new ones, and returns them.

Maps show two variables: ``axes`` picks them, by name or index, and ``limits`` their ranges. Any
others are held at ``x`` or at the optimum. With one variable, a map is a curve.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes

from ._checks import InputError, levels, single
from ._views import curves, render, whatif
from ._views.maps import Map
from ._views.plane import optima, plane_through
from ._views.scene import SKY, Scene, Shape, padded, style
from ._views.variants import varied
from .examples import Phantom
from .fuzzy import Fuzzy
from .problem import Problem, require_problem
from .solvers import Result, solve

__all__ = [
    "ascent",
    "chord",
    "convergence",
    "dose_map",
    "dose_volume",
    "fuzzy_number",
    "lines",
    "outcomes",
    "value_map",
    "what_if",
]


def fuzzy_number(number: Fuzzy, alpha: float | None = None, *, ax: Axes | None = None) -> Axes:
    """One fuzzy number's membership curve, and its cut at ``alpha``."""
    return render.draw(curves.fuzzy_number(number, alpha), ax)


def outcomes(problem: Problem, plans: Any, *, ax: Axes | None = None) -> Axes:
    """The membership curve of each plan's outcome. ``plans`` maps names to x, or is one x."""
    require_problem(problem)
    named = plans if isinstance(plans, Mapping) else {"plan": plans}
    return render.draw(curves.outcomes(problem, named), ax)


def value_map(
    problem: Problem,
    x: Any = None,
    *,
    optimism: float = 0.5,
    axes: Any = None,
    limits: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Contours of the value, each row as a band, both optima, and the gradient at ``x``."""
    named = optima(problem, optimism)
    if x is not None:
        named["x"] = problem._point(x)[:, 0]
    chart = Map(plane_through(problem, [*named.values()], axes, limits), optimism)
    arrow = [] if x is None else chart.gradient(named["x"])
    marks = chart.marks(dict(reversed(named.items())))
    return render.draw(replace(chart.scene, shapes=[*chart.scene.shapes, *arrow, *marks]), ax)


def ascent(result: Result, *, axes: Any = None, limits: Any = None, ax: Axes | None = None) -> Axes:
    """The path of ``solve(problem, method="ascent")`` on the map."""
    if result.method != "ascent":
        raise InputError("This result has no path: solve with method='ascent'.")
    problem, path = result.problem, [iterate.x for iterate in result.history]
    named = optima(problem, result.optimism)
    chart = Map(plane_through(problem, [path[0], *named.values()], axes, limits), result.optimism)
    shapes = [*chart.scene.shapes, *chart.marks({**named, "start": path[0]}), *chart.path(path)]
    return render.draw(replace(chart.scene, shapes=shapes), ax)


def what_if(
    problem: Problem,
    spread: float = 1,
    penalty: float = 1,
    optimism: float = 0.5,
    *,
    axes: Any = None,
    limits: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """The map with spreads and penalties multiplied, and its optimum or ray."""
    original = optima(problem)
    result = solve(varied(problem, spread, penalty), optimism=optimism)
    plane = plane_through(problem, [*original.values()], axes, limits)
    return render.draw(whatif.what_if(plane, result, original), ax)


def lines(
    x: Any, ys: Mapping[str, Any], xlabel: str, ylabel: str, *, ax: Axes | None = None
) -> Axes:
    """Named curves over ``x``, in the style of the other pictures."""
    paths = {
        name: np.column_stack(np.broadcast_arrays(x, y)).astype(float) for name, y in ys.items()
    }
    seen = np.vstack([*paths.values()])
    seen = seen[np.isfinite(seen).all(axis=1)]
    low, high = (seen.min(axis=0), seen.max(axis=0)) if seen.size else np.zeros((2, 2))
    shapes = [
        Shape("line", [p], label=name, **style(k)) for k, (name, p) in enumerate(paths.items(), 1)
    ]
    scene = Scene(xlabel, ylabel, padded(low[0], high[0], 0.02), padded(low[1], high[1]), shapes)
    return render.draw(scene, ax)


def chord(
    problem: Problem, start: Any, end: Any, *, optimism: float = 0.5, ax: Axes | None = None
) -> Axes:
    """The value along the segment between two decisions, and the chord between its ends."""
    require_problem(problem)
    first, last = problem._point(start, "start")[:, 0], problem._point(end, "end")[:, 0]
    share = np.linspace(0, 1, 201)
    values = problem.value(first + share[:, None] * (last - first), optimism)
    named = {"value": values, "chord": np.interp(share, (0, 1), values[[0, -1]])}
    return lines(share, named, "share of the way from start to end", "value", ax=ax)


def convergence(results: Mapping[str, Result], *, ax: Axes | None = None) -> Axes:
    """For each result, how far each round's value was from the final bound."""
    shapes, longest = [], 1
    for k, (name, result) in enumerate(results.items(), 1):
        gaps = np.abs([result.bound - entry.value for entry in result.history])
        path = np.column_stack([np.arange(gaps.size), np.maximum(gaps, 1e-15)])
        shapes.append(Shape("line", [path], label=name, **style(k)))
        longest = max(longest, gaps.size)
    ax = render.draw(
        Scene("round or step", "distance from the bound", (0, longest), (1e-16, 1), shapes), ax
    )
    ax.set_yscale("log")
    ax.autoscale(axis="y")
    return ax


def dose_map(phantom: Phantom, x: Any, *, ax: Axes | None = None) -> Axes:
    """The most plausible dose of a radiotherapy plan, with the tumour and the organ outlined."""
    ax = render.new_axes(ax, (5.2, 4.8))
    image = ax.imshow(
        phantom.dose_map(x), origin="lower", extent=(-1, 1, -1, 1), cmap="cividis", vmin=0, vmax=70
    )
    ax.set(xticks=(-1, 0, 1), yticks=(-1, 0, 1))
    ax.figure.colorbar(image, ax=ax, label="dose (Gy)", shrink=0.9)
    shapes, centres = [], np.linspace(-1, 1, 2 * len(phantom.body) + 1)[1::2]
    for name, look in (("tumour", style(0)), ("organ", {"colour": SKY})):
        outline = contour_generator(centres, centres, phantom.mask(name).astype(float)).lines(0.5)
        shapes.append(Shape("line", list(outline), label=name, **look))
    return render.draw(
        Scene("across (body radii)", "up (body radii)", (-1, 1), (-1, 1), shapes), ax
    )


def dose_volume(phantom: Phantom, x: Any, alpha: float = 0, *, ax: Axes | None = None) -> Axes:
    """The share of each structure that gets each dose or more, with its band at level ``alpha``."""
    doses, shapes = np.linspace(0, 80, 321), []
    for name, k in (("tumour", 0), ("organ", 1), ("tissue", 3)):
        low, high = phantom.dose_volume(x, name, doses, single(alpha, "alpha", levels))
        band = np.column_stack([np.append(doses, doses[::-1]), 100 * np.append(low, high[::-1])])
        core = np.column_stack([doses, 100 * phantom.dose_volume(x, name, doses)[0]])
        shapes.append(Shape("area", [band], style(k)["colour"], opacity=0.25))
        shapes.append(Shape("line", [core], label=name, **style(k)))
    return render.draw(
        Scene("dose (Gy)", "share with this dose or more (%)", (0, 80), (0, 103), shapes), ax
    )
