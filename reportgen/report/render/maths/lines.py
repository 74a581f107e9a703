"""Maths in a sentence and on lines of its own, as HTML that breaks where it may, and shrinks where it must."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from html import escape

from reportgen.notation.numbers import Written
from reportgen.report.document import Aligned, Equation, Maths
from reportgen.report.render.fonts import MONO, NO_SPACE, text_width
from reportgen.report.render.maths.boxes import Box, Role, beside, em, space, text
from reportgen.report.render.maths.breaking import Atoms, lines_of, pieces
from reportgen.report.render.maths.constructs import DISPLAY, TEXT, Style, cell_of
from reportgen.report.render.maths.mathml import mathml
from reportgen.report.render.maths.typeset import typeset
from reportgen.report.render.shrinking import MEASURE, shrunk

_LINE = 0.96, 0.36  # a line of text, above and below its baseline
_INDENT = 3.5  # of the working's later lines, as in the stylesheet
_ALIGNED = re.compile(r"\\begin\{(aligned|split|gathered)\}((?:(?!\\begin|\\&).)*)\\end\{\1\}([.,;]?)", re.S)


@lru_cache(maxsize=4096)
def maths_box(latex: str, display: bool = False) -> Box:
    """`latex` must have passed `fault_in`, or be the project's own."""
    try:
        return typeset(mathml(latex), Style(DISPLAY if display else TEXT))
    except Exception:  # the converter has no common base for its errors; better the source than no report
        parts = [Box(f"<code>{escape(sign)}</code>", 0.82 * text_width(sign, MONO), 0.7, 0.2) for sign in f"${latex}$"]
        return replace(beside(parts), html=f"<code>${escape(latex)}$</code>")


def written_box(value: Written) -> Box:
    return text(value.with_fixed_space())


@lru_cache(maxsize=4096)
def inline_maths(latex: str) -> str:
    box = maths_box(latex)
    return _runs(pieces(box, display=False), box.stacked, display=False, beside_it=6.0)  # it may stand in a list


def equation_line(parts: Sequence[Maths | Written]) -> str:
    """An equation's pieces, for a block that the template supplies."""
    box = _joined(parts)
    return _runs(pieces(box, display=True), box.stacked, display=True, beside_it=_INDENT)


def displayed(block: Equation | Aligned, taken: float = 0.0) -> str:
    """A display, in a line of which lists or quotations have `taken` some ems."""
    if isinstance(block, Aligned):
        labels = [(row.anchor, row.number) for row in block.rows]
        return _aligned([[cell.latex for cell in row.cells] for row in block.rows], labels, taken)
    first = block.pieces[0]
    if len(block.pieces) == 1 and isinstance(first, Maths) and (found := _ALIGNED.fullmatch(first.latex.strip())):
        lines = re.split(r"\\\\(?:\s*\[[^]]*\])?", found[2].strip().removesuffix("\\\\") + found[3])
        rows = [line.split("&") for line in lines]
        html = _aligned(rows, [("", "")] * (len(rows) - 1) + [("", block.number)], taken)
        return f'<div id="{block.anchor}">{html}</div>' if block.anchor else html
    box, margin = _joined(block.pieces), _tag_width([block.number])
    taken += 2 * margin if block.centred else _INDENT + margin
    runs = _runs(pieces(box, display=True), box.stacked, display=True, beside_it=taken)
    look = "centred" if block.centred else "concludes" * block.concludes
    return _line(runs, look, block.anchor, block.number, margin)


def display_lines(block: Equation | Aligned, room: float) -> list[Box]:
    """The lines that a display will have in `room` ems, near enough to tell its height."""
    if isinstance(block, Aligned):
        return [_joined(row.cells) for row in block.rows]
    return lines_of(_joined(block.pieces), room - (0 if block.centred else _INDENT - 1))


def _joined(parts: Sequence[Maths | Written]) -> Box:
    """A piece that begins with an operator is set after an empty atom, and so gets its space."""
    atoms: list[Box] = []
    for part in parts:
        if isinstance(part, Written):
            atoms += [space(0.25)] * bool(atoms and atoms[-1].role is not Role.SPACE) + [written_box(part)]
        else:
            box = maths_box("{}" * bool(atoms) + part.latex, display=True) if part.latex.strip() else Box()
            atoms += [atom for atom in box.parts or [box] if atom.html]
    return beside(atoms)


