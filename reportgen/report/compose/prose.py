"""The author's Markdown as blocks of the document. HTML in it is text, and {{ name }} a look-up."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

from reportgen.analysis.placeholders import IN_MATHS, PLACEHOLDER, line_of
from reportgen.errors import Problems, located
from reportgen.experiment.model.definitions import Reference
from reportgen.experiment.model.text import Prose
from reportgen.notation.numbers import Written
from reportgen.report.compose.writer import Writer, sentence
from reportgen.report.document import (
    Block,
    Cell,
    Equation,
    Heading,
    LineBreak,
    Listing,
    Maths,
    Paragraph,
    Quote,
    Styled,
    Table,
    TableColumn,
    Text,
    Verbatim,
    plain,
)
from reportgen.report.images import read_image
from reportgen.units.parse import is_unit

_DISPLAYED = ("math_block", "math_block_label", "math_inline_double")
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=([%°]|[^\W\d]{1,4}\b))")


def _tied(match: re.Match[str]) -> str:
    return "\u00a0" if is_unit(match[1]) else " "


def _follows_an_operand(node: SyntaxTreeNode) -> bool:
    """Whether emphasis begins right after a number or a name.

    In `5*2 and 3*4` the stars multiply; as emphasis they would leave 52 and 34.
    """
    before = node.previous_sibling
    return before is not None and before.type == "text" and re.search(r"[A-Za-z0-9)]$", before.content) is not None


@cache
def _markdown() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False, "maxNesting": 12}).enable("table")
    parser.disable("code")  # stray indentation is far commoner in a report than source code
    return parser.use(dollarmath_plugin, double_inline=True, allow_labels=False)


def prose_blocks(prose: Prose, writer: Writer, problems: Problems) -> list[Block]:
    return _Converter(prose, writer, problems).blocks(SyntaxTreeNode(_markdown().parse(prose.text)))


class _Converter:
    def __init__(self, prose: Prose, writer: Writer, problems: Problems) -> None:
        self.prose = prose
        self.writer = writer
        self.problems = problems
        self.where = prose.location

    def blocks(self, parent: SyntaxTreeNode) -> list[Block]:
        return [block for node in parent.children for block in self._block(node)]

    def _block(self, node: SyntaxTreeNode) -> Iterator[Block]:
        if node.map:
            self.where = line_of(self.prose, node.map[0])
        if node.type == "paragraph":
            yield from self._paragraph(node.children[0])
        elif node.type == "heading":
            yield Heading(self._text(node.children))
        elif node.type in ("bullet_list", "ordered_list"):
            start = int(node.attrs.get("start", 1)) if node.type == "ordered_list" else None
            yield Listing([self.blocks(item) for item in node.children], start)
        elif node.type == "blockquote":
            yield Quote(self.blocks(node))
        elif node.type == "fence":
            yield Verbatim(node.content.rstrip("\n"))
        elif node.type == "table":
            yield self._table(node)
        elif node.type in _DISPLAYED:
            maths = self._maths(node.content)
            yield Equation([maths], centred=True) if isinstance(maths, Maths) else Paragraph([maths])

    def _paragraph(self, inline: SyntaxTreeNode) -> Iterator[Block]:
        """An image or a displayed equation interrupts it."""
        run: list[SyntaxTreeNode] = []
        for node in [*inline.children, None]:
            images = [part for part in node.walk() if part.type == "image"] if node else []
            if node and node.type not in (*_DISPLAYED, "image"):
                run.append(node)
                if not images:
                    continue
            if plain(text := self._text(run)).strip():
                yield Paragraph(text)
            run = []
            for image in images:
                with self.problems.collect(), located(self.where):
                    picture = read_image(self.writer.experiment.folder, unquote(str(image.attrs["src"])))
                    caption = self._text(image.children)
                    yield self.writer.figure(caption and sentence(caption), picture)
            if node and node.type in _DISPLAYED:
                yield from self._block(node)

    def _table(self, node: SyntaxTreeNode) -> Table:
        heads, *rows = (
            [self._text(cell.children) for cell in row.children] for part in node.children for row in part.children
        )
        columns = []
        for index, head in enumerate(heads):
            cells: list[Cell] = [row[index] for row in rows]
            columns.append(TableColumn(head, cells, wraps=any(len(plain(row[index])) > 25 for row in rows)))
        return Table("", [], columns)

    def _text(self, nodes: list[SyntaxTreeNode]) -> Text:
        text: Text = []
        for node in nodes:
            if node.type == "text":
                pieces = PLACEHOLDER.split(_BEFORE_UNIT.sub(_tied, node.content))
                text += [self._result(piece) if index % 2 else piece for index, piece in enumerate(pieces) if piece]
            elif node.type in ("softbreak", "hardbreak"):
                text.append(" " if node.type == "softbreak" else LineBreak())
            elif node.type == "code_inline":
                text.append(Styled("code", [node.content]))
            elif node.type.startswith("math"):
                text.append(self._maths(node.content))
            elif node.type in ("em", "strong") and _follows_an_operand(node):
                text += [node.markup, *self._text(node.children), node.markup]
            elif node.type in ("em", "strong"):
                text.append(Styled(node.type, self._text(node.children)))
            elif node.type == "link" and re.match(r"https?://|mailto:", url := str(node.attrs["href"])):
                text.append(Styled("link", self._text(node.children), url))
            else:
                text += self._text(node.children)
        return text

    def _result(self, name: str) -> Written | str:
        with self.problems.collect():
            return self.writer.analysis.written(self.writer.scope.single(Reference(name, self.where)))
        return name

    def _maths(self, latex: str) -> Maths | Styled:
        def result(match: re.Match[str]) -> str:
            written = self._result(match[1])
            return written if isinstance(written, str) else written.latex()

        return self.writer.users_maths(IN_MATHS.sub(result, latex.strip()), self.where)
