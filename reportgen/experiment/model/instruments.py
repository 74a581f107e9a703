"""Instruments as their makers specify them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.errors import Location
from reportgen.experiment.model.definitions import Component
from reportgen.experiment.syntax.typed_numbers import Typed


@dataclass(frozen=True)
class ToleranceTerm:
    """One term of a tolerance. `per` is '' (a quantity), 'reading' or 'range' (percent of it), or 'digits'."""

    amount: Typed
    per: str = ""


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


# An instrument that could not be read is None, so that its users add no second error.
Instruments = Mapping[str, Instrument | None]
