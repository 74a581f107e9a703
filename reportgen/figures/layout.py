"""A plot's panels, title and legend, laid out as a scene. Lengths are in points."""

from __future__ import annotations

import numpy as np

from reportgen.figures.labels import Space, along
from reportgen.figures.legend import Legend
from reportgen.figures.paper import POLAR_MARGIN, Frame, PolarFrame, bottom_margin, left_margin, right_margin
from reportgen.figures.plots import Distribution, Plot
from reportgen.figures.points import colour, draw_band, draw_curve, draw_points
from reportgen.figures.scene import BLACK, Pen, Scene, circle, copies, polyline, reach, segments, size_to_fit
from reportgen.figures.thinning import thinned_line

TEXT_WIDTH = 465.0  # 164 mm
_USUAL_WIDTH, _POLAR_WIDTH = 425.0, 340.0
_ASPECT, _LOWEST = 0.46, 115.0  # the main panel's height, over the figure's width
_RESIDUALS, _BETWEEN, _HISTOGRAM = 56.0, 11.0, 125.0
_TITLE, _SMALLEST_TITLE = 11.0, 7.0
_RULE = Pen("#333333", 0.7, (3.5, 2))


def plot_scene(plot: Plot) -> Scene:
    width = TEXT_WIDTH * plot.width if plot.width else _POLAR_WIDTH if plot.turn else _USUAL_WIDTH
    main, lower = _frames(plot, width)
    centre = main.left + main.width / 2
    room = 2 * min(centre, width - centre) - 2
    crowded = any(points.is_dense or points.joined for points in plot.points)
    legend = Legend(plot, room, crowded)
    top = main.bottom + main.height + (16 if plot.turn else 0)
    scene = Scene(width, top + max(legend.height, 5))
    if plot.title and (size := size_to_fit(plot.title, room, _TITLE)) >= _SMALLEST_TITLE:
        below, above = reach(plot.title, size)
        scene.write(plot.title, centre, scene.height + 1 + below, size)
        scene.height += below + above + 3
    legend.draw(scene, centre, top)
    main.rule(scene)
    main.name_y(scene, plot.mark)
    (lower or main).name_x(scene, plot.mark)
    _draw_contents(scene, main, plot, crowded)
    if lower:
        lower.rule(scene)
        lower.name_y(scene, plot.mark)
        for points in plot.residuals:
            draw_points(scene, lower, points, under_curves=True, among=len(plot.residuals))
        for rule in plot.rules:
            if not rule.axis:
                scene.draw(
                    segments(*lower.at(rule.place, lower.y.axis.low), *lower.at(rule.place, lower.y.axis.high)), _RULE
                )
        scene.draw(segments(*lower.at(plot.x.axis.low, 0), *lower.at(plot.x.axis.high, 0)), Pen(BLACK, 0.6))
    return scene


def _frames(plot: Plot, width: float) -> tuple[Frame, Frame | None]:
    """The main panel, and that of the residuals."""
    left, bottom = left_margin([plot.y, plot.residual_scale or plot.y], plot.mark), bottom_margin(plot.x)
    if plot.turn:
        diameter = max(30, width - left - 2 * POLAR_MARGIN)
        return PolarFrame(plot.x, plot.y, left + POLAR_MARGIN, bottom, diameter, diameter, plot.turn), None
    across, lower = max(30, width - left - right_margin(plot.x, plot.mark)), None
    if plot.residual_scale:
        lower = Frame(plot.x, plot.residual_scale, left, bottom, across, _RESIDUALS)
        bottom += _RESIDUALS + _BETWEEN
    return Frame(plot.x, plot.y, left, bottom, across, max(_LOWEST, _ASPECT * width)), lower


def _draw_contents(scene: Scene, frame: Frame, plot: Plot, crowded: bool) -> None:
    """Curves lie under markers, but over a crowd of dots."""
    for area in plot.areas:
        draw_band(scene, frame, area.x, (0 * area.y, area.y), area.style)
    for points in plot.points:
        if points.is_dense or points.joined:
            draw_points(scene, frame, points, under_curves=bool(plot.curves), among=len(plot.points))
    for curve in plot.curves:
        if curve.band:
            draw_band(scene, frame, curve.x, curve.band, curve.style)
    for rule in plot.rules:
        scene.draw(polyline(*thinned_line(*along(frame, rule))), _RULE)
    for curve in plot.curves:
        draw_curve(scene, frame, curve, crowded)
    for points in plot.points:
        if not (points.is_dense or points.joined):
            draw_points(scene, frame, points)
    if plot.chosen or plot.rules or plot.marks:
        space = Space(scene, frame, plot)
        for point in plot.chosen:
            space.draw_chosen(point)
        for marks in plot.marks:
            space.draw_marks(marks)
        for rule in plot.rules:
            space.name_rule(rule)


def distribution_scene(plot: Distribution) -> Scene:
    width = TEXT_WIDTH * plot.width if plot.width else _USUAL_WIDTH
    left = left_margin([plot.y], plot.mark)
    frame = Frame(
        plot.x, plot.y, left, bottom_margin(plot.x), width - left - right_margin(plot.x, plot.mark), _HISTOGRAM
    )
    scene = Scene(width, frame.bottom + frame.height + 5)
    frame.rule(scene)
    frame.name_x(scene, plot.mark)
    frame.name_y(scene, plot.mark)
    heights = np.append(0, np.column_stack([plot.heights, plot.heights, 0 * plot.heights]))
    bars = polyline(*frame.at(np.repeat(plot.edges, 3)[1:-1], heights))
    scene.draw(bars, Pen(colour(0), 0.5, fill="#b9c9dc", opacity=0.8), frame.edge)
    x, y = frame.at(*plot.curve)
    scene.draw(polyline(x, y), Pen(BLACK, 0.7, (0.7, 1.2)) if plot.discrete else Pen(BLACK, 1.0), frame.edge)
    if plot.discrete:
        scene.draw(copies(circle(2), x, y), Pen(fill=BLACK))
    lines = np.array(plot.lines)
    scene.draw(segments(*frame.at(lines, plot.y.axis.low), *frame.at(lines, plot.y.axis.high)), _RULE, frame.edge)
    return scene
