"""Read the wanted columns of a data file, or of rows pasted from a spreadsheet."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from reportgen.datafiles.formats.detect import open_source
from reportgen.datafiles.formats.text.delimiters import other_count_of_tabs
from reportgen.datafiles.formats.text.text_file import text_grid
from reportgen.datafiles.grid import Grid
from reportgen.datafiles.request import FileOptions, MissingColumnError, Selection, Wanted
from reportgen.datafiles.selection.choose_table import BeginsRowError, SeveralTablesError, choose
from reportgen.datafiles.selection.offers import offer, same_readings
from reportgen.datafiles.selection.pasted import choose_pasted
from reportgen.datafiles.selection.read_choice import read_choice
from reportgen.errors import ExperimentError, InputError, Location, Notice

_GROUPED = re.compile(r",\d{3}\b")
_MOST_OFFERS = 12


def read_columns(content: bytes, name: str, options: FileOptions, wanted: Sequence[Wanted]) -> Selection:
    """Raises ExperimentError for a fault in the file, InputError for one in `options` or `wanted`."""
    if not wanted:
        raise InputError(f"no column of {name} is asked for", "list them under `columns`")
    positions = [each.key for each in wanted if isinstance(each.key, int)]
    least_columns = max([len({each.key for each in wanted}), *positions])
    grids = open_source(content, name, options, least_columns).grids
    # Between two tabs there is an empty column or a wide gap, and the columns differ in each case.
    tabs = other_count_of_tabs(grids[0]) if len(grids) == 1 and not options.delimiter else ""
    recounted = _tried(content, name, replace(options, delimiter=tabs), wanted) if tabs else None
    try:
        selection = read_grids(grids, name, options, wanted)
    except BeginsRowError as error:
        if not options.transpose and _tried(content, name, replace(options, transpose=True), wanted):
            raise MissingColumnError(
                error.key, error.message, f"'{error.key}' begins a row: add `transpose: true`"
            ) from None
        raise
    except MissingColumnError:
        if recounted:
            return recounted
        raise
    if recounted and not same_readings(recounted, selection):
        taken = "one separator" if tabs == "tab" else "an empty column"
        message = f"doubled or leading tabs were counted as {taken}; for the other count, add `delimiter: {tabs}`"
        notice = Notice("column-position", message, Location(name, selection.lines[0]))
        return replace(selection, notices=(*selection.notices, notice))
    return selection


def _tried(content: bytes, name: str, options: FileOptions, wanted: Sequence[Wanted]) -> Selection | None:
    try:
        return read_columns(content, name, options, wanted)
    except (ExperimentError, InputError):
        return None


def read_grids(grids: Sequence[Grid], name: str, options: FileOptions, wanted: Sequence[Wanted]) -> Selection:
    try:
        choice = choose(grids, name, options, wanted)
    except SeveralTablesError as error:
        offers = dict.fromkeys(offer(table, grids, options, wanted) for table in error.tables[:_MOST_OFFERS])
        listed = "; ".join(f"`{each}`" for each in offers if each) + "; …" * (len(error.tables) > _MOST_OFFERS)
        raise InputError(error.message, f"choose one with {listed}" if any(offers) else error.fix) from None
    selection = read_choice(choice, options, [each.text for each in wanted])
    if not choice.rivals:
        return selection
    other = offer(choice.rivals[0], grids, options, wanted) or "cells"
    message = f"this table was read; for the other that fits, add `{other}`"
    notice = choice.table.grid.notice("other-table", message, choice.table.block.rows[0])
    return replace(selection, notices=(notice, *selection.notices))


def read_pasted(
    text: str, name: str, first_line: int, options: FileOptions, names: Sequence[str], labels: Sequence[bool]
) -> Selection:
    """One column for each of `names`, from a block that begins at `first_line` of the file `name`."""
    if len(names) == 1 and not options.decimal and "." not in text and not _GROUPED.search(text):
        options = replace(options, decimal="comma")  # with one column, a comma can be nothing else
    grid = replace(
        text_grid(text.replace("\0", ""), name, options, len(names)), first_line=first_line, unfinished=False
    )
    return read_choice(choose_pasted(grid, options, names, labels), options, labels)
