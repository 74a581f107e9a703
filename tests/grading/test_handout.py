"""The students' starting file for a rubric."""

import re
from pathlib import Path

import pytest

import reportgen

from wire_class import RUBRIC, Wire, codes, marked, written

SECRETS = (
    RUBRIC.replace("formula: 2}", "formula: 2, reference: {value: 1093 nΩ m, within: 20%}}")
    + "constants: {known: 1093 nΩ m}\n"
)


def handout(cli, write, rubric):
    assert cli("new", "start.yaml", "--rubric", write("given.yaml", rubric)).status == 0
    return Path("start.yaml").read_text("utf-8")


@pytest.mark.parametrize("language", ["en", "it", "de"])
def test_it_builds_earns_no_points_and_gives_nothing_away(cli, write, language):
    text = handout(cli, write, f"language: {language}\n{SECRETS}")
    assert reportgen.analyse("start.yaml").warnings == []
    assert [secret for secret in ("1093", "pi", "k * x", "^2") if re.search(rf"\b{re.escape(secret)}\b", text)] == []
    assert "screw: {resolution: 0.01 mm}" in text
    assert codes(marked(text, SECRETS)) == ["missing-quantity", "missing-quantity", "no-readings", "missing-section"]


def test_filled_in_it_earns_everything(cli, write):
    wire, text = Wire.measured(1), handout(cli, write, SECRETS)
    rows = "".join(f"      - [{r}, {x}]\n" for x, r in zip(wire.lengths, wire.resistances, strict=True))
    head, mark, blocks = text.partition("# measurements:")
    text = head.replace("conclusions: |", "conclusions: |\n    Done.") + re.sub(r"(?m)^# ", "", mark + blocks)
    for blank, own in {
        "value: …, unit: …": f"readings: {wire.diameters}, unit: mm",
        "R: {unit: …}": "R: {unit: Ω}",
        "x: {unit: …}": "x: {unit: cm}",
        "      - […, …]\n" * 3: rows,
        "law: …": "law: R = k * x + c",
        "formula: …": "formula: k * pi * d^2 / 4",
        "d: (… ± …) …": f"d: {written(*wire.d, 'mm')}",
        "rho: (… ± …) …": f"rho: {written(*wire.rho(), 'nΩ m')}",
    }.items():
        assert blank in text
        text = text.replace(blank, own)
    assert (codes(outcome := marked(text, SECRETS)), outcome.score) == ([], 100)


def test_headings_of_an_own_report_and_a_file_of_conventions(cli, write):
    write("course.yaml", "digits: 1")
    rubric = (
        "conventions: course.yaml\nsections: [aim, Error analysis]\nconstants: {g: '9,81 m/s^2'}\nformulas: {F: m * g}"
    )
    text = handout(cli, write, rubric)
    assert all(part in text for part in ("{digits: 1}", "# Aim {#sec-aim}", "# Error analysis", "9,81 m/s^2"))
    assert codes(marked(text, rubric)) == ["missing-section"] * 2
    assert reportgen.build("start.yaml", "start.html").exists()


def test_settings_that_no_student_could_guess_are_handed_out(cli, write):
    rubric = RUBRIC.replace("unit: Ω}}}", "unit: Ω}}, range: [20 cm, 90 cm], uncertainties: scaled}")
    text = handout(
        cli, write, rubric.replace("formulas:", "formulas:\n  W: {formula: 'integral(R, x)', range: [0, 5]}")
    )
    for setting in ("range: [20 cm, 90 cm]", "uncertainties: scaled", "W: {formula: …, range: [0, 5]}"):
        assert setting in text
