"""Tables that suit the page: a wide one is split, and a long narrow one is folded."""

from __future__ import annotations

import math
from dataclasses import replace

from reportgen.report.document import ROWS_A_PAGE, TableColumn
from reportgen.report.widths import GAP, LINE, NARROW_GAP, width

_FOLD_FROM, _FEWEST_IN_A_BLOCK = 13, 10


def split(first: list[TableColumn], groups: list[list[TableColumn]]) -> list[list[TableColumn]]:
    """The groups of columns in as few tables as the page allows, about equally wide. Each begins with `first`."""

    def packed(limit: int) -> list[list[TableColumn]]:
        parts = [list(first)]
        for group in filter(None, groups):
            if len(parts[-1]) > len(first) and width(parts[-1] + group, gap=NARROW_GAP) > limit:
                parts.append(list(first))
            parts[-1] += group
        return parts

    fewest = packed(LINE)
    evenly = (packed(limit) for limit in range(LINE // 2, LINE, 12) if len(fewest) > 1)
    return next((parts for parts in evenly if len(parts) == len(fewest)), fewest)


def folded(columns: list[TableColumn]) -> list[TableColumn]:
    """A long narrow table as several blocks side by side, read down each in turn."""
    count = len(columns[0].cells)
    gap = NARROW_GAP if count > ROWS_A_PAGE else GAP  # crowded is better than over several pages
    blocks = min(LINE // (width(columns, gap=gap) + 2), math.ceil(count / _FEWEST_IN_A_BLOCK))
    if count < _FOLD_FROM or blocks < 2 or any(column.wraps for column in columns):
        return columns
    order: list[list[int]] = [[] for _ in range(blocks)]
    for start in range(0, count, blocks * ROWS_A_PAGE):
        height = math.ceil(min(count - start, blocks * ROWS_A_PAGE) / blocks)
        for block in range(blocks):
            order[block] += range(start + block * height, start + (block + 1) * height)
    return [
        replace(
            column, cells=[column.cells[row] if row < count else [] for row in rows], divided=bool(block) and not index
        )
        for block, rows in enumerate(order)
        for index, column in enumerate(columns)
    ]
