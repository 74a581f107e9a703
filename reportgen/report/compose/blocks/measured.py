"""The working of measured quantities: their statistics, and the parts of their uncertainty."""

from __future__ import annotations

import math
from collections.abc import Iterator

from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.verdicts.budget import budget
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.model.tables import DataColumn
from reportgen.metrology.source import Kind
from reportgen.report.compose.blocks.inference import inference_blocks
from reportgen.report.compose.equations import chain, quadrature, stated
from reportgen.report.compose.plotting import histogram_plot
from reportgen.report.compose.tabulate import text_column
from reportgen.report.compose.writer import Writer, capitalised, joined
from reportgen.report.document import Block, Equation, Maths, Paragraph, Text


def measured_blocks(writer: Writer) -> list[Block]:
    measured = [(q, q.data) for q in writer.analysis.scalars if isinstance(q.data, Measurement)]
    worked = [
        q for q, data in measured if data.form in ("counts", "successes") or (q.samples and q.samples.count[0] > 1)
    ]
    single = [
        q for q, data in measured if q not in worked and (data.instrument or data.components or data.form == "between")
    ]
    blocks: list[Block] = list(_conventions(writer))
    if single:
        say = writer.say
        columns = [
            *text_column(say("head.symbol"), [writer.named(quantity) for quantity in single]),
            *text_column(say("head.contributions"), [_parts(writer, quantity) for quantity in single], wraps=True),
            *text_column(say("head.result"), [[writer.analysis.written(quantity)] for quantity in single]),
        ]
        blocks.append(
            writer.table(say("measured.single_sum" if writer.analysis.worst_case else "measured.single"), columns)
        )
    for quantity, data in measured:
        if quantity in worked:
            blocks += _worked(writer, quantity, data)
        blocks += inference_blocks(writer, quantity)
    for entry in writer.experiment.correlations:
        first, second = (writer.named(writer.scope.single(end)) for end in (entry.first, entry.second))
        coefficient = writer.style.exact(entry.coefficient)
        blocks.append(Paragraph(writer.say("measured.correlated", first=first, second=second, r=coefficient)))
    return blocks


def _conventions(writer: Writer) -> Iterator[Block]:
    """Say how scatter and resolution were joined, where any reading was repeated."""
    sampled = [quantity for quantity in writer.scope.quantities.values() if quantity.data and quantity.samples]
    repeated = [q for q in sampled if q.samples and q.samples.count.max() > 1 and not q.is_count]
    text: Text = []
    if writer.analysis.worst_case:
        text = writer.say("measured.worst_case")
    elif any(q.data and q.data.instrument for q in repeated):
        text = writer.say(f"measured.resolution_{writer.experiment.conventions.resolution.replace('-', '_')}")
    elif any(isinstance(quantity.data, DataColumn) for quantity in repeated):
        text = writer.say("measured.means")
    if any(quantity.rows and quantity.is_count for quantity in sampled):
        text = joined([text, writer.say("measured.count_columns")], " ")
    if text:
        yield Paragraph(text)


def _parts(writer: Writer, quantity: Quantity) -> Text:
    parts: list[Text] = []
    for entry in budget(quantity.scalar, writer.analysis.worst_case):
        source = entry.source
        kind = "half_spread" if source.kind is Kind.SCATTER and writer.analysis.worst_case else source.kind
        name = writer.short_text(source.note, quantity.definition.location) or writer.say(f"kind.{kind}")
        if quantity.applied and not quantity.applied.arguments[0].data and not source.standardised:
            name = [*writer.source_name(source), ":"]  # behind a derived column stand several quantities
        parts.append([*name, " ", writer.style.figures(entry.size, 2, quantity.unit)])
    return joined(parts, "; ")


