"""Damped Newton steps within the bounds, on a form without hard rows.

Newton needs curvature, and a crisp row has a kink instead. So a term whose ends lie closer than
some width is widened to that, around the level at which it crossed last time. Repeating this is
the method of multipliers: it ends at the optimum of the problem as it was given.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .. import numeric
from .._checks import Array
from .boxqp import solve_box
from .form import Form


class Point(NamedTuple):
    z: Array
    ends: Array
    levels: Array
    value: float
    gradient: Array


class Newton:
    def __init__(self, form: Form, damping: float) -> None:
        self.form, self.damping = form, damping
        self.steps = 0
        self._shift = np.zeros_like(form.terms.limit)

    def widen(self, z: Array, levels: Array, share: float, price: float) -> bool:
        """Round off the kinks to ``share`` of each row's size, and say whether there were any.

        A penalty far above the typical ``price`` bends just as sharply, so it is widened more.
        """
        terms = self.form.terms
        size = terms.times(np.abs(z), sizes=True)[0] + np.abs(terms.limit[0]) + 1e-2
        width = share * size * np.maximum(1, self.form.p / (30 * price) if price else 1)
        # Only the limit's spread is certain to last: that of A x vanishes with x.
        extra = np.maximum(width - (terms.limit[1] - terms.limit[0]), 0)
        self._shift = extra * np.array([levels, levels - 1])
        return bool(extra.any())

    def price(self, levels: Array) -> float:
        """The typical price of the terms that have one."""
        paid = self.form.slopes(levels).sum(axis=0)
        return float(paid.sum() / max(1, np.count_nonzero(paid)))

    def converge(
        self, z: Array, target: float, steps: int, watch: Callable[[Point], object]
    ) -> tuple[Point, float]:
        """Step until the error is below ``target``, or rounding takes over."""
        point = self.at(z)
        error, before = self.error(point), np.inf
        while self.steps < steps and error > target and (error > 1e-10 or error < before / 4):
            point, before = self.step(point), error
            error = self.error(point)
            self.steps += 1
            if watch(point):
                break
        self.steps += 1
        return point, error

    def at(self, z: Array) -> Point:
        form = self.form
        ends = form.terms.residuals(z) + self._shift
        levels = numeric.crossing(*ends)
        slopes = form.slopes(levels)
        # A term is homogeneous, so its slopes give its value too.
        value = form.c @ z - np.vdot(slopes, ends)
        return Point(z, ends, levels, float(value), form.c - form.terms.back(slopes))

    def _movable(self, point: Point) -> Any:
        z, g = point.z, point.gradient
        return ((z > self.form.lower) | (g > 0)) & ((z < self.form.upper) | (g < 0))

    def _sizes(self, point: Point) -> Array:
        sizes = np.abs(self.form.c) + self.form.terms.back(self.form.slopes(point.levels), True)
        return sizes + 1e-3

    def error(self, point: Point) -> float:
        """The largest slope that can still be followed, as a share of the numbers behind it."""
        return float(
            np.abs(point.gradient / self._sizes(point))[self._movable(point)].max(initial=0)
        )

    def step(self, point: Point) -> Point:
        form, z = self.form, point.z
        movable = np.flatnonzero(self._movable(point) & (form.lower < form.upper))
        if not movable.size:
            return point
        metric = self._sizes(point) / (np.abs(z) + np.abs(z).mean() + 1e-2)
        low, high = form.lower - z, form.upper - z
        d = np.zeros_like(z)
        d[movable], left = solve_box(
            self._root_of_hessian(point, movable),
            self.damping * metric[movable],
            point.gradient[movable],
            low[movable],
            high[movable],
        )
        rise = float(point.gradient @ d)
        if not rise > 0:
            self._damp(10)
            return point
        target = self.at(np.where(d <= low, form.lower, np.where(d >= high, form.upper, z + d)))
        # Near the top, differences of values are rounding, but the slope still tells.
        if target.value - point.value >= 0.2 * rise or target.gradient @ d >= -0.01 * rise:
            # Damping also makes the subproblem easier, so it only falls when that was solved.
            self._damp(0.2 if left < 0.1 else 0.7 if left < 0.4 else 2.5)
            return target
        length = self._line_search(point, d, rise, float(target.gradient @ d))
        self._damp(min(1 / length, 4))
        return self.at(np.clip(z + length * d, form.lower, form.upper))

    def _damp(self, factor: float) -> None:
        self.damping = min(max(self.damping * factor, 1e-14), 1e6)

    def _root_of_hessian(self, point: Point, columns: Any) -> Any:
        """G, with GᵀG the Hessian of the penalties: each crossing term gives one row."""
        form = self.form
        u, v = point.ends
        curvature = numeric.curvature(u, v, form.p, form.q, point.levels)
        bent = np.flatnonzero(curvature > 0)
        t = point.levels[bent]
        weights = np.sqrt(curvature[bent]) * np.array([1 - t, t])
        if form.terms.is_dense:
            layers = form.terms._both_ways[0].reshape(2, len(form.terms), -1)
            return (layers[:, bent][:, :, columns] * weights[..., None]).sum(axis=0)
        pattern, data = form.terms.blend(bent, weights)
        if bent.size * columns.size <= 40_000:
            G = np.zeros(pattern.shape)
            G[pattern.rows(), pattern.indices] = data
            return G[:, columns]
        return sparse.csr_array((data, pattern.indices, pattern.indptr), pattern.shape)[:, columns]

    def _line_search(self, point: Point, d: Array, first: float, last: float) -> float:
        """Where the slope along ``d`` falls to about zero, between ``first`` > 0 > ``last``."""
        form = self.form
        moves, gain = form.terms.times(d), form.c @ d
        low, high, enough = 0.0, 1.0, 0.1 * first
        for attempt in range(60):
            secant = first / (first - last) if attempt % 2 == 0 else 0.3
            length = low + (high - low) * secant
            levels = numeric.crossing(*(point.ends + length * moves))
            slope = float(gain - np.vdot(form.slopes(levels), moves))
            if abs(slope) <= enough:
                break
            if slope > 0:
                low, first = length, slope
            else:
                high, last = length, slope
        return max(length, 1e-300)
