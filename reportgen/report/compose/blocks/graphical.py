"""The slope and intercept from two chosen points, beside those from least squares."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.analysis.model.fit import FitResult, Graphical
from reportgen.formula.latex import brackets
from reportgen.metrology.uncertain import Uncertain
from reportgen.notation.numbers import Written
from reportgen.report.compose.equations import chain
from reportgen.report.compose.law import coordinates
from reportgen.report.compose.tabulate import text_column
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Block, Maths, Paragraph, Text
from reportgen.units.unit import ONE, Unit

_NEAR_ZERO = 10  # uncertainties; closer to zero than this, a percentage says little


def graphical_blocks(writer: Writer, fit: FitResult) -> Iterator[Block]:
    log_x, log_y = fit.spec.log
    slope_unit = (ONE if log_y else fit.y.unit) / (ONE if log_x else fit.x.unit)
    drawn = {group.label: group.graphical for group in fit.groups if group.graphical}
    if fit.spec.by and drawn:
        yield _table(writer, fit, drawn, slope_unit)
    elif drawn:
        yield from _working(writer, fit, drawn[""], slope_unit)


def _working(writer: Writer, fit: FitResult, drawn: Graphical, slope_unit: Unit) -> Iterator[Block]:
    say, (log_x, log_y) = writer.say, fit.spec.log
    (x1, y1), (x2, y2) = ([value.latex() for value in point] for point in coordinates(writer, fit, drawn))
    slope, intercept = _estimates(writer, fit, drawn, slope_unit)

    def signed(latex: str) -> str:
        return brackets(latex) if latex.startswith("-") else latex

    def step(log: bool, second: str, first: str) -> str:
        return rf"\ln\left({second}/{first}\right)" if log else f"{second} - {signed(first)}"

    points = [Maths(f"P_{index} = {point_latex(writer, x, y)}") for index, x, y in ((1, x1, y1), (2, x2, y2))]
    yield Paragraph(
        say("graphical.by_hand" if drawn.by_hand else "graphical.points", first=points[0], second=points[1]), leads=True
    )
    names = [rf"\text{{{writer.language[f'graphical.{key}']}}}" for key in ("slope", "intercept")]
    general = rf"\frac{{{step(log_y, 'y_2', 'y_1')}}}{{{step(log_x, 'x_2', 'x_1')}}}"
    yield chain(names[0], general, rf"\frac{{{step(log_y, y2, y1)}}}{{{step(log_x, x2, x1)}}}", slope)
    gaps: dict[str, Text] = {
        "slope": _gap(writer, drawn.slope, drawn.fitted_slope),
        "intercept": _gap(writer, drawn.intercept, drawn.fitted_intercept),
        "fitted_slope": [writer.style.result(drawn.fitted_slope.value, drawn.fitted_slope.u, slope_unit)],
    }
    fitted = drawn.fitted_intercept
    if fitted.u <= 1e-9 * abs(drawn.points[1][1]):  # the law fixes the intercept
        yield Paragraph(say("graphical.compared_slope", **gaps))
    else:
        number = coordinates(writer, fit, drawn)[0][0]
        bare = Written(number.value, power=number.power, mark=number.mark).latex()
        run = rf"\ln\left({bare}\right)" if log_x else signed(x1)
        rise = rf"{signed(slope.latex())} \cdot {run}"
        yield chain(names[1], rf"{y1} \cdot \exp\left(-{rise}\right)" if log_y else [y1, f"- {rise}"], intercept)
        yield Paragraph(
            say("graphical.compared", fitted_intercept=writer.style.result(fitted.value, fitted.u, fit.y.unit), **gaps)
        )


def point_latex(writer: Writer, x: str, y: str) -> str:
    return rf"({x}{';' if writer.style.mark == ',' else ','}\ {y})"


def _estimates(writer: Writer, fit: FitResult, drawn: Graphical, slope_unit: Unit) -> tuple[Written, Written]:
    """The slope and the intercept as printed, with a guard digit beyond what the coordinates were read to."""
    style, (low, high) = writer.style, (fit.axes[1].low, fit.axes[1].high)
    slope = style.figures(drawn.slope, 4, slope_unit)
    if fit.spec.log[1]:
        return slope, style.figures(drawn.intercept, 4, fit.y.unit)
    return slope, style.guarded(drawn.intercept, (high - low) / 20, fit.y.unit)


def _gap(writer: Writer, estimate: float, fitted: Uncertain) -> Text:
    gap = abs(estimate - fitted.value)
    if abs(fitted.value) > _NEAR_ZERO * fitted.u:
        share = gap / abs(fitted.value)
        return [writer.percent(share)] if share >= 1e-4 else writer.say("graphical.below", amount=writer.level(1e-4))
    return writer.say("graphical.in_uncertainties", amount=writer.style.fixed(gap / fitted.u if fitted.u else 0, 2))


def _table(writer: Writer, fit: FitResult, drawn: dict[str, Graphical], slope_unit: Unit) -> Block:
    say = writer.say
    points = [coordinates(writer, fit, one) for one in drawn.values()]
    estimates = [_estimates(writer, fit, one, slope_unit) for one in drawn.values()]
    columns = text_column(say("head.group"), [[label] for label in drawn])
    for index in (0, 1):
        cells: list[Text] = [[Maths(point_latex(writer, *(v.latex() for v in pair[index])))] for pair in points]
        columns += text_column([Maths(f"P_{index + 1}")], cells)
    columns += text_column(say("head.slope"), [[slope] for slope, _ in estimates])
    columns += text_column(say("head.intercept"), [[intercept] for _, intercept in estimates])
    columns += text_column(say("head.gap"), [_gap(writer, one.slope, one.fitted_slope) for one in drawn.values()])
    return writer.table(say("graphical.table"), columns)
