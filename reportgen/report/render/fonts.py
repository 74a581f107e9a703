"""STIX, from Matplotlib's own files, so that no report depends on the fonts of a system."""

from __future__ import annotations

import base64
import html
import importlib.util
import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from reportgen.report.render.truetype import Derived, Font, Glyph, as_truetype, as_woff

ROMAN, ITALIC, BOLD, BOLD_ITALIC = "STIXGeneral", "STIXGeneralItalic", "STIXGeneralBol", "STIXGeneralBolIta"
_SERIF = ROMAN, ITALIC, BOLD, BOLD_ITALIC
SIZES = tuple(f"STIXSiz{size}SymReg" for size in ("One", "Two", "Three", "Four"))  # of brackets, and of sums
MONO, _FALLBACK = "DejaVuSansMono", "DejaVuSerif"
THIN_SPACE, NO_SPACE = "\u2009", "\u200b"
_SPACES = {THIN_SPACE: 1 / 6, "\u202f": 1 / 6, "\u2002": 0.5, "\u2003": 1.0, NO_SPACE: 0.0}
RAISED = dict(zip("0123456789+−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", strict=True))
# STIX lacks these, or draws them unlike an exponent. As characters, they stay exponents when they are copied.
_ADDED = (
    {space: Derived(gap=width) for space, width in _SPACES.items()}
    | {raised: Derived(sign, 0.72, 0.4, 0.015) for sign, raised in RAISED.items()}
    | {lowered: Derived(str(digit), 0.72, -0.2, 0.015) for digit, lowered in enumerate("₀₁₂₃₄₅₆₇₈₉")}
)
_FACES = {
    ROMAN: 'font-family:"Report Serif"',
    ITALIC: 'font-family:"Report Serif";font-style:italic',
    BOLD: 'font-family:"Report Serif";font-weight:bold',
    BOLD_ITALIC: 'font-family:"Report Serif";font-weight:bold;font-style:italic',
    _FALLBACK: 'font-family:"Report Fallback"',
    MONO: 'font-family:"Report Mono"',
} | {face: f'font-family:"Report Size {size}"' for size, face in enumerate(SIZES, 1)}
_BOLD_AND_ITALIC = re.compile(r"<b><i|<(h[2-4]|strong)\b(?:(?!</\1>).)*<em>|<em>(?:(?!</em>).)*<strong>")
# A stylesheet can print these without naming them: counters, bullets, quotes and hyphens.
_BASIC = frozenset(map(chr, range(32, 127))) | frozenset("\u00a0•◦▪‐“”‘’„")
_UNKNOWN = Glyph(1.0, 0.0, -0.15, 1.0, 0.85)  # most of what our fonts lack is ideographs


@cache
def font(face: str) -> Font:
    spec = importlib.util.find_spec("matplotlib")  # without importing it
    if not (spec and spec.origin):
        raise ModuleNotFoundError("matplotlib")
    return Font((Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{face}.ttf").read_bytes())


@lru_cache(maxsize=4096)
def glyph(character: str, face: str = ROMAN) -> Glyph:
    """The size of a character, in the font that will print it."""
    if character in _ADDED:
        return font(face).derived(_ADDED[character])
    found = _first_with(character, face, *_SERIF, _FALLBACK)
    return found.glyph(character) if found else _UNKNOWN


def _first_with(character: str, *faces: str) -> Font | None:
    return next((font(face) for face in faces if character in font(face).characters), None)


def text_width(text: str, face: str = ROMAN) -> float:
    """In ems, without kerning."""
    return sum(glyph(character, face).advance for character in text)


def foreign_characters(text: str) -> set[str]:
    """The visible characters of a text that only a font of the system can print."""
    visible = {sign for sign in set(text) if unicodedata.category(sign) not in ("Cc", "Cf", "Zs", "Mn")}
    return {sign for sign in visible - _ADDED.keys() if not _first_with(sign, *_SERIF, _FALLBACK)}


def with_fonts(page: str, compressed: bool = True) -> str:
    """The page with the faces that it needs, cut down to its characters. WeasyPrint is slow to unpack a font."""
    text = re.sub(r'"data:[^"]*"', "", page)
    characters = "".join(set(html.unescape(text)))
    wanted = _BASIC.union(characters, characters.upper())
    faces = dict.fromkeys((ROMAN, ITALIC, BOLD), wanted)
    if _BOLD_AND_ITALIC.search(text) or re.search(r"italic[^{}]*bold|bold[^{}]*italic", text):
        faces[BOLD_ITALIC] = wanted
    if "<code" in text:
        faces[MONO] = wanted
    for size, bracket in re.findall(r'class="size-([1-4])[^>]*>(.)', text):
        faces[SIZES[int(size) - 1]] = faces.get(SIZES[int(size) - 1], frozenset(" ")) | {bracket}
    unusual = frozenset(character for character in characters if character > "~" and character not in _ADDED)
    if rest := frozenset(c for c in unusual if not _first_with(c, *_SERIF)):
        faces[_FALLBACK] = rest
    return page.replace("/* fonts */", "\n".join(_rule(*face, compressed) for face in faces.items()), 1)


@lru_cache(maxsize=32)
def _rule(face: str, characters: frozenset[str], compressed: bool) -> str:
    additions: dict[str, Derived | Font] = {sign: _ADDED[sign] for sign in sorted(characters & _ADDED.keys())}
    # Else Pango emboldens a sister face, which WeasyPrint takes for this one, and prints the wrong glyph.
    for sign in sorted(characters - additions.keys()) if face in _SERIF else ():
        if sign > "~" and sign not in font(face).characters and (sister := _first_with(sign, *_SERIF)):
            additions[sign] = sister
    tables = font(face).subset(characters, additions)
    kind, content = ("woff", as_woff(tables)) if compressed else ("ttf", as_truetype(tables))
    return f"@font-face{{{_FACES[face]};src:url(data:font/{kind};base64,{base64.b64encode(content).decode()})}}"
