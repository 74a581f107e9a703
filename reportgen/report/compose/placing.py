"""The report's Markdown as blocks, with ours where the author places them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from reportgen.errors import ExperimentError, InputError, Location, located, suggest
from reportgen.experiment.model.text import Prose
from reportgen.experiment.sections.text import TEXT_SECTIONS
from reportgen.experiment.syntax.spans import scan
from reportgen.report.compose.automatic import COMPUTED, Automatic, uncertainty_blocks
from reportgen.report.compose.blocks.data.instruments import instrument_blocks
from reportgen.report.compose.blocks.data.recorded import measurement_blocks
from reportgen.report.compose.subjects import subject_of
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Bibliography, Block, Contents, Figure, ResultsBox, Table
from reportgen.report.markup.anchors import anchor_of
from reportgen.report.markup.blocks import Blocks, Placement, placement_of

_MADE = {"instruments": instrument_blocks, "measurements": measurement_blocks, "uncertainties": uncertainty_blocks}
_SECTIONS = ("results", "contents", "bibliography", *_MADE, *COMPUTED, *TEXT_SECTIONS.keys)
_ONCE = ("results", "contents", "bibliography")
_WHY_EMPTY = {
    "budget": "the value is exact",
    "graphical": "the fit is not a straight line on its graph",
    "working": "the value is given as it is",
}


class Placer:
    """Reads the author's prose. `survey` first notes all that is placed, so that no block repeats another."""

    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self.text = writer.experiment.text
        self.columns: set[str] = set()  # that some table shows
        self._expansions: dict[str, Prose] = {}
        self._open: list[str] = []  # the sections that are being read, one inside the other
        self._done: set[str] = set()
        self._whole: set[str] = set()  # the tables that stand somewhere with all their readings

    def survey(self, prose: Prose, found: set[tuple[str, str]]) -> None:
        """Adds the placements of the prose to `found`, and those of the texts that it places."""
        for placement in _placements(prose):
            name = placement.names.lower()
            if placement.kind != "section":
                with suppress(InputError, ExperimentError):  # it is raised when the prose is read
                    subject = subject_of(placement, self.writer)
                    self.columns.update(subject.columns)
                    # A few columns of a table do not stand for all its readings.
                    into = found if self.columns.issuperset(subject.lacking) else self.writer.automatic
                    into |= {(placement.kind, name) for name in subject.names}
                    if placement.kind == "table" and not subject.lacking:
                        self._whole.update(subject.names)
            elif ("section", name) not in found:
                found |= {("section", name), *([("section", "bibliography")] if name == "references" else [])}
                if name in self.text:
                    self.survey(self.text[name], found)

    def expand(self, keys: list[str]) -> None:
        """Settles what the computed sections with these keys hold: all that is not placed elsewhere."""
        automatic, writer = Automatic(self.writer), self.writer
        for key in keys:
            self._expansions[key] = generated("\n\n".join(COMPUTED[key](automatic)), writer)
            self.survey(self._expansions[key], writer.automatic)

    def blocks(self, prose: Prose, level: int = 0) -> list[Block]:
        return Blocks(prose, self.writer.markup, self._place, level).read()

    def _place(self, placement: Placement) -> list[Block]:
        kind, where = placement.kind, placement.location
        with self.writer.markup.problems.collect(), located(where):
            if kind == "section":
                return self._section(placement.names.lower(), placement)
            subject = subject_of(placement, self.writer)
            blocks = list(subject.blocks())
            if subject.lacking and subject.names[0] in self._whole:
                return self._unnamed(blocks)
            if not blocks and where.line:
                message = f"{{{{ {kind} {placement.names} }}}} prints nothing: {_WHY_EMPTY.get(kind, 'it is empty')}"
                self.writer.scope.warn("empty-block", message, where)
            if kind in ("table", "figure"):
                self._name(blocks, f"tbl-{subject.names[0]}" if kind == "table" else f"fig-{placement.names}", where)
            return blocks
        return []

    def _unnamed(self, blocks: list[Block]) -> list[Block]:
        """An excerpt of a table, which leaves the name to the whole."""
        anchors = self.writer.anchors
        anchors.taken -= {block.anchor for block in blocks if isinstance(block, Table)}
        return [replace(block, anchor=anchors.new("tbl")) if isinstance(block, Table) else block for block in blocks]

    def _name(self, blocks: list[Block], label: str, where: Location) -> None:
        """Lets the name under which a table or a figure was placed refer to it."""
        anchors, anchor = self.writer.anchors, anchor_of(label)
        first = next((block for block in blocks if isinstance(block, Table | Figure)), None)
        if anchor in anchors.labels and not where.text.endswith(f"#{label}}}"):
            self.writer.scope.advise("duplicate-label", f"@{label} means the one with that label, not this", where)
        elif first and first.anchor != anchor and anchor not in anchors.taken:
            anchors.aliases.setdefault(anchor, first.anchor)

    def _section(self, key: str, placement: Placement) -> list[Block]:
        if key not in _SECTIONS:
            raise InputError(f"there is no section '{placement.names}'", suggest(key, dict.fromkeys(_SECTIONS)))
        if key in self._open:
            raise InputError(f"text.{key} would stand inside itself", "remove this line")
        if key in self._done and key in _ONCE:
            message = f"{{{{ section {key} }}}} is placed twice, and stands at the first place"
            self.writer.scope.warn("empty-block", message, placement.location)
            return []
        self._done.add(key)
        if key in _MADE:
            return list(_MADE[key](self.writer))
        if key in _ONCE:
            box = ResultsBox(titled=not placement.level)
            return [box if key == "results" else Contents() if key == "contents" else Bibliography()]
        prose = self._expansions.get(key) or self.text.get(key)
        if not prose and key != "references":
            message = f"{{{{ section {key} }}}} prints nothing: the experiment file has no text.{key}"
            self.writer.scope.warn("empty-block", message, placement.location)
        self._open.append(key)
        blocks = self.blocks(prose, placement.level) if prose else []
        self._open.pop()
        if key == "references" and "bibliography" not in self._done:
            blocks += self._section("bibliography", placement)
        return blocks


def generated(markdown: str, writer: Writer) -> Prose:
    """Markdown of our own, which has no lines for a message to name."""
    return Prose(markdown, Location(writer.experiment.folder.label(writer.experiment.file)))


def _placements(prose: Prose) -> Iterator[Placement]:
    return filter(None, (placement_of(span, prose.line(span.line)) for span in scan(prose.text).spans))
