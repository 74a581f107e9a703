"""A space between thousands never splits a number in silence, and never joins two."""

import pytest
from pytest import approx

from helpers import refusal, results


def column(typed):
    return f"tables:\n  t:\n    columns:\n      x:\n        values: {typed}"


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("1 230,5; 1 240,2; 998,1", [1230.5, 1240.2, 998.1]),
        ("[1 230,5, 1 240,2]", [1230.5, 1240.2]),
        ("[123 456,7, 123 460,1]", [123456.7, 123460.1]),
        ("1 230; 1 240; 1 235", [1230, 1240, 1235]),
        ("1 230 450,5; 1 230 460,5", [1230450.5, 1230460.5]),
        ("120 125 118 122", [120, 125, 118, 122]),
        ("98 102 101 99", [98, 102, 101, 99]),
        ("50 100 150 200", [50, 100, 150, 200]),
        ("1 10 100 1000", [1, 10, 100, 1000]),
        ("230 231,5 229,8", [230, 231.5, 229.8]),
        ("5 120 300 250 100 8", [5, 120, 300, 250, 100, 8]),
        ("98 102; 101 99", [98, 102, 101, 99]),
        ("0 50 100.5 150", [0, 50, 100.5, 150]),
    ],
)
def test_one_reading(typed, values):
    assert results(column(typed))["columns"]["t.x"]["values"] == approx(values)


@pytest.mark.parametrize(
    "typed",
    [
        "1 230,5 1 240,2 1 235,1",
        "1 230 1 240 1 235",
        "998,2 1 001,5 999,7",
        "980 1 120 1 250",
        "123 456,7 123 460,1",
        "250 000 251 000",
    ],
)
def test_two_readings_are_refused(typed):
    assert "one number, or two" in str(refusal(column(typed)))
