"""A result as a student wrote it, and whether it agrees with a computed one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.notation.rounding import last_place, round_uncertainty
from reportgen.units.unit import Unit

_SLACK = 1 + 1e-9  # a claim that lies exactly on a limit agrees


@dataclass(frozen=True)
class Claimed:
    """Everything is compared in `unit`: the one that was written, or else the quantity's. `rule` is `digits`."""

    typed: Typed
    unit: Unit
    rule: str

    @property
    def value(self) -> float:
        return float(self.typed.value)

    @property
    def u(self) -> float | None:
        return None if self.typed.uncertainty is None else float(self.typed.uncertainty)

    @property
    def _padding(self) -> int:
        """How many final zeros carry no information, in 2400 ± 100 the zeros only hold the place."""
        value, u = self.typed.value, self.typed.uncertainty
        if not u or self.typed.relative or last_place(value) or last_place(u):
            return 0
        return min(_zeros(u), _zeros(value) if value else _zeros(u))

    def value_agrees(self, value: float, u: float) -> bool:
        last_digit = 10.0 ** (last_place(self.typed.value) + self._padding)
        return abs(self.value - value) <= max(u / 4, last_digit) * _SLACK

    def uncertainty_agrees(self, u: float) -> bool:
        written = self.typed.uncertainty
        if written is None:
            return True
        if not written:
            return not u
        if relative := self.typed.relative:
            last_digit = 10.0 ** last_place(relative) * abs(self.value)
        else:
            last_digit = 10.0 ** (last_place(written) + self._padding)
        close = abs(float(written) - u) <= max(0.05 * u, last_digit / 2) * _SLACK
        return close or (u > 0 and round_uncertainty(u, self.rule) == written)

    def faults_of_form(self) -> Iterator[str]:
        value, written = self.typed.value, self.typed.relative or self.typed.uncertainty
        if not written or not self.u:
            return
        place = last_place(round_uncertainty(self.u, self.rule))
        if self.typed.relative:
            if len(written.normalize().as_tuple().digits) > 2 or last_place(value) < min(place - 1, 0):
                yield "too-many-digits"
            return
        if last_place(written) + (0 if last_place(written) else _zeros(written)) < place:
            yield "too-many-digits"
        if last_place(value) != last_place(written):
            yield "decimals-mismatch"


def _zeros(number: Decimal) -> int:
    return last_place(number.normalize())