def _tag_width(numbers: Sequence[str]) -> float:
    widest = max(text_width(f"({number})") if number else 0.0 for number in numbers)
    return widest and min(round(widest + 0.8, 1), 8.0)


def _line(content: str, look: str, anchor: str, number: str, margin: float) -> str:
    """A line of a display. Its number stands in a `margin`, on the last baseline."""
    if margin:
        sides = f"padding:0 {em(margin)} 0 {em(margin * ('centred' in look))};margin-right:{em(-margin * bool(number))}"
        content = f'<span class="tagged" style="{sides}">{content}</span>'
        content += f'<span class="tag" style="width:{em(margin)}">({escape(number)})</span>' * bool(number)
    identity = f' id="{anchor}"' * bool(anchor)
    return f'<div class="{f"equation {look}".strip()}"{identity}>{content}</div>'


def _aligned(rows: Sequence[Sequence[str]], labels: Sequence[tuple[str, str]], taken: float) -> str:
    """Rows that line up. If they are too wide for that, each is a line that breaks, as the working's do."""
    cells = [[_cell(latex, column) for column, latex in enumerate(row)] for row in rows]
    columns = range(max(map(len, cells)))
    widths = [max(row[column].width for row in cells if column < len(row)) for column in columns]
    gaps = [2.0 * bool(column and column % 2 == 0) for column in columns]
    margin, total = _tag_width([number for _, number in labels]), sum(widths) + sum(gaps)
    lines = []
    for row, (anchor, number) in zip(cells, labels, strict=True):
        if len(columns) > 1 and total + 2 * margin + taken <= 1.1 * MEASURE:
            full = [*row, *[Box()] * (len(columns) - len(row))]
            parts = [cell_of(full[at], widths[at], "left" if at % 2 else "right", gaps[at]) for at in columns]
            runs, look = [[box for part in parts for box in part]], "centred"
        else:
            if len(columns) > 1 and widths[0] < MEASURE / 4:
                row = [cell_of(row[0], widths[0], "right", 0.0)[1], *row[1:]]
            atoms = [atom for at, cell in enumerate(row) for atom in (space(gaps[at]), *(cell.parts or [cell]))]
            runs, look = pieces(beside(atoms), display=True), "centred" * (len(columns) == 1)
        content = _runs(runs, stacked=True, display=True, beside_it=taken + (2 * margin if look else _INDENT + margin))
        lines.append(_line(content, f"{look} row", anchor, number, margin))
    return f'<div class="rows">{"".join(lines)}</div>'


def _cell(latex: str, column: int) -> Box:
    return maths_box("{}" * (column % 2) + latex, display=True) if latex.strip() else Box()


def _runs(runs: Sequence[Atoms], stacked: bool, display: bool, beside_it: float = 0.0) -> str:
    """Runs that do not break, with a place to break between them. All shrink alike if one is wider than the page."""
    look, html = "maths stacked" if stacked else "maths", []
    widest = max(beside(run).width for run in runs)
    style = shrunk(widest, beside_it)
    for index, run in enumerate(runs, 1):
        gap = NO_SPACE * (index < len(runs))
        if gap and run and run[-1].html == "\u00a0":
            run, gap = run[:-1], " "
        box = beside(run)
        html.append(f'<span class="{look}"{style}>{_strut(box, display)}{box.html}</span>{gap}')
    return "".join(html)


def _strut(box: Box, display: bool) -> str:
    """What makes room for a box that is taller than a line of text."""
    height, depth = _extent(box, display)
    if (height, depth) == _LINE:
        return ""
    return f'<span class="strut" style="height:{em(height + depth)};vertical-align:{em(-depth)}"></span>'


def _extent(box: Box, display: bool) -> tuple[float, float]:
    margin = 0.14 if display else 0.04
    height, depth = box.height + margin, box.depth + margin
    if height <= _LINE[0] + 0.06 and depth <= _LINE[1] + 0.06:
        return _LINE
    return max(height, _LINE[0]), max(depth, _LINE[1])


def line_height(box: Box, display: bool) -> float:
    """The height of a line that holds the box."""
    return sum(_extent(box, display))
