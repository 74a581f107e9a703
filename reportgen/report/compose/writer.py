"""What every block needs: the language's phrases, the quantities' symbols, and what else the report shows."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import partial

from reportgen.analysis.fits.law import UNIT_KEY
from reportgen.analysis.model.quantity import Input, Quantity
from reportgen.analysis.outcome import Analysis
from reportgen.errors import Location
from reportgen.experiment.model.text import Prose
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.figures.plots import Distribution, Plot
from reportgen.formula.latex import Printer, brackets
from reportgen.formula.tree import ROW, TRACE_FUNCTIONS, Name
from reportgen.metrology.source import Source
from reportgen.notation.calls import call_latex
from reportgen.notation.language import language
from reportgen.notation.numbers import Written
from reportgen.notation.symbols import name_latex, unit_latex
from reportgen.report.compose.quoted_values import is_name, quoted_value
from reportgen.report.document import CrossReference, Figure, Image, Inline, Maths, Styled, Table, TableColumn, Text
from reportgen.report.document import capitalised as capitalised
from reportgen.report.document import sentence as sentence
from reportgen.report.markup.anchors import NAMED, anchor_of
from reportgen.report.markup.context import Context
from reportgen.report.markup.inlines import caption_text, plain_with_maths
from reportgen.units.parse import PERCENT
from reportgen.units.unit import ONE, Unit


class Writer:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.scope = analysis.scope
        self.experiment = analysis.experiment
        self.language = language(self.experiment.language)
        self.style = self.experiment.style
        self.markup = Context(
            self.experiment, self.scope.warn, partial(quoted_value, analysis), partial(is_name, self.scope)
        )
        self.anchors = self.markup.anchors
        self.shown: set[Quantity] = set()  # the calls, such as mean(T), whose working has been given
        self.placements: set[tuple[str, str]] = set()  # each {{ kind name }} of the report
        self.automatic: set[tuple[str, str]] = set()  # those that a {{ section … }} adds

    def omits(self, part: str) -> bool:
        """Whether `omit` names this: working, budget, graphical, histogram, points or results."""
        return part in self.experiment.omitted

    def placed(self, kind: str, name: str) -> bool:
        """Whether `{{ kind name }}` stands somewhere, so that no other block should repeat it.

        `name` is a quantity's full name, or that of a table, fit or graph.
        """
        return (kind, name) in self.placements

    def shows(self, kind: str, name: str) -> bool:
        """Whether the report has this block anywhere: placed, or as part of an automatic section."""
        return (kind, name) in self.placements or (kind, name) in self.automatic

    def say(self, key: str, /, **parts: Inline | Text | int) -> Text:
        text: Text = []
        for index, piece in enumerate(re.split(r"(\$[^$]+\$|\{\w+\})", self.language[key])):
            if index % 2 == 0 or piece.startswith("$"):
                text += [Maths(piece[1:-1])] if index % 2 else [piece.replace(" = ", "\u00a0=\u00a0")] if piece else []
            else:
                part = parts[piece[1:-1]]
                text += part if isinstance(part, list) else [str(part) if isinstance(part, int) else part]
        return text

    def listed(self, items: Iterable[Text]) -> Text:
        """a, b and c."""
        *others, last = items
        return [*joined(others, ", "), f" {self.language['words.and']} ", *last] if others else last

    def users_maths(self, latex: str, where: Location) -> Maths | Styled:
        """What cannot be set as maths is shown as typed."""
        return self.markup.maths(latex, where)

    def short_text(self, text: str, where: Location) -> Text:
        """A title, a description or a reason: plain, but for its maths."""
        return plain_with_maths(text, self.markup, where)

    def description(self, quantity: Quantity) -> Text:
        return self.short_text(quantity.definition.description, quantity.definition.location)

    def caption(self, prose: Prose | None) -> Text:
        """The author's Markdown as one run of text, with its values, references and citations."""
        return caption_text(prose, self.markup) if prose else []

    def figure(
        self, caption: Text, picture: Image | Plot | Distribution, name: str = "", width: float | None = None
    ) -> Figure:
        """A figure, which `@fig-name` refers to. It is numbered later, by where it stands."""
        return Figure("", caption, picture, anchor=self.anchors.new("fig", name), width=width)

    def table(
        self, caption: Text, columns: list[TableColumn], notes: list[Text] | None = None, name: str = ""
    ) -> Table:
        """A table, which `@tbl-name` refers to. Of several with one name, that is the first."""
        return Table("", caption, columns, notes or [], anchor=self.anchors.new("tbl", name))

    def refer(self, block: Table | Figure) -> Text:
        """'Table 3', as a link, for a sentence before or after the block."""
        return [CrossReference(block.anchor, word=NAMED)]

    def refer_to(self, kind: str, name: str) -> Text:
        """The same for another block's "table" or "figure". Nothing, if the report does not show it."""
        prefix = "tbl" if kind == "table" else "fig"
        return [CrossReference(anchor_of(f"{prefix}-{name}"), word=NAMED)] if self.shows(kind, name) else []

    def symbol(self, quantity: Quantity, qualified: bool = False) -> str:
        """A quantity's symbol.

        As LaTeX. Where two quantities have one name, a parameter or a `qualified` column gets its owner's too.
        """
        about = quantity.definition
        if not quantity.name:
            return self._unnamed(quantity)
        if about.symbol and isinstance(own := self.users_maths(about.symbol, about.location), Maths):
            return own.latex
        if (quantity.fit or qualified) and "." in quantity.name and len(self.scope.names.short[about.name]) > 1:
            return name_latex(f"{about.name}_{quantity.name.partition('.')[0]}")
        return name_latex(about.name)

    def named(self, quantity: Quantity) -> Text:
        return [Maths(self.symbol(quantity))]

    def _unnamed(self, quantity: Quantity) -> str:
        if not (call := quantity.applied):
            if quantity.step:
                return self.printer(quantity.step.inputs).inline(quantity.step.tree)
            if not quantity.rows and not quantity.is_uncertain:
                return self.style.exact(quantity.scalar.value, quantity.unit).latex()
            return name_latex(quantity.label)
        first = call.arguments[0]
        inner = self.symbol(first, qualified=True)
        simple = inner if first.name and not re.search("[_^]", inner) else brackets(inner)
        if call.function in ("mean", "weighted_mean"):
            bar = rf"\overline{{{inner if len(call.arguments) == 1 else 'x'}}}"
            return bar if call.function == "mean" else bar + r"_{\mathrm{w}}"
        if call.function == "sum":
            return rf"\Sigma {inner if first.name else brackets(inner)}"
        if call.function == ROW:
            return f"{simple}_{{{call.detail}}}"
        if call.function in ("kelvin", "celsius"):
            return inner if call.function == "kelvin" and first.name else rf"{simple}_{{{unit_latex(quantity.unit)}}}"
        if call.function in TRACE_FUNCTIONS:
            return call_latex(call.function, [self.symbol(argument) for argument in call.arguments], call.detail)
        fit = self.scope.fits[call.detail]
        axis = call.arguments[1] if len(call.arguments) > 1 else fit.x if call.function == "invert" else fit.y
        outer = self.symbol(axis)
        return (outer if axis.name else brackets(outer)) + brackets(inner)

    def printer(self, inputs: Mapping[str, Input]) -> Printer:
        def name(key: str) -> str:
            quantity = inputs[key].quantity
            if key.startswith(UNIT_KEY):
                return unit_latex(quantity.unit)
            bracketed = not quantity.name and not quantity.applied and quantity.step
            if bracketed and quantity.step and not isinstance(quantity.step.tree, Name):
                return brackets(self.symbol(quantity))
            return self.symbol(quantity)

        return Printer(name, self.number)

    def number(self, text: str) -> str:
        """A number as LaTeX. One in a formula."""
        return self.style.typed(Decimal(text)).latex()

    def u_of(self, symbol: str) -> str:
        if self.analysis.worst_case:
            return rf"\Delta {symbol if len(re.findall('[ +^-]', symbol)) == 0 else brackets(symbol)}"
        return "u" + brackets(symbol) if r"\frac" in symbol else f"u({symbol})"

    def guarded(self, quantity: Quantity) -> Written:
        """A value as it is put into a formula."""
        if (typed := quantity.as_typed) is not None:
            return self.style.typed(typed, quantity.unit)
        return self.style.guarded(quantity.scalar.value, self.analysis.u(quantity), quantity.unit)

    def typed(self, typed: Typed, unit: Unit = ONE) -> Written:
        """A quantity with the author's digits. `unit` is for a bare number."""
        own = unit if typed.unit is None else typed.unit
        return self.style.typed_pair(typed.value, typed.uncertainty, own)

    def percent(self, fraction: float) -> Written:
        return self.style.figures(100 * fraction, 2, PERCENT)

    def level(self, fraction: float) -> Written:
        return self.style.exact(100 * fraction, PERCENT)

    def probability(self, p_value: float) -> Maths:
        """Set as an upper-case P, since p is so often a slope."""
        if p_value < 0.001:
            return Maths(f"P < {self.style.fixed(0.001, 3).latex()}")
        return Maths(f"P = {self.style.fixed(p_value, 2 if 0.1 <= p_value < 0.99 else 3).latex()}")

    def coefficient(self, r: float) -> str:
        """A correlation coefficient as LaTeX. Near ±1 it is the distance from there that matters."""
        decimals = 3 if abs(r) < 0.99 or abs(r) > 1 - 1e-9 else min(9, 2 - math.floor(math.log10(1 - abs(r))))
        return self.style.fixed(r, decimals).latex()

    def correlation(self, first: str, second: str, r: float) -> Maths:
        return Maths(f"r({first}, {second}) = {self.coefficient(r)}")

    def source_name(self, source: Source) -> Text:
        """A source in words: such as 'resolution of d', or 'zero of the thermometer'."""
        owner: Inline = source.owner
        if not source.shared and source.owner in self.scope.quantities and source.kind not in ("fit", "new_reading"):
            owner = Maths(self.symbol(self.scope.quantities[source.owner], qualified=True))
        if source.note:
            return self.say(
                "source.noted", note=self.short_text(source.note, Location(self.experiment.file)), owner=owner
            )
        if source.standardised and source.kind == "scatter":  # one source for all the means of a table
            return self.say("source.rows", owner=source.owner)
        return self.say(f"source.{source.kind}", owner=owner)


def joined(items: Iterable[Text], separator: str) -> Text:
    text: Text = []
    for item in items:
        text += [separator, *item] if text else item
    return text
