"""Fits as JSON."""

from __future__ import annotations

import math

from reportgen.analysis.export.numbers import Json, number
from reportgen.analysis.model.fit import FitResult, GroupFit


def export_fit(fit: FitResult) -> Json:
    entry: Json = {"method": fit.method, "x": fit.x.label, "y": fit.y.label}
    if fit.spec.by:
        solutions = [group.solution for group in fit.groups]
        dof, squares = sum(s.dof for s in solutions), sum(float(s.residuals @ s.residuals) for s in solutions)
        entry |= {"n": int(fit.used.sum()), "dof": dof, "residual_sd": math.sqrt(squares / dof) if dof else None}
        entry |= {"chi2": None, "p_value": None, "groups": [{"key": s.label, **_group(s)} for s in fit.groups]}
    else:
        entry |= _group(fit.groups[0])
    return entry | {"ticks": {"x": list(fit.axes[0].ticks), "y": list(fit.axes[1].ticks)}}


def _group(group: GroupFit) -> Json:
    solution = group.solution
    entry: Json = {
        "n": len(solution.rows),
        "dof": solution.dof,
        "residual_sd": solution.residual_sd,
        "chi2": number(solution.chi2),
        "p_value": number(solution.p_value),
        "parts": {
            name: {"statistical": statistical, "shared": shared}
            for name, statistical, shared in zip(group.parameters, group.statistical, group.shared, strict=True)
        },
    }
    if drawn := group.graphical:
        entry["graphical"] = {
            "points": list(map(list, drawn.points)),
            "slope": drawn.slope,
            "intercept": drawn.intercept,
        }
    return entry
