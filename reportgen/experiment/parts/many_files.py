"""`files`: one table from many files, with columns from their names."""

from __future__ import annotations

import copy
import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen import limits
from reportgen.errors import ExperimentError, Location, Notice, Problems, error_at, located, nearest
from reportgen.experiment.folder import folded, normal_name
from reportgen.experiment.model.measurements import Readings
from reportgen.experiment.model.tables import DataColumn, Files
from reportgen.experiment.parts.data_file import Context, convert_text
from reportgen.experiment.parts.file_columns import DeclaredColumn, columns_from_file, label_readings
from reportgen.experiment.parts.file_pattern import Pattern, number_in_name
from reportgen.experiment.parts.typed_cells import as_readings, read_cell, typed_unit
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import QUANTITY, TEXT, Either, Key, ListOf, Named
from reportgen.experiment.syntax.nodes import Node, Pairs, Scalar
from reportgen.units.unit import ONE, Unit

MOST_FILES = 1_000
FILES = Key(
    Either((TEXT, ListOf(Either((TEXT, Named(QUANTITY)))))),
    "Many data files: a pattern such as traces/drive_{f}Hz.csv, or a list of {file: a.csv, f: 0.95}.",
)
_NAME = "file"  # a column of this name holds each row's file


@dataclass(frozen=True)
class _Entry:
    """A file, and the cells that all its rows have."""

    name: str
    location: Location
    cells: dict[str, Node]


def columns_from_files(
    fields: Fields, declarations: list[DeclaredColumn], context: Context
) -> tuple[list[DataColumn], Files]:
    node = fields.nodes["files"]
    declared = {declaration.column.definition.name: declaration for declaration in declarations}
    entries = _matched(node, declared, context) if isinstance(node, Scalar) else _listed(node, declared)
    if len(entries) > MOST_FILES:
        raise error_at(
            node.location, f"these are {len(entries):,} files, and a table takes {MOST_FILES:,}", "use fewer"
        )
    if _NAME in declared and _NAME not in entries[0].cells and "from" not in declared[_NAME].fields:
        declared[_NAME] = replace(declared[_NAME], column=replace(declared[_NAME].column, text=True))
        entries = [replace(e, cells=e.cells | {_NAME: Scalar(e.location, e.name)}) for e in entries]
    named = {key: _per_file(declared[key], [e.cells[key] for e in entries], context) for key in entries[0].cells}
    order = sorted(range(len(entries)), key=lambda index: _sort_key(index, list(named.values())))
    entries = [entries[index] for index in order]
    inside = [declaration for key, declaration in declared.items() if key not in named]
    if not inside:
        raise error_at(node.location, "no column comes from inside the files", "add one, like x: {from: 2}")
    parts = _read_each(entries, fields, inside, context)
    lengths = [len(columns[0].readings.values) for columns in parts]
    columns = {key: _spread(column, order, lengths) for key, column in named.items()}
    columns |= {pieces[0].definition.name: _joined(pieces) for pieces in zip(*parts, strict=True)}
    files = Files(names=tuple(entry.name for entry in entries), lengths=tuple(lengths), fields=tuple(named))
    return [columns[key] for key in declared], files


def _matched(node: Scalar, declared: dict[str, DeclaredColumn], context: Context) -> list[_Entry]:
    where = node.location
    with located(where):
        pattern = Pattern.parse(read.text(node))
        _require_declared(pattern.fields, declared, where)
        labels = [field for field in pattern.fields if declared[field].column.text]
        names = [name for name in pattern.candidates(context.folder) if not name.lower().endswith((".yaml", ".yml"))]
        found = {name: cells for name in names if (cells := pattern.match(name, labels)) is not None}
    almost = [name for name in names if name not in found and pattern.readings(name, pattern.fields)]
    if not found:
        near = nearest(pattern.text, names) or next(iter(names), "")
        fix = f"check it against the files' names, such as '{near}'" if near else "check the folder's name"
        if almost:
            fix = f"a field must be a number, and in '{almost[0]}' it is not; for a label, give its column `text: true`"
        raise error_at(where, f"no file matches '{pattern.text}'", fix)
    if almost:
        more = f" (and {len(almost) - 1} more)" * (len(almost) > 1)
        message = f"'{almost[0]}'{more} is not read, since its name has no plain number where the pattern has a field"
        context.notices.append(Notice("file-skipped", message, where))
    return [
        _Entry(name, where, {k: Scalar(where, t if k in labels else number_in_name(t)) for k, t in found[name].items()})
        for name in sorted(found, key=_naturally)
    ]


