"""The usual ways to misjudge the sources of an uncertainty."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from reportgen.analysis.model.quantity import Quantity, lineage
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats
from reportgen.grading.outcome import Explanation
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Uncertain, covariance
from reportgen.units.parse import DEGREE
from reportgen.units.unit import Unit

_MOST_SOURCES = 20  # to try one at a time
_OF_INSTRUMENTS = (Kind.RESOLUTION, Kind.TOLERANCE, Kind.GAIN_TOLERANCE, Kind.ZERO, Kind.SCALE)

Factors = dict[Source, float]  # by which sources were taken too large


class Misjudgements:
    """Every misjudgement of a quantity's sources, as a row of factors. The first row is the right judgement.

    A row `is_general` if its mistake was made wherever it could be. Two such rows make a further one, whose `parts`
    they are. `inputs` are the other quantities whose uncertainty will be asked for.
    """

    def __init__(self, quantity: Quantity, inputs: Sequence[Quantity], scope: Scope, written: Unit) -> None:
        self._holder: dict[Source, Uncertain] = {}
        for value in (part.scalar for part in (quantity, *inputs)):
            for source in value.sensitivities:
                self._holder.setdefault(source, value)
        self._column = {source: index for index, source in enumerate(self._holder)}
        self._sizes: dict[Uncertain, Floats] = {}
        singles = list(self._mistakes(quantity, scope, written))
        rows: list[tuple[Explanation, Factors]] = [((), {}), *(((cause,), factors) for cause, factors, _ in singles)]
        self.is_general = [True, *(is_general for _, _, is_general in singles)]
        self.parts: list[tuple[int, ...]] = [()] * len(rows)
        for a, b in itertools.combinations([row for row in range(1, len(rows)) if self.is_general[row]], 2):
            if rows[a][1].keys().isdisjoint(rows[b][1]):
                rows.append((rows[a][0] + rows[b][0], rows[a][1] | rows[b][1]))
                self.is_general.append(True)
                self.parts.append((a, b))
        self.causes = [causes for causes, _ in rows]
        self._factors = np.ones((len(rows), len(self._column)))
        for row, (_, factors) in enumerate(rows):
            for source, factor in factors.items():
                self._factors[row, self._column[source]] = factor

    def u(self, quantity: Quantity) -> Floats:
        """Its standard uncertainty under each row."""
        value, factors = quantity.scalar, self._factors
        variance = factors**2 @ self._contributions(value) ** 2
        for source in value.sensitivities:
            for partner in source.correlations.keys() & value.sensitivities.keys():
                alone = (Uncertain(0, {part: value.sensitivities[part]}) for part in (source, partner))
                variance += covariance(*alone) * factors[:, self._column[source]] * factors[:, self._column[partner]]
        return np.asarray(np.sqrt(np.maximum(variance, 0)))

    def linear_sum(self, quantity: Quantity) -> Floats:
        return self._factors @ self._contributions(quantity.scalar)

    def _contributions(self, value: Uncertain) -> Floats:
        if value not in self._sizes:
            sizes = [value.contribution(source) if source in value.sensitivities else 0.0 for source in self._column]
            self._sizes[value] = np.array(sizes)
        return self._sizes[value]

    def _mistakes(self, quantity: Quantity, scope: Scope, written: Unit) -> Iterator[tuple[str, Factors, bool]]:
        counts = {s: s.count for s in self._holder if s.kind is Kind.SCATTER and s.count is not None}
        resolution = [source for source in self._holder if source.kind is Kind.RESOLUTION]
        yield from self._each("sd-not-sdom", {source: np.sqrt(n) for source, n in counts.items()})
        yield from self._each("n-not-n-minus-1", {source: np.sqrt(1 - 1 / n) for source, n in counts.items()})
        for factor in (math.sqrt(12), math.sqrt(3)) if resolution else ():  # a whole division, or half of one
            yield from self._each("resolution-as-uncertainty", whole := dict.fromkeys(resolution, factor))
            if not quantity.step:
                yield "resolution-as-uncertainty", dict.fromkeys(self._holder, 0.0) | whole, False
        angles = [source for source in self._holder if source.unit == DEGREE]
        if angles and quantity.step and written != DEGREE:
            yield "degrees-as-radians", dict.fromkeys(angles, 1 / DEGREE.scale), True
        yield from self._each("s-over-n", {source: 1 / np.sqrt(n) for source, n in counts.items()})
        if ranges := self._half_ranges(list(counts), scope):
            yield from self._each("half-range", ranges)
            owners = {source.owner for source in ranges}
            rest = {source: 0.0 for source in self._holder if source.owner in owners or source.shared}
            yield "half-range", rest | self._effective(ranges), False
        instruments = [source for source in self._holder if source.kind in _OF_INSTRUMENTS]
        yield from self._each("instrument-ignored", dict.fromkeys(instruments, 0.0))
        for owner in list(dict.fromkeys(source.owner for source in instruments))[:_MOST_SOURCES]:
            yield "instrument-ignored", {source: 0.0 for source in instruments if source.owner == owner}, False
        yield from self._residual_sds(quantity, scope)

    def _each(self, cause: str, factors: Mapping[Source, Floats | float]) -> Iterator[tuple[str, Factors, bool]]:
        """The mistake made in all of those sources, and in each alone."""
        if everywhere := self._effective(factors):
            yield cause, everywhere, True
        for source in list(everywhere)[:_MOST_SOURCES] if len(everywhere) > 1 else ():
            yield cause, {source: everywhere[source]}, False

    def _effective(self, factors: Mapping[Source, Floats | float]) -> Factors:
        """One factor a source, where its rows have each their own."""
        found = {}
        for source, factor in factors.items():
            if not isinstance(factor, np.ndarray):
                found[source] = float(factor)
            elif total := (shares := (self._holder[source].sensitivities[source] * source.u) ** 2).sum():
                found[source] = math.sqrt(float(shares @ np.where(shares > 0, factor, 0.0) ** 2) / total)
        return found

    def _half_ranges(self, scatters: list[Source], scope: Scope) -> dict[Source, Floats]:
        """Half the spread of the readings, over the uncertainty of their mean."""
        found: dict[Source, Floats] = {}
        for source in scatters:
            holders = [
                part
                for part in scope.calls.values()
                if part.samples and isinstance(part.value, Uncertain) and source in part.value.sensitivities
            ]
            owner = holders[0] if holders else scope.quantities.get(source.owner)
            if owner and (samples := owner.samples) and (holders or samples.count.shape == source.u.shape):
                right = samples.sd / np.sqrt(samples.count) if holders else source.u
                found[source] = np.where(right > 0, samples.half_spread / right, 0.0) + np.zeros_like(source.u)
        return found

    def _residual_sds(self, quantity: Quantity, scope: Scope) -> Iterator[tuple[str, Factors, bool]]:
        """The scatter about a fit taken for a parameter's uncertainty: as that number, on the axes, or in SI."""
        for part in lineage(quantity):
            fit = scope.fits.get(part.fit)
            if not fit or not part.scalar.u or not (sd := fit.goodness.residual_sd):
                continue
            in_si = sd * fit.y.unit.scale / part.unit.scale
            for number in dict.fromkeys((sd, in_si, in_si / fit.x.unit.scale)):
                sources = [source for source in part.scalar.sensitivities if source in self._holder]
                yield "residual-sd-as-uncertainty", dict.fromkeys(sources, number / part.scalar.u), number == sd
