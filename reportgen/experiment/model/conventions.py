"""A course's rules for uncertainties and digits."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Conventions:
    digits: str = "2"
    notation: str = "plus-minus"
    decimal: str | None = None
    resolution: str = "add"
    propagation: str = "quadrature"
    fit: str | None = None
    level: float | None = None
    compatible_within: float = 3.0
    omit: tuple[str, ...] = ()

    @property
    def worst_case(self) -> bool:
        return self.propagation == "maximum"
