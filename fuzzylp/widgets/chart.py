"""A scene drawn as SVG in the browser, with a point that can be dragged."""

from pathlib import Path
from typing import Any

import anywidget
import numpy as np
import traitlets

from .._views.scene import Limits, Scene, Shape

HERE = Path(__file__).parent


class Chart(anywidget.AnyWidget):
    """``scene`` is sent rarely and ``live`` on every move, so that a move costs little."""

    # As text: given paths, anywidget would start watching the files for changes.
    _esm = (HERE / "chart.js").read_text(encoding="utf-8")
    _css = (HERE / "chart.css").read_text(encoding="utf-8")

    size = traitlets.List(traitlets.Int()).tag(sync=True)
    scene = traitlets.Dict().tag(sync=True)
    live = traitlets.List(traitlets.Dict()).tag(sync=True)
    #: Where the handle is, set by the kernel; empty for a chart without one.
    handle = traitlets.List(traitlets.Float()).tag(sync=True)
    #: Where the reader wants it, set by the browser. A third number makes each request new.
    request = traitlets.List(traitlets.Float()).tag(sync=True)

    def __init__(self, width: int, height: int, css_class: str) -> None:
        super().__init__(size=[width, height])
        self.layout.flex, self.layout.max_width = f"1 1 {width - 100}px", f"{width + 60}px"
        self.add_class(css_class)
        self._frame: tuple[Limits, Limits] = ((0, 1), (0, 1))

    def show(self, scene: Scene) -> None:
        self._frame = scene.xlim, scene.ylim
        labels = {"xlabel": scene.xlabel, "ylabel": scene.ylabel}
        self.scene = {
            **labels,
            "xlim": [*scene.xlim],
            "ylim": [*scene.ylim],
            "shapes": self._pack(scene.shapes),
        }

    def overlay(self, shapes: list[Shape], handle: tuple[float, float]) -> None:
        with self.hold_sync():
            self.live, self.handle = self._pack(shapes), list(handle)

    def _pack(self, shapes: list[Shape]) -> list[dict[str, Any]]:
        """Shapes as JSON, in ten-thousandths of the frame: short, and always finite."""
        low, span = np.min(self._frame, axis=1), np.ptp(self._frame, axis=1)

        def packed(path: Any) -> Any:
            shares = (np.reshape(path, (-1, 2)) - low) / span
            return np.rint(1e4 * np.clip(np.nan_to_num(shares), -100, 100)).astype(int).tolist()

        return [{**vars(shape), "paths": [*map(packed, shape.paths)]} for shape in shapes]
