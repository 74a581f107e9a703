"""A report as plain data. HTML, PDF and LaTeX are renderings of it, and templates see nothing else."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

from reportgen.figures.plots import Distribution, Plot
from reportgen.notation.numbers import Written
from reportgen.notation.symbols import plain_maths

ROWS_A_PAGE = 36


@dataclass(frozen=True)
class Maths:
    """LaTeX that is known to be harmless."""

    latex: str


@dataclass(frozen=True)
class Styled:
    """Emphasised or linked text. `style` is em, strong, code, or link with its `url`."""

    style: str
    text: Text
    url: str = ""


@dataclass(frozen=True)
class LineBreak:
    pass


Inline = str | Maths | Written | Styled | LineBreak
Text = list[Inline]


@dataclass(frozen=True)
class Paragraph:
    """A paragraph. One that `leads` into what follows stays on its page."""

    kind: ClassVar[str] = "paragraph"
    text: Text
    leads: bool = False


@dataclass(frozen=True)
class Heading:
    kind: ClassVar[str] = "heading"
    text: Text


@dataclass(frozen=True)
class Equation:
    """A line may break between `pieces`. The author's own equations are centred, the working is not.

    One that `concludes` stays on the page of the line before it.
    """

    kind: ClassVar[str] = "equation"
    pieces: list[Maths | Written]
    centred: bool = False
    concludes: bool = False


@dataclass(frozen=True)
class Listing:
    """A list. `start` is the first number, or None for bullets."""

    kind: ClassVar[str] = "listing"
    entries: list[list[Block]]
    start: int | None = None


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
    """

    head: Text
    cells: list[Cell]
    unit: Text = field(default_factory=list)
    span: int = 1
    wraps: bool = False
    divided: bool = False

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
    """A table in the author's text has no `label` ("Table 3") and no caption."""

    kind: ClassVar[str] = "table"
    label: str
    caption: Text
    columns: list[TableColumn]
    notes: list[Text] = field(default_factory=list)

    @property
    def rows(self) -> int:
        return len(self.columns[0].cells)

    @property
    def on_one_page(self) -> bool:
        """A folded table is read down its blocks, which a page break would cut."""
        return self.rows <= (ROWS_A_PAGE if any(column.divided for column in self.columns) else 14)


@dataclass(frozen=True)
class Image:
    """A picture's file. `format` is png, jpeg, gif, webp, svg or pdf."""

    format: str
    content: bytes


@dataclass(frozen=True, eq=False)
class Figure:
    kind: ClassVar[str] = "figure"
    label: str
    caption: Text
    picture: Image | Plot | Distribution


Block = Paragraph | Heading | Equation | Listing | Quote | Verbatim | Table | Figure


@dataclass(frozen=True)
class Section:
    """A section of the report.

    `key` is the same in every language. The abstract and the references have no `number`.
    """

    key: str
    number: int | None
    title: str
    blocks: list[Block]


@dataclass(frozen=True)
class Result:
    name: str
    description: Text
    symbol: Maths
    value: Written
    relative: Written | None
    notes: list[Text]


@dataclass(frozen=True)
class Document:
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


def plain(text: Text) -> str:
    """The text without markup. For a window's title, an image's alternative text, or a guess at a width."""
    parts = []
    for part in text:
        if isinstance(part, Maths):
            parts.append(plain_maths(part.latex))
        else:
            parts.append(
                plain(part.text) if isinstance(part, Styled) else " " if isinstance(part, LineBreak) else str(part)
            )
    return "".join(parts)
