"""What each `{{ kind name }}` of the author's names, and the blocks that show it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.lookups import OfQuantity, look_up
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, Rows
from reportgen.analysis.verdicts.comparisons import Comparison
from reportgen.errors import InputError, suggest
from reportgen.experiment.model.definitions import Reference
from reportgen.report.compose.blocks.data.made_tables import made_blocks, made_figure
from reportgen.report.compose.blocks.data.table import table_blocks
from reportgen.report.compose.blocks.fits.graphical import graphical_blocks
from reportgen.report.compose.blocks.fits.summary import fit_summary
from reportgen.report.compose.blocks.fits.sums import sums_blocks
from reportgen.report.compose.blocks.graphs import fit_figures, graph_figure
from reportgen.report.compose.blocks.verdicts.budgets import budget_of
from reportgen.report.compose.blocks.verdicts.comparisons import comparison_of
from reportgen.report.compose.blocks.verdicts.values import values_blocks
from reportgen.report.compose.blocks.working.column_functions import call_figure, has_figure
from reportgen.report.compose.blocks.working.formulas import working_blocks
from reportgen.report.compose.blocks.working.measured import histogram_blocks
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Block
from reportgen.report.markup.blocks import Placement


@dataclass(frozen=True)
class Subject:
    """`names` are the full names of what is shown. A table shows `columns`, and may be `lacking` some readings."""

    names: list[str]
    blocks: Callable[[], Iterable[Block]]
    columns: tuple[str, ...] = ()
    lacking: tuple[str, ...] = ()


def subject_of(placement: Placement, writer: Writer) -> Subject:
    """Raises an InputError for a name that the block cannot show. Sections are not its matter."""
    kind, name = placement.kind, placement.names
    if kind == "table":
        return _table(name, writer)
    if kind == "figure":
        return _figure(name, writer)
    if kind == "comparison":
        return _comparison(name, writer)
    if kind in ("fit", "sums", "graphical"):
        fit = _fit(name, writer)
        blocks = {"fit": fit_summary, "sums": sums_blocks, "graphical": graphical_blocks}[kind]
        return Subject([fit.name], partial(blocks, writer, fit))
    if kind == "working" and (rows := writer.scope.tables.get(name)) and rows.making:
        return Subject([name], partial(made_blocks, writer, rows))
    if kind == "working":
        quantities = [writer.scope.find(one) for one in _listed(name)]
        return _of_each(quantities, partial(working_blocks, writer))
    quantities = [_single(Reference(one, placement.location), writer) for one in _listed(name)]
    if kind == "budget":
        return _of_each(quantities, partial(budget_of, writer))
    assert kind == "values", kind
    names = [quantity.name for quantity in quantities]
    return Subject(names, partial(values_blocks, writer, quantities, placement.labelled))


def _listed(names: str) -> list[str]:
    return re.findall(r"[^\s,;]+", names) or [names]


def _of_each(quantities: list[Quantity], blocks: Callable[[Quantity], Iterable[Block]]) -> Subject:
    names = [quantity.name for quantity in quantities]
    return Subject(names, lambda: [block for quantity in quantities for block in blocks(quantity)])


def _single(reference: Reference, writer: Writer) -> Quantity:
    found = look_up(reference, writer.scope)
    if not isinstance(found, OfQuantity) or found.part or found.label is not None:
        raise InputError(f"{reference.name} is not a result", f"write {{{{ {reference.name} }}}} in a sentence")
    return found.quantity


def _lacking(what: str, name: str, known: Iterable[str]) -> InputError:
    return InputError(f"there is no {what} '{name}'", suggest(name, known) or "the experiment file has none")


def _fit(name: str, writer: Writer) -> FitResult:
    if name not in writer.scope.fits:
        raise _lacking("fit", name, writer.scope.fits)
    return writer.scope.fits[name]


def _table(typed: str, writer: Writer) -> Subject:
    name, _, listed = (part.strip() for part in typed.partition(":"))
    tables = writer.scope.tables
    if name not in tables and name in writer.scope.fits:
        fix = f"write {{{{ table {writer.scope.fits[name].y.rows.name} }}}} for its points, or {{{{ fit {name} }}}}"
        raise InputError(f"the fit {name} has no groups to put in a table", fix)
    if name not in tables and name in writer.scope.names.short:
        rows = writer.scope.find(name).rows
        fix = f"write {{{{ table {rows.name}: {name} }}}}" if rows else "{{ section measurements }} shows its readings"
        raise InputError(f"{name} is a quantity, not a table", fix)
    if name not in tables:
        raise _lacking("table", name, tables)
    rows = tables[name]
    columns = [_column(column, name, rows, writer) for column in _listed(listed)] if listed else None
    every = [quantity for quantity in writer.analysis.columns if quantity.rows is rows]
    shown = tuple(column.name for column in columns or every)
    lacking = tuple(column.name for column in every if column.name not in shown and (column.data or column.fit))
    names = [name, *(other for other in tables if tables[other] is rows)]
    return Subject(names, partial(table_blocks, writer, rows, columns, name=name), shown, lacking)


def _column(name: str, table: str, rows: Rows, writer: Writer) -> ColumnQuantity:
    columns = [quantity for quantity in writer.analysis.columns if quantity.rows is rows]
    columns += [rows.key[1]] if rows.key and rows.key[1] not in columns else []
    found = [column for column in columns if column.name in (name, f"{table}.{name}")]
    found = found or [column for column in columns if column.label == name]
    if not found:
        fix = suggest(name, (column.label for column in columns), "its columns are")
        raise InputError(f"the table {table} has no column '{name}'", fix)
    if found[1:]:
        raise InputError(f"'{name}' could mean {' or '.join(column.name for column in found)}", "write the full name")
    return found[0]


def typeable(name: str) -> str:
    """A graph's name, which may be any text, without what cannot stand between {{ and }}."""
    return " ".join(re.sub(r"[{}\\]", "_", name).split())[:400] or "_"


