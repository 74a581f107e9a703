"""What an instructor would point out. It goes to the terminal and the preview, never into the report."""

from __future__ import annotations

import re

import numpy as np

from reportgen.analysis.fitted import FitResult, Series
from reportgen.analysis.placeholders import references_in
from reportgen.analysis.quantity import Quantity
from reportgen.analysis.scope import Scope
from reportgen.errors import Location
from reportgen.experiment.model import Measurement, excluded
from reportgen.metrology.samples import has_trend, suspect

_SINGLE_BRACES = re.compile(r"(?<!\{)\{ *(\w+) *\}(?!\})")
_FEWEST_READINGS = 5
_UNLIKELY = 0.01
_TOO_SMOOTH = 0.75
_STAND_INS = ("Your name", "My experiment", "Say here what you set out to measure.")  # of `reportgen new`


def advise(scope: Scope, results: list[Quantity]) -> None:
    _on_text(scope)
    for result in results:
        _on_result(result, scope)
    for quantity in [*scope.quantities.values(), *scope.calls.values()]:
        _on_readings(quantity, scope)
        if quantity.average and quantity.applied and _has_rough_weights(quantity.applied.arguments):
            message = f"the weights of {quantity.label} rest on very few readings each; a plain mean may be safer"
            _say(scope, "rough-weights", message, quantity.definition.location)
    for fit in scope.fits.values():
        for series in fit.series:
            _on_fit(fit, series, scope)


def _on_text(scope: Scope) -> None:
    experiment = scope.experiment
    for text in (experiment.title, *experiment.authors, *(prose.text for prose in experiment.text.values())):
        if text in _STAND_INS:
            _say(
                scope,
                "stand-in",
                f"'{text}' is still in the report",
                Location(experiment.folder.label(experiment.file)),
            )
    for prose in experiment.text.values():
        for found in references_in(prose, _SINGLE_BRACES):
            if found.name in scope.names.short:
                _say(scope, "stand-in", f"to insert the result, write {{{{ {found.name} }}}}", found.location)


def _has_rough_weights(arguments: tuple[Quantity, ...]) -> bool:
    if not arguments[0].rows:
        return any(argument.scalar.dof < _FEWEST_READINGS - 1 for argument in arguments)
    estimates = [source.estimate for source in arguments[0].column.own if source.estimate]
    return any(np.min(estimate.dof) < _FEWEST_READINGS - 1 for estimate in estimates)


def _say(scope: Scope, code: str, message: str, location: Location) -> None:
    scope.warn(code, message, location, advice=True)


def _on_result(result: Quantity, scope: Scope) -> None:
    value, where = result.scalar, result.definition.location
    u = value.uncertainty(scope.experiment.conventions.worst_case)
    # A value that may be zero, or a temperature in °C, has no relative uncertainty to speak of.
    if not u or result.unit.zero or (result.fit and abs(value.value) < 3 * u) or not value.value:
        return
    percent = 100 * u / abs(value.value)
    if percent > 10:
        message = f"{result.label} is uncertain by {percent:.0f}%: see its budget for the source to improve"
        _say(scope, "large-uncertainty", message, where)
    elif percent < 0.1:
        message = f"{result.label} is uncertain by only {percent:.2g}%: is a source missing, such as a tolerance?"
        _say(scope, "small-uncertainty", message, where)


def _on_readings(quantity: Quantity, scope: Scope) -> None:
    readings, data, where = quantity.readings, quantity.data, quantity.definition.location
    if readings is None or len(readings) < 2 or quantity.is_count:
        return
    if len(readings) < _FEWEST_READINGS:
        message = f"{quantity.label} rests on {len(readings)} readings, too few to know their scatter well"
        _say(scope, "few-readings", message, where)
    if (index := suspect(readings - readings.mean(), len(readings) - 1)) is None:
        return
    if isinstance(data, Measurement):
        values = data.readings.values[0]
        number = np.flatnonzero(~excluded(data.exclusions, len(values)) & ~np.isnan(values))[index] + 1
        which = f"reading {number} of {quantity.label} ({readings[index]:g})"
    else:
        which = f"the value {readings[index]:g} in {quantity.label}"
    _say(scope, "suspect-point", f"{which} lies far from the others; it is kept, so check it", where)


def _on_fit(fit: FitResult, series: Series, scope: Scope) -> None:
    solution, where = series.solution, fit.fit.location
    name = f"{fit.fit.name} ({series.label})" if series.label else fit.fit.name
    if not solution.residuals.any():
        if fit.method != "stated":
            message = f"the points of {name} lie exactly on the law, so their scatter gives no uncertainty"
            scope.warn("no-scatter", message + "; try `uncertainties: stated`", where)
        return
    if len(solution.rows) < _FEWEST_READINGS:
        _say(scope, "few-readings", f"{name} rests on only {len(solution.rows)} points", where)
    p_value = solution.p_value if fit.method == "stated" else None
    if p_value is not None and not _UNLIKELY <= p_value <= 1 - _UNLIKELY:
        code, why = (
            ("chi2-large", "large: the law does not hold, or the uncertainties are too small")
            if p_value < _UNLIKELY
            else ("chi2-small", "small: the uncertainties are probably overestimated")
        )
        _say(
            scope, code, f"χ² of {name}, {solution.chi2:.3g} for {solution.dof} degrees of freedom, is too {why}", where
        )
    if fit.reason == "scatter_unknown" and (solution.residual_sd or 0) < _TOO_SMOOTH * _expected_scatter(fit, series):
        message = f"the points of {name} scatter less than their instrument's uncertainty, which this method ignores"
        _say(scope, "small-scatter", message + "; consider `uncertainties: stated`", where)
    pulls = solution.residuals / solution.sigma
    if has_trend(pulls[np.argsort(fit.x.column.value[solution.rows], kind="stable")]):
        _say(scope, "residual-trend", f"the residuals of {name} follow a trend: the law may not hold throughout", where)
    index = suspect(pulls, solution.dof)
    if index is not None and (fit.method != "stated" or abs(pulls[index]) > 3):
        message = f"row {solution.rows[index] + 1} lies far from the curve of {name}; it is kept, so check it"
        _say(scope, "suspect-point", message, where)


def _expected_scatter(fit: FitResult, series: Series) -> float:
    slope = series.graphical.slope if series.graphical and not any(fit.fit.log) else 0.0
    variance = fit.y.column.own_variance + np.square(slope) * fit.x.column.own_variance
    return float(np.sqrt(np.mean(variance[series.solution.rows])))
