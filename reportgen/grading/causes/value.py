"""A result's value, worked out again with each of the usual mistakes, and with two of them together."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from reportgen.analysis.calculate import evaluate_again
from reportgen.analysis.model.quantity import Quantity, lineage
from reportgen.analysis.model.scope import Scope
from reportgen.experiment.model.fits import Fit
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.model.tables import Table
from reportgen.formula.evaluate import evaluate
from reportgen.grading.causes.lines import Parameters, mistaken_lines
from reportgen.grading.causes.uncertainty import is_product
from reportgen.grading.claims import Claimed
from reportgen.grading.outcome import Explanation
from reportgen.grading.replay import by_hand, depends_on, fits_behind, replay, reported_u
from reportgen.metrology.uncertain import rescale
from reportgen.units.choice import natural_unit
from reportgen.units.parse import DEGREE, RADIAN, parse_unit
from reportgen.units.unit import Unit

_METRE, _SECOND = map(parse_unit, ("m", "s"))
_MOST_INPUTS = 20
_WIDTH_BY_NAME = re.compile(r"^(?:[dDrRφϕΦø]|phi|dia)(?:\d*$|_)")
_WIDTH_IN_WORDS = re.compile("diam|durchmesser|radius|raggio", re.I)
_SCALINGS = ("unit-factor", "diameter-as-radius")  # which only multiply a product, so they combine with any other
_ORDER = ("excluded-rows-used", "degrees-as-radians", "swapped-axes", *_SCALINGS, "two-point-slope", "through-origin")


class _Mistaken(NamedTuple):
    """The numbers that a student would write. `u` is only in proportion where `parameters` are given."""

    cause: str
    value: float
    u: float
    parameters: Parameters | None = None


class ValueMistakes:
    """Replays mistakes in a value. Each replay is made once for a submission, and only if a claim is wrong."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self._lines: dict[str, list[tuple[str, Parameters]]] = {}
        self._doubled: dict[tuple[str, float], Scope] = {}

    def explain(self, key: str, claimed: Claimed) -> tuple[list[Explanation], list[float]]:
        """The mistakes that reproduce a claim's value, the likeliest first; and the uncertainties that they give."""
        if claimed.is_void:
            return [], []
        quantity, unit = self.scope.quantities[key], claimed.unit
        is_of_its_kind = unit.dimension == quantity.unit.dimension
        right = quantity.unit.convert(quantity.scalar.value, unit) if is_of_its_kind else math.nan
        if claimed.is_rounded_from(right):
            return [("rounded-too-far",)], []
        tried = [one for one in self._mistakes(key, unit) if not math.isclose(one.value, right)]
        tried.sort(key=lambda one: _ORDER.index(one.cause))
        if found := [one for one in tried if claimed.is_reproduced_by(one.value, one.u)]:
            redone = [evaluate_again(self.scope, by_hand(one.parameters)) for one in found if one.parameters]
            sizes = [one.u for one in [*found, *self._redone("", key, redone, unit)]]
            return list(dict.fromkeys((one.cause,) for one in found)), sizes
        if unit.zero or not abs(right) > 0 or claimed.last_digit > abs(claimed.value) / 9.9:
            return [], []
        pairs: dict[Explanation, float] = {}
        others = [one for one in tried if one.cause != "unit-factor"]
        for scaling in (one for one in tried if one.cause in _SCALINGS and abs(one.value / right - 1) > 0.05):
            ratio = scaling.value / right
            for other in others:
                if other.cause != scaling.cause and claimed.is_reproduced_by(other.value * ratio, other.u * abs(ratio)):
                    pairs.setdefault((other.cause, scaling.cause), other.u * abs(ratio))
        return (list(pairs), list(pairs.values())) if pairs and all(map(is_product, lineage(quantity))) else ([], [])

    def _mistakes(self, key: str, unit: Unit) -> Iterator[_Mistaken]:
        quantity = self.scope.quantities[key]
        yield from self._redone("excluded-rows-used", key, self._with_all_rows, unit)
        yield from self._redone("degrees-as-radians", key, self._with_degrees_as_radians, unit)
        if unit == DEGREE and quantity.step:  # an arcsine taken with the calculator set to radians
            yield from self._redone("degrees-as-radians", key, self._with_degrees_as_radians, RADIAN)
            yield from _as_written(
                "degrees-as-radians", quantity.scalar.value, quantity.scalar.u, quantity.unit, RADIAN
            )
        yield from self._of_lines(key, unit)
        yield from self._redone("diameter-as-radius", key, self._with_diameters_confused(key), unit)
        share = reported_u(quantity, self.scope) / abs(quantity.scalar.value or 1)
        for number in set(_with_wrong_units(quantity, unit)) if unit.dimension == quantity.unit.dimension else ():
            yield _Mistaken("unit-factor", number, share * abs(number))

    def _redone(self, cause: str, key: str, scopes: list[Scope], unit: Unit) -> Iterator[_Mistaken]:
        for scope in scopes:
            other = scope.quantities.get(key)
            if other and other.scalar.value != self.scope.quantities[key].scalar.value:
                yield from _as_written(cause, other.scalar.value, reported_u(other, scope), other.unit, unit)

    def _of_lines(self, key: str, unit: Unit) -> Iterator[_Mistaken]:
        quantity = self.scope.quantities[key]
        chain, right = lineage(quantity), quantity.scalar
        for fit in fits_behind(key, self.scope):
            if fit.name not in self._lines:
                self._lines[fit.name] = list(mistaken_lines(fit))
            lines = self._lines[fit.name]
            if not all(part.step or part.data or part.fit == fit.name for part in chain):  # as through predict(…)
                for cause, parameters in lines:
                    yield from self._redone(cause, key, [evaluate_again(self.scope, by_hand(parameters))], unit)
            elif lines:  # plain formulas take all the wrong lines at once
                values = {
                    entry.quantity: np.array([found.get(name, (np.nan,))[0] for _, found in lines])
                    for name, entry in fit.groups[0].parameters.items()
                }
                for part in chain:
                    if part.step:
                        values[part] = part.step.at(values)
                for (cause, parameters), value in zip(
                    lines, (values[quantity] + np.zeros(len(lines))).tolist(), strict=True
                ):
                    if abs(value - right.value) > 1e-9 * abs(value):
                        u = right.u * (abs(value / right.value) if abs(right.value) > 3 * right.u else 1)
                        yield from _as_written(cause, value, u, quantity.unit, unit, parameters)

    def _with_diameters_confused(self, key: str) -> list[Scope]:
        """A diameter put where the radius belongs doubles it; a radius taken for a diameter halves it."""
        behind = sorted({key, *depends_on(key, self.scope)} & self.scope.quantities.keys())
        widths = [part for name in behind if _is_diameter_or_radius(part := self.scope.quantities[name])]
        return [self._scaled(part, factor) for part in widths[:_MOST_INPUTS] for factor in (2.0, 0.5)]

    def _scaled(self, wrong: Quantity, factor: float) -> Scope:
        def mistaken(quantity: Quantity, scope: Scope) -> Quantity:
            value: Any = quantity.value
            return replace(quantity, value=rescale(value, factor)) if quantity is wrong else quantity

        if (wrong.name, factor) not in self._doubled:
            self._doubled[wrong.name, factor] = evaluate_again(self.scope, mistaken)
        return self._doubled[wrong.name, factor]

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


