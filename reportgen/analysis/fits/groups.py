"""A fit with `by`: its groups of rows, and its parameters as the columns of a table."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.fits.points import Selection
from reportgen.analysis.model.fit import GroupFit
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, Rows, columns_among
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats, Indices
from reportgen.errors import InputError
from reportgen.experiment.model.fits import Fit
from reportgen.fitting.solution import matrix_root, one_estimate
from reportgen.metrology.jacobian import Jacobian, sparse
from reportgen.metrology.source import Estimate, Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain, covariance_matrix


@dataclass(frozen=True)
class Member:
    """A group that has points to fit: its row in the table of groups, and its rows in each law's table."""

    label: str
    place: int
    rows: list[Indices]


def members_of(
    spec: Fit, by: Quantity, selections: list[Selection], scope: Scope
) -> tuple[ColumnQuantity, list[Member]]:
    """The grouping column with one row a group, and the groups."""
    groups = scope.groups_by(by)
    for selection in selections:
        if (empty := np.flatnonzero(selection.used & (groups.index_in(selection.law.y.quantity.rows) < 0))).size:
            raise InputError(f"{by.label} is empty in row {empty[0] + 1}", "fill it in on every row")
    each = zip(groups.labels, *(groups.members(one.law.y.quantity.rows) for one in selections), strict=True)
    members = [
        Member(label, place, rows)
        for place, (label, *rows) in enumerate(each)
        if any(selection.used[own].any() for selection, own in zip(selections, rows, strict=True))
    ]
    if not members:
        raise InputError(f"no group of {by.label} has points to fit", "check `by`, `exclude` and `range`")
    key = replace(groups.key, name=f"{spec.name}.{by.label}")
    grouped = [one for one in (*scope.experiment.fits, *scope.experiment.formulas) if getattr(one, "by", None)]
    if len(members) < len(groups.labels) and len(grouped) == 1:
        # Nothing else shares the table, so it needs no empty row for a group that the fit leaves out.
        places, rows = np.array([one.place for one in members]), Rows(spec.name, np.zeros(len(members), dtype=bool))
        labels = [one.label for one in members] if key.labels else []
        key = replace(key, value=key.value.take(places), rows=rows, labels=labels)
        rows.key = groups.measured, key
        members = [replace(one, place=place) for place, one in enumerate(members)]
    return key, members


def parameter_table(spec: Fit, rows: Rows, groups: list[GroupFit]) -> list[Quantity]:
    """The parameters, each with one row a group; but a common one is a single value."""
    count, places = len(rows.excluded), [group.place for group in groups]

    def spread(values: list[float] | Floats, missing: float = 0.0) -> Floats:
        column = np.full(count, missing)
        column[places] = values
        return column

    # Groups share no rows, so each one's covariance can be carried by sources with an element a group.
    own = [group.solution.own for group in groups]
    roots = (
        np.array([matrix_root(covariance_matrix(errors)) for errors in own]) if spec.parameters else np.zeros((1, 0))
    )
    estimate = (spec.common and one_estimate([error for errors in own for error in errors])) or Estimate(
        spread([min((error.dof for error in errors), default=np.inf) for errors in own], np.inf)
    )
    sources = [Source(Kind.FIT, spec.name, np.ones(count), estimate=estimate, standardised=True) for _ in roots[0]]
    parameters: list[Quantity] = []
    for index, (full, entry) in enumerate(groups[0].parameters.items()):
        like, scalars = entry.quantity, [group.parameters[full].quantity for group in groups]
        if like.label in spec.common:
            parameters.append(like)
            continue
        column = Column(
            spread([quantity.scalar.value for quantity in scalars], np.nan),
            {source: spread(roots[:, index, j]) / entry.factor for j, source in enumerate(sources)},
            {value: spread(slopes) / entry.factor for value, slopes in _shared(groups, index).items()},
        )
        parameter = ColumnQuantity(full, like.definition, like.unit, column, rows=rows, fit=spec.name)
        rises = spread([quantity.zero_sensitivity for quantity in scalars])
        parameters.append(replace(parameter, zero_scale=like.zero_scale, zero_sensitivity=rises))
    return parameters


def with_one_source(parameters: list[Quantity], name: str) -> list[Quantity]:
    """For worst-case propagation: the same table, whose parameters keep their standard uncertainties."""
    columns = [quantity.value for quantity in columns_among(parameters)]
    single = [quantity.scalar for quantity in parameters if not quantity.rows]
    own = list(dict.fromkeys(source for column in columns for source in column.own))
    shared = list(dict.fromkeys([*single, *(value for column in columns for value in column.shared)]))
    root = dict(zip(shared, matrix_root(covariance_matrix(shared)), strict=True)) if shared else {}
    apart = sum(len(source.u) for source in own)
    source = Source(Kind.FIT, name, np.ones(apart + len(shared)), standardised=True)
    twins = {v: Uncertain(v.value, {source: np.concatenate([np.zeros(apart), root[v]])}) for v in shared}

    def joined(value: Uncertain | Column) -> Uncertain | Column:
        if isinstance(value, Uncertain):
            return twins[value]
        slopes, elements = np.concatenate([value.own[one] for one in own]), np.arange(apart)
        jacobian = Jacobian(sparse(slopes, elements % len(value), elements, (len(value), len(source.u))))
        return Column(value.value, shared={twins[v]: s for v, s in value.shared.items()}, linked={source: jacobian})

    return [replace(quantity, value=joined(quantity.value)) for quantity in parameters]


def _shared(groups: list[GroupFit], index: int) -> dict[Uncertain, list[float]]:
    slopes = [one.solution.common[index] | one.solution.shared[index] for one in groups]
    values = dict.fromkeys(value for one in slopes for value in one)
    return {value: [one.get(value, 0.0) for one in slopes] for value in values}
