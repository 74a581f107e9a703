"""LaTeX maths as Word's own equations (OMML), by way of MathML."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from xml.etree.ElementTree import Element

from reportgen.report.render.maths.mathml import mathml
from reportgen.report.render.word.elements import escaped

_ACCENTS = {"^": "\u0302", "ˆ": "\u0302", "~": "\u0303", "˜": "\u0303", "¯": "\u0305", "˙": "\u0307", "¨": "\u0308",
            "→": "\u20d7", "ˇ": "\u030c", "˘": "\u0306"}  # fmt: skip
_LARGE = "∑∏∫∬∭∮"
_RELATIONS = "=<>≈≤≥≠≃≅∼≡∝→⇒⇔≪≫"
_BINARY = "+−-±∓×·⋅/*∗"
_OVER_AND_UNDER = ("msub", "msup", "msubsup", "munder", "mover", "munderover")
_STYLES = {"bold": "b", "bold-italic": "bi"}
_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'


@dataclass(frozen=True)
class _Run:
    """`style` is OMML's b or bi, `text` for upright words and units, or empty for the usual look of maths."""

    text: str
    style: str = ""


_NOTHING = _Run("\u200b", "text")  # Word draws a box in an empty place, and LibreOffice wants an operand there


@lru_cache(maxsize=4096)
def omml(latex: str) -> str:
    """An m:oMath element. `latex` has passed the check of users' maths, or is the project's own."""
    return f"<m:oMath>{_row([mathml(latex)])}</m:oMath>"


def _row(elements: Sequence[Element]) -> str:
    parts = _parts(elements) or [_NOTHING]
    before, after = ([_NOTHING] * _needs_operand(part) for part in (parts[0], parts[-1]))
    pieces = []
    for style, group in itertools.groupby(
        [*before, *parts, *after], lambda p: p.style if isinstance(p, _Run) else None
    ):
        text = "".join(part.text if isinstance(part, _Run) else part for part in group)
        pieces.append(text if style is None else _run(text, style))
    return "".join(pieces)


def _needs_operand(part: _Run | str) -> bool:
    return isinstance(part, _Run) and not part.style and part.text in _RELATIONS + _BINARY.replace("−", "")


def _run(text: str, style: str) -> str:
    look = "<m:nor/>" if style == "text" else f'<m:sty m:val="{style}"/>' * bool(style)
    return f'<m:r>{f"<m:rPr>{look}</m:rPr>" * bool(look)}{_FONT}<m:t xml:space="preserve">{escaped(text)}</m:t></m:r>'


def _flattened(elements: Sequence[Element]) -> list[Element]:
    flat: list[Element] = []
    for element in elements:
        is_group = element.tag in ("math", "mrow", "mstyle", "mpadded") and not _is_fenced(element)
        flat += _flattened(list(element)) if is_group else [element]
    return flat


def _is_fenced(element: Element) -> bool:
    return element.tag == "mrow" and len(element) > 1 and element[0].get("form") == "prefix"


def _parts(elements: Sequence[Element]) -> list[_Run | str]:
    pending, parts = _flattened(elements), list[_Run | str]()
    while pending:
        element = pending.pop(0)
        base = element[0] if element.tag in _OVER_AND_UNDER else element
        if base.text and base.text in _LARGE:  # it holds what follows, up to the next term
            count = next((i for i, e in enumerate(pending) if e.text and e.text in _RELATIONS + "+−"), len(pending))
            parts.append(_large_operator(element, base.text, pending[:count]))
            del pending[:count]
        elif element.tag in ("mi", "mn", "mo", "mtext", "mspace"):
            is_function = element.tag in ("mi", "mo") and re.fullmatch(r"[A-Za-z]{2,}", element.text or "")
            spaced = is_function and pending and pending[0].tag in ("mi", "mn")
            is_mark = element.text == "," and parts and pending and pending[0].tag == "mn" and _ends_in_digit(parts[-1])
            parts += [_Run(",", "text")] if is_mark else [_token(element), *[_Run("\u2009", "text")] * bool(spaced)]
        elif element.tag == "msup" and "".join(element[1].itertext()) == "∘":
            parts += [*_parts([base]), _Run("°", "text")]
        else:
            parts.append(_construct(element))
    return _negated([part for part in parts if not isinstance(part, _Run) or part.text])


def _ends_in_digit(part: _Run | str) -> bool:
    return isinstance(part, _Run) and part.text[-1:].isdigit()


def _negated(parts: list[_Run | str]) -> list[_Run | str]:
    """The parts with each \\not joined to the relation after it."""
    joined: list[_Run | str] = []
    for part in parts:
        if joined and joined[-1] == _Run("\u29f8", "text") and isinstance(part, _Run):
            joined[-1] = _Run(unicodedata.normalize("NFC", part.text + "\u0338"), part.style)
        else:
            joined.append(part)
    return joined


