"""Single measurements and constants, as typed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from reportgen.analysis.model.quantity import Quantity
from reportgen.experiment.model.definitions import Component, excluded
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.model.tables import DataColumn
from reportgen.notation.symbols import unit_latex
from reportgen.report.compose.blocks.data.instruments import divisor_latex
from reportgen.report.compose.tables.tabulate import MOST_IN_A_SENTENCE, Sheet, text_column
from reportgen.report.compose.writer import Writer, capitalised, joined
from reportgen.report.document import Block, Maths, Paragraph, Table, Text
from reportgen.units.parse import PERCENT

_MOST_IN_A_CELL = 100
_MOST_IN_A_LINE = 12

Measured = tuple[Quantity, Measurement]


def measurement_blocks(writer: Writer) -> Iterator[Block]:
    """The data that are in none of the author's tables."""
    measured = [(q, q.data) for q in writer.analysis.scalars if isinstance(q.data, Measurement)]
    sentences, tables = [], []
    for constant, name in ((False, "measurements"), (True, "constants")):
        chosen = [(q, data) for q, data in measured if data.constant == constant and not _has_own_table(data)]
        if len(chosen) > MOST_IN_A_SENTENCE:
            tables.append(_table(writer, chosen, name))
            sentences.append(writer.say(f"data.{name}_in", table=writer.refer(tables[-1])))
        else:
            sentences += [_sentence(writer, quantity, data) for quantity, data in chosen]
    for quantity, data in measured:
        if _has_own_table(data):
            own = _readings(writer, quantity, data)
            sentences.append(writer.say("data.readings_in", table=writer.refer(own[0]), symbol=writer.named(quantity)))
            tables += own
    if sentences:
        yield Paragraph(joined(sentences, " "))
    yield from tables


def _has_own_table(data: Measurement) -> bool:
    return len(data.readings.typed) > _MOST_IN_A_LINE or bool(data.exclusions)


def _description(writer: Writer, quantity: Quantity, data: Measurement) -> Text:
    return capitalised(writer.description(quantity) or [data.codata] * bool(data.codata))


def _sentence(writer: Writer, quantity: Quantity, data: Measurement) -> Text:
    """'Height: h = 10.02 cm, measured with ruler.'"""
    description = _description(writer, quantity, data)
    in_words = data.sd or data.form in ("successes", "between")
    text: Text = [*description, (" " if in_words else ": ") * bool(description), *writer.named(quantity)]
    text += [": " if in_words else "\u00a0=\u00a0", *_recorded(writer, data)]
    if data.instrument:
        text += [", ", *writer.say("data.read_on", instrument=data.instrument.name)]
    return [*text, "."]


def _table(writer: Writer, chosen: list[Measured], name: str) -> Table:
    say = writer.say
    head = say("head.value" if name == "constants" else "head.readings")
    columns = [
        *text_column(say("head.quantity"), [_description(writer, *pair) for pair in chosen], wraps=True),
        *text_column(say("head.symbol"), [writer.named(quantity) for quantity, _ in chosen]),
        *text_column(head, [_recorded(writer, data) for _, data in chosen], wraps=True),
        *text_column(say("head.instrument"), [[data.instrument.name] if data.instrument else [] for _, data in chosen]),
    ]
    return writer.table(say(f"data.{name}"), columns, name=name)


def _recorded(writer: Writer, data: Measurement) -> Text:
    style, unit, say = writer.style, data.unit, writer.say
    numbers = [Decimal(texts[0]) for texts in data.readings.typed if texts[0]]
    stated = data.readings.stated[0] if data.readings.stated else None
    spread = Decimal(f"{stated.amounts[0]:.12g}") if stated else None
    if data.form == "successes":
        text = say("data.proportion", successes=int(numbers[0]), trials=data.count)
    elif data.sd:
        text = say("data.summary", mean=style.typed(numbers[0], unit), sd=writer.typed(data.sd, unit), count=data.count)
    elif data.form == "between" and stated and spread is not None:
        low, high = (style.typed(numbers[0] + sign * spread, unit) for sign in (-1, 1))
        text = say("data.between", low=low, high=high, distribution=say(f"distribution.{stated.distribution}"))
    elif len(numbers) == 1:
        text = [style.typed_pair(numbers[0], spread, unit)]
    else:
        text = (
            ["(", *listed_numbers(writer, numbers), ")\u00a0", Maths(unit_latex(unit))]
            if unit
            else listed_numbers(writer, numbers)
        )
    if data.form == "counts":
        text = say("data.counted", counts=text)
    parts = [_component_text(writer, part, data) for part in data.components]
    return [*joined([text, *parts], "; "), "; CODATA" * bool(data.codata)]


def _component_text(writer: Writer, part: Component, data: Measurement | DataColumn) -> Text:
    part = part.for_unit(data.unit)
    amount = writer.typed(part.amount, PERCENT if part.per == "%" else data.unit)
    distribution, divisor = (writer.say(f"distribution.{part.distribution}"), Maths(divisor_latex(part, writer)))
    text = writer.say(f"data.{part.form}", amount=amount, distribution=distribution, divisor=divisor)
    if np.isfinite(part.dof):
        text += [", ", Maths(rf"\nu = {writer.style.exact(part.dof).latex()}")]
    return [*writer.short_text(part.description, part.location), " ", *text] if part.description else text


def listed_numbers(writer: Writer, numbers: Sequence[Decimal]) -> Text:
    shown: list[Text] = [[writer.style.typed(number)] for number in numbers[:_MOST_IN_A_CELL]]
    return [*joined(shown, "; " if writer.style.mark == "," else ", "), " …" * (len(numbers) > _MOST_IN_A_CELL)]


def legend_of(writer: Writer, quantity: Quantity) -> Text:
    """What a caption says of a quantity: 'L: length, read on tape'."""
    data = quantity.data
    facts = [writer.description(quantity)] * bool(quantity.definition.description)
    if data:
        facts += [writer.say("data.read_on", instrument=data.instrument.name)] if data.instrument else []
        stated = [part for part in data.components if part.description or part.form != "standard" or not quantity.rows]
        facts += [_component_text(writer, part, data) for part in stated]
    return [*writer.named(quantity), ": ", *joined(facts, ", ")] if facts else []


def _readings(writer: Writer, quantity: Quantity, data: Measurement) -> list[Table]:
    typed = [texts[0] for texts in data.readings.typed]
    sheet = Sheet(writer, excluded(data.exclusions, len(typed)))
    sheet.add(writer.symbol(quantity), data.readings.values[0], np.zeros(len(typed)), data.unit, typed)
    caption = writer.say("data.readings", symbol=legend_of(writer, quantity) or writer.named(quantity))
    return sheet.tables([*caption, "."], data.exclusions, name=quantity.name)
