"""The author's Markdown as blocks of the Document."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from markdown_it.tree import SyntaxTreeNode

from reportgen.errors import Location
from reportgen.experiment.model.text import Prose
from reportgen.experiment.syntax.spans import Span
from reportgen.report.document import (
    Block,
    Break,
    Figure,
    Heading,
    Inline,
    LineBreak,
    Listing,
    Paragraph,
    Quote,
    Table,
    Text,
    Verbatim,
    plain,
    sentence,
)
from reportgen.report.markup.anchors import section_key
from reportgen.report.markup.attributes import read_attributes
from reportgen.report.markup.context import Context
from reportgen.report.markup.displays import display_blocks
from reportgen.report.markup.inlines import Inlines
from reportgen.report.markup.markdown import CAPTION, DEEPEST, SEPARATE, Marker, parsed
from reportgen.report.markup.pictures import figure_of
from reportgen.report.markup.tables import table_of

_DEEPEST_HEADING = 4
_SECTIONS = {"tableofcontents": "contents", "printbibliography": "bibliography", "bibliography": "bibliography"}
Run = list[Inline | Span]


@dataclass(frozen=True)
class Placement:
    """`{{ kind names }}`, below a heading of `level`, or of none if that is 0."""

    kind: str
    names: str
    location: Location
    level: int = 0
    labelled: bool = False


@dataclass(frozen=True)
class SectionHeading(Heading):
    """A heading of level 1, at which a section begins."""

    key: str = ""
    appendix: bool = False


def placement_of(span: Span, where: Location, level: int = 0) -> Placement | None:
    if span.kind == "command" and span.text in _SECTIONS:
        return Placement("section", _SECTIONS[span.text], where, level)
    if span.kind != "block":
        return None
    return Placement(span.details[0], span.text.strip(), where, level, labelled=bool(span.details[1]))


class Blocks:
    """Reads one piece of prose. Its headings stand below one of `level`; `place` gives the blocks of a placement."""

    def __init__(self, prose: Prose, context: Context, place: Callable[[Placement], list[Block]], level: int) -> None:
        self.context = context
        self.place = place
        self.parsed = parsed(prose.text)
        self.inlines = Inlines(context, prose, self.parsed.scanned, prose)
        self.level = level
        self.shift = level + 1 - self.parsed.top_level
        self.in_appendix = False
        self.defined: list[tuple[str, Location]] = []  # the footnotes

    def read(self) -> list[Block]:
        if self.parsed.front_matter:
            message = "the lines between --- are not read: title, authors and date belong in the experiment file"
            self.context.warn("unreadable-markdown", message, self.inlines.prose.line(0))
        return self._blocks(self.parsed.tree)

    def _blocks(self, parent: SyntaxTreeNode) -> list[Block]:
        blocks: list[Block] = []
        start, above, may_take = 0, None, False  # of the last node's blocks; a caption that waits for its table
        for node, following in itertools.pairwise([*parent.children, None]):
            if node is None:
                break
            is_caption = node.type == "paragraph" and CAPTION.match(node.children[0].content)
            if is_caption and may_take:
                blocks[start:], may_take = self._captioned(blocks[start:], node), False
            elif is_caption and following and following.type == "table":
                above = node
            else:
                start = len(blocks)
                self._add(node, blocks)
                may_take = not above and len(blocks) > start and isinstance(blocks[-1], Table | Figure)
                blocks[start:], above = self._captioned(blocks[start:], above) if above else blocks[start:], None
        return blocks

    def _add(self, node: SyntaxTreeNode, blocks: list[Block]) -> None:
        where = self.inlines.line(node)
        if node.level >= DEEPEST - 3:
            self.context.warn("unreadable-markdown", "this is nested too deeply, and is left out", where)
        elif node.type == "paragraph":
            if re.search(r"^[ :|-]*-{3}[ :]*\|[ :|-]*$", node.children[0].content, re.M):
                message = "this table is printed as typed: the line of dashes needs as many cells as the heads above it"
                self.context.warn("unreadable-markdown", message, where)
            self._paragraph(list(self.inlines.run(node.children[0].children)), blocks)
        elif node.type == "heading":
            run = list(self.inlines.run(node.children[0].children))
            blocks.append(self._heading(run, int(node.tag[1]), where, nested=node.level > 0))
        elif node.type == "bullet_list":
            blocks.append(Listing([self._blocks(item) for item in node.children]))
        elif node.type == "ordered_list":
            blocks += self._numbered(node)
        elif node.type == "blockquote":
            blocks.append(Quote(self._blocks(node)))
        elif node.type == "fence":
            content = self.parsed.scanned.restored(node.content).rstrip("\n")
            is_maths = node.info.strip() == "math"
            blocks += display_blocks(content, [], "", self.context, where) if is_maths else [Verbatim(content)]
        elif node.type == "table":
            blocks.append(table_of(node, self.parsed.lines, self.inlines))
        elif node.type == "hr":
            blocks.append(Break())
        elif node.type == "footnote_reference":
            self.context.defined_notes[where] = node.meta["label"]

    def _heading(self, run: Run, typed_level: int, where: Location, nested: bool = False) -> Heading:
        words, typed = _without_attributes(run)
        level = min(max(typed_level + self.shift, 1 + nested), _DEEPEST_HEADING)
        known = ("unnumbered", "appendix") if level == 1 or self.in_appendix else ("unnumbered",)
        attributes = read_attributes(typed, known, self.context, where)
        text = _stripped(self.inlines.flattened(words)) or ["\u00a0"]
        key = section_key(plain(text), attributes.labels)
        anchor = self.context.label(attributes.labels, "sec", where, key)
        numbered = "unnumbered" not in attributes.settings and not nested
        self.level = level
        if level > 1:
            return Heading(text, level, anchor, numbered)
        appendix = self.in_appendix or "appendix" in attributes.settings
        return SectionHeading(text, level, anchor, numbered, key=key, appendix=appendix)

    def _numbered(self, node: SyntaxTreeNode) -> Iterator[Listing]:
        """One list, or several where the typed numbers jump. All the same number means "count them"."""
        markers = [
            self.parsed.markers.get(item.map[0] if item.map else 0) or Marker(int(item.info), "1", "{}" + item.markup)
            for item in node.children
        ]
        if len(set(markers)) == 1:
            markers = [replace(marker, count=marker.count + index) for index, marker in enumerate(markers)]
        rows = enumerate(zip(markers, node.children, strict=True))
        for _, group in itertools.groupby(rows, key=lambda row: replace(row[1][0], count=row[1][0].count - row[0])):
            (first, *_), items = zip(*(entry for _, entry in group), strict=True)
            yield Listing([self._blocks(item) for item in items], first.count, first.counter, first.pattern)

    def _paragraph(self, run: Run, blocks: list[Block]) -> None:
        """A picture, a displayed equation or a block interrupts it."""
        words: Run = []
        index = 0
        while index < len(run):
            part, index = run[index], index + 1
            is_label = isinstance(part, Span) and (part.kind == "attributes" or part.source.startswith(r"\label{"))
            if (
                isinstance(part, Span)
                and is_label
                and not _has_words(words)
                and blocks
                and hasattr(blocks[-1], "anchor")
            ):
                self._relabel(blocks[-1], part.source, self.inlines.where(part))
            elif not isinstance(part, Span) or (part.kind in ("attributes", "command") and part.text not in SEPARATE):
                words.append(part)
            else:
                blocks += self._words(words)
                if part.kind == "display" and blocks and isinstance(blocks[-1], Paragraph):
                    blocks[-1] = replace(blocks[-1], leads=True)
                words, images = [], _beside(part, run[index:]) if part.kind == "image" else []
                index = run.index(images[-1], index - 1) + 1 if len(images) > 1 else index
                blocks += figure_of(images, self.inlines) if images else self._interruption(part)
        blocks += self._words(words)

    def _words(self, run: Run) -> list[Block]:
        text = _stripped(self.inlines.flattened(run))
        return [Paragraph(text)] if text else []

    def _interruption(self, span: Span) -> Iterable[Block]:
        where = self.inlines.where(span)
        if span.kind == "display":
            labels = read_attributes(span.details[0], (), self.context, where).labels
            return display_blocks(span.text, labels, span.details[1], self.context, where)
        if span.kind == "command" and any(span.details[1:]) and not re.search("section|^bibliography", span.text):
            self.context.warn("unknown-command", f"\\{span.text} takes nothing in braces, so that is left out", where)
        if placement := placement_of(span, where, self.level):
            blocks = self.place(placement)
            floats = [block for block in blocks if isinstance(block, Table | Figure)]
            if span.kind == "block" and span.details[1]:
                self._relabel(floats[0] if floats else None, span.details[1], where)
            return blocks
        if span.text == "appendix":
            self.in_appendix = True
            return []
        if span.text.endswith(("page", "break")):
            return [Break(page=True)]
        if len(span.details) != 2:
            return [Paragraph([self.context.as_typed(span.source, "it needs a title in braces", where)])]
        star: Run = [Span("attributes", "{-}", span.line, "{-}")] if span.text.endswith("*") else []
        return [self._heading([*self.inlines.nested(span.details[1], where), *star], 1 + span.text.count("sub"), where)]

    def _relabel(self, block: Block | None, typed: str, where: Location) -> None:
        """Lets further labels mean a block that has its anchor already."""
        for label in read_attributes(typed, (), self.context, where).labels:
            if not (anchor := getattr(block, "anchor", "")):
                self.context.warn("unreadable-markdown", f"there is nothing here to be labelled {label}", where)
            elif anchor != label:
                self.context.anchors.aliases[self.context.label([label], "label", where)] = anchor

    def _captioned(self, blocks: list[Block], caption: SyntaxTreeNode) -> list[Block]:
        """The blocks, of which the first table or figure has the caption. One of ours keeps its facts after it."""
        where = self.inlines.line(caption)
        (first, *rest), typed = _without_attributes(list(self.inlines.run(caption.children[0].children)))
        words = _stripped(self.inlines.flattened([CAPTION.sub("", f"{first}x", count=1)[:-1], *rest]))
        index, block = next((index, b) for index, b in enumerate(blocks) if isinstance(b, Table | Figure))
        if block.anchor:
            self._relabel(block, typed, where)
        else:
            block = replace(
                block, anchor=self.context.label(read_attributes(typed, (), self.context, where).labels, "tbl", where)
            )
        text = [*(words and sentence(words)), *[" "] * bool(words and block.caption), *block.caption]
        return [*blocks[:index], replace(block, caption=text), *blocks[index + 1 :]]


def _has_words(run: Run) -> bool:
    return any(not isinstance(part, str) or part.strip() for part in run)


def _beside(first: Span, rest: Run) -> list[Span]:
    """The images that stand on one line with the first, with nothing between them."""
    images = [first]
    for part in rest:
        last = images[-1]
        if isinstance(part, Span) and part.kind == "image" and part.line == last.line + last.source.count("\n"):
            images.append(part)
        elif _has_words([part]):
            break
    return images


def _without_attributes(run: Run) -> tuple[Run, str]:
    """A heading or a caption without the attributes and labels at its end, and those."""
    words, typed = list(run), ""
    while words and (not _has_words(words[-1:]) or isinstance(words[-1], Span)):
        last = words[-1]
        if isinstance(last, Span) and last.kind != "attributes" and not last.source.startswith(r"\label{"):
            break
        typed = f"{last.source} {typed}" if isinstance(last, Span) else typed
        words.pop()
    return words, typed


def _stripped(text: Text) -> Text:
    """The text without spaces and line breaks at its ends."""
    solid = [index for index, part in enumerate(text) if _has_words([part]) and not isinstance(part, LineBreak)]
    text = text[solid[0] : solid[-1] + 1] if solid else []
    if text and isinstance(text[0], str):
        text[0] = text[0].lstrip()
    if text and isinstance(text[-1], str):
        text[-1] = text[-1].rstrip()
    return text
