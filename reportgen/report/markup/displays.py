"""Displayed maths as an equation, or as aligned rows, with their labels and tags."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from reportgen.errors import Location
from reportgen.experiment.syntax.spans import EQUATIONS
from reportgen.notation.symbols import plain_maths
from reportgen.report.document import Aligned, AlignedRow, Block, Equation, Maths, Paragraph
from reportgen.report.markup.context import Context

_ENVIRONMENT = re.compile(
    rf"\\begin\{{({EQUATIONS})(\*?)\}}(?:(?<=alignat\}}|lignat\*\}})\{{\d+\}})?(.*)\\end\{{\1\2\}}", re.S
)
_MARKING = re.compile(r"\\(label|tag)\*?\s*\{((?:[^{}]|\{[^{}]*\})*)\}|\\(?:nonumber|notag)\b")
_LAST_RELATION = re.compile(r"(?<![:<>\\])(=|\\approx)\s*$")
_STRUCTURE = re.compile(r"\\\\\*?(?:\[ *-?[\d.]+ *[a-z]{2} *\])?|\\(?:begin|end|left|right)\b|\\.|[{}&]", re.S)


@dataclass(frozen=True)
class Row:
    """One line of displayed maths. `cells` are still as typed, and `line` counts from the display's first."""

    cells: list[str]
    labels: list[str]
    tag: str
    numbered: bool
    line: int = 0


def display_blocks(latex: str, labels: list[str], punctuation: str, context: Context, where: Location) -> list[Block]:
    """An equation, or aligned ones. What cannot be set stands before them as typed, and keeps its number."""
    rows, as_typed = [], []
    for row in rows_of(latex, labels, punctuation):
        place = replace(where, line=where.line and where.line + row.line)
        cells = [context.maths(cell, place) for cell in row.cells]
        as_typed += [Paragraph([cell]) for cell in cells if not isinstance(cell, Maths)]
        anchor = context.label(row.labels, "eq", place) if row.numbered else ""
        tag = plain_maths(row.tag.replace("$", "")).strip()
        maths = [cell if isinstance(cell, Maths) else Maths(r"\ldots") for cell in cells]
        if anchor or any(isinstance(cell, Maths) and cell.latex for cell in cells):
            rows.append(AlignedRow(maths, anchor, tag, tagged=bool(tag)))
    if len(rows) == 1 and len(rows[0].cells) == 1:
        (only,) = rows
        return [*as_typed, Equation([*only.cells], True, anchor=only.anchor, number=only.number, tagged=only.tagged)]
    return [*as_typed, *([Aligned(rows)] if rows else [])]


def rows_of(latex: str, labels: list[str], punctuation: str) -> list[Row]:
    """The lines that are numbered each by itself. `labels` and `punctuation` stood after the maths."""
    environment = _ENVIRONMENT.fullmatch(latex.strip())
    name, body = (environment[1], environment[3]) if environment else ("displaymath", latex)
    numbered = bool(environment and not environment[2] and name != "displaymath")
    lines = [(start, cells) for start, cells in _split(body) if "".join(cells).strip()] or [(0, [""])]
    if punctuation:
        lines[-1][1][-1] += rf"\,{punctuation}"
    if name == "eqnarray":
        lines = [(start, [cells[0], " ".join(cells[1:])]) for start, cells in lines]
    for _, cells in lines:
        if cells[1:] and (relation := _LAST_RELATION.search(cells[0])):  # "a =& b" would lose the space after =
            cells[:2] = cells[0][: relation.start()], relation[1] + re.sub(r"^\s*(?:\\[,:; ])?", " ", cells[1])
    one_number = name in ("equation", "multline") or (not environment and len(re.findall(r"\\(?:label|tag)", body)) < 2)
    if one_number or (len(lines) == 1 and not lines[0][1][2:]):
        return [_row([_joined(name, [cells for _, cells in lines])], labels, numbered, 0)]
    return [
        _row(cells, labels if start == lines[0][0] else [], numbered, body.count("\n", 0, start))
        for start, cells in lines
    ]


def _joined(name: str, rows: list[list[str]]) -> str:
    if name == "multline" or len(rows) == 1:
        return " ".join(cell for cells in rows for cell in cells)
    inner = "aligned" if any(cells[1:] for cells in rows) else "gathered"
    body = r" \\ ".join(" & ".join(cells) for cells in rows)
    return rf"\begin{{{inner}}}{body}\end{{{inner}}}"


def _row(cells: list[str], labels: list[str], numbered: bool, line: int) -> Row:
    markings = [found for cell in cells for found in _MARKING.finditer(cell)]
    labels = [*labels, *(found[2] for found in markings if found[1] == "label")]
    tag = "".join(found[2] for found in markings if found[1] == "tag")
    numbered = bool(labels or tag) or (numbered and all(found[1] for found in markings))
    return Row([_MARKING.sub(" ", cell).strip() for cell in cells], labels, tag, numbered, line)


def _split(body: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's start and cells. Only a \\\\ or an & outside every group divides."""
    cells: list[str] = []
    depth = first = start = 0
    for token in _STRUCTURE.finditer(body):
        depth += (token[0] in ("{", r"\begin", r"\left")) - (token[0] in ("}", r"\end", r"\right"))
        if not depth and token[0].startswith(("&", r"\\")):
            cells.append(body[start : token.start()])
            start = token.end()
            if token[0] != "&":
                yield first + len(cells[0]) - len(cells[0].lstrip()), cells
                cells, first = [], start
    cells.append(body[start:])
    yield first + len(cells[0]) - len(cells[0].lstrip()), cells
