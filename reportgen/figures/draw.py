"""A plot as an SVG, PDF or PNG file."""

from __future__ import annotations

import io
from typing import Any

import numpy as np

from reportgen.figures.layout import distribution_scene, plot_scene
from reportgen.figures.lettering import default_settings, font_of, outline
from reportgen.figures.plots import Distribution, Label, Plot
from reportgen.figures.scene import Lettering, Pen, Scene
from reportgen.figures.svg import as_svg

PNG_DPI = 300
_NO_METADATA: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "png": {"Software": None}}


def draw(plot: Plot | Distribution, kind: str) -> bytes:
    """The figure's file. `kind` is svg, pdf or png, and the same plot always gives the same bytes."""
    with np.errstate(all="ignore"):
        scene = distribution_scene(plot) if isinstance(plot, Distribution) else plot_scene(plot)
    return as_svg(scene) if kind == "svg" else _by_matplotlib(scene, kind)


def prepare() -> None:
    """Loads Matplotlib and its fonts, which is most of the time that a first figure takes."""
    outline(Label(r"$x^{2}$ $(\mathrm{m})$"))


def _by_matplotlib(scene: Scene, kind: str) -> bytes:
    with default_settings():
        from matplotlib.figure import Figure
        from matplotlib.patches import PathPatch
        from matplotlib.path import Path
        from matplotlib.transforms import Affine2D

        figure = Figure(figsize=(scene.width / 72, scene.height / 72))
        points = Affine2D().scale(1 / scene.width, 1 / scene.height) + figure.transFigure
        for order, item in enumerate(scene.items):
            common: dict[str, Any] = {"transform": points, "zorder": order}
            if not isinstance(item, Lettering):
                patch = PathPatch(Path(item.path.vertices, item.path.codes), snap=False, **_look(item.pen), **common)
                if item.clip:
                    patch.set_clip_path(Path(item.clip.vertices, item.clip.codes), points)
                figure.add_artist(patch)
            elif kind == "pdf" and not item.label.font:  # as text that can be searched
                turn: dict[str, Any] = {"rotation": 90 * item.upright, "rotation_mode": "anchor"}
                font = font_of(item.label, item.size)
                figure.text(item.x, item.y, outline(item.label).text, fontproperties=font, **turn, **common)
            elif len(item.path.codes):
                letters = Path(item.path.vertices, item.path.codes)
                figure.add_artist(PathPatch(letters, color="black", linewidth=0, snap=False, **common))
        file = io.BytesIO()
        figure.savefig(file, format=kind, dpi=PNG_DPI, metadata=_NO_METADATA[kind])
    return file.getvalue()


def _look(pen: Pen) -> dict[str, Any]:
    return {
        "facecolor": (pen.fill, pen.opacity) if pen.fill else "none",
        "edgecolor": pen.colour or "none",
        "linewidth": pen.width,
        "linestyle": (0, tuple(length / pen.width for length in pen.dashes)) if pen.dashes else "solid",
        "capstyle": "round" if pen.round_ends else "butt",
        "joinstyle": "round",
    }
