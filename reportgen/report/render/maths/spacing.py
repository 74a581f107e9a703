"""The spaces between the atoms of a row."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from reportgen.report.render.maths.boxes import Box, Role, em, space

_THIN, _WORD = 1 / 6, 0.25  # a word's space lies between TeX's medium and thick ones, and a search finds it
_BEFORE_A_SIGN = (Role.BINARY, Role.OPERATOR, Role.RELATION, Role.OPEN, Role.PUNCTUATION)
_LAST_ITALIC = re.compile(r"<i>([^<]*</i>(?:</b>)?)$")
_OPENS = re.compile(r'(?:<span class="(?:size|layer)[^>]*>)?[(\[]')


def spaced(boxes: Sequence[Box], tight: bool) -> list[Box]:
    """The boxes with the spaces between them. Scripts are `tight`: only a function's name gets any."""
    boxes = _with_roles(boxes)
    result: list[Box] = []
    previous: Box | None = None
    for box in boxes:
        if result and result[-1].overhang > 0.035 and not box.html.startswith(("<i>", ",", ".")):
            result[-1] = _corrected(result[-1])
        if box.role is Role.SPACE:
            result.append(box)
            continue
        if previous and previous.role is Role.PUNCTUATION and result[-1].role is Role.SPACE and result[-1].width > 0.2:
            pass  # the author's own space stands in for ours
        elif previous and (gap := _gap(previous, box, tight)):
            result.append(space(gap))
        elif previous and result[-1].width == _THIN and _is_unit(box) and not tight:
            result[-1] = space(_WORD)  # as results have it
        result.append(box)
        previous = box
    return result


def _is_unit(box: Box) -> bool:
    return box.role is Role.ORDINARY and (box.html[:1].isalpha() or box.html[:1] in ("%", "°", "‰"))


def _corrected(box: Box) -> Box:
    """The box with room for its last letter's slant."""
    html, found = _LAST_ITALIC.subn(rf'<i style="margin-right:{em(round(box.overhang, 2))}">\1', box.html)
    return replace(box, html=html, width=box.width + box.overhang, overhang=0.0) if found else box


def _with_roles(boxes: Sequence[Box]) -> list[Box]:
    """A minus without a left side is a sign, and bars that come in pairs open and close."""
    result = list(boxes)
    bars = [index for index, box in enumerate(boxes) if box.html[:1] in ("|", "‖") and not box.parts]
    for count, index in enumerate(bars if len(bars) % 2 == 0 else ()):
        result[index] = replace(boxes[index], role=Role.CLOSE if count % 2 else Role.OPEN)
    before = Role.OPEN
    for index, box in enumerate(result):
        if box.role is Role.BINARY and before in _BEFORE_A_SIGN:
            result[index] = replace(box, role=Role.ORDINARY)
        if box.role is not Role.SPACE:
            before = result[index].role
    return result


def _gap(left: Box, right: Box, tight: bool) -> float:
    roles = left.role, right.role
    if not tight and left.role is not Role.OPEN and right.role not in (Role.CLOSE, Role.PUNCTUATION):
        if Role.RELATION in roles:
            return 0.0 if left.role is right.role else _WORD
        if Role.BINARY in roles:
            return _WORD
    if left.role is Role.PUNCTUATION:
        return 0.0 if tight else _WORD
    if left.role is Role.OPERATOR and right.role in (Role.ORDINARY, Role.OPERATOR):
        return 0.0 if _OPENS.match(right.html) and not left.stacked else _THIN
    return _THIN * (right.role is Role.OPERATOR and left.role in (Role.ORDINARY, Role.CLOSE))
