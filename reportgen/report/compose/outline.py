"""An Analysis as a Document: which sections there are, and in which order."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.outcome import Analysis
from reportgen.errors import Location, Problems
from reportgen.report.compose.blocks.analysis import analysis_blocks
from reportgen.report.compose.blocks.comparisons import comparison_blocks, verdict
from reportgen.report.compose.blocks.data import data_blocks
from reportgen.report.compose.blocks.inference import result_notes
from reportgen.report.compose.blocks.instruments import instrument_blocks
from reportgen.report.compose.numbering import Numbering
from reportgen.report.compose.prose import prose_blocks
from reportgen.report.compose.writer import Writer, capitalised
from reportgen.report.document import Block, Document, Maths, Result, Section

# A section without a builder is the author's text.
_SECTIONS: dict[str, Callable[[Writer], Iterable[Block]] | None] = {
    "abstract": None,
    "aim": None,
    "theory": None,
    "procedure": None,
    "instruments": instrument_blocks,
    "data": data_blocks,
    "observations": None,
    "analysis": analysis_blocks,
    "comparison": comparison_blocks,
    "discussion": None,
    "conclusions": None,
    "references": None,
    "appendix": None,
}
_UNNUMBERED = ("abstract", "references", "appendix")


def compose(analysis: Analysis) -> Document:
    writer, problems, experiment = Writer(analysis), Problems(), analysis.experiment
    sections: list[Section] = []
    writer.automatic = {("graphical", name) for name in analysis.scope.fits if not writer.omits("graphical")}
    for key, builder in _SECTIONS.items():
        with np.errstate(all="ignore"):
            if builder:
                blocks = list(builder(writer))
            else:
                blocks = prose_blocks(experiment.text[key], writer, problems) if key in experiment.text else []
        if blocks:
            title = writer.language[f"section.{key}"]
            sections.append(Section(key, None if key in _UNNUMBERED else 0, title, blocks, [title], f"sec-{key}"))
    problems.raise_any()
    where = Location(experiment.folder.label(experiment.file), 1)
    document = Document(
        language=experiment.language,
        decimal_mark=writer.style.mark,
        title=writer.short_text(experiment.title, where) or writer.say("words.untitled"),
        authors=list(experiment.authors),
        course=experiment.course,
        date=experiment.date,
        results_title=writer.language["section.results" if len(analysis.results) > 1 else "section.result"],
        relative_title=writer.language["words.relative"],
        results=[_result(writer, quantity) for quantity in analysis.results],
        sections=sections,
        figures=[],
    )
    return Numbering(writer.language, {}).applied(document)


def _result(writer: Writer, quantity: Quantity) -> Result:
    analysis = writer.analysis
    notes = list(result_notes(writer, quantity))
    notes += [text for entry in analysis.comparisons if entry.first is quantity and (text := verdict(writer, entry))]
    relative = None if writer.style.notation in ("percent", "relative") else analysis.relative(quantity)
    description = capitalised(writer.description(quantity))
    return Result(
        quantity.name, description, Maths(writer.symbol(quantity)), analysis.written(quantity), relative, notes
    )
