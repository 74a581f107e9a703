"""A fit from its points to its parameters: the weights, the minimum, and how the points' errors pass through it."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.errors import InputError
from reportgen.fitting.law.model import Model, Range
from reportgen.fitting.points import Points, row_errors
from reportgen.fitting.search.joint import Joint
from reportgen.fitting.search.lowest_minimum import Experience
from reportgen.fitting.search.optimum import require_minimum
from reportgen.fitting.solution import Solution, matrix_root
from reportgen.fitting.solvers.minimise import settle
from reportgen.fitting.uncertainty.propagate import Linearised, Piece
from reportgen.fitting.uncertainty.scatter import are_alike
from reportgen.formula.tree import Node
from reportgen.metrology.uncertain import Uncertain

__all__ = ["Fitted", "Points", "Request", "Solution", "fit", "fit_together", "matrix_root"]


@dataclass(frozen=True)
class Request:
    """What is to be found. Each group has its own values of all `parameters` but the `common` ones."""

    name: str
    parameters: tuple[str, ...]
    starts: Mapping[str, float] = field(default_factory=dict)
    within: Mapping[str, Range] = field(default_factory=dict)
    common: tuple[str, ...] = ()
    experience: Experience = field(default_factory=Experience)


@dataclass(frozen=True)
class Fitted:
    """A solution for each group and law. `apart` says that they do not all have one scatter from their residuals."""

    theta: Floats
    solutions: list[list[Solution]]
    apart: bool


def fit(
    name: str, law: Node, parameters: Sequence[str], points: Points, method: str, starts: Mapping[str, float]
) -> Solution:
    """One law, fitted to one set of points."""
    return fit_together(Request(name, tuple(parameters), starts), [[Piece(law, points)]], method).solutions[0][0]


def fit_together(
    request: Request, groups: Sequence[Sequence[Piece]], method: str, near: Floats | None = None
) -> Fitted:
    """One fit of every law in every group. With parameters `near` the minimum, there is no search."""
    pieces = [piece for group in groups for piece in group]
    places = _places(request, len(groups))
    kinds: list[Hashable] = [piece.unit.dimension if method == "residuals" else None for piece in pieces]
    models = [_model(request, piece, method) for piece in pieces]
    joint = Joint(models, [place for place, group in zip(places, groups, strict=True) for _ in group])
    _require_points(joint, pieces, method)
    if method == "residuals" and len(pieces) > 1:
        joint = Joint(_on_one_scale(models, pieces, kinds), joint.places)
    theta = joint.lowest(request.starts, request.experience) if near is None else settle(joint, near)
    common = [request.parameters.index(name) for name in request.common]

    def linearised(joint: Joint, theta: Floats) -> Linearised:
        _require_solution(request, joint, theta, pieces, method)
        trials = [model.at(theta[place]) for model, place in zip(joint.models, joint.places, strict=True)]
        return Linearised(request.name, pieces, trials, len(groups), common, method)

    found = linearised(joint, theta)
    if method in ("residuals", "scaled") and len(pieces) > 1:
        kinds = _kinds_of_scatter(found, kinds)
        # Each kind's scatter sets its weight, which moves the parameters, and so the scatter.
        for _ in range(40 if len(set(kinds)) > 1 else 0):
            factors = found.factors(kinds)
            if not min(factors) or np.allclose(factors, 1, rtol=1e-7):
                break
            rescaled = [replace(m, scale=m.scale * factor) for m, factor in zip(joint.models, factors, strict=True)]
            joint = Joint(rescaled, joint.places)
            theta = settle(joint, theta)
            found = linearised(joint, theta)
    solutions = found.solutions(kinds)
    for model in joint.models:
        model.forget()
    return Fitted(theta, solutions, apart=len(set(kinds)) > 1)


def _places(request: Request, groups: int) -> list[Indices]:
    """Where each group's parameters stand among all."""
    places: dict[tuple[str, int], int] = {}
    keys = ([(name, 0 if name in request.common else group) for name in request.parameters] for group in range(groups))
    return [np.array([places.setdefault(key, len(places)) for key in own], dtype=np.intp) for own in keys]


