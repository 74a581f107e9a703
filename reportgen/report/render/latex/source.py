"""The .tex file of a Document, and the files that it includes."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from reportgen.experiment.folder import DiskFolder
from reportgen.report.document import (
    Contents,
    Document,
    Figure,
    Footnote,
    Image,
    Listing,
    Numeral,
    Section,
    Styled,
    Table,
    Text,
    plain,
)
from reportgen.report.images import template_image
from reportgen.report.render.latex.characters import Latex, RareCharacters, escaped, fallback_font, rare_characters
from reportgen.report.render.latex.inline import displayed_latex, equation_latex, inline_latex, label_latex, row_latex
from reportgen.report.render.latex.tables import cell_latex, column_types
from reportgen.report.render.templating import Filters, Templates
from reportgen.report.widths import is_crowded

_BABEL = {"en": "english", "it": "italian", "de": "ngerman"}
_COUNTERS = {"1": "arabic", "a": "alph", "A": "Alph", "i": "roman", "I": "Roman"}
_FIRST_TEXT = re.compile(r"^(?=\\title\b)|(?=\\begin\{document\})", re.M)  # characters must be declared before it


@dataclass(frozen=True)
class LatexReport:
    """`files` are by their paths from the source's folder."""

    source: str
    files: dict[str, bytes]
    rare: RareCharacters


@dataclass
class _Included:
    """The files beside the source. `svg_as_pdf` converts a drawing, since TeX takes no SVG."""

    folder: str
    svg_as_pdf: Callable[[bytes], bytes]
    files: dict[str, bytes] = field(default_factory=dict)

    def add(self, name: str, content: bytes) -> Latex:
        self.files[path := f"{self.folder}/{name}"] = content
        return Latex(path)

    def picture(self, name: str, image: Image) -> Latex:
        if image.vector or image.format == "svg":
            return self.add(f"{name}.pdf", image.vector or self.svg_as_pdf(image.content))
        return self.add(f"{name}.{image.format}", image.content)


def render_latex(
    document: Document,
    pictures: Mapping[Figure, Image],
    course: DiskFolder | None,
    *,
    folder: str,
    attachments: Mapping[str, bytes],
    svg_as_pdf: Callable[[bytes], bytes],
) -> LatexReport:
    """The source, and its files, which lie in `folder`. The compiled PDF will hold the `attachments`."""
    included = _Included(folder, svg_as_pdf)

    def asset(name: str) -> Latex:
        return included.picture("template-" + re.sub(r"[^A-Za-z0-9]", "-", name), template_image(course, name))

    filters: Filters = {
        "text": inline_latex,
        "plain": plain,
        "equation": equation_latex,
        "displayed": displayed_latex,
        "row": row_latex,
        "label": label_latex,
        "cell": cell_latex,
        "column_types": column_types,
        "is_crowded": lambda table: is_crowded(table.columns),
        "verbatim": _verbatim,
        "list_options": _list_options,
        "footnotes": _footnotes,
        "numbering": lambda section: _numbering(section, document.sections),
        "size": _size,
        "picture": lambda figure: included.picture(f"figure-{figure.number}", pictures[figure]),
        "latex": Latex,
    }
    templates = Templates(filters, course, _finalize)
    blocks = (block for section in document.sections for block in section.blocks)
    listed = {entry.anchor for block in blocks if isinstance(block, Contents) for entry in block.entries}
    source = templates.render(
        "report.tex", report=document, asset=asset, babel=_BABEL[document.language], listed=listed
    )
    rare = rare_characters(source)
    for font in rare.by_font:
        included.add(f"{font}.ttf", fallback_font(font))
    # After the template has run, so that no course's template can lose these.
    additions = r"\usepackage{iftex}\ifPDFTeX\else\usepackage[no-math]{fontspec}\fi" "\n" * bool(rare.by_font)
    additions += rare.declarations(folder)
    for name, content in attachments.items():
        embedding = rf"\usepackage{{embedfile}}\embedfile[filespec={name}]{{{included.add(name, content)}}}"
        additions += f"\\ifdefined\\XeTeXversion\\else\\IfFileExists{{{folder}/{name}}}{{{embedding}}}{{}}\\fi\n"
    program = "% !TeX program = lualatex\n" * bool(rare.by_font)
    return LatexReport(program + _FIRST_TEXT.sub(lambda _: additions, source, 1), included.files, rare)


def _finalize(value: object) -> str:
    return value if isinstance(value, Latex) else escaped(str(value))


def _verbatim(text: str) -> Latex:
    """Code, line by line. Not the verbatim environment, which the text could end by itself."""
    lines = text.expandtabs(4).split("\n")
    return Latex("\\\\\n".join(r"\mbox{}" + escaped(line).replace(" ", "\\ ") for line in lines))


def _list_options(listing: Listing) -> Latex:
    """The options of enumitem's `enumerate`."""
    label = listing.pattern.format(rf"\{_COUNTERS[listing.counter]}*")
    return Latex(f"[label={label}" + f", start={listing.start}" * (listing.start != 1) + "]")


def _numbering(section: Section, sections: list[Section]) -> Latex:
    """What turns the sections' numbers into letters, or back where a section follows an appendix."""
    before = [other for other in sections[: sections.index(section)] if other.number is not None]
    if section.number is None or section.appendix == (bool(before) and before[-1].appendix):
        return Latex("")
    count = sum(other.appendix == section.appendix for other in before)
    if section.appendix and not count:
        return Latex("\\appendix\n")
    style = "Alph" if section.appendix else "arabic"
    names = "".join(rf"\def\the{link}section{{\{style}{{section}}}}" for link in ("", "H"))
    return Latex(f"{names}\\setcounter{{section}}{{{count}}}\n")


def _size(figure: Figure, inside: bool = False) -> Latex:
    """The options of `adjustimage`. A panel fills the box that it stands `inside`."""
    size = figure.picture.size if isinstance(figure.picture, Image) else None
    if inside or (figure.width and isinstance(figure.picture, Image)):
        wanted = f"width={1 if inside else figure.width:.3g}\\linewidth, "
    else:
        wanted = f"width={size[0]:.1f}mm, " if size else ""
    return Latex(wanted + r"max size={\linewidth}{0.8\textheight}")


def _footnotes(item: Table | Figure) -> list[Footnote]:
    """Those of a table or a figure, which stand below it."""
    if isinstance(item, Figure):
        texts = [part.caption for part in (*item.panels, item)]
    else:
        cells = [cell for column in item.columns for cell in (column.head, *column.cells)]
        texts = [item.caption, *(cell for cell in cells if not isinstance(cell, Numeral)), *item.notes]
    return sorted((note for text in texts for note in _footnotes_in(text)), key=lambda note: note.number)


def _footnotes_in(text: Text) -> Iterator[Footnote]:
    for part in text:
        if isinstance(part, Footnote) and not part.repeated:
            yield part
        elif isinstance(part, Styled):
            yield from _footnotes_in(part.text)
