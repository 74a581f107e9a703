"""Instruments as their makers specify them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from reportgen.errors import Location
from reportgen.experiment.model.definitions import Component
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.units.choice import ratio_sign
from reportgen.units.unit import Unit


@dataclass(frozen=True)
class ToleranceTerm:
    """One term of a tolerance. `per` is '' (a quantity), 'reading' or 'range' (percent of it), or 'digits'.

    `ppm` is the term as it was typed, if that was in ppm of nothing in particular.
    """

    amount: Typed
    per: str = ""
    ppm: Typed | None = None


@dataclass(frozen=True)
class Range:
    full_scale: Typed | None
    resolution: Typed | None
    tolerance: tuple[ToleranceTerm, ...]


@dataclass(frozen=True)
class Instrument:
    name: str
    location: Location
    ranges: tuple[Range, ...]
    kind: str = "analog"
    description: str = ""
    reading: Component | None = None
    zero: tuple[Component, ...] = ()
    scale: tuple[Component, ...] = ()
    repeatability: Component | None = None
    offset: Typed | None = None
    factor: Typed | None = None
    tolerance_shared: bool | None = None

    def for_unit(self, unit: Unit | None) -> Instrument:
        """As it is meant for readings in `unit`: on a meter that shows ppm, 30 ppm is an amount, not a fraction."""
        if not (sign := ratio_sign(unit)):
            return self

        def term(old: ToleranceTerm) -> ToleranceTerm:
            return ToleranceTerm(old.ppm) if old.ppm and sign == "ppm" else old

        return replace(
            self,
            ranges=tuple(replace(entry, tolerance=tuple(map(term, entry.tolerance))) for entry in self.ranges),
            reading=self.reading and self.reading.for_unit(unit),
            zero=tuple(part.for_unit(unit) for part in self.zero),
            repeatability=self.repeatability and self.repeatability.for_unit(unit),
        )


# An instrument that could not be read is None, so that its users add no second error.
Instruments = Mapping[str, Instrument | None]
