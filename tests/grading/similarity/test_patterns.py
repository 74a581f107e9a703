"""Disguised copies and too little scatter, in made-up classes. benchmarks/copies.py measures the rates."""

from dataclasses import replace

import numpy as np
import pytest

from reportgen.grading.publishing.checked import CheckedClass
from reportgen.grading.rubric import Rubric

from wire_class import LENGTHS, Wire, codes, marked

pytestmark = pytest.mark.usefixtures("write")
HONEST = []


@pytest.fixture
def honest(write):
    if not HONEST:
        HONEST.extend(marked(Wire.measured(seed).text()) for seed in range(120))
    return HONEST


def changed(wire, diameters, resistances):
    d, r = np.array(wire.diameters), np.array(wire.resistances)
    return replace(wire, diameters=diameters(d).round(2).tolist(), resistances=resistances(r).round(2).tolist())


def test_an_honest_class_raises_nothing(honest):
    checked = CheckedClass(honest, Rubric())
    assert ([code for outcome in honest for code in codes(outcome)], checked.similar, checked.low_scatter) == (
        [],
        [],
        [],
    )


@pytest.mark.parametrize(
    ("diameters", "resistances"),
    [
        (lambda d: d + 0.03, lambda r: r + 0.41),
        (lambda d: d * 1.1, lambda r: r * 1.07),
        (lambda d: d - 0.02, lambda r: r + 0.2 + 0.01 * np.array([1, 0, -1, 0, 0, 1, -1, 0, 1])),
    ],
)
def test_a_disguised_copy_is_found_and_costs_nothing(honest, diameters, resistances):
    copy = marked(changed(Wire.measured(7), diameters, resistances).text())
    assert CheckedClass([*honest[:30], copy], Rubric()).similar == [(honest[7], copy)]
    assert copy.points == 10


@pytest.mark.parametrize("shared", [0.8 * np.sin(LENGTHS / 25), 1.5 * np.eye(9)[4]])
def test_a_misfit_or_a_blunder_in_common_is_no_copy(shared):
    wires = [changed(Wire.measured(seed), lambda d: d, lambda r: r + shared) for seed in range(15)]
    assert CheckedClass([marked(wire.text()) for wire in wires], Rubric()).similar == []


def test_readings_on_a_perfect_line_are_pointed_out(honest):
    perfect = marked(changed(Wire.measured(500), lambda d: d, lambda _: 0.3 + 0.0873 * LENGTHS).text())
    ((outcome, low),) = CheckedClass([*honest[:20], perfect], Rubric()).low_scatter
    assert (outcome, low.series.name, low.against, outcome.points) == (perfect, "R", "class", 10)


def test_counts_that_scatter_less_than_counting_allows():
    def pointed_out(counts):
        found = CheckedClass([marked(f"measurements: {{n: {{counts: {counts}}}}}", "title: x")], Rubric()).low_scatter
        return [low.against for _, low in found]

    assert pointed_out([401, 399, 400, 402, 398, 400, 401, 399]) == ["instrument"]
    assert pointed_out([421, 379, 400, 412, 388, 371, 431, 399]) == []


def test_the_class_page_shows_both_series(cli, write, page, tmp_path):
    copy = changed(Wire.measured(7), lambda d: d + 0.03, lambda r: r + 0.41)
    for name, wire in enumerate([*map(Wire.measured, range(8)), copy]):
        write(f"class/{name}.yaml", wire.text())
    cli("check", "class", "-o", "marks", "--jobs", 1)
    page.goto((tmp_path / "marks/index.html").as_uri())
    rows = [[float(cell) for cell in row.locator("td").all_inner_texts()] for row in page.locator("#similar tr").all()]
    assert rows[:2] == [Wire.measured(7).resistances, copy.resistances]
