"""Tables of data."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.errors import Location
from reportgen.experiment.model.definitions import Component, Definition, Exclusion
from reportgen.experiment.model.instruments import Instrument
from reportgen.experiment.model.measurements import Readings
from reportgen.experiment.model.recipes import Recipe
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
class Files:
    """The files of one table, in order. `fields` are the columns from their names.

    `lengths` are the rows that each gave, unless `group_by` has merged them.
    """

    names: tuple[str, ...]
    lengths: tuple[int, ...]
    fields: tuple[str, ...]
    in_own_order: bool = True  # false after `sort_by`


@dataclass(frozen=True)
class Table:
    """`file` is a name or a pattern. A table with a `recipe` has no columns of data: the analysis makes them."""

    name: str
    location: Location
    columns: tuple[DataColumn, ...]
    exclusions: tuple[Exclusion, ...] = ()
    description: str = ""
    file: str = ""
    caption: Prose | None = None
    many_files: Files | None = None
    recipe: Recipe | None = None

    @property
    def files(self) -> tuple[str, ...]:
        return self.many_files.names if self.many_files else ()

    @property
    def definitions(self) -> list[Definition]:
        return [column.definition for column in (self.recipe.columns if self.recipe else self.columns)]

    def __bool__(self) -> bool:
        return True

    def __len__(self) -> int:
        return len(self.columns[0].readings.values) if self.columns else 0
