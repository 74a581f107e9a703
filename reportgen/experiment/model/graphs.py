"""Figures that the author asks for, and how they are to look."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.errors import Location, error_at, located
from reportgen.experiment.model.definitions import Expression, Reference
from reportgen.experiment.model.text import Prose
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.units.unit import Unit


@dataclass(frozen=True)
class Limits:
    """The ends of an axis. One that is None follows the data."""

    low: Typed | None
    high: Typed | None
    location: Location


@dataclass(frozen=True)
class ReferenceLine:
    """A line across the frame, at a place on the x axis (`axis` 0) or the y axis (1)."""

    axis: int
    place: Typed | Expression
    location: Location
    label: Prose | None = None


@dataclass(frozen=True)
class DrawnLaw:
    """A law with nothing to fit: y as a formula of x and single values."""

    right: Expression
    left: Expression | None = None
    label: Prose | None = None


@dataclass(frozen=True)
class Appearance:
    """The keys that shape the figure of a fit or a graph.

    `labels` name its series in a legend. `width` is a share of the text's, and `band` counts standard uncertainties.
    """

    caption: Prose | None = None
    labels: tuple[Prose, ...] = ()
    limits: tuple[Limits | None, Limits | None] = (None, None)
    lines: tuple[ReferenceLine, ...] = ()
    curves: tuple[DrawnLaw, ...] = ()
    joined: bool | None = None
    polar: bool = False
    width: float | None = None
    residuals: bool | None = None
    band: float | None = None
    groups: tuple[Reference, ...] = ()  # those of `by` that are drawn

    def ends(self, axis: int, unit: Unit, log: bool = False) -> tuple[float | None, float | None]:
        """The `limits` of the x axis (0) or the y axis (1), in `unit`."""
        if not (limits := self.limits[axis]):
            return None, None
        with located(limits.location):
            low, high = (None if end is None else end.to(unit) for end in (limits.low, limits.high))
        if low is not None and high is not None and not high - low > 1e-10 * max(abs(low), abs(high)):
            raise error_at(limits.location, "the first limit must lie below the second", "write [low, high]")
        if log and any(end is not None and end <= 0 for end in (low, high)):
            fix = "give limits above zero, or null to follow the data"
            raise error_at(limits.location, "a log axis cannot reach zero", fix)
        if any(end and not 1e-100 < abs(end) < 1e100 for end in (low, high)):
            raise error_at(limits.location, "this limit is too large or too small to draw", "check its exponent")
        return low, high


@dataclass(frozen=True)
class Graph:
    name: str
    location: Location
    x: Expression | None
    y: tuple[Expression, ...]
    fits: tuple[Reference, ...]
    log: tuple[bool, bool] = (False, False)
    description: str = ""
    by: Reference | None = None
    appearance: Appearance = Appearance()
