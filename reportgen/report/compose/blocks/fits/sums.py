"""A straight line's sums, and its slope and intercept worked from them as with a calculator."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from reportgen.analysis.model.fit import FitResult, GroupFit
from reportgen.errors import InputError
from reportgen.formula.latex import brackets
from reportgen.formula.tree import ZERO, Name, Node
from reportgen.notation.numbers import Written
from reportgen.report.compose.equations.law import centre_of
from reportgen.report.compose.equations.lines import chain, in_a_row
from reportgen.report.compose.equations.worksheet import Line, Worksheet
from reportgen.report.compose.writer import Writer, joined
from reportgen.report.document import Block, Maths, Paragraph, Text
from reportgen.units.unit import ONE, Unit

_MOST_GROUPS = 6
_FAR = 10  # standard deviations of x; with its mean further from zero, the terms of S_xx cancel to a hundredth


def sums_blocks(writer: Writer, fit: FitResult) -> Iterator[Block]:
    fix = f"remove this line; {{{{ fit {fit.name} }}}} gives its parameters"
    line, count = fit.law.line, len(fit.parameters)
    if fit.is_joint:
        raise InputError(f"{fit.name} is a joint fit, which no single line's sums give", fix)
    if not line or line[0] == ZERO or count != (1 if line[1] == ZERO else 2):
        raise InputError(f"{fit.name} is no straight line with a free slope, and a free intercept or none", fix)
    if fit.at_bound:
        raise InputError(f"a parameter of {fit.name} lies on the end of its range, so the sums do not give it", fix)
    return _blocks(writer, fit, *line)


def _blocks(writer: Writer, fit: FitResult, slope: Node, intercept: Node) -> Iterator[Block]:
    def symbol(tree: Node, word: str) -> str:
        entry = fit.groups[0].parameters.get(tree.name) if isinstance(tree, Name) else None
        return writer.symbol(entry.quantity) if entry else rf"\text{{{writer.language[word]}}}"

    names = symbol(slope, "graphical.slope"), "" if intercept == ZERO else symbol(intercept, "graphical.intercept")
    for group in fit.groups[:_MOST_GROUPS]:
        yield from _of_group(writer, fit, group, *names)
    notes = [writer.say("graphical.first_groups", count=_MOST_GROUPS)] if len(fit.groups) > _MOST_GROUPS else []
    if fit.method in ("stated", "scaled") and fit.x_bars[fit.used].any():
        notes.append(writer.say("sums.moving_weights"))
    if fit.goodness.correlated:
        notes.append(writer.say("sums.correlated"))
    elif any(size > 1e-3 * part for g in fit.groups for size, part in zip(g.shared, g.statistical, strict=True)):
        notes.append(writer.say("sums.statistical"))
    yield from [Paragraph(joined(notes, " "))] if notes else []


def _of_group(writer: Writer, fit: FitResult, group: GroupFit, slope: str, intercept: str) -> Iterator[Block]:
    say, style, solution, work = writer.say, writer.style, group.solution, Worksheet(writer)
    x, y = (axis.value.value[solution.rows] for axis in (fit.x, fit.y))
    x_unit, y_unit = fit.x.unit.as_difference(), fit.y.unit.as_difference()
    weighted = fit.method != "residuals" and bool(solution.sigma.all())
    weights, w_unit = (solution.sigma**-2, ONE / (y_unit * y_unit)) if weighted else (np.ones(len(x)), ONE)
    centre = centre_of(group) if intercept and abs(x.mean()) > _FAR * x.std() else None
    abscissa = writer.symbol(fit.x)
    if centre is not None:
        work.given("centre", float(centre), style.typed(centre, x_unit))
        x, abscissa = x - float(centre), f"{abscissa} - x_{{c}}"
    w = "w" if weighted else ""
    terms = {"": (np.ones(len(x)), ONE), "x": (x, x_unit), "y": (y, y_unit)} if intercept else {}
    terms |= {"x^{2}": (x * x, x_unit * x_unit), "xy": (x * y, x_unit * y_unit)}
    labels = {key: rf"\Sigma {w}{key}" if w or key else "N" for key in terms}
    for key, (values, unit) in terms.items():
        total = math.fsum(weights * values)
        total = 0.0 if abs(total) < 1e-11 * float(np.sum(np.abs(weights * values))) else total
        work.given(key or "1", total, style.exact(total, w_unit * unit))
    if not weighted:
        work.given("sigma", float(solution.sigma[0]), style.figures(float(solution.sigma[0]), 3, y_unit))
    _add_lines(work, labels, (slope, intercept), (x_unit, y_unit, w_unit, fit.slope_unit, fit.intercept_unit), group)
    equations = work.equations()
    lead: list[Text] = [say("sums.group", group=group.label)] if group.label else []
    axes = [
        [Maths(f"{letter} = {of}" if of != letter else letter)]
        for letter, of in (("x", abscissa), ("y", writer.symbol(fit.y)))
    ]
    if centre is not None:
        lead.append(say("sums.centroid", x=work.written["centre"]))
    lead.append(say("sums.weighted" if weighted else "sums.plain", x=[*axes[0]], y=[*axes[1]], count=len(x)))
    yield Paragraph(joined(lead, " "), leads=True)
    yield in_a_row(writer, [chain(label, work.written[key or "1"]) for key, label in labels.items()])
    yield from (line for name, line in equations.items() if not (name.startswith("u") and fit.goodness.correlated))


def _add_lines(
    work: Worksheet, sums: dict[str, str], symbols: tuple[str, str], units: tuple[Unit, ...], group: GroupFit
) -> None:
    (slope, intercept), (x_unit, y_unit, w_unit, slope_unit, intercept_unit), style = symbols, units, work.style
    heights = group.curve_at(np.array([0.0, 1.0, work.values.get("centre", 0.0)]))
    u_slope = heights.weighted_sum(np.array([-1.0, 1.0, 0.0])).u * (y_unit / x_unit).factor_to(slope_unit)
    u_intercept = heights.u[0] * y_unit.factor_to(intercept_unit)

    def like(u: float) -> Callable[[float, Unit], Written]:
        return lambda value, unit: style.guarded(value, u, unit)

    def three(value: float, unit: Unit) -> Written:
        return style.figures(value, 3, unit)

    xx, xy, s_xx, s_xy = "x^{2}", "xy", sums["x^{2}"], sums["xy"]
    if intercept:
        n, x, y = sums[""], sums["x"], sums["y"]
        formula, numbers = rf"{s_xx} - \frac{{{brackets(x)}^{{2}}}}{{{n}}}", r"<x^{2}> - \frac{(<x>)^{2}}{<1>}"
        line = Line("Sxx", "S_{xx}", formula, numbers, (xx, "x", "1"), lambda xx, x, n: xx - x * x / n)
        work.derive(line, w_unit * x_unit * x_unit, style.exact)
        formula, numbers = rf"{s_xy} - \frac{{{x} \cdot {y}}}{{{n}}}", r"<xy> - \frac{<x> \cdot <y>}{<1>}"
        line = Line("Sxy", "S_{xy}", formula, numbers, (xy, "x", "y", "1"), lambda xy, x, y, n: xy - x * y / n)
        work.derive(line, w_unit * x_unit * y_unit, style.exact)
        xx, xy, s_xx, s_xy = "Sxx", "Sxy", "S_{xx}", "S_{xy}"
    formula, numbers = rf"\frac{{{s_xy}}}{{{s_xx}}}", rf"\frac{{<{xy}>}}{{<{xx}>}}"
    work.derive(Line("slope", slope, formula, numbers, (xy, xx), lambda a, b: a / b), slope_unit, like(u_slope))
    far = "centre" in work.values
    if intercept:
        formula, numbers = rf"\frac{{{y} - {slope} \cdot {x}}}{{{n}}}", r"\frac{<y> - <slope> \cdot <x>}{<1>}"
        symbol, operands = "y_{c}" if far else intercept, ("y", "slope", "x", "1")
        line = Line("height", symbol, formula, numbers, operands, lambda y, a, x, n: (y - a * x) / n)
        work.derive(line, y_unit if far else intercept_unit, like(heights.u[2] if far else u_intercept))
    if far:
        formula, numbers = rf"y_{{c}} - {slope} \cdot x_{{c}}", r"<height> - <slope> \cdot <centre>"
        line = Line("intercept", intercept, formula, numbers, ("height", "slope", "centre"), lambda y, a, x: y - a * x)
        work.derive(line, intercept_unit, like(u_intercept))
    above, scatter = (r"\sigma", ("sigma",)) if "sigma" in work.values else ("1", ())
    formula = rf"\frac{{{above}}}{{\sqrt{{{s_xx}}}}}"
    numbers = rf"\frac{{{'<sigma>' if scatter else 1}}}{{\sqrt{{<{xx}>}}}}"
    line = Line("u", f"u({slope})", formula, numbers, (xx, *scatter), lambda xx, sigma=1: sigma / math.sqrt(xx))
    work.derive(line, slope_unit, three)
    if far:
        formula = rf"u({slope})\,\sqrt{{x_{{c}}^{{2}} + \frac{{S_{{xx}}}}{{{n}}}}}"
        numbers, operands = r"<u> \cdot \sqrt{(<centre>)^{2} + \frac{<Sxx>}{<1>}}", ("u", "centre", "Sxx", "1")
        line = Line(
            "u0", f"u({intercept})", formula, numbers, operands, lambda u, c, s, n: u * math.sqrt(c * c + s / n)
        )
        work.derive(line, intercept_unit, three)
    elif intercept:
        formula, numbers = (
            rf"u({slope})\,\sqrt{{\frac{{{sums['x^{2}']}}}{{{n}}}}}",
            r"<u> \cdot \sqrt{\frac{<x^{2}>}{<1>}}",
        )
        line = Line(
            "u0", f"u({intercept})", formula, numbers, ("u", "x^{2}", "1"), lambda u, s, n: u * math.sqrt(s / n)
        )
        work.derive(line, intercept_unit, three)