def _token(element: Element) -> _Run:
    text, variant = element.text or "", element.get("mathvariant", "")
    if element.tag == "mspace":
        width = float(match[1]) if (match := re.match(r"([\d.]+)em", element.get("width", ""))) else 0.0
        return _Run("\u2003" * round(width) or "\u2009" * bool(width), "text")
    if variant in _STYLES:
        return _Run(text, _STYLES[variant])
    is_variable = element.tag == "mi" and len(text) == 1 and text.isalpha() and not "Α" <= text <= "Ω"
    is_upright = variant == "normal" or element.tag == "mtext" or (text.isalpha() and not is_variable)
    # LibreOffice would take these signs for commands of its own.
    return _Run(text, "text" if (is_upright and variant != "italic") or text in "()[]{}%#&|°′″'\"^_`~" else "")


def _element(name: str, properties: str = "", **arguments: Sequence[Element]) -> str:
    inner = "".join(f"<m:{key}>{_row(value)}</m:{key}>" for key, value in arguments.items())
    return f"<m:{name}>{f'<m:{name}Pr>{properties}</m:{name}Pr>' * bool(properties)}{inner}</m:{name}>"


def _setting(name: str, value: str) -> str:
    return f'<m:{name} m:val="{escaped(value)}"/>'


def _construct(element: Element) -> str:
    children = list(element)
    first, second, third = children[:1], children[1:2], children[2:]
    match element.tag:
        case "mrow":
            closed = children[-1].get("form") == "postfix"
            ends = _setting("begChr", children[0].text or "") + _setting("endChr", (children[-1].text or "") * closed)
            return _element("d", ends, e=children[1 : len(children) - closed])
        case "mfrac":
            return _element(
                "f", _setting("type", "noBar") * (element.get("linethickness") == "0"), num=first, den=second
            )
        case "msqrt":
            return f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{_row(children)}</m:e></m:rad>'
        case "mroot":
            return _element("rad", deg=second, e=first)
        case "msub":
            return _element("sSub", e=first, sub=second)
        case "msup":
            return _element("sSup", e=first, sup=second)
        case "msubsup":
            return _element("sSubSup", e=first, sub=second, sup=third)
        case "mover" | "munder":
            return _decorated(first, second, above=element.tag == "mover")
        case "munderover":
            return f"<m:limUpp><m:e>{_decorated(first, second, False)}</m:e><m:lim>{_row(third)}</m:lim></m:limUpp>"
        case "mtable":
            return _matrix([list(row) for row in children])
        case "menclose":
            return _element("borderBox", e=children)
        case "mphantom":
            return _element("phant", _setting("show", "0"), e=children)
    return _row(children)


def _decorated(base: Sequence[Element], mark: Sequence[Element], above: bool) -> str:
    sign, side = (mark[0].text if mark[0].tag == "mo" else "") or "", "top" if above else "bot"
    if sign in ("―", "‾", "_"):
        return _element("bar", _setting("pos", side), e=base)
    if sign in ("⏞", "⏟"):
        look = _setting("chr", sign) + _setting("pos", side) + _setting("vertJc", "bot" if above else "top")
        return _element("groupChr", look, e=base)
    if above and sign in _ACCENTS:
        return _element("acc", _setting("chr", _ACCENTS[sign]), e=base)
    return _element("limUpp" if above else "limLow", e=base, lim=mark)


def _large_operator(element: Element, sign: str, operand: Sequence[Element]) -> str:
    limits = list(element)[1:]
    below, above = ([], limits) if element.tag in ("msup", "mover") else (limits[:1], limits[1:])
    look = _setting("chr", sign) + _setting("limLoc", "undOvr" if sign in "∑∏" else "subSup")
    look += _setting("subHide", "1") * (not below) + _setting("supHide", "1") * (not above)
    ends = "".join(f"<m:{name}>{_row(end) * bool(end)}</m:{name}>" for name, end in (("sub", below), ("sup", above)))
    return f"<m:nary><m:naryPr>{look}</m:naryPr>{ends}<m:e>{_row(operand)}</m:e></m:nary>"


def _matrix(rows: list[list[Element]]) -> str:
    widest = max(rows, key=len, default=[])
    columns = "".join(
        f"<m:mc><m:mcPr>{_setting('count', '1')}{_setting('mcJc', cell.get('columnalign', 'center'))}</m:mcPr></m:mc>"
        for cell in widest
    )
    cells = (
        "".join(f"<m:e>{_row(row[i][:] if i < len(row) else [])}</m:e>" for i in range(len(widest))) for row in rows
    )
    return f"<m:m><m:mPr><m:mcs>{columns}</m:mcs></m:mPr>{''.join(f'<m:mr>{row}</m:mr>' for row in cells)}</m:m>"
