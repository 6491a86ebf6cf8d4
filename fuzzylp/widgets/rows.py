"""The small maps of the rows. Pointing at one shows its row on the main map."""

import anywidget
import numpy as np
import traitlets
from matplotlib.figure import SubFigure

from .._utils.types import Array
from .._views import panels
from .._views.bands import HEADING, Reading, RowMap
from .._views.palette import Look
from .._views.scene import Scene
from . import scripts
from .scenes import colour_json, points_json, shapes_json

#: rows.js fills in the same blanks for the explorer.
OTHER_ROWS = "Constraints without a small map: {count}. {plan} can violate {violated} of them."
SUBJECT = "This plan"
POINTING = "Point at a small map, or tap it, to see it on the large map. Tap again to go back."


class RowMaps(anywidget.AnyWidget):
    """A small map for each row, with some plans on it and their readings under it.

    Attributes
    ----------
    maps : dict
        The heading, and each row's name and shapes, as JSON.
    plans : dict
        The plans' markers and readings, and a note on the rows that have no map.
    """

    _esm = scripts.widget_module("rows.js", "renderRows")
    _css = scripts.read("chart.css")

    maps = traitlets.Dict().tag(sync=True)
    plans = traitlets.Dict().tag(sync=True)

    def __init__(self) -> None:
        super().__init__()
        self._frame = Scene("", "", (0, 1), (0, 1))
        self._row_maps: list[RowMap] = []
        self._readings: list[Reading] = []

    @property
    def count(self) -> int:
        """The number of small maps.

        Returns
        -------
        int
            It may be less than the number of rows.
        """
        return len(self._row_maps)

    def show(self, frame: Scene, row_maps: list[RowMap]) -> None:
        """Replace the small maps.

        Parameters
        ----------
        frame : Scene
            The main map, whose limits they share.
        row_maps : list of RowMap
            What to draw.
        """
        self._frame, self._row_maps = frame, row_maps
        if self.comm is not None:
            self.maps = maps_json(frame, row_maps)

    def mark(self, readings: list[Reading], note: str) -> None:
        """Replace the plans on the small maps.

        Parameters
        ----------
        readings : list of Reading
            Each plan's place, and the words under each map.
        note : str
            A line under all the maps.
        """
        self._readings = readings
        marks = [
            {**look_json(look), "point": points_json([point], self._frame)[0], "texts": texts}
            for look, point, texts in readings
        ]
        self.plans = {"marks": marks, "note": note}

    def paint(self, part: SubFigure, columns: int) -> None:
        """Draw with matplotlib what the browser shows.

        Parameters
        ----------
        part : SubFigure
            Where to draw.
        columns : int
            The most maps side by side.
        """
        panels.draw_rows(part, self._frame, self._row_maps, self._readings, columns)


def maps_json(frame: Scene, row_maps: list[RowMap]) -> dict[str, object]:
    """Turn small maps into JSON."""
    rows = [
        {"row": row, "name": name, "shapes": shapes_json(shapes, frame)}
        for row, name, shapes in row_maps
    ]
    return {"heading": f"{HEADING}. {POINTING}", "rows": rows}


def look_json(look: Look) -> dict[str, object]:
    """Turn a plan's look into JSON."""
    return {"kind": look.marker, "colour": colour_json(look.colour)}


def other_rows(row_maps: list[RowMap], possibility: Array, plan: str = SUBJECT) -> str:
    """Count the rows that have no small map, and those of them that a plan can violate."""
    others = np.delete(possibility, [row_map.row for row_map in row_maps])
    count, violated = f"{others.size:,}", f"{np.count_nonzero(others):,}"
    return OTHER_ROWS.format(count=count, plan=plan, violated=violated) if others.size else ""
