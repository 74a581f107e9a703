"""What the sections share: names, expressions, stated uncertainties and exclusions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.arrays import Mask
from reportgen.errors import Location
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.formula.tree import Node
from reportgen.units.choice import ratio_sign
from reportgen.units.unit import Unit


@dataclass(frozen=True)
class Reference:
    """A name as typed, and where."""

    name: str
    location: Location


@dataclass(frozen=True)
class Expression:
    tree: Node
    location: Location


@dataclass(frozen=True)
class Component:
    """One stated uncertainty. `form` is standard, half_width or expanded.

    `per` says what `amount` counts: '' (its unit), '%' of the value, or 'div', divisions of the instrument.
    `ratio` is the amount as it was typed, if that was in %, ‰, ppm or ppb.
    """

    amount: Typed
    location: Location
    per: str = ""
    form: str = "standard"
    distribution: str = "normal"
    k: float | None = None
    level: float | None = None
    dof: float = math.inf
    description: str = ""
    ratio: Typed | None = None

    def for_unit(self, unit: Unit | None) -> Component:
        """As it is meant for a quantity in `unit`: 30 ppm of a concentration in ppm is an amount, not a fraction."""
        if self.ratio and ratio_sign(unit) in ("%", ratio_sign(self.ratio.unit)):
            return replace(self, amount=self.ratio, per="")
        return self


@dataclass(frozen=True)
class Question:
    """How probable is it that a quantity, or its `next_reading`, lies in a range? An open end is None."""

    low: Typed | Reference | None
    high: Typed | Reference | None
    next_reading: bool = False


@dataclass(frozen=True)
class Definition:
    """What every named quantity may say about itself."""

    name: str
    location: Location
    unit: Unit | None = None
    description: str = ""
    symbol: str = ""
    expected: Typed | Reference | None = None
    level: float | None = None
    draws: int | None = None  # for Monte Carlo; 0 asks for the default number
    bounds: tuple[Typed | None, Typed | None] | None = None
    hypotheses: tuple[Typed, ...] = ()
    priors: tuple[float, ...] = ()  # of the hypotheses; they add up to 1
    probability: Question | None = None
    target: Typed | None = None  # an uncertainty to plan for


@dataclass(frozen=True)
class Exclusion:
    """Rows that are left out, and why. `rows` count from 1."""

    rows: tuple[int, ...]
    reason: str
    location: Location


def excluded(exclusions: Sequence[Exclusion], count: int) -> Mask:
    mask = np.zeros(count, dtype=bool)
    mask[[row - 1 for exclusion in exclusions for row in exclusion.rows]] = True
    return mask
