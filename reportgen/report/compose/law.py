"""A fit's law and its chosen points, as text and figures both print them."""

from __future__ import annotations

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
    for values, quantity, log in zip(zip(*drawn.points, strict=True), (fit.x, fit.y), fit.spec.log, strict=True):
        numbers = [Decimal(f"{value:.12g}").normalize() for value in values]
        places = [min(0, last_place(number)) for number in numbers]
        rounded = [
            round_to(number, place if log else min(places)) for number, place in zip(numbers, places, strict=True)
        ]
        axes.append([writer.style.typed(n.normalize() if abs(n) >= 10**6 else n, quantity.unit) for n in rounded])
    return list(zip(*axes, strict=True))
