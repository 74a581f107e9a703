"""Plots as files."""

import base64
import io
import os
import pickle
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import PIL.Image
import PIL.ImageFilter
import pypdf
import pypdfium2
import pytest

from reportgen.figures.draw import draw
from reportgen.figures.layout import plot_scene
from reportgen.figures.paper import PolarFrame
from reportgen.figures.plots import ChosenPoint, Curve, Label, LegendEntry, Marks, Plot, Points, Rule, Scale
from reportgen.figures.scene import CLOSE, Lettering
from reportgen.figures.thinning import dot_runs, thinned_line
from reportgen.metrology.graph_paper import axis_for, symmetric_axis


def label(text):
    return Label(text, text)


def points(x, y, bars=0.0, **keys):
    return Points(x, y, 0 * x, bars + 0 * x, np.ones(len(x), dtype=bool), **keys)


X = np.arange(1.0, 9.0)
LINE = np.linspace(0, 9, 100)
PLOT = Plot(
    x=Scale(axis_for(np.array([0.0, 9])), label("time")),
    y=Scale(axis_for(np.array([0.0, 19])), label("height")),
    mark=".",
    points=[points(X, 2 * X, 0.8), points(LINE.repeat(40), np.random.default_rng(1).normal(3, 0.5, 4000), style=1)],
    curves=[Curve(LINE, 2 * LINE, (2 * LINE - 0.5, 2 * LINE + 0.5)), Curve(LINE, LINE**2, style=2)],
    title=label(r"$h = \dfrac{v}{2}\,t$"),
    legend=[LegendEntry(label(f"series number {index}"), index % 2) for index in range(12)],
    rules=[Rule(0, 4.5, label("middle")), Rule(1, 10, label("level"))],
    chosen=[ChosenPoint(1.5, 3, label("first")), ChosenPoint(7.5, 15, label("second"))],
    marks=[Marks(X[3:4], 2 * X[3:4], ["peak"])],
    areas=[Curve(LINE[:30], 2 * LINE[:30])],
    residual_scale=Scale(symmetric_axis(1), label("residual")),
    residuals=[points(X, np.sin(X) / 2, 0.4)],
)


def boxes(scene):
    for item in scene.items:
        if isinstance(item, Lettering):
            ink = item.path.vertices[item.path.codes != CLOSE]
            yield item.label.plain, ink.min(axis=0), ink.max(axis=0)


@pytest.mark.parametrize("width", [None, 0.3, 0.6, 1.0])
@pytest.mark.parametrize("turn", [None, 9.0])
def test_no_label_leaves_the_figure_or_covers_another(width, turn):
    plot = replace(PLOT, width=width)
    if turn:
        plot = replace(plot, turn=turn, residual_scale=None, chosen=[], rules=[], marks=[])
    with np.errstate(all="ignore"):
        scene = plot_scene(plot)
    found = list(boxes(scene))
    assert sum(text.startswith("series") for text, _, _ in found) == 12
    assert [text for text, low, high in found if (low < 0).any() or (high > (scene.width, scene.height)).any()] == []
    assert [(a[0], b[0]) for a, b in combinations(found, 2) if (a[1] < b[2]).all() and (b[1] < a[2]).all()] == []


def test_width_is_a_share_of_164_mm():
    root = ElementTree.fromstring(draw(replace(PLOT, width=0.6), "svg"))
    assert float(root.get("width").removesuffix("pt")) * 25.4 / 72 == pytest.approx(0.6 * 164, abs=0.1)


@pytest.mark.parametrize("kind", ["svg", "pdf", "png"])
def test_the_same_plot_gives_the_same_bytes(kind):
    assert draw(PLOT, kind) == draw(pickle.loads(pickle.dumps(PLOT)), kind)


def test_the_text_of_a_pdf_can_be_searched():
    assert "series number 11" in pypdf.PdfReader(io.BytesIO(draw(PLOT, "pdf"))).pages[0].extract_text()


def difference(picture):
    """The largest difference in grey from Matplotlib's own PNG, once both are blurred by about a point."""
    reference = PIL.Image.open(io.BytesIO(draw(PLOT, "png")))
    size = (reference.width // 4, reference.height // 4)
    first, second = (
        np.asarray(one.convert("L").resize(size, PIL.Image.BOX).filter(PIL.ImageFilter.GaussianBlur(2)), dtype=float)
        for one in (picture, reference)
    )
    return np.abs(first - second).max()


def svg_page():
    svg = draw(PLOT, "svg")
    size = "{width} {height}".format_map(ElementTree.fromstring(svg).attrib)
    style = f"<style>@page {{size: {size}; margin: 0}} body {{margin: 0}} img {{display: block; width: 100%}}</style>"
    return f'{style}<img src="data:image/svg+xml;base64,{base64.b64encode(svg).decode()}">'


def test_weasyprint_prints_the_svg_as_drawn(pango):
    import weasyprint

    document = pypdfium2.PdfDocument(weasyprint.HTML(string=svg_page()).write_pdf())
    assert difference(document[0].render(scale=300 / 72).to_pil()) < 30


def test_chromium_shows_the_svg_as_drawn(page):
    page.set_viewport_size({"width": 1770, "height": 2000})
    page.set_content(svg_page())
    assert difference(PIL.Image.open(io.BytesIO(page.locator("img").screenshot()))) < 30


def test_polar_paper_turns_anticlockwise_from_the_right():
    radius = Scale(axis_for(np.array([0.0, 10]), ends=(0, 10)), label("r"))
    frame = PolarFrame(PLOT.x, radius, left=0, bottom=0, width=200, height=200, turn=360)
    assert np.allclose(frame.at(np.array([0, 90, 180.0]), np.array([10, 5, 0.0])), [[200, 100, 100], [100, 150, 100]])


def test_a_long_trace_keeps_its_spikes_and_gaps():
    x, y = np.linspace(0, 400, 400_000), np.random.default_rng(2).normal(100, 1, 400_000)
    y[[1234, 300_001]], y[200_000:200_010] = (190, 5), np.nan
    thin_x, thin_y = thinned_line(x, y)
    assert len(thin_x) < 3000
    assert (np.nanmax(thin_y), np.nanmin(thin_y), np.isnan(thin_y).any()) == (190, 5, True)


def test_a_crowd_of_dots_keeps_its_outliers():
    x, y = np.linspace(0, 400, 200_000), np.random.default_rng(3).normal(100, 2, 200_000)
    y[777] = 180
    across, low, _, high = dot_runs(x, y)
    assert len(across) <= 3000
    assert np.allclose([across[high > 170], low[high > 170]], [[x[777]], [180]], atol=0.05)


@pytest.mark.parametrize(("backend", "kept"), [("not_installed_inline", False), ("pdf", True)])
def test_a_backend_inherited_from_jupyter(backend, kept):
    code = (
        "import os; from reportgen.figures.draw import prepare; prepare(); import matplotlib;"
        "print(os.environ['MPLBACKEND'], dict.get(matplotlib.rcParams, 'backend') == os.environ['MPLBACKEND'])"
    )
    done = subprocess.run([sys.executable, "-c", code], env=os.environ | {"MPLBACKEND": backend}, capture_output=True)
    assert (done.stdout.decode().split(), done.stderr) == ([backend, str(kept)], b"")
