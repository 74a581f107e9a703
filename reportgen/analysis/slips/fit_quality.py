"""Advice on a fit: its χ², its residuals and its outliers."""

from __future__ import annotations

import numpy as np

from reportgen.analysis.model.fit import FitResult, GroupFit
from reportgen.analysis.model.scope import Scope
from reportgen.metrology.samples import has_trend, suspect

_FEWEST_POINTS = 5
_UNLIKELY = 0.01
_TOO_SMOOTH = 0.75


def advise_on_fits(scope: Scope) -> None:
    for fit in scope.fits.values():
        for group in fit.groups:
            advise_on_fit(fit, group, scope)


def advise_on_fit(fit: FitResult, group: GroupFit, scope: Scope) -> None:
    solution, where = group.solution, fit.location
    name = f"{fit.name} ({group.label})" if group.label else fit.name
    if not solution.residuals.any():
        if fit.method != "stated":
            message = f"the points of {name} lie exactly on the law, so their scatter gives no uncertainty"
            scope.warn("no-scatter", message + "; try `uncertainties: stated`", where)
        return
    if len(solution.rows) < _FEWEST_POINTS:
        scope.advise("few-readings", f"{name} rests on only {len(solution.rows)} points", where)
    p_value = solution.p_value if fit.method == "stated" else None
    if p_value is not None and not _UNLIKELY <= p_value <= 1 - _UNLIKELY:
        code, why = (
            ("chi2-large", "large: the law does not hold, or the uncertainties are too small")
            if p_value < _UNLIKELY
            else ("chi2-small", "small: the uncertainties are probably overestimated")
        )
        scope.advise(
            code, f"χ² of {name}, {solution.chi2:.3g} for {solution.dof} degrees of freedom, is too {why}", where
        )
    if fit.reason == "scatter_unknown" and (solution.residual_sd or 0) < _TOO_SMOOTH * _expected_scatter(fit, group):
        message = f"the points of {name} scatter less than their instrument's uncertainty, which this method ignores"
        scope.advise("small-scatter", message + "; consider `uncertainties: stated`", where)
    pulls = solution.residuals / solution.sigma
    if has_trend(pulls[np.argsort(fit.x.value.value[solution.rows], kind="stable")]):
        scope.advise(
            "residual-trend", f"the residuals of {name} follow a trend: the law may not hold throughout", where
        )
    index = suspect(pulls, solution.dof)
    if index is not None and (fit.method != "stated" or abs(pulls[index]) > 3):
        message = f"row {solution.rows[index] + 1} lies far from the curve of {name}; it is kept, so check it"
        scope.advise("suspect-point", message, where)


def _expected_scatter(fit: FitResult, group: GroupFit) -> float:
    slope = group.graphical.slope if group.graphical and not any(fit.spec.log) else 0.0
    variance = fit.y.value.own_variance + np.square(slope) * fit.x.value.own_variance
    return float(np.sqrt(np.mean(variance[group.solution.rows])))
