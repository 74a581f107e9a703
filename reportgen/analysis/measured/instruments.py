"""What an instrument adds to its readings."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.model.scope import SharedSources
from reportgen.arrays import Floats, Mask
from reportgen.errors import InputError
from reportgen.experiment.model.definitions import Component
from reportgen.experiment.model.instruments import Instrument, Range
from reportgen.metrology.intervals import coverage_factor
from reportgen.metrology.source import DIVISORS, Kind, Source, estimate_with
from reportgen.metrology.uncertain import Uncertain
from reportgen.units.parse import PERCENT
from reportgen.units.unit import Unit

UNIFORM = DIVISORS["uniform"]


@dataclass(frozen=True)
class Specification:
    """An instrument's resolution and tolerance.

    For each reading, by the range that it uses. `gain` is the tolerance's fraction of the reading.
    """

    resolution: Floats
    tolerance: Floats
    gain: Floats
    beyond: Mask


def specification(instrument: Instrument, unit: Unit, displayed: Floats, largest: Floats) -> Specification:
    """What the instrument promises for each reading.

    `largest` is the size of each row's largest reading, which decides its range.
    """

    def full_scale(entry: Range) -> float:
        return entry.full_scale.to(unit) if entry.full_scale else math.inf

    ranges = sorted(instrument.ranges, key=full_scale)
    index = np.searchsorted([full_scale(entry) * (1 + 1e-12) for entry in ranges], largest)
    table = np.array([_terms(entry, unit) for entry in ranges])
    resolution, fixed, gain = table[np.minimum(index, len(ranges) - 1)].T
    return Specification(resolution, fixed + gain * np.abs(displayed), gain, index == len(ranges))


def _terms(entry: Range, unit: Unit) -> tuple[float, float, float]:
    resolution = entry.resolution.span_in(unit) if entry.resolution else 0.0
    sizes = {"digits": resolution, "range": entry.full_scale.span_in(unit) / 100 if entry.full_scale else 0.0}
    fixed = sum(
        float(term.amount.value) * sizes[term.per] if term.per else term.amount.span_in(unit)
        for term in entry.tolerance
        if term.per != "reading"
    )
    return resolution, fixed, sum(float(t.amount.value) / 100 for t in entry.tolerance if t.per == "reading")


def divisor(component: Component) -> float:
    """From the amount as typed to a standard uncertainty."""
    if component.form == "half_width":
        return DIVISORS[component.distribution]
    if component.form == "expanded":
        return component.k or coverage_factor(component.level or 0.95, component.dof)
    return 1.0


def amounts(component: Component, unit: Unit, values: Floats, resolution: Floats | float = 0.0) -> Floats:
    component = component.for_unit(unit)
    number = float(component.amount.value)
    if component.per == "%":
        return number / 100 * np.abs(values)
    size = number * resolution if component.per == "div" else component.amount.span_in(unit)
    return np.zeros_like(values) + size


def stated_source(kind: Kind, owner: str, component: Component, typed: Floats, unit: Unit) -> Source:
    u, estimate = typed / divisor(component), estimate_with(component.dof)
    return Source(kind, owner, u, unit, component.distribution, estimate, component.description, bound=typed)


def shared_slopes(
    instrument: Instrument, unit: Unit, displayed: Floats, spec: Specification, made: SharedSources
) -> dict[Uncertain, Floats]:
    """Each reading's sensitivity to the sources behind all readings of the instrument. New ones join `made`."""
    found: dict[Uncertain, Floats] = {}

    def add(source: Source, index: int, slope: Floats) -> None:
        source.shared = True
        value = made.setdefault((instrument.name, source.kind, index), Uncertain.from_source(source))
        if slope.any() and source.u.any():
            found[value] = slope

    for index, part in enumerate(instrument.zero):
        own = unit if part.amount.unit is None else part.amount.unit
        typed = np.array([float(part.amount.value)])
        source = stated_source(Kind.ZERO, instrument.name, part, typed, own.as_difference())
        add(source, index, np.full_like(displayed, own.factor_to(unit)))
    for index, part in enumerate(instrument.scale):
        typed = np.array([float(part.amount.value) * (1 if part.per == "%" else 100)])
        add(stated_source(Kind.SCALE, instrument.name, part, typed, PERCENT), index, displayed / 100)
    if instrument.tolerance_shared:
        whole = Source(Kind.TOLERANCE, instrument.name, np.array([1 / UNIFORM]), distribution="uniform")
        whole.bound, whole.standardised = np.ones(1), True
        add(whole, 0, spec.tolerance)
    elif instrument.tolerance_shared is None and spec.gain.any():
        terms = [term for entry in instrument.ranges for term in entry.tolerance if term.per == "reading"]
        percent = max(float(term.amount.value) for term in terms)
        gain = Source(Kind.GAIN_TOLERANCE, instrument.name, np.array([percent / UNIFORM]), PERCENT, "uniform")
        gain.bound = np.zeros(1)  # the worst case counts the whole tolerance with each reading
        add(gain, 0, spec.gain * displayed / percent)
    return found


def mismatch(instrument: Instrument, error: InputError) -> InputError:
    return InputError(
        f"its unit does not suit the instrument {instrument.name}: {error.message}",
        "check the quantity's `unit`, and the instrument's name",
    )
