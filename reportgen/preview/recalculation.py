"""An edit of the prose changes no number, so the preview keeps its last analysis."""

from __future__ import annotations

from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from pathlib import Path

from reportgen.analysis.analyse import analyse_file
from reportgen.analysis.outcome import Analysis
from reportgen.analysis.slips.leftovers import advise_on_text
from reportgen.datafiles.formats.encodings import decode
from reportgen.errors import Location
from reportgen.experiment.folder import DiskFolder, normal_name
from reportgen.experiment.load import Draft
from reportgen.experiment.parts.yaml_file import read_yaml
from reportgen.experiment.syntax.nodes import Items, Node, Pairs, Scalar
from reportgen.preview.stamps import Stamps, stamps

_PROSE = ("text", "report", "bibliography")


@dataclass(frozen=True)
class _Calculation:
    """An analysis, and all that it rests on: the other `sections` of the file, and the data files."""

    analysis: Analysis
    sections: Pairs
    lines: list[str]
    files: dict[str, bytes]
    stamps: Stamps


class Recalculation:
    def __init__(self) -> None:
        self._last: _Calculation | None = None
        self._known: set[Path] = set()
        self._lines: list[str] = []
        self._now_at: dict[int, int] = {}  # a kept line's number in the edited file
        self.reused = False  # whether the latest analysis was the kept one

    def forget(self) -> None:
        self._last = None

    def analyse(self, folder: DiskFolder, name: str, language: str | None) -> Analysis:
        """What `analyse_file` gives, but that what is kept has the lines from before the edit: see `placed`."""
        self.reused, root = False, read_yaml(folder, name)
        self._lines = decode(folder.used[normal_name(name)])[0].split("\n")
        if not isinstance(root, Pairs):
            return analyse_file(folder, name, language)
        prose, sections = (
            Pairs(root.location, [pair for pair in root.pairs if (pair[0].text in _PROSE) == wanted])
            for wanted in (True, False)
        )
        words = Draft(prose, folder, name)
        last = self._last
        if last and not words.problems.found and _content(sections) == _content(last.sections):
            self.reused = stamps(last.stamps) == last.stamps
        if not (last and self.reused):
            return self._anew(folder, name, language, sections)
        pairs = SequenceMatcher(None, last.lines, self._lines).get_matching_blocks()
        self._now_at = {old + n + 1: new + n + 1 for old, new, size in pairs for n in range(size)}
        folder.used |= last.files
        folder.asked |= last.stamps.keys()
        new = words.experiment
        experiment = replace(
            last.analysis.experiment, folder=folder, text=new.text, report=new.report, bibliography=new.bibliography
        )
        kept = [notice for notice in last.analysis.scope.notices if notice.code != "stand-in"]
        scope = replace(last.analysis.scope, experiment=experiment, notices=kept)
        advise_on_text(scope)
        return replace(last.analysis, scope=scope)

    def placed(self, where: Location) -> Location:
        """The place of a warning in the file as it is now."""
        if not (self.reused and self._last and where.file == self._last.sections.location.file):
            return where
        is_current = where.line <= len(self._lines) and where.text in self._lines[where.line - 1]
        return where if is_current else replace(where, line=self._now_at.get(where.line, where.line))

    def _anew(self, folder: DiskFolder, name: str, language: str | None, sections: Pairs) -> Analysis:
        self._last = None
        # Stamped before they are read, or a save in between would be missed. So files are kept from their second use.
        before, of_prose, read_for_prose = stamps(self._known), set(folder.asked), set(folder.used)
        analysis = analyse_file(folder, name, language)
        self._known = folder.asked - of_prose
        if self._known <= before.keys():
            untouched = replace(analysis, scope=replace(analysis.scope, notices=list(analysis.scope.notices)))
            files = {key: content for key, content in folder.used.items() if key not in read_for_prose}
            self._last = _Calculation(
                untouched, sections, self._lines, files, {path: before[path] for path in self._known}
            )
        return analysis


def _content(node: Node) -> object:
    """The node without its places."""
    if isinstance(node, Scalar):
        return node.text, node.style, node.tight
    if isinstance(node, Items):
        return [_content(item) for item in node.items]
    return tuple((key.text, _content(value)) for key, value in node.pairs)
