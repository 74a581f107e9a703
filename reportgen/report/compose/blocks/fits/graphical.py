"""The slope and intercept from two chosen points, beside those from least squares."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from reportgen.analysis.model.fit import Drawn, FitResult, Graphical
from reportgen.errors import InputError
from reportgen.formula.latex import brackets
from reportgen.formula.tree import Name
from reportgen.metrology.uncertain import Uncertain, rescale
from reportgen.notation.numbers import Written
from reportgen.notation.symbols import unit_latex
from reportgen.report.compose.equations.law import coordinates
from reportgen.report.compose.equations.worksheet import Line, Worksheet
from reportgen.report.compose.tables.tabulate import text_column, unit_head
from reportgen.report.compose.writer import Writer, joined
from reportgen.report.document import Block, Maths, Paragraph, Table, Text
from reportgen.units.unit import ONE, Unit

_NEAR_ZERO = 10  # uncertainties; closer to zero than this, a percentage says little
_MOST_GROUPS = 12


def graphical_blocks(writer: Writer, fit: FitResult) -> Iterator[Block]:
    if not any(group.graphical for part in fit.parts for group in part.groups):
        fix = "remove this line, or give the fit `axes` on which its law is one"
        raise InputError(f"{fit.name} is no fitted straight line, so it has no graphical estimate", fix)
    return (block for part in fit.parts for block in _of_law(writer, part))


def point_latex(writer: Writer, x: str, y: str) -> str:
    return rf"({x}{';' if writer.style.mark == ',' else ','}\ {y})"


def _of_law(writer: Writer, fit: FitResult) -> Iterator[Block]:
    drawn = {group.label: group.graphical for group in fit.groups if group.graphical}
    lead = [writer.say("graphical.of", y=writer.named(fit.y))] if fit.spec.further else []
    if fit.spec.by and drawn:
        table = _table(writer, fit, drawn)
        yield Paragraph(joined([*lead, writer.say("graphical.in_table", table=writer.refer(table))], " "))
        yield table
    elif drawn:
        yield from _working(writer, fit, drawn[""], lead)


def _working(writer: Writer, fit: FitResult, drawn: Graphical, lead: list[Text]) -> Iterator[Block]:
    say, work = writer.say, _estimated(writer, fit, drawn)
    free = drawn.fitted_intercept.u > 1e-9 * abs(drawn.points[1][1])  # else the law fixes the intercept
    if drawn.scatter and drawn.by_hand:
        _add_uncertainties(writer, work, fit, drawn.scatter)
    work.lines = [line for line in work.lines if free or "intercept" not in line.name]
    equations = work.equations()
    first, second = (
        Maths(f"P_{index} = {point_latex(writer, x.latex(), y.latex())}")
        for index, (x, y) in enumerate(coordinates(writer, fit, drawn), 1)
    )
    opening = say("graphical.by_hand" if drawn.by_hand else "graphical.points", first=first, second=second)
    yield Paragraph(joined([*lead, opening], " "), leads=True)
    yield from (equations.pop(name) for name in ("slope", "intercept") if name in equations)
    if equations:
        logarithms = [say("graphical.logarithms")] if any(fit.spec.log) else []
        yield Paragraph(joined([*logarithms, say("graphical.scatter")], " "), leads=True)
        yield from equations.values()
    parts = {"slope": _gap(writer, drawn.slope, drawn.fitted_slope), "fitted_slope": _fitted(writer, fit, drawn, 0)}
    if free:
        parts["intercept"] = _gap(writer, drawn.intercept, drawn.fitted_intercept)
        parts["fitted_intercept"] = _fitted(writer, fit, drawn, 1)
    sentences = [say("graphical.compared" if free else "graphical.compared_slope", **parts)]
    if drawn.scatter and not drawn.by_hand:
        slope = writer.style.figures(drawn.scatter.slope_uncertainty * _factor(fit), 2, fit.slope_unit)
        intercept = writer.style.figures(drawn.scatter.intercept_uncertainty * _rise(fit), 2, fit.intercept_unit)
        sentences.append(
            say("graphical.uncertainties" if free else "graphical.uncertainty", slope=slope, intercept=intercept)
        )
    yield Paragraph(joined(sentences, " "))


def _estimated(writer: Writer, fit: FitResult, drawn: Graphical) -> Worksheet:
    """The slope and the intercept, with a guard digit beyond what the coordinates were read to."""
    work, style, (log_x, log_y) = Worksheet(writer), writer.style, fit.spec.log
    for index, (point, read) in enumerate(zip(drawn.points, coordinates(writer, fit, drawn), strict=True), 1):
        work.given(f"x{index}", point[0], read[0])
        work.given(f"y{index}", point[1], read[1])

    def step(log: bool, second: str, first: str) -> str:
        return rf"\ln{brackets(f'{second}/{first}')}" if log else f"{second} - {first}"

    def change(log: bool, second: float, first: float) -> float:
        return math.log(second / first) if log else second - first

    slope = Line(
        name="slope",
        symbol=_word(writer, "slope"),
        formula=rf"\frac{{{step(log_y, 'y_2', 'y_1')}}}{{{step(log_x, 'x_2', 'x_1')}}}",
        numbers=rf"\frac{{{step(log_y, '<y2>', '<y1>')}}}{{{step(log_x, '<x2>', '<x1>')}}}",
        operands=("y2", "y1", "x2", "x1"),
        compute=lambda y2, y1, x2, x1: change(log_y, y2, y1) / change(log_x, x2, x1),
    )
    work.derive(slope, fit.slope_unit, lambda value, unit: style.figures(value, 4, unit))
    work.given("run", drawn.points[0][0], replace(work.written["x1"], unit=ONE) if log_x else work.written["x1"])

    def height(y: float, slope: float, x: float) -> float:
        rise = slope * (math.log(x) if log_x else x)
        return y * math.exp(min(-rise, 300)) if log_y else y - rise

    def written(value: float, unit: Unit) -> Written:
        # Far from the points, the intercept is as vague as the fit finds it.
        read_to = max(20 * 10.0 ** work.written["y1"].place, drawn.fitted_intercept.u) * _rise(fit)
        return style.figures(value, 4, unit) if log_y else style.guarded(value, read_to, unit)

    run = r"\ln(<run>)" if log_x else "<run>"
    numbers = rf"<y1> \cdot \exp\left(- <slope> \cdot {run}\right)" if log_y else rf"<y1> - <slope> \cdot {run}"
    work.derive(
        Line("intercept", _word(writer, "intercept"), "", numbers, ("y1", "slope", "run"), height),
        fit.intercept_unit,
        written,
    )
    return work


def _add_uncertainties(writer: Writer, work: Worksheet, fit: FitResult, scatter: Drawn) -> None:
    x_unit, y_unit = (
        ONE if log else axis.unit.as_difference() for axis, log in zip((fit.x, fit.y), fit.spec.log, strict=True)
    )
    count, (slope, intercept) = scatter.count, (f"u({_word(writer, key)})" for key in ("slope", "intercept"))

    def three(value: float, unit: Unit) -> Written:
        return writer.style.figures(value, 3, unit)

    work.given("squares", scatter.squares, three(scatter.squares, y_unit * y_unit))
    work.given("spread", scatter.spread, writer.style.figures(scatter.spread, 4, x_unit * x_unit))
    work.given("mean", scatter.mean_square, writer.style.figures(scatter.mean_square, 4, x_unit * x_unit))
    formula, numbers = r"\sqrt{\frac{\Sigma e^{2}}{n - 2}}", rf"\sqrt{{\frac{{<squares>}}{{{count - 2}}}}}"
    work.derive(
        Line("sigma", r"\sigma", formula, numbers, ("squares",), lambda s: math.sqrt(s / (count - 2))), y_unit, three
    )
    formula, numbers = r"\frac{\sigma}{\sqrt{\Sigma (x - \overline{x})^{2}}}", r"\frac{<sigma>}{\sqrt{<spread>}}"
    line = Line("u", slope, formula, numbers, ("sigma", "spread"), lambda sigma, spread: sigma / math.sqrt(spread))
    work.derive(line, fit.slope_unit, three)
    formula, numbers, operands = rf"{slope}\,\sqrt{{\Sigma x^{{2}}/n}}", r"<u> \cdot \sqrt{<mean>}", ["u", "mean"]
    if fit.spec.log[1]:
        formula, numbers = rf"{_word(writer, 'intercept')} \cdot {formula}", rf"<intercept> \cdot {numbers}"
        operands.append("intercept")
    line = Line("u intercept", intercept, formula, numbers, (*operands,), lambda u, m, size=1: size * u * math.sqrt(m))
    work.derive(line, fit.intercept_unit.as_difference(), three)


def _word(writer: Writer, key: str) -> str:
    return rf"\text{{{writer.language[f'graphical.{key}']}}}"


def _factor(fit: FitResult) -> float:
    """From the axes' units to that in which the slope is printed."""
    log_x, log_y = fit.spec.log
    return ((ONE if log_y else fit.y.unit) / (ONE if log_x else fit.x.unit)).factor_to(fit.slope_unit)


