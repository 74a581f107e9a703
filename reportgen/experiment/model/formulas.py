"""Computed quantities."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.experiment.model.definitions import Definition, Expression, Reference
from reportgen.experiment.syntax.typed_numbers import Typed

Range = tuple[Typed | None, Typed | None]


@dataclass(frozen=True)
class Formula:
    definition: Definition
    expression: Expression
    by: Reference | None = None
    range: Range | None = None
