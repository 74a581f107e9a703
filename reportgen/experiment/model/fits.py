"""Laws to be fitted."""

from __future__ import annotations

from dataclasses import dataclass, field

from reportgen.errors import Location
from reportgen.experiment.model.definitions import Definition, Exclusion, Expression, Reference
from reportgen.experiment.model.graphs import Appearance
from reportgen.experiment.syntax.typed_numbers import Typed


@dataclass(frozen=True)
class Parameter:
    definition: Definition
    start: Typed | None = None
    within: tuple[Typed | None, Typed | None] = (None, None)


@dataclass(frozen=True)
class Fit:
    """A law, or several, with the parameters to be found.

    `further` are the two sides of each law after the first. A chosen point is an abscissa, with its ordinate if that
    was read from a graph drawn by hand.
    """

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
    further: tuple[tuple[Expression, Expression], ...] = ()
    common: tuple[str, ...] = ()
    appearance: Appearance = field(default_factory=Appearance)

    @property
    def laws(self) -> tuple[tuple[Expression, Expression], ...]:
        return ((self.left, self.right), *self.further)

    @property
    def expressions(self) -> list[Expression]:
        """The sides of every law, and `x`."""
        return [*(side for law in self.laws for side in law), *([self.x] if self.x else [])]
