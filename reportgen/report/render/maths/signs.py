"""The signs that grow with what they enclose: brackets, sums, roots, braces and arrows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from html import escape

from reportgen.report.render.fonts import ROMAN, SIZES, font, glyph
from reportgen.report.render.maths.boxes import AXIS, RULE, Box, Role, beside, drawing, em, kern, moved, polygon, text

INTEGRALS = "∫∬∭∮∯"
_THIN = 0.04


def bracket(character: str, size: float, role: Role) -> Box:
    """The smallest bracket that is `size` tall, centred on the axis. Past the font's largest, that is stretched."""
    if not character:
        return Box(role=role)
    if size <= 1.05:
        return text(character, role=role)
    faces = [face for face in SIZES if character in font(face).characters] or [ROMAN]
    face = next((face for face in faces if _tall(character, face) >= size), faces[-1])
    return replace(_centred(character, face, max(1.0, size / _tall(character, face))), role=role)


def large_operator(character: str, display: bool) -> Box:
    if display and character in font(SIZES[0]).characters:
        sign = _centred(character, SIZES[0])
    elif display and character in INTEGRALS:
        sign = _centred(character, ROMAN, stretch=1.9, widening=1.35)
    else:
        sign = text(character)
    if character in INTEGRALS:  # its lower limit stands under its slant, and its upper one clear of it
        sign = replace(beside([sign, kern(-0.1)]), overhang=0.4 if display else 0.25, parts=())
    return replace(sign, role=Role.OPERATOR, is_text=False)


def _tall(character: str, face: str) -> float:
    return glyph(character, face).top - glyph(character, face).bottom


def _centred(character: str, face: str, stretch: float = 1.0, widening: float = 1.0) -> Box:
    sizes, half = glyph(character, face), _tall(character, face) * stretch / 2
    middle, width = (sizes.top + sizes.bottom) / 2, sizes.advance * widening
    look = f"size-{SIZES.index(face) + 1}" if face in SIZES else "layer"
    style = f"vertical-align:{em(AXIS - middle)}"
    if stretch != 1:
        # The box has no height, and lies midway between the font's ascent and its descent.
        origin = f"50% {em(font(face).middle - middle)}"
        style += f";display:inline-block;width:{em(width)};text-align:center"
        style += f";transform:scale({widening:g},{stretch:.2f});transform-origin:{origin}"
    html = f'<span class="{look}" style="{style}">{escape(character)}</span>'
    return Box(html, width, AXIS + half, half - AXIS, stacked=True)


def radical(length: float, height: float, depth: float) -> tuple[Box, float]:
    """A root sign with a bar of this `length`, and the width of the sign alone.

    It is one outline, since a glyph and a rule are rounded to pixels apart, and would not meet.
    """
    tall = height + depth
    width, hook = min(0.56 + 0.14 * tall, 0.95), tall - min(0.48 * tall, 1.1)
    foot, end = 0.5 * width, width + length
    rise = 0.11 * tall**0.9
    outline = polygon(
        *[(0.05, hook + 0.08), (0.225, hook - 0.03), (foot + 0.015, tall - rise), (width - 0.035, 0), (end, 0)],
        *[(end, RULE), (width, RULE), (foot + 0.012, tall), (foot - 0.022, tall), (0.135, hook + 0.075)],
        (0.065, hook + 0.108),
    )
    return drawing(outline, end, height, depth), width


def wide_accent(character: str, width: float) -> Box:
    """A hat, tilde, arrow or brace that spans `width`, standing on the baseline."""
    if character in "⏞⏟":
        return _brace(max(width, 0.9), up=character == "⏞")
    if character in "→←↔":
        return _arrow(width, right=character != "←", left=character != "→")
    tall = min(0.12 + 0.04 * width, 0.3)
    if character == "^":
        corners = [(0, tall - 0.02), (width / 2, 0), (width, tall - 0.02), (width, tall), (width / 2, 0.065), (0, tall)]
        return drawing(polygon(*corners), width, tall, 0)
    a, b, low, high = 0.35 * width, 0.65 * width, 2 * tall, -tall
    path = f"M0 {tall - 0.04:.3f}C{a:.3f} {high - 0.03:.3f} {b:.3f} {low - 0.04:.3f} {width:.3f} 0.02v0.02"
    return drawing(f"{path}C{b:.3f} {low + 0.04:.3f} {a:.3f} {high + 0.05:.3f} 0 {tall - 0.02:.3f}Z", width, tall, 0)


def _arrow(width: float, right: bool, left: bool) -> Box:
    def head(tip: float, way: int) -> str:
        return polygon((tip, 0.13), (tip - 0.24 * way, 0), (tip - 0.16 * way, 0.13), (tip - 0.24 * way, 0.26))

    start, end, top, bottom = 0.15 * left, width - 0.15 * right, 0.13 - _THIN / 2, 0.13 + _THIN / 2
    shaft = polygon((start, top), (end, top), (end, bottom), (start, bottom))
    return drawing(shaft + head(width, 1) * right + head(0, -1) * left, width, 0.26, 0)


def _brace(width: float, up: bool) -> Box:
    def half(end: float, way: int) -> str:
        middle, near, far = width / 2, end + 0.22 * way, width / 2 - 0.22 * way
        steps = [("M", end, 0.3), ("Q", end, 0.115), (" ", near, 0.115), ("L", far, 0.115), ("Q", middle, 0.115)]
        steps += [(" ", middle, 0), ("Q", middle + 0.02 * way, 0.185), (" ", far, 0.185), ("L", near, 0.185)]
        steps += [("Q", end + 0.04 * way, 0.185), (" ", end, 0.3)]
        return "".join(f"{step}{x:.3f} {y if up else 0.3 - y:.3f}" for step, x, y in steps) + "Z"

    return drawing(half(0, 1) + half(width, -1), width, 0.3, 0)


def long_arrow(character: str, width: float) -> Box:
    """An arrow on the axis, as wide as what is written over it."""
    return replace(moved(wide_accent(character, width), AXIS - 0.13), role=Role.RELATION)


def frame(width: float, height: float, depth: float) -> Box:
    tall, far, low = height + depth, width - _THIN, height + depth - _THIN
    outside = polygon((0, 0), (width, 0), (width, tall), (0, tall))
    return drawing(outside + polygon((_THIN, _THIN), (_THIN, low), (far, low), (far, _THIN)), width, height, depth)


def grid(across: Sequence[float], down: Sequence[float], width: float, height: float, depth: float) -> Box:
    """An array's rules, at these distances from its top and from its left."""
    tall = height + depth
    rules = [(0.0, min(y, tall - _THIN), width, _THIN) for y in across] + [(x, 0.0, _THIN, tall) for x in down]
    outlines = (polygon((x, y), (x + dx, y), (x + dx, y + dy), (x, y + dy)) for x, y, dx, dy in rules)
    return drawing("".join(outlines), width, height, depth)


def stroke(width: float, height: float, depth: float) -> Box:
    """The line that cancels a term."""
    tall = height + depth
    corners = (0, tall - _THIN), (width - _THIN, 0), (width, _THIN), (_THIN, tall)
    return drawing(polygon(*corners), width, height, depth)
