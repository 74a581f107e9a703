"""A line with numbers is data, or is a header or a setting, or is named in a warning. And all advice works."""

import re

import yaml
from hypothesis import given
from hypothesis import strategies as st

from reportgen.datafiles.inspection import inspect_file
from reportgen.datafiles.read import read_columns
from reportgen.datafiles.request import FileOptions, Wanted
from reportgen.errors import ExperimentError, InputError

from helpers import results, seeded

SEPARATORS = [",", ";", "\t", " ", " & ", "\t\t", ", "]
SETTINGS = ["Pendulum, group 7", "# U = 35 kV", "Gain: 5", ""]
SLIPS = ["other separator", "commented", "labelled", "short", "long", "blank before", "indented", "remark", "mean"]


def slipped(slip, cells, separator, other):
    return {
        "other separator": [other.join(cells)],
        "commented": ["#" + separator.join(cells)],
        "labelled": [separator.join(["late", *cells[1:]])],
        "mean": [separator.join(["mean", *cells[1:]])],
        "short": [cells[0]],
        "long": [separator.join([*cells, "7.5"])],
        "blank before": ["", separator.join(cells)],
        "indented": [" " + separator.join(cells)],
        "remark": [separator.join(cells) + " (bumped)"],
        None: [separator.join(cells)],
    }[slip]


@st.composite
def untidy_files(draw):
    """The text, the column to ask for, and the reading that each line holds in it."""
    separator, width, height = draw(st.sampled_from(SEPARATORS)), draw(st.integers(2, 4)), draw(st.integers(4, 9))
    column, has_header = draw(st.integers(0, width - 1)), draw(st.booleans())
    slips = draw(st.dictionaries(st.sampled_from([0, 1, height - 2, height - 1]), st.sampled_from(SLIPS), max_size=2))
    lines = draw(st.lists(st.sampled_from(SETTINGS), max_size=2)) + [separator.join("abcd"[:width])] * has_header
    readings = {}
    for row in range(height):
        cells = [f"{row + 1}{place}.25" for place in range(width)]
        lines += slipped(slips.get(row), cells, separator, draw(st.sampled_from(SEPARATORS)))
        if cells[column] in lines[-1]:
            readings[len(lines)] = float(cells[column])
    key = "abcd"[column] if has_header and draw(st.booleans()) else column + 1
    return "\n".join(lines) + draw(st.sampled_from(["", "\n"])), key, readings


def named_lines(notices):
    listed = (re.findall(r"lines? ([\d, ]+)", notice.message) for notice in notices)
    numbers = {int(number) for lists in listed for text in lists for number in re.findall(r"\d+", text)}
    return numbers | {notice.location.line for notice in notices}


@seeded(600)
@given(untidy_files())
def test_no_reading_is_lost_or_changed_in_silence(file):
    text, key, readings = file
    try:
        selection = read_columns(text.encode(), "data.txt", FileOptions(), [Wanted(key)])
    except (ExperimentError, InputError):
        return  # a refusal loses nothing
    read = dict(zip(selection.lines, selection.columns[0].values, strict=True))
    assert {line for line, value in readings.items() if read.get(line) != value} <= named_lines(selection.notices)


@st.composite
def sheets(draw):
    """Tables beside and below one another, with titles, totals and names that repeat."""
    cells = {}
    for top, left in draw(st.lists(st.sampled_from([(0, 0), (0, 4), (9, 0), (9, 4)]), min_size=1, unique=True)):
        names = draw(st.sampled_from([("t", "x"), ("t", "x", "x"), ("x (cm)", "e"), ("t", "x", "no")]))
        rows = [[draw(st.sampled_from(["", "brass"]))], names]
        rows += [
            [f"{top + left + row}.{place}5" for place in range(len(names))] for row in range(draw(st.integers(2, 5)))
        ]
        rows += draw(st.sampled_from([[], [["mean", "9.5"]], [[], ["", "77"]]]))
        cells |= {(top + row, left + place): cell for row, own in enumerate(rows) for place, cell in enumerate(own)}
    return "".join(",".join(cells.get((row, place), "") for place in range(7)) + "\n" for row in range(18))


@seeded(60)
@given(sheets())
def test_printed_block_works(text):
    inspection = inspect_file(text.encode(), "data.csv", FileOptions())
    columns = results(inspection.tables_block(), {"data.csv": text})["columns"]
    for shown in inspection.columns:
        values = [value for value in columns[f"data.{shown.name}"]["values"] if value is not None]
        assert values == [float(cell) for cell in shown.cells if cell]


@seeded(60)
@given(sheets(), st.sampled_from(["x", 2]))
def test_offered_ranges_work_and_leave_totals_out(text, key):
    try:
        read_columns(text.encode(), "data.csv", FileOptions(), [Wanted(key)])
    except InputError as error:
        for option in re.findall(r"`(cells: .*?)`", error.fix):
            options = FileOptions(**yaml.safe_load(option))
            try:
                values = read_columns(text.encode(), "data.csv", options, [Wanted(key)]).columns[0].values
            except InputError as second:
                assert "fits several columns" in second.message
            else:
                assert len(values) > 1 and not {9.5, 77} & set(values)
