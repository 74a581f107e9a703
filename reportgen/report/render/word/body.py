"""The title, sections and blocks of a Word report."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

import PIL.Image

from reportgen.report import document as blocks
from reportgen.report.document import Block, Document, Figure, Image, Section, Text, plain
from reportgen.report.render.word.elements import (
    KEEP_WITH_NEXT,
    TAB,
    TWIPS_A_MILLIMETRE,
    field,
    field_end,
    field_start,
    run,
    setting,
)
from reportgen.report.render.word.equations import aligned_xml, equation_xml
from reportgen.report.render.word.inline import Runs
from reportgen.report.render.word.package import Package
from reportgen.report.render.word.tables import cell, grid, row, spacer, table_xml

_FORMATS = {"1": "decimal", "a": "lowerLetter", "A": "upperLetter", "i": "lowerRoman", "I": "upperRoman"}
_STEP = 425  # twips by which each level of a list is indented
_TALLEST = 200.0  # mm
_PAGE_BREAK = '<w:r><w:br w:type="page"/></w:r>'
_RULE = '<w:pBdr><w:bottom w:val="single" w:sz="4" w:space="1" w:color="auto"/></w:pBdr>'


def render_word(
    document: Document,
    pictures: Mapping[Figure, Image],
    *,
    reference: bytes | None,
    custom_part: bytes | None,
    svg_as_png: Callable[[bytes], bytes],
) -> bytes:
    """The .docx file. `reference` is a course's own, whose styles, page and headers it takes."""
    package = Package(reference, document.language)
    body = "".join(_Body(document, package, pictures, svg_as_png).parts())
    return package.saved(
        body, title=plain(document.title), authors=", ".join(document.authors), custom_part=custom_part
    )


