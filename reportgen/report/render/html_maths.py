"""LaTeX maths as HTML. What fits on a line becomes text, which can be searched; the rest is drawn as SVG."""

from __future__ import annotations

import base64
import logging
import re
import unicodedata
import warnings
from functools import lru_cache
from html import escape
from xml.etree.ElementTree import Element, fromstring, tostring

from latex2mathml.converter import convert

_SIZE = 100  # large, so that whole numbers are precise enough for the outlines
_EM = 0.98 / _SIZE  # the maths font runs a little larger than the text's
_RELATIONS = "=<>≈≤≥≠∝≡∼→"
_BINARY = "+−±×·⋅"
_FLAT = re.compile(rf"[ -~¡-ÿΑ-ωϑϕϵ‰′″∞{_RELATIONS}{_BINARY}\u00a0]*")
_LONGEST_UNBROKEN = 60  # characters of LaTeX
_NO_BREAK = "\u00a0"


class _NotFlatError(Exception):
    pass


@lru_cache(maxsize=4096)
def maths_html(latex: str, display: bool = False) -> str:
    """Maths as HTML. `latex` must have passed `fault_in`, or be the project's own."""
    upright = latex.replace("\\mathrm{", "\\mathrm {")  # else the converter slants a single letter
    try:
        html = _flat(fromstring(convert(upright)))
        return f'<span class="maths{" value" * (len(latex) < _LONGEST_UNBROKEN)}">{html}</span>'
    except Exception:  # not flat, or one of the converter's many errors, which the drawing meets again
        return _drawn(latex, display)


def _drawn(latex: str, display: bool) -> str:
    # ziamath logs to the root logger, which would otherwise set itself up and print for every library.
    quiet = logging.NullHandler()
    logging.root.addHandler(quiet)
    try:
        return _svg(latex, display)
    finally:
        logging.root.removeHandler(quiet)


def _svg(latex: str, display: bool) -> str:
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of how it finds its font
        import ziamath

    ziamath.config.svg2 = False  # WeasyPrint misplaces <symbol>
    ziamath.config.precision = 1
    try:
        signs = re.sub(r"(?<=\()-", "{-}", latex)  # else it spaces a sign like a subtraction
        maths = ziamath.Latex(signs, size=_SIZE, inline=not display, margin=2)
        svg = maths.svgxml()
    except Exception:  # valid LaTeX that ziamath cannot lay out; better its source than no report
        return f"<code>${escape(latex)}$</code>"
    _, top, width, height = (float(number) * _EM for number in svg.attrib["viewBox"].split())
    uri = "data:image/svg+xml;base64," + base64.b64encode(tostring(svg)).decode()
    style = f"width:{width:.3f}em;vertical-align:{-(top + height):.3f}em"
    return f'<img class="maths" alt="{escape(latex)}" style="{style}" src="{uri}">'


def _flat(element: Element, small: bool = False) -> str:
    """MathML as running text. `small` is true in a subscript or a superscript, where operators get no space."""
    tag = element.tag.rpartition("}")[2]
    if tag in ("math", "mrow"):
        return _row(list(element), small).replace("</i><i>", "")
    if tag in ("msub", "msup"):
        base, script = element
        below, raised = _flat(base, small), _flat(script, small=True)
        if tag == "msup" and raised in ("2", "3") and below[-1:].isalpha():  # a unit, as results write it
            return below + "²³"[raised == "3"]
        return f"{below}<{tag[1:]}>{raised}</{tag[1:]}>"
    if tag == "mover" and element[1].text == "―":
        return f'<span class="mean">{_flat(element[0], small)}</span>'
    text, variant = element.text or "", element.get("mathvariant", "")
    plain = variant in ("", "normal", "italic") and "minsize" not in element.attrib
    if tag not in ("mi", "mn", "mo", "mtext") or not plain or not _FLAT.fullmatch(text) or text.startswith("\\"):
        raise _NotFlatError
    letter = len(text) == 1 and text.isalpha() and not unicodedata.name(text).startswith("GREEK CAPITAL")
    return f"<i>{escape(text)}</i>" if variant == "italic" or (tag == "mi" and letter and not variant) else escape(text)


def _row(children: list[Element], small: bool) -> str:
    parts: list[str] = []
    after_operand = False
    for index, child in enumerate(children):
        tag, text = child.tag.rpartition("}")[2], child.text or ""
        following = _leading(children[index + 1 :])
        if tag == "mspace":
            parts.append(_space(child.get("width", ""), parts[-1] if parts else "", following))
            continue
        html = _flat(child, small)
        if small or not text:
            pass
        elif text in _RELATIONS:
            html = f"{_NO_BREAK * bool(parts)}{html}{' ' * bool(following)}"
        elif text in _BINARY and after_operand:
            html = f"{_NO_BREAK}{html}{_NO_BREAK}"
        elif text in ",;" and following.strip(" " + _NO_BREAK):
            html += " "
        elif len(text) > 1 and text.isalpha() and tag != "mtext":  # a function's name
            before = _NO_BREAK * (after_operand and not parts[-1].endswith(_NO_BREAK))
            html = before + html + _NO_BREAK * following[:1].isalnum()
        parts.append(html)
        if text != _NO_BREAK:
            after_operand = not (text and text in _RELATIONS + _BINARY + "([,;")
    return "".join(parts)


def _leading(elements: list[Element]) -> str:
    """The first text among them; a space stands for any gap."""
    if elements and elements[0].tag.endswith("mspace"):
        return " "
    if elements and elements[0].tag.endswith("mrow"):
        return "".join(elements[0].itertext())
    return next((text for element in elements for text in element.itertext() if text), "")


def _space(width: str, before: str, following: str) -> str:
    """A thin space between plain symbols is dropped: the text face has none that thin."""
    size = float(width.removesuffix("em")) if re.fullmatch(r"[\d.]+em", width) else 0.0
    if size >= 1:
        return _NO_BREAK * round(3 * size)
    between_symbols = re.search(r"<i>.</i>(<su[bp]>.*</su[bp]>)?$", before) and len(following) == 1
    return "" if not size or (size < 0.2 and between_symbols) else _NO_BREAK
