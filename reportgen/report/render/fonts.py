"""STIX, from Matplotlib's own files, so that no report depends on the fonts of a system."""

from __future__ import annotations

import base64
import importlib.util
import io
import logging
import re
from functools import lru_cache
from pathlib import Path

SCHEME = "reportgen-font:"
# File: family, weight, style, and a pattern that the page matches if it needs that face.
FACES = {
    "STIXGeneral": ("Report Serif", "normal", "normal", ""),
    "STIXGeneralItalic": ("Report Serif", "normal", "italic", ""),
    "STIXGeneralBol": ("Report Serif", "bold", "normal", ""),
    "STIXGeneralBolIta": ("Report Serif", "bold", "italic", r"<(h\d|strong)\b(?:(?!</\1).)*<(i|em)>|<em><strong>"),
    "DejaVuSerif": ("Report Fallback", "normal", "normal", r"[^\0-ſΑ-ωϑϕϵ–—‘’‚“”„†…‰′″−∞≈≠≤≥⋅→]"),
    "DejaVuSansMono": ("Report Mono", "normal", "normal", "<code"),
}
# Always included, so that a preview can reuse its subsets as the text changes.
_BASIC = frozenset(map(chr, range(32, 127))) | frozenset("\u00a0±×−–†…·°²³")


def font_file(name: str) -> bytes:
    spec = importlib.util.find_spec("matplotlib")  # without importing it
    assert spec and spec.origin and name in FACES
    return (Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf").read_bytes()


def with_fonts(page: str, embedded: bool = True) -> str:
    """The page, with CSS for the faces that it needs: cut down and `embedded`, or else at addresses of SCHEME."""
    return page.replace("/* fonts */", _font_rules(page, embedded), 1)


def _font_rules(page: str, embedded: bool) -> str:
    page = re.sub(r'"data:[^"]*"', "", page)
    rules = []
    for name, (family, weight, style, needed) in FACES.items():
        if re.search(needed, page):
            url = _subset(name, _BASIC | frozenset(page)) if embedded else SCHEME + name
            rules.append(f'@font-face{{font-family:"{family}";font-weight:{weight};font-style:{style};src:url({url})}}')
    return "\n".join(rules)


@lru_cache(maxsize=32)
def _subset(name: str, characters: frozenset[str]) -> str:
    from fontTools import subset
    from fontTools.ttLib import TTFont

    logging.getLogger("fontTools").setLevel(logging.ERROR)
    font = TTFont(io.BytesIO(font_file(name)), lazy=True, recalcTimestamp=False, recalcBBoxes=False)
    subsetter = subset.Subsetter(subset.Options(layout_features=["kern"], hinting=False))
    subsetter.populate(text="".join(sorted(characters)))
    subsetter.subset(font)
    font.flavor, file = "woff", io.BytesIO()
    font.save(file)
    return "data:font/woff;base64," + base64.b64encode(file.getvalue()).decode()
