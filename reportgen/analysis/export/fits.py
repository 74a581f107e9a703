"""Fits as JSON."""

from __future__ import annotations

from reportgen.analysis.export.numbers import Json, number
from reportgen.analysis.model.fit import FitResult, GroupFit
from reportgen.fitting.goodness import Goodness


def export_fit(fit: FitResult) -> Json:
    entry = {"method": fit.method, **_law(fit)}
    if fit.further:
        entry["laws"] = [_law(part) for part in fit.parts]
        entry.pop("graphical", None)
        entry.pop("groups", None)
    if fit.spec.common:
        entry["common"] = list(fit.spec.common)
    if fit.is_joint:
        entry |= _goodness(fit.goodness)
    return entry


def _law(fit: FitResult) -> Json:
    entry: Json = {"x": fit.x.label, "y": fit.y.label}
    if fit.spec.by:
        together = Goodness.together([group.solution.goodness for group in fit.groups], [1.0] * len(fit.groups))
        entry |= _goodness(together) | {"chi2": None, "p_value": None}
        entry["groups"] = [{"key": group.label, **_group(group)} for group in fit.groups]
    else:
        entry |= _group(fit.groups[0])
    return entry | {"ticks": {"x": list(fit.axes[0].ticks), "y": list(fit.axes[1].ticks)}}


def _goodness(goodness: Goodness) -> Json:
    entry: Json = {
        "n": goodness.n,
        "dof": goodness.dof,
        "residual_sd": goodness.residual_sd,
        "chi2": number(goodness.chi2),
        "p_value": number(goodness.p_value),
    }
    if goodness.with_shared is not None:
        entry["with_shared"] = {"chi2": goodness.with_shared, "p_value": goodness.overall.p_value}
    return entry | ({"effective_dof": goodness.correlated.dof} if goodness.correlated else {})


def _group(group: GroupFit) -> Json:
    entry = _goodness(group.solution.goodness)
    entry["parts"] = {
        name: {"statistical": statistical, "shared": shared}
        for name, statistical, shared in zip(group.parameters, group.statistical, group.shared, strict=True)
    }
    if drawn := group.graphical:
        entry["graphical"] = {
            "points": list(map(list, drawn.points)),
            "slope": drawn.slope,
            "intercept": drawn.intercept,
            "slope_uncertainty": drawn.scatter and drawn.scatter.slope_uncertainty,
            "intercept_uncertainty": drawn.scatter and drawn.scatter.intercept_uncertainty,
        }
    return entry
