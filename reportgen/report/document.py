"""A report as plain data. HTML, PDF, LaTeX and Word are renderings of it, and templates see nothing else.

An `anchor` is unique in the report, and consists of ASCII letters, digits, - and _. Numbers, labels and what
references print are filled in by `compose/numbering.py`, so a renderer counts nothing.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property
from string import ascii_lowercase
from typing import ClassVar

from reportgen.figures.plots import Distribution, Plot
from reportgen.notation.numbers import Written
from reportgen.notation.symbols import plain_maths

ROWS_A_PAGE = 36
_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
ROMAN = tuple("x" * (number // 10) + _ROMAN_UNITS[number % 10] for number in range(1, 40))


@dataclass(frozen=True)
class Maths:
    """Plain LaTeX, with amsmath and amssymb, that is known to be harmless."""

    latex: str


@dataclass(frozen=True)
class Styled:
    """Emphasised or linked text. `style` is em, strong, code, sub, sup, or link with its `url`."""

    style: str
    text: Text
    url: str = ""


@dataclass(frozen=True)
class LineBreak:
    pass


@dataclass(frozen=True)
class CrossReference:
    """A link to a section, equation, table or figure, which `target` says.

    It prints "Table 2" with a `word`, "(3)" if `bracketed`, and otherwise the number alone.
    """

    anchor: str
    target: str = ""
    word: str = ""
    number: str = ""
    bracketed: bool = False

    def __str__(self) -> str:
        number = f"({self.number})" if self.bracketed else self.number
        return f"{self.word}\u00a0{number}" if self.word else number


@dataclass(frozen=True)
class Citation:
    """[1, 4, p. 12]: the `anchors` of entries in the bibliography, their `numbers`, and a `note`."""

    anchors: tuple[str, ...]
    numbers: tuple[int, ...] = ()
    note: str = ""

    def __str__(self) -> str:
        return f"[{', '.join(filter(None, [*map(str, self.numbers), self.note]))}]"


@dataclass(frozen=True)
class Footnote:
    """A footnote, at the place of its mark. A `repeated` one is only the mark of an earlier one."""

    text: Text
    anchor: str
    number: int = 0
    repeated: bool = False


Inline = str | Maths | Written | Styled | LineBreak | CrossReference | Citation | Footnote
Text = list[Inline]


@dataclass(frozen=True)
class Paragraph:
    """A paragraph. One that `leads` into what follows stays on its page."""

    kind: ClassVar[str] = "paragraph"
    text: Text
    leads: bool = False


@dataclass(frozen=True)
class Heading:
    """A heading inside a section: `level` 2, 3 or 4. `number` is "2.1" or "A.1", and empty unless `numbered`."""

    kind: ClassVar[str] = "heading"
    text: Text
    level: int = 2
    anchor: str = ""
    numbered: bool = False
    number: str = ""


@dataclass(frozen=True)
class Equation:
    """A line may break between `pieces`. The author's own equations are centred, the working is not.

    One that `concludes` stays on the page of the line before it. One with an `anchor` has a `number`, printed in
    brackets; if it is `tagged`, that is the author's own, and is not counted.
    """

    kind: ClassVar[str] = "equation"
    pieces: list[Maths | Written]
    centred: bool = False
    concludes: bool = False
    anchor: str = ""
    number: str = ""
    tagged: bool = False


@dataclass(frozen=True)
class AlignedRow:
    """`cells` are what stands between the &s, and may be empty. It is numbered like an Equation."""

    cells: list[Maths]
    anchor: str = ""
    number: str = ""
    tagged: bool = False


@dataclass(frozen=True)
class Aligned:
    """LaTeX's align: the columns are flush right and flush left in turn. With one cell a row, it is gather: centred."""

    kind: ClassVar[str] = "aligned"
    rows: list[AlignedRow]

    @property
    def columns(self) -> int:
        return max(len(row.cells) for row in self.rows)


@dataclass(frozen=True)
class Listing:
    """A list. `start` is the first number, or None for bullets. `counter` is 1, a, A, i or I, as in HTML."""

    kind: ClassVar[str] = "listing"
    entries: list[list[Block]]
    start: int | None = None
    counter: str = "1"
    pattern: str = "{}."  # or "{})" or "({})"

    def marker(self, index: int) -> str:
        """What stands before an entry, such as "b)". `index` counts from 0."""
        if self.start is None:
            return "•"
        count = self.start + index
        signs = {"a": ascii_lowercase, "i": ROMAN}.get(self.counter.lower(), ())
        sign = signs[count - 1] if 0 < count <= len(signs) else str(count)
        return self.pattern.format(sign.upper() if self.counter.isupper() else sign)


@dataclass(frozen=True)
class Quote:
    kind: ClassVar[str] = "quote"
    blocks: list[Block]


@dataclass(frozen=True)
class Verbatim:
    kind: ClassVar[str] = "verbatim"
    text: str


@dataclass(frozen=True)
class Numeral:
    """A cell's digits, with a decimal point. `bar` draws a share, from 0 to 1, beside them."""

    digits: str
    excluded: bool = False
    bar: float | None = None

    @property
    def before(self) -> int:
        return len(self.digits.partition(".")[0])

    @property
    def after(self) -> int:
        return len(self.digits.partition(".")[2])


Cell = Numeral | Text


