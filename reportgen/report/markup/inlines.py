"""The Markdown inside a paragraph as the Document's text. HTML in it is text, and {{ name }} a look-up."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from urllib.parse import unquote

from markdown_it.tree import SyntaxTreeNode

from reportgen.errors import Location
from reportgen.experiment.model.text import Prose
from reportgen.experiment.syntax.spans import MARK, Scanned, Span, scan
from reportgen.report.document import Footnote, Inline, LineBreak, Styled, Text
from reportgen.report.markup import commands
from reportgen.report.markup.anchors import anchor_of, slug
from reportgen.report.markup.citations import at_sign, bracketed
from reportgen.report.markup.context import Context
from reportgen.report.markup.markdown import SEPARATE, parsed, parsed_inline
from reportgen.units.parse import is_unit

_BEFORE_UNIT = re.compile(r"(?<=\d) (?=([%°]|[^\W\d]{1,4}\b))")
_MISPLACED = {
    "image": "a picture cannot stand in a heading, a caption, a footnote or a table",
    "block": "a block needs a line of its own",
    "command": "it needs a line of its own",
}


@dataclass(frozen=True)
class Inlines:
    """Reads the nodes of one piece of `prose`, which may be a caption or a footnote inside the `whole`."""

    context: Context
    prose: Prose
    scanned: Scanned
    whole: Prose
    in_note: bool = False

    def where(self, span: Span) -> Location:
        return self.prose.line(span.line)

    def line(self, node: SyntaxTreeNode) -> Location:
        """The place of a node, or of the paragraph that it stands in."""
        mapped = next((part.map for part in _outwards(node) if not part.is_root and part.map), (0, 0))
        return self.prose.line(self.scanned.lines[min(mapped[0], len(self.scanned.lines) - 1)])

    def nested(self, markdown: str, where: Location) -> Text:
        scanned, nodes = parsed_inline(markdown)
        return replace(self, prose=Prose(markdown, where), scanned=scanned).text(nodes)

    def text(self, nodes: Iterable[SyntaxTreeNode]) -> Text:
        return self.flattened(self.run(nodes))

    def flattened(self, run: Iterable[Inline | Span]) -> Text:
        """A run as text, for a place that nothing can interrupt."""
        text: Text = []
        for part in run:
            if not isinstance(part, Span):
                text.append(part)
            elif part.kind == "display":
                text += [self.context.maths(part.text, self.where(part)), "".join(reversed(part.details))]
            elif part.kind == "attributes" and not re.search(r"#\D|width", part.text):
                text.append(part.source)
            else:
                is_label = part.kind == "attributes" or part.text == "label"
                reason = "it follows no heading, equation, picture or caption" if is_label else _MISPLACED[part.kind]
                text.append(self.context.as_typed(part.source, reason, self.where(part)))
        return _joined(text)

    def run(self, nodes: Iterable[SyntaxTreeNode]) -> Iterator[Inline | Span]:
        """The text, with the spans that are no part of a line: displays, pictures, blocks and labels."""
        for node in nodes:
            if node.type == "text":
                yield from self._words(node.content)
            elif node.type in ("softbreak", "hardbreak"):
                yield " " if node.type == "softbreak" else LineBreak()
            elif node.type == "code_inline":
                yield Styled("code", [self.scanned.restored(node.content)])
            elif node.type in ("em", "strong") and self._multiplies(node):
                yield from (node.markup, *self.run(node.children), node.markup)
            elif node.type in ("em", "strong"):
                yield from _styled(node.type, self.run(node.children))
            elif node.type == "link":
                yield from self._link(node)
            elif node.type == "image":  # in the form ![caption][name]
                caption, file = self.scanned.restored(node.content), self._address(node, "src")
                line = self.line(node).line - self.prose.location.line
                yield Span("image", f"![{caption}]({file})", line, caption, (file, ""))
            else:
                yield from self.run(node.children)

    def _multiplies(self, node: SyntaxTreeNode) -> bool:
        """Whether emphasis begins right after a number or a name.

        In `5*2 and 3*4` the stars multiply; as emphasis they would leave 52 and 34.
        """
        before = node.previous_sibling
        return before is not None and before.type == "text" and bool(re.search(rf"(?:[\w)]|{MARK})$", before.content))

    def _address(self, node: SyntaxTreeNode, key: str) -> str:
        address = str(node.attrs[key])
        return re.sub(r"%F[34](?:%[89AB][\dA-F]){3}", lambda found: self.scanned.restored(unquote(found[0])), address)

    def _link(self, node: SyntaxTreeNode) -> Iterator[Inline | Span]:
        address = self._address(node, "href")
        if re.match(r"https?://|mailto:|www\.", address):
            inner = (
                part.text[0] if isinstance(part, Styled) and part.url else part for part in self.run(node.children)
            )
            yield from _styled("link", inner, "https://" * address.startswith("www.") + address)
            yield from [] if node.children else [Styled("link", [address], address)] * address.startswith("http")
            yield from [f" ({self.scanned.restored(str(title))})"] if (title := node.attrs.get("title")) else []
        elif address.startswith("#"):
            label = unquote(address[1:])
            is_label = anchor_of(label) in self.context.anchors.labels or re.match("(?:sec|fig|tbl|eq)-", label)
            reference = self.context.refer(label if is_label else f"sec-{slug(label)}", self.line(node))
            yield from (*self.run(node.children), " (", reference, ")")
        elif node.markup == "autolink":
            yield from ("<", *self.run(node.children), ">")
        else:  # no link can reach it from a report, and v[i](t) was never meant as one
            yield from ("[", *self.run(node.children), f"]({unquote(address)})")

    def _words(self, masked: str) -> Iterator[Inline | Span]:
        pieces = re.split(f"({MARK})", _BEFORE_UNIT.sub(lambda found: "\u00a0" if is_unit(found[1]) else " ", masked))
        for index, piece in enumerate(pieces):
            if index % 2:
                yield from self._span(self.scanned.at(piece))
            elif piece:
                yield re.sub("~$", "\u00a0", piece) if self._ties(pieces, index) else piece

    def _ties(self, pieces: list[str], index: int) -> bool:
        """Whether a piece ends in LaTeX's tie, as in Figure~\\ref{…}; elsewhere ~ means "about"."""
        return index + 1 < len(pieces) and bool(re.search(r"\S~$", pieces[index]))

    def _span(self, span: Span) -> Iterable[Inline | Span]:
        context, where = self.context, self.where(span)
        match span.kind:
            case "text":
                return [span.text]
            case "code":
                return [Styled("code", [span.text])]
            case "url":
                return [Styled("link", [span.text], span.text)]
            case "maths":
                return [context.maths(span.text, where)]
            case "value":
                return [context.looked_up(span.text, where)]
            case "reference":
                return at_sign(span.text[1:], context, where)
            case "citation":
                return bracketed(span.text, context, where)
            case "footnote":
                return [self._footnote(span)]
            case "unclosed":
                code = "unreadable-markdown" if span.text[0] in "`~{" else "unreadable-maths"
                return [context.as_typed(span.source, "it is never closed", where, code)]
            case "command" if span.text == "footnote" and span.inner and not self.in_note:
                note = replace(self, in_note=True).nested(span.inner, where)
                return [Footnote(note, context.anchors.new("note"))]
            case "command" if span.text not in (*SEPARATE, "label"):
                return commands.text_of(span, context, where, self.nested)
        return [span]

    def _footnote(self, span: Span) -> Inline:
        where = self.where(span)
        if self.in_note:
            return self.context.as_typed(span.source, "a footnote cannot have one of its own", where)
        for prose in (self.whole, *self.context.experiment.prose):
            reader = Inlines(self.context, prose, parsed(prose.text).scanned, prose, in_note=True)
            if found := [node for node in parsed(prose.text).footnotes if node.meta["label"] == span.text]:
                node = next((node for node in found if reader.line(node).line >= where.line), found[-1])
                if (place := reader.line(node)) not in self.context.notes:
                    self.context.notes[place] = Footnote(reader.running(node), self.context.anchors.new("note"))
                return self.context.notes[place]
        reason = f"there is no line that begins {span.source}:"
        return self.context.as_typed(span.source, reason, where, "unknown-reference")

    def running(self, parent: SyntaxTreeNode) -> Text:
        """All the paragraphs below a node as one text, each on a new line."""
        text: Text = []
        for node in parent.walk():
            if node.type in ("inline", "fence"):
                is_entry = any(part.type == "list_item" for part in _outwards(node))
                words = self.text(node.children) if node.type == "inline" else [Styled("code", [node.content])]
                text += [*([LineBreak()] if text else []), *(["– "] if is_entry else []), *words]
        return text


