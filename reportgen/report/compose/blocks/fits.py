"""A fit: its law and method, the parameters, the graph, and the graphical estimate."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from reportgen.analysis.model.fit import FitResult, GroupFit
from reportgen.analysis.model.quantity import ColumnQuantity, columns_among
from reportgen.metrology.uncertain import correlation
from reportgen.notation.symbols import unit_latex
from reportgen.report.compose.blocks.formulas import Formulas, add_key
from reportgen.report.compose.blocks.graphical import graphical_blocks
from reportgen.report.compose.blocks.graphs import fit_figure
from reportgen.report.compose.blocks.inference import inference_blocks
from reportgen.report.compose.law import law_latex
from reportgen.report.compose.tabulate import Sheet, text_column
from reportgen.report.compose.writer import Writer, capitalised, joined
from reportgen.report.document import Block, Equation, Maths, Paragraph, Text
from reportgen.units.unit import ONE

_MOST_PAIRS = 10


def fit_blocks(formulas: Formulas, fit: FitResult) -> Iterator[Block]:
    writer, say = formulas.writer, formulas.writer.say
    for quantity in (fit.y, fit.x, *(entry.quantity for entry in fit.law.inputs.values())):
        yield from formulas.unnamed(quantity)
    yield Paragraph(say("fit.law"), leads=True)
    left, right = law_latex(writer, fit)
    yield Equation([Maths(left), Maths(f"= {right[0]}"), *map(Maths, right[1:])], centred=True)
    yield Paragraph(_method(writer, fit))
    for axis, letter in ((fit.x, "x"), (fit.y, "y")):
        if not axis.name and not axis.applied and axis.is_uncertain:
            yield from formulas.steps(axis, letter, [Maths(f"{letter} = {writer.symbol(axis)}")])
    yield from _points(writer, fit)
    yield from _group_parameters(writer, fit, fit.key) if fit.key else _parameters(writer, fit, fit.groups[0])
    yield fit_figure(writer, fit)
    yield from graphical_blocks(writer, fit)
    for parameter in fit.parameters if not fit.spec.by else ():
        yield from inference_blocks(writer, parameter)


def _method(writer: Writer, fit: FitResult) -> Text:
    say, law, spec = writer.say, fit.law, fit.spec
    sentences = [say("fit.points", y=writer.named(fit.y), x=writer.named(fit.x), count=int(fit.used.sum()))]
    if spec.by:
        sentences.append(say("fit.by", key=spec.by.name.rpartition(".")[2]))
    if spec.range:
        low, high = (f"{writer.typed(end, fit.x.unit).latex()}" if end else "" for end in spec.range)
        inequality = r" \le ".join(part for part in (low, writer.symbol(fit.x), high) if part)
        sentences.append(say("fit.range", range=Maths(inequality)))
    sentences += [say(f"fit.reason_{fit.reason}"), say(f"fit.{fit.method}")]
    if fit.method != "residuals" and fit.x_bars.any():
        sentences.append(say("fit.both_axes"))
    if fit.pooled:
        sentences.append(say("fit.pooled", deviations=writer.listed(_pooled(writer, fit))))
    sentences += [say("fit.divided", unit=Maths(unit_latex(unit))) for unit in law.divided]
    if law.line and fit.x.unit.zero:
        sentences.append(say("fit.temperature", zero=writer.style.exact(0, fit.x.unit)))
    if writer.analysis.worst_case:
        sentences.append(say("fit.worst_case"))
    return joined(sentences, " ")


def _pooled(writer: Writer, fit: FitResult) -> Iterator[Text]:
    for source in fit.pooled:
        assert source.count is not None and source.estimate
        owner = writer.symbol(writer.scope.quantities[source.owner])
        sd = writer.style.figures(float(source.u[0] * source.count[0] ** 0.5), 3, source.unit).latex()
        yield [Maths(f"s({owner}) = {sd}"), " ", Maths(rf"(\nu = {source.estimate.dof})")]


def _points(writer: Writer, fit: FitResult) -> Iterator[Block]:
    """The table of the fitted points. Only where the graph shows something that no other table has."""
    if fit.x.name and fit.y.name and not fit.pooled and not fit.spec.exclusions:
        return
    sheet = Sheet(writer, ~fit.used)
    for axis, bars in ((fit.x, fit.x_bars), (fit.y, fit.y_bars)):
        u = (
            np.where(np.isnan(axis.value.value), np.nan, bars)
            if fit.method == "stated"
            else writer.analysis.row_u(axis)
        )
        sheet.add(writer.symbol(axis), axis.value.value, u, axis.unit, axis.typed_rows)
    others = (~fit.used).sum() > sum(len(entry.rows) for entry in fit.spec.exclusions)
    caption = writer.say("fit.table_weights" if fit.method == "stated" else "fit.table")
    if fit.method == "stated" and fit.pooled:
        caption += [" ", *writer.say("fit.table_pooled")]
    yield from sheet.tables(caption, fit.spec.exclusions, [writer.say("table.not_fitted")] if others else [])


def _parameters(writer: Writer, fit: FitResult, group: GroupFit) -> Iterator[Block]:
    say, style, parameters = writer.say, writer.style, fit.parameters

    def parts(sizes: list[float]) -> list[Text]:
        small = [size <= 1e-9 * q.scalar.u for size, q in zip(sizes, parameters, strict=True)]
        return [
            ["0"] if tiny else [style.figures(s, 2, q.unit)]
            for s, q, tiny in zip(sizes, parameters, small, strict=True)
        ]

    columns = [
        *text_column(say("head.quantity"), [capitalised(writer.description(q)) for q in parameters], wraps=True),
        *text_column(say("head.parameter"), [writer.named(quantity) for quantity in parameters]),
        *text_column(say("head.result"), [[writer.analysis.written(quantity)] for quantity in parameters]),
    ]
    if any(group.shared):
        columns += text_column(say("head.statistical"), parts(group.statistical))
        columns += text_column(say("head.shared"), parts(group.shared))
    yield writer.table(say("fit.parameters_apart" if any(group.shared) else "fit.parameters"), columns)
    solution, sentences = group.solution, []
    if solution.chi2 is None or not solution.dof:
        sd = style.figures(solution.residual_sd or 0, 3, fit.y.unit)
        sentences.append(say("fit.residual_sd", sd=sd, dof=solution.dof) if solution.dof else say("fit.no_dof"))
    else:
        chi2, reduced = (
            style.figures(solution.chi2, 3).latex(),
            style.figures(solution.chi2 / solution.dof, 3).latex(),
        )
        quality = Maths(rf"\chi^{{2}}/\nu = {chi2}/{solution.dof} = {reduced}")
        factor, p = (style.figures((solution.chi2 / solution.dof) ** 0.5, 3), writer.probability(solution.p_value or 0))
        sentences.append(
            say("fit.chi2" if fit.method == "stated" else "fit.chi2_scaled", quality=quality, p=p, factor=factor)
        )
    pairs = [(a, b, correlation(a.scalar, b.scalar)) for a, b in itertools.combinations(parameters, 2)]
    pairs = sorted(pairs, key=lambda pair: -abs(pair[2]))[:_MOST_PAIRS] if len(pairs) > _MOST_PAIRS else pairs
    if pairs:
        listed: list[Text] = [[writer.correlation(writer.symbol(a), writer.symbol(b), r)] for a, b, r in pairs]
        sentences.append(say("fit.correlation", coefficients=writer.listed(listed)))
    yield Paragraph(joined(sentences, " "))


def _group_parameters(writer: Writer, fit: FitResult, key: ColumnQuantity) -> Iterator[Block]:
    solutions = [group.solution for group in fit.groups]
    sheet = Sheet(writer, key.rows.excluded, numbered=False)
    add_key(sheet, key)
    sheet.add_rounded([Maths("N")], np.array([len(solution.rows) for solution in solutions], dtype=float), 0, ONE)
    for index, parameter in enumerate(columns_among(fit.parameters)):
        sheet.add(writer.symbol(parameter), parameter.value.value, writer.analysis.row_u(parameter), parameter.unit)
        if any(group.shared[index] for group in fit.groups):
            shared = np.array([group.shared[index] for group in fit.groups])
            sheet.add_figures(rf"u_{{\mathrm{{B}}}}({writer.symbol(parameter)})", shared, 2, parameter.unit)
    if len(fit.parameters) == 2:
        pairs = [[entry.quantity.scalar for entry in group.parameters.values()] for group in fit.groups]
        sheet.add_rounded([Maths("r")], np.array([correlation(*pair) for pair in pairs]), 3, ONE)
    if fit.method == "residuals":
        sheet.add_figures(r"\sigma", np.array([solution.residual_sd for solution in solutions]), 3, fit.y.unit)
    else:
        sheet.add_figures(r"\chi^{2}", np.array([solution.chi2 for solution in solutions]), 3, ONE)
        sheet.add_rounded([Maths("P")], np.array([solution.p_value for solution in solutions], dtype=float), 3, ONE)
    notes = [writer.say("fit.group_shared")] if any(any(group.shared) for group in fit.groups) else []
    yield from sheet.tables(writer.say("fit.group_parameters"), notes=notes)