def _rise(fit: FitResult) -> float:
    """From y's unit to that in which the intercept is printed."""
    return fit.y.unit.factor_to(fit.intercept_unit)


def _fitted(writer: Writer, fit: FitResult, drawn: Graphical, index: int) -> Text:
    """The fitted slope (0) or intercept (1): the parameter that it is, or else its value."""
    tree = fit.law.line[index] if fit.law.line and not any(fit.spec.log) else None
    if isinstance(tree, Name) and (entry := fit.groups[0].parameters.get(tree.name)):
        return writer.named(entry.quantity)
    value = rescale(drawn.fitted_intercept, _rise(fit)) if index else rescale(drawn.fitted_slope, _factor(fit))
    return [writer.style.result(value.value, value.u, fit.intercept_unit if index else fit.slope_unit)]


def _gap(writer: Writer, estimate: float, fitted: Uncertain) -> Text:
    gap = abs(estimate - fitted.value)
    if abs(fitted.value) > _NEAR_ZERO * fitted.u:
        share = gap / abs(fitted.value)
        return [writer.percent(share)] if share >= 1e-4 else writer.say("graphical.below", amount=writer.level(1e-4))
    return writer.say("graphical.in_uncertainties", amount=writer.style.fixed(gap / fitted.u if fitted.u else 0, 1))


