"""The method of a fit, and its solutions by that method."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.fits.counts import counting_bias
from reportgen.analysis.fits.points import Selection
from reportgen.analysis.model.scope import Scope
from reportgen.errors import ExperimentError, InputError, located
from reportgen.experiment.model.fits import Fit
from reportgen.fitting.fit import Fitted, Request, fit_together
from reportgen.fitting.points import default_method
from reportgen.fitting.search.lowest_minimum import Experience
from reportgen.fitting.solution import Solution
from reportgen.fitting.solvers.decompose import Decomposed
from reportgen.fitting.uncertainty.propagate import Piece
from reportgen.metrology.source import Kind

_REASONS = {"stated": "scatter_known", "residuals": "scatter_unknown", "scaled": "unequal"}
_NOTICEABLE = 1 / 3  # of a parameter's uncertainty
_MANY_COUNTS = 25  # from here on, √n weights lead to the same minimum as the likelihood

# What an error calls a group, and its laws.
Group = tuple[str, Sequence[Piece]]


@dataclass(frozen=True)
class Solved:
    """A solution for each group and law. `reason` says why this method."""

    method: str
    reason: str
    solutions: list[list[Solution]]
    apart: bool


def solve(spec: Fit, request: Request, selections: list[Selection], groups: list[Group], scope: Scope) -> Solved:
    counted = all(selection.points.counts for selection in selections)
    asked = spec.method or scope.experiment.conventions.fit
    if asked == "poisson" and not counted:
        if spec.method:
            raise InputError(
                "a Poisson fit needs a y that is linear in one column of counts, such as N or N / t - background",
                "mark that column with `counts: true`, and write the law for the counts rather than their logarithm",
            )
        asked = None
    method = asked or _default(selections)
    reason = "asked" if asked else _REASONS[method]

    def by(method: str, near: list[Fitted] | None = None) -> list[Fitted]:
        anew = replace(request, experience=Experience())
        batches = [(spec.name, [p for _, p in groups])] if spec.common else [(name, [p]) for name, p in groups]
        found = []
        for index, (name, pieces) in enumerate(batches):
            with located(spec.right.location, name):
                found.append(fit_together(anew, pieces, method, near[index].theta if near else None))
        return found

    def solved(method: str, reason: str, found: list[Fitted]) -> Solved:
        return Solved(method, reason, _solutions(found), any(one.apart for one in found))

    if not (counted and spec.parameters and method in ("stated", "scaled")):
        found = by(method)
        if spec.parameters and method in ("stated", "scaled") and not spec.further:
            _warn_of_bent_counts(spec, selections[0], _pairs(groups, found), scope)
        return solved(method, reason, found)
    try:
        found = by(method)
    except ExperimentError:
        if asked:
            raise
        return solved("poisson", "few_counts", by("poisson"))
    if all(_is_mostly_counting(piece, one) for piece, one in _pairs(groups, found)):
        fewest = min(s.points.counts.totals[s.used].min() for s in selections if s.points.counts)
        with suppress(ExperimentError):
            likeliest = by("poisson", found if fewest >= _MANY_COUNTS else None)
            shift, name = _largest_shift(found, likeliest, request.parameters)
            if shift > _NOTICEABLE and not asked:
                return solved("poisson", "few_counts", likeliest)
            if shift > _NOTICEABLE:
                message = (
                    f"with so few counts, weights of √n move {name} by {shift:.1f} times its uncertainty; "
                    "write `uncertainties: poisson`"
                )
                scope.warn("low-counts", message, spec.location)
    return solved(method, reason, found)


def _warn_of_bent_counts(spec: Fit, selection: Selection, pairs: list[tuple[Piece, Solution]], scope: Scope) -> None:
    """Warns where y is a logarithm, say, of so few counts that it is biased. No likelihood can stand in there."""
    y = selection.law.y.quantity
    if (bias := counting_bias(y)) is None:
        return
    shifts = [(0.0, "")]
    for piece, solution in pairs:
        if not (solution.sigma.all() and _is_mostly_counting(piece, solution)):
            continue
        design = solution.model.at(solution.theta).design / solution.sigma[:, None]
        if not (decomposed := Decomposed(design)).flat:
            moves = np.abs(decomposed.solve(bias[solution.rows] / solution.sigma))
            each = zip(moves, solution.statistical, spec.parameters, strict=True)
            shifts += [(move / error.u, parameter.definition.name) for move, error, parameter in each]
    shift, name = max(shifts)
    if shift > _NOTICEABLE:
        message = (
            f"with so few counts, fitting {y.label} moves {name} by about {shift:.1f} times its uncertainty; "
            "write the law for the counts themselves, with `axes: {y: log}` if it should look straight"
        )
        scope.warn("low-counts", message, spec.location)


def _default(selections: list[Selection]) -> str:
    """Of laws with different defaults, the method that suits them all."""
    methods = {default_method(selection.points.y, selection.points.rows) for selection in selections}
    if len(methods) == 1:
        return methods.pop()
    return "scaled" if all(s.points.y.own_variance[s.used].all() for s in selections) else "residuals"


def _solutions(found: list[Fitted]) -> list[list[Solution]]:
    return [group for one in found for group in one.solutions]


def _pairs(groups: list[Group], found: list[Fitted]) -> list[tuple[Piece, Solution]]:
    each = zip(groups, _solutions(found), strict=True)
    return [pair for (_, pieces), solutions in each for pair in zip(pieces, solutions, strict=True)]


def _is_mostly_counting(piece: Piece, solution: Solution) -> bool:
    """Whether the counts' scatter outweighs the other errors, for which the likelihood has no place."""
    counting = piece.points.y.own_part(lambda source: source.kind is Kind.COUNTING).own_variance[piece.points.rows]
    return bool(np.mean(counting / (solution.sigma / (solution.factor or 1)) ** 2) > 0.5)


def _largest_shift(found: list[Fitted], likeliest: list[Fitted], names: Sequence[str]) -> tuple[float, str]:
    """Of any parameter, in units of its uncertainty, and that parameter's name."""
    return max(
        (abs(first[0].theta[index] - second[0].theta[index]) / second[0].statistical[index].u, name.rpartition(".")[2])
        for first, second in zip(_solutions(found), _solutions(likeliest), strict=True)
        for index, name in enumerate(names)
    )
