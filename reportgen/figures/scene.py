"""A figure as lines, fills and letters, in points from its lower left corner. Every kind of file shows this alike."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.figures.lettering import outline
from reportgen.figures.plots import Label

MOVE, LINE, QUADRATIC, CUBIC, CLOSE = 1, 2, 3, 4, 79  # as in a Matplotlib path
FONT_SIZE = 10.0
BLACK, WHITE = "#000000", "#ffffff"
_MIDDLE = 0.33  # of the font's size, above the baseline: half a digit


@dataclass(frozen=True)
class Path:
    vertices: Floats
    codes: Indices


@dataclass(frozen=True)
class Pen:
    """How a path is stroked and filled; an empty colour is none. `dashes` are lengths on and off."""

    colour: str = ""
    width: float = 0.6
    dashes: tuple[float, ...] = ()
    fill: str = ""
    opacity: float = 1.0  # of the fill
    round_ends: bool = False


@dataclass(frozen=True)
class Shape:
    """A path, of which only the part inside `clip` shows."""

    path: Path
    pen: Pen
    clip: Path | None = None


@dataclass(frozen=True)
class Lettering:
    """A label whose baseline starts at x and y. An `upright` one reads from the bottom to the top."""

    label: Label
    x: float
    y: float
    size: float
    upright: bool = False

    @property
    def path(self) -> Path:
        letters = outline(self.label)
        turned = letters.vertices[:, ::-1] * (-1, 1) if self.upright else letters.vertices
        return Path(turned * self.size + (self.x, self.y), letters.codes)


@dataclass
class Scene:
    """Later items cover earlier ones."""

    width: float
    height: float
    items: list[Shape | Lettering] = field(default_factory=list)

    def draw(self, path: Path, pen: Pen, clip: Path | None = None) -> None:
        if len(path.codes):
            self.items.append(Shape(path, pen, clip))

    def write(
        self, label: Label, x: float, y: float, size: float = FONT_SIZE, align: float = 0.5, upright: bool = False
    ) -> None:
        """A label whose line is centred on the point. `align` is 0 if it starts there, and 1 if it ends there."""
        letters = outline(label)
        along, across = -size * (letters.box[0] + align * letters.width), size * _MIDDLE
        x, y = (x + across, y + along) if upright else (x + along, y - across)
        self.items.append(Lettering(label, x, y, size, upright))


def reach(label: Label, size: float = FONT_SIZE) -> tuple[float, float]:
    """How far a label reaches below and above the point that it is written at; at least as far as plain text does."""
    _, bottom, _, top = outline(label).box
    return size * (_MIDDLE + max(0.22, -bottom)), size * (max(0.72, top) - _MIDDLE)


def size_to_fit(label: Label, room: float, size: float = FONT_SIZE) -> float:
    return min(size, room / (outline(label).width or 1))


def polyline(x: Floats, y: Floats) -> Path:
    """A line through the points, broken where one is missing."""
    present = np.isfinite(x) & np.isfinite(y)
    continues = np.concatenate([[False], present[:-1]])[: len(present)]
    return Path(np.column_stack([x, y])[present], np.where(continues, LINE, MOVE)[present])


def segments(x1: Floats | float, y1: Floats | float, x2: Floats | float, y2: Floats | float) -> Path:
    ends = np.column_stack(np.broadcast_arrays(*np.atleast_1d(x1, y1, x2, y2))).astype(float)
    ends = ends[np.isfinite(ends).all(axis=1)]
    return Path(ends.reshape(-1, 2), np.tile([MOVE, LINE], len(ends)))


def polygon(x: Floats, y: Floats) -> Path:
    corners = np.column_stack([x, y]).astype(float)
    return Path(np.vstack([corners, corners[:1]]), np.array([MOVE, *[LINE] * (len(x) - 1), CLOSE]))


def rectangle(left: float, bottom: float, right: float, top: float) -> Path:
    return polygon(np.array([left, right, right, left]), np.array([bottom, bottom, top, top]))


def circle(radius: float, arcs: int = 4) -> Path:
    """About the origin, of Bézier arcs."""
    starts = np.exp(2j * np.pi * np.arange(arcs + 1) / arcs)
    handle = 4j / 3 * np.tan(np.pi / 2 / arcs)
    controls = np.column_stack([starts[:-1] * (1 + handle), starts[1:] * (1 - handle), starts[1:]]).ravel()
    points = radius * np.concatenate([[1], controls, [1]])
    return Path(np.column_stack([points.real, points.imag]), np.array([MOVE, *[CUBIC] * (3 * arcs), CLOSE]))


def copies(path: Path, x: Floats | float, y: Floats | float) -> Path:
    """The path once at each point."""
    places = np.column_stack(np.atleast_1d(x, y))
    return Path((places[:, None] + path.vertices).reshape(-1, 2), np.tile(path.codes, len(places)))


def together(*paths: Path) -> Path:
    return Path(np.vstack([path.vertices for path in paths]), np.concatenate([path.codes for path in paths]))