def _is_diameter_or_radius(quantity: Quantity) -> bool:
    if not quantity.data or quantity.unit.dimension != _METRE.dimension:
        return False
    about = quantity.definition
    return bool(_WIDTH_BY_NAME.search(about.name) or _WIDTH_IN_WORDS.search(f"{about.name} {about.description}"))


def _as_written(
    cause: str, value: float, u: float, own: Unit, unit: Unit, parameters: Parameters | None = None
) -> Iterator[_Mistaken]:
    if unit.dimension == own.dimension:
        yield _Mistaken(cause, own.convert(value, unit), u * own.factor_to(unit), parameters)
    elif cause == "swapped-axes":  # which turns the unit over too
        yield from (_Mistaken(cause, value * by, u * by, parameters) for by in (1.0, own.scale / unit.scale))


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


@lru_cache(maxsize=100)
def _slips(unit: Unit) -> frozenset[float]:
    """The factors between this unit and those that it is commonly confused with."""
    found = {3.6, 1 / 3.6} if unit.dimension == (_METRE / _SECOND).dimension else set()
    for symbol, power in unit.factors:
        steps = {_METRE.dimension: (10, 100, 1e3, 1e6), _SECOND.dimension: (60, 3600, 1e3, 1e6)}
        for step in steps.get(symbol.dimension, (1e3, 1e6) if any(symbol.dimension) else (100,) * (symbol.text == "%")):
            found |= {step ** (sign * exponent) for sign in (1, -1) for exponent in (float(power), 1.0)}
    return frozenset(found)
