"""The calculation done again, with some quantities as the student had them."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from reportgen.analysis.calculate import Substitution, evaluate_all
from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.names import AlreadyReportedError
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity
from reportgen.analysis.model.scope import Scope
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
            computed = not (quantity.typed_rows or quantity.labels)
            return _rounded_column(quantity, rule) if rounding == "columns" and computed else quantity
        if not (u := reported_u(quantity, scope)):
            return quantity
        rounded = round_uncertainty(u, rule)
        return taken_as(quantity, float(round_value(quantity.scalar.value, last_place(rounded))), float(rounded), scope)

    return substitute


def _rounded_column(quantity: ColumnQuantity, rule: str) -> Quantity:
    column = quantity.value
    if len(column) > _MOST_ROWS_BY_HAND:
        return quantity
    values = [
        float(round_value(value, last_place(round_uncertainty(u, rule)))) if u > 0 else value
        for value, u in zip(column.value, column.u, strict=True)
    ]
    return replace(quantity, value=replace(column, value=np.array(values)))
