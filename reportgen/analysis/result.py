"""A finished analysis."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from reportgen.analysis.comparisons import Comparison
from reportgen.analysis.export import as_dict
from reportgen.analysis.graphs import GraphResult
from reportgen.analysis.quantity import Quantity
from reportgen.analysis.scope import Scope
from reportgen.analysis.statements import Interval, Statements
from reportgen.arrays import Floats
from reportgen.errors import Notice
from reportgen.experiment.model import Experiment
from reportgen.notation.numbers import Written
from reportgen.units.parse import PERCENT


@dataclass
class Analysis:
    """Programs should read `to_dict()`; the attributes may change."""

    scope: Scope
    results: list[Quantity] = field(default_factory=list)
    statements: dict[Quantity, Statements] = field(default_factory=dict)
    row_intervals: dict[Quantity, list[Interval | None]] = field(default_factory=dict)
    comparisons: list[Comparison] = field(default_factory=list)
    graphs: list[GraphResult] = field(default_factory=list)

    @property
    def experiment(self) -> Experiment:
        return self.scope.experiment

    @property
    def worst_case(self) -> bool:
        return self.experiment.conventions.worst_case

    @property
    def scalars(self) -> list[Quantity]:
        return [quantity for quantity in self.scope.quantities.values() if not quantity.rows]

    @property
    def columns(self) -> list[Quantity]:
        return [quantity for quantity in self.scope.quantities.values() if quantity.rows]

    @property
    def notices(self) -> list[Notice]:
        """Warnings, then advice, each in the file's order."""
        return sorted(dict.fromkeys(self.scope.notices), key=lambda notice: (notice.advice, notice.location.line))

    @property
    def warnings(self) -> list[Notice]:
        return [notice for notice in self.notices if not notice.advice]

    def u(self, quantity: Quantity) -> float:
        """The uncertainty that is reported: standard, or the worst case."""
        return quantity.scalar.uncertainty(self.worst_case)

    def row_u(self, quantity: Quantity) -> Floats:
        u = quantity.column.uncertainty(self.worst_case)
        return u if quantity.undefined is None else np.where(quantity.undefined, np.nan, u)

    def written(self, quantity: Quantity) -> Written:
        style, u = self.experiment.style, self.u(quantity)
        if not u and (typed := quantity.as_typed) is not None:
            return style.typed(typed, quantity.unit)
        return style.result(quantity.scalar.value, u, quantity.unit)

    def relative(self, quantity: Quantity) -> Written | None:
        """None where it means nothing: for an exact value, one that may be zero, or a temperature in °C."""
        u, size = self.u(quantity), abs(quantity.scalar.value)
        if not 0 < u < size or quantity.unit.zero:
            return None
        return self.experiment.style.figures(100 * u / size, 2, PERCENT)

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `reportgen results --json`."""
        return as_dict(self)
