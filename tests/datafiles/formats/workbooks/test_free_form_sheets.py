"""Made-up sheets in which readings, results and remarks stand side by side."""

import io
import math
import re
import zipfile

import pytest

from reportgen.datafiles.inspection import inspect_file
from reportgen.datafiles.read import read_columns
from reportgen.datafiles.request import FileOptions, Wanted
from reportgen.errors import ExperimentError

from workbooks import ods, xlsx, zipped

READINGS = [1.25, 2.5, 3.75, 6.5]
TABLE = [["n", "x"], *([number, reading] for number, reading in enumerate(READINGS, 1))]


def calculated(rows, formulas):
    """The sheet as a spreadsheet saves it, with a formula beside the stored value of some cells."""
    archive = zipfile.ZipFile(io.BytesIO(xlsx(Run=rows)))
    members = {name: archive.read(name).decode() for name in archive.namelist()}
    for cell, formula in formulas.items():
        element = formula if formula.startswith("<") else f"<f>{formula}</f>"
        members = {name: re.sub(f'(<c r="{cell}"[^>]*>)', rf"\1{element}", text) for name, text in members.items()}
    return zipped(members)


def read(content, *keys, **options):
    """The last column's numbers, and each warning's code and row."""
    selection = read_columns(content, "book.xlsx", FileOptions(**options), [Wanted(key) for key in keys or "x"])
    values = [value for value in selection.columns[-1].values if not math.isnan(value)]
    return values, [(notice.code, notice.location.line) for notice in selection.notices]


@pytest.mark.parametrize(
    "formulas",
    [
        {"A6": "MAX(A2:A5)", "B6": "MAX(B2:B5)"},
        {"A6": '<f t="shared" ref="A6:B6" si="0">MAX(A2:A5)</f>', "B6": '<f t="shared" si="0"/>'},
        {"A6": "MAX(Table1[n])", "B6": "MAX(Table1[x])"},
    ],
)
def test_row_of_formulas_is_no_reading(formulas):
    assert read(calculated([*TABLE, [4, 6.5]], formulas)) == (READINGS, [("skipped-line", 6)])


def test_row_of_formulas_in_ods():
    cell = '<table:table-cell office:value-type="float" office:value="{}" {}/>'
    cells = [cell.format(reading, "") for reading in READINGS]
    cells.append(cell.format(6.5, 'table:formula="of:=MAX([.A1:.A4])"'))
    content = ods("".join(f"<table:table-row>{each}</table:table-row>" for each in cells))
    assert read(content, 1) == (READINGS, [("skipped-line", 5)])


def test_cells_keeps_a_row_of_formulas():
    content = calculated([*TABLE, [4, 6.5]], {"A6": "MAX(A2:A5)", "B6": "MAX(B2:B5)"})
    assert read(content, cells="A1:B6") == ([*READINGS, 6.5], [])


def test_reading_that_is_typed_as_a_sum_stays():
    shared = {"B4": '<f t="shared" ref="B4:B5" si="0">4-2.5E-1</f>', "B5": '<f t="shared" si="0"/>'}
    assert read(calculated(TABLE, shared)) == (READINGS, [])


@pytest.mark.parametrize("number", [None, 5])
def test_formula_that_was_dragged_past_the_readings(number):
    rows = [["n", "x", "y"], *([n, x, 2 * x] for n, x in TABLE[1:]), [number, None, 0]]
    content = calculated(rows, {f"C{row}": f"2*B{row}" for row in range(2, 7)})
    assert read(content, "y") == ([2.5, 5, 7.5, 13], [("skipped-line", 6)])


def test_readings_that_go_on_as_formulas_stay():
    readings = [n * n / 4 for n in range(16)]
    content = calculated([["x"], *([x] for x in readings)], {f"A{row}": f"C{row}/1000" for row in range(6, 18)})
    assert read(content) == (readings, [])


@pytest.mark.parametrize("formulas", [{"A6": "A5+1"}, {"B5": "26/$E$1"}, {"B6": "LOG10(100)"}])
def test_formula_among_typed_readings_stays(formulas):
    content = calculated([*TABLE, [5, 2]], formulas)
    assert read(content, "n", "x") == ([*READINGS, 2], [])


