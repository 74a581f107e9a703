"""Peaks, spectra and histograms: how each table was made, and its figure."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reportgen.analysis.model.quantity import ColumnQuantity, Making, Rows, columns_among
from reportgen.arrays import Indices
from reportgen.experiment.model.definitions import Definition
from reportgen.experiment.model.recipes import Recipe
from reportgen.figures.plots import Distribution, Marks, Plot
from reportgen.metrology.graph_paper import axis_for, within
from reportgen.metrology.uncertain import Column
from reportgen.report.compose.blocks.working.column_functions import group_name
from reportgen.report.compose.plots.lettering import named_scale, scale_for
from reportgen.report.compose.plots.traces import trace_plot, with_headroom
from reportgen.report.compose.writer import Writer, joined
from reportgen.report.document import Block, Figure, Paragraph, Text, sentence
from reportgen.units.unit import ONE

_MOST_NUMBERED = 30  # peaks on a figure
_SYMBOLS = {"frequency": "f", "amplitude": "A"}


def made_title(writer: Writer, rows: Rows) -> Text:
    recipe, making = _parts(rows)
    return writer.say(f"made.title_{_kind(recipe)}", y=writer.named(making.y))


def made_caption(writer: Writer, rows: Rows) -> Text:
    """The table's, which says what each column holds."""
    recipe, _ = _parts(rows)
    columns = [
        [
            *writer.named(writer.scope.quantities[f"{rows.name}.{c.definition.name}"]),
            ": ",
            *writer.say(f"made.{c.field}"),
        ]
        for c in recipe.columns
        if not c.definition.description
    ]
    return [*made_title(writer, rows), ".", *([" ", *joined(columns, "; "), "."] if columns else [])]


def made_blocks(writer: Writer, rows: Rows) -> Iterator[Block]:
    """The method, and the figure unless the author has placed it."""
    text = made_method(writer, rows)
    if writer.placed("figure", rows.name):
        yield Paragraph(text)
        return
    figure = _figure(writer, rows)
    yield Paragraph([*text, " ", *writer.say("call.see", figure=writer.refer(figure))])
    yield figure


def made_figure(writer: Writer, rows: Rows) -> Iterator[Block]:
    yield _figure(writer, rows)


def made_method(writer: Writer, rows: Rows) -> Text:
    (recipe, making), say, style = _parts(rows), writer.say, writer.style
    y, facts, span = writer.named(making.y), making.facts, making.y.unit.as_difference()
    if recipe.method == "peaks":
        least = style.figures(facts["prominence"], 2, span)
        parts = [say(f"made.found_{recipe.kind}", y=y, least=least, count=len(rows.excluded))]
        if recipe.spacing and making.x:
            parts.append(say("made.spacing", spacing=writer.typed(recipe.spacing, making.x.unit)))
        parts.append(say("made.local_fit", noise=style.figures(facts["noise"], 2, span)))
        parts += [say("made.half_height")] * recipe.has("width")
    elif recipe.method == "spectrum":
        steps, unit = making.fields["frequency"]
        window, step = say(f"made.window_{recipe.window}"), style.figures(float(steps[1]), 3, unit)
        parts = [say("made.transform", y=y, window=window, step=step)]
        parts += [say("made.resampled")] * bool(facts["resampled"])
    else:
        width = style.exact(facts["width"], span)
        parts = [say("made.classes", y=y, count=int(facts["counted"]), width=width)]
        parts += [say("made.outside", count=int(facts["outside"]))] * bool(facts["outside"])
    if recipe.range and making.x:
        ends = {
            end: writer.typed(at, making.x.unit) for end, at in zip(("low", "high"), recipe.range, strict=True) if at
        }
        parts.append(say(f"call.{'_'.join(ends)}", x=writer.named(making.x), **ends))
    parts += [say("made.each")] * (len(np.unique(rows.stretch)) > 1)
    return joined(parts, " ")


def _parts(rows: Rows) -> tuple[Recipe, Making]:
    if not (rows.table and rows.table.recipe and rows.making):
        raise TypeError(f"{rows.name} is not a made table")
    return rows.table.recipe, rows.making


