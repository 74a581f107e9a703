"""A fit from the file to the scope: its laws, their points, the solution, and the parameters as quantities."""

from __future__ import annotations

import numpy as np

from reportgen.analysis.derived.calculator import Calculator
from reportgen.analysis.fits.groups import Member, members_of, parameter_table, with_one_source
from reportgen.analysis.fits.law import prepare
from reportgen.analysis.fits.parameters import quantities_of, request_for
from reportgen.analysis.fits.points import Selection, select
from reportgen.analysis.fits.solve import Group, Solved, solve
from reportgen.analysis.model.fit import FitResult, GroupFit, Law
from reportgen.analysis.model.quantity import ColumnQuantity
from reportgen.analysis.model.scope import Scope
from reportgen.errors import InputError, error_at, located
from reportgen.experiment.model.fits import Fit
from reportgen.fitting.fit import Request
from reportgen.fitting.goodness import Goodness
from reportgen.fitting.solution import as_one_source
from reportgen.metrology.uncertain import combine


def add_fit(spec: Fit, scope: Scope) -> None:
    job = f"fit {spec.name}"
    laws = prepare(spec, Calculator(scope, job, spec.right.location))
    selections = []
    for law in laws:
        with located(law.location, spec.name):
            selections.append(select(spec, law, scope))
    with located(spec.right.location, spec.name):
        if spec.exclusions and len({law.y.quantity.rows for law in laws}) > 1:
            raise InputError("`exclude` could mean the rows of several tables", "move it to the table that is meant")
        leading = _with_temperatures(selections)
        key, members = members_of(spec, scope.find(spec.by.name, job), selections, scope) if spec.by else (None, [])
        groups = _groups(spec, selections, key, members)
        request = request_for(spec, leading.units, {})
        solved = solve(spec, request, selections, groups, scope)
        if any(
            any(p.within) and key not in request.within for key, p in zip(leading.units, spec.parameters, strict=True)
        ):
            found = quantities_of(spec, leading, solved.solutions[0][0])
            request = request_for(
                spec, leading.units, {k: e for k, e in found.items() if e.quantity.unit.is_temperature}
            )
            solved = solve(spec, request, selections, groups, scope)
        fitted = _group_fits(spec, laws, leading, members, solved, scope)
    parameters = [entry.quantity for entry in fitted[0][0].parameters.values()]
    if key:
        parameters = parameter_table(spec, key.rows, fitted[0])
        if scope.experiment.conventions.worst_case:
            parameters = with_one_source(parameters, spec.name)
        scope.tables[spec.name] = key.rows
        scope.quantities.setdefault(key.name, key)
    scope.quantities |= {parameter.name: parameter for parameter in parameters}
    goodness, at_bound = _goodness(laws, solved), _at_bound(spec, request, fitted[0], scope)
    parts = []
    for selection, own in zip(selections, fitted, strict=True):
        x_bars, y_bars = selection.error_bars(solved.method, own)
        parts.append(
            FitResult(
                spec=spec,
                law=selection.law,
                method=solved.method,
                reason=solved.reason,
                pooled=[] if solved.method == "residuals" else selection.pooled_scatter(),
                used=selection.used,
                groups=own,
                parameters=parameters,
                key=key,
                x_bars=x_bars,
                y_bars=y_bars,
                goodness=goodness,
                apart=solved.apart,
                at_bound=at_bound,
            )
        )
    parts[0].further = parts[1:]
    scope.fits[spec.name] = parts[0]


def _with_temperatures(selections: list[Selection]) -> Law:
    """The law whose temperature scale the parameters take."""
    laws = [selection.law for selection in selections if selection.points.rises]
    if len({law.scale.zero for law in laws}) > 1:
        raise InputError("the laws have their temperatures on different scales", "give all their columns one unit")
    return laws[0] if laws else selections[0].law


def _groups(spec: Fit, selections: list[Selection], key: ColumnQuantity | None, members: list[Member]) -> list[Group]:
    groups: list[Group] = [] if key else [(spec.name, [selection.piece() for selection in selections])]
    for member in members:
        pieces = [selection.piece(rows) for selection, rows in zip(selections, member.rows, strict=True)]
        groups.append((f"{spec.name}, {key and key.label} = {member.label}", pieces))
    for name, (piece, *others) in groups if not spec.common else ():
        axis = selections[0].law.x.quantity
        x = axis.value.value[piece.points.table_rows]
        if not others and len(x) > 1 and len(spec.parameters) > 1 and np.ptp(x) <= 1e-14 * np.abs(x).max():
            raise error_at(
                spec.right.location,
                f"{name}: all points have the same x ({axis.label}), so the data cannot tell the parameters apart",
                "measure at different values of it, or use mean(…) in place of a fit",
            )
    return groups


def _group_fits(
    spec: Fit, laws: list[Law], leading: Law, members: list[Member], solved: Solved, scope: Scope
) -> list[list[GroupFit]]:
    """For each law, one for each group."""
    whole = Member("", 0, [np.arange(len(law.y.quantity.value)) for law in laws])
    fitted: list[list[GroupFit]] = [[] for _ in laws]
    for member, solutions in zip(members or [whole], solved.solutions, strict=True):
        first, worst_case = solutions[0], scope.experiment.conventions.worst_case and spec.parameters and not members
        parameters = quantities_of(spec, leading, as_one_source(first, spec.name) if worst_case else first)
        for earlier in fitted[0][:1]:
            parameters |= {
                key: entry for key, entry in earlier.parameters.items() if entry.quantity.label in spec.common
            }
        factors = [entry.factor for entry in parameters.values()]
        for own, law, solution, rows in zip(fitted, laws, solutions, member.rows, strict=True):
            mask = np.zeros(len(law.y.quantity.value), dtype=bool)
            mask[rows] = True
            own.append(
                GroupFit(
                    label=member.label,
                    place=member.place,
                    rows=mask,
                    law=law,
                    solution=solution,
                    parameters=parameters,
                    statistical=[part.u / factor for part, factor in zip(first.statistical, factors, strict=True)],
                    shared=[combine(0, part.items()).u / f for part, f in zip(first.shared, factors, strict=True)],
                )
            )
    return fitted


def _goodness(laws: list[Law], solved: Solved) -> Goodness:
    units = [law.y.quantity.unit for law in laws]
    alike = len({unit.dimension for unit in units}) == 1
    factors = [unit.factor_to(units[0]) for unit in units] * len(solved.solutions) if alike else None
    return Goodness.together([solution.goodness for group in solved.solutions for solution in group], factors)


def _at_bound(spec: Fit, request: Request, groups: list[GroupFit], scope: Scope) -> list[str]:
    """The parameters that lie on an end of their range, each with a warning."""
    found = []
    for index, (key, parameter) in enumerate(zip(request.parameters, spec.parameters, strict=True)):
        if held := [group for group in groups if group.solution.theta[index] in request.within.get(key, ())]:
            about = parameter.definition
            where = f" in {len(held)} of {len(groups)} groups" if spec.by and about.name not in spec.common else ""
            message = (
                f"{about.name} lies on the end of its allowed range{where}: the data would take it further, "
                "so its uncertainty holds on one side only; check the law and `within`"
            )
            scope.warn("at-bound", message, about.location)
            found.append(key)
    return found