def _model(request: Request, piece: Piece, method: str) -> Model:
    points, rows = piece.points, piece.points.rows
    columns = {key: column.value[rows] for key, column in points.columns.items()}
    constants = {key: value.value for key, value in points.inputs.items() if isinstance(value, Uncertain)}
    # A column with one value, such as a group's own frequency, is a constant to the search.
    steady = {key: float(values[0]) for key, values in columns.items() if len(values) and not np.ptp(values)}
    steady = steady if len(steady) < len(columns) else {}
    return Model(
        law=piece.law,
        parameters=request.parameters,
        y=points.y.value[rows],
        columns={key: values for key, values in columns.items() if key not in steady},
        constants=constants | steady,
        errors=row_errors(points) if method in ("stated", "scaled") else [],
        counts=points.counts.on_rows(rows) if points.counts and method == "poisson" else None,
        within=request.within,
    )


def _on_one_scale(models: list[Model], pieces: list[Piece], kinds: list[Hashable]) -> list[Model]:
    """Points of one kind weigh the same whatever their unit. To begin with, each kind weighs by its spread."""
    values: dict[Hashable, list[Floats]] = {}
    for model, piece, kind in zip(models, pieces, kinds, strict=True):
        values.setdefault(kind, []).append(model.y * piece.unit.scale)
    spreads = {kind: float(np.concatenate(parts).std()) or 1.0 for kind, parts in values.items()}
    return [replace(m, scale=spreads[k] / p.unit.scale) for m, p, k in zip(models, pieces, kinds, strict=True)]


def _kinds_of_scatter(found: Linearised, kinds: list[Hashable]) -> list[Hashable]:
    """Laws and groups of one kind keep one scatter, unless their residuals plainly differ."""
    finer = list(kinds)
    for kind in set(kinds):
        members = [index for index, own in enumerate(kinds) if own == kind]
        if sum(found.free[index] for index in members) < 0.5:
            raise InputError(
                "one of the laws has too few points to show their scatter", "add rows, or give each its `uncertainty`"
            )
        dofs = [found.scatters[index].dof for index in members]
        squares = [
            found.trials[i].cost * dof / (found.free[i] or math.inf) for i, dof in zip(members, dofs, strict=True)
        ]
        if not are_alike(squares, dofs):
            for index in members:
                finer[index] = index
    return finer


def _require_points(joint: Joint, pieces: list[Piece], method: str) -> None:
    count = sum(len(piece.points.rows) for piece in pieces)
    needed = max(joint.size + (method in ("residuals", "scaled")), 1)
    fix = "add rows, or check `exclude` and `range`"
    if count < needed:
        raise InputError(f"{count} point{'s are' if count != 1 else ' is'} too few: this fit needs {needed}", fix)
    if not all(len(piece.points.rows) for piece in pieces):
        raise InputError("one of the laws has no points", fix)


def _require_solution(request: Request, joint: Joint, theta: Floats, pieces: list[Piece], method: str) -> None:
    for model, place, piece in zip(joint.models, joint.places, pieces, strict=True):
        sigma = model.at(theta[place]).sigma
        if method in ("stated", "scaled") and (not model.errors or (sigma == 0).any()):
            raise InputError(
                f"row {piece.points.table_rows[np.argmin(sigma)] + 1} has no uncertainty, so it has no weight",
                "give every point an uncertainty, or write `uncertainties: residuals`",
            )
    names = {int(index): name for place in joint.places for index, name in zip(place, request.parameters, strict=True)}
    require_minimum(joint.at(theta), [names[i].rpartition(".")[2] for i in range(joint.size)], joint.elsewhere(theta))
