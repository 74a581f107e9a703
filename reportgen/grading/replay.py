"""The calculation done again, with some quantities as the student had them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from reportgen.analysis.calculate import Substitution, evaluate_all
from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.names import AlreadyReportedError
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, columns_among, lineage
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats
from reportgen.errors import InputError, Problems
from reportgen.experiment.model.experiment import Experiment
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Uncertain, combine
from reportgen.notation.rounding import last_place, round_uncertainty, round_value

_MOST_ROWS_BY_HAND = 200


def replay(experiment: Experiment) -> Scope:
    """The scope, of a changed experiment. Whatever the change breaks is simply missing."""
    return evaluate_all(experiment, Problems())


def look_up(name: str, scope: Scope) -> tuple[str, Quantity] | None:
    """A quantity with its key in the scope."""
    if name not in scope.names.entries and name.rpartition(".")[2] not in scope.names.short:
        return None  # which spares the search for a likely misspelling
    with suppress(InputError, AlreadyReportedError):
        return scope.names.resolve(name).name, scope.find(name)
    return None


def depends_on(key: str, scope: Scope) -> set[str]:
    """The keys of all that it is computed from, through formulas and fits."""
    found: set[str] = set()
    pending = [scope.names.entries[key].job]
    while pending:
        job = scope.jobs.get(pending.pop())
        fresh = [entry for entry in job.uses if entry.name not in found] if job else []
        found |= {entry.name for entry in fresh}
        pending += [entry.job for entry in fresh]
    return found


def fits_behind(key: str, scope: Scope) -> list[FitResult]:
    """The fits from which a quantity comes."""
    entries = scope.names.entries
    jobs = {entries[name].job if name in entries else f"fit {name}" for name in (key, *depends_on(key, scope))}
    return [fit for name, fit in scope.fits.items() if f"fit {name}" in jobs]


def reported_u(quantity: Quantity, scope: Scope) -> float:
    return quantity.scalar.uncertainty(scope.experiment.conventions.worst_case)


def taken_as(quantity: Quantity, value: float, u: float | None, scope: Scope) -> Quantity:
    """The quantity as the student had it, with another value and uncertainty, but the same correlations."""
    own = reported_u(quantity, scope)
    if u and not own:
        size = np.array([u])
        return replace(
            quantity, value=Uncertain.from_source(Source(Kind.STATED, quantity.name, size, bound=size), value)
        )
    return replace(quantity, value=combine(value, [(quantity.scalar, 1.0 if u is None or not own else u / own)]))


def by_hand(claims: Mapping[str, tuple[float, float | None]], rounding: str = "", keep: str = "") -> Substitution:
    """Later steps use the student's `claims`, by full name.

    `rounding` says what else is rounded by the conventions before it is used: 'values', or 'columns' too.
    """

    def substitute(quantity: Quantity, scope: Scope) -> Quantity:
        rule = scope.experiment.conventions.digits
        if quantity.name in claims:
            return taken_as(quantity, *claims[quantity.name], scope)
        if not rounding or quantity.name == keep:
            return quantity
        if isinstance(quantity, ColumnQuantity):
            return _rounded_column(quantity, rule) if rounding == "columns" and _is_worked_out(quantity) else quantity
        if not (u := reported_u(quantity, scope)):
            return quantity
        rounded = round_uncertainty(u, rule)
        return taken_as(quantity, float(round_value(quantity.scalar.value, last_place(rounded))), float(rounded), scope)

    return substitute


def reach_of_rounded_columns(key: str, scope: Scope, closely: bool = False) -> tuple[float, float]:
    """How far rounding its columns can move a result's value and its uncertainty, both in units of that uncertainty.

    A fitted parameter moves by no more than the norm of the points' shifts over their σ. Rounding it again
    can double that. Where no straight line lies between the columns and the result, the reach is infinite.
    To bound it `closely` takes longer: the columns are then really rounded.
    """
    behind = [scope.quantities[name] for name in depends_on(key, scope) if name in scope.quantities]
    columns = [column for column in columns_among(behind) if _is_worked_out(column)]
    if not columns:
        return 0.0, 0.0
    fits, others = fits_behind(key, scope), [part for part in (scope.quantities[key], *behind) if not part.rows]
    only_through_a_line = len(fits) == 1 and all(p.step or p.data or p.fit for part in others for p in lineage(part))
    if not only_through_a_line or not (fit := fits[0]).law.line or fit.is_joint or fit.spec.by:
        return math.inf, math.inf
    if any(column.rows is not fit.y.rows for column in columns):
        return math.inf, math.inf
    solution, x, y = fit.groups[0].solution, fit.x.value, fit.y.value
    rows, rule = solution.rows, scope.experiment.conventions.digits
    if closely and {*columns} <= {*lineage(fit.x), *lineage(fit.y)}:
        reach = 2.2 * _moved_by_rounding(fit, columns, rule) + 0.005  # the margin is for the change of the weights
    else:
        shares = np.zeros(len(rows))  # of each row's uncertainty, that rounding can move it by
        for u in (column.value.u[rows] for column in columns):
            digit = 10.0 ** np.floor(np.log10(u * 1.06) - (rule == "2"))
            shares += np.where(u > 0, digit / 2 / u, 0)
        slope = np.ptp(y.value[rows]) / np.ptp(x.value[rows])
        reach = 2 * float(np.linalg.norm(shares * (y.u + slope * x.u)[rows] / solution.sigma))
    if rule != "2":  # a parameter's uncertainty of one digit may jump to the next
        return reach, 1.0
    return reach, 0.01 if fit.method == "stated" else reach  # stated weights hardly depend on the values


def _moved_by_rounding(fit: FitResult, columns: list[ColumnQuantity], rule: str) -> float:
    """The norm of that part of the points' shifts, over their σ, which a straight line can follow."""
    values: dict[Quantity, Floats] = {}
    for part in columns_among(dict.fromkeys([*lineage(fit.x), *lineage(fit.y)])):
        values[part] = part.step.at(values) if part.step else part.value.value
        if part in columns:
            values[part] = _rounded(values[part], part.value.u, rule)
    rows, weights = fit.groups[0].solution.rows, fit.groups[0].solution.sigma ** -2.0
    x, y = fit.x.value.value[rows], fit.y.value.value[rows]
    across = x - weights @ x / weights.sum()
    spread = weights @ across**2
    shifts = values[fit.y][rows] - y - (weights * across) @ y / spread * (values[fit.x][rows] - x)
    return math.sqrt((weights @ shifts) ** 2 / weights.sum() + ((weights * across) @ shifts) ** 2 / spread)


def _is_worked_out(column: ColumnQuantity) -> bool:
    return not (column.typed_rows or column.labels) and len(column.value) <= _MOST_ROWS_BY_HAND


def _rounded_column(quantity: ColumnQuantity, rule: str) -> Quantity:
    column = quantity.value
    return replace(quantity, value=replace(column, value=_rounded(column.value, column.u, rule)))


def _rounded(values: Floats, uncertainties: Floats, rule: str) -> Floats:
    rows = zip(values.tolist(), uncertainties.tolist(), strict=True)
    return np.array([float(round_value(v, last_place(round_uncertainty(u, rule)))) if u > 0 else v for v, u in rows])
