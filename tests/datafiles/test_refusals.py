"""Faults in a file point into it; faults of the options are left for the caller to place."""

import pytest

from reportgen import limits
from reportgen.datafiles.read import read_columns
from reportgen.datafiles.request import FileOptions, MissingColumnError, Wanted
from reportgen.errors import ExperimentError, InputError

TABLE = "t,x\n0,1.25\n1,2.5\n2,3.75\n"


def read(text, key, **options):
    return read_columns(text.encode(), "data.csv", FileOptions(**options), [Wanted(key)])


IN_THE_FILE = {
    "letter in a number": ("t,x\n0,1.25\n1,2.5O\n2,3.75\n", 3, "'2.5O' is not a number"),
    "in the first row": ("t,x\n0,oops\n1,2.5\n2,3.75\n", 2, "'oops'"),
    "in the last row": (TABLE + "3,oops\n", 5, "'oops'"),
    "alone in its row": (TABLE + ",oops\n4,5.5\n", 5, "'oops'"),
    "first in a single column": ("x\nO.5\n1.5\n2.5\n", 2, "'O.5'"),
    "word in a single column": ("x\n0.5\n1.5\noops\n2.5\n", 4, "'oops'"),
    "last in a single column": ("x\n0.5\n1.5\n2.5O\n", 4, "'2.5O'"),
    "letter that is a unit": (TABLE + "3,2.5l\n", 5, "'2.5l'"),
    "underscore": (TABLE + "3,1_000\n", 5, "'1_000'"),
    "negative uncertainty": ("t;x\n0;6.66 ± 0.32\n1;7.1 ± -0.3\n", 3, "not a value and its uncertainty"),
    "uncertainty in another unit": ("t;x\n0;6.6 cm ± 3 mm\n1;7.1 cm ± 3 mm\n", 2, "not a value and its uncertainty"),
    "groups or decimals": ("t;x\n0;987\n1;1,234\n", 3, "could be 1.234 or 1234"),
    "point among commas": ("t;x\n0,5;1.234\n1,5;2.345\n", 2, "`decimal: point`"),
    "changing unit": ("t;x\n0;999 mV\n1;1.2 V\n", 3, "one unit"),
    "time among numbers": (TABLE + "3,1:30\n", 2, "not written the same way"),
    "sixty seconds": ("t,x\n0,1:59.5\n1,1:75.5\n", 3, "not a time"),
    "empty": ("", 0, "no numbers"),
    "header alone": ("t,x\n", 0, "no numbers"),
    "binary": ("\x01\x02\x03" * 50, 0, "neither text nor a workbook"),
    "web page": ("<!DOCTYPE html><html>404</html>", 0, "HTML"),
    "entities": ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><DataColumn/>', 0, "entities"),
    "damaged XML": ("<Document>\n<DataColumn>", 2, "damaged"),
    "too many columns": ("1.5," * limits.COLUMNS + "1.5\n", 0, "columns"),
    "too many rows": ("\n" * (limits.ROWS + 1), 0, "rows"),
}


@pytest.mark.parametrize(("text", "line", "words"), IN_THE_FILE.values(), ids=IN_THE_FILE)
def test_fault_in_the_file_is_located(text, line, words):
    with pytest.raises(ExperimentError) as raised:
        read(text, "x")
    location = raised.value.problems[0].location
    assert (location.file, location.line) == ("data.csv", line)
    assert words in str(raised.value)


IN_THE_REQUEST = {
    "one number or two": ("1,25\n2,50\n", 1, {}, "`decimal: comma`"),
    "more cells than headers": ("t,x\n0,1,25\n1,2,50\n", "x", {}, "semicolons"),
    "repeated header": (TABLE + "\n" + TABLE, "x", {}, "`cells: A1:B4`; `cells: A6:B9`"),
    "labelled blocks": ("Run 1\n1.5\n2.5\nRun 2\n3.5\n4.5\n", 1, {}, "`cells: A1:A3`; `cells: A4:A6`"),
    "blocks under one header": ("t,x\nbrass\n0,1.5\n1,2.5\n\nsteel\n0,3.5\n1,4.5\n", "x", {}, "2 tables"),
    "side by side": ("t,x,,t,x\n0,1.5,,0,2.5\n1,2.5,,1,3.5\n", "x", {}, "`cells: D1:E3`"),
    "two runs": ("x (m) Run #1,x (m) Run #2\n1.5,2.5\n", "x", {}, "several columns"),
    "empty column": ("t,x,y\n0,,1.5\n1,,2.5\n", "x", {}, "is empty"),
    "rows for columns": ("t,0,1\nx,1.5,2.5\ny,3.5,4.5\n", "x", {}, "transpose: true"),
    "cells": (TABLE, "x", {"cells": "B3"}, "B3:F42"),
    "cells beyond the data": (TABLE, "x", {"cells": "F9:G12"}, "check `cells`"),
    "delimiter": (TABLE, "x", {"delimiter": "commas"}, "not a delimiter"),
    "decimal": (TABLE, "x", {"decimal": "dash"}, "not a decimal mark"),
    "encoding": (TABLE, "x", {"encoding": "hex"}, "not a known encoding"),
    "wrong encoding": ("é\n1\n", 1, {"encoding": "ascii"}, "not in the encoding"),
    "skip": (TABLE, "x", {"skip": -1}, "negative"),
    "sheet": (TABLE, "x", {"sheet": "Run"}, "no sheets"),
}


@pytest.mark.parametrize(("text", "key", "options", "words"), IN_THE_REQUEST.values(), ids=IN_THE_REQUEST)
def test_fault_in_the_request_names_the_fix(text, key, options, words):
    with pytest.raises(InputError) as raised:
        read(text, key, **options)
    assert words in f"{raised.value.message} {raised.value.fix}"


@pytest.mark.parametrize("key", ["speed", "", 3, 0, -1])
def test_missing_column_lists_the_headers(key):
    with pytest.raises(MissingColumnError) as raised:
        read(TABLE, key)
    assert raised.value.key == key
    assert "1 't', 2 'x'" in raised.value.message
