"""An evaluated quantity, with the working that led to it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from reportgen.arrays import Floats, Indices, Mask
from reportgen.errors import InputError
from reportgen.experiment.model.definitions import Definition
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.model.tables import DataColumn, Table
from reportgen.formula.evaluate import evaluate
from reportgen.formula.tree import Name, Node
from reportgen.metrology.averages import WeightedMean
from reportgen.metrology.histogram import Histogram, histogram
from reportgen.metrology.samples import Samples
from reportgen.metrology.uncertain import Column, Uncertain
from reportgen.units.unit import Unit


@dataclass(eq=False)
class Rows:
    """What the columns of one table share. All that is made `by` one column has a `key` in place of a `table`."""

    name: str
    excluded: Mask
    table: Table | None = None
    key: tuple[ColumnQuantity, ColumnQuantity] | None = None  # the grouping column: as measured, and a row a group
    origin: tuple[Rows, Indices] | None = None  # of a table made from another: that one, and a row of it for each row
    group_of: Indices | None = None  # of a table of groups: the group of each row of its origin, or -1
    making: Making | None = None
    carried: dict[ColumnQuantity, ColumnQuantity] = field(
        default_factory=dict
    )  # another table's columns, in these rows

    @cached_property
    def stretch(self) -> Indices:
        """A label for each row. No difference, moving mean or peak reaches from one to another, as between files."""
        if self.making and self.origin:
            return self.making.stretch[self.origin[1]]
        files = self.table.many_files if self.table else None
        lengths = (files and files.lengths) or [len(self.excluded)]
        return np.repeat(np.arange(len(lengths)), lengths)


@dataclass(frozen=True)
class Making:
    """How a table of peaks, a spectrum or a histogram came about.

    `used` and `stretch` are for the rows of y and x. `fields` holds all that the method gives, named in the file or
    not, and `facts` what it chose or found, in the unit of y.
    """

    y: ColumnQuantity
    x: ColumnQuantity | None
    used: Mask
    stretch: Indices
    fields: dict[str, tuple[Floats, Unit]]
    facts: dict[str, float]


@dataclass(frozen=True)
class Input:
    """A quantity as it enters a formula: in SI, and a temperature from the formula's zero."""

    quantity: Quantity
    factor: float
    offset: float = 0.0

    @staticmethod
    def in_si(quantity: Quantity) -> Input:
        return Input(quantity, quantity.unit.scale)

    @property
    def value(self) -> Any:
        return self.quantity.value.value * self.factor + self.offset


@dataclass(frozen=True)
class Step:
    """result = tree(inputs) × factor + offset."""

    tree: Node
    inputs: Mapping[str, Input]
    factor: float = 1.0
    offset: float = 0.0

    def at(self, values: Mapping[Quantity, Any]) -> Floats:
        """The result, with other `values`, each in its quantity's unit, for some of the inputs."""
        given = {
            key: values[entry.quantity] * entry.factor + entry.offset if entry.quantity in values else entry.value
            for key, entry in self.inputs.items()
        }
        return evaluate(self.tree, given) * self.factor + self.offset


@dataclass(frozen=True)
class Applied:
    """A call such as mean(T), T[3] or predict(fit, x).

    `detail` is the row, the number of rows, the number of the crossing, or the fit's name. `by` is the column in
    whose groups it was evaluated, and `span` the part of x that it was given.
    """

    function: str
    arguments: tuple[Quantity, ...]
    detail: str = ""
    by: ColumnQuantity | None = None
    span: tuple[float, float] = (-math.inf, math.inf)


