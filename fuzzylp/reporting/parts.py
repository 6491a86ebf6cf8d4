"""The report's pieces of HTML. Each takes plain text, except where it takes ``content``."""

import warnings
from base64 import b64encode
from collections.abc import Iterable, Sequence

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .._utils.formatting import TableStyle, html_table
from .._views import render
from .._views.palette import Look
from .._views.rowcharts.rowchart import RowChart, Strip
from .._views.scene import Scene
from .._views.text import folded
from ..widgets.page import text
from .wording import quantity

#: A table shows so many lines, and folds the rest away.
LINES_SHOWN = 25
#: In inches, in typographic points and in characters: a picture that fits a phone or half a page.
PICTURE_SIZE, FONT_SIZE, LINE_WIDTH = (3.7, 2.1), 8.5, 44
#: The most gaps between the long numbers of such a picture's axis.
GAPS = 2
#: In characters: what a phone has room for along an axis. And the most gaps between its numbers.
AXIS_WIDTH, MOST_GAPS = 42, 6
ROUND_STEPS = (1, 2, 5, 10)


def section(heading: str, words: Sequence[str], content: str, is_wide: bool = False) -> str:
    """Write a finding, with the sentences that say how to read its content."""
    opening = '<section class="wide">' if is_wide else "<section>"
    return f"{opening}<h2>{text(heading)}</h2><p>{text(' '.join(words))}</p>{content}</section>\n"


def note(sentences: Sequence[str]) -> str:
    """Write the small print under some figures, if there is any."""
    return f'<p class="note">{text(" ".join(sentences))}</p>' if sentences else ""


def fold(heading: str, content: Iterable[str]) -> str:
    """Fold some content away under a heading."""
    return f'<details class="fold"><summary>{heading}</summary>{"".join(content)}</details>'


def warning_box(sentences: Sequence[str]) -> str:
    """Set warnings apart, if there are any."""
    box = f'<div class="warnings"><h2>Before you act</h2>{bullets(sentences)}</div>'
    return box if sentences else ""


def bullets(sentences: Iterable[str]) -> str:
    """Write a list."""
    return f"<ul>{''.join(f'<li>{text(sentence)}</li>' for sentence in sentences)}</ul>"


def plan_name(name: str, look: Look) -> str:
    """Write a plan's name in its colour, after its marker."""
    return f'<b class="plan" style="color:{look.colour}"><i class="{look.marker}"></i>{name}</b>'


def table(headings: Sequence[str], lines: Iterable[Sequence[str]]) -> str:
    """Write a table, and fold the end of a long one away."""

    def whole(rows: list[Sequence[str]]) -> str:
        markup = html_table(headings, rows, TableStyle(), escaped=text)
        return f'<div class="scrolls">{markup}</div>'

    rows = list(lines)
    if rest := rows[LINES_SHOWN:]:
        more = f"<details><summary>{len(rest):,} more</summary>{whole(rest)}</details>"
        return whole(rows[:LINES_SHOWN]) + more
    return whole(rows)


def row_chart(chart: RowChart, has_axis: bool = False) -> str:
    """Draw a chart of rows in HTML, so that it fits any width and its names wrap."""
    low, high = chart.xlim

    def share(value: float) -> str:
        return f"{(value - low) / (high - low):.2%}"

    def words_at(value: float, words: str, colour: str) -> str:
        # Shifted by the same share of their own width, they never leave the chart.
        place = f"left:{share(value)};translate:-{share(value)};color:{colour}"
        return f'<span class="caption" style="{place}">{text(words)}</span>'

    def line(strip: Strip) -> str:
        shapes, caption = [], ""
        if strip.span:
            start, end = strip.span
            place = f"left:{share(start)};width:{share(low + end - start)}"
            shapes.append(f'<i class="{"range" if strip.marks else "bar"}" style="{place}"></i>')
        for k, (value, look) in enumerate(strip.marks):
            place = f"left:{share(value)};color:{look.colour}"
            covers = any(share(other) == share(value) for other, _ in strip.marks[:k])
            shapes.append(f'<i class="{look.marker}{" inside" * covers}" style="{place}"></i>')
        if strip.caption:
            value, look = strip.marks[0] if strip.marks else (low, Look("o", strip.colour))
            caption = words_at(value, strip.caption, look.colour)
        return (
            f'<div class="strip" style="color:{strip.colour}">'
            f'<div>{caption}<div class="track">{"".join(shapes)}</div></div> '
            f"<b>{text(strip.figure.replace('-', '−'))}</b></div>"
        )

    rows = [
        f'<div class="name">{text(row.name)} <small>{text(row.explanation)}</small></div>'
        f'<div class="strips">{"".join(map(line, row.strips))}</div>'
        for row in chart.rows
    ]
    if has_axis:
        length = max(len(quantity(end)) for end in chart.xlim) + 1
        gaps = max(min(AXIS_WIDTH // length, MOST_GAPS), GAPS)
        ticks = MaxNLocator(gaps, steps=ROUND_STEPS).tick_values(low, high)
        numbers = "".join(
            f'<span style="left:{share(tick)}">{quantity(tick, render.TICK_DIGITS)}</span> '
            for tick in ticks
            if low <= tick <= high
        )
        rows.append(f'<div></div><div class="strip"><div class="axis">{numbers}</div></div>')
    widest = max(len(strip.figure) for row in chart.rows for strip in row.strips)
    return f'<div class="rowchart" style="--figure:{widest + 1}ch">{"".join(rows)}</div>'


def picture(scene: Scene, description: str) -> str:
    """Draw a scene as an SVG whose words stay text, so that the browser finds a font for them."""
    with rc_context({"svg.fonttype": "none", "font.size": FONT_SIZE}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=PICTURE_SIZE, layout="constrained")
        ax = render.draw(scene, figure.add_subplot())
        ax.set(xlabel=folded(scene.xlabel, LINE_WIDTH), yticks=(0, 0.5, 1))
        ax.locator_params(axis="x", nbins=2 * GAPS + 1)  # short numbers take half the room
        render.plain_ticks(ax.xaxis, GAPS)
        content = b64encode(render.picture(figure, "svg")).decode()
    return f'<img alt="{text(description)}" src="data:image/svg+xml;base64,{content}">'
