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

_MOST_ROWS = 12


def print_json(content: Any) -> None:
    click.echo(json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False))


def print_notices(notices: Iterable[Notice]) -> None:
    for notice in notices:
        click.secho(str(notice), err=True, fg="cyan" if notice.advice else "yellow")


def summary(analysis: Analysis) -> str:
    others = [quantity for quantity in analysis.scalars if quantity not in analysis.results]
    sections = {
        "Results": [line for quantity in analysis.results for line in _quantity(quantity, analysis)],
        "Comparisons": list(_comparisons(analysis)),
        "Fits": [line for fit in analysis.scope.fits.values() for line in _fit(fit)],
        "Other quantities": [line for quantity in others for line in _quantity(quantity, analysis)],
        "Columns": [_column(quantity, analysis) for quantity in analysis.columns if not quantity.labels],
    }
    blocks = ["\n  ".join([title, *lines]) for title, lines in sections.items() if lines]
    return printable("\n\n".join(blocks) or "The file defines no quantity yet.")


def _quantity(quantity: Quantity, analysis: Analysis) -> Iterator[str]:
    style, inferred, unit = analysis.experiment.style, analysis.inferences[quantity], quantity.unit
    relative = analysis.relative(quantity)
    yield f"{quantity.name} = {analysis.written(quantity)}" + (f"   ({relative})" if relative else "")
    if interval := inferred.interval:
        expanded = style.result(quantity.scalar.value, interval.expanded, unit)
        yield f"    {interval.level * 100:g}% interval: {expanded}, k = {interval.k:.3g}"
    if run := inferred.monte_carlo:
        low, high = style.ends(run.low, run.high, unit)
        yield f"    Monte Carlo: {style.result(run.mean, run.sd, unit)}, {run.level * 100:g}% from {low} to {high}"
    if limits := inferred.limits:
        lower, upper = style.ends(limits.lower, limits.upper, unit)
        yield f"    one-sided {limits.level * 100:g}% limits: above {lower}; below {upper}"
    for candidate, probability in zip(quantity.definition.hypotheses, inferred.hypotheses, strict=True):
        yield f"    probability of {candidate.value}: {probability:.3g}"


def _comparisons(analysis: Analysis) -> Iterator[str]:
    verdicts = {True: "compatible", False: "not compatible", None: "no uncertainty to judge by"}
    for entry in analysis.comparisons:
        t = "" if entry.t is None else f" (t = {entry.t:.2f})"
        relative = "" if entry.relative is None else f", differs by {entry.relative * 100:.2g}%"
        yield f"{entry.name}: {verdicts[entry.compatible]}{t}{relative}"


def _fit(fit: FitResult) -> Iterator[str]:
    for group in fit.groups:
        solution = group.solution
        if solution.chi2 is None:
            quality = f"σ of the residuals {solution.residual_sd:.3g} {fit.y.unit}".rstrip()
        else:
            quality = f"χ²/dof = {solution.chi2:.3g}/{solution.dof}"
        name = f"{fit.name} ({group.label})" if group.label else fit.name
        yield f"{name}: {fit.y.label} against {fit.x.label}, {len(solution.rows)} points, {fit.method}, {quality}"


def _column(quantity: ColumnQuantity, analysis: Analysis) -> str:
    style, values = analysis.experiment.style, quantity.value.value
    pairs = zip(values[:_MOST_ROWS], analysis.row_u(quantity), strict=False)
    cells = ["–" if math.isnan(value + u) else str(style.result(value, u)) for value, u in pairs]
    more = f"; … ({len(values)} rows)" if len(values) > _MOST_ROWS else ""
    return f"{quantity.name}{f' in {quantity.unit}' if quantity.unit else ''}: {'; '.join(cells)}{more}"
