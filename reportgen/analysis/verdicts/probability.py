"""The probability that a quantity, or one more reading of it, lies in a range."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.measured.instruments import amounts, divisor
from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.errors import InputError
from reportgen.experiment.model.definitions import Question, Reference
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.metrology import intervals
from reportgen.metrology.source import Kind, Source, estimate_with
from reportgen.metrology.uncertain import Uncertain, combine, rescale


@dataclass(frozen=True)
class Probability:
    """The answer to a Question.

    `distribution` is student, normal, poisson, binomial or next_count. The first two have the scale `u`.
    """

    value: float
    distribution: str
    u: float = 0.0
    dof: float = math.inf


def probability(quantity: Quantity, question: Question, dof: float, scope: Scope) -> Probability:
    """The answer, where `dof` are the quantity's own degrees of freedom."""
    low, high = (_end(end, sign, quantity, scope) for end, sign in ((question.low, -1), (question.high, 1)))
    if low.value >= high.value:
        raise InputError("the range of `probability` is the wrong way round", "write between: [low, high]")
    uncertain = [end for end in (low, high) if end.u]
    if uncertain and question.low and question.high:
        raise InputError("the ends of `between` must be exact", "ask for `above` or `below` an uncertain limit")
    data = quantity.data
    if isinstance(data, Measurement) and data.form in ("counts", "successes") and not uncertain:
        return _of_counts(data, low.value, high.value, question.next_reading)
    terms = [(quantity.scalar, 1.0), *((end, -1.0) for end in uncertain)]
    spread = combine(0.0, [*terms, *([(_one_reading(quantity), 1.0)] if question.next_reading else [])])
    if not spread.u:
        raise InputError(
            "`probability` needs an uncertainty, and this value has none", "give it one, or remove the key"
        )
    dof = spread.dof if uncertain or question.next_reading else dof
    ends = [(end.value - quantity.scalar.value) / spread.u for end in (low, high)]
    found = intervals.student_probability(ends[0], ends[1], dof)
    return Probability(found, "student" if math.isfinite(dof) else "normal", spread.u, dof)


def _end(end: Typed | Reference | None, sign: int, quantity: Quantity, scope: Scope) -> Uncertain:
    if end is None:
        return Uncertain(sign * math.inf)
    if isinstance(end, Reference):
        other = scope.single(end)
        return rescale(other.scalar, other.unit.factor_to(quantity.unit), other.unit.offset_to(quantity.unit))
    end = end.for_unit(quantity.unit)
    source = Source(Kind.STATED, quantity.label, np.array([end.uncertainty_in(quantity.unit)]))
    return Uncertain.from_source(source, end.to(quantity.unit))


def _of_counts(data: Measurement, low: float, high: float, next_reading: bool) -> Probability:
    total = round(data.kept.sum())
    if data.form == "successes":
        if next_reading:
            raise InputError("a proportion has no next reading", "remove `next_reading`")
        scale = data.unit.scale
        return Probability(intervals.proportion_probability(total, data.count, low * scale, high * scale), "binomial")
    if not next_reading:
        return Probability(intervals.count_probability(total, len(data.kept), low, high), "poisson")
    # `above` and `below` leave their limit out, and `between` takes both ends in.
    first = math.floor(low) + 1 if math.isinf(high) else 0 if math.isinf(low) else math.ceil(low)
    last = math.ceil(high) - 1 if math.isinf(low) else high
    return Probability(intervals.next_count_probability(total, len(data.kept), first, last), "next_count")


def _one_reading(quantity: Quantity) -> Uncertain:
    """The scatter of one more reading. It rests on the same estimate as that of the mean."""
    origin = quantity.alias or quantity
    data = origin.applied.arguments[0].data if origin.applied else origin.data
    instrument = data.instrument if data else None
    scale = origin.unit.factor_to(quantity.unit)
    if instrument and instrument.factor and origin.data:
        scale *= float(instrument.factor.value)
    if instrument and (known := instrument.repeatability) and origin.samples:
        size, dof = float(amounts(known, origin.unit, origin.samples.mean)[0]) / divisor(known), known.dof
    elif origin.samples and origin.samples.count[0] > 1:
        size, dof = float(origin.samples.sd[0]), float(origin.samples.count[0]) - 1
    else:
        raise InputError(
            f"`next_reading` needs the scatter of one reading, and that of {quantity.label} is not known",
            "give repeated readings, or the instrument's `repeatability`; on a fitted curve, use predict_reading(…)",
        )
    scatters = [s for s in origin.scalar.sensitivities if s.kind in (Kind.SCATTER, Kind.REPEATABILITY) and s.estimate]
    estimate = scatters[0].estimate if len(scatters) == 1 and _is_one(scatters[0]) else estimate_with(dof)
    return Uncertain.from_source(Source(Kind.NEW_READING, quantity.label, np.array([size * scale]), estimate=estimate))


def _is_one(source: Source) -> bool:
    return len(source.u) == 1 or source.standardised
