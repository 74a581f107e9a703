"""Laws to be fitted."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.errors import Location
from reportgen.experiment.model.definitions import Definition, Exclusion, Expression, Reference
from reportgen.experiment.syntax.typed_numbers import Typed


@dataclass(frozen=True)
class Parameter:
    definition: Definition
    start: Typed | None = None


@dataclass(frozen=True)
class Fit:
    """A chosen point is an abscissa, with its ordinate if that was read from a graph drawn by hand."""

    name: str
    location: Location
    left: Expression
    right: Expression
    parameters: tuple[Parameter, ...]
    x: Expression | None = None
    method: str | None = None
    exclusions: tuple[Exclusion, ...] = ()
    range: tuple[Typed | None, Typed | None] | None = None
    log: tuple[bool, bool] = (False, False)
    by: Reference | None = None
    chosen_points: tuple[tuple[Typed, Typed | None], ...] = ()
    description: str = ""
