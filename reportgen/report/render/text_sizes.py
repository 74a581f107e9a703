"""How much room a Text takes, from the font's own sizes. In ems."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from reportgen.notation.numbers import Written
from reportgen.report.document import Footnote, LineBreak, Maths, Styled, Text
from reportgen.report.render.fonts import BOLD, ITALIC, MONO, ROMAN, text_width
from reportgen.report.render.maths.boxes import beside
from reportgen.report.render.maths.breaking import pieces
from reportgen.report.render.maths.lines import line_height, maths_box, written_box

LINE = 1.32  # as in the stylesheet
_SPACE = 0.25


class Word(NamedTuple):
    """What does not break, the height of a line that holds it, and what follows: "", a space or a line break."""

    width: float
    line: float = LINE
    end: str = ""


def words_of(text: Text) -> list[Word]:
    words: list[Word] = []
    for part in _parts(text, ROMAN):
        if words and not words[-1].end:
            last = words.pop()
            part = Word(last.width + part.width, max(last.line, part.line), part.end)
        words.append(part)
    return words


def _parts(text: Text, face: str) -> Iterator[Word]:
    for part in text:
        if isinstance(part, Styled):
            yield from _parts(part.text, {"em": ITALIC, "strong": BOLD, "code": MONO}.get(part.style, face))
        elif isinstance(part, Maths):
            runs = [beside(run) for run in pieces(maths_box(part.latex), display=False)]
            for count, run in enumerate(runs, 1):
                broken = count < len(runs)
                yield Word(run.width - _SPACE * broken, line_height(run, display=False), " " * broken)
        elif isinstance(part, Written):
            yield Word(written_box(part).width)
        elif isinstance(part, LineBreak):
            yield Word(0.0, end="\n")
        elif isinstance(part, Footnote):
            yield Word(0.4 * len(str(part.number)))
        else:
            for word, gap in re.findall(r"([^ \t\n]*)([ \t\n]*)", str(part)):
                yield Word(text_width(word, face) * (0.82 if face == MONO else 1), end=" " * bool(gap))


def lines_in(words: list[Word], room: float) -> list[Word]:
    """The lines that the words fill, each as one long word."""
    lines: list[Word] = []
    for word in words:
        if lines and lines[-1].end != "\n" and lines[-1].width + _SPACE + word.width <= room:
            last = lines.pop()
            word = Word(last.width + _SPACE + word.width, max(last.line, word.line), word.end)
        lines.append(word)
    return lines


def text_height(text: Text, room: float) -> float:
    return sum(line.line for line in lines_in(words_of(text), room))
