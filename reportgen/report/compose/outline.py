"""An Analysis as a Document: the author's own report, or else the default outline, read in the same way."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from reportgen.analysis.outcome import Analysis
from reportgen.errors import Location
from reportgen.experiment.model.text import Prose
from reportgen.experiment.syntax.spans import MARK
from reportgen.report.compose.automatic import COMPUTED, default_outline
from reportgen.report.compose.blocks.verdicts.results import results_of
from reportgen.report.compose.loose_ends import advise_on_gaps, is_copied, warn_of_dead_ends, warn_of_unplaced_text
from reportgen.report.compose.numbering import Numbering
from reportgen.report.compose.placing import Placer, generated
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Bibliography, Block, Document, ResultsBox, Section, plain
from reportgen.report.markup.anchors import Anchors, section_key
from reportgen.report.markup.blocks import SectionHeading
from reportgen.report.markup.markdown import parsed


def compose(analysis: Analysis) -> Document:
    """The report. What is amiss in its text is added to the analysis's notices."""
    writer, experiment = Writer(analysis), analysis.experiment
    placer = Placer(writer)
    with np.errstate(all="ignore"):
        report = experiment.report or generated(_outline(writer, placer), writer)
        placer.survey(report, writer.placements)
        abstract = _abstract(writer, report)
        placer.survey(abstract, writer.placements)
        placer.expand([key for key in COMPUTED if key != "instruments" and writer.placed("section", key)])
        sections = _sections(placer.blocks(abstract)) + _sections(placer.blocks(report))
        results = list(results_of(writer))
    writer.markup.problems.raise_any()
    results_first = bool(sections) and not sections[0].heading and isinstance(sections[0].blocks[0], ResultsBox)
    if results_first:
        sections[0].blocks.pop(0)
    where = Location(experiment.folder.label(experiment.file), experiment.title_line)
    document = Document(
        language=experiment.language,
        decimal_mark=writer.style.mark,
        title=writer.short_text(experiment.title, where) or writer.say("words.untitled"),
        authors=list(experiment.authors),
        course=experiment.course,
        date=experiment.date,
        results_title=writer.language["section.results" if len(results) > 1 else "section.result"],
        relative_title=writer.language["words.relative"],
        results=results,
        sections=_tidied(_with_bibliography(sections, writer), has_results=bool(results)),
        figures=[],
        results_first=results_first,
    )
    numbering = Numbering(writer.language, writer.markup.cited, writer.anchors.aliases)
    document = numbering.applied(document)
    warn_of_dead_ends(writer, numbering)
    if experiment.report:
        warn_of_unplaced_text(writer, report)
        advise_on_gaps(writer, placer.columns)
    return document


def outline_of(analysis: Analysis) -> str:
    """The automatic report as Markdown, with the prose, for an author to start from."""
    writer = Writer(
        replace(analysis, scope=replace(analysis.scope, experiment=replace(analysis.experiment, report=None)))
    )
    with np.errstate(all="ignore"):
        return _outline(writer, Placer(writer), with_prose=True)


def _outline(writer: Writer, placer: Placer, with_prose: bool = False) -> str:
    for prose in writer.experiment.text.values():
        placer.survey(prose, writer.placements)
    return default_outline(writer, with_prose)


def _abstract(writer: Writer, report: Prose) -> Prose:
    """What stands under the title: the abstract, unless the report places it or has one of its own."""
    abstract = writer.experiment.text.get("abstract")
    headings = (node.children[0].content for node in parsed(report.text).tree.children if node.type == "heading")
    has_own = any(section_key(re.sub(MARK, "", heading).strip(), []) == "abstract" for heading in headings)
    if not abstract or has_own or writer.placed("section", "abstract") or is_copied(abstract, report):
        return generated("", writer)
    return generated(f"# {writer.language['section.abstract']} {{-}}\n\n{{{{ section abstract }}}}", writer)


def _sections(blocks: list[Block]) -> list[Section]:
    """The blocks, divided at each heading of the first level."""
    sections: list[Section] = []
    for block in blocks:
        if isinstance(block, SectionHeading):
            number = 0 if block.numbered else None
            sections.append(Section(block.key, number, plain(block.text), [], block.text, block.anchor, block.appendix))
        elif sections:
            sections[-1].blocks.append(block)
        else:
            sections.append(Section("start", None, "", [block]))
    return sections


def _with_bibliography(sections: list[Section], writer: Writer) -> list[Section]:
    """A list that is not placed goes under the author's heading for it, or else at the end."""
    if not writer.markup.cited:
        return [replace(one, blocks=[b for b in one.blocks if not isinstance(b, Bibliography)]) for one in sections]
    if writer.placed("section", "bibliography"):
        return sections
    if own := [one for one in sections if one.key == "references" and (not one.blocks or one is sections[-1])]:
        own[-1].blocks.append(Bibliography())
        return sections
    title = writer.language["section.references"]
    return [
        *sections,
        Section("references", None, title, [Bibliography()], [title], writer.anchors.new("sec", "references")),
    ]


def _tidied(sections: list[Section], has_results: bool) -> list[Section]:
    """The sections with keys that are unique, and without an empty box or an empty start."""
    keys, kept = Anchors(), []
    for section in sections:
        blocks = [block for block in section.blocks if has_results or not isinstance(block, ResultsBox)]
        if blocks or section.heading:
            kept.append(replace(section, key=keys.new("key", section.key).removeprefix("key-"), blocks=blocks))
    return kept
