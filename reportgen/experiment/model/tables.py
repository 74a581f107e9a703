"""Tables of data."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.errors import Location
from reportgen.experiment.model.definitions import Component, Definition, Exclusion
from reportgen.experiment.model.instruments import Instrument
from reportgen.experiment.model.measurements import Readings
from reportgen.experiment.model.text import Prose
from reportgen.units.unit import Unit


@dataclass(frozen=True)
class DataColumn:
    definition: Definition
    unit: Unit
    readings: Readings
    instrument: Instrument | None = None
    components: tuple[Component, ...] = ()
    counts: bool = False
    pooled: bool | None = None
    text: bool = False
    noise: bool = False  # its scatter is to be estimated from neighbouring rows
    headers: tuple[str, ...] = ()  # of the file's columns that it was read from


@dataclass(frozen=True)
class Table:
    name: str
    location: Location
    columns: tuple[DataColumn, ...]
    exclusions: tuple[Exclusion, ...] = ()
    description: str = ""
    file: str = ""
    caption: Prose | None = None

    def __len__(self) -> int:
        return len(self.columns[0].readings.values)