def _listed(node: Node, declared: dict[str, DeclaredColumn]) -> list[_Entry]:
    entries, seen = list[_Entry](), set()
    for item in read.items(node):
        cells: dict[str, Node] = {_NAME: item}
        if isinstance(item, Pairs):
            problems = Problems()
            cells = {key.text: value for key, value in read.entries(item, "", problems)}
            problems.raise_any()
        if _NAME not in cells:
            raise error_at(item.location, "this entry names no file", "write it like {file: a.csv, f: 0.95}")
        name = cells.pop(_NAME)
        _require_declared(list(cells), declared, item.location)
        if entries and (odd := sorted(cells.keys() ^ entries[0].cells.keys())):
            raise error_at(item.location, f"only some of the files are given a {odd[0]}", "give each one the same keys")
        with located(name.location):
            entries.append(_Entry(normal_name(read.text(name)), name.location, cells))
        if folded(entries[-1].name) in seen:
            raise error_at(name.location, f"'{entries[-1].name}' is listed twice", "check the files' names")
        seen.add(folded(entries[-1].name))
    if not entries:
        raise error_at(node.location, "this list has no file", "write it like [{file: a.csv, f: 0.95}]")
    return entries


def _require_declared(keys: list[str], declared: dict[str, DeclaredColumn], where: Location) -> None:
    for key in keys:
        if key not in declared:
            fix = f"add it under `columns`: {key}: {{unit: …}}, or {key}: {{text: true}} for a label"
            raise error_at(where, f"'{key}' is not a column of this table", fix)
        declared[key].fields.only_with("columns from inside the files", "from", "file_unit", present=False)
        if declared[key].from_file or declared[key].column.noise:
            place = declared[key].fields.places["uncertainty"]
            raise error_at(place, f"{key} has one value a file", "give its uncertainty as a number")


def _per_file(declaration: DeclaredColumn, nodes: list[Node], context: Context) -> DataColumn:
    """A column with one row a file."""
    if declaration.column.text:
        return declaration.filled(ONE, label_readings([read.text(node) for node in nodes]))
    unit = declaration.column.definition.unit
    cells = [read_cell(node, unit, context.notices) for node in nodes]
    unit = typed_unit(cells) if unit is None else unit
    return declaration.filled(unit, as_readings(cells, unit))


def _sort_key(index: int, columns: list[DataColumn]) -> list[object]:
    return [
        _naturally(column.readings.typed[0][index]) if column.text else float(column.readings.values[index, 0])
        for column in columns
    ]


def _naturally(text: str) -> list[str | int]:
    """run2 comes before run10."""
    return [int(part) if index % 2 else part for index, part in enumerate(re.split("([0-9]{1,30})", folded(text)))]


def _read_each(
    entries: list[_Entry], fields: Fields, declarations: list[DeclaredColumn], context: Context
) -> list[list[DataColumn]]:
    parts: list[list[DataColumn]] = []
    rows = 0
    for entry in entries:
        one = copy.copy(fields)
        one.nodes = fields.nodes | {"file": Scalar(entry.location, entry.name)}
        parts.append(_read_one(entry.name, one, declarations, context))
        if (rows := rows + len(parts[-1][0].readings.values)) > limits.ROWS:
            raise error_at(entry.location, f"the files have more than {limits.ROWS:,} rows together", "use fewer")
        for declaration, first, column in zip(declarations, parts[0], parts[-1], strict=True):
            _require_alike(declaration, (entries[0].name, first), (entry.name, column))
    return parts


