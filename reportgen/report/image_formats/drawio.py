"""The labels of a draw.io export as plain SVG text.

draw.io writes each label as HTML, which only browsers show. Beside it stands a fallback that is cut short and has no
subscripts, and at the bottom a notice that the text cannot be displayed.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement, register_namespace, tostring

SVG = "{http://www.w3.org/2000/svg}"
_BREAKS = ("br", "div", "p", "li")
_SHIFTS = {"sub": 0.25, "sup": -0.4}  # of the font's size
_CHARACTER = 0.52  # the width of an average one, likewise
_SCRIPT, _LEADING = 0.75, 1.2

Run = tuple[str, tuple[str, ...]]  # text, and the HTML tags around it


def with_plain_labels(root: Element) -> bytes | None:
    """The rewritten file, or None if it has no such labels."""
    changed = False
    for parent in list(root.iter()):
        for switch in parent.findall(f"{SVG}switch"):
            html, fallback = switch.find(f"{SVG}foreignObject"), switch.find(f"{SVG}text")
            if any("svg-export-text-problems" in value for link in switch for value in link.attrib.values()):
                parent.remove(switch)
            elif html is not None and len(switch) > 1:
                switch.remove(html)
                switch.tag = f"{SVG}g"
                if fallback is not None:  # newer versions have a picture of the label, which is whole
                    _rewrite(fallback, html)
            else:
                continue
            changed = True
    if not changed:
        return None
    root.attrib.pop("content", None)  # the editable diagram, which stays in the embedded original
    register_namespace("", SVG[1:-1])
    register_namespace("xlink", "http://www.w3.org/1999/xlink")
    return bytes(tostring(root, "utf-8"))


def _rewrite(text: Element, html: Element) -> None:
    styles = ";".join(element.get("style", "") for element in html.iter())
    size = _pixels(text.get("font-size", "")) or 12.0
    room = _pixels(match[1]) if "nowrap" not in styles and (match := re.search(r"\bwidth:([^;]*)", styles)) else 0.0
    lines = [part for line in _lines(html) for part in _wrapped(line, int(room / size / _CHARACTER))]
    # The fallback is the first line of a label that hangs from the top, and else the middle or the last one.
    align = re.search(r"align-items:[a-z ]*?(center|flex-end|flex-start)", styles)
    above = (len(lines) - 1) * {"flex-start": 0.0, "flex-end": 1.0}.get(align[1] if align else "", 0.5)
    x, y = _pixels(text.get("x", "")), _pixels(text.get("y", ""))
    look = {key: value for key, value in text.attrib.items() if key not in ("x", "y", "id")}
    text.clear()
    text.tag = f"{SVG}g"
    for number, line in enumerate(lines):
        row = SubElement(text, f"{SVG}text", look, x=f"{x:g}", y=f"{y + (number - above) * size * _LEADING:g}")
        if len(line) > 1:  # WeasyPrint would centre each run by itself
            width = sum(len(words) * (_SCRIPT if _shift(tags) else 1) for words, tags in line) * size * _CHARACTER
            row.set("x", f"{x - width * {'middle': 0.5, 'end': 1.0}.get(row.get('text-anchor', ''), 0.0):g}")
            row.set("text-anchor", "start")
        _fill(row, line, size)


def _fill(row: Element, line: list[Run], size: float) -> None:
    level = 0.0
    for words, tags in line:
        span = SubElement(row, f"{SVG}tspan", dy=f"{(_shift(tags) - level) * size:g}") if len(line) > 1 else row
        span.text, level = words.replace(" ", "\u00a0") if len(line) > 1 else words, _shift(tags)
        looks = {
            "font-size": f"{size * _SCRIPT:g}px" if level else "",
            "font-style": "italic" if {"i", "em"} & set(tags) else "",
            "font-weight": "bold" if {"b", "strong"} & set(tags) else "",
        }
        span.attrib.update({key: value for key, value in looks.items() if value})


def _shift(tags: tuple[str, ...]) -> float:
    return sum(_SHIFTS.get(tag, 0.0) for tag in tags)


def _lines(html: Element) -> list[list[Run]]:
    lines: list[list[Run]] = [[]]
    for run in _runs(html, ()):
        if run is None:
            lines.append([])
        elif run[0].strip() or (run[0] and lines[-1]):
            lines[-1].append((re.sub(r"\s+", " ", run[0]), run[1]))
    return [line for line in lines if line]


def _runs(element: Element, tags: tuple[str, ...]) -> Iterator[Run | None]:
    """The element's text piece by piece; None ends a line."""
    tag = element.tag.rpartition("}")[2]
    ends = [None] * (tag in _BREAKS)
    yield from ends
    yield element.text or "", (*tags, tag)
    for child in element:
        yield from _runs(child, (*tags, tag))
        yield child.tail or "", (*tags, tag)
    yield from ends


def _wrapped(line: list[Run], characters: int) -> list[list[Run]]:
    if len(line) > 1 or characters < 2:
        return [line]
    return [[(part, line[0][1])] for part in textwrap.wrap(line[0][0], characters, break_long_words=False)]


def _pixels(text: str) -> float:
    match = re.match(r"\s*(-?\d+(?:\.\d+)?)", text)
    return float(match[1]) if match else 0.0
