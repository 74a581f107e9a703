"""The working of a mean and of a weighted mean."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from reportgen.analysis.model.quantity import Applied, ColumnQuantity, Quantity
from reportgen.arrays import Floats
from reportgen.metrology.averages import WeightedMean
from reportgen.metrology.source import Kind
from reportgen.notation.recompute import recomputable
from reportgen.report.compose.blocks.working.measured import concluded, statistics
from reportgen.report.compose.blocks.working.parts import combination
from reportgen.report.compose.equations.lines import chain, factor, leading_to, stated, summed, unrounded_u
from reportgen.report.compose.tables.tabulate import Sheet
from reportgen.report.compose.writer import Writer, joined
from reportgen.report.document import Block, Equation, Maths, Paragraph, Table, Text
from reportgen.units.unit import ONE

_MOST_IN_A_LINE = 4  # values of a weighted mean
_MOST_IN_A_TABLE = 30


def mean_blocks(writer: Writer, mean: Quantity, column: Quantity, symbol: str, name: Text) -> Iterator[Block]:
    of = writer.named(column)
    if mean.samples is None:
        yield Paragraph(writer.say("formula.mean_linked", name=name, symbol=of), leads=True)
        yield from combination(writer, mean, symbol, traced=True)
        return
    key = "mean_of_counts" if mean.is_count else "mean" if column.data else "mean_derived"
    yield Paragraph(writer.say(f"formula.{key}", name=name, symbol=of), leads=True)
    only_scatter = all(s.standardised and s.kind is Kind.SCATTER for s in mean.scalar.sensitivities)
    traced = mean.is_count or not (column.data or only_scatter)
    yield from concluded(writer, mean, symbol, statistics(writer, mean, writer.symbol(column)), traced)


def weighted_mean_blocks(
    writer: Writer, mean: Quantity, average: WeightedMean, call: Applied, symbol: str, name: Text
) -> Iterator[Block]:
    say, count = writer.say, len(average.values)
    of = writer.listed([writer.named(argument) for argument in call.arguments])
    sentences = [say("formula.weighted", name=name, symbol=of)]
    if average.correlated:
        sentences.append(say("formula.weighted_correlated"))
    reported = _reported_u(writer, mean, call)
    differ = not np.allclose(reported, average.u, rtol=5e-3, atol=0)
    if differ:
        sentences.append(say("formula.weighted_pooled" if _is_pooled(call.arguments[0]) else "formula.weighted_own"))
    tables = []
    if _MOST_IN_A_LINE < count <= _MOST_IN_A_TABLE and (differ or average.correlated or len(call.arguments) > 1):
        tables = _weights(writer, mean, average, call, reported if differ else None, symbol)
        sentences.append(say("formula.see_weights", table=writer.refer(tables[0])))
    yield Paragraph(joined(sentences, " "), leads=True)
    yield _value_line(writer, mean, average, symbol)
    alone = math.isclose(average.own_u, writer.analysis.u(mean), rel_tol=1e-9)
    line = _uncertainty_line(writer, mean, average, writer.u_of(symbol) if alone else r"u_{\mathrm{w}}", alone)
    if alone:
        yield leading_to(line, stated(writer, mean, symbol))
    else:
        key = "formula.weighted_worst_case" if writer.analysis.worst_case else "formula.weighted_shared"
        total = unrounded_u(writer, mean)
        yield from (line, Paragraph(say(key, total=total), leads=True), stated(writer, mean, symbol))
    if average.p_value is not None:
        chi2, p = writer.style.figures(average.chi2, 3), writer.probability(average.p_value)
        yield Paragraph(say("formula.consistency", chi2=chi2, dof=average.dof, p=p))
    yield from tables


def _reported_u(writer: Writer, mean: Quantity, call: Applied) -> Floats:
    """The uncertainty that each value has elsewhere in the report."""
    first = call.arguments[0]
    if isinstance(first, ColumnQuantity):
        return writer.analysis.row_u(first)[~first.rows.excluded & ~np.isnan(first.value.value)]
    return np.array([writer.analysis.u(part) * part.unit.factor_to(mean.unit) for part in call.arguments])


def _is_pooled(values: Quantity) -> bool:
    return isinstance(values, ColumnQuantity) and any(source.in_fits for source in values.value.sources)


def _value_line(writer: Writer, mean: Quantity, average: WeightedMean, symbol: str) -> Equation:
    style, result = writer.style, writer.guarded(mean)
    general = r"\sum w_i\,x_i" if average.correlated else r"\frac{\sum x_i/u_i^{2}}{\sum 1/u_i^{2}}"
    if not 1 < len(average.values) <= _MOST_IN_A_LINE:
        return chain(symbol, general, result)
    weights = [(float(weight), style.fixed(weight, 3)) for weight in average.weights]
    values = [(float(x), style.guarded(x, u, mean.unit)) for x, u in zip(average.values, average.u, strict=True)]
    count = len(values)
    shown = recomputable(result, [*weights, *values], lambda *numbers: np.dot(numbers[:count], numbers[count:]))
    terms = [rf"{factor(w.latex())} \cdot {factor(x.latex())}" for w, x in zip(shown, shown[count:], strict=False)]
    return chain(symbol, general, summed(terms), result)


def _uncertainty_line(writer: Writer, mean: Quantity, average: WeightedMean, left: str, final: bool) -> Equation:
    result = unrounded_u(writer, mean) if final else writer.style.figures(average.own_u, 3, mean.unit)
    if not math.isclose(average.own_u, _from_weights(*average.u), rel_tol=1e-9):
        return chain(left, r"\sqrt{\sum_{i,j} w_i\,w_j\,C_{ij}}", result)
    general = r"\frac{1}{\sqrt{\sum 1/u_i^{2}}}"
    if not 1 < len(average.values) <= _MOST_IN_A_LINE:
        return chain(left, general, result)
    operands = [(float(u), writer.style.figures(u, 3, mean.unit)) for u in average.u]
    terms = [rf"1/\left({u.latex()}\right)^{{2}}" for u in recomputable(result, operands, _from_weights)]
    return chain(left, general, rf"\frac{{1}}{{\sqrt{{{' + '.join(terms)}}}}}", result)


def _from_weights(*u: float) -> float:
    return float(np.sum(np.array(u) ** -2.0) ** -0.5)


def _weights(
    writer: Writer, mean: Quantity, average: WeightedMean, call: Applied, reported: Floats | None, symbol: str
) -> list[Table]:
    sheet = Sheet(writer, np.zeros(len(average.values), dtype=bool), numbered=False)
    if len(call.arguments) > 1:
        sheet.add_texts(writer.say("head.symbol"), [writer.named(argument) for argument in call.arguments])
    if reported is None:
        sheet.add("x_i", average.values, average.u, mean.unit, u_symbol="u_i")
    else:
        sheet.add("x_i", average.values, reported, mean.unit)
        sheet.add_figures("u_i", average.u, 3, mean.unit)
    sheet.add_rounded(writer.say("head.weight"), average.weights, 3, ONE)
    return sheet.tables(writer.say("formula.weights", symbol=Maths(symbol)))
