"""One quantity across a class: every group's result, the reference, and the class's weighted mean."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from reportgen.grading.outcome import Outcome
from reportgen.grading.publishing.records import CheckedClass
from reportgen.metrology.averages import weighted_independent_mean
from reportgen.metrology.graph_paper import Axis, axis_for
from reportgen.notation.numbers import NumberStyle
from reportgen.notation.rounding import last_place, round_value, significant

_MOST_QUANTITIES = 4
_FAR = 6  # times the middle half's width; one wild result must not flatten all the others


@dataclass(frozen=True)
class Mark:
    """Heights run from 0 to 1. A mark that is `beyond` the axis is drawn at its end."""

    outcome: Outcome
    height: float
    low: float
    high: float
    beyond: bool = False


@dataclass(frozen=True)
class Overview:
    """One result across a class.

    `marks` rise from left to right. A band is the heights of its middle and its two edges.
    """

    name: str
    unit: str
    marks: list[Mark]
    ticks: list[tuple[float, str]]
    mean: str
    mean_band: list[float]
    reduced_chi2: str
    reference: str
    reference_band: list[float]


def overviews(checked: CheckedClass, style: NumberStyle) -> list[Overview]:
    """The results worth a plot.

    For what has a reference; else for what is claimed; else for any result that many submissions have.
    A period or a mass differs from bench to bench, and its class mean would say nothing.
    """
    found = [(name, result) for outcome in checked.outcomes for name, result in outcome.results.items()]
    names: list[str] = []
    for counts in (
        Counter(name for name, result in found if result.reference),
        Counter(name for name, result in found if result.claimed),
        Counter(name for name, _ in found),
    ):
        common = counts.most_common(_MOST_QUANTITIES)
        names = names or [name for name, count in common if count >= len(checked.outcomes) / 4]
    return [_overview(name, checked.outcomes, style) for name in names]


def _overview(name: str, outcomes: list[Outcome], style: NumberStyle) -> Overview:
    unit = Counter(outcome.results[name].unit for outcome in outcomes if name in outcome.results).most_common(1)[0][0]
    found = [(o, r) for o in outcomes if (r := o.results.get(name)) and r.unit.dimension == unit.dimension]
    values = np.array([result.unit.convert(result.value, unit) for _, result in found])
    u = np.array([result.u * result.unit.factor_to(unit) for _, result in found])
    references = Counter(
        (float(f"{r.unit.convert(r.reference[0], unit):.12g}"), r.reference[1] * r.unit.factor_to(unit))
        for _, r in found
        if r.reference
    )
    reference = references.most_common(1)[0][0] if references else None
    first, middle, third = np.quantile(values, [0.25, 0.5, 0.75])
    reach = _FAR * max(third - first, float(np.median(u)))
    near = np.abs(values - middle) <= reach
    bars = np.minimum(u, reach)
    axis = axis_for(np.concatenate([(values - bars)[near], (values + bars)[near], reference[:1] if reference else []]))
    marks = [
        Mark(found[i][0], *_band(axis, values[i], u[i]), beyond=not axis.low <= values[i] <= axis.high)
        for i in np.argsort(values, kind="stable")
    ]
    mean, mean_band, reduced = "", [], ""
    if (weighed := u > 0).any():
        average = weighted_independent_mean(values[weighed], u[weighed])
        centre, spread = average.mean.value, average.mean.u
        mean, mean_band = str(style.result(centre, spread, unit)).replace(" ", "\u00a0"), [*_band(axis, centre, spread)]
        reduced = str(style.figures(average.chi2 / average.dof, 2)) if average.dof else ""
    place = last_place(significant(axis.ticks[1] - axis.ticks[0], 1))
    ticks = [(float(axis.fraction(tick)), str(style.typed(round_value(tick, place)))) for tick in axis.ticks]
    stated = (str(style.result(*reference, unit)), [*_band(axis, *reference)]) if reference else ("", [])
    return Overview(name, str(unit), marks, ticks, mean, mean_band, reduced, *stated)


def _band(axis: Axis, value: float, u: float) -> tuple[float, float, float]:
    middle, low, high = np.clip(axis.fraction(np.array([value, value - u, value + u])), 0, 1).tolist()
    return middle, low, high
