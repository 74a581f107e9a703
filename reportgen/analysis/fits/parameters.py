"""A fit's parameters: from what the file says of them to numbers in SI, and from those to quantities."""

from __future__ import annotations

import math
from collections.abc import Mapping

from reportgen.analysis.model.fit import Law
from reportgen.analysis.model.quantity import Input, Quantity
from reportgen.analysis.model.temperature import has_sensitivity, is_absolute, result_unit
from reportgen.errors import InputError, located
from reportgen.experiment.model.fits import Fit
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.fitting.fit import Request
from reportgen.fitting.solution import Solution
from reportgen.metrology.uncertain import rescale
from reportgen.units.unit import Unit


def request_for(spec: Fit, units: Mapping[str, Unit], temperatures: Mapping[str, Input]) -> Request:
    """The starts and the ranges in SI. A temperature gets its range only once `temperatures` says how it is shown."""

    def in_si(typed: Typed | None, key: str, otherwise: float) -> float:
        if typed is None:
            return otherwise
        if entry := temperatures.get(key):
            return typed.to(entry.quantity.unit) * entry.factor + entry.offset
        return typed.span_in(units[key]) * units[key].scale

    starts, within = {}, {}
    for key, parameter in zip(units, spec.parameters, strict=True):
        about = parameter.definition
        if parameter.start:
            with located(about.location, f"the start of {about.name}"):
                starts[key] = in_si(parameter.start, key, 0.0)
        if any(parameter.within) and (key in temperatures or not units[key].is_temperature):
            with located(about.location, f"`within` of {about.name}"):
                low, high = in_si(parameter.within[0], key, -math.inf), in_si(parameter.within[1], key, math.inf)
                if low >= high:
                    fix = "write [low, high]; to hold it at one value, move it to `constants`"
                    raise InputError("the first end must lie below the second", fix)
                if not low <= starts.get(key, low) <= high:
                    raise InputError("its `start` lies outside this range", "correct one of them")
                within[key] = low, high
    return Request(spec.name, tuple(units), starts, within, tuple(f"{spec.name}.{name}" for name in spec.common))


def quantities_of(spec: Fit, law: Law, solution: Solution) -> dict[str, Input]:
    parameters = {}
    for index, (key, parameter) in enumerate(zip(law.units, spec.parameters, strict=True)):
        about, zero_sensitivity = parameter.definition, solution.zero_sensitivities[index]
        unit, offset = result_unit(law.units[key], about.unit is not None, law.scale, zero_sensitivity)
        value = rescale(solution.parameter(index), 1 / unit.scale, offset)
        quantity = Quantity(key, about, unit, value, fit=spec.name)
        if zero_sensitivity is not None and not has_sensitivity(zero_sensitivity, 0) and not is_absolute(quantity):
            quantity.zero_scale, quantity.zero_sensitivity = law.scale, zero_sensitivity
        parameters[key] = Input(quantity, unit.scale, -offset * unit.scale)
    return parameters
