"""What an instructor would point out. It goes to the terminal and the preview, never into the report."""

from __future__ import annotations

import numpy as np

from reportgen.analysis.model.quantity import ColumnQuantity, Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.analysis.slips.fit_quality import advise_on_fits
from reportgen.analysis.slips.leftovers import advise_on_text
from reportgen.experiment.model.definitions import excluded
from reportgen.experiment.model.measurements import Measurement
from reportgen.metrology.samples import suspect
from reportgen.units.choice import is_label

_FEWEST_READINGS = 5


def advise(scope: Scope, results: list[Quantity]) -> None:
    advise_on_text(scope)
    _on_merged_series(scope)
    for result in results:
        _on_result(result, scope)
    for quantity in [*scope.quantities.values(), *scope.calls.values()]:
        _on_readings(quantity, scope)
        if quantity.average and quantity.applied and _has_rough_weights(quantity.applied.arguments):
            message = f"the weights of {quantity.label} rest on very few readings each; a plain mean may be safer"
            scope.advise("rough-weights", message, quantity.definition.location)
    advise_on_fits(scope)


def _on_merged_series(scope: Scope) -> None:
    """Series are often numbered, and `group_by` takes different numbers for repeated readings."""
    for rows in scope.tables.values():
        key = rows.key[0] if rows.key else None
        if key and key.data and key.samples and not key.unit and key.samples.half_spread.any():
            message = (
                f"{key.label} tells the groups of `by` apart, but some rows hold the mean of different values of it; "
                "if `group_by` merged them, add it there"
            )
            scope.warn("merged-labels", message, key.definition.location)


def _has_rough_weights(arguments: tuple[Quantity, ...]) -> bool:
    if not isinstance(arguments[0], ColumnQuantity):
        return any(argument.scalar.dof < _FEWEST_READINGS - 1 for argument in arguments)
    pooled = arguments[0].value.for_fits(arguments[0].rows.excluded)
    estimates = [source.estimate for source in pooled.sources if source.estimate]
    return any(np.min(estimate.dof) < _FEWEST_READINGS - 1 for estimate in estimates)


def _on_result(result: Quantity, scope: Scope) -> None:
    value, where = result.scalar, result.definition.location
    u = value.uncertainty(scope.experiment.conventions.worst_case)
    # A value that may be zero, a temperature in °C or a logarithm has no relative uncertainty to speak of.
    if (
        not u
        or result.unit.zero
        or is_label(result.unit)
        or (result.fit and abs(value.value) < 3 * u)
        or not value.value
    ):
        return
    percent = 100 * u / abs(value.value)
    if percent > 10:
        message = f"{result.label} is uncertain by {percent:.0f}%: see its budget for the source to improve"
        scope.advise("large-uncertainty", message, where)
    elif percent < 0.1:
        message = f"{result.label} is uncertain by only {percent:.2g}%: is a source missing, such as a tolerance?"
        scope.advise("small-uncertainty", message, where)


def _on_readings(quantity: Quantity, scope: Scope) -> None:
    readings, data, where = quantity.readings, quantity.data, quantity.definition.location
    if readings is None or len(readings) < 2 or quantity.is_count:
        return
    if len(readings) < _FEWEST_READINGS:
        message = f"{quantity.label} rests on {len(readings)} readings, too few to know their scatter well"
        scope.advise("few-readings", message, where)
    if (index := suspect(readings - readings.mean(), len(readings) - 1)) is None:
        return
    if isinstance(data, Measurement):
        values = data.readings.values[0]
        number = np.flatnonzero(~excluded(data.exclusions, len(values)) & ~np.isnan(values))[index] + 1
        which = f"reading {number} of {quantity.label} ({readings[index]:g})"
    else:
        which = f"the value {readings[index]:g} in {quantity.label}"
    scope.advise("suspect-point", f"{which} lies far from the others; it is kept, so check it", where)