def _figure(typed: str, writer: Writer) -> Subject:
    """`fits.NAME` and `graphs.NAME` tell two of one name apart."""
    fits, graphs = writer.scope.fits, {typeable(entry.graph.name): entry for entry in writer.analysis.graphs}
    if typed in fits and typed in graphs:
        raise InputError(f"a fit and a graph are both named {typed}", f"write fits.{typed} or graphs.{typed}")
    if (name := typed.removeprefix("fits.")) in fits:
        return Subject([name], partial(fit_figures, writer, fits[name]))
    if (name := typed.removeprefix("graphs.")) in graphs:
        return Subject(
            [typed.removesuffix(name) + graphs[name].graph.name], partial(graph_figure, writer, graphs[name])
        )
    made = {name: rows for name, rows in writer.scope.tables.items() if rows.making}
    if typed in made:
        return Subject([typed], partial(made_figure, writer, made[typed]))
    if (formula := writer.scope.quantities.get(typed)) and has_figure(formula):
        return Subject([formula.name], partial(call_figure, writer, formula))
    drawable = [quantity.name for quantity in writer.analysis.scalars if _sampled(quantity).histogram]
    if typed in drawable:
        quantity = _sampled(writer.scope.quantities[typed])
        readings = quantity.applied.arguments[0] if quantity.applied else quantity
        return Subject([typed], partial(histogram_blocks, writer, quantity, writer.symbol(readings), typed))
    if typed in writer.scope.names.short:
        fix = "a histogram needs a measurement, or a mean, of at least ten readings that differ; or add it to `graphs`"
        raise InputError(f"{typed} has no figure", fix)
    raise _lacking("fit, graph or histogram", typed, [*fits, *graphs, *made, *drawable])


def _sampled(quantity: Quantity) -> Quantity:
    return quantity.alias or quantity


def comparisons_by_subject(writer: Writer) -> dict[str, list[Comparison]]:
    """By a quantity's full name, or "a vs b"."""
    found: dict[str, list[Comparison]] = {}
    for entry in writer.analysis.comparisons:
        found.setdefault(entry.name.partition("[")[0], []).append(entry)
    return found


def _comparison(typed: str, writer: Writer) -> Subject:
    """A quantity against its expected value or, if it has none, against others; `a vs b` is one pair."""
    subjects = comparisons_by_subject(writer)
    named = [writer.scope.find(name) for name in _listed(typed) if name not in ("vs", "vs.")]
    pairs = {name: {entries[0].first, entries[0].second} for name, entries in subjects.items() if " vs " in name}
    if typed in pairs or (len(named) == 2 and set(named) in pairs.values()):
        names = [typed] if typed in pairs else [name for name, pair in pairs.items() if pair == set(named)]
    else:
        names = []
        for quantity in named:
            own = [quantity.name] if quantity.name in subjects else [name for name in pairs if quantity in pairs[name]]
            if not own or " vs" in typed:
                raise InputError(
                    f"nothing compares {typed}", "give it an `expected` value, or name a pair in `compare`"
                )
            names += [name for name in own if name not in names]
    return Subject(names, lambda: [block for name in names for block in comparison_of(writer, subjects[name])])
