"""Computed quantities."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.experiment.model.definitions import Definition, Expression


@dataclass(frozen=True)
class Formula:
    definition: Definition
    expression: Expression
