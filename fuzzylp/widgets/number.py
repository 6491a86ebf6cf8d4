"""One fuzzy number, with its corners and a level on sliders."""

from functools import partial

from .._views import curves
from ..fuzzy import Fuzzy
from .chart import Chart
from .panel import Panel, digits
from .slider import slider


class NumberEditor(Panel):
    """Move a trapezoid's ``corners`` and the level ``alpha``; ``number`` is what is shown."""

    def __init__(self, number: Fuzzy | None = None, alpha: float = 0.5) -> None:
        super().__init__()
        self.number = Fuzzy(1, 2, 3, 5) if number is None else number
        curves.fuzzy_number(self.number, alpha)  # refuses what cannot be drawn
        low, high = self.number.cut(0)
        reach = (high - low) or abs(high) or 1
        self._span = low - reach / 2, high + reach / 2
        self._chart = Chart(500, 280, "fuzzylp-number")
        self.corners = [
            slider(f"a{k}", corner, *self._span, reach / 40, readout_format=".4g")
            for k, corner in enumerate(self.number.corners, 1)
        ]
        self.alpha = slider("level α", alpha, 0, 1, 0.01)
        for k, control in enumerate(self.corners):
            self._when(control, partial(self._push, k))
        self._when(self.alpha, self._update)
        self._arrange([self._chart, self._beside(*self.corners, self.alpha)])
        self._update()

    def _push(self, moved: int) -> None:
        """A corner takes its neighbours along, so that they stay in order."""
        to = self.corners[moved].value
        for k, control in enumerate(self.corners):
            control.place(min(control.value, to) if k < moved else max(control.value, to))
        self.number = Fuzzy(*(control.value for control in self.corners))
        self._update()

    def _update(self) -> None:
        self._chart.show(curves.fuzzy_number(self.number, self.alpha.value, self._span))
        low, high = map(digits, self.number.cut(self.alpha.value))
        midpoint = digits(self.number.expected_midpoint())
        self._report([["cut", f"[{low}, {high}]"], ["expected midpoint", midpoint]])
