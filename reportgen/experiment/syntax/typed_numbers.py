"""Numbers and quantities as they are typed. They stay decimal, so `2.50` keeps its zero."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache

from reportgen.datafiles.values.angles import SEXAGESIMAL, as_decimal
from reportgen.errors import InputError
from reportgen.units.choice import PARTS_IN, ratio_sign
from reportgen.units.parse import is_unit, parse_unit, plain_powers
from reportgen.units.unit import Unit

_DIGITS = r"(?:\d{1,3}(?: \d{3})+(?!\d)|\d+)(?:[.,]\d*)?|[.,]\d+"
_TIMES_TEN = r" ?[×x*·⋅] ?10 ?(?:\^|\*\*) ?[({]?([-+]?\d{1,4})[)}]?"
_EXPONENT = rf"(?:[eE]([-+]?\d{{1,4}})|{_TIMES_TEN})"
_NUMBER = re.compile(rf"([-+]? ?(?:{_DIGITS})){_EXPONENT}?", re.ASCII)
_POWER = re.compile(rf" ?{_EXPONENT}", re.ASCII)
_CONCISE = re.compile(rf"([-+]?(?:{_DIGITS})) ?\((\d+(?:[.,]\d+)?)\)(.*)", re.ASCII)
_RELATIVE = re.compile(r"(.+?)[ *·×]*\(1 ?± ?([\d.,]+)\)(.*)")
_BRACKETED = re.compile(r"\(([^()]+±[^()]+)\)(.*)")
_PLUS_MINUS = re.compile(r"\+ ?/ ?-|\+-|\\pm")
_LONGEST = 200
_EXAMPLE = "write it like 9.81 m/s^2, or 5.253 ± 0.015 cm"


@dataclass(frozen=True)
class Typed:
    """A quantity as it was typed.

    `unit` is None where none was typed. `relative` says that the uncertainty was typed as a fraction.
    `open_sign` is that fraction's %, ‰ or ppm where nothing rules out that it is the unit of both numbers.
    """

    value: Decimal
    uncertainty: Decimal | None = None
    unit: Unit | None = None
    relative: Decimal | None = None
    open_sign: str = ""

    def for_unit(self, unit: Unit | None) -> Typed:
        """As it is meant for a quantity in `unit`: for one in %, `45 ± 2 %` is not relative."""
        if self.relative is None or not self.open_sign or self.open_sign != ratio_sign(unit):
            return self
        return Typed(self.value, self._typed_spread, unit)

    @property
    def _typed_spread(self) -> Decimal:
        return (self.relative or Decimal(0)) * PARTS_IN[self.open_sign]

    def both_readings(self) -> str:
        """What to tell the author of a value with an `open_sign`."""
        value, spread, sign = self.value, f"{self._typed_spread.normalize():f}", self.open_sign
        absolute = f"{(self.uncertainty or Decimal(0)).normalize():f}"
        return (
            f"{value} ± {spread} {sign} is read as the pure number {value} ± {absolute}; "
            f"if both numbers are in {sign}, write ({value} ± {spread}) {sign}"
        )

    def to(self, unit: Unit) -> float:
        """The value in `unit`, as a reading. A bare number is taken to be in `unit` already."""
        return float(self.value) if self.unit is None else self.unit.convert(float(self.value), unit)

    def span_in(self, unit: Unit) -> float:
        """The value in `unit`, as a difference: a resolution of 0.1 °C is 0.1 K."""
        return float(self.value) * self.factor_to(unit)

    def uncertainty_in(self, unit: Unit) -> float:
        return float(self.uncertainty or 0) * self.factor_to(unit)

    def factor_to(self, unit: Unit) -> float:
        return 1.0 if self.unit is None else self.unit.factor_to(unit)


def parse_number(text: str) -> Decimal:
    number, rest = _leading_number(_clean(text), text)
    if rest:
        raise InputError(f"'{text}' is not a number", "write it like 12.5, 12,5 or 1.25e3")
    return number


@lru_cache(maxsize=4096)
def parse_quantity(text: str, percent_is_unit: bool = False) -> Typed:
    """A value with its uncertainty and unit.

    `percent_is_unit` says that the quantity is itself a percentage, so `45 ± 2 %` is not relative.
    """
    clean = _clean(text)
    if match := _RELATIVE.fullmatch(clean):
        value, unit = _leading_number(match[1], text)
        fraction = parse_number(match[2])
        return _finish(Typed(value, abs(value) * fraction, None, fraction), unit + match[3], text)
    if match := _CONCISE.fullmatch(clean):
        value, spread = parse_number(match[1]), parse_number(match[2])
        if match[2].isdigit():
            spread = spread.scaleb(int(value.as_tuple().exponent))
        return _finish(Typed(value, spread), match[3], text)
    if match := _BRACKETED.fullmatch(clean):
        return _finish(_pair(match[1], text, False), match[2], text)
    if "±" in clean:
        return _pair(clean, text, percent_is_unit)
    value, rest = _leading_number(clean.removeprefix("(").replace(")", "", 1) if clean[:1] == "(" else clean, text)
    return _finish(Typed(value), rest, text)


def _clean(text: str) -> str:
    if len(text) > _LONGEST:
        raise InputError(f"'{text[:30]}…' is too long to be a number", _EXAMPLE)
    clean = _PLUS_MINUS.sub("±", plain_powers(" ".join(text.replace("−", "-").replace("–", "-").split())))
    return SEXAGESIMAL.sub(_in_degrees, clean)


def _in_degrees(match: re.Match[str]) -> str:
    if not (degrees := as_decimal(match)):
        raise InputError(f"'{match[0]}' has 60 or more minutes or seconds", "check the reading")
    return degrees


def _leading_number(clean: str, typed: str) -> tuple[Decimal, str]:
    clean = re.sub(r"^10\^", "1×10^", clean.strip())
    match = _NUMBER.match(clean)
    if not match:
        raise InputError(f"'{typed}' is not a number" if typed.strip() else "a number is missing", _EXAMPLE)
    rest = clean[match.end() :].strip()
    if re.match(r"[.,'’]?\d", rest) and not re.match(r"1 ?/", rest):
        raise InputError(
            f"'{typed}' is not one number", "use one decimal point or comma, and nothing between the thousands"
        )
    number = Decimal(f"{match[1].replace(' ', '').replace(',', '.')}e{match[2] or match[3] or 0}")
    return _in_range(number, typed), rest


def _in_range(number: Decimal, typed: str) -> Decimal:
    if abs(number.adjusted()) > 100:
        raise InputError(f"'{typed}' is too large or too small", "check the exponent")
    return number


def _pair(clean: str, typed: str, percent_is_unit: bool) -> Typed:
    left, _, right = clean.partition("±")
    (value, value_unit), (spread, spread_unit) = _leading_number(left, typed), _leading_number(right, typed)
    if spread < 0 or "±" in right:
        raise InputError(f"'{typed}' needs one uncertainty, and not a negative one", _EXAMPLE)
    if re.search(_TIMES_TEN, right) and not (re.search(_EXPONENT, left) or value_unit):
        raise InputError(
            f"the power of ten in '{typed}' could belong to both numbers, or to the last",
            "use brackets: (13.2 ± 1.0) × 10^3 s",
        )
    if re.search(r"\d,\d{3}\b", left) and "," not in right:
        raise InputError(
            f"the comma in '{typed}' could mark decimals or thousands", "write a decimal point, or leave the comma out"
        )
    relative = re.fullmatch(r"(%|‰|pp[mb])(?!/) ?(.*)", spread_unit)
    if relative and _is_relative(relative[1], value_unit, spread_unit, percent_is_unit):
        fraction = spread / PARTS_IN[relative[1]]
        found = _finish(Typed(value, abs(value) * fraction, None, fraction), f"{value_unit} {relative[2]}", typed)
        return found if value_unit or relative[2] else replace(found, open_sign=relative[1])
    if value_unit and spread_unit:
        factor = parse_unit(spread_unit).factor_to(parse_unit(value_unit))
        spread *= Decimal(repr(factor)).normalize()
    return _finish(Typed(value, spread), value_unit or spread_unit, typed)


def _is_relative(sign: str, value_unit: str, spread_unit: str, percent_is_unit: bool) -> bool:
    """Whether the sign after a ± makes it a fraction of the value, and is not its unit."""
    if value_unit:
        return not is_unit(value_unit) or ratio_sign(parse_unit(value_unit)) != sign
    if spread_unit != sign:
        return not (is_unit(spread_unit) and ratio_sign(parse_unit(spread_unit))) and not percent_is_unit  # %RH
    return sign != "ppb" and not percent_is_unit


def _finish(quantity: Typed, tail: str, typed: str) -> Typed:
    """Apply the power of ten and the unit that follow."""
    power = 0
    if match := _POWER.match(tail):
        power, tail = int(match[1] or match[2]), tail[match.end() :]
    if tail.strip() and quantity.unit is not None:
        raise InputError(f"'{typed}' has its unit twice", _EXAMPLE)
    unit = parse_unit(tail.strip()) if tail.strip() else quantity.unit
    spread = None if quantity.uncertainty is None else _in_range(quantity.uncertainty.scaleb(power), typed)
    sign = "" if power or unit is not None else quantity.open_sign
    return Typed(_in_range(quantity.value.scaleb(power), typed), spread, unit, quantity.relative, sign)
