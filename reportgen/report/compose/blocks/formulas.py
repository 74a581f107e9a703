"""The working of formulas, with the means, sums and predictions that they call on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from reportgen.analysis.derived.predictions import SCATTER, Y
from reportgen.analysis.model.fit import X
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity
from reportgen.formula.tree import FIT_FUNCTIONS, ROW
from reportgen.metrology.averages import WeightedMean
from reportgen.report.compose.blocks.inference import inference_blocks
from reportgen.report.compose.blocks.measured import combination, histogram_blocks, statistics
from reportgen.report.compose.blocks.propagation import one_row, worked
from reportgen.report.compose.equations import chain, stated
from reportgen.report.compose.tabulate import Sheet
from reportgen.report.compose.writer import Writer, capitalised
from reportgen.report.document import Block, Maths, Paragraph, Text
from reportgen.units.unit import ONE

_MOST_WEIGHTS_SHOWN = 30


class Formulas:
    """Remembers which calls have been worked, so that each is shown once."""

    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self.shown: set[Quantity] = set()

    def blocks(self, quantity: Quantity) -> Iterator[Block]:
        writer, symbol = self.writer, self.writer.symbol(quantity)
        description = capitalised(writer.description(quantity))
        name: Text = [*description, " ", Maths(symbol)] if description else [Maths(symbol)]
        alias = quantity.alias
        plain_scale = alias and alias.applied and alias.applied.function in ("kelvin", "celsius")
        if alias and alias not in self.shown and not plain_scale:
            yield from self._call(alias, symbol, name)
            if alias.unit != quantity.unit and not quantity.rows:
                yield stated(writer, quantity, symbol)
        else:
            yield from self.calls_behind([quantity])
            yield from self.steps(quantity, symbol, name)
        if not quantity.rows:
            yield from inference_blocks(writer, quantity)

    def steps(self, quantity: Quantity, symbol: str, name: Text) -> Iterator[Block]:
        say = self.writer.say
        if not isinstance(quantity, ColumnQuantity):
            if quantity.is_uncertain or quantity.definition.description:
                yield Paragraph(
                    say("formula.lead" if quantity.is_uncertain else "formula.exact", name=name), leads=True
                )
            yield from worked(self.writer, quantity, symbol)
            return
        usable = ~np.isnan(self.writer.analysis.row_u(quantity))
        # A row at zero, or one that was left out, would make a poor example.
        preferred = usable * (1 + ~quantity.rows.excluded + (quantity.value.value != 0))
        if usable.any():
            row = int(np.argmax(preferred))
            yield Paragraph(say("formula.column", name=name, row=row + 1), leads=True)
            yield from worked(self.writer, one_row(quantity, row), symbol)

    def calls_behind(self, quantities: Iterable[Quantity]) -> Iterator[Block]:
        for quantity in quantities:
            for entry in quantity.step.inputs.values() if quantity.step else ():
                yield from self.unnamed(entry.quantity)

    def unnamed(self, quantity: Quantity) -> Iterator[Block]:
        """The calls in a part of a formula."""
        if quantity.name or quantity in self.shown:
            return
        if quantity.applied:
            symbol = self.writer.symbol(quantity)
            yield from self._call(quantity, symbol, [Maths(symbol)])
        else:
            yield from self.calls_behind([quantity])

    def _call(self, quantity: Quantity, symbol: str, name: Text) -> Iterator[Block]:
        writer, say, call = self.writer, self.writer.say, quantity.applied
        assert call
        self.shown.add(quantity)
        first = call.arguments[0]
        for argument in call.arguments:
            yield from self.unnamed(argument)
        if isinstance(first, ColumnQuantity) and not first.name and not first.applied and not quantity.rows:
            yield from self.table([first])
        of = writer.named(first)
        if call.function in ("kelvin", "celsius"):
            yield Paragraph(say(f"formula.{call.function}", symbol=of))
        elif call.function in FIT_FUNCTIONS:
            yield from self._from_fit(quantity, symbol, name)
        elif quantity.average:
            yield from self._weighted(quantity, quantity.average, symbol, name)
        elif call.function == "mean":
            key = (
                "formula.mean_of_counts"
                if quantity.is_count
                else "formula.mean"
                if first.data
                else "formula.mean_derived"
            )
            yield Paragraph(say(key, name=name, symbol=of), leads=True)
            yield statistics(writer, quantity, writer.symbol(first))
            yield from combination(writer, quantity, symbol)
            yield stated(writer, quantity, symbol)
            yield from histogram_blocks(writer, quantity, writer.symbol(first))
        else:
            yield Paragraph(
                say("formula.row" if call.function == ROW else "formula.sum", name=name, symbol=of, row=call.detail),
                leads=True,
            )
            yield stated(writer, quantity, symbol)

    def _from_fit(self, quantity: Quantity, symbol: str, name: Text) -> Iterator[Block]:
        writer, call, step = self.writer, quantity.applied, quantity.step
        assert call and step
        text = writer.say(
            f"formula.{call.function}", name=name, fit=call.detail, symbol=writer.named(call.arguments[0])
        )
        if SCATTER in step.inputs and not quantity.rows:
            scatter = step.inputs[SCATTER].quantity
            text += [
                " ",
                *writer.say("formula.new_reading", sd=writer.style.figures(scatter.scalar.u, 3, scatter.unit)),
            ]
        yield Paragraph(text, leads=True)
        if X in step.inputs and Y in step.inputs:
            yield Paragraph(writer.say("formula.root"), leads=True)
            yield from [] if quantity.rows else [stated(writer, quantity, symbol)]
        elif quantity.rows:
            yield from self.steps(quantity, symbol, [Maths(symbol)])
        else:
            yield from worked(writer, quantity, symbol)

    def _weighted(self, quantity: Quantity, average: WeightedMean, symbol: str, name: Text) -> Iterator[Block]:
        writer, style, call = self.writer, self.writer.style, quantity.applied
        assert call
        of = writer.listed([writer.named(argument) for argument in call.arguments])
        yield Paragraph(writer.say("formula.weighted", name=name, symbol=of), leads=True)
        yield chain(symbol, r"\frac{\sum x_i/u_i^{2}}{\sum 1/u_i^{2}}", writer.guarded(quantity))
        own = style.figures(float(np.sum(average.u**-2) ** -0.5), 3, quantity.unit)
        alone = np.isclose(np.sum(average.u**-2) ** -0.5, writer.analysis.u(quantity), rtol=1e-9, atol=0)
        yield chain(writer.u_of(symbol) if alone else r"u_{\mathrm{w}}", r"\frac{1}{\sqrt{\sum 1/u_i^{2}}}", own)
        if not alone:
            total = style.figures(writer.analysis.u(quantity), 3, quantity.unit)
            yield Paragraph(writer.say("formula.weighted_shared", total=total), leads=True)
        yield stated(writer, quantity, symbol)
        if average.p_value is not None:
            p = writer.probability(average.p_value)
            yield Paragraph(
                writer.say("formula.consistency", chi2=style.figures(average.chi2, 3), dof=average.dof, p=p)
            )
        if len(average.values) <= _MOST_WEIGHTS_SHOWN:
            sheet = Sheet(writer, np.zeros(len(average.values), dtype=bool), numbered=False)
            if len(call.arguments) > 1:
                sheet.add_texts(writer.say("head.symbol"), [writer.named(argument) for argument in call.arguments])
            sheet.add("x_i", average.values, average.u, quantity.unit, u_symbol="u_i")
            sheet.add_rounded(writer.say("head.weight"), average.weights, 3, ONE)
            yield from sheet.tables(writer.say("formula.weights", symbol=Maths(symbol)))

    def table(self, columns: list[ColumnQuantity]) -> Iterator[Block]:
        """Computed columns, with their uncertainties."""
        writer, rows = self.writer, columns[0].rows
        sheet = Sheet(writer, rows.excluded, numbered=not rows.key)
        if rows.key:
            add_key(sheet, rows.key[1])
        for quantity in columns:
            sheet.add(writer.symbol(quantity), quantity.value.value, writer.analysis.row_u(quantity), quantity.unit)
        notes = [writer.say("table.see_excluded")] if rows.excluded.any() else []
        yield from sheet.tables(
            writer.say("formula.table", symbols=writer.listed(map(writer.named, columns))), notes=notes
        )


def add_key(sheet: Sheet, key: ColumnQuantity) -> None:
    """Adds the column that names the groups of a fit with `by`."""
    writer = sheet.writer
    if key.labels:
        sheet.add_labels([key.label], key.labels)
    else:
        sheet.add(writer.symbol(key), key.value.value, writer.analysis.row_u(key), key.unit)


def interval_table(writer: Writer, quantity: ColumnQuantity) -> Iterator[Block]:
    """Each row's expanded uncertainty, for a column with a `level`."""
    intervals = writer.analysis.row_intervals.get(quantity)
    if not (intervals and any(intervals)):
        return
    sheet = Sheet(writer, quantity.rows.excluded)
    expanded = np.array([interval.expanded if interval else np.nan for interval in intervals])
    sheet.add(writer.symbol(quantity), quantity.value.value, expanded, quantity.unit, u_symbol="U")
    sheet.add_rounded([Maths("k")], np.array([interval.k if interval else np.nan for interval in intervals]), 2, ONE)
    level = writer.level(quantity.definition.level or 0)
    yield from sheet.tables(writer.say("interval.table", symbol=writer.named(quantity), level=level))
