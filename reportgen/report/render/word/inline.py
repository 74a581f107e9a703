"""Running text in Word."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from reportgen.notation.numbers import Written
from reportgen.report.document import Citation, CrossReference, Footnote, Inline, LineBreak, Maths, Styled, Text
from reportgen.report.render.word.elements import field, run, setting
from reportgen.report.render.word.omml import omml
from reportgen.report.render.word.package import Package

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_LOWERED = str.maketrans(_RAISED, "0123456789−")
_CHARACTER_STYLES = {"code": "Verbatim Char", "link": "Hyperlink", "mark": "footnote reference"}


@dataclass(frozen=True)
class Runs:
    """Writes text as runs. `styles` are those of the Styled parts around it."""

    package: Package
    styles: frozenset[str] = frozenset()
    in_footnote: bool = False

    def __call__(self, text: Text) -> str:
        return "".join(map(self._inline, text))

    def styled(self, style: str) -> Runs:
        return replace(self, styles=self.styles | {style})

    @property
    def look(self) -> str:
        """The runs' properties, in the order that the schema demands."""
        named = [name for style, name in _CHARACTER_STYLES.items() if style in self.styles]
        shift = "superscript" if "sup" in self.styles else "subscript" if "sub" in self.styles else ""
        return (
            "".join(self.package.style(name, "rStyle") for name in named[-1:])
            + "<w:b/>" * ("strong" in self.styles)
            + "<w:i/>" * ("em" in self.styles)
            + setting("color", "666666") * ("grey" in self.styles)
            + setting("vertAlign", shift) * bool(shift)
        )

    def _inline(self, part: Inline) -> str:
        if isinstance(part, Maths):
            return omml(part.latex)
        if isinstance(part, Written):
            pieces = re.split(f"([{_RAISED}]+)", part.with_fixed_space().replace(" ", "\u00a0"))
            raised = self.styled("sup").look
            return "".join(
                run(p.translate(_LOWERED), raised if i % 2 else self.look) for i, p in enumerate(pieces) if p
            )
        if isinstance(part, Styled):
            inner = self.styled(part.style)(part.text)
            relation = part.url and self.package.link(part.url, self.in_footnote)
            return f'<w:hyperlink r:id="{relation}">{inner}</w:hyperlink>' if relation else inner
        if isinstance(part, CrossReference):
            return self._reference(part)
        if isinstance(part, Citation):
            return self._citation(part)
        if isinstance(part, Footnote):
            return self._footnote(part)
        return "<w:r><w:br/></w:r>" if isinstance(part, LineBreak) else run(part, self.look)

    def _field(self, anchor: str, shown: str, kind: str = "REF", switches: str = "") -> str:
        return field(f"{kind} {self.package.bookmark_name(anchor)} {switches}\\h", shown, self.look)

    def _reference(self, reference: CrossReference) -> str:
        before, _, after = str(reference).rpartition(reference.number)
        if reference.target == "figure" and not reference.number.isdigit():  # a panel, which Word does not count
            name = self.package.bookmark_name(reference.anchor)
            return f'<w:hyperlink w:anchor="{name}">{run(str(reference), self.look)}</w:hyperlink>'
        switches = "\\r " if reference.target == "section" else "\\* MERGEFORMAT "
        number = self._field(reference.anchor, reference.number, switches=switches)
        return run(before, self.look) * bool(before) + number + run(after, self.look) * bool(after)

    def _citation(self, citation: Citation) -> str:
        numbers = [self._field(*pair) for pair in zip(citation.anchors, map(str, citation.numbers), strict=True)]
        note = f", {citation.note}" * bool(citation.note)
        return run("[", self.look) + run(", ", self.look).join(numbers) + run(f"{note}]", self.look)

    def _footnote(self, note: Footnote) -> str:
        mark = Runs(self.package, frozenset({"mark"}))
        if note.repeated or self.in_footnote:
            return mark._field(note.anchor, str(note.number), "NOTEREF")
        text = run(" ") + Runs(self.package, in_footnote=True)(note.text)
        own_mark = f"<w:r><w:rPr>{mark.look}</w:rPr><w:footnoteRef/></w:r>"
        self.package.add_footnote(note.number, self.package.paragraph("footnote text", own_mark + text))
        reference = f'<w:r><w:rPr>{mark.look}</w:rPr><w:footnoteReference w:id="{note.number}"/></w:r>'
        return self.package.bookmarked(note.anchor, reference)

    def numbered(self, kind: str, anchor: str, number: str) -> str:
        """The number of a caption, an equation or a source, which Word counts, and references can point at."""
        return self.package.bookmarked(anchor, field(f"SEQ {kind} \\* ARABIC", number, self.look))

    def caption(self, label: str, anchor: str, number: str, text: Text) -> str:
        bold, word = self.styled("strong"), label.removesuffix(number)
        return bold([word]) + bold.numbered(word.strip(), anchor, number) + bold([". "]) * bool(text) + self(text)
