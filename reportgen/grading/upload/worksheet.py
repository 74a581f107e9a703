"""A platform's exported worksheet: whose each row is, where the grade goes, and what it is out of."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from reportgen import limits
from reportgen.errors import InputError, Location, error_at, located, suggest
from reportgen.experiment.folder import DiskFolder, folded
from reportgen.grading.upload.cells import Cells, Row

_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_CANVAS_COLUMN = re.compile(r"(.*?) *\(\d+\)")
_BLACKBOARD_COLUMN = re.compile(r"(.*?) *(?:\[([^\[\]]*)\])? *\| *\w+")
# Headers follow the site's language. Moodle's other languages are read by the order of their columns.
_USERNAME = ("username", "benutzername", "nome utente")
_NAMES = ("full name", "vollständiger name", "nome completo", "nome", "student",
          "first name", "last name", "lastname", "firstname")  # fmt: skip
_MAXIMUM = ("maximum grade", "bestwertung", "valutazione massima", "voto massimo")
_GRADE = ("grade", "bewertung", "valutazione")
_COMMENT = ("feedback comments", "feedback als kommentar", "commenti",
            "feedback par commentaires", "comentarios de retroalimentación")  # fmt: skip
_GROUP = ("group", "gruppe", "gruppo", "groupe", "grupo")
_OTHER_IDS = ("sis user id", "sis login id", "student id", "id number", "email address", "e-mail-adresse")


@dataclass(frozen=True)
class Participant:
    """`other_ids` are those by which other systems know them."""

    row: Row
    id: str
    name: str
    group: str
    other_ids: tuple[str, ...]


@dataclass(frozen=True)
class Worksheet:
    """`grade` and `comment` are columns. `maximum` is None where the sheet gives none."""

    path: Path
    platform: str
    cells: Cells
    participants: list[Participant]
    grade: int
    comment: int | None
    maximum: float | None
    decimal_mark: str


def read_worksheet(path: Path, column: str | None, assignments: Collection[str] = ()) -> Worksheet:
    """`column` names the grade column. Else it is the only one, or the one named like the download's assignment."""
    with located(Location(str(path))):
        cells = Cells(DiskFolder(path.parent, allow_outside=True).read(path.name, limits.DATA_FILE_BYTES))
        if len(cells.rows) < 2:
            raise InputError("this worksheet has no students", "export it from the platform again")
    header, *rows = cells.rows
    rows = [row for row in rows if row.cells != header.cells]
    comment, maximum, ids = None, "", list[str]()
    with located(Location(str(path), header.line)):
        if (key := _find(header, _USERNAME)) is not None and (options := _options(header, _BLACKBOARD_COLUMN)):
            typed_in = {index: found for index, found in options.items() if not _is_calculated(found)}
            platform, grade = "blackboard", _choose(header, options if column else typed_in, column, assignments)
            maximum = next(iter(_NUMBER.findall(_ungrouped(options[grade][2] or ""))), "")
        elif (key := _find(header, ["id"])) is not None and (options := _options(header, _CANVAS_COLUMN)):
            platform, grade = "canvas", _choose(header, options, column, assignments)
            maximum = _points_possible(rows, key, grade, path)
        else:
            platform, (key, grade, maximum) = "moodle", _moodle_columns(header, rows, column, path)
            comment, ids = _find(header, _COMMENT), [re.sub(r"^\D*", "", row[key]) for row in rows]
        if maximum and not float(maximum.replace(",", ".")):
            raise InputError(f"'{header[grade]}' is out of 0 points", "give the assignment its points on the platform")
    group = _find(header, _GROUP) if platform == "moodle" else None
    participants = [
        Participant(row, number, " ".join(_all(header, row, _NAMES)), row[group], _all(header, row, _OTHER_IDS))
        for row, number in zip(rows, ids or [row[key] for row in rows], strict=True)
        if number
    ]
    _refuse_repeats(participants, path)
    shown = [maximum, *(row[grade] for row in rows)]
    mark = "," if any("," in number and _NUMBER.fullmatch(number) for number in shown) and "." not in maximum else "."
    out_of = float(maximum.replace(",", ".")) if maximum else None
    return Worksheet(path, platform, cells, participants, grade, comment, out_of, mark)


def _plain(text: str) -> str:
    return " ".join(folded(text).split())