@dataclass(frozen=True)
class TableColumn:
    """A column of a table.

    `span` is how many columns its head covers; 0 under another's. A `divided` one begins a folded block.
    `align` is left, center or right in the author's own tables, and otherwise empty.
    """

    head: Text
    cells: list[Cell]
    unit: Text = field(default_factory=list)
    span: int = 1
    wraps: bool = False
    divided: bool = False
    align: str = ""

    @cached_property
    def numerals(self) -> list[Numeral]:
        return [cell for cell in self.cells if isinstance(cell, Numeral)]

    @property
    def has_bars(self) -> bool:
        return bool(self.numerals) and self.numerals[0].bar is not None

    @cached_property
    def before(self) -> int:
        return max((cell.before for cell in self.numerals), default=0)

    @cached_property
    def after(self) -> int:
        return max((cell.after for cell in self.numerals), default=0)


@dataclass(frozen=True)
class Table:
    """A table. An author's own without a caption has no `anchor`, `number` ("3") or `label` ("Table 3")."""

    kind: ClassVar[str] = "table"
    label: str
    caption: Text
    columns: list[TableColumn]
    notes: list[Text] = field(default_factory=list)
    anchor: str = ""
    number: str = ""

    @property
    def rows(self) -> int:
        return len(self.columns[0].cells)

    @property
    def on_one_page(self) -> bool:
        """A folded table is read down its blocks, which a page break would cut."""
        return self.rows <= (ROWS_A_PAGE if any(column.divided for column in self.columns) else 14)


@dataclass(frozen=True)
class Image:
    """A picture's file. `format` is png, jpeg, gif, webp, svg or pdf.

    `size` is the width and height, in millimetres, at which it prints unless the author gives a width. `vector` is
    the PDF drawing that it was made from.
    """

    format: str
    content: bytes
    size: tuple[float, float] | None = None
    vector: bytes = b""


@dataclass(frozen=True, eq=False)
class Figure:
    """A figure. `width` is a share of the line, from 0 to 1; None leaves it to the picture.

    `panels` stand side by side, and replace `picture`, which is the first one's. Each has a width, a `label` such
    as "(a)", a `number` such as "2a", and perhaps a caption.
    """

    kind: ClassVar[str] = "figure"
    label: str
    caption: Text
    picture: Image | Plot | Distribution
    anchor: str = ""
    number: str = ""
    width: float | None = None
    panels: list[Figure] = field(default_factory=list)


@dataclass(frozen=True)
class ResultsBox:
    """The place of the Document's `results`, where that is not under the title. Under a heading it is not `titled`."""

    kind: ClassVar[str] = "results"
    titled: bool = True


@dataclass(frozen=True)
class ContentsEntry:
    level: int
    number: str
    text: Text
    anchor: str


@dataclass(frozen=True)
class Contents:
    """The list of sections (level 1) and of their headings, without a heading of its own."""

    kind: ClassVar[str] = "contents"
    entries: list[ContentsEntry] = field(default_factory=list)


@dataclass(frozen=True)
class BibliographyEntry:
    anchor: str
    text: Text
    number: int = 0


@dataclass(frozen=True)
class Bibliography:
    """The cited works in the order of their numbers, without a heading of its own."""

    kind: ClassVar[str] = "bibliography"
    entries: list[BibliographyEntry] = field(default_factory=list)


@dataclass(frozen=True)
class Break:
    """A new `page`, or else a rule across the line."""

    kind: ClassVar[str] = "break"
    page: bool = False


Block = (
    Paragraph | Heading | Equation | Aligned | Listing | Quote | Verbatim | Table | Figure
    | ResultsBox | Contents | Bibliography | Break
)  # fmt: skip


@dataclass(frozen=True)
class Section:
    """A section of the report.

    `key` is the same in every language, and unique. The abstract and the references have no `number`, and that of
    an `appendix` is a letter. `title` is the `heading` without markup. What stands before the first heading is a
    section without either.
    """

    key: str
    number: int | str | None
    title: str
    blocks: list[Block]
    heading: Text = field(default_factory=list)
    anchor: str = ""
    appendix: bool = False


@dataclass(frozen=True)
class Result:
    """A final result. A column gives one for each row, with that row's `label`; only the first has the description."""

    name: str
    description: Text
    symbol: Maths
    value: Written
    relative: Written | None
    notes: list[Text]
    label: str = ""


@dataclass(frozen=True)
class Document:
    """A report. The box of `results` stands under the title if `results_first`, and otherwise at a ResultsBox, if any.

    `footnotes` holds each once, in the order of their numbers.
    """

    language: str
    decimal_mark: str
    title: Text
    authors: list[str]
    course: str
    date: str
    results_title: str
    relative_title: str
    results: list[Result]
    sections: list[Section]
    figures: list[Figure]
    results_first: bool = True
    footnotes: list[Footnote] = field(default_factory=list)

    @property
    def pictured(self) -> list[Figure]:
        """Every figure and every panel: all that a template may ask the picture of."""
        return [part for figure in self.figures for part in (figure, *figure.panels)]


def plain(text: Text) -> str:
    """The text without markup. For a window's title, an image's alternative text, or a guess at a width."""
    parts = []
    for part in text:
        if isinstance(part, Maths):
            parts.append(plain_maths(part.latex))
        elif not isinstance(part, Footnote):
            parts.append(
                plain(part.text) if isinstance(part, Styled) else " " if isinstance(part, LineBreak) else str(part)
            )
    return "".join(parts)


def sentence(text: Text) -> Text:
    """The text as a sentence. With a capital and a full stop, for a description that serves as a caption."""
    words = plain([part for part in text if not isinstance(part, Citation)])
    closed = words.rstrip(' \u00a0)”"').endswith((".", "?", "!", ":"))
    return [*capitalised(text), *([] if closed else ["."])]


def capitalised(text: Text) -> Text:
    if text and isinstance(text[0], str) and re.match(r"[^\W\d_][a-zà-ÿ]{2}", text[0]):
        return [text[0][0].upper() + text[0][1:], *text[1:]]
    return text