class _Body:
    def __init__(
        self,
        document: Document,
        package: Package,
        pictures: Mapping[Figure, Image],
        svg_as_png: Callable[[bytes], bytes],
    ) -> None:
        self.document, self.package, self.pictures, self.svg_as_png = document, package, pictures, svg_as_png
        self.runs, self.paragraph = Runs(package), package.paragraph
        self.in_appendix = False

    def parts(self) -> Iterator[str]:
        document = self.document
        yield self.paragraph("Title", self.runs(document.title))
        occasion = " · ".join(filter(None, [document.course, document.date]))
        for style, text in (("Author", ", ".join(document.authors)), ("Date", occasion)):
            yield self.paragraph(style, run(text)) * bool(text)
        if document.results_first:
            yield from self._results(titled=True)
        for section in document.sections:
            yield from self._section(section)

    def _section(self, section: Section) -> Iterator[str]:
        self.in_appendix, is_abstract = section.appendix, section.key == "abstract"
        heading = section.heading or [section.title]
        if section.title and is_abstract:
            yield self.paragraph("Abstract Title", self.package.bookmarked(section.anchor, self.runs(heading)))
        elif section.title:
            yield self._heading(heading, 1, section.anchor, numbered=section.number is not None)
        yield from self._blocks(section.blocks, "Abstract" if is_abstract else "Body Text")

    @cached_property
    def _heading_lists(self) -> list[int]:
        """Word's lists for the numbers of sections, and for the letters of appendices."""
        return [
            self.package.add_list(
                "".join(
                    _level(depth, first if not depth else "decimal", "%1.%2.%3"[: 2 + 3 * depth], 450 + 150 * depth)
                    for depth in range(3)
                )
            )
            for first in ("decimal", "upperLetter")
        ]

    def _heading(self, text: Text, level: int, anchor: str, numbered: bool) -> str:
        look = _in_list(self._heading_lists[self.in_appendix], level - 1) if numbered else _in_list(0)
        return self.paragraph(f"heading {level}", self.package.bookmarked(anchor, self.runs(text)), look)

    def _blocks(self, items: list[Block], style: str, depth: int = 0) -> Iterator[str]:
        """`depth` counts the lists around them."""
        indent = f'<w:ind w:left="{_STEP * depth}"/>' * bool(depth)
        for item, following in zip(items, [*items[1:], None], strict=False):
            match item:
                case blocks.Paragraph():
                    yield self.paragraph(style, self.runs(item.text), KEEP_WITH_NEXT * item.leads + indent)
                case blocks.Heading():
                    yield self._heading(item.text, item.level, item.anchor, bool(item.number))
                case blocks.Equation():
                    yield equation_xml(item, self.runs, isinstance(following, blocks.Equation) and following.concludes)
                case blocks.Aligned():
                    yield aligned_xml(item, self.runs)
                case blocks.Listing():
                    yield from self._listing(item, depth + 1)
                case blocks.Quote():
                    yield from self._blocks(item.blocks, "Block Text", depth)
                case blocks.Verbatim():
                    lines = map(run, item.text.expandtabs(4).split("\n"))
                    yield self.paragraph("Source Code", "<w:r><w:br/></w:r>".join(lines), indent)
                case blocks.Table():
                    yield table_xml(item, self.runs, self.document.decimal_mark)
                case blocks.Figure():
                    yield self._figure(item)
                case blocks.ResultsBox():
                    yield from self._results(item.titled)
                case blocks.Contents():
                    yield from self._contents(item.entries)
                case blocks.Bibliography():
                    for entry in item.entries:
                        number = run("[") + self.runs.numbered("Source", entry.anchor, str(entry.number)) + run("]")
                        yield self.paragraph("Bibliography", number + TAB + self.runs(entry.text))
                case blocks.Break():
                    yield self.paragraph("Body Text", _PAGE_BREAK * item.page, _RULE * (not item.page))

    def _listing(self, listing: blocks.Listing, depth: int) -> Iterator[str]:
        kind, marker = (
            ("bullet", "•") if listing.start is None else (_FORMATS[listing.counter], listing.pattern.format("%1"))
        )
        level = _level(0, kind, marker, _STEP, left=_STEP * depth, start=listing.start or 0)
        look = _in_list(self.package.add_list(level))
        for entry in listing.entries:
            text, rest = (entry[0].text, entry[1:]) if entry and isinstance(entry[0], blocks.Paragraph) else ([], entry)
            yield self.paragraph("List Paragraph", self.runs(text), look)
            yield from self._blocks(rest, "List Paragraph", depth)

    def _results(self, titled: bool) -> Iterator[str]:
        document, runs = self.document, self.runs
        lines = [runs.styled("strong")([document.results_title])] * bool(titled and document.results)
        for result in document.results:
            relative: Text = [f"\u2003{document.relative_title} ", result.relative] if result.relative else []
            label = f"{result.label}: " * bool(result.label)
            statement = runs([label, result.symbol, " = "]) + runs.styled("strong")([result.value]) + runs(relative)
            lines += [*[runs(result.description)] * bool(result.description), statement, *map(runs, result.notes)]
        for index, line in enumerate(lines, 1):
            yield self.paragraph("Results", line, KEEP_WITH_NEXT * (index < len(lines) <= 20))

    def _contents(self, entries: list[blocks.ContentsEntry]) -> Iterator[str]:
        """Word's own table of contents. Only Word knows the pages, so it is asked to fill them in."""
        for index, entry in enumerate(entries, 1):
            name = self.package.bookmark_name(entry.anchor)
            text = (run(entry.number) + TAB) * bool(entry.number) + self.runs(entry.text)
            link = f'<w:hyperlink w:anchor="{name}">{text}{TAB}{field(f"PAGEREF {name}", "")}</w:hyperlink>'
            start = field_start(r'TOC \o "1-3" \h', dirty=True) * (index == 1)
            stop = f'<w:tab w:val="left" w:pos="{_STEP * (2 * entry.level - 1)}"/>' * bool(entry.number)
            stops = f'<w:tabs>{stop}<w:tab w:val="right" w:leader="dot" w:pos="{self.package.line}"/></w:tabs>'
            yield self.paragraph(f"toc {entry.level}", start + link + field_end() * (index == len(entries)), stops)

    def _figure(self, figure: Figure) -> str:
        line, runs = self.package.line, self.runs
        caption = self.paragraph(
            "Image Caption", runs.caption(figure.label, figure.anchor, figure.number, figure.caption)
        )
        if not figure.panels:
            share = figure.width if isinstance(figure.picture, Image) else None  # a plot is drawn at its width
            return self._picture(figure, share and share * line) + caption
        shares = [panel.width or 1 / len(figure.panels) for panel in figure.panels]
        widths = [round(line * share / max(1.0, sum(shares))) for share in shares]
        pictures, captions = [], []
        for panel, size in zip(figure.panels, widths, strict=True):
            text = self.package.bookmarked(panel.anchor, runs([panel.label, " ", *panel.caption]))
            pictures.append(cell(self._picture(panel, 0.96 * size), size, setting("vAlign", "bottom")))
            captions.append(cell(self.paragraph("Compact", text, KEEP_WITH_NEXT + setting("jc", "center")), size))
        return grid([row(pictures), row(captions)], widths) + caption + spacer(runs)

    def _picture(self, figure: Figure, twips: float | None) -> str:
        """A paragraph with the picture, `twips` wide or else at its own size."""
        image = self.pictures[figure]
        content = self.svg_as_png(image.content) if image.format == "svg" else image.content
        with PIL.Image.open(io.BytesIO(content)) as bitmap:
            own = image.size[0] if image.size else bitmap.width * 25.4 / bitmap.info.get("dpi", (96,))[0]
            shape = bitmap.height / bitmap.width
        wanted = twips / TWIPS_A_MILLIMETRE if twips else own
        width = min(wanted, self.package.line / TWIPS_A_MILLIMETRE, _TALLEST / shape)
        return self.paragraph("Figure", self.package.picture(content, (width, width * shape), plain(figure.caption)))


def _in_list(number: int, level: int = 0) -> str:
    return f"<w:numPr>{setting('ilvl', level)}{setting('numId', number)}</w:numPr>"


def _level(depth: int, kind: str, marker: str, hanging: int, left: int = 0, start: int = 1) -> str:
    return (
        f'<w:lvl w:ilvl="{depth}">{setting("start", start)}{setting("numFmt", kind)}{setting("lvlText", marker)}'
        f'{setting("lvlJc", "left")}<w:pPr><w:ind w:left="{left or hanging}" w:hanging="{hanging}"/></w:pPr></w:lvl>'
    )
