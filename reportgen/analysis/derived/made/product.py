"""What a recipe yields, before its author's names are put on it."""

from __future__ import annotations

from dataclasses import dataclass, field

from reportgen.arrays import Indices
from reportgen.metrology.uncertain import Column
from reportgen.units.unit import Unit


@dataclass(frozen=True)
class Product:
    """`fields` are by the names that `from` takes. `origin` is, for each new row, one of the same file and group."""

    fields: dict[str, tuple[Column, Unit]]
    origin: Indices
    facts: dict[str, float] = field(default_factory=dict)
