"""A Document as LaTeX source, with its figures."""

from __future__ import annotations

import io
import re
from collections.abc import Mapping

from reportgen.experiment.folder import DiskFolder
from reportgen.notation.numbers import Written
from reportgen.notation.symbols import GREEK, UNIT_DOT, unit_latex
from reportgen.report.document import (
    Document,
    Figure,
    Image,
    Inline,
    LineBreak,
    Maths,
    Numeral,
    Styled,
    Table,
    TableColumn,
    Text,
    plain,
)
from reportgen.report.images import template_image
from reportgen.report.render.templating import Filters, Templates
from reportgen.report.widths import width

_SPECIAL = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}", "[": "{[}", "]": "{]}",
    "*": "{*}", "\u00a0": "~",
}  # fmt: skip
_AS_MATHS = {letter: "\\" + name for name, letter in GREEK.items()} | {
    "−": "-", "×": r"\times", "±": r"\pm", "·": r"\cdot", "⋅": r"\cdot", "≈": r"\approx", "≤": r"\le", "≥": r"\ge",
    "≠": r"\ne", "∞": r"\infty", "→": r"\to", "√": r"\surd", "∝": r"\propto", "′": "{}'", "″": "{}''", "∂": r"\partial",
    **{raised: f"{{}}^{{{digit}}}" for raised, digit in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-", strict=True)},
    **{lowered: f"{{}}_{{{digit}}}" for digit, lowered in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}  # fmt: skip
_KNOWN_TO_PDFTEX = re.compile("[\0-ſ–—‘’‚“”„†…‰€]")
_COMMANDS = {"em": "emph", "strong": "textbf", "code": "texttt"}
_BABEL = {"en": "english", "it": "italian", "de": "ngerman"}


class Latex(str):
    """Source that is not to be escaped again."""


def render_latex(
    document: Document, pictures: Mapping[Figure, Image], course: DiskFolder | None, folder: str
) -> tuple[str, dict[str, bytes]]:
    """The source, and the files that it includes, by their paths, which begin with `folder`."""
    files: dict[str, bytes] = {}

    def included(name: str, image: Image) -> Latex:
        image = _includable(image)
        files[path := f"{folder}/{name}.{image.format}"] = image.content
        return Latex(path)

    def asset(name: str) -> Latex:
        return included("template-" + re.sub(r"[^A-Za-z0-9]", "-", name), template_image(course, name))

    filters: Filters = {
        "text": inline_latex,
        "plain": plain,
        "equation": lambda pieces: Latex("\n  ".join(map(_in_maths, pieces))),
        "cell": _cell,
        "column_types": _column_types,
        "verbatim": _verbatim,
        "picture": lambda figure: included(f"figure-{document.figures.index(figure) + 1}", pictures[figure]),
        "latex": Latex,
    }
    templates = Templates(filters, course, _finalize)
    source = templates.render("report.tex", report=document, asset=asset, babel=_BABEL[document.language])
    return _with_placeholders(source), files


def _finalize(value: object) -> str:
    return value if isinstance(value, Latex) else escaped(str(value))


def escaped(text: str) -> str:
    characters = (" " if not c.isprintable() and c != "\u00a0" else c for c in text)
    return "".join(_SPECIAL.get(c) or (rf"\ensuremath{{{_AS_MATHS[c]}}}" if c in _AS_MATHS else c) for c in characters)


def inline_latex(text: Text | Inline) -> Latex:
    if isinstance(text, list):
        return Latex("".join(map(inline_latex, text)))
    if isinstance(text, Maths | Written):
        source = _in_maths(text)
        return Latex(
            source
            if source.startswith((r"\qty", r"\num")) and isinstance(text, Written) and text.notation == "plus-minus"
            else f"${source or '{}'}$"
        )
    if isinstance(text, Styled) and text.url:
        url = re.sub(
            r"[^\w:/.?=@+,;-]",
            lambda m: "\\" + m[0] if m[0] in "%#&" else f"\\%{ord(m[0]):02X}",
            text.url,
            flags=re.ASCII,
        )
        return Latex(rf"\href{{{url}}}{{{inline_latex(text.text)}}}")
    if isinstance(text, Styled):
        return Latex(rf"\{_COMMANDS[text.style]}{{{inline_latex(text.text)}}}")
    return Latex(r"\leavevmode\newline " if isinstance(text, LineBreak) else escaped(str(text)))


def _in_maths(piece: Maths | Written) -> str:
    if isinstance(piece, Maths):
        return _without_unicode(piece.latex)
    unit = unit_latex(piece.unit).removeprefix(r"\mathrm{")[:-1].replace(UNIT_DOT, ".")
    unit = _without_unicode(re.sub("Ω(?![A-Za-z])", r"\\Omega", unit))
    if piece.notation == "plus-minus" and not piece.attached:
        number = (
            piece.value + f" +- {piece.uncertainty}" * bool(piece.uncertainty) + f"e{piece.power}" * bool(piece.power)
        )
        return rf"\qty{{{number}}}{{{unit}}}" if unit else rf"\num{{{number}}}"
    return _without_unicode(piece.latex())


def _without_unicode(latex: str) -> str:
    """pdfTeX knows no such characters in maths."""

    def spelled(match: re.Match[str]) -> str:
        character = match[0]
        if character in _AS_MATHS:
            return rf"\ensuremath{{{_AS_MATHS[character]}}}"
        return rf"\textup{{{character}}}" if character.isprintable() else " "

    return re.sub(r"[^ -~]", spelled, latex)


def _cell(cell: Numeral | Text, column: TableColumn) -> Latex:
    """A table's cell. In a column of numbers, siunitx wants anything else in braces."""
    if not isinstance(cell, Numeral):
        return Latex(f"{{{inline_latex(cell)}}}" + " &" * column.has_bars if column.numerals else inline_latex(cell))
    bar = "" if cell.bar is None else rf" & \share{{{100 * cell.bar:.0f}}}"
    return Latex(r"\color{gray} " * cell.excluded + cell.digits + bar)


def _column_types(table: Table) -> Latex:
    """Wrapping columns share the width that the others leave."""
    needs = [width([column], longest=60) for column in table.columns]
    room = 100 - sum(need for need, column in zip(needs, table.columns, strict=True) if not column.wraps)
    wanted = sum(need for need, column in zip(needs, table.columns, strict=True) if column.wraps)
    types = []
    for need, column in zip(needs, table.columns, strict=True):
        kind = "l"
        if numerals := column.numerals:
            sign = "-" * any(cell.digits.startswith("-") for cell in numerals)
            before = max(len(cell.digits.lstrip("-").partition(".")[0]) for cell in numerals)
            kind = f"S[table-format={sign}{before}.{column.after}]" + "@{ }l" * column.has_bars
        elif column.wraps:
            kind = f"P{{{max(0.08, (need * min(1, room / wanted) - 1.5) / 100):.2f}\\linewidth}}"
        types.append(r"@{\qquad}" * column.divided + kind)
    return Latex(" ".join(types))


def _verbatim(text: str) -> Latex:
    """Code, line by line. Not the verbatim environment, which the text could end by itself."""
    return Latex(
        "\\\\\n".join(r"\mbox{}" + escaped(line).replace(" ", "\\ ") for line in text.expandtabs(4).split("\n"))
    )


def _with_placeholders(source: str) -> str:
    """pdfTeX stops at a character that it lacks, so each gets a visible stand-in. LuaLaTeX needs none."""
    lacking = sorted({character for character in source if not _KNOWN_TO_PDFTEX.match(character)})
    lines = "".join(rf"  \DeclareUnicodeCharacter{{{ord(c):04X}}}{{[U+{ord(c):04X}]}}" + "\n" for c in lacking)
    return source.replace("  % missing characters\n", lines, 1)


def _includable(image: Image) -> Image:
    """TeX takes PDF, PNG and JPEG, and ignores the note by which a phone turns a photo upright."""
    if image.format == "pdf":
        return image
    if image.format == "svg":
        from reportgen.report.render.pdf import svg_as_pdf

        return Image("pdf", svg_as_pdf(image.content))
    import PIL.Image
    import PIL.ImageOps

    picture = PIL.Image.open(io.BytesIO(image.content))
    if image.format in ("png", "jpeg") and picture.getexif().get(0x0112, 1) == 1:
        return image
    kind, file = "jpeg" if image.format == "jpeg" else "png", io.BytesIO()
    PIL.ImageOps.exif_transpose(picture).convert("RGB" if kind == "jpeg" else "RGBA").save(file, kind)
    return Image(kind, file.getvalue())
