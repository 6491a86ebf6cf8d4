"""The explorer: move x, and see what follows."""

from base64 import b64encode
from dataclasses import replace
from typing import Any

import numpy as np

from .._checks import Array
from .._views import curves
from ..problem import Problem
from ..solvers.ascent import examine
from .board import Board
from .chart import Chart
from .panel import digits, vector

ROWS_SHOWN = 6


class Explorer(Board):
    """Drag a decision over the map of the value, and watch its outcome and its rows.

    ``axes`` picks the one or two variables to show, by name or index, and ``limits`` their
    ranges. ``x`` and ``value`` follow the point; setting ``x`` or one of the ``sliders`` moves it.
    """

    def __init__(
        self,
        problem: Problem,
        x: Any = None,
        *,
        optimism: float = 0.5,
        axes: Any = None,
        limits: Any = None,
    ) -> None:
        super().__init__(problem, x, optimism, axes, limits)
        self.value = np.nan  #: the value that is shown
        self.pinned: Array | None = None  #: the decision kept for comparison
        self._outcome = Chart(400, 200, "fuzzylp-outcome")
        # The outcome's axis always covers both optima, so that it seldom moves under the curve.
        ends = np.ravel([problem.outcome(best).cut(0) for best in self._optima.values()])
        self._span = ends[np.isfinite(ends)]
        buttons = [
            self._button("Pin this point", self.pin),
            self._button("Unpin", self.unpin),
            self._button("Go to the optimum", lambda: self._jump("fuzzy optimum")),
            self._button("Go to the crisp optimum", lambda: self._jump("crisp optimum")),
        ]
        self._arrange([self._chart, self._beside(self._outcome)], self._controls, buttons)
        self._move(self._x)

    @property
    def x(self) -> Array:
        return self._x.copy()

    @x.setter
    def x(self, x: Any) -> None:
        self._move(x)

    def pin(self) -> None:
        """Keep the present outcome in view, to compare others with."""
        self.pinned = self.x
        self._move(self._x)

    def unpin(self) -> None:
        self.pinned = None
        self._move(self._x)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """Also a picture, for GitHub and other places where no widget runs."""
        from matplotlib.figure import Figure

        from .._views import render

        figure = Figure(figsize=(10, 4.6), layout="constrained")
        figure.suptitle("A still picture: run this cell in JupyterLab to move x", fontsize=10)
        left, right = figure.subplots(1, 2, width_ratios=(5, 4))
        marks = self._map.gradient(self._x) + self._map.marks({"x": self._x})
        render.draw(replace(self._map.scene, shapes=[*self._map.scene.shapes, *marks]), left)
        render.draw(curves.outcomes(self.problem, {"x": self._x}, 1, self._span), right)
        picture = b64encode(render.picture(figure, dpi=90)).decode()
        return {**super()._repr_mimebundle_(**options), "image/png": picture}

    def _update(self) -> None:
        problem, x = self.problem, self._x
        pinned = {} if self.pinned is None else {"pinned": self.pinned}
        self._chart.overlay(self._map.marks(pinned) + self._map.gradient(x), self._map.place(x))
        scene = curves.outcomes(problem, {**pinned, "this plan": x}, 1 - len(pinned), self._span)
        self._outcome.show(scene)
        state = examine(problem, x, self._optimism, self._map.slope(x), 0)
        outcome, risk = problem.outcome(x), problem.violations(x, self._optimism)
        self.value = state.value
        facts = [
            ["x", vector(x)],
            ["value", digits(state.value) if np.isfinite(state.value) else "breaks a hard row"],
            ["gradient", vector(state.gradient)],
            ["possibility of a loss", f"{outcome.possibility_below(0):.2f}"]
            if problem.sense == "max"
            else ["highest possible cost", digits(outcome.cut(0)[1])],
        ]
        order = np.argsort(-risk.cost, kind="stable")
        rows = [["row", "in sets", "violation possible"]]
        for i in np.sort(order[:ROWS_SHOWN]):
            rows.append(
                [problem.constraints[i], state.sets_of(i) or "none", f"{risk.possibility[i]:.2f}"]
            )
        if order.size > ROWS_SHOWN:
            rows.append([f"{order.size - ROWS_SHOWN:,} more", "", "which cost less"])
        self._report(facts, rows)
