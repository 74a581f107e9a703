"""The uncertainty budget of each final result."""

from __future__ import annotations

import math
from collections.abc import Iterator

from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.verdicts.budget import Contribution, budget
from reportgen.notation.numbers import digits
from reportgen.notation.rounding import round_value, significant
from reportgen.report.compose.tables.decimals import common_power
from reportgen.report.compose.tables.tabulate import MISSING, text_column, unit_head
from reportgen.report.compose.writer import Writer, capitalised
from reportgen.report.document import Block, Cell, Maths, Numeral, Paragraph, TableColumn, Text
from reportgen.units.parse import PERCENT

_MOST_SOURCES = 14
_CANCELLED = 1e-5  # of the largest source; what a fit leaves of one that drops out


def budget_of(writer: Writer, quantity: Quantity) -> Iterator[Block]:
    """A table of a single value's sources, or a sentence if it has only one. Nothing for an exact value."""
    parts = budget(quantity.scalar, writer.analysis.worst_case)
    parts = [part for part in parts if part.size > _CANCELLED * parts[0].size]
    if len(parts) > 1:
        yield from _budget(writer, quantity, parts)
    elif parts:
        yield Paragraph(_only_source(writer, quantity, parts[0]))


def _only_source(writer: Writer, quantity: Quantity, part: Contribution) -> Text:
    say, source = writer.say, part.source
    text = say("budget.only", symbol=writer.named(quantity), source=writer.source_name(source))
    if not writer.analysis.worst_case:
        distribution = say(f"distribution.{source.distribution}")
        text += [", ", *say("budget.only_kind", type=source.evaluation, distribution=distribution)]
    return [*text, "."]


def _budget(writer: Writer, quantity: Quantity, parts: list[Contribution]) -> Iterator[Block]:
    say, style, worst_case = writer.say, writer.style, writer.analysis.worst_case
    shown, small = parts[:_MOST_SOURCES], parts[_MOST_SOURCES:]
    names = [capitalised(writer.source_name(part.source)) for part in shown]
    sizes: list[float | None] = [part.size for part in shown]
    shares = [part.share for part in shown]
    if small:
        names.append(say("budget.others", count=len(small)))
        sizes.append(math.fsum(p.size for p in small) if worst_case else math.hypot(*(p.size for p in small)))
        shares.append(math.fsum(part.share for part in small))
    if abs(1 - math.fsum(shares)) > 5e-4:
        names, sizes, shares = ([*names, say("budget.covariance")], [*sizes, None], [*shares, 1 - math.fsum(shares)])
    names, sizes = [*names, say("budget.total")], [*sizes, writer.analysis.u(quantity)]

    def padded(cells: list[Text]) -> list[Text]:
        return [*cells, *([] for _ in names[len(cells) :])]

    numbers = [None if size is None else significant(size, 2) for size in sizes]
    if style.digits == "din":  # a third digit shows why the result's uncertainty is rounded up
        numbers[-1] = significant(writer.analysis.u(quantity), 3)
    power = common_power(numbers[-1:])  # that of the total, so that no zero is mere padding
    contributions: list[Cell] = [[] if number is None else Numeral(digits(number, power)) for number in numbers]
    bars: list[Cell] = [Numeral(digits(round_value(100 * s, -1)), bar=min(1.0, max(0.0, s))) for s in shares]
    inputs: list[Text] = [MISSING if p.u is None else [style.figures(p.u, 2, p.source.unit)] for p in shown]
    slopes: list[Text] = [
        MISSING if p.sensitivity is None else [style.figures(p.sensitivity, 3, quantity.unit.per(p.source.unit))]
        for p in shown
    ]
    explains_dashes = MISSING in inputs and any(cell != MISSING for cell in inputs + slopes)
    if all(cell == MISSING for cell in inputs + slopes):
        inputs, slopes = [], []
    columns = [
        *text_column(say("head.source"), names, wraps=True),
        *text_column(say("head.type"), padded([[part.source.evaluation] for part in shown])),
        *text_column(say("head.distribution"), padded([say(f"distribution.{p.source.distribution}") for p in shown])),
        *text_column([Maths(r"\Delta" if worst_case else "u")], padded(inputs)),
        *text_column(say("head.sensitivity"), padded(slopes)),
        TableColumn(say("head.contribution"), contributions, unit_head(quantity.unit, power)),
        TableColumn(say("head.share"), [*bars, *([] for _ in names[len(bars) :])], unit_head(PERCENT)),
    ]
    if worst_case:  # which knows neither types nor distributions
        del columns[1:3]
    notes = [say("budget.by_row")] if any(len(part.source.u) > 1 for part in shown) else []
    if notes and explains_dashes:
        notes[0] += [" ", *say("budget.dash")]
    symbol = writer.named(quantity)
    caption = say("budget.caption_sum" if worst_case else "budget.caption", symbol=symbol)
    table = writer.table(caption, columns, notes, name=f"budget-{quantity.name}")
    largest = writer.source_name(parts[0].source)
    yield Paragraph(say("budget.largest", symbol=symbol, table=writer.refer(table), source=largest))
    yield table
