"""A panel of graph paper, and text on it."""

from __future__ import annotations

from decimal import Decimal
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import NullLocator

from reportgen.figures.plots import Label, Scale
from reportgen.notation.numbers import digits
from reportgen.notation.rounding import last_place

FONT_SIZE = 10.0
_CHARACTER = 0.5 * FONT_SIZE / 72  # inches; the width of a digit


def settable(label: Label) -> str:
    return label.text if _can_set(label.text) else label.plain.replace("$", r"\$")


@lru_cache(maxsize=256)
def _can_set(text: str) -> bool:
    try:
        if "$" in text:
            MathTextParser("path").parse(text, 72, FontProperties(size=FONT_SIZE))
    except (ValueError, RecursionError):
        return False
    return True


def left_margin(scales: list[Scale], mark: str) -> float:
    """The margin left of the frame, in inches: room for the widest numbers and the axis's name."""
    widest = max((min(len(text), 12) for scale in scales for text in tick_texts(scale, mark)), default=1)
    return 0.42 + widest * _CHARACTER


def panel(
    figure: Figure, box: tuple[float, float, float, float], x: Scale, y: Scale, mark: str, numbered: bool = True
) -> Axes:
    """Ruled axes on the figure.

    `box` is left, bottom, width and height in inches. Only a `numbered` panel labels its x axis.
    """
    width, height = figure.get_size_inches()
    axes = figure.add_axes((box[0] / width, box[1] / height, box[2] / width, box[3] / height))
    for scale, axis, set_scale in ((x, axes.xaxis, axes.set_xscale), (y, axes.yaxis, axes.set_yscale)):
        if scale.axis.log:
            set_scale("log")
            axis.set_minor_locator(NullLocator())
        if scale is y or numbered:
            axis.set_ticks(scale.axis.ticks, tick_texts(scale, mark))
            axis.set_label_text(settable(scale.label))
        else:
            axis.set_major_locator(NullLocator())
    axes.set(xlim=(x.axis.low, x.axis.high), ylim=(y.axis.low, y.axis.high), autoscale_on=False)
    # Fixed places spare Matplotlib a second layout, and line up the names of stacked panels.
    axes.yaxis.set_label_coords(-(box[0] - 0.22) / box[2], 0.5)
    axes.xaxis.set_label_coords(0.5, -0.27 / box[3])
    _rule(axes, x, y)
    return axes


def _rule(axes: Axes, x: Scale, y: Scale) -> None:
    """Draws the grid. Each weight of line is one path: hundreds of ticks would be slow to draw and to print."""
    for lines, shade, width in (("grid", "0.9", 0.3), ("ticks", "0.72", 0.45)):
        across, up = (scale.axis.fraction(np.array(getattr(scale.axis, lines))) for scale in (x, y))
        ends = [point for at in across for point in ((at, 0), (at, 1))] + [p for at in up for p in ((0, at), (1, at))]
        path = Path(ends, [Path.MOVETO, Path.LINETO] * (len(ends) // 2))
        style = {"edgecolor": shade, "linewidth": width, "zorder": 0}
        axes.add_artist(PathPatch(path, transform=axes.transAxes, fill=False, **style))


def tick_texts(scale: Scale, mark: str) -> list[str]:
    numbers = [Decimal(f"{tick:.14g}").normalize() for tick in scale.axis.ticks]
    if scale.axis.log and any(not -4 <= number.adjusted() - scale.power <= 5 for number in numbers):
        return [_with_power(number.scaleb(-scale.power), mark) for number in numbers]
    if not scale.axis.log:
        place = min(scale.power, *(last_place(number) for number in numbers if number))
        numbers = [number.quantize(Decimal(1).scaleb(place)) for number in numbers]
    return [digits(number, scale.power).replace(".", mark).replace("-", "−") for number in numbers]


def _with_power(number: Decimal, mark: str) -> str:
    leading = digits(number, number.adjusted()).replace(".", "{" + mark + "}")
    return ("$" if leading == "1" else f"${leading}{{\\times}}") + f"10^{{{number.adjusted()}}}$"