def _find(header: Row, names: Sequence[str]) -> int | None:
    return next((index for index, cell in enumerate(header.cells) if _plain(cell) in names), None)


def _all(header: Row, row: Row, names: Sequence[str]) -> tuple[str, ...]:
    return tuple(row[index] for index, cell in enumerate(header.cells) if _plain(cell) in names and row[index])


def _options(header: Row, pattern: re.Pattern[str]) -> dict[int, re.Match[str]]:
    return {index: found for index, cell in enumerate(header.cells) if (found := pattern.fullmatch(cell))}


def _is_calculated(column: re.Match[str]) -> bool:
    return "up to" in (column[2] or "") or _plain(column[1]) in ("total", "weighted total", "overall grade")


def _choose(header: Row, options: dict[int, re.Match[str]], column: str | None, assignments: Collection[str]) -> int:
    wanted = {_plain(name) for name in ([column] if column else assignments)}
    named = [index for index, found in options.items() if wanted & {_plain(found[0]), _plain(found[1])}]
    if len(named) == 1 or (len(options) == 1 and not column):
        return (named or list(options))[0]
    choices = [header[index] for index in named or options]
    if column and not named:
        raise InputError(f"there is no grade column '{column}'", suggest(column, choices, "the grade columns are"))
    if not choices:
        raise InputError("there is no column for this assignment", "export the worksheet with the assignment's column")
    raise InputError("several columns could take the grades", f"name one with --column: {'; '.join(choices[:30])}")


def _ungrouped(text: str) -> str:
    return re.sub(r"(?<=\d),(?=\d{3}\b)", "", text)


def _points_possible(rows: list[Row], key: int, grade: int, path: Path) -> str:
    """Canvas's maximum. Of the rows above the students, only its own has a name."""
    above = [row for row in rows[:3] if not row[key] and row[grade]]
    for row in above:
        if _NUMBER.fullmatch(_ungrouped(row[grade])):
            return _ungrouped(row[grade])
    for row in (row for row in above if row[0]):
        message = f"'{row[grade]}' is no number of points"
        raise error_at(Location(str(path), row.line), message, "export the gradebook again")
    return ""


def _moodle_columns(header: Row, rows: list[Row], column: str | None, path: Path) -> tuple[int, int, str]:
    """The identifiers' column, the grades' and their maximum, which stands right after them in every row."""
    columns = range(len(header.cells))
    key = next((i for i in columns if sum(bool(re.fullmatch(r"\D{3,}\d+", r[i])) for r in rows) > len(rows) / 2), None)
    if key is None or (key > 0 and _find(header, ["identifier"]) != key):
        raise InputError(
            "this is not a worksheet from Moodle, Canvas or Blackboard",
            "in Moodle use the assignment's “Download grading worksheet”; elsewhere export the gradebook as CSV",
        )
    students = [row for row in rows if re.fullmatch(r"\D{3,}\d+", row[key])]
    constant = [i for i in columns if len({row[i] for row in students}) == 1 and _NUMBER.fullmatch(students[0][i])]
    top = _find(header, _MAXIMUM)
    if top is None and _find(header, ["scale", "skala", "scala"]) is None:
        top = next((i for i in constant if i > 1 and i + 1 not in constant and not students[0][i].isdigit()), None)
    if top is not None and top not in constant:
        usual = Counter(row[top] for row in students).most_common(1)[0][0]
        if _NUMBER.fullmatch(usual):
            odd = next(row for row in students if row[top] != usual)
            message = f"the maximum grade is '{odd[top]}' here, and {usual} elsewhere"
            raise error_at(Location(str(path), odd.line), message, "export the worksheet again")
    if top is None or top not in constant:
        raise InputError("this worksheet has no one maximum grade", "grade the assignment in points, not by a scale")
    grade = _find(header, [_plain(column)] if column else _GRADE)
    if column and grade is None:
        raise InputError(f"there is no column '{column}'", suggest(column, header.cells, "the columns are"))
    return key, top - 1 if grade is None else grade, students[0][top]


def _refuse_repeats(participants: list[Participant], path: Path) -> None:
    first: dict[str, Participant] = {}
    for one in participants:
        if first.setdefault(one.id, one) is not one:
            message = f"{one.id} has a second row; the first is on line {first[one.id].row.line}"
            raise error_at(Location(str(path), one.row.line), message, "export the worksheet again")