@dataclass(eq=False)
class Quantity:
    """An evaluated value and how it came about.

    `name` is the full name; a part of a formula has none. `value` is in `unit`.
    `zero_scale` marks what depends on where a fit's temperature axis has its zero, such as an intercept;
    `zero_sensitivity` is its change, in SI, when all temperatures rise by one kelvin.
    """

    name: str
    definition: Definition
    unit: Unit
    value: Uncertain | Column
    rows: Rows | None = field(default=None, kw_only=True)  # only a ColumnQuantity has them
    data: Measurement | DataColumn | None = None
    samples: Samples | None = None
    readings: Floats | None = None  # those behind a mean
    step: Step | None = None
    applied: Applied | None = None
    average: WeightedMean | None = None
    row: int = 0  # of the column that it was taken from
    fit: str = ""  # of a parameter
    zero_scale: Unit | None = None
    zero_sensitivity: Any = 0.0

    @property
    def scalar(self) -> Uncertain:
        assert isinstance(self.value, Uncertain)
        return self.value

    @property
    def is_uncertain(self) -> bool:
        value = self.value
        return bool(value.sensitivities if isinstance(value, Uncertain) else value.sources or value.shared)

    @property
    def label(self) -> str:
        """Its short name, for messages."""
        return self.definition.name

    @property
    def alias(self) -> Quantity | None:
        """The call, if its formula is nothing but one: T: mean(t)."""
        if self.step and isinstance(self.step.tree, Name) and not self.applied:
            inner = self.step.inputs[self.step.tree.name].quantity
            return inner if inner.applied else None
        return None

    @property
    def is_count(self) -> bool:
        data = self.applied.arguments[0].data if self.applied else self.data
        return data.form == "counts" if isinstance(data, Measurement) else bool(data and data.counts)

    @cached_property
    def histogram(self) -> Histogram | None:
        return None if self.readings is None else histogram(self.readings, self.is_count)

    @property
    def as_typed(self) -> Decimal | None:
        """Its digits, if its value is simply one typed number."""
        typed = self.typed_rows
        if not typed or not typed[self.row]:
            return None
        number = Decimal(typed[self.row])
        return number if math.isclose(number, self.scalar.value, rel_tol=1e-13) else None

    @property
    def typed_rows(self) -> Sequence[str] | None:
        """Each row's digits, unless readings were repeated or corrected."""
        data = self.data
        corrected = data and data.instrument and (data.instrument.offset or data.instrument.factor)
        return data.readings.typed[0] if data and len(data.readings.typed) == 1 and not corrected else None


@dataclass(eq=False)
class ColumnQuantity(Quantity):
    """A quantity with a value in each row of a table."""

    value: Column
    rows: Rows = field(kw_only=True)
    labels: list[str] = field(default_factory=list)  # of a text column
    undefined: Mask | None = None  # rows in which a formula fails
    noise: Floats | None = None  # what `uncertainty: noise` found in each file

    def at_row(self, index: int) -> Quantity:
        """One row as a single value."""
        common = {entry.name: getattr(self, entry.name) for entry in fields(Quantity)}
        common.update(value=self.value.row(index), rows=None, row=index)
        return Quantity(**common)

    def require_defined(self, rows: Mask) -> None:
        if self.undefined is not None and (wrong := np.flatnonzero(self.undefined & rows)).size:
            raise InputError(
                f"{self.label} cannot be computed in row {wrong[0] + 1}",
                "look for a division by zero, or a root or logarithm of zero or less; "
                "correct that row, or leave it out with `exclude`",
            )


@dataclass(frozen=True)
class ColumnInput(Input):
    """A column as it enters a law: an axis of its fit."""

    quantity: ColumnQuantity


def columns_among(quantities: Iterable[Quantity]) -> list[ColumnQuantity]:
    return [quantity for quantity in quantities if isinstance(quantity, ColumnQuantity)]


def lineage(quantity: Quantity) -> list[Quantity]:
    """Everything that it is computed from by formulas, each after its own inputs, and itself last."""
    done: dict[Quantity, None] = {}
    pending = [(quantity, False)]
    while pending:
        current, ready = pending.pop()
        if ready:
            done[current] = None
        elif current not in done:
            pending.append((current, True))
            inputs = list(current.step.inputs.values()) if current.step else []
            pending += [(entry.quantity, False) for entry in reversed(inputs)]
    return list(done)
