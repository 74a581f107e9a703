from datetime import datetime, time, timedelta

import openpyxl
import pytest

from reportgen import limits
from reportgen.datafiles.read import read_columns
from reportgen.datafiles.request import FileOptions, Wanted
from reportgen.errors import ExperimentError, InputError

from workbooks import ods, saved, xlsx, zipped

TABLE = [["t (s)", "x (m)"], [0, 1.25], [1, 2.5], [2, 0.1 + 0.2]]
TYPED = ["1.25", "2.5", "0.3"]


def ods_row(value, rows=1, columns=1):
    cell = f'office:value-type="float" office:value="{value}" table:number-columns-repeated="{columns}"'
    return f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell {cell}/></table:table-row>'


def read(content, key="x", **options):
    return read_columns(content, "book.xlsx", FileOptions(**options), [Wanted(key)])


def test_the_one_sheet_with_the_column_is_found():
    selection = read(xlsx(Notes=[["mass", 5]], Run=[["Cart"], [], *TABLE]))
    assert (list(selection.columns[0].typed), selection.columns[0].unit) == (TYPED, "m")
    assert (selection.lines, selection.notices) == ([4, 5, 6], ())


def test_metadata_sheets_do_not_compete_for_a_position():
    events = [["event", "time"], ["START", 0], ["PAUSE", 2.5]]
    assert list(read(xlsx(Data=TABLE, Events=events), 2).columns[0].typed) == TYPED


def test_sheet_settles_which_run():
    content = xlsx(One=[["x"], [7], [8]], Two=TABLE)
    with pytest.raises(InputError) as raised:
        read(content)
    assert "`sheet: One`; `sheet: Two`" in raised.value.fix
    assert [list(read(content, sheet=sheet).columns[0].typed) for sheet in ("two", "3")] == [TYPED, TYPED]
    with pytest.raises(InputError, match="One, Two"):
        read(content, sheet="Three")


def test_positions_count_from_column_a_with_a_warning():
    selection = read(xlsx(Run=[[None, *row] for row in TABLE]), 3)
    assert list(selection.columns[0].typed) == TYPED
    assert "cells: B1:C4" in selection.notices[0].message


def test_error_value_is_missing_with_a_warning():
    selection = read(xlsx(Run=[*TABLE, [3, "#DIV/0!"], [4, 5]]))
    assert list(selection.columns[0].typed) == [*TYPED, "", "5"]
    assert [(notice.code, notice.location.line) for notice in selection.notices] == [("overflow", 5)]


@pytest.mark.parametrize(
    ("cells", "typed"),
    [
        ([1.234, "2,50"], ["1.234", "2.50"]),
        (["1.500", "1.234,5"], ["1500", "1234.5"]),
        ([time(0, 1, 23, 450000), time(1, 0)], ["83.450000", "3600"]),
        ([timedelta(hours=25), timedelta(seconds=1.5)], ["90000", "1.5"]),
    ],
)
def test_cells_of_other_types(cells, typed):
    assert list(read(xlsx(Run=[["x"], *([cell] for cell in cells)])).columns[0].typed) == typed


def test_text_among_numbers_names_sheet_and_cell():
    with pytest.raises(ExperimentError, match=r"book.xlsx\[Run\]:5:2: .*'2.5O'"):
        read(xlsx(Run=[*TABLE, [3, "2.5O"]]))


def test_ods_with_repeated_rows():
    assert list(read(ods(ods_row(1.5, rows=2) + ods_row(2.5)), 1).columns[0].values) == [1.5, 1.5, 2.5]


def test_one_cell_at_the_edge_does_not_spoil_a_sheet():
    assert list(read(xlsx(Run=[*TABLE, [None] * 3000 + [1]])).columns[0].typed) == TYPED
    with pytest.raises(ExperimentError, match="2,000 columns"):
        read(xlsx(Run=[["x", *range(3000)]]))


def test_side_calculation_below_the_data_is_not_a_skipped_line():
    rows = [["x", "y", "z"], [1, 2, 3], [2, 4, 6], [3, 6, 9], [], [None, "slope", 2]]
    assert read(xlsx(Run=rows)).notices == ()
    assert read(xlsx(Run=rows), "z").notices


def far_cell():
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD1048576"] = 1
    return saved(workbook)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (far_cell, "too large"),
        (lambda: ods(ods_row(1, rows=10**6, columns=10**4)), "too large"),
        (lambda: xlsx(Run=TABLE)[:500], "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (lambda: zipped({"notes.txt": "t,x"}), "zip archive"),
    ],
)
def test_hostile_or_damaged_workbook_is_refused(make, words):
    with pytest.raises(ExperimentError, match=words):
        read(make())


def test_zip_bomb_is_refused_unopened(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_WORKBOOK_BYTES", limits.MEGABYTE)
    with pytest.raises(ExperimentError, match="unpacks to more than 1 MB"):
        read(zipped({"xl/workbook.xml": bytes(2 * limits.MEGABYTE)}))


def test_logger_pro_data_set():
    column = "<DataColumn><DataObjectName>{}</DataObjectName><ColumnUnits>{}</ColumnUnits>"
    column += "<ColumnCells>\n{}\n</ColumnCells></DataColumn>"
    run = column.format("Time", "s", "0\n1\n2") + column.format("Force", "N", "Z1 1:\n1.250\n2.5")
    text = f"<Document><DataSet><DataSetName>Latest</DataSetName>{run}</DataSet><DataSet/></Document>"
    force = read(text.encode(), "force").columns[0]
    assert (list(force.typed), force.unit) == (["", "1.250", "2.5"], "N")


@pytest.mark.parametrize("first", [21, 24])
def test_time_stamp_at_midnight(first):
    stamps = [[datetime(2024, 3, 1) + timedelta(hours=first + 3 * step)] for step in range(3)]
    column = read_columns(xlsx(Log=[["Time"], *stamps]), "book.xlsx", FileOptions(), [Wanted("Time")]).columns[0]
    assert list(column.values) == [3600 * (first % 24 + 3 * step) for step in range(3)]


def test_totals_of_a_table_at_the_side_take_no_readings():
    side = [["n"], [4], [], ["mean", 2.5], [], []]
    data = [["a", None, "b"], *([k, None, 10 * k] for k in range(1, 6))]
    rows = [[*left, *[None] * (3 - len(left)), *right] for left, right in zip(side, data, strict=True)]
    selection = read_columns(xlsx(Run=rows), "a.xlsx", FileOptions(), [Wanted("a"), Wanted("b")])
    assert (list(selection.columns[1].values), selection.notices) == ([10, 20, 30, 40, 50], ())
