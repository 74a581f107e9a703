"""Every quantity and fit of an experiment."""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace

import numpy as np

from reportgen.analysis.derived.calculator import Calculator
from reportgen.analysis.derived.columns.per_file import is_per_file, with_one_error_a_file
from reportgen.analysis.derived.columns.scatter import has_noise, with_noise
from reportgen.analysis.derived.made.tables import add_made_table
from reportgen.analysis.derived.predictions import aim_inverses
from reportgen.analysis.fits.least_squares import add_fit
from reportgen.analysis.measured.quantities import add_data
from reportgen.analysis.model.names import AlreadyReportedError, Entry, Names
from reportgen.analysis.model.order import Job, ordered_jobs
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, Rows, columns_among
from reportgen.analysis.model.scope import Scope
from reportgen.errors import InputError, Problems, located
from reportgen.experiment.model.definitions import Definition
from reportgen.experiment.model.experiment import Experiment
from reportgen.experiment.model.fits import Fit
from reportgen.experiment.model.formulas import Formula

# Gives what later steps are to use in a quantity's place, which lets a checker replay a student's mistake.
Substitution = Callable[[Quantity, Scope], Quantity]


def evaluate_all(experiment: Experiment, problems: Problems, unreadable: Collection[str] = ()) -> Scope:
    """What fails is noted in `problems`; what depends on it is left out, and the rest goes on."""
    scope = Scope(experiment, Names(experiment, unreadable, problems), notices=list(experiment.notices))
    with np.errstate(all="ignore"):
        add_data(scope, problems)
        for column in filter(is_per_file, columns_among(scope.quantities.values())):
            scope.quantities[column.name] = with_one_error_a_file(column)
        _add_noise(scope, problems)
        scope.jobs = {job.name: job for job in ordered_jobs(experiment, scope.names, problems)}
        for job in scope.jobs.values():
            _run(job, scope, problems)
    return scope


def evaluate_again(old: Scope, substitute: Substitution) -> Scope:
    """The scope with `substitute` applied.

    Only what a substitution reaches is computed anew. Whatever it breaks is simply missing.
    """
    scope = replace(old, quantities={}, tables=dict(old.tables), fits={}, notices=[], calls={}, table_scatter={})
    scope.groups = dict(old.groups)
    keys: dict[str, list[str]] = {}
    for key in old.quantities:
        job = old.names.entries[key].job
        keys.setdefault(job if job in old.jobs else "", []).append(key)

    def is_unchanged(name: str) -> bool:
        return scope.quantities.get(name) is old.quantities.get(name) and scope.fits.get(name) is old.fits.get(name)

    with np.errstate(all="ignore"):
        for name, own in keys.items():
            if name and not all(is_unchanged(entry.name) for entry in old.jobs[name].uses):
                _run(old.jobs[name], scope, Problems())
            else:
                scope.quantities |= {key: old.quantities[key] for key in own}
                scope.fits |= {fit: result for fit, result in old.fits.items() if f"fit {fit}" == name}
            scope.quantities |= {
                key: substitute(scope.quantities[key], scope) for key in own if key in scope.quantities
            }
    return scope


def _add_noise(scope: Scope, problems: Problems) -> None:
    for column in filter(has_noise, columns_among(scope.quantities.values())):
        with problems.collect(), located(column.definition.location, column.label):
            scope.quantities[column.name] = with_noise(column, scope)


def _run(job: Job, scope: Scope, problems: Problems) -> None:
    if all(entry.name in (scope.fits if entry.is_fit else scope.quantities) for entry in job.uses):
        with problems.collect(), suppress(AlreadyReportedError):
            if isinstance(job.subject, Formula):
                _add_formula(job.subject, scope)
            elif isinstance(job.subject, Fit):
                add_fit(job.subject, scope)
            elif job.subject.recipe:
                add_made_table(job.subject, job.subject.recipe, scope)


def _add_formula(formula: Formula, scope: Scope) -> None:
    about, where = formula.definition, formula.expression.location
    calculator = Calculator(scope, about.name, where)
    calculator.range = formula.range
    if formula.by:
        with located(formula.by.location, about.name):
            calculator.by = scope.groups_by(scope.find(formula.by.name, about.name))
    with located(where, about.name):
        quantity = calculator.compute(calculator.bind(aim_inverses(formula, scope)), about)
        if (by := calculator.by) and not (calculator.is_grouped or quantity.rows is by.rows):
            message = f"`by` has no effect here: nothing in this formula works on the rows of each {by.key.label}"
            raise InputError(
                message, f"remove it, or use a function such as mean(…) of a column of {by.measured.rows.name}"
            )
        table = _table_name(quantity.rows, calculator) if quantity.rows else ""
        quantity.name = f"{table}.{about.name}" if table else about.name
        if table and quantity.name in scope.quantities:
            raise InputError(f"the table {table} already has a column of this name", "rename the formula")
    if isinstance(quantity, ColumnQuantity) and quantity.undefined is not None:
        failed = np.flatnonzero(quantity.undefined & ~quantity.rows.excluded)
        if failed.size:
            more = f" and {failed.size - 1} more" if failed.size > 1 else ""
            scope.warn("undefined-row", f"{about.name} cannot be computed in row {failed[0] + 1}{more}", where)
    if quantity.rows and quantity.rows.key and table == quantity.rows.name:
        _add_group_table(quantity.rows, quantity.rows.key[1], about, scope)
    scope.quantities[about.name] = quantity


def _add_group_table(rows: Rows, key: Quantity, about: Definition, scope: Scope) -> None:
    """Lists the table of groups and its key, once a formula has a column there."""
    scope.tables[rows.name] = rows
    scope.names.entries.setdefault(key.name, Entry(key.name, about.name, about.location))
    scope.quantities.setdefault(key.name, key)


def _table_name(rows: Rows, calculator: Calculator) -> str:
    """Rows that are made `by` a column go by several names. A formula takes that of its first input among them."""
    named = (leaf.name.rpartition(".")[0] for leaf in calculator.leaves.values() if leaf.rows is rows and leaf.name)
    return next(named, rows.name) if rows.key else rows.name
