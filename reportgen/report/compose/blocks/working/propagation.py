"""One formula worked through: as written, its propagation formula, the numbers put in, the result."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reportgen.analysis.fits.law import UNIT_KEY
from reportgen.analysis.model.quantity import ColumnQuantity, Input, Quantity, Step
from reportgen.formula.algebra import monomial, multiply
from reportgen.formula.differentiate import derivative
from reportgen.formula.evaluate import evaluate
from reportgen.formula.latex import Printer
from reportgen.formula.tree import Call, Name, Sum, names, walk
from reportgen.notation.numbers import Written
from reportgen.notation.recompute import recomputable
from reportgen.notation.rounding import last_place
from reportgen.notation.symbols import unit_latex
from reportgen.report.compose.blocks.working.parts import combination
from reportgen.report.compose.equations.centroid import about_centroid
from reportgen.report.compose.equations.lines import chain, leading_to, stated, unrounded_u
from reportgen.report.compose.equations.terms import Terms
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Block, Equation, Maths, Paragraph, Text

_MOST_TRIVIAL = 7  # nodes
_MOST_FIGURES = 6
_U = "(u)"
# How many times a term may exceed the total before a line is worked about its centroid, or the terms are not shown.
_CENTRE_FROM, _HOPELESS = 5, 50


def worked(writer: Writer, quantity: Quantity, symbol: str) -> Iterator[Block]:
    """The working of a formula. `quantity` is a single value that has a step."""
    step = quantity.step
    if step is None:
        return
    as_written = [writer.printer(step.inputs).pieces(step.tree)]
    terms = Terms(writer, quantity, step, symbol)
    if terms.cancellation > _CENTRE_FROM and (centred := about_centroid(step, writer.scope)):
        sentence = writer.say(
            "formula.centroid",
            slope=writer.named(centred.slope),
            intercept=writer.named(centred.intercept),
            x=[*writer.named(centred.x), " = ", writer.guarded(centred.x)],
            y=[*writer.named(centred.height), " = ", writer.analysis.written(centred.height)],
        )
        if centred.intercept not in writer.shown:  # said once for a line
            writer.shown.add(centred.intercept)
            yield Paragraph(sentence, leads=True)
        step, terms = centred.step, Terms(writer, quantity, centred.step, symbol)
        as_written.append(writer.printer(step.inputs).pieces(step.tree))
    yield _value_line(writer, quantity, step, symbol, as_written)
    if terms.terms:
        yield from _uncertainty(writer, quantity, symbol, terms)


def _value_line(writer: Writer, quantity: Quantity, step: Step, symbol: str, forms: list[list[str]]) -> Equation:
    inputs = [entry.quantity for key, entry in step.inputs.items() if not key.startswith(UNIT_KEY)]
    inputs, result = list(dict.fromkeys(inputs)), _unpadded(writer, quantity)
    operands = [(part.scalar.value, _unpadded(writer, part)) for part in inputs]

    def compute(*values: float) -> float:
        return float(step.at(dict(zip(inputs, values, strict=True))))

    numbers = recomputable(result, operands, compute)
    too_long = (new != old and new.figures > _MOST_FIGURES for new, (_, old) in zip(numbers, operands, strict=True))
    if any(too_long) and result.place < writer.analysis.written(quantity).place:
        result = result.to_place(quantity.scalar.value, result.place + 1)  # its guard digit is not worth them
        numbers = recomputable(result, operands, compute)
    shown = dict(zip(inputs, numbers, strict=True))

    def number(key: str) -> str:
        part = step.inputs[key].quantity
        return unit_latex(part.unit) if key.startswith(UNIT_KEY) else shown[part].latex()

    return chain(symbol, *forms, Printer(number, writer.number, numeric=True).pieces(step.tree), result)


def _unpadded(writer: Writer, quantity: Quantity) -> Written:
    """A value with its guard digits, but for zeros after the point that end it exactly: 28.1 − 19.8 is 8.3."""
    written, value = writer.guarded(quantity), quantity.scalar.value
    if quantity.as_typed is not None or not math.isclose(written.number, value, rel_tol=1e-13):
        return written
    return written.to_place(value, max(written.place, min(written.power, last_place(written.number.normalize()))))


def _uncertainty(writer: Writer, quantity: Quantity, symbol: str, terms: Terms) -> Iterator[Block]:
    u, result = writer.analysis.u(quantity), stated(writer, quantity, symbol)
    if terms.cancellation > _HOPELESS:
        yield Paragraph(writer.say("formula.cancelling" if u else "formula.cancelled"), leads=bool(u))
        yield from combination(writer, quantity, symbol, traced=True) if u else ()
        return
    *lines, last = terms.lines()
    yield from lines
    if math.isclose(terms.total, u, rel_tol=1e-6):
        yield leading_to(last, result)
    else:
        total = unrounded_u(writer, quantity)
        yield from (last, Paragraph(writer.say("formula.shared_worst_case", total=total), leads=True), result)


def in_one_line(writer: Writer, quantity: Quantity, symbol: str) -> tuple[Text, Text] | None:
    """A formula and that of its uncertainty, if it only multiplies one input by a number or adds one to it."""
    step = quantity.step
    if not step or len(step.inputs) != 1 or sum(1 for _ in walk(step.tree)) > _MOST_TRIVIAL:
        return None
    (key,) = step.inputs
    slope = monomial(derivative(step.tree, key))
    if names(slope.node()) or not slope.coefficient or not quantity.is_uncertain:
        return None
    if any(isinstance(base, Sum) for base in slope.powers):  # its sign is not plain to see
        return None
    printer = writer.printer(step.inputs)
    spread = Printer(lambda _: writer.u_of(printer.name(key)), writer.number)
    tree = multiply(replace(slope, coefficient=abs(slope.coefficient)).node(), Name(key))
    return [Maths(f"{symbol} = {printer.inline(step.tree)}")], [Maths(f"{writer.u_of(symbol)} = {spread.inline(tree)}")]


def axis_in_one_line(writer: Writer, quantity: Quantity) -> Text | None:
    """The uncertainty of a short function of one column that has no name, as T² on an axis: u(T²) = 2 T u(T)."""
    step = quantity.step
    if quantity.name or not step or sum(1 for _ in walk(step.tree)) > _MOST_TRIVIAL:
        return None
    keys = [key for key, entry in step.inputs.items() if entry.quantity.is_uncertain]
    if len(keys) != 1:
        return None
    printer, slope = writer.printer(step.inputs), monomial(derivative(step.tree, keys[0]))
    size = replace(slope, coefficient=abs(slope.coefficient)).node()
    if not np.nanmin(evaluate(size, {key: entry.value for key, entry in step.inputs.items()})) >= 0:
        size = Call("abs", (size,))
    spread = Printer(lambda key: writer.u_of(printer.name(keys[0])) if key == _U else printer.name(key), writer.number)
    tree = multiply(size, Name(_U))
    return [Maths(f"{writer.u_of(writer.symbol(quantity))} = {spread.inline(tree)}")]


def one_row(quantity: ColumnQuantity, row: int) -> Quantity:
    """A column's row as a single value, with its inputs likewise."""
    single, step = quantity.at_row(row), quantity.step
    if step is None:
        return single
    columns = {entry.quantity for entry in step.inputs.values()}
    picked = {part: part.at_row(row) if isinstance(part, ColumnQuantity) else part for part in columns}
    inputs = {key: Input(picked[entry.quantity], entry.factor, entry.offset) for key, entry in step.inputs.items()}
    return replace(single, step=replace(step, inputs=inputs))
