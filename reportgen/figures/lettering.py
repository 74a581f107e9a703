"""A label's letters as outlines, by Matplotlib's mathtext."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.figures.fonts import load_matplotlib, text_font
from reportgen.figures.plots import Label

if TYPE_CHECKING:
    from matplotlib.font_manager import FontProperties

_CLOSE = 79  # Matplotlib's code for the end of a closed line


@dataclass(frozen=True)
class Outline:
    """Letters one unit high, from the start of their baseline. `codes` are those of a Matplotlib path.

    `text` is what was set, and `box` the ink's left, bottom, right and top.
    """

    text: str
    vertices: Floats
    codes: Indices
    box: tuple[float, float, float, float]

    @property
    def width(self) -> float:
        return self.box[2] - self.box[0]


@contextmanager
def default_settings() -> Iterator[None]:
    """Matplotlib as installed: a matplotlibrc beside a submission must have no say."""
    load_matplotlib()
    import matplotlib

    settings: Any = {key: value for key, value in dict.items(matplotlib.rcParamsDefault) if key != "backend"}
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # reported with its line when the label was made
        dict.update(matplotlib.rcParams, settings | {"pdf.fonttype": 42})  # valid already, and checking is slow
        yield


def font_of(label: Label, size: float) -> FontProperties:
    from matplotlib.font_manager import FontProperties

    return FontProperties(fname=label.font or text_font(), size=size, math_fontfamily="stix")


def can_be_set(label: Label) -> bool:
    return outline(label).text == label.text


@lru_cache(maxsize=1024)
def outline(label: Label) -> Outline:
    with default_settings():
        try:
            return _outline(label.text, label)
        except (ValueError, RecursionError):
            return _outline(label.plain.replace("$", r"\$"), label)


def _outline(text: str, label: Label) -> Outline:
    from matplotlib.textpath import text_to_path

    is_maths = "$" in text.replace(r"\$", "")
    shown = text if is_maths else text.replace(r"\$", "$")
    found = text_to_path.get_text_path(font_of(label, 10), shown, ismath=is_maths)
    vertices, codes = (
        np.array(found[0], dtype=float).reshape(-1, 2) / text_to_path.FONT_SCALE,
        np.array(found[1], dtype=int),
    )
    ink = vertices[codes != _CLOSE]
    (left, bottom), (right, top) = (ink.min(axis=0), ink.max(axis=0)) if len(ink) else np.zeros((2, 2))
    return Outline(text, vertices, codes, (left, bottom, right, top))
