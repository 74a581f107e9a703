"""An experiment as its file describes it. Nothing here is computed."""

from __future__ import annotations

from dataclasses import dataclass, field

from reportgen.errors import Notice
from reportgen.experiment.folder import Folder
from reportgen.experiment.model.conventions import Conventions
from reportgen.experiment.model.definitions import Reference
from reportgen.experiment.model.fits import Fit
from reportgen.experiment.model.formulas import Formula
from reportgen.experiment.model.graphs import Graph
from reportgen.experiment.model.instruments import Instrument
from reportgen.experiment.model.measurements import Correlation, Measurement
from reportgen.experiment.model.tables import Table
from reportgen.experiment.model.text import Prose
from reportgen.notation.language import language
from reportgen.notation.numbers import NumberStyle


@dataclass(frozen=True)
class Claim:
    name: Reference
    text: str


@dataclass(frozen=True)
class Experiment:
    file: str
    folder: Folder
    title: str = ""
    authors: tuple[str, ...] = ()
    course: str = ""
    date: str = ""
    language: str = "en"
    conventions: Conventions = field(default_factory=Conventions)
    text: dict[str, Prose] = field(default_factory=dict)
    report: Prose | None = None
    bibliography: tuple[Prose, ...] = ()  # the BibTeX files' text
    omit: tuple[str, ...] = ()
    instruments: tuple[Instrument, ...] = ()
    measurements: tuple[Measurement, ...] = ()
    correlations: tuple[Correlation, ...] = ()
    tables: tuple[Table, ...] = ()
    formulas: tuple[Formula, ...] = ()
    fits: tuple[Fit, ...] = ()
    graphs: tuple[Graph, ...] = ()
    compare: tuple[tuple[Reference, Reference], ...] = ()
    results: tuple[Reference, ...] = ()
    claims: tuple[Claim, ...] = ()
    notices: tuple[Notice, ...] = ()
    title_line: int = 1

    @property
    def prose(self) -> list[Prose]:
        """All the author's Markdown: the texts, the report and the captions."""
        looks = [entry.appearance for entry in self.fits] + [entry.appearance for entry in self.graphs]
        captions = [
            *(look.caption for look in looks),
            *(table.caption for table in self.tables),
        ]
        for look in looks:
            captions += [*look.labels, *(line.label for line in look.lines), *(law.label for law in look.curves)]
        return [prose for prose in (*self.text.values(), self.report, *captions) if prose]

    @property
    def omitted(self) -> set[str]:
        """What the file itself and its course's conventions leave out of the automatic content."""
        return {*self.omit, *self.conventions.omit}

    @property
    def style(self) -> NumberStyle:
        marks = {"point": ".", "comma": ",", None: language(self.language).decimal_mark}
        return NumberStyle(self.conventions.digits, self.conventions.notation, marks[self.conventions.decimal])