def caption_text(prose: Prose, context: Context) -> Text:
    """A caption's Markdown. It is one paragraph, whatever it begins with."""
    scanned, nodes = parsed_inline(prose.text)
    return Inlines(context, prose, scanned, prose).text(nodes)


def plain_with_maths(typed: str, context: Context, where: Location) -> Text:
    """A title or a description, in which only the maths is read."""
    scanned = scan(" ".join(typed.split()))
    text: Text = []
    for index, piece in enumerate(re.split(f"({MARK})", scanned.masked)):
        span = scanned.at(piece) if index % 2 else Span("text", piece, 0)
        if span.kind in ("maths", "display"):
            text += [context.maths(span.text, where), *reversed(span.details)]
        else:
            is_maths = span.kind == "command" and commands.is_maths(span)
            text.append(context.maths(span.source, where) if is_maths else span.source)
    return _joined(text)


def _outwards(node: SyntaxTreeNode | None) -> Iterator[SyntaxTreeNode]:
    while node is not None:
        yield node
        node = node.parent


def _styled(style: str, run: Iterable[Inline | Span], url: str = "") -> Iterator[Inline | Span]:
    for is_span, parts in itertools.groupby(run, key=lambda part: isinstance(part, Span)):
        if is_span:
            yield from parts
        else:
            yield Styled(style, _joined([part for part in parts if not isinstance(part, Span)]), url)


def _joined(text: Text) -> Text:
    """The same text with neighbouring strings as one."""
    joined: Text = []
    for part in filter(None, text):
        if isinstance(part, str) and joined and isinstance(joined[-1], str):
            joined[-1] += part
        else:
            joined.append(part)
    return joined
