"""Readings into uncertain values (GUM 4.2, 4.3). A measurement is a column of one row."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.measured.instruments import (
    UNIFORM,
    Specification,
    amounts,
    mismatch,
    shared_slopes,
    specification,
    stated_source,
)
from reportgen.analysis.model.scope import SharedSources
from reportgen.arrays import Floats, Mask
from reportgen.errors import InputError
from reportgen.experiment.model.definitions import Component
from reportgen.experiment.model.instruments import Instrument
from reportgen.experiment.model.measurements import RowUncertainty
from reportgen.metrology.samples import Samples
from reportgen.metrology.source import DIVISORS, Estimate, Kind, Source, estimate_with
from reportgen.metrology.uncertain import Column, combine_rows
from reportgen.units.unit import Unit


@dataclass(frozen=True)
class Observed:
    """Readings, with what is known of their errors.

    `largest` is each row's largest reading in size. `pool` are the rows of a column that make its pooled s.
    A row of one reading always takes that s; fits and weighted means take it for every row if `pooled_weights` says so.
    """

    owner: str
    unit: Unit
    samples: Samples
    largest: Floats
    instrument: Instrument | None = None
    stated: tuple[RowUncertainty, ...] = ()
    components: tuple[Component, ...] = ()
    counts: bool = False
    pool: Mask | None = None
    pooled_weights: bool = False


def measure(observed: Observed, convention: str, shared: SharedSources) -> tuple[Column, Mask]:
    """The values, and the rows that lie beyond the instrument's range. `convention` is `resolution`'s."""
    instrument, unit = observed.instrument and observed.instrument.for_unit(observed.unit), observed.unit
    displayed = np.nan_to_num(observed.samples.mean)
    none = np.zeros_like(displayed)
    spec, slopes, factor, offset = Specification(none, none, none, none > 0), {}, 1.0, 0.0
    try:
        if instrument:
            spec = specification(instrument, unit, displayed, np.nan_to_num(observed.largest))
            slopes = shared_slopes(instrument, unit, displayed, spec, shared)
            factor = float(instrument.factor.value) if instrument.factor else 1.0
            offset = instrument.offset.span_in(unit) if instrument.offset else 0.0
        sources = _Sources(observed, displayed, spec, convention).of_reading()
    except InputError as error:
        raise (mismatch(instrument, error) if instrument else error) from None
    value = observed.samples.mean * factor + offset
    parts = [(Column(value, _ones(sources), slopes), factor), (Column(value, _ones(_stated(observed, value))), 1.0)]
    return combine_rows(value, parts), spec.beyond


def _ones(sources: list[Source]) -> dict[Source, Floats]:
    def matters(source: Source) -> bool:
        return bool(source.u.any() or source.in_fits or (source.bound is not None and source.bound.any()))

    return {source: np.ones_like(source.u) for source in sources if matters(source)}


def _stated(observed: Observed, value: Floats) -> list[Source]:
    owner, unit = observed.owner, observed.unit
    sources = [
        Source(
            Kind.STATED,
            owner,
            part.amounts / DIVISORS.get(part.distribution, 1.0),
            unit,
            part.distribution,
            estimate_with(part.dof),
            bound=part.amounts,
        )
        for part in observed.stated
    ]
    for part in observed.components:
        sources.append(stated_source(Kind.STATED, owner, part, amounts(part, unit, np.nan_to_num(value)), unit))
    return sources


def _twinned(twin: Source, original: Source) -> Source:
    twin.in_fits, twin.correlations = None, dict.fromkeys([original, *original.correlations], 1.0)
    for other in twin.correlations:
        other.correlations[twin] = 1.0
    return twin


class _Sources:
    def __init__(self, observed: Observed, displayed: Floats, spec: Specification, convention: str) -> None:
        self.observed = observed
        self.displayed = displayed
        self.spec = spec
        self.convention = convention
        self.count = np.maximum(observed.samples.count, 1)
        self.pooled_sd, self.pooled_dof = (0.0, 0) if observed.pool is None else observed.samples.pooled(observed.pool)
        # A cell like 6.66 ± 0.32 is no bare reading: it says its scatter itself.
        self.bare = sum((part.amounts for part in observed.stated), np.zeros_like(displayed)) == 0
        self.borrows = (observed.samples.count == 1) & self.bare & (self.pooled_sd > 0)
        self.pools: dict[tuple[float, int], tuple[Source, Source]] = {}

    def of_reading(self) -> list[Source]:
        scatter, resolution, tolerance = self._scatter(), self._resolution(), self._tolerance()
        self._bound(scatter, resolution, tolerance)
        resolution.count, one_division = self.count, resolution.u
        self._apply_convention(scatter, resolution)
        if self.observed.pooled_weights and scatter.kind is Kind.SCATTER and self.observed.samples.sd.any():
            scatter.in_fits = lambda left_out: self._pooled(scatter, resolution, one_division, left_out)[0]
            if one_division.any():
                resolution.in_fits = lambda left_out: self._pooled(scatter, resolution, one_division, left_out)[1]
        return [scatter, resolution, tolerance]

    def _source(self, kind: Kind, u: Floats, distribution: str = "normal") -> Source:
        return Source(kind, self.observed.owner, u, self.observed.unit, distribution)

    def _from_component(self, kind: Kind, part: Component) -> Source:
        typed = amounts(part, self.observed.unit, self.displayed, self.spec.resolution)
        return stated_source(kind, self.observed.owner, part, typed, self.observed.unit)

    def _scatter(self) -> Source:
        instrument, samples = self.observed.instrument, self.observed.samples
        if self.observed.counts:
            u = np.sqrt(np.maximum(self.displayed * self.count, 1)) / self.count
            return replace(self._source(Kind.COUNTING, u), count=self.count)
        if instrument and instrument.repeatability:
            one = self._from_component(Kind.REPEATABILITY, instrument.repeatability)
            return replace(one, u=one.u / np.sqrt(self.count), bound=None, count=self.count)
        source = self._source(Kind.SCATTER, np.where(self.borrows, self.pooled_sd, samples.sd) / np.sqrt(self.count))
        dof = np.where(self.count > 1, self.count - 1, np.where(self.borrows, self.pooled_dof, math.inf))
        return replace(source, estimate=Estimate(dof), count=self.count)

    def _resolution(self) -> Source:
        instrument = self.observed.instrument
        if instrument and instrument.reading:
            return self._from_component(Kind.RESOLUTION, instrument.reading)
        half = self.spec.resolution / 2
        return replace(self._source(Kind.RESOLUTION, half / UNIFORM, "uniform"), bound=half)

    def _tolerance(self) -> Source:
        """The part of it that is independent between readings."""
        sharing = self.observed.instrument.tolerance_shared if self.observed.instrument else None
        whole = self.spec.tolerance * (not sharing)
        shared = self.spec.gain * self.displayed * (sharing is None)
        rest = np.sqrt(np.maximum(whole**2 - shared**2, 0))
        return replace(self._source(Kind.TOLERANCE, rest / UNIFORM, "uniform"), bound=whole)

    def _bound(self, scatter: Source, resolution: Source, tolerance: Source) -> None:
        """The worst case is r/2 plus the tolerance, or half the spread if that is larger.

        For a row of one reading among repeated ones, the pooled s stands in for half the spread.
        """
        half_spread = np.where(self.borrows, scatter.u, self.observed.samples.half_spread)
        if scatter.kind is Kind.COUNTING or not half_spread.any():
            return
        assert resolution.bound is not None and tolerance.bound is not None
        larger = half_spread > resolution.bound + self.spec.tolerance
        scatter.bound = np.where(larger, half_spread - (self.spec.tolerance - tolerance.bound), 0.0)
        resolution.bound, tolerance.bound = resolution.bound * ~larger, tolerance.bound * ~larger

    def _pooled(
        self, scatter: Source, resolution: Source, one_division: Floats, left_out: Mask
    ) -> tuple[Source, Source]:
        """What weights use in their place. Each is the same random variable as its original, at another size."""
        assert self.observed.pool is not None
        sd, dof = key = self.observed.samples.pooled(self.observed.pool & ~left_out)
        if sd and key not in self.pools:
            pooled = replace(
                scatter, u=sd / np.sqrt(self.count) * (self.bare | (self.count > 1)), estimate=Estimate(dof)
            )
            division = replace(resolution, u=one_division)
            self._apply_convention(pooled, division)
            unchanged = np.array_equal(division.u, resolution.u)
            self.pools[key] = _twinned(pooled, scatter), resolution if unchanged else _twinned(division, resolution)
        return self.pools.get(key, (scatter, resolution))

    def _apply_convention(self, scatter: Source, resolution: Source) -> None:
        repeated = (self.count > 1) | (self.borrows & (scatter.kind is Kind.SCATTER))
        if self.convention == "per-reading":
            resolution.u = resolution.u / np.sqrt(self.count)
        elif self.convention == "scatter":
            resolution.u = np.where(repeated & (scatter.u > 0), 0.0, resolution.u)
        elif self.convention == "larger":
            wins = scatter.u >= resolution.u
            scatter.u, resolution.u = scatter.u * (wins | ~repeated), resolution.u * ~(wins & repeated)
