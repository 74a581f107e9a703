"""What is said about a value beyond its ±: an interval, limits, probabilities, a Monte Carlo run."""

from __future__ import annotations

import math
from dataclasses import dataclass

from reportgen.analysis.model.quantity import ColumnQuantity, Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.analysis.verdicts.monte_carlo import simulate
from reportgen.analysis.verdicts.planning import Plan, plan
from reportgen.analysis.verdicts.probability import Probability, probability
from reportgen.errors import InputError
from reportgen.experiment.model.measurements import Measurement
from reportgen.metrology import intervals
from reportgen.metrology.monte_carlo import DRAWS, MonteCarlo
from reportgen.metrology.uncertain import Uncertain

DEFAULT_LEVEL = 0.95
MOST_ROWS = 200  # of a column that has a `level` or an `expected` value


@dataclass(frozen=True)
class Interval:
    level: float
    k: float
    expanded: float


@dataclass(frozen=True)
class Limits:
    """A lower and an upper limit. Each is one-sided. `posterior` is poisson, binomial or normal."""

    level: float
    lower: float
    upper: float
    posterior: str


@dataclass(frozen=True)
class Inference:
    dof: float
    interval: Interval | None = None
    limits: Limits | None = None
    hypotheses: tuple[float, ...] = ()
    monte_carlo: MonteCarlo | None = None
    probability: Probability | None = None
    plan: Plan | None = None


def infer(quantity: Quantity, scope: Scope) -> Inference:
    about, value = quantity.definition, quantity.scalar
    level = about.level or scope.experiment.conventions.level
    dof, correlated = _dof(value, scope)
    interval = _interval(quantity, value, dof, level, scope)
    if interval and correlated:
        message = (
            f"{about.name} has correlated inputs with few readings, for which there is no rule: "
            f"its interval uses their smallest number of degrees of freedom, {dof:.3g}"
        )
        scope.warn("correlated-dof", message, about.location)
    level = level or DEFAULT_LEVEL
    run = None if about.draws is None else simulate(quantity, level, about.draws or DRAWS)
    if run and run.invalid_fraction:
        message = f"{run.invalid_fraction:.2%} of the draws for {about.name} fall outside its formula's domain"
        scope.warn("invalid-draws", message + ", and are left out", about.location)
    return Inference(
        dof=dof,
        interval=interval,
        limits=_limits(quantity, level),
        hypotheses=_hypotheses(quantity),
        monte_carlo=run,
        probability=_probability(quantity, dof, scope),
        plan=plan(quantity, about.target, scope) if about.target else None,
    )


def _probability(quantity: Quantity, dof: float, scope: Scope) -> Probability | None:
    about = quantity.definition
    if about.probability and scope.experiment.conventions.worst_case and not _counted(quantity):
        message = "`probability` has no meaning for a worst-case uncertainty, so none is given"
        scope.warn("level-ignored", message, about.location)
        return None
    return probability(quantity, about.probability, dof, scope) if about.probability else None


def row_intervals(quantity: ColumnQuantity, scope: Scope) -> list[Interval | None]:
    about = quantity.definition
    if about.draws is not None or about.bounds or about.hypotheses or about.probability or about.target:
        raise InputError(
            "`monte_carlo`, `bounds`, `hypotheses`, `probability` and `target` need one value, and this is a column",
            f"move them to a formula such as mean({about.name}) or {about.name}[1]",
        )
    if not about.level:
        return []
    return [_interval(quantity, value, value.dof, about.level, scope) for value in row_values(quantity, "level")]


def row_values(quantity: ColumnQuantity, key: str) -> list[Uncertain]:
    """A missing row is NaN."""
    column = quantity.value
    if len(column) > MOST_ROWS:
        message = f"`{key}` works on each row of a column, and this one has more than {MOST_ROWS}"
        raise InputError(message, f"move it to a formula such as mean({quantity.label})")
    return [column.row(index) for index in range(len(column))]


def _interval(quantity: Quantity, value: Uncertain, dof: float, level: float | None, scope: Scope) -> Interval | None:
    if not level or not value.u:
        return None
    if scope.experiment.conventions.worst_case:
        message = "`level` has no meaning for a worst-case uncertainty, so no interval is given"
        scope.warn("level-ignored", message, quantity.definition.location)
        return None
    k = intervals.coverage_factor(level, dof)
    return Interval(level, k, k * value.u)


def _dof(value: Uncertain, scope: Scope) -> tuple[float, bool]:
    """Welch–Satterthwaite does not hold for correlated inputs."""
    finite = []
    for entry in scope.experiment.correlations:
        pair = [scope.find(end.name).scalar for end in (entry.first, entry.second)]
        both = all(any(s in value.sensitivities and s.correlations for s in end.sensitivities) for end in pair)
        finite += [end.dof for end in pair if both and math.isfinite(end.dof)]
    return (min(finite), True) if finite else (value.dof, False)


def _counted(quantity: Quantity) -> Measurement | None:
    data = quantity.data
    return data if isinstance(data, Measurement) and data.form in ("counts", "successes") else None


def _limits(quantity: Quantity, level: float) -> Limits | None:
    if data := _counted(quantity):
        total = round(data.kept.sum())
        if data.form == "counts":
            lower, upper = intervals.count_limits(total, level)
            return Limits(level, lower / len(data.kept), upper / len(data.kept), "poisson")
        lower, upper = intervals.proportion_limits(total, data.count, level)
        return Limits(level, lower / data.unit.scale, upper / data.unit.scale, "binomial")
    if not (bounds := quantity.definition.bounds):
        return None
    low = bounds[0].to(quantity.unit) if bounds[0] else -math.inf
    high = bounds[1].to(quantity.unit) if bounds[1] else math.inf
    if low >= high:
        raise InputError("`bounds` is the wrong way round", "write [low, high]")
    value = _with_uncertainty(quantity, "bounds")
    lower, upper = intervals.bounded_limits(value.value, value.u, low, high, level)
    if not math.isfinite(lower + upper):
        raise InputError("the value lies impossibly far outside its `bounds`", "check both, and their units")
    return Limits(level, lower, upper, "normal")


def _hypotheses(quantity: Quantity) -> tuple[float, ...]:
    candidates = [typed.to(quantity.unit) for typed in quantity.definition.hypotheses]
    if not candidates:
        return ()
    data, priors = _counted(quantity), quantity.definition.priors
    if data and data.form == "counts":
        found = intervals.poisson_hypotheses(round(data.kept.sum()), len(data.kept), candidates, priors)
    else:
        value = _with_uncertainty(quantity, "hypotheses")
        found = intervals.normal_hypotheses(value.value, value.u, candidates, priors)
    if (min(candidates) < 0 and data) or not all(map(math.isfinite, found)):
        raise InputError("these `hypotheses` cannot give what was observed", "check their values")
    return tuple(found)


def _with_uncertainty(quantity: Quantity, key: str) -> Uncertain:
    if not quantity.scalar.u:
        raise InputError(f"`{key}` needs an uncertainty, and this value has none", "give it one, or remove the key")
    return quantity.scalar
