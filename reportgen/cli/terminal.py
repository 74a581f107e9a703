"""Results as plain text."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import click

from reportgen.errors import Notice, printable

if TYPE_CHECKING:
    from reportgen.analysis.model.fit import FitResult
    from reportgen.analysis.model.quantity import ColumnQuantity, Quantity
    from reportgen.analysis.outcome import Analysis
    from reportgen.analysis.verdicts.planning import Plan
    from reportgen.experiment.model.definitions import Question, Reference
    from reportgen.experiment.syntax.typed_numbers import Typed
    from reportgen.fitting.goodness import Goodness
    from reportgen.fitting.solution import Solution
    from reportgen.units.unit import Unit

_MOST_ROWS, _MOST_RESULT_ROWS = 12, 50


def print_json(content: Any) -> None:
    click.echo(json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False))


def print_notices(notices: Iterable[Notice]) -> None:
    for notice in notices:
        click.secho(str(notice), err=True, fg="cyan" if notice.advice else "yellow")


def summary(analysis: Analysis) -> str:
    others = [quantity for quantity in analysis.scalars if quantity not in analysis.results]
    columns = [quantity for quantity in analysis.columns if not (quantity.labels or quantity in analysis.highlighted)]
    sections = {
        "Results": [line for quantity in analysis.highlighted for line in _result(quantity, analysis)],
        "Comparisons": list(_comparisons(analysis)),
        "Fits": [line for fit in analysis.scope.fits.values() for line in _fit(fit)],
        "Other quantities": [line for quantity in others for line in _quantity(quantity, analysis)],
        "Columns": [_column(quantity, analysis) for quantity in columns],
    }
    blocks = ["\n  ".join([title, *lines]) for title, lines in sections.items() if lines]
    return printable("\n\n".join(blocks) or "The file defines no quantity yet.")


def _result(quantity: Quantity, analysis: Analysis) -> Iterable[str]:
    columns = [column for column in analysis.columns if column is quantity]
    return [_column(columns[0], analysis, _MOST_RESULT_ROWS)] if columns else _quantity(quantity, analysis)


def _quantity(quantity: Quantity, analysis: Analysis) -> Iterator[str]:
    style, inferred, unit = analysis.experiment.style, analysis.inferences[quantity], quantity.unit
    relative = analysis.relative(quantity)
    yield f"{quantity.name} = {analysis.written(quantity)}" + (f"   ({relative})" if relative else "")
    if interval := inferred.interval:
        expanded = style.result(quantity.scalar.value, interval.expanded, unit)
        yield f"    {interval.level * 100:g}% interval: {expanded}, k = {interval.k:.3g}"
    if run := inferred.monte_carlo:
        low, high = style.ends(run.low, run.high, unit)
        median = (
            f"median {style.guarded(run.median, run.high - run.low, unit)} (its standard deviation does not settle)"
        )
        centre = style.result(run.mean, run.sd, unit) if run.settled else median
        yield f"    Monte Carlo: {centre}, {run.level * 100:g}% from {low} to {high}"
    if limits := inferred.limits:
        lower, upper = style.ends(limits.lower, limits.upper, unit)
        yield f"    one-sided {limits.level * 100:g}% limits: above {lower}; below {upper}"
    for candidate, probability in zip(quantity.definition.hypotheses, inferred.hypotheses, strict=True):
        yield f"    probability of {candidate.value}: {probability:.3g}"
    if inferred.probability and (question := quantity.definition.probability):
        yield f"    probability {_asked(question, unit)}: {inferred.probability.value:.3g}"
    if plan := inferred.plan:
        yield f"    to reach ± {style.figures(plan.target, 2, unit)}: {_planned(plan, analysis, unit)}"


def _asked(question: Question, unit: Unit) -> str:
    def shown(end: Typed | Reference) -> str:
        if hasattr(end, "name"):
            return str(end.name)
        return f"{end.value} {unit if end.unit is None else end.unit}".rstrip()

    ends = [f"{word} {shown(end)}" for word, end in (("above", question.low), ("below", question.high)) if end]
    return f"that {'the next reading' if question.next_reading else 'it'} lies {' and '.join(ends)}"


def _planned(plan: Plan, analysis: Analysis, unit: Unit) -> str:
    if plan.needed is None:
        floor = analysis.experiment.style.figures(plan.floor, 2, unit)
        return f"out of reach, since ± {floor} stays with any number of readings"
    if plan.counts_readings:
        return f"{plan.needed:.0f} reading{'s' * (plan.needed != 1)} in all"
    return f"{plan.needed:.3g} times as many readings"


def _comparisons(analysis: Analysis) -> Iterator[str]:
    verdicts = {True: "compatible", False: "not compatible", None: "no uncertainty to judge by"}
    for entry in analysis.comparisons:
        t = "" if entry.t is None else f" (t = {entry.t:.2f})"
        relative = "" if entry.relative is None else f", differs by {entry.relative * 100:.2g}%"
        yield f"{entry.name}: {verdicts[entry.compatible]}{t}{relative}"


def _fit(fit: FitResult) -> Iterator[str]:
    axes = " and ".join(f"{part.y.label} against {part.x.label}" for part in fit.parts)
    if fit.is_joint:
        yield f"{fit.name}: {axes}, {fit.goodness.n} points, {fit.method}, {_quality(fit.goodness, fit)}"
        return
    for group in fit.groups[:_MOST_ROWS]:
        name = f"{fit.name} ({group.label})" if group.label else fit.name
        yield f"{name}: {axes}, {len(group.solution.rows)} points, {fit.method}, {_quality(group.solution, fit)}"
    if len(fit.groups) > _MOST_ROWS:
        yield f"{fit.name}: … ({len(fit.groups)} groups)"


def _quality(found: Goodness | Solution, fit: FitResult) -> str:
    if found.chi2 is not None:
        return f"{'deviance' if fit.method == 'poisson' else 'χ²'}/dof = {found.chi2:.3g}/{found.dof}"
    if found.residual_sd is None:
        return f"{found.dof} degrees of freedom"
    return f"σ of the residuals {found.residual_sd:.3g} {fit.y.unit}".rstrip()


def _column(quantity: ColumnQuantity, analysis: Analysis, most: int = _MOST_ROWS) -> str:
    style, values = analysis.experiment.style, quantity.value.value
    pairs = zip(values[:most], analysis.row_u(quantity), strict=False)
    cells = ["–" if math.isnan(value + u) else str(style.result(value, u)) for value, u in pairs]
    more = f"; … ({len(values)} rows)" if len(values) > most else ""
    return f"{quantity.name}{f' in {quantity.unit}' if quantity.unit else ''}: {'; '.join(cells)}{more}"
