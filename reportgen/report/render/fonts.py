"""STIX, from Matplotlib's own files, so that no report depends on the fonts of a system."""

from __future__ import annotations

import base64
import html
import importlib.util
import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from reportgen.report.render.truetype import Font, Glyph, as_truetype, as_woff

ROMAN, ITALIC, BOLD, BOLD_ITALIC = "STIXGeneral", "STIXGeneralItalic", "STIXGeneralBol", "STIXGeneralBolIta"
SIZES = tuple(f"STIXSiz{size}SymReg" for size in ("One", "Two", "Three", "Four"))  # of brackets, and of sums
MONO, _FALLBACK = "DejaVuSansMono", "DejaVuSerif"
THIN_SPACE, NO_SPACE = "\u2009", "\u200b"
_SPACES = {THIN_SPACE: 1 / 6, "\u202f": 1 / 6, "\u2002": 0.5, "\u2003": 1.0, NO_SPACE: 0.0}  # which STIX lacks
_FACES = {
    ROMAN: 'font-family:"Report Serif"',
    ITALIC: 'font-family:"Report Serif";font-style:italic',
    BOLD: 'font-family:"Report Serif";font-weight:bold',
    BOLD_ITALIC: 'font-family:"Report Serif";font-weight:bold;font-style:italic',
    _FALLBACK: 'font-family:"Report Fallback"',
    MONO: 'font-family:"Report Mono"',
} | {face: f'font-family:"Report Size {size}"' for size, face in enumerate(SIZES, 1)}
_BOLD_AND_ITALIC = re.compile(r'<(h[2-4]|strong|b|a(?= class="level-1))\b(?:(?!</\1>).)*<(i|em)\b|<em>[^/]*<strong>')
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
    if character in _SPACES:
        return Glyph(_SPACES[character], 0.0, 0.0, 0.0, 0.0)
    fonts = (font(name) for name in (face, _FALLBACK))
    return next((found.glyph(character) for found in fonts if character in found.characters), _UNKNOWN)


def text_width(text: str, face: str = ROMAN) -> float:
    """In ems, without kerning."""
    return sum(glyph(character, face).advance for character in text)


def foreign_characters(text: str) -> set[str]:
    """The visible characters of a text that only a font of the system can print."""
    lacking = set(text) - font(ROMAN).characters.keys()
    visible = {character for character in lacking if unicodedata.category(character) not in ("Cc", "Cf", "Zs", "Mn")}
    return visible and visible - font(_FALLBACK).characters.keys() - font(ITALIC).characters.keys()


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
    unusual = frozenset(character for character in characters if character > "~" and character not in _SPACES)
    if rest := frozenset(c for c in unusual if any(c not in font(face).characters for face in (ROMAN, BOLD, ITALIC))):
        faces[_FALLBACK] = rest
    return page.replace("/* fonts */", "\n".join(_rule(*face, compressed) for face in faces.items()), 1)


@lru_cache(maxsize=32)
def _rule(face: str, characters: frozenset[str], compressed: bool) -> str:
    tables = font(face).subset(characters, _SPACES)
    kind, content = ("woff", as_woff(tables)) if compressed else ("ttf", as_truetype(tables))
    return f"@font-face{{{_FACES[face]};src:url(data:font/{kind};base64,{base64.b64encode(content).decode()})}}"
