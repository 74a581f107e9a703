"""An Analysis as JSON. Numbers are unrounded, and whatever is infinite or missing is null."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from reportgen.analysis.budget import budget
from reportgen.analysis.fitted import FitResult, Series
from reportgen.analysis.quantity import Quantity
from reportgen.arrays import Floats
from reportgen.errors import Notice
from reportgen.experiment.load import FORMAT
from reportgen.metrology.uncertain import covariance_matrix

if TYPE_CHECKING:
    from reportgen.analysis.result import Analysis

Json = dict[str, Any]


def as_dict(analysis: Analysis) -> Json:
    return {
        "format": FORMAT,
        "quantities": {quantity.name: _quantity(quantity, analysis) for quantity in analysis.scalars},
        "columns": {quantity.name: _column(quantity, analysis) for quantity in analysis.columns},
        "correlations": _correlations(analysis.scalars),
        "fits": {name: _fit(fit) for name, fit in analysis.scope.fits.items()},
        "comparisons": {
            entry.name: {
                "difference": entry.difference,
                "uncertainty": entry.u,
                "relative": _number(entry.relative),
                "t": _number(entry.t),
                "compatible": entry.compatible,
                "agreement": entry.agreement,
            }
            for entry in analysis.comparisons
        },
        "results": [quantity.name for quantity in analysis.results],
        "warnings": [_notice(notice) for notice in analysis.warnings],
        "advice": [_notice(notice) for notice in analysis.notices if notice.advice],
    }


def _number(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def _numbers(values: Floats) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]


def _quantity(quantity: Quantity, analysis: Analysis) -> Json:
    said = analysis.statements[quantity]
    entry: Json = {
        "value": float(quantity.scalar.value) + 0.0,
        "uncertainty": analysis.u(quantity),
        "unit": str(quantity.unit),
        "dof": _number(said.dof),
        "text": str(analysis.written(quantity)),
        "budget": [
            {
                "source": f"{part.source.owner}: {part.source.note or part.source.kind.replace('_', ' ')}",
                "type": part.source.evaluation,
                "contribution": part.size,
            }
            for part in budget(quantity.scalar, analysis.worst_case)
        ],
    }
    origin, factor = quantity, 1.0
    if alias := quantity.alias:
        origin, factor = alias, alias.unit.factor_to(quantity.unit)
    if origin.samples and origin.samples.count[0] > 1:
        entry |= {"sd": float(origin.samples.sd[0]) * factor, "n": int(origin.samples.count[0])}
        if histogram := origin.histogram:
            entry["histogram"] = {
                "distribution": histogram.distribution,
                "edges": (histogram.edges * factor + origin.unit.offset_to(quantity.unit)).tolist(),
                "observed": histogram.observed.tolist(),
                "expected": histogram.expected.tolist(),
                **(asdict(histogram.test) if histogram.test else {}),
            }
    if average := origin.average:
        entry["consistency"] = {"chi2": average.chi2, "dof": average.dof, "p_value": average.p_value}
    if said.interval:
        entry["interval"] = asdict(said.interval)
    if run := said.monte_carlo:
        keys = ("mean", "sd", "low", "high", "invalid_fraction", "level")
        entry["monte_carlo"] = {key: _number(getattr(run, key)) for key in keys} | {"draws": run.draws}
    if said.limits:
        entry["limits"] = {"level": said.limits.level, "lower": said.limits.lower, "upper": said.limits.upper}
    if said.hypotheses:
        entry["hypotheses"] = list(said.hypotheses)
    return entry


def _column(quantity: Quantity, analysis: Analysis) -> Json:
    assert quantity.rows
    entry: Json = {
        "unit": str(quantity.unit),
        "values": quantity.labels or _numbers(quantity.column.value),
        "uncertainties": _numbers(analysis.row_u(quantity)),
        "excluded": (np.flatnonzero(quantity.rows.excluded) + 1).tolist(),
    }
    if intervals := analysis.row_intervals[quantity]:
        entry["intervals"] = [interval and asdict(interval) for interval in intervals]
    return entry


def _correlations(quantities: list[Quantity]) -> Json:
    uncertain = [quantity for quantity in quantities if quantity.scalar.u]
    u = np.array([quantity.scalar.u for quantity in uncertain])
    matrix = np.clip(covariance_matrix([quantity.scalar for quantity in uncertain]) / np.outer(u, u), -1, 1)
    np.fill_diagonal(matrix, 0)
    found: Json = {}
    for i, j in zip(*np.nonzero(np.abs(matrix) > 1e-12), strict=True):
        found.setdefault(uncertain[i].name, {})[uncertain[j].name] = float(matrix[i, j])
    return found


def _fit(fit: FitResult) -> Json:
    entry: Json = {"method": fit.method, "x": fit.x.label, "y": fit.y.label}
    if fit.fit.by:
        solutions = [series.solution for series in fit.series]
        dof, squares = sum(s.dof for s in solutions), sum(float(s.residuals @ s.residuals) for s in solutions)
        entry |= {"n": int(fit.used.sum()), "dof": dof, "residual_sd": math.sqrt(squares / dof) if dof else None}
        entry |= {"chi2": None, "p_value": None, "groups": [{"key": s.label, **_series(s)} for s in fit.series]}
    else:
        entry |= _series(fit.series[0])
    return entry | {"ticks": {"x": list(fit.axes[0].ticks), "y": list(fit.axes[1].ticks)}}


def _series(series: Series) -> Json:
    solution = series.solution
    entry: Json = {
        "n": len(solution.rows),
        "dof": solution.dof,
        "residual_sd": solution.residual_sd,
        "chi2": _number(solution.chi2),
        "p_value": _number(solution.p_value),
        "parts": {
            name: {"statistical": statistical, "shared": shared}
            for name, statistical, shared in zip(series.parameters, series.statistical, series.shared, strict=True)
        },
    }
    if drawn := series.graphical:
        entry["graphical"] = {
            "points": list(map(list, drawn.points)),
            "slope": drawn.slope,
            "intercept": drawn.intercept,
        }
    return entry


def _notice(notice: Notice) -> Json:
    where = notice.location
    return {"code": notice.code, "message": notice.message, "line": where.line or None, "file": where.file}
