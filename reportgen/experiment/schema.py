"""The top-level keys of an experiment file. With their sections' own, they make its JSON Schema."""

from __future__ import annotations

from reportgen.experiment.parts.definitions import NAMES
from reportgen.experiment.sections.conventions import CONVENTIONS, OMIT
from reportgen.experiment.sections.correlations import CORRELATION
from reportgen.experiment.sections.fits import FIT
from reportgen.experiment.sections.formulas import FORMULA
from reportgen.experiment.sections.graphs import GRAPH
from reportgen.experiment.sections.instruments import INSTRUMENT
from reportgen.experiment.sections.measurements import CONSTANT, MEASUREMENT
from reportgen.experiment.sections.tables import TABLE
from reportgen.experiment.sections.text import TEXT_SECTIONS
from reportgen.experiment.syntax.keys import INTEGER, QUANTITY, TEXT, Choice, Either, Key, ListOf, Named, Section
from reportgen.notation.language import LANGUAGES

EXPERIMENT = Section("an experiment", {
    "format": Key(INTEGER, "The version of this file format: 1."),
    "title": Key(QUANTITY, "The report's title."),
    "authors": Key(NAMES, "Who did the experiment."),
    "course": Key(QUANTITY, "Printed under the title."),
    "date": Key(QUANTITY, "Printed as typed."),
    "language": Key(Choice(LANGUAGES), "The language of the report."),
    "conventions": Key(Either((TEXT, CONVENTIONS)), "The course's rules, or the path of a file that holds them."),
    "text": Key(TEXT_SECTIONS, "The prose of the report."),
    "report": Key(TEXT, "The report in the author's own order: a Markdown file's name, or the Markdown itself."),
    "bibliography": Key(NAMES, "A BibTeX file, for [@key] and \\cite{key}."),
    "omit": OMIT,
    "instruments": Key(Named(INSTRUMENT), "What was used to measure, by name."),
    "constants": Key(Named(Either((QUANTITY, CONSTANT))), "Values that were not measured, by name."),
    "measurements": Key(Named(Either((QUANTITY, ListOf(QUANTITY), MEASUREMENT))), "Measured quantities, by name."),
    "correlations": Key(ListOf(CORRELATION), "Known correlations between measurements."),
    "tables": Key(Named(TABLE), "Data in rows and columns, by name."),
    "formulas": Key(Named(Either((QUANTITY, FORMULA))), "Computed quantities, by name."),
    "fits": Key(Named(FIT), "Laws to fit to the data, by name."),
    "graphs": Key(Named(GRAPH), "Further figures, by name."),
    "compare": Key(ListOf(ListOf(TEXT)), "Pairs of results to set side by side: [[a, b]]."),
    "results": Key(NAMES, "The results to highlight; by default those that nothing else uses."),
    "claimed": Key(Named(QUANTITY), "Results worked out by hand, for `reportgen check`."),
})  # fmt: skip
