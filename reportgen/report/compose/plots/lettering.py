"""The words on a figure: its labels, and the names of its axes."""

from __future__ import annotations

import re
from decimal import Decimal

from reportgen.analysis.model.quantity import Quantity, lineage
from reportgen.errors import Location
from reportgen.figures.mathtext import label_of
from reportgen.figures.plots import Label, Scale
from reportgen.metrology.graph_paper import Axis
from reportgen.notation.numbers import Written
from reportgen.report.compose.tables.tabulate import unit_head
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Citation, CrossReference, Footnote, Maths, Styled, Text, plain
from reportgen.units.unit import Unit

_STYLES = {"em": r"\textit{%s}", "strong": r"\textbf{%s}", "sub": r"{}_{\text{%s}}", "sup": r"{}^{\text{%s}}"}
_OF_THE_PAGE = (Citation, CrossReference, Footnote)  # numbered only after the figure is described


def label_for(writer: Writer, text: Text, where: Location) -> Label:
    """The text as a figure prints it. What it cannot print as meant raises a warning at `where`."""
    label, fault = label_of(_runs(text))
    if any(isinstance(part, _OF_THE_PAGE) for part in text):
        fault = "a reference, citation or footnote cannot stand on a figure, and is left out: put it in the caption"
    if fault:
        writer.scope.warn("figure-label", fault, where)
    return label


def is_printable(text: Text) -> bool:
    return not label_of(_runs(text))[1]


def place_of_symbol(writer: Writer, quantity: Quantity) -> Location:
    """Where to warn of a symbol that a figure cannot print: at the name in it that is to blame."""
    named = (part for part in lineage(quantity) if part.name and not quantity.name)
    return next((part for part in named if not is_printable(writer.named(part))), quantity).definition.location


def scale_for(writer: Writer, axis: Axis, quantity: Quantity) -> Scale:
    return named_scale(writer, axis, writer.named(quantity), quantity.unit, place_of_symbol(writer, quantity))


def named_scale(writer: Writer, axis: Axis, name: Text, unit: Unit, where: Location) -> Scale:
    """An axis with its name, its unit and any power of ten."""
    first = Decimal(f"{max(abs(axis.low), abs(axis.high)):.6g}").adjusted()
    power = 0 if axis.log or -3 < first < 5 else first - first % 3
    text = [*name, *([" ", *unit_head(unit, power)] if unit or power else [])]
    return Scale(axis, label_for(writer, text, where), power)


def _runs(text: Text) -> list[tuple[str, bool]]:
    """Each piece, and whether it is maths."""
    runs = []
    for part in text:
        if isinstance(part, Maths | Written):
            runs.append((part.latex if isinstance(part, Maths) else part.latex(), True))
        elif isinstance(part, Styled):
            form = _STYLES.get(part.style)
            for words, is_maths in _runs(part.text):
                escaped = re.sub(r"[{}]", r"\\\g<0>", words.replace("\\", r"\backslash "))
                runs.append((form % escaped, True) if form and not is_maths else (words, is_maths))
        elif not isinstance(part, _OF_THE_PAGE):
            runs.append((re.sub(r"[\t\n]", " ", plain([part])), False))
    return runs
