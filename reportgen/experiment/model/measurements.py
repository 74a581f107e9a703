"""Readings, and the measurements and constants made of them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats
from reportgen.errors import Notice
from reportgen.experiment.model.definitions import Component, Definition, Exclusion, Reference, excluded
from reportgen.experiment.model.instruments import Instrument
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.units.unit import Unit


@dataclass(frozen=True)
class RowUncertainty:
    """Stated row by row, as typed: a standard uncertainty, or the half-width of another distribution."""

    amounts: Floats
    distribution: str = "normal"
    dof: float = math.inf


@dataclass(frozen=True)
class Readings:
    """A row for each value and a column for each repeat, NaN where there is none. `typed` is by repeat.

    `notices` are warnings about how they were read.
    """

    values: Floats
    typed: Sequence[Sequence[str]]
    stated: tuple[RowUncertainty, ...] = ()
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Measurement:
    """A measured value or a constant. `form` is the key that gave the data. Its readings are a single row."""

    definition: Definition
    unit: Unit
    form: str
    readings: Readings
    instrument: Instrument | None = None
    components: tuple[Component, ...] = ()
    exclusions: tuple[Exclusion, ...] = ()
    sd: Typed | None = None
    count: int = 0  # the n of a summary, or the trials of a proportion
    constant: bool = False
    codata: str = ""

    @property
    def kept(self) -> Floats:
        """The readings that count."""
        values = self.readings.values[0]
        return np.asarray(values[~excluded(self.exclusions, len(values)) & ~np.isnan(values)])


@dataclass(frozen=True)
class Correlation:
    """A stated correlation: a `covariance` if there is one, and else the `coefficient`."""

    first: Reference
    second: Reference
    coefficient: float
    covariance: Typed | None = None
