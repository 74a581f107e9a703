"""The working of any quantity, with the means, sums and predictions that its formula calls on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from reportgen.analysis.derived.predictions import SCATTER, Y
from reportgen.analysis.model.fit import X
from reportgen.analysis.model.quantity import Applied, ColumnQuantity, Quantity
from reportgen.formula.tree import FIT_FUNCTIONS, ROW, TRACE_FUNCTIONS
from reportgen.report.compose.blocks.verdicts.inference import inference_blocks
from reportgen.report.compose.blocks.working.column_functions import call_blocks
from reportgen.report.compose.blocks.working.means import mean_blocks, weighted_mean_blocks
from reportgen.report.compose.blocks.working.measured import automatic_histogram, lead, reading_blocks
from reportgen.report.compose.blocks.working.parts import combination
from reportgen.report.compose.blocks.working.propagation import axis_in_one_line, in_one_line, one_row, worked
from reportgen.report.compose.equations.lines import stated
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Block, Maths, Paragraph, Text

_SCALES = ("kelvin", "celsius")


def working_blocks(writer: Writer, quantity: Quantity) -> Iterator[Block]:
    """How a quantity and its uncertainty come about, and what is inferred from them. Of a column, one row is worked."""
    if quantity.fit:
        yield from _parameter(writer, quantity)
    elif quantity.data and isinstance(quantity, ColumnQuantity):
        if (row := example_row(writer, quantity)) is not None:
            yield from reading_blocks(writer, quantity, row)
    elif quantity.data:
        yield from reading_blocks(writer, quantity)
        yield from automatic_histogram(writer, quantity, writer.symbol(quantity))
    else:
        yield from Formulas(writer).formula(quantity)
    if quantity in writer.analysis.inferences:
        yield from inference_blocks(writer, quantity)


def example_row(writer: Writer, quantity: ColumnQuantity) -> int | None:
    """The row to work, if any has a value. One at zero, or one that was left out, would make a poor example."""
    usable = ~np.isnan(writer.analysis.row_u(quantity))
    preferred = usable * (1 + 2 * ~quantity.rows.excluded + (quantity.value.value != 0))
    return int(np.argmax(preferred)) if usable.any() else None


def _parameter(writer: Writer, quantity: Quantity) -> Iterator[Block]:
    name = lead(writer, quantity)
    if quantity.rows:
        yield Paragraph(writer.say("formula.parameters", name=name, fit=quantity.fit))
    else:
        yield Paragraph(writer.say("formula.parameter", name=name, fit=quantity.fit), leads=True)
        yield from combination(writer, quantity, writer.symbol(quantity), traced=True)


class Formulas:
    """Works formulas through. Each call, such as mean(T), is shown once in a report."""

    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self.shown = writer.shown

    def formula(self, quantity: Quantity) -> Iterator[Block]:
        writer, symbol, name = self.writer, self.writer.symbol(quantity), lead(self.writer, quantity)
        alias = quantity.alias
        if alias and alias.applied and alias.applied.function not in _SCALES and alias not in self.shown:
            yield from self._call(alias, alias.applied, symbol, name, quantity.name)
            if alias.unit != quantity.unit and not quantity.rows:
                yield stated(writer, quantity, symbol)
        else:
            yield from self.calls_behind([quantity])
            yield from self.steps(quantity, symbol, name)

    def steps(self, quantity: Quantity, symbol: str, name: Text) -> Iterator[Block]:
        """A formula's own lines, after a sentence that begins with `name`."""
        writer, say = self.writer, self.writer.say
        row = example_row(writer, quantity) if isinstance(quantity, ColumnQuantity) else None
        if isinstance(quantity, ColumnQuantity) and row is None:
            return
        single = one_row(quantity, row) if isinstance(quantity, ColumnQuantity) and row is not None else quantity
        if row is not None and (spread := axis_in_one_line(writer, quantity)):
            result: Text = [*writer.named(quantity), "\u00a0=\u00a0", writer.analysis.written(single)]
            yield Paragraph(
                say("formula.brief_axis", symbol=writer.named(quantity), u=spread, row=row + 1, result=result)
            )
            return
        if brief := in_one_line(writer, single, symbol):
            named = name[-1] == Maths(symbol)
            formula = [*name[:-1], *brief[0]] if named else [*brief[0]]
            parts: dict[str, Text] = {"formula": formula, "u": brief[1]}
            parts["result"] = [Maths(symbol), "\u00a0=\u00a0", writer.analysis.written(single)]
            yield Paragraph(
                say("formula.brief", **parts) if row is None else say("formula.brief_row", row=row + 1, **parts)
            )
            return
        if row is not None:
            yield Paragraph(say("formula.column", name=name, row=row + 1), leads=True)
        elif quantity.is_uncertain or quantity.definition.description:
            yield Paragraph(say("formula.lead" if quantity.is_uncertain else "formula.exact", name=name), leads=True)
        yield from worked(writer, single, symbol)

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
            yield from self._call(quantity, quantity.applied, symbol, [Maths(symbol)])
        else:
            yield from self.calls_behind([quantity])

    def _call(self, quantity: Quantity, call: Applied, symbol: str, name: Text, label: str = "") -> Iterator[Block]:
        """The working of a call. `label` is the name of the formula that is nothing but this call."""
        writer, say, first = self.writer, self.writer.say, call.arguments[0]
        self.shown.add(quantity)
        for argument in call.arguments:
            yield from self.unnamed(argument)
            if argument.step and argument.step.inputs and not (argument.name or argument.applied):
                yield from self._argument(argument)
        of = writer.named(first)
        if call.function in TRACE_FUNCTIONS or call.by:
            yield from call_blocks(writer, quantity, symbol, name, label)
        elif call.function in _SCALES:
            yield Paragraph(say(f"formula.{call.function}", symbol=of))
        elif call.function in FIT_FUNCTIONS:
            yield from self._from_fit(quantity, call, symbol, name)
        elif quantity.average:
            yield from weighted_mean_blocks(writer, quantity, quantity.average, call, symbol, name)
        elif call.function == "mean":
            yield from mean_blocks(writer, quantity, first, symbol, name)
            yield from automatic_histogram(writer, quantity, writer.symbol(first), label)
        elif call.function == ROW:
            value = writer.analysis.written(quantity)
            yield Paragraph(say("formula.row", name=name, symbol=of, row=call.detail, value=value))
        else:
            yield Paragraph(say("formula.sum", name=name, symbol=of), leads=True)
            yield from combination(writer, quantity, symbol, traced=True)

    def _argument(self, argument: Quantity) -> Iterator[Block]:
        """The working of a formula that stands inside a call. One that is not trivial gets a letter."""
        writer = self.writer
        letter = next((free for free in "zwqy" if free not in writer.scope.names.short), "z")
        if not argument.rows and in_one_line(writer, argument, letter):
            yield Paragraph([*writer.named(argument), "\u00a0=\u00a0", writer.analysis.written(argument), "."])
        else:
            yield from self.steps(argument, letter, [Maths(f"{letter} = {writer.symbol(argument)}")])

    def _from_fit(self, quantity: Quantity, call: Applied, symbol: str, name: Text) -> Iterator[Block]:
        writer, inputs = self.writer, quantity.step.inputs if quantity.step else {}
        of = writer.named(call.arguments[0])
        text = writer.say(f"formula.{call.function}", name=name, fit=call.detail, symbol=of)
        if SCATTER in inputs and not quantity.rows:
            scatter = inputs[SCATTER].quantity
            sd = writer.style.figures(scatter.scalar.u, 3, scatter.unit)
            text += [" ", *writer.say("formula.new_reading", sd=sd)]
        yield Paragraph(text, leads=True)
        if X in inputs and Y in inputs:
            yield Paragraph(writer.say("formula.root"), leads=True)
            yield from [] if quantity.rows else combination(writer, quantity, symbol, traced=True)
        elif quantity.rows:
            yield from self.steps(quantity, symbol, [Maths(symbol)])
        else:
            yield from worked(writer, quantity, symbol)
