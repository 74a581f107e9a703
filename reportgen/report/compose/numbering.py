"""The pass over a composed Document that numbers its parts, and then fills in what refers to them."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from string import ascii_uppercase
from typing import TypeVar

from reportgen.notation.language import Language
from reportgen.report.document import (
    Aligned,
    AlignedRow,
    Bibliography,
    BibliographyEntry,
    Block,
    Citation,
    Contents,
    ContentsEntry,
    CrossReference,
    Document,
    Equation,
    Figure,
    Footnote,
    Heading,
    Inline,
    Listing,
    Numeral,
    Paragraph,
    Quote,
    Section,
    Styled,
    Table,
    Text,
    plain,
)

Formula = TypeVar("Formula", Equation, AlignedRow)
_DEEPEST_NUMBERED = 3


@dataclass(frozen=True)
class Target:
    """What a reference points at. A heading without a number is called by its `title`."""

    kind: str
    word: str
    number: str
    title: str = ""


class Numbering:
    """`works` are the cited entries by anchor. Afterwards, `unknown` holds the anchors that nothing has."""

    def __init__(self, language: Language, works: Mapping[str, Text], aliases: Mapping[str, str]) -> None:
        self.aliases = aliases
        self.language = language
        self.works = works
        self.unknown: set[str] = set()
        self._counts: Counter[str] = Counter()
        self.targets: dict[str, Target] = {}
        self._path: list[int | str] = []  # the numbers of the current heading; empty in a section without one
        self._contents: list[ContentsEntry] = []
        self._cited: dict[str, int] = {}
        self._footnotes: dict[str, Footnote] = {}
        self._figures: list[Figure] = []
        self._entries: list[BibliographyEntry] = []  # filled last, when all citations are counted

    def applied(self, document: Document) -> Document:
        """The document with its numbers. A section that is to have one comes with the number 0."""
        counted = [self._count_section(section) for section in document.sections]
        title = self._text(document.title)
        sections = [self._fill_section(section) for section in counted]
        anchors = dict.fromkeys([*self._cited, *self.works])  # \nocite adds works that no citation names
        self._entries += [BibliographyEntry(one, self.works[one], number) for number, one in enumerate(anchors, 1)]
        footnotes = list(self._footnotes.values())
        return replace(document, title=title, sections=sections, figures=self._figures, footnotes=footnotes)

    def _next(self, kind: str) -> int:
        self._counts[kind] += 1
        return self._counts[kind]

    def _count_section(self, section: Section) -> Section:
        number = section.number
        if number is not None:
            number = _letters(self._next("appendix")) if section.appendix else self._next("section")
        self._path = [] if number is None else [number]
        if section.heading:
            self._enter(1, section.heading, section.anchor, str(number or ""))
            if number is None and (section.key == "abstract" or any(b.kind == "contents" for b in section.blocks)):
                self._contents.pop()
        return replace(section, number=number, blocks=[self._count(block) for block in section.blocks])

    def _enter(self, level: int, text: Text, anchor: str, number: str) -> None:
        word = self.language["words.appendix" if number[:1].isalpha() else "words.section"]
        self.targets[anchor] = Target("section", word, number, plain(text))
        if level <= _DEEPEST_NUMBERED and anchor and (number or level == 1):
            self._contents.append(ContentsEntry(level, number, text, anchor))

    def _count(self, block: Block) -> Block:
        if isinstance(block, Heading):
            return self._count_heading(block)
        if isinstance(block, Equation):
            return self._count_formula(block)
        if isinstance(block, Aligned):
            return Aligned([self._count_formula(row) for row in block.rows])
        if isinstance(block, Listing):
            return replace(block, entries=[[self._count(inner) for inner in entry] for entry in block.entries])
        if isinstance(block, Quote):
            return Quote([self._count(inner) for inner in block.blocks])
        if not isinstance(block, Table | Figure) or not block.anchor:
            return block
        word, number = self.language[f"words.{block.kind}"], str(self._next(block.kind))
        self.targets[block.anchor] = Target(block.kind, word, number)
        if isinstance(block, Table):
            return replace(block, label=f"{word} {number}", number=number)
        panels = []
        for count, panel in enumerate(block.panels, 1):
            letter = _letters(count).lower()
            panels.append(replace(panel, label=f"({letter})", number=number + letter))
            self.targets[panel.anchor] = Target("figure", word, number + letter)
        return replace(block, label=f"{word} {number}", number=number, panels=panels)

    def _count_heading(self, heading: Heading) -> Heading:
        number, level = "", heading.level
        if heading.numbered and self._path and level <= _DEEPEST_NUMBERED:
            level = min(level, len(self._path) + 1)  # a level that was skipped would give 1.0.1
            before = int(self._path[level - 1]) if len(self._path) >= level else 0
            self._path = [*self._path[: level - 1], before + 1]
            number = ".".join(map(str, self._path))
        self._enter(level, heading.text, heading.anchor, number)
        return replace(heading, level=level, number=number, numbered=bool(number))

    def _count_formula(self, formula: Formula) -> Formula:
        if not formula.anchor:
            return formula
        number = formula.number if formula.tagged else str(self._next("equation"))
        self.targets[formula.anchor] = Target("equation", self.language["words.equation"], number)
        return replace(formula, number=number)

    def _fill_section(self, section: Section) -> Section:
        heading = self._text(section.heading)
        return replace(section, heading=heading, title=plain(heading), blocks=self._fill_all(section.blocks))

    def _fill_all(self, blocks: list[Block]) -> list[Block]:
        return [self._fill(block) for block in blocks]

    def _fill(self, block: Block) -> Block:
        if isinstance(block, Paragraph | Heading):
            return replace(block, text=self._text(block.text))
        if isinstance(block, Listing):
            return replace(block, entries=[self._fill_all(entry) for entry in block.entries])
        if isinstance(block, Quote):
            return Quote(self._fill_all(block.blocks))
        if isinstance(block, Bibliography):
            return Bibliography(self._entries)
        if isinstance(block, Contents):
            return Contents([replace(entry, text=self._quoted(entry.text)) for entry in self._contents])
        if isinstance(block, Figure):
            panels = [replace(panel, caption=self._text(panel.caption)) for panel in block.panels]
            self._figures.append(replace(block, panels=panels, caption=self._text(block.caption)))
            return self._figures[-1]
        return self._fill_table(block) if isinstance(block, Table) else block

    def _fill_table(self, table: Table) -> Table:
        """Row by row, which is the order in which citations and footnotes are read."""
        caption = self._text(table.caption)
        columns = [replace(column, head=self._text(column.head), cells=list(column.cells)) for column in table.columns]
        for row in range(table.rows):
            for cells in (column.cells for column in columns if row < len(column.cells)):
                cells[row] = cell if isinstance(cell := cells[row], Numeral) else self._text(cell)
        return replace(table, caption=caption, columns=columns, notes=[self._text(note) for note in table.notes])

    def _quoted(self, text: Text) -> Text:
        """A heading for the contents, which neither take a footnote nor cite first, and are links themselves."""
        parts = self._text([part for part in text if not isinstance(part, Footnote | Citation)])
        return [str(part) if isinstance(part, CrossReference) else part for part in parts]

    def _text(self, text: Text) -> Text:
        filled = [self._inline(part) for part in text]
        for index, (before, part) in enumerate(itertools.pairwise(filled), 1):
            if isinstance(part, CrossReference) and isinstance(before, str) and self._names(before, part):
                filled[index - 1 : index + 1] = [before[:-1] + "\u00a0", replace(part, word="")]
        return filled

    def _names(self, before: str, reference: CrossReference) -> bool:
        """Whether the author has already said what a reference is, as in "Fig. @fig-decay"."""
        said = re.search(r"(\w+\.?)\s$", before[-20:])
        return bool(said and said[1].casefold() in self.language[f"said.{reference.target}"].split())

    def _inline(self, part: Inline) -> Inline:
        if isinstance(part, Styled):
            return replace(part, text=self._text(part.text))
        if isinstance(part, CrossReference):
            return self._reference(part)
        if isinstance(part, Citation):
            numbers = {anchor: self._cited.setdefault(anchor, len(self._cited) + 1) for anchor in part.anchors}
            anchors = sorted(numbers, key=numbers.__getitem__)
            return Citation(tuple(anchors), tuple(numbers[anchor] for anchor in anchors), part.note)
        if isinstance(part, Footnote):
            if part.anchor in self._footnotes:
                return replace(self._footnotes[part.anchor], repeated=True)
            self._footnotes[part.anchor] = Footnote(self._text(part.text), part.anchor, self._next("footnote"))
            return self._footnotes[part.anchor]
        return part

    def _reference(self, reference: CrossReference) -> Inline:
        anchor = reference.anchor
        while anchor in self.aliases and anchor not in self.targets:
            anchor = self.aliases[anchor]
        if not (target := self.targets.get(anchor)):
            self.unknown.add(reference.anchor)
            return Styled("strong", ["??"])
        if not target.number:
            return Styled("em", [target.title])
        return CrossReference(anchor, target.kind, reference.word and target.word, target.number, reference.bracketed)


def _letters(count: int) -> str:
    """A, B, … Z, AA."""
    return (_letters((count - 1) // 26) if count > 26 else "") + ascii_uppercase[(count - 1) % 26]
