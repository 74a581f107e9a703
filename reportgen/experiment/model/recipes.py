"""How a table is made from another: its peaks, its spectrum or its histogram."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.errors import Location
from reportgen.experiment.model.definitions import Definition, Expression, Reference
from reportgen.experiment.model.formulas import Range
from reportgen.experiment.model.graphs import Appearance
from reportgen.experiment.syntax.typed_numbers import Typed

MOST_BINS = 100_000


@dataclass(frozen=True)
class MadeColumn:
    """`field` is what its `from` names, such as position."""

    definition: Definition
    field: str


@dataclass(frozen=True)
class Recipe:
    """`method` is peaks, spectrum or histogram. Each of the last fields belongs to one of them."""

    method: str
    location: Location
    columns: tuple[MadeColumn, ...]
    of: Expression
    x: Expression | None
    by: Reference | None
    range: Range | None
    appearance: Appearance
    log: tuple[bool, bool]
    kind: str = "maxima"
    prominence: Typed | None = None
    spacing: Typed | None = None
    window: str = "flattop"
    bins: int | None = None
    width: Typed | None = None

    def has(self, field: str) -> bool:
        return any(column.field == field for column in self.columns)
