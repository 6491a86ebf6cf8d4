"""Place the words of a scene beside their shapes, where they cover the least.

Each label has a list of candidate places, with a cost that grows with the distance from its shape.
Whatever a candidate would cover adds to that cost. The labels choose in turn, plans first. All
lengths are in heights of the font, with y upwards.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.path import Path as Outline
from numpy.typing import ArrayLike

from .._utils.types import Array, Indices, Mask
from . import text
from .scene import MARKERS, Scene, Shape

#: In columns: the longest line of a label, and of one along an edge.
LABEL_WIDTH, EDGE_WIDTH = 32, 30
MOST_LINES = 3
#: The free space around a label, and the distance between the samples of what it must avoid.
PADDING, SPACING = 0.15, 0.3
#: A marker's radius for each unit of its width, and the least gap between it or a line and words.
MARKER_RADIUS, RING_RADIUS, GAP = 0.25, 0.4, 0.35
#: How much further off a label may stand. From `LEADER_FROM` on, a line leads to it.
DISTANCES, LEADER_FROM = np.array([0, 0.5, 1.4, 2.4, 3.6, 5, 7, 10, 14]), 1
DIRECTIONS, PLACES_ALONG_A_LINE, MOST_SAMPLES = 24, 31, 2_000
#: The cost of a leader, of each unit of distance, and of standing opposite the wanted side.
LEADER_COST, DISTANCE_COST, SIDE_COST = 2.0, 0.7, 0.8
#: The cost of covering one sample of a line, of a faint line, and of a marker.
LINE_COST, FAINT_COST, MARKER_COST = 3.0, 1.5, 60.0
#: The cost of standing wholly on a dark fill, and the brightness below which a fill is dark.
DARK_COST, DARK = 7.0, 0.75
#: The cost of covering other words or of leaving the frame, and of a leader through words.
COLLISION_COST, CROSSING_COST = 1e4, 40.0
#: Words may be taken for those of another curve or marker within this distance, at this cost.
NEAR, AMBIGUITY_COST = 1.1, 7.0
#: As a share of a curve's length.
NEAR_THE_END = 0.85
#: The cost of nearly touching other words.
TOUCHING_COST = 4.0
#: The cost of an edge's name that does not lie along it, and the cost at which it is left out.
LEVEL_EDGE_COST, MOST_EDGE_COST = 10.0, 20.0
#: Candidates are tried in batches, from the cheapest, until none that is left can win.
BATCH = 48
#: Points of a box, as shares of half its size: the corners, the middles of the sides, the centre.
BOX_POINTS = np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)])

#: Gives the width and the height of some words.
Measure = Callable[[str], ArrayLike]


class Label(NamedTuple):
    """Words at their place."""

    shape: int  #: the index of the shape that they name
    words: str
    centre: Array
    half: Array  #: half the width and the height, before the turn
    angle: float  #: in degrees, anticlockwise
    leader: Array | None  #: the two ends of the line that joins them to their shape
    on_fill: bool = False  #: whether they stand on a dark fill, and so need a plate behind them


class _Candidates(NamedTuple):
    """Places for one label."""

    centres: Array
    anchors: Array  #: the point of the shape that each belongs to
    costs: Array
    has_leader: Mask
    angle: float = 0


def words_of(shape: Shape) -> str:
    """Wrap the words of a shape. They are empty for a shape that has none, or is not drawn."""
    if shape.kind == "area" or not any(map(len, shape.paths)):
        return ""
    if shape.kind == "edge":
        return text.wrapped(str(shape.words), EDGE_WIDTH, 1)
    return text.wrapped(str(shape.words), LABEL_WIDTH, MOST_LINES)


def place(
    scene: Scene,
    to_frame: Callable[[Array], Array],
    size: Array,
    measure: Measure,
    other_lines: Iterable[Array] = (),
    other_words: Iterable[Array] = (),
) -> list[Label]:
    """Place the labels of a scene.

    Parameters
    ----------
    scene : Scene
        The picture.
    to_frame : callable
        Turns rows of data coordinates into distances from the frame's lower left corner.
    size : ndarray
        The width and the height of the frame.
    measure : callable
        Gives the width and the height of some words.
    other_lines, other_words : iterable of ndarray, optional
        What else is in the frame: paths, and the two opposite corners of each text.

    Returns
    -------
    list of Label
        One for each shape with words, except remarks and edges for which there is no room.
    """
    paths = [
        [to_frame(np.asarray(path, dtype=float).reshape(-1, 2)) for path in shape.paths]
        for shape in scene.shapes
    ]
    page = _Page(size, scene.shapes, paths, other_lines, other_words)
    labels = []
    for k in sorted(range(len(paths)), key=lambda k: _turn(scene.shapes[k])):
        if words := words_of(scene.shapes[k]):
            label = page.choose(k, words, np.array(measure(words)) / 2)
            labels += [label] if label else []
    return labels


def _turn(shape: Shape) -> int:
    """Let those labels choose first that have the least choice: those of points."""
    return {"edge": 1, "line": 2, "remark": 3}.get(shape.kind, 0)


def _radius(shape: Shape) -> float:
    if shape.kind not in MARKERS:
        return 0
    return shape.width * (RING_RADIUS if shape.kind == "ring" else MARKER_RADIUS)


def _first_dark(shapes: Iterable[Shape]) -> int | None:
    """Find the first area that is dark. Layers of one colour add up, as in a row's band."""
    colour, clear = "", 1.0
    for k, shape in enumerate(shapes):
        if shape.kind == "area" and shape.colour.startswith("#"):
            clear = (clear if shape.colour == colour else 1) * (1 - shape.opacity)
            colour = shape.colour
            if clear + (1 - clear) * np.mean([*bytes.fromhex(colour[1:])]) / 255 < DARK:
                return k
    return None


