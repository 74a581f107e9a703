"""A value with its uncertainty and unit, rounded and ready to print."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from decimal import Decimal

from reportgen.notation.rounding import (
    EXACT,
    last_place,
    round_to,
    round_uncertainty,
    round_value,
    shared_power,
    significant,
)
from reportgen.notation.symbols import unit_latex
from reportgen.units.unit import ONE, Unit, superscript

NOTATIONS = ("plus-minus", "compact", "percent", "ppm", "relative", "implied")
_RELATIVE_SCALES = {"percent": 100, "ppm": 1e6, "relative": 1}
_ATTACHED_UNITS = ("°", "′", "″")


@dataclass(frozen=True)
class Written:
    """Digits with a decimal point. `uncertainty` is in the form that `notation` asks for, or empty.

    `rounded_at` is the power of ten of the last digit that counts, where zeros may pad the value beyond it.
    """

    value: str
    uncertainty: str = ""
    power: int = 0
    unit: Unit = ONE
    notation: str = "plus-minus"
    mark: str = "."
    rounded_at: int | None = field(default=None, compare=False)

    @property
    def number(self) -> Decimal:
        """The value as a reader takes it."""
        return Decimal(self.value).scaleb(self.power, EXACT)

    @property
    def place(self) -> int:
        return last_place(self.number) if self.rounded_at is None else self.rounded_at

    @property
    def figures(self) -> int:
        return self.number.adjusted() - self.place + 1

    @property
    def unsigned(self) -> Written:
        return replace(self, value=self.value.removeprefix("-"))

    def agrees_with(self, value: float) -> bool:
        """Whether `value` rounds to these digits."""
        return math.isfinite(value) and round_value(value, self.place) == self.number

    def finer(self, value: float) -> Written:
        """The same with one more digit of `value`."""
        return self.to_place(value, self.place - 1)

    def to_place(self, value: float, place: int) -> Written:
        """`value` in the same form, rounded to a multiple of 10^place."""
        return replace(self, value=digits(round_value(value, place), self.power), rounded_at=place)

    def __str__(self) -> str:
        return self.with_fixed_space().replace("\u00a0", " ")

    def with_fixed_space(self) -> str:
        """The space before the unit does not break."""
        power = f" × 10{superscript(self.power)}" if self.power else ""
        unit = ("" if self.attached else "\u00a0") + str(self.unit) if self.unit else ""
        number = self.value.replace(".", self.mark).replace("-", "−")
        return self.arrange(number, self.uncertainty.replace(".", self.mark), power + unit, " ± ", " ", "%")

    @property
    def attached(self) -> bool:
        return str(self.unit) in _ATTACHED_UNITS

    def latex(self) -> str:
        mark = "{,}" if self.mark == "," else "."
        power = rf" \times 10^{{{self.power}}}" if self.power else ""
        unit = ("" if self.attached else r"\,") + unit_latex(self.unit) if self.unit else ""
        number, uncertainty = self.value.replace(".", mark), self.uncertainty.replace(".", mark)
        return self.arrange(number, uncertainty, power + unit, r" \pm ", r"\,", r"\%")

    def arrange(self, number: str, uncertainty: str, tail: str, plus_minus: str, space: str, percent: str) -> str:
        """Put the parts in the notation's order, whatever the medium. `tail` is the power and the unit."""
        if not uncertainty:
            return number + tail
        if self.notation == "compact":
            return f"{number}({uncertainty}){tail}"
        if self.notation == "relative":
            return f"{number}{space}(1{plus_minus}{uncertainty}){tail}"
        if self.notation in ("percent", "ppm"):
            ppm = "ppm" if space == " " else r"\mathrm{ppm}"
            return f"{number}{tail}{plus_minus}{uncertainty}{space}{percent if self.notation == 'percent' else ppm}"
        pair = f"{number}{plus_minus}{uncertainty}"
        return f"({pair}){tail}" if tail else pair


@dataclass(frozen=True)
class NumberStyle:
    digits: str = "2"
    notation: str = "plus-minus"
    mark: str = "."

    def result(self, value: float, uncertainty: float, unit: Unit = ONE) -> Written:
        if not uncertainty:
            return self.exact(value, unit)
        rounded = round_uncertainty(uncertainty, self.digits)
        place = rounded.adjusted() if self.notation == "implied" else last_place(rounded)
        number = round_value(value, place)
        power = shared_power(max(abs(number), rounded), place)
        notation = "plus-minus" if self.notation in _RELATIVE_SCALES and not number else self.notation
        if notation in _RELATIVE_SCALES:
            spread = digits(significant(_RELATIVE_SCALES[notation] * uncertainty / abs(value), 2))
        elif notation == "compact":
            spread = digits(rounded, min(place, power))
        else:
            spread = "" if notation == "implied" else digits(rounded, power)
        return Written(digits(number, power), spread, power, unit, notation, self.mark, place)

    def guarded(self, value: float, uncertainty: float, unit: Unit = ONE) -> Written:
        """An intermediate value: one digit more than its uncertainty's two."""
        if not uncertainty:
            return self.exact(value, unit)
        place = last_place(significant(uncertainty, 3))
        if Decimal(value).adjusted() - place >= 6:
            place += 1  # the guard digit would be a seventh
        return self._in_working(round_value(value, place), unit)

    def _in_working(self, number: Decimal, unit: Unit) -> Written:
        """Beside other small numbers, 0.00029 reads better than 0.29 × 10⁻³."""
        return (
            Written(digits(number), unit=unit, mark=self.mark)
            if -6 < number.adjusted() < 0
            else self.typed(number, unit)
        )

    def ends(self, low: float, high: float, unit: Unit = ONE) -> tuple[Written, Written]:
        """Of an interval: fine enough to show its width, and a small end to two digits."""

        def end(value: float) -> Written:
            place = last_place(significant(high - low, 3))
            return self.typed(round_value(value, min(place, last_place(significant(value, 2)))), unit)

        return (end(low), end(high)) if high > low else (self.exact(low, unit), self.exact(high, unit))

    def figures(self, value: float, count: int, unit: Unit = ONE) -> Written:
        return self._in_working(significant(value, count), unit)

    def exact(self, value: float, unit: Unit = ONE) -> Written:
        """To six digits, without padding."""
        number = significant(value, 6).normalize()
        return self.typed(number.quantize(1) if last_place(number) > 0 and number.adjusted() < 6 else number, unit)

    def typed(self, number: Decimal, unit: Unit = ONE) -> Written:
        """Every digit of `number`, and no more."""
        power = shared_power(abs(number), last_place(number))
        return Written(digits(number, power), "", power, unit, mark=self.mark, rounded_at=last_place(number))

    def typed_pair(self, number: Decimal, uncertainty: Decimal | None, unit: Unit = ONE) -> Written:
        """Unrounded, but padded to one decimal place."""
        if not uncertainty:
            return self.typed(number, unit)
        place = min(last_place(number), last_place(uncertainty.normalize()))
        number, uncertainty = round_to(number, place), round_to(uncertainty, place)
        power = shared_power(max(abs(number), uncertainty), place)
        return Written(digits(number, power), digits(uncertainty, power), power, unit, mark=self.mark)

    def fixed(self, value: float, decimals: int, unit: Unit = ONE) -> Written:
        return Written(digits(round_value(value, -decimals)), unit=unit, mark=self.mark)


def digits(number: Decimal, power: int = 0) -> str:
    """`number` in units of 10^power, written out."""
    return f"{number.scaleb(-power, EXACT):f}"
