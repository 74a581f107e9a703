"""The same maths gives the same symbol on a figure, or a fault is reported."""

import numpy as np
import pytest

from reportgen.figures import fonts
from reportgen.figures.lettering import can_be_set, outline
from reportgen.figures.mathtext import label_of
from reportgen.figures.plots import Label
from reportgen.report.markup.latex import maths


@pytest.mark.parametrize(
    ("typed", "same_as"),
    [
        (r"\tfrac{1}{2}mv^2", r"\frac{1}{2}mv^{2}"),
        (r"\frac12", r"\frac{1}{2}"),
        (r"\lvert B \rvert", "|B|"),
        (r"\left\lvert B \right\rvert", r"\left|B\right|"),
        (r"\bigl( a \bigr)", "(a)"),
        (r"\text{1{,}5 m}", r"\text{1,5 m}"),
        (r"\text{5\% off}", r"\text{5% off}"),
        (r"v_\text{max}", r"v_{\mathrm{max}}"),
        (r"\sqrt 2 \le \displaystyle x", r"\sqrt{2}\leq x"),
        (r"a \not= b", r"a\neq b"),
    ],
)
def test_spellings_that_matplotlib_lacks(typed, same_as):
    label, fault = label_of([(typed, True)])
    assert not fault
    assert np.allclose(outline(label).vertices, outline(Label(f"${same_as}$")).vertices)


def test_every_command_of_the_page_is_set_or_reported():
    reported = set()
    for command in maths._COMMANDS:
        latex = rf"x \{command}{{a}}{{b}}"
        if not maths.fault_in(latex):
            label, fault = label_of([(latex, True)])
            assert can_be_set(label), latex
            reported |= {command} if fault else set()
    assert {"boxed", "not"} <= reported
    assert len(reported) < 20


def test_what_cannot_be_set_stands_as_typed():
    label, fault = label_of([(r"\boxed{x}", True), (" (m)", False)])
    assert label.plain == r"$\boxed{x}$ (m)"
    assert "as typed" in fault


def test_dollar_signs_are_text():
    label, fault = label_of([("$5 or $6", False)])
    assert not fault
    assert outline(label).width > outline(Label("$5 or $6")).width + 0.9  # two signs, of half an em each


def test_cyrillic_needs_no_other_font():
    label, fault = label_of([(r"\mathit{время}", True)])
    assert (label.font, fault) == ("", "")


def test_other_scripts_come_from_another_font():
    label, fault = label_of([("T", True), (" Հայ", False)])  # Armenian, which Matplotlib's DejaVu has
    assert label.font
    assert not fault
    assert can_be_set(label)


@pytest.mark.parametrize("letters", ["温度", "שלום"])
def test_letters_that_no_font_can_print(letters, monkeypatch):
    monkeypatch.setattr(fonts, "_font_files", lambda: [fonts.text_font().with_name("DejaVuSans.ttf").as_posix()])
    fonts.font_with.cache_clear()
    fault = label_of([(letters, False)])[1]
    fonts.font_with.cache_clear()
    assert letters in fault