def _samples(paths: Iterable[Array], size: Array) -> Array:
    """Spread points `SPACING` apart over the parts of some lines that are in the frame."""
    parts = [np.empty((0, 2))]
    for path in paths:
        starts, steps = path[:-1], np.diff(path, axis=0)
        # The share of each segment at which it enters the frame, and at which it leaves.
        with np.errstate(all="ignore"):
            meets = (np.array([[-GAP, -GAP], size + GAP])[:, None] - starts) / steps
        enters = np.clip(meets.min(axis=0).max(axis=1), 0, None)
        leaves = np.clip(meets.max(axis=0).min(axis=1), None, 1)
        inside = (enters < leaves) & np.isfinite(steps).all(axis=1)
        starts, steps = starts[inside], steps[inside]
        starts = starts + enters[inside, None] * steps
        steps = steps * (leaves[inside] - enters[inside])[:, None]
        lengths = np.hypot(*steps.T)
        if lengths.any():
            ends = np.cumsum(lengths)
            count = min(int(ends[-1] / SPACING) + 2, MOST_SAMPLES)
            along = np.linspace(0, ends[-1], count + 1)[:-1]
            k = np.searchsorted(ends, along, side="right")
            parts.append(starts[k] + steps[k] * (1 - (ends[k] - along) / lengths[k])[:, None])
    return np.vstack(parts)


def _axes_of(angle: float) -> Array:
    """Give the directions along and across words that are turned by an angle, as rows."""
    cosine, sine = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    return np.array([(cosine, sine), (-sine, cosine)])


def _box_points(centres: Array, half: Array, angle: float) -> Array:
    """List the `BOX_POINTS` of a box around each centre."""
    return np.asarray(centres[:, None] + (BOX_POINTS * half) @ _axes_of(angle))


def _overlaps(centres: Array, half: Array, angle: float, other: Label) -> Array:
    """Tell which boxes meet another: those that no side of either separates from it."""
    own, theirs = _axes_of(angle), _axes_of(other.angle)
    normals = np.vstack([own, theirs])
    reach = np.abs(normals @ own.T) @ half + np.abs(normals @ theirs.T) @ other.half + PADDING
    return np.asarray((np.abs((centres - other.centre) @ normals.T) < reach).all(axis=1))


def _beside(
    anchors: Array, directions: Array, costs: Array, gap: float, half: Array
) -> _Candidates:
    """Put a box in each direction from its anchor, at each of the `DISTANCES`."""
    # Where a ray from the box's centre leaves the box, with the gap around it.
    reach = 1 / (np.abs(directions) / (half + gap)).max(axis=1)
    centres = anchors + directions * (reach + DISTANCES[:, None])[..., None]
    has_leader = np.broadcast_to(DISTANCES[:, None] >= LEADER_FROM, centres.shape[:2])
    total = costs + DISTANCE_COST * DISTANCES[:, None] + LEADER_COST * has_leader
    repeated = np.tile(anchors, (DISTANCES.size, 1))
    return _Candidates(centres.reshape(-1, 2), repeated, total.ravel(), has_leader.ravel())


