"""`review.yaml` as plain data that remembers its lines."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path

from reportgen import limits
from reportgen.datafiles.formats.encodings import decode
from reportgen.errors import Location, Problems, error_at, located
from reportgen.experiment.folder import DiskFolder
from reportgen.experiment.load import require_format
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import INTEGER, QUANTITY, TEXT, Key, ListOf, Named, Section
from reportgen.experiment.syntax.nodes import Node, Scalar, compose

REVIEW_FILE = "review.yaml"

_STUDENT = Section("a student's review", {
    "points": Key(Named(QUANTITY), "The points for a rule, by its name. They replace those computed."),
    "comment": Key(TEXT, "Shown on the student's feedback page."),
    "work": Key(TEXT, "The digest of the work that was reviewed."),
})  # fmt: skip
_REVIEW = Section("a review", {
    "format": Key(INTEGER, "The version of this file format: 1."),
    "remarks": Key(ListOf(TEXT), "Sentences to use again in comments."),
    "students": Key(Named(_STUDENT), "By the platform's id, or else by file."),
})  # fmt: skip


@dataclass(frozen=True)
class Entry:
    """One student's review. `places` holds the line of each rule's points."""

    points: dict[str, float] = field(default_factory=dict)
    comment: str = ""
    work: str = ""
    location: Location = field(default=Location(REVIEW_FILE), compare=False)
    places: dict[str, Location] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Review:
    """`places` holds the line of each top-level key."""

    students: dict[str, Entry] = field(default_factory=dict)
    remarks: tuple[str, ...] = ()
    text: str = field(default="", compare=False)
    places: dict[str, Location] = field(default_factory=dict, compare=False)


def read_review(path: Path) -> Review:
    """An empty review if there is no such file."""
    if not os.path.lexists(path):
        return Review()
    with located(Location(str(path))):
        content = DiskFolder(path.parent, allow_outside=True).read(path.name, limits.DATA_FILE_BYTES)
    return parse_review(decode(content)[0], str(path))


def parse_review(text: str, file: str) -> Review:
    problems, root = Problems(), compose(text, file)
    fields = Fields(root, _REVIEW, problems)
    require_format(fields)
    students, remarks = {}, tuple[str, ...]()
    with problems.collect():
        remarks = fields.get("remarks", lambda node: tuple(map(read.text, read.items(node)))) or ()
        expectation = '`students` needs an id or a file for each entry, like `"7101": …`'
        for key, node in fields.get("students", lambda node: read.entries(node, expectation, problems)) or ():
            with problems.collect():
                students[key.text] = _entry(key, node, problems)
    problems.raise_any()
    return Review(students, remarks, text, {key.text: key.location for key, _ in read.entries(root, "", problems)})


def _entry(key: Scalar, node: Node, problems: Problems) -> Entry:
    fields, points, places = Fields(node, _STUDENT), {}, {}
    expectation = "`points` needs a rule for each number, like {discussion: 3}"
    for rule, value in fields.get("points", lambda node: read.entries(node, expectation, problems)) or ():
        if not read.is_empty(value):
            points[rule.text], places[rule.text] = float(read.decimal(value)), rule.location
            if points[rule.text] < 0:
                raise error_at(value.location, "points cannot be negative", "write the points that the student earns")
    return Entry(points, fields.text("comment").strip(), fields.text("work"), key.location, places)
