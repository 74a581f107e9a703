"""Running text and equations in LaTeX."""

from __future__ import annotations

import re

from reportgen.notation.numbers import Written
from reportgen.notation.symbols import UNIT_DOT, unit_latex
from reportgen.report.document import (
    AlignedRow,
    Citation,
    CrossReference,
    Equation,
    Footnote,
    Inline,
    LineBreak,
    Maths,
    Styled,
    Text,
)
from reportgen.report.line_breaks import length_of, terms_of
from reportgen.report.render.latex.characters import Latex, escaped, escaped_maths

_COMMANDS = {"em": "emph", "strong": "textbf", "code": "texttt", "sub": "textsubscript", "sup": "textsuperscript"}
_SURELY_FITS = 50  # digits across the line; anything longer is measured by TeX


def inline_latex(text: Text | Inline, floating: bool = False) -> Latex:
    """The text as source. In a `floating` one, where TeX loses footnotes, they leave only their marks."""
    if isinstance(text, list):
        return Latex("".join(inline_latex(part, floating) for part in text))
    if isinstance(text, Maths | Written):
        source = in_maths(text)
        return Latex(source if isinstance(text, Written) and _is_siunitx(text) else f"${source or '{}'}$")
    if isinstance(text, Styled):
        command = rf"href{{{_url(text.url)}}}" if text.url else _COMMANDS[text.style]
        inner = inline_latex(text.text, floating)
        breaks = text.style in ("code", "link") and all(isinstance(part, str) for part in text.text)
        return Latex(rf"\{command}{{{_breakable(inner) if breaks else inner}}}")
    if isinstance(text, CrossReference):
        command = rf"\{'eqref' if text.bracketed else 'ref'}{{{text.anchor}}}"
        return Latex(f"{escaped(text.word)}~{command}" if text.word else command)
    if isinstance(text, Citation):
        return Latex(r"\cite" + f"[{escaped(text.note)}]" * bool(text.note) + f"{{{','.join(text.anchors)}}}")
    if isinstance(text, Footnote):
        marked = floating or text.repeated
        return Latex(rf"\textsuperscript{{{text.number}}}" if marked else rf"\footnote{{{inline_latex(text.text)}}}")
    return Latex(r"\leavevmode\newline " if isinstance(text, LineBreak) else escaped(text))


def _url(url: str) -> str:
    def spelled(match: re.Match[str]) -> str:
        return "\\" + match[0] if match[0] in "%#&" else "".join(f"\\%{byte:02X}" for byte in match[0].encode())

    return re.sub(r"[^\w:/.?=@+,;-]", spelled, url, flags=re.ASCII)


def _breakable(source: str) -> str:
    """An address has no space at which a line could end."""
    return re.sub(r"(?<=\w)[/.=](?=\w)", r"\g<0>\\allowbreak{}", source) if len(source) > 30 else source


def _is_siunitx(number: Written) -> bool:
    return number.notation == "plus-minus" and not number.attached


def in_maths(piece: Maths | Written) -> str:
    if isinstance(piece, Maths):
        return escaped_maths(piece.latex)
    if not _is_siunitx(piece):
        return escaped_maths(piece.latex())
    unit = unit_latex(piece.unit).removeprefix(r"\mathrm{")[:-1].replace(UNIT_DOT, ".")
    unit = escaped_maths(re.sub("Ω(?![A-Za-z])", r"\\Omega", unit))
    number = piece.value + f" +- {piece.uncertainty}" * bool(piece.uncertainty) + f"e{piece.power}" * bool(piece.power)
    return rf"\qty{{{number}}}{{{unit}}}" if unit else rf"\num{{{number}}}"


def equation_latex(pieces: list[Maths | Written]) -> Latex:
    """A line of working, which TeX breaks by itself. A term that is wider than the line shrinks."""
    terms = [term for piece in pieces for term in _terms(piece)]
    return Latex("\n  ".join(terms))


def displayed_latex(pieces: list[Maths | Written]) -> Latex:
    """A centred equation, which TeX would let run off the page."""
    whole = " ".join(map(in_maths, pieces))
    return Latex(rf"\breakable{{{equation_latex(pieces)}}}" if length_of(whole) > _SURELY_FITS else whole)


def row_latex(row: AlignedRow) -> Latex:
    return Latex(" & ".join(_fitted(in_maths(cell), share="0.6") for cell in row.cells))


def label_latex(formula: Equation | AlignedRow) -> Latex:
    if not formula.anchor:
        return Latex(r"\notag")
    return Latex(rf"\tag{{{escaped(formula.number)}}}" * formula.tagged + rf"\label{{{formula.anchor}}}")


def _terms(piece: Maths | Written) -> list[str]:
    source = in_maths(piece)
    return list(map(_fitted, terms_of(source))) if length_of(source) > _SURELY_FITS else [source]


def _fitted(term: str, share: str = "") -> str:
    if length_of(term) <= _SURELY_FITS:
        return term
    sign = term[0] if term[0] in "=+-" else ""
    return rf"{sign} \fitted{f'[{share}]' * bool(share)}{{{term.removeprefix(sign).strip()}}}".lstrip()
