"""Find the names and units of a block's columns in the rows above it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from reportgen.datafiles.grid import Grid
from reportgen.datafiles.layout.band import Block
from reportgen.datafiles.layout.header_rows import Cells, cells_of, rows_above
from reportgen.datafiles.layout.header_style import has_bracketed_unit, in_one_style
from reportgen.datafiles.values.kinds import NUMBER, QUANTITY, READINGS, kind_of, label_stem
from reportgen.datafiles.values.name_and_unit import Heading, marked_unit, parse_heading
from reportgen.datafiles.values.unit_spelling import is_clear_unit, readings_of, recased, spells_unit

_NAMED = re.compile(r"^[^/]*\w ?[(\[]| / |^[tT]/|\w in \w")  # `t (s)` is no tonne-second, `f in Hz` no inch
_UNITS_LABEL = re.compile(r"unit|unid|einh|jedn|един|单位", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """The names and units above a block.

    `top` is the first of its `rows`. `unit_cells` may be symbols after all, as `m` and `V` under Mass and Volume.
    """

    top: int
    headings: dict[int, Heading] = field(default_factory=dict)
    unit_cells: Cells = field(default_factory=dict)
    rows: tuple[int, ...] = ()
    foot: int | None = None  # a row of units below the data


def find_header(grid: Grid, block: Block, floor: int) -> Header:
    """Rows before `floor` belong to another table."""
    found = rows_above(grid, block, floor)
    if not found:
        return Header(block.rows[0])
    stack = [cells for _, cells in found]
    units = _units_row(stack, block)
    others = [index for index in range(len(stack)) if index != units]
    covering = [index for index in others if _covers(stack[index], block)]
    # A remark may stand between the header and the data.
    names = next((index for index in covering if block.numeric <= stack[index].keys()), None)
    if covering and (names is None or len(stack[covering[0]]) > 1):
        names = covering[0]
    if names is not None and units is None:
        names = next((index for index in covering if index > names and _describes(stack[names], stack[index])), names)
    unit_cells = {} if units is None else stack[units]
    named = {} if names is None else stack[names]
    if names is not None and names + 1 in others and found[names + 1][0] >= found[names][0] - 2 and len(named) > 1:
        named = _merged_downwards(stack[names + 1], named, block)
    first, last = min(named, default=0), max(block.filled)
    near = [stack[index] for index in others if names is not None and index != names and index <= names + 2]
    headings = {
        column: _heading(column, named, unit_cells, near, first)
        for column in sorted(named.keys() | unit_cells.keys())
        if column <= last or column in named
    }
    if names is not None and grid.follows_settings(found[names][0]):
        # In `Y Label, mV` the word is the value of a setting.
        headings = {
            column: replace(each, unit="") if each.hinted and each.unit == each.text else each
            for column, each in headings.items()
        }
    used = [index for index in (names, units) if index is not None]
    rows = tuple(sorted(found[index][0] for index in used))
    return Header(min(rows, default=block.rows[0]), in_one_style(headings), unit_cells, rows)


def with_units_below(header: Header, grid: Grid, block: Block) -> Header:
    """The header, completed by a row of units that closes the table. It may begin with a label."""
    row = block.rows[-1] + 1
    if row == len(grid.rows) or any(NUMBER in pattern for pattern in grid.patterns[row : row + 3]):
        return header  # it may head another table
    cells = {column: cell for column, cell in cells_of(grid, row, block).items() if column in block.numeric}
    if cells and _UNITS_LABEL.match(cells[min(cells)]):
        del cells[min(cells)]
    units = {column: marked_unit(cell) or cell for column, cell in cells.items() if cell != "-"}
    if not (len(units) > 1 and _are_units(list(units.values())) and all(map(spells_unit, units.values()))):
        return header
    own = {column: header.headings.get(column, Heading()) for column in units}
    if any(each.unit not in ("", units[column]) for column, each in own.items()):
        return header
    stated = {column: replace(each, unit=units[column], hinted=False) for column, each in own.items()}
    return replace(header, headings=header.headings | stated, foot=row)


def _describes(lower: Cells, upper: Cells) -> bool:
    """Whether the lower row only says how the columns were measured, while the upper has their names and units."""
    bracketed = [sum(map(has_bracketed_unit, map(parse_heading, cells.values()))) for cells in (lower, upper)]
    is_prose = 2 * sum(" " in cell for cell in lower.values()) > len(lower)
    return is_prose and lower.keys() <= upper.keys() and not bracketed[0] and 2 * bracketed[1] > len(upper) > 1


def _merged_downwards(upper: Cells, names: Cells, block: Block) -> Cells:
    """The names, and those of the row above that have nothing below them."""
    if len(upper) < 2 or _has_readings(upper):
        return names
    return {column: cell for column, cell in upper.items() if column in block.numeric} | names


def _heading(column: int, names: Cells, units: Cells, others: Sequence[Cells], first: int) -> Heading:
    heading = parse_heading(names.get(column, ""))
    aliases = list(heading.aliases)
    other_rows: list[str] = []
    unit, hinted = heading.unit, heading.hinted
    for cells in others:
        # A merged cell names all the columns up to the next one.
        group = next((cells[left] for left in range(column, max(first, column - 20) - 1, -1) if left in cells), "")
        aliases += [f"{group} {heading.name}", f"{heading.text} {group}"] if group else []
        if column in cells and (len(cells) > 1 or len(names) == 1 or column > first):
            upper = parse_heading(group)
            aliases += [upper.text, upper.name]
            if 2 * len(cells) > len(names) and not _has_readings(cells):
                other_rows += [upper.text, upper.name]
        if column in cells and _lends_unit(cells, column, names):
            other = parse_heading(cells[column])
            if not readings_of(unit, heading.text) or (hinted and not other.hinted):
                unit, hinted = other.unit, other.hinted
        elif (
            not unit and (start := _first_trial(column, cells, names)) is not None and _lends_unit(cells, start, names)
        ):
            unit, hinted = parse_heading(group).unit, True
    legend = (parse_heading(cell) for cells in others for cell in cells.values() if not unit)
    if again := next((each for each in legend if each.name == heading.text and has_bracketed_unit(each)), None):
        unit, hinted = again.unit, False  # the name once more, with its unit
    if column in units:
        marked = marked_unit(units[column])
        unit = (
            marked if marked is not None else units[column] if hinted or not readings_of(unit, heading.text) else unit
        )
        hinted = False
    elif len(names) > 1 and all(parse_heading(cell).unit == cell for cell in names.values()):
        hinted = False  # `Second,Volt` is a row of units
    return replace(heading, unit=unit, aliases=tuple(aliases), hinted=hinted, other_rows=tuple(other_rows))


def _first_trial(column: int, groups: Cells, names: Cells) -> int | None:
    """Where the numbered series of a column begins, if a cell such as `Period (s)` stands over that."""
    start = max((each for each in groups if each < column), default=column)
    stems = {label_stem(names.get(each, "")) for each in range(start, column + 1)}
    return start if start < column not in groups and len(stems) == 1 and all(stems) else None


def _lends_unit(cells: Cells, column: int, names: Cells) -> bool:
    """Whether another row of the header, unlike a title or a setting, gives the column a unit."""
    heading = parse_heading(cells[column])
    if not readings_of(heading.unit, heading.text) or _has_readings(cells):
        return False
    if "/" in heading.text and _describes(cells, names):
        return False
    if heading.hinted:
        return len(cells) == len(names) and heading.name != heading.text
    return len(cells) > 1 or len(names) == 1 or column > min(names)


def _has_readings(cells: Cells) -> bool:
    return any(kind_of(cell) in READINGS for cell in cells.values())


def _covers(cells: Cells, block: Block) -> bool:
    """A title fills one cell; a header stands over at least half of the numbers."""
    over = len(block.numeric & cells.keys())
    lone_title = cells.keys() == {min(block.filled)} and len(block.numeric) > 1
    return over > 0 and not lone_title and (2 * over >= len(block.numeric) or over > 1)


def _units_row(stack: Sequence[Cells], block: Block) -> int | None:
    over = [[cell for column, cell in cells.items() if column in block.numeric] for cells in stack[:2]]
    for index, cells in enumerate(over):
        units = list(map(marked_unit, cells))
        is_section = index and len(units) == 1 and not spells_unit(units[0] or "")  # `[DATA]` above the names
        if units and None not in units and not is_section:
            return index
    # A row of units goes with a row of names, which a lone `I = 1.5 A` is not.
    if len(stack) < 2 or (len(stack[1]) == 1 and any("=" in cell or kind_of(cell) == QUANTITY for cell in over[1])):
        return None
    if all("=" in cell for cell in over[1]) and not all(map(spells_unit, over[0])):
        return None
    if (block.numeric & stack[0].keys() <= stack[1].keys() or len(over[1]) > 1) and _are_units(over[0]):
        return 0
    # The first of several may be `Sequence`.
    upper = list(stack[1].values())
    is_above = stack[1].keys() <= stack[0].keys() and all(map(spells_unit, upper[len(upper) > 2 :]))
    return 1 if is_above and _are_units(over[1]) else None


def _are_units(cells: Sequence[str]) -> bool:
    units = [marked_unit(cell) or cell for cell in cells if cell not in ("-", "1")]
    clear = sum(map(is_clear_unit, units))
    # Beside `cm`, a `v` is a volt that has lost its capital; beside `s` and `a` it is a velocity.
    lenient = any(len(unit) > 1 and is_clear_unit(unit) for unit in units)
    strays = [unit for unit in units if len(unit) == 1 and not spells_unit(unit) and not (lenient and recased(unit))]
    has_symbol = bool(strays) or "t" in units or any(_is_name(unit) for unit in units if not is_clear_unit(unit))
    return clear > 0 and 2 * clear >= len(units) and not has_symbol and not any(map(_NAMED.search, units))


def _is_name(cell: str) -> bool:
    """`Y Label` and `d1` are not even unknown units."""
    return bool(re.fullmatch(r"[^\W\d]\d+|[^\W\d]+ [^\W\d]{4,}", cell)) and not cell.startswith("arb")