class _Page:
    """A frame, and all that is in it so far."""

    def __init__(
        self,
        size: Array,
        shapes: Sequence[Shape],
        paths: list[list[Array]],
        other_lines: Iterable[Array],
        other_words: Iterable[Array],
    ) -> None:
        self.size, self.shapes, self.paths = size, shapes, paths
        self.labels = [
            Label(-1, "", box.mean(axis=0), np.ptp(box, axis=0) / 2, 0, None) for box in other_words
        ]
        self.lines = {
            k: _samples(paths[k], size)
            for k, shape in enumerate(shapes)
            if shape.kind in ("line", "edge", "arrow")
        }
        # Each row is a sample: its x, its y, its radius and the cost of covering it.
        self.ink = np.empty((0, 4))
        self._add(_samples(other_lines, size), 0, LINE_COST)
        for k, shape in enumerate(shapes):
            is_faint = shape.opacity < 1
            if k in self.lines:
                self._add(self.lines[k], 0, FAINT_COST if is_faint else LINE_COST)
            elif shape.kind in MARKERS and paths[k] and not is_faint:
                self._add(np.vstack(paths[k]), _radius(shape), MARKER_COST)
        named = (paths[k] for k, s in enumerate(shapes) if s.kind in MARKERS and words_of(s))
        self.named_points = np.reshape([path[0][:1] for path in named if len(path[0])], (-1, 2))
        # The fills of a map are nested, so the first dark one holds the others.
        dark = _first_dark(shapes)
        self.dark = [] if dark is None else [Outline(path) for path in paths[dark]]

    def _add(self, points: Array, radius: float, cost: float) -> None:
        rows = np.column_stack([points, np.tile((radius, cost), (len(points), 1))])
        self.ink = np.vstack([self.ink, rows])

    def choose(self, k: int, words: str, half: Array) -> Label | None:
        """Give the k-th shape's words the cheapest place, and count that place as taken."""
        shape = self.shapes[k]
        best, least = None, {"remark": LINE_COST, "edge": MOST_EDGE_COST}.get(shape.kind, np.inf)
        for candidates in self._candidates(k, half):
            order = np.argsort(candidates.costs, kind="stable")
            for batch in np.array_split(order, 1 + order.size // BATCH):
                if not batch.size or candidates.costs[batch[0]] >= least:
                    break
                costs = self._costs(candidates, batch, half)
                if costs.min() < least:
                    best, least = (candidates, batch[np.argmin(costs)]), costs.min()
        if best is None:
            return None
        candidates, i = best
        centre, leader = candidates.centres[i], None
        if candidates.has_leader[i]:
            anchor = candidates.anchors[i]
            end = np.clip(anchor, centre - half - PADDING, centre + half + PADDING)
            share = min(1, _radius(shape) / max(np.hypot(*(end - anchor)), PADDING))
            leader = np.array([anchor + share * (end - anchor), end])
            self._add(_samples([leader], self.size), 0, CROSSING_COST)
        on_fill = bool(self._on_dark(_box_points(centre[None], half, candidates.angle)).any())
        self.labels.append(Label(k, words, centre, half, candidates.angle, leader, on_fill))
        return self.labels[-1]

    def _candidates(self, k: int, half: Array) -> list[_Candidates]:
        shape, points = self.shapes[k], np.vstack(self.paths[k])
        if shape.kind in ("line", "edge"):
            return self._along_a_line(k, half)
        if shape.kind == "remark":
            return [_within(points, half)]
        side = np.array(shape.side, dtype=float)
        if shape.kind == "arrow":
            points, side = points[1:], points[1] - points[0]
        seen = points[((points >= -GAP) & (points <= self.size + GAP)).all(axis=1)]
        if not len(seen):
            return []
        # Of a set of markers, the one that lies furthest to the wanted side gets the words.
        anchors = np.tile(seen[np.argmax(seen @ side)], (DIRECTIONS, 1))
        turns = np.linspace(0, 2 * np.pi, DIRECTIONS, endpoint=False)
        # Stretched like the box, so that a diagonal direction puts its corner at the point.
        gap = _radius(shape) + GAP
        directions = np.column_stack([np.cos(turns), np.sin(turns)]) * (half + gap)
        directions /= np.hypot(*directions.T)[:, None]
        costs = SIDE_COST * (1 - np.cos(turns - np.arctan2(side[1], side[0]))) / 2
        places = _beside(anchors, directions, costs, gap, half)
        rivals = self.ink[(self.ink[:, 2] > 0) & (self.ink[:, :2] != anchors[0]).any(axis=1), :2]
        is_near = np.any((np.abs(places.centres[:, None] - rivals) < half + NEAR).all(2), axis=1)
        along = self._along_a_line(k, half) if shape.kind == "arrow" else []
        return [places._replace(costs=places.costs + 2 * AMBIGUITY_COST * is_near), *along]

    def _along_a_line(self, k: int, half: Array) -> list[_Candidates]:
        """List places on both sides of a line and, for an edge, turned to lie along it."""
        shape, samples = self.shapes[k], self.lines[k]
        if len(samples) < 2:
            return []
        shares = np.linspace(0, 1, PLACES_ALONG_A_LINE)
        picked = np.rint(shares * (len(samples) - 1)).astype(int)
        anchors, tangents = samples[picked], np.gradient(samples, axis=0)[picked]
        normals = tangents[:, ::-1] * (-1, 1) / np.hypot(*tangents.T).clip(1e-9)[:, None]
        normals[~normals.any(axis=1)] = (0, 1)
        anchors, normals = np.tile(anchors, (2, 1)), np.vstack([normals, -normals])
        side = np.divide(shape.side, np.hypot(*shape.side))
        # A name at the side of a curve reads best near its end, and others in the middle.
        best_share = NEAR_THE_END if shape.kind == "line" and shape.side[0] else 0.5
        costs = np.tile(np.abs(shares - best_share), 2) + SIDE_COST * (1 - normals @ side) / 2
        others = [line for j, line in self.lines.items() if j != k and self.shapes[j].words]
        if shape.kind == "line" and len(rivals := np.vstack([np.empty((0, 2)), *others])):
            nearest = np.linalg.norm(anchors[:, None] - rivals[::2], axis=2).min(axis=1)
            costs += AMBIGUITY_COST * np.clip(2 - nearest / NEAR, 0, 1)
        # Far enough along the normal for the box's nearest corner to clear a straight line.
        clear = anchors + normals * (np.abs(normals) @ half + GAP)[:, None]
        level = _beside(anchors, normals, costs + SIDE_COST, GAP, half)
        no_leader = np.zeros(len(anchors), dtype=bool)
        if shape.kind != "edge":
            return [_Candidates(clear, anchors, costs, no_leader), level]
        level = level._replace(costs=level.costs + LEVEL_EDGE_COST)
        step = samples[-1] - samples[0]
        if np.hypot(*step) < half[0]:  # too short for even half of its name
            return [level]
        angle = (np.degrees(np.arctan2(step[1], step[0])) + 89) % 180 - 89
        along = anchors + normals * (half[1] + 2 * PADDING)
        overhang = np.abs((anchors - samples.mean(axis=0)) @ step) / np.hypot(*step) + half[0]
        costs += np.clip(overhang - np.hypot(*step) / 2, 0, None)
        turned = _Candidates(along, anchors, costs, no_leader, float(angle))
        return [turned, level]

    def _on_dark(self, boxes: Array) -> Array:
        """Give the share of each box's points that lie on the dark fill."""
        inside = [outline.contains_points(boxes.reshape(-1, 2)) for outline in self.dark]
        return np.asarray(np.reshape(inside, (-1, *boxes.shape[:2])).any(axis=0).mean(axis=1))

    def _costs(self, candidates: _Candidates, batch: Indices, half: Array) -> Array:
        """Add to each candidate's own cost that of all which it covers."""
        centres, axes = candidates.centres[batch], _axes_of(candidates.angle)
        offsets = np.abs((self.ink[:, :2] @ axes.T)[None] - (centres @ axes.T)[:, None])
        covered = (offsets < half + PADDING + self.ink[:, 2:3]).all(axis=2)
        costs = candidates.costs[batch] + covered @ self.ink[:, 3]
        points = _box_points(centres, half, candidates.angle)
        outside = np.maximum(-points, points - self.size).max(axis=(1, 2))
        costs += (outside > 0) * COLLISION_COST * (1 + outside)
        costs += DARK_COST * self._on_dark(points)
        anchors, has_leader = candidates.anchors[batch], candidates.has_leader[batch]
        ends = np.clip(anchors, centres - half, centres + half)
        shares = np.linspace(0, 1, DIRECTIONS)[1:, None, None]
        leaders = anchors + shares * (ends - anchors)
        for mark in self.named_points:  # a leader must not seem to come from one
            passes = (np.abs(leaders - mark) < NEAR / 2).all(axis=2).any(axis=0)
            costs += AMBIGUITY_COST * (has_leader & passes & (np.abs(anchors - mark) > NEAR).any(1))
        for other in self.labels:
            costs += 2 * COLLISION_COST * _overlaps(centres, half, candidates.angle, other)
            # Words that nearly touch are read as one label.
            costs += TOUCHING_COST * _overlaps(centres, half + GAP, candidates.angle, other)
            across = np.abs((leaders - other.centre) @ _axes_of(other.angle).T) < other.half
            costs += CROSSING_COST * (has_leader & across.all(axis=2).any(axis=0))
        return np.asarray(costs)


def _within(points: Array, half: Array) -> _Candidates:
    """List those points of a region's grid around which a box lies wholly in the region."""
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    spacing = np.where(distances > 0, distances, np.inf).min(initial=np.inf)
    # A box lies in the region if each of its corners is near a point of the grid.
    corners = points[:, None] + BOX_POINTS * half
    gaps = np.abs(corners[:, :, None] - points).max(axis=3).min(axis=2).max(axis=1)
    centres = points[gaps < 0.75 * spacing]
    from_middle = np.linalg.norm(centres - centres.sum(axis=0) / max(len(centres), 1), axis=1)
    costs = from_middle / from_middle.max(initial=1)
    return _Candidates(centres, centres, costs, np.zeros(len(centres), dtype=bool))
