"""A CSV file in which single cells can be replaced, while every other byte stays."""

from __future__ import annotations

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.errors import InputError

_DELIMITERS = ",;\t"


@dataclass(frozen=True)
class Row:
    """`spans` are the cells' places in the file's text. Lines count from 1."""

    line: int
    cells: tuple[str, ...]
    spans: tuple[tuple[int, int], ...]

    def __getitem__(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


class Cells:
    """`rows` are those with any content. A title above the header, or Excel's `sep=;`, is not among them."""

    def __init__(self, content: bytes) -> None:
        if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise InputError("this is a workbook", "give the CSV file as the platform exported it")
        self.encoding = _encoding(content)
        try:
            self.text = content.decode(self.encoding)
        except UnicodeError:
            raise InputError("this file is damaged", "export it from the platform again") from None
        start = self.text[:20_000]
        self.delimiter = max(_DELIMITERS, key=lambda one: max((len(r.cells) for r in _rows(start, one)[:3]), default=0))
        rows = [row for row in _rows(self.text, self.delimiter) if any(row.cells)]
        self.rows = rows[next((i for i, row in enumerate(rows) if sum(map(bool, row.cells)) > 1), 0) :]

    def with_cells(self, changes: Mapping[tuple[Row, int], str]) -> bytes:
        """The file with other text in some cells. A letter that its encoding lacks becomes an HTML entity."""
        edits: dict[tuple[int, int], str] = {}
        for (row, column), text in sorted(changes.items(), key=lambda change: (change[0][0].line, change[0][1])):
            start, end = row.spans[column] if column < len(row.spans) else (row.spans[-1][1],) * 2
            if self.text[start:end].startswith('"') or re.search(rf'[{self.delimiter}"\s]', text):
                text = '"' + text.replace('"', '""') + '"'
            if column >= len(row.spans):  # the row ends early
                added = [c for r, c in changes if r is row and len(row.spans) <= c < column]
                text = (
                    edits.get((start, end), "")
                    + self.delimiter * (column - max(added, default=len(row.spans) - 1))
                    + text
                )
            edits[start, end] = text
        parts, position = [], 0
        for (start, end), text in sorted(edits.items()):
            parts += [self.text[position:start], text]
            position = end
        return "".join([*parts, self.text[position:]]).encode(self.encoding, "xmlcharrefreplace")


def _encoding(content: bytes) -> str:
    """One that gives the same bytes back. Blackboard's `.xls` is UTF-16 text."""
    if content.startswith(codecs.BOM_UTF16_LE) or content[1:2] == b"\0":
        return "utf-16-le"
    if content.startswith((codecs.BOM_UTF16_BE, b"\0")):
        return "utf-16-be"
    for encoding in ("utf-8", "cp1252"):
        try:
            content.decode(encoding)
        except UnicodeError:
            continue
        return encoding
    return "latin-1"


def _rows(text: str, delimiter: str) -> list[Row]:
    cell = re.compile(rf' *(?:"((?:[^"]++|"")*+)" *|([^{delimiter}\r\n]*))({delimiter}|\r\n|\r|\n|\Z)')
    rows, cells, spans, line = [], [], [], 1
    position = len(text) - len(text.lstrip("\ufeff"))
    while match := cell.match(text, position):
        cells.append((match[2] if match[1] is None else match[1].replace('""', '"')).strip())
        spans.append((position, match.start(3)))
        position = match.end()
        if match[3] != delimiter:
            rows.append(Row(line, tuple(cells), tuple(spans)))
            line += 1 + sum(one.count("\n") for one in cells)
            cells, spans = [], []
        if not match[3]:
            break
    return rows