def test_formula_below_rows_that_a_formula_numbers():
    content = calculated([*TABLE, [None, 6.5]], {"A3": "A2+1", "A4": "A3+1", "A5": "A4+1", "B6": "MAX(B2:B5)"})
    assert read(content) == (READINGS, [("stray-number", 6)])


def test_formula_below_a_shorter_column():
    content = calculated([["t", "x"], *([n / 4, x] for n, x in TABLE[1:]), [5, 1.25], [6]], {"B6": "MIN(B2:B5)"})
    assert read(content) == (READINGS, [("stray-number", 6)])


@pytest.mark.parametrize("keys", [("x",), ("n", "x")])
def test_labelled_results_below_the_readings(keys):
    content = xlsx(Run=[*TABLE, ["napaka", 0.05], [None, None], ["g", 9.81]])
    values, warnings = read(content, *keys)
    assert values == READINGS
    assert ("skipped-line", 6) in warnings


def test_label_below_a_shorter_column_leaves_the_longer_one():
    rows = [["n", "w", "x"], [1, 7, 1.25], [2, 8, 2.5], ["both", 15, 3.75], [None, None, 6.5]]
    assert read(xlsx(Run=rows))[0] == READINGS


def test_remark_below_a_column_is_left_out_but_a_word_is_a_fault():
    assert read(xlsx(Run=[*TABLE, [5, "the fuse blew"]])) == (READINGS, [("stray-number", 6)])
    with pytest.raises(ExperimentError, match="'ERR' is not a number"):
        read(xlsx(Run=[*TABLE, [5, "ERR"]]))
    with pytest.raises(ExperimentError, match="'not measured' is not a number"):
        read(xlsx(Run=[*TABLE, [5, "not measured"], [6, 7.5]]))


def test_header_among_the_numbers_of_a_neighbour():
    left = [["U", "I", None], [1.5, 2.5, "lamp"], [3.5, 4.5, "coil"], [5.5, 6.5, None], [7.5, 8.5, None], [9.5] * 3]
    rows = [[*beside, *own] for beside, own in zip(left, [[], *TABLE], strict=True)]
    assert read(xlsx(Run=rows), "n", 5)[0] == READINGS


def test_next_table_begins_beside_a_longer_one():
    own = [*READINGS, None, None, "y", *range(12)]
    values, warnings = read(xlsx(Run=[["t", "x"], *([row / 2, cell] for row, cell in enumerate(own))]))
    assert (values, warnings) == (READINGS, [("stray-number", 8)])


def test_rows_under_a_subtitle_are_not_lost_in_silence():
    own = [[x, 2, 3, 4, 5] for x in READINGS]
    content = xlsx(Run=[["x", "a", "b", "c", "d"], *own, [], ["helium", None, None, None, "mean"], *own])
    assert read(content) == (READINGS, [("skipped-line", 7)])


def test_header_of_two_rows_with_merged_cells():
    rows = [["f [Hz]", "period [s]"], [None, "trial 1", "trial 2"], *([n, 9.5, x] for n, x in TABLE[1:])]
    selection = read_columns(xlsx(Run=rows), "book.xlsx", FileOptions(), [Wanted("f"), Wanted("trial 2")])
    assert [(column.unit, column.values[-1]) for column in selection.columns] == [("Hz", 4), ("s", 6.5)]


def test_angles_head_a_matrix():
    rows = [[None, -10, -5, 0, 5, 10], *([15 * n, 7, 30, 4 * x, 21, 9] for n, x in TABLE[1:])]
    assert read(xlsx(Run=rows), "0")[0] == [5, 10, 15, 26]


def test_sheet_with_an_empty_column_is_no_rival():
    assert read(xlsx(Template=[["n", "x"], [1], [2], [3]], Run=TABLE), "n", "x") == (READINGS, [])


def test_inspect_ends_its_range_above_a_sum():
    content = xlsx(Run=[*TABLE, [None, 14], [None], ["n", "x"], [1, 2], [3, 4]])
    assert "cells: A1:B5" in inspect_file(content, "book.xlsx", FileOptions()).tables_block().replace('"', "")