def _read_one(name: str, fields: Fields, declarations: list[DeclaredColumn], context: Context) -> list[DataColumn]:
    try:
        return columns_from_file(fields, declarations, context)
    except ExperimentError as error:
        short = name.rpartition("/")[2]
        raise ExperimentError(
            *(
                problem
                if short in problem.message or problem.location.file.endswith(short)
                else replace(problem, message=f"{name}: {problem.message}")
                for problem in error.problems
            )
        ) from None


def _require_alike(declaration: DeclaredColumn, first: tuple[str, DataColumn], other: tuple[str, DataColumn]) -> None:
    """A column that is taken by its position must be the same thing in every file."""
    about, (name, column), (other_name, other_column) = declaration.column.definition, first, other
    if column.unit.dimension != other_column.unit.dimension or bool(column.unit) != bool(other_column.unit):
        message = f"{about.name} is {column.unit.describe()} in '{name}', but {other_column.unit.describe()}"
        fix = (
            "check `from`, and leave out files of another kind"
            if column.unit and other_column.unit
            else "give it a `unit`"
        )
        raise error_at(about.location, f"the files' columns differ: {message} in '{other_name}'", fix)
    sources = declaration.fields.get("from", read.items) or []
    for source, header, other_header in zip(sources, column.headers, other_column.headers, strict=False):
        if read.text(source).isdigit() and header and other_header and _subject(header) != _subject(other_header):
            raise error_at(
                source.location,
                f"the files' columns differ: number {read.text(source)} is '{header}' in '{name}', "
                f"but '{other_header}' in '{other_name}'",
                "name the column by its header; or, if these are the same thing, pass over the headers with `skip`",
            )


def _subject(header: str) -> str:
    """A header without its unit and the number of its run."""
    unnumbered = re.sub(r"(run|trial|take|set|serie|series|messung|lauf|prova)\W*\d+|#\s*\d+", "", header.casefold())
    return re.sub(r"[(\[].*?[)\]]|/.*|\W|_", "", unnumbered)


def _spread(column: DataColumn, order: list[int], lengths: list[int]) -> DataColumn:
    """From a row a file to all of each file's rows."""
    old, rows = column.readings, np.repeat(order, lengths)
    typed = [_chained([[texts[i]] * length for i, length in zip(order, lengths, strict=True)]) for texts in old.typed]
    stated = tuple(replace(part, amounts=part.amounts[rows]) for part in old.stated)
    return replace(column, readings=replace(old, values=old.values[rows], typed=typed, stated=stated))


def _joined(pieces: Sequence[DataColumn]) -> DataColumn:
    """In the first file's unit."""
    unit = pieces[0].unit
    readings = [_converted(piece, unit) for piece in pieces]
    stated = tuple(
        replace(parts[0], amounts=np.concatenate([part.amounts for part in parts]))
        for parts in zip(*(one.stated for one in readings), strict=True)
    )
    typed = [_chained(texts) for texts in zip(*(one.typed for one in readings), strict=True)]
    notices = tuple(dict.fromkeys(notice for one in readings for notice in one.notices))
    return replace(pieces[0], readings=Readings(np.concatenate([r.values for r in readings]), typed, stated, notices))


def _converted(column: DataColumn, unit: Unit) -> Readings:
    old = column.readings
    if column.unit == unit:
        return old
    factor, offset = column.unit.factor_to(unit), column.unit.offset_to(unit)
    return replace(
        old,
        values=old.values * factor + offset,
        typed=[[convert_text(text, factor, offset) for text in texts] for texts in old.typed],
        stated=tuple(replace(part, amounts=part.amounts * factor) for part in old.stated),
    )


def _chained(parts: Sequence[Sequence[str]]) -> list[str]:
    return list(itertools.chain.from_iterable(parts))
