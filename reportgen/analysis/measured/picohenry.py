"""`pH` labels an acidity, but is the picohenry where an inductance is called for."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TypeVar

import numpy as np

from reportgen.analysis.model.scope import Scope
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.model.tables import DataColumn
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.formula.tree import names
from reportgen.units.parse import parse_unit
from reportgen.units.unit import Unit

Data = TypeVar("Data", Measurement, DataColumn)

_BEYOND_ACIDITY = 20
_INDUCTANCE_NAME = re.compile(r"[LM](?:[\d_]\w*|[a-z]?)")


def with_meant_unit(data: Data, scope: Scope) -> Data:
    """The data, in picohenries if their size, their name or their company says so."""
    if str(data.unit) != "pH":
        return data
    expected = data.definition.expected
    company = [*_units_beside(data.definition.name, scope), expected.unit if isinstance(expected, Typed) else None]
    circuit = {parse_unit(symbol).dimension for symbol in ("H", "F", "Ω")}
    inductive = (
        np.nanmedian(np.abs(data.readings.values)) > _BEYOND_ACIDITY
        or _INDUCTANCE_NAME.fullmatch(data.definition.name)
        or any(unit and unit.dimension in circuit for unit in company)
    )
    return replace(data, unit=data.unit.with_picohenry()) if inductive else data


def _units_beside(name: str, scope: Scope) -> list[Unit | None]:
    """The units of the formulas that use a name, and of their other measured inputs."""
    experiment = scope.experiment
    units = {entry.definition.name: entry.unit for entry in experiment.measurements}
    units |= {column.definition.name: column.unit for table in experiment.tables for column in table.columns}
    found: list[Unit | None] = []
    for formula in experiment.formulas:
        used = [full.rpartition(".")[2] for full in names(formula.expression.tree)]
        if name in used:
            found += [formula.definition.unit, *map(units.get, used)]
    return found
