"""Text as a grid: in an instrument's own format if it is one, or else split at its delimiter."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from reportgen import limits
from reportgen.datafiles.formats.instruments.text_files import grid_of_one_table, grid_of_runs
from reportgen.datafiles.formats.text.decimal_commas import with_fractions
from reportgen.datafiles.formats.text.delimited_text import SPACES, split_lines, unwrapped
from reportgen.datafiles.formats.text.delimiters import Dialect, choose_dialect
from reportgen.datafiles.formats.text.latex_rows import without_latex
from reportgen.datafiles.formats.text.odd_lines import with_names_apart, with_odd_lines_split, without_comments
from reportgen.datafiles.formats.text.printed_values import without_wrapping
from reportgen.datafiles.formats.text.serial_log import (
    NAMED_VALUES,
    repeated_names,
    split_named_values,
    with_stamps,
    without_stamps,
)
from reportgen.datafiles.grid import Area, Grid, check_size
from reportgen.datafiles.request import FileOptions
from reportgen.datafiles.values.kinds import narrowed
from reportgen.errors import InputError

_SEPARATOR_HINT = re.compile(r'"?sep=([^\w\s"]|\t)"?')


def text_grid(text: str, name: str, options: FileOptions, least_columns: int) -> Grid:
    """`least_columns` is how many columns are expected, which tells `1,25` from `1` and `25`."""
    check_size(name, text.count("\n"), 0, 0)
    lines = narrowed(text).removesuffix("\n").split("\n")
    check_size(name, 0, 0, text.count("\t"))
    if not options.delimiter and (runs := grid_of_runs(lines, name, options.sheet)):
        return runs
    if options.sheet not in (None, "1"):
        raise InputError(f"{name} is a text file and has no sheets", "remove `sheet`")
    if not options.delimiter and (grid := grid_of_one_table(lines, name)):
        return grid
    return _delimited(text, lines, name, options, least_columns)


def _delimited(text: str, lines: Sequence[str], name: str, options: FileOptions, least_columns: int) -> Grid:
    if not options.delimiter and (hint := _SEPARATOR_HINT.fullmatch(lines[0])):
        options = replace(options, delimiter=hint[1])
    area = chosen_area(options)
    stamps, rests = without_stamps(without_latex(lines if options.delimiter else without_wrapping(unwrapped(lines))))
    rests = without_comments(rests, text)
    telling = rests[area.top : area.bottom]
    if not options.delimiter and (names := repeated_names(telling)):
        check_size(name, 0, 0, len(lines) * len(names))
        dialect, rows = Dialect(NAMED_VALUES), split_named_values(rests, names)
    else:
        dialect = choose_dialect(telling, options, 2 if options.transpose else least_columns + area.left)
        check_size(name, 0, 0, _count_cells(text, dialect.delimiter))
        rows = split_lines(rests, dialect.delimiter)
    if dialect.fractions:
        rows = [with_fractions(row, dialect.fractions) for row in rows]
    if options.transpose:
        rows = list(with_names_apart(rows))
    if stamps:
        rows = with_stamps(stamps, rows)
    if not options.transpose and (width := max(map(len, rows))) > limits.COLUMNS:
        fix = "if each row holds one quantity, add `transpose: true`" if len(rows) <= limits.COLUMNS else ""
        check_size(name, 0, width, 0, fix)
    grid = Grid(
        name, rows, lines=lines, delimiter=dialect.delimiter, unfinished=not text.endswith("\n"), doubt=dialect.doubt
    )
    return grid if options.transpose or dialect.delimiter == NAMED_VALUES else with_odd_lines_split(grid)


def _count_cells(text: str, delimiter: str) -> int:
    """Roughly, and without the memory that splitting would take."""
    if delimiter != SPACES:
        return text.count(delimiter[0])
    return sum(text.count(gap) - text.count(gap * 2) * 2 for gap in " \t")


def chosen_area(options: FileOptions) -> Area:
    """What `cells` and `skip` leave of a sheet. Both count from the top of the file."""
    if options.skip is not None and options.skip < 0:
        raise InputError("`skip` cannot be negative", "give the number of lines to leave out at the top")
    area = Area.parse(options.cells) if options.cells else Area(0, limits.ROWS + 1, 0, limits.CELLS)
    return replace(area, top=max(area.top, options.skip or 0))
