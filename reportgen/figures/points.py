"""Series and curves. Markers and dashes tell them apart, so that grey prints lose nothing."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.arrays import Floats, Mask
from reportgen.figures.paper import Frame, PolarFrame
from reportgen.figures.plots import Curve, Points
from reportgen.figures.scene import (
    BLACK,
    WHITE,
    Path,
    Pen,
    Scene,
    circle,
    copies,
    polygon,
    polyline,
    segments,
    together,
)
from reportgen.figures.thinning import dot_runs, thinned_line

_COLOURS = ("#12355b", "#a8431a", "#1d6b3f", "#6b3a86", "#7a6a10", "#3f3f3f", "#0f6f7c")
_DASHES = ((), (4, 1.8), (6, 1.6, 1, 1.6), (1, 1.6), (9, 2.5), (5, 1.5, 1, 1.5, 1, 1.5), (2.2, 2.2), (10, 2, 3, 2))
# Beside the circle: each marker's corners, the angle of the first in degrees, and the radii that they take in turn.
_POLYGONS = (
    (4, 45, (1.3,)),
    (3, 90, (1.45,)),
    (4, 0, (1.35,)),
    (3, 270, (1.45,)),
    (10, 90, (1.6, 0.65)),
    (3, 180, (1.45,)),
    (8, 45, (1.6, 0.5)),
)
_FEW = 40  # points; more get smaller markers, and no caps
_CAP = 1.6
_PALENESS = (0.5, 0.68, 0.35, 0.6)  # of dots in a crowd: a curve shows over them, and series differ in grey


def colour(style: int, paleness: float = 0.0) -> str:
    channels = bytes.fromhex(_COLOURS[style % len(_COLOURS)][1:])
    return "#" + bytes(round(channel + paleness * (255 - channel)) for channel in channels).hex()


def line_pen(style: int, width: float = 0.9) -> Pen:
    return Pen(colour(style), width, _DASHES[style % len(_DASHES)])


def trace_pen(points: Points, under_curves: bool) -> Pen:
    """The line of a joined series. A noisy one is solid, since dashes would be lost in it."""
    pen = line_pen(points.style, 0.6 if points.is_dense else 0.9)
    paleness = _PALENESS[points.style % len(_PALENESS)] if under_curves else 0.35 * (points.style % 2)
    steps = np.diff(points.y[np.isfinite(points.y)])
    noisy = points.is_dense and np.abs(steps).sum() > 25 * np.ptp(np.cumsum(np.append(0, steps)))
    return replace(pen, colour=colour(points.style, paleness), dashes=() if noisy or under_curves else pen.dashes)


def dot_pen(style: int, under_curves: bool) -> Pen:
    paleness = _PALENESS[style % len(_PALENESS)] - 0.3 * (not under_curves)
    return Pen(colour(style, paleness), 1.5, round_ends=True)


def marker(style: int, radius: float = 1.9) -> Path:
    if not (index := style % (len(_POLYGONS) + 1)):
        return circle(radius)
    corners, first, radii = _POLYGONS[index - 1]
    angles, lengths = np.radians(first + 360 * np.arange(corners) / corners), radius * np.resize(radii, corners)
    return polygon(lengths * np.cos(angles), lengths * np.sin(angles))


def marker_pen(style: int, used: bool = True) -> Pen:
    return Pen(colour(style), 0.7, fill=colour(style) if used else WHITE)


def draw_points(scene: Scene, frame: Frame, points: Points, under_curves: bool = False, among: int = 1) -> None:
    """Draws one series `among` so many."""
    x, y = frame.at(points.x, points.y)
    shown = frame.holds(points.x, points.y)
    if points.joined:
        for rows, pen in ((~points.used, Pen("#b3b3b3", 0.6)), (points.used, trace_pen(points, under_curves))):
            if rows.any():
                scene.draw(polyline(*thinned_line(np.where(rows, x, np.nan), y)), pen, frame.edge)
                present = np.pad(rows & np.isfinite(x + y), 1)
                lone = shown & present[1:-1] & ~present[:-2] & ~present[2:]  # with no neighbour to join
                scene.draw(segments(*dot_runs(x[lone], y[lone])), Pen(pen.colour, 1.8, round_ends=True))
    elif points.is_dense:
        pen = dot_pen(points.style, under_curves)
        for rows, own in ((shown & ~points.used, replace(pen, colour="#c4c4c4")), (shown & points.used, pen)):
            scene.draw(segments(*dot_runs(x[rows], y[rows], among)), own)
    else:
        scene.draw(_error_bars(frame, points, shown), Pen(colour(points.style), 0.6), frame.edge)
        shape = marker(points.style, 1.9 if len(x) <= _FEW else 1.3)
        for used in (False, True):
            rows = shown & (points.used == used)
            scene.draw(copies(shape, x[rows], y[rows]), marker_pen(points.style, used))


def _error_bars(frame: Frame, points: Points, shown: Mask) -> Path:
    xs, ys, dx, dy = (values[shown] for values in (points.x, points.y, points.x_bars, points.y_bars))
    cap, strokes = _CAP * (len(points.x) <= _FEW), []
    for start, end in ((frame.at(xs, ys - dy), frame.at(xs, ys + dy)), (frame.at(xs - dx, ys), frame.at(xs + dx, ys))):
        first, last = start[0] + 1j * start[1], end[0] + 1j * end[1]
        # A bar that hides behind its marker would show only as a smudge of caps.
        long = np.abs(last - first) > 2 * max(cap, 1)
        first, last = first[long], last[long]
        sideways = 1j * cap * (last - first) / np.abs(last - first)
        pairs = [(first, last), *((tip - sideways, tip + sideways) for tip in (first, last) if cap)]
        strokes += [segments(one.real, one.imag, other.real, other.imag) for one, other in pairs]
    return together(*strokes)


def draw_band(scene: Scene, frame: Frame, x: Floats, edges: tuple[Floats, Floats], style: int) -> None:
    """Shades what lies between two edges, wherever both exist."""
    (x1, y1), (x2, y2) = frame.at(x, edges[0]), frame.at(x, edges[1])
    present = np.isfinite(x1 + y1 + x2 + y2)
    for rows in np.split(np.arange(len(x)), np.flatnonzero(np.diff(present)) + 1):
        if len(rows) > 1 and present[rows[0]] and np.hypot(x2 - x1, y2 - y1)[rows].max() > 0.5:
            there, back = thinned_line(x1[rows], y1[rows]), thinned_line(x2[rows], y2[rows])
            outline = polygon(np.append(there[0], back[0][::-1]), np.append(there[1], back[1][::-1]))
            scene.draw(outline, Pen(fill=colour(style), opacity=0.18), frame.edge)


def curve_pen(curve: Curve, over_a_crowd: bool) -> Pen:
    pen = line_pen(curve.style)
    return replace(pen, colour=BLACK) if over_a_crowd and not curve.style else pen


def draw_curve(scene: Scene, frame: Frame, curve: Curve, over_a_crowd: bool) -> None:
    x, y = frame.at(curve.x, curve.y)
    if not isinstance(frame, PolarFrame):  # at a pole, the curve leaves by one edge and returns by the other
        above, below = y > frame.bottom + frame.height, y < frame.bottom
        poles = np.flatnonzero((above[:-1] & below[1:]) | (below[:-1] & above[1:])) + 1
        x, y = np.insert(x, poles, np.nan), np.insert(y, poles, np.nan)
    scene.draw(polyline(*thinned_line(x, y)), curve_pen(curve, over_a_crowd), frame.edge)
