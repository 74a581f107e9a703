"""From an experiment file to the files of its report."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from reportgen.errors import Location, error_at
from reportgen.notation.language import LANGUAGES
from reportgen.output import write_files

if TYPE_CHECKING:
    from reportgen.analysis.outcome import Analysis
    from reportgen.experiment.folder import DiskFolder
    from reportgen.report.document import Document

_MOST_COMPLAINTS = 5
_KINDS = {"pdf": "pdf", "html": "html", "htm": "html", "tex": "tex", "latex": "tex"}


@dataclass(frozen=True)
class Options:
    language: str | None = None
    template: Path | None = None
    embed: bool = True
    allow_outside: bool = False


@dataclass
class Report:
    """One build. `inputs` holds every path that was read or looked for, even if the build then failed."""

    source: Path
    options: Options
    folders: list[DiskFolder] = field(default_factory=list)
    analysis: Analysis = field(init=False)
    document: Document = field(init=False)

    @property
    def inputs(self) -> set[Path]:
        return {self.source.resolve()}.union(*(folder.asked for folder in self.folders))

    def render(self, target: Path, kind: str) -> dict[Path, bytes]:
        """The contents of `target`, and of the figures beside it if it is LaTeX."""
        from reportgen.analysis.analyse import analyse_file
        from reportgen.experiment.load import folder_of
        from reportgen.report import embedded_sources
        from reportgen.report.compose.outline import compose
        from reportgen.report.document import Image
        from reportgen.report.render.html import render_html
        from reportgen.report.render.templating import course_folder

        options = self.options
        if options.language not in (None, *LANGUAGES):
            raise error_at(
                Location(str(self.source)), f"there is no language '{options.language}'", f"use {', '.join(LANGUAGES)}"
            )
        folder = folder_of(self.source, options.allow_outside)
        course = course_folder(options.template) if options.template else None
        self.folders = [folder, course] if course else [folder]
        self.analysis = analyse_file(folder, self.source.name, options.language)
        document = self.document = compose(self.analysis)
        drawn = "pdf" if kind == "tex" else "svg"
        pictures = {}
        for figure in document.figures:
            if isinstance(figure.picture, Image):
                pictures[figure] = figure.picture
            else:
                from reportgen.figures.draw import draw

                pictures[figure] = Image(drawn, draw(figure.picture, drawn))
        if kind == "tex":
            from reportgen.report.render.latex import render_latex

            text, files = render_latex(
                document, pictures, course, re.sub(r"[^A-Za-z0-9_-]", "-", target.stem) + "-figures"
            )
            return {**{target.parent / name: content for name, content in files.items()}, target: text.encode()}
        page = render_html(document, pictures, course, for_pdf=kind == "pdf")
        packed = embedded_sources.pack(folder, self.source.name) if options.embed else None
        if kind == "html":
            return {target: (embedded_sources.embed_in_html(page, packed) if packed else page).encode()}
        from reportgen.report.render.pdf import render_pdf

        content, complaints = render_pdf(page, {embedded_sources.ATTACHMENT: packed} if packed else {})
        for complaint in complaints[:_MOST_COMPLAINTS]:
            self.analysis.scope.warn("pdf", f"the PDF is incomplete: {complaint}", Location(str(self.source)))
        return {target: content}


def build_report(source: Path, target: Path, kind: str, options: Options) -> Report:
    report = Report(source, options)
    write_files(report.render(target, kind), report.inputs)
    return report


def destination(source: Path, output: Path | None, asked: str | None, folder: bool = False) -> tuple[Path, str]:
    """The report's path and its kind: pdf, html or tex. `output` is a folder if it is one, or if `folder` says so."""
    where = Location(str(output or source))
    if asked is not None and asked not in _KINDS:
        raise error_at(where, f"there is no format '{asked}'", "use pdf, html or tex")
    kind = _KINDS[asked or "pdf"]
    if output is None or folder or output.is_dir() or not output.suffix:
        return (source.parent if output is None else output) / f"{source.stem}.{kind}", kind
    by_name = _KINDS.get(output.suffix.lower().removeprefix("."))
    if by_name is None:
        raise error_at(where, f"a report cannot end in {output.suffix}", "end its name in .pdf, .html or .tex")
    if asked and by_name != kind:
        raise error_at(where, f"this name does not suit --format {asked}", "leave --format out")
    return output, by_name
