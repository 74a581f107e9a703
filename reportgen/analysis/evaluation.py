"""Every quantity and fit of an experiment."""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress

import numpy as np

from reportgen.analysis.data import add_data
from reportgen.analysis.fits import add_fit
from reportgen.analysis.formulas import Calculator
from reportgen.analysis.names import AlreadyReportedError, Names
from reportgen.analysis.order import ordered_jobs
from reportgen.analysis.quantity import Quantity
from reportgen.analysis.scope import Scope
from reportgen.errors import InputError, Problems, located
from reportgen.experiment.model import Experiment, Formula

# Gives what later steps are to use in a quantity's place, which lets a checker replay a student's mistake.
Substitution = Callable[[Quantity, Scope], Quantity]


def evaluate_all(
    experiment: Experiment, problems: Problems, unreadable: Collection[str] = (), substitute: Substitution | None = None
) -> Scope:
    """What fails is noted in `problems`; what depends on it is left out, and the rest goes on."""
    scope = Scope(experiment, Names(experiment, unreadable, problems), notices=list(experiment.notices))
    seen: set[str] = set()

    def settle() -> None:
        for name in [name for name in scope.quantities if name not in seen] if substitute else ():
            assert substitute
            scope.quantities[name] = substitute(scope.quantities[name], scope)
            seen.add(name)

    with np.errstate(all="ignore"):
        add_data(scope, problems)
        settle()
        for job in ordered_jobs(experiment, scope.names, problems):
            scope.uses[job.name] = job.uses
            if all(entry.name in scope.quantities or entry.name in scope.fits for entry in job.uses):
                with problems.collect(), suppress(AlreadyReportedError):
                    if isinstance(job.subject, Formula):
                        _add_formula(job.subject, scope)
                    else:
                        add_fit(job.subject, scope)
                    settle()
    return scope


def _add_formula(formula: Formula, scope: Scope) -> None:
    about, where = formula.definition, formula.expression.location
    calculator = Calculator(scope, about.name, where)
    with located(where, about.name):
        quantity = calculator.compute(calculator.bind(formula.expression.tree), about)
        quantity.name = f"{quantity.rows.name}.{about.name}" if quantity.rows else about.name
        if quantity.rows and quantity.name in scope.quantities:
            raise InputError(f"the table {quantity.rows.name} already has a column of this name", "rename the formula")
    if quantity.rows and quantity.undefined is not None:
        failed = np.flatnonzero(quantity.undefined & ~quantity.rows.excluded)
        if failed.size:
            more = f" and {failed.size - 1} more" if failed.size > 1 else ""
            scope.warn("undefined-row", f"{about.name} cannot be computed in row {failed[0] + 1}{more}", where)
    scope.quantities[about.name] = quantity
