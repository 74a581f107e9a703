"""The table of instruments: each specification, and the standard uncertainty that follows from it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.analysis.measured.instruments import UNIFORM, divisor
from reportgen.experiment.model.definitions import Component
from reportgen.experiment.model.instruments import Instrument, Range, ToleranceTerm
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.report.compose.tables.tabulate import MOST_IN_A_SENTENCE, text_column
from reportgen.report.compose.writer import Writer, capitalised, joined
from reportgen.report.document import Block, LineBreak, Maths, Paragraph, Styled, Text
from reportgen.units.parse import PERCENT
from reportgen.units.unit import ONE, Unit

_ROOTS = {"uniform": r"\sqrt{3}", "triangular": r"\sqrt{6}", "arcsine": r"\sqrt{2}"}


@dataclass(frozen=True)
class _Row:
    what: Text
    stated: Text
    distribution: str = ""
    divisor: str = ""
    u: Text | None = None


def instrument_blocks(writer: Writer) -> list[Block]:
    """A table, or sentences if there are only one or two specifications."""
    names: list[Text] = []
    rows: list[_Row] = []
    sentences: list[Text] = []
    for instrument in writer.experiment.instruments:
        own = list(_Specifications(writer, instrument).rows()) or [_Row([], [])]
        title: Text = [instrument.name]
        if instrument.kind == "digital" or any(entry.resolution for entry in instrument.ranges):  # else the default
            title += [" (", *writer.say(f"instrument.{instrument.kind}"), ")"]
        described = writer.short_text(instrument.description, instrument.location)
        sentences.append(_sentence(writer, [*title, ", " * bool(described), *described], own))
        described = described and ["\u2003", Styled("em", described)]
        if described and len(own) > 1:
            names += [title, described, *[[] for _ in own[2:]]]
        else:
            names += [[*title, LineBreak(), *described] if described else title, *[[] for _ in own[1:]]]
        rows += own
    if len(rows) <= MOST_IN_A_SENTENCE:
        return [Paragraph(joined(sentences, " "))] if rows else []
    say, worst_case = writer.say, writer.analysis.worst_case
    distributions = [say(f"distribution.{r.distribution}") if r.distribution and not worst_case else [] for r in rows]
    columns = [
        *text_column(say("head.instrument"), names, wraps=True),
        *text_column(say("head.source"), [capitalised(row.what) for row in rows]),
        *text_column(say("head.stated"), [row.stated for row in rows], wraps=True),
        *text_column(say("head.distribution"), distributions),
        *text_column(say("head.divisor"), [[Maths(row.divisor)] if row.divisor else [] for row in rows]),
        *text_column([Maths(r"\Delta" if worst_case else "u")], [row.u or [] for row in rows], wraps=True),
    ]
    caption = say("instrument.caption_worst_case" if worst_case else "instrument.caption")
    table = writer.table(caption, columns, name="instruments")
    return [Paragraph(say("instrument.listed", table=writer.refer(table))), table]


def _sentence(writer: Writer, title: Text, rows: list[_Row]) -> Text:
    """'Ruler (analog): resolution 1 mm (uniform, divisor √12), so u = 0.29 mm.'"""
    worst_case, facts = writer.analysis.worst_case, []
    for row in (row for row in rows if row.what):
        fact: Text = [*row.what, " ", *row.stated]
        if row.u and row.divisor != "1":
            key = "instrument.gives_maximum" if worst_case else "instrument.gives"
            distribution = writer.say(f"distribution.{row.distribution}")
            fact += [" ", *writer.say(key, distribution=distribution, divisor=Maths(row.divisor), u=row.u)]
        elif row.u and not worst_case:
            fact += [" ", *writer.say("instrument.standard")]
        facts.append(fact)
    return [*capitalised(title), ": " * bool(facts), *joined(facts, "; "), "."]


def divisor_latex(component: Component, writer: Writer) -> str:
    if writer.analysis.worst_case:
        return "1"
    if component.form == "half_width":
        return _ROOTS[component.distribution]
    return writer.style.exact(round(divisor(component), 3)).latex()


class _Specifications:
    def __init__(self, writer: Writer, instrument: Instrument) -> None:
        self.writer = writer
        self.worst_case = writer.analysis.worst_case
        users = [
            q
            for q in writer.scope.quantities.values()
            if q.data and q.data.instrument and q.data.instrument.name == instrument.name
        ]
        units = {quantity.unit for quantity in users}
        self.unit = units.pop() if len(units) == 1 else ONE  # what a bare number is in
        self.instrument = instrument.for_unit(self.unit)

    def rows(self) -> Iterator[_Row]:
        instrument, say = self.instrument, self.writer.say
        for entry in instrument.ranges:
            yield from self._of_range(entry)
        parts = [("zero", part) for part in instrument.zero] + [("scale", part) for part in instrument.scale]
        for key, part in parts + ([("repeatability", instrument.repeatability)] if instrument.repeatability else []):
            unit = PERCENT if part.per == "%" else ONE if key == "scale" else self.unit
            yield self._of_component(say(f"instrument.{key}"), part, part.amount, unit)
        if instrument.factor:
            yield _Row(say("instrument.factor"), [self.writer.typed(instrument.factor)])
        if instrument.offset:
            yield _Row(say("instrument.offset"), [self.writer.typed(instrument.offset, self.unit)])

    def _of_range(self, entry: Range) -> Iterator[_Row]:
        say, reading = self.writer.say, self.instrument.reading
        if entry.full_scale:
            yield _Row(say("instrument.range"), [self.writer.typed(entry.full_scale, self.unit)])
        if entry.resolution:
            stated: Text = [self.writer.typed(entry.resolution, self.unit)]
            if reading:
                yield _Row(say("instrument.resolution"), stated)
            else:
                by, shown = (2.0, "2") if self.worst_case else (math.sqrt(12), r"\sqrt{12}")
                u = self._divided(entry.resolution, self.unit, by)
                yield _Row(say("instrument.resolution"), stated, "uniform", shown, u)
        if reading:
            amount = reading.amount
            if reading.per == "div" and entry.resolution:
                amount = Typed(amount.value * entry.resolution.value, unit=entry.resolution.unit)
            yield self._of_component(
                say("instrument.reading"), reading, amount, PERCENT if reading.per == "%" else self.unit
            )
        if entry.tolerance:
            stated = joined((self._term(term) for term in entry.tolerance), " + ")
            u = joined((self._standard_term(term, entry) for term in entry.tolerance), " + ")
            yield _Row(say("instrument.tolerance"), stated, "uniform", "1" if self.worst_case else _ROOTS["uniform"], u)

    def _of_component(self, what: Text, part: Component, amount: Typed, unit: Unit) -> _Row:
        if part.description:
            what = [*what, ", ", *self.writer.short_text(part.description, part.location)]
        stated: Text = ["±" * (part.form != "standard"), self.writer.typed(amount, unit)]
        u = self._divided(amount, unit, 1.0 if self.worst_case else divisor(part))
        return _Row(what, stated, part.distribution, divisor_latex(part, self.writer), u)

    def _term(self, term: ToleranceTerm) -> Text:
        unit = {"": self.unit, "digits": ONE}.get(term.per, PERCENT)
        amount = self.writer.typed(term.amount, unit)
        key = "digit" if term.per == "digits" and term.amount.value == 1 else term.per
        return self.writer.say(f"instrument.per_{key}", amount=amount) if term.per else [amount]

    def _standard_term(self, term: ToleranceTerm, entry: Range) -> Text:
        base = {"digits": entry.resolution, "range": entry.full_scale}.get(term.per)
        by = 1.0 if self.worst_case else UNIFORM
        if base:
            size = term.amount.value * base.value / (100 if term.per == "range" else 1)
            return self._divided(Typed(size, unit=base.unit), self.unit, by)
        return self._divided(term.amount, PERCENT if term.per else self.unit, by)

    def _divided(self, amount: Typed, unit: Unit, by: float) -> Text:
        return [self.writer.style.figures(float(amount.value) / by, 2, unit if amount.unit is None else amount.unit)]
