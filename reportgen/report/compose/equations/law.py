"""A fit's law and its chosen points, as text and figures both print them."""

from __future__ import annotations

import math
from decimal import Decimal

import numpy as np

from reportgen.analysis.model.fit import FitResult, Graphical, GroupFit
from reportgen.notation.numbers import Written
from reportgen.notation.rounding import last_place, round_to, round_value, significant
from reportgen.report.compose.writer import Writer


def law_latex(writer: Writer, fit: FitResult) -> tuple[str, list[str]]:
    """The left side, and the terms of the right."""
    printer = writer.printer({**fit.law.inputs, **fit.groups[0].parameters})
    y = fit.y.step if not fit.y.name and not fit.y.applied else None
    return writer.printer(y.inputs).latex(y.tree) if y else writer.symbol(fit.y), printer.pieces(fit.law.tree)


def centre_of(group: GroupFit) -> Decimal | None:
    """The x of a straight line's centroid, rounded so that it is exact as printed."""
    span = float(np.ptp(group.law.x.quantity.value.value[group.solution.rows]))
    return None if group.centroid is None else round_value(group.centroid, last_place(significant(span, 4)))


def coordinates(writer: Writer, fit: FitResult, drawn: Graphical) -> list[tuple[Written, Written]]:
    """The chosen points' coordinates. Both points to the same decimal place, as they were read."""
    axes = []
    for index, (quantity, log) in enumerate(zip((fit.x, fit.y), fit.spec.log, strict=True)):
        numbers = [Decimal(f"{point[index]:.12g}").normalize() for point in drawn.points]
        places = [min(0, last_place(number)) for number in numbers]
        if not log:
            places = [min(*places, _read_to(fit, index, drawn))] * 2
        rounded = [round_to(number, place) for number, place in zip(numbers, places, strict=True)]
        axes.append([writer.style.typed(n.normalize() if abs(n) >= 10**6 else n, quantity.unit) for n in rounded])
    return list(zip(*axes, strict=True))


def _read_to(fit: FitResult, index: int, drawn: Graphical) -> int:
    """The decimal place of the abscissae (0) or the ordinates (1), whose trailing zeros were read too."""
    unit = (fit.x, fit.y)[index].unit
    if typed := [value for point in fit.spec.chosen_points if (value := point[index])]:
        return min(last_place(value.value) if value.unit in (None, unit) else 0 for value in typed)
    if not index:
        return 0
    square = fit.axes[1].grid[1] - fit.axes[1].grid[0]
    largest = Decimal(max(abs(y) for _, y in drawn.points))
    return max(math.ceil(math.log10(square / 10) - 1e-6), largest.adjusted() - 4)
