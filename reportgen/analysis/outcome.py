"""A finished analysis."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from reportgen.analysis.export.fits import export_fit
from reportgen.analysis.export.quantities import export_column, export_comparison, export_correlations, export_quantity
from reportgen.analysis.export.tables import export_tables
from reportgen.analysis.graphs.model import GraphResult
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, columns_among
from reportgen.analysis.model.scope import Scope
from reportgen.analysis.verdicts.comparisons import Comparison
from reportgen.analysis.verdicts.inference import Inference, Interval
from reportgen.arrays import Floats
from reportgen.errors import Notice
from reportgen.experiment.load import FORMAT
from reportgen.experiment.model.experiment import Experiment
from reportgen.notation.numbers import Written
from reportgen.units.choice import is_label
from reportgen.units.parse import PERCENT


@dataclass
class Analysis:
    """Programs should read `to_dict()`; the attributes may change."""

    scope: Scope
    results: list[Quantity] = field(default_factory=list)
    inferences: dict[Quantity, Inference] = field(default_factory=dict)
    row_intervals: dict[Quantity, list[Interval | None]] = field(default_factory=dict)
    comparisons: list[Comparison] = field(default_factory=list)
    graphs: list[GraphResult] = field(default_factory=list)
    highlighted: list[Quantity] = field(default_factory=list)  # the results, and the columns that `results` names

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
    def columns(self) -> list[ColumnQuantity]:
        return columns_among(self.scope.quantities.values())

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

    def row_u(self, quantity: ColumnQuantity) -> Floats:
        u = quantity.value.uncertainty(self.worst_case)
        return u if quantity.undefined is None else np.where(quantity.undefined, np.nan, u)

    def written(self, quantity: Quantity) -> Written:
        style, u = self.experiment.style, self.u(quantity)
        if not u and (typed := quantity.as_typed) is not None:
            return style.typed(typed, quantity.unit)
        return style.result(quantity.scalar.value, u, quantity.unit)

    def relative(self, quantity: Quantity) -> Written | None:
        """None where it means nothing: for an exact value, one that may be zero, a temperature in °C, or a pH."""
        u, size = self.u(quantity), abs(quantity.scalar.value)
        if not 0 < u < size or quantity.unit.zero or is_label(quantity.unit):
            return None
        return self.experiment.style.figures(100 * u / size, 2, PERCENT)

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `reportgen results --json`."""
        return {
            "format": FORMAT,
            "quantities": {
                q.name: export_quantity(q, str(self.written(q)), self.inferences[q], self.worst_case)
                for q in self.scalars
            },
            "columns": {q.name: export_column(q, self.row_u(q), self.row_intervals[q]) for q in self.columns},
            "correlations": export_correlations(self.scalars),
            "fits": {name: export_fit(fit) for name, fit in self.scope.fits.items()},
            "tables": export_tables(self.scope),
            "comparisons": {entry.name: export_comparison(entry) for entry in self.comparisons},
            "results": [quantity.name for quantity in self.highlighted],
            "warnings": [_export_notice(notice) for notice in self.warnings],
            "advice": [_export_notice(notice) for notice in self.notices if notice.advice],
        }


def _export_notice(notice: Notice) -> dict[str, Any]:
    where = notice.location
    return {"code": notice.code, "message": notice.message, "line": where.line or None, "file": where.file}
