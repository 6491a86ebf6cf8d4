"""The trade between tumour and organ in the radiotherapy example."""

import ipywidgets as ipw
from matplotlib.figure import Figure

from .. import plots
from .._views.render import picture
from ..examples import Phantom
from ..solvers import Result, solve
from .panel import Panel

PENALTIES = (0.1, 0.3, 1, 2, 5, 10, 30, 100)


class TradeOff(Panel):
    """Plan a synthetic phantom for each penalty on the ``organ`` slider. Not for clinical use."""

    result: Result

    def __init__(self, phantom: Phantom) -> None:
        super().__init__()
        self._phantom = phantom
        self._image = ipw.Image(format="png", layout={"max_width": "100%", "width": "820px"})
        self.organ = ipw.SelectionSlider(
            options=PENALTIES,
            value=2,
            description="organ penalty",
            continuous_update=False,
            style={"description_width": "initial"},
            layout={"width": "380px"},
        )
        self._when(self.organ, self._update)
        self._arrange([self._image], [self.organ, self._readout])
        with self._acting():
            self._update()

    def _update(self) -> None:
        phantom = self._phantom
        self.result = solve(phantom.problem(organ=self.organ.value), tol=1e-6, progress=False)
        x = self.result.x
        figure = Figure(figsize=(9.5, 4.3), layout="constrained")
        plots.dose_map(phantom, x, ax=figure.add_subplot(1, 2, 1))
        plots.dose_volume(phantom, x, ax=figure.add_subplot(1, 2, 2))
        self._image.value = picture(figure, dpi=100)
        covered = phantom.dose_volume(x, "tumour", 58)[0]
        exposed = phantom.dose_volume(x, "organ", 10)[0]
        self._report(
            [
                ["status", self.result.status],
                ["tumour with 58 Gy or more", f"{covered:.0%}"],
                ["organ with 10 Gy or more", f"{exposed:.0%}"],
            ]
        )
