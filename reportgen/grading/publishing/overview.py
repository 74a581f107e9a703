"""One quantity across a class: every group's result, the reference, and the class's weighted mean."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats
from reportgen.grading.outcome import Outcome
from reportgen.grading.publishing.checked import CheckedClass
from reportgen.metrology.averages import weighted_independent_mean
from reportgen.metrology.graph_paper import Axis, axis_for
from reportgen.notation.numbers import NumberStyle
from reportgen.notation.rounding import last_place, round_value, shared_power, significant

_MOST_QUANTITIES = 4
_FAR = 12  # median deviations, or 6 median uncertainties; one wild result must not flatten all the others
_TOO_SURE = 10  # a result that claims to be so many times as precise as the median would carry the mean alone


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

    `marks` rise from left to right. A band is the heights of its middle and its two edges. `left_out` counts the
    results that are too far off, or too sure, for the mean. The ticks are in units of 10^`power` × `unit`.
    """

    name: str
    unit: str
    power: int
    marks: list[Mark]
    ticks: list[tuple[float, str]]
    mean: str
    mean_band: list[float]
    reduced_chi2: str
    left_out: int
    reference: str
    reference_band: list[float]


def overviews(checked: CheckedClass, style: NumberStyle) -> list[Overview]:
    """The results worth a plot.

    For what has a reference; else for what is claimed; else for any result that many submissions have.
    A period or a mass differs from bench to bench, and its class mean would say nothing.
    """
    found = [(name, result) for outcome in checked.distinct for name, result in outcome.results.items()]
    names: list[str] = []
    for counts in (
        Counter(name for name, result in found if result.reference),
        Counter(name for name, result in found if result.claimed),
        Counter(name for name, _ in found),
    ):
        common = counts.most_common(_MOST_QUANTITIES)
        names = names or [name for name, count in common if count >= len(checked.distinct) / 4]
    return [_overview(name, checked.distinct, style) for name in names]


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
    middle = _middle(values, reference)
    # The lower median, so that of two results the absurd one sets no scale.
    deviation, least_u = (float(np.quantile(part, 0.5, method="lower")) for part in (np.abs(values - middle), u))
    reach = _FAR * max(deviation, least_u / 2)
    near = np.abs(values - middle) <= reach
    bars = np.minimum(u, reach)
    axis = axis_for(np.concatenate([(values - bars)[near], (values + bars)[near], reference[:1] if reference else []]))
    marks = [
        Mark(found[i][0], *_band(axis, values[i], u[i]), beyond=not axis.low <= values[i] <= axis.high)
        for i in np.argsort(values, kind="stable")
    ]
    mean, mean_band, reduced = "", [], ""
    if (weighed := near & (u > least_u / _TOO_SURE)).any():
        average = weighted_independent_mean(values[weighed], u[weighed])
        centre, spread = average.mean.value, average.mean.u
        mean, mean_band = str(style.result(centre, spread, unit)).replace(" ", "\u00a0"), [*_band(axis, centre, spread)]
        reduced = str(style.figures(average.chi2 / average.dof, 2)) if average.dof else ""
    place = last_place(significant(axis.ticks[1] - axis.ticks[0], 1))
    power = shared_power(significant(max(map(abs, axis.ticks)), 3), place)
    ticks = [(float(axis.fraction(t)), str(style.typed(round_value(t, place).scaleb(-power)))) for t in axis.ticks]
    return Overview(
        name=name,
        unit=str(unit),
        power=power,
        marks=marks,
        ticks=ticks,
        mean=mean,
        mean_band=mean_band,
        reduced_chi2=reduced,
        left_out=int((~weighed).sum()) if mean else 0,
        reference=str(style.result(*reference, unit)) if reference else "",
        reference_band=[*_band(axis, *reference)] if reference else [],
    )


def _middle(values: Floats, reference: tuple[float, float] | None) -> float:
    """The median. Of two middle values it is one, so that it never lies halfway to an absurd result."""
    pair = np.sort(values)[[(len(values) - 1) // 2, len(values) // 2]]
    return float(pair[np.argmin(np.abs(pair - reference[0]))] if reference else pair[0])


def _band(axis: Axis, value: float, u: float) -> tuple[float, float, float]:
    middle, low, high = np.clip(axis.fraction(np.array([value, value - u, value + u])), 0, 1).tolist()
    return middle, low, high
