"""Matplotlib, loaded whatever the environment says, and the fonts that a label needs."""

from __future__ import annotations

import logging
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

# Known to be in STIX, so that an ordinary label is checked without loading a font.
_COMMON = re.compile("[ -~\u00a0-\u017fΑ-ΡΣ-Ωα-ωϑϕϵА-яЁё–—‘’‚“”„†‡…‰′″−∞≈≠≤≥⋅→\u2126]")
# Arabic, Hebrew and the scripts of India need their letters joined or reordered, which mathtext does not do.
_SHAPED = re.compile("[\u0590-\u0dff\ufb1d-\ufdff\ufe70-\ufefc]")
_LIKE_THE_TEXT = re.compile("serif|song|simsun|ming|mincho|batang|myeongjo", re.IGNORECASE)


def load_matplotlib() -> None:
    """Imports it. Jupyter passes on an MPLBACKEND that another environment may lack, and that would stop the import."""
    for noisy in ("matplotlib", "fontTools"):
        logging.getLogger(noisy).setLevel(logging.ERROR)
    if "matplotlib" in sys.modules:
        return
    backend = os.environ.pop("MPLBACKEND", "")
    try:
        import matplotlib
    finally:
        if backend:
            os.environ["MPLBACKEND"] = backend
    with suppress(ValueError):  # the caller's own plots keep a backend that exists
        if backend:
            matplotlib.rcParams["backend"] = backend


def text_font() -> Path:
    load_matplotlib()
    import matplotlib

    return Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "STIXGeneral.ttf"


def foreign_letters(text: str) -> set[str]:
    """The characters that STIX lacks."""
    unusual = set(_COMMON.sub("", text))
    return unusual - _letters_of(str(text_font())) if unusual else unusual


@lru_cache(maxsize=64)
def font_with(letters: frozenset[str]) -> tuple[str, frozenset[str]]:
    """The font file that has most of these letters, and those that it still cannot print."""
    wanted = {letter for letter in letters if not _SHAPED.match(letter)}
    best, found = "", set[str]()
    for file in _font_files() if wanted else ():
        if len(has := wanted & _letters_of(file, "".join(sorted(wanted)))) > len(found):
            best, found = file, has
        if found == wanted:
            break
    return best, letters - found


def _font_files() -> Iterator[str]:
    """Upright ones of normal weight first, and among them those with serifs; last, the newly installed."""
    load_matplotlib()
    from matplotlib.font_manager import findSystemFonts, fontManager

    # The Last Resort font claims every letter, and prints a box for it.
    fonts = [font for font in fontManager.ttflist if not re.search("last ?resort|emoji", font.name, re.IGNORECASE)]
    fonts.sort(
        key=lambda font: (
            font.style != "normal",
            font.weight not in (400, "normal", "regular"),
            not _LIKE_THE_TEXT.search(font.name),
            font.name,
            font.fname,
        )
    )
    yield from dict.fromkeys(font.fname for font in fonts)
    yield from sorted(set(findSystemFonts()) - {font.fname for font in fontManager.ttflist})


@cache
def _letters_of(file: str, among: str = "") -> frozenset[str]:
    from matplotlib.ft2font import FT2Font

    try:
        font = FT2Font(file)
    except (OSError, RuntimeError):  # removed or damaged since Matplotlib listed it
        return frozenset()
    if not font.scalable:
        return frozenset()
    return frozenset(
        filter(lambda letter: font.get_char_index(ord(letter)), among) if among else map(chr, font.get_charmap())
    )
