"""A submission read in spite of slips outside its calculation: in the prose, a caption or the list of results."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from urllib.parse import unquote

from reportgen import limits
from reportgen.datafiles.formats.encodings import decode
from reportgen.errors import ExperimentError, InputError, Problem, Problems, located, nearest
from reportgen.experiment.folder import Folder
from reportgen.experiment.load import Draft, load
from reportgen.experiment.model.experiment import Experiment
from reportgen.experiment.schema import EXPERIMENT
from reportgen.experiment.sections.conventions import CONVENTIONS
from reportgen.experiment.sections.fits import FIT
from reportgen.experiment.sections.instruments import INSTRUMENT
from reportgen.experiment.sections.measurements import MEASUREMENT
from reportgen.experiment.sections.tables import TABLE
from reportgen.experiment.syntax.nodes import Items, Node, Pairs, Scalar, compose, scalars
from reportgen.experiment.syntax.spans import all_spans

_WORDS = ("title", "authors", "course", "date", "text", "report", "bibliography")
_DISPLAYS = ("graphs", "compare", "results")
_WITH_ENTRIES = ("instruments", "constants", "measurements", "tables", "formulas", "fits")
_LOOKS = ("description", "symbol", "expected", "caption", "label", "axes", "limits", "lines", "curves", "style",
          "width", "residuals", "band", "chosen_points")  # fmt: skip
_ENTRY_KEYS = (*_LOOKS, "formula", *FIT.keys, *TABLE.keys, *MEASUREMENT.keys, *INSTRUMENT.keys)
_INNER_KEYS = {*_ENTRY_KEYS, *CONVENTIONS.keys} - {*_LOOKS, *EXPERIMENT.keys}
_MOST_BLANKED = 5


@dataclass(frozen=True)
class Work:
    """An experiment as far as it can be computed, with the `slips` that were passed over.

    `faults` are in the calculation itself, and `unreadable` the names that they would have defined.
    """

    experiment: Experiment
    slips: list[Problem]
    faults: list[Problem]
    unreadable: set[str]


def read_work(folder: Folder, name: str, has_conventions: bool = False) -> Work:
    """Where the course `has_conventions`, a student need not hand in the file that holds them."""
    slips: list[Problem] = []
    root = None
    try:
        draft = load(folder, name)
    except ExperimentError as error:
        if not (root := _without_broken_prose(folder, name, slips)):
            raise error from None
        draft = Draft(root, folder, name)
    found = list(draft.problems.found)
    if _faults(draft):
        root = _without_looks(root or compose(_text(folder, name), folder.label(name)))
        plain = Draft(_without_absent_conventions(root, folder) if has_conventions else root, folder, name)
        draft = draft if _faults(plain) else plain
    experiment = draft.experiment
    faults = _faults(draft)
    slips += [problem for problem in found if problem not in faults]
    if not (experiment.measurements or experiment.tables or experiment.formulas):  # then it is no experiment at all
        return Work(experiment, [], [*faults, *slips], draft.unreadable)
    return Work(experiment, [*slips, *_missing_pictures(experiment)], faults, draft.unreadable)


def _faults(draft: Draft) -> list[Problem]:
    """A key that has lost its indentation may well change a result."""
    found = draft.problems.found
    return [one for one in found if one not in draft.slips or one.location.text.partition(":")[0] in _INNER_KEYS]


def _text(folder: Folder, name: str) -> str:
    return decode(folder.read(name, limits.EXPERIMENT_BYTES))[0]


def _without_broken_prose(folder: Folder, name: str, slips: list[Problem]) -> Node | None:
    """The file's nodes once the texts that are no valid YAML are blanked; None if the fault lies elsewhere."""
    try:
        lines = _text(folder, name).split("\n")
    except InputError:
        return None
    for _ in range(_MOST_BLANKED):
        try:
            root = compose("\n".join(lines), folder.label(name))
            return root if slips else None
        except ExperimentError as error:
            slips += error.problems
            rows = _prose_around(lines, error.problems[0].location.line - 1)
        if not rows:
            return None
        lines[rows.start : rows.stop] = [""] * len(rows)
    return None


