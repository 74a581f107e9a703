"""MathML as a Box."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from reportgen.report.render.maths import constructs, signs, symbols
from reportgen.report.render.maths.boxes import Box, Role, beside, moved, space, text
from reportgen.report.render.maths.breaking import WIDEST, lines_of
from reportgen.report.render.maths.constructs import DISPLAY, SCRIPT, TEXT, TINY, Style
from reportgen.report.render.maths.spacing import spaced

_SMALLEST = 0.8  # a root or a fraction may shrink this far before it changes its form instead
_EMS = {"em": 1.0, "ex": 0.45, "mu": 1 / 18, "pt": 1 / 11, "px": 0.068, "mm": 0.258, "cm": 2.58, "in": 6.55}
_NAMED_SPACES = {"negativethinmathspace": -1 / 6, "negativemediummathspace": -2 / 9, "negativethickmathspace": -5 / 18}
_RULES = ("rowlines", "columnlines")
_LIMITS = ("lim", "max", "min", "sup", "inf", "det", "gcd")
_ACCENTS = "¯―‾_^~`´˙¨ˇ˘˚→←↔⏞⏟\u20db"


def typeset(element: Element, style: Style) -> Box:
    children = list(element)
    match element.tag:
        case "mi" | "mn" | "mo" | "mtext":
            return _token(element, style)
        case "mspace":
            return space(_length(element.get("width", "")))
        case "msub" | "msup" | "msubsup" | "munder" | "mover" | "munderover":
            return _decorated(element, style)
        case "mfrac":
            return _fraction(element, style)
        case "msqrt":
            return _root(children, None, style)
        case "mroot":
            return _root(children[:1], children[1], style)
        case "mtable":
            return _table(element, style)
        case "mstyle":
            return _restyled(element, style)
        case "menclose":
            return constructs.enclosed(_row(children, style), element.get("notation", "box"))
        case "mphantom":
            box = _row(children, style)
            return replace(space(box.width), height=box.height, depth=box.depth, role=Role.ORDINARY, stacked=True)
        case "mpadded" if element.get("width") in ("0", "0px") and element.find("mphantom") is not None:
            return replace(_row(children, style), html="", width=0.0, parts=())
    if children and children[0].get("form") == "prefix":
        return _fenced(children, style)
    return _row(children, style)


def _length(written: str) -> float:
    if found := re.fullmatch(r"([-+]?(?:\d+\.?\d*|\.\d+))\s*([a-z]{2})", written.strip()):
        return max(-2.0, min(float(found[1]) * _EMS.get(found[2], 0.0), WIDEST / 2))
    return _NAMED_SPACES.get(written, 0.0)


def _token(element: Element, style: Style) -> Box:
    characters = element.text or ""
    if "minsize" in element.attrib:
        sign = symbols.bracket_named(characters)
        return signs.bracket(sign, _length(element.attrib["minsize"]), symbols.role_of(sign))
    if symbols.is_large_operator(characters):
        return signs.large_operator(characters, style.level == DISPLAY)
    return symbols.token(element.tag, characters, element.get("mathvariant", ""))


def _row(children: Sequence[Element], style: Style, tall: float = 0.0) -> Box:
    """Elements side by side. A \\middle bracket among them is `tall`."""
    if any(child.get("linebreak") for child in children):
        lines: list[list[Element]] = [[]]
        for child in children:
            lines.append([]) if child.get("linebreak") else lines[-1].append(child)
        return _lines([_row(line, style) for line in lines], leading=-0.15)
    boxes, negated = [], False
    for child in children:
        if child.tag == "mpadded" and "".join(child.itertext()) == "⧸":  # \not
            negated = True
            continue
        middle = tall and child.get("lspace") and child.get("fence")
        box = signs.bracket(child.text or "", tall, Role.RELATION) if middle else typeset(child, style)
        boxes.append(_negated(child, box) if negated else box)
        negated = False
    return beside(spaced(boxes, tight=style.level >= SCRIPT))


def _negated(element: Element, box: Box) -> Box:
    sign = unicodedata.normalize("NFC", f"{element.text}\u0338")
    return replace(text(sign) if len(sign) == 1 else constructs.enclosed(box, "strike"), role=box.role)


def _lines(lines: Sequence[Box], leading: float) -> Box:
    return constructs.array([[line] for line in lines], ["center"], [0.0], [leading] * len(lines))


def _fenced(children: Sequence[Element], style: Style) -> Box:
    closed = children[-1].get("form") == "postfix"
    inside = children[1 : -1 if closed else None]
    inner = _row(inside, style)
    if any(child.get("lspace") for child in inside):
        inner = _row(inside, style, constructs.bracket_size(inner))
    if len(inside) == 1 and inside[0].tag == "mtable":
        inner = beside([space(1 / 6), inner, space(1 / 6)])
    opening, closing = children[0].text or "", (children[-1].text or "") * closed
    return constructs.fenced(symbols.bracket_named(opening), inner, symbols.bracket_named(closing))


def _restyled(element: Element, style: Style) -> Box:
    level = {"true": DISPLAY, "false": TEXT}.get(element.get("displaystyle", ""), style.level)
    inner = replace(style, level={"1": SCRIPT, "2": TINY}.get(element.get("scriptlevel", ""), level))
    return moved(_row(list(element), inner), scale=style.scale(inner))


def _decorated(element: Element, style: Style) -> Box:
    """A base with scripts, limits or an accent."""
    first, *rest = element
    lower = rest[0] if element.tag in ("msub", "msubsup", "munder", "munderover") and rest else None
    upper = rest[-1] if element.tag not in ("msub", "munder") and rest else None
    stacks = element.tag.startswith(("munder", "mover"))
    if stacks and len(rest) == 1 and rest[0].tag == "mo" and (rest[0].text or "?") in _ACCENTS:
        base = typeset(first, replace(style, cramped=True))
        return constructs.accented(base, rest[0].text or "", under=lower is not None)
    base = typeset(first, style)
    name, raised = "".join(first.itertext()), "" if upper is None else "".join(upper.itertext())
    if (
        not stacks
        and upper is not None
        and (sign := symbols.raised_sign(base, raised, lower is None and _is_flat(upper)))
    ):
        return replace(beside(spaced([base, text(sign)], tight=True), base.role), parts=())
    if not stacks and lower is not None and raised and not raised.strip("′″‴"):  # which stand high by themselves
        return constructs.primed(base, typeset(lower, style.script(cramped=True)), text(raised), style)
    below = None if lower is None else typeset(lower, style.script(cramped=True))
    above = None if upper is None else typeset(upper, style.script())
    if stacks and first.tag == "mstyle" and name in ("→", "←", "↔"):
        base = signs.long_arrow(name, 0.9 + 0.72 * max(box.width for box in (below, above) if box))
    elif stacks and len(name) == 1 and not symbols.is_large_operator(name):
        base = replace(base, role=symbols.role_of(name))
    takes_limits = name.startswith(_LIMITS) or (symbols.is_large_operator(name) and name not in signs.INTEGRALS)
    if stacks or (style.level == DISPLAY and base.role is Role.OPERATOR and takes_limits):
        return constructs.with_limits(base, below, above, style)
    return constructs.scripted(base, below, above, style)


def _is_flat(element: Element) -> bool:
    """Whether its text is all there is to it, which is not so of ½ or 2²."""
    return all(part.tag in ("mrow", "mi", "mn", "mo") for part in element.iter())


def _fraction(element: Element, style: Style) -> Box:
    above = _folded(typeset(element[0], style.in_fraction()))
    below = _folded(typeset(element[1], style.in_fraction(cramped=True)))
    return constructs.fraction(above, below, style, ruled=element.get("linethickness") not in ("0", "0pt"))


def _folded(box: Box) -> Box:
    """A numerator or denominator, in several lines if it is far too long for one."""
    if box.width <= WIDEST / _SMALLEST:
        return box
    return _lines(lines_of(box, WIDEST - 4), leading=0.15)


def _root(children: Sequence[Element], index: Element | None, style: Style) -> Box:
    radicand = _row(children, replace(style, cramped=True))
    degree = None if index is None else typeset(index, Style(TINY))
    if radicand.width <= WIDEST / _SMALLEST:
        return constructs.root(radicand, degree, style)
    # A root's bar cannot break, but the brackets of a power can.
    power = beside([text("1/"), degree or text("2")])
    return constructs.scripted(constructs.fenced("[", _row(children, style), "]"), None, power, style)


def _table(element: Element, style: Style) -> Box:
    aligned = element.get("displaystyle") == "true"
    inner = Style(DISPLAY if aligned and style.level < SCRIPT else max(style.level, TEXT))
    rows = [[_row(list(cell), inner) for cell in row] for row in element if len(row)]
    if not rows:
        return Box()
    longest = max(element, key=len)
    aligns = [cell.get("columnalign", "center") if len(longest) > 1 or not aligned else "center" for cell in longest]
    gaps = [0.0] + [(0.0 if column % 2 else 2.0) if aligned else 1.0 for column in range(1, len(longest))]
    usual = 0.3 if aligned else 0.1 if style.level < SCRIPT else -0.15
    leading = [usual + sum(_length(gap.get("height", "")) for gap in row.iter("mspace")) for row in element if len(row)]
    ruled = ([at for at, line in enumerate(element.get(key, "").split()) if line != "none"] for key in _RULES)
    return constructs.array(rows, aligns, gaps, leading, *ruled)
