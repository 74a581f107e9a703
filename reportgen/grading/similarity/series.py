"""A submission's series of readings, each with its noise: what is left once means and trends are taken out.

Shifting or scaling readings leaves the pattern of their noise as it was, and honest students' noise is independent.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, lineage
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats, Indices
from reportgen.experiment.model.measurements import Measurement
from reportgen.metrology.source import Kind, Source

_LONGEST = 200  # of a longer series, the beginning is enough
_MOST_SERIES = 12
_SHOWN = 24
_FEWEST_DOF = 3
_ONE_BLUNDER = 0.85  # the share of the noise beyond which one reading makes the pattern
_OF_THE_INSTRUMENT = (Kind.REPEATABILITY, Kind.COUNTING)

Key = tuple[object, ...]


@dataclass(frozen=True)
class Series:
    """Readings and their noise, which is in SI. Series with the same `key` can be compared, whatever their names.

    `step` is the finest step between the readings, and `expected` the scatter that the instrument must give, both
    as they show in the noise. The noise `has_pattern` unless the readings were sorted, or one blunder drowns the rest.
    """

    key: Key
    name: str
    unit: str
    shown: tuple[str, ...]
    noise: Floats
    dof: int
    step: float
    expected: float
    has_pattern: bool
    is_trend: bool

    @property
    def sd(self) -> float:
        return math.sqrt(float(self.noise @ self.noise) / self.dof)


def series_of(scope: Scope) -> tuple[Series, ...]:
    found: list[Series] = []
    seen: Counter[Key] = Counter()
    for series in _all_series(scope):
        if series and series.dof >= _FEWEST_DOF and np.isfinite(series.noise).all():
            seen[series.key] += 1
            found.append(replace(series, key=(*series.key, seen[series.key])))
            if len(found) == _MOST_SERIES:
                break
    return tuple(found)


def _all_series(scope: Scope) -> Iterator[Series | None]:
    fitted: set[Quantity] = set()
    for fit in (part for whole in scope.fits.values() for part in whole.parts):
        if (measured := [part for part in lineage(fit.y) if part.rows and part.data]) and fitted.isdisjoint(measured):
            yield _residuals(fit, measured[-1])
            fitted.update(measured, lineage(fit.x))
    first: dict[str, ColumnQuantity] = {}
    for quantity in scope.quantities.values():
        data = quantity.data
        if not data or (isinstance(data, Measurement) and data.constant) or not quantity.samples:
            continue
        if data.readings.values.shape[1] > 1:
            yield _repeats(quantity, data.readings.values)
        if isinstance(quantity, ColumnQuantity):
            across = first.setdefault(quantity.rows.name, quantity)
            if quantity not in fitted:
                yield _about_a_line(quantity, None if across is quantity else across)


def _repeats(quantity: Quantity, values: Floats) -> Series | None:
    """Each reading less the mean of its row."""
    values = values[: max(1, _LONGEST // values.shape[1]), :_LONGEST]
    present = ~np.isnan(values)
    counts = present.sum(axis=1)
    if counts.max() < 2:
        return None
    noise = (values - (np.nansum(values, axis=1) / np.maximum(counts, 1))[:, None])[present]
    steps = values[:, 1:] - values[:, :-1]
    is_sorted = not (steps < 0).any() or not (steps > 0).any()
    one_reading = sum(s.u**2 * counts.max() for s in _sources(quantity) if s.kind in _OF_THE_INSTRUMENT)
    return _series(
        quantity,
        shown=values[present],
        noise=noise,
        dof=int(np.maximum(counts - 1, 0).sum()),
        leverage=1 / counts.max(),
        step=_step(values[present], quantity),
        expected=_typical_root(one_reading),
        is_sorted=is_sorted,
    )


def _residuals(fit: FitResult, measured: Quantity) -> Series | None:
    rows = np.concatenate([group.solution.rows for group in fit.groups])
    residuals = np.concatenate([group.solution.residuals for group in fit.groups])
    order = np.argsort(fit.x.value.value[rows], kind="stable")[:_LONGEST]
    lost = len(fit.groups) * len(fit.groups[0].parameters)
    span = float(np.ptp(np.asarray(measured.value.value)[rows]))
    if not span or len(np.asarray(measured.value.value)) != len(fit.used):
        return None
    # In terms of the readings behind y, whose step is known.
    noise = residuals[order] * span / (np.ptp(fit.y.value.value[rows]) or 1.0)
    return _trend(measured, rows[order], fit.x.value.value[rows[order]], noise, len(order) - lost)


def _about_a_line(column: ColumnQuantity, across: ColumnQuantity | None) -> Series | None:
    y = column.value.value
    x = across.value.value if across and not across.labels else np.arange(len(y), dtype=float)
    rows = np.flatnonzero(~np.isnan(x + y))[:_LONGEST]
    if column.labels or len(rows) < _FEWEST_DOF + 2 or not np.ptp(x[rows]):
        return None
    steps = np.diff(y[rows])
    if across is None and ((steps >= 0).all() or (steps <= 0).all()):  # settings, or sorted
        return None
    x, y = x[rows] - x[rows].mean(), y[rows] - y[rows].mean()
    noise = y - x * (x @ y) / (x @ x)
    if (np.diff(noise) ** 2).sum() < noise @ noise:  # a curve, and no noise
        return None
    return _trend(column, rows, x, noise, len(rows) - 2)


def _trend(quantity: Quantity, rows: Indices, x: Floats, noise: Floats, dof: int) -> Series | None:
    if not quantity.data or not quantity.samples or dof < _FEWEST_DOF:
        return None
    x, readings = x - x.mean(), quantity.data.readings.values[rows]
    variance = sum(source.u[rows] ** 2 for source in _sources(quantity) if source.kind in _OF_THE_INSTRUMENT)
    return _series(
        quantity,
        shown=quantity.samples.mean[rows],
        noise=noise,
        dof=dof,
        leverage=1 / len(x) + x**2 / (x @ x or 1.0),
        step=_step(readings[~np.isnan(readings)], quantity) / math.sqrt(readings.shape[1]),
        expected=_typical_root(variance),
        is_trend=True,
    )


def _series(
    quantity: Quantity,
    shown: Floats,
    noise: Floats,
    dof: int,
    leverage: Floats | float,
    step: float,
    expected: float,
    is_sorted: bool = False,
    is_trend: bool = False,
) -> Series:
    scale, squares = quantity.unit.scale, noise**2
    return Series(
        key=(is_trend, quantity.unit.dimension, len(noise), dof),
        name=quantity.label,
        unit=str(quantity.unit),
        shown=_printed(shown[:_SHOWN].tolist()),
        noise=noise * scale,
        dof=dof,
        step=step * scale,
        expected=expected * scale,
        has_pattern=not is_sorted and bool((squares < _ONE_BLUNDER * (1 - leverage) * squares.sum()).all()),
        is_trend=is_trend,
    )


def _typical_root(variances: Floats | float) -> float:
    return math.sqrt(np.median(variances) if isinstance(variances, np.ndarray) else variances)


def _printed(values: list[float]) -> tuple[str, ...]:
    """To six digits at most, and with equal decimals."""
    texts = [f"{value:.6g}" for value in values]
    if any("e" in text for text in texts):
        return tuple(texts)
    decimals = max(len(text.partition(".")[2]) for text in texts)
    return tuple(f"{value:.{decimals}f}" for value in values)


def _sources(quantity: Quantity) -> list[Source]:
    return list(quantity.value.own if isinstance(quantity, ColumnQuantity) else quantity.scalar.sensitivities)


def _step(readings: Floats, quantity: Quantity) -> float:
    """The largest number that divides all differences, to nine digits; or the resolution, if that is coarser."""
    resolutions = [float(source.u.max()) for source in _sources(quantity) if source.kind is Kind.RESOLUTION]
    unit = 10.0 ** (math.floor(math.log10(float(np.abs(readings).max()) or 1.0)) - 8)
    common = float(np.gcd.reduce(np.rint((readings - readings[0]) / unit).astype(np.int64))) * unit
    return max(common, math.sqrt(12) * max(resolutions, default=0.0))
