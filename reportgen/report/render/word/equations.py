"""Displayed equations in Word."""

from __future__ import annotations

from reportgen.notation.numbers import Written
from reportgen.report.document import Aligned, AlignedRow, Equation, Maths
from reportgen.report.line_breaks import length_of, terms_of
from reportgen.report.render.word.elements import KEEP_WITH_NEXT, run, setting
from reportgen.report.render.word.inline import Runs
from reportgen.report.render.word.omml import omml
from reportgen.report.render.word.tables import cell, grid, row, spacer

_DIGIT = 135  # twips; an equation's are a little wider than the text's
_NUMBER, _INDENT = 700, 720  # twips for an equation's number, and before a continued line
_MIDDLE = setting("vAlign", "center")


def equation_xml(equation: Equation, runs: Runs, keep: bool) -> str:
    """`keep` it on the page of what follows."""
    package = runs.package
    lines = _lines(equation.pieces, (package.line - 2 * _NUMBER) / _DIGIT)
    paragraphs = ""
    for index, line in enumerate(lines):
        look = KEEP_WITH_NEXT * (keep or index + 1 < len(lines))
        if equation.centred:
            paragraphs += _displayed(line, runs, "center", look)
        else:
            paragraphs += _displayed(line, runs, "left", look + f'<w:ind w:left="{_INDENT}"/>' * bool(index), "Working")
    if not equation.anchor:
        return paragraphs
    return _numbered([([paragraphs], equation)], [package.line - 2 * _NUMBER], runs)


def aligned_xml(aligned: Aligned, runs: Runs) -> str:
    count, room = aligned.columns, runs.package.line - 2 * _NUMBER
    sides = ["center"] if count == 1 else ["left" if index % 2 else "right" for index in range(count)]
    cells = [[maths.latex for maths in line.cells] + [""] * (count - len(line.cells)) for line in aligned.rows]
    lengths = [4 + max(map(length_of, column)) for column in zip(*cells, strict=True)]
    slack = max(0.0, room / _DIGIT - sum(lengths)) / min(2, count)
    lengths = [length + slack * (index in (0, count - 1)) for index, length in enumerate(lengths)]
    widths = [round(room * length / sum(lengths)) for length in lengths]

    def paragraphs(latex: str, side: str, size: int) -> str:
        return "".join(_displayed(line, runs, side) for line in _lines([Maths(latex)], size / _DIGIT))

    rows = [list(map(paragraphs, texts, sides, widths)) for texts in cells]
    return _numbered(list(zip(rows, aligned.rows, strict=True)), widths, runs)


def _numbered(rows: list[tuple[list[str], Equation | AlignedRow]], widths: list[int], runs: Runs) -> str:
    """A table with each number at the right: beside text in its paragraph, Word would set an equation small."""
    package, lines = runs.package, []
    for contents, formula in rows:
        number = ""
        if formula.anchor:
            own = package.bookmarked(formula.anchor, run(formula.number))
            number = run("(") + (own if formula.tagged else runs.numbered("Equation", formula.anchor, formula.number))
            number += run(")")
        ends = [package.paragraph("Equation", text, setting("jc", "right")) for text in ("", number)]
        parts = zip([ends[0], *contents, ends[1]], [_NUMBER, *widths, _NUMBER], strict=True)
        lines.append(row([cell(content, size, _MIDDLE) for content, size in parts]))
    return grid(lines, [_NUMBER, *widths, _NUMBER]) + spacer(runs)


def _displayed(latex: str, runs: Runs, side: str, look: str = "", style: str = "Equation") -> str:
    maths = latex and f'<m:oMathPara><m:oMathParaPr><m:jc m:val="{side}"/></m:oMathParaPr>{omml(latex)}</m:oMathPara>'
    return runs.package.paragraph(style, maths, look + setting("jc", side))


def _lines(pieces: list[Maths | Written], room: float) -> list[str]:
    """The equation in lines of `room` digits. Word would break it by itself, but LibreOffice does not."""
    lines = [""]
    for piece in pieces:
        if isinstance(piece, Written):
            terms = [f"{lines[-1].endswith('=') * '='} {piece.latex()}"]
            lines[-1] = lines[-1].removesuffix("=")
        else:
            terms = terms_of(piece.latex) if length_of(piece.latex) > room else [piece.latex]
        for term in terms:
            if length_of(lines[-1]) > room / 6 and length_of(f"{lines[-1]} {term}") > room:
                lines.append("")
            lines[-1] += f" {term}"
    return [line.lstrip() for line in lines if line.strip()] or [""]
