"""A data file gives the same table however it was saved."""

import io

import openpyxl
import pytest
from pytest import approx

from helpers import codes, results

ROWS = [[0.5, 12.25, 310.5, 1.5], [1.5, -13.5, 420.5, 2.5], [2.5, 15.75, 530.5, 3.5]]
HEADERS = [
    [["Time (s)", "Länge (µm)", "Current (mA)", "Voltage (V)"]],
    [["Time/s", "Länge/µm", "Current/mA", "Voltage/V"]],
    [["Time in s", "Länge in µm", "Current in mA", "Voltage in V"]],
    [["Time_s", "Länge_µm", "Current_mA", "Voltage_V"]],
    [["Time", "Länge", "Current", "Voltage"], ["s", "µm", "mA", "V"]],
]
WANTED = """
tables:
  data:
    file: data
    columns:
      t: {from: Time, unit: ms}
      x: {from: Länge}
      I: {from: Current, unit: A}
      U: {from: Voltage, unit: mV}
"""


def as_text(rows, separator=",", mark=".", encoding="utf-8"):
    return "\r\n".join(separator.join(str(cell).replace(".", mark) for cell in row) for row in rows).encode(encoding)


def as_workbook(rows):
    workbook, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        workbook.active.append(row)
    workbook.save(file)
    return file.getvalue()


def assert_read(content):
    columns = results(WANTED, {"data": content})["columns"].values()
    assert [column["unit"] for column in columns] == ["ms", "µm", "A", "mV"]
    for column, values, factor in zip(columns, zip(*ROWS, strict=True), (1000, 1, 0.001, 1000), strict=True):
        assert column["values"] == approx([value * factor for value in values])


@pytest.mark.parametrize("case", [str, str.upper, str.lower])
@pytest.mark.parametrize("header", HEADERS)
def test_letter_case(header, case):
    assert_read(as_text([[case(cell) for cell in row] for row in header] + ROWS))


@pytest.mark.parametrize(
    "saved",
    [as_workbook, lambda rows: as_text(rows, ";", ",", "cp1252"), lambda rows: as_text(rows, "\t", ",", "utf-16")],
)
@pytest.mark.parametrize(
    "rows",
    [
        HEADERS[0] + ROWS,
        [[cell.upper() for cell in HEADERS[4][0]], HEADERS[4][1], *ROWS],
        [["Lab 3"], [], *HEADERS[0], [], *ROWS, [], []],
        [*HEADERS[0], ROWS[0], [], *ROWS[1:]],
    ],
)
def test_formats_titles_and_empty_rows(rows, saved):
    assert_read(saved(rows))


@pytest.mark.parametrize(
    ("header", "declared", "unit", "value", "warned"),
    [
        ("I (MA)", "mA", "mA", 2, []),
        ("I (MA)", "A", "A", 0.002, ["unit-case"]),
        ("R (MΩ)", "kΩ", "kΩ", 2000, []),
        ("R (MΩ)", "mΩ", "mΩ", 2, ["unit-case"]),
        ("Power (MW)", "mW", "mW", 2e9, []),
        ("G (S)", "", "S", 2, []),
        ("TIME (S)", "", "s", 2, ["unit-case"]),
        ("SPEED (M/S)", "km/h", "km/h", 7.2, []),
        ("Temp (C)", "K", "K", 275.15, []),
        ("Q (C)", "", "C", 2, []),
        ("ax (g)", "m/s^2", "m/s²", 2 * 9.80665, []),
        ("AccX (g)", "", "gn", 2, ["unit-case"]),
        ("Beschleunigung (g)", "", "gn", 2, ["unit-case"]),
        ("Massa acciaio (g)", "", "g", 2, []),
        ("Accumulated mass (g)", "", "g", 2, []),
        ("TempIn (C)", "", "°C", 2, []),
        ("Charge at first attempt (C)", "", "C", 2, []),
        ("x_CM", "m", "m", 2, []),
    ],
)
def test_a_unit_whose_case_matters(header, declared, unit, value, warned):
    text = f"tables:\n  data:\n    file: data\n    columns:\n      x:\n        from: 1\n        unit: {declared}"
    found = results(text, {"data": f"{header}\n2\n3\n"})
    column = found["columns"]["data.x"]
    assert (column["unit"], column["values"][0], codes(found)) == (unit, approx(value), warned)


@pytest.mark.parametrize(("option", "value", "warned"), [("", 1.013, ["decimal-mark"]), (", decimal: comma", 1013, [])])
def test_a_point_that_may_group_thousands(option, value, warned):
    found = results(f"tables: {{t: {{file: data, columns: [p]{option}}}}}", {"data": "V;p\n20;1.013\n18;1.121\n"})
    assert (found["columns"]["t.p"]["values"][0], codes(found)) == (value, warned)
