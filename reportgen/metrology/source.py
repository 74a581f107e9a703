"""Sources: the random variables from which every uncertainty comes."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np

from reportgen.arrays import Floats, Indices, Mask
from reportgen.units.unit import ONE, Unit

# What a half-width is divided by, to give a standard uncertainty (GUM 4.3.7, 4.3.9; JCGM 101 6.4.6).
DIVISORS = {"uniform": math.sqrt(3), "triangular": math.sqrt(6), "arcsine": math.sqrt(2)}


class Kind(StrEnum):
    SCATTER = "scatter"
    REPEATABILITY = "repeatability"
    COUNTING = "counting"
    STATED = "stated"
    RESOLUTION = "resolution"
    TOLERANCE = "tolerance"
    GAIN_TOLERANCE = "gain_tolerance"
    ZERO = "zero"
    SCALE = "scale"
    FIT = "fit"
    NEW_READING = "new_reading"
    NOISE = "noise"  # of a trace, from its own neighbouring rows
    SPACING = "spacing"  # of x, where one row's x is picked
    SAMPLING = "sampling"  # of a standard deviation or a median


_TYPE_A = {Kind.SCATTER, Kind.REPEATABILITY, Kind.COUNTING, Kind.FIT, Kind.NEW_READING, Kind.NOISE, Kind.SAMPLING}
# Resolution and tolerance say nothing of how far points scatter.
KNOWN_SCATTER = _TYPE_A | {Kind.STATED}


@dataclass(frozen=True, eq=False)
class Estimate:
    """A standard deviation that was itself estimated from data.

    Sources that hold the same Estimate count as one in the Welch–Satterthwaite formula. One number of
    degrees of freedom covers all rows together (a pooled s); an array gives each row its own.
    """

    dof: float | Floats


@dataclass(eq=False)
class Source:
    """One independent random variable for each element of `u`: one for a measurement, one a row for a column."""

    kind: Kind
    owner: str  # the quantity, instrument or fit that it belongs to
    u: Floats
    unit: Unit = ONE
    distribution: str = "normal"
    estimate: Estimate | None = None
    note: str = ""
    shared: bool = False  # an instrument's, and so behind all its readings
    standardised: bool = False  # `u` is a bare scale, and the size lies in the sensitivities
    bound: Floats | None = None  # the worst case; None where only a standard uncertainty is known
    count: Floats | None = None  # readings behind a scatter or a resolution
    in_fits: Callable[[Mask], Source] | None = None  # the same with the s pooled over all rows but those
    correlations: dict[Source, float] = field(default_factory=dict)

    @property
    def evaluation(self) -> str:
        """The GUM's type A or B."""
        return "A" if self.kind in _TYPE_A else "B"

    def of_elements(self, chosen: Indices) -> Source:
        """A new source with only these elements, which is correlated with nothing."""
        estimate = self.estimate
        if estimate and np.ndim(estimate.dof):
            estimate = Estimate(np.asarray(estimate.dof)[chosen])
        bound, count = (None if each is None else each[chosen] for each in (self.bound, self.count))
        return replace(
            self, u=self.u[chosen], estimate=estimate, bound=bound, count=count, in_fits=None, correlations={}
        )


def estimate_with(dof: float) -> Estimate | None:
    return Estimate(dof) if math.isfinite(dof) else None
