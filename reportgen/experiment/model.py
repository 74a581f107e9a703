"""An experiment as its file describes it. Nothing here is computed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from reportgen.arrays import Floats, Mask
from reportgen.errors import Location, Notice
from reportgen.experiment.folder import Folder
from reportgen.experiment.quantities import Typed
from reportgen.formula.tree import Node
from reportgen.notation.language import language
from reportgen.notation.numbers import NumberStyle
from reportgen.units.unit import Unit


@dataclass(frozen=True)
class Reference:
    """A name as typed, and where."""

    name: str
    location: Location


@dataclass(frozen=True)
class Expression:
    tree: Node
    location: Location


@dataclass(frozen=True)
class Component:
    """One stated uncertainty. `form` is standard, half_width or expanded.

    `per` says what `amount` counts: '' (its unit), '%' of the value, or 'div', divisions of the instrument.
    """

    amount: Typed
    location: Location
    per: str = ""
    form: str = "standard"
    distribution: str = "normal"
    k: float | None = None
    level: float | None = None
    dof: float = math.inf
    description: str = ""


@dataclass(frozen=True)
class ToleranceTerm:
    """`per` is '' (a quantity), 'reading' or 'range' (percent of it), or 'digits'."""

    amount: Typed
    per: str = ""


@dataclass(frozen=True)
class Range:
    full_scale: Typed | None
    resolution: Typed | None
    tolerance: tuple[ToleranceTerm, ...]


@dataclass(frozen=True)
class Instrument:
    name: str
    location: Location
    ranges: tuple[Range, ...]
    kind: str = "analog"
    description: str = ""
    reading: Component | None = None
    zero: tuple[Component, ...] = ()
    scale: tuple[Component, ...] = ()
    repeatability: Component | None = None
    offset: Typed | None = None
    factor: Typed | None = None
    tolerance_shared: bool | None = None


@dataclass(frozen=True)
class Definition:
    """What every named quantity may say about itself."""

    name: str
    location: Location
    unit: Unit | None = None
    description: str = ""
    symbol: str = ""
    expected: Typed | Reference | None = None
    level: float | None = None
    draws: int | None = None  # for Monte Carlo; 0 asks for the default number
    bounds: tuple[Typed | None, Typed | None] | None = None
    hypotheses: tuple[Typed, ...] = ()


@dataclass(frozen=True)
class Exclusion:
    """`rows` count from 1."""

    rows: tuple[int, ...]
    reason: str
    location: Location


@dataclass(frozen=True)
class RowUncertainty:
    """Stated row by row, as typed: a standard uncertainty, or the half-width of another distribution."""

    amounts: Floats
    distribution: str = "normal"
    dof: float = math.inf


@dataclass(frozen=True)
class Readings:
    """A row for each value and a column for each repeat, NaN where there is none. `typed` is by repeat."""

    values: Floats
    typed: Sequence[Sequence[str]]
    stated: tuple[RowUncertainty, ...] = ()


@dataclass(frozen=True)
class Measurement:
    """`form` is the key that gave the data. Its readings are a single row."""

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
class DataColumn:
    definition: Definition
    unit: Unit
    readings: Readings
    instrument: Instrument | None = None
    components: tuple[Component, ...] = ()
    counts: bool = False
    pooled: bool | None = None
    text: bool = False


@dataclass(frozen=True)
class Table:
    name: str
    location: Location
    columns: tuple[DataColumn, ...]
    exclusions: tuple[Exclusion, ...] = ()
    description: str = ""
    file: str = ""

    def __len__(self) -> int:
        return len(self.columns[0].readings.values)


@dataclass(frozen=True)
class Formula:
    definition: Definition
    expression: Expression


@dataclass(frozen=True)
class Parameter:
    definition: Definition
    start: Typed | None = None


@dataclass(frozen=True)
class Fit:
    """A chosen point is an abscissa, with its ordinate if that was read from a graph drawn by hand."""

    name: str
    location: Location
    left: Expression
    right: Expression
    parameters: tuple[Parameter, ...]
    x: Expression | None = None
    method: str | None = None
    exclusions: tuple[Exclusion, ...] = ()
    range: tuple[Typed | None, Typed | None] | None = None
    log: tuple[bool, bool] = (False, False)
    by: Reference | None = None
    chosen_points: tuple[tuple[Typed, Typed | None], ...] = ()
    description: str = ""


@dataclass(frozen=True)
class Graph:
    name: str
    location: Location
    x: Expression | None
    y: tuple[Expression, ...]
    fits: tuple[Reference, ...]
    log: tuple[bool, bool] = (False, False)
    description: str = ""


@dataclass(frozen=True)
class Correlation:
    first: Reference
    second: Reference
    coefficient: float


@dataclass(frozen=True)
class Conventions:
    digits: str = "2"
    notation: str = "plus-minus"
    decimal: str | None = None
    resolution: str = "add"
    propagation: str = "quadrature"
    fit: str | None = None
    level: float | None = None
    compatible_within: float = 3.0

    @property
    def worst_case(self) -> bool:
        return self.propagation == "maximum"


@dataclass(frozen=True)
class Prose:
    """`location` is that of its first line."""

    text: str
    location: Location


@dataclass(frozen=True)
class Claim:
    name: Reference
    text: str


@dataclass(frozen=True)
class Experiment:
    file: str
    folder: Folder
    title: str = ""
    authors: tuple[str, ...] = ()
    course: str = ""
    date: str = ""
    language: str = "en"
    conventions: Conventions = Conventions()
    text: dict[str, Prose] = field(default_factory=dict)
    instruments: tuple[Instrument, ...] = ()
    measurements: tuple[Measurement, ...] = ()
    correlations: tuple[Correlation, ...] = ()
    tables: tuple[Table, ...] = ()
    formulas: tuple[Formula, ...] = ()
    fits: tuple[Fit, ...] = ()
    graphs: tuple[Graph, ...] = ()
    compare: tuple[tuple[Reference, Reference], ...] = ()
    results: tuple[Reference, ...] = ()
    claims: tuple[Claim, ...] = ()
    notices: tuple[Notice, ...] = ()

    @property
    def style(self) -> NumberStyle:
        marks = {"point": ".", "comma": ",", None: language(self.language).decimal_mark}
        return NumberStyle(self.conventions.digits, self.conventions.notation, marks[self.conventions.decimal])


def excluded(exclusions: Sequence[Exclusion], count: int) -> Mask:
    mask = np.zeros(count, dtype=bool)
    mask[[row - 1 for exclusion in exclusions for row in exclusion.rows]] = True
    return mask
