"""The height that each block will have under the built-in stylesheet, so that the first layout is mostly the last.

A wrong guess costs only time: the layout is measured afterwards. Lengths are in ems until they become a Block.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from reportgen.report import document as parts
from reportgen.report.document import Document, Figure, Image, Section, Table, Text
from reportgen.report.render.html_tables import TYPE_SIZE, ColumnSize, is_tight, needed_width
from reportgen.report.render.maths.lines import display_lines, line_height
from reportgen.report.render.printing.floats import Block
from reportgen.report.render.shrinking import MEASURE, type_size
from reportgen.report.render.text_sizes import LINE, lines_in, text_height, words_of

EM = 11.0
PAGE_HEIGHT = 251 / 25.4 * 72
_MILLIMETRE = 72 / 25.4 / EM
_TALLEST_PICTURE = 200 * _MILLIMETRE
_HEADINGS = {1: (1.27, 1.15, 0.4), 2: (1.05, 1.0, 0.35), 3: (1.0, 0.9, 0.3)}  # size, and the margins in that size
_SVG_SIZE = re.compile(rb'<svg[^>]*? width="([\d.]+)pt" height="([\d.]+)pt"')


def _block(kind: str, height: float, above: float, below: float, least: float = 0.0, holds: bool = False) -> Block:
    return Block(0, kind, EM * height, EM * min(least or height, height), EM * above, EM * below, holds)


class Estimates:
    def __init__(self, document: Document, pictures: Mapping[Figure, Image]) -> None:
        self.document, self.pictures = document, pictures

    def opening(self) -> float:
        """The points that the title, and the results under it, take of the first page."""
        document = self.document
        height = 1.75 * (1.15 * len(lines_in(words_of(document.title), MEASURE / 1.75)) + 0.45)
        height += 1.1 * (text_height([", ".join(document.authors)], MEASURE / 1.1) + 0.15) * bool(document.authors)
        height += LINE * bool(document.course or document.date)
        if document.results_first and document.results:
            height += 1.3 + self._results()
        return EM * height

    def block(self, item: parts.Block | Section, section: Section) -> Block:
        if section.key == "abstract" and isinstance(item, Section):
            return _block("heading", 0.95 * LINE, 1.2, 0.4, holds=True)
        if section.key == "abstract" and isinstance(item, parts.Paragraph):
            return _block("text", 0.95 * text_height(item.text, MEASURE / 0.95 - 4.8), 0.5, 0.5, 2 * LINE)
        return self._of(item, MEASURE)

    def _of(self, item: parts.Block | Section, room: float) -> Block:
        match item:
            case Section() | parts.Heading():
                level, text = (1, item.heading) if isinstance(item, Section) else (min(item.level, 3), item.text)
                size, above, below = _HEADINGS[level]
                height = size * text_height(text, 0.93 * room / size - 1.5)
                return _block("heading", height, size * above, size * below, holds=True)
            case parts.Paragraph():
                height = text_height(item.text, room) + self._footnotes(item.text)
                return _block("text", height, 0.5, 0.5, 2 * LINE * (height > 3.9 * LINE), holds=item.leads)
            case parts.Equation() | parts.Aligned():
                lines = [line_height(line, display=True) for line in display_lines(item, room)]
                margin = 0.4 if isinstance(item, parts.Equation) and not item.centred else 0.6
                between = 0.2 * (len(lines) - 1) * isinstance(item, parts.Aligned)
                return _block(
                    "text", sum(lines) + between, margin, margin, sum(lines[:2]) * (len(lines) > 3 and between > 0)
                )
            case Figure():
                return self._figure(item)
            case Table():
                return _table(item)
            case parts.Break():
                return _block("page", 0, 0, 0) if item.page else _block("text", 0.05, 1, 1)
            case parts.ResultsBox():
                return _block("text", self._results() - LINE * (not item.titled), 1.2, 1.2, 5 * LINE)
        return _block("text", self._running(item, room), 0.5, 0.5, 2 * LINE)

    def _running(self, item: parts.Block, room: float) -> float:
        match item:
            case parts.Listing():
                inner = [block for entry in item.entries for block in entry]
                return sum(self._of(block, room - 1.8).height / EM + 0.15 for block in inner) - 0.15
            case parts.Quote():
                return sum(self._of(block, room - 4).height / EM + 0.5 for block in item.blocks) - 0.5
            case parts.Verbatim():
                return 1.15 * len(item.text.splitlines())
            case parts.Contents():
                return sum(LINE + (0.35 if entry.level == 1 else 0.1) for entry in item.entries)
            case parts.Bibliography():
                return sum(text_height(entry.text, room - 2.2) + 0.3 for entry in item.entries)
        return 0.0

    def _footnotes(self, text: Text) -> float:
        notes = [part for part in text if isinstance(part, parts.Footnote) and not part.repeated]
        return sum(0.85 * text_height(note.text, MEASURE / 0.85) + 1 for note in notes)

    def _results(self) -> float:
        height = 1.28 + LINE
        for result in self.document.results:
            height += (0.1 + LINE if result.label else 0.4 + 1.15 * LINE) + text_height(result.description, MEASURE - 2)
            height += sum(0.92 * text_height(note, (MEASURE - 2) / 0.92) for note in result.notes)
        return height

    def _figure(self, figure: Figure) -> Block:
        picture = max(self._picture(part) for part in figure.panels or [figure])
        rows = max(1, round(sum(panel.width or 0 for panel in figure.panels) + 0.49))
        height = rows * (picture + 0.36 + 1.4 * bool(figure.panels)) + _caption(figure) - 0.28 * bool(figure.label)
        block = _block("figure", height, 0.9, 0.9)
        return replace(block, picture=EM * picture * (rows == 1))

    def _picture(self, figure: Figure) -> float:
        image = self.pictures[figure]
        if isinstance(figure.picture, Image):
            width, height = (side * _MILLIMETRE for side in image.size or (100, 75))
            shown = MEASURE * figure.width if figure.width else min(width, MEASURE)
            return min(shown * height / width, _TALLEST_PICTURE)
        found = _SVG_SIZE.search(image.content[:1000])
        width, height = (float(found[1]) / EM, float(found[2]) / EM) if found else (MEASURE, 30.0)
        return min(height * min(1.0, MEASURE / width), _TALLEST_PICTURE)


def _caption(item: Figure | Table) -> float:
    return 0.92 * (text_height([f"{item.label}. ", *item.caption], MEASURE / 0.92) + 0.6) if item.label else 0.0


def _table(table: Table) -> Block:
    sizes = [ColumnSize(column) for column in table.columns]
    scale = type_size(needed_width(sizes), size=TYPE_SIZE)
    # Columns that wrap share what is over in proportion to what they lack.
    least = [size.tight if is_tight(sizes) else size.usual for size in sizes]
    lacking = sum(size.natural for size in sizes) - sum(least)
    share = min(1.0, max(0.0, MEASURE / scale - sum(least)) / lacking) if lacking > 0 else 1.0
    rooms = [low + share * (size.natural - low) - 0.5 for size, low in zip(sizes, least, strict=True)]
    head = max(
        sum(line.line for text in size.head for line in lines_in(text, room * max(size.column.span, 1)))
        for size, room in zip(sizes, rooms, strict=True)
    )
    rows = [LINE] * table.rows
    for size, room in zip(sizes, rooms, strict=True):
        for row, cell in enumerate(size.cells[: table.rows]):
            rows[row] = max(rows[row], sum(line.line for line in lines_in(cell, room)))
    opening = _caption(table) - 0.28 * bool(table.label) + scale * (head + 1.05)
    notes = sum(0.85 * (text_height(note, MEASURE / 0.85) + 0.25) for note in table.notes)
    height = opening + scale * sum(row + 0.24 for row in rows) + notes
    block = _block("table" if table.label else "text", height, 0.9, 0.9, (opening + 3 * LINE) * (not table.on_one_page))
    # A break cuts a folded table's order of reading, which is the lesser evil only for a tall one.
    may_break = table.rows > (20 if any(column.divided for column in table.columns) else 5)
    lines = EM * scale * LINE * table.rows * bool(table.label and table.on_one_page)
    return replace(block, picture=lines, may_break=may_break, broken=not table.on_one_page)
