"""Find the runs of rows that hold data, and tell them from titles, settings and one another."""

from __future__ import annotations

import re

from reportgen.datafiles.layout.band import DATA, Band, Block
from reportgen.datafiles.layout.block_gaps import continues, extend, goes_on
from reportgen.datafiles.layout.block_start import begin
from reportgen.errors import error_at

_MOST_BLOCKS = 1_000


def find_blocks(band: Band, as_one: bool) -> list[Block]:
    """With `as_one`, the user has marked the data out, so nothing ends a block."""
    blocks: list[Block] = []
    for run in re.finditer(f"{DATA}+", band.roles):
        rows = range(*run.span())
        if len(blocks) > 1 and len(blocks[-1].rows) == 1 and goes_on(band, blocks[-2], rows):
            blocks.pop()  # a setting that was printed again with the header
        if blocks and (as_one or continues(band, blocks[-1], rows)):
            extend(band, blocks[-1], rows)
        elif block := begin(band, rows):
            blocks.append(block)
        if len(blocks) > _MOST_BLOCKS:
            message = f"the file has more than {_MOST_BLOCKS:,} separate blocks of numbers"
            raise error_at(band.grid.location(rows[0]), message, "mark out the data with `cells`")
    for block in blocks:
        block.numeric, block.filled = band.profile(block.rows)
    return blocks
