"""The working of measured quantities: their statistics, and the parts of their uncertainty."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal

from reportgen.analysis.model.quantity import ColumnQuantity, Quantity
from reportgen.analysis.verdicts.budget import budget
from reportgen.experiment.model.measurements import Correlation, Measurement
from reportgen.experiment.model.tables import DataColumn
from reportgen.metrology.samples import Samples
from reportgen.metrology.source import Kind
from reportgen.metrology.uncertain import correlation
from reportgen.notation.recompute import recomputable
from reportgen.report.compose.blocks.verdicts.inference import inference_blocks
from reportgen.report.compose.blocks.working.parts import combination, part_name, parts_text
from reportgen.report.compose.equations.lines import chain, in_a_row, leading_to, stated
from reportgen.report.compose.plots.histograms import histogram_plot
from reportgen.report.compose.tables.tabulate import text_column
from reportgen.report.compose.writer import Writer, capitalised, joined
from reportgen.report.document import Block, Equation, Figure, Maths, Paragraph, Text

_MOST_IN_SENTENCES = 2


def measured_blocks(writer: Writer) -> list[Block]:
    """How the readings became values with uncertainties, but for what the author has placed elsewhere."""
    blocks: list[Block] = list(_conventions(writer))
    if writer.omits("working"):
        return blocks
    measured = [
        quantity
        for quantity in writer.analysis.scalars
        if isinstance(quantity.data, Measurement) and not writer.placed("working", quantity.name)
    ]
    blocks += _single_readings(writer, [quantity for quantity in measured if _is_single(quantity)])
    for quantity in measured:
        if _is_statistical(quantity):
            blocks += _worked(writer, quantity, lead(writer, quantity))
            blocks += automatic_histogram(writer, quantity, writer.symbol(quantity))
        blocks += inference_blocks(writer, quantity)
    return blocks + [Paragraph(_correlation(writer, entry)) for entry in writer.experiment.correlations]


def reading_blocks(writer: Writer, quantity: Quantity, row: int | None = None) -> Iterator[Block]:
    """The working of one measurement or constant, or of that row of a measured column."""
    name = lead(writer, quantity)
    if isinstance(quantity, ColumnQuantity) and row is not None:
        quantity, name = quantity.at_row(row), writer.say("measured.in_row", name=writer.named(quantity), row=row + 1)
    if _is_statistical(quantity):
        yield from _worked(writer, quantity, name)
    else:
        yield Paragraph(_single_reading(writer, quantity, name))


def lead(writer: Writer, quantity: Quantity) -> Text:
    """'Period T', to open a sentence."""
    description = capitalised(writer.description(quantity))
    return [*description, *[" "] * bool(description), Maths(writer.symbol(quantity))]


def _is_statistical(quantity: Quantity) -> bool:
    proportion = isinstance(quantity.data, Measurement) and quantity.data.form == "successes"
    return proportion or quantity.is_count or bool(quantity.samples and quantity.samples.count[quantity.row] > 1)


def _is_single(quantity: Quantity) -> bool:
    """Whether it is one reading whose uncertainty was not simply typed."""
    data = quantity.data
    worked_out = isinstance(data, Measurement) and (data.instrument or data.components or data.form == "between")
    return bool(worked_out) and quantity.is_uncertain and not _is_statistical(quantity)


def _single_readings(writer: Writer, quantities: Sequence[Quantity]) -> Iterator[Block]:
    say = writer.say
    if len(quantities) <= _MOST_IN_SENTENCES:
        sentences = [_single_reading(writer, quantity, writer.named(quantity)) for quantity in quantities]
        yield from [Paragraph(joined(sentences, " "))] if sentences else []
        return
    columns = [
        *text_column(say("head.symbol"), [writer.named(quantity) for quantity in quantities]),
        *text_column(say("head.contributions"), [parts_text(writer, quantity) for quantity in quantities], wraps=True),
        *text_column(say("head.result"), [[writer.analysis.written(quantity)] for quantity in quantities]),
    ]
    table = writer.table(say("measured.single_sum" if writer.analysis.worst_case else "measured.single"), columns)
    yield from (Paragraph(say("measured.single_table", table=writer.refer(table))), table)


def _single_reading(writer: Writer, quantity: Quantity, name: Text) -> Text:
    value, worst_case = writer.analysis.written(quantity), writer.analysis.worst_case
    parts = budget(quantity.scalar, worst_case)
    if not parts or (len(parts) == 1 and parts[0].source.kind is Kind.STATED and not parts[0].source.note):
        return writer.say("measured.given", name=name, value=value)
    if len(parts) == 1:
        return writer.say("measured.one_part", name=name, value=value, part=part_name(writer, quantity, parts[0]))
    key = "parts_added" if worst_case else "parts_in_quadrature"
    return writer.say(f"measured.{key}", name=name, value=value, parts=parts_text(writer, quantity))


def _correlation(writer: Writer, entry: Correlation) -> Text:
    one, other = (writer.scope.single(end) for end in (entry.first, entry.second))
    names = {"first": writer.named(one), "second": writer.named(other)}
    r = correlation(one.scalar, other.scalar)
    if entry.covariance is None:
        return writer.say("measured.correlated", r=writer.style.exact(r), **names)
    covariance = writer.typed(entry.covariance, one.unit * other.unit)
    return writer.say("measured.covariance", covariance=covariance, r=writer.style.fixed(r, 3), **names)


def _conventions(writer: Writer) -> Iterator[Block]:
    """Says how scatter and resolution were joined, where any reading was repeated."""
    say = writer.say
    sampled = {q: q.samples for q in writer.scope.quantities.values() if q.data and q.samples}
    repeated = [q for q, samples in sampled.items() if samples.count.max() > 1 and not q.is_count]
    sentences: list[Text] = []
    if writer.analysis.worst_case:
        sentences.append(say("measured.worst_case"))
        if any(isinstance(quantity.data, Measurement) and quantity.data.sd for quantity in repeated):
            sentences.append(say("measured.worst_case_summary"))
    elif any(q.data and q.data.instrument for q in repeated):
        sentences.append(say(f"measured.resolution_{writer.experiment.conventions.resolution.replace('-', '_')}"))
        instruments = (q.data.instrument for q in repeated if q.data and q.data.instrument)
        if any(entry.tolerance for instrument in instruments for entry in instrument.ranges):
            sentences.append(say("measured.tolerance"))
    elif any(isinstance(quantity.data, DataColumn) for quantity in repeated):
        sentences.append(say("measured.means"))
    for quantity in repeated:
        if isinstance(quantity, ColumnQuantity) and (sd := _borrowed_sd(quantity, sampled[quantity])):
            pooled = writer.style.figures(sd, 3, quantity.unit)
            sentences.append(say("measured.borrowed", symbol=writer.named(quantity), sd=pooled))
    if any(quantity.rows and quantity.is_count for quantity in sampled):
        sentences.append(say("measured.count_columns"))
    if sentences:
        yield Paragraph(joined(sentences, " "))


def _borrowed_sd(column: ColumnQuantity, samples: Samples) -> float:
    """The pooled s, if a row of one reading has taken it."""
    scatters = [source for source in column.value.sources if source.kind is Kind.SCATTER]
    return max((float(source.u[samples.count == 1].max(initial=0)) for source in scatters), default=0.0)


def _worked(writer: Writer, quantity: Quantity, name: Text) -> Iterator[Block]:
    data, symbol = quantity.data, writer.symbol(quantity)
    if isinstance(data, Measurement) and data.form == "successes":
        yield Paragraph(writer.say("measured.proportion", name=name), leads=True)
        line = _proportion(writer, quantity, round(data.kept.sum()), data.count)
    elif quantity.is_count and quantity.samples:
        count = int(quantity.samples.count[quantity.row])
        total = round(quantity.samples.mean[quantity.row] * count)
        yield Paragraph(writer.say("measured.counts" if total else "measured.no_counts", name=name), leads=True)
        line = _counts(writer, quantity, total, count)
    else:
        yield Paragraph(writer.say("measured.repeated", name=name), leads=True)
        line = statistics(writer, quantity, symbol)
    yield from concluded(writer, quantity, symbol, line)


def concluded(writer: Writer, quantity: Quantity, symbol: str, line: Equation, traced: bool = False) -> Iterator[Block]:
    """A line of statistics and the result; between them the other parts of the uncertainty, if there are any."""
    kinds = [part.source.kind for part in budget(quantity.scalar, writer.analysis.worst_case)]
    if kinds in ([], [Kind.SCATTER], [Kind.COUNTING]) and not traced:
        yield leading_to(line, stated(writer, quantity, symbol))
    else:
        yield from (line, *combination(writer, quantity, symbol, traced))


def _proportion(writer: Writer, quantity: Quantity, successes: int, trials: int) -> Equation:
    style, symbol, share = writer.style, writer.symbol(quantity), successes / trials

    def spread(p: float) -> float:
        return math.sqrt(p * (1 - p) / trials) / quantity.unit.scale

    u = style.figures(spread(share), 3, quantity.unit)
    p = recomputable(u, [(share, style.figures(share, 3))], spread)[0].latex()
    value = style.guarded(share / quantity.unit.scale, spread(share), quantity.unit)
    root = rf"\sqrt{{\frac{{{p} \cdot (1 - {p})}}{{{trials}}}}}"
    lines = [chain(symbol, rf"\frac{{{successes}}}{{{trials}}}", value), chain(_part_symbol(writer, quantity), root, u)]
    return in_a_row(writer, lines)


def _counts(writer: Writer, quantity: Quantity, total: int, count: int) -> Equation:
    style, size = writer.style, math.sqrt(total or 1) / count
    root, u = rf"\sqrt{{{total or 1}}}", style.figures(size, 3, quantity.unit)
    if count == 1:
        return chain(_part_symbol(writer, quantity), root, u)
    mean = style.guarded(total / count, size, quantity.unit)
    lines = [
        chain(writer.symbol(quantity), rf"\frac{{{total}}}{{{count}}}", mean),
        chain(_part_symbol(writer, quantity), rf"\frac{{{root}}}{{{count}}}", u),
    ]
    return in_a_row(writer, lines)


def _part_symbol(writer: Writer, quantity: Quantity) -> str:
    return r"u_{\mathrm{A}}" if len(quantity.scalar.sensitivities) > 1 else writer.u_of(writer.symbol(quantity))


def statistics(writer: Writer, quantity: Quantity, symbol: str, independent: bool = True) -> Equation:
    """N, mean and s; then s/√N of `independent` readings, or half the spread. `symbol` is that of one reading."""
    style, unit, samples = writer.style, quantity.unit, quantity.samples or Samples.summary(quantity.scalar.value)
    count, mean, sd, half_spread = (
        float(part[quantity.row]) for part in (samples.count, samples.mean, samples.sd, samples.half_spread)
    )
    facts = [
        chain("N", style.typed(Decimal(int(count)))),
        chain(rf"\overline{{{symbol}}}", style.guarded(mean, sd / math.sqrt(count), unit)),
    ]
    if writer.analysis.worst_case and half_spread and independent:
        facts.append(chain(r"(x_{\max} - x_{\min})/2", style.figures(half_spread, 3, unit)))
    elif count > 1:
        of_mean = style.figures(sd / math.sqrt(count), 3, unit)
        (s,) = recomputable(of_mean, [(sd, style.figures(sd, 3, unit))], lambda s: s / math.sqrt(count))
        facts += [chain("s", s), *[chain(r"s/\sqrt{N}", of_mean)] * independent]
    return in_a_row(writer, facts)


def automatic_histogram(writer: Writer, quantity: Quantity, symbol: str, name: str = "") -> Iterator[Block]:
    """The histogram and a sentence that refers to it, unless it is omitted or stands elsewhere."""
    name = name or quantity.name
    if not writer.omits("histogram") and not writer.placed("figure", name):
        for figure in histogram_blocks(writer, quantity, symbol, name):
            yield from (Paragraph(writer.say("measured.histogram", figure=writer.refer(figure))), figure)


def histogram_blocks(writer: Writer, quantity: Quantity, symbol: str, name: str = "") -> Iterator[Figure]:
    """The histogram of a measurement or a mean, from ten readings on. `name` is for references to it."""
    if not (histogram := quantity.histogram):
        return
    count = int(histogram.observed.sum())
    caption = writer.say(f"histogram.{histogram.distribution}", symbol=Maths(symbol), count=count)
    if test := histogram.test:
        chi2 = writer.style.fixed(test.chi2, 1)
        verdict = writer.say("histogram.test", chi2=chi2, dof=test.dof, p=writer.probability(test.p_value))
    else:
        verdict = writer.say("histogram.no_test")
    plot = histogram_plot(writer, histogram, symbol, quantity.unit)
    yield writer.figure([*caption, " ", *verdict], plot, name=name or quantity.name)
