"""Warnings and advice on a fit: its shape, its χ², its residuals and its outliers."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from reportgen.analysis.model.fit import FitResult, GroupFit
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats
from reportgen.fitting.goodness import Goodness
from reportgen.metrology.intervals import coverage_factor
from reportgen.metrology.samples import has_trend, suspect

_FEWEST_POINTS = 5
_UNLIKELY = 0.01
_TOO_SMOOTH = 0.75
_MOST_NAMED = 3  # groups that each get a line of their own
_FEW_GROUPS = 5  # among more, a test at 1% would too often fail by chance
_FAR_LARGER = 3  # residuals, over their row-to-row noise
_VISIBLE = 0.03  # residuals, over the spread of y: about its mean, or about zero for a law with no offset
_WARNINGS = ("no-scatter", "poor-fit")

Finding = tuple[str, str]  # a code, and a message


def advise_on_fits(scope: Scope) -> None:
    for fit in scope.fits.values():
        found = [*(finding for part in fit.parts for group in part.groups for finding in _of_group(part, group))]
        found += _of_whole(fit, fit.name, fit.goodness) if fit.is_joint else ()
        for code in dict.fromkeys(code for code, _ in found):
            messages = [message for other, message in found if other == code]
            if len(messages) > _MOST_NAMED:
                messages = [f"{messages[0]}. The same holds for {len(messages) - 1} more of its groups"]
            for message in messages:
                (scope.warn if code in _WARNINGS else scope.advise)(code, message, fit.location)


def _of_group(fit: FitResult, group: GroupFit) -> Iterator[Finding]:
    solution = group.solution
    which = ", ".join(filter(None, [fit.y.label * bool(fit.spec.further), group.label]))
    name = f"{fit.name} ({which})" if which else fit.name
    if not solution.residuals.any() or not solution.sigma.all():
        if fit.method in ("residuals", "scaled") and fit.parameters and not solution.sigma.any():
            message = f"the points of {name} lie exactly on the law, so their scatter gives no uncertainty"
            yield "no-scatter", message + "; try `uncertainties: stated`"
        return
    if not fit.is_joint:
        yield from _of_whole(fit, name, solution.goodness.overall)
    correlated = solution.goodness.correlated
    if fit.reason == "scatter_unknown" and solution.sigma[0] < _TOO_SMOOTH * _expected_scatter(fit, group):
        message = f"the points of {name} scatter less than their instrument's uncertainty, which this method ignores"
        yield "small-scatter", message + "; consider `uncertainties: stated`"
    pulls = solution.residuals / solution.sigma
    # Neighbours that share readings resemble each other anyway, so only rows far enough apart are compared.
    stride = math.ceil(2 * solution.dof / correlated.dof) if correlated else 1
    ordered = pulls[np.argsort(fit.x.value.value[solution.rows], kind="stable")][::stride]
    if fit.parameters and _is_visible(fit, group) and (ratio := _over_noise(ordered)) > 1:
        yield (
            "poor-fit",
            f"the law of {name} misses the shape of the data: its residuals are {ratio * _limit(ordered):.0f} times "
            "their row-to-row noise, so its parameters mean little. Look at the graph, and check the law, "
            + ("`range` and `start`" if solution.model.form.searched else "or fit a narrower `range`"),
        )
    elif has_trend(ordered) and _stands_out(_resemblance(ordered), fit):
        yield "residual-trend", f"the residuals of {name} follow a trend: the law may not hold throughout"
    if counts := solution.model.counts:
        pulls = counts.normalised(solution.residuals)
    index = suspect(pulls, solution.dof)
    if index is None or (fit.method in ("stated", "poisson") and abs(pulls[index]) <= 3):
        return
    if _stands_out(abs(pulls[index]) / (np.delete(pulls, index).std() or 1e-300), fit, len(pulls), solution.dof - 1):
        row = solution.rows[index] + 1
        yield "suspect-point", f"row {row} lies far from the curve of {name}; it is kept, so check it"


def _of_whole(fit: FitResult, name: str, goodness: Goodness) -> Iterator[Finding]:
    if goodness.n < _FEWEST_POINTS and fit.parameters:
        yield "few-readings", f"{name} rests on only {goodness.n} points"
    p_value = goodness.p_value if fit.method in ("stated", "poisson") else None
    measure = "the deviance" if fit.method == "poisson" else "χ²"
    said = f"{measure} of {name}, {goodness.chi2 or 0:.3g} for {goodness.dof} degrees of freedom, is too"
    unlikely = _UNLIKELY / (1 if fit.is_joint or len(fit.groups) <= _FEW_GROUPS else len(fit.groups))
    if p_value is not None and p_value < unlikely:
        yield "chi2-large", f"{said} large: the law does not hold, or the uncertainties are too small"
    elif p_value is not None and p_value > 1 - unlikely and fit.method == "stated":  # empty rows lower a deviance
        yield "chi2-small", f"{said} small: the uncertainties are probably overestimated"


def _stands_out(deviations: float, fit: FitResult, tries: int = 1, dof: float = math.inf) -> bool:
    """Whether so many standard deviations are still unlikely, when each of many groups has had its `tries`."""
    groups = len(fit.groups)
    return groups <= _FEW_GROUPS or deviations > coverage_factor(1 - _UNLIKELY / (groups * tries), dof)


def _resemblance(residuals: Floats) -> float:
    """The correlation of neighbours, in its standard deviations."""
    return float(residuals[1:] @ residuals[:-1] / (residuals @ residuals)) * math.sqrt(len(residuals))


def _is_visible(fit: FitResult, group: GroupFit) -> bool:
    """Whether the residuals show on the graph, and exceed any uncertainties that were stated."""
    solution = group.solution
    if fit.method in ("stated", "poisson") and (solution.p_value or 0) > _UNLIKELY:
        return False
    form, y = solution.model.form, solution.model.y
    has_offset = any(not form.varies(form.slope(form.parameters[index])) for index in form.linear)
    explained = y - y.mean() if has_offset else y
    return bool(np.linalg.norm(solution.residuals) > _VISIBLE * np.linalg.norm(explained))


def _over_noise(residuals: Floats) -> float:
    """Their size over their row-to-row noise, as a part of the most that chance explains.

    Second differences give the noise, since a smooth misfit hardly changes them.
    """
    if len(residuals) < 7:
        return 0.0
    noise = math.sqrt(float(np.mean(np.diff(residuals, 2) ** 2)) / 6)
    return math.sqrt(float(np.mean(residuals**2))) / (noise * _limit(residuals)) if noise else 0.0


def _limit(residuals: Floats) -> float:
    """The ratio that pure noise passes less than once in 1000 times; a few points may be smooth by chance."""
    return _FAR_LARGER + 3 * 0.6 ** (len(residuals) - 7)


def _expected_scatter(fit: FitResult, group: GroupFit) -> float:
    slope, rows = group.graphical.slope if group.graphical and not any(fit.spec.log) else 0.0, group.solution.rows
    return float(np.sqrt(np.mean(fit.y.value.own_variance[rows] + np.square(slope) * fit.x.value.own_variance[rows])))
