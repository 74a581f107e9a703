"""Logger Pro's XML (`.cmbl`): each data set becomes a sheet."""

from __future__ import annotations

import re
from itertools import zip_longest
from xml.etree import ElementTree

from reportgen.datafiles.grid import Grid, check_size

_EMPTY_RUN = re.compile(r"Z\d* ?(\d{1,9}):")  # stands for that many cells without a reading


def data_set_grids(root: ElementTree.Element, name: str) -> list[Grid]:
    grids: list[Grid] = []
    cells = 0
    for number, data_set in enumerate(root.iter("DataSet"), 1):
        columns: list[list[str]] = []
        height = 0
        for column in data_set.iterfind("DataColumn"):
            columns.append([_header(column), *_cells(column, name)])
            height = max(height, len(columns[-1]))
            check_size(name, height, len(columns), cells + height * len(columns))
        cells += height * len(columns)
        title = data_set.findtext("DataSetName") or data_set.findtext("DataObjectName") or str(number)
        grids.append(Grid(name, list(zip_longest(*columns, fillvalue="")), title.strip()))
    return grids


def _header(column: ElementTree.Element) -> str:
    title, unit = (column.findtext(tag, "").strip() for tag in ("DataObjectName", "ColumnUnits"))
    return f"{title} [{unit}]" if unit else title


def _cells(column: ElementTree.Element, name: str) -> list[str]:
    cells: list[str] = []
    for line in column.findtext("ColumnCells", "").removeprefix("\n").rstrip().split("\n"):
        if empty := _EMPTY_RUN.fullmatch(line.strip()):
            check_size(name, len(cells) + int(empty[1]), 0, 0)
            cells += [""] * int(empty[1])
        else:
            cells.append(line)
    return cells
