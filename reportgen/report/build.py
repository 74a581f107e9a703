"""From an experiment file to the files of its report."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from reportgen import limits
from reportgen.errors import Location, error_at, located
from reportgen.notation.language import LANGUAGES
from reportgen.output import write_files
from reportgen.report.drawing import Drawer
from reportgen.report.output_formats import KINDS

if TYPE_CHECKING:
    from reportgen.analysis.outcome import Analysis
    from reportgen.experiment.folder import DiskFolder
    from reportgen.report.document import Document, Figure, Image

_WORD_STYLES = "reference.docx"
_MOST_COMPLAINTS = 5
_MOST_CHARACTERS = 12


@dataclass(frozen=True)
class Options:
    language: str | None = None
    template: Path | None = None
    embed: bool = True
    allow_outside: bool = False
    pdf_engine: str = "auto"


@dataclass
class Report:
    """One build. `inputs` holds every path that was read or looked for, even if the build then failed."""

    source: Path
    options: Options
    drawer: Drawer = field(default_factory=Drawer)
    analyse: Callable[[DiskFolder, str, str | None], Analysis] | None = None  # in place of `analyse_file`
    folder: DiskFolder | None = None
    course: DiskFolder | None = None
    analysis: Analysis = field(init=False)
    document: Document = field(init=False)

    @property
    def inputs(self) -> set[Path]:
        return {self.source.resolve()}.union(*(folder.asked for folder in (self.folder, self.course) if folder))

    def render(self, target: Path, kind: str) -> dict[Path, bytes]:
        """The contents of `target`, and of the files beside it if it is LaTeX."""
        self._compose()
        if kind == "tex":
            return self._latex(target)
        return {target: {"html": self._html, "pdf": self._pdf, "docx": self._word}[kind]()}

    def _compose(self) -> None:
        from reportgen.analysis.analyse import analyse_file
        from reportgen.experiment.load import folder_of
        from reportgen.report.compose.outline import compose

        options, where = self.options, Location(str(self.source))
        if options.language not in (None, *LANGUAGES):
            raise error_at(where, f"there is no language '{options.language}'", f"use {', '.join(LANGUAGES)}")
        self.folder = folder_of(self.source, options.allow_outside)
        if options.template:
            from reportgen.report.render.templating import course_folder

            self.course = course_folder(options.template)
        self.analysis = (self.analyse or analyse_file)(self.folder, self.source.name, options.language)
        self.document = compose(self.analysis)

    def _pictures(self, kind: str) -> Mapping[Figure, Image]:
        """Ordered before a renderer is imported, so that the two overlap."""
        return self.drawer.pictures(self.document.pictured, kind)

    def _sources(self) -> bytes | None:
        from reportgen.report.embedded_sources import pack

        return pack(self.analysis.experiment.folder, self.source.name) if self.options.embed else None

    def _attachments(self) -> dict[str, bytes]:
        from reportgen.report.embedded_sources import ATTACHMENT

        return {ATTACHMENT: sources} if (sources := self._sources()) else {}

    def _html(self) -> bytes:
        pictures = self._pictures("svg")
        from reportgen.report.embedded_sources import embed_in_html
        from reportgen.report.render.html import render_html

        sources = self._sources()
        page = render_html(self.document, pictures, self.course)
        return (embed_in_html(page, sources) if sources else page).encode()

    def _pdf(self) -> bytes:
        pictures = self._pictures("svg")
        from reportgen.report.render.html import render_html
        from reportgen.report.render.pdf import load_engine, render_pdf

        load_engine(self.options.pdf_engine)
        attachments = self._attachments()
        page = render_html(self.document, pictures, self.course, for_pdf=True)
        content, complaints = render_pdf(page, attachments, self.options.pdf_engine)
        for complaint in complaints[:_MOST_COMPLAINTS]:
            self.analysis.scope.warn("pdf", f"the PDF is incomplete: {complaint}", Location(str(self.source)))
        return content

    def _word(self) -> bytes:
        pictures = self._pictures("png")
        from reportgen.report.embedded_sources import as_word_part
        from reportgen.report.render.word.body import render_word

        def svg_as_png(svg: bytes) -> bytes:
            from reportgen.report.image_formats.pdf_drawing import as_png
            from reportgen.report.render.pdf import svg_as_pdf

            return as_png(svg_as_pdf(svg, self.options.pdf_engine))[0]

        course, sources = self.course, self._sources()
        with located(Location(course.label(_WORD_STYLES) if course else str(self.source))):
            return render_word(
                self.document,
                pictures,
                reference=course.read(_WORD_STYLES, limits.IMAGE_BYTES)
                if course and course.has(_WORD_STYLES)
                else None,
                custom_part=sources and as_word_part(sources),
                svg_as_png=svg_as_png,
            )

    def _latex(self, target: Path) -> dict[Path, bytes]:
        pictures = self._pictures("pdf")
        from reportgen.report.render.latex.source import render_latex
        from reportgen.report.render.pdf import svg_as_pdf

        report = render_latex(
            self.document,
            pictures,
            self.course,
            folder=re.sub(r"[^A-Za-z0-9_-]", "-", target.stem) + "-figures",
            attachments=self._attachments(),
            svg_as_pdf=partial(svg_as_pdf, engine=self.options.pdf_engine),
        )
        borrowed = [character for characters in report.rare.by_font.values() for character in characters]
        self._warn_of(borrowed, "pdfLaTeX cannot print {}: compile the report with lualatex")
        self._warn_of(report.rare.missing, "no font of the LaTeX report has {}: build a PDF or a Word file instead")
        files = {target.parent / name: content for name, content in report.files.items()}
        return files | {target: report.source.encode()}

    def _warn_of(self, characters: list[str], message: str) -> None:
        if characters:
            listed = " ".join(characters[:_MOST_CHARACTERS]) + " …" * (len(characters) > _MOST_CHARACTERS)
            self.analysis.scope.warn("latex-characters", message.format(listed), self._first_line_with(characters))

    def _first_line_with(self, characters: list[str]) -> Location:
        folder = self.analysis.experiment.folder
        for name, content in folder.used.items():
            lines = (
                content.decode(errors="ignore").split("\n") if name.endswith((".yaml", ".yml", ".md", ".bib")) else []
            )
            for number, line in enumerate(lines, 1):
                if not set(line).isdisjoint(characters):
                    return Location(folder.label(name), number)
        return Location(str(self.source))


def html_page(analysis: Analysis) -> str:
    """The report alone, for showing it: with no course's template, and no embedded sources."""
    from reportgen.report.compose.outline import compose
    from reportgen.report.render.html import render_html

    document = compose(analysis)
    return render_html(document, Drawer().pictures(document.pictured, "svg"), None)


def build_report(source: Path, target: Path, kind: str, options: Options) -> Report:
    report = Report(source, options)
    write_files(report.render(target, kind), report.inputs)
    return report


def destination(source: Path, output: Path | None, asked: str | None, folder: bool = False) -> tuple[Path, str]:
    """The report's path and its kind. `output` is a folder if it is one, or if `folder` says so."""
    where = Location(str(output or source))
    if asked is not None and asked not in KINDS:
        raise error_at(where, f"there is no format '{asked}'", "use pdf, html, docx or tex")
    kind = KINDS[asked or "pdf"]
    if output is None or folder or output.is_dir() or not output.suffix:
        return (source.parent if output is None else output) / f"{source.stem}.{kind}", kind
    by_name = KINDS.get(output.suffix.lower().removeprefix("."))
    if by_name is None:
        raise error_at(where, f"a report cannot end in {output.suffix}", "end its name in .pdf, .html, .docx or .tex")
    if asked and by_name != kind:
        raise error_at(where, f"this name does not suit --format {asked}", "leave --format out")
    return output, by_name
