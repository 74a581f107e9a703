"""Figures that the author asks for."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.errors import Location
from reportgen.experiment.model.definitions import Expression, Reference


@dataclass(frozen=True)
class Graph:
    name: str
    location: Location
    x: Expression | None
    y: tuple[Expression, ...]
    fits: tuple[Reference, ...]
    log: tuple[bool, bool] = (False, False)
    description: str = ""
