"""Quantities, columns and comparisons as JSON."""

from __future__ import annotations

from dataclasses import asdict

import numpy as np

from reportgen.analysis.export.numbers import Json, number, numbers
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity
from reportgen.analysis.verdicts.budget import budget
from reportgen.analysis.verdicts.comparisons import Comparison
from reportgen.analysis.verdicts.inference import Inference, Interval
from reportgen.arrays import Floats
from reportgen.metrology.uncertain import covariance_matrix


def export_comparison(entry: Comparison) -> Json:
    return {
        "difference": entry.difference,
        "uncertainty": entry.u,
        "relative": number(entry.relative),
        "t": number(entry.t),
        "compatible": entry.compatible,
        "agreement": entry.agreement,
    }


def export_quantity(quantity: Quantity, text: str, inferred: Inference, worst_case: bool) -> Json:
    entry: Json = {
        "value": float(quantity.scalar.value) + 0.0,
        "uncertainty": quantity.scalar.uncertainty(worst_case),
        "unit": str(quantity.unit),
        "dof": number(inferred.dof),
        "text": text,
        "budget": [
            {
                "source": f"{part.source.owner}: {part.source.note or part.source.kind.replace('_', ' ')}",
                "type": part.source.evaluation,
                "contribution": part.size,
            }
            for part in budget(quantity.scalar, worst_case)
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
    if inferred.interval:
        entry["interval"] = asdict(inferred.interval)
    if run := inferred.monte_carlo:
        keys = ("mean", "sd", "low", "high", "median", "invalid_fraction", "level")
        entry["monte_carlo"] = {key: number(getattr(run, key)) for key in keys} | {"draws": run.draws}
        entry["monte_carlo"]["settled"] = run.settled
    if inferred.limits:
        entry["limits"] = {
            "level": inferred.limits.level,
            "lower": inferred.limits.lower,
            "upper": inferred.limits.upper,
        }
    if inferred.hypotheses:
        entry["hypotheses"] = list(inferred.hypotheses)
    if inferred.probability:
        entry["probability"] = inferred.probability.value
    if plan := inferred.plan:
        needed = "readings" if plan.counts_readings else "factor"
        entry["plan"] = {needed: plan.needed, "target": plan.target, "floor": plan.floor}
    return entry


def export_column(quantity: ColumnQuantity, u: Floats, intervals: list[Interval | None]) -> Json:
    entry: Json = {
        "unit": str(quantity.unit),
        "values": quantity.labels or numbers(quantity.value.value),
        "uncertainties": numbers(u),
        "excluded": (np.flatnonzero(quantity.rows.excluded) + 1).tolist(),
    }
    if intervals:
        entry["intervals"] = [interval and asdict(interval) for interval in intervals]
    return entry


def export_correlations(quantities: list[Quantity]) -> Json:
    uncertain = [quantity for quantity in quantities if quantity.scalar.u]
    u = np.array([quantity.scalar.u for quantity in uncertain])
    matrix = np.clip(covariance_matrix([quantity.scalar for quantity in uncertain]) / np.outer(u, u), -1, 1)
    np.fill_diagonal(matrix, 0)
    found: Json = {}
    for i, j in zip(*np.nonzero(np.abs(matrix) > 1e-12), strict=True):
        found.setdefault(uncertain[i].name, {})[uncertain[j].name] = float(matrix[i, j])
    return found
