"""The instruments' formats that are text. Each reader gives None for lines that are not its own."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.datafiles.formats.instruments.cassy import cassy_text_grid, lab_grid
from reportgen.datafiles.formats.instruments.ltspice import ltspice_grid
from reportgen.datafiles.formats.instruments.multichannel import spe_grid, tka_grid
from reportgen.datafiles.formats.instruments.rigol import rigol_grid
from reportgen.datafiles.grid import Grid

_WITH_RUNS = (cassy_text_grid, lab_grid)
_WITH_ONE_TABLE = (spe_grid, tka_grid, rigol_grid, ltspice_grid)


def grid_of_runs(lines: Sequence[str], name: str, run: str | None) -> Grid | None:
    """The grid of a format that holds several runs: that of `run`, or of all."""
    return next(filter(None, (reader(lines, name, run) for reader in _WITH_RUNS)), None)


def grid_of_one_table(lines: Sequence[str], name: str) -> Grid | None:
    return next(filter(None, (reader(lines, name) for reader in _WITH_ONE_TABLE)), None)
