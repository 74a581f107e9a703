"""phyphox's exports: a zip with a CSV file for each sensor, or a workbook with a sheet for each."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.datafiles.grid import Grid

_NOT_DATA = ("meta/", "__MACOSX/", ".")
_METADATA_SHEETS = ("Metadata Device", "Metadata Time")


def sensor_files(members: Sequence[str]) -> dict[str, str]:
    """The archive's members that hold readings, by the name that `sheet` gives them."""
    tables = [member for member in members if member.lower().endswith(".csv")]
    data = [member for member in tables if not any(f"/{start}" in f"/{member}" for start in _NOT_DATA)]
    return {member[: -len(".csv")]: member for member in data}


def without_metadata(sheets: list[Grid]) -> list[Grid]:
    return [sheet for sheet in sheets if sheet.sheet not in _METADATA_SHEETS] or sheets
