"""The points of a fit with their errors, and the weights that follow."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.errors import InputError
from reportgen.fitting.law.model import RowError, Trial
from reportgen.fitting.law.poisson import Counts
from reportgen.metrology.source import KNOWN_SCATTER, Source
from reportgen.metrology.uncertain import Column, Uncertain, combine_rows

_UNEQUAL = 3  # beyond this ratio of uncertainties, equal weights would mislead
Y = "(y)"


@dataclass(frozen=True)
class Points:
    """The data of a fit.

    `rows` are the ones to fit; `inputs` is everything on the law's right side but its parameters. `rises` says how
    the inputs, and Y, change when all temperatures rise by one kelvin. `numbers` are the rows' places in their
    table, where the columns are only an excerpt of it.
    """

    y: Column
    inputs: Mapping[str, Column | Uncertain]
    rows: Indices
    counts: Counts | None = None
    rises: Mapping[str, Floats | float] = field(default_factory=dict)
    numbers: Indices | None = None

    @property
    def columns(self) -> dict[str, Column]:
        return {key: value for key, value in self.inputs.items() if isinstance(value, Column)}

    @property
    def table_rows(self) -> Indices:
        return self.rows if self.numbers is None else self.numbers[self.rows]

    def placed(self, values: Floats) -> Floats:
        """From the fitted rows to all, with zero in the others."""
        whole = np.zeros(len(self.y))
        whole[self.rows] = values
        return whole

    def residual_errors(self, trial: Trial) -> Column:
        """The rows' own errors, as they enter the residuals."""
        terms: list[tuple[Column, Floats]] = [(self.y.own_part(), self.placed(np.ones(len(self.rows))))]
        for key, column in self.columns.items():
            if column.sources or column.linked:
                terms.append((column.own_part(), self.placed(-np.nan_to_num(trial.slope(key), posinf=0, neginf=0))))
        return combine_rows(np.zeros(len(self.y)), terms)


def default_method(y: Column, rows: Indices) -> str:
    def tells_scatter(source: Source) -> bool:
        """Of repeated readings, the resolution may be all that is left."""
        counts = source.count if source.count is None or source in y.linked else source.count[rows]
        return source.kind in KNOWN_SCATTER or (counts is not None and bool((counts > 1).any()))

    if y.own_part(tells_scatter).own_variance[rows].any():
        return "stated"
    u = np.sqrt(y.own_variance[rows])
    return "scaled" if u.size and u.max() > _UNEQUAL * u.min() > 0 else "residuals"


def row_errors(points: Points) -> list[RowError]:
    """Independent errors that give each row the variances and covariances of its y and its inputs."""
    columns, rows = {Y: points.y, **points.columns}, points.rows
    linked = {source for column in columns.values() for source in column.linked}
    plain = {key: column.own_part(lambda source: source not in linked).own for key, column in columns.items()}
    shifts = [
        {key: (own[source] * source.u)[rows] for key, own in plain.items() if source in own}
        for source in dict.fromkeys(source for own in plain.values() for source in own)
    ]
    parts = {key: column.own_part(linked.__contains__) for key, column in columns.items()}
    if parts := {key: part for key, part in parts.items() if part.sources}:
        shifts += _row_by_row(parts, rows)
    return [RowError(shift.pop(Y, np.zeros(len(rows))), shift) for shift in shifts]


def _row_by_row(columns: dict[str, Column], rows: Indices) -> list[dict[str, Floats]]:
    """The same, of columns whose rows are made from their neighbours."""
    u = np.sqrt([column.own_variance for column in columns.values()])
    inverse = np.divide(1, u, out=np.zeros_like(u), where=u > 0)
    correlations = np.tile(np.eye(len(u)), (len(rows), 1, 1))
    for (i, first), (j, second) in itertools.combinations(enumerate(columns.values()), 2):
        if set(first.sources) & set(second.sources):
            total = combine_rows(np.zeros(len(first)), [(first, inverse[i]), (second, inverse[j])]).own_variance
            correlations[:, i, j] = correlations[:, j, i] = np.where(u[i] * u[j] > 0, total / 2 - 1, 0.0)[rows]
    u = u[:, rows]
    if Y in columns and u[0].any():  # a running integral starts at exactly zero, and must not get all the weight
        u[0] = np.where(u[0] > 0, u[0], u[0][u[0] > 0].min())
    sizes, axes = np.linalg.eigh(correlations)
    roots = u.T[:, :, None] * axes * np.sqrt(np.maximum(sizes, 0))[:, None, :]
    return [dict(zip(columns, root, strict=True)) for root in roots.T]


def shared_shifts(points: Points, trial: Trial) -> dict[Uncertain, Floats]:
    """How each shared value moves the residuals."""
    shifts = {value: slope[points.rows] for value, slope in points.y.shared.items()}
    for key, given in points.inputs.items():
        if isinstance(given, Column):
            parts = {value: slope[points.rows] for value, slope in given.shared.items()}
        else:
            parts = {given: np.ones(len(points.rows))} if given.sensitivities else {}
        for value, slope in parts.items():
            shifts[value] = shifts.get(value, 0.0) - np.where(slope != 0, trial.slope(key) * slope, 0.0)
    if not all(np.isfinite(shift).all() for shift in shifts.values()):
        raise InputError("the law is infinitely steep at one of the points", "exclude that row (often the one at 0)")
    return shifts


def temperature_shifts(points: Points, trial: Trial) -> Floats:
    """How each of the `rises` moves the residuals."""
    terms = [
        (np.ones(len(points.rows)) if key == Y else -trial.slope(key))
        * np.broadcast_to(rise, len(points.y))[points.rows]
        for key, rise in points.rises.items()
    ]
    return np.nan_to_num(np.reshape(terms, (-1, len(points.rows))), posinf=0, neginf=0)
