"""How many readings would bring an uncertainty down to a target."""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass

from reportgen.analysis.measured.quantities import with_readings
from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.errors import InputError
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Uncertain
from reportgen.units.choice import ratio_sign

_ENDLESS = 10**12  # readings, or times as many
_SLACK = 1 + 1e-9  # float noise must not ask for one more reading


@dataclass(frozen=True)
class Plan:
    """What it takes to reach the uncertainty `target`, in the quantity's unit.

    For a measurement `needed` is a number of readings, and otherwise a factor on all numbers of readings. It is None
    if the target lies below `floor`, the uncertainty that no number of readings removes.
    """

    target: float
    floor: float
    needed: float | None
    counts_readings: bool


def plan(quantity: Quantity, typed: Typed, scope: Scope) -> Plan:
    target, worst_case = _target(quantity, typed), scope.experiment.conventions.worst_case
    data = quantity.data
    if not isinstance(data, Measurement):
        return _factor(quantity.scalar, target, scope)
    known_scatter = data.form in ("counts", "successes") or bool(data.instrument and data.instrument.repeatability)
    repeated = bool(quantity.samples and quantity.samples.count[0] > 1)
    if worst_case or not (known_scatter or repeated):  # nothing is known to shrink
        u = quantity.scalar.uncertainty(worst_case)
        present = data.count or len(data.kept)
        return Plan(target, u, present if u <= target * _SLACK else None, counts_readings=True)
    counts = range(1 if known_scatter else 2, _ENDLESS)
    index = bisect_left(counts, True, key=lambda count: with_readings(data, count, scope).u <= target * _SLACK)
    floor = with_readings(data, _ENDLESS**2, scope).u
    reached = index < len(counts) and (floor * _SLACK < target or counts[index] < 10**6)
    return Plan(target, floor if floor > 1e-9 * target else 0.0, counts[index] if reached else None, True)


def _target(quantity: Quantity, typed: Typed) -> float:
    """As with `uncertainty`, a percentage is of the value, unless the value is a percentage itself."""
    sign = ratio_sign(typed.unit)
    if typed.unit is None or not sign or ratio_sign(quantity.unit) in ("%", sign):
        return typed.span_in(quantity.unit)
    if not quantity.scalar.value:
        raise InputError("a value of zero has no relative `target`", "give the target in the value's unit")
    return float(typed.value) * typed.unit.scale * abs(quantity.scalar.value)


def _factor(value: Uncertain, target: float, scope: Scope) -> Plan:
    conventions = scope.experiment.conventions

    def shrinks(source: Source) -> bool:
        if conventions.worst_case and source.bound is not None:
            return False
        if source.kind is Kind.RESOLUTION:
            return conventions.resolution == "per-reading"
        # The ± typed in each row of a table is that row's scatter, as it is for a fit.
        of_rows = source.kind is Kind.STATED and len(source.u) > 1
        return of_rows or (source.evaluation == "A" and source.kind is not Kind.NEW_READING)

    def u_at(factor: float) -> float:
        scaled = {source: s / math.sqrt(factor) if shrinks(source) else s for source, s in value.sensitivities.items()}
        return Uncertain(0, scaled).uncertainty(conventions.worst_case)

    floor, now = u_at(math.inf), u_at(1)
    if now <= floor * _SLACK:
        return Plan(target, floor, 1.0 if now <= target * _SLACK else None, counts_readings=False)
    if floor * _SLACK >= target:
        return Plan(target, floor, None, counts_readings=False)
    low, high = 1 / _ENDLESS, float(_ENDLESS**2)
    for _ in range(64):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if u_at(middle) > target else (low, middle)
    return Plan(target, floor, high, counts_readings=False)