def _prose_around(lines: list[str], row: int) -> range:
    """The lines of the title, or of the one text or claim, in which a row lies. Empty if it lies elsewhere."""

    def entry(starts: str, within: range) -> range:
        firsts = [index for index in within if re.match(starts, lines[index])]
        first = max((index for index in firsts if index <= row), default=None)
        end = min((index for index in firsts if index > row), default=within.stop)
        return range(0) if first is None else range(first, end)

    section = entry(r"\w+:(\s|$)", range(len(lines)))
    if not section or (key := lines[section[0]].partition(":")[0]) not in (*_WORDS, "claimed"):
        return range(0)
    if key not in ("text", "claimed") or row == section[0]:
        return section
    indent = next((found[1] for index in section[1:] if (found := re.match(r"( +)[\w.]+:", lines[index]))), None)
    return (entry(rf"{indent}[\w.]+:(\s|$)", section[1:]) if indent else None) or section


def _without_looks(root: Node) -> Node:
    """The file without what only says how results are shown, and with claims that are at least text."""

    def entry(node: Node) -> Node:
        if not isinstance(node, Pairs):
            return node
        kept = [(key, value) for key, value in node.pairs if nearest(key.text, _ENTRY_KEYS) not in _LOOKS]
        return Pairs(node.location, kept)

    def section(key: Scalar, node: Node) -> tuple[Scalar, Node]:
        if not isinstance(node, Pairs):
            return key, node
        if nearest(key.text, EXPERIMENT.keys) == "claimed":
            return replace(key, text="claimed"), _as_claims(node)
        if key.text in _WITH_ENTRIES:
            return key, Pairs(node.location, [(name, entry(value)) for name, value in node.pairs])
        return key, node

    if not isinstance(root, Pairs):
        return root
    return Pairs(root.location, [section(key, node) for key, node in root.pairs if not _is_aside(key, node)])


def _is_aside(key: Scalar, node: Node) -> bool:
    """Whether a top-level key is a display, or a note such as `group: 7`."""
    if key.text in _INNER_KEYS:
        return False
    if meant := nearest(key.text, EXPERIMENT.keys):
        return meant in _DISPLAYS
    parts = node.items if isinstance(node, Items) else [node]
    return all(isinstance(part, Scalar) for part in parts)


def _as_claims(node: Pairs) -> Pairs:
    """Of two claims for one name, the first counts."""
    first: dict[str, tuple[Scalar, Node]] = {}
    for name, value in node.pairs:
        text = (
            value if isinstance(value, Scalar) else Scalar(value.location, " | ".join(s.text for s in scalars(value)))
        )
        first.setdefault(name.text, (name, text))
    return Pairs(node.location, list(first.values()))


def _without_absent_conventions(root: Node, folder: Folder) -> Node:
    def is_absent(node: Node) -> bool:
        try:
            return isinstance(node, Scalar) and not folder.read(node.text, limits.EXPERIMENT_BYTES)
        except InputError:
            return True

    if not isinstance(root, Pairs):
        return root
    return Pairs(root.location, [(k, node) for k, node in root.pairs if k.text != "conventions" or not is_absent(node)])


def _missing_pictures(experiment: Experiment) -> Iterator[Problem]:
    problems = Problems()
    for prose in experiment.prose:
        for span, line in all_spans(prose.text) if "![" in prose.text else ():
            if span.kind == "image" and not re.match(r"\w+://", file := span.details[0]):
                with problems.collect(), located(prose.line(line)):
                    with suppress(InputError):
                        experiment.folder.read(unquote(file), limits.REPORT_BYTES)
                        continue
                    experiment.folder.read(file, limits.REPORT_BYTES)
    yield from problems.found