def _kind(recipe: Recipe) -> str:
    return recipe.kind if recipe.method == "peaks" else recipe.method


def _figure(writer: Writer, rows: Rows) -> Figure:
    """Of many files or groups, the first is drawn."""
    recipe, making = _parts(rows)
    own = np.flatnonzero(rows.stretch == rows.stretch[0])
    plot = {"peaks": _peaks, "spectrum": _spectrum, "histogram": _histogram}[recipe.method](writer, rows, own)
    x = writer.named(making.x) if making.x else []
    caption = writer.caption(recipe.appearance.caption)
    caption = (
        sentence(caption) if caption else writer.say(f"made.figure_{recipe.method}", y=writer.named(making.y), x=x)
    )
    if (count := len(np.unique(rows.stretch))) > 1:
        source = rows.origin[1][0] if rows.origin else 0
        which = [
            group_name(writer, *((original, int(source)) if original.rows is making.y.rows else (copy, 0)))
            for original, copy in rows.carried.items()
        ]
        caption += [
            " ",
            *writer.say("call.one_of" if which else "made.first_of", which=joined(which, ", "), count=count),
        ]
    return writer.figure(caption, plot, name=rows.name)


def _peaks(writer: Writer, rows: Rows, own: Indices) -> Plot | Distribution:
    recipe, making = _parts(rows)
    y, x = making.y, making.x or making.y
    trace = np.flatnonzero(making.used & (making.stretch == rows.stretch[0]))
    own = own[~rows.excluded[own]]
    number, position, height = (making.fields[field][0][own] for field in ("number", "position", "height"))
    ends = recipe.appearance.ends(0, x.unit)
    seen = within(position, ends)
    labels = [f"{one:.0f}" for one in number[seen]] if seen.sum() <= _MOST_NUMBERED else []
    reach = (), with_headroom(y.value.value[trace], height[seen])
    plot = trace_plot(writer, y, x, trace, reach, recipe.appearance, recipe.log)
    return replace(plot, marks=[Marks(position[seen], height[seen], labels)])


def _spectrum(writer: Writer, rows: Rows, own: Indices) -> Plot | Distribution:
    recipe, _ = _parts(rows)
    frequency, amplitude = (_column(writer, rows, field) for field in _SYMBOLS)
    return trace_plot(writer, amplitude, frequency, own[1:], ([0.0], [0.0]), recipe.appearance, recipe.log)


def _column(writer: Writer, rows: Rows, field: str) -> ColumnQuantity:
    """The author's column for a field, or one in its place."""
    recipe, making = _parts(rows)
    named = (writer.scope.quantities[f"{rows.name}.{c.definition.name}"] for c in recipe.columns if c.field == field)
    values, unit = making.fields[field]
    stand_in = ColumnQuantity(field, Definition(_SYMBOLS[field], recipe.location), unit, Column(values), rows=rows)
    return next(iter(columns_among(named)), stand_in)


def _histogram(writer: Writer, rows: Rows, own: Indices) -> Plot | Distribution:
    recipe, making = _parts(rows)
    (low, unit), (high, _), (counts, _) = (making.fields[field] for field in ("low", "high", "count"))
    edges, look = np.append(low[own], high[own[-1]]), recipe.appearance
    heights = axis_for(np.array([0, 4, *counts[own]]), recipe.log[1], look.ends(1, ONE, recipe.log[1]))
    if not heights.log:  # half a value does not exist
        heights = replace(heights, ticks=tuple(tick for tick in heights.ticks if tick % 1 == 0))
    return Distribution(
        x=scale_for(writer, axis_for(edges, recipe.log[0], look.ends(0, unit, recipe.log[0])), making.y),
        y=named_scale(writer, heights, writer.say("axis.readings"), ONE, recipe.location),
        mark=writer.style.mark,
        edges=edges,
        heights=counts[own],
        curve=(np.empty(0), np.empty(0)),
    )
