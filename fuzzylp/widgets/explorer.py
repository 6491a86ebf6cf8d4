"""The explorer: move x, and see what follows."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from io import BytesIO
from os import PathLike
from pathlib import Path

import ipywidgets as ipw
import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from .._utils.files import write_atomically
from .._utils.types import Array
from .._utils.validation import InputError
from .._views.curves import outcome_name
from .._views.maps import Map
from .._views.palette import PINNED_PLAN, THIS_PLAN
from .._views.plane import AxisChoice, chosen_axes
from .._views.scene import plan_mark
from ..fuzzy.optimism import NEUTRAL
from ..modelling import Model
from ..problem.problem import Problem, decision
from ..problem.sharing import shared_name
from . import export, page, readout
from .board import Board, slider_steps
from .outcome import OutcomeChart
from .panel import MAP_WIDTH, column, row, tables_html
from .still import Painter
from .view import View, map_json, setup_json

INVITATION = "Drag the ring on the map, or move the sliders, to try another plan."
#: The buttons that lead to the optima.
JUMPS = {"Go to the optimum": "fuzzy optimum", "Go to the crisp optimum": "crisp optimum"}


class Explorer(Board):
    """Drag a plan over the map of the value, and watch its outcome and its constraints.

    Beside the map are the plan's outcome and value, and a small map of each constraint. Point at a
    small map to see its constraint on the large map. Under each small map are the possibility that
    the plan violates the constraint, and the constraint's state:

    - *safe*: no violation is possible;
    - *at risk*: a violation is possible, to a degree below 1;
    - *at its limit*: the constraint is met exactly at the best guesses;
    - *past its limit*: it is violated at the best guesses, but not for certain;
    - *surely violated*: it is violated for all possible values of the data;
    - *costs nothing*: its penalty is 0, so it is ignored.

    The browser does the computing, so dragging never waits for Python. The attributes `x` and
    `value` are updated afterwards. Python computes instead if the problem has more than 1,000
    penalty terms, or more than 20,000 coefficients in them, or a parameter that has effects in both
    directions. A constraint has two terms, or two for each interval between the levels of its
    polygonal numbers.

    Parameters
    ----------
    problem : Problem or Model
        The problem to explore.
    x : array_like, optional
        The plan to start from. By default, the crisp optimum, or the fuzzy optimum if there are
        more than two variables. Variables that are not shown keep their values from this plan.
    optimism : float, default 0.5
        The weight of the best outcome in the value, from 0 to 1.
    axes : str, int or a sequence of them, optional
        The one or two variables to show, by name or index. By default, the two in which the
        plans differ most.
    limits : sequence of (float, float), optional
        The range of each variable that is shown.
    plans : mapping of str to array_like, optional
        Plans by name, such as the best plan under a risk cap. Each gets a marker and a button.
        They replace the crisp and the fuzzy optimum, so nothing is solved.
    details : bool, default False
        Whether the section "Details" starts open. It shows x, the gradient, a table of constraints
        and more digits. While it is open, an arrow on the map shows the gradient.

    Attributes
    ----------
    problem : Problem
        The problem that was given.
    pinned : ndarray or None
        The plan that is kept for comparison.
    sliders : list of Slider
        One for each variable that is shown. Setting its ``value`` moves `x`.
    error : Exception or None
        The error that the last action raised, if any. The widget also displays it.

    Raises
    ------
    InputError
        If an argument does not fit the problem.

    Examples
    --------
    >>> from fuzzylp.examples import workshop
    >>> explorer = Explorer(workshop())
    >>> explorer.x = (1, 0)
    >>> round(explorer.value, 4)
    2.0
    """

    def __init__(
        self,
        problem: Problem | Model,
        x: ArrayLike | None = None,
        *,
        optimism: float = NEUTRAL,
        axes: AxisChoice = None,
        limits: ArrayLike | None = None,
        plans: Mapping[str, ArrayLike] | None = None,
        details: bool = False,
    ) -> None:
        super().__init__(problem, x, optimism, axes, limits, plans)
        problem = self.problem
        self.pinned: Array | None = None  #: the plan kept for comparison
        self._outcome = OutcomeChart()
        self._details = ipw.HTML().add_class("fuzzylp-details")
        self._fold = ipw.Accordion([self._details])
        self._fold.set_title(0, "Details")
        self._open_details(details)
        # The outcome's axis covers the marked plans, so that it seldom moves under the curve.
        ends = np.ravel([problem.outcome(best).cut(0) for best in self._marked.values()])
        self._span = ends[np.isfinite(ends)]
        jumps = JUMPS if plans is None else {f"Go to the {name}": name for name in self._marked}
        self._buttons = [
            self._button("Pin this point", self.pin),
            self._button("Unpin", self.unpin),
            *(self._button(words, partial(self._jump, name)) for words, name in jumps.items()),
        ]
        self._view: View | None = None
        self._map_in_view: Map | None = None
        if export.fits_the_browser(problem):
            setup = setup_json(problem, self._optimism, self._marked, jumps, self._span)
            self._view = view = View(setup=setup, layout={"flex": "1 1 auto", "min_width": "0"})
            self._on_change(view, partial(self._follow_the_browser, view), "state")
            self._arrange([view])
            # These serve only the still picture, so they need no link to the browser.
            for chart in (self._chart, self._rows, self._outcome):
                chart.close()
        else:
            self._on_change(self._fold, self._update, "selected_index")
            controls = [*self._slider_rows(), row(*self._buttons)]
            beside = column(self._rows, self._outcome, self._readout, self._fold)
            self._arrange([column(self._chart, *controls, width=MAP_WIDTH), beside])
        self._move(self._x)

    @property
    def x(self) -> Array:
        """The plan that is shown. Setting it moves the ring on the map.

        Returns
        -------
        ndarray
            A copy, with an entry for every variable.

        Raises
        ------
        InputError
            If it is set to a plan that does not fit the problem.

        Examples
        --------
        >>> from fuzzylp.examples import workshop
        >>> explorer = Explorer(workshop(), (1, 0))
        >>> explorer.x = (1.5, 0.5)
        >>> explorer.x.tolist()
        [1.5, 0.5]
        """
        return self._x.copy()

    @x.setter
    def x(self, x: ArrayLike) -> None:
        self._move(x)

    @property
    def value(self) -> float:
        """The value at `x`.

        Returns
        -------
        float
            The value, computed with the explorer's optimism.

        Examples
        --------
        >>> from fuzzylp.examples import workshop
        >>> round(Explorer(workshop(), (1, 0)).value, 4)
        2.0
        """
        return float(self.problem.value(self._x, self._optimism))

    def pin(self) -> None:
        """Keep the current plan and its outcome in view, to compare other plans with it.

        See Also
        --------
        unpin : Remove the pinned plan.

        Examples
        --------
        >>> from fuzzylp.examples import workshop
        >>> explorer = Explorer(workshop(), (1, 0))
        >>> explorer.pin()
        >>> explorer.x = (1.5, 0.5)
        >>> explorer.pinned.tolist()
        [1.0, 0.0]
        """
        self.pinned = self.x
        self._move(self._x)

    def unpin(self) -> None:
        """Remove the pinned plan from the map and from the chart of outcomes.

        See Also
        --------
        pin : Keep the current plan in view.

        Examples
        --------
        >>> from fuzzylp.examples import workshop
        >>> explorer = Explorer(workshop(), (1, 0))
        >>> explorer.pin()
        >>> explorer.unpin()
        >>> explorer.pinned is None
        True
        """
        self.pinned = None
        self._move(self._x)

    def to_html(self, path: str | PathLike[str]) -> None:
        """Save the explorer to one HTML file, which works without Python or a network.

        The page starts in the explorer's current state. It always shows the same two variables,
        so choose them with `axes` first.

        Parameters
        ----------
        path : str or path-like
            Where to write. An existing file is replaced only when the new one is complete.

        Raises
        ------
        InputError
            If the browser cannot compute this problem (see `Explorer`), or the file cannot be
            written.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> from fuzzylp.examples import workshop
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Explorer(workshop()).to_html(file := pathlib.Path(folder, "workshop.html"))
        ...     file.read_text("utf-8")[:15]
        '<!doctype html>'
        """
        if not isinstance(path, str | PathLike):
            raise InputError(f"path is a {type(path).__name__}: give the name of a file.")
        body = f"<p>{INVITATION}</p>\n{self.html_fragment()}"
        title = f"Explore the {outcome_name(self.problem)}"
        write_atomically(Path(path).expanduser(), page.document(title, body))

    def html_fragment(self) -> str:
        """Return the explorer as HTML, with its style and script, to put in your own web page.

        Returns
        -------
        str
            One ``div``. A page may hold several.

        Raises
        ------
        InputError
            If the problem is too large for the browser.

        Examples
        --------
        >>> from fuzzylp.examples import workshop
        >>> Explorer(workshop()).html_fragment()[:30]
        '<div class="fuzzylp-explorer">'
        """
        if name := shared_name(self.problem):
            raise InputError(
                f"The explorer cannot be saved as HTML, because the parameter {name} links several "
                "coefficients, and the HTML version treats each coefficient separately. Explore "
                "the problem in JupyterLab, or save a picture from plots.value_map."
            )
        if self._view is None:
            raise InputError(
                "This problem is too large to save as an HTML explorer, which can have at most "
                f"{export.MOST_TERMS:,} terms (usually two for each constraint) with "
                f"{export.MOST_ENTRIES:,} coefficients. Explore it in JupyterLab, or use fewer "
                "knots if it has polygonal numbers."
            )
        # No kernel will draw a map for a marked plan that is off this one.
        off_plane = {name: x for name, x in self._marked.items() if not self._map.plane.holds(x)}
        slices = {name: _map_with_steps(self._map_through(x)) for name, x in off_plane.items()}
        setup = {**self._view.setup, "slices": slices}
        return page.embedded({"setup": setup, "map": self._view.map, "state": self._state()})

    def _display_(self) -> View | Image.Image:
        """Give marimo, which cannot draw ipywidgets' boxes, the live view or else the still."""
        return Image.open(BytesIO(self._still())) if self._view is None else self._view

    def _still(self) -> bytes:
        if self._view is not None:
            self._draw_point()  # a move leaves this to the browser
        return super()._still()

    def _painters(self) -> list[Painter]:
        return [self._chart.paint, self._outcome.paint]

    def _update(self) -> None:
        if self._view is None:
            self._draw_point()
            return
        with self._view.hold_sync():
            if self._map is not self._map_in_view:
                self._view.map, self._map_in_view = _map_with_steps(self._map), self._map
            self._view.state = self._state()

    def _draw_point(self) -> None:
        """Bring the kernel's charts and readout up to the present decision."""
        self._show_map()
        problem, x, chart, value = self.problem, self._x, self._map, self.value
        pinned = {} if self.pinned is None else {readout.PINNED: self.pinned}
        shapes = []
        for name, plan in pinned.items():
            words = name if chart.plane.holds(plan) else f"{name}\n{readout.OFF_PLANE}"
            mark = plan_mark(chart.place(plan), PINNED_PLAN, name, words)
            shapes.append(replace(mark, width=readout.PINNED_WIDTH))
        self._mark_rows(x, THIS_PLAN, chart.readings(pinned))
        self._outcome.compare(problem, {**pinned, readout.PLAN: x}, self._optimism, self._span)
        self._report(readout.facts(problem, x, value))
        if self._shows_details():
            slope = chart.slope(x)
            shapes += chart.gradient(x, slope)
            # In the still picture, these take the place of the short readout.
            self._tables = [
                readout.details(problem, x, value, slope),
                readout.rows(problem, self._states, x, self._optimism),
            ]
            self._details.value = tables_html(*self._tables)
        self._chart.overlay(shapes, chart.place(x), readout.PLAN)

    def _shows_details(self) -> bool:
        return self._fold.selected_index is not None

    def _open_details(self, is_open: bool) -> None:
        self._fold.selected_index = 0 if is_open else None

    def _state(self) -> dict[str, object]:
        return {
            "x": self._x.tolist(),
            "pinned": None if self.pinned is None else self.pinned.tolist(),
            "axes": [*self._axes],
            "details": self._shows_details(),
        }

    def _follow_the_browser(self, view: View) -> None:
        """Take over the state that the browser reports, and send a new map if one is needed."""
        state = view.state
        self._open_details(state["details"])
        self.pinned = None if state["pinned"] is None else decision(self.problem, state["pinned"])
        if (axes := chosen_axes(self.problem, state["axes"])) != self._axes:
            self._x = decision(self.problem, state["x"])
            self._show_axes(axes)
        else:
            self._move(state["x"])


def _map_with_steps(chart: Map) -> dict[str, object]:
    return map_json(chart, slider_steps(chart.plane))
