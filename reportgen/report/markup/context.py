"""What the pieces of an author's text share: labels, footnotes, sources, and the way to a value."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from reportgen.errors import Location, Problems, nearest
from reportgen.experiment.model.definitions import Reference
from reportgen.experiment.model.experiment import Experiment
from reportgen.experiment.model.text import Prose
from reportgen.experiment.syntax.spans import LOOK_UP, all_spans, is_spaced
from reportgen.notation.language import language
from reportgen.notation.numbers import Written
from reportgen.report.document import Citation, CrossReference, Footnote, Inline, Maths, Styled, Text
from reportgen.report.markup.anchors import NAMED, Anchors, anchor_of
from reportgen.report.markup.bibtex import Work, entry_text, read_works
from reportgen.report.markup.latex.maths import fault_in, tidied

_AFTER_A_RELATION = re.compile(r"(?:^|[=<>&]|\\(?:approx|simeq|sim|leq?|geq?|pm))\s*$")
_AT_AN_END = re.compile(r"$|[,.;]|\\(?:\\|quad|qquad|text|,[,.;])")
_ARGUMENT = re.compile(r"(?:[_^}\]]|\\[A-Za-z]+)\s*$")


@dataclass
class Context:
    """`value` gives what a look-up prints, and `is_name` whether there is anything to look up.

    `referred` holds the places that refer to each anchor, and `cited` the entry of each work that is cited.
    """

    experiment: Experiment
    warn: Callable[[str, str, Location], None]
    value: Callable[[Reference], Written | str]
    is_name: Callable[[str], bool]
    problems: Problems = field(default_factory=Problems)
    referred: dict[str, list[Reference]] = field(default_factory=dict)
    cited: dict[str, Text] = field(default_factory=dict)
    notes: dict[Location, Footnote] = field(default_factory=dict)  # those that are used, by the place of their text
    defined_notes: dict[Location, str] = field(default_factory=dict)  # the names of all that were met
    _work_anchors: dict[str, str] = field(default_factory=dict)

    @cached_property
    def anchors(self) -> Anchors:
        return Anchors({anchor_of(label) for prose in self.experiment.prose for label in _labels(prose)})

    @cached_property
    def works(self) -> dict[str, Work]:
        """The bibliography by key, whose case does not matter to BibTeX."""
        works: dict[str, Work] = {}
        for source in self.experiment.bibliography:
            with self.problems.collect():
                for work in read_works(source):
                    first = works.setdefault(work.key.casefold(), work)
                    if (first.fields, first.authors) != (work.fields, work.authors):
                        message = f"the key '{work.key}' is already used on line {first.location.line}, which is kept"
                        self.warn("duplicate-label", message, work.location)
        return works

    def label(self, labels: list[str], prefix: str, where: Location, name: str = "") -> str:
        """The anchor of something with the author's `labels`. Without any, it is made from `prefix` and `name`."""
        free = []
        for label in labels:
            if self.anchors.claim(label):
                free.append(anchor_of(label))
            else:
                self.warn("duplicate-label", f"the label '{label}' is used twice, and means the first", where)
        anchor = free[0] if free else self.anchors.new(prefix, name)
        self.anchors.aliases |= dict.fromkeys(free[1:], anchor)
        return anchor

    def refer(self, label: str, where: Location, named: bool = True, bracketed: bool = False) -> CrossReference:
        self.referred.setdefault(anchor_of(label), []).append(Reference(label, where))
        return CrossReference(anchor_of(label), word=NAMED * named, bracketed=bracketed)

    def cite(self, keys: list[str], note: str, where: Location) -> Text:
        """The citation. A key that the bibliography lacks is printed with a question mark."""
        works = [self.works[key.casefold()] for key in keys if key.casefold() in self.works]
        text: Text = [Citation(tuple(map(self._entry, works)), note=note)] if works else []
        for key in (key for key in keys if key.casefold() not in self.works):
            similar = nearest(key, (work.key for work in self.works.values()))
            why = f"the bibliography has no '{key}'" + f"; did you mean '{similar}'?" * bool(similar)
            lacking = f"'{key}' is cited, but the experiment file has no `bibliography`"
            self.warn("unknown-reference", why if self.experiment.bibliography else lacking, where)
            text.append(Styled("strong", [f"[{key}?{f', {note}' * bool(note and not works)}]"]))
        return text

    def _entry(self, work: Work) -> str:
        if work.key not in self._work_anchors:
            anchor = self._work_anchors[work.key] = self.anchors.new("ref", work.key)
            self.cited[anchor] = entry_text(work, language(self.experiment.language), self.maths)
        return self._work_anchors[work.key]

    def looked_up(self, name: str, where: Location) -> Written | str:
        with self.problems.collect():
            return self.value(Reference(name, where))
        return name

    def maths(self, latex: str, where: Location) -> Maths | Styled:
        """Users' maths with its values put in. What cannot be set as maths is shown as typed."""
        filled = LOOK_UP.sub(lambda found: self._in_maths(found, where), latex)
        plain = tidied(filled, self.experiment.style.mark)
        if fault := fault_in(plain):
            shown = " ".join(latex.split())
            self.warn("unreadable-maths", f"${shown[:60]}$ is printed as typed: {fault}", where)
            return Styled("code", [f"${shown}$"])
        return Maths(plain)

    def _in_maths(self, found: re.Match[str], where: Location) -> str:
        name, before, after = found[2], found.string[: found.start()], found.string[found.end() :].lstrip()
        if not is_spaced(found):
            if not self.is_name(name) or after.startswith(("{", "^", "_", "}")):
                return found[0]
            if not _AFTER_A_RELATION.search(before) or not _AT_AN_END.match(after):
                if not _ARGUMENT.search(before):
                    message = f"in maths, {found[0]} prints only the name; for its value write {{{{ {name} }}}}"
                    self.warn("unreadable-maths", message, where)
                return found[0]
        value = self.looked_up(name, where)
        if isinstance(value, str):
            words = re.sub(r"[\\{}$^]", " ", value)
            return rf"\ensuremath{{\text{{{words}}}}}"
        latex = value.latex()
        is_compound = value.unit or value.uncertainty or value.power or latex.startswith("-")
        is_loose = (value.uncertainty and not latex.startswith("(")) or latex.startswith("-")
        is_operand = re.search(r"(?:[-+/\w)]|\\cdot|\\times)\s*$", before) and not _AFTER_A_RELATION.search(before)
        in_words = re.search(r"\\(?:text\w*|mbox)\{[^{}]*$", before)
        if (is_compound and after.startswith("^")) or (
            is_loose and not in_words and (is_operand or after.startswith((r"\cdot", r"\times", "/")))
        ):
            latex = f"({latex})"  # a power or a factor applies to all of it
        return rf"\ensuremath{{{latex}}}"

    def as_typed(self, source: str, reason: str, where: Location, code: str = "unreadable-markdown") -> Inline:
        self.warn(code, f"{' '.join(source.split())[:60]} is printed as typed: {reason}", where)
        return " ".join(source.split())


def _labels(prose: Prose) -> Iterator[str]:
    for span, _ in all_spans(prose.text):
        if span.kind in ("attributes", "display", "image", "block", "command"):
            for found in re.finditer(r"\\label\{([^{}]*)\}|[{ ,]#([^\s{},]+)", span.source):
                yield found[1] or found[2] or ""
