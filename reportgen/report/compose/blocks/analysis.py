"""The analysis section, in the order of the calculation."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.quantity import Quantity, columns_among
from reportgen.report.compose.blocks.budgets import budget_blocks
from reportgen.report.compose.blocks.fits import fit_blocks
from reportgen.report.compose.blocks.formulas import Formulas, interval_table
from reportgen.report.compose.blocks.graphs import graph_blocks
from reportgen.report.compose.blocks.measured import measured_blocks
from reportgen.report.compose.writer import Writer, capitalised
from reportgen.report.document import Block, Heading, Text


def analysis_blocks(writer: Writer) -> list[Block]:
    say, formulas = writer.say, Formulas(writer)
    parts: list[tuple[Text, list[Block]]] = [(say("heading.measured"), measured_blocks(writer))]
    for quantity in writer.analysis.columns:
        if quantity.data:
            parts[0][1].extend(interval_table(writer, quantity))
    computed = [quantity for quantity in writer.scope.quantities.values() if quantity.step or quantity.fit]
    for name, group in itertools.groupby(computed, key=lambda quantity: quantity.fit):
        if name:
            fit = writer.scope.fits[name]
            parts.append((_fit_title(writer, fit), list(fit_blocks(formulas, fit))))
        else:
            quantities = list(group)
            symbols = writer.listed(map(writer.named, quantities))
            title = say("heading.formulas", symbols=symbols) if len(quantities) <= 4 else say("heading.derived")
            parts.append((title, list(_formulas(formulas, quantities))))
    parts.append(
        (say("heading.graphs"), [block for graph in writer.analysis.graphs for block in graph_blocks(formulas, graph)])
    )
    parts.append((say("heading.budget"), list(budget_blocks(writer))))
    return [block for title, blocks in parts if blocks for block in (Heading(title), *blocks)]


def _fit_title(writer: Writer, fit: FitResult) -> Text:
    described = capitalised(writer.short_text(fit.spec.description, fit.location))
    return described or writer.say("heading.fit", name=fit.name)


def _formulas(formulas: Formulas, quantities: list[Quantity]) -> Iterator[Block]:
    """Columns of one table that are computed in a row share one table."""
    for _, group in itertools.groupby(quantities, key=lambda quantity: quantity.rows):
        run = list(group)
        for quantity in run:
            yield from formulas.blocks(quantity)
        if columns := columns_among(run):
            yield from formulas.table(columns)
            for quantity in columns:
                yield from interval_table(formulas.writer, quantity)