def _worked(writer: Writer, quantity: Quantity, data: Measurement) -> Iterator[Block]:
    symbol, style, unit = writer.symbol(quantity), writer.style, quantity.unit
    name = [*capitalised(writer.description(quantity)), " " * bool(quantity.definition.description), Maths(symbol)]
    count, total = len(data.kept), round(data.kept.sum())
    if data.form == "successes":
        yield Paragraph(writer.say("measured.proportion", name=name), leads=True)
        share = style.figures(total / data.count, 4).latex()
        yield chain(symbol, rf"\frac{{{total}}}{{{data.count}}}", writer.guarded(quantity))
        root = rf"\sqrt{{\frac{{{share} \cdot (1 - {share})}}{{{data.count}}}}}"
        yield chain(_part_symbol(writer, quantity), root, style.figures(_part(quantity, Kind.COUNTING), 3, unit))
    elif data.form == "counts":
        yield Paragraph(writer.say("measured.counts" if total else "measured.no_counts", name=name), leads=True)
        root = rf"\sqrt{{{total or 1}}}"
        if count > 1:
            yield chain(symbol, rf"\frac{{{total}}}{{{count}}}", writer.guarded(quantity))
            root = rf"\frac{{{root}}}{{{count}}}"
        yield chain(_part_symbol(writer, quantity), root, style.figures(_part(quantity, Kind.COUNTING), 3, unit))
    else:
        yield Paragraph(writer.say("measured.repeated", name=name), leads=True)
        yield statistics(writer, quantity, symbol)
    yield from combination(writer, quantity, symbol)
    yield stated(writer, quantity, symbol)
    yield from histogram_blocks(writer, quantity, symbol)


def _part(quantity: Quantity, kind: Kind) -> float:
    return math.hypot(*(quantity.scalar.contribution(s) for s in quantity.scalar.sensitivities if s.kind is kind))


def _part_symbol(writer: Writer, quantity: Quantity) -> str:
    return r"u_{\mathrm{A}}" if len(quantity.scalar.sensitivities) > 1 else writer.u_of(writer.symbol(quantity))


def statistics(writer: Writer, quantity: Quantity, symbol: str) -> Equation:
    """N, mean, s and s/√N. `symbol` is that of one reading."""
    assert quantity.samples
    style, unit = writer.style, quantity.unit
    count, mean, sd = (float(x[0]) for x in (quantity.samples.count, quantity.samples.mean, quantity.samples.sd))
    of_mean = sd / math.sqrt(count)
    facts = [
        f"N = {count:.0f}",
        rf"\overline{{{symbol}}} = {style.guarded(mean, of_mean, unit).latex()}",
        f"s = {style.figures(sd, 3, unit).latex()}",
    ]
    separator = ";" if style.mark == "," else ","
    listed = [Maths(rf"{fact}{separator} \quad") for fact in facts]
    return Equation([*listed, Maths(r"s/\sqrt{N}"), Maths("="), style.figures(of_mean, 3, unit)])


def combination(writer: Writer, quantity: Quantity, symbol: str) -> Iterator[Block]:
    """How the parts add up, where there is more to it than the scatter."""
    parts = budget(quantity.scalar, writer.analysis.worst_case)
    plain_scatter = len(parts) == 1 and parts[0].source.kind in (Kind.SCATTER, Kind.COUNTING)
    if not parts or (plain_scatter and not writer.analysis.worst_case):
        return
    yield Paragraph(writer.say("measured.parts", parts=_parts(writer, quantity)), leads=True)
    if len(parts) > 1:
        sizes = [writer.style.figures(part.size, 3, quantity.unit).latex() for part in parts]
        yield quadrature(writer, quantity, symbol, sizes)


def histogram_blocks(writer: Writer, quantity: Quantity, symbol: str) -> Iterator[Block]:
    if not (histogram := quantity.histogram):
        return
    caption = writer.say(
        f"histogram.{histogram.distribution}", symbol=Maths(symbol), count=int(histogram.observed.sum())
    )
    if test := histogram.test:
        chi2 = writer.style.fixed(test.chi2, 1)
        verdict = writer.say("histogram.test", chi2=chi2, dof=test.dof, p=writer.probability(test.p_value))
    else:
        verdict = writer.say("histogram.no_test")
    yield writer.figure([*caption, " ", *verdict], histogram_plot(writer, histogram, symbol, quantity.unit))