def _table(writer: Writer, fit: FitResult, drawn: dict[str, Graphical]) -> Table:
    say, shown = writer.say, list(drawn.values())[:_MOST_GROUPS]
    points = [coordinates(writer, fit, one) for one in shown]
    estimates = [_estimated(writer, fit, one).written for one in shown]
    columns = text_column(say("head.group"), [[label] for label in list(drawn)[:_MOST_GROUPS]])
    for index in (0, 1):
        bare = ([replace(value, unit=ONE).latex() for value in pair[index]] for pair in points)
        (column,) = text_column([Maths(f"P_{index + 1}")], [[Maths(point_latex(writer, *point))] for point in bare])
        units = (unit_latex(axis.unit) or "1" for axis in (fit.x, fit.y))
        columns.append(replace(column, unit=[Maths(point_latex(writer, *units))] if fit.x.unit or fit.y.unit else []))
    for key, unit in (("slope", fit.slope_unit), ("intercept", fit.intercept_unit)):
        cells: list[Text] = [[replace(written[key], unit=ONE)] for written in estimates]
        columns.append(replace(text_column(say(f"head.{key}"), cells)[0], unit=unit_head(unit)))
    columns += text_column(say("head.gap"), [_gap(writer, one.slope, one.fitted_slope) for one in shown])
    notes = [say("graphical.first_groups", count=_MOST_GROUPS)] if len(drawn) > len(shown) else []
    return writer.table(say("graphical.table"), columns, notes)
