"""A result's value, worked out again with each of the usual mistakes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from reportgen.analysis.calculate import evaluate_again
from reportgen.analysis.model.fit import FitResult, X
from reportgen.analysis.model.quantity import Quantity, lineage
from reportgen.analysis.model.scope import Scope
from reportgen.errors import InputError
from reportgen.experiment.model.fits import Fit
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.model.tables import Table
from reportgen.fitting.fit import Points, fit
from reportgen.formula.evaluate import evaluate
from reportgen.grading.claims import Claimed
from reportgen.grading.replay import by_hand, replay
from reportgen.metrology.uncertain import Column, Uncertain, rescale
from reportgen.units.choice import natural_unit
from reportgen.units.parse import DEGREE, RADIAN, parse_unit
from reportgen.units.unit import Unit

_METRE, _SECOND = map(parse_unit, ("m", "s"))
_MOST_INPUTS = 20


class ValueMistakes:
    """Replays mistakes in a value. Each replay is made once for a submission, and only if a claim is wrong."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope

    def of(self, key: str, claimed: Claimed) -> Iterator[tuple[str, float, float]]:
        """Each cause with the number that a student would then write, and that number's uncertainty."""
        quantity, unit = self.scope.quantities[key], claimed.unit

        def redone(cause: str, scopes: list[Scope], written: Unit = unit) -> list[tuple[str, float, float]]:
            others = [scope.quantities[key] for scope in scopes if key in scope.quantities]
            changed = [other for other in others if other.scalar.value != quantity.scalar.value]
            return [(cause, *pair) for other in changed for pair in _as_written(other, written)]

        yield from redone("excluded-rows-used", self._with_all_rows)
        yield from redone("degrees-as-radians", self._with_degrees_as_radians)
        if unit == DEGREE and quantity.step:  # an arcsine taken with the calculator set to radians
            yield from redone("degrees-as-radians", self._with_degrees_as_radians, RADIAN)
            yield from (("degrees-as-radians", *pair) for pair in _as_written(quantity, RADIAN))
        yield from (swapped := redone("swapped-axes", self._swapped_plainly))
        # Weights move a line by a few u at most, so the slower fit is tried only then.
        if any(abs(claimed.value - value) < 10 * u + 0.02 * abs(value) for _, value, u in swapped):
            yield from redone("swapped-axes", self._with_swapped_axes(weighted=True))
        share = quantity.scalar.u / abs(quantity.scalar.value or 1)
        for number in _with_wrong_units(quantity, unit) if unit.dimension == quantity.unit.dimension else ():
            yield "unit-factor", number, share * abs(number)

    @cached_property
    def _with_all_rows(self) -> list[Scope]:
        old = self.scope.experiment
        whole = replace(
            old,
            tables=tuple(replace(table, exclusions=()) for table in old.tables),
            measurements=tuple(replace(measurement, exclusions=()) for measurement in old.measurements),
            fits=tuple(replace(spec, exclusions=()) for spec in old.fits),
        )
        parts: list[Table | Measurement | Fit] = [*old.tables, *old.measurements, *old.fits]
        scopes = [replay(whole)] if any(part.exclusions for part in parts) else []
        if any(spec.range for spec in old.fits):
            scopes.append(replay(replace(whole, fits=tuple(replace(spec, range=None) for spec in whole.fits))))
        return scopes

    @cached_property
    def _with_degrees_as_radians(self) -> list[Scope]:
        def mistaken(quantity: Quantity, scope: Scope) -> Quantity:
            return replace(quantity, unit=RADIAN) if quantity.data and quantity.unit == DEGREE else quantity

        angles = any(quantity.unit == DEGREE for quantity in self.scope.quantities.values())
        return [evaluate_again(self.scope, mistaken)] if angles else []

    @cached_property
    def _swapped_plainly(self) -> list[Scope]:
        return self._with_swapped_axes(weighted=False)

    def _with_swapped_axes(self, weighted: bool) -> list[Scope]:
        lines = [result for result in self.scope.fits.values() if result.law.line and not result.spec.by]
        swaps = (found for line in lines for found in _swapped(line, line.method if weighted else "residuals"))
        return [evaluate_again(self.scope, by_hand(found)) for found in swaps]


def _as_written(quantity: Quantity, unit: Unit) -> Iterator[tuple[float, float]]:
    value = quantity.scalar
    if unit.dimension == quantity.unit.dimension:
        yield quantity.unit.convert(value.value, unit), value.u * quantity.unit.factor_to(unit)
    else:  # swapped axes turn the unit over too
        yield value.value, value.u
        yield value.value * quantity.unit.scale / unit.scale, value.u * quantity.unit.scale / unit.scale


def _swapped(result: FitResult, method: str) -> Iterator[dict[str, tuple[float, float | None]]]:
    """The parameters from x fitted against y: with the numbers as plotted, converted to SI, or taken for SI."""
    law, group = result.law, result.groups[0]
    assert law.curve
    constants: dict[str, Column | Uncertain] = {
        k: Uncertain(e.value) for k, e in law.inputs.items() if not e.quantity.rows
    }
    for across, up in dict.fromkeys([(law.x.factor, law.y.factor), (law.y.factor, law.x.factor), (1.0, 1.0)]):
        inputs = {**constants, X: rescale(result.y.value, across)}
        points = Points(rescale(result.x.value, up), inputs, group.solution.rows)
        try:
            solution = fit(result.name, law.curve, list(law.units), points, method, {})
        except InputError:
            continue
        yield {
            key: ((solution.theta[index] - entry.offset) / entry.factor, solution.parameter(index).u / entry.factor)
            for index, (key, entry) in enumerate(group.parameters.items())
        }


def _with_wrong_units(quantity: Quantity, unit: Unit) -> Iterator[float]:
    """The number in a unit other than the one written; with no input converted; or with one converted wrongly."""
    value, to_written = quantity.scalar.value, quantity.unit.factor_to(unit)
    yield from (value, value * quantity.unit.scale, value * quantity.unit.factor_to(natural_unit(quantity.unit)))
    yield from (value * to_written * slip for slip in _slips(unit))
    chain = lineage(quantity)
    unconverted: dict[Quantity, float] = {}
    for part in chain:
        numbers = {key: unconverted[entry.quantity] for key, entry in part.step.inputs.items()} if part.step else {}
        is_angle = part.unit.dimensionless and not part.step
        plain = part.scalar.value * (part.unit.scale if is_angle else 1)
        unconverted[part] = float(evaluate(part.step.tree, numbers)) if part.step else plain
    yield unconverted[quantity]
    for wrong in [part for part in chain[:-1] if not part.unit.dimensionless][:_MOST_INPUTS]:
        values = {wrong: wrong.scalar.value * np.array(sorted({1 / wrong.unit.scale, *_slips(wrong.unit)}))}
        for part in chain:
            if part.step and part is not wrong:
                values[part] = part.step.at(values)
        yield from (np.atleast_1d(values[quantity]) * to_written).tolist()


def _slips(unit: Unit) -> set[float]:
    """The factors between this unit and those that it is commonly confused with."""
    found = {3.6, 1 / 3.6} if unit.dimension == (_METRE / _SECOND).dimension else set()
    for symbol, power in unit.factors:
        steps = {_METRE.dimension: (10, 100, 1e3, 1e6), _SECOND.dimension: (60, 3600, 1e3, 1e6)}
        for step in steps.get(symbol.dimension, (1e3, 1e6) if any(symbol.dimension) else (100,) * (symbol.text == "%")):
            found |= {step ** (sign * exponent) for sign in (1, -1) for exponent in (float(power), 1.0)}
    return found
